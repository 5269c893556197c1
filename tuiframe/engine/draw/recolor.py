"""Changes the colours or styles of a region, and leaves its text."""

from __future__ import annotations

import numpy as np

from tuiframe.engine.cell_layout import ATTR, BG, FG, GLYPH, SPACE, UInt32Array
from tuiframe.engine.color import ALPHA_MASK, KIND_DEFAULT, KIND_MASK, KIND_RGB
from tuiframe.engine.draw.paint import Paint, bounds, pack_paint, shade_box
from tuiframe.engine.geometry import NOWHERE, Box, RectLike
from tuiframe.engine.palette import rgb_table, to_rgb
from tuiframe.engine.plane import Plane
from tuiframe.engine.style import STYLE_MASK, Style, StyleLike, pack_style


def recolor(
    plane: Plane,
    region: RectLike | None = None,
    *,
    fg: Paint | None = None,
    bg: Paint | None = None,
) -> None:
    """Give a region's cells new colours, or gradients. A colour left out stays as it is.

    An empty cell cannot hold a colour, so a background makes it a space.

    Args:
        plane: The plane to draw on.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        fg: The colour of the glyphs.
        bg: The colour behind them.
    """
    edges = bounds(plane, region)
    fore, back = pack_paint(plane, fg, FG), pack_paint(plane, bg, BG)
    box = plane._box(region)
    cells = _editable_copy(plane, box, blanks=bool(back))
    if fg is not None:
        cells[FG] = shade_box(fore, edges, box)
    if bg is not None:
        cells[BG] = shade_box(back, edges, box)
    _put_back(plane, box, cells)


def restyle(
    plane: Plane,
    region: RectLike | None = None,
    *,
    style: StyleLike | None = None,
    add: StyleLike | None = None,
    remove: StyleLike | None = None,
) -> None:
    """Change the styles of a region's cells.

    Reverse video makes an empty cell a space, so that a highlight has no holes.

    Args:
        plane: The plane to draw on.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        style: Takes the place of the styles that they have.
        add: Styles to turn on after that.
        remove: Styles to turn off after that.
    """
    bounds(plane, region)
    added = (pack_style(style) | pack_style(add)) & ~pack_style(remove)
    removed = pack_style(remove) if style is None else STYLE_MASK
    box = plane._box(region)
    cells = _editable_copy(plane, box, blanks=bool(added & Style.REVERSE))
    cells[ATTR] = cells[ATTR] & ~np.uint32(removed) | added
    _put_back(plane, box, cells)


def grayscale(plane: Plane, region: RectLike | None = None) -> None:
    """Turn a region's colours into greys of the same luma, the base cell's included.

    Default colours stay. So does a base without a glyph, unless the region is the whole plane.

    Args:
        plane: The plane to draw on.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
    """
    bounds(plane, region)
    box = plane._box(region)
    if region is None:
        base = plane.base
        words = np.array([[base._fg], [base._bg]], np.uint32)
        fg, bg = (_gray(plane, words[at], channel).item() for at, channel in enumerate((FG, BG)))
        cells = plane._cells.copy()
        plane.base = base._recolored(fg, bg)
    else:
        cells = plane._resolved(box)
    cells[FG], cells[BG] = _gray(plane, cells[FG], FG), _gray(plane, cells[BG], BG)
    _put_back(plane, box, cells)


def _gray(plane: Plane, words: UInt32Array, channel: int) -> UInt32Array:
    rgb = to_rgb(words, rgb_table(plane.pile.capabilities, background=channel == BG))
    # The weights of Rec. 601, in 256ths.
    luma = (77 * (rgb >> 16 & 255) + 150 * (rgb >> 8 & 255) + 29 * (rgb & 255) + 128) >> 8
    colored = (words != 0) & (words & KIND_MASK != KIND_DEFAULT)
    return np.where(colored, words & ALPHA_MASK | KIND_RGB | luma * 0x010101, words)


def _editable_copy(plane: Plane, box: Box, *, blanks: bool) -> UInt32Array:
    """A copy of a box in which empty cells have the glyph that they show, or perhaps a space."""
    cells = plane._cells[:, box[0] : box[2], box[1] : box[3]].copy()
    base = plane._base
    if blanks or base.glyph not in (0, SPACE):
        empty = cells[GLYPH] == 0
        cells[GLYPH][empty], cells[ATTR][empty] = base.glyph or SPACE, base.attr
    return cells


def _put_back(plane: Plane, box: Box, cells: UInt32Array) -> None:
    if box is not NOWHERE:
        plane._put_cells(box[0], box[1], cells, cells[GLYPH] != 0)
