"""The data of the page's interactive view, which viewer.js draws."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..picture import Scene
from ..wording import raised_powers, tick_text
from .surfaces import EDGE_COLOUR, View

# About 5 MB of page. The VTU files hold the larger fields.
MOST_TRIANGLES = 400_000


def fits_viewer(view: View) -> bool:
    return sum(len(surface.triangles) + len(surface.lines) for surface in view.surfaces) <= MOST_TRIANGLES


def viewer_data(scenes: Sequence[tuple[Scene, View]]) -> dict[str, Any]:
    """Scenes that refer to their arrays by number, as several often share one mesh."""
    numbers: dict[bytes, int] = {}

    def stored(array: np.ndarray, kind: str) -> int:
        return numbers.setdefault(np.ascontiguousarray(array, dtype=kind).tobytes(), len(numbers))

    described = []
    for scene, view in scenes:
        centre = view.bounds.mean(axis=0)  # single precision would blur a model at chainage 10 km
        surfaces = [
            {
                "points": stored(surface.points - centre, "<f4"),
                "triangles": stored(surface.triangles, "<u4"),
                "lines": stored(surface.lines, "<u4"),
                "values": None if surface.values is None else stored(surface.values, "<f4"),
                "colour": surface.colour,
                "opacity": surface.opacity,
            }
            for surface in view.surfaces
        ]
        described.append(
            {
                "name": scene.name,
                "caption": scene.caption,
                "label": raised_powers(scene.label),
                "solid": view.solid,
                "seenFrom": list(map(float, scene.seen_from)),
                "axes": list(scene.solid_labels if view.solid else scene.axis_labels),
                "depthAxis": scene.depth_axis,
                "centre": centre.tolist(),
                "size": np.ptp(view.bounds, axis=0).tolist(),
                "levels": view.levels.tolist(),
                "ticks": [tick_text(level) if level in view.labelled else "" for level in view.levels],
                "colours": list(view.colours),
                "surfaces": surfaces,
            }
        )
    arrays = [base64.b64encode(zlib.compress(contents, 3)).decode() for contents in numbers]
    return {"scenes": described, "arrays": arrays, "edgeColour": EDGE_COLOUR}
