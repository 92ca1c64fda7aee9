"""The file that keeps a student's answers to one lab. It holds no marks: those are computed when it is read."""

import json
import os
import threading
from collections.abc import Mapping
from contextlib import suppress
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
_SAVING = threading.Lock()  # each tab has a thread of its own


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


@dataclass(frozen=True)
class OpenHandIn:
    """A hand-in as one page has it open. Another tab may change its file, and the student may move it."""

    folder: Path
    lab: str
    student: str
    seen: dict[str, str] = field(default_factory=dict)  # every answer that the file has held, at its latest

    @property
    def file_name(self) -> str:
        return HandIn(self.lab, self.student).file_name

    def read(self) -> Mapping[str, str]:
        """The answers that the file holds now."""
        answers = saved_hand_in(self.folder, self.lab, self.student).answers
        self.seen.update(answers)
        return answers

    def save(self, changes: Mapping[str, str]) -> None:
        """Change these answers, keep the rest, and put back any that the file has lost. The first prediction stands."""
        with _SAVING:
            self.read()
            answers = self.seen | {key: typed[:LONGEST_ANSWER] for key, typed in changes.items()}
            if PREDICTION in self.seen:
                answers[PREDICTION] = self.seen[PREDICTION]
            _write(self.folder / self.file_name, HandIn(self.lab, self.student, answers).to_bytes())
            self.seen.update(answers)

    def to_bytes(self) -> bytes:
        """A whole hand-in, even if its file has been moved or damaged."""
        with suppress(InputError):
            self.read()
        return HandIn(self.lab, self.student, self.seen).to_bytes()


def _write(path: Path, contents: bytes) -> None:
    draft = path.with_name(f".{uuid4().hex}.draft")  # a full disk then spoils the draft, not the answers
    try:
        with draft.open("wb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
