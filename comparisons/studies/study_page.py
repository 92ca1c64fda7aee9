"""The page that every study ends with."""

from collections.abc import Sequence

from ...problems.core.problem import Problem
from ..report.folder import Stage
from ..report.page import Block, Notice, Section, render_page
from ..report.record_blocks import input_blocks
from ..report.write import files_fold


def warning_blocks(warnings: Sequence[str]) -> list[Block]:
    return [Notice("Warnings", warnings, "doubtful")] if warnings else []


def write_study_page(stage: Stage, study: str, problem: Problem, sections: Sequence[Section]) -> None:
    """report.html: the study's own sections, then its inputs and files."""
    ending = [Section("Inputs", input_blocks(problem)), Section("Files", [files_fold(stage)])]
    stage.write("report.html", render_page(problem.title or problem.problem, [*sections, *ending], subtitle=study))
