"""A raster that is drawn with braille or block glyphs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.engine.draw.indexed import put_inked
from tuiframe.kit.plotting.axis import Floats
from tuiframe.kit.plotting.bars import STEPPED, step_glyphs
from tuiframe.kit.plotting.raster import Indices, Mask, Raster, fading

_FADED = 0.55  # How much of a fading fill's colour is gone at its foot.
_FEW_COLORS = 256
_TALLEST = 2000  # Dots. The table of a taller braille raster would be large.


class Dots(Raster):
    """A `Raster` of glyphs."""

    def __init__(
        self, rows: int, cols: int, horizontal: bool, blitter: tf.Blitter, background: tf.Color
    ) -> None:
        # Eighths exist in both directions, so they turn with the raster. Other grids cannot.
        self.cell = blitter.shape[::-1] if horizontal and blitter not in STEPPED else blitter.shape
        rows, cols = (cols, rows) if horizontal else (rows, cols)
        self.size = rows * self.cell[0], cols * self.cell[1]
        self._blitter, self._background, self._horizontal = blitter, background, horizontal
        self._colors = [tf.Color.INHERIT]

    @cached_property
    def _ink(self) -> NDArray[Any]:
        """An index of `_colors` for each dot; the later, the higher."""
        return np.zeros(self.size, np.uint8)

    def _spans(self, top: Floats, bottom: Floats, colors: Sequence[tf.Color]) -> None:
        shape, top, bottom = top.shape, top.reshape(-1), bottom.reshape(-1)
        # The dots whose centres the line passes, or else the nearest, make it one dot thin.
        nearest = np.floor((top + bottom) * 0.5)
        first = np.fmin(np.ceil(top - 0.5), nearest)
        last = np.fmax(np.floor(bottom - 0.5), nearest)
        # A peak keeps its tip, though the line turns short of that dot's centre.
        first = np.where(_beside(top, np.fmin) < top, first, np.floor(top))
        last = np.where(_beside(bottom, np.fmax) > bottom, last, np.floor(bottom))
        self._columns(first.reshape(shape)[:, :-1], last.reshape(shape)[:, :-1], colors)

    def _columns(self, first: Floats, last: Floats, colors: Sequence[tf.Color]) -> None:
        for start, end, color in zip(first, last, colors, strict=True):
            self._stencil(self._between(start, end), color)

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
        top, bottom = top.reshape(-1), bottom.reshape(-1)
        mask = self._between(np.ceil(top - 0.5), np.ceil(bottom - 1.5))
        color = color if opacity == 1 else color.mix(self._background, 1 - opacity)
        ink: Any = self._index(color)
        if fade and color.index is None and color.rgb and self._background.rgb:
            height = self.cell[0]
            nearness = fading(np.arange(height // 2, self.size[0], height) + 0.5, fade, top, bottom)
            shades = [color.mix(self._background, _FADED * near) for near in nearness.tolist()]
            ink = np.array([*map(self._index, shades)]).repeat(height)[:, None]
        part = self._ink[:, left : left + top.shape[-1]]
        np.maximum(part, mask * np.asarray(ink, part.dtype), out=part)

    def stamp(self, coverage: Floats, color: tf.Color) -> None:
        self._stencil(coverage >= 0.5, color)

    def put(self, plane: tf.Plane, y: int, x: int, *, over: Raster | None = None) -> None:
        if len(self._colors) == 1 or 0 in self.size:
            return
        parts, colors = self._encode(), self._colors
        if isinstance(over, Dots):
            below, bg = over._by_cell(), 0 if parts[2] is None else parts[2]
            behind = np.where(2 * (below > 0).sum(0) > len(below), below.max(0), 0).astype(np.intp)
            parts[2] = np.where((bg == 0) & (behind > 0), behind + len(colors), bg)
            colors = colors + over._colors
        if self._horizontal:
            parts = [None if part is None else np.rot90(part, -1) for part in parts]
        put_inked(plane, y, x, parts[0], colors, *parts[1:])

    def _mark(
        self,
        y: Floats,
        x: Floats,
        colors: Sequence[tf.Color],
        which: Indices,
        *,
        large: bool = False,
    ) -> None:
        inside = (y >= 0) & (y < self.size[0]) & (x >= 0) & (x < self.size[1])
        ink = np.array([*map(self._index, colors)])[which if np.isscalar(which) else which[inside]]  # type: ignore[index]
        self._ink[y[inside].astype(np.intp), x[inside].astype(np.intp)] = ink

    def _stencil(self, mask: Mask, color: tf.Color) -> None:
        ink = self._index(color)
        np.maximum(self._ink, mask.view(np.uint8) * self._ink.dtype.type(ink), out=self._ink)

    def _block(self, rows: slice, cols: slice, color: tf.Color, opacity: float) -> None:
        ink = self._index(color if opacity == 1 else color.mix(self._background, 1 - opacity))
        self._ink[rows, cols] = ink

    def _between(self, first: Floats, last: Floats) -> Mask:
        """The dots of each column from one whole row to another. NaN gives none."""
        height = self.size[0]
        kind = np.int16 if height < 1 << 15 else np.int32  # Narrow integers compare faster.
        rows = np.arange(height, dtype=kind)[:, None]
        mask: Mask = rows >= np.fmax(np.fmin(first, height), 0).astype(kind)
        mask &= rows <= np.fmin(np.fmax(last, -1), height).astype(kind)
        return mask

    def _index(self, color: tf.Color) -> int:
        if color is not self._colors[-1] and color != self._colors[-1]:
            if len(self._colors) == _FEW_COLORS:
                self._ink = self._ink.astype(np.int32)
            self._colors.append(color)
        return len(self._colors) - 1

    def _by_cell(self) -> NDArray[Any]:
        """The ink as `(dots of a cell, rows, cols)`."""
        (height, width), (down, across) = self.size, self.cell
        blocks = self._ink.reshape(height // down, down, width // across, across)
        return blocks.transpose(1, 3, 0, 2).reshape(down * across, height // down, width // across)

    def _encode(self) -> list[Any]:
        """The glyphs, the ink of their foregrounds and backgrounds, and which are reversed."""
        return (self._as_steps if self._blitter in STEPPED else self._as_patterns)(self._by_cell())

    def _as_patterns(self, ink: NDArray[Any]) -> list[Any]:
        fg, blitter = ink.max(0), self._blitter
        bg = None if blitter is tf.Blitter.BRAILLE else ink.min(0)
        # A cell of one colour has it behind as well: many fonts leave a seam between full blocks.
        lit = ink > (0 if bg is None else bg * (bg != fg))
        patterns = _patterns(lit, blitter, self._horizontal)
        return [_pattern_glyphs(blitter).take(patterns), fg, bg, None]

    def _as_steps(self, ink: NDArray[Any]) -> list[Any]:
        # These glyphs only stand on the floor of a cell. What hangs is the gap below it, reversed.
        steps, lit, foot, head = len(ink), (ink > 0).sum(0, np.uint8), ink[-1], ink[0]
        hangs, two = (foot == 0) & (head > 0), (lit == steps) & (foot != head)
        height = np.where(hangs, steps - lit, np.where(two, (ink == foot).sum(0, np.uint8), lit))
        glyphs = step_glyphs(steps, self._horizontal).take(height) * (lit > 0)
        glyphs[(lit > 0) & (foot == 0) & (head == 0)] = ord("┃" if self._horizontal else "━")
        return [glyphs, np.where(foot, foot, ink.max(0)), head * (lit == steps), hangs]


class Braille(Dots):
    """Upright braille. Lines are kept by the half cell, which is a quarter of the work."""

    def __init__(self, rows: int, cols: int, background: tf.Color) -> None:
        super().__init__(rows, cols, False, tf.Blitter.BRAILLE, background)
        self._lines: NDArray[np.uint8] | None = None  # (pattern and ink, cols, rows)

    def _columns(self, first: Floats, last: Floats, colors: Sequence[tf.Color]) -> None:
        (height, width), count = self.size, len(colors)
        if height > _TALLEST or len(self._colors) + count > _FEW_COLORS or not (width and count):
            super()._columns(first, last, colors)
            return
        # NaN gives the top of the column as both ends.
        ends = np.fmax(np.concatenate((first, last + 1)), 0).reshape(2, -1, 2).transpose(0, 2, 1)
        # (upper or lower end, left or right half, lines * cols, rows)
        above = _dots_above(height).take(ends.astype(np.intp, order="C"), 0, mode="clip")
        left, right = above[0] ^ above[1]
        lines = np.empty((2, count, width // 2, height // 4), np.uint8)
        patterns = np.add(left, right + right, lines[0].reshape(left.shape))
        np.not_equal(patterns, 0, lines[1].reshape(left.shape).view(np.bool_))
        for line, color in enumerate(colors):
            lit, ink = lines[:, line]
            ink *= self._index(color)
            if self._lines is None:
                self._lines = lines[:, line]
            else:
                self._lines[0] |= lit
                np.maximum(self._lines[1], ink, out=self._lines[1])

    def _encode(self) -> list[Any]:
        if self._lines is None:
            return super()._encode()
        patterns, fg = self._lines.transpose(0, 2, 1).copy()
        if "_ink" in vars(self):
            ink = self._by_cell()
            patterns = patterns | _patterns(ink > 0, self._blitter, False)
            fg = np.maximum(fg, ink.max(0))
        return [_pattern_glyphs(self._blitter).take(patterns), fg, None, None]


@lru_cache(maxsize=16)
def _dots_above(height: int) -> NDArray[np.uint8]:
    """For each row of dots, the patterns of a column in which all dots above it are lit."""
    lit = (np.arange(height + 1)[:, None] - np.arange(0, height, 4)).clip(0, 4)
    return np.array([0, 0b1, 0b101, 0b10101, 0b1010101], np.uint8).take(lit)


def _patterns(lit: Mask, blitter: tf.Blitter, horizontal: bool) -> NDArray[np.uint8]:
    patterns: NDArray[np.uint8] = np.bitwise_or.reduce(
        lit.view(np.uint8) * _bits(blitter, horizontal)
    )
    return patterns


@cache
def _bits(blitter: tf.Blitter, horizontal: bool) -> NDArray[np.uint8]:
    """The bit of a glyph's pattern for each dot of a cell, as `(dots, 1, 1)`."""
    rows, cols = blitter.shape
    bits = (1 << np.arange(rows * cols)).astype(np.uint8).reshape(rows, cols)
    return (np.rot90(bits) if horizontal else bits).reshape(-1, 1, 1)


@cache
def _pattern_glyphs(blitter: tf.Blitter) -> NDArray[np.uint32]:
    return np.concatenate(([0], blitter.glyphs[1:])).astype(np.uint32)


def _beside(values: Floats, extreme: np.ufunc) -> Floats:
    """The extreme of each value's two neighbours. The last value is NaN."""
    padded = np.concatenate((values[-1:], values, values[-1:]))
    beside: Floats = extreme(padded[:-2], padded[2:])
    return beside
