"""Lab 7: volume loss from noisy readings, and what its interval means. The readings are synthetic."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ...comparisons import fit
from ...problems import GroundMovement, Problem
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, solve
from ..students import Draws

THEORY = r"""
Back-analysis finds the input that best explains the readings $S_j$. Peck's trough is proportional to the volume
loss: $S_j = V g_j$ with $V$ in %, where $g_j$ is the settlement for a loss of 1 %,

$$g_j = \frac{0.01\,\pi R^2}{\sqrt{2\pi}\;i}\,\exp\left(-\frac{x_j^2}{2i^2}\right), \qquad i = K z_0.$$

For $n$ readings, least squares gives the estimate, the scatter and the 95 % interval:

$$V = \frac{\sum g_j S_j}{\sum g_j^2}, \qquad s = \sqrt{\frac{\sum (S_j - V g_j)^2}{n-1}}, \qquad
V \pm \frac{t\,s}{\sqrt{\sum g_j^2}}.$$

For seven readings, Student's $t$ is 2.447. Take $K = 0.5$, and set the sums out in a table or a spreadsheet.
"""
LOSS, WIDTH = "tunnels.1.volume_loss", "tunnels.1.trough_width_factor"
Array = NDArray[np.floating]


def unit_trough(case: Problem, offsets: list[float]) -> Array:
    """Peck's settlement in m for a volume loss of 1 %."""
    at_readings = case.with_values({LOSS: 0.01}).with_stations("surface", offsets)
    return solve(at_readings, "peck").profiles["surface"]["settlement"]


def least_squares(trough: Array, readings: Array) -> tuple[Array, Array, Array]:
    """For each row of readings: the volume loss in %, the scatter in m and the 95 % interval's half-width in %."""
    loss = readings @ trough / (trough @ trough)
    scatter = np.linalg.norm(readings - np.multiply.outer(loss, trough), axis=-1) / math.sqrt(trough.size - 1)
    return loss, scatter, stats.t.ppf(0.975, trough.size - 1) * scatter / np.linalg.norm(trough)


def assign(draws: Draws) -> Assignment:
    radius, depth = draws.between("radius", 2.8, 3.4, 0.1), draws.between("depth", 12, 16, 0.5)
    # The case keeps a first guess of 1 %, so that its sketch does not give the truth away.
    case = GroundMovement.from_case(
        {
            "soil": {"youngs_modulus": "20 MPa", "poissons_ratio": 0.3},
            "tunnels": [{"x": 0, "axis_depth": depth, "radius": radius, "volume_loss": 0.01}],
        }
    )
    truth, offsets = draws.between("loss", 1.2, 2.2, 0.01), [5.0 * place for place in range(-3, 4)]
    trough, noise = unit_trough(case, offsets), np.array([draws.normal(f"reading {x:g}") for x in offsets])
    settlements = np.round(truth * trough + 0.0015 * noise, 4)
    readings = {"x": offsets, "settlement": settlements.tolist()}
    loss, scatter, margin = map(float, least_squares(trough, settlements))
    narrow = float(least_squares(unit_trough(case.with_values({WIDTH: 0.4}), offsets), settlements)[0])
    elastic = 100 * fit(case, readings, LOSS, using="series").parameters[LOSS].value
    return Assignment(
        case=case,
        readings=readings,
        inputs={
            "Radius R": f"{radius:g} m",
            "Axis depth z₀": f"{depth:g} m",
            **{f"Settlement at x = {x:g} m": f"{1000 * s:.1f} mm" for x, s in zip(offsets, settlements, strict=True)},
        },
        by_hand=[
            Number("unit", "What is g at x = 0?", float(1000 * trough[3]), "mm", "0.01 π R² / (√(2π) i)."),
            Number(
                "centre",
                "What volume loss does the centre reading alone give?",
                float(settlements[3] / trough[3]),
                "%",
                "S/g at x = 0.",
            ),
            Number(
                "loss",
                "What does least squares give from all seven?",
                loss,
                "%",
                f"ΣgS/Σg². The readings were made with {truth:g} % and a noise of 1.5 mm.",
                tolerance=0.005,
            ),
            Number(
                "scatter",
                "What is the scatter s?",
                1000 * scatter,
                "mm",
                "√(Σ residual² / 6).",
                tolerance=0.03,
                slips={"Divide by n - 1: the fit used up one reading.": 1000 * scatter * math.sqrt(6 / 7)},
            ),
            Number(
                "margin",
                "What is the half-width of the 95 % interval, in points of volume loss?",
                margin,
                "%",
                "2.447 s / √Σg².",
                tolerance=0.03,
                slips={"1.96 is for many readings.": margin * 1.96 / 2.447},
            ),
        ],
        with_sliders=[
            Number(
                "narrow",
                "Set K to 0.4 and find the least misfit. What is the volume loss now?",
                narrow,
                "%",
                "Least squares with i = 0.4 z₀.",
                tolerance=0.015,
            ),
            Choice(
                "meaning",
                "Go back to K = 0.5 and study the repeated surveys. What does 95 % mean?",
                "About 95 in 100 such intervals hold the true value, if the model is right.",
                {
                    "About 95 in 100 readings lie in the interval.": "The interval is of volume loss, not of readings.",
                    "The model is 95 % likely to be right.": "The interval assumes that it is right.",
                },
                "It is a property of the procedure, over repeated surveys.",
            ),
            Choice(
                "bias",
                "Set K to 0.4 again and raise the readings in a survey to 112. What do the intervals do?",
                "They narrow, and most miss the true value.",
                dict.fromkeys(("They close in on the true value.", "They widen."), "Count those that hold it."),
                "More readings average out noise, but not an error in the model.",
            ),
        ],
        with_fe=[
            Number(
                "elastic",
                "Set K back to 0.5 and run FE. What volume loss does the elastic model need for the same readings?",
                elastic,
                "%",
                "FE and series agree. The elastic trough is wider and flatter than Peck's.",
                slips={"That is Peck's.": loss},
            ),
            Choice(
                "residuals",
                "Compare the two fits, with K at 0.5. How can you tell which model to distrust?",
                "Its residuals follow a pattern.",
                {
                    "It has the larger volume loss.": "You do not know the true loss on a real site.",
                    "It is not an FE model.": "FE solves its assumptions well, whether or not the ground obeys them.",
                },
                "Noise scatters. A wrong shape leaves residuals of one sign in the middle and the other at the edges.",
            ),
            Written(
                "explain",
                "Was your prediction right? Report the volume loss to a client in three sentences: the "
                "value, its interval, and what the interval leaves out.",
                "Peck's value and interval, conditional on the trough's shape and on independent errors. "
                "A volume loss belongs to the model that it was fitted with.",
            ),
        ],
    )


LESSON = Lesson(
    aims=(
        "estimate a volume loss and its interval by least squares;",
        "say what a 95 % interval promises, and what it leaves out;",
        "spot a wrong model by its residuals.",
    ),
    prerequisites="mean and standard deviation; lab 2.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "You fit a trough that is a little too narrow to ever more readings. How often does the 95 % "
        "interval hold the true volume loss?",
        "Less and less often.",
        dict.fromkeys(("Always 95 times in 100.", "More and more often."), ""),
        "The interval shrinks round the best value for the wrong shape.",
    ),
    sketched_by="peck",
    assign=assign,
)
