"""The BMP files that Pillow refuses: any bit masks, and a PNG or a JPEG inside."""

from __future__ import annotations

import io
import struct

import numpy as np
from PIL import Image

from tuiframe.visual.errors import TooManyPixelsError
from tuiframe.visual.pixels import MOST_PIXELS

_MASKS, _JPEG, _PNG, _MASKS_WITH_ALPHA = 3, 4, 5, 6


def read_bmp(data: bytes) -> Image.Image | None:
    """The picture, or None if it is of another kind."""
    start, header, cols, height, _, bits, method = struct.unpack_from("<IIiiHHI", data, 10)
    if header not in (40, 52, 56, 108, 124):
        return None
    if method in (_JPEG, _PNG):
        return Image.open(io.BytesIO(data[start:]), formats=["JPEG", "PNG"])
    if method not in (_MASKS, _MASKS_WITH_ALPHA) or bits not in (16, 32):
        return None
    rows, stride = abs(height), (cols * bits + 31) // 32 * 4
    if rows * cols > MOST_PIXELS:
        raise TooManyPixelsError
    if cols <= 0 or start + rows * stride > len(data):
        raise ValueError("it ends before its pixels do")
    words = np.frombuffer(data, f"<u{bits // 8}", rows * stride * 8 // bits, start)
    words = words.reshape(rows, -1)[:: -1 if height > 0 else 1, :cols].astype(np.uint32)
    has_alpha = header >= 56 or method == _MASKS_WITH_ALPHA
    pixels = np.full((rows, cols, 4), (0, 0, 0, 255), np.uint8)
    for channel, mask in enumerate(struct.unpack_from(f"<{3 + has_alpha}I", data, 54)):
        if mask:
            pixels[..., channel] = np.rint((words & mask) * (255 / mask))
    return Image.fromarray(pixels)
