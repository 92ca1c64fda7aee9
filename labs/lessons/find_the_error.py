"""Lab 4: a published formula disagrees with FE. Which is wrong, and where?"""

import math

from ...problems import AttitudePressure, Problem
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, solve
from ..students import Draws

THEORY = r"""
A shield that runs off line by $\delta$ adds the pressure $k_r\,\delta\cos\psi$ to the tunnel, at an angle $\psi$ from
the offset; compression is positive. For ground held still at the radius $R_3$, Xiao et al. (2025) give

$$k_r = \frac{2E'\,(1 - \nu' + \rho + \rho^2)}{(1+\nu')(1+\rho)\,R}, \qquad
E' = \frac{E}{1-\nu^2}, \quad \nu' = \frac{\nu}{1-\nu}, \quad \rho = \frac{R}{R_3}.$$

Here is the part of their derivation that carries the net force, in our own layout and with tension positive.

- **Step 1.** The stress function $\varphi = B\,r\ln r\cos\psi + D\,r\psi\sin\psi$ gives
  $\sigma_r = (B + 2D)\cos\psi/r$, $\sigma_\psi = B\cos\psi/r$ and $\tau = B\sin\psi/r$.
- **Step 2.** Hooke's law gives $\varepsilon_r = a\cos\psi/r$, $\varepsilon_\psi = b\cos\psi/r$ and
  $\gamma = c\sin\psi/r$, with $E'a = (1-\nu')B + 2D$, $E'b = (1-\nu')B - 2\nu'D$ and $E'c = 2(1+\nu')B$.
- **Step 3.** The ground must not tear, which needs $a + b + c = 0$. Hence $D = -(1-\nu')B/2$.
- **Step 4.** Integrating $\varepsilon_r$ gives the radial movement $a\ln r\cos\psi$.
"""


