"""Error measures and the three verdicts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..problems.core.method import Kind, Pair, Quantity
from ..problems.core.solution import Accuracy, Key, Solution

Verdict = Literal["agrees", "differs", "inconclusive"]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One quantity of one pair. Errors and the band are fractions of `scale`."""

    method: str
    reference: str
    kind: Kind
    profile: str | None  # None for a value
    quantity: str
    max_error: float
    rms_error: float
    band: float | None  # the sum of both sides' own error estimates; None if a side withholds its own
    tolerance: float
    verdict: Verdict
    scale: float  # the reference's largest magnitude or the floor, in the quantity's unit


def verdict_of(error: float, band: float | None, tolerance: float) -> Verdict:
    """Agreement and difference are claimed only where they hold across the whole band."""
    if band is not None and error + band <= tolerance:
        return "agrees"
    if band is not None and error - band > tolerance:
        return "differs"
    return "inconclusive"


def compare(
    pair: Pair,
    solutions: Mapping[str, Solution],
    quantities: Mapping[str, Quantity],
    floors: Mapping[Key, float],
    tolerance: float,
) -> Iterator[Comparison]:
    """A comparison for each judged result that both sides of the pair give."""
    method, reference = solutions[pair.method], solutions[pair.reference]
    expected = dict(reference.results())
    for key, result in method.results():
        profile, name = key
        given = ~np.isnan(result)  # only a user's table may leave stations out
        if key not in expected or not quantities[name].judged or name in pair.ignore or not given.any():
            continue
        # Opposite signs often tie for a peak, so peaks go by magnitude and the profiles check the sign.
        by_magnitude = profile is None and name.startswith("peak_")
        difference = np.abs(result) - np.abs(expected[key]) if by_magnitude else result - expected[key]
        difference, scale = difference[given], Accuracy(floors=floors).scale(key, expected[key][given])
        largest = float(np.max(np.abs(difference)))
        band = None
        if method.errors is not None and reference.errors is not None:
            band = float(method.errors.get(key, 0.0) + reference.errors.get(key, 0.0)) / scale
        limit = tolerance * (quantities[name].tolerance_factor if pair.kind == "verification" else 1.0)
        yield Comparison(
            method=pair.method,
            reference=pair.reference,
            kind=pair.kind,
            profile=profile,
            quantity=name,
            max_error=largest / scale,
            rms_error=largest / scale * float(np.sqrt(np.mean((difference / (largest or 1.0)) ** 2))),
            band=band,
            tolerance=limit,
            verdict=verdict_of(largest / scale, band, limit),
            scale=scale,
        )
