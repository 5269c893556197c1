"""Keeps the sixels on a screen up to date.

A terminal has no handle on a sixel: its pixels stay until text or other pixels replace them. So
the painter remembers what lies on each cell, and mends the cells where that changes.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask, Placement
from tuiframe.engine.geometry import Box
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.visual.bitmap import PixelBitmap, bitmap_of, overlap
from tuiframe.visual.pixels import SHOWING, packed
from tuiframe.visual.sixel import BAND, MOST_WIDTH, SixelImage

_MIX = np.uint64(0x9E3779B97F4A7C15)


class _Shown(NamedTuple):
    bitmap: PixelBitmap
    y: int
    x: int
    serial: int
    """Stays the same for as long as the same pixels stay in the same place."""
    cells: Mask
    """The screen's cells on which it shows."""


class SixelPainter:
    """A `Painter` that draws with sixels."""

    def __init__(self, capabilities: Capabilities) -> None:
        self._capabilities = capabilities
        self._serials = itertools.count(1)
        self.reset()

    def reset(self) -> bytes:
        self._shown: list[_Shown] = []
        # For each cell, hashes of the bitmaps on it and of the pixels that they ink; 0 for none.
        self._contents = self._outlines = np.zeros((1, 1), np.uint64)
        self._covered = self._changed = np.zeros((1, 1), np.bool_)
        return b""

    def erase(self, placements: Sequence[Placement], covered: Mask, stale: Mask) -> bytes:
        if self._contents.shape != covered.shape:
            self.reset()
        contents, outlines = np.zeros((2, *covered.shape), np.uint64)
        shown = []
        for placement in placements:
            bitmap, y, x = bitmap_of(placement, self._capabilities), placement.y, placement.x
            cells = drawable(placement, covered.shape, bitmap.cell_size[0])
            if not cells.any():
                continue
            shown.append(_Shown(bitmap, y, x, self._serial(bitmap, y, x), cells))
            inside, on_screen = overlap(y, x, bitmap.opaque, covered)
            here = cells[on_screen]
            covered[on_screen] |= here & bitmap.opaque[inside]
            _chain(contents[on_screen], np.uint64(shown[-1].serial), here)
            _chain(outlines[on_screen], bitmap.made(_outlines)[inside], here)
        # New pixels that land on all the old ones need no wiping first, which would flicker.
        reshaped = (self._outlines != 0) & (self._outlines != outlines)
        stale |= (reshaped | self._covered) & ~covered
        self._changed = contents != self._contents
        self._shown, self._contents, self._outlines = shown, contents, outlines
        self._covered = covered.copy()
        return b""

    def paint(self, placements: Sequence[Placement], written: Mask) -> bytes:
        needed = self._changed | written
        pieces: list[bytes] = []
        for bitmap, y, x, _, cells in self._shown:
            pieces += sequences(bitmap, y, x, cells & needed, self._capabilities)
        return b"".join(pieces)

    def _serial(self, bitmap: PixelBitmap, y: int, x: int) -> int:
        for old in self._shown:
            if (old.y, old.x) == (y, x) and old.bitmap.looks_like(bitmap):
                return old.serial
        return next(self._serials)


def prepare(placement: Placement, screen: tuple[int, int], capabilities: Capabilities) -> None:
    """Do ahead of time the work that painting a new bitmap will need."""
    bitmap = bitmap_of(placement, capabilities)
    bitmap.made(_outlines)
    cells = drawable(placement, screen, bitmap.cell_size[0])
    sequences(bitmap, placement.y, placement.x, cells, capabilities)


def drawable(placement: Placement, screen: tuple[int, ...], cell_height: int) -> Mask:
    """The screen's cells on which a placement's pixels can go."""
    cells = np.zeros(screen, np.bool_)
    inside, on_screen = overlap(placement.y, placement.x, placement.visible, cells)
    cells[on_screen] = placement.visible[inside]
    # A sixel that touches the last row scrolls the screen, so stop one row short. On a screen too
    # low for `_tiles` to end a band exactly there, stop two.
    cells[-1 if screen[0] > _whole_bands(cell_height) else -2 :] = False
    return cells


def sequences(
    bitmap: PixelBitmap, y: int, x: int, cells: Mask, capabilities: Capabilities
) -> list[bytes]:
    """What draws some of the screen's cells from a bitmap at `(y, x)`."""
    pieces = []
    for top, left, bottom, right in _tiles(cells, bitmap.cell_size, capabilities.sixel_max_size):
        if (part := cells[top:bottom, left:right]).any():
            image = bitmap.made(SixelImage, capabilities.sixel_colors)
            pieces.append(b"\x1b[%d;%dH" % (top + 1, left + 1))
            pieces += image.encode(top - y, left - x, part)
    return pieces


def _tiles(cells: Mask, cell_size: tuple[int, int], most: tuple[int, int] | None) -> Iterator[Box]:
    """Boxes over the set cells that the terminal accepts, and whose bands miss the last row."""
    ys, xs = np.flatnonzero(cells.any(1)).tolist(), np.flatnonzero(cells.any(0)).tolist()
    if not ys:
        return
    height, width = cell_size
    most_height, most_width = most or (len(cells) * height + BAND, MOST_WIDTH)
    most_rows = max(most_height // BAND * BAND // height, 1)
    most_cols = max(min(most_width, MOST_WIDTH) // width, 1)
    last_row, end = len(cells) - 1, ys[-1] + 1

    spans = [(top, min(top + most_rows, end)) for top in range(ys[0], end, most_rows)]
    if end == last_row and (end - spans[-1][0]) * height % BAND:
        # The final band would hang over into the last row, so the final rows go by themselves.
        cut = end - _whole_bands(height)
        spans = [(top, min(bottom, cut)) for top, bottom in spans if top < cut] + [(cut, end)]
    for top, bottom in spans:
        for left in range(xs[0], xs[-1] + 1, most_cols):
            yield top, left, bottom, min(left + most_cols, xs[-1] + 1)


def _whole_bands(cell_height: int) -> int:
    """The fewest rows of cells that are a whole number of bands."""
    return BAND // math.gcd(BAND, cell_height)


def _chain(hashes: NDArray[np.uint64], values: NDArray[np.uint64] | np.uint64, where: Mask) -> None:
    np.copyto(hashes, hashes * _MIX + values, where=where)


def _outlines(bitmap: PixelBitmap) -> NDArray[np.uint64]:
    """For each inked cell, a hash of which of its pixels show."""
    outlines = np.ones(bitmap.opaque.shape, np.uint64)
    (rows, cols), (height, width) = bitmap.opaque.shape, bitmap.cell_size
    ys, xs = np.nonzero(bitmap.inked & ~bitmap.opaque)
    showing = packed(bitmap.pixels).reshape(rows, height, cols, width)[ys, :, xs] >= SHOWING
    weights = np.arange(1, height * width + 1, dtype=np.uint64) * _MIX
    weights = (weights ^ weights >> 29) * _MIX
    weights ^= weights >> 32
    outlines[ys, xs] = showing.reshape(len(ys), height * width) @ weights
    return outlines
