"""A heatmap."""

from __future__ import annotations

import math
import threading
from collections.abc import AsyncIterable, Iterable
from itertools import islice
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.checks import (
    checked_bound,
    checked_history,
    checked_text,
    checked_unit,
    one_of,
)
from tuiframe.kit.feeding import feed
from tuiframe.kit.numbers import Number, to_floats
from tuiframe.kit.old_options import assign, needs_init
from tuiframe.kit.plotting.axes import Axis, Ladder, bounded, extent, ladder
from tuiframe.kit.plotting.dots import Floats
from tuiframe.kit.plotting.pixels import cell_dots, checked_blitter, drawable
from tuiframe.kit.plotting.ticks import exact
from tuiframe.widgets.charts.colormaps import Colormap, checked_colormap, color_table
from tuiframe.widgets.charts.readout import draw_note

Reduce: TypeAlias = Literal["mean", "max", "min"]
Rows: TypeAlias = Iterable[Iterable[Number]]

_ARROWS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
_GAP = 256  # The row of a colour table for NaN, after those of the colours.
_APPENDED = 240  # Without a history, `append` lets a narrower array grow to so many columns.


def _checked_labels(labels: Iterable[object]) -> tuple[str, ...]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise TypeError(f"labels are a sequence, with one for each row or column, not {labels!r}")
    return tuple(map(str, labels))


