"""Lab 3: can you trust your FE model? Open it with: tunnelcheck lab fe-model"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: fe-model")

with app.setup:
    import marimo as mo
    import numpy as np

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import percent_gap, run, solve
    from tunnelcheck.labs.lessons.fe_model import meshed, worst_error
    from tunnelcheck.problems import Problem

    LAB = "fe-model"
    ABOUT_SLIDERS = "The chart shows the exact trough. The last three settings act when you run FE below."
    ABOUT_FE = (
        "Here the mesh is yours to choose. Keep a table of your runs. The worst error is the largest along the "
        "trough, over the exact peak: one point can be right by luck. Expect the verdict inconclusive: FE "
        "measures its own error against a far better model, and with most settings that error is too large to verify "
        "the exact solution to 0.1 %. In other labs FE refines until it can."
    )


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    return mo.ui.dictionary(
        {
            "ratio": page.choice_slider("Poisson's ratio", (0.1, 0.2, 0.3, 0.4, 0.45, 0.49, 0.499), 0.3),
            "domain": page.choice_slider("Radius of the domain (m)", (60, 120, 240, 480, 1000, 10000), 120),
            "order": page.choice_slider("Order of the elements", (1, 2, 3, 4), 1),
            "size": page.choice_slider("Element size at the wall (m)", (0.125, 0.25, 0.5, 1, 2), 1),
            "mixed": mo.ui.checkbox(label="Mixed formulation, with a pressure field (order 2 or more)"),
        }
    )


@app.function
def explore(case: Problem, ratio: float, domain: float, **_mesh: float) -> mo.Html:
    x = np.linspace(0, 1, 201) ** 3 * domain
    line = case.with_values({"soil.poissons_ratio": ratio}).with_stations("surface", x.tolist())
    exact = 1000 * solve(line, "series").profiles["surface"]["settlement"]
    figure, (panel,) = charts.panels()
    panel.axvline(domain, color=charts.RED, linestyle="--", label="the model's clamped edge")
    charts.draw_lines(panel, {"exact (series)": (x, exact)}, "x (m)", "Settlement (mm)", True)
    panel.set_xscale("asinh", linear_width=10)
    panel.set_xlim(left=0)
    headings = ("Exact peak (mm)", "Exact at the edge (mm)")
    return mo.vstack([charts.picture(figure, "The exact trough"), charts.table(headings, [(exact[0], exact[-1])])])


@app.function
def finite_elements(case: Problem, ratio: float, domain: float, order: int, size: float, mixed: bool) -> mo.Html:
    check = run(meshed(case.with_values({"soil.poissons_ratio": ratio}), order, size, domain, mixed), "series", "fe")
    model = check.solution("fe")
    peak, exact = (1000 * check.solution(name).values["peak_settlement"] for name in ("fe", "series"))
    row = (
        str(model.refinement[-1].unknowns),
        f"{peak:.4f}",
        f"{exact:.4f}",
        percent_gap(peak, exact),
        worst_error(check),
    )
    figure, (panel,) = charts.panels()
    charts.draw_lines(panel, charts.lines_of(check, "surface", "settlement", "mm"), "x (m)", "Settlement (mm)", True)
    results = charts.table(
        ("Unknowns", "FE peak (mm)", "Exact peak (mm)", "Error in the peak (%)", "Worst error (%)"), [row]
    )
    return mo.vstack([results, charts.picture(figure, "The FE trough and the exact one"), charts.verdicts(check)])
