"""Saving a figure for the page and for a paper."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.transforms import Bbox

from ..pictures.fonts import add_missing_fonts
from ..pictures.style import DRAWING
from ..rendering.surfaces import DPI
from .folder import Stage
from .page import Image

# A user's settings may restyle the figures, but not send their text through TeX or leave images outside the SVG.
_SETTINGS: dict[Any, Any] = {"text.usetex": False, "svg.image_inline": True}
_SETTINGS |= {"figure.autolayout": False, "figure.constrained_layout.use": False}
# With no dates and no random names, a run that is repeated gives the same files.
_SETTINGS |= {"svg.hashsalt": "tunnelcheck"}
_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},  # half the time of the default, for a tenth more bytes
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}
_LARGEST_SVG_IN_PAGE = 400_000  # bytes; a larger one is slow to show, and the page takes the PNG


def save_figure(stage: Stage, stem: str, draw: Callable[[], Figure], caption: str) -> Image:
    """Draw a figure, write it as `stem` with .png, .pdf and .svg, and return it for the page."""
    with DRAWING, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        figure = draw()
        if missing := add_missing_fonts(figure):
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            caption += f" No font on this machine has the characters {missing[:20]}; Noto Sans CJK has Chinese."
        extent = _lay_out(figure)
        contents = {suffix: _saved(figure, suffix, extent) for suffix in _OPTIONS}
    for suffix, data in contents.items():
        stage.write(f"{stem}.{suffix}", data)
    kind, data = "svg+xml", contents["svg"]
    if len(data) > _LARGEST_SVG_IN_PAGE:
        kind, data = "png", contents["png"]
    source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return Image(source, caption, [f"{stem}.{suffix}" for suffix in contents])


def _lay_out(figure: Figure) -> Bbox | None:
    """Fix the layout, which each format would otherwise work out again. Returns a larger page if labels need one."""
    engine = figure.get_layout_engine()
    if engine is None or isinstance(engine, PlaceHolderLayoutEngine):
        figure.set_layout_engine(None)  # even a placeholder makes matplotlib draw everything twice
        return None
    FigureCanvasAgg(figure)
    engine.execute(figure)
    figure.set_layout_engine(None)
    # Round axes of equal scale, matplotlib's layout often pushes a label off the page.
    page, drawn = figure.bbox_inches, figure.get_tightbbox()
    whole = Bbox.union([page, drawn.padded(0.02)])
    return whole if whole.width + whole.height > page.width + page.height + 1e-3 else None


def _saved(figure: Figure, suffix: str, extent: Bbox | None) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=suffix, dpi=DPI, bbox_inches=extent, **_OPTIONS[suffix])
    return buffer.getvalue()
