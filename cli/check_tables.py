"""A check as the terminal shows it."""

from ..comparisons.result import CheckResult, percent
from ..comparisons.summary import headline, own_peaks, sections, uncompared
from ..comparisons.wording import names_text
from .terminal import show, show_table

_MOST_FAULTS_SHOWN = 12


def show_check(check: CheckResult) -> None:
    show(check.problem.title or check.definition.title)
    if names := names_text(check.problem.names()):
        show(f"Names: {names}")
    show()
    _show_methods(check)
    _show_values(check)
    _show_verdicts(check)
    _show_misfits(check)
    for name, reason in check.skipped.items():
        show(f"Skipped {check.label(name)}: {reason}")
    for finding in (findings := check.findings):
        show(finding)
    if check.verifications or check.settings.own_methods or check.failed:  # otherwise the headline has said it
        if check.skipped or findings:
            show()
        show(check.summary)
    for diagnosis in check.diagnoses:
        show(f"{check.label(diagnosis.method)}: {diagnosis.text}")


def _show_methods(check: CheckResult) -> None:
    show(f"{headline(check)[0]}.")
    show()
    for section in sections(check):
        show(section.heading)
        width = max(len(line.verdict) for line in section.lines)
        for line in section.lines:
            show(f"  {line.verdict:<{width}}  {line.method}: {line.errors}")
        show(f"  {section.untested}")
        show()
    if lines := uncompared(check):
        show("\n".join(lines) + "\n")


def _show_values(check: CheckResult) -> None:
    quantities = {
        name: check.definition.quantities[name] for solution in check.solutions.values() for name in solution.values
    }
    rows = []
    for method, solution in check.solutions.items():
        peaks = {name: peak.value for name, peak in own_peaks(check, method).items()}
        values = {**solution.values, **peaks}
        cells = [
            _number(values[name] * each.shown_factor) if name in values else "" for name, each in quantities.items()
        ]
        rows += [[check.label(method) + " (at its stations)" * bool(peaks), *cells]] if values else []
    if rows:
        headings = [f"{quantity.label}\n{quantity.shown_unit}" for quantity in quantities.values()]
        show_table(["Method", *headings], rows, right=range(1, len(headings) + 1))
        show()


def _show_verdicts(check: CheckResult) -> None:
    """Each pair's worst quantity, and any other verification that does not agree."""
    worst = check.worst_by_pair()
    faults = [c for c in check.verifications if c.verdict != "agrees" and c not in worst]
    for kind in ("verification", "approximation"):
        shown = [comparison for comparison in (*worst, *faults[:_MOST_FAULTS_SHOWN]) if comparison.kind == kind]
        rows = [
            (
                check.label(c.method),
                check.label(c.reference),
                check.subject(c),
                *map(percent, (c.max_error, c.band, c.tolerance)),
                c.verdict,
            )
            for c in shown
        ]
        if rows:
            show_table(
                (kind.title(), "Against", "Worst quantity", "Gap", "Band", "Allowed", "Verdict"), rows, (3, 4, 5)
            )
            if kind == "verification" and len(faults) > _MOST_FAULTS_SHOWN:
                show(f"and {len(faults) - _MOST_FAULTS_SHOWN} more that do not agree; --json and --out list them all")
            show()


def _show_misfits(check: CheckResult) -> None:
    if check.readings is None:
        return
    rows = []
    for misfit in check.readings.misfits:
        quantity = check.definition.quantities[misfit.quantity]
        sizes = (
            f"{size * quantity.shown_factor:.3g}" for size in (misfit.rms_error, misfit.max_error, misfit.mean_error)
        )
        rows.append((check.label(misfit.method), quantity.heading, str(misfit.count), *sizes))
    show(f"Misfit to the readings in {check.readings.file} (method minus reading; no verdict)")
    show_table(("Method", "Quantity", "Readings", "RMS", "Largest", "Mean"), rows, (2, 3, 4, 5))
    show()


def _number(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e7 else f"{value + 0.0:.5g}"
