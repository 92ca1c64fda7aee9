"""Lab 10: springs or ground? Open it with: tunnelcheck lab springs"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: springs")

with app.setup:
    import marimo as mo

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import run
    from tunnelcheck.labs.lessons.springs import varied
    from tunnelcheck.problems import Problem

    LAB = "springs"
    ABOUT_SLIDERS = (
        "transfer-matrix solves the pipe on springs exactly. The factor multiplies your k of question 5. The "
        "embankment is 40 kPa on a strip 10 m wide and 20 m long, across the pipe."
    )
    ABOUT_FE = (
        "fe solves the same springs by beam elements. continuum has none: it sets the pipe in 3-D elastic ground."
    )
    PEAKS = {"peak_settlement": ("Peak settlement", "mm"), "peak_moment": ("Peak moment", "kN m")}


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    return mo.ui.dictionary(
        {
            "factor": page.slider("Spring factor", 0.1, 5, 0.01, 1),
            "width": page.slider("Trough width i (m)", 1, 8, 0.1, case.to_case()["loads"][0]["width"]),
            "embankment": mo.ui.checkbox(label="An embankment on the surface, in place of the trough"),
        }
    )


@app.function
def explore(case: Problem, factor: float, width: float, embankment: bool) -> mo.Html:
    check = run(varied(case, factor, width, embankment), "transfer-matrix")
    x, pipe = check.stations["pipe"].stations, check.solution("transfer-matrix").profiles["pipe"]
    movements = {"pipe": (x, 1000 * pipe["settlement"])}
    if not embankment:
        movements["trough"] = (x, 1000 * pipe["free_field"])
    figure, (left, right) = charts.panels(2)
    charts.draw_lines(left, movements, "Position (m)", "Settlement (mm)", True)
    charts.draw_lines(right, {"pipe": (x, pipe["moment"])}, "Position (m)", "Moment (kN m)")
    return mo.vstack([charts.picture(figure, "Settlement and moment along the pipe"), charts.peaks(check, PEAKS)])


@app.function
def finite_elements(case: Problem, factor: float, width: float, embankment: bool) -> mo.Html:
    check = run(varied(case, factor, width, embankment), "transfer-matrix", "fe", "continuum")
    return charts.report(check, "pipe", PEAKS)
