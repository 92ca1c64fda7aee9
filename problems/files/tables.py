"""The one reader for users' tables: CSV, TSV and XLSX, as people and spreadsheets really write them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import ValidationInfo, model_validator

from ..core.errors import InputError
from ..core.inputs import Inputs
from ..core.stations import Array
from ..core.units import unit_factor
from .digits import last_digit, with_dropped_zeros
from .grids import Cell, Grid, Row, check_one_sheet, read_grids
from .table_cells import data_rows, decimal_mark, is_number, read_number, split_heading, take_units_row

_ROWS_SEARCHED_FOR_HEADER = 200
_OPPOSITES = {"settlement": "heave"}
_NAME_THE_COLUMNS = 'name the columns in order, as in columns = "{0}" in a case or --columns "{0}"'


@dataclass(frozen=True)
class Column:
    """A column that the caller wants. One named settlement is also found as heave, with the other sign."""

    name: str
    unit: str
    aliases: tuple[str, ...] = ()  # other headings that mean the same

    def sign_of(self, heading: str) -> float:
        """1 or -1 if a heading in snake case names this column, else 0."""
        return 1.0 if heading in (self.name, *self.aliases) else -1.0 if heading == _OPPOSITES.get(self.name) else 0.0


@dataclass(frozen=True, eq=False)
class Table:
    """The wanted columns that a file has, in their wanted units, sorted by the first. An empty cell is NaN."""

    columns: Mapping[str, Array]
    rows: np.ndarray  # each entry's row in the file, for messages
    # The file ran in order, up or down. Only then do two rows at one station tell its left side from its right.
    ordered: bool
    # The size of each cell's last printed digit, in the column's wanted unit. Arrays have none.
    resolutions: Mapping[str, Array] = field(default_factory=dict)


@dataclass(frozen=True)
class _Place:
    """Where a wanted column stands in the file."""

    column: Column
    index: int
    heading: str
    unit: str | None
    sign: float


def read_table(
    path: str | PathLike[str], wanted: Sequence[Column], *, columns: str | None = None, sheet: str | None = None
) -> Table:
    """Read the first wanted column, which holds the stations, and at least one of the others.

    `columns` names the file's columns in order, as in "x [m], _, heave [mm]", and replaces any header.
    """
    try:
        grids = read_grids(Path(path), sheet)
        if columns is None:
            grid, places, rows, width = _find_by_header(grids, wanted)
        else:
            grid, places, rows, width = _find_by_names(grids, wanted, columns)
        return _read_rows(grid, places, rows, width)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _find_by_header(grids: list[Grid], wanted: Sequence[Column]) -> tuple[Grid, list[_Place], list[Row], int]:
    found = []
    for grid in grids:
        for number, cells in islice(grid.rows(), _ROWS_SEARCHED_FOR_HEADER):
            header = cells[1:] if grid.separator == " " and cells[0] in ("#", "%") else cells
            if _is_header(header, wanted):
                found.append((grid, number, header))
                # A title may use the columns' words too, so the search goes on until the numbers start.
            elif found and found[-1][0] is grid and sum(map(is_number, cells)) > 1:
                break
    if not found:
        names = " or ".join(column.name for column in wanted[1:])
        example = ", ".join(f"{column.name} [{column.unit}]" for column in wanted[:2])
        if not any(True for grid in grids for _ in islice(grid.rows(), 1)):
            raise InputError("is empty")
        raise InputError(
            f"has no header row with a column {wanted[0].name} and a column {names}. Add one with the units, "
            f"or {_NAME_THE_COLUMNS.format(example)}"
        )
    check_one_sheet([grid for grid, _, _ in found])
    grid, last, header = max(found, key=lambda match: match[1])
    places, rows = _places(header, wanted), [row for row in grid.rows() if row[0] > last]
    units, rows = take_units_row(rows, {place.index: place.unit or "" for place in places})
    return grid, [replace(place, unit=units[place.index]) for place in places], rows, len(header)


def _find_by_names(
    grids: list[Grid], wanted: Sequence[Column], columns: str
) -> tuple[Grid, list[_Place], list[Row], int]:
    header: list[Cell] = [name.strip() for name in re.split("[,;，]", columns)]
    if not _is_header(header, wanted):
        names = " or ".join(column.name for column in wanted[1:])
        raise InputError(f'the columns "{columns}" must include {wanted[0].name}, and {names}')
    places = _places(header, wanted)

    def readable_rows(grid: Grid) -> int:
        sample = (cells for _, cells in islice(grid.rows(), _ROWS_SEARCHED_FOR_HEADER))
        return sum(all(_is_readable(_cell(cells, place)) for place in places) for cells in sample)

    counts = [readable_rows(grid) for grid in grids]
    if not any(counts):
        raise InputError(f'has no row with numbers in the columns "{columns}"')
    check_one_sheet([grid for grid, count in zip(grids, counts, strict=True) if count])
    grid = grids[counts.index(max(counts))]
    rows = list(grid.rows())
    # Titles and the header go. A first row with one bad cell stays, to be reported.
    start = next(
        index
        for index, (_, cells) in enumerate(rows)
        if len(cells) > 1 and any(_is_readable(_cell(cells, place)) for place in places)
    )
    whole_numbers = all(re.fullmatch(r"\S?[0-9]+", str(cell)) for _, cells in rows[start:] for cell in cells)
    # Columns past the named ones are spare, unless they may be the halves of numbers with decimal commas.
    width = len(header) if grid.separator == "," and whole_numbers else max(len(header), len(rows[start][1]))
    return grid, places, rows[start:], width


def _identify(cell: Cell, wanted: Sequence[Column], index: int) -> _Place | None:
    name, unit = split_heading(cell)
    for column in wanted:
        if sign := column.sign_of(name):
            return _Place(column, index, str(cell), unit, sign)
    # "settlement_mm", "x in m": taken for a unit only if it is one of the right kind.
    match = re.fullmatch(r"(.+?)(?: in |[ _,]+)([^\s_,]+)", str(cell)[:200].strip())
    for column in wanted if match else ():
        if match and (sign := column.sign_of(split_heading(match[1])[0])) and _fits(match[2], column):
            return _Place(column, index, str(cell), match[2], sign)
    return None


def _is_header(cells: list[Cell], wanted: Sequence[Column]) -> bool:
    names = {place.column.name for cell in cells if (place := _identify(cell, wanted, 0))}
    return wanted[0].name in names and len(names) > 1


def _places(header: list[Cell], wanted: Sequence[Column]) -> list[_Place]:
    places: dict[str, _Place] = {}
    for index, cell in enumerate(header):
        place = _identify(cell, wanted, index)
        if place and (first := places.setdefault(place.column.name, place)) is not place:
            raise InputError(f'the columns "{first.heading}" and "{cell}" both give {place.column.name}; keep one')
    return [places[column.name] for column in wanted if column.name in places]


def _fits(unit: str, column: Column) -> bool:
    try:
        unit_factor(unit, column.unit)
    except InputError:
        return False
    return True


def _is_readable(cell: Cell) -> bool:
    """Whether it is meant as a number. An accountant's (1.5) or 1.5- is, and must not be passed over as a title."""
    try:
        unit = read_number(cell.strip("()").rstrip("-") if isinstance(cell, str) else cell, ".")[1]
    except InputError:
        return False
    return not unit or bool(re.fullmatch(r"[^\d\s;|,]{1,8}\d?", unit))


