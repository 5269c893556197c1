"""Fills and gradients."""

from __future__ import annotations

import numpy as np

from tuiframe.engine.cell import Cell
from tuiframe.engine.cell_layout import (
    ATTR,
    BG,
    BLITTED,
    FG,
    GLYPH,
    Handle,
    blank_cut_clusters,
    columns_of,
)
from tuiframe.engine.color import BLEND
from tuiframe.engine.draw.paint import Paint, bounds, pack_paint, shade_box
from tuiframe.engine.geometry import NOWHERE, RectLike
from tuiframe.engine.plane import Plane
from tuiframe.engine.shaping import glyph_code
from tuiframe.engine.style import StyleLike, pack_style
from tuiframe.engine.text.clusters import is_plain


def fill(
    plane: Plane,
    region: RectLike | None = None,
    *,
    glyph: str = " ",
    fg: Paint | None = None,
    bg: Paint | None = None,
    style: StyleLike | None = None,
) -> None:
    """Write one glyph all over a region. Either colour may be a gradient: see `Paint`.

    Args:
        plane: The plane to draw on.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        glyph: What each cell shows.
        fg: The colour of the glyphs.
        bg: The colour behind them.
        style: Such as `"bold"` or `"italic underline"`.
    """
    edges = bounds(plane, region)
    fore, back, attr = pack_paint(plane, fg, FG), pack_paint(plane, bg, BG), pack_style(style)
    handles: dict[int, Handle] = {}
    columns = glyph_columns(glyph, handles)
    top, left, bottom, right = box = plane._box(region)
    if box is NOWHERE:
        return
    cells = plane._cells[:, top:bottom, left:right]
    cells[FG], cells[BG] = shade_box(fore, edges, box), shade_box(back, edges, box)
    cells[ATTR] = attr
    if len(columns) == 1:
        cells[GLYPH] = columns[0]
    else:
        cells[GLYPH] = np.take(columns, np.arange(left, right) - edges[1], mode="wrap")
        blank_cut_clusters(cells)
        plane._wide = True
    plane._translucent |= cells.item(FG, 0, 0) | cells.item(BG, 0, 0) >= BLEND
    plane._touch(box)
    if handles:
        plane._keep_handles(handles)


def gradient(
    plane: Plane,
    colors: Paint,
    region: RectLike | None = None,
    *,
    half_blocks: bool = False,
) -> None:
    """Cover a region with colours that blend into each other.

    Args:
        plane: The plane to draw on.
        colors: Two for the left and the right, or four for the corners: see `Paint`.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        half_blocks: Whether each cell shows two colours, one above the other. That needs Unicode.
    """
    top, left, bottom, right = bounds(plane, region)
    paint = pack_paint(plane, colors, BG)
    if not half_blocks or isinstance(paint, int) or not plane.pile.capabilities.unicode:
        fill(plane, region, bg=colors)
        return
    y, x, end_y, end_x = box = plane._box(region)
    if box is NOWHERE:
        return
    pixels = shade_box(paint, (2 * top, left, 2 * bottom, right), (2 * y, x, 2 * end_y, end_x))
    cells = np.empty((4, end_y - y, end_x - x), np.uint32)
    cells[GLYPH], cells[ATTR] = ord("▀"), BLITTED
    cells[FG], cells[BG] = np.asarray(pixels)[0::2], np.asarray(pixels)[1::2]
    plane._put_cells(y, x, cells)


def glyph_columns(glyph: str, handles: dict[int, Handle]) -> list[int]:
    """The GLYPH words of one cluster of any width."""
    if type(glyph) is str and len(glyph) == 1 and is_plain(glyph):
        return [ord(glyph)]
    cell = Cell(glyph)
    if not cell.glyph:
        raise ValueError("a fill needs a glyph; to empty cells, use Plane.erase")
    return columns_of(glyph_code(cell.glyph, cell.width, handles), cell.width)
