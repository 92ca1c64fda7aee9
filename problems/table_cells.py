"""Headings and numbers in the cells of a table."""

import math
import re
from collections.abc import Iterable

from .errors import InputError
from .grids import Cell
from .units import split_quantity, tidy

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]{1,2})?")
# 1,200 and 1.200 are each a thousand times apart in different countries.
_THREE_DIGITS = re.compile(r"[+-]? ?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE])")
_HEADING = re.compile(r"(?P<name>[^\[(/]*)(?:[\[(](?P<bracketed>.*)[\])]|/(?P<slashed>.*))")


def split_heading(cell: Cell) -> tuple[str, str | None]:
    """The name in a heading, in snake case, and its unit if it is written as x [m], x (m) or x/m."""
    text = tidy(str(cell)[:200]).replace("【", "[").replace("】", "]").lstrip("#%' ")
    unit = None
    if match := _HEADING.fullmatch(text):
        text, unit = match["name"], (match["slashed"] if match["bracketed"] is None else match["bracketed"]).strip()
    return re.sub(r"[\s_,:-]+", "_", text.lower()).strip("_"), unit


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that settles a number like 1,200, if the table's other numbers show which one it is."""
    comma = point = grouped = False
    for cell in cells:
        if isinstance(cell, str) and not _THREE_DIGITS.match(text := cell if cell.isascii() else tidy(cell)):
            marks = re.findall(r"[.,](?=[0-9])", text)
            if len(set(marks)) == 1 and len(marks) > 1:  # 1,200,000
                continue
            comma |= marks[-1:] == [","]
            point |= marks[-1:] == ["."]
            grouped |= marks[-2:] == [",", "."]
    # Decimal points elsewhere do not make 1,200 a thousand: it may be one slip of the hand. 1,200.5 does.
    return "," if comma and not point else "." if grouped and not comma else None


def read_number(cell: Cell, mark: str | None) -> tuple[float, str]:
    """A cell's number, and its own unit if it has one."""
    if not isinstance(cell, str):
        if not math.isfinite(cell):
            raise InputError("must be a finite number")
        return cell, ""
    if mark != "," and len(cell) < 40 and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell), ""
    if cell.startswith("="):
        raise InputError("is a formula with no stored result; open the workbook, save it and try again")
    text = tidy(cell[:200]).lstrip("'")
    three_digits = _THREE_DIGITS.match(text)
    if three_digits and three_digits[1] == "." and mark == ",":
        raise InputError("is ambiguous in a table with decimal commas; write it without the point")
    if not is_number(text):
        raise InputError("is not a number; leave the cell empty if there is no value")
    return split_quantity(text, mark if three_digits else None)


def is_number(cell: Cell) -> bool:
    """Whether a cell starts like a number."""
    return not isinstance(cell, str) or bool(re.match(r"'?[+-]? ?[.,]?[0-9]", tidy(cell[:20])))
