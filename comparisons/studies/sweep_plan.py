"""Which points a sweep visits: ranges, lists, keys that move together, Latin hypercubes or a table of cases."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from os import PathLike
from pathlib import Path

import numpy as np

from ...problems.core.errors import InputError
from ...problems.core.keys import key_measure, set_key
from ...problems.core.problem import Problem
from ...problems.core.units import convert, split_quantity, tidy
from ...problems.files.grids import Cell, Grid, Row, check_one_sheet, read_grids
from ...problems.files.table_cells import data_rows, decimal_mark, is_number, read_number, take_units_row

MOST_POINTS = 100_000
Value = float | bool | str
# "KEY=VALUES" as on the command line, or lists of values by key.
Vary = str | Sequence[str] | Mapping[str, Sequence[Value] | str]


@dataclass(frozen=True)
class Series:
    """The values of one key, in our units."""

    key: str
    unit: str | None  # None for a word or a count
    values: tuple[Value, ...]
    logarithmic: bool = False
    bare: tuple[bool, ...] = ()  # which were typed without a unit, and so are refused if implausible

    def as_typed(self, index: int) -> Value:
        value = self.values[index]
        if self.unit is None or not isinstance(value, float) or (self.bare and self.bare[index]):
            return value
        return f"{value!r} {self.unit}" if self.unit else f"{100 * value!r} %"


@dataclass(frozen=True)
class Plan:
    """Every combination of the axes' steps. The series of one axis move together."""

    axes: tuple[tuple[Series, ...], ...]
    scattered: bool = False  # one axis whose series are independent inputs: a hypercube or a table

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis[0].values) for axis in self.axes)

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    @property
    def series(self) -> list[Series]:
        return [series for axis in self.axes for series in axis]

    def point(self, index: int, *, as_typed: bool = False) -> dict[str, Value]:
        """The inputs of a point, counted from 0. The last axis runs fastest."""
        steps = (int(step) for step in np.unravel_index(index, self.shape))
        return {
            series.key: series.as_typed(step) if as_typed else series.values[step]
            for axis, step in zip(self.axes, steps, strict=True)
            for series in axis
        }


def plan_sweep(
    problem: Problem,
    vary: Vary = (),
    *,
    samples: int | None = None,
    seed: int = 0,
    cases: str | PathLike[str] | None = None,
) -> Plan:
    if isinstance(vary, Mapping):
        groups = [[(key, values)] for key, values in vary.items()]
    else:
        groups = [_assignments(text) for text in ([vary] if isinstance(vary, str) else vary)]
    if (cases is None) == (not groups) or (cases is not None and samples is not None):
        raise InputError("say what to sweep: either --vary KEY=START:STOP:COUNT, or a table with --cases")
    if samples is not None and not (2 <= samples <= MOST_POINTS and seed >= 0):
        raise InputError(f"a Latin hypercube needs from 2 to {MOST_POINTS} samples, and a seed of 0 or more")

    if cases is not None:
        plan = Plan((_read_cases(problem, Path(cases)),), scattered=True)
    elif samples is None:
        plan = Plan(tuple(_axis(problem, group, None) for group in groups))
    else:
        # One value in each of `samples` equal strata of every input. This generator's stream is frozen, so a seed
        # gives the same points under any later numpy, and the sweep still resumes.
        random = np.random.RandomState(seed % 2**32)
        shares = ((random.permutation(samples) + random.uniform(size=samples)) / samples for _ in groups)
        axes = (_axis(problem, group, share) for group, share in zip(groups, shares, strict=True))
        plan = Plan((tuple(series for axis in axes for series in axis),), scattered=True)
    if plan.count > MOST_POINTS:
        raise InputError(f"the sweep has {plan.count} points; the limit is {MOST_POINTS}")
    keys = [series.key for series in plan.series]
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f"{key} is varied twice")
        set_key(problem.to_case(), problem, key, 0)  # a key that leads nowhere is refused once, not at every point
    return plan


