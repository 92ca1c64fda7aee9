"""Lab 4: find the error. Open it with: tunnelcheck lab find-the-error"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: find-the-error")

with app.setup:
    import marimo as mo

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import percent_gap, run
    from tunnelcheck.labs.lessons.find_the_error import stiffness
    from tunnelcheck.problems import Problem

    LAB = "find-the-error"
    ABOUT_SLIDERS = "xiao-2025 is the published formula; annulus is a second closed form for the same ground."
    ABOUT_FE = "fe meshes the same annulus; fe-box is a wide box of ground with a free surface."
    AXES = ("Angle from the offset (°)", "Added pressure (kPa)")
    PEAKS = {"radial_stiffness": ("Stiffness", "kPa/m"), "net_force": ("Net force", "kN/m")}


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    return mo.ui.dictionary(
        {
            "radii": page.choice_slider("Outer radius R₃/R", (2, 3, 5, 10, 20, 50, 200, 1000), 5),
            "ratio": page.slider("Poisson's ratio", 0.1, 0.49, 0.01, case.to_case()["soil"]["poissons_ratio"]),
        }
    )


@app.function
def varied(case: Problem, radii: float, ratio: float) -> Problem:
    return case.with_values({"outer_radius": radii * case.to_case()["tunnel"]["radius"], "soil.poissons_ratio": ratio})


@app.function
def explore(case: Problem, radii: float, ratio: float) -> mo.Html:
    methods, reach = ("xiao-2025", "annulus"), (2, 2.5, 3, 4, 5, 7, 10, 20, 50, 200, 1000)
    check = run(varied(case, radii, ratio), *methods)
    cases = [varied(case, each, ratio) for each in reach]
    figure, (left, right) = charts.panels(2)
    pressures = charts.lines_of(check, "ring", "added_pressure", "kPa")
    charts.draw_lines(left, pressures, *AXES)
    curves = {name: (reach, [stiffness(each, name) for each in cases]) for name in check.solutions}
    charts.draw_lines(right, curves, "R₃/R", "Stiffness (kPa/m)")
    right.axvline(radii, color="grey", linewidth=0.8)
    right.set(xscale="log", yscale="log")
    published, exact = (check.solution(name).values["radial_stiffness"] for name in methods)
    results = charts.table(("Stiffness of xiao-2025 over that of annulus",), [(published / exact,)])
    return mo.vstack([charts.picture(figure, "Pressure and stiffness"), results])


@app.function
def finite_elements(case: Problem, radii: float, ratio: float) -> mo.Html:
    check = run(varied(case, radii, ratio), "xiao-2025", "annulus", "fe", "fe-box")
    figure, (panel,) = charts.panels()
    charts.draw_lines(panel, charts.lines_of(check, "ring", "added_pressure", "kPa"), *AXES)
    gap = percent_gap(*(check.solution(name).values["radial_stiffness"] for name in ("xiao-2025", "fe")))
    like_for_like = mo.md(
        f"**Like for like, xiao-2025 is {abs(gap):.3g} % {'stiffer' if gap > 0 else 'softer'} than fe.** Both solve "
        "the same annulus, so one of them is wrong. The gap to fe-box below also holds the change of ground."
    )
    results = charts.peaks(check, PEAKS, by_hand=["xiao-2025"])
    return mo.vstack([results, like_for_like, charts.picture(figure, "Added pressure"), charts.verdicts(check)])
