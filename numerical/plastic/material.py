"""From an increment of strain to the new stress and its tangent, at many points at once.

Here tension is positive. A stress is (xx, yy, xy, zz), with z along the tunnel, and a strain is (xx, yy, 2 xy).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...meshes.section_mesh import Indices
from ...problems.core.stations import Array
from .laws import Law

# The elements have no pressure field, so this stands for incompressible ground. The band allows for the difference.
MAX_POISSONS_RATIO = 0.49999
_LEAST_STIFFNESS = 1e-8  # of the elastic moduli, kept in the tangent so that a mechanism leaves it regular


@dataclass(frozen=True, eq=False)
class Zone:
    """The points of one soil. Without a law it stays elastic."""

    points: Indices
    poissons_ratio: float
    law: Law | None
    # The share of each increment's overstress that the return leaves in place (Duvaut and Lions' viscosity).
    viscosity: float = 0.0


@dataclass(frozen=True, eq=False)
class Response:
    change: Array  # (n, 4): the stress less the initial stress
    overstress: Array  # (n,), in kPa: `_overstress` where the ground yields, and elsewhere its excess, below zero
    yielding: Indices
    softening: Array  # (yielding, 3, 3): the tangent less the elastic moduli


@dataclass(frozen=True, eq=False, kw_only=True)
class Material:
    """The ground at each integration point."""

    zones: Sequence[Zone]
    shear_modulus: Array
    depth: Array
    initial_stress: Array  # (n, 4), effective

    @cached_property
    def moduli(self) -> Array:
        """Elastic, (n, 4, 3)."""
        moduli = np.zeros((len(self.depth), 4, 3))
        for zone in self.zones:
            lame = 2 * _capped(zone) / (1 - 2 * _capped(zone))
            moduli[zone.points] = [[lame + 2, lame, 0], [lame, lame + 2, 0], [0, 0, 1], [lame, lame, 0]]
        return moduli * self.shear_modulus[:, None, None]

    def respond(self, change: Array, strain: Array) -> Response:
        """One backward Euler step, from the stress `change` by the increment `strain`."""
        change = change + np.einsum("pij,pj->pi", self.moduli, strain)
        trial, excess = self.initial_stress + change, np.full(len(change), -np.inf)
        ordered, yielding, softening = sorted_compressions(trial), [np.empty(0, dtype=int)], [np.empty((0, 3, 3))]
        for zone in self.zones:
            if zone.law is None:
                continue
            excess[zone.points] = own = zone.law.excess(ordered[zone.points], self.depth[zone.points])
            if (points := zone.points[own > 0]).size:
                stress, derivative = return_components(trial[points], self.depth[points], zone.law, _capped(zone))
                relief = (1 - zone.viscosity) * (trial[points] - stress)
                change[points] -= relief
                excess[points] = _overstress(relief, _capped(zone))
                loss = (derivative - np.eye(4))[:, :3] @ self.moduli[points]
                yielding.append(points)
                softening.append((1 - max(zone.viscosity, _LEAST_STIFFNESS)) * loss)
        return Response(change, excess, np.concatenate(yielding), np.concatenate(softening))


def _capped(zone: Zone) -> float:
    return min(zone.poissons_ratio, MAX_POISSONS_RATIO)


def _overstress(relief: Array, poissons_ratio: float) -> Array:
    """The plastic shortening times the plane-strain modulus. At a plastic front it continues the excess smoothly."""
    principal = sorted_compressions(relief)
    strains = principal - poissons_ratio / (1 + poissons_ratio) * principal.sum(axis=1, keepdims=True)
    # Yield in tension shortens nothing, so a little of its stretch counts.
    return np.maximum(strains[:, 0], -0.05 * strains[:, 2]) / (1 - poissons_ratio)


def sorted_compressions(stress: Array) -> Array:
    """The principal stresses as a law takes them."""
    xx, yy, xy, zz = stress.T
    centre, radius = -(xx + yy) / 2, np.sqrt((xx - yy) ** 2 / 4 + xy**2)
    major, minor = centre + radius, centre - radius
    return np.stack([np.maximum(major, -zz), np.clip(-zz, minor, major), np.minimum(minor, -zz)], axis=1)


def return_components(trial: Array, depth: Array, law: Law, poissons_ratio: float) -> tuple[Array, Array]:
    """The law's return for stresses (n, 4) in any axes, and its derivative (n, 4, 4). The principal axes stay."""
    xx, yy, xy, zz = trial.T
    centre, radius = (xx + yy) / 2, np.sqrt((xx - yy) ** 2 / 4 + xy**2)
    has_axes = radius > 1e-12 * np.abs(trial).max(axis=1)
    divisor = np.where(has_axes, radius, 1.0)
    cos, sin = np.where(has_axes, (xx - yy) / 2 / divisor, 1.0), np.where(has_axes, xy / divisor, 0.0)

    principal = np.stack([centre + radius, centre - radius, zz], axis=1)
    order = np.argsort(principal, axis=1, kind="stable")
    ranks, rows = np.argsort(order, axis=1), np.arange(len(trial))[:, None]
    returned, slopes = law.return_stress(-principal[rows, order], depth, poissons_ratio)
    returned = -returned[rows, ranks]

    # Four modes: the three principal stresses, and a shear that turns the axes in the plane.
    in_modes = np.zeros((len(trial), 4, 4))
    in_modes[:, :3, :3] = slopes[rows[..., None], ranks[:, :, None], ranks[:, None, :]]
    shrinkage = (returned[:, 0] - returned[:, 1]) / (2 * divisor)
    in_modes[:, 3, 3] = 2 * np.where(has_axes, shrinkage, in_modes[:, 0, 0] - in_modes[:, 0, 1])
    modes = np.zeros((len(trial), 4, 4))
    modes[:, 0, 0] = modes[:, 1, 1] = (1 + cos) / 2
    modes[:, 0, 1] = modes[:, 1, 0] = (1 - cos) / 2
    modes[:, 2, 0], modes[:, 2, 1], modes[:, 3, 2] = sin / 2, -sin / 2, 1
    modes[:, 0, 3], modes[:, 1, 3], modes[:, 2, 3] = -sin, sin, cos
    to_modes = modes.mT * [1, 1, 2, 1] * np.array([[1], [1], [1], [0.25]])
    return np.einsum("pij,pj->pi", modes[:, :, :3], returned), modes @ in_modes @ to_modes