def _assignments(text: str) -> list[tuple[str, str]]:
    """ "a=1:2:3; b=4:5:3" as keys and the text of their values."""
    parts = [tidy(part).partition("=") for part in text.split(";") if part.strip()]
    if not parts or not all(key.strip() and values.strip() for key, _, values in parts):
        raise InputError(f"--vary {text}: write KEY=START:STOP:COUNT or KEY=A,B,C, as in tunnels.2.x=3:12:4")
    return [(key.strip(), values.strip()) for key, _, values in parts]


def _axis(
    problem: Problem, group: Sequence[tuple[str, Sequence[Value] | str]], shares: np.ndarray | None
) -> tuple[Series, ...]:
    axis = []
    for key, values in group:
        measure = key_measure(problem, key)
        try:
            axis.append(_series(key, measure and measure.unit, values, shares))
        except InputError as error:
            raise InputError(f"{key}={values}: {error}"[-400:]) from None
    if len({len(series.values) for series in axis}) > 1:
        counts = ", ".join(f"{series.key} has {len(series.values)}" for series in axis)
        raise InputError(f"keys that move together need the same number of values; {counts}")
    return tuple(axis)


def _series(key: str, unit: str | None, values: Sequence[Value] | str, shares: np.ndarray | None) -> Series:
    if isinstance(values, str) and ":" in values:
        return _range(key, unit, values, shares)
    items = [item.strip() for item in values.split(",")] if isinstance(values, str) else list(values)
    if not 1 <= len(items) <= MOST_POINTS or "" in items:
        raise InputError(f"needs from 1 to {MOST_POINTS} values, none of them empty")
    read = [_value(item, unit) for item in items]
    if isinstance(values, str) and len({bare for value, bare in read if value != 0 and unit is not None}) > 1:
        raise InputError("give every value its unit, or none; and write decimals with a point")
    if shares is not None:
        read = [read[int(share * len(read))] for share in shares]
    return Series(key, unit, tuple(value for value, _ in read), bare=tuple(bare for _, bare in read))


def _range(key: str, unit: str | None, text: str, shares: np.ndarray | None) -> Series:
    parts = [part.strip() for part in text.split(":")]
    logarithmic = parts[-1].lower() == "log"
    parts = parts[:-1] if logarithmic else parts
    if len(parts) != (3 if shares is None else 2):
        form = "START:STOP:COUNT" if shares is None else "START:STOP in a Latin hypercube"
        raise InputError(f"a range is {form}, with :log after it for equal ratios")
    (start, start_bare), (stop, stop_bare) = (_value(part, unit) for part in parts[:2])
    if not isinstance(start, float) or not isinstance(stop, float):
        raise InputError("a range needs numbers at both ends; list words with commas")
    if start_bare != stop_bare and start and stop:
        raise InputError("give both ends their unit, or neither")
    if logarithmic and not (min(start, stop) > 0 or max(start, stop) < 0):
        raise InputError("a logarithmic range cannot reach or cross zero")
    if shares is None:
        if not re.fullmatch("[0-9]{1,6}", parts[2]) or not (1 if start == stop else 2) <= int(parts[2]) <= MOST_POINTS:
            raise InputError(f"COUNT must be a whole number from 2 to {MOST_POINTS}")
        shares = np.linspace(0, 1, int(parts[2]))
    if logarithmic:
        spread = math.copysign(1, start) * abs(start) ** (1 - shares) * abs(stop) ** shares
    else:
        spread = start * (1 - shares) + stop * shares
        spread[np.abs(spread) < 1e-13 * max(abs(start), abs(stop))] = 0.0
    if unit is None:  # a count
        spread = np.round(spread) if len(parts) == 2 or logarithmic else spread
    # Twelve digits give 0.3, not 0.30000000000000004.
    values = tuple(float(f"{value:.12g}") for value in spread)
    return Series(key, unit, values, logarithmic, (start_bare and stop_bare,) * len(values))


def _value(item: object, unit: str | None) -> tuple[Value, bool]:
    """A value in our units, and whether it was typed as a bare number."""
    if isinstance(item, bool | np.bool_):
        return bool(item), False
    if isinstance(item, str):
        if not is_number(item):
            return {"true": True, "false": False}.get(item.lower(), item), False
        number, typed_unit = split_quantity(item)
        number, bare = convert(number, typed_unit, unit or "") if typed_unit else number, not typed_unit
    elif isinstance(item, int | float | np.number):
        number, bare = float(item), False
    else:
        raise InputError(f"a value must be a number or a word, not {type(item).__name__}")
    if not abs(number) < 1e30:
        raise InputError("values must be finite, and below 1e30")
    return number, bare


