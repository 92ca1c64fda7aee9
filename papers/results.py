"""A figure, a claim and an erratum, once they are computed."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..problems.core.errors import InputError
from ..problems.core.problem import Problem
from .paper import Claim, Erratum, Outcome, PaperFigure
from .plots import Panel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class FigureResult:
    paper: str
    source: PaperFigure
    panels: tuple[Panel, ...] = ()
    cases: tuple[Problem, ...] = ()  # those that finite elements solved
    modified: str = ""
    warnings: tuple[str, ...] = ()
    files: tuple[str, ...] = ()  # relative to the gallery
    error: str = ""

    @property
    def number(self) -> int:
        return self.source.number

    @property
    def status(self) -> str:
        if self.error:
            return "failed"
        return "not-reproducible" if self.source.panels is None else "partial" if self.source.missing else "recomputed"

    @property
    def caption(self) -> str:
        source = self.source
        parts = [f"Modified: {self.modified}." * bool(self.modified), source.caption]
        parts += [f"Not shown: {missing}" for missing in source.missing]
        return " ".join(filter(None, [*parts, f"Assumed: {source.assumed}" * bool(source.assumed)]))

    def figure(self) -> "Figure":
        """A matplotlib figure to restyle."""
        from .drawing import draw_panels

        if not self.panels:
            raise InputError(f"{self.paper} Fig. {self.number} has nothing to draw. {self.error or self.caption}")
        return draw_panels(self.panels, self.modified)

    def to_dict(self) -> dict[str, Any]:
        return {
            "paper": self.paper,
            "figure": self.number,
            "status": self.status,
            "files": self.files,
            "caption": self.caption,
            "not_reproducible": self.source.missing,
            "modified": bool(self.modified),
            "warnings": self.warnings,
            "error": self.error or None,
        }


@dataclass(frozen=True, eq=False)
class ClaimResult:
    paper: str
    claim: Claim
    outcome: Outcome
    error: str = ""

    @property
    def status(self) -> str:
        return self.outcome.status

    def to_dict(self) -> dict[str, Any]:
        claim = self.claim
        return {
            "paper": self.paper,
            "name": claim.name,
            "claim": claim.text,
            "status": self.status,
            "place": claim.place,
            "figures": claim.figures,
            "test": claim.rule,
            "published": claim.published or None,
            "numbers": self.outcome.numbers,
            "remark": self.outcome.remark or None,
        }


@dataclass(frozen=True, eq=False)
class ErratumResult:
    paper: str
    erratum: Erratum
    values: tuple[float, float] | None  # as printed and as corrected
    error: str = ""

    def to_dict(self) -> dict[str, Any]:
        erratum, (printed, corrected) = self.erratum, self.values or (None, None)
        words = {name: getattr(erratum, name) for name in ("place", "printed", "corrected", "origin", "quantity")}
        return {"paper": self.paper, **words, "printed_value": printed, "corrected_value": corrected}
