"""A sweep reduced to one gap and one verdict for each pair at each point."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...problems.core.stations import Array

NO_RESULT, AGREES, INCONCLUSIVE, DIFFERS = range(4)  # in rising order, so that the largest is the worst
_CODES = {"agrees": AGREES, "inconclusive": INCONCLUSIVE, "differs": DIFFERS}


@dataclass(frozen=True, eq=False)
class Gaps:
    method: str
    reference: str
    kind: str
    tolerance: float
    errors: Array  # at each point, the largest gap; NaN where the pair did not run
    verdicts: np.ndarray


def gaps_of(records: Iterable[Mapping[str, Any]], count: int, quantity: str | None) -> list[Gaps]:
    """On the named quantity, or on the worst of all. Approximations come first: they are what a sweep maps."""
    pairs: dict[tuple[str, str], Gaps] = {}
    for record in records:
        index = record["point"] - 1
        for c in record["comparisons"]:
            if quantity not in (None, c["quantity"]):
                continue
            if (key := (c["method"], c["reference"])) not in pairs:
                pairs[key] = Gaps(*key, c["kind"], c["tolerance"], np.full(count, np.nan), np.zeros(count, dtype=int))
            gaps = pairs[key]
            # Stress is verified to a wider tolerance, so each gap is brought to the pair's own.
            gaps.errors[index] = np.fmax(gaps.errors[index], c["max_error"] * gaps.tolerance / c["tolerance"])
            gaps.verdicts[index] = max(gaps.verdicts[index], _CODES[c["verdict"]])
    return sorted(pairs.values(), key=lambda gaps: gaps.kind == "verification")
