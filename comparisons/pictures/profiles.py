"""The charts that every problem gets: each profile's curves, with the discrepancies beneath them."""

import re
import textwrap
from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, MultipleLocator

from ...problems.core.method import Kind
from ...problems.core.stations import Array, Profile
from ..picture import Chart
from ..result import CheckResult
from ..verdicts import Comparison
from ..wording import raised_powers
from .panels import panel_figure
from .style import INK, line_style, literal

_LARGEST_FAMILY_IN_FULL = 4
_MOST_STATIONS_MARKED = 20
_MOST_POINTS_AS_SHAPES = 3000  # more make a PDF slow to open, and go in as an image
_BAND = "#D5D9E0"
_TOLERANCE: dict[str, Any] = {"color": INK, "linewidth": 0.7, "linestyle": ":", "label": "tolerance"}
_READINGS: dict[str, Any] = {
    "color": INK,
    "linestyle": "",
    "marker": "o",
    "markersize": 3.5,
    "markerfacecolor": "white",
}
_READINGS |= {"markeredgewidth": 0.8, "zorder": 3, "label": "readings"}
_KINDS: dict[Kind, str] = {"verification": "Verification", "approximation": "Approximation"}


def profile_charts(check: CheckResult, *, every: bool = False) -> list[Chart]:
    """A chart for each profile that has results.

    A large family, such as pile-1 to pile-40, gets one overview, and a chart only for the members that matter most,
    unless `every` is set.
    """
    charts = []
    for family, names in _families(check).items():
        reasons = dict.fromkeys(names, "")
        if len(names) > _LARGEST_FAMILY_IN_FULL:
            caption = (
                f"All {len(names)} profiles from {names[0]} to {names[-1]}, by {_main_method(check, names[0])}, "
                "with each one's largest discrepancy beneath. The CSV files hold every method on every profile."
            )
            charts.append(Chart(name=f"{family}-all", caption=caption, draw=partial(family_figure, check, names)))
            reasons = (reasons if every else {}) | _notable(check, names)
            if check.readings and check.readings.profile in names:
                reasons.setdefault(check.readings.profile, "")
        for name in filter(reasons.__contains__, names):
            place = check.stations[name].description
            caption = f"Profile {name}{': ' if place else ''}{place}.{reasons[name]}"
            charts.append(Chart(name=name, caption=caption, draw=partial(profile_figure, check, name)))
    return charts


def profile_figure(check: CheckResult, name: str) -> Figure:
    """Each axes is labelled with its quantity, as "settlement", or as "settlement verification" beneath it."""
    profile, quantities = check.stations[name], check.definition.quantities
    axis = quantities[profile.axis]
    comparisons = [comparison for comparison in check.comparisons if comparison.profile == name]
    answers = {method: s.profiles[name] for method, s in check.solutions.items() if s.profiles.get(name)}
    readings = check.readings if check.readings and check.readings.profile == name else None
    keys: list[Artist] = [Line2D([], [], **_style(check, m, profile), label=_name(m)) for m in answers]
    keys += [Line2D([], [], **_READINGS)] if readings else []
    keys += [Patch(color=_BAND, label="error band"), Line2D([], [], **_TOLERANCE)] if comparisons else []
    figure, panels = panel_figure(_rows(check, [name]), keys, upright=axis.downward)
    for quantity, column in panels.items():
        curves, factor = column["curves"], quantities[quantity].shown_factor
        results = {method: columns[quantity] for method, columns in answers.items() if quantity in columns}
        first, *others = results.values()
        # Curves that lie on each other would pass for agreement, where they are only one input.
        given = not quantities[quantity].judged and bool(others) and all(np.array_equal(first, o) for o in others)
        if given:
            _plot(check, curves, profile, first * factor, color="0.3", linewidth=1.2, label="shared")
        for method, result in {} if given else results.items():
            _plot(check, curves, profile, result * factor, label=_name(method), **_style(check, method, profile))
        if readings and quantity in readings.columns:
            places = Profile(name, profile.axis, readings.stations)
            _plot(check, curves, places, readings.columns[quantity] * factor, **_READINGS)
        _label_curves(check, curves, [name], quantity, ", shared" if given else "")
        for kind in _KINDS:
            if kind in column:
                chosen = [c for c in comparisons if (c.quantity, c.kind) == (quantity, kind)]
                _draw_gaps(check, column[kind], profile, chosen)
        _label_stations(check, list(column.values()), profile)
    return figure


