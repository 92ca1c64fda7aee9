"""Pixels as a PNG file.

Pillow tries five filters on every row, which takes most of its time and makes a chart's flat colours no smaller.
"""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_METRES_PER_INCH = 0.0254


def png_bytes(rgba: NDArray[np.uint8], dpi: float) -> bytes:
    """Eight-bit RGBA, with no filter."""
    height, width, _ = rgba.shape
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)  # each starts with its filter, 0
    rows[:, 1:] = rgba.reshape(height, -1)
    per_metre = round(dpi / _METRES_PER_INCH)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT": zlib.compress(rows.data, 3),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )
