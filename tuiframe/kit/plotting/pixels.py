"""A raster of real pixels, with smooth edges, and the choice between it and `Dots`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.colors import shown_rgb
from tuiframe.kit.plotting.dots import Dots, Floats, Mask, Raster, fading

_OPAQUE = 0xFF000000
_EVEN, _ODD = np.uint32(0x00FF00FF), np.uint32(0x0000FF00)
_FADE = (0.5, 0.08)  # The opacity of a fading fill at its head and at its foot.
_BAND = 32  # Rows that are filled at once, which stay in the processor's cache.


def checked_blitter(blitter: tf.Blitter | str | None) -> tf.Blitter | str | None:
    """A blitter, or None for the widget's choice."""
    return None if blitter is None else tf.Blitter(blitter)


def drawable(widget: tf.Widget, blitter: tf.Blitter | str | None, usual: str) -> tf.Blitter:
    """The blitter to draw with. Without bitmaps, "pixel" gives way to the `usual` one."""
    if blitter is None or (blitter == "pixel" and widget.capabilities.bitmaps is None):
        blitter = usual
    return tf.Blitter(blitter).degrade(widget.capabilities)


def cell_dots(widget: tf.Widget, blitter: tf.Blitter) -> tuple[int, int]:
    """The `(rows, cols)` of dots, or of pixels, in one cell."""
    return (widget.capabilities.cell_size or (1, 1)) if blitter == "pixel" else blitter.shape


def new_raster(widget: tf.Widget, rows: int, cols: int, blitter: tf.Blitter) -> Raster:
    """An empty raster of so many cells, for a blitter that the terminal draws."""
    if blitter is tf.Blitter.PIXEL:
        return Pixels(rows, cols, widget.capabilities, widget.theme.background)
    # With few colours a fade would end in the background itself.
    rich = widget.capabilities.colors > 256
    return Dots(rows, cols, blitter, widget.theme.background if rich else tf.Color.DEFAULT)


