"""What a lab is made of, and the calls that lessons and notebooks share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..comparisons import Check, cross_check
from ..problems import Problem, Solution
from .exercises import Choice, Exercise, Written
from .students import Draws


@dataclass(frozen=True, kw_only=True)
class Assignment:
    """One student's inputs and exercises, with the answers computed from those inputs."""

    case: Problem
    inputs: Mapping[str, str]  # as the student reads them
    by_hand: Sequence[Exercise]
    with_sliders: Sequence[Exercise]
    with_fe: Sequence[Exercise]
    readings: Mapping[str, list[float]] = field(default_factory=dict)  # synthetic, in m; a notebook gets them by name

    @property
    def exercises(self) -> tuple[Exercise, ...]:
        return (*self.by_hand, *self.with_sliders, *self.with_fe)

    @property
    def marked(self) -> tuple[Exercise, ...]:
        return tuple(exercise for exercise in self.exercises if not isinstance(exercise, Written))


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """The text is Markdown. The prediction earns no mark, so that it is an honest guess."""

    aims: Sequence[str]
    prerequisites: str
    theory: str
    prediction: Choice
    sketched_by: str  # a quick method, as any check can draw the case
    assign: Callable[[Draws], Assignment]


def run(case: Problem, *methods: str) -> Check:
    """A check in which every one of these methods gave an answer."""
    check = cross_check(case, methods=methods)
    for method in methods:
        check.solution(method)
    return check


def solve(case: Problem, method: str) -> Solution:
    return run(case, method).solution(method)


def percent_gap(value: float, reference: float) -> float:
    return 100 * (value / reference - 1)
