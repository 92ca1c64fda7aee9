"""A refinement study of every discretised method of a problem."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...problems.core.errors import InputError, suggestion
from ...problems.core.problem import Problem
from ...problems.files.cases import as_problem
from ..registry import definition_of
from ..result import CheckResult, Settings
from ..run import Progress, run_check
from ..stored import plain, stamp
from ..text_tables import TextTable
from .grid_convergence import GridConvergence, grid_convergence

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LEVELS = 12


@dataclass(frozen=True, eq=False)
class Convergence:
    """For each method and value, what its three finest levels say. `check.solutions` hold the levels."""

    check: CheckResult
    estimates: Mapping[str, Mapping[str, GridConvergence]]
    warnings: tuple[str, ...]

    def table(self) -> TextTable:
        """It has `markdown()` and `latex()`."""
        rows = []
        for method, estimates in self.estimates.items():
            for name, estimate in estimates.items():
                quantity = self.check.definition.quantities[name]
                finest, limit = (
                    "" if value is None else f"{value * quantity.shown_factor:.8g}"
                    for value in (estimate.value, estimate.extrapolated)
                )
                order = "" if estimate.order is None else f"{estimate.order:.2f}"
                gci = "" if estimate.gci is None else f"{100 * estimate.gci:.3g}"
                rows.append((method, quantity.heading, finest, order, limit, gci, estimate.status))
        headings = ("Method", "Quantity", "Finest", "Order", "Extrapolated", "GCI (%)", "Refinement")
        return TextTable(headings, tuple(rows), numeric=(2, 3, 4, 5))

    def figure(self) -> "Figure":
        """Each method's errors against its element size, on logarithmic axes."""
        from .converge_report import draw_convergence

        return draw_convergence(self)

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write the page, the chart and the tables into a folder, and return the page's path."""
        from .converge_report import write_convergence_report

        return write_convergence_report(self, folder)

    def to_dict(self) -> dict[str, Any]:
        methods = {
            method: {
                "levels": [asdict(step) for step in self.check.solutions[method].refinement],
                "values": {name: asdict(estimate) for name, estimate in estimates.items()},
            }
            for method, estimates in self.estimates.items()
        }
        check = self.check
        rest = {"methods": methods, "skipped": check.skipped, "failed": check.failed, "warnings": self.warnings}
        return plain(stamp(check.problem, check.definition) | rest)

    def _repr_html_(self) -> str:
        return self.table().html()


def converge(
    problem: Problem | str | PathLike[str],
    *,
    methods: Iterable[str] | None = None,
    levels: int = 3,
    tolerance: float = Settings.tolerance,
    progress: Progress | None = None,
) -> Convergence:
    """Refine each FE, finite-difference and continuum method through at least `levels` levels.

    A method goes further if `tolerance` needs it to, and stops early at its size limit or the resolution that the
    case fixes.
    """
    problem = as_problem(problem)
    definition = definition_of(problem.problem)
    if not 3 <= levels <= _MOST_LEVELS:
        raise InputError(f"levels = {levels}: an observed order needs from 3 to {_MOST_LEVELS} levels")
    refinable = {method.name: method for method in definition.methods if method.discretised}
    default = [name for name, method in refinable.items() if method.by_default(problem)]
    names = tuple(default if methods is None else [methods] if isinstance(methods, str) else methods)
    for name in names:
        if name not in refinable:
            raise InputError(f"{name} is not a method with a mesh or grid to refine. {suggestion(name, refinable)}")
    settings = Settings(methods=names, tolerance=tolerance)
    check = run_check(problem, definition, settings, progress, least_levels=levels, verifying=False)

    estimates: dict[str, dict[str, GridConvergence]] = {}
    warnings = list(check.warnings)
    for method, solution in check.solutions.items():
        steps = solution.refinement
        if len(steps) < levels:
            warnings.append(f"{method} stopped after {len(steps)} of {levels} levels; an order needs three.")
        if len(steps) < 3:
            continue
        estimates[method] = {
            name: grid_convergence(
                [history_value(name, step.values[name], value) for step in steps],
                sizes=[step.size for step in steps],
                floor=check.floors.get((None, name), 0.0),
            )
            for name, value in solution.values.items()
            if definition.quantities[name].judged and all(name in step.values for step in steps)
        }
    return Convergence(check, estimates, tuple(warnings))


def history_value(name: str, value: float, finest: float) -> float:
    """A peak with the sign that it has on the finest level, since a tie may have turned it on the way."""
    return (abs(value) if finest >= 0 else -abs(value)) if name.startswith("peak_") else value
