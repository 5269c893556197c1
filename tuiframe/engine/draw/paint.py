"""What the drawing functions share: regions, and colours that change across them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from tuiframe._messages import quote
from tuiframe.engine.cell_layout import BG, UInt32Array
from tuiframe.engine.color import (
    ALPHA_MASK,
    KIND_RGB,
    Color,
    ColorLike,
    pack_background,
    pack_color,
)
from tuiframe.engine.geometry import Box, RectLike, checked_region
from tuiframe.engine.palette import components, rgb_table, to_rgb
from tuiframe.engine.plane import Plane

Paint: TypeAlias = ColorLike | Sequence[ColorLike]
"""One colour; two, from left to right or along a line; or four corners, in reading order."""

Corners: TypeAlias = tuple[int, int, int, int]


def bounds(plane: Plane, region: RectLike | None) -> Box:
    """The edges of a region before any clipping, on a plane that can be drawn on."""
    if not isinstance(plane, Plane):
        raise TypeError(f"the first argument is the Plane to draw on, not {quote(plane)}")
    plane._check_drawable()
    if region is None:
        return 0, 0, plane._rows, plane._cols
    return checked_region(region)


def pack_paint(plane: Plane, paint: Paint | None, channel: int) -> int | Corners:
    """The word of one colour, or else RGB words for the four corners."""
    pack = pack_background if channel == BG else pack_color
    if not isinstance(paint, (tuple, list)) or not _holds_colors(paint):
        return pack(cast("ColorLike | None", paint))
    if len(paint) not in (2, 4):
        raise ValueError(f"a gradient has two colours or four, not {len(paint)}")
    words = [pack(color) for color in cast("Sequence[ColorLike]", paint)] * (4 // len(paint))
    if len(set(words)) == 1:
        return words[0]
    if len({word & ALPHA_MASK for word in words}) > 1:
        raise ValueError(f"the colours of a gradient must have the same alpha: {quote(paint)}")
    table = rgb_table(plane.pile.capabilities, background=channel == BG)
    rgb = to_rgb(np.array(words, np.uint32), table)
    if not rgb.all():
        raise ValueError(f"a gradient needs colours with known components, but got {quote(paint)}")
    return cast(Corners, tuple((rgb | words[0] & ALPHA_MASK).tolist()))


def shade(paint: int | Corners, edges: Box, y: NDArray[Any], x: NDArray[Any]) -> UInt32Array | int:
    """The words of a paint that spans `edges`, at the points that `y` and `x` broadcast to."""
    if isinstance(paint, int):
        return paint
    top, left, bottom, right = edges
    down = ((y - top) / max(bottom - top - 1, 1)).astype(np.float32)
    across = ((x - left) / max(right - left - 1, 1)).astype(np.float32)
    corners = components(np.array(paint, np.uint32)).astype(np.float32)  # (corner, rgb)
    words = np.uint32(KIND_RGB | paint[0] & ALPHA_MASK)
    for shift, (top_left, top_right, bottom_left, bottom_right) in zip(
        (16, 8, 0), corners.T, strict=True
    ):
        upper = top_left + (top_right - top_left) * across
        lower = bottom_left + (bottom_right - bottom_left) * across
        words = words | (upper + 0.5 + (lower - upper) * down).astype(np.uint32) << shift
    return cast(UInt32Array, words)


def shade_box(paint: int | Corners, edges: Box, box: Box) -> UInt32Array | int:
    """The words of a paint that spans `edges`, within `box`."""
    if isinstance(paint, int):
        return paint
    return shade(paint, edges, np.arange(box[0], box[2])[:, None], np.arange(box[1], box[3]))


def _holds_colors(items: Sequence[object]) -> bool:
    return bool(items) and isinstance(items[0], (str, tuple, list, Color))
