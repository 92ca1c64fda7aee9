"""The parts that every lab's page has: introduction, prediction, exercises and hand-in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import marimo as mo

from ..problems import InputError, MachineError, Problem, SolverError
from .assignments import assignment_of, lesson_of
from .catalogue import TITLES
from .charts import attempt, notice, picture, table
from .exercises import Choice, Exercise, Number, Written, mark
from .hand_ins import LONGEST_ANSWER, PREDICTION, HandIn, save_answer, saved_hand_in, students_in
from .lesson import Assignment, run
from .students import student_number

_FEEDBACK = {
    "right": ("#00704F", "✓ Right."),
    "wrong": ("#B84A00", "✗ Not yet."),
    "unreadable": ("#B84A00", ""),
    "unanswered": ("inherit", ""),
    "to be read": ("#00704F", "Saved for your lecturer to read."),
}


def introduce(lab: str, notebook: str) -> mo.ui.text:
    """Show the aims, and return the box for the student number. One who comes back finds it filled in."""
    lesson, known = lesson_of(lab), students_in(Path(notebook).parent, lab)
    box = mo.ui.text(known[0] if len(known) == 1 else "", label="**Student number**", placeholder="then press Enter")
    text = [
        f"# Lab {list(TITLES).index(lab) + 1}. {TITLES[lab]}",
        "Predict, compute two ways, and explain the gap. Allow about 90 minutes, and bring a calculator.",
        "**By the end you can:**",
        "\n".join(f"- {aim}" for aim in lesson.aims),
        f"**Prerequisites:** {lesson.prerequisites}",
    ]
    mo.output.replace(mo.vstack([mo.md("\n\n".join(text)), box]))
    return box


def open_sheet(lab: str, notebook: str, typed_number: str) -> "Sheet":
    """Show the student's own case. Without a usable number, the page ends here."""
    mo.stop(not typed_number.strip(), mo.md("Your student number gives you your own inputs."))
    try:
        student = student_number(typed_number)
        sheet = Sheet(lab, student, Path(notebook).parent, assignment_of(lab, student))
        sheet.saved()
        sketch = run(sheet.assignment.case, lesson_of(lab).sketched_by).figures()["sketch"]
    except (InputError, SolverError, MachineError) as error:
        raise mo.MarimoStopError(notice(f"The lab cannot open: {error}")) from None
    inputs = table(("Input (synthetic)", "Value"), sheet.assignment.inputs.items())
    mo.output.replace(mo.vstack([mo.md("## Your case"), picture(sketch, "A sketch of the case"), inputs]))
    return sheet


def slider(label: str, start: float, stop: float, step: float, value: float) -> mo.ui.slider:
    return mo.ui.slider(start, stop, step, value, label=label, include_input=True, debounce=True, full_width=True)


def choice_slider(label: str, steps: Sequence[float], value: float) -> mo.ui.slider:
    return mo.ui.slider(steps=steps, value=value, label=label, show_value=True, debounce=True, full_width=True)


def controls(text: str, sliders: mo.ui.dictionary) -> mo.Html:
    return mo.vstack([mo.md(f"## Explore\n\n{text}"), *sliders.values()])


def invite_fe(text: str, button: mo.ui.run_button) -> mo.Html:
    return mo.vstack([mo.md(f"## Check by FE, and explain\n\n{text}"), button])


def when_pressed(button: mo.ui.run_button, compute: Callable[..., mo.Html], *given: Any, **settings: Any) -> mo.Html:
    """Moving a slider releases the button, so a result never stands beside inputs that are not its own."""
    if not button.value:
        return mo.md("*Press the button to solve the case as the sliders now stand.*")
    with mo.status.spinner("Solving"):
        return attempt(compute, *given, **settings)


