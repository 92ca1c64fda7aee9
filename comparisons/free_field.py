"""The free field: how the ground moves with nothing in it, for the problems that rest on that movement.

Any ground-movement method that declares a `free_field` can give it, a plug-in's too.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..problems.core.errors import InputError, NotApplicable, suggestion
from ..problems.core.method import Method
from ..problems.core.solution import Accuracy, Fact, Probe, Solution, peak_magnitude
from ..problems.core.stations import Array
from ..problems.ground.problem import GroundMovement, GroundStations
from .registry import definition_of
from .result import percent

MOVEMENTS = ("settlement", "horizontal")
_FLOOR_SHARE = 0.1  # of the largest convergence: a smaller movement is near a line on which it vanishes
_NEGLIGIBLE_BAND = 1e-6  # of the movement
# Points in the ground, as x and depth.
Line = tuple[Array, Array]


@dataclass(frozen=True)
class FreeField:
    """One method's answer for one site."""

    method: str
    probe: Probe  # at any points (x, depth); a meshed method is refined only for the lines that were asked for
    size: float  # the largest movement on those lines, in m
    band: float | None  # the method's own error estimate on them, in m; None if it withholds it
    meshed: bool  # then its field is not smooth from one element to the next
    warnings: tuple[str, ...]


def free_field_methods(*, at_depth: bool = True) -> dict[str, Method[Any, Any]]:
    """The methods that give the movement below the surface, or else at least on it."""
    reaches = ("anywhere",) if at_depth else ("anywhere", "surface")
    return {method.name: method for method in definition_of("ground-movement").methods if method.free_field in reaches}


def free_field_method(name: str, *, at_depth: bool = True, otherwise: str = "") -> Method[Any, Any]:
    """The method that a case's `free_field` names. `otherwise` ends the refusal with what else the key takes."""
    methods = free_field_methods(at_depth=at_depth)
    if name not in methods:
        raise InputError(
            f'free_field = "{name}" is not a method that gives movement{" at depth" * at_depth}. '
            f"{suggestion(name, methods)}{otherwise}"
        )
    return methods[name]


def free_field(
    name: str, site: GroundMovement, lines: Sequence[Line] = (), movements: Sequence[str] = MOVEMENTS
) -> FreeField:
    """Solve a site by the named method, to the default accuracy in these movements on these lines.

    A method that `takes_layers` solves the site's layers and base, and any other its `soil`.
    """
    method = free_field_method(name, at_depth=not lines or any(np.any(depth) for _, depth in lines))
    if method.takes_layers and not site.has_site:
        site = site.with_values({"layers": [site.soil.to_case()]})
    definition = definition_of(site.problem)
    floor = _FLOOR_SHARE * max(tunnel.largest_convergence for tunnel in site.tunnels)
    accuracy = Accuracy(
        floors={(None, movement): floor for movement in movements},
        allowances={quantity: math.inf for quantity in definition.quantities if quantity not in movements},
    )

    def solve(on: Sequence[Line]) -> Solution:
        stations = {f"line-{number}": _stations(f"line-{number}", *line) for number, line in enumerate(on, 1)}
        try:
            return method.solve(site, definition.shared(site), stations, accuracy)
        except NotApplicable as reason:
            raise InputError(f'free_field = "{name}" cannot take this case: {reason}') from None

    def solve_again(x: Array, depth: Array) -> Mapping[str, Array]:
        """For a method that has no probe of its own."""
        return solve([(x, depth)]).profiles["line-1"]

    solution = solve(lines)
    columns = {key: column for key, column in solution.results() if key[0] and key[1] in movements}
    errors = solution.errors
    return FreeField(
        method=name,
        probe=solution.probe or solve_again,
        size=max(map(peak_magnitude, columns.values()), default=0.0),
        band=None if errors is None else max((errors.get(key, 0.0) for key in columns), default=0.0),
        meshed=method.discretised,
        warnings=tuple(f"The free field by {name}: {warning}" for warning in solution.warnings),
    )


def band_facts(fields: Sequence[FreeField]) -> list[Fact]:
    """For a definition's `derived`: the largest error estimate of the free fields that its results rest on."""
    bands = [field.band for field in fields]
    note = "The free field's own error estimate. It is in no band of the results that rest on it."
    known = [band for band in bands if band is not None]
    return [Fact("free_field_band", max(known) if known == bands else None, "m", note, shared=True)] if bands else []


def band_findings(fields: Iterable[FreeField]) -> Iterator[str]:
    """For a definition's `findings`: the same in words, unless the free field is exact."""
    for field in fields:
        start = f"These results rest on the free field by {field.method}"
        if field.band is None:
            yield f"{start}, which gives no error band."
        elif field.band > _NEGLIGIBLE_BAND * field.size > 0:
            yield (
                f"{start}, whose own error band is {1e3 * field.band:.2g} mm, or {percent(field.band / field.size)} "
                "of its largest movement here. Their bands do not include it."
            )


def _stations(name: str, x: Array, depth: Array) -> GroundStations:
    return GroundStations(name, "x", np.arange(float(np.size(x))), x=x, depth=depth)
