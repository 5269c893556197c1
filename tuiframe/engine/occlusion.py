"""Works out which cells of each bitmap show, and how they are tinted."""

import numpy as np

from tuiframe.engine.bitmaps import Mask, Placement, Tints
from tuiframe.engine.cell_layout import BG, GLYPH
from tuiframe.engine.color import ALPHA_MASK, BLEND, TRANSPARENT
from tuiframe.engine.geometry import NOWHERE, Box, intersect, shift
from tuiframe.engine.palette import rgb_table, to_rgb
from tuiframe.engine.plane import Plane


def place_bitmaps(planes: list[Plane]) -> tuple[Placement, ...]:
    """The bitmaps of `planes`, bottom first."""
    placements = []
    for plane in planes:
        if (bitmap := plane._bitmap) is not None:
            y, x = plane.translate(bitmap.y, bitmap.x)
            box = (y, x, y + bitmap.inked.shape[0], x + bitmap.inked.shape[1])
            visible, tints = look_through(planes_above(plane), box, plane._view)
            for faded, _ in plane._opacity_regions:  # Pixels cannot fade, but cells can.
                if (part := intersect(faded, box)) is not NOWHERE:
                    visible[_within(part, box)] = False
            placements.append(Placement(bitmap, y, x, visible & bitmap.inked, tints))
    return tuple(placements)


def planes_above(plane: Plane) -> list[Plane]:
    """The higher planes that overlap what shows of a plane, bottom first."""
    pile = plane._pile
    stack = pile._order.sorted({plane, *pile._index.overlapping(plane._view)})
    return stack[stack.index(plane) + 1 :]


def look_through(above: list[Plane], box: Box, view: Box) -> tuple[Mask, Tints | None]:
    """Which cells of a box of the pile lie in `view` and show through planes, and their tints.

    Pixels cannot be mixed with text, so any glyph or opaque background hides a whole cell. That
    includes the cells that stand in for another bitmap.
    """
    shows = np.zeros((box[2] - box[0], box[3] - box[1]), np.bool_)
    tints: Tints | None = None
    if (view := intersect(box, view)) is NOWHERE:
        return shows, tints
    shows[_within(view, box)] = True
    for upper in above:
        if (part := intersect(view, upper._view)) is NOWHERE or _is_clear(upper):
            continue
        cells = upper._resolved(shift(part, -upper._top, -upper._left))
        alpha, empty = cells[BG] & ALPHA_MASK, cells[GLYPH] == 0
        shows[_within(part, box)] &= empty & (alpha != 0)
        if (tinted := empty & (alpha == BLEND)).any():
            rgb = to_rgb(cells[BG], rgb_table(upper.pile.capabilities, background=True)) * tinted
            tints = np.zeros((*shows.shape, 4), np.uint32) if tints is None else tints
            # An RGB word's bytes are blue, green, red and a kind of 1, which counts the colours.
            tints[_within(part, box)] += rgb[..., None].view(np.uint8)[..., [2, 1, 0, 3]]
    return shows, tints


def _is_clear(plane: Plane) -> bool:
    blank = plane._drawn_box is NOWHERE and not plane._written
    return blank and not plane._base.glyph and plane._base.bg & ALPHA_MASK == TRANSPARENT


def _within(part: Box, whole: Box) -> tuple[slice, slice]:
    top, left, bottom, right = shift(part, -whole[0], -whole[1])
    return slice(top, bottom), slice(left, right)
