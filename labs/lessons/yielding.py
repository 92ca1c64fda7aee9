"""Lab 9: the ground reaction curve, and where to put the support."""

import math

from scipy.optimize import root_scalar

from ...problems import Excavation, Problem
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, percent_gap, solve
from ..students import Draws

THEORY = r"""
Digging lowers the pressure $p$ on a deep tunnel's wall from the initial stress $p_0$. Undrained clay keeps its volume,
so $G = E/3$, and it yields where the hoop stress passes the radial one by $2c$. While it is elastic those two are
$2p_0 - p$ and $p$ at the wall. Once it yields, a wall of radius $R$ has a plastic zone of radius $r_p$ and moves
in by $u$:

$$\frac{r_p}{R} = \exp\left(\frac{p_0 - p - c}{2c}\right), \qquad u = \frac{c\,R}{2G}\left(\frac{r_p}{R}\right)^2.$$

That is the **ground reaction curve**. The face holds the ground back for a while. Vlachopoulos and Diederichs fitted
the share of the unsupported tunnel's final movement that is over by a distance $d$ behind the face:

$$f = 1 - \left(1 - \frac{e^{-0.15\,\rho}}{3}\right)\exp\left(-\frac{1.5\,d}{\rho\,R}\right),$$

where $\rho$ is $r_p/R$ with no support. A lining that goes in there starts unloaded, and its **support line** rises
until it meets the curve.
"""


def share_at(distance: float, radius: float, plastic_radius: float) -> float:
    """Of the unsupported tunnel's convergence, at this distance behind the face."""
    return 1 - (1 - math.exp(-0.15 * plastic_radius / radius) / 3) * math.exp(-1.5 * distance / plastic_radius)


def lining_results(case: Problem, method: str = "ground-curve") -> tuple[float, float]:
    """The lining's mean hoop stress in MPa, and the convergence in mm."""
    values, thickness = solve(case, method).values, case.to_case()["lining"]["thickness"]
    return values["peak_thrust"] / thickness / 1000, 1000 * values["peak_convergence"]


