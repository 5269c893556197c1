"""A raster of real pixels, with smooth edges."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.colors import shown_rgb
from tuiframe.kit.plotting.axis import Floats
from tuiframe.kit.plotting.raster import MOST_SMOOTH, Indices, Mask, Raster, fading
from tuiframe.kit.plotting.washes import MOST_WASHES, OPAQUE, Wash, mixed, washed
from tuiframe.visual.decoded_frame import DecodedFrame

_FADE = (0.5, 0.08)  # The opacity of a fading fill at its head and at its foot.
_SHADES = 12  # Of the edge of a line.


class Pixels(Raster):
    """A `Raster` that becomes a bitmap. Sixel has no alpha, so edges blend with the background."""

    smooth, fineness = True, 3

    def __init__(
        self,
        rows: int,
        cols: int,
        horizontal: bool,
        capabilities: tf.Capabilities,
        background: tf.Color,
    ) -> None:
        self.cell = capabilities.cell_size or (1, 1)
        self._radius = max(self.cell[0] / 22, 0.6)
        if horizontal:
            rows, cols, self.cell = cols, rows, self.cell[::-1]
        self.size = rows * self.cell[0], cols * self.cell[1]
        self._capabilities, self._horizontal = capabilities, horizontal
        behind = self._word(background, capabilities.background)
        # What is not drawn on lets a dialog's surface through, but a sixel with holes has to be
        # erased before each frame.
        alpha = 0 if capabilities.bitmaps == "kitty" else OPAQUE
        self._painted = np.full(self.size, (behind or 0) & (alpha | 0xFFFFFF), np.uint32)  # ABGR
        self._washes: list[Wash] = []  # They wait, since several cost little more than one.

    @property
    def _words(self) -> NDArray[np.uint32]:
        self._apply_washes()
        return self._painted

    def _apply_washes(self) -> None:
        if self._washes:
            self._painted, self._washes = washed(self._painted, self._washes), []

    def _mark(
        self,
        y: Floats,
        x: Floats,
        colors: Sequence[tf.Color],
        which: Indices,
        *,
        large: bool = False,
    ) -> None:
        ink = np.broadcast_to(np.array([*map(self._ink, colors)])[which], y.shape)
        radius = self._radius * (2.6 if large else 1)
        reach = math.ceil(radius + 0.5)
        height, width = self.size
        if len(y) > MOST_SMOOTH:
            inside = (y >= 0) & (y < height) & (x >= 0) & (x < width)
            self._words[y[inside].astype(np.intp), x[inside].astype(np.intp)] = ink[inside]
            return
        near = (y > -reach) & (y < height + reach) & (x > -reach) & (x < width + reach)
        y, x, offsets = y[near], x[near], np.arange(-reach, reach)[:, None]
        rows, cols = np.rint(y).astype(np.intp) + offsets, np.rint(x).astype(np.intp) + offsets
        dy = np.where((rows >= 0) & (rows < height), (rows + 0.5 - y) ** 2, 1e4).astype(np.float32)
        dx = np.where((cols >= 0) & (cols < width), (cols + 0.5 - x) ** 2, 1e4).astype(np.float32)
        cover = radius + 0.5 - np.sqrt(dy[:, None] + dx)  # (offset y, offset x, points)
        touched = cover > 0
        at, alpha = (rows[:, None] * width + cols)[touched], _levels(cover[touched])
        order = alpha.argsort(kind="stable")  # Of several writes to a pixel the last one stays.
        ink = np.broadcast_to(ink[near], cover.shape)[touched][order]
        self._blend(at[order], alpha[order], ink)

    def _stencil(self, mask: Mask, color: tf.Color) -> None:
        for _ in range(round(2 * self._radius) - 1):
            mask = mask.copy()
            mask[:-1] |= mask[1:]
            mask[:, :-1] |= mask[:, 1:]
        np.copyto(self._words, self._ink(color), where=mask)

    def _spans(self, top: Floats, bottom: Floats, colors: Sequence[tf.Color]) -> None:
        for line in zip(top[:, :-1], bottom[:, :-1], colors, strict=True):
            self._stroke(*line)

    def _stroke(self, top: Floats, bottom: Floats, color: tf.Color) -> None:
        # Roll a round pen along the line: each step reaches as far as any neighbour's disc does.
        reach, steps = int(self._radius * self.fineness), len(top)
        padded = np.full((2, steps + 2 * reach), np.nan, np.float32)
        padded[0, reach : reach + steps], padded[1, reach : reach + steps] = top, -bottom
        edges = padded[:, reach : reach + steps] - self._radius
        for shift in range(1, reach + 1):
            rise = math.sqrt(max(self._radius**2 - (shift / self.fineness) ** 2, 0))
            left, right = (
                padded[:, reach - shift :][:, :steps],
                padded[:, reach + shift :][:, :steps],
            )
            np.fmin(edges, np.fmin(left, right) - rise, out=edges)
        top, bottom = (edge.reshape(-1, self.fineness).T.copy() for edge in (edges[0], -edges[1]))
        self._cover(top, bottom, color, 0, None)

    def fill(
        self,
        top: Floats,
        bottom: Floats,
        color: tf.Color,
        *,
        left: int = 0,
        fade: int = 0,
        opacity: float = 1,
    ) -> None:
        by_row: Floats | None = None if opacity == 1 else np.full(self.size[0], opacity)
        if fade:
            nearness = fading(np.arange(self.size[0]) + 0.5, fade, top, bottom)
            by_row = opacity * (_FADE[0] + (_FADE[1] - _FADE[0]) * nearness)
        self._cover(np.atleast_2d(top), np.atleast_2d(bottom), color, left, by_row)

    def stamp(self, coverage: Floats, color: tf.Color) -> None:
        at = np.flatnonzero(coverage > 0)
        self._blend(at, _levels(coverage.reshape(-1)[at]), self._ink(color))

    def put(self, plane: tf.Plane, y: int, x: int, *, over: Raster | None = None) -> None:
        if self._words.size:
            words = np.rot90(self._words, -1).copy() if self._horizontal else self._words
            # The blit makes a copy, so this need not.
            visual = tf.Visual(DecodedFrame(words.view(np.uint8).reshape(*words.shape, 4)))
            visual.blit(plane, y=y, x=x, blitter="pixel", child=True)

    def _block(self, rows: slice, cols: slice, color: tf.Color, opacity: float) -> None:
        part, ink = self._words[rows, cols], self._ink(color)
        part[:] = ink if opacity == 1 else mixed(part, ink, np.uint32(256 * opacity))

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
        elif opacity is None:
            self._flood(solid, solid_end, self._ink(color), left)

        starts = np.concatenate((first, solid_end))
        lengths = np.concatenate((solid, end)) - starts
        cols = np.concatenate((np.arange(len(first)),) * 2).repeat(lengths)
        rows = np.arange(len(cols)) + (starts - (lengths.cumsum() - lengths)).repeat(lengths)
        # (steps, pixels): how far each step reaches into each pixel.
        upper = rows.astype(np.float32)
        inside, above = (edge.astype(np.float32).take(cols, 1) for edge in (bottom, top))
        np.minimum(inside, upper + 1, out=inside)
        inside -= np.maximum(above, upper, out=above)
        cover = np.maximum(inside, 0, out=inside).sum(0)
        edge, ink = rows * width + cols + left, self._ink(color)
        if opacity is None:  # Few shades look as smooth, and may fit a sixel's palette as they are.
            self._blend(edge, _levels(np.rint(cover * (_SHADES / len(top))) / _SHADES), ink)
        elif height and width:
            cover *= opacity[rows] / len(top)
            weights, edge_weights = (256 * opacity).astype(np.uint32), _weights(_levels(cover))
            self._washes.append(Wash(ink, left, solid, solid_end, weights, edge, edge_weights))
            if len(self._washes) == MOST_WASHES:
                self._apply_washes()

    def _flood(self, first: NDArray[np.intp], end: NDArray[np.intp], ink: Any, left: int) -> None:
        if (some := first < end).any():
            top, bottom = first[some].min(), end[some].max()
            rows = np.arange(top, bottom, dtype=np.int16)[:, None]
            inside = (rows >= first.astype(np.int16)) & (rows < end.astype(np.int16))
            np.copyto(self._words[top:bottom, left : left + len(first)], ink, where=inside)

    def _blend(self, at: NDArray[np.intp], alpha: NDArray[np.uint8], ink: Any) -> None:
        words = self._words.reshape(-1)
        words[at] = mixed(words.take(at), ink, _weights(alpha))

    def _ink(self, color: tf.Color) -> Any:
        return np.uint32(self._word(color, self._capabilities.foreground) or 0xFFC0C0C0)

    def _word(self, color: tf.Color, default: tuple[int, int, int] | None) -> int | None:
        rgb = shown_rgb(color, self._capabilities) or default
        return None if rgb is None else OPAQUE | rgb[2] << 16 | rgb[1] << 8 | rgb[0]


def _weights(levels: NDArray[np.uint8]) -> NDArray[np.uint32]:
    """Levels from 0 to 255 in 256ths."""
    weights = levels.astype(np.uint32)
    return weights + (weights >> 7)


def _levels(cover: NDArray[Any]) -> NDArray[np.uint8]:
    return np.array(np.minimum(cover, 1) * 255, np.uint8)
