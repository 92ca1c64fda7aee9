"""The points at which a method is asked for the ground's movement."""

import numpy as np
from numpy.typing import ArrayLike

from ...problems.errors import InputError
from ...problems.ground_movement import GroundMovement
from ...problems.stations import Array


def ground_points(problem: GroundMovement, x: ArrayLike, depth: ArrayLike) -> tuple[Array, Array]:
    """x and depth in one shape. The formulas give numbers outside the ground too, so such points are refused."""
    x, depth = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(depth, dtype=float))
    # The allowance is for the round-off of points that were put on a wall or the surface.
    kept = np.isfinite(x) & np.isfinite(depth) & (depth >= -1e-9 * problem.tunnels[0].axis_depth)
    for tunnel in problem.tunnels:
        kept &= tunnel.distance_to_wall(x, depth) >= -1e-6 * tunnel.radius
    if not kept.all():
        raise InputError(
            f"the point at x = {x[~kept][0]:g} m, depth = {depth[~kept][0]:g} m lies inside a tunnel or above the "
            "surface; points must lie in the ground"
        )
    return x, depth
