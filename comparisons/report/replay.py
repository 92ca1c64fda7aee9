"""Drawing a figure once for all of its files.

Most of the time of `savefig` goes into working out ticks, text and arrows, which is the same for every format. Here
that is done once, against a renderer that records what it is given; each format then only receives the record.
"""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

# It is given a real renderer, and the transform from the recorded page to that renderer's.
_Step = Callable[[Any, Transform], None]


@contextmanager
def drawn_once(figure: Figure) -> Iterator[None]:
    """Inside the block, saving the figure replays one recorded drawing of it. Its layout must be fixed already."""
    # Images and collections depend on the format and cost little, so they draw themselves in their turn.
    direct = [artist for axes in figure.axes for artist in (*axes.images, *axes.collections)]
    if any(artist.get_rasterized() for axes in figure.axes for artist in axes.get_children()):
        yield  # a vector format switches renderers round such an artist
        return
    dpi, figure.dpi = figure.dpi, 72  # so that the record is in points
    recorder = _Recorder(figure)
    for artist in direct:
        artist.draw = recorder.deferred(artist)  # pyright: ignore[reportAttributeAccessIssue]
    try:
        figure.draw(recorder)
        from_record = np.linalg.inv(figure.transFigure.get_matrix())
    finally:
        figure.dpi = dpi
        for artist in direct:
            del artist.draw

    def replay(renderer: RendererBase) -> None:
        to_page = Affine2D(figure.transFigure.get_matrix() @ from_record)
        for step in recorder.steps:
            step(renderer, to_page)

    figure.draw = replay
    try:
        yield
    finally:
        del figure.draw


@lru_cache(maxsize=1024)
def _outline(text: str, font: FontProperties, file: str) -> Path:
    """In points. The font's file is part of the key, as a family's name means what the user's settings say."""
    vertices, codes = text_to_path.get_text_path(font, text)
    return Path(np.reshape(vertices, (-1, 2)) * font.get_size_in_points() / text_to_path.FONT_SCALE, codes or None)


@lru_cache(maxsize=1024)
def _text_size(text: str, font: FontProperties, file: str, ismath: bool) -> tuple[float, float, float]:
    return text_to_path.get_text_width_height_descent(text, font, ismath)


class _Recorder(RendererBase):
    """It measures text as the vector formats do, without hinting."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.size = figure.bbox.width, figure.bbox.height
        self.steps: list[_Step] = []

    def deferred(self, artist: Artist) -> Callable[[RendererBase], None]:
        return lambda _: self.steps.append(lambda renderer, to_page: artist.draw(renderer))

    def flipy(self) -> bool:
        return False

    def option_image_nocomposite(self) -> bool:
        return True

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.size

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        return _text_size(s, prop.copy(), findfont(prop), ismath)

    def open_group(self, s: str, gid: str | None = None) -> None:
        self.steps.append(lambda renderer, to_page: renderer.open_group(s, gid))

    def close_group(self, s: str) -> None:
        self.steps.append(lambda renderer, to_page: renderer.close_group(s))

    def draw_path(self, gc: GraphicsContextBase, path: Any, transform: Any, rgbFace: Any = None) -> None:
        transform = transform.frozen()
        self._record(gc, lambda renderer, pen, to_page: renderer.draw_path(pen, path, transform + to_page, rgbFace))

    def draw_markers(
        self, gc: GraphicsContextBase, marker_path: Any, marker_trans: Any, path: Any, trans: Any, rgbFace: Any = None
    ) -> None:
        shape, places = marker_trans.frozen(), trans.frozen()

        def draw(renderer: Any, pen: GraphicsContextBase, to_page: Transform) -> None:
            size = Affine2D().scale(renderer.points_to_pixels(1.0))
            renderer.draw_markers(pen, marker_path, shape + size, path, places + to_page, rgbFace)

        self._record(gc, draw)

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        def draw(renderer: Any, pen: GraphicsContextBase, to_page: Transform) -> None:
            across, up = to_page.transform((x, y))
            if isinstance(renderer, RendererAgg) and not ismath:  # which would render each letter afresh
                size = renderer.dpi / 72
                pen.set_linewidth(0)
                pen.set_snap(False)
                place = Affine2D().scale(size).rotate_deg(angle).translate(across, up)
                renderer.draw_path(pen, _outline(s, prop.copy(), findfont(prop)), place, pen.get_rgb())
                return
            up = renderer.get_canvas_width_height()[1] - up if renderer.flipy() else up
            renderer.draw_text(pen, across, up, s, prop, angle, ismath=ismath, mtext=mtext)

        self._record(gc, draw)

    def _record(self, gc: GraphicsContextBase, draw: Callable[[Any, GraphicsContextBase, Transform], None]) -> None:
        """The clip boxes in `gc` are the figure's own, so they follow its resolution by themselves."""
        kept = copy.copy(gc)

        def step(renderer: Any, to_page: Transform) -> None:
            pen = renderer.new_gc()
            pen.copy_properties(kept)
            draw(renderer, pen, to_page)
            pen.restore()

        self.steps.append(step)
