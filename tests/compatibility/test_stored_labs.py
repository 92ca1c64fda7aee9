"""Students' notebooks and hand-ins, as the first release wrote them. The files in labs-1 never change.

The hand-ins are synthetic. One student's numbers are off by 0.8 of each tolerance and the other's by 1.2, so the
stored marks pin both the answers and the tolerances.
"""

import csv
import runpy
import shutil
from pathlib import Path

import marimo as mo
import pytest

from tunnelcheck.labs import page

STORED = Path(__file__).with_name("labs-1")
LABS = ("beam", "troughs", "fe-model", "find-the-error", "joints", "piles", "back-analysis")


def class_list(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_hand_ins_keep_their_marks(cli, tmp_path):
    assert cli("lab-marks", STORED / "hand-ins").exit_code == 0
    stored = class_list(STORED / "marks.csv")
    assert len(stored) == 2 * len(LABS)
    assert class_list(tmp_path / "marks.csv") == stored


@pytest.mark.slow
@pytest.mark.parametrize("lab", LABS)
def test_a_students_copy_runs_to_its_end(lab, tmp_path, monkeypatch):
    notebook = shutil.copy(STORED / "notebooks" / f"lab_{lab.replace('-', '_')}.py", tmp_path)
    shutil.copy(STORED / "hand-ins" / f"{lab}-20260042.json", tmp_path)
    monkeypatch.setattr(page, "introduce", lambda *_: mo.ui.text("20260042"))
    monkeypatch.setattr(page, "when_pressed", lambda _, compute, *given, **settings: compute(*given, **settings))
    outputs, _ = runpy.run_path(str(notebook))["app"].run()
    text = "".join(output.text for output in outputs if output is not None)
    assert text.count("<img") == 2  # one from the sliders and one from FE
    assert "No result" not in text
    assert "Hand in" in text
