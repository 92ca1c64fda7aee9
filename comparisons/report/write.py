"""A check's output folder: the page, and beside it the numbers, figures and fields."""

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path

from ...problems.core.errors import InputError, MachineError, SolverError
from ...problems.core.machine import OPENGL_ADVICE
from ...problems.core.solution import Field
from ..picture import Chart, Scene
from ..rendering.process import rendering
from ..rendering.surfaces import View, view_of
from ..rendering.viewer import fits_viewer, viewer_data
from ..result import CheckResult
from ..run import Progress
from ..stored import to_json
from .folder import Stage, check_folder, staged_folder
from .page import Block, Cell, Fold, Image, Notice, Section, Table, Text, Viewer, render_page
from .record_blocks import input_blocks, method_blocks, software_blocks
from .spreadsheets import save_table, spreadsheets
from .stems import safe_stems
from .verdict_blocks import detail_folds, misfit_blocks, values_table, verdict_notices, worst_tables

_RULE = (
    "The gap is the largest difference from the reference, over the reference's largest magnitude (or over a floor set "
    "by the inputs, for a quantity near zero). The band is the sum of both sides' own error estimates on that scale. "
    "A quantity agrees if gap + band is within the tolerance and differs if gap − band exceeds it; otherwise the "
    "comparison is inconclusive."
)
_PANELS = (
    "Beneath each quantity is its gap, method less reference, on the scale of the verdicts. The grey strip is the "
    "widest error band among the pairs drawn. The dotted lines are the tolerance, where it is near enough to show."
)


def write_report(check: CheckResult, folder: str | os.PathLike[str], *, progress: Progress | None = None) -> Path:
    """Write report.html, result.json, CSV tables, figures and fields into a folder, and return the page's path.

    An earlier report there is replaced only once the new one is whole. Other files are never touched: if one is in
    the way, InputError is raised. MachineError is raised if the disk is full or a file is locked.
    """
    if not isinstance(check, CheckResult):
        raise InputError(f"write_report needs the result of cross_check, not {type(check).__name__}")
    check_folder(folder, ["report.html", "result.json", "comparisons.csv", "values.csv", "figures/sketch.png"])
    with staged_folder(folder, "run") as stage:
        stage.write("result.json", to_json(check.to_dict()))
        sections = report_sections(check, stage, progress or (lambda text, done, total: None))
        subtitle = f"{check.definition.title} · cross-check of {date.today().isoformat()}"
        title = check.problem.title or check.definition.title
        stage.write("report.html", render_page(title, sections, subtitle=subtitle))
    return Path(folder) / "report.html"


def report_sections(check: CheckResult, stage: Stage, progress: Progress) -> list[Section]:
    """The page, in order, with its files written to the stage. A new section is one more line here."""
    from ..pictures.profiles import profile_charts

    progress("Preparing the pictures", 0, 1)
    faults: list[str] = []
    own: list[Chart | Scene] = []
    with _noting(faults, "The problem's own pictures"):
        own = list(check.definition.pictures(check))
    scenes: list[tuple[Scene, View]] = []
    for scene in (picture for picture in own if isinstance(picture, Scene)):
        with _noting(faults, f"The picture {scene.name}"):
            scenes.append((scene, view_of(scene)))
    profiles = profile_charts(check)
    with rendering([view for _, view in scenes]) as rendered:
        for name, contents in spreadsheets(check):
            stage.write(name, contents)
        save_table(stage, "comparisons", check.table())
        _write_fields(check, stage, faults)
        images = _save_pictures([*own, *profiles], scenes, rendered, stage, progress, faults)
        without_opengl = rendered() is None

    def shown(pictures: Sequence[Chart | Scene]) -> list[Block]:
        return [images[id(picture)] for picture in pictures if id(picture) in images]

    sketch = [picture for picture in own if picture.name == "sketch"]
    charts = [picture for picture in own if isinstance(picture, Chart) and picture.name != "sketch"]
    fields = shown([picture for picture in own if isinstance(picture, Scene)])
    if without_opengl:
        fields.insert(0, Notice("Drawn by matplotlib, as PyVista could not render here", [OPENGL_ADVICE]))
    missing = [Notice("Missing from this report", faults, "doubtful")] if faults else []
    rule = [Text(_RULE, quiet=True)] if check.comparisons else []
    panels = [Text(_PANELS, quiet=True)] if any(comparison.profile for comparison in check.comparisons) else []
    return [
        Section("Verdict", [*verdict_notices(check), *missing]),
        Section("Geometry and signs", [*shown(sketch), Text(check.definition.signs, "Signs")]),
        Section("Comparisons", [*worst_tables(check), *rule, *detail_folds(check), *values_table(check)]),
        Section("Readings", misfit_blocks(check)),
        Section("Profiles", [*panels, *shown(profiles)]),
        Section("Charts", shown(charts)),
        Section("Fields", fields),
        Section("Interactive view", _viewer_blocks(scenes), printed=False),
        Section("Inputs", input_blocks(check.problem, check.derived)),
        Section("Methods", method_blocks(check)),
        Section("Versions and files", [*software_blocks(check), files_fold(stage)]),
    ]


