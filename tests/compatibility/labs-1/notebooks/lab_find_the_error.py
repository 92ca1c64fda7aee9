"""Lab 4: find the error. Open it with: tunnelcheck lab find-the-error"""

import marimo

__generated_with = "0.26.1"
app = marimo.App(app_title="tunnelcheck lab: find-the-error")

with app.setup:
    import marimo as mo

    from tunnelcheck.labs import charts, page
    from tunnelcheck.labs.lesson import run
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
    return mo.vstack([charts.picture(figure, "Pressure and stiffness"), charts.peaks(check, PEAKS)])


@app.function
def finite_elements(case: Problem, radii: float, ratio: float) -> mo.Html:
    check = run(varied(case, radii, ratio), "xiao-2025", "annulus", "fe", "fe-box")
    figure, (panel,) = charts.panels()
    charts.draw_lines(panel, charts.lines_of(check, "ring", "added_pressure", "kPa"), *AXES)
    return mo.vstack([charts.peaks(check, PEAKS), charts.picture(figure, "Added pressure"), charts.verdicts(check)])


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
