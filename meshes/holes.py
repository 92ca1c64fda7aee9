"""Tunnels as holes in a mesh of ground whose surface is y = 0: their walls, and the element sizes round them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

import numpy as np

COARSEST_GROWTH = 0.65  # beyond it gmsh makes slivers
WALL_SHARE = 0.5  # elements on a wall are this share of the radius, times the growth


@dataclass(frozen=True)
class Hole:
    name: str  # of its wall
    x: float
    depth: float
    radius: float
    waves: int = 0  # the highest harmonic of the wall's movement

    @property
    def distance(self) -> str:
        """From the wall, as a size formula. gmsh also asks inside the hole."""
        return f"abs({distance_from(self.x, -self.depth)} - {self.radius:.17g})"


@dataclass(frozen=True)
class Grading:
    """Elements grow by `growth` times their distance from the walls, so it alone sets how fine the whole mesh is."""

    growth: float
    wall_size: float | None = None  # in m; by default in proportion to the growth and each radius

    @classmethod
    def of_size(cls, wall_size: float, radius: float) -> "Grading":
        """With the growth that suits this size on a wall of this radius."""
        return cls(min(wall_size / (WALL_SHARE * radius), COARSEST_GROWTH), wall_size)

    def size_on(self, hole: Hole) -> float:
        usual = self.growth * hole.radius * min(WALL_SHARE, 2 / (hole.waves + 1))
        return min(self.wall_size or usual, math.pi / 4 * hole.radius)

    def in_neck(self, one_side: str, other_side: str) -> str:
        """The size formula for a narrow strip of ground, from those for the distances to its two sides."""
        return f"{1.2 * self.growth:.6g}*({one_side} + {other_side})"


def distance_from(x: float, y: float) -> str:
    return f"sqrt((x - ({x:.17g}))^2 + (y - ({y:.17g}))^2)"


def sizes_round(holes: Sequence[Hole], grading: Grading) -> list[str]:
    """Size formulas that are fine on the walls, along the surface, and in necks of thin cover or between walls."""
    growth, sizes = grading.growth, []
    for hole in holes:
        sizes.append(f"{grading.size_on(hole):.6g} + {growth:.6g}*{hole.distance}")
        sizes.append(f"{growth:.6g}*(0.5*({hole.distance} + {hole.radius:.6g}) + abs(y))")
        if hole.depth < 2 * hole.radius:
            sizes.append(grading.in_neck(hole.distance, "abs(y)"))
    for first, second in combinations(holes, 2):
        if gap_between(first, second) < max(first.radius, second.radius):
            sizes.append(grading.in_neck(first.distance, second.distance))
    return sizes


def gap_between(first: Hole, second: Hole) -> float:
    return math.hypot(first.x - second.x, first.depth - second.depth) - first.radius - second.radius


def draw_wall(geo: Any, hole: Hole, angles: Sequence[float] = (math.pi / 2,)) -> tuple[list[int], list[int]]:
    """The wall's arcs, and its points at these angles (distinct, and within one turn)."""

    def point(angle: float) -> int:
        return geo.addPoint(hole.x + hole.radius * math.cos(angle), hole.radius * math.sin(angle) - hole.depth, 0)

    centre, marked = geo.addPoint(hole.x, -hole.depth, 0), {angle: point(angle) for angle in angles}
    ends = []
    for start, end in pairwise([*sorted(angles), min(angles) + 2 * math.pi]):
        between = np.linspace(start, end, 1 + math.ceil((end - start) / 1.6))[1:-1]  # arcs must be under half a turn
        ends += [marked[start], *map(point, between)]
    return [geo.addCircleArc(start, centre, end) for start, end in pairwise([*ends, ends[0]])], list(marked.values())


def surface_marks(holes: Sequence[Hole]) -> list[float]:
    """The x of the tunnels, ascending, without those that are close to a shallower one's."""
    marks: list[float] = []
    for hole in sorted(holes, key=lambda hole: hole.depth - hole.radius):
        if all(abs(hole.x - mark) > hole.depth / 2 for mark in marks):
            marks.append(hole.x)
    return sorted(marks)
