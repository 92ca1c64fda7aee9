"""The cost of each verdict on a pile, a wall or an advancing face, in CPU time, with imports and with no report."""

import statistics
from collections.abc import Iterator

from commands import cost
from contest import Row

EXAMPLES = (
    "pile-single",
    "pile-between-tunnels",
    "pile-loaded",
    "wall-over-tunnel",
    "wall-on-ground",
    "advancing-face",
)


def rows(turns: int = 3) -> Iterator[Row]:
    runs = [[cost("run", name, report=False) for name in ("twin-tunnels", *EXAMPLES)] for _ in range(turns)]
    unit, *seconds = (statistics.median(run.cpu_seconds for run in same) for same in zip(*runs, strict=True))
    for place, (name, taken) in enumerate(zip(EXAMPLES, seconds, strict=True), 1):
        yield Row(f"{name}, in twin-tunnel verdicts", taken / unit, 5.0, note=f"{taken:.1f} s against {unit:.1f} s")
        yield Row(f"Peak memory of {name}, in GB", max(turn[place].megabytes for turn in runs) / 1e3, 1.0)
