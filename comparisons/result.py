"""The data of a finished cross-check. Drawing and writing depend on it, and never the other way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..problems.core.errors import InputError, SolverError, suggestion
from ..problems.core.method import Kind
from ..problems.core.problem import Problem
from ..problems.core.solution import Fact, Key, Solution
from ..problems.core.stations import Stations
from .definition import Definition
from .outside.readings import Readings
from .text_tables import TextTable
from .verdicts import Comparison, Verdict

_WORST_FIRST: tuple[Verdict, ...] = ("differs", "inconclusive", "agrees")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a check was asked for. A stored result keeps them, so that running it again repeats the run."""

    methods: tuple[str, ...] | None = None
    own_methods: tuple[str, ...] = ()  # for the record only: a stored file never gets to run code
    tolerance: float = 1e-3
    approximation_tolerance: float = 5e-2

    def tolerance_of(self, kind: Kind) -> float:
        return self.tolerance if kind == "verification" else self.approximation_tolerance


@dataclass(frozen=True)
class Diagnosis:
    """How a user's method differs, or what it would agree with."""

    method: str
    kind: str  # factor, sign, offset, mirror, local, method or assumption
    text: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CheckResult:
    """Every method's solution to one problem, and the verdicts on them."""

    problem: Problem
    definition: Definition[Any, Any]
    settings: Settings
    stations: Stations
    shared: Any
    floors: Mapping[Key, float]
    derived: tuple[Fact, ...]
    solutions: Mapping[str, Solution]
    seconds: Mapping[str, float]
    comparisons: tuple[Comparison, ...]
    skipped: Mapping[str, str]  # methods that cannot take the case, with the reason
    failed: Mapping[str, str]  # methods that should have run and could not
    warnings: tuple[str, ...]
    diagnoses: tuple[Diagnosis, ...] = ()
    readings: Readings | None = None
    labels: Mapping[str, str] = field(default_factory=dict)  # names for readers, by method

    def label(self, method: str) -> str:
        """A method's name for readers: the label that the user gave it, or else its own."""
        return self.labels.get(method, method)

    @property
    def verifications(self) -> tuple[Comparison, ...]:
        return tuple(comparison for comparison in self.comparisons if comparison.kind == "verification")

    @property
    def passed(self) -> bool:
        """Something was verified, every verification agrees and no method failed."""
        verdicts = {comparison.verdict for comparison in self.verifications}
        return verdicts == {"agrees"} and not self.failed

    @property
    def findings(self) -> tuple[str, ...]:
        """What the results mean, in the problem's own sentences."""
        return tuple(self.definition.findings(self))

    def solution(self, method: str) -> Solution:
        """One method's answer. If it gave none, the error says why."""
        if method in self.failed:
            raise SolverError(f"{method} could not run. {self.failed[method]}")
        if method in self.skipped:
            raise InputError(f"{method} cannot take this case: {self.skipped[method]}")
        if method not in self.solutions:
            raise InputError(f"{method} was not run. {suggestion(method, self.solutions)}")
        return self.solutions[method]

    def fact(self, name: str) -> Any:
        """What was derived from the inputs under this name, as in result.json: "characteristic_length"."""
        facts = {fact.name: fact.value for fact in self.derived}
        if name not in facts:
            raise InputError(f"{name} is not derived for this case. {suggestion(name, facts)}")
        return facts[name]

    def worst_by_pair(self) -> tuple[Comparison, ...]:
        """For each pair, the comparison that decides its verdict. Verifications come first."""
        pairs: dict[tuple[str, str], list[Comparison]] = {}
        for comparison in sorted(self.comparisons, key=lambda comparison: comparison.kind != "verification"):
            pairs.setdefault((comparison.method, comparison.reference), []).append(comparison)
        return tuple(min(comparisons, key=_severity) for comparisons in pairs.values())

    @property
    def summary(self) -> str:
        """The verdict in plain sentences."""
        sentences = [f"{name} could not run." for name in self.failed]
        sentences += [self.sentence(worst) for worst in self.worst_by_pair() if worst.kind == "verification"]
        if not self.verifications:
            sentences.append("Nothing was verified: no verification pair ran.")
        return " ".join(sentences)

    def sentence(self, worst: Comparison) -> str:
        """One pair's verdict, from the comparison that decides it."""
        pair = [c for c in self.comparisons if (c.method, c.reference) == (worst.method, worst.reference)]
        return _sentence(worst, pair, self.subject(worst))

    def subject(self, comparison: Comparison) -> str:
        """What was compared, in words: "settlement on surface"."""
        label = self.definition.quantities[comparison.quantity].label
        label = label[0].lower() + label[1:]
        return label if comparison.profile is None else f"{label} on {comparison.profile}"

    def table(self) -> TextTable:
        """Every comparison, for a paper. It has `markdown()` and `latex()`."""
        headings = ("Method", "Reference", "Quantity", "Gap (%)", "RMS gap (%)", "Band (%)", "Tolerance (%)", "Verdict")
        rows = []
        for c in self.comparisons:
            sizes = (percent(size).removesuffix(" %") for size in (c.max_error, c.rms_error, c.band, c.tolerance))
            rows.append((c.method, c.reference, self.subject(c), *sizes, c.verdict))
        return TextTable(headings, tuple(rows), numeric=(3, 4, 5, 6))

    def __repr__(self) -> str:
        return f"<Check of {self.problem.problem}: {self.summary}>"


def percent(fraction: float | None) -> str:
    """An error or a band as people read it."""
    if fraction is None:
        return "withheld"
    size = 100 * fraction
    if 0 < size < 1e-4:
        return "< 0.0001 %"
    return f"{size:.0f} %" if 10 <= size < 1e6 else f"{size:.2g} %"


def _severity(comparison: Comparison) -> tuple[int, float]:
    return _WORST_FIRST.index(comparison.verdict), -comparison.max_error / comparison.tolerance


def _sentence(worst: Comparison, pair: list[Comparison], subject: str) -> str:
    gap = f"{percent(worst.max_error)} in {subject}"
    limits = f"tolerance {percent(worst.tolerance)}, error band {percent(worst.band)}"
    count = sum(comparison.verdict == worst.verdict for comparison in pair)
    share = f"{count} of {len(pair)} quantities" if len(pair) > 1 else "the one quantity compared"
    if worst.verdict == "agrees":
        share = f"all {count} quantities" if count > 1 else share
        return f"{worst.method} agrees with {worst.reference} on {share}; the worst gap is {gap} ({limits})."
    if worst.verdict == "differs":
        return f"{worst.method} differs from {worst.reference} on {share}; the worst gap is {gap} ({limits})."
    return f"{worst.method} against {worst.reference} is inconclusive on {share}; the gap is {gap} ({limits})."
