"""The bitmap that a pixel blit leaves on a plane."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask, Painter, Placement, Tints
from tuiframe.engine.cell_layout import ATTR, BG, BLITTED, FG, GLYPH, SPACE, UInt32Array
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.visual.cells import color_words
from tuiframe.visual.pixels import SHOWING, SOLID, Pixels, packed, resample

_T = TypeVar("_T")
_LEAST_SHOWING = 1 << 24


class PixelBitmap:
    """Pixels that fill whole cells and never change, with their encodings once they are made.

    Unless it is `translucent`, a pixel shows fully or not at all.
    """

    def __init__(
        self, pixels: Pixels, cell_size: tuple[int, int], y: int, x: int, *, translucent: bool
    ) -> None:
        self.pixels, self.cell_size, self.y, self.x = pixels, cell_size, y, x
        self.translucent = translucent
        words = packed(pixels)
        self.opaque: Mask = self.by_cell(np.minimum, words) >= (SOLID if translucent else SHOWING)
        self.inked = self.opaque
        if not self.opaque.all():
            least = _LEAST_SHOWING if translucent else SHOWING
            self.inked = self.by_cell(np.maximum, words) >= least
        self._made: dict[tuple[object, ...], Any] = {}
        self._tinted: tuple[Tints, PixelBitmap] | None = None

    @property
    def painter(self) -> Callable[[Capabilities], Painter]:
        return make_painter

    def by_cell(self, reducer: np.ufunc, values: NDArray[Any], **options: Any) -> NDArray[Any]:
        """Reduce `(pixel rows, pixel cols, ...)` to `(rows, cols, ...)`."""
        height, width = self.cell_size
        # Whole rows first: numpy is slow along a short axis, and that leaves it little to do.
        rows = reducer.reduce(values.reshape(-1, height, *values.shape[1:]), 1, **options)
        starts = np.arange(0, rows.shape[1], width)
        return reducer.reduceat(rows, starts, 1, **options)

    def stand_ins(self) -> UInt32Array:
        """Spaces in each cell's mean colour, which show wherever the pixels cannot."""
        area = self.cell_size[0] * self.cell_size[1]
        sums = self.by_cell(np.add, self.pixels, dtype=np.uint16 if area <= 257 else np.uint32)
        means = np.rint(sums / np.float32(area)).astype(np.uint8)
        cells = np.empty((4, *self.opaque.shape), np.uint32)
        cells[GLYPH], cells[ATTR] = SPACE, BLITTED
        cells[FG] = cells[BG] = color_words(packed(means))
        return cells

    def made(self, make: Callable[..., _T], *arguments: object) -> _T:
        """`make(self, *arguments)`, worked out once."""
        key = (make, *arguments)
        if key not in self._made:
            self._made[key] = make(self, *arguments)
        result: _T = self._made[key]
        return result

    def tinted(self, tints: Tints) -> PixelBitmap:
        """Each pixel as the mean of itself and its cell's tints. The last result is kept."""
        last = self._tinted
        if last is None or not np.array_equal(last[0], tints):
            height, width = self.cell_size
            shares = 1 / (tints[..., 3:] + np.float32(1)).astype(np.float32).repeat(4, 2)
            added = tints.astype(np.float32) + 0.01  # So that a whole mean does not round down.
            shares[..., 3], added[..., 3] = 1, 0
            rows = self.pixels.reshape(len(tints), height, -1, 4)
            pixels = np.empty_like(rows)
            mixed = rows + added.repeat(width, 1)[:, None]
            np.multiply(mixed, shares.repeat(width, 1)[:, None], out=pixels, casting="unsafe")
            last = self._tinted = tints, self.with_pixels(pixels.reshape(self.pixels.shape))
        return last[1]

    def with_pixels(self, pixels: Pixels, cell_size: tuple[int, int] | None = None) -> PixelBitmap:
        """Other pixels on the same cells."""
        size = cell_size or self.cell_size
        return PixelBitmap(pixels, size, self.y, self.x, translucent=self.translucent)

    def looks_like(self, other: PixelBitmap) -> bool:
        """Whether two bitmaps have the same pixels."""
        ours, theirs = packed(self.pixels), packed(other.pixels)
        middle = len(ours) // 2
        return self is other or (
            ours.shape == theirs.shape
            and np.array_equal(ours[middle], theirs[middle])  # Settles most cases at once.
            and np.array_equal(ours, theirs)
        )


def bitmap_of(placement: Placement, capabilities: Capabilities) -> PixelBitmap:
    """A placement's bitmap as it should look: tinted, and scaled if the font has changed."""
    bitmap = placement.bitmap
    assert isinstance(bitmap, PixelBitmap)
    if bitmap.cell_size != capabilities.cell_size:
        bitmap = bitmap.made(_refitted, capabilities.cell_size)
    if placement.tints is None or not placement.visible.any():
        return bitmap
    return bitmap.tinted(placement.tints)


def _refitted(bitmap: PixelBitmap, cell_size: tuple[int, int]) -> PixelBitmap:
    rows, cols = bitmap.opaque.shape
    # Without interpolation no ink crosses into another cell.
    pixels = resample(bitmap.pixels, rows * cell_size[0], cols * cell_size[1], interpolate=False)
    return bitmap.with_pixels(pixels, cell_size)


def overlap(y: int, x: int, cells: Mask, screen: Mask) -> tuple[tuple[slice, slice], ...]:
    """Where cells at `(y, x)` meet the screen: as an index of the cells, and of the screen."""
    top, left = max(y, 0), max(x, 0)
    bottom = max(min(y + cells.shape[0], screen.shape[0]), top)
    right = max(min(x + cells.shape[1], screen.shape[1]), left)
    inside = slice(top - y, bottom - y), slice(left - x, right - x)
    return inside, (slice(top, bottom), slice(left, right))


def make_painter(capabilities: Capabilities) -> Painter:
    """The painter for a terminal's protocol."""
    if capabilities.bitmaps == "kitty":
        from tuiframe.visual.kitty import KittyPainter

        return KittyPainter(capabilities)
    if capabilities.bitmaps == "sixel":
        from tuiframe.visual.sixel_painter import SixelPainter

        return SixelPainter(capabilities)
    return _NoPainter()


class _NoPainter:
    """For a bitmap that was moved to a terminal without pixels, where its stand-ins show."""

    def erase(self, placements: Sequence[Placement], covered: Mask, stale: Mask) -> bytes:
        return b""

    def paint(self, placements: Sequence[Placement], written: Mask) -> bytes:
        return b""

    def reset(self) -> bytes:
        return b""
