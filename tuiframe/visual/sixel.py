"""The sixel encoder.

A sixel image is a stack of bands six pixels high. Each colour of a band is one pass from left to
right, in which a character says which of a column's six pixels take that colour.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask
from tuiframe.visual.bitmap import PixelBitmap
from tuiframe.visual.pixels import SHOWING, packed
from tuiframe.visual.quantize import quantize

BAND = 6
MOST_WIDTH = 4094

# A mark is one character of one pass: `band << 27 | colour << 19 | x << 6 | pixels`. Sorted marks
# are in the order of the output, and the spare bit above x keeps passes apart.
_X_SHIFT, _COLOR_SHIFT, _BAND_SHIFT = 6, 19, 27
_X_MASK = (1 << _COLOR_SHIFT - _X_SHIFT) - 1
_STRIP = 24 * BAND
_MOST_STRIPS = 64
_BLANK = ord("?")


class SixelImage:
    """A bitmap in at most `colors` registers. It encodes any of its cells."""

    def __init__(self, bitmap: PixelBitmap, colors: int) -> None:
        self._cell_size = bitmap.cell_size
        palette, self._indices = quantize(bitmap.pixels, min(max(colors, 2), 256))
        self._showing = None if bitmap.opaque.all() else packed(bitmap.pixels) >= SHOWING
        self._registers = b"".join(
            b"#%d;2;%d;%d;%d" % (index, *rgb) for index, rgb in enumerate(palette.tolist())
        )
        self._strips: dict[tuple[object, ...], bytes] = {}

    def encode(self, y: int, x: int, cells: Mask) -> list[bytes]:
        """The pieces of one sequence for a mask whose top left is the bitmap's cell `(y, x)`.

        The mask may begin above the bitmap. What it leaves out stays as it is on the screen.
        """
        cell_height, cell_width = self._cell_size
        height, width = cells.shape[0] * cell_height, cells.shape[1] * cell_width
        pieces = [b'\x1bP0;1;0q"1;1;%d;%d' % (width, height), self._registers]
        if len(self._strips) > _MOST_STRIPS:
            self._strips = {}
        # Strips are remembered, so text that comes and goes costs only the strips that it crosses.
        for start in range(0, height, _STRIP):
            rows = np.arange(start, min(start + _STRIP, height))
            wanted = cells[rows // cell_height]
            top = y * cell_height + start
            key = (top, x, wanted.shape, wanted.tobytes())
            if (strip := self._strips.get(key)) is None:
                strip = self._strips[key] = self._encode_strip(top, x * cell_width, wanted)
            pieces += (b"-", strip) if start else (strip,)
        return [*pieces, b"\x1b\\"]

    def _encode_strip(self, top: int, left: int, wanted: Mask) -> bytes:
        """`wanted` has a row for each row of pixels, and a column for each column of cells."""
        height, cell_width = len(wanted), self._cell_size[1]
        rows = np.arange(top, top + -(-height // BAND) * BAND).clip(0, len(self._indices) - 1)
        cols = slice(left, left + wanted.shape[1] * cell_width)
        indices = self._indices[rows, cols]
        showing = np.zeros(indices.shape, np.bool_)
        showing[:height] = True if wanted.all() else wanted.repeat(cell_width, 1)
        if self._showing is not None:
            showing &= self._showing[rows, cols]
        return _spell(_marks(indices, showing), len(rows) // BAND)


def _marks(indices: NDArray[np.uint8], showing: Mask) -> NDArray[np.uint32]:
    """One sorted mark for each colour of each column of each band."""
    width = indices.shape[1]
    colors = np.ascontiguousarray(indices.reshape(-1, BAND, width).swapaxes(0, 1))  # (6, band, x)
    shows = np.ascontiguousarray(showing.reshape(-1, BAND, width).swapaxes(0, 1))
    # Each pixel collects the pixels below it that share its colour. The topmost one speaks for all.
    first = shows.copy()
    pixels = np.empty(colors.shape, np.uint8)
    pixels[...] = (1 << np.arange(BAND))[:, None, None]
    for row in range(1, BAND):
        same = colors[:row] == colors[row]
        same &= shows[:row]
        same &= shows[row]
        first[row] &= ~same.any(0)
        pixels[:row] |= same.view(np.uint8) * np.uint8(1 << row)
    marks = colors.astype(np.uint32)
    marks <<= _COLOR_SHIFT
    marks |= pixels
    bands = np.arange(colors.shape[1], dtype=np.uint32)[:, None]
    marks |= bands << _BAND_SHIFT | np.arange(width, dtype=np.uint32) << _X_SHIFT
    # Sorting the silent ones to the end is quicker than picking the others out.
    marks |= (first.view(np.int8) - 1).astype(np.int32).view(np.uint32)
    marks = marks.reshape(-1)
    marks.sort()
    return marks[: np.count_nonzero(first)]


def _spell(marks: NDArray[np.uint32], bands: int) -> bytes:
    """The text of sorted marks. Each piece is looked up as eight bytes, padded with zeros."""
    if not len(marks):
        return b"-" * (bands - 1)
    gaps, counts, selections = _spellings()

    # Four or more equal characters in a row become one, with a count.
    repeats = np.zeros(len(marks) + 4, np.bool_)
    np.equal(marks[1:] - marks[:-1], 1 << _X_SHIFT, out=repeats[1:-4])
    long = repeats[1:-3] & repeats[2:-2] & repeats[3:-1]  # This mark and the next three.
    run_starts = np.flatnonzero(long & ~repeats[:-4])
    run_lengths = np.flatnonzero(long & ~repeats[4:]) + 4 - run_starts
    dropped = np.zeros(len(marks) + 3, np.bool_)
    for later in (1, 2, 3):
        dropped[later : later + len(marks)] |= long

    places = (marks >> _X_SHIFT).view(np.int32)
    passes = marks >> _COLOR_SHIFT
    pass_starts = np.flatnonzero(np.concatenate(([True], passes[1:] != passes[:-1])))
    skipped = np.empty(len(marks), np.intp)
    np.subtract(places[1:], places[:-1] + 1, out=skipped[1:])
    skipped[pass_starts] = places[pass_starts] & _X_MASK
    words = gaps.take(skipped)
    characters = words.view(np.uint8)[7::8]
    characters[...] = (marks & 63) + _BLANK
    characters[dropped[:-3]] = 0

    band_of, color_of = np.divmod(passes[pass_starts], 256)
    feeds = np.diff(band_of.astype(np.intp), prepend=0)
    line_feeds = pass_starts.repeat(feeds)
    counted = counts[run_lengths] | words[run_starts] & np.uint64(255 << 56)
    characters[run_starts] = 0
    extra_at = np.concatenate((run_starts + 1, line_feeds, pass_starts))
    extra = (counted, np.full(len(line_feeds), ord("-"), np.uint64), selections[color_of])
    text = np.insert(words, extra_at, np.concatenate(extra))
    return text.tobytes().translate(None, b"\0") + b"-" * (bands - 1 - int(band_of[-1]))


@cache
def _spellings() -> tuple[NDArray[np.uint64], ...]:
    """By number: so many blank columns, the count of a run, and the start of a colour's pass."""
    numbers = range(MOST_WIDTH + 1)
    return tuple(
        np.array(texts, "S8").view("<u8")
        for texts in (
            [b"?" * n if n < 4 else b"!%d?" % n for n in numbers],
            [b"!%d" % n for n in numbers],
            [b"$#%d" % n for n in range(256)],
        )
    )
