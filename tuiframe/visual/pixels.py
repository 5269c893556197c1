"""RGBA arrays: making them from other layouts, and scaling, turning and filling them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import index as as_int
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe._messages import quote
from tuiframe.engine.color import Alpha, Color, ColorLike

if TYPE_CHECKING:
    from PIL.Image import Image

Pixels: TypeAlias = NDArray[np.uint8]
"""Shape `(rows, cols, 4)`: red, green, blue and straight alpha. Each pixel's bytes are adjacent."""

RGBA: TypeAlias = tuple[int, int, int, int]
PixelLike: TypeAlias = ColorLike | RGBA

MOST_PIXELS = 500_000_000
"""The most pixels in one picture. The largest photographs have about 400 million."""

SOLID = 0xFF000000
"""Packed pixels from this value up are opaque."""
SHOWING = 0x80000000
"""Packed pixels from this value up show, where a pixel can only show or not."""

_FORMATS = ("rgba", "bgra", "rgb", "bgr", "rgbx", "bgrx", "indexed")


def packed(pixels: Pixels) -> NDArray[np.uint32]:
    """A view with one word, 0xAABBGGRR, for each pixel."""
    return pixels.view("<u4")[..., 0]


def unpacked(words: NDArray[np.uint32]) -> Pixels:
    """The inverse of `packed`."""
    return words[..., None].view(np.uint8)


def is_opaque(pixels: Pixels) -> bool:
    """Whether every pixel has full alpha."""
    return bool(packed(pixels).min(initial=SOLID) >= SOLID)


def checked_pixel_count(rows: int, cols: int) -> None:
    """Refuse a size that would exhaust memory."""
    if rows * cols > MOST_PIXELS:
        raise ValueError(f"{rows} by {cols} pixels is over the limit of {MOST_PIXELS:,}")


def to_pixel(color: PixelLike) -> RGBA:
    """A colour, or four components, as a pixel."""
    if not isinstance(color, str | Color) and np.shape(color) == (4,):
        red, green, blue, alpha = map(as_int, color)
        if (red | green | blue | alpha) >> 8:
            raise ValueError(f"a pixel's components are from 0 to 255, not {quote(color)}")
        return red, green, blue, alpha
    parsed = Color(color)  # type: ignore[arg-type]
    if parsed.alpha is Alpha.TRANSPARENT:
        return 0, 0, 0, 0
    if parsed.rgb is None:
        raise ValueError("a pixel cannot take the terminal's default colour")
    return *parsed.rgb, 128 if parsed.alpha is Alpha.BLEND else 255


def from_array(array: NDArray[Any]) -> Pixels:
    """A new RGBA array from a grey, RGB or RGBA one."""
    array = np.asarray(array)
    if array.dtype != np.uint8:
        raise TypeError(f"pixels are uint8, not {array.dtype}; scale to 0-255 and use astype")
    if array.ndim == 2:
        return unpacked(np.multiply(array, 0x010101, dtype=np.uint32, order="C") | SOLID)
    if array.ndim != 3 or array.shape[2] not in (3, 4):
        raise ValueError(f"pixels have the shape (rows, cols, 3 or 4), not {array.shape}")
    if array.shape[2] == 4:
        return np.array(array, order="C")
    pixels = np.empty((*array.shape[:2], 4), np.uint8)
    if pixels.size:
        # Reading overlapping words three bytes apart is ten times as fast as copying triples.
        source, words = np.ascontiguousarray(array), packed(pixels).reshape(-1)
        overlapping = np.ndarray((words.size - 1,), "<u4", source, strides=(3,))
        np.bitwise_or(overlapping, SOLID, out=words[:-1])
        pixels[-1, -1] = (*source[-1, -1], 255)
    return pixels


def from_buffer(
    data: Any,
    rows: int,
    cols: int,
    layout: str,
    stride: int | None,
    alpha: int | None,
    palette: Sequence[PixelLike] | None,
    index_size: int,
) -> Pixels:
    """A new RGBA array from raw bytes; see `Visual.from_buffer`."""
    if layout not in _FORMATS:
        raise ValueError(f"{layout!r} is not a pixel format; choose from {', '.join(_FORMATS)}")
    indexed = layout == "indexed"
    if indexed != (palette is not None) or (index_size != 1 and not indexed):
        raise ValueError('format="indexed" needs a palette, and no other format takes one')
    if index_size not in (1, 2, 3, 4):
        raise ValueError(f"an index takes from 1 to 4 bytes, not {index_size}")
    if alpha is not None and (indexed or "a" in layout):
        raise ValueError(f"format {layout!r} brings its own alpha")
    if alpha is not None and not 0 <= as_int(alpha) <= 255:
        raise ValueError(f"alpha is from 0 to 255, not {alpha}")
    depth = index_size if indexed else len(layout)
    stride = cols * depth if stride is None else as_int(stride)
    if stride < cols * depth:
        raise ValueError(f"a stride of {stride} bytes is too short for {cols} pixels of {depth}")
    raw = np.frombuffer(data, np.uint8)
    needed = (rows - 1) * stride + cols * depth if rows and cols else 0
    if raw.size < needed:
        raise ValueError(
            f"the buffer is too short: {rows} rows at a stride of {stride} "
            f"need {needed} bytes, not {raw.size}"
        )
    grid = np.lib.stride_tricks.as_strided(raw, (rows, cols, depth), (stride, depth, 1))
    if palette is not None:
        indices = (grid.astype(np.uint32) << np.arange(0, 8 * depth, 8, dtype=np.uint32)).sum(2)
        if indices.size and indices.max() >= len(palette):
            raise ValueError(f"index {indices.max()} is past a palette of {len(palette)} colours")
        table = np.array(list(map(to_pixel, palette)), np.uint8).reshape(-1, 4)
        return unpacked(packed(table)[indices])
    pixels = np.full((rows, cols, 4), 255 if alpha is None else alpha, np.uint8)
    for at, channel in enumerate(layout.rstrip("x")):
        pixels[..., "rgba".index(channel)] = grid[..., at]
    return pixels


