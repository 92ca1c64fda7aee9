"""File names made from users' text."""

import re
import sys
import unicodedata
from collections.abc import Iterable

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_LONGEST = 40  # characters of up to four bytes each; two stems must fit in a file name of 255 bytes


def safe_stems(names: Iterable[str]) -> list[str]:
    """A file stem for each name: valid on every system, and distinct even where letter case is ignored."""
    stems: dict[str, None] = {}
    for name in names:
        stem = wanted = _safe_stem(name)
        number = 1
        while stem in stems:
            number += 1
            stem = f"{wanted}_{number}"
        stems[stem] = None
    return list(stems)


def _safe_stem(name: str) -> str:
    text = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    # Chinese names stay readable, unless the locale cannot spell them.
    text = text.encode(sys.getfilesystemencoding(), "replace").decode(sys.getfilesystemencoding())
    stem = re.sub(r"\W+", "-", text).strip("-")[:_LONGEST]
    stem = stem.encode()[:100].decode(errors="ignore").strip("-") or "unnamed"
    return f"{stem}_" if _WINDOWS_DEVICES.fullmatch(stem) else stem
