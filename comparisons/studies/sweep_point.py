"""One point of a sweep. It runs on a worker, so it takes and gives plain data and touches no file."""

from dataclasses import asdict, dataclass
from importlib.metadata import version
from typing import Any

from threadpoolctl import threadpool_limits

from ...problems.core.errors import InputError, MachineError
from ...problems.core.method import Kind
from ...problems.core.problem import Problem
from ..cross_checking import check_chosen
from ..outside.methods import Chosen
from ..result import Settings
from ..stored import plain
from .sweep_plan import Value


@dataclass(frozen=True)
class Job:
    """What all the points of a sweep share."""

    problem: Problem
    chosen: Chosen
    settings: Settings
    against: str
    kind: Kind
    version: str


def solve_point(job: Job, index: int, inputs: dict[str, Value]) -> dict[str, Any]:
    """The record of a point. Its status is solved, impossible (bad input) or failed (tried again on resuming)."""
    if version("tunnelcheck") != job.version:
        raise MachineError(f"a worker has tunnelcheck {version('tunnelcheck')}, and this machine {job.version}")
    try:
        problem = job.problem.with_values(inputs, typed=True)
    except InputError as error:
        return lost_point(index, "impossible", str(error))
    try:
        # One thread: the points are the parallel work, and the last digits then do not depend on --jobs.
        with threadpool_limits(1):
            check = check_chosen(problem, job.chosen, job.settings, job.against, job.kind, verifying=False)
    except InputError as error:
        return lost_point(index, "impossible", str(error))
    except Exception as error:  # a fault at one point must not cost the others
        return lost_point(index, "failed", f"{type(error).__name__}: {error}")
    return plain(
        lost_point(index, "failed" if check.failed else "solved", "")
        | {
            "values": {name: solution.values for name, solution in check.solutions.items()},
            "comparisons": [asdict(comparison) for comparison in check.comparisons],
            "skipped": check.skipped,
            "failed": check.failed,
            "warnings": check.warnings,
        }
    )


def lost_point(index: int, status: str, reason: str) -> dict[str, Any]:
    """A record without results."""
    empty = {"values": {}, "comparisons": [], "skipped": {}, "failed": {}, "warnings": []}
    return {"point": index + 1, "status": status, "reason": " ".join(reason.split("\n")), **empty}
