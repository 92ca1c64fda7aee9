"""Whether ground with a strength can stand under its initial stress."""

import math
from collections.abc import Callable

from ..core.errors import InputError
from .strength import Strength

_DEEPEST = 1e7  # m: stands for a layer without a bottom


def check_stands_at_rest(
    key: str, soil: Strength, depths: tuple[float, float, float], stresses: Callable[[float], tuple[float, float]]
) -> None:
    """Refuse a soil whose effective `stresses`, horizontal and vertical, break its strength at some depth.

    `depths` are its top, the water table and its bottom. Between them stress and strength are linear in depth.
    """
    top, water, bottom = depths

    def yields(depth: float) -> bool:
        return float(soil.stress_ratio(max(stresses(depth)), min(stresses(depth)), depth - top)) > 1 + 1e-9

    end = min(bottom * (1 - 1e-9), _DEEPEST)
    failing = next((depth for depth in (top, min(max(water, top), end), end) if yields(depth)), None)
    if failing is None:
        return
    standing = top
    for _ in range(60):
        middle = (standing + failing) / 2
        standing, failing = (standing, middle) if yields(middle) else (middle, failing)
    remedies = "a k0 nearer to 1, more strength or a cohesion_gradient"
    if failing > top + 0.01:
        remedies += ", or end this soil above that depth" + ("" if math.isfinite(bottom) else " by a rigid_base_depth")
    raise InputError(
        f"{key}: the initial stress is already outside yield from a depth of {round(failing, 2):.4g} m, "
        f"before any digging. Give {remedies}"
    )
