"""Lab 3: mesh, order, domain size, locking and the grid convergence index.

A coarse mesh differs from one version of gmsh to the next, so no marked number depends on one.
"""

from ...comparisons import Check, grid_convergence
from ...problems import GroundMovement, Problem, SolverError
from ..exercises import Choice, Number, Written
from ..lesson import Assignment, Lesson, percent_gap, solve
from ..students import Draws

THEORY = r"""
An FE result carries errors from its mesh, from the edge that stands for infinite ground, and from elements that
**lock** when the soil cannot change volume. Refining shows only some of them.

If $f_1$, $f_2$ and $f_3$ come from a fine, a medium and a coarse mesh, each $r$ times coarser than the last, the
observed order, the extrapolated value and the grid convergence index are

$$p = \frac{\ln\left[(f_3 - f_2)/(f_2 - f_1)\right]}{\ln r}, \qquad f_0 = f_1 + \frac{f_1 - f_2}{r^p - 1}, \qquad
\mathrm{GCI} = \frac{1.25}{r^p - 1}\left|\frac{f_1 - f_2}{f_1}\right|.$$

Practise on the three results in your table, which stand for a report on another site.
"""


def meshed(case: Problem, order: int, mesh_size: float, domain_radius: float, mixed: bool = False) -> Problem:
    settings = {"order": order, "mesh_size": mesh_size, "domain_radius": domain_radius}
    return case.with_values({"fe": settings | {"formulation": "mixed" if mixed else "displacement"}})


def worst_error(check: Check) -> float:
    """FE's largest error in the surface settlement, in % of the exact peak."""
    model, exact = (check.solution(name).profiles["surface"]["settlement"] for name in ("fe", "series"))
    return float(100 * abs(model - exact).max() / exact.max())


