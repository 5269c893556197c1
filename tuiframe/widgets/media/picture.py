"""A picture that fits itself to its widget."""

from __future__ import annotations

import os
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.old_options import assign


class Picture(tf.Widget):
    """Shows a picture, centered, in real pixels where the terminal has them.

    `source` is a path or a `Visual`. After changing a visual's pixels, call `refresh`.
    """

    blitter = tf.state[tf.Blitter | str](tf.Blitter.PIXEL, check=tf.Blitter)
    """Gives way to the best that the terminal draws."""
    scale = tf.state[tf.Scale | str](tf.Scale.SCALE, check=tf.Scale)
    """By default the picture is as large as fits, and keeps its shape."""
    interpolate = tf.state(True, check=bool)
    """Turn it off for pixel art."""
    _visual = tf.state[tf.Visual | None](None)

    def __init__(
        self,
        source: str | os.PathLike[str] | tf.Visual | None = None,
        *,
        blitter: tf.Blitter | str | None = None,
        scale: tf.Scale | str | None = None,
        interpolate: bool | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, blitter=blitter, scale=scale, interpolate=interpolate)
        self.source = source

    @property
    def source(self) -> tf.Visual | None:
        """What is shown. A path is opened as it is assigned, and may raise `MediaError`."""
        return self._visual

    @source.setter
    def source(self, source: str | os.PathLike[str] | tf.Visual | None) -> None:
        if not (source is None or isinstance(source, str | os.PathLike | tf.Visual)):
            kind = type(source).__name__
            raise TypeError(f"a source is a path or a Visual, not a {kind}; see Visual.from_array")
        self._take_source(source)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room, unless it is not scaled or one given side decides the other."""
        free = self.width == self.height == "auto" or self.scale == "stretch"
        if self._visual is None or (free and self._scaled):
            return None, None
        if isinstance(self.height, int):
            rows = self.height
        room = tf.Pile(rows, cols, capabilities=self.capabilities)
        rect = self._visual.geometry(room, blitter=self.blitter, scale=self.scale).rect
        return rect.rows, rect.cols

    def draw(self, plane: tf.Plane) -> None:
        """Draw the picture."""
        if self._visual is not None:
            self._visual.blit(plane, **self._blit_options(plane))

    def _take_source(self, source: str | os.PathLike[str] | tf.Visual | None) -> None:
        if isinstance(source, str | os.PathLike):
            source = tf.Visual.from_file(source)
            source.close()  # Only the first frame is wanted.
        self._visual = source

    @property
    def _scaled(self) -> bool:
        return self.scale not in (tf.Scale.NONE, tf.Scale.NONE_HIRES)

    def _blit_options(self, plane: tf.Plane) -> dict[str, Any]:
        # A sixel cannot reach the screen's last row, so the picture stops short of it.
        sixel = self.blitter == "pixel" and self.capabilities.bitmaps == "sixel"
        short = sixel and plane.rows > 1 and self.bounds.y + plane.rows == plane.pile.rows
        return {
            "y": "center",
            "x": "center",
            "blitter": self.blitter,
            "scale": self.scale,
            "size": (plane.rows - 1, plane.cols) if short and self._scaled else None,
            "interpolate": self.interpolate,
        }
