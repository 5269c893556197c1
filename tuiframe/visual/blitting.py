"""Carries out a planned blit in two steps: the work, on any thread, and the write to a plane."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tuiframe._messages import quote
from tuiframe.engine.blocks import Blitter
from tuiframe.engine.cell_layout import UInt32Array
from tuiframe.engine.geometry import RectLike
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.visual import cells
from tuiframe.visual.bitmap import PixelBitmap
from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.fitting import Plan
from tuiframe.visual.halftone import encode_colorless
from tuiframe.visual.pixels import Pixels, packed, resample, unpacked


class Drawing(NamedTuple):
    """What a blit writes to `Plan.kept`."""

    cells: UInt32Array
    holes: bool = False
    bitmap: PixelBitmap | None = None


def draw(shot: DecodedFrame, plan: Plan) -> Drawing:
    """Scale and encode a picture."""
    geometry, kept = plan.geometry, plan.kept
    if not (kept.rows and kept.cols):
        return Drawing(np.zeros((4, 0, 0), np.uint32))
    height, width = geometry.cell_size
    pixels = _window(_scaled(shot, plan), *plan.origin, kept.rows * height, kept.cols * width)
    if geometry.blitter is not Blitter.PIXEL:
        if plan.capabilities.colors < 8:
            return Drawing(encode_colorless(pixels, geometry.blitter, plan.capabilities))
        return Drawing(*cells.encode(pixels, geometry.blitter, blend=plan.blend))
    pixels = pixels.copy()  # The visual may change, and a bitmap may not.
    if plan.blend:
        pixels[..., 3] >>= 1
    translucent = plan.capabilities.bitmaps == "kitty"
    bitmap = PixelBitmap(pixels, geometry.cell_size, kept.y, kept.x, translucent=translucent)
    return Drawing(bitmap.stand_ins(), bitmap=bitmap)


def put(drawing: Drawing, plan: Plan, target: Plane | Pile) -> Plane:
    """Write a drawing to the target, or to a new plane of it, and return that plane."""
    if isinstance(target, Plane) and not plan.new_plane:
        plane = target
    else:
        y, x, rows, cols = plan.geometry.rect
        plane = target.new_plane(rows, cols, y=y, x=x)
    if plan.geometry.blitter is Blitter.PIXEL:
        remove_bitmap(plane)
    bitmap = drawing.bitmap
    where = None if bitmap is None else bitmap.opaque
    plane._put_cells(plan.kept.y, plan.kept.x, drawing.cells, where)
    plane._translucent |= drawing.holes  # The compositor stacks pixels only on that route.
    if bitmap is not None:
        plane._set_bitmap(bitmap)
    return plane


def read_back(plane: Plane, blitter: Blitter, region: RectLike | None) -> Pixels:
    """The pixels that a blitter left on a plane."""
    if not isinstance(plane, Plane):
        raise TypeError(f"pixels are read back from a Plane, not {quote(plane)}")
    top, left, bottom, right = box = plane._box(region)
    if region is not None and (bottom - top) * (right - left) != region[2] * region[3]:
        raise ValueError(f"region {region} is not within {plane.rows} by {plane.cols} cells")
    if blitter is not Blitter.PIXEL:
        return cells.decode(plane._resolved(box), blitter, plane.pile.capabilities)
    bitmap = plane._bitmap
    if not isinstance(bitmap, PixelBitmap):
        raise ValueError("this plane holds no bitmap; name the cell blitter that drew it")
    height, width = bitmap.cell_size
    y, x = (top - bitmap.y) * height, (left - bitmap.x) * width
    return _window(bitmap.pixels, y, x, (bottom - top) * height, (right - left) * width).copy()


def remove_bitmap(plane: Plane) -> None:
    """Take away a plane's bitmap and the cells that stood in for it, and keep its other cells."""
    if (old := plane._bitmap) is not None:
        plane._set_bitmap(None)
        plane._put_cells(old.y, old.x, np.zeros((4, *old.opaque.shape), np.uint32), old.opaque)


def _scaled(shot: DecodedFrame, plan: Plan) -> Pixels:
    y, x, rows, cols = plan.geometry.region
    size = plan.geometry.pixel_size
    if (rows, cols) == shot.size and plan.color_key is None:
        return shot.scaled(*size, interpolate=plan.interpolate)
    pixels = shot.pixels[y : y + rows, x : x + cols]
    if plan.color_key is not None:
        words, key = packed(pixels), int.from_bytes(plan.color_key, "little")
        pixels = unpacked(words * (words & 0xFFFFFF != key))
    return resample(pixels, *size, interpolate=plan.interpolate)


def _window(pixels: Pixels, y: int, x: int, rows: int, cols: int) -> Pixels:
    """A rectangle of a picture that is transparent beyond its edges."""
    inside = pixels[max(y, 0) : max(y + rows, 0), max(x, 0) : max(x + cols, 0)]
    if inside.shape[:2] == (rows, cols):
        return inside
    window = np.zeros((rows, cols, 4), np.uint8)
    top, left = max(-y, 0), max(-x, 0)
    window[top : top + inside.shape[0], left : left + inside.shape[1]] = inside
    return window
