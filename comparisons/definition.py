"""The one shape in which a problem declares itself. Verdicts, report, studies and CLI know nothing else."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from ..problems.problem import Problem
from ..problems.solution import Accuracy, Fact, Field, Key, Solution
from ..problems.units import unit_factor
from .picture import Chart, Scene

if TYPE_CHECKING:
    from .check import Check

ProblemType = TypeVar("ProblemType", bound=Problem)
Shared = TypeVar("Shared")
Kind = Literal["verification", "approximation"]


@dataclass(frozen=True)
class Quantity:
    """A value, a column or the axis of a profile."""

    label: str  # "Settlement"
    unit: str  # in Python, JSON and CSV
    shown_in: str | None = None  # the unit that people read, where it differs: "mm"
    judged: bool = True  # False for shared inputs, sums that they dilute and ill-conditioned results
    tolerance_factor: float = 1.0  # on the verification tolerance; 5 for stress in the ground, a derivative
    downward: bool = False  # plots draw it increasing downward, as settlement and depth

    @property
    def shown_unit(self) -> str:
        return self.unit if self.shown_in is None else self.shown_in

    @property
    def shown_factor(self) -> float:
        return 1.0 if self.shown_in is None else unit_factor(self.unit, self.shown_in)

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.shown_unit})" if self.shown_unit else self.label


@dataclass(frozen=True, kw_only=True)
class Method(Generic[ProblemType, Shared]):
    """A way to solve a problem. `solve(problem, shared, stations, accuracy)` may raise NotApplicable."""

    name: str
    solve: Callable[[ProblemType, Shared, Any, Accuracy], Solution]
    description: str
    source: str
    assumptions: str
    validity: str
    discretised: bool = False  # it refines itself, and a refinement study applies to it
    by_default: Callable[[ProblemType], bool] = lambda problem: True  # otherwise it runs only when named
    partial: bool = False  # a user's table: NaN marks a station that it does not give


@dataclass(frozen=True)
class Pair:
    """A verification must agree. An approximation's gap is a finding."""

    method: str
    reference: str
    kind: Kind
    ignore: tuple[str, ...] = ()  # quantities that these two did not compute independently


@dataclass(frozen=True, kw_only=True)
class Definition(Generic[ProblemType, Shared]):
    title: str  # "Ground movement round tunnels"
    signs: str  # the sign conventions, in a sentence or two
    quantities: Mapping[str, Quantity]
    methods: Sequence[Method[ProblemType, Shared]]
    pairs: Sequence[Pair]
    # What both sides must take as given, computed once. It may raise InputError.
    shared: Callable[[ProblemType], Shared]
    # The least denominator of each error, from the inputs alone: by (profile, quantity), or (None, quantity) for all.
    floors: Callable[[ProblemType, Shared, Any], Mapping[Key, float]]
    derived: Callable[[ProblemType, Shared], Sequence[Fact]] = lambda problem, shared: ()
    # Warnings that need the shared inputs or the results, and sentences that tell the reader what the results mean.
    cautions: Callable[["Check"], Sequence[str]] = lambda check: ()
    findings: Callable[["Check"], Sequence[str]] = lambda check: ()
    # The report draws every profile by itself; these come on top. Import plotting inside the function.
    pictures: Callable[["Check"], Sequence[Chart | Scene]] = lambda check: ()
    # Fields to save as VTU beside the methods' own, by file stem.
    fields: Callable[["Check"], Mapping[str, Field]] = lambda check: {}
    # For a user's method that differs: what lies where the results peak, and the assumptions that it may have made
    # otherwise. Each group holds choices that exclude each other, as a phrase and the dotted keys that it changes.
    landmark: str = "the tunnel"
    other_assumptions: Callable[[ProblemType], Sequence[Mapping[str, Mapping[str, object]]]] = lambda problem: ()
