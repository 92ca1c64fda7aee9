"""A check's pictures in a look: which there are, and drawing them all."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from matplotlib.figure import Figure

from ..picture import Chart, Scene
from ..pictures.look import Look
from ..pictures.numbers import plotted_numbers, scene_numbers
from ..rendering.figure import scene_figure
from ..rendering.plotter import Pixels
from ..rendering.process import rendering
from ..rendering.surfaces import View
from .figures import FigureFiles, figure_files
from .workers import started

Drawings = dict[Chart | Scene, Callable[[], FigureFiles]]


@contextmanager
def drawing(
    charts: Sequence[Chart], views: dict[Scene, View], look: Look
) -> Iterator[tuple[Drawings, Callable[[], bool]]]:
    """Start to draw. Gives a function for each picture that waits for its files, and one that says if OpenGL failed.

    Charts and sections go to the workers. Solids wait for PyVista, which renders in a process of its own meanwhile.
    """
    solids = [scene for scene, view in views.items() if view.solid]
    jobs: Drawings = {chart: partial(_chart_files, chart, look) for chart in charts}
    jobs |= {scene: partial(_scene_files, scene, view, None, look) for scene, view in views.items() if not view.solid}
    with started(list(jobs.values())) as waiters, rendering([views[scene] for scene in solids]) as rendered:

        def solid_files(place: int) -> FigureFiles:
            pixels = rendered()
            return _scene_files(solids[place], views[solids[place]], pixels[place] if pixels else None, look)

        drawings = dict(zip(jobs, waiters, strict=True))
        drawings |= {scene: partial(solid_files, place) for place, scene in enumerate(solids)}
        yield drawings, lambda: rendered() is None


def _chart_files(chart: Chart, look: Look) -> FigureFiles:
    def numbers(figure: Figure) -> tuple | None:
        return chart.numbers() if chart.numbers else plotted_numbers(figure)

    return figure_files(chart.draw, look, None if chart.name == "sketch" and not chart.numbers else numbers)


def _scene_files(scene: Scene, view: View, pixels: Pixels | None, look: Look) -> FigureFiles:
    return figure_files(partial(scene_figure, scene, view, pixels), look, lambda figure: scene_numbers(scene))
