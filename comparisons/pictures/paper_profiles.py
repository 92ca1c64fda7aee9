"""A profile for a journal: its curves alone, in one column."""

import math
from collections.abc import Sequence
from string import ascii_lowercase

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..result import CheckResult
from ..wording import raised_powers, tick_text
from .curves import draw_curves, label_stations, scale_curves
from .look import COLUMN_WIDTH
from .style import new_figure

_MAX_HEIGHT = 7.6  # inches, which leaves a page room for the legend and a caption


def paper_profile(check: CheckResult, name: str, quantities: Sequence[str]) -> Figure:
    """A panel for each of these quantities: above one another, or in pairs where the stations run downward."""
    profile, count = check.stations[name], len(quantities)
    upright = check.definition.quantities[profile.axis].downward
    columns = min(count, 2) if upright else 1
    rows = math.ceil(count / columns)
    panel_height = 2.9 if upright else 2.0 if count == 1 else 1.5
    figure = new_figure(COLUMN_WIDTH, min(0.35 + rows * panel_height, _MAX_HEIGHT))
    grid = figure.subplots(rows, columns, sharex=not upright, sharey=upright, squeeze=False).ravel()
    panels = list(grid[:count])
    for spare in grid[count:]:
        spare.remove()
    for letter, axes, quantity in zip(ascii_lowercase, panels, quantities, strict=False):
        axes.set_label(quantity)
        draw_curves(check, axes, name, quantity)
        scale_curves(check, axes, [name], quantity)
        along, across = (axes.yaxis, axes.xaxis) if upright else (axes.xaxis, axes.yaxis)
        across.set_label_text(raised_powers(check.definition.quantities[quantity].heading))
        across.set_major_locator(MaxNLocator(4 if upright and count > 1 else 5, steps=[1, 2, 5, 10], min_n_ticks=3))
        for axis in (along, across):
            axis.set_major_formatter(FuncFormatter(tick_text))
        (axes.set_ymargin if upright else axes.set_xmargin)(0.02)
        if count > 1:
            axes.set_title(f"({letter})", loc="left", pad=3)
    label_stations(check, panels, profile)
    if not upright:
        figure.align_ylabels()
    keys = {line.get_label(): line for axes in panels for line in axes.lines}
    figure.legend(list(keys.values()), list(keys), loc="outside lower center")
    return figure