def _save_pictures(
    pictures: Sequence[Chart | Scene],
    scenes: Sequence[tuple[Scene, View]],
    rendered: Callable[[], list | None],
    stage: Stage,
    progress: Progress,
    faults: list[str],
) -> dict[int, Image]:
    """The image of each picture, by its id. The charts come first, while the scenes are being rendered."""
    from ..rendering.figure import scene_figure
    from .figures import save_figure

    def draw_scene(place: int) -> object:
        return scene_figure(*scenes[place], pixels[place] if (pixels := rendered()) else None)

    stems = dict(zip(map(id, pictures), safe_stems(picture.name for picture in pictures), strict=True))
    jobs: list[tuple[Chart | Scene, Callable]] = [(p, p.draw) for p in pictures if isinstance(p, Chart)]
    jobs += [(scene, partial(draw_scene, place)) for place, (scene, _) in enumerate(scenes)]
    images = {}
    for done, (picture, draw) in enumerate(jobs):
        progress(f"Drawing {picture.name}", done, len(jobs))
        with _noting(faults, f"The picture {picture.name}"):
            images[id(picture)] = save_figure(stage, f"figures/{stems[id(picture)]}", draw, picture.caption)
    return images


def _write_fields(check: CheckResult, stage: Stage, faults: list[str]) -> None:
    fields: dict[str, Field] = {}
    for (name, solution), stem in zip(check.solutions.items(), safe_stems(check.solutions), strict=True):
        with _noting(faults, f"The field of {name}"):
            if solution.field:
                fields[name] = solution.field()
            if solution.mesh_file:
                stage.write(f"fields/{stem}.msh", solution.mesh_file())
    with _noting(faults, "The problem's own fields"):
        fields |= check.definition.fields(check)
    for (name, field), stem in zip(fields.items(), safe_stems(fields), strict=True):
        import meshio

        with _noting(faults, f"The field {name}"):
            cell_data = {key: [values] for key, values in field.cell_data.items()}
            mesh = meshio.Mesh(field.points, [(field.kind, field.cells)], dict(field.point_data), cell_data)  # pyright: ignore[reportArgumentType]
            mesh.write(stage.path(f"fields/{stem}.vtu"))


@contextmanager
def _noting(faults: list[str], subject: str) -> Iterator[None]:
    """A picture that fails must not lose the numbers. The page says what is missing, and a bug also warns."""
    try:
        yield
    except (SolverError, MachineError) as error:
        faults.append(f"{subject} could not be made: {error}")
    except OSError:
        raise
    except Exception as error:
        faults.append(f"{subject} could not be made: {type(error).__name__}: {error}")
        warnings.warn(faults[-1], RuntimeWarning, stacklevel=3)


def _viewer_blocks(scenes: Sequence[tuple[Scene, View]]) -> list[Block]:
    fitting = [(scene, view) for scene, view in scenes if fits_viewer(view)]
    blocks: list[Block] = [Viewer(viewer_data(fitting))] if fitting else []
    if large := [scene.name for scene, view in scenes if not fits_viewer(view)]:
        blocks.append(Text(f"Too large to carry in this page: {', '.join(large)}.", quiet=True))
    return blocks


def files_fold(stage: Stage) -> Fold:
    names = [name for name in stage.names() if not name.startswith("figures/")]
    return Fold("The files beside this page", [Table([], [[Cell(name, link=name)] for name in names])])