def assign(draws: Draws) -> Assignment:
    radius, depth = draws.between("radius", 2.5, 3.2, 0.1), draws.between("depth", 10, 14, 0.5)
    loss = draws.between("loss", 1.1, 2.5, 0.1)
    case = GroundMovement.from_case(
        {
            "soil": {"youngs_modulus": "20 MPa", "poissons_ratio": 0.3},
            "tunnels": [{"x": 0, "axis_depth": depth, "radius": radius, "volume_loss": loss / 100}],
        }
    )
    limit, error = draws.between("limit", 20, 40, 0.1), draws.between("error", 0.5, 0.9, 0.01)
    growth = 2 ** draws.between("order", 1.3, 1.9, 0.05)
    fine, medium, coarse = (round(limit - error * growth**level, 2) for level in range(3))
    study = grid_convergence([fine, medium, coarse], sizes=[0.5, 1, 2])
    if study.order is None or study.extrapolated is None or study.gci is None:
        raise SolverError(f"the three results are {study.status}")
    exact = 1000 * solve(case, "series").values["peak_settlement"]
    edge = solve(case.with_stations("surface", [0, 120]), "series").profiles["surface"]["settlement"]
    undrained = solve(case.with_values({"soil.poissons_ratio": 0.499}), "series").values["peak_settlement"]
    bounded = 1000 * solve(meshed(case, 4, 0.5, 120), "fe").values["peak_settlement"]
    return Assignment(
        case=case,
        inputs={
            "Radius": f"{radius:g} m",
            "Axis depth": f"{depth:g} m",
            "Volume loss": f"{loss:g} %",
            "Young's modulus, Poisson's ratio": "20 MPa, 0.3",
            "Another site's settlement, with elements of 2, 1 and 0.5 m": f"{coarse:.2f}, {medium:.2f}, {fine:.2f} mm",
        },
        by_hand=[
            Number("order", "What is the observed order?", study.order, "", "p = ln[(f3 - f2)/(f2 - f1)] / ln 2."),
            Number(
                "limit",
                "What is the extrapolated settlement, to 0.01 mm?",
                study.extrapolated,
                "mm",
                "f1 + (f1 - f2)/(2^p - 1).",
                tolerance=0.001,
                slips={"That is the finest mesh's value.": fine},
            ),
            Number(
                "gci",
                "What is the GCI of the finest mesh?",
                100 * study.gci,
                "%",
                "1.25 |1 - f2/f1| / (2^p - 1).",
                tolerance=0.02,
                slips={"The safety factor of 1.25 is missing.": 80 * study.gci},
            ),
            Number(
                "size",
                "The GCI goes as the element size to the power p. What size would bring it to 0.5 %?",
                0.5 * (0.005 / study.gci) ** (1 / study.order),
                "m",
                "0.5 m × (0.5 % / GCI)^(1/p).",
                tolerance=0.03,
            ),
        ],
        with_sliders=[
            Number("exact", "What is the exact peak settlement over your tunnel?", exact, "mm", "By series."),
            Number(
                "edge",
                "A model clamped at 120 m allows no settlement there. What is the exact settlement there, "
                "as a share of the peak?",
                float(100 * edge[1] / edge[0]),
                "%",
                "By series.",
                tolerance=0.02,
            ),
            Number(
                "undrained",
                "What is the exact peak settlement at a Poisson's ratio of 0.499?",
                1000 * undrained,
                "mm",
                "By series. It is smooth as the ratio nears 0.5, so any wild FE result is the elements' fault.",
            ),
        ],
        with_fe=[
            Number(
                "domain",
                "Run FE with order 4, 0.5 m elements, a domain of 120 m and a ratio of 0.3. What is the error "
                "in its peak, with its sign?",
                percent_gap(bounded, exact),
                "%",
                f"{bounded:.4g} against {exact:.4g} mm.",
                tolerance=0.05,
            ),
            Choice(
                "remedy",
                "Try each change. Which one cuts that error most?",
                "Doubling the domain.",
                dict.fromkeys(("Halving the elements.", "Using the mixed formulation."), "Run it: little changes."),
                "The mesh has converged, but to the answer for a clamped half-disc.",
            ),
            Choice(
                "economy",
                "In a domain of 10 000 m, run order 1 with 0.25 m elements, then order 3 with 1 m elements. "
                "What do the worst errors show?",
                "Order 3 is more accurate, for about as many unknowns or fewer.",
                {"Order 1 is more accurate, as its elements are smaller.": "Compare the two worst errors."},
                "The solution is smooth, so raising the order pays better than refining.",
            ),
            Choice(
                "locking",
                "Keep that domain. With 1 m elements and a ratio of 0.499, which has the largest worst error?",
                "Order 1, displacement.",
                dict.fromkeys(("Order 4, displacement.", "Order 2, mixed."), "Run all three."),
                "Linear triangles have too few freedoms to keep every element's volume: they lock.",
            ),
            Written(
                "study",
                "Make your own study: order 2, a domain of 120 m, a ratio of 0.3, and elements of 0.5, 0.25 "
                "and 0.125 m. Give the results, and the GCI if they converge. Does it cover the true error? Was your "
                "prediction right, and what would you ask of an FE report?",
                "The meshes agree far better with each other than with the exact value. Ask for a domain study too.",
            ),
        ],
    )


LESSON = Lesson(
    aims=(
        "compute an observed order, an extrapolated value and a grid convergence index (GCI);",
        "separate the errors of the mesh, the domain and locking;",
        "say what a refinement study cannot show.",
    ),
    prerequisites="what an element and its order are; logarithms; lab 2.",
    theory=THEORY,
    prediction=Choice(
        "prediction",
        "A model of this tunnel reaches 120 m each way. You refine it until the peak settlement no "
        "longer changes in its third figure. How far is it from the exact value for infinite ground?",
        "A few %.",
        dict.fromkeys(("Less than 0.1 %.", "About 30 %."), ""),
        "The clamped edge adds an error that no refinement shows, and that barely halves when the domain doubles.",
    ),
    sketched_by="series",
    assign=assign,
)
