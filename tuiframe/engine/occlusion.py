"""Works out which cells of each bitmap show."""

import numpy as np

from tuiframe.engine.bitmaps import Mask, Placement
from tuiframe.engine.color import ALPHA_MASK
from tuiframe.engine.geometry import NOWHERE, Box, intersect, shift
from tuiframe.engine.plane import Plane
from tuiframe.engine.words import BG, GLYPH


def place_bitmaps(planes: list[Plane]) -> tuple[Placement, ...]:
    """The bitmaps of `planes`, bottom first."""
    placements = []
    for depth, plane in enumerate(planes):
        if (bitmap := plane._bitmap) is not None:
            y, x = plane._top + bitmap.y, plane._left + bitmap.x
            box = (y, x, y + bitmap.inked.shape[0], x + bitmap.inked.shape[1])
            visible = bitmap.inked & unhidden(box, plane._view, planes[depth + 1 :])
            for faded, _ in plane._veils:  # Pixels cannot fade, but the cells under them can.
                if (part := intersect(faded, box)) is not NOWHERE:
                    visible[_within(part, box)] = False
            placements.append(Placement(bitmap, y, x, visible))
    return tuple(placements)


def unhidden(box: Box, view: Box, above: list[Plane]) -> Mask:
    """For each cell in a box of the pile, whether it lies in `view` and shows through `above`.

    Pixels cannot be mixed with text, so any glyph or opaque background above hides a whole cell,
    and a tint leaves it as it is.
    """
    shows = np.zeros((box[2] - box[0], box[3] - box[1]), np.bool_)
    view = intersect(box, view)
    if view is NOWHERE:
        return shows
    shows[_within(view, box)] = True
    for upper in above:
        # The cells that stand in for a bitmap's opaque parts hide what is below like any others.
        if (part := intersect(view, upper._view)) is not NOWHERE:
            cells = upper._resolved(shift(part, -upper._top, -upper._left))
            shows[_within(part, box)] &= (cells[GLYPH] == 0) & (cells[BG] & ALPHA_MASK != 0)
    return shows


def _within(part: Box, whole: Box) -> tuple[slice, slice]:
    top, left, bottom, right = shift(part, -whole[0], -whole[1])
    return slice(top, bottom), slice(left, right)
