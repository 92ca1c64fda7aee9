"""Moments of area of a lining's cross-section, and of the part of it on one side of a line.

y runs from the centroid towards the compressed side, so the joint is open where y is below the neutral axis.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...problems.lining import Centreline
from ...problems.stations import Array


@dataclass(frozen=True)
class Section:
    """A wall of this thickness about this centreline, in m."""

    centreline: Centreline
    thickness: float

    @property
    def extreme_fibre(self) -> float:
        """The distance from the centroid to the fibre that opens first."""
        raise NotImplementedError

    def moments_below(self, level: ArrayLike) -> Array:
        """The integrals of 1, y and y² over the part with y < level, along the first axis."""
        raise NotImplementedError

    @cached_property
    def area(self) -> float:
        return float(self.moments_below(math.inf)[0])

    @cached_property
    def second_moment(self) -> float:
        return float(self.moments_below(math.inf)[2])


class ThinWall(Section):
    """All the area lies on the centreline, as in Liang et al. (2022)."""

    @property
    def extreme_fibre(self) -> float:
        return self.centreline.half_height

    def moments_below(self, level: ArrayLike) -> Array:
        total = np.zeros((3, *np.shape(level)))
        for radius, centre, start, end in _arcs(self.centreline, 0.0):
            stop = _angle_at(level, radius, centre, start, end)
            # The integrals of 1, sin and sin² from start to stop.
            angle, sine = stop - start, math.cos(start) - np.cos(stop)
            square = angle / 2 - (np.sin(2 * stop) - math.sin(2 * start)) / 4
            total += 2 * radius * self.thickness * _shifted(angle, radius * sine, radius**2 * square, centre)
        return total


class ThickWall(Section):
    """The real wall: the area inside the outer face less the area inside the inner face."""

    @property
    def extreme_fibre(self) -> float:
        return self.centreline.half_height + self.thickness / 2

    def moments_below(self, level: ArrayLike) -> Array:
        return self._enclosed_below(level, self.thickness / 2) - self._enclosed_below(level, -self.thickness / 2)

    def _enclosed_below(self, level: ArrayLike, outward: float) -> Array:
        """At the angle g on an arc, y = centre + radius sin g and the half width is across + radius cos g."""
        total = np.zeros((3, *np.shape(level)))
        offsets = (0.0, self.centreline.side_offset, 0.0)
        for (radius, centre, start, end), across in zip(_arcs(self.centreline, outward), offsets, strict=True):
            stop = _angle_at(level, radius, centre, start, end)
            strips = _strips(stop, radius, across) - _strips(np.full_like(stop, start), radius, across)
            total += _shifted(strips[0], strips[1], strips[2], centre)
        return total


def _arcs(line: Centreline, outward: float) -> tuple[tuple[float, float, float, float], ...]:
    """Half the outline, by rising y: each arc's radius, the y of its centre, and its first and last angle."""
    side, crown, angle = line.side_radius + outward, line.crown_radius + outward, line.side_half_angle
    return (
        (crown, line.crown_offset, -math.pi / 2, -angle),
        (side, 0.0, -angle, angle),
        (crown, -line.crown_offset, angle, math.pi / 2),
    )


def _angle_at(level: ArrayLike, radius: float, centre: float, start: float, end: float) -> Array:
    return np.clip(np.arcsin(np.clip((np.asarray(level, dtype=float) - centre) / radius, -1, 1)), start, end)


def _strips(angle: Array, radius: float, across: float) -> Array:
    """Antiderivatives of the full width times 1, y and y², with y from the arc's centre."""
    y = radius * np.sin(angle)
    return np.array(
        [
            2 * across * y + radius**2 * (angle + np.sin(2 * angle) / 2),
            across * y**2 - 2 * (radius * np.cos(angle)) ** 3 / 3,
            2 * across * y**3 / 3 + radius**4 * (angle - np.sin(4 * angle) / 4) / 4,
        ]
    )


def _shifted(area: Array, first: Array, second: Array, centre: float) -> Array:
    """Moments about the centroid from those about y = centre."""
    return np.array([area, first + centre * area, second + 2 * centre * first + centre**2 * area])
