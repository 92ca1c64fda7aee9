"""Fonts for text that matplotlib's own font lacks, such as Chinese."""

import sys
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

# Those that Linux, Windows and macOS come with. Any other installed font is tried after them.
_PREFERRED = (
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "PingFang SC",
    "Hiragino Sans GB",
    "Noto Sans CJK JP",
    "Source Han Sans SC",
    "WenQuanYi Micro Hei",
    "SimHei",
    "Arial Unicode MS",
)
FONT_ADVICE = (
    "On Debian or Ubuntu, run: sudo apt-get install fonts-noto-cjk"
    if sys.platform == "linux"
    else "Install the font Noto Sans CJK SC."
)


def has_chinese_font() -> bool:
    return _family_with("隧") is not None


def add_missing_fonts(figure: Figure) -> str:
    """Give each text the fonts that its characters need. Returns the characters that no installed font has."""
    missing: set[str] = set()
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        own = _characters(font_manager.findfont(text.get_fontproperties()))
        families = {letter: _family_with(letter) for letter in set(text.get_text()) - {"\n"} if ord(letter) not in own}
        missing |= {letter for letter, family in families.items() if family is None}
        if needed := sorted({family for family in families.values() if family}, key=_rank):
            # Text with mathematics in it takes all its words from the first font.
            has_mathematics = "$" in text.get_text().replace(r"\$", "")
            present = text.get_fontfamily()
            text.set_fontfamily([*needed, *present] if has_mathematics else [*present, *needed])
    return "".join(sorted(missing))


@cache
def _family_with(letter: str) -> str | None:
    _register_new_fonts()
    # A "last resort" font has a box for every character.
    fonts = (
        font for font in font_manager.fontManager.ttflist if "lastresort" not in font.name.lower().replace(" ", "")
    )
    for font in sorted(fonts, key=lambda font: _rank(font.name)):
        if font.style == "normal" and ord(letter) in _characters(font.fname):
            return font.name
    return None


@cache
def _register_new_fonts() -> None:
    """Matplotlib keeps the list that it made on its first run, so it misses a font installed since."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    for path in set(font_manager.findSystemFonts()) - known:
        with suppress(OSError, RuntimeError, ValueError):
            font_manager.fontManager.addfont(path)


def _rank(family: str) -> tuple[int, str]:
    return _PREFERRED.index(family) if family in _PREFERRED else len(_PREFERRED), family


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # removed since matplotlib listed it, or of a kind that it cannot draw
        return frozenset()