def to_levels(values: NDArray[Any], white: float | None = None) -> NDArray[np.uint8]:
    """Numbers from 0 to `white` as bytes. Without it, the least usual range that holds them."""
    with np.errstate(over="ignore"):
        floats = np.nan_to_num(values.astype(np.float32), copy=False, posinf=0, neginf=0)
    if white is None:
        top = float(floats.max(initial=0))
        # Processing leaves floats from 0 to 1 with highlights a little over.
        usual = ((2, 1),) * (values.dtype.kind == "f") + ((255, 255), (65535, 65535))
        white = next((scale for limit, scale in usual if top <= limit), top)
    floats *= np.float32(255 / white)
    return np.rint(floats.clip(0, 255, out=floats), out=floats).astype(np.uint8)


def unpremultiply(pixels: NDArray[np.uint8]) -> None:
    """Divide colours by their alpha, which is the last channel."""
    alpha = np.maximum(pixels[..., -1:], 1).astype(np.uint16)
    pixels[..., :-1] = np.minimum((pixels[..., :-1] * np.uint16(255) + alpha // 2) // alpha, 255)


def orient(pixels: Pixels, orientation: object) -> Pixels:
    """The picture upright, given its EXIF orientation. From 5 to 8, rows become columns."""
    if orientation not in range(2, 9):
        return pixels
    words = packed(pixels).T if orientation in range(5, 9) else packed(pixels)
    down, across = (-1 if orientation in cases else 1 for cases in ((3, 4, 7, 8), (2, 3, 6, 7)))
    return unpacked(np.ascontiguousarray(words[::down, ::across]))


def resample(pixels: Pixels, rows: int, cols: int, *, interpolate: bool) -> Pixels:
    """The picture at another size, or `pixels` itself if it has that size."""
    height, width = pixels.shape[:2]
    if (height, width) == (rows, cols):
        return pixels
    if not (rows and cols and pixels.size):
        return np.zeros((rows, cols, 4), np.uint8)
    if not interpolate:
        ys, xs = _centers(height, rows), _centers(width, cols)
        return unpacked(packed(pixels).take(ys, 0).take(xs, 1))
    from PIL.Image import Resampling

    # Hamming is as sharp as bicubic when it shrinks, at half the cost, but enlarges badly.
    shrinks = rows <= height and cols <= width
    kernel = Resampling.HAMMING if shrinks else Resampling.BICUBIC
    return _from_pillow(_to_pillow(pixels).resize((cols, rows), kernel, reducing_gap=2))


def rotate(pixels: Pixels, degrees: float, *, interpolate: bool) -> Pixels:
    """The picture turned clockwise, in a box just large enough, with transparent corners."""
    if not math.isfinite(degrees):
        raise ValueError(f"cannot rotate by {degrees} degrees")
    quarters = round(degrees / 90)
    if abs(degrees - 90 * quarters) < 1e-9 or not pixels.size:
        return unpacked(np.rot90(packed(pixels), -quarters).copy())
    from PIL import Image

    kernel = Image.Resampling.BICUBIC if interpolate else Image.Resampling.NEAREST
    return np.array(Image.fromarray(pixels).rotate(-degrees, kernel, expand=True))


def _centers(old: int, new: int) -> NDArray[np.intp]:
    return (2 * np.arange(new) + 1) * old // (2 * new)


def _to_pillow(pixels: Pixels) -> Image:
    """An image that can be filtered: premultiplied, unless there is no alpha to multiply by."""
    from PIL import Image

    pixels = np.ascontiguousarray(pixels)
    mode = "RGBX" if is_opaque(pixels) else "RGBA"
    image = Image.frombuffer(mode, pixels.shape[1::-1], pixels, "raw", mode, 0, 1)
    return image if mode == "RGBX" else image.convert("RGBa")


def _from_pillow(image: Image) -> Pixels:
    if image.mode != "RGBX":
        return np.array(image.convert("RGBA"))
    return unpacked(packed(np.asarray(image)) | np.uint32(SOLID))
