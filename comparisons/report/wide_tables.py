"""Fitting a table to the page. A printer cuts off what is too wide, so a wide table is set as several."""

from collections.abc import Sequence
from unicodedata import east_asian_width

# In digits of the printed type, measured on A4 in DejaVu Sans, the widest of the usual fonts.
_PAGE, _PADDING, _BOLD = 92, 1.5, 1.12
_LONGEST_WORD, _BROKEN_WORD, _PROSE = 22, 15, 40  # a word that is longer may break anywhere, down to the second width


def wrapping(text: str) -> str:
    """How a cell's text may break: a "word" not at all, a "long" one anywhere, and the rest at its spaces."""
    words = text.split()
    if any(_width(word) > _LONGEST_WORD for word in words):
        return "long"
    return "word" if len(words) < 2 else "prose" if len(text) > _PROSE else ""


def column_groups(headings: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[int]) -> list[list[int]]:
    """The columns of each table that this one is set as. Each starts with the first column, which names the rows."""
    count = max(map(len, (headings, *rows)))
    widths = [_PADDING + _least_width(headings, rows, place, place in numeric) for place in range(count)]
    for parts in range(1, count):
        edges = [1 + -(-part * (count - 1) // parts) for part in range(parts + 1)]
        groups = [[0, *range(edges[part], edges[part + 1])] for part in range(parts)]
        if all(sum(widths[place] for place in group) <= _PAGE for group in groups):
            return groups
    return [[0, place] for place in range(1, count)] or [list(range(count))]


def _least_width(headings: Sequence[str], rows: Sequence[Sequence[str]], place: int, unbroken: bool) -> float:
    cells = [row[place] for row in rows if place < len(row)]
    widths = [_width(cell) if unbroken else _widest_word(cell) for cell in cells]
    return max([*widths, _BOLD * _widest_word(headings[place]) if place < len(headings) else 0])


def _widest_word(text: str) -> float:
    widest = max(map(_width, text.split()), default=0)
    return widest if widest <= _LONGEST_WORD else _BROKEN_WORD


def _width(text: str) -> float:
    return sum(
        0.55 if c in " .,:;()-/fijlrt" else 1.6 if c in "%mwMW" or east_asian_width(c) in "WF" else 1 for c in text
    )
