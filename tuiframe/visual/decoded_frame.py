"""One picture of a still, an animation or a video."""

from __future__ import annotations

from typing import NamedTuple

from tuiframe.visual.pixels import Pixels, resample


class Cue(NamedTuple):
    """A subtitle, shown from `start` until just before `end`: text, or else a picture."""

    start: float
    end: float
    text: str
    pixels: Pixels | None = None
    place: tuple[float, float, float, float] = (0, 0, 1, 1)
    """The picture's `(y, x, height, width)`, as fractions of the video's size."""


class DecodedFrame:
    """Pixels, and the time in seconds from `start` to `end` for which they show."""

    def __init__(self, pixels: Pixels, start: float = 0.0, end: float = 0.0) -> None:
        self._pixels = pixels
        self.start, self.end = start, end
        self.cues: tuple[Cue, ...] = ()

    @property
    def size(self) -> tuple[int, int]:
        return self._pixels.shape[0], self._pixels.shape[1]

    @property
    def pixels(self) -> Pixels:
        return self._pixels

    def scaled(self, rows: int, cols: int, *, interpolate: bool) -> Pixels:
        """The pixels at another size, which must not be changed."""
        return resample(self.pixels, rows, cols, interpolate=interpolate)

    def with_pixels(self, pixels: Pixels) -> DecodedFrame:
        """The same moment with another picture."""
        shot = DecodedFrame(pixels, self.start, self.end)
        shot.cues = self.cues
        return shot
