import itertools
import json
import runpy

import marimo as mo
import pytest

from tunnelcheck.labs import charts
from tunnelcheck.labs.assignments import assignment_of
from tunnelcheck.labs.catalogue import TITLES, copy_notebook

STUDENT = "20260042"
# As a student who comes back to each lab and presses Run FE.
RETURNING_STUDENT = f"""
import json, runpy
from pathlib import Path
from tunnelcheck.labs import assignments, catalogue, hand_ins, page

page.when_pressed = lambda button, compute, *given, **settings: compute(*given, **settings)
pages = {{"source": page.__file__}}
for lab in catalogue.TITLES:
    notebook, _ = catalogue.copy_notebook(lab, Path.cwd())
    answers = {{each.key: each.solution for each in assignments.assignment_of(lab, "{STUDENT}").marked}}
    for key, typed in (answers | {{"prediction": "a guess"}}).items():
        hand_ins.save_answer(Path.cwd(), lab, "{STUDENT}", key, typed)
    outputs, names = runpy.run_path(str(notebook))["app"].run()
    shown = [output.text for output in outputs if output is not None]
    pages[lab] = {{"shown": shown, "boxes": names["answers"].value, "answers": answers}}
Path("pages.json").write_text(json.dumps(pages))
"""


def names_in(lab, folder):
    return runpy.run_path(str(copy_notebook(lab, folder)[0]))


def test_every_lab_runs_from_the_wheel_and_reopens_with_its_answers(installed, run_installed, tmp_path):
    result = run_installed(["-c", RETURNING_STUDENT], tmp_path)
    assert result.returncode == 0, result.stderr
    pages = json.loads((tmp_path / "pages.json").read_text())
    assert pages.pop("source").startswith(str(installed))
    assert list(pages) == list(TITLES)
    for lab, page in pages.items():
        text, count = "".join(page["shown"]), len(page["answers"])
        assert page["answers"].items() <= page["boxes"].items(), lab
        assert text.count("✓ Right.") == count, lab
        assert f"{count} of {count}" in text, lab
        assert text.count("<img") == 2, lab  # one from the sliders and one from FE


@pytest.mark.parametrize("lab", TITLES)
def test_every_corner_of_the_sliders_gives_a_chart(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(charts, "picture", lambda figure, _: mo.Html(f"{len(figure.axes[0].lines)} lines"))
    notebook, assignment = names_in(lab, tmp_path), assignment_of(lab, STUDENT)
    sliders = notebook["sliders_for"](assignment.case)
    ends = {name: (each.start, each.stop) for name, each in sliders.items() if isinstance(each, mo.ui.slider)}
    for corner in itertools.product(*ends.values()):
        settings = sliders.value | dict(zip(ends, corner, strict=True))
        text = notebook["explore"](assignment.case, **assignment.readings, **settings).text
        assert " lines" in text
        assert "nan" not in text


def test_an_impossible_mesh_is_explained(tmp_path):
    solve, case = names_in("fe-model", tmp_path)["finite_elements"], assignment_of("fe-model", "7").case
    shown = charts.attempt(solve, case, ratio=0.3, domain=120, order=1, size=1, mixed=True)
    assert "needs an order of at least 2" in shown.text
