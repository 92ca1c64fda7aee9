"""What a paper's figure shows, as plain data. One place draws it, and another writes its numbers."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from ..comparisons.picture import Scene


@dataclass(frozen=True)
class Axis:
    name: str  # of its column in a file
    label: str  # with the paper's symbol, as matplotlib's mathematics
    unit: str
    downward: bool = False
    settlement_sign: int = 0  # what a settlement is multiplied by to be plotted here; 0 if this is no vertical movement


@dataclass(frozen=True, eq=False)
class Curve:
    """line: a method. sound: the sound method, under a line that it nearly follows. fe: finite elements on the same
    model. model: finite elements on a fuller one. points: the reader's. Curves of one group share a colour."""

    label: str
    x: ArrayLike
    y: ArrayLike
    group: int = 0
    role: Literal["line", "sound", "fe", "model", "points"] = "line"
    of: str = ""  # which member of a family it belongs to, where the legend has one entry for them all


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    x: Axis
    y: Axis
    curves: tuple[Curve, ...]
    field: Scene | None = None  # under the curves; its one part has one column of point data
