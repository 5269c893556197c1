"""Merges one plane down onto another."""

import numpy as np

from tuiframe.engine.cell_layout import BG, FG, GLYPH
from tuiframe.engine.color import ALPHA_MASK, BLEND, HIGH_CONTRAST, TRANSPARENT
from tuiframe.engine.compositor import Compositor, Layer
from tuiframe.engine.geometry import NOWHERE, shift
from tuiframe.engine.surface import Surface
from tuiframe.terminal.capabilities import Capabilities


def merge(source: Surface, target: Surface, y: int, x: int, capabilities: Capabilities) -> None:
    """Composite `source`, whose top left is at `(y, x)` of `target`, into `target`."""
    target._check_drawable()
    box = target._box((y, x, *source.size))
    if box is NOWHERE:
        return
    lower, upper = target._resolved(box), source._resolved(shift(box, -y, -x))
    _, rows, cols = lower.shape
    compositor = Compositor(rows, cols, capabilities)
    whole = (0, 0, rows, cols)
    for cells in (lower, upper):
        compositor.paint_resolved(Layer(whole, source._base, whole, cells, translucent=True), cells)
    merged = compositor.finish(solve_contrast=False)

    # The compositor is opaque. Give back the alpha of each colour that met nothing opaque.
    for channel in (FG, BG):
        below, above = lower[channel] & ALPHA_MASK, upper[channel] & ALPHA_MASK
        open_below = (below != 0) & (below != HIGH_CONTRAST)
        merged[channel][open_below & (above == BLEND)] |= BLEND
        np.copyto(merged[channel], upper[channel], where=(below == TRANSPARENT) & (above == BLEND))
        unchanged = (above == TRANSPARENT) & (open_below | (channel == FG))
        np.copyto(merged[channel], lower[channel], where=unchanged)
    shows = (upper[GLYPH] != 0) | (upper[BG] & ALPHA_MASK != TRANSPARENT)
    shows |= (lower[GLYPH] != 0) & (upper[FG] & ALPHA_MASK != TRANSPARENT)
    target._put_cells(box[0], box[1], merged, shows)
    target._keep_handles(source._handles)
