"""Questions whose boxes say that an answer is saved only while the hand-in holds what they show.

Not marimo's boxes: it merges the changes that arrive during a solve, and their page cannot tell what was saved.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from ...problems import InputError
from ..exercises import Choice, Exercise, Number, mark
from ..hand_ins import LONGEST_ANSWER, OpenHandIn
from ..lesson import Assignment

_VERDICTS = {"right": "✓ Right.", "wrong": "✗ Not yet.", "to be read": "Saved for your lecturer to read."}


class Questions(anywidget.AnyWidget):
    """Some of an assignment's exercises, and the score for all of it if `scored`.

    The browser sends its unconfirmed answers, if any, every two seconds. `report` then says what the file holds.
    """

    _esm = Path(__file__).with_name("questions.js")
    _css = Path(__file__).with_name("widgets.css")
    questions = traitlets.List().tag(sync=True)
    report = traitlets.Dict().tag(sync=True)

    def __init__(
        self, hand_in: OpenHandIn, assignment: Assignment, exercises: Sequence[Exercise], scored: bool = False
    ) -> None:
        self._hand_in, self._assignment, self._exercises, self._scored = hand_in, assignment, exercises, scored
        questions = [_question(assignment.exercises.index(exercise) + 1, exercise) for exercise in exercises]
        super().__init__(questions=questions, report=self._report(sent=0))
        self.on_msg(lambda _widget, request, _buffers: self.receive(**request))

    def receive(self, sent: float, answers: Mapping[str, str], restore: bool = False) -> None:
        """Save and reply. A request that a later one has overtaken is stale: the later one carried its answers too."""
        if sent < self.report["sent"]:
            return
        fault = ""
        try:
            if answers or restore:
                self._hand_in.save(answers)
        except (InputError, OSError) as error:
            fault = str(error)
        self.report = self._report(sent, fault)

    def _report(self, sent: float, fault: str = "") -> dict[str, Any]:
        try:
            saved = self._hand_in.read()
        except InputError as error:
            saved, fault = {}, str(error)
        marked = self._assignment.marked if self._scored else ()
        right = sum(mark(exercise, saved.get(exercise.key, "")).outcome == "right" for exercise in marked)
        return {
            "sent": sent,
            "saved": {each.key: _feedback(each, saved[each.key]) for each in self._exercises if each.key in saved},
            "fault": fault,
            "file": self._hand_in.file_name,
            "incomplete": not self._hand_in.seen.keys() <= saved.keys(),
            "score": f"You have {right} of {len(marked)} right." if marked else "",
        }


def _question(number: int, exercise: Exercise) -> dict[str, Any]:
    common = {"key": exercise.key, "number": number, "text": exercise.question, "maxLength": LONGEST_ANSWER}
    if isinstance(exercise, Number):
        unit = f" ({exercise.unit})" if exercise.unit else ""
        return common | {"kind": "number", "text": exercise.question + unit, "hint": exercise.unit or "a plain number"}
    if isinstance(exercise, Choice):
        return common | {"kind": "choice", "options": exercise.options}
    return common | {"kind": "written", "hint": "A few sentences, saved as you type."}


def _feedback(exercise: Exercise, typed: str) -> dict[str, str]:
    result = mark(exercise, typed)
    words = f"{_VERDICTS.get(result.outcome, '')} {result.hint}".strip()
    return {"text": typed, "outcome": result.outcome, "feedback": words}