def assign(draws: Draws) -> Assignment:
    cohesion, radius = draws.between("cohesion", 280, 380, 10), draws.between("radius", 3, 4, 0.25)
    stress = round(cohesion * draws.between("stability", 2.9, 3.4, 0.1), -1)
    modulus, distance = 1000 * draws.between("modulus", 180, 260, 10), draws.between("distance", 1, 2, 0.5)
    strength = {"cohesion": cohesion, "friction_angle": 0, "dilation_angle": 0}
    case = Excavation.from_case(
        {
            "stress": {"vertical": stress},
            "soil": {"youngs_modulus": modulus, "poissons_ratio": 0.5, "k0": 1} | strength,
            "tunnels": [{"radius": radius}],
            "lining": {"thickness": 0.15, "youngs_modulus": 15e6},
            "face": {"distance": distance, "profile": "vlachopoulos-diederichs"},
        }
    )
    plastic_radius = radius * math.exp((stress - cohesion) / (2 * cohesion))
    unsupported = 1000 * 1.5 * cohesion * plastic_radius**2 / (modulus * radius)
    share = share_at(distance, radius, plastic_radius)

    def results_at(distance: float) -> tuple[float, float]:
        return lining_results(case.with_values({"face.distance": distance}))

    def distance_for(place: int, limit: float) -> float:
        return root_scalar(lambda trial: results_at(trial)[place] - limit, bracket=(1, 15), xtol=5e-3).root

    # Limits that leave a window of distances.
    near, far = draws.between("near", 3, 5, 0.25), draws.between("far", 6, 9, 0.25)
    stress_limit = round(-cohesion * math.log(share_at(near, radius, plastic_radius)) * radius / 150, 1)
    movement_limit = round(unsupported * share_at(far, radius, plastic_radius))
    own_stress, own_movement = results_at(distance)
    elastic = lining_results(case, "thick-ring")[1]
    return Assignment(
        case=case,
        inputs={
            "Initial stress p₀, in all directions": f"{stress:g} kPa",
            "Clay: undrained strength c": f"{cohesion:g} kPa",
            "Clay: Young's modulus E, Poisson's ratio": f"{modulus / 1000:g} MPa, 0.5",
            "Radius R": f"{radius:g} m",
            "Lining: thickness, Young's modulus": "0.15 m, 15 GPa",
            "Lining: distance d behind the face": f"{distance:g} m",
        },
        by_hand=[
            Number(
                "critical",
                "At what wall pressure does the clay begin to yield?",
                stress - cohesion,
                "kPa",
                "(2p₀ - p) - p = 2c, so p = p₀ - c.",
                slips={"The hoop stress rises as the radial one falls.": stress - 2 * cohesion},
            ),
            Number("zone", "What is the plastic radius with no support?", plastic_radius, "m", "R exp((p₀ - c)/2c)."),
            Number(
                "unsupported",
                "How far does the wall then move in?",
                unsupported,
                "mm",
                "The formula for u, with G = E/3.",
                slips={"That is for ground which stays elastic.": 1500 * stress * radius / modulus},
            ),
            Number("share", "What share f of that is over when your lining goes in?", share, "", "The formula for f."),
            Number(
                "rigid",
                "A rigid lining would stop the wall there. What pressure would it carry?",
                -cohesion * math.log(share),
                "kPa",
                "u goes as exp(-p/c), so p = -c ln f.",
                tolerance=0.015,
            ),
        ],
        with_sliders=[
            Number("stress", "What is the hoop stress in your lining?", own_stress, "MPa", "By ground-curve."),
            Number(
                "earliest",
                f"The young concrete may carry {stress_limit:g} MPa. How near to the face can the lining go in?",
                distance_for(0, stress_limit),
                "m",
                "By moving the lining back until its stress is at the limit.",
                tolerance=0.03,
            ),
            Number(
                "latest",
                f"The wall may move in by {movement_limit:g} mm in all. How far back can the lining go in?",
                distance_for(1, movement_limit),
                "m",
                "By moving the lining back until the convergence is at the limit.",
                tolerance=0.03,
            ),
            Choice(
                "thicker",
                "Go back to your distance and double the thickness. What happens to the pressure on the lining?",
                "It rises by a few %.",
                dict.fromkeys(("It doubles.", "It halves."), "Read the pressure, and not the stress."),
                "The support line is already steep, so where it starts matters far more than its slope.",
            ),
        ],
        with_fe=[
            Number(
                "elastic",
                "Set the sliders back to your case and run FE. What is the convergence of the elastic fe over that of "
                "fe-plastic, minus 1?",
                percent_gap(elastic, own_movement),
                "%",
                f"{elastic:.4g} against {own_movement:.4g} mm, with the same share of the stress released.",
                tolerance=0.03,
            ),
            Choice(
                "untested",
                "ground-curve agrees with fe-plastic. Which of these could still be wrong without their showing it?",
                "The share f at the lining.",
                {
                    "The formula for the plastic radius.": "fe-plastic finds that for itself.",
                    "The meeting point of curve and line.": "fe-plastic draws neither.",
                },
                "Both take f from the same fit. Only a model with a face can test it.",
            ),
            Written(
                "explain",
                "Was your prediction right? Recommend a distance for the lining, with your evidence. What would a "
                "clay that loses strength as it strains do to the curve, and to the advice to wait?",
                "Between the answers to 7 and 8. Waiting unloads the lining only while the curve keeps falling: in "
                "softening ground it flattens, and loosened ground may load a late lining more.",
            ),
        ],
    )


LESSON = Lesson(
    aims=(
        "draw the ground reaction curve of a tunnel in yielding clay;",
        "find the load on a lining from where it goes in;",
        "choose that place between a limit on stress and one on movement.",
    ),
    prerequisites="undrained strength; exponentials and logarithms; lab 8.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "You put the lining in a few metres further behind the face. What happens to the load on it?",
        "It falls, and the wall moves further.",
        dict.fromkeys(("It rises, as more ground has yielded.", "It stays the same: the overburden is the same."), ""),
        "Yielded clay keeps its strength, so the further it moves, the more of the stress it carries round the tunnel.",
    ),
    sketched_by="ground-curve",
    assign=assign,
)
