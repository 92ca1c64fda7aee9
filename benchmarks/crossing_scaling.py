"""How the time and memory of a crossing grow with the number of rings.

Each size runs in a fresh process, which solves the case by every method and compares them. Time is CPU time, and
is judged as a ratio within this run. The exit status is 1 if a target is missed.

    python benchmarks/crossing_scaling.py
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from threadpoolctl import threadpool_limits

from tunnelcheck.comparisons import cross_check
from tunnelcheck.problems import load_case

EXAMPLES = ("undercrossing-shanghai", "overcrossing-hangzhou", "overcrossing-preloaded")
RINGS = (200, 2000, 20_000)
MOST_GROWTH = 2.0  # of the time per ring from one size to the next; quadratic growth would give 10
MOST_MEGABYTES = 1000


def measure(example: str, rings: int) -> tuple[float, float, bool]:
    """The least CPU seconds of three runs, the process's peak memory in MB, and whether the methods agreed."""
    cross_check(load_case(example))  # loads the libraries
    problem, seconds, passed = load_case(example).with_values({"tunnel.rings": rings}), [], True
    with threadpool_limits(1):
        for _ in range(3):
            start = time.process_time()
            passed &= cross_check(problem).passed
            seconds.append(time.process_time() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return min(seconds), peak / (1e6 if sys.platform == "darwin" else 1e3), passed


def main() -> int:
    print(f"{'Example':<24}{'Rings':>7}{'CPU s':>8}{'ms a ring':>11}{'Growth':>8}{'Peak MB':>9}  Verified")
    met = True
    for example in EXAMPLES:
        before = None
        for rings in RINGS:
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                seconds, megabytes, passed = pool.submit(measure, example, rings).result()
            each = 1e3 * seconds / rings
            growth, before = each / (before or each), each
            print(f"{example:<24}{rings:>7}{seconds:>8.2f}{each:>11.3f}{growth:>8.2f}{megabytes:>9.0f}  {passed}")
            met &= passed and growth <= MOST_GROWTH and megabytes < MOST_MEGABYTES
    print(f"Linear growth under {MOST_MEGABYTES} MB: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
