"""`cross_check` and `assert_agrees`: a run of our methods, with whatever the user brings to it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from ..problems.core.errors import InputError, suggestion
from ..problems.core.method import Kind, Pair
from ..problems.core.problem import Problem
from ..problems.files.cases import as_problem
from .check import Check
from .definition import Definition
from .outside.methods import Chosen, MethodChoice, choose_methods, choose_profile, with_own_methods
from .outside.readings import measure_misfits
from .outside.table import OwnTable, on_stations_of
from .registry import definition_of
from .result import CheckResult, Settings
from .run import Progress, judge, run_check


def cross_check(
    problem: Problem | str | PathLike[str],
    *,
    methods: MethodChoice | Iterable[MethodChoice] | None = None,
    tolerance: float = Settings.tolerance,
    approximation_tolerance: float = Settings.approximation_tolerance,
    against: str = "fe",
    kind: Kind = "verification",
    profile: str | None = None,
    measured: str | PathLike[str] | Mapping[str, Any] | None = None,
    columns: str | None = None,
    sheet: str | None = None,
    progress: Progress | None = None,
) -> Check:
    """Solve a problem by its published methods and by independent models, and judge each pair.

    A method that fails does not lose the others: it is listed in `failed`, and the check has not `passed`.

    Parameters
    ----------
    problem
        A problem, a case file or an example's name.
    methods
        Run just these; by default, all but those that run only on request. Your own go here too: a function
        `f(problem, profile)`, "FILE.py:FUNCTION", or a table file of another program's results.
    tolerance, approximation_tolerance
        The relative error allowed in a verification and in an approximation.
    against, kind
        The reference that your own methods are judged against, and whether they must agree with it.
    profile
        The profile that your own methods and the readings apply to. By default the first.
    measured
        Readings, as a table file or arrays by column. Their misfit is reported apart from the verdicts.
    columns, sheet
        For a table without a header, its columns in order: "x [m], heave [mm]". For a workbook, its sheet.
    progress
        Called with what is starting, the steps done and the steps in all.
    """
    problem = as_problem(problem)
    definition = definition_of(problem.problem)
    chosen = choose_methods(problem, definition, methods, profile=profile, columns=columns, sheet=sheet)
    settings = Settings(tolerance=tolerance, approximation_tolerance=approximation_tolerance)
    readings = at_readings = None
    if measured is not None:
        place = choose_profile(problem, profile)
        readings = OwnTable.read(measured, place, definition.quantities, columns=columns, sheet=sheet)
        at_readings = on_stations_of(problem, place.name, [readings])

    check = check_chosen(problem, chosen, settings, against, kind, progress)
    if chosen.own:
        from .outside.diagnosis import diagnose

        diagnoses = (found for own in chosen.own for found in diagnose(check, definition, own.name))
        check = replace(check, diagnoses=tuple(diagnoses))
    if readings is not None and at_readings is not None:
        check = _with_readings(check, chosen, readings, at_readings, progress)
    return Check(**vars(check))


def assert_agrees(method: MethodChoice, problem: Problem | str | PathLike[str], **options: Any) -> Check:
    """For your own test suite: raise AssertionError, saying how, unless the method agrees with its reference.

    `options` are those of `cross_check`. An inconclusive verdict fails, and so does a method that did not run.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    problem = as_problem(problem)
    pairs = definition_of(problem.problem).pairs
    references = [pair.reference for pair in pairs if pair.method == method]
    check = cross_check(problem, methods=[method, *references[:1]], **options)
    if check.comparisons and not check.failed and all(c.verdict == "agrees" for c in check.comparisons):
        return check
    lines = [check.sentence(worst) for worst in check.worst_by_pair()] or ["Nothing was compared."]
    lines += [diagnosis.text for diagnosis in check.diagnoses]
    lines += [f"{name} did not run: {reason}" for name, reason in {**check.skipped, **check.failed}.items()]
    raise AssertionError("\n".join(lines))


