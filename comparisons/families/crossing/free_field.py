"""The free field of an under-crossing, at the depth of the existing tunnel's axis."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ....analytical.crossing.loads import sagaseta
from ....problems.core.stations import Array
from ....problems.crossing.loads import Undercrossing
from ....problems.crossing.problem import TunnelCrossing
from ....problems.ground.problem import GroundMovement
from ...free_field import FreeField, free_field, free_field_method

_SAMPLES_A_SCALE = 24  # a quintic spline through so many follows a field far more closely than a mesh does


def settlement_under(problem: TunnelCrossing, load: Undercrossing) -> tuple[Callable[[Array], Array], FreeField | None]:
    """Settlement in m from the horizontal distance to the new axis, and the free field that it comes from."""
    depth, soil = problem.tunnel.axis_depth, problem.soil
    if load.free_field == "sagaseta":
        return partial(sagaseta, load, depth), None
    free_field_method(load.free_field, otherwise=", sagaseta")
    site = GroundMovement.from_case(
        {
            "soil": {"youngs_modulus": soil.youngs_modulus, "poissons_ratio": soil.poissons_ratio},
            "tunnels": [{"axis_depth": load.axis_depth, "radius": load.radius, "volume_loss": load.volume_loss}],
        }
    )
    across = _samples(problem, load)
    field = free_field(load.free_field, site, [(across, np.full_like(across, depth))], ["settlement"])

    def settlement(x: Array) -> Array:
        return field.probe(x, np.full_like(x, depth))["settlement"]

    if not field.meshed or across.size == 1:
        return settlement, field
    from scipy.interpolate import make_interp_spline

    # The kinks between a mesh's elements would slow the beams' refinement.
    return make_interp_spline(across, settlement(across), k=5), field


def _samples(problem: TunnelCrossing, load: Undercrossing) -> Array:
    """Distances to the new axis from end to end of the existing tunnel, closer together over the new one."""
    _, ends = load.in_own_axes(problem.tunnel.centre + np.array([-1, 1]) * problem.half_length)
    scale = max(load.axis_depth - problem.tunnel.axis_depth, problem.lining.outer_diameter / 2)
    first, last = np.arcsinh(np.sort(ends) / scale)
    if last - first < 1e-6:  # a parallel drive
        return ends[:1]
    return scale * np.sinh(np.linspace(first, last, 6 + math.ceil(_SAMPLES_A_SCALE * (last - first))))