def _cell(cells: list[Cell], place: _Place) -> Cell:
    return cells[place.index] if place.index < len(cells) else ""


def _read_rows(grid: Grid, places: list[_Place], rows: list[Row], width: int) -> Table:
    rows = data_rows(rows)
    while rows and (grid.separator == " " or len(rows[-1][1]) == 1) and not any(map(is_number, rows[-1][1])):
        rows.pop()  # a footnote
    mark = decimal_mark(_cell(cells, place) for _, cells in rows for place in places)
    numbers, entries = [], []
    for number, cells in rows:
        _check_width(grid, number, cells, width)
        entry = [_read_cell(cells, place, mark, number) for place in places]
        if all(value != value for value in entry[1:]):
            continue
        if entry[0] != entry[0]:
            raise InputError(f'row {number}, column {places[0].index + 1} ("{places[0].heading}") is empty')
        numbers.append(number)
        entries.append(entry)
    if not entries:
        raise InputError("has no rows of numbers under its header")
    values = np.array(entries)
    steps = np.diff(values[:, 0])
    descending = bool((steps <= 0).all() and steps.any())
    order = np.arange(len(values))[::-1] if descending else np.argsort(values[:, 0], kind="stable")
    columns = {place.column.name: column for place, column in zip(places, values[order].T, strict=True)}
    columns = {name: column for name, column in columns.items() if not np.isnan(column).all()}
    by_number, resolutions = dict(rows), {}
    for place in (place for place in places if place.column.name in columns):
        printed = np.full((3, len(numbers)), np.nan)
        for index, number in enumerate(numbers):
            if (cell := _cell(by_number[number], place)) != "":
                size, unit = read_number(cell, mark)
                factor = unit_factor(unit or place.unit or "", place.column.unit)
                printed[:, index] = size, last_digit(cell, size), factor
        resolutions[place.column.name] = (with_dropped_zeros(printed[0], printed[1]) * printed[2])[order]
    return Table(columns, np.array(numbers)[order], descending or bool((steps >= 0).all()), resolutions)


