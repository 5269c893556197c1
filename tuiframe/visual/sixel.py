"""The sixel encoder.

A sixel image is a stack of bands six pixels high. Each colour of a band is one pass from left to
right, in which a character says which of a column's six pixels take that colour.

A later pass paints over an earlier one. So in a chart, the background fills each band first, and
needs no pass of its own around the lines.
"""

from __future__ import annotations

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask
from tuiframe.visual.bitmap import PixelBitmap
from tuiframe.visual.pixels import SHOWING, packed
from tuiframe.visual.quantize import quantize

Marks: TypeAlias = NDArray[np.uint32]

BAND = 6
MOST_WIDTH = 4094

# A mark is one character of one pass: `band << 27 | colour << 19 | x << 6 | pixels`. Sorted marks
# are in the order of the output, and the spare bit above x keeps passes apart.
_X_SHIFT, _COLOR_SHIFT, _BAND_SHIFT = 6, 19, 27
_X_MASK = (1 << _COLOR_SHIFT - _X_SHIFT) - 1
_STRIP = 24 * BAND
_MOST_STRIPS = 64
_FULL = 63
_BLANK = ord("?")
_LEAST_COUNTED = 4  # Fewer blanks are no longer when written out.
_SAME_BAND, _NEXT_BAND = MOST_WIDTH + 1, MOST_WIDTH + 257


class SixelImage:
    """A bitmap in at most `colors` registers. It encodes any of its cells."""

    def __init__(self, bitmap: PixelBitmap, colors: int) -> None:
        self._cell_size = bitmap.cell_size
        palette, self._indices = quantize(bitmap.pixels, min(max(colors, 2), 256))
        self._showing = None if bitmap.opaque.all() else packed(bitmap.pixels) >= SHOWING
        numbered = np.column_stack((np.arange(len(palette)), palette))
        self._registers = b"#%d;2;%d;%d;%d" * len(palette) % tuple(numbered.ravel().tolist())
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
        return _spell(*_marks(indices, showing))