class Pixels:
    """A `Raster` that becomes a bitmap. Sixel has no alpha, so edges blend with the background."""

    fineness = 3

    def __init__(
        self, rows: int, cols: int, capabilities: tf.Capabilities, background: tf.Color
    ) -> None:
        self.cell = capabilities.cell_size or (1, 1)
        self.size = rows * self.cell[0], cols * self.cell[1]
        self._capabilities = capabilities
        self._radius = max(self.cell[0] / 22, 0.6)
        behind = self._word(background, capabilities.background)
        # What is not drawn on lets a dialog's surface through, but a sixel with holes has to be
        # erased before each frame.
        alpha = 0 if capabilities.bitmaps == "kitty" else _OPAQUE
        self._words = np.full(self.size, (behind or 0) & (alpha | 0xFFFFFF), np.uint32)  # ABGR

    def points(self, y: Floats, x: Floats, color: tf.Color, *, large: bool = False) -> None:
        radius = self._radius * (2.6 if large else 1)
        reach = math.ceil(radius + 0.5)
        height, width = self.size
        near = (y > -reach) & (y < height + reach) & (x > -reach) & (x < width + reach)
        y, x, offsets = y[near], x[near], np.arange(-reach, reach)[:, None]
        rows, cols = np.rint(y).astype(np.intp) + offsets, np.rint(x).astype(np.intp) + offsets
        dy = np.where((rows >= 0) & (rows < height), (rows + 0.5 - y) ** 2, 1e4).astype(np.float32)
        dx = np.where((cols >= 0) & (cols < width), (cols + 0.5 - x) ** 2, 1e4).astype(np.float32)
        cover = radius + 0.5 - np.sqrt(dy[:, None] + dx)  # (offset y, offset x, points)
        touched = cover > 0
        at, alpha = (rows[:, None] * width + cols)[touched], _levels(cover[touched])
        order = alpha.argsort(kind="stable")  # Of several writes to a pixel the last one stays.
        self._blend(at[order], alpha[order], color)

    def stencil(self, mask: Mask, color: tf.Color) -> None:
        for _ in range(round(2 * self._radius) - 1):
            mask = mask.copy()
            mask[:-1] |= mask[1:]
            mask[:, :-1] |= mask[:, 1:]
        np.copyto(self._words, self._ink(color), where=mask)

    def curve(self, top: Floats, bottom: Floats, color: tf.Color) -> None:
        # Roll a round pen along the line: each step reaches as far as any neighbour's disc does.
        reach, steps = int(self._radius * self.fineness), len(top)
        tops, bottoms = (np.pad(edge, reach, constant_values=np.nan) for edge in (top, bottom))
        for shift in range(2 * reach + 1):
            rise = math.sqrt(max(self._radius**2 - ((shift - reach) / self.fineness) ** 2, 0))
            top = np.fmin(top, tops[shift : shift + steps] - rise)
            bottom = np.fmax(bottom, bottoms[shift : shift + steps] + rise)
        top, bottom = (edge.reshape(-1, self.fineness).T for edge in (top, bottom))
        self._cover(top, bottom, color, 0, None)

    def fill(
        self, top: Floats, bottom: Floats, color: tf.Color, *, left: int = 0, fade: int = 0
    ) -> None:
        opacity = None
        if fade:
            nearness = fading(np.arange(self.size[0]) + 0.5, fade, top, bottom)
            opacity = _FADE[0] + (_FADE[1] - _FADE[0]) * nearness
        self._cover(np.atleast_2d(top), np.atleast_2d(bottom), color, left, opacity)

    def glaze(self, top: Floats, bottom: Floats, color: tf.Color) -> None:
        """Fill each column so that what lies below shows through."""
        self._cover(top[None], bottom[None], color, 0, np.full(self.size[0], 0.65))

    def rule(self, y: int, x: int, rows: int, cols: int, color: tf.Color, opacity: float) -> None:
        """Draw a sharp rectangle, as for a grid line."""
        part = self._words[max(y, 0) : max(y + rows, 0), max(x, 0) : max(x + cols, 0)]
        part[:] = _mixed(part, self._ink(color), np.uint32(256 * opacity))

    def put(self, plane: tf.Plane, y: int, x: int) -> None:
        if self._words.size:
            visual = tf.Visual.from_array(self._words.view(np.uint8).reshape(*self.size, 4))
            visual.blit(plane, y=y, x=x, blitter="pixel", child=True)

    def _cover(
        self, top: Floats, bottom: Floats, color: tf.Color, left: int, opacity: Floats | None
    ) -> None:
        """Fill spans of shape `(steps in a column, columns)`, with an opacity for each row."""
        height, width = self.size
        known = top < bottom
        top, bottom = (np.where(known, np.clip(edge, 0, height), 0) for edge in (top, bottom))
        first = np.floor(np.where(known, top, height).min(0)).astype(np.intp)
        end = np.maximum(np.ceil(bottom.max(0)).astype(np.intp), first)
        # Between these two rows every step covers a pixel whole.
        solid = np.minimum(np.ceil(top.max(0)).astype(np.intp).clip(first), end)
        solid_end = np.floor(bottom.min(0)).astype(np.intp).clip(solid, end)
        if opacity is None and (solid_end - solid).sum() < 8 * len(first):
            solid_end = solid
        else:
            self._flood(solid, solid_end, color, left, opacity)

        starts = np.concatenate((first, solid_end))
        lengths = np.concatenate((solid, end)) - starts
        cols = np.tile(np.arange(len(first)), 2).repeat(lengths)
        rows = np.arange(len(cols)) + (starts - (lengths.cumsum() - lengths)).repeat(lengths)
        cover, upper = np.zeros(len(rows), np.float32), rows.astype(np.float32)
        for step in zip(top.astype(np.float32), bottom.astype(np.float32), strict=True):
            inside = np.minimum(step[1][cols], upper + 1) - np.maximum(step[0][cols], upper)
            cover += np.maximum(inside, 0)
        cover *= 1 / len(top) if opacity is None else opacity[rows] / len(top)
        self._blend(rows * width + cols + left, _levels(cover), color)

    def _flood(
        self,
        first: NDArray[np.intp],
        end: NDArray[np.intp],
        color: tf.Color,
        left: int,
        opacity: Floats | None,
    ) -> None:
        some, ink = first < end, self._ink(color)
        if not some.any():
            return
        tops, ends = first.astype(np.int16), end.astype(np.int16)
        for start in range(first[some].min(), end[some].max(), _BAND):
            band = self._words[start : start + _BAND, left : left + len(first)]
            rows = np.arange(start, start + len(band), dtype=np.int16)[:, None]
            paint = ink
            if opacity is not None:
                paint = _mixed(band, ink, (256 * opacity[rows]).astype(np.uint32))
            np.copyto(band, paint, where=(rows >= tops) & (rows < ends))

    def _blend(self, at: NDArray[np.intp], alpha: NDArray[np.uint8], color: tf.Color) -> None:
        words, weight = self._words.reshape(-1), alpha.astype(np.uint32)
        words[at] = _mixed(words[at], self._ink(color), weight + (weight >> 7))

    def _ink(self, color: tf.Color) -> Any:
        return np.uint32(self._word(color, self._capabilities.foreground) or 0xFFC0C0C0)

    def _word(self, color: tf.Color, default: tuple[int, int, int] | None) -> int | None:
        rgb = shown_rgb(color, self._capabilities) or default
        return None if rgb is None else _OPAQUE | rgb[2] << 16 | rgb[1] << 8 | rgb[0]


def _levels(cover: NDArray[Any]) -> NDArray[np.uint8]:
    return np.array(np.minimum(cover, 1) * 255, np.uint8)


def _mixed(below: NDArray[np.uint32], ink: Any, weight: Any) -> NDArray[np.uint32]:
    """`weight` 256ths of the ink over other words. Red and blue share one multiplication."""
    rest = 256 - weight
    even = ((below & _EVEN) * rest + (ink & _EVEN) * weight) >> 8 & _EVEN
    odd = ((below & _ODD) * rest + (ink & _ODD) * weight) >> 8 & _ODD
    mixed: NDArray[np.uint32] = even | odd | np.uint32(_OPAQUE)
    return mixed
