"""Lab 5: rings and joints. Open it with: tunnelcheck lab joints"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: joints")

with app.setup:
    import marimo as mo

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import run
    from tunnelcheck.labs.lessons.joints import AMPLE_PRELOAD
    from tunnelcheck.problems import Problem

    LAB = "joints"
    ABOUT_SLIDERS = "transfer-matrix solves the chain of rings exactly. The crossing is at position 0."
    ABOUT_FE = "FE and the finite differences of liang-2024 solve the same chain."
    PEAKS = {
        "peak_settlement": ("Peak settlement", "mm"),
        "peak_moment": ("Peak moment", "kN m"),
        "peak_opening": ("Peak opening", "mm"),
        "peak_dislocation": ("Peak dislocation", "mm"),
    }


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    keys = case.to_case()
    return mo.ui.dictionary(
        {
            "preload": page.slider("Preload in a bolt (kN)", 0, AMPLE_PRELOAD, 1, keys["bolts"]["preload"]),
            "modulus": page.slider("Soil modulus (MPa)", 10, 60, 1, keys["soil"]["youngs_modulus"] / 1000),
        }
    )


@app.function
def varied(case: Problem, preload: float, modulus: float) -> Problem:
    return case.with_values({"bolts.preload": preload, "soil.youngs_modulus": 1000 * modulus})


@app.function
def explore(case: Problem, preload: float, modulus: float) -> mo.Html:
    now, loose = (run(varied(case, each, modulus), "transfer-matrix") for each in (preload, 0))
    figure, panels = charts.panels(4, height=2.2)
    drawn = (
        ("tunnel", "settlement", "mm"),
        ("tunnel", "moment", "kN m"),
        ("joints", "opening", "mm"),
        ("joints", "dislocation", "mm"),
    )
    for panel, (profile, column, unit) in zip(panels, drawn, strict=True):
        checks = {f"{preload:g} kN": now, "no preload": loose}
        lines = {label: charts.lines_of(c, profile, column, unit)["transfer-matrix"] for label, c in checks.items()}
        charts.draw_lines(panel, lines, "Position (m)", f"{column.capitalize()} ({unit})", column == "settlement")
        panel.set_xlim(-80, 80)
    return mo.vstack([charts.picture(figure, "The old tunnel and its joints"), charts.peaks(now, PEAKS)])


@app.function
def finite_elements(case: Problem, preload: float, modulus: float) -> mo.Html:
    return charts.report(run(varied(case, preload, modulus), "transfer-matrix", "liang-2024", "fe"), "joints", PEAKS)


# The page, which is the same in every lab. `tunnelcheck lab` joins it to the lab's own part above.


@app.cell
def _():
    number = page.introduce(LAB, __file__)
    return (number,)


@app.cell
def _(number):
    sheet = page.open_sheet(LAB, __file__, number.value)
    prediction = sheet.prediction_box()
    return prediction, sheet


@app.cell
def _(prediction, sheet):
    case, readings = sheet.case_after(prediction), sheet.assignment.readings
    sliders, answers = sliders_for(case), sheet.answer_boxes()
    button = mo.ui.run_button(label="Run FE", kind="success")
    return answers, button, case, readings, sliders


@app.cell
def _(answers, sheet):
    sheet.by_hand(answers)
    return


@app.cell
def _(sliders):
    page.controls(ABOUT_SLIDERS, sliders)
    return


@app.cell
def _(case, readings, sliders):
    charts.attempt(explore, case, **readings, **sliders.value)
    return


@app.cell
def _(answers, sheet):
    sheet.with_sliders(answers)
    return


@app.cell
def _(button):
    page.invite_fe(ABOUT_FE, button)
    return


@app.cell
def _(button, case, readings, sliders):
    page.when_pressed(button, finite_elements, case, **readings, **sliders.value)
    return


@app.cell
def _(answers, sheet):
    sheet.with_fe(answers)
    return


if __name__ == "__main__":
    app.run()
