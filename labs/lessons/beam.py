"""Lab 1: the characteristic length, and when a beam counts as infinite."""

import math

from scipy.optimize import root_scalar

from ...problems import BeamOnFoundation, Problem
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, percent_gap, solve
from ..students import Draws

THEORY = r"""
A tunnel or a pipe bends like a beam on springs: $EI\,w'''' + k\,w = q$. The equation has one length of its own,
$\lambda = (4EI/k)^{1/4}$. At a distance $x$ from a force $P$ on an **infinite** beam, Hetenyi's solution is

$$w = \frac{P}{2k\lambda}\,e^{-\xi}(\cos\xi + \sin\xi), \qquad
M = \frac{P\lambda}{4}\,e^{-\xi}(\cos\xi - \sin\xi), \qquad \xi = |x|/\lambda.$$

Deflection is positive downward, and a sagging moment is positive.
"""


def shortened(case: Problem, length: float, position: float = 0.5) -> Problem:
    """The beam at another length, with the force at this fraction of it."""
    return case.with_values({"beam.length": length, "loads.1.x": position * length})


def assign(draws: Draws) -> Assignment:
    stiffness = draws.between("stiffness", 1e5, 4e5, 1e4)
    modulus, force = draws.between("modulus", 1e4, 4e4, 1e3), draws.between("force", 80, 240, 5)
    case = BeamOnFoundation.from_case(
        {
            "beam": {"length": 30, "bending_stiffness": stiffness},
            "foundation": {"modulus": modulus},
            "loads": [{"kind": "force", "x": 15, "value": force}],
        }
    )
    own_length = (4 * stiffness / modulus) ** 0.25
    deflection, moment = 1000 * force / (2 * modulus * own_length), force * own_length / 4
    short = round(2 * own_length, 1)

    def peak(length: float, position: float = 0.5) -> float:
        return 1000 * solve(shortened(case, length, position), "transfer-matrix").values["peak_deflection"]

    least = root_scalar(lambda length: peak(length) - 1.05 * deflection, bracket=(short, 6 * own_length), xtol=1e-3)
    short_moment = solve(shortened(case, short), "fe").values["peak_moment"]
    return Assignment(
        case=case,
        inputs={
            "Bending stiffness EI": f"{stiffness / 1000:g} MN m²",
            "Spring modulus k, per metre of beam": f"{modulus / 1000:g} MN/m²",
            "Force P, at the middle": f"{force:g} kN",
            "Length, with free ends": "30 m",
        },
        by_hand=[
            Number(
                "length",
                "What is the characteristic length λ?",
                own_length,
                "m",
                "λ = (4EI/k)^(1/4).",
                slips={"That is 1/λ.": 1 / own_length, "The 4 is missing.": own_length / math.sqrt(2)},
            ),
            Number("deflection", "How far does an infinite beam deflect under P?", deflection, "mm", "P/(2kλ)."),
            Number("moment", "What is its moment under P?", moment, "kN m", "Pλ/4."),
            Number(
                "hogging",
                "Find where dM/dx = 0. What is the largest hogging moment, with its sign?",
                -moment * math.exp(-math.pi / 2),
                "kN m",
                "At ξ = π/2, M = -(Pλ/4) exp(-π/2).",
            ),
            Number(
                "uplift",
                "How far from P does the beam begin to lift?",
                0.75 * math.pi * own_length,
                "m",
                "cos ξ + sin ξ = 0 at ξ = 3π/4.",
                slips={"The moment is zero there.": math.pi * own_length / 4},
            ),
        ],
        with_sliders=[
            Number(
                "short",
                f"Shorten the beam to {short:g} m, about 2λ. What is its peak deflection?",
                peak(short),
                "mm",
                "By transfer-matrix.",
                slips={"That is the infinite beam's.": deflection},
            ),
            Number(
                "infinite",
                "Below what length does it deflect over 5 % more than the infinite beam? Answer as L/λ.",
                least.root / own_length,
                "",
                f"The gap is 5 % at {least.root:.3g} m.",
                tolerance=0.03,
                slips={"That is L itself: divide by λ.": least.root},
            ),
            Number(
                "end",
                "Go back to 30 m and move P to the end. How far does the end deflect?",
                peak(30, 0),
                "mm",
                "2P/(kλ), four times as far as in the middle.",
                slips={"That is the infinite beam's.": deflection},
            ),
            Choice(
                "rule",
                "What decides whether Hetenyi's solution will do?",
                "The distance from the force to the nearer end, over λ.",
                {
                    "The length of the beam, over λ.": "The beam was long when you moved P to its end.",
                    "The size of the force.": "Both solutions are proportional to P.",
                },
                "A disturbance fades as exp(-x/λ), so only an end within a few λ of the force is felt.",
            ),
        ],
        with_fe=[
            Number(
                "fe-gap",
                f"Run FE at {short:g} m with P in the middle. What is Hetenyi's peak moment over FE's, minus 1?",
                percent_gap(moment, short_moment),
                "%",
                f"{moment:.4g} against {short_moment:.4g} kN m.",
                tolerance=0.02,
                slips={"Divide by FE's moment.": -percent_gap(short_moment, moment)},
            ),
            Choice(
                "verdict",
                "There FE agrees with transfer-matrix and differs from Hetenyi. What follows?",
                "Hetenyi's formula is being used outside its assumptions.",
                {
                    "Hetenyi's algebra is wrong.": "Run FE on the 30 m beam.",
                    "The FE mesh is too coarse.": "Compare the gap with the error band.",
                    "Springs are a good model of real ground.": "All three methods take the springs as given.",
                },
                "Two independent solutions of the finite beam agree, and all three agree on a long one.",
            ),
            Written(
                "explain",
                "Was your prediction right? Explain it by λ. Then explain why a short beam deflects more "
                "than an infinite one, and to what value its deflection tends.",
                "M goes as k^(-1/4). A short beam has fewer springs to share P, and tends to a rigid one: P/(kL).",
            ),
        ],
    )


LESSON = Lesson(
    aims=(
        "find a beam's characteristic length, and its deflection and moment under a force;",
        "say when a beam counts as infinite;",
        "tell a wrong formula from a right one used out of its range.",
    ),
    prerequisites="bending of beams; differentiating exponentials and sines.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "The ground proves twice as stiff as you thought. What happens to the peak moment?",
        "It falls by about a sixth.",
        dict.fromkeys(("It halves.", "It does not change.", "It rises."), ""),
        "The moment is Pλ/4, and λ goes as the fourth root of 1/k.",
    ),
    sketched_by="hetenyi",
    assign=assign,
)
