"""The layout of a crossing in elevation and in plan, and its signs."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Polygon, Rectangle

from ....problems.core.stations import Array
from ....problems.crossing.loads import LoadTable, NewTunnel, Overcrossing, PlacedLoad, Surcharge
from ....problems.crossing.problem import TunnelCrossing
from ...pictures.style import COLOURS, INK, SOIL, STRUCTURE, new_figure

_MOST_JOINTS_DRAWN, _MOST_LOADS_NUMBERED = 120, 10
_NEW, _CHANGED = COLOURS[1], COLOURS[3]
_Point = tuple[float, float]


def sketch(problem: TunnelCrossing) -> Figure:
    figure = new_figure(height=5.0)
    axes = figure.subplot_mosaic(
        [["elevation", "plan"], ["signs", "signs"]], width_ratios=(1.35, 1), height_ratios=(1.25, 1)
    )
    window = _window(problem)
    _draw_elevation(axes["elevation"], problem, window)
    _draw_plan(axes["plan"], problem, window)
    _draw_signs(axes["signs"])
    return figure


def _window(problem: TunnelCrossing) -> tuple[float, float]:
    """The stretch of tunnel that holds the loads, with some room on both sides."""
    places = [place for load in problem.loads for place in np.atleast_1d(load.position)[[0, -1]]]
    start, end, room = *(problem.tunnel.centre + problem.faces[[0, -1]]), 1.8 * problem.tunnel.axis_depth
    return max(min(places) - room, start - 0.1 * room), min(max(places) + room, end + 0.1 * room)


def _draw_tunnel(axes: Axes, problem: TunnelCrossing, window: tuple[float, float], level: float) -> None:
    faces, radius = problem.tunnel.centre + problem.faces, problem.lining.outer_diameter / 2
    body = Rectangle(
        (faces[0], level - radius), faces[-1] - faces[0], 2 * radius, facecolor=STRUCTURE, edgecolor=INK, zorder=2
    )
    axes.add_patch(body)
    if (shown := faces[(faces >= window[0]) & (faces <= window[1])]).size <= _MOST_JOINTS_DRAWN:
        axes.vlines(shown, level - radius, level + radius, color=INK, linewidth=0.3, zorder=2)
    changed = [number for override in problem.joints.overrides for number in problem.joint_numbers(override)]
    axes.vlines(faces[changed], level - radius, level + radius, color=_CHANGED, linewidth=1.5, zorder=2)
    for face, end in zip(faces[[0, -1]], (problem.tunnel.left_end, problem.tunnel.right_end), strict=True):
        if end != "free":
            axes.vlines(face, level - 1.6 * radius, level + 1.6 * radius, color=INK, linewidth=3, zorder=2)
    axes.set(xlim=window, xlabel="Position (m)")
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=5)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_elevation(axes: Axes, problem: TunnelCrossing, window: tuple[float, float]) -> None:
    depth, diameter = problem.tunnel.axis_depth, problem.lining.outer_diameter
    bottom = max([depth, *(load.axis_depth for load in problem.loads if isinstance(load, NewTunnel))]) + 1.5 * diameter
    axes.add_patch(Rectangle((window[0], 0), window[1] - window[0], bottom, color=SOIL, linewidth=0))
    axes.axhline(0, color=INK, linewidth=1.2)
    _draw_tunnel(axes, problem, window, depth)
    look = {"facecolor": "white", "edgecolor": _NEW, "linewidth": 1.3}
    for number, load in enumerate(problem.loads, 1):
        if isinstance(load, LoadTable):
            left, right = np.clip([load.position[0], load.position[-1]], *window)
            level, height = depth - 0.8 * diameter, 0.3 * diameter
            axes.add_patch(Rectangle((left, level), right - left, height, hatch="|||", **look))
            label = ((left + right) / 2, level - height)
        elif isinstance(load, Surcharge):
            left, right = np.clip(np.sort(_outline(load, 0.0)[:, 0])[[0, -1]], *window)
            axes.add_patch(Rectangle((left, -0.06 * bottom), right - left, 0.06 * bottom, hatch="|||", **look))
            label = (load.position, 0.09 * bottom)
        elif abs(sine := math.sin(math.radians(load.angle))) > 0.1:  # where it passes the existing tunnel's plane
            label = (load.position - load.offset * math.cos(math.radians(load.angle)) / sine, load.axis_depth)
            axes.add_patch(Ellipse(label, load.diameter / abs(sine), load.diameter, **look))
        else:
            label = (load.position, load.axis_depth)
            axes.add_patch(Rectangle((window[0], label[1] - load.radius), np.ptp(window), load.diameter, **look))
        _number(axes, problem, number, label)
    to_scale = bool(window[1] - window[0] < 6 * bottom)
    axes.set(ylim=(bottom, -0.1 * bottom), ylabel="Depth (m)", aspect="equal" if to_scale else "auto")
    axes.set_title("Elevation" + ", to scale" * to_scale, fontsize=10)


def _draw_plan(axes: Axes, problem: TunnelCrossing, window: tuple[float, float]) -> None:
    placed = [(number, load) for number, load in enumerate(problem.loads, 1) if isinstance(load, PlacedLoad)]
    reach = max([0.4 * (window[1] - window[0]), *(1.3 * abs(load.offset) for _, load in placed)])
    _draw_tunnel(axes, problem, window, 0.0)
    for number, load in placed:
        outline, above = _outline(load, 8 * reach), isinstance(load, Overcrossing | Surcharge)
        axes.add_patch(Polygon(outline, facecolor=(_NEW, 0.25), edgecolor=_NEW, zorder=3 if above else 1))
        angle, along = math.radians(load.angle), 0.0 if isinstance(load, Surcharge) else 0.5 * reach
        if isinstance(load, Overcrossing):
            along = float(np.clip(along, -load.length_before, load.length_after - load.radius))
        _number(axes, problem, number, (load.position + along * math.cos(angle), load.offset + along * math.sin(angle)))
    axes.set(ylim=(-reach, reach), ylabel="Offset (m)", aspect="equal")
    axes.set_title("Plan, to scale", fontsize=10)


def _outline(load: PlacedLoad, endless: float) -> Array:
    """The corners in plan. A drive without ends is drawn this far each way."""
    if isinstance(load, Surcharge):
        start, end, half_width = -load.length / 2, load.length / 2, load.width / 2
    elif isinstance(load, Overcrossing):
        start, end, half_width = -load.length_before, load.length_after, load.radius
    else:
        assert isinstance(load, NewTunnel)
        start, end, half_width = -endless, endless, load.radius
    corners = np.array([start, end, end, start]) + 1j * half_width * np.array([-1, -1, 1, 1])
    corners = load.position + 1j * load.offset + corners * np.exp(1j * math.radians(load.angle))
    return np.column_stack([corners.real, corners.imag])


def _number(axes: Axes, problem: TunnelCrossing, number: int, place: _Point) -> None:
    if len(problem.loads) <= _MOST_LOADS_NUMBERED:
        axes.text(*place, str(number), ha="center", va="center", fontsize=8, zorder=5, clip_on=True)


def _draw_signs(axes: Axes) -> None:
    """In a frame of its own, with y up: a loaded ring, a joint that opens and a joint that steps."""

    def ring(centre: complex, turn: float = 0.0) -> None:
        corners = centre + np.array([-1 - 1.5j, 1 - 1.5j, 1 + 1.5j, -1 + 1.5j]) * np.exp(1j * turn)
        axes.add_patch(Polygon(np.column_stack([corners.real, corners.imag]), facecolor=STRUCTURE, edgecolor=INK))

    def text(x: float, y: float, words: str, colour: str = INK) -> None:
        axes.text(x, y, words, ha="center", va="center", fontsize=9, color=colour)

    _arrow(axes, (0.3, 1.2), (2.3, 1.2))
    _arrow(axes, (0.3, 1.2), (0.3, -0.8))
    text(1.4, 1.7, "position")
    text(1.2, -1.3, "settlement")

    ring(7)
    for x in np.linspace(6.1, 7.9, 4):
        _arrow(axes, (x, 2.4), (x, 1.5), _NEW, 0.8)
    text(8.5, 2.2, "$q$", _NEW)
    for side in (-1, 1):
        _arrow(axes, (7 + 1.35 * side, side), (7 + 1.35 * side, -side), COLOURS[2])
        _arrow(axes, (7 + 1.8 * side, -1.0), (7 + 1.8 * side, 1.0), COLOURS[0], bend=0.55 * side)
        text(7 + 1.45 * side, -1.5, "$Q$", COLOURS[2])
        text(7 + 2.85 * side, 0, "$M$", COLOURS[0])
    text(7, -2.7, "positive load and forces")

    ring(13.8, -0.13)
    ring(16.2, 0.13)
    _arrow(axes, (13.7, -1.9), (14.6, -1.9), width=0.8)
    _arrow(axes, (16.3, -1.9), (15.4, -1.9), width=0.8)
    text(15, -2.7, "opening, with $M > 0$")

    ring(21 + 0.3j)
    ring(23 - 0.3j)
    axes.plot([22, 23.6], [1.8, 1.8], color=INK, linewidth=0.5)
    _arrow(axes, (23.2, 2.6), (23.2, 1.8), width=0.8)
    _arrow(axes, (23.2, 0.4), (23.2, 1.2), width=0.8)
    text(22, -2.7, "dislocation, with $Q > 0$")
    axes.set(xlim=(-0.6, 25.6), ylim=(-3.2, 2.8), aspect="equal")
    axes.set_axis_off()


def _arrow(axes: Axes, start: _Point, end: _Point, colour: str = INK, width: float = 1.3, bend: float = 0.0) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    shape = {"mutation_scale": 4 + 4 * width, "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", end, start, arrowprops=style | shape)
