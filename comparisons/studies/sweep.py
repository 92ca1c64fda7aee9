"""Cross-check a case over many values of its inputs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...problems.core.errors import InputError, NotApplicable
from ...problems.core.method import Kind
from ...problems.core.problem import Problem
from ...problems.files.cases import as_problem, build_problem
from ..cross_checking import check_reference
from ..outside.function import OwnFunction
from ..outside.methods import MethodChoice, choose_methods
from ..registry import definition_of
from ..result import Settings, percent
from ..run import Progress, check_tolerances
from ..stored import plain, stamp
from ..text_tables import TextTable
from .sweep_folder import SweepFolder
from .sweep_gaps import AGREES, DIFFERS, INCONCLUSIVE, Gaps, gaps_of
from .sweep_plan import Plan, Series, Vary, plan_sweep
from .sweep_point import Job
from .sweep_workers import solve_locally, solve_on_cluster

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_JOBS = 1024
_COMPARISON_COLUMNS = ("kind", "profile", "quantity", "max_error", "rms_error", "band", "tolerance", "verdict")


@dataclass(frozen=True, eq=False)
class Sweep:
    """A sweep folder. Its points stay on disk and are read as they are needed."""

    folder: Path
    problem: Problem
    plan: Plan

    @property
    def columns(self) -> list[str]:
        keys = [series.key for series in self.plan.series]
        return [
            "point",
            *keys,
            "status",
            "method",
            "reference",
            *_COMPARISON_COLUMNS,
            "value",
            "reference_value",
            "reason",
        ]

    def records(self) -> Iterator[dict[str, Any]]:
        return SweepFolder(self.folder).records(self.plan.count)

    def rows(self) -> Iterator[dict[str, Any]]:
        """The rows of sweep.csv, in m, kN and kPa: one for each point and comparison, or each reason for none."""
        for record in self.records():
            start = dict.fromkeys(self.columns) | {"point": record["point"], **self.plan.point(record["point"] - 1)}
            yield from (start | row for row in _rows_of(record))

    def counts(self) -> dict[str, int]:
        """How many points are solved, impossible and failed."""
        return dict(Counter(record["status"] for record in self.records()))

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.counts().items())
        return f"{self.plan.count} point{'s' * (self.plan.count > 1)}: {counts or 'none has ended'}."

    def reasons(self, most: int) -> list[str]:
        """Why points have no result, and what the methods warned of, each with the first point that it concerns."""
        first: dict[str, int] = {}
        for record in self.records():
            failures = (f"{method} failed: {reason}" for method, reason in record["failed"].items())
            for text in filter(None, (record["reason"], *failures, *record["warnings"])):
                first.setdefault(text, record["point"])
            if len(first) > most:
                break
        lines = [f"Point {point}: {text}" for text, point in first.items()]
        return lines[:most] + ["There are more, in sweep.csv and the folder points."] * (len(lines) > most)

    def gaps(self, quantity: str | None = None) -> list[Gaps]:
        """Each pair's gap and verdict at every point, on the worst quantity or on the one named."""
        return gaps_of(self.records(), self.plan.count, quantity)

    def table(self, quantity: str | None = None) -> TextTable:
        """At how many points each pair agrees. It has `markdown()` and `latex()`."""
        rows = []
        for gaps in self.gaps(quantity):
            counts = (str(np.sum(gaps.verdicts == code)) for code in (AGREES, DIFFERS, INCONCLUSIVE))
            sizes = map(percent, (gaps.tolerance, float(np.nanmin(gaps.errors)), float(np.nanmax(gaps.errors))))
            rows.append((gaps.method, gaps.reference, quantity or "the worst", *counts, *sizes))
        headings = ("Agrees", "Differs", "Inconclusive", "Tolerance", "Least gap", "Largest gap")
        return TextTable(("Method", "Reference", "Quantity", *headings), tuple(rows), numeric=tuple(range(3, 9)))

    def _repr_html_(self) -> str:
        return self.table().html()

    def figures(self, quantity: str | None = None) -> dict[str, "Figure"]:
        """The validity maps by name, on the worst quantity or on the one named."""
        from .validity_maps import validity_charts

        return {chart.name: chart.draw() for chart in validity_charts(self, quantity)}


