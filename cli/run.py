"""`run`: a case in, verdicts out."""

from .exits import FAILED, NOT_VERIFIED, OK
from .options import ApproximationTolerance, Case, Json, Methods, Out, Tolerance, read_fraction, split_names
from .terminal import progress_display, say, show


def run(
    case: Case,
    out: Out = None,
    json: Json = False,
    methods: Methods = None,
    tolerance: Tolerance = None,
    approximation_tolerance: ApproximationTolerance = None,
) -> int:
    """Cross-check a case: solve it by every method and judge each pair.

    Exit status: 0 no verification failed; 1 one differs or is inconclusive; 2 bad input; 3 the machine or a solver
    failed, and what did run is still written.
    """
    from ..comparisons.run import cross_check
    from ..comparisons.stored import to_json
    from ..problems.cases import load_case_and_settings
    from .check_tables import show_check

    problem, stored = load_case_and_settings(case)
    asked = {
        "methods": split_names(methods),
        "tolerance": read_fraction("--tolerance", tolerance),
        "approximation_tolerance": read_fraction("--approximation-tolerance", approximation_tolerance),
    }
    settings = {name: stored.get(name) if value is None else value for name, value in asked.items()}
    settings = {name: value for name, value in settings.items() if value is not None}
    report = None
    with progress_display() as progress:
        check = cross_check(problem, progress=progress, **settings)
        if out is not None:
            from ..comparisons.report.write import write_report

            report = write_report(check, out, progress=progress)
    if json:
        show(to_json(check.to_dict()).rstrip())
    else:
        show_check(check)
    for warning in check.warnings:
        say(f"Warning: {warning}")
    for name, reason in check.failed.items():
        say(f"Error: {name} could not run. {reason}")
    if report:
        (say if json else show)(f"Report: {report}")
    if check.failed:
        return FAILED
    return OK if all(comparison.verdict == "agrees" for comparison in check.verifications) else NOT_VERIFIED
