"""Lab 5: a crossing, preload, opening and dislocation."""

import math

from ...problems import load_case
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, percent_gap, run, solve
from ..students import Draws

THEORY = r"""
A new tunnel is dug over an old one and takes weight off it. The old tunnel is a chain of stiff rings, bolted together
and bedded on springs. Settlement is positive downward and a sagging moment is positive.

A moment turns a joint, which **opens**. A shear force $V$ slides it, and the step is the **dislocation**, $V/k_s$.
Each of the $n$ bolts is tightened to a preload $P$, which presses the faces together. For a thin ring of mean radius
$r$ and thickness $t$, with $A = 2\pi r t$ and $I = \pi r^3 t$, the joint stays shut while the stress from bending,
$M r/I$, is less than that from the preload, $nP/A$.
"""
AMPLE_PRELOAD = 200.0  # kN; it keeps every student's joints shut


def assign(draws: Draws) -> Assignment:
    modulus, preload = draws.between("modulus", 26, 40, 1), draws.between("preload", 20, 50, 2)
    count, thickness = int(draws.between("bolts", 16, 22, 1)), draws.between("thickness", 0.3, 0.4, 0.05)
    outer, concrete, bolt = 6.2, 34.5e6, 0.03
    case = load_case("overcrossing-preloaded").with_values(
        {
            "title": "A new tunnel over an old one",
            "source": "synthetic",
            "soil.youngs_modulus": 1000 * modulus,
            "bolts.preload": preload,
            "bolts.count": count,
            "bolts.diameter": bolt,
            "lining.thickness": thickness,
            "lining.outer_diameter": outer,
            "lining.youngs_modulus": concrete,
        }
    )
    radius, check = (outer - thickness) / 2, run(case, "transfer-matrix")
    own, sliding = check.solution("transfer-matrix").values, check.fact("joint_shear_stiffness")
    loose, shut = (solve(case.with_values({"bolts.preload": p}), "transfer-matrix").values for p in (0, AMPLE_PRELOAD))
    opening_moment = count * preload * radius / 2
    return Assignment(
        case=case,
        inputs={
            "Lining: outer diameter, thickness t": f"{outer:g} m, {thickness:g} m",
            "Lining: Young's modulus": f"{concrete / 1e6:g} GPa",
            "Bolts in a joint n, and their diameter": f"{count}, {1000 * bolt:g} mm",
            "Preload P in each bolt": f"{preload:g} kN",
            "Shear stiffness of a joint kₛ": f"{sliding / 1000:.0f} MN/m",
            "Soil: Young's modulus": f"{modulus:g} MPa",
        },
        by_hand=[
            Number(
                "stiffness",
                "What is the bending stiffness EI of the tunnel without joints?",
                concrete * math.pi * radius**3 * thickness / 1e6,
                "GN m2",
                "E π r³ t, with r the mean radius.",
                slips={"Use the mean radius.": concrete * math.pi * (outer / 2) ** 3 * thickness / 1e6},
            ),
            Number(
                "bolt",
                "What stress does the preload put in a bolt?",
                preload / (math.pi * bolt**2 / 4) / 1000,
                "MPa",
                "P/(πd²/4).",
                slips={"You took the diameter for the radius.": preload / (math.pi * bolt**2) / 1000},
            ),
            Number(
                "contact",
                "What pressure does it put on the joint's faces?",
                count * preload / (2 * math.pi * radius * thickness),
                "kPa",
                "nP/(2πrt).",
            ),
            Number(
                "opens",
                "At what size of moment does a joint begin to open?",
                opening_moment,
                "kN m",
                "nPr/2.",
                slips={"Use the mean radius.": count * preload * outer / 4},
            ),
            Number("step", "What dislocation would a shear of 250 kN cause?", 250_000 / sliding, "mm", "V/kₛ."),
        ],
        with_sliders=[
            Number(
                "heave",
                "What is the peak settlement in your case, with its sign?",
                1000 * own["peak_settlement"],
                "mm",
                "By transfer-matrix. Unloading lifts the tunnel, so it is negative.",
            ),
            Number(
                "relief",
                "What is the peak opening with your preload over that with none, minus 1?",
                percent_gap(own["peak_opening"], loose["peak_opening"]),
                "%",
                f"{1000 * own['peak_opening']:.4g} against {1000 * loose['peak_opening']:.4g} mm.",
                tolerance=0.02,
            ),
            Number(
                "shut",
                "What is the least preload that keeps every joint shut? Work it out from the peak moment at "
                f"{AMPLE_PRELOAD:g} kN, then try it.",
                2 * abs(shut["peak_moment"]) / (count * radius),
                "kN",
                "2M/(nr), with the moment in the tunnel whose joints are shut.",
                tolerance=0.03,
                slips={"The moment grows as the joints shut.": 2 * abs(own["peak_moment"]) / (count * radius)},
            ),
            Choice(
                "price",
                "What does more preload do to the peak dislocation?",
                "It rises.",
                dict.fromkeys(("It falls.", "It does not change."), "Compare no preload with 100 kN."),
                "A stiffer tunnel attracts more shear, and this model gives the faces no friction.",
            ),
        ],
        with_fe=[
            Number(
                "fe-moment",
                "Set the sliders back to your case and run FE. What is the peak moment, with its sign?",
                own["peak_moment"],
                "kN m",
                "FE and transfer-matrix agree to within 0.1 %. The tunnel hogs.",
            ),
            Choice(
                "shared",
                "Three methods agree. Which of these could still be wrong without their showing it?",
                "The load, the springs and the joint law.",
                {"The solution of the beam's equations.": "Each method solves them in its own way."},
                "All three take these as shared inputs, so their agreement says nothing about them.",
            ),
            Written(
                "explain",
                "Was your prediction right? Where along the tunnel would you look for an open joint, at "
                "the crown or the invert, and where for a step? Would you advise tightening the bolts?",
                "Opening at the crown under the crossing, where it hogs; steps on either side, where shear peaks. "
                "Preload trades opening for moment, shear and bolt stress.",
            ),
        ],
    )


LESSON = Lesson(
    aims=(
        "find the moment at which a preloaded joint opens;",
        "link opening to moment and dislocation to shear;",
        "weigh what preload gains against what it costs.",
    ),
    prerequisites="stress in a tube under thrust and bending; lab 1.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "You tighten the old tunnel's bolts before the new one passes over it. What happens to its peak "
        "bending moment?",
        "It rises.",
        dict.fromkeys(("It falls.", "It does not change."), ""),
        "Shut joints make a stiffer beam, which spreads the same load further and so carries more moment.",
    ),
    sketched_by="transfer-matrix",
    assign=assign,
)