def assign(draws: Draws) -> Assignment:
    modulus, ratio = draws.between("modulus", 8, 20, 0.5), draws.between("ratio", 0.2, 0.3, 0.01)
    radius, offset = draws.between("radius", 4, 7.5, 0.25), draws.between("offset", 12, 30, 2)
    soil = {"youngs_modulus": 1000 * modulus, "poissons_ratio": ratio, "unit_weight": 20}
    case = AttitudePressure.from_case(
        {
            "outer_radius": 5 * radius,
            "soil": soil | {"cohesion": 5, "friction_angle": 32},
            "tunnel": {"radius": radius, "cover": 6 * radius},
            "offset": {"size": offset / 1000, "direction": 0},
        }
    )
    plane_ratio = ratio / (1 - ratio)
    published, exact = stiffness(case, "xiao-2025"), stiffness(case, "annulus")
    far = case.with_values({"outer_radius": 1000 * radius})
    force = math.pi * radius * published * offset / 1000
    return Assignment(
        case=case,
        inputs={
            "Young's modulus E": f"{modulus:g} MPa",
            "Poisson's ratio ν": f"{ratio:g}",
            "Radius R": f"{radius:g} m",
            "Outer radius R₃": f"{5 * radius:g} m, or 5R",
            "Offset δ, to the right": f"{offset:g} mm",
        },
        by_hand=[
            Number("published", "What is the published stiffness?", published, "kPa/m", "The formula, with ρ = 0.2."),
            Number(
                "behind",
                "What pressure does it add at ψ = 180°, with its sign?",
                -published * offset / 1000,
                "kPa",
                "k_r δ cos 180°: the wall draws away from the ground.",
            ),
            Number(
                "force",
                "Integrate round the wall. How large is the net force on a metre of tunnel?",
                force,
                "kN/m",
                "The integral of k_r δ cos²ψ R dψ is π R k_r δ.",
                slips={"The integral of cos² is π.": force / math.pi},
            ),
            Number(
                "undrained",
                "Test a limit: what does the formula give for ν = 0.49 and an infinite R₃?",
                2000 * modulus * (1 - 2 * 0.49) / ((1 - 0.49**2) * radius),
                "kPa/m",
                "2E(1 - 2ν)/((1 - ν²)R). It vanishes at 0.5, although the soil keeps its shear stiffness.",
            ),
        ],
        with_sliders=[
            Number(
                "ratio",
                "For your case, what is the published stiffness over that of annulus, a rival closed form?",
                published / exact,
                "",
                f"{published:.4g} over {exact:.4g} kPa/m.",
                slips={"That is upside down.": exact / published},
            ),
            Number(
                "far",
                "What is that ratio when R₃ is 1000 R?",
                stiffness(far, "xiao-2025") / stiffness(far, "annulus"),
                "",
                "The published value levels off, while annulus falls as 1/ln(R₃/R).",
            ),
            Choice(
                "safe",
                "Vary ν. Could one correction factor reconcile the two?",
                "No: the ratio varies, and passes through 1.",
                {"Yes: the published value is always the higher.": "Try ν = 0.48."},
                "A slip in a unit or a constant gives a fixed ratio. This is a fault in the solution's form.",
            ),
        ],
        with_fe=[
            Number(
                "fe",
                "Set the sliders back to your case and run FE. What stiffness does fe give?",
                exact,
                "kPa/m",
                "FE and annulus agree to within 0.1 %.",
                slips={"That is the published value.": published},
            ),
            Number(
                "tear",
                "The formula and fe solve the same annulus, yet they differ by the ratio of question 5. So check the "
                "derivation. With B = 1 and D as in step 3, what is E′(a + b + c)?",
                4 - (1 - plane_ratio) ** 2,
                "",
                "4B + 2(1 - ν′)D = 4 - (1 - ν′)², which should be zero.",
                slips={"Use ν′, not ν.": 4 - (1 - ratio) ** 2},
                tolerance=0.005,
            ),
            Number(
                "mended",
                "What must B/D be?",
                -(1 - plane_ratio) / 2,
                "",
                "4B + 2(1 - ν′)D = 0.",
                slips={"That is step 3 as printed.": -2 / (1 - plane_ratio), "Use ν′, not ν.": -(1 - ratio) / 2},
            ),
            Choice(
                "where",
                "Where is the error?",
                "Step 3: B and D have changed places.",
                {
                    "Step 1: the stresses are not in equilibrium.": "Any stress function satisfies equilibrium.",
                    "Step 2: it is the law for plane stress.": "E′ and ν′ turn it into plane strain.",
                    "The FE mesh is too coarse.": "Compare the gap with FE's error band.",
                },
                "It should read B = -(1 - ν′)D/2. As printed it makes a = 0, which removes the ln r from the movement.",
            ),
            Written(
                "explain",
                "Write a short, courteous note to the authors: your evidence that FE is not at fault, the "
                "faulty step, and what it does to step 4. Was your prediction right? Why is fe-box softer still?",
                "FE meets an independent closed form within its band. The swap cancels ln r, hence a finite stiffness "
                "in infinite ground. The box is larger and has a free surface.",
            ),
        ],
    )


def stiffness(case: Problem, method: str) -> float:
    return solve(case, method).values["radial_stiffness"]


LESSON = Lesson(
    aims=(
        "test a published formula by its limits and against an independent model;",
        "decide which side of a disagreement is wrong;",
        "trace the fault to one line of a derivation.",
    ),
    prerequisites="plane strain in polar coordinates; lab 3.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "A long tunnel is pushed sideways through elastic ground that is held still at a distance. "
        "What happens to the stiffness as that distance grows without limit?",
        "It falls slowly to zero.",
        dict.fromkeys(("It levels off at a finite value.", "It rises."), ""),
        "Every circle round the tunnel carries the same force, so strain goes as 1/r and movement as ln r.",
    ),
    sketched_by="annulus",
    assign=assign,
)