def _read_cases(problem: Problem, path: Path) -> tuple[Series, ...]:
    """A row a point, under a header of dotted keys with their units."""
    try:
        grid, skipped, header = _find_header(problem, read_grids(path))
        headings = {index: _split_key(heading) for index, heading in enumerate(header) if heading != ""}
        keys = {index: key for index, (key, _) in headings.items() if not _is_note(problem, key)}
        rows = list(islice(grid.rows(), skipped, None))
        units, rows = take_units_row(rows, {index: headings[index][1] for index in keys})
        rows = data_rows(rows)
        if not rows:
            raise InputError("has no cases under its header")
        if len(rows) > MOST_POINTS:
            raise InputError(f"has {len(rows)} cases; the limit is {MOST_POINTS}")
        for number, cells in rows:
            if len(cells) > len(header):
                raise InputError(f"row {number} has {len(cells)} cells for {len(header)} columns")
        mark = decimal_mark(cell for _, cells in rows for index, cell in enumerate(cells) if index in keys)
        return tuple(_case_column(problem, key, units[index], index, rows, mark) for index, key in keys.items())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _split_key(heading: Cell) -> tuple[str, str]:
    key, unit = [*re.split(r"[\[(/]", tidy(str(heading)), maxsplit=1), ""][:2]
    return re.sub(r"(?<=\w)[ -](?=\w)", "_", key.strip().lower()), unit.strip(" ])")


def _is_note(problem: Problem, key: str) -> bool:
    """Whether a column is the user's own. One that nearly names an input is refused, or it would vary nothing."""
    if re.search(r"\w\.\w", key) or key in type(problem).model_fields:
        return False
    spellings = {}
    for entry in problem.entries():
        parts = entry.key.split(".")
        names = [part for part in parts if not part.isdecimal()]
        if names[-1] not in ("name", "title", "source"):
            spellings |= dict.fromkeys((names[-1], "_".join(names)), ".".join(names)) | {"_".join(parts): entry.key}
    for nearest in get_close_matches(key, spellings, n=1, cutoff=0.85):
        raise InputError(f'the column "{key}" is not a key; head it {spellings[nearest]}, or rename it if it is a note')
    return True


def _find_header(problem: Problem, grids: list[Grid]) -> tuple[Grid, int, list[Cell]]:
    def is_key(cell: Cell) -> bool:
        key = _split_key(cell)[0]
        return key.split(".")[0] in type(problem).model_fields and bool(re.fullmatch(r"[\w.]+", key))

    found = [
        (sum(map(is_key, cells)), grid, skipped, cells)
        for grid in grids
        for skipped, (_, cells) in enumerate(islice(grid.rows(), 20), 1)
    ]
    keys, grid, skipped, header = max(found, key=lambda match: match[0], default=(0, None, 0, []))
    if not keys or grid is None:
        raise InputError('has no header row of dotted keys, such as "tunnels.axis_depth [m]"')
    check_one_sheet([other for count, other, _, _ in found if count], "keep one")
    return grid, skipped, header


def _case_column(problem: Problem, key: str, typed_unit: str, index: int, rows: list[Row], mark: str | None) -> Series:
    measure = key_measure(problem, key)
    unit, read = measure and measure.unit, []
    for number, cells in rows:
        cell = cells[index] if index < len(cells) else ""
        try:
            if cell == "":
                raise InputError("is empty")
            if measure or is_number(cell):
                size, own_unit = read_number(cell, mark)
                if unit and not (own_unit or typed_unit):
                    raise InputError(f'has no unit; put it in the heading, as in "{key} [{unit}]"')
                cell = f"{size!r} {own_unit or typed_unit.strip('-')}"
            read.append(_value(cell, unit))
        except InputError as error:
            raise InputError(f'row {number}, column {index + 1} ("{key}"): "{cell}" {error}') from None
    return Series(key, unit, tuple(value for value, _ in read), bare=tuple(bare for _, bare in read))
