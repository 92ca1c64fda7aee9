"""A scene reduced to triangles, lines, colours and a camera, which PyVista, matplotlib and the page all draw alike."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:  # the rendering process loads this module, and needs none of the inputs
    from ..picture import Part, Scene
    from ..pictures.look import Look

Array = NDArray[np.float64]
Indices = NDArray[np.int_]

EDGE_COLOUR = "#30343a"
# The widest and the tallest that a picture is, in inches: in a report, and in a journal's column.
_ROOM, _ROOM_IN_COLUMN, _SOLID_ROOM_IN_COLUMN = (5.4, 4.2), (2.72, 2.7), (2.25, 2.7)
_MOST_BANDS = 32
_HEXAHEDRON_FACES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
# For each kind of cell, its triangles and the points round its rim.
_PIECES: dict[str, tuple[list[list[int]], list[int]]] = {
    "line": ([], [0, 1]),
    "triangle": ([[0, 1, 2]], [0, 1, 2, 0]),
    "triangle6": ([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]], [0, 3, 1, 4, 2, 5, 0]),
    "quad": ([[0, 1, 2], [0, 2, 3]], [0, 1, 2, 3, 0]),
}


@dataclass(frozen=True, eq=False)
class Surface:
    """What can be seen of a part."""

    points: Array  # (n, 3)
    triangles: Indices  # (m, 3); none if the part is made of lines
    lines: Indices  # (k, 2): the part itself, or else the edges of its cells
    values: Array | None  # at the points
    colour: str  # "#rrggbb", where there are no values
    opacity: float
    label: str


@dataclass(frozen=True, eq=False)
class View:
    """A scene, ready to draw in parallel projection."""

    surfaces: tuple[Surface, ...]
    solid: bool
    bounds: Array  # (2, 3): the least and the most x, y and z that are shown
    camera: Array  # rows: the unit vectors to the right, upward and towards the viewer
    levels: Array  # the limits of the colour bands; empty if nothing is coloured by value
    colours: tuple[str, ...]  # of the bands
    room: tuple[float, float] = _ROOM
    dpi: int = 200

    @property
    def corners(self) -> Array:
        return np.stack(np.meshgrid(*self.bounds.T, indexing="ij"), axis=-1).reshape(-1, 3)

    @property
    def frame(self) -> tuple[float, float, float, float]:
        """The picture's left, right, bottom and top, along the camera's first two vectors."""
        seen = self.corners @ self.camera[:2].T
        (left, bottom), (right, top) = seen.min(axis=0), seen.max(axis=0)
        least = 0.02 * max(right - left, top - bottom) or 1.0  # a lone line has no height
        wider, taller = max(least - (right - left), 0) / 2, max(least - (top - bottom), 0) / 2
        return left - wider, right + wider, bottom - taller, top + taller

    @property
    def inch(self) -> float:
        """The length in m that an inch of the page stands for."""
        left, right, bottom, top = self.frame
        return max((right - left) / self.room[0], (top - bottom) / self.room[1])

    @property
    def size(self) -> tuple[int, int]:
        """The picture's width and height in pixels."""
        left, right, bottom, top = self.frame
        return round(self.dpi * (right - left) / self.inch), round(self.dpi * (top - bottom) / self.inch)

    @property
    def labelled(self) -> Array:
        """The levels that the colour bar names: at most nine, at round numbers."""
        if not self.colours:
            return self.levels
        step = self.levels[1] - self.levels[0]
        for stride in (1, 2, 4, 5, 10):
            is_round = round(10 ** (np.log10(stride * step * 1.0001) % 1), 1) in (1, 2, 5)
            if is_round and len(self.colours) <= 8 * stride:
                break
        return self.levels[np.round(self.levels / step) % stride == 0]


def view_of(scene: "Scene", look: "Look | None" = None) -> View:
    solid = scene.view == "solid"
    window = None if solid else scene.window
    surfaces = tuple(surface for part in scene.parts if (surface := _surface(part, window)).points.size)
    if not surfaces:
        raise ValueError(f"the scene {scene.name} has nothing in view")
    points = np.concatenate([surface.points for surface in surfaces])
    bounds = np.array([points.min(axis=0), points.max(axis=0)])
    if window:
        bounds[:, :2] = np.reshape(window, (2, 2)).T
    azimuth, elevation = np.radians(scene.seen_from)
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0.0])
    towards = np.array([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])
    camera = np.array([right, np.cross(towards, right), towards]) if solid else np.eye(3)
    if look is None or not look.for_paper:
        return View(
            surfaces, solid, bounds, camera, *_bands(scene, surfaces, "RdBu_r" if scene.diverging else "viridis")
        )
    # Red and blue are the same grey, so a paper's colours grow lighter from one end of the scale to the other.
    room = _SOLID_ROOM_IN_COLUMN if solid else _ROOM_IN_COLUMN
    return View(surfaces, solid, bounds, camera, *_bands(scene, surfaces, "viridis"), room, look.dpi)


