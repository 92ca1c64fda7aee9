"""The three kinds of exercise, and how an answer is marked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ..problems import InputError, parse_quantity

Outcome = Literal["right", "wrong", "unreadable", "unanswered", "to be read"]


@dataclass(frozen=True)
class Mark:
    outcome: Outcome
    hint: str = ""


@dataclass(frozen=True)
class Number:
    """A calculation. `answer` is in `unit`, and is never near zero, as the tolerance is relative."""

    key: str
    question: str
    answer: float
    unit: str
    working: str
    tolerance: float = 0.01
    slips: Mapping[str, float] = field(default_factory=dict)  # a hint, and the wrong answer that calls for it

    @property
    def solution(self) -> str:
        return f"{self.answer:.4g} {self.unit}".strip()

    def mark(self, typed: str) -> Mark:
        try:
            given = parse_quantity(typed, self.unit)
        except InputError as error:
            return Mark("unreadable", f"That could not be read: {error}.")
        if self._near(given, self.answer):
            return Mark("right")
        hints = [hint for hint, slip in (*self._usual_slips(), *self.slips.items()) if self._near(given, slip)]
        if not hints and abs(given / self.answer - 1) < 4 * self.tolerance:
            hints = ["Close. Carry more figures through your working."]
        return Mark("wrong", " ".join(hints) or "Go through your working again, with every input in m, kN and kPa.")

    def _near(self, given: float, expected: float) -> bool:
        return abs(given - expected) <= self.tolerance * abs(expected)

    def _usual_slips(self) -> list[tuple[str, float]]:
        wanted = f"in {self.unit}" if self.unit else "as a plain number"
        unit = f"The digits are right but the unit is not: check the inputs' units, and answer {wanted}."
        return [
            ("The size is right but the sign is not: check which direction is positive.", -self.answer),
            ("Too large by a factor of two: a diameter for a radius, or a lost half?", 2 * self.answer),
            ("Too small by a factor of two: a radius for a diameter, or one side of two?", self.answer / 2),
            *((unit, self.answer * 10.0**power) for power in (-6, -3, -2, 2, 3, 6)),
        ]


@dataclass(frozen=True)
class Choice:
    """One of several statements. `wrong` maps each of the others to its hint."""

    key: str
    question: str
    solution: str
    wrong: Mapping[str, str]
    working: str

    @property
    def options(self) -> list[str]:
        """In alphabetical order, which gives nothing away."""
        return sorted([self.solution, *self.wrong])

    def mark(self, typed: str) -> Mark:
        if typed == self.solution:
            return Mark("right")
        return Mark("wrong", self.wrong[typed]) if typed in self.wrong else Mark("unreadable", "Choose an option.")


@dataclass(frozen=True)
class Written:
    """An explanation in the student's own words, for the lecturer to read. `working` says what to look for."""

    key: str
    question: str
    working: str

    def mark(self, typed: str) -> Mark:
        return Mark("to be read")


Exercise = Number | Choice | Written


def mark(exercise: Exercise, typed: str) -> Mark:
    return exercise.mark(typed) if typed.strip() else Mark("unanswered")
