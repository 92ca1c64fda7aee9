"""Solve one problem by every method and compare the answers."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from ..problems.core.errors import InputError, MachineError, NotApplicable, SolverError, suggestion
from ..problems.core.method import Method, Pair
from ..problems.core.problem import Problem
from ..problems.core.solution import Accuracy, Key, Solution
from ..problems.core.stations import Stations
from .definition import Definition
from .result import CheckResult, Settings
from .verdicts import compare

# Told what is starting, how many steps are done and how many there are.
Progress = Callable[[str, int, int], None]


def run_check(
    problem: Problem,
    definition: Definition[Any, Any],
    settings: Settings,
    progress: Progress | None = None,
    *,
    least_levels: int = 2,
    verifying: bool = True,
) -> CheckResult:
    """Run a definition's methods and judge its pairs. It may have more of each than the problem's own.

    A study that is not `verifying` gets no warning when no pair runs.
    """
    check_tolerances(settings)
    chosen = _choose(problem, definition, settings.methods)
    stations, shared = problem.stations(), definition.shared(problem)
    floors = definition.floors(problem, shared, stations)
    solutions: dict[str, Solution] = {}
    seconds: dict[str, float] = {}
    skipped: dict[str, str] = {}
    failed: dict[str, str] = {}
    for done, method in enumerate(chosen):
        if progress:
            progress(f"Solving by {method.name}", done, len(chosen))
        pairs = _pairs_of(method, definition.pairs, {other.name for other in chosen} - skipped.keys())
        accuracy = replace(_accuracy(definition, pairs, settings, floors), least_levels=least_levels)
        start = time.perf_counter()
        try:
            solution = method.solve(problem, shared, stations, accuracy)
            if not method.partial:
                _check_solution(solution, definition, stations)
        except NotApplicable as reason:
            skipped[method.name] = str(reason)
        except (SolverError, MachineError, np.linalg.LinAlgError) as error:
            failed[method.name] = str(error)
        except MemoryError:
            failed[method.name] = "The machine ran out of memory."
        else:
            solutions[method.name], seconds[method.name] = solution, time.perf_counter() - start

    check = CheckResult(
        problem=problem,
        definition=definition,
        settings=settings,
        stations=stations,
        shared=shared,
        floors=floors,
        derived=tuple(definition.derived(problem, shared)),
        solutions=solutions,
        seconds=seconds,
        comparisons=(),
        skipped=skipped,
        failed=failed,
        warnings=(),
    )
    check = judge(check)
    return replace(check, warnings=_warnings(check, verifying))


def judge(check: CheckResult) -> CheckResult:
    """The check with the verdicts on its solutions."""
    definition, solutions = check.definition, check.solutions
    comparisons = (
        compare(pair, solutions, definition.quantities, check.floors, check.settings.tolerance_of(pair.kind))
        for pair in definition.pairs
        if pair.method in solutions and pair.reference in solutions
    )
    return replace(check, comparisons=tuple(chain.from_iterable(comparisons)))


def check_tolerances(settings: Settings) -> None:
    for name in ("tolerance", "approximation_tolerance"):
        value = getattr(settings, name)
        if not isinstance(value, Real) or not 0 < float(value) < 1:
            raise InputError(f"{name} = {value}: must be a fraction between 0 and 1, such as 1e-3 for 0.1 %")


def _choose(problem: Problem, definition: Definition[Any, Any], names: Sequence[str] | None) -> list[Method[Any, Any]]:
    if names is None:
        return [method for method in definition.methods if method.by_default(problem)]
    known = [method.name for method in definition.methods]
    if not names:
        raise InputError(f"no method is named. {suggestion('', known)}")
    for name in names:
        if name not in known:
            raise InputError(f"{name} is not a method for this problem. {suggestion(str(name), known)}")
    return [method for method in definition.methods if method.name in names]


def _pairs_of(method: Method[Any, Any], pairs: Sequence[Pair], running: set[str]) -> list[Pair]:
    """The pairs that will judge a method; if none will, all that could."""
    own = [pair for pair in pairs if method.name in (pair.method, pair.reference)]
    return [pair for pair in own if {pair.method, pair.reference} <= running] or own


def _accuracy(
    definition: Definition[Any, Any], pairs: Sequence[Pair], settings: Settings, floors: Mapping[Key, float]
) -> Accuracy:
    kinds = {pair.kind for pair in pairs} or {"verification"}
    tolerances = {
        name: min(
            settings.tolerance * quantity.tolerance_factor if "verification" in kinds else math.inf,
            settings.approximation_tolerance if "approximation" in kinds else math.inf,
        )
        for name, quantity in definition.quantities.items()
        if quantity.judged
    }
    strictest = min(tolerances.values())
    allowances = {name: tolerances.get(name, math.inf) / strictest for name in definition.quantities}
    return Accuracy(target=strictest / 4, floors=floors, allowances=allowances)


def _check_solution(solution: Solution, definition: Definition[Any, Any], stations: Stations) -> None:
    """No NaN and no short column may reach a verdict."""
    for (profile, name), result in solution.results():
        if profile is not None and result.shape != stations[profile].stations.shape:
            raise SolverError(f"It gave {result.size} values of {name} for {stations[profile].stations.size} stations.")
        error = (solution.errors or {}).get((profile, name), 0.0)
        if definition.quantities[name].judged and not (np.isfinite(result).all() and math.isfinite(error)):
            raise SolverError(f"Its {name} is not finite.")


def _warnings(check: CheckResult, verifying: bool) -> tuple[str, ...]:
    warnings = [*check.problem.cautions(), *check.definition.cautions(check)]
    warnings += [f"{name}: {warning}" for name, solution in check.solutions.items() for warning in solution.warnings]
    if verifying and not check.verifications:
        pairs = [
            f"{pair.method} and {pair.reference}" for pair in check.definition.pairs if pair.kind == "verification"
        ]
        warnings.append(f"This run verifies nothing. A verification needs both of a pair: {'; '.join(pairs)}.")
    return tuple(dict.fromkeys(warnings))
