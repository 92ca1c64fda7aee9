"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Case = Annotated[str, typer.Argument(metavar="CASE", help="A case file, a stored result.json or an example's name.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report and its files to this folder.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on stdout.")]
Methods = Annotated[str | None, typer.Option(metavar="A,B", help="Run just these methods.")]
Tolerance = Annotated[
    str | None, typer.Option(metavar="T", help="Relative error allowed in a verification. By default 1e-3, or 0.1%.")
]
ApproximationTolerance = Annotated[
    str | None, typer.Option(metavar="T", help="Relative error allowed in an approximation. By default 5%.")
]


def split_names(names: str | None) -> tuple[str, ...] | None:
    return None if names is None else tuple(name.strip() for name in names.split(",") if name.strip())


def read_fraction(option: str, text: str | None) -> float | None:
    """A number such as 1e-3 or 0.1%."""
    from ..problems.errors import InputError
    from ..problems.units import parse_quantity

    try:
        return None if text is None else parse_quantity(text, "")
    except InputError as error:
        raise InputError(f"{option} {text}: {error}") from None
