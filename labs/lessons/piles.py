"""Lab 6: why a pile's deflection forgives a poor spring, and its moment does not."""

import math

from ...problems import PileDeflection, Problem
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, percent_gap, solve
from ..students import Draws

THEORY = r"""
Without the pile, the tunnel would move the ground sideways by the **free field** $u(z)$, positive to the right.
Springs drag the pile along: $EI\,w'''' = k\,(u - w)$. A common choice is Vesic's, for a pile of diameter $d$:

$$k = \frac{0.65\,E_s}{1-\nu^2}\left(\frac{E_s\,d^4}{EI}\right)^{1/12}.$$

Put a wave $u = U\sin(2\pi z/\ell)$ into the equation. The pile follows it with the amplitude

$$W = \frac{U}{1 + (EI/k)\,(2\pi/\ell)^4},$$

and bends with $M = -EI\,w''$. A real free field is a sum of long waves and short ones.
"""


def on_springs(case: Problem, factor: float) -> Problem:
    """The case with its springs this many times as stiff."""
    return case.with_values({"foundation.modulus": factor * case.to_case()["foundation"]["modulus"]})


def assign(draws: Draws) -> Assignment:
    modulus, diameter = 1000 * draws.between("modulus", 15, 30, 1), draws.between("diameter", 0.8, 1.1, 0.05)
    offset, loss = draws.between("offset", 4.5, 5.5, 0.25), draws.between("loss", 0.8, 1.6, 0.1)
    stiffness = 30e6 * math.pi * diameter**4 / 64
    springs = 0.65 * modulus / (1 - 0.5**2) * (modulus * diameter**4 / stiffness) ** (1 / 12)
    case = PileDeflection.from_case(
        {
            "soil": {"youngs_modulus": modulus, "poissons_ratio": 0.5},
            "tunnels": [{"x": 0, "axis_depth": 20, "radius": 3, "volume_loss": loss / 100}],
            "pile": {"x": offset, "length": 30, "diameter": diameter, "youngs_modulus": 30e6},
            "foundation": {"modulus": springs},
        }
    )
    own, soft = (solve(on_springs(case, factor), "fd").values for factor in (1, 0.5))
    continuum = solve(case, "continuum").values

    def followed(wavelength: float) -> float:
        return 1 / (1 + stiffness / springs * (2 * math.pi / wavelength) ** 4)

    def halving(name: str, question: str) -> Number:
        after, before = soft[f"peak_{name}"], own[f"peak_{name}"]
        working = f"100 × ({after:.4g} / {before:.4g} - 1), by fd."
        return Number(f"soft-{name}", question, percent_gap(after, before), "%", working, tolerance=0.03)

    return Assignment(
        case=case,
        inputs={
            "Soil: Young's modulus Eₛ, Poisson's ratio ν": f"{modulus / 1000:g} MPa, 0.5",
            "Pile: diameter d, length": f"{diameter:g} m, 30 m",
            "Pile: Young's modulus E": "30 GPa",
            "Pile: distance to the right of the tunnel's axis": f"{offset:g} m",
            "Tunnel: radius, axis depth, volume loss": f"3 m, 20 m, {loss:g} %",
        },
        by_hand=[
            Number("stiffness", "What is the pile's bending stiffness EI?", stiffness / 1000, "MN m2", "E π d⁴/64."),
            Number("springs", "What is Vesic's k?", springs, "kN/m2", "The formula, with Eₛ in kPa."),
            Number("long", "What is W/U for a wave 40 m long?", followed(40), "", "1/(1 + (EI/k)(2π/40)⁴)."),
            Number("short", "And for a wave 10 m long?", followed(10), "", "1/(1 + (EI/k)(2π/10)⁴).", tolerance=0.02),
            Number(
                "wave-moment",
                "What is the amplitude of the moment from that short wave, if U is 2 mm?",
                stiffness * (2 * math.pi / 10) ** 2 * followed(10) * 0.002,
                "kN m",
                "EI (2π/ℓ)² W.",
                tolerance=0.02,
                slips={"The pile bends by W, not by U.": stiffness * (2 * math.pi / 10) ** 2 * 0.002},
            ),
        ],
        with_sliders=[
            Number(
                "deflection",
                "On Vesic's springs, what is your pile's peak deflection, with its sign?",
                1000 * own["peak_deflection"],
                "mm",
                "By fd. The pile moves left, towards the tunnel.",
            ),
            halving("deflection", "Halve the springs. What is the new peak deflection over the old, minus 1?"),
            halving("moment", "And the new peak moment over the old, minus 1?"),
            Choice(
                "limit",
                "Make the springs very stiff. What does the deflection tend to?",
                "The free field.",
                dict.fromkeys(("Zero.", "No limit."), "Watch the two curves. Which end of the springs is moved?"),
                "The springs are the load as well as the support.",
            ),
        ],
        with_fe=[
            Number(
                "continuum",
                "Set the sliders back to your case and run FE. What is the peak moment of fe over that "
                "of continuum, minus 1?",
                percent_gap(own["peak_moment"], continuum["peak_moment"]),
                "%",
                f"{own['peak_moment']:.4g} against {continuum['peak_moment']:.4g} kN m.",
                tolerance=0.03,
            ),
            Choice(
                "evidence",
                "A paper shows that its springs match measured deflections to 10 %. What of its moments?",
                "They may be much further out.",
                dict.fromkeys(("They are right to 10 % too.", "They are on the safe side."), "Compare your two gaps."),
                "Deflection hardly tests the springs.",
            ),
            Written(
                "explain",
                "Was your prediction right? Explain the two sensitivities by your long and short waves. "
                "Which spring factor matches the continuum's moment, and does it hold for another diameter?",
                "Deflection comes from long waves, followed whatever k is. Curvature weights short waves, for which "
                "W is nearly proportional to k. A factor tuned on one case is no property of the soil.",
            ),
        ],
    )


LESSON = Lesson(
    aims=(
        "load a pile by a ground movement, in place of a force;",
        "explain why deflection forgives a poor spring and moment does not;",
        "judge a spring model against an elastic continuum.",
    ),
    prerequisites="labs 1 and 2.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "A tunnel passes a pile. Your springs are only half as stiff as they should be. Which result is further out?",
        "The peak moment.",
        dict.fromkeys(("The peak deflection.", "Both by the same share."), ""),
        "The pile follows the broad shape of the ground's movement on any springs, but not its sharp bends.",
    ),
    sketched_by="fd",
    assign=assign,
)
