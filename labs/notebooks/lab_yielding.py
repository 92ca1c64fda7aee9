"""Lab 9: when the ground yields. Open it with: tunnelcheck lab yielding"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: yielding")

with app.setup:
    import marimo as mo
    import numpy as np

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import run, solve
    from tunnelcheck.labs.lessons.yielding import lining_results, share_at
    from tunnelcheck.problems import Problem

    LAB = "yielding"
    ABOUT_SLIDERS = "ground-curve solves the clay and the lining exactly. They come to rest where curve and line meet."
    ABOUT_FE = "fe-plastic releases the stress in steps, and lets the clay yield where it must. fe keeps it elastic."
    PEAKS = {"peak_convergence": ("Convergence", "mm"), "peak_thrust": ("Thrust", "kN/m")}


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    keys = case.to_case()
    return mo.ui.dictionary(
        {
            "distance": page.slider("Distance d behind the face (m)", 0, 15, 0.05, keys["face"]["distance"]),
            "thickness": page.slider("Lining's thickness (m)", 0.05, 0.5, 0.01, keys["lining"]["thickness"]),
        }
    )


@app.function
def varied(case: Problem, distance: float, thickness: float) -> Problem:
    return case.with_values({"face.distance": distance, "lining.thickness": thickness})


@app.function
def explore(case: Problem, distance: float, thickness: float) -> mo.Html:
    keys, lined = case.to_case(), varied(case, distance, thickness)
    radius, pressures = keys["tunnels"][0]["radius"], np.linspace(0, keys["stress"]["vertical"], 61)
    unlined = case.with_values({"lining": None, "face": None}).with_stations("reaction-1", pressures.tolist())
    bare = solve(unlined, "ground-curve")
    curve = 1000 * bare.profiles["reaction-1"]["convergence"]
    stress, convergence = lining_results(lined)
    pressure = 1000 * stress * thickness / radius
    start = curve[0] * share_at(distance, radius, bare.values["plastic_radius"])

    figure, (panel,) = charts.panels(height=3.6)
    lines = {"ground reaction curve": (curve, pressures), "support line": ([start, convergence], [0, pressure])}
    charts.draw_lines(panel, lines, "Convergence (mm)", "Pressure on the wall (kPa)")
    panel.plot(convergence, pressure, "ko")
    panel.set(xlim=(0, None), ylim=(0, None))
    headings = ("Pressure on the lining (kPa)", "Its hoop stress (MPa)", "Convergence (mm)")
    results = charts.table(headings, [(pressure, stress, convergence)])
    return mo.vstack([charts.picture(figure, "The ground reaction curve and the support line"), results])


@app.function
def finite_elements(case: Problem, distance: float, thickness: float) -> mo.Html:
    return charts.report(run(varied(case, distance, thickness), "ground-curve", "fe-plastic", "fe"), "radial-1", PEAKS)
