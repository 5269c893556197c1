"""Writes many cells that are picked from a few, as charts do. Every glyph is one plain column."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.cell_layout import ATTR, BG, FG, GLYPH, UInt32Array
from tuiframe.engine.color import BLEND, Color, pack_background, pack_color
from tuiframe.engine.plane import Plane
from tuiframe.engine.style import Style, pack_style

_REVERSE = np.uint32(pack_style(Style.REVERSE))


class CellTable(NamedTuple):
    """Cells that are ready to be written."""

    words: UInt32Array
    """`(4, cells)`, or `(4, rows, columns)` for whole columns."""
    translucent: bool

    @staticmethod
    def of(cells: Iterable[tuple[str, Color | None, Color | None, Style | None]]) -> CellTable:
        """From each cell's glyph, foreground, background and style."""
        packed = [
            (ord(glyph), pack_color(fg), pack_background(bg), pack_style(style))
            for glyph, fg, bg, style in cells
        ]
        words = np.array(packed, np.uint32).reshape(-1, 4).T.copy()
        return CellTable(words, bool((words[FG : BG + 1] >= BLEND).any()))

    def put(self, plane: Plane, y: int, x: int, picks: NDArray[np.intp]) -> None:
        """Write a block of cells, or of columns. An index out of range takes the nearest end."""
        cells = self.words.take(picks, -1, mode="clip")
        _, rows, cols = cells.shape
        if not _fits(plane, y, x, rows, cols):
            plane._put_cells(y, x, cells)
            return
        plane._check_drawable()
        plane._cells[:, y : y + rows, x : x + cols] = cells
        plane._translucent |= self.translucent
        plane._touch((y, x, y + rows, x + cols))


class CellRow(NamedTuple):
    """A row of cells that is ready to be written."""

    channels: tuple[bytes, ...]
    translucent: bool

    @staticmethod
    def of(runs: Iterable[tuple[str, Color]]) -> CellRow:
        """From texts, each with its foreground."""
        colors = [(text, pack_color(fg)) for text, fg in runs]
        glyphs = "".join([text for text, _ in colors]).encode("utf-32-le")
        fgs = b"".join([fg.to_bytes(4, "little") * len(text) for text, fg in colors])
        return CellRow((glyphs, fgs, b"", b""), any(fg >= BLEND for _, fg in colors))

    def put(self, plane: Plane, y: int, x: int) -> None:
        """Write it, clipped."""
        plane._translucent |= self.translucent
        plane._put_row(y, x, *self.channels)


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
    """Write a block whose colours are indices of `colors`. A glyph of 0 leaves its cell alone."""
    packed, (rows, cols), lit = [*map(pack_color, colors)], fg.shape, glyphs != 0
    words, fits = np.array(packed, np.uint32), _fits(plane, y, x, rows, cols)
    plane._check_drawable()
    target = (
        plane._cells[:, y : y + rows, x : x + cols]
        if fits
        else np.zeros((4, rows, cols), np.uint32)
    )
    # Arithmetic is much faster than a masked copy, and so is one run of memory.
    lit_words = lit.astype(np.uint32)
    cells = target * (lit_words ^ 1)
    cells[GLYPH] += glyphs
    cells[FG] += words.take(fg) * lit_words
    if bg is not None:
        cells[BG] += words.take(bg) * lit_words
    if reverse is not None:
        cells[ATTR] += (reverse & lit) * _REVERSE
    if fits:
        target[...] = cells
        plane._translucent |= max(packed) >= BLEND
        plane._touch((y, x, y + rows, x + cols))
    else:
        plane._put_cells(y, x, cells, lit)


def _fits(plane: Plane, y: int, x: int, rows: int, cols: int) -> bool:
    return 0 <= y <= plane._rows - rows and 0 <= x <= plane._cols - cols and rows * cols > 0
