"""A chart drawn in a look: its labels with symbols or in Chinese, its size for a journal, and its fonts."""

import re
import warnings
from collections.abc import Callable
from dataclasses import replace

from matplotlib.figure import Figure
from matplotlib.text import Text

from .chinese import translated
from .fonts import FONT_ADVICE, add_missing_fonts, has_chinese_font
from .journal import fit_to_journal, wrap_long_labels
from .look import Look, drawing_in
from .style import DRAWING

NO_CHINESE_FONT = f"The figures are labelled in English, as no font on this machine has Chinese. {FONT_ADVICE}"


class MissingFontWarning(UserWarning):
    """Chinese was asked for, and no installed font has it."""


def usable_look(look: Look) -> Look:
    """The look, or with a warning the same in English where its labels would come out as empty boxes."""
    if look.language == "zh" and not has_chinese_font():
        warnings.warn(NO_CHINESE_FONT, MissingFontWarning, stacklevel=3)
        return replace(look, language="en")
    return look


def finished_figure(draw: Callable[[], Figure], look: Look) -> Figure:
    return drawn_with_fonts(draw, look)[0]


def drawn_with_fonts(draw: Callable[[], Figure], look: Look) -> tuple[Figure, str]:
    """The figure, and the characters on it that no installed font has."""
    with DRAWING, drawing_in(look):
        figure = draw()
        if look.for_paper:
            for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
                axis.label.set_text(_with_symbol(axis.label.get_text(), look))
        if look.language != "en":
            for text in figure.findobj(Text):
                text.set_text(translated(text.get_text(), look))
        if look.for_paper:
            fit_to_journal(figure)
        missing = add_missing_fonts(figure)
        if look.for_paper:
            wrap_long_labels(figure)
    return figure, missing


def _with_symbol(heading: str, look: Look) -> str:
    """The heading of one of the problem's quantities with its symbol put in, as in Settlement $S$ (mm)."""
    match = re.fullmatch(r"(.+?)( [xyz])?( \([^()]+\))?", heading)
    if match is None:
        return heading
    label, letter, unit = match[1], (match[2] or "").strip(), (match[3] or "").replace("(deg)", "(°)")
    symbols = {quantity.label: quantity.symbol for quantity in look.quantities} | {"Depth": "z"}
    if label in ("x", "y", "z"):
        chinese = {quantity.label: quantity.chinese for quantity in look.quantities if look.language == "zh"}
        return f"{chinese.get(label, '')} ${label}${unit}".lstrip()
    symbol = letter or symbols.get(label)
    return f"{label} ${symbol}${unit}" if symbol else f"{label}{unit}"
