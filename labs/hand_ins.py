"""The file that keeps a student's answers to one lab. It holds no marks: those are computed when it is read."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from uuid import uuid4

from ..problems import InputError
from .catalogue import lab_name
from .students import student_number

# Raise it when seeded inputs or questions change, as the old answers would then be marked wrong.
FORMAT = 1
PREDICTION = "prediction"  # its key among the answers
MOST_BYTES, LONGEST_ANSWER = 1_000_000, 5000


@dataclass(frozen=True)
class HandIn:
    lab: str
    student: str
    answers: Mapping[str, str] = field(default_factory=dict)  # as typed, by the exercise's key

    @property
    def file_name(self) -> str:
        return f"{self.lab}-{self.student}.json"

    def to_bytes(self) -> bytes:
        return json.dumps({"format": FORMAT, "version": version("tunnelcheck"), **asdict(self)}, indent=2).encode()


def read_hand_in(path: Path) -> HandIn:
    """The message of a refusal leaves the file's name to the caller."""
    try:
        if not path.is_file() or path.stat().st_size > MOST_BYTES:
            raise InputError("is not a hand-in, which is a file of a few kilobytes")
        contents = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    try:
        stored = json.loads(contents)
    except (ValueError, RecursionError):
        raise InputError("is damaged or is not a hand-in: it is not valid JSON") from None
    match stored:
        case {"format": int(newer)} if newer > FORMAT:
            raise InputError(
                f"format {newer} is from a newer tunnelcheck; this one reads up to format {FORMAT}. Upgrade it"
            )
        case {"format": int(number), "lab": str(lab), "student": str(student), "answers": dict(answers)} if (
            number == FORMAT and all(isinstance(answer, str) for answer in answers.values())
        ):
            return HandIn(lab_name(lab), student_number(student), answers)
    raise InputError("is damaged or is not a hand-in: it needs a format, a lab, a student and answers as text")


def saved_hand_in(folder: Path, lab: str, student: str) -> HandIn:
    """The answers so far. A file that cannot be read is refused, so that nothing is ever saved over it."""
    empty = HandIn(lab, student)
    path = folder / empty.file_name
    if not os.path.lexists(path):
        return empty
    try:
        saved = read_hand_in(path)
        if saved.file_name != path.name:
            raise InputError(f"holds the answers of {saved.student} to the lab {saved.lab}")
    except InputError as error:
        raise InputError(f"{path.name}: {error}. It was left as it is; rename it to start afresh") from None
    return saved


def save_answer(folder: Path, lab: str, student: str, key: str, typed: str) -> None:
    """Change one answer and keep the rest, which another tab may have given. The first prediction stands."""
    answers = saved_hand_in(folder, lab, student).answers
    if key == PREDICTION and key in answers:
        return
    hand_in = HandIn(lab, student, {**answers, key: typed[:LONGEST_ANSWER]})
    draft = folder / f".{uuid4().hex}.draft"  # a full disk then spoils the draft, not the answers
    try:
        with draft.open("wb") as file:
            file.write(hand_in.to_bytes())
            file.flush()
            os.fsync(file.fileno())
        draft.replace(folder / hand_in.file_name)
    finally:
        draft.unlink(missing_ok=True)


def students_in(folder: Path, lab: str) -> list[str]:
    """Those who have begun this lab in this folder."""
    return sorted(path.stem.removeprefix(f"{lab}-") for path in folder.glob(f"{lab}-*.json"))
