"""Colours for pixels, which cannot leave an index or the default to the terminal."""

import tuiframe as tf


def shown_rgb(color: tf.Color, can: tf.Capabilities) -> tuple[int, int, int] | None:
    """A colour's components, from the terminal's palette if it reported that. None for default."""
    index = color.index
    reported = can.palette[index] if index is not None and index < len(can.palette) else None
    return reported or color.rgb
