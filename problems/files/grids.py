"""A text file or a workbook as rows of cells, before any meaning is given to them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.errors import InputError, suggestion
from .text import decode, read_bytes

MOST_TABLE_MEGABYTES = 50
MOST_ROWS, MOST_COLUMNS = 1_000_000, 1000
MOST_CHARACTERS_A_LINE = 100_000
MOST_UNPACKED_MEGABYTES, MOST_WORKBOOK_CELLS = 200, 10_000_000  # cells count the blanks before a row's last
_EXCEL_ROWS = 2**20

Cell = str | float
Row = tuple[int, list[Cell]]  # its number as the user's editor shows it, and its cells
# A word with any unit in brackets or after a slash, or a quoted phrase.
_SPACED_CELL = re.compile(r'"[^"]*"|[^\s\[(]+(?:\s*[\[(][^\])]{0,40}[\])]|\s/\s\S+)?|\S+')


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet of a workbook, or text split at one separator."""

    separator: str  # " " stands for any run of spaces; empty in a workbook
    sheet: str
    source: str | list[Row]

    def rows(self) -> Iterator[Row]:
        """The rows that are not blank, without their trailing blank cells."""
        for number, raw in self._split() if isinstance(self.source, str) else self.source:
            cells: list[Cell] = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
            while cells and cells[-1] == "":
                cells.pop()
            if len(cells) > MOST_COLUMNS:
                raise InputError(f"row {number} has more columns than the limit of {MOST_COLUMNS}")
            if cells:
                yield number, cells

    def _split(self) -> Iterator[Row]:
        text = io.StringIO(str(self.source))
        if self.separator == " ":
            for number, line in enumerate(text, 1):
                yield number, [cell.strip('"') for cell in _SPACED_CELL.findall(line)[:MOST_COLUMNS]]
            return
        reader = csv.reader(text, delimiter=self.separator, skipinitialspace=True)
        try:
            for cells in reader:
                # An unclosed quote swallows the rest of the file, and its readings would vanish without a word.
                if any(cell.count("\n") > 1 and cell.count(self.separator) > 1 for cell in cells):
                    start = reader.line_num - sum(cell.rstrip("\n").count("\n") for cell in cells)
                    raise InputError(f"row {start} opens a quote that it does not close")
                yield reader.line_num, list(cells)
        except csv.Error as error:
            raise InputError(f"row {reader.line_num} cannot be read: {error}") from None


def read_grids(path: Path, sheet: str | None = None) -> list[Grid]:
    """The ways to read a file, the least ambiguous first. Messages leave the file's name to the caller."""
    contents = read_bytes(path, MOST_TABLE_MEGABYTES)
    if contents.startswith(b"PK\x03\x04"):
        return _read_workbook(contents, sheet)
    if contents.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook, or has a password; save it as .xlsx or .csv")
    text = decode(contents).translate({ord("，"): ",", ord("；"): ";"}).rstrip("\x1a")
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"has more rows than the limit of {MOST_ROWS}")
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > MOST_CHARACTERS_A_LINE:
            raise InputError(f"row {number} is longer than the limit of {MOST_CHARACTERS_A_LINE} characters")
    return [Grid(separator, "", text) for separator in "\t;|, " if separator in text or separator == " "]


def check_one_sheet(grids: list[Grid], remedy: str = "say which with sheet") -> None:
    """Refuse to choose between sheets that each hold the wanted table."""
    sheets = list(dict.fromkeys(grid.sheet for grid in grids))
    if len(sheets) > 1:
        raise InputError(f"has such a table on several sheets ({', '.join(sheets)}); {remedy}")


def _read_workbook(contents: bytes, sheet: str | None) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(contents)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MEGABYTES * 2**20:
                raise InputError(f"unpacks to more than the limit of {MOST_UNPACKED_MEGABYTES} MB")
        sheets = _read_sheets(contents, sheet, values=True)
        # A formula that was never calculated has no stored value, and must not pass for a blank cell.
        if any("" in cells for rows in sheets.values() for _, cells in rows):
            for name, formula_rows in _read_sheets(contents, sheet, values=False).items():
                for (_, cells), (_, formulas) in zip(sheets[name], formula_rows, strict=True):
                    cells[:] = [formula if cell == "" else cell for cell, formula in zip(cells, formulas, strict=True)]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, the XML parser or openpyxl
        raise InputError(f"is not an .xlsx workbook that can be read ({error}); save it as .xlsx or .csv") from error
    return [Grid("", name, rows) for name, rows in sheets.items()]


def _read_sheets(contents: bytes, only: str | None, *, values: bool) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles that we do not read
        workbook: Any = load_workbook(io.BytesIO(contents), read_only=True, data_only=values)
        names = [sheet.title for sheet in workbook.worksheets]
        if only is not None and only not in names:
            raise InputError(f"has no sheet named {only}. {suggestion(only, names)}")
        sheets: dict[str, list[Row]] = {}
        count = 0
        for name in names if only is None else [only]:
            workbook[name].reset_dimensions()  # some programs store a wrong size, which would cut the table short
            rows = sheets[name] = []
            for number, cells in enumerate(workbook[name].iter_rows(), 1):
                if (count := count + len(cells)) > MOST_WORKBOOK_CELLS:
                    raise InputError(f"has more cells than the limit of {MOST_WORKBOOK_CELLS}")
                if len(rows) > MOST_ROWS or number > _EXCEL_ROWS or len(cells) > MOST_COLUMNS:
                    raise InputError(
                        f"sheet {name} is larger than the limit of {MOST_ROWS} rows by {MOST_COLUMNS} columns"
                    )
                if cells:
                    rows.append((number, [_cell_contents(cell) for cell in cells]))
        return sheets


def _cell_contents(cell: Any) -> Cell:
    if cell.value is None:
        return " " if cell.data_type in ("s", "str") else ""  # a formula may well give empty text
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return str(cell.value)
    # A cell shown as 3 % holds 0.03, whatever the header says.
    is_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    return f"{100 * cell.value:.15g} %" if is_percentage else float(cell.value)
