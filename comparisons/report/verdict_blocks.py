"""The verdicts and values of a check, as the page and a notebook both show them."""

from collections.abc import Sequence

from ..result import CheckResult, percent
from ..verdicts import Comparison, Verdict
from ..wording import number_text, raised_powers
from .page import Block, Cell, Fold, Notice, Table, Text, Tone

_TONES: dict[Verdict, Tone] = {"agrees": "good", "differs": "bad", "inconclusive": "doubtful"}
_MOST_ROWS = 300


def verdict_notices(check: CheckResult) -> list[Block]:
    """The verdict, what it means and all that qualifies it."""
    title, tone = _headline(check)
    notices = [
        Notice(title, [check.summary], tone),
        Notice("Could not run", [f"{name}: {reason}" for name, reason in check.failed.items()], "bad"),
        Notice("How your method differs", [diagnosis.text for diagnosis in check.diagnoses], "doubtful"),
        Notice("Findings", check.findings),
        Notice("Warnings", check.warnings, "doubtful"),
        Notice("Skipped", [f"{name}: {reason}" for name, reason in check.skipped.items()]),
    ]
    return [notice for notice in notices if notice.lines]


def worst_tables(check: CheckResult) -> list[Block]:
    """For each pair, the comparison that decides its verdict."""
    captions = {
        "verification": "Verifications: the same model solved twice, so the two must agree",
        "approximation": "Approximations: a simpler or a different model, so a gap is a finding and not a failure",
    }
    tables: list[Block] = []
    for kind, caption in captions.items():
        rows = [
            [
                worst.method,
                worst.reference,
                _badge(worst),
                _agreeing(check, worst),
                check.subject(worst),
                *_sizes(worst),
            ]
            for worst in check.worst_by_pair()
            if worst.kind == kind
        ]
        headings = ["Method", "Reference", "Verdict", "Agree", "Worst quantity", "Gap", "Band", "Tolerance"]
        tables += [Table(headings, rows, caption, numeric=(3, 5, 6, 7))] if rows else []
    return tables


def detail_folds(check: CheckResult) -> list[Block]:
    """Every comparison, pair by pair. A verification that did not agree is open, and so is printed."""
    folds: list[Block] = []
    for worst in check.worst_by_pair():
        pair = _pair_of(check, worst)
        title = f"{worst.method} against {worst.reference}: all {len(pair)} comparisons"
        if len(pair) > _MOST_ROWS:
            title = f"{worst.method} against {worst.reference}: the worst {_MOST_ROWS} of {len(pair)} comparisons"
            pair = sorted(pair, key=lambda c: (c.verdict == "agrees", -c.max_error / c.tolerance))[:_MOST_ROWS]
        rows = []
        for comparison in pair:
            quantity = check.definition.quantities[comparison.quantity]
            scale = f"{number_text(comparison.scale * quantity.shown_factor, 4)} {raised_powers(quantity.shown_unit)}"
            gap, band, tolerance = _sizes(comparison)
            rms = percent(comparison.rms_error)
            rows.append(
                [quantity.label, comparison.profile or "–", _badge(comparison), gap, rms, band, tolerance, scale]
            )
        headings = ["Quantity", "Profile", "Verdict", "Gap", "RMS gap", "Band", "Tolerance", "Scale"]
        failed = worst.kind == "verification" and worst.verdict != "agrees"
        folds.append(Fold(title, [Table(headings, rows, numeric=range(3, 8))], open=failed))
    return folds


def values_table(check: CheckResult) -> list[Block]:
    """Each method's values side by side, with its own error estimate where it has one."""
    quantities = check.definition.quantities
    names = [name for name in quantities if any(name in solution.values for solution in check.solutions.values())]
    rows = []
    for method, solution in check.solutions.items():
        row: list[str | Cell] = [method]
        for name in names:
            factor, value = quantities[name].shown_factor, solution.values.get(name)
            error = (solution.errors or {}).get((None, name), 0.0)
            # An estimate far below the last digit shown would only be clutter.
            note = f"± {number_text(error * factor, 2)}" if value is not None and error > 1e-5 * abs(value) else ""
            note = "no band" if solution.errors is None and value is not None else note
            row.append(Cell(number_text(None if value is None else value * factor), note=note))
        rows += [row] if solution.values else []
    headings = ["Method", *(raised_powers(quantities[name].heading) for name in names)]
    return (
        [
            Table(
                headings,
                rows,
                "Values, ± the method's own error estimate where it reaches the digits shown",
                numeric=range(1, len(headings)),
            )
        ]
        if rows
        else []
    )


def misfit_blocks(check: CheckResult) -> list[Block]:
    """How far each method lies from the user's readings, apart from the verdicts."""
    if check.readings is None:
        return []
    rows = []
    for misfit in check.readings.misfits:
        quantity = check.definition.quantities[misfit.quantity]
        sizes = (misfit.rms_error, misfit.max_error, misfit.mean_error)
        texts = (number_text(size * quantity.shown_factor, 3) for size in sizes)
        rows.append([misfit.method, raised_powers(quantity.heading), str(misfit.count), *texts])
    headings = ["Method", "Quantity", "Readings", "RMS", "Largest", "Mean"]
    about = (
        f"The readings in {check.readings.file} lie on the profile {check.readings.profile}. A misfit is no verdict."
    )
    return [Text(about), Table(headings, rows, "Misfit, method less reading", numeric=range(2, 6))]


def _headline(check: CheckResult) -> tuple[str, Tone]:
    verdicts = {comparison.verdict for comparison in check.verifications}
    if check.passed:
        return "Verified", "good"
    if "differs" in verdicts:
        return "Not verified: the solutions differ", "bad"
    if check.failed:
        return "Incomplete: a method could not run", "bad"
    return "Inconclusive" if verdicts else "No verdict", "doubtful"


def _pair_of(check: CheckResult, member: Comparison) -> Sequence[Comparison]:
    return [c for c in check.comparisons if (c.method, c.reference) == (member.method, member.reference)]


def _agreeing(check: CheckResult, member: Comparison) -> str:
    pair = _pair_of(check, member)
    return f"{sum(comparison.verdict == 'agrees' for comparison in pair)} of {len(pair)}"


def _badge(comparison: Comparison) -> Cell:
    # An approximation that differs has not failed, so it is not shown in the colour of a failure.
    finding = comparison.kind == "approximation" and comparison.verdict == "differs"
    return Cell(comparison.verdict, "plain" if finding else _TONES[comparison.verdict])


def _sizes(comparison: Comparison) -> list[str]:
    return [percent(comparison.max_error), percent(comparison.band), percent(comparison.tolerance)]
