"""The one shape in which a paper declares its figures, claims and errata."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from numpy.typing import ArrayLike

from .bench import Bench
from .plots import Panel

Status = Literal["holds", "fails", "conditional", "untestable"]
# Where a misprint may come from. We read scanned text, so some may not be in the paper at all.
OUR_COPY = "Possibly our copy: a fault of the scan and a slip in print look alike."
THE_PAPER = "Probably in the paper: it recurs, or later equations follow from it."
LEFT_OPEN = "The paper leaves it open."


@dataclass(frozen=True, kw_only=True)
class PaperFigure:
    number: int
    caption: str
    panels: Callable[[Bench], Sequence[Panel]] | None  # None if it cannot be reproduced
    missing: tuple[str, ...] = ()  # the paper's curves that we cannot draw, each with the reason
    assumed: str = ""

    @property
    def subject(self) -> str:
        """What it shows: the first sentence of its caption."""
        return self.caption.partition(". ")[0].removesuffix(".")


@dataclass(frozen=True)
class Outcome:
    status: Status
    numbers: Mapping[str, ArrayLike] = field(default_factory=dict)  # by what they are, with their unit
    remark: str = ""  # on what a conditional claim depends, or why one cannot be tested


def judged(holds: object, numbers: Mapping[str, ArrayLike]) -> Outcome:
    """`holds` is a truth value, or one for each reading of something that the paper leaves open."""
    readings = holds if isinstance(holds, Mapping) else {"": holds}
    true, false = ([name for name, truth in readings.items() if bool(truth) == wanted] for wanted in (True, False))
    if true and false:
        return Outcome("conditional", numbers, f"It holds with {' or '.join(true)}, and not with {' or '.join(false)}.")
    return Outcome("holds" if true else "fails", numbers)


@dataclass(frozen=True, kw_only=True)
class Claim:
    name: str
    text: str  # in our own words
    figures: tuple[int, ...] = ()
    section: str = ""
    rule: str  # what the test asks for
    test: Callable[[Bench], Outcome]
    published: str = ""  # the paper's own numbers

    @property
    def place(self) -> str:
        figures = f"Fig{'s' if self.figures[1:] else '.'} {', '.join(map(str, self.figures))}" if self.figures else ""
        return self.section or figures


@dataclass(frozen=True, kw_only=True)
class Erratum:
    place: str
    printed: str
    corrected: str
    origin: str
    quantity: str = ""  # that `effect` measures, with its unit; or else why nothing is measured
    effect: Callable[[Bench], tuple[float, float]] | None = None  # as printed, and as corrected


@dataclass(frozen=True, kw_only=True)
class Paper:
    citation: str
    summary: str
    figures: Sequence[PaperFigure]
    claims: Sequence[Claim]
    errata: Sequence[Erratum]
