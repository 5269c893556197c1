"""Perceptual colour maps, interpolated between evenly spaced samples of the published ones.

Viridis, magma, inferno and plasma are by Stéfan van der Walt, Nathaniel Smith and Eric Firing, and
cividis is by Jamie Nuñez, Christopher Anderton and Ryan Renslow. "blue-red" is Cynthia Brewer's
RdBu from ColorBrewer, reversed.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe import kit

Colormap: TypeAlias = str | Sequence[tf.ColorLike]

_SAMPLES = {
    "viridis": "440154 482878 3e4989 31688e 26828e 1f9e89 35b779 6ece58 b5de2b fde725",
    "magma": "000004 180f3d 440f76 721f81 9e2f7f cd4071 f1605d fd9668 feca8d fcfdbf",
    "inferno": "000004 1b0c41 4a0c6b 781c6d a52c60 cf4446 ed6925 fb9b06 f7d13d fcffa4",
    "plasma": "0d0887 46039f 7201a8 9c179e bd3786 d8576b ed7953 fb9f3a fdca26 f0f921",
    "cividis": "00224e 123570 3b496c 575d6d 707173 8a8678 a59c74 c3b369 e1cc55 fee838",
    "blue-red": "053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f",
    "gray": "000000 ffffff",
}


def checked_colormap(colormap: Colormap) -> Colormap:
    """A map's name, or a tuple of two or more colours."""
    if isinstance(colormap, str):
        if colormap not in _SAMPLES:
            raise ValueError(
                f"{kit.quote(colormap)} is not one of {', '.join(map(repr, _SAMPLES))}"
            )
        return colormap
    if not isinstance(colormap, Sequence):
        raise TypeError(f"a colour map is a name or a list of colours, not {kit.quote(colormap)}")
    colors = tuple(map(tf.Color, colormap))
    if len(colors) < 2 or any(color.rgb is None for color in colors):
        raise ValueError(
            f"a colour map needs two or more colours with components: {kit.quote(colormap)}"
        )
    return colors


@lru_cache(maxsize=32)
def color_table(colormap: Colormap) -> NDArray[np.uint8]:
    """256 rows of RGBA from the low end to the high, then a transparent one for gaps."""
    if isinstance(colormap, str):
        colormap = ["#" + digits for digits in _SAMPLES[colormap].split()]
    stops = np.array([tf.Color(color).rgb for color in colormap])
    at, table = np.linspace(0, len(stops) - 1, 256), np.zeros((257, 4), np.uint8)
    for channel in range(3):
        table[:256, channel] = np.rint(np.interp(at, np.arange(len(stops)), stops[:, channel]))
    table[:256, 3] = 255
    return table
