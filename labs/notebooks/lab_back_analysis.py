"""Lab 7: back-analysis. Open it with: tunnelcheck lab back-analysis"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: back-analysis")

with app.setup:
    import marimo as mo
    import numpy as np

    from tunnelcheck.comparisons import fit
    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lessons.back_analysis import LOSS, WIDTH, least_squares, unit_trough
    from tunnelcheck.problems import Problem

    LAB = "back-analysis"
    ABOUT_SLIDERS = (
        "Left: fit your readings by eye. Right: 100 simulated surveys of a site whose true K is 0.5, each fitted "
        "with the K that you set. Intervals that miss the true loss, the black line, are orange."
    )
    ABOUT_FE = "Fit the same readings with Peck and with elastic FE. It takes a few seconds."


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    width = case.to_case()["tunnels"][0]["trough_width_factor"]
    return mo.ui.dictionary(
        {
            "loss": page.slider("Volume loss (%)", 0.5, 3, 0.01, 1),
            "width": page.slider("Trough width factor K", 0.3, 0.8, 0.01, width),
            "count": page.choice_slider("Readings in a survey", (7, 14, 28, 56, 112), 7),
        }
    )


@app.function
def explore(case: Problem, x: list, settlement: list, loss: float, width: float, count: int) -> mo.Html:
    trial, line = case.with_values({WIDTH: width}), np.linspace(-25, 25, 101).tolist()
    misfit = loss * unit_trough(trial, x) - settlement
    figure, (left, right) = charts.panels(2)
    left.plot(x, 1000 * np.array(settlement), "ko", label="your readings")
    charts.draw_lines(left, {"Peck": (line, 1000 * loss * unit_trough(trial, line))}, "x (m)", "Settlement (mm)", True)

    truth, points = 1.5, np.linspace(-15, 15, count).tolist()
    surveys = truth * unit_trough(case, points) + np.random.default_rng(0).normal(0, 0.0015, (100, count))
    losses, _, margins = least_squares(unit_trough(trial, points), surveys)
    holds = np.abs(losses - truth) <= margins
    right.vlines(range(1, 101), losses - margins, losses + margins, np.where(holds, charts.BLUE, charts.RED).tolist())
    right.axhline(truth, color="black")
    right.set(xlabel="Repeated survey", ylabel="Interval of volume loss (%)")
    row = (1000 * float(np.sqrt(np.mean(misfit**2))), f"{holds.sum()} of 100")
    results = charts.table(("RMS misfit to your readings (mm)", "Intervals that hold the true value"), [row])
    return mo.vstack([charts.picture(figure, "Your trough, and the intervals of repeated surveys"), results])


@app.function
def finite_elements(case: Problem, x: list, settlement: list, width: float, **_others: float) -> mo.Html:
    readings = {"x": x, "settlement": settlement}
    fits = [fit(case.with_values({WIDTH: width}), readings, LOSS, using=method) for method in ("peck", "fe")]
    figure, (panel,) = charts.panels()
    residuals = {found.method: (x, -1000 * found.residuals["settlement"]) for found in fits}
    charts.draw_lines(panel, residuals, "x (m)", "Reading minus fit (mm)")
    names = {"peck": f"peck, with K = {width:g}", "fe": "fe"}
    rows = [(names[found.method], *found.table().rows[0][1:4], 1000 * found.rms_error) for found in fits]
    results = charts.table(("Model", "Volume loss (%)", "95 % from", "95 % to", "RMS misfit (mm)"), rows)
    warnings = [charts.notice(f"{found.method}: {text}") for found in fits for text in found.warnings]
    return mo.vstack([results, charts.picture(figure, "The residuals of both fits"), *warnings])