def _check_width(grid: Grid, number: int, cells: list[Cell], width: int) -> None:
    """Where the separator can also stand inside a number, a row of another width cannot be lined up."""
    if grid.separator == "," and any(map(is_number, cells[width:])):
        raise InputError(
            f"row {number} has {len(cells)} cells for {width} columns. If its numbers have commas, separate the "
            "columns with semicolons; otherwise name every column"
        )
    if grid.separator == " " and len(cells) not in (1, width):
        raise InputError(
            f"row {number} has {len(cells)} cells for {width} columns, and spaces do not show which is which; "
            "separate the columns with commas or tabs"
        )


def _read_cell(cells: list[Cell], place: _Place, mark: str | None, row: int) -> float:
    cell, column = _cell(cells, place), place.column
    if cell == "":
        return np.nan
    try:
        number, unit = read_number(cell, mark)
        unit = unit or place.unit or ""
        if column.unit and not unit:
            raise InputError(
                f'has no unit; put it in the heading, as in "{split_heading(place.heading)[0]} [{column.unit}]"'
            )
        value = place.sign * number * unit_factor(unit, column.unit) + 0.0
        if not abs(value) < 1e30:
            raise InputError("is too large to be a measurement")
    except InputError as error:
        raise InputError(
            f'row {row}, column {place.index + 1} ("{place.heading}"): "{str(cell)[:60]}" {error}'
        ) from None
    return float(f"{value:.15g}")  # the same input whichever unit it came in


class InlineTable(Inputs):
    """A table in a case: read from `file`, or typed as lists. It is stored as lists, so a result needs no file.

    A subclass lists its `table_columns`, stations first, and declares a field of each name, such as
    `depth: tuple[Annotated[float, Measure("m")], ...]`. A column that may be absent has the default None.
    Stations ascend, and one at a jump appears twice. Rows with an empty cell are left out.
    """

    table_columns: ClassVar[tuple[Column, ...]]

    file: str | None = None
    """A CSV, TSV or XLSX file, relative to the case."""
    columns: str | None = None
    """For a file without a header: its columns in order, as in "x [m], heave [mm]"."""
    sheet: str | None = None
    """For a workbook with several tables."""
    read_from: str | None = None
    """The name of the file that the stored lists came from."""

    @model_validator(mode="before")
    @classmethod
    def _read_file(cls, raw: Any, info: ValidationInfo) -> Any:
        if not isinstance(raw, Mapping) or not isinstance(raw.get("file"), str | PathLike):
            return raw
        keys = dict(raw)
        path = (info.context.folder if info.context else Path()) / str(keys.pop("file")).replace("\\", "/")
        columns, sheet = (str(keys.pop(key)) if keys.get(key) is not None else None for key in ("columns", "sheet"))
        table = read_table(path, cls.table_columns, columns=columns, sheet=sheet)
        complete = ~np.isnan(list(table.columns.values())).any(axis=0)
        entries, rows = np.column_stack(list(table.columns.values()))[complete], table.rows[complete]
        distinct = np.diff(entries, axis=0, prepend=np.nan).any(axis=1)
        entries, rows = entries[distinct], rows[distinct]
        repeated = np.flatnonzero(np.diff(entries[:, 0]) == 0)
        if repeated.size and not table.ordered:
            raise InputError(
                f"{path}: rows {rows[repeated[0]]} and {rows[repeated[0] + 1]} give two values at one station. "
                "For a jump, sort the rows, so that its left side can be told from its right"
            )
        lists = {name: column.tolist() for name, column in zip(table.columns, entries.T, strict=True)}
        return keys | lists | {"read_from": path.name}

    @model_validator(mode="after")
    def _lists_line_up(self) -> Self:
        axis = self.table_columns[0].name
        stations = getattr(self, axis)
        if len(stations or ()) < 2 or stations[0] == stations[-1]:
            raise InputError(f"needs a file, or at least two rows with different values of {axis}")
        for column in self.table_columns[1:]:
            if (values := getattr(self, column.name)) is not None and len(values) != len(stations):
                raise InputError(f"{column.name} has {len(values)} values for {len(stations)} of {axis}")
        steps = np.diff(stations)
        if (faults := np.flatnonzero((steps < 0) | (steps + np.r_[steps[1:], 1] == 0))).size:
            raise InputError(f"{axis} must ascend, with no value more than twice; see {stations[faults[0] + 1]:g}")
        return self
