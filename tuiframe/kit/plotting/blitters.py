"""Chooses what to draw with on a terminal, and makes the raster for it."""

import tuiframe as tf
from tuiframe.kit.plotting.bars import degraded
from tuiframe.kit.plotting.dots import Braille, Dots
from tuiframe.kit.plotting.raster import Raster


def choose_blitter(
    widget: tf.Widget, wanted: tf.Blitter | str | None, usual: tf.Blitter | str = "braille"
) -> tf.Blitter:
    """The wanted blitter, or the next best that the widget's terminal draws.

    Args:
        widget: The widget that is drawing.
        wanted: A blitter, or None for the usual one.
        usual: What stands in for None, and for "pixel" on a terminal without bitmaps.
    """
    can = widget.capabilities
    if wanted is None or (wanted == "pixel" and can.bitmaps is None):
        wanted = usual
    return degraded(wanted, can)


def cell_dots(widget: tf.Widget, blitter: tf.Blitter) -> tuple[int, int]:
    """The `(rows, cols)` of dots, or of pixels, in one cell.

    Args:
        widget: The widget that is drawing.
        blitter: What `choose_blitter` gave.
    """
    return (widget.capabilities.cell_size or (1, 1)) if blitter == "pixel" else blitter.shape


def new_raster(
    widget: tf.Widget,
    rows: int,
    cols: int,
    blitter: tf.Blitter | str | None = None,
    *,
    horizontal: bool = False,
) -> Raster:
    """An empty `Raster`.

    Args:
        widget: The widget that is drawing.
        rows: Its height in cells.
        cols: Its width in cells.
        blitter: What to draw with. None is braille, as is "pixel" without bitmaps.
        horizontal: Whether it shows turned a quarter clockwise, so that its top is at the right.
    """
    can, background = widget.capabilities, widget.theme.background
    chosen = choose_blitter(widget, blitter)
    if chosen is tf.Blitter.PIXEL:
        from tuiframe.kit.plotting.pixels import Pixels

        return Pixels(rows, cols, horizontal, can, background)
    # With few colours a fade would end in the background itself.
    background = background if can.colors > 256 else tf.Color.DEFAULT
    if chosen is tf.Blitter.BRAILLE and not horizontal:
        return Braille(rows, cols, background)
    return Dots(rows, cols, horizontal, chosen, background)