def check_chosen(
    problem: Problem,
    chosen: Chosen,
    settings: Settings,
    against: str,
    kind: Kind,
    progress: Progress | None = None,
    *,
    verifying: bool = True,
) -> CheckResult:
    """Run and judge methods that are already read. Each of the user's own brings its reference with it."""
    definition = definition_of(problem.problem)
    if not chosen.own:
        return run_check(problem, definition, replace(settings, methods=chosen.names), progress, verifying=verifying)
    check_reference(definition, against, kind)
    ours, own = tuple(dict.fromkeys((*(chosen.names or ()), against))), tuple(method.name for method in chosen.own)
    extended = replace(
        with_own_methods(definition, chosen.own, chosen.profile),
        pairs=[*(Pair(name, against, kind) for name in own), *definition.pairs],
    )
    if chosen.tables:
        problem = on_stations_of(problem, chosen.profile, chosen.tables)
    check = run_check(problem, extended, replace(settings, methods=own + ours), progress, verifying=verifying)
    check = replace(check, settings=replace(settings, methods=ours, own_methods=own))
    if against in check.skipped:
        raise InputError(f"{against} cannot be the reference for this case: {check.skipped[against]}")
    if against in check.failed:
        return check
    for table in chosen.tables:
        check = _settle_jumps(check, table, chosen.profile, against)
    return replace(check, warnings=check.warnings + tuple(_unjudged(check, own, against)))


def check_reference(definition: Definition[Any, Any], against: str, kind: str) -> None:
    known = [method.name for method in definition.methods]
    if against not in known:
        raise InputError(f"{against} is not a method to judge against. {suggestion(against, known)}")
    if kind not in ("verification", "approximation"):
        raise InputError(f"a method is judged as a verification or an approximation, not as {kind}")


def _settle_jumps(check: CheckResult, table: OwnTable, profile: str, against: str) -> CheckResult:
    solution, expected = check.solutions[table.name], check.solutions[against].profiles.get(profile, {})
    columns = {
        name: table.keep_nearer_side(check.stations[profile], column, expected[name]) if name in expected else column
        for name, column in solution.profiles[profile].items()
    }
    return judge(
        replace(check, solutions={**check.solutions, table.name: replace(solution, profiles={profile: columns})})
    )


def _unjudged(check: CheckResult, own: tuple[str, ...], against: str) -> Iterable[str]:
    """A result that nothing checks must not pass for one that agreed."""
    for name in own:
        if name not in check.solutions:
            continue
        judged = {(c.profile, c.quantity) for c in check.comparisons if c.method == name}
        left = [
            f"{quantity} as a single number" if profile is None else f"{quantity} on {profile}"
            for (profile, quantity), _ in check.solutions[name].results()
            if (profile, quantity) not in judged
        ]
        cause = f"{against} does not compute {' or '.join(left)} independently"
        if not judged:
            raise InputError(f"{name} gives nothing that can be judged: {cause}")
        if left:
            yield f"{name} is not judged on all that it gives: {cause}."


def _with_readings(
    check: CheckResult, chosen: Chosen, readings: OwnTable, problem: Problem, progress: Progress | None
) -> CheckResult:
    """Solve again on the readings' own stations, so that no misfit is interpolated and no verdict moves."""
    names = tuple(name for name in check.solutions if name not in [table.name for table in chosen.tables])
    if not names:
        return check
    again = run_check(problem, check.definition, replace(check.settings, methods=names), progress)
    measured = measure_misfits(readings, again.stations[chosen.profile], again.solutions)
    unmatched = [name for name in readings.columns if name not in {misfit.quantity for misfit in measured.misfits}]
    warnings = [f"No method gives {name} on {chosen.profile}, so those readings have no misfit." for name in unmatched]
    return replace(
        check, readings=measured, failed={**check.failed, **again.failed}, warnings=(*check.warnings, *warnings)
    )
