"""Writes many cells that are picked from a few, as charts do. Every glyph is one plain column."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.cell_layout import ATTR, BG, FG, GLYPH, UInt32Array, pack_word
from tuiframe.engine.color import BLEND, Color, pack_background, pack_color
from tuiframe.engine.plane import Plane
from tuiframe.engine.style import Style, pack_style

Run: TypeAlias = tuple[str, Color | None, Color | None, Style | None]
"""Some glyphs, and their foreground, background and style."""

_REVERSE = np.uint32(pack_style(Style.REVERSE))


class CellTable(NamedTuple):
    """Cells that are ready to be written."""

    words: UInt32Array
    """`(4, cells)`, or `(4, rows, columns)` for whole columns."""
    translucent: bool

    @staticmethod
    def of(cells: Iterable[Run]) -> CellTable:
        """From runs of one glyph each."""
        packed = [
            (ord(glyph), pack_color(fg), pack_background(bg), pack_style(style))
            for glyph, fg, bg, style in cells
        ]
        words = np.array(packed, np.uint32).reshape(-1, 4).T.copy()
        return CellTable(words, bool((words[FG : BG + 1] >= BLEND).any()))

    def put(self, plane: Plane, y: int, x: int, picks: NDArray[np.intp]) -> None:
        """Write a block of cells, or of columns. An index out of range takes the nearest end."""
        words = self.words
        rows, cols = picks.shape if words.ndim == 2 else (words.shape[1], len(picks))
        if not _fits(plane, y, x, rows, cols):
            plane._put_cells(y, x, words.take(picks, -1, mode="clip"))
            return
        plane._check_drawable()
        if rows == plane._rows and cols == plane._cols:
            words.take(picks, -1, plane._cells, "clip")
        else:
            plane._cells[:, y : y + rows, x : x + cols] = words.take(picks, -1, mode="clip")
        plane._translucent |= self.translucent
        plane._touch((y, x, y + rows, x + cols))


class CellRow:
    """A row of cells that is ready to be written."""

    __slots__ = ("_attrs", "_bgs", "_fgs", "_glyphs", "_translucent")

    def __init__(self, runs: Iterable[Run]) -> None:
        glyphs, fgs, bgs, attrs, alphas = "", b"", b"", b"", 0
        for text, fg, bg, style in runs:
            fore, back = pack_color(fg), pack_background(bg)
            glyphs += text
            fgs += pack_word(fore) * len(text)
            bgs += pack_word(back) * len(text)
            attrs += pack_word(pack_style(style)) * len(text)
            alphas |= fore | back
        zeros = bytes(len(fgs))
        self._glyphs, self._fgs = glyphs.encode("utf-32-le"), fgs
        self._translucent = alphas >= BLEND
        self._bgs, self._attrs = b"" if bgs == zeros else bgs, b"" if attrs == zeros else attrs

    def put(self, plane: Plane, y: int, x: int) -> None:
        """Write it, clipped."""
        if self._translucent:
            plane._translucent = True
        plane._put_row(y, x, self._glyphs, self._fgs, self._bgs, self._attrs)

    def put_upright(self, plane: Plane, y: int, x: int, cols: int) -> None:
        """Write it from the bottom up, in some columns side by side. `y` is the top row."""
        zeros = bytes(len(self._fgs))
        words = self._glyphs + self._fgs + (self._bgs or zeros) + (self._attrs or zeros)
        column = np.frombuffer(words, np.uint32).reshape(4, -1, 1)[:, ::-1]
        plane._put_cells(y, x, column.repeat(cols, 2))


def put_inked(
    plane: Plane,
    y: int,
    x: int,
    glyphs: UInt32Array,
    colors: Sequence[Color],
    fg: NDArray[Any],
    bg: NDArray[Any] | None = None,
    reverse: NDArray[np.bool_] | None = None,
) -> None:
    """Write a block whose colours are indices of `colors`, the first of which is `INHERIT`.

    A glyph of 0 leaves its cell alone, and has the `fg` 0.
    """
    packed, (rows, cols) = [*map(pack_color, colors)], fg.shape
    words, fits = np.array(packed, np.uint32), _fits(plane, y, x, rows, cols)
    plane._check_drawable()
    # Arithmetic is much faster than a masked copy, and so is one run of memory.
    if fits:
        target = plane._cells[:, y : y + rows, x : x + cols]
        cells = target * (glyphs == 0).astype(np.uint32)
    else:
        cells = np.zeros((4, rows, cols), np.uint32)
    cells[GLYPH] += glyphs
    cells[FG] += words.take(fg)
    if bg is not None:
        cells[BG] += words.take(bg * (glyphs != 0))
    if reverse is not None:
        cells[ATTR] += (reverse & (glyphs != 0)) * _REVERSE
    if fits:
        target[...] = cells
        plane._translucent |= max(packed) >= BLEND
        plane._touch((y, x, y + rows, x + cols))
    else:
        plane._put_cells(y, x, cells, glyphs != 0)


def _fits(plane: Plane, y: int, x: int, rows: int, cols: int) -> bool:
    return 0 <= y <= plane._rows - rows and 0 <= x <= plane._cols - cols and rows * cols > 0
