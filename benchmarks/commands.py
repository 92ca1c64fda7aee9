"""Whole commands by the wall clock, imports and reports included. The unit is a twin-tunnel run with its report."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from contest import Row

FIRST_RELEASE = "b650fc4"
Job = tuple[str, list[str], int, float | None, float | None]  # name, arguments, turns, target and aim


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of its largest process


def cost(*arguments: str, source: Path | None = None, report: bool = True) -> Cost:
    """`source` is a folder that holds another tunnelcheck, to run in place of the installed one."""
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        command = [sys.executable, "-m", "tunnelcheck.cli", *arguments, *["--out", Path(folder, "out")] * report]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise RuntimeError(f"tunnelcheck {' '.join(arguments)} failed:\n{output.read()}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def sweep(points: int, *options: str) -> Cost:
    vary = f"tunnels.2.x=2:12:{points}"
    return cost("sweep", "twin-tunnels", "--vary", vary, "--methods", "series,fe", *options)


def against_first_release(*jobs: Job) -> Iterator[Row]:
    """The same commands by that commit, turn about with ours. It comes from this repository's history."""
    with tempfile.TemporaryDirectory() as folder:
        old = Path(folder, "tunnelcheck")
        old.mkdir()
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
        where = [sys.executable, "-P", "-c", "import tunnelcheck.cli as cli; print(cli.__file__)"]
        if not subprocess.check_output(where, env=os.environ | {"PYTHONPATH": folder}, text=True).startswith(folder):
            raise RuntimeError(f"the installed tunnelcheck hides {FIRST_RELEASE}; install it with pip install -e")
        for name, arguments, turns, target, aim in jobs:
            pairs = [(cost(*arguments), cost(*arguments, source=old.parent)) for _ in range(turns)]
            ours, theirs = (statistics.median(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
            cpu = statistics.median(new.cpu_seconds / before.cpu_seconds for new, before in pairs)
            note = f"{ours:.1f} s against {theirs:.1f} s; {cpu:.2f} of its CPU time"
            yield Row(f"{name}, over {FIRST_RELEASE}", ours / theirs, target, aim=aim, note=note)


def report_rows() -> Iterator[Row]:
    return against_first_release(("A twin-tunnel run with its report", ["run", "twin-tunnels"], 5, 0.5, 0.3))


def continuum_rows() -> Iterator[Row]:
    """The verdict alone, with no report, in CPU time."""
    turns = [[cost("run", name, report=False) for name in ("twin-tunnels", "overcrossing-hangzhou")] for _ in range(3)]
    unit, crossing = (statistics.median(run.cpu_seconds for run in runs) for runs in zip(*turns, strict=True))
    note = f"{crossing:.1f} s against {unit:.1f} s"
    yield Row("The Hangzhou verdict with the continuum, in twin-tunnel verdicts", crossing / unit, 5.0, note=note)
    yield Row("Peak memory of the Hangzhou verdict, in GB", max(turn[1].megabytes for turn in turns) / 1e3, 1.0)


def rows() -> Iterator[Row]:
    for paper in ("zhang-2019", "liang-2024"):
        yield from against_first_release((f"The gallery of {paper}", ["reproduce", paper], 1, None, None))
    examples = ("twin-tunnels", "attitude-sand", "pile-group")
    turns = [[cost("run", example) for example in examples] for _ in range(3)]
    unit, sand, group = (statistics.median(run.seconds for run in runs) for runs in zip(*turns, strict=True))
    peak = max(turn[0].megabytes for turn in turns)
    yield Row("Peak memory of a twin-tunnel run, in GB", peak / 1e3, 1.0, note=f"it takes {unit:.1f} s")
    yield Row("attitude-sand, in twin-tunnel runs", sand / unit, 2.0, note=f"{sand:.1f} s")
    yield Row("pile-group, in twin-tunnel runs", group / unit, 3.0, note=f"{group:.1f} s")

    gallery = cost("reproduce")
    yield Row("The whole gallery, in twin-tunnel runs", gallery.seconds / unit, 40.0, note=f"{gallery.seconds:.0f} s")
    yield Row("Peak memory of the gallery, in GB", gallery.megabytes / 1e3, 2.0, note="of its largest process")

    one, two = sweep(100, "--jobs", "1"), sweep(100, "--jobs", "2")
    note = f"{two.seconds:.1f} s against {one.seconds:.1f} s: {one.seconds / two.seconds:.2f} times as fast"
    yield Row("Sweep of 100 FE points, two jobs over one", two.seconds / one.seconds, 1 / 1.6, note=note)
