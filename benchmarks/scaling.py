"""How CPU time and memory grow with the size of a job. Each size runs in a fresh process.

The growth is the time for each item over that at a tenth of the size: 1 is linear, and 10 is quadratic.
"""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
from commands import sweep
from contest import Row, fresh_process, peak_megabytes

from tunnelcheck.comparisons import cross_check, fit
from tunnelcheck.numerical.buried.ground import solve_ground
from tunnelcheck.problems import Problem, load_case

LINEAR, FLAT = 2.0, 1.25
Job = Callable[[int, Path], Callable[[], object]]  # from a size and a folder for its files, the work to be timed


def verified(problem: Problem, methods: list[str] | None) -> None:
    check = cross_check(problem, methods=methods)
    doubtful = [each for each in check.comparisons if each.kind == "verification" and each.verdict != "agrees"]
    if doubtful or check.failed:
        raise RuntimeError(f"the check did not pass: {doubtful or check.failed}")


def with_keys(example: str, **keys: object) -> Problem:
    problem = load_case(example)
    return type(problem).from_case(problem.to_case() | keys)


def tunnels(methods: list[str] | None, count: int, folder: Path) -> Callable[[], None]:
    row = [{"x": 6.0 * number, "axis_depth": 10, "radius": 2, "volume_loss": 0.01} for number in range(count)]
    return partial(verified, with_keys("twin-tunnels", tunnels=row), methods)


def rings(example: str, count: int, folder: Path) -> Callable[[], None]:
    problem = load_case(example).with_values({"tunnel.rings": count})

    def work() -> None:
        solve_ground.cache_clear()
        verified(problem, None)

    return work


def piles(methods: list[str] | None, count: int, folder: Path) -> Callable[[], None]:
    grid = [{"x": 4.5 + 2.4 * (number % 2), "y": 2.4 * (number // 2)} for number in range(count)]
    return partial(verified, with_keys("pile-group", piles=grid), methods)


def readings(count: int, folder: Path) -> Callable[[], object]:
    """Read a file of noisy settlements, and fit the volume loss to them."""
    x, path = np.linspace(-50, 50, count), folder / f"{count}.csv"
    probe = cross_check("twin-tunnels", methods=["series"]).solutions["series"].probe
    settlement = 800 * probe(x, 0 * x)["settlement"] + np.random.default_rng(0).normal(0, 0.5, count)
    np.savetxt(path, np.c_[x, settlement], "%.6f", ",", header="x [m],settlement [mm]", comments="")
    return partial(fit, "twin-tunnels", path, "tunnels.volume_loss", using="series")


# The job, its sizes, and the most growth. The series and the continuum are dense, as each part loads every other.
JOBS: dict[str, tuple[Job, tuple[int, ...], float | None]] = {
    "Tunnels, fe": (partial(tunnels, ["fe"]), (2, 20), LINEAR),
    "Tunnels, every method": (partial(tunnels, None), (2, 20), None),
    **{
        f"Rings, {example}": (partial(rings, example), (200, 2000, 20_000), LINEAR)
        for example in ("undercrossing-shanghai", "overcrossing-hangzhou", "overcrossing-preloaded")
    },
    "Piles, fd and fe": (partial(piles, ["fd", "fe"]), (10, 100), LINEAR),
    "Piles, every method": (partial(piles, None), (4, 40), None),
    "Readings, fit": (readings, (10_000, 100_000), LINEAR),
}


def measure(name: str, size: int) -> tuple[float, float]:
    """The median CPU seconds of three runs, and the process's peak memory in MB."""
    job, sizes, _ = JOBS[name]
    with tempfile.TemporaryDirectory() as folder:
        job(sizes[0], Path(folder))()  # loads the libraries
        work, seconds = job(size, Path(folder)), []
        for _ in range(3):
            start = time.process_time()
            work()
            seconds.append(time.process_time() - start)
    return float(np.median(seconds)), peak_megabytes()


def sweep_rows() -> Iterator[Row]:
    """The whole command, in one process. A loose tolerance makes each FE point quicker, and leaks no less."""
    few, many = (sweep(points, "--tolerance", "1e-2") for points in (100, 1000))
    note = f"100 in {few.cpu_seconds:.0f} s; 1,000 in {many.cpu_seconds:.0f} s"
    yield Row("Sweep points, growth", many.cpu_seconds / few.cpu_seconds / 10, LINEAR, note=note)
    note = f"{many.megabytes:.0f} MB against {few.megabytes:.0f} MB"
    yield Row("Peak memory of a sweep, 1,000 points over 100", many.megabytes / few.megabytes, FLAT, note=note)


def growth_rows(names: Sequence[str], group: str) -> Iterator[Row]:
    peaks = {}
    for name in names:
        _, sizes, target = JOBS[name]
        each, notes = [], []
        for size in sizes:
            with fresh_process() as process:
                seconds, peaks[name] = process.submit(measure, name, size).result()
            each.append(seconds / size)
            notes.append(f"{size:,} in {seconds:.2f} s and {peaks[name]:.0f} MB")
        growth = max(larger / smaller for smaller, larger in pairwise(each))
        yield Row(f"{name}, growth", growth, target, note="; ".join(notes))
    largest = max(peaks, key=peaks.__getitem__)
    yield Row(f"Peak memory of the largest {group}, in GB", peaks[largest] / 1e3, 1.0, note=largest)


def ring_rows() -> Iterator[Row]:
    return growth_rows([name for name in JOBS if name.startswith("Rings")], "tunnel of rings")


def rows() -> Iterator[Row]:
    yield from growth_rows([name for name in JOBS if not name.startswith("Rings")], "row of tunnels, piles or readings")
    yield from sweep_rows()