@dataclass(frozen=True)
class Sheet:
    """One student's work on one lab. Marks are shown for what is in the file, so a tick also means saved."""

    lab: str
    student: str
    folder: Path
    assignment: Assignment
    unsaved: dict[str, str] = field(default_factory=dict)  # why, by the exercise's key

    def saved(self) -> HandIn:
        return saved_hand_in(self.folder, self.lab, self.student)

    def prediction_box(self) -> mo.ui.form:
        return mo.ui.radio(lesson_of(self.lab).prediction.options).form(
            submit_button_label="Commit to this prediction", bordered=False, on_change=partial(self._save, PREDICTION)
        )

    def answer_boxes(self) -> mo.ui.dictionary:
        answers = self._answers()
        return mo.ui.dictionary({e.key: self._box(e, answers.get(e.key, "")) for e in self.assignment.exercises})

    def case_after(self, prediction: mo.ui.form) -> Problem:
        """Ask for the prediction. The page ends here until it is made."""
        text = f"## Predict\n\n{lesson_of(self.lab).prediction.question}"
        given = self._answers().get(PREDICTION)
        rule = mo.md("*Guess before you compute. It earns no mark, and cannot be changed.*")
        mo.stop(given is None, mo.vstack([mo.md(text), rule, prediction, *self._save_fault(PREDICTION)]))
        mo.output.replace(mo.vstack([mo.md(text), notice(f"You predicted: {given}", "neutral")]))
        return self.assignment.case

    def by_hand(self, boxes: mo.ui.dictionary) -> mo.Html:
        how = "*Type a number, with or without its unit, and press Enter. Try as often as you like.*"
        text = f"## By hand\n\n{lesson_of(self.lab).theory}\n\n{how}"
        return mo.vstack([mo.md(text), self._questions(self.assignment.by_hand, boxes)])

    def with_sliders(self, boxes: mo.ui.dictionary) -> mo.Html:
        return self._questions(self.assignment.with_sliders, boxes)

    def with_fe(self, boxes: mo.ui.dictionary) -> mo.Html:
        """The last exercises, and the hand-in."""
        answers, marked = self._answers(), self.assignment.marked
        right = sum(mark(exercise, answers.get(exercise.key, "")).outcome == "right" for exercise in marked)
        name, prediction = HandIn(self.lab, self.student).file_name, lesson_of(self.lab).prediction
        text = f"## Hand in\n\nYou have **{right} of {len(marked)}** right. Hand in `{name}`, from the lab's folder."
        outcome = {"How did your prediction fare?": mo.md(f"**{prediction.solution}** {prediction.working}")}
        download = mo.download(lambda: self.saved().to_bytes(), name, "application/json", label="Download a copy")
        questions = self._questions(self.assignment.with_fe, boxes)
        return mo.vstack([questions, mo.accordion(outcome), mo.md(text), download])

    def _answers(self) -> dict[str, str]:
        try:
            return dict(self.saved().answers)
        except InputError as error:
            raise mo.MarimoStopError(notice(f"Your answers cannot be read: {error}", "danger")) from None

    def _box(self, exercise: Exercise, saved: str) -> Any:
        save = partial(self._save, exercise.key)
        if isinstance(exercise, Choice):
            return mo.ui.radio(exercise.options, saved if saved in exercise.options else None, on_change=save)
        if isinstance(exercise, Written):
            hint = "A few sentences, saved as you type."
            return mo.ui.text_area(saved, hint, LONGEST_ANSWER, debounce=500, full_width=True, on_change=save)
        return mo.ui.text(saved, placeholder=exercise.unit or "a plain number", on_change=save)

    def _save(self, key: str, typed: str | None) -> None:
        self.unsaved.pop(key, None)
        try:
            if typed is not None:
                save_answer(self.folder, self.lab, self.student, key, typed)
        except (InputError, OSError) as error:
            self.unsaved[key] = str(error)

    def _save_fault(self, key: str) -> list[mo.Html]:
        return [notice(f"This answer was not saved: {self.unsaved[key]}", "danger")] if key in self.unsaved else []

    def _questions(self, exercises: Sequence[Exercise], boxes: mo.ui.dictionary) -> mo.Html:
        answers, blocks = self._answers(), []
        for exercise in exercises:
            result = mark(exercise, answers.get(exercise.key, ""))
            colour, verdict = _FEEDBACK[result.outcome]
            feedback = mo.Html(f'<span role="status" style="color:{colour}">{verdict} {escape(result.hint)}</span>')
            unit = f" ({exercise.unit})" if isinstance(exercise, Number) and exercise.unit else ""
            question = mo.md(f"**{self.assignment.exercises.index(exercise) + 1}.** {exercise.question}{unit}")
            blocks.append(mo.vstack([question, boxes[exercise.key], *(self._save_fault(exercise.key) or [feedback])]))
        return mo.vstack(blocks, gap=1.25)
