"""Flood fill."""

from __future__ import annotations

import numpy as np

from tuiframe.engine.bitmaps import Mask
from tuiframe.engine.cell_layout import ATTR, BG, CODE_MASK, FG, GLYPH, Handle
from tuiframe.engine.draw.fills import glyph_columns
from tuiframe.engine.draw.paint import Paint, bounds, pack_paint, shade_box
from tuiframe.engine.plane import Plane
from tuiframe.engine.style import StyleLike, pack_style


def flood_fill(
    plane: Plane,
    y: int,
    x: int,
    *,
    glyph: str = " ",
    fg: Paint | None = None,
    bg: Paint | None = None,
    style: StyleLike | None = None,
    match_colors: bool = False,
) -> int:
    """Fill the connected cells that have the same glyph as one cell, and return how many they are.

    Cells connect by their sides. A gradient spans the area that is filled.

    Args:
        plane: The plane to draw on.
        y: The row of the first cell.
        x: Its column.
        glyph: What each cell shows afterwards.
        fg: The colour of the glyphs.
        bg: The colour behind them.
        style: Such as `"bold"` or `"italic underline"`.
        match_colors: Whether the cells must have the same colours too.
    """
    _, _, rows, cols = bounds(plane, None)
    fore, back, attr = pack_paint(plane, fg, FG), pack_paint(plane, bg, BG), pack_style(style)
    handles: dict[int, Handle] = {}
    code, *more = glyph_columns(glyph, handles)
    if more:
        raise ValueError(f"a flood fill needs a glyph of one column, which {glyph!r} is not")
    if not (0 <= y < rows and 0 <= x < cols):
        return 0
    words = plane._cells
    alike = words[GLYPH] & CODE_MASK == words[GLYPH, y, x] & CODE_MASK
    if match_colors:
        alike &= (words[FG] == words[FG, y, x]) & (words[BG] == words[BG, y, x])
    area = _connected(alike, y, x)
    top, bottom = np.flatnonzero(area.any(1))[[0, -1]].tolist()
    left, right = np.flatnonzero(area.any(0))[[0, -1]].tolist()
    box = (top, left, bottom + 1, right + 1)
    area = area[top : bottom + 1, left : right + 1]
    cells = np.empty((4, *area.shape), np.uint32)
    cells[GLYPH], cells[ATTR] = code, attr
    cells[FG], cells[BG] = shade_box(fore, box, box), shade_box(back, box, box)
    plane._put_cells(top, left, cells, area)
    plane._keep_handles(handles)
    return int(np.count_nonzero(area))


def _connected(mask: Mask, y: int, x: int) -> Mask:
    """The part of a mask that holds `(y, x)`: a union-find over its horizontal runs."""
    begins = mask.copy()
    begins[:, 1:] &= ~mask[:, :-1]
    runs = begins.cumsum().reshape(mask.shape)  # Each cell's run, where the mask is set.
    touching = mask[:-1] & mask[1:] & (begins[:-1] | begins[1:])
    upper, lower = runs[:-1][touching], runs[1:][touching]  # (pairs,)
    root = np.arange(runs[-1, -1] + 1)
    while (apart := root[upper] != root[lower]).any():
        upper, lower = root[upper[apart]], root[lower[apart]]
        np.minimum.at(root, np.maximum(upper, lower), np.minimum(upper, lower))
        while not np.array_equal(shorter := root[root], root):
            root = shorter
    connected: Mask = mask & (root[runs] == root[runs[y, x]])
    return connected
