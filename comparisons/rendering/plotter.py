"""Scenes in PyVista. Without OpenGL rendering ends the process, so ask `process.can_render` first."""

import io
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .surfaces import EDGE_COLOUR, Surface, View

if TYPE_CHECKING:
    from pyvista import Plotter

    from ..picture import Scene

Pixels = NDArray[np.uint8]


def render(views: Sequence[View]) -> list[Pixels]:
    """The bodies alone, filling exactly each view's frame. Axes and colour bars are added as text and lines later."""
    import pyvista

    pictures = []
    # Opening a window and compiling its shaders costs more than a picture, so views of one size share one.
    for size, alike in groupby(views, lambda view: list(view.size)):
        plotter = pyvista.Plotter(off_screen=True, window_size=size, lighting="none")
        try:
            plotter.enable_anti_aliasing("msaa", multi_samples=4)
            for place, view in enumerate(alike):
                plotter.clear()
                _add_bodies(plotter, view)
                if place:
                    plotter.render()
                pictures.append(np.array(plotter.screenshot(return_img=True), dtype=np.uint8))
        finally:
            plotter.close()
    return pictures


def scene_plotter(scene: "Scene", view: View) -> "Plotter":
    """A plotter with PyVista's own axes and colour bar, for the user to restyle and show."""
    plotter = _inline_plotter_class()(window_size=[1100, 700], lighting="none")
    _add_bodies(plotter, view, clip=not view.solid)
    if view.colours:
        coloured = next(n for n, surface in enumerate(view.surfaces, 1) if surface.values is not None)
        bar = {"position_x": 0.2, "position_y": 0.02, "width": 0.6, "height": 0.08, "fmt": "%.3g", "color": "black"}
        mapper = plotter.actors[f"part-{coloured}"].mapper
        plotter.add_scalar_bar(scene.label, mapper=mapper, title_font_size=16, label_font_size=14, **bar)
    titles = scene.solid_labels if view.solid else (*scene.axis_labels, "")
    bounds, ranges = view.bounds.T.ravel(), view.bounds.T.copy()
    if scene.depth_axis:
        vertical = 2 if view.solid else 1
        ranges[vertical] = 0.0 - ranges[vertical]
    axes: dict[str, Any] = {}
    for axis, title in zip("xyz", titles, strict=True):
        axes |= {f"{axis}title": title or " ", f"show_{axis}axis": bool(title), f"show_{axis}labels": bool(title)}
    plotter.show_bounds(
        bounds=list(bounds),
        axes_ranges=list(ranges.ravel()),
        location="outer",
        ticks="outside",
        color="black",
        font_size=12,
        fmt="%.4g",
        use_3d_text=False,
        **axes,
    )
    left, right, bottom, top = view.frame
    _aim(plotter, view)
    plotter.camera.parallel_scale = 0.72 * max(top - bottom, (right - left) * 700 / 1100)
    return plotter


@cache
def _inline_plotter_class() -> Any:
    import pyvista

    class InlinePlotter(pyvista.Plotter):
        """A plotter that shows as a picture in a notebook, and saves one without having been shown."""

        def screenshot(self, *arguments: Any, **keywords: Any) -> Any:
            if self._first_time:
                self.off_screen = True
                self.render_window.SetOffScreenRendering(True)  # pyright: ignore[reportOptionalMemberAccess]
            else:
                self.render()
            return super().screenshot(*arguments, **keywords)

        def _repr_png_(self) -> bytes:
            from matplotlib.image import imsave

            buffer = io.BytesIO()
            imsave(buffer, self.screenshot(return_img=True), format="png")
            return buffer.getvalue()

    return InlinePlotter


def _add_bodies(plotter: Any, view: View, *, clip: bool = False) -> None:
    import pyvista

    plotter.set_background("white")
    plotter.add_light(pyvista.Light(light_type="headlight"))
    # The parts of a section lie in one plane, so each is lifted clear of the one before, and its edges clear of it.
    lift = 1e-3 * float(np.linalg.norm(np.ptp(view.bounds, axis=0))) * view.camera[2]
    for number, surface in enumerate(view.surfaces, 1):
        points = surface.points + (0 if view.solid else 2 * (number - 1) * lift)
        has_faces = bool(surface.triangles.size)
        body = _mesh(points, surface.triangles if has_faces else surface.lines, surface.values, view if clip else None)
        plotter.add_mesh(
            body,
            name=f"part-{number}",
            opacity=surface.opacity,
            line_width=4,
            lighting=view.solid and has_faces,
            ambient=0.45 if view.solid and has_faces else 0.0,
            diffuse=0.55 if view.solid and has_faces else 1.0,
            show_scalar_bar=False,
            **_colouring(surface, view),
        )
        if has_faces and surface.lines.size:
            edges = _mesh(points + (0.3 if view.solid else 1) * lift, surface.lines, None, view if clip else None)
            opacity = surface.opacity * (0.45 if view.solid else 1.0)
            look = {"color": EDGE_COLOUR, "line_width": 1, "lighting": False, "opacity": opacity}
            plotter.add_mesh(edges, name=f"edges-{number}", **look)
    _aim(plotter, view)


def _mesh(points: Any, cells: Any, values: Any, clip_to: View | None) -> Any:
    import pyvista

    packed = pyvista.CellArray.from_regular_cells(cells)
    mesh: Any = (
        pyvista.PolyData(points, faces=packed) if cells.shape[1] == 3 else pyvista.PolyData(points, lines=packed)
    )
    if values is not None:
        mesh.point_data["values"] = values
    if clip_to is not None:
        for axis in "xy":
            for corner, keep_below in zip(clip_to.bounds, (False, True), strict=True):
                cut = mesh.clip(axis, origin=corner, invert=keep_below)
                mesh = cut if cut.n_cells else mesh  # a line along the window's edge stays
    return mesh


def _colouring(surface: Surface, view: View) -> dict[str, Any]:
    if surface.values is None:
        return {"color": surface.colour}
    limits = (view.levels[0], view.levels[-1])
    return {"scalars": "values", "cmap": list(view.colours), "clim": limits, "interpolate_before_map": True}


def _aim(plotter: Any, view: View) -> None:
    left, right, bottom, top = view.frame
    depths = view.corners @ view.camera[2]
    centre = np.array([(left + right) / 2, (bottom + top) / 2, depths.mean()]) @ view.camera
    reach = float(np.linalg.norm(np.ptp(view.bounds, axis=0))) or 1.0
    plotter.enable_parallel_projection()
    plotter.camera_position = [tuple(centre + 2 * reach * view.camera[2]), tuple(centre), tuple(view.camera[1])]
    plotter.camera.parallel_scale = (top - bottom) / 2
    plotter.camera.clipping_range = (reach, 3 * reach)
