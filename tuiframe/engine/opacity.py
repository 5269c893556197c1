"""Composites planes that are partly faded."""

from __future__ import annotations

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask
from tuiframe.engine.cell_layout import ATTR, BG, FG, GLYPH, SPACE, UInt32Array
from tuiframe.engine.color import KIND_DEFAULT, KIND_RGB, TRANSPARENT
from tuiframe.engine.compositor import Layer, composite
from tuiframe.engine.geometry import Box, OpacityRegion, intersect, shift
from tuiframe.engine.palette import rgb_table, to_rgb
from tuiframe.engine.style import Style
from tuiframe.engine.surface import Base
from tuiframe.terminal.capabilities import Capabilities

_CLEAR = Base(0, KIND_DEFAULT | TRANSPARENT, KIND_DEFAULT | TRANSPARENT, 0, KIND_DEFAULT, True)
# A fade has to pass through something, so a terminal that keeps its colours secret counts as dark.
_ASSUMED = {FG: KIND_RGB | 0xE5E5E5, BG: KIND_RGB}


def composite_faded(
    layers: list[Layer],
    opacities: list[tuple[OpacityRegion, ...]],
    patch: Box,
    capabilities: Capabilities,
    *,
    wide: bool,
) -> UInt32Array:
    """`composite` for layers that each have their opacities, in one box of the pile."""
    top, left, rows, cols = patch[0], patch[1], patch[2] - patch[0], patch[3] - patch[1]
    # At each cell, successive layers of one opacity fade as one picture, as a family should.
    done: list[Layer] = []
    whole = (0, 0, rows, cols)
    current = np.ones((rows, cols), np.float32)  # The opacity of the picture being built.
    below = np.empty((4, rows, cols), np.uint32)  # What lies under it.

    def close(where: Mask) -> UInt32Array:
        above = composite(done, rows, cols, capabilities, wide=False)
        faded = where & (current < 1) & (below != above).any(0)
        if faded.any():
            cells = np.zeros_like(above)
            cells[:, faded] = above[:, faded] = _dissolve(
                below[:, faded], above[:, faded], current[faded], capabilities
            )
            done.append(Layer(whole, _CLEAR, whole, cells, False))
        return above

    for own, pairs in groupby(zip(opacities, layers, strict=True), lambda pair: pair[0]):
        group = [layer for _, layer in pairs]
        opacity = np.ones((rows, cols), np.float32)
        for box, amount in own:
            opacity[_slices(intersect(shift(box, -top, -left), whole))] *= amount
        begins = _reach(group, rows, cols) & (opacity != current)
        if begins.any():
            np.copyto(below, close(begins), where=begins)
            np.copyto(current, opacity, where=begins)
        done += group
    close(current < 1)
    return composite(done, rows, cols, capabilities, wide=wide)


def _reach(layers: list[Layer], rows: int, cols: int) -> Mask:
    """The cells on which layers have any effect."""
    reached = np.zeros((rows, cols), np.bool_)
    for layer in layers:
        if not layer.base.clear:
            reached[_slices(layer.box)] = True
        elif layer.cells is not None:
            reached[_slices(layer.drawn_box)] |= layer.cells[GLYPH] != 0
    return reached


def _slices(box: Box) -> tuple[slice, slice]:
    return slice(box[0], box[2]), slice(box[1], box[3])


def _dissolve(
    below: UInt32Array, above: UInt32Array, opacity: NDArray[np.float32], capabilities: Capabilities
) -> UInt32Array:
    """The `(4, n)` cells that lie `opacity` of the way from `below` to `above`."""
    (low_ink, low_paper), (high_ink, high_paper) = (
        _ink_and_paper(cells, capabilities) for cells in (below, above)
    )
    paper = _mix(low_paper, high_paper, opacity)
    ink = _mix(low_ink, high_ink, opacity)

    # A cell holds one glyph, so where two compete, one sinks into the paper and the other rises.
    low_blank, high_blank = below[GLYPH] == SPACE, above[GLYPH] == SPACE
    compete = ~low_blank & ~high_blank & (below[GLYPH] != above[GLYPH])
    upper = np.where(compete | (low_blank == high_blank), opacity >= 0.5, low_blank)
    lone = _mix(paper, np.where(upper, high_ink, low_ink), np.abs(2 * opacity - 1))

    cells = np.where(upper, above, below)
    same_paper = (below[BG] == above[BG]) & ~_reversed(below) & ~_reversed(above)
    cells[FG] = np.where(compete, lone, ink)
    cells[BG] = np.where(same_paper, below[BG], paper)
    cells[ATTR] &= ~np.uint32(Style.REVERSE)
    return np.where(opacity > 0, cells, below)


def _ink_and_paper(
    cells: UInt32Array, capabilities: Capabilities
) -> tuple[UInt32Array, UInt32Array]:
    """The RGB that cells show in their glyph and around it. A space is all paper."""
    colors = []
    for channel in (FG, BG):
        rgb = to_rgb(cells[channel], rgb_table(capabilities, background=channel == BG))
        colors.append(np.where(rgb, rgb, np.uint32(_ASSUMED[channel])))
    ink, paper = np.where(_reversed(cells), colors[::-1], colors)
    return np.where(cells[GLYPH] == SPACE, paper, ink), paper


def _reversed(cells: UInt32Array) -> Mask:
    mask: Mask = cells[ATTR] & Style.REVERSE.value != 0
    return mask


def _mix(start: UInt32Array, end: UInt32Array, amount: NDArray[np.float32]) -> UInt32Array:
    low, high = (words[:, None].view(np.uint8).astype(np.float32) for words in (start, end))
    parts = low + (high - low) * amount[:, None] + 0.5  # (n, 4): blue, green, red and the kind.
    return parts.astype(np.uint8).view(np.uint32)[:, 0]
