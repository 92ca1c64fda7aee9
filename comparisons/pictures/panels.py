"""A grid of small panels: a column for each quantity, with its curves on top and its discrepancies beneath.

It is laid out by arithmetic. Matplotlib's own layout measures every label, which doubles the time of a report.
"""

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .style import new_figure, tidy_axes

Item = TypeVar("Item")
Panels = dict[str, dict[str, Item]]  # by quantity, then by row

# In inches.
_WIDTH, _LEFT, _RIGHT = 7.2, 0.62, 0.15
_LEGEND_ROW, _BAR, _TITLE, _TICKS, _LABEL = 0.19, 0.4, 0.33, 0.17, 0.24
_LEGEND_CHARACTERS = 112  # that fit across the figure


def panel_figure(
    rows: Mapping[str, Sequence[str] | Mapping[str, str]],
    keys: Sequence[Artist],
    *,
    upright: bool,
    shared: bool = True,
    bar: bool = False,
) -> tuple[Figure, Panels[Axes]]:
    """A figure with a legend of `keys`, and for each quantity the axes "curves" and one for each of its `rows`.

    Parameters
    ----------
    upright
        The stations run down the panels, not across them.
    shared
        All the panels of a column have the stations as an axis.
    bar
        The figure's first axes is a strip for a colour bar.
    """
    count = len(rows)
    across = math.ceil(count / math.ceil(count / 4)) if upright else 2 if count == 4 else min(count, 3)
    blocks = [list(rows)[start : start + across] for start in range(0, count, across)]
    longest = max((len(str(key.get_label())) for key in keys), default=0)
    legend_columns = max(1, min(len(keys), _LEGEND_CHARACTERS // (longest + 8)))
    header = 0.08 + _LEGEND_ROW * math.ceil(len(keys) / legend_columns) + _BAR * bar

    # Rows of the grid alternate between a space and a panel.
    heights: list[float] = []
    places: dict[tuple[str, str], tuple[int, int]] = {}
    curves, gaps = (2.5, 1.25 if shared else 0.8) if upright else ({1: 2.4, 2: 1.9, 3: 1.4}[across], 0.62)
    below = 0.0
    for block in blocks:
        for level in range(1 + max(len(rows[quantity]) for quantity in block)):
            heights += [below + _TITLE, gaps if level else curves]
            # A column that ends here has its ticks and its label in the space beneath.
            ends = any(len(rows[quantity]) == level for quantity in block)
            below = _TICKS * (upright or ends or not shared) + _LABEL * (not shared or (ends and not upright))
            for column, quantity in enumerate(block):
                if level <= len(rows[quantity]):
                    places[quantity, ["curves", *rows[quantity]][level]] = len(heights) - 1, column
    height = header + sum(heights) + below + 0.08

    figure = new_figure(_WIDTH, height)
    figure.set_layout_engine(None)
    if bar:
        figure.add_axes((0.35, 1 - (header - 0.2) / height, 0.4, 0.1 / height))
    between = 0.42 if upright and shared else 0.58
    grid = figure.add_gridspec(
        len(heights),
        across,
        height_ratios=heights,
        hspace=0,
        wspace=between * across / (_WIDTH - _LEFT - _RIGHT - between * (across - 1)),
        left=_LEFT / _WIDTH,
        right=1 - _RIGHT / _WIDTH,
        top=1 - header / height,
        bottom=(below + 0.08) / height,
    )
    panels: Panels[Axes] = {quantity: {} for quantity in rows}
    for (quantity, row), place in places.items():
        top = panels[quantity].get("curves") if shared else None
        label = quantity if row == "curves" else f"{quantity} {row}"
        axes = figure.add_subplot(grid[place], label=label, **{"sharey" if upright else "sharex": top})
        _style(axes, small=row != "curves", narrow=across > 2, upright=upright and shared)
        if shared and not upright and row != ["curves", *rows[quantity]][-1]:
            axes.tick_params(labelbottom=False)
        panels[quantity][row] = axes
    if keys:
        look = {"frameon": False, "fontsize": 8, "handlelength": 2.8, "columnspacing": 1.4, "borderaxespad": 0.1}
        figure.legend(handles=keys, loc="upper center", ncols=legend_columns, **look)
    return figure, panels


def _style(axes: Axes, *, small: bool, narrow: bool, upright: bool) -> None:
    tidy_axes(axes)
    axes.tick_params(labelsize=7.5, length=2.5, pad=2)
    steps = [1, 2, 2.5, 5, 10]
    axes.xaxis.set_major_locator(MaxNLocator((3 if upright else 4) if narrow else 6, steps=steps))
    axes.yaxis.set_major_locator(MaxNLocator(3 if small and not upright else 5, steps=steps))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(_tick_text))
        axis.label.set_fontsize(8)
        axis.labelpad = 2
    axes.margins(**{"y" if upright else "x": 0.01})


def _tick_text(value: float, _: int | None) -> str:
    """Each tick in full. An offset or a power of ten in a corner is easily missed."""
    text = f"{round(value, 15) + 0.0:.7g}"
    if value and not 1e-3 <= abs(value) < 1e6 and text != "0":
        digits, power = f"{value:.5e}".split("e")
        text = f"{float(digits):g}e{int(power)}"
    return text.replace("-", "−")
