import errno
import os
from pathlib import Path

import pytest

from tunnelcheck.comparisons.report.folder import check_folder, staged_folder
from tunnelcheck.problems import InputError, MachineError


def write(folder, files, command="run"):
    with staged_folder(folder, command) as stage:
        for name, text in files.items():
            stage.write(name, text)


def visible(folder):
    return {p.relative_to(folder).as_posix(): p.read_text() for p in folder.rglob("[!.]*") if p.is_file()}


def test_a_new_result_replaces_our_files_and_no_others(tmp_path):
    write(tmp_path, {"a.csv": "1", "figures/old.png": "1", "edited.csv": "1"})
    write(tmp_path, {"sweep.csv": "1"}, "sweep")
    (tmp_path / "figures/mine.png").write_text("mine")
    (tmp_path / "edited.csv").write_text("edited")
    write(tmp_path, {"a.csv": "2"})
    assert visible(tmp_path) == {"a.csv": "2", "sweep.csv": "1", "figures/mine.png": "mine", "edited.csv": "edited"}


def test_a_file_of_the_users_in_the_way_stops_everything(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="was not written by tunnelcheck"):
        write(tmp_path, {"a.csv": "1", "report.html": "ours"})
    assert visible(tmp_path) == {"report.html": "mine"}


@pytest.mark.parametrize("failing", range(7))
def test_a_locked_file_at_any_step_of_the_swap_leaves_the_earlier_result_whole(tmp_path, monkeypatch, failing):
    write(tmp_path, {"a.csv": "1", "b.csv": "1"})
    move, calls = os.replace, iter(range(100))

    def locked(source, target):
        if next(calls) == failing:
            raise PermissionError(errno.EACCES, "The file is in use", str(source))
        move(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(MachineError, match="earlier result there is kept"):
        write(tmp_path, {"a.csv": "2", "b.csv": "2"})
    assert visible(tmp_path) == {"a.csv": "1", "b.csv": "1"}


@pytest.mark.parametrize(
    ("number", "advice"),
    [(errno.EROFS, "permissions"), (errno.EACCES, "permissions"), (errno.ENOSPC, "Free some space")],
)
def test_a_read_only_or_full_disk_is_found_before_the_work(tmp_path, monkeypatch, number, advice):
    tries = []

    def refuse(path, mode):
        tries.append(path)
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(Path, "open", refuse)  # permissions would not stop the root user
    with pytest.raises(MachineError, match=advice):
        check_folder(tmp_path / "out", ["report.html"])
    assert [path.parent for path in tries] == [tmp_path]
    assert not (tmp_path / "out").exists()


def test_two_writers_do_not_mix(tmp_path):
    with staged_folder(tmp_path, "run"), pytest.raises(MachineError, match="Another run"):
        write(tmp_path, {"a.csv": "1"})
