"""`examples` and `new`."""

import sys
from typing import Annotated

import typer

from ..problems.files.examples import example_index, example_text
from .exits import OK
from .terminal import show, show_table


def examples() -> int:
    """List the shipped cases."""
    show_table(("Name", "Problem", "Title"), sorted(example_index(), key=lambda row: row[1]))
    show("\nRun one with: tunnelcheck run NAME. Start your own with: tunnelcheck new NAME > case.toml")
    return OK


def new(name: Annotated[str, typer.Argument(metavar="NAME", help="An example's name.")]) -> int:
    """Print a shipped case, with its comments, to start from."""
    sys.stdout.buffer.write(example_text(name).encode())  # TOML is UTF-8, whatever the console's encoding
    return OK
