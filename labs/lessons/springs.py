"""Lab 10: two solvers agree on a pipe on springs, and the springs are still wrong."""

from scipy.optimize import root_scalar

from ...problems import Pipeline, Problem
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, percent_gap, run, solve
from ..students import Draws

THEORY = r"""
A tunnel passes under a long pipe. Without the pipe, the ground at its level would settle in the trough
$S\,\exp(-x^2/2i^2)$. A limp pipe follows that shape, and its largest moment is $EI$ times the curvature at the centre.

A stiff pipe resists. For an outer radius $r$, in ground of modulus $E_s$, Vorster's fit to elastic solutions is

$$M = \frac{EI\,S/i^2}{1 + 0.55\,R^{2/3}}, \qquad R = \frac{EI}{E_s\,r\,i^3}.$$

Most designs use springs in place of the ground: $EI\,w'''' = k\,(u - w)$, where $u$ is the trough. A spring feels only
its own point, while real ground drags its neighbours along. For a diameter $D$, Attewell's choice is

$$k = \frac{1.3\,E_s}{1-\nu^2}\left(\frac{E_s\,D^4}{EI}\right)^{1/12}.$$
"""
EMBANKMENT = {"kind": "surcharge", "pressure": 40, "length": 20, "width": 10}


def varied(case: Problem, factor: float, width: float, embankment: bool = False) -> Problem:
    """The case with its springs this many times as stiff, and another trough or the embankment."""
    keys = case.to_case()
    load = EMBANKMENT if embankment else keys["loads"][0] | {"width": width}
    return case.with_values({"soil.subgrade_modulus": factor * keys["soil"]["subgrade_modulus"], "loads": [load]})


def assign(draws: Draws) -> Assignment:
    modulus, stiffness = 1000 * draws.between("modulus", 10, 20, 1), draws.between("stiffness", 1.2e6, 2.2e6, 1e5)
    settlement, width = draws.between("settlement", 10, 20, 1) / 1000, draws.between("width", 2.2, 2.8, 0.1)
    diameter = draws.between("diameter", 1, 1.4, 0.1)
    radius = diameter / 2
    springs = 1.3 * modulus / (1 - 0.25**2) * (modulus * diameter**4 / stiffness) ** (1 / 12)
    case = Pipeline.from_case(
        {
            "soil": {"youngs_modulus": modulus, "poissons_ratio": 0.25, "subgrade_modulus": springs / diameter},
            "pipe": {"axis_depth": 3, "outer_diameter": diameter, "bending_stiffness": stiffness},
            "loads": [{"kind": "trough", "settlement": settlement, "width": width}],
        }
    )

    def on_springs(factor: float = 1.0, width: float = width) -> float:
        return solve(varied(case, factor, width), "transfer-matrix").values["peak_moment"]

    limp, relative = stiffness * settlement / width**2, stiffness / (modulus * radius * width**3)
    fitted, own, wide = limp / (1 + 0.55 * relative ** (2 / 3)), on_springs(), on_springs(width=2 * width)
    matching = root_scalar(lambda factor: on_springs(factor) - fitted, bracket=(1, 5), xtol=1e-4).root
    in_ground = solve(case, "continuum").values["peak_moment"]
    loaded = run(varied(case, 1, width, embankment=True), "transfer-matrix", "continuum").solutions
    sunk, held = (1000 * loaded[name].values["peak_settlement"] for name in ("continuum", "transfer-matrix"))
    return Assignment(
        case=case,
        inputs={
            "Soil: Young's modulus Eₛ, Poisson's ratio ν": f"{modulus / 1000:g} MPa, 0.25",
            "Pipe: outer diameter D, axis depth": f"{diameter:g} m, 3 m",
            "Pipe: bending stiffness EI": f"{stiffness / 1000:g} MN m²",
            "Trough: settlement S, width i": f"{1000 * settlement:g} mm, {width:g} m",
        },
        by_hand=[
            Number("limp", "What is the largest moment if your pipe follows the trough?", limp, "kN m", "EI S/i²."),
            Number(
                "relative",
                "What is its relative stiffness R?",
                relative,
                "",
                "EI/(Eₛ r i³), with the radius.",
            ),
            Number("fitted", "What is Vorster's moment?", fitted, "kN m", "The formula for M."),
            Number(
                "strain",
                "What bending strain does that moment cause at the pipe's outer face?",
                100 * fitted * radius / stiffness,
                "%",
                "M r/EI.",
                slips={"That is the strain of a pipe that follows the trough.": 100 * limp * radius / stiffness},
            ),
            Number("springs", "What is Attewell's k?", springs, "kN/m2", "The formula, with Eₛ in kPa."),
        ],
        with_sliders=[
            Number("moment", "What is the peak moment on Attewell's springs?", own, "kN m", "By transfer-matrix."),
            Number(
                "factor",
                "What factor on the springs gives Vorster's moment?",
                matching,
                "",
                f"It raises the moment from {own:.4g} to {fitted:.4g} kN m.",
                tolerance=0.03,
            ),
            Number(
                "wide",
                "Go back to a factor of 1 and double the trough's width. What is the peak moment over that of a pipe "
                "which follows this wider trough?",
                wide / (limp / 4),
                "",
                f"{wide:.4g} over {limp / 4:.4g} kN m. R has fallen to an eighth.",
                slips={"Work out EI S/i² again, with the new i.": wide / limp},
                tolerance=0.02,
            ),
        ],
        with_fe=[
            Number(
                "trough",
                "Set the sliders back to your case and run FE. What is the peak moment of fe over that of continuum, "
                "minus 1?",
                percent_gap(own, in_ground),
                "%",
                f"{own:.4g} against {in_ground:.4g} kN m, which is on the unsafe side.",
                tolerance=0.03,
            ),
            Number(
                "embankment",
                "Tick the embankment and run FE again. What is the peak settlement of continuum over that of fe?",
                sunk / held,
                "",
                f"{sunk:.4g} over {held:.4g} mm. The springs stand on a base that stays still; the ground sinks as a "
                "whole.",
                tolerance=0.03,
                slips={"That is upside down.": held / sunk},
            ),
            Choice(
                "meaning",
                "In both runs transfer-matrix agrees with fe. What does that show?",
                "The equations of a pipe on springs have been solved correctly.",
                {
                    "The springs are a good model of the ground.": "Both take the same springs as given.",
                    "There is an error in continuum, as two outvote one.": "Do the two solve the same model as it?",
                },
                "Only a model without the assumption can test the assumption.",
            ),
            Written(
                "explain",
                "Was your prediction right? Try your factor of question 7 against continuum, under the trough and "
                "under the embankment. Is k a property of the soil? What does continuum itself assume?",
                "Under the trough the factor overshoots, as Vorster's fit is high for so stiff a pipe. Under the "
                "embankment it widens the gap: k depends on the load. continuum takes the ground as elastic and as "
                "soft at any depth, which only readings can test.",
            ),
        ],
    )


LESSON = Lesson(
    aims=(
        "estimate the moment in a pipe over a tunnel, with and without its own stiffness;",
        "measure the error of springs against elastic ground, under two kinds of load;",
        "tell solving a model rightly from solving the right model.",
    ),
    prerequisites="labs 1 and 2.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "Two independent programs agree to 0.01 % on the settlement of a pipe on springs, under an embankment. How far "
        "can they be from the same pipe in elastic ground of the same soil?",
        "Several times over.",
        dict.fromkeys(("About 0.01 %.", "A few %.", "Up to about 30 %."), ""),
        "Their agreement says nothing of the springs, which both take as given.",
    ),
    sketched_by="transfer-matrix",
    assign=assign,
)
