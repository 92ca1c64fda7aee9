"""Saving a figure for the page and for a paper."""

import base64
import io
import warnings
from collections.abc import Callable

import matplotlib
from matplotlib.figure import Figure

from ..pictures.fonts import add_missing_fonts
from ..pictures.style import DRAWING
from .folder import Stage
from .page import Image

PNG_DPI = 200
_LARGEST_SVG_IN_PAGE = 400_000  # bytes; a larger one is slow to show, and the page takes the PNG


def save_figure(stage: Stage, stem: str, draw: Callable[[], Figure], caption: str) -> Image:
    """Draw a figure, write it as `stem` with .png, .pdf and .svg, and return it for the page."""
    # A user's settings may restyle the figures, but not send their text through TeX or leave images outside the SVG.
    with DRAWING, matplotlib.rc_context({"text.usetex": False, "svg.image_inline": True}), warnings.catch_warnings():
        figure = draw()
        if missing := add_missing_fonts(figure):
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            caption += f" No font on this machine has the characters {missing[:20]}; Noto Sans CJK has Chinese."
        contents = {"png": _saved(figure, "png")}
        figure.set_layout_engine(None)  # the first drawing has laid it out, which is half of the cost
        contents["pdf"] = _saved(figure, "pdf", metadata={"CreationDate": None})
        contents["svg"] = _saved(figure, "svg", metadata={"Date": None})
    for suffix, data in contents.items():
        stage.write(f"{stem}.{suffix}", data)
    kind, data = "svg+xml", contents["svg"]
    if len(data) > _LARGEST_SVG_IN_PAGE:
        kind, data = "png", contents["png"]
    source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return Image(source, caption, [f"{stem}.{suffix}" for suffix in contents])


def _saved(figure: Figure, suffix: str, metadata: dict[str, None] | None = None) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=suffix, dpi=PNG_DPI, metadata=metadata)
    return buffer.getvalue()
