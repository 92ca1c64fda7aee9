"""Lab 6: piles beside a tunnel. Open it with: tunnelcheck lab piles"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: piles")

with app.setup:
    import marimo as mo

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import run
    from tunnelcheck.labs.lessons.piles import on_springs
    from tunnelcheck.problems import Problem

    LAB = "piles"
    ABOUT_SLIDERS = "fd solves the pile by finite differences. The factor multiplies your k of question 2."
    ABOUT_FE = "fe solves the same springs. continuum has none: it sets the pile in elastic ground."
    PEAKS = {"peak_deflection": ("Peak deflection", "mm"), "peak_moment": ("Peak moment", "kN m")}


@app.function
def sliders_for(case: Problem) -> mo.ui.dictionary:
    return mo.ui.dictionary(
        {
            "factor": page.choice_slider("Spring factor", (0.125, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 16, 64, 256), 1),
            "diameter": page.slider("Pile diameter (m)", 0.4, 2, 0.05, case.to_case()["pile"]["diameter"]),
        }
    )


@app.function
def varied(case: Problem, factor: float, diameter: float) -> Problem:
    return on_springs(case, factor).with_values({"pile.diameter": diameter})


@app.function
def explore(case: Problem, factor: float, diameter: float) -> mo.Html:
    check = run(varied(case, factor, diameter), "fd")
    depth, pile = check.stations["pile-1"].stations, check.solution("fd").profiles["pile-1"]
    figure, (left, right) = charts.panels(2, height=3.8)
    movements = {"pile": (1000 * pile["deflection"], depth), "free field": (1000 * pile["free_field"], depth)}
    charts.draw_lines(left, movements, "Movement to the right (mm)", "Depth (m)", True)
    charts.draw_lines(right, {"pile": (pile["moment"], depth)}, "Moment (kN m)", "Depth (m)", True)
    return mo.vstack([charts.picture(figure, "Deflection and moment down the pile"), charts.peaks(check, PEAKS)])


@app.function
def finite_elements(case: Problem, factor: float, diameter: float) -> mo.Html:
    return charts.report(run(varied(case, factor, diameter), "fd", "fe", "continuum"), "pile-1", PEAKS)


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
