"""How far the spring models' peaks lie from the continuum's."""

import math

from ...result import CheckResult


def peak_gaps(check: CheckResult, value: str) -> dict[str, float]:
    """Each spring model's peak less the continuum's, as a share of the continuum's. Empty if that peak is nil."""
    return {
        comparison.method: math.copysign(
            comparison.max_error, abs(check.solutions[comparison.method].values[value]) - peak
        )
        for comparison in check.comparisons
        if (comparison.reference, comparison.quantity) == ("continuum", value)
        and (peak := abs(check.solutions["continuum"].values[value])) >= comparison.scale
    }
