"""Headings, numbers and remarks in the cells of a table."""

import math
import re
from collections.abc import Iterable, Mapping

from ..core.errors import InputError
from ..core.units import is_unit, same_unit, split_quantity, tidy
from .grids import Cell, Row

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]{1,2})?")
# 1,200 and 1.200 are each a thousand times apart in different countries.
_THREE_DIGITS = re.compile(r"[+-]? ?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE])")
_HEADING = re.compile(r"(?P<name>[^\[(/]*)(?:[\[(](?P<bracketed>.*)[\])]|/(?P<slashed>.*))")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)|%|sep=.?$")  # but not a spreadsheet's error, such as #REF!
_SUMMARY = re.compile(
    r"(?i)((grand |sub ?-?)?totals?|sum|mean|average|avg|median|m(ax|in)(imum)?|[合总小]计|平均值?|最[大小]值)[.:： ]*"
)


def is_comment(cells: list[Cell]) -> bool:
    return bool(_COMMENT.match(str(cells[0])))


def data_rows(rows: Iterable[Row]) -> list[Row]:
    """The rows under a header, without comments and without rows that are labelled as totals or means."""

    def is_summary(cells: list[Cell]) -> bool:
        label = next(cell for cell in cells if cell != "")
        return isinstance(label, str) and bool(_SUMMARY.fullmatch(label))

    kept = [row for row in rows if not is_comment(row[1])]
    # Where the very first row has such a label, it says what kind of reading each row is.
    return kept if kept and is_summary(kept[0][1]) else [row for row in kept if not is_summary(row[1])]


def take_units_row(rows: list[Row], in_headings: Mapping[int, str]) -> tuple[dict[int, str], list[Row]]:
    """Each wanted column's unit by index, from its heading or from a first row of units; and the other rows."""
    number, cells = rows[0] if rows else (0, [])
    texts = {index: str(cells[index]).strip("[]()") for index in in_headings if index < len(cells)}
    units = {index: text for index, text in texts.items() if text not in ("", "-")}
    if not units or any(map(is_number, cells)) or not all(map(is_unit, units.values())):
        return dict(in_headings), rows
    for index, unit in units.items():
        if in_headings[index] and not same_unit(in_headings[index], unit):
            raise InputError(
                f"row {number}, column {index + 1} gives the unit {unit}, and its heading gives {in_headings[index]}"
            )
    return {**in_headings, **units}, rows[1:]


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
    if text.startswith("(") and is_number(text[1:]):
        raise InputError("is in brackets; write a negative number with a minus sign")
    if not is_number(text):
        raise InputError("is not a number; leave the cell empty if there is no value")
    return split_quantity(text, mark if three_digits else None)


def is_number(cell: Cell) -> bool:
    """Whether a cell starts like a number."""
    return not isinstance(cell, str) or bool(re.match(r"'?[+-]? ?[.,]?[0-9]", tidy(cell[:20])))