def _marks(indices: NDArray[np.uint8], showing: Mask) -> tuple[Marks, NDArray[np.int32] | None]:
    """One sorted mark for each colour of each column of each band.

    Where most columns repeat the one before, as in a chart, a mark stands for a run of columns,
    and the length of each comes too.
    """
    width = indices.shape[1]
    # (6, columns of all bands)
    colors, shows = (
        each.reshape(-1, BAND, width).swapaxes(0, 1).reshape(BAND, -1)
        for each in (indices, showing)
    )
    by_band = showing.reshape(-1, BAND * width)
    bands = np.arange(len(by_band), dtype=np.uint32) << _BAND_SHIFT
    places = (bands[:, None] | np.arange(width, dtype=np.uint32) << _X_SHIFT).reshape(-1)
    empty, full, spans = ~by_band.any(1), np.zeros(len(bands), np.bool_), None
    differs = np.ones(len(places) + 1, np.bool_)
    ((colors[:, 1:] != colors[:, :-1]) | (shows[:, 1:] != shows[:, :-1])).any(0, out=differs[1:-1])
    if 2 * np.count_nonzero(differs) < len(places):
        differs[::width] = True
        bounds = differs.nonzero()[0]
        kept, spans = bounds[:-1], (bounds[1:] - bounds[:-1]).astype(np.int32)
        colors, shows, places = colors.take(kept, 1), shows.take(kept, 1), places.take(kept)
        by_band.all(1, out=full)
        shows &= (colors != 0) | ~full.take(places >> _BAND_SHIFT)

    # Each pixel collects the pixels below it that share its colour. The topmost one speaks for all.
    first = shows.copy()
    pixels = np.empty(colors.shape, np.uint8)
    pixels[...] = 1 << np.arange(BAND, dtype=np.uint8)[:, None]
    for row in range(1, BAND):
        same = colors[:row] == colors[row]
        same &= shows[:row]
        same &= shows[row]
        first[row] &= ~same.any(0)
        pixels[:row] |= same.view(np.uint8) * np.uint8(1 << row)

    # Column by column, so that a stable sort by pass, which is a radix sort, finishes the order.
    marks = np.empty((len(places), BAND), np.uint32)
    speaks = np.empty(marks.shape, np.bool_)
    for row in range(BAND):
        marks[:, row] = colors[row].astype(np.uint32) << _COLOR_SHIFT | pixels[row] | places
        speaks[:, row] = first[row]
    spoken = speaks.reshape(-1).nonzero()[0]
    # A band that shows nothing gets one blank mark, to carry its line feed.
    grounds, blanks = bands[full] | _FULL, bands[empty]
    marks = np.concatenate((grounds, blanks, marks.take(spoken)))
    order = (marks >> _COLOR_SHIFT).astype(np.uint16).argsort(kind="stable")
    if spans is not None:
        whole = np.array([width] * len(grounds) + [1] * len(blanks), np.int32)
        spans = np.concatenate((whole, spans.take(spoken // BAND)))
    return marks.take(order), None if spans is None else spans.take(order)


def _spell(marks: Marks, spans: NDArray[np.int32] | None) -> bytes:
    """The text of sorted marks, of which every band has at least one.

    A mark is spelled as up to four parts: the start of a pass, the blank columns since the mark
    before, the count of a run, and its character. Most have only the last.
    """
    run_lengths: Any
    merged: Any
    behind: Any  # The columns of the mark before.
    if spans is None:
        (runs, run_lengths, merged), behind = _runs(marks), 1
    else:
        marks, spans = _joined(marks, spans)
        runs = np.flatnonzero(spans >= _LEAST_COUNTED)
        run_lengths, merged, behind = spans.take(runs), None, spans[:-1]
    places = (marks >> _X_SHIFT).view(np.int32)
    passes = marks >> _COLOR_SHIFT
    openers = np.flatnonzero(np.concatenate(([True], passes[1:] != passes[:-1])))
    blanks = np.empty(len(marks), np.int32)
    np.subtract(places[1:], places[:-1] + behind, out=blanks[1:])
    blanks[openers] = places[openers] & _X_MASK
    gaps = np.flatnonzero(blanks >= _LEAST_COUNTED)

    # The texts of the three parts that only some marks have, as numbers in `_texts`.
    bands = passes[openers] >> 8
    new_band = np.concatenate(([True], bands[1:] != bands[:-1]))
    opener_texts = (passes[openers] & 255) + np.where(new_band, _NEXT_BAND, _SAME_BAND)
    gap_texts = blanks[gaps]
    letters, sizes = _texts()
    gap_sizes, run_sizes = sizes.take(gap_texts), sizes.take(run_lengths)
    lengths = blanks + 1
    lengths[gaps] = gap_sizes + 2
    lengths[openers] += sizes.take(opener_texts)
    lengths[runs] += run_sizes
    if spans is None:
        lengths *= ~merged
    else:
        extra = (spans - 1) * (spans < _LEAST_COUNTED)  # A short run is written out.
        lengths += extra
    lasts = np.cumsum(lengths, dtype=np.intp) - 1

    # Blanks are there from the start, and a merged mark writes its run's character again.
    out = np.full(lasts[-1] + 1, _BLANK, np.uint8)
    out[lasts] = characters = (marks & _FULL).astype(np.uint8) + _BLANK
    opener_starts = lasts[openers] + 1 - lengths[openers]
    for least in range(1, _LEAST_COUNTED - 1) if spans is not None else ():
        short = (extra >= least).nonzero()[0]
        lasts[short] -= 1
        out[lasts.take(short)] = characters.take(short)
    lasts[runs] -= run_sizes  # From here on, where each mark's blanks end.
    starts = np.concatenate((opener_starts, lasts[gaps] - 1 - gap_sizes, lasts[runs]))
    texts = np.concatenate((opener_texts, gap_texts, run_lengths))
    finals = starts + sizes.take(texts) - 1
    for column in letters:
        out[starts] = column.take(texts)
        starts += starts < finals
    return out[1:].tobytes()  # The strip's first band needs no line feed.


def _joined(marks: Marks, spans: NDArray[np.int32]) -> tuple[Marks, NDArray[np.int32]]:
    """Equal neighbours as one mark."""
    apart = np.ones(len(marks) + 1, np.bool_)
    np.not_equal((marks[1:] - marks[:-1]).view(np.int32), spans[:-1] << _X_SHIFT, out=apart[1:-1])
    bounds = apart.nonzero()[0]
    firsts, lasts = marks.take(bounds[:-1]), bounds[1:] - 1
    return firsts, (marks.take(lasts) - firsts >> _X_SHIFT).view(np.int32) + spans.take(lasts)


def _runs(marks: Marks) -> tuple[NDArray[np.intp], NDArray[np.intp], Mask]:
    """The runs of four or more equal characters: their starts, their lengths, and their rest."""
    repeats = np.zeros(len(marks) + 4, np.bool_)
    np.equal(marks[1:] - marks[:-1], 1 << _X_SHIFT, out=repeats[1:-4])
    four = repeats[1:-3] & repeats[2:-2] & repeats[3:-1]  # This mark and the next three.
    starts = np.flatnonzero(four & ~repeats[:-4])
    merged = np.zeros(len(marks) + 3, np.bool_)
    for later in (1, 2, 3):
        merged[later : later + len(marks)] |= four
    return starts, np.flatnonzero(four & ~repeats[4:]) + 4 - starts, merged[:-3]


@cache
def _texts() -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """Counts, then the starts of passes: `(5, text)` letters, padded with the last, and sizes."""
    texts = [b"!%d" % count for count in range(_SAME_BAND)]
    texts += [b"%c#%d" % (move, color) for move in b"$-" for color in range(256)]
    padded = b"".join([text.ljust(5, text[-1:]) for text in texts])
    letters = np.frombuffer(padded, np.uint8).reshape(-1, 5).T.copy()
    return letters, np.array(list(map(len, texts)), np.int32)
