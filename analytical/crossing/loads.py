"""The pressure that each kind of load puts on the existing tunnel's axis, as if that tunnel were ground."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...problems.core.solution import Fact
from ...problems.core.stations import Array
from ...problems.crossing.loads import LoadTable, Overcrossing, PlacedLoad, Surcharge, Undercrossing
from ...problems.crossing.model import TunnelLoad
from ...problems.crossing.problem import ON_A_JOINT, TunnelCrossing
from .mindlin import Extent, patch_stress

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

PatchStress = Callable[[Extent, Extent, float, float, float], Array]
# For a drive: the settlement in m at the existing axis' depth, from the horizontal distance to the new axis.
SettlementUnder = Callable[[Undercrossing], Callable[[Array], Array]]
_POINTS_AT_ONCE = 50_000


@dataclass(frozen=True)
class _SmoothLoad:
    pressure: Callable[[Array, Array], Array]  # from the distances along and across the load's own axis
    scale: float


def unloading(load: Overcrossing, soil_unit_weight: float | None) -> float:
    """In kPa: the soil dug out less the lining and grout put back, spread over the shield's width (eq. 20)."""
    if load.unloading is not None:
        return load.unloading
    assert soil_unit_weight is not None
    assert load.lining_thickness is not None
    shield, outer, inner = load.excavated_radius, load.radius, load.radius - load.lining_thickness
    lining, grout = load.lining_unit_weight * (outer**2 - inner**2), load.grout_unit_weight * (shield**2 - outer**2)
    return math.pi * (soil_unit_weight * shield**2 - lining - grout) / (2 * shield)


def sagaseta(load: Undercrossing, depth: float, x: Array) -> Array:
    """Settlement in m at a depth, from the horizontal distance to the new axis.

    A sink and its image in incompressible ground, with the surface's shear traction taken off.
    """
    near, far = load.axis_depth - depth, load.axis_depth + depth
    strength = load.volume_loss * load.radius**2 / 2
    correction = 2 * depth * (x**2 - far**2) / (x**2 + far**2) ** 2
    return strength * (near / (x**2 + near**2) + far / (x**2 + far**2) - correction)


def tunnel_load(
    problem: TunnelCrossing, subgrade_modulus: float, free_field: SettlementUnder, stress: PatchStress = patch_stress
) -> tuple[TunnelLoad, list[Fact]]:
    """The sum of the case's loads, and what the report says of each."""
    faces, centre = problem.faces, problem.tunnel.centre
    parts: list[tuple[PlacedLoad, _SmoothLoad]] = []
    tables: list[tuple[Array, Array]] = []
    facts, size = [], 0.0
    for number, load in enumerate(problem.loads, 1):
        if isinstance(load, LoadTable):
            tables.append(_table_pressures(problem, load, subgrade_modulus))
            pieces = _straight_pieces(tables[-1:], faces)
            pressures = np.r_[pieces.c[1], pieces.c[1] + pieces.c[0] * np.diff(pieces.x)]
        else:
            parts.append((load, _smooth_load(problem, load, subgrade_modulus, free_field, stress)))
            pressures = parts[-1][1].pressure(*load.in_own_axes(np.r_[load.position, centre + faces]))
        peak = float(pressures[np.argmax(np.abs(pressures))])
        size += abs(peak)
        if isinstance(load, Overcrossing):
            value, note = unloading(load, problem.soil.unit_weight), f"at a depth of {load.invert_depth:g} m"
            facts.append(Fact(f"load_{number}_unloading", value, "kPa", note, shared=True))
        if isinstance(load, Undercrossing):
            note = f"at the existing axis, by {load.free_field}"
            facts.append(Fact(f"load_{number}_peak_free_field", peak / subgrade_modulus, "m", note, shared=True))
        facts.append(Fact(f"load_{number}_peak_pressure", peak, "kPa", f"{load.kind}, positive downward", shared=True))

    def smooth(x: Array) -> Array:
        positions, total = centre + np.ravel(x), np.zeros(np.size(x))
        for start in range(0, total.size, _POINTS_AT_ONCE):  # in blocks, to bound the memory of a long tunnel
            block = slice(start, start + _POINTS_AT_ONCE)
            for load, part in parts:
                total[block] += part.pressure(*load.in_own_axes(positions[block]))
        return total.reshape(np.shape(x))

    scale = min((part.scale for _, part in parts), default=math.inf)
    tabulated = _straight_pieces(tables, faces) if tables else None
    return TunnelLoad(smooth=smooth, tabulated=tabulated, scale=scale, size=size), facts


def _smooth_load(
    problem: TunnelCrossing,
    load: Undercrossing | Overcrossing | Surcharge,
    subgrade_modulus: float,
    free_field: SettlementUnder,
    stress: PatchStress,
) -> _SmoothLoad:
    depth, poissons_ratio = problem.tunnel.axis_depth, problem.soil.poissons_ratio
    radius = problem.lining.outer_diameter / 2  # no load comes closer to the axis than this
    if isinstance(load, Undercrossing):
        settlement = free_field(load)
        return _SmoothLoad(
            lambda _, across: subgrade_modulus * settlement(across), max(load.axis_depth - depth, radius)
        )
    if isinstance(load, Overcrossing):
        pressure, load_depth = -unloading(load, problem.soil.unit_weight), load.invert_depth
        start, end, half_width = -load.length_before, load.length_after, load.excavated_radius
    else:
        pressure, load_depth = load.pressure, 0.0
        start, end, half_width = -load.length / 2, load.length / 2, load.width / 2

    def patch(along: Array, across: Array) -> Array:
        extents = (start - along, end - along), (-half_width - across, half_width - across)
        return pressure * stress(*extents, depth, load_depth, poissons_ratio)

    return _SmoothLoad(patch, max(depth - load_depth, radius))


def _table_pressures(problem: TunnelCrossing, table: LoadTable, subgrade_modulus: float) -> tuple[Array, Array]:
    """x from the centre, and the pressure there."""
    x, faces = np.array(table.position) - problem.tunnel.centre, problem.faces
    # A row that is on a joint but for round-off would leave a sliver of ring beside it.
    nearest = faces[np.clip(np.round((x - faces[0]) / problem.lining.ring_width), 0, faces.size - 1).astype(int)]
    x = np.where(np.abs(x - nearest) <= ON_A_JOINT * problem.lining.ring_width, nearest, x)
    if table.settlement is not None:
        return x, table.factor * subgrade_modulus * np.array(table.settlement)
    if table.line_load is not None:
        return x, table.factor * np.array(table.line_load) / problem.lining.outer_diameter
    return x, table.factor * np.array(table.pressure)


def _straight_pieces(tables: Sequence[tuple[Array, Array]], faces: Array) -> "PPoly":
    """The sum of tables, from one end of the tunnel to the other."""
    from scipy.interpolate import PPoly

    breaks = np.unique(np.clip(np.concatenate([faces[[0, -1]], *(x for x, _ in tables)]), faces[0], faces[-1]))
    coefficients = np.zeros((2, breaks.size - 1))
    for x, pressures in tables:
        inside = (breaks[:-1] >= x[0]) & (breaks[:-1] < x[-1])
        row = np.searchsorted(x, breaks[:-1][inside], "right") - 1
        slopes = (pressures[row + 1] - pressures[row]) / (x[row + 1] - x[row])
        coefficients[:, inside] += slopes, pressures[row] + slopes * (breaks[:-1][inside] - x[row])
    return PPoly(coefficients, breaks)