def family_figure(check: CheckResult, names: Sequence[str]) -> Figure:
    """One method on many like profiles, and each method's largest discrepancy on each of them."""
    numbers = {name: int(_split(name)[1]) for name in names}
    main, first = _main_method(check, names[0]), check.stations[names[0]]
    quantities, family = check.definition.quantities, literal(_split(names[0])[0])
    comparisons = [comparison for comparison in check.comparisons if comparison.profile in numbers]
    keys = [
        Line2D([], [], **_style(check, method) | {"marker": ".", "linewidth": 1}, label=_name(method))
        for method in dict.fromkeys(comparison.method for comparison in comparisons)
    ]
    keys += [Line2D([], [], **_TOLERANCE)] * bool(comparisons)
    upright = quantities[first.axis].downward
    figure, panels = panel_figure(_rows(check, names), keys, upright=upright, shared=False, bar=True)
    shades = ScalarMappable(Normalize(min(numbers.values()), max(numbers.values())), colormaps["viridis"])
    for quantity, column in panels.items():
        for name in names:
            if (result := check.solutions[main].profiles.get(name, {}).get(quantity)) is not None:
                shown, colour = result * quantities[quantity].shown_factor, shades.to_rgba(np.array(numbers[name]))
                _plot(check, column["curves"], check.stations[name], shown, color=colour, lw=0.8, label=literal(name))
        _label_curves(check, column["curves"], names, quantity)
        _label_stations(check, [column["curves"]], first)
        for kind in _KINDS:
            if kind in column:
                chosen = [c for c in comparisons if (c.quantity, c.kind) == (quantity, kind)]
                _draw_largest_gaps(check, column[kind], chosen, numbers)
                column[kind].set_xlabel(f"Number of {family}")
    bar = figure.colorbar(shades, cax=figure.axes[0], orientation="horizontal", ticks=MaxNLocator(integer=True))
    bar.ax.set_ylabel(f"{_name(main)} on {family}", rotation=0, ha="right", va="center", fontsize=8)
    bar.ax.tick_params(labelsize=7.5)
    return figure


def _families(check: CheckResult) -> dict[str, list[str]]:
    """Profiles with results, grouped where their names differ only in a final number and they share an axis."""
    groups: dict[tuple[str, str, bool], list[str]] = {}
    for name, profile in check.stations.items():
        if profile.stations.size and any(solution.profiles.get(name) for solution in check.solutions.values()):
            stem, number = _split(name)
            groups.setdefault((stem, profile.axis, bool(number)), []).append(name)
    families: dict[str, list[str]] = {}
    for (stem, _, _), names in groups.items():
        families[names[0] + " " * len(families) if stem in families else stem] = names
    return families


def _split(name: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.+?)[-_ ]?([0-9]{1,9})", name)
    return (match[1], match[2]) if match else (name, "")


def _main_method(check: CheckResult, name: str) -> str:
    """The reference of a verification if there is one, as that is the answer best vouched for."""
    references = [comparison.reference for comparison in check.worst_by_pair()]
    return next(method for method in (*references, *check.solutions) if check.solutions[method].profiles.get(name))


def _notable(check: CheckResult, names: Sequence[str]) -> dict[str, str]:
    """The members of a family that are drawn in full, each with a sentence that says why."""
    profiles, quantity = check.solutions[_main_method(check, names[0])].profiles, next(iter(_rows(check, names)))
    largest = max(names, key=lambda name: np.nanmax(np.abs(profiles.get(name, {}).get(quantity, 0.0)), initial=0.0))
    reasons = {largest: [f"the largest {check.definition.quantities[quantity].label.lower()}"]}
    for kind in _KINDS:
        if chosen := [c for c in check.comparisons if c.kind == kind and c.profile in names]:
            worst = max(
                chosen, key=lambda c: (c.verdict == "differs", c.verdict != "agrees", c.max_error / c.tolerance)
            )
            reasons.setdefault(str(worst.profile), []).append(f"the worst {kind}")
    return {name: f" Of the {len(names)}, it has {' and '.join(why)}." for name, why in reasons.items()}


def _rows(check: CheckResult, names: Collection[str]) -> dict[str, list[Kind]]:
    """For each quantity on these profiles, the kinds of discrepancy beneath it. Those that have some come first."""
    given = {column for s in check.solutions.values() for name in names for column in s.profiles.get(name, {})}
    judged = {(c.quantity, c.kind) for c in check.comparisons if c.profile in names}
    rows: dict[str, list[Kind]] = {
        quantity: [kind for kind in _KINDS if (quantity, kind) in judged]
        for quantity in check.definition.quantities
        if quantity in given
    }
    return dict(sorted(rows.items(), key=lambda row: not row[1]))


def _style(check: CheckResult, method: str, profile: Profile | None = None) -> dict[str, Any]:
    """A method looks the same in every chart. The reference of a verification is broad and pale, under the rest."""
    place = [known.name for known in check.definition.methods].index(method)
    style = line_style(place) | {"linewidth": 1.2}
    if any(pair.reference == method and pair.kind == "verification" for pair in check.definition.pairs):
        style |= {"linewidth": 3.5, "linestyle": "-", "alpha": 0.4, "zorder": 1.9, "solid_capstyle": "butt"}
    if check.definition.methods[place].partial:  # a table: its rows are all that is known of it
        style |= {"linestyle": "", "marker": "x", "markersize": 3.5, "markeredgewidth": 0.8}
    elif profile is not None and profile.stations.size <= _MOST_STATIONS_MARKED:
        style |= {"marker": "o", "markersize": 2 + style["linewidth"]}
    return style


def _name(method: str) -> str:
    """A user's method is named by its path, of which the end says most."""
    return literal(method if len(method) <= 36 else f"…{method[-35:]}")


