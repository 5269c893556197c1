"""Frames that are made of parts of other frames."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from tuiframe.engine.bitmaps import Placement
from tuiframe.engine.cell_layout import blank_cut_clusters
from tuiframe.engine.compositor import BLANK
from tuiframe.engine.frame import Frame, Patch
from tuiframe.engine.geometry import Rect


def montage(rows: int, cols: int, parts: Iterable[tuple[Frame, Rect, int]]) -> Frame:
    """A blank frame with, for each part, a frame's region pasted at the start of a row."""
    cells = np.empty((4, rows, cols), np.uint32)
    cells[...] = BLANK
    handles, placements = [], []
    for frame, (y, x, height, width), top in parts:
        height, width = max(min(height, rows - top), 0), min(width, cols)
        piece = frame._cells()[:, y : y + height, x : x + width]
        target = cells[:, top : top + piece.shape[1], : piece.shape[2]]
        target[...] = piece
        if piece.shape[2] != frame.cols:
            blank_cut_clusters(target)
        handles += [table for patch in (frame._first, *frame._log) for table in patch.handles]
        region = Rect(y, x, *piece.shape[1:])
        placements += [_moved(placement, region, top) for placement in frame._placements]
    return Frame(Patch((0, 0, rows, cols), cells, handles), [], tuple(placements))


def _moved(placement: Placement, region: Rect, top: int) -> Placement:
    y, x, visible = placement.y - region.y, placement.x - region.x, placement.visible
    ys, xs = y + np.arange(visible.shape[0]), x + np.arange(visible.shape[1])
    inside = ((ys >= 0) & (ys < region.rows))[:, None] & (xs >= 0) & (xs < region.cols)
    return Placement(placement.bitmap, top + y, x, visible & inside, placement.tints)
