"""A picture that fits itself to its widget."""

from __future__ import annotations

from typing import Any

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import option
from tuiframe.widgets.media.sources import Source, to_visual

_SMALLEST_ROWS = 8  # An icon or a 28×28 digit is printed at least this tall.
_USUAL_CELL_HEIGHT = 16


@kit.near_misses(image="source", path="source", data="source")
@kit.options
class Picture(tf.Widget):
    """Shows a picture, centered, in real pixels where the terminal has them.

    Args:
        source: A path, a `Visual`, a Pillow image, a matplotlib figure, an array or a tensor. An
            array is grey, RGB or RGBA, with its channels first or last. It holds integers from 0 to
            255 or floats from 0 to 1, and NaN is transparent. The source is copied as it is
            assigned, and reads back as a `Visual`. After changing that one's pixels, call
            `refresh`. A bad file raises `MediaError`.
        blitter: How pixels become cells. It gives way to the best that the terminal draws.
        scale: By default the picture is as large as fits, and keeps its shape.
        interpolate: Whether scaling is smooth. Turn it off for pixel art.

    Example:
        ```python
        Picture(np.random.rand(28, 28), interpolate=False)
        ```
    """

    source: option[tf.Visual | None, Source] = option(default=None, check=to_visual, kw_only=False)
    blitter: option[tf.Blitter | str] = option(default=tf.Blitter.PIXEL, check=tf.Blitter)
    scale: option[tf.Scale | str] = option(default=tf.Scale.SCALE, check=tf.Scale)
    interpolate: option[bool] = option(default=True, check=bool)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room, unless it is not scaled or one given side decides the other."""
        free = self.width == self.height == "auto" or self.scale == "stretch"
        if free and _is_scaled(self):
            return None, None
        return self.__fitted(self.height if isinstance(self.height, int) else rows, cols)

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """About its own size in pixels, or less where the terminal is too small for that."""
        if self.source is None:
            return None, None
        cell_height = (self.capabilities.cell_size or (_USUAL_CELL_HEIGHT,))[0]
        own = max(-(-self.source.size[0] // cell_height), _SMALLEST_ROWS)
        # A row each is left for the prompt, and for the one that a sixel needs below it.
        height, width = self.__fitted(max(min(own, rows - 2), 1), cols)
        return (height or 0) + _is_sixel(self), width

    def draw(self, plane: tf.Plane) -> None:
        """Draw the picture."""
        if self.source is not None:
            self.source.blit(plane, **blit_options(self, plane))

    def __fitted(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        if self.source is None:
            return None, None
        room = tf.Pile(rows, cols, capabilities=self.capabilities)
        rect = self.source.geometry(room, blitter=self.blitter, scale=self.scale).rect
        return rect.rows, rect.cols


def blit_options(picture: Picture, plane: tf.Plane) -> dict[str, Any]:
    """The arguments of `Visual.blit` that put a picture on its plane."""
    # A sixel cannot reach the screen's last row, so the picture stops short of it.
    at_bottom = _is_sixel(picture) and picture.bounds.y + plane.rows == plane.pile.rows
    short = at_bottom and plane.rows > 1 and _is_scaled(picture)
    return {
        "y": "center",
        "x": "center",
        "blitter": picture.blitter,
        "scale": picture.scale,
        "size": (plane.rows - 1, plane.cols) if short else None,
        "interpolate": picture.interpolate,
    }


def _is_scaled(picture: Picture) -> bool:
    return picture.scale not in (tf.Scale.NONE, tf.Scale.NONE_HIRES)


def _is_sixel(picture: Picture) -> bool:
    return picture.blitter == "pixel" and picture.capabilities.bitmaps == "sixel"
