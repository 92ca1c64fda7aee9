"""The free field that other problems take from the ground methods."""

from ...problems.core.errors import InputError, suggestion
from ...problems.core.solution import Accuracy, Probe
from ...problems.ground.problem import GroundMovement
from .classical import solve_loganathan_poulos, solve_verruijt_booker
from .series import solve_series

# Peck's trough is not among them: it gives nothing below the surface.
METHODS_AT_DEPTH = {
    "series": solve_series,
    "loganathan-poulos": solve_loganathan_poulos,
    "verruijt-booker": solve_verruijt_booker,
}


def ground_probe(method_name: str, problem: GroundMovement) -> Probe:
    """`probe(x, depth)` gives at least `settlement` and `horizontal`, in m. It refuses points outside the ground."""
    if method_name not in METHODS_AT_DEPTH:
        raise InputError(
            f"{method_name} is not a method that gives movement at depth. {suggestion(method_name, METHODS_AT_DEPTH)}"
        )
    probe = METHODS_AT_DEPTH[method_name](problem, None, {}, Accuracy()).probe
    assert probe is not None
    return probe