def _plot(check: CheckResult, axes: Axes, profile: Profile, shown: Array, **style: Any) -> None:
    axis = check.definition.quantities[profile.axis]
    stations = np.insert(profile.stations * axis.shown_factor, profile.gaps, np.nan)
    shown = np.insert(np.asarray(shown, dtype=float), profile.gaps, np.nan)
    crowded = "marker" in style and np.isfinite(shown).sum() > _MOST_POINTS_AS_SHAPES
    axes.plot(*((shown, stations) if axis.downward else (stations, shown)), rasterized=crowded, **style)


def _label_curves(check: CheckResult, axes: Axes, names: Sequence[str], quantity: str, remark: str = "") -> None:
    described = check.definition.quantities[quantity]
    upright = check.definition.quantities[check.stations[names[0]].axis].downward
    title = textwrap.fill(raised_powers(described.heading) + remark, int(110 * axes.get_position().width) + 4)
    axes.set_title(title, fontsize=8.5, y=1.0, pad=5)
    # Round-off on a quantity that is zero must not be blown up to fill the panel.
    scales = [c.scale for c in check.comparisons if c.quantity == quantity and c.profile in names]
    low, high = axes.get_xlim() if upright else axes.get_ylim()
    least = 0.01 * min(scales, default=0.0) * described.shown_factor
    if high - low < least or not np.any([np.any(line.get_data()[not upright]) for line in axes.lines]):
        middle, half = (low + high) / 2, least / 2 or 1.0
        (axes.set_xlim if upright else axes.set_ylim)(middle - half, middle + half)
    if described.downward and not upright:
        axes.invert_yaxis()


def _label_stations(check: CheckResult, column: list[Axes], profile: Profile) -> None:
    axis = check.definition.quantities[profile.axis]
    if axis.downward:
        column[0].yaxis.set_inverted(True)
        for axes in column:
            if (place := axes.get_subplotspec()) and place.is_first_col():
                axes.set_ylabel(axis.heading)
    else:
        column[-1].set_xlabel(raised_powers(axis.heading))
        if axis.shown_unit == "deg" and 180 < np.ptp(profile.stations) <= 360:
            column[0].xaxis.set_major_locator(MultipleLocator(90))


def _draw_gaps(check: CheckResult, axes: Axes, profile: Profile, comparisons: Sequence[Comparison]) -> None:
    """Method less reference, in per cent of the scale that the verdict uses."""
    # One method against two references would be two lines that look alike. The later reference is the fuller model.
    comparisons = [c for c in comparisons if c.reference == comparisons[-1].reference]
    upright = check.definition.quantities[profile.axis].downward
    span, line = (axes.axvspan, axes.axvline) if upright else (axes.axhspan, axes.axhline)
    for comparison in comparisons:
        method, reference = (
            check.solutions[name].profiles[profile.name][comparison.quantity]
            for name in (comparison.method, comparison.reference)
        )
        style = _style(check, comparison.method, profile) | {"linewidth": 1.0, "alpha": 1.0, "zorder": 2}
        _plot(check, axes, profile, 100 * (method - reference) / comparison.scale, **style)
    band = 100 * max(comparison.band or 0.0 for comparison in comparisons)
    span(-band, band, color=_BAND, linewidth=0, zorder=0.6)
    tolerance = 100 * min(comparison.tolerance for comparison in comparisons)
    for side in (-1, 1):
        line(side * tolerance, **_TOLERANCE)
    reach = 1.15 * max(band, 100 * max(comparison.max_error for comparison in comparisons), 1e-4 * tolerance)
    if comparisons[0].kind == "approximation" or reach > tolerance / 3:
        reach = max(reach, 1.15 * tolerance)
    downward = check.definition.quantities[comparisons[0].quantity].downward and not upright
    (axes.set_xlim if upright else axes.set_ylim)((reach, -reach) if downward else (-reach, reach))
    _title_gaps(axes, comparisons)


def _draw_largest_gaps(
    check: CheckResult, axes: Axes, comparisons: Sequence[Comparison], numbers: dict[str, int]
) -> None:
    for pair in dict.fromkeys((comparison.method, comparison.reference) for comparison in comparisons):
        points = sorted(
            (numbers[str(c.profile)], 100 * c.max_error) for c in comparisons if (c.method, c.reference) == pair
        )
        axes.plot(*np.transpose(points), **_style(check, pair[0]) | {"marker": ".", "linewidth": 1, "alpha": 1})
    axes.axhline(100 * min(comparison.tolerance for comparison in comparisons), **_TOLERANCE)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    _title_gaps(axes, comparisons)


def _title_gaps(axes: Axes, comparisons: Sequence[Comparison]) -> None:
    references = list(dict.fromkeys(comparison.reference for comparison in comparisons))
    against = _name(references[0]) if len(references) == 1 else "references"
    withheld = ", no band" if any(comparison.band is None for comparison in comparisons) else ""
    title = f"{_KINDS[comparisons[0].kind]}: gap to {against} (%){withheld}"
    narrow = axes.get_position().width < 0.3 and len(title) > 30
    axes.set_title(title.replace(": ", ":\n") if narrow else title, fontsize=7.5, y=1.0, pad=3, color="0.25")