def sweep(
    problem: Problem | str | PathLike[str],
    vary: Vary = (),
    *,
    out: str | PathLike[str],
    samples: int | None = None,
    seed: int = 0,
    cases: str | PathLike[str] | None = None,
    methods: MethodChoice | Iterable[MethodChoice] | None = None,
    tolerance: float = Settings.tolerance,
    approximation_tolerance: float = Settings.approximation_tolerance,
    against: str = "fe",
    kind: Kind = "verification",
    profile: str | None = None,
    quantity: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Cross-check every point, save each in `out` as it ends, and write sweep.csv, the maps and report.html.

    The same call resumes a sweep that was stopped. Other arguments are those of `cross_check`.

    Parameters
    ----------
    vary
        Texts such as "tunnels.2.x=3:12:4", or lists of values by key. Every combination is a point.
    samples, seed
        Draw a Latin hypercube of this many points instead.
    cases
        A table with a point in each row, in place of `vary`.
    quantity
        Draw the maps for this quantity alone. It changes no saved point.
    jobs, scheduler
        How many processes to use on this machine, or the address of a dask.distributed scheduler.
    """
    from .sweep_report import check_sweep_report, write_sweep_report

    problem = as_problem(problem)
    definition = definition_of(problem.problem)
    plan = plan_sweep(problem, vary, samples=samples, seed=seed, cases=cases)
    chosen = choose_methods(problem, definition, methods, profile=profile)
    settings = Settings(tolerance=tolerance, approximation_tolerance=approximation_tolerance)
    check_tolerances(settings)
    check_reference(definition, against, kind)
    if chosen.tables:
        raise InputError(f"{chosen.tables[0].name}: a table holds one case's results, so it cannot follow a sweep")
    if not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"jobs = {jobs}: must be from 1 to {_MOST_JOBS}")
    job = Job(problem, chosen, settings, against, kind, version("tunnelcheck"))
    result, folder = Sweep(Path(out), problem, plan), SweepFolder(Path(out))
    check_sweep_report(result, quantity)
    folder.begin(_description(job, plan, _first_possible(problem, plan)))

    left = [index for index in range(plan.count) if (folder.record(index) or {}).get("status", "failed") == "failed"]
    points = ((index, plan.point(index, as_typed=True)) for index in left)
    report = progress or (lambda text, done, total: None)
    report("Sweeping", plan.count - len(left), plan.count)
    records = solve_on_cluster(job, points, scheduler) if scheduler and left else solve_locally(job, points, jobs)
    with closing(records):
        for done, record in enumerate(records, plan.count - len(left) + 1):
            folder.save(record)
            report("Sweeping", done, plan.count)
    write_sweep_report(result, quantity, progress)
    return result


def load_sweep(folder: str | PathLike[str]) -> Sweep:
    """A sweep that is already on disk, finished or not."""
    stored = SweepFolder(Path(folder)).read_description()
    axes = tuple(
        tuple(Series(item["key"], item["unit"], tuple(item["values"]), item["logarithmic"]) for item in axis)
        for axis in stored["points"]["axes"]
    )
    return Sweep(Path(folder), build_problem(stored["case"]), Plan(axes, stored["points"]["scattered"]))


def _first_possible(problem: Problem, plan: Plan) -> Problem:
    """If no point is possible, the sweep itself is the mistake."""
    first_error = None
    for index in range(plan.count):
        try:
            return problem.with_values(plan.point(index, as_typed=True), typed=True)
        except InputError as error:
            first_error = first_error or error
    raise InputError(f"no point of the sweep is possible. At the first: {first_error}")


def _description(job: Job, plan: Plan, sample: Problem) -> dict[str, Any]:
    definition, chosen = definition_of(job.problem.problem), job.chosen
    functions = [own for own in chosen.own if isinstance(own, OwnFunction)]
    # A file's hash misses a change in a module that it imports, so the function's answers are kept too.
    # Trying it here also reports a plain fault once, and not at every point.
    fingerprints = []
    for function in functions:
        try:
            answer = function.solve(sample, sample.stations()[chosen.profile], definition.quantities)
        except (NotApplicable, KeyError):
            continue
        for _, result in answer.results():
            fingerprints += [np.abs(result).sum(), np.abs(result - result.min()) @ np.arange(result.size), result.max()]
    own = {"against": job.against, "kind": job.kind, "profile": chosen.profile} if functions else {}
    settings = {
        "methods": chosen.names and sorted(chosen.names),
        "tolerance": job.settings.tolerance,
        "approximation_tolerance": job.settings.approximation_tolerance,
    }
    return plain(
        stamp(job.problem, definition)
        | {
            "points": asdict(plan),
            "settings": settings | own,
            "functions": {function.name: function.sha256 for function in functions},
            "fingerprints": fingerprints,
        }
    )


def _rows_of(record: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if record["reason"]:
        yield {"status": record["status"], "reason": record["reason"]}
    compared = set()
    for comparison in record["comparisons"]:
        row = {name: comparison[name] for name in ("method", "reference", *_COMPARISON_COLUMNS)}
        if row["profile"] is None:
            row["value"] = record["values"][row["method"]][row["quantity"]]
            row["reference_value"] = record["values"][row["reference"]][row["quantity"]]
        compared |= {row["method"], row["reference"]}
        yield row | {"status": "solved"}
    for method, values in record["values"].items():
        for name, value in () if method in compared else values.items():
            yield {"status": "solved", "method": method, "quantity": name, "value": value}
    for status in ("skipped", "failed"):
        yield from ({"status": status, "method": method, "reason": reason} for method, reason in record[status].items())
