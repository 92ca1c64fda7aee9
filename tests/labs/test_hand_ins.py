import csv
import json
import os

import pytest

from tunnelcheck.labs.assignments import assignment_of
from tunnelcheck.labs.hand_ins import HandIn, save_answer, saved_hand_in
from tunnelcheck.problems import InputError

GOOD = json.loads(HandIn("beam", "7", {"length": "2"}).to_bytes())


def class_list(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def test_answers_add_up_and_the_first_prediction_stands(tmp_path):
    for key, typed in (("prediction", "a"), ("length", "1"), ("explain", "梁 λ"), ("length", "2"), ("prediction", "b")):
        save_answer(tmp_path, "beam", "7", key, typed)
    assert saved_hand_in(tmp_path, "beam", "7").answers == {"prediction": "a", "length": "2", "explain": "梁 λ"}
    assert [path.name for path in tmp_path.iterdir()] == ["beam-7.json"]


def test_a_full_disk_loses_no_earlier_answer(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    save_answer(tmp_path, "beam", "7", "length", "2")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        save_answer(tmp_path, "beam", "7", "moment", "3")
    assert saved_hand_in(tmp_path, "beam", "7").answers == {"length": "2"}
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(
    ("contents", "reason"),
    [
        ("", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        (" " * 1_000_001, "a few kilobytes"),
        ("[]", "needs a format"),
        (json.dumps(GOOD | {"format": 2}), "format 2 is from a newer tunnelcheck"),
        (json.dumps(GOOD | {"answers": {"length": 2}}), "answers as text"),
        (json.dumps(GOOD | {"lab": "os"}), "there is no lab os"),
        (json.dumps(GOOD | {"student": "8"}), "holds the answers of 8"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_cannot_be_read_is_named_and_never_saved_over(tmp_path, contents, reason):
    (tmp_path / "beam-7.json").write_text(contents)
    with pytest.raises(InputError, match=f"beam-7.json: .*{reason}"):
        save_answer(tmp_path, "beam", "7", "length", "2")
    assert (tmp_path / "beam-7.json").read_text() == contents


def test_a_class_of_sixty_is_marked_and_the_damaged_one_named(cli, tmp_path):
    (folder := tmp_path / "class").mkdir()
    for number in range(60):
        marked = assignment_of("find-the-error", str(number)).marked
        answers = {exercise.key: exercise.solution for exercise in marked[: number % 12]}
        hand_in = HandIn("find-the-error", str(number), {"published": "1"} | answers)
        (folder / hand_in.file_name).write_bytes(hand_in.to_bytes()[: 40 if number == 17 else None])
    result = cli("lab-marks", "class")
    assert (result.exit_code, result.stdout) == (0, "Marked 59 of 60 files: marks.csv\n")
    assert "find-the-error-17.json: not marked: is damaged" in result.stderr
    rows = class_list(tmp_path / "marks.csv")
    assert rows.pop("find-the-error-17.json")["right"] == ""
    assert {(row["student"], row["right"], row["out_of"]) for row in rows.values()} == {
        (str(number), str(number % 12), "11") for number in range(60) if number != 17
    }
    assert rows["find-the-error-12.json"]["wrong"] == "published"


def test_the_class_list_is_inert_and_flags_twins_and_strays(cli, tmp_path):
    (folder := tmp_path / "class" / "late").mkdir(parents=True)
    hand_in = HandIn("beam", "7", {"prediction": "=1+1", "explain": "梁\ud800"}).to_bytes()
    for path in (folder / "a.json", folder.parent / "=b.json", folder / ".hidden"):
        path.write_bytes(hand_in)
    (folder / "essay.pdf").write_bytes(b"%PDF\xff")
    assert cli("lab-marks", "class").exit_code == 0
    rows = class_list(tmp_path / "marks.csv")
    assert set(rows) == {"late/a.json", "'=b.json", "late/essay.pdf"}
    assert (rows["late/a.json"]["prediction"], rows["late/a.json"]["written"]) == ("'=1+1", "[explain] 梁?")
    assert "more than once" in rows["late/a.json"]["note"]
    assert "not marked" in rows["late/essay.pdf"]["note"]
