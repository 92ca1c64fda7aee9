"""How far the spring models' peaks lie from those of an elastic ground."""

import math

from ...result import CheckResult


def ground_reference(check: CheckResult) -> str | None:
    """The model without springs that is nearest to the case's own ground, if one ran."""
    return next((name for name in ("fe-3d", "continuum") if name in check.solutions), None)


def peak_gaps(check: CheckResult, value: str) -> dict[str, float]:
    """Each other model's value less that reference's, as a share of the reference's. Empty if that is nil."""
    reference = ground_reference(check)
    return {
        comparison.method: math.copysign(
            comparison.max_error, abs(check.solutions[comparison.method].values[value]) - peak
        )
        for comparison in check.comparisons
        if (comparison.reference, comparison.quantity) == (reference, value)
        and (peak := abs(check.solutions[comparison.reference].values[value])) >= comparison.scale
    }
