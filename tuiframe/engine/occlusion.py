"""Works out which cells of each bitmap show."""

import numpy as np

from tuiframe.engine.bitmaps import Placement
from tuiframe.engine.color import ALPHA_MASK
from tuiframe.engine.geometry import NOWHERE, Box, intersect, shift
from tuiframe.engine.plane import Plane
from tuiframe.engine.words import BG, GLYPH


def place_bitmaps(planes: list[Plane]) -> tuple[Placement, ...]:
    """The bitmaps of `planes` of which anything shows, bottom first.

    Pixels cannot be mixed with text, so any glyph or opaque background above hides a whole cell,
    and a tint leaves it as it is.
    """
    placements = []
    for depth, plane in enumerate(planes):
        if plane._bitmap is None:
            continue
        inked = plane._bitmap.inked
        view = intersect(plane._view, shift((0, 0, *inked.shape), plane._top, plane._left))  # type: ignore[arg-type]
        if view is NOWHERE:
            continue
        visible = np.zeros_like(inked)
        visible[_within(view, plane)] = inked[_within(view, plane)]
        for upper in planes[depth + 1 :]:
            box = intersect(view, upper._view)
            if box is NOWHERE:
                continue
            if upper._bitmap is not None:
                opaque = upper._bitmap.opaque
                box = intersect(box, shift((0, 0, *opaque.shape), upper._top, upper._left))  # type: ignore[arg-type]
                if box is not NOWHERE:
                    visible[_within(box, plane)] &= ~opaque[_within(box, upper)]
                continue
            cells = upper._resolved(shift(box, -upper._top, -upper._left))
            visible[_within(box, plane)] &= (cells[GLYPH] == 0) & (cells[BG] & ALPHA_MASK != 0)
        if visible.any():
            placements.append(Placement(plane._bitmap, plane._top, plane._left, visible))
    return tuple(placements)


def _within(box: Box, plane: Plane) -> tuple[slice, slice]:
    top, left, bottom, right = shift(box, -plane._top, -plane._left)
    return slice(top, bottom), slice(left, right)