def value_range(surfaces: tuple[Surface, ...]) -> tuple[float, float] | None:
    values = np.concatenate([[], *(surface.values for surface in surfaces if surface.values is not None)])
    return (float(values.min()), float(values.max())) if values.size else None


def _surface(part: "Part", window: tuple[float, float, float, float] | None) -> Surface:
    from matplotlib.colors import to_hex

    field = part.field
    points, cells, kind = np.asarray(field.points, dtype=float), np.asarray(field.cells), field.kind
    owners = np.arange(len(cells))
    if kind == "hexahedron":
        cells, owners = _outer_faces(cells)
        kind = "quad"
    by_cell = part.colour_by is not None and part.colour_by not in field.point_data
    values = None
    if part.colour_by is not None:
        values = np.asarray((field.cell_data if by_cell else field.point_data)[part.colour_by], dtype=float)

    kept = np.isfinite(points[cells]).all(axis=(1, 2))
    if values is not None:
        kept &= np.isfinite(values[owners]) if by_cell else np.isfinite(values[cells]).all(axis=1)
    if window:
        least, most = points[cells, :2].min(axis=1), points[cells, :2].max(axis=1)
        kept &= (most >= window[::2]).all(axis=1) & (least <= window[1::2]).all(axis=1)
    cells, owners = cells[kept], owners[kept]

    if values is not None and by_cell:  # each cell gets points of its own, which carry its value
        used, values = cells.ravel(), np.repeat(values[owners], cells.shape[1])
        cells = np.arange(cells.size).reshape(cells.shape)
    else:
        used, renumbered = np.unique(cells, return_inverse=True)
        cells, values = renumbered.reshape(cells.shape), None if values is None else values[used]
    pieces, rim = _PIECES[kind]
    triangles = cells[:, np.array(pieces, dtype=int).reshape(-1, 3)].reshape(-1, 3)
    lines = np.empty((0, 2), dtype=int)
    if part.edges or kind == "line":
        lines = np.unique(np.sort(np.stack([cells[:, rim[:-1]], cells[:, rim[1:]]], axis=-1).reshape(-1, 2)), axis=0)
    return Surface(points[used], triangles, lines, values, to_hex(part.colour), part.opacity, part.label)


def _outer_faces(hexahedra: Indices) -> tuple[Indices, Indices]:
    """The faces that belong to one cell only, and that cell."""
    faces = hexahedra[:, _HEXAHEDRON_FACES].reshape(-1, 4)
    _, first, counts = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    outer = np.sort(first[counts == 1])
    return faces[outer], outer // 6


def _bands(scene: "Scene", surfaces: tuple[Surface, ...], colormap: str) -> tuple[Array, tuple[str, ...]]:
    """Colour bands between round numbers, so that their borders are contours that can be read off."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex
    from matplotlib.ticker import MaxNLocator

    found = value_range(surfaces)
    if found is None:
        return np.empty(0), ()
    low, high = scene.limits or found
    if scene.diverging:
        high = max(abs(low), abs(high))
        low = -high
    if high - low <= 1e-9 * abs(high):  # a uniform field
        low, high = low - (0.1 * abs(low) or 1.0), high + (0.1 * abs(high) or 1.0)
    # The locator takes a tiny range for none at all, so it works on a range near 1.
    size = 10.0 ** np.floor(np.log10(high - low))
    slack = 1e-4 * (high - low)  # round-off past a round number earns no band
    locator = MaxNLocator(_MOST_BANDS, steps=[1, 2, 2.5, 5, 10])
    levels = size * np.asarray(locator.tick_values((low + slack) / size, (high - slack) / size))
    shades = colormaps[colormap]((np.arange(len(levels) - 1) + 0.5) / (len(levels) - 1))
    return levels, tuple(to_hex(shade) for shade in shades)
