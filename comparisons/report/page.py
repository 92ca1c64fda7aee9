"""An offline page, put together from plain blocks. All text in them is escaped, so users' text stays text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Literal

import jinja2

Tone = Literal["good", "bad", "doubtful", "plain"]


@dataclass(frozen=True)
class Text:
    text: str
    label: str = ""  # a few words in bold before it
    quiet: bool = False  # small and grey


@dataclass(frozen=True)
class Notice:
    """A coloured box. Several lines make a list."""

    title: str
    lines: Sequence[str]
    tone: Tone = "plain"


@dataclass(frozen=True)
class Cell:
    """A table's cell that is more than a string."""

    text: str
    tone: Tone | None = None  # shows the text as a badge
    note: str = ""  # small and grey, after the text
    mark: str = ""  # a word that flags it, such as "assumed"
    link: str = ""  # a file beside the page


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    caption: str = ""
    numeric: Sequence[int] = ()  # the columns to align right


@dataclass(frozen=True)
class Image:
    """A saved figure, as `figures.save_figure` returns it."""

    source: str  # a data: address
    caption: str
    files: Sequence[str] = ()  # beside the page
    numbered: bool = True


@dataclass(frozen=True)
class Fold:
    """Detail that opens on a click. It is printed if it is open."""

    title: str
    blocks: Sequence["Block"]
    open: bool = False


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Viewer:
    """The interactive view of some scenes, from `rendering.viewer.viewer_data`."""

    data: object


Block = Text | Notice | Table | Image | Fold | Heading | Viewer


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]  # a section with none is left out
    printed: bool = True


def render_page(title: str, sections: Sequence[Section], *, subtitle: str = "") -> str:
    """One HTML file that asks for nothing outside itself."""
    return (
        _environment()
        .get_template("page.html")
        .render(
            title=title,
            subtitle=subtitle,
            sections=[section for section in sections if section.blocks],
            version=version("tunnelcheck"),
        )
    )


def render_fragment(blocks: Sequence[Block]) -> str:
    """Text, notices and tables for a notebook's cell, in the notebook's own type and colours."""
    return _environment().get_template("fragment.html").render(blocks=blocks)


@cache
def _environment() -> jinja2.Environment:
    here = Path(__file__).parent
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([here, here.parent / "rendering"]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda item: type(item).__name__
    return environment