@needs_init
class Heatmap(tf.Widget):
    """A 2-D array of numbers in colours, with a scale and a read-out under the pointer."""

    focusable = True
    title = tf.state[tf.TextLike]("", check=checked_text)
    unit = tf.state("", check=checked_unit)
    colormap = tf.state[Colormap]("viridis", check=checked_colormap)
    """"viridis", "magma", "inferno", "plasma", "cividis", "blue-red", "gray", or some colours."""
    minimum = tf.state[Number](None, check=checked_bound)
    maximum = tf.state[Number](None, check=checked_bound)
    log = tf.state(False, check=bool)
    reduce = tf.state[Reduce]("mean", check=one_of("mean", "max", "min"))
    """What shows where several values share a dot."""
    row_labels = tf.state[Iterable[object]]((), check=_checked_labels)
    column_labels = tf.state[Iterable[object]]((), check=_checked_labels)
    legend = tf.state(True, check=bool)
    """Whether the scale shows."""
    history = tf.state[int | None](None, check=checked_history)
    """The columns to make room for. Beyond them, `append` drops the oldest."""
    blitter = tf.state[tf.Blitter | str | None](None, check=checked_blitter)
    _value_grid = tf.state[Floats](np.zeros((0, 0)))
    _pointer = tf.state[tuple[int, int] | None](None)
    _picked = tf.state[tuple[int, int] | None](None)  # The row and column that keys moved to.
    _stride = 1, 1  # The rows and columns of values in a cell.

    def __init__(
        self,
        data: Rows | None = None,
        *,
        title: tf.TextLike | None = None,
        unit: str | None = None,
        colormap: Colormap | None = None,
        minimum: Number = None,
        maximum: Number = None,
        log: bool | None = None,
        reduce: Reduce | None = None,
        row_labels: Iterable[object] | None = None,
        column_labels: Iterable[object] | None = None,
        legend: bool | None = None,
        history: int | None = None,
        blitter: tf.Blitter | str | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        self._own_lock = threading.RLock()
        assign(self, data=data, title=title, unit=unit, colormap=colormap, blitter=blitter)
        assign(self, minimum=minimum, maximum=maximum, log=log, reduce=reduce, legend=legend)
        assign(self, row_labels=row_labels, column_labels=column_labels, history=history)
        if minimum is not None and maximum is not None and float(minimum) >= float(maximum):
            raise ValueError(f"the minimum, {minimum}, is not below the maximum, {maximum}")

    @property
    def data(self) -> Floats:
        """The values, read-only. Assign any rows of numbers; a data frame brings its labels."""
        return self._value_grid

    @data.setter
    def data(self, data: Any) -> None:
        values = to_floats(data)
        if values.ndim != 2 and values.size:
            raise ValueError(f"a heatmap is rows of numbers, not the shape {values.shape}")
        if hasattr(data, "iloc"):
            self.row_labels, self.column_labels = data.index, data.columns
        self._show(values if values.size else np.zeros((0, 0)))

    def append(self, column: Iterable[Number]) -> None:
        """Add a column at the right, with a value for each row, as a spectrogram does."""
        values = to_floats(column)
        with self._own_lock:
            old = self._value_grid
            if values.ndim != 1 or not values.size or len(old) not in (0, len(values)):
                wanted = len(old) or "one or more"
                raise ValueError(f"a column is {wanted} numbers, not the shape {values.shape}")
            most = self.history or max(old.shape[1], _APPENDED)
            kept = old[:, max(old.shape[1] + 1 - most, 0) :]
            self._show(np.column_stack((kept, values)) if old.size else values[:, None])

    def clear(self) -> None:
        """Drop all the values."""
        self.data = ()

    def feed(self, source: AsyncIterable[Iterable[Number] | Rows]) -> tf.Job:
        """Take each item of an async iterable: append a column, or show a whole new array."""

        def take(item: Any) -> None:
            if (values := to_floats(item)).ndim == 1:
                self.append(values)
            else:
                self.data = item if hasattr(item, "iloc") else values

        return feed(self, source, take)

    def format_value(self, value: float) -> str:
        """The text of a value in the read-out."""
        return exact(value, self.unit)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Move the read-out."""
        self._pointer, self._picked = (event.y, event.x), None
        return False

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Arrows move the read-out, and Escape hides it."""
        picked, (rows, cols) = self._picked, self._value_grid.shape
        if event.action != "release" and event.name in _ARROWS and rows:
            (row, col), (down, right) = picked or (0, 0), _ARROWS[event.name] if picked else (0, 0)
            row, col = row + down * self._stride[0], col + right * self._stride[1]
            self._picked = min(max(row, 0), rows - 1), min(max(col, 0), cols - 1)
            return True
        if event.name == "escape" and picked:
            self._picked = self._pointer = None
            return True
        return False

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the labels, the values, the scale and the read-out."""
        data, theme, top = self._value_grid, self.theme, 0
        if self.title and plane.rows > 2:
            fg = theme.accent if self.focused else None
            plane.put_text(0, 0, self.title, fg=fg, style=tf.Style.BOLD, width=plane.cols)
            top = 1
        if not data.size:
            plane.put_text((plane.rows + top) // 2, 0, "no data", fg=theme.muted, align="center")
            return
        ends = (None if end is None else float(end) for end in (self.minimum, self.maximum))
        log = self.log
        axis = bounded(*extent(data, log), next(ends), next(ends), log)
        missing = max((self.history or 0) - data.shape[1], 0)
        shape = len(data), data.shape[1] + missing
        row_labels, column_labels = map(_checked_labels, (self.row_labels, self.column_labels))
        rows = plane.rows - top - bool(column_labels and plane.rows - top > 2)
        blitter = drawable(self, self.blitter, "2x1")
        if self.capabilities.colors < 256 or not self.capabilities.unicode:
            blitter = tf.Blitter.ASCII
        cell = cell_dots(self, blitter)
        rows = _evenly(rows, shape[0], 1 if row_labels and rows >= shape[0] else cell[0])

        steps = None
        if self.legend and rows > 1:
            fixed = self.minimum is not None, self.maximum is not None
            steps = ladder(axis, rows - 1, fixed, self.unit, 0)
        right = max(tf.text.width(label) + 4 for _, label in steps.ticks) if steps else 0
        right *= 2 * right < plane.cols
        left = min(max(map(tf.text.width, row_labels), default=-1) + 1, plane.cols // 3)
        cols = _evenly(plane.cols - left - right, shape[1], cell[1])
        if rows <= 0 or cols <= 0:
            return
        dots = _resampled(data, missing, rows * cell[0], cols * cell[1], self.reduce)
        self._paint(plane, top, left, self._levels(dots[0], axis)[np.ix_(*dots[1:])], blitter)
        if steps and right:
            self._draw_scale(plane, top + rows - 1, left + cols + 1, axis, steps, blitter)
        area = tf.Rect(top, left, rows, cols)
        self._draw_labels(plane, area, shape, row_labels, ("",) * missing + column_labels)
        self._draw_readout(plane, area, data, missing)

    def _draw_readout(self, plane: tf.Plane, area: tf.Rect, data: Floats, missing: int) -> None:
        theme, (rows, cols) = self.theme, data.shape
        down, across = rows / area.rows, (cols + missing) / area.cols
        self._stride = math.ceil(down), math.ceil(across)
        if self._picked is not None and self.focused:
            row, col = min(self._picked[0], rows - 1), min(self._picked[1], cols - 1)
            y, x = area.y + int((row + 0.5) / down), area.x + int((col + missing + 0.5) / across)
            plane.new_plane(1, 1, y=y, x=x).put_text(0, 0, "+", bg=theme.background)
        elif self._pointer is not None and self.hovered and area.contains(*self._pointer):
            y, x = self._pointer
            row, col = int((y - area.y + 0.5) * down), int((x - area.x + 0.5) * across) - missing
        else:
            return
        if col >= 0:
            place = f"{_label(self.row_labels, row)}, {_label(self.column_labels, col)}  "
            value = tf.Text(self.format_value(float(data[row, col])), style=tf.Style.BOLD)
            draw_note(plane, theme, [tf.Text(place, fg=theme.muted) + value], y, x)

    def _show(self, values: Floats) -> None:
        values.flags.writeable = False
        with self._own_lock:
            self._value_grid = values

    def _levels(self, values: Floats, axis: Axis) -> NDArray[np.uint16]:
        """Each value's row of the colour table."""
        places = axis.place(values.reshape(-1), _GAP).clip(0, _GAP - 1)
        return np.array(np.nan_to_num(places, nan=_GAP), np.uint16).reshape(values.shape)

    def _paint(
        self, plane: tf.Plane, y: int, x: int, levels: NDArray[np.uint16], blitter: tf.Blitter
    ) -> None:
        can, table = self.capabilities, color_table(self.colormap)
        if can.colors < 256 or not can.unicode:
            # So few colours cannot keep a map's order, but the ink of a glyph can.
            shades = "·░▒▓█" if can.unicode else ".:-=+*#%@"
            glyphs = np.array([*shades, " "])[levels * len(shades) // _GAP]
            plane.put_array(y, x, glyphs, fg=table[levels, :3] if can.colors >= 256 else None)
            return
        pixels = table.view(np.uint32)[:, 0].take(levels).view(np.uint8)
        visual = tf.Visual.from_array(pixels.reshape(*levels.shape, 4))
        visual.blit(plane, y=y, x=x, blitter=blitter, child=True)

    def _draw_scale(
        self, plane: tf.Plane, foot: int, x: int, axis: Axis, steps: Ladder, blitter: tf.Blitter
    ) -> None:
        height, width = cell_dots(self, blitter)
        rungs = (np.arange((steps.rows + 1) * height)[::-1] + 0.5) / height - 0.5
        ramp = self._levels(axis.unwarp(steps.floor + steps.rise * rungs), axis)
        self._paint(plane, foot - steps.rows, x, ramp[:, None].repeat(2 * width, 1), blitter)
        rows = {round((axis.warp(at) - steps.floor) / steps.rise): text for at, text in steps.ticks}
        for row, label in rows.items():
            plane.put_text(foot - row, x + 3, label, fg=self.theme.muted)

    def _draw_labels(
        self,
        plane: tf.Plane,
        area: tf.Rect,
        shape: tuple[int, int],
        row_labels: tuple[str, ...],
        column_labels: tuple[str, ...],
    ) -> None:
        (top, left, rows, cols), muted = area, self.theme.muted
        step = math.ceil(shape[0] / rows)
        for at in range(0, min(len(row_labels), shape[0]), step):
            y = top + int((at + 0.499) * rows / shape[0])
            plane.put_text(y, 0, row_labels[at], fg=muted, width=left - 1, align="end")
        each = cols / shape[1]
        widest = min(max(map(tf.text.width, column_labels), default=0), 10)
        step = math.ceil((widest + 1) / each)
        for at in range(0, min(len(column_labels), shape[1]), step):
            label = tf.text.clip(column_labels[at], max(int(step * each) - 1, 1))
            x = left + int(at * each + max(each - tf.text.width(label), 0) / 2)
            if x + tf.text.width(label) <= plane.cols:
                plane.put_text(top + rows, x, label, fg=muted)


def _label(labels: Iterable[object], index: int) -> object:
    return next(islice(labels, index, None), index)


def _evenly(cells: int, values: int, dots: int) -> int:
    """The cells to use, a few less if that makes every value equally large."""
    each = cells * dots // values
    for size in range(each, max(each - dots, 0), -1):
        if size * values % dots == 0 and size * values >= 0.7 * cells * dots and dots < 5:
            return size * values // dots
    return cells


def _resampled(
    data: Floats, missing: int, height: int, width: int, reduce: str
) -> tuple[Floats, NDArray[np.intp], NDArray[np.intp]]:
    """Values no more than there are dots, and which row and column of them each dot shows."""
    if missing:
        data = np.pad(data, ((0, 0), (missing, 0)), constant_values=np.nan)
    picks, starts = [], []
    for length, dots in zip(data.shape, (height, width), strict=True):
        kept = min(length, dots)
        starts.append(np.arange(kept) * length // kept)
        picks.append((2 * np.arange(dots) + 1) * kept // (2 * dots))

    def reduced(ufunc: np.ufunc, values: NDArray[Any]) -> Floats:
        for axis in (1, 0):
            if len(starts[axis]) < values.shape[axis]:
                values = ufunc.reduceat(values, starts[axis], axis, np.float64)
        return values

    if reduce != "mean":
        return reduced(np.fmax if reduce == "max" else np.fmin, data), picks[0], picks[1]
    with np.errstate(all="ignore"):
        sums = reduced(np.add, data)
        counts = np.outer(
            *(np.diff(at, append=n) for at, n in zip(starts, data.shape, strict=True))
        )
        if sums is not data and np.isnan(sums).any():
            known = ~np.isnan(data)
            sums, counts = reduced(np.add, np.where(known, data, 0)), reduced(np.add, known)
        return sums / counts, picks[0], picks[1]
