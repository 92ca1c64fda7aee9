"""The files that a page carries, so that its links save them.

Opened from a disk, a browser ignores a link's `download` and shows the file in place of the page. It saves only what
the page itself hands it, which downloads.js does.
"""

import base64
import zlib
from collections.abc import Iterable
from pathlib import Path

_SHOWN_BY_BROWSERS = (".png", ".pdf", ".svg", ".json", ".md", ".tex", ".toml")
_MAX_BYTES = 6_000_000  # in all. The largest files beyond it stay plain links


def carried_files(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """Each file by its name, deflated and in base64."""
    paths = {name: folder / name for name in names if name.endswith(_SHOWN_BY_BROWSERS)}
    sizes = {name: path.stat().st_size for name, path in paths.items() if path.is_file()}
    carried, total = {}, 0
    for name in sorted(sizes, key=sizes.__getitem__):
        if (total := total + sizes[name]) > _MAX_BYTES:
            break
        level = 0 if name.endswith((".png", ".pdf")) else 3  # those two are compressed already
        carried[name] = base64.b64encode(zlib.compress(paths[name].read_bytes(), level)).decode()
    return carried
