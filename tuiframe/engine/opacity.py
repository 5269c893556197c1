"""Composites planes that are partly faded."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.color import KIND_DEFAULT, KIND_RGB, TRANSPARENT
from tuiframe.engine.compositor import Layer, composite
from tuiframe.engine.geometry import intersect, shift
from tuiframe.engine.palette import rgb_table, to_rgb
from tuiframe.engine.plane import Veil
from tuiframe.engine.style import Style
from tuiframe.engine.surface import Base
from tuiframe.engine.words import ATTR, BG, FG, GLYPH, SPACE, Words
from tuiframe.terminal.capabilities import Capabilities

_CLEAR = Base(0, KIND_DEFAULT | TRANSPARENT, KIND_DEFAULT | TRANSPARENT, 0, KIND_DEFAULT)
# A fade has to pass through something, so a terminal that keeps its colours secret counts as dark.
_ASSUMED = {FG: KIND_RGB | 0xE5E5E5, BG: KIND_RGB}


def veiled(veils: list[tuple[Veil, ...]], top: int, left: int) -> Callable[..., Words]:
    """A `composite` for layers with these veils, in the patch that begins at `(top, left)`."""

    def work(
        layers: list[Layer], rows: int, cols: int, capabilities: Capabilities, *, wide: bool
    ) -> Words:
        done: list[Layer] = []
        # Neighbours under the same veils, as a family is, fade as one picture.
        for own, pairs in groupby(zip(veils, layers, strict=True), lambda pair: pair[0]):
            group, count = [layer for _, layer in pairs], len(done)
            done += group
            if not own:
                continue
            opacity = np.ones((rows, cols), np.float32)
            for box, amount in own:
                y, x, end_y, end_x = intersect(shift(box, -top, -left), (0, 0, rows, cols))
                opacity[y:end_y, x:end_x] *= amount
            covered = np.zeros((rows, cols), np.bool_)
            for layer in group:
                covered[layer.box[0] : layer.box[2], layer.box[1] : layer.box[3]] = True
            below = composite(done[:count], rows, cols, capabilities, wide=False)
            above = composite(done, rows, cols, capabilities, wide=False)
            changed = covered & (opacity < 1) & (below != above).any(0)
            if changed.any():
                cells = np.zeros((4, rows, cols), np.uint32)
                cells[:, changed] = _dissolve(
                    below[:, changed], above[:, changed], opacity[changed], capabilities
                )
                whole = (0, 0, rows, cols)
                done.append(Layer(whole, _CLEAR, whole, cells, False))
        return composite(done, rows, cols, capabilities, wide=wide)

    return work


def _dissolve(
    below: Words, above: Words, opacity: NDArray[np.float32], capabilities: Capabilities
) -> Words:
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


def _ink_and_paper(cells: Words, capabilities: Capabilities) -> tuple[Words, Words]:
    """The RGB that cells show in their glyph and around it. A space is all paper."""
    colors = []
    for channel in (FG, BG):
        rgb = to_rgb(cells[channel], rgb_table(capabilities, background=channel == BG))
        colors.append(np.where(rgb, rgb, np.uint32(_ASSUMED[channel])))
    ink, paper = np.where(_reversed(cells), colors[::-1], colors)
    return np.where(cells[GLYPH] == SPACE, paper, ink), paper


def _reversed(cells: Words) -> NDArray[np.bool_]:
    mask: NDArray[np.bool_] = cells[ATTR] & Style.REVERSE.value != 0
    return mask


def _mix(start: Words, end: Words, amount: NDArray[np.float32]) -> Words:
    low, high = (words[:, None].view(np.uint8).astype(np.float32) for words in (start, end))
    parts = low + (high - low) * amount[:, None] + 0.5  # (n, 4): blue, green, red and the kind.
    return parts.astype(np.uint8).view(np.uint32)[:, 0]
