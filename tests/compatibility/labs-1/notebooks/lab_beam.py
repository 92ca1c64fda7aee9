"""Lab 1: a beam on springs. Open it with: tunnelcheck lab beam"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: beam")

with app.setup:
    import marimo as mo

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import run
    from tunnelcheck.labs.lessons.beam import shortened
    from tunnelcheck.problems import Problem

    LAB = "beam"
    ABOUT_SLIDERS = "transfer-matrix solves the finite beam exactly; hetenyi takes it as infinite."
    ABOUT_FE = "FE solves the same beam, and shares no formula with the other two."
    PEAKS = {"peak_deflection": ("Peak deflection", "mm"), "peak_moment": ("Peak moment", "kN m")}


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    return mo.ui.dictionary(
        {
            "length": page.slider("Length L (m)", 1, 30, 0.1, 30),
            "position": page.slider("Place of P, as a share of L", 0, 1, 0.05, 0.5),
        }
    )


@app.function
def explore(case: Problem, length: float, position: float) -> mo.Html:
    check = run(shortened(case, length, position), "transfer-matrix", "hetenyi")
    figure, (left, right) = charts.panels(2)
    charts.draw_lines(left, charts.lines_of(check, "beam", "deflection", "mm"), "x (m)", "Deflection (mm)", True)
    charts.draw_lines(right, charts.lines_of(check, "beam", "moment", "kN m"), "x (m)", "Moment (kN m)")
    return mo.vstack([charts.picture(figure, "Deflection and moment along the beam"), charts.peaks(check, PEAKS)])


@app.function
def finite_elements(case: Problem, length: float, position: float) -> mo.Html:
    return charts.report(run(shortened(case, length, position), "transfer-matrix", "hetenyi", "fe"), "beam", PEAKS)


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
