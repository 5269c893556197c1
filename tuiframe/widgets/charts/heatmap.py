"""A heatmap."""

from __future__ import annotations

import math
import threading
from collections.abc import AsyncIterable, Iterable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option, plotting
from tuiframe.kit.data import read_column
from tuiframe.widgets.charts.colormaps import Colormap, checked_colormap, color_table
from tuiframe.widgets.charts.grids import evenly, read_grid, resampled
from tuiframe.widgets.charts.prepared import Prepared, Work
from tuiframe.widgets.charts.readout import draw_note
from tuiframe.widgets.charts.values import (
    Floats,
    Value,
    check_order,
    checked_blitter,
    checked_end,
    only_column,
    to_end,
    to_numbers,
)

Reduce: TypeAlias = Literal["mean", "max", "min"]
Rows: TypeAlias = Iterable[Iterable[Value]] | Any
Levels: TypeAlias = NDArray[np.uint16]

_ARROWS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
_GAP = 256  # The row of a colour table for NaN, after those of the colours.
_APPENDED = 240  # Without a history, `append` lets a narrower array grow to so many columns.
_MANY = 1_000_000  # With more values than this, the picture is made in the background.
_NOTHING = np.zeros((0, 0))


def _checked_labels(labels: Iterable[object]) -> tuple[str, ...]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise TypeError(
            f"labels are a sequence, with one for each row or column, not {kit.quote(labels)}"
        )
    return tuple(read_column(list(labels) if isinstance(labels, Mapping) else labels).labels())


class _Picture(NamedTuple):
    """The values as dots, and where they lie."""

    data: Floats
    missing: int
    """The empty columns at the left, which a `history` makes room for."""
    area: tf.Rect
    levels: Levels
    blitter: tf.Blitter
    axis: plotting.Axis
    scale: plotting.Ruler | None


@kit.near_misses(values="data", cmap="colormap")
@kit.options
class Heatmap(tf.Widget):
    """A 2-D array of numbers in colours, with a scale and a read-out under the pointer.

    Args:
        data: Rows of numbers, an array, a frame, a query or a dict of columns. The names of the
            columns become labels, as does an index of pandas, or a first column of text or times.
            It reads back as a read-only array.
        title: Stands at the top left.
        unit: What the values are given in.
        colormap: "viridis", "magma", "inferno", "plasma", "cividis", "blue-red", "gray", or a
            list of colours.
        minimum: The value of the first colour. By default it is the least.
        maximum: The value of the last colour. By default it is the greatest.
        log: Whether the scale is logarithmic.
        reduce: What shows where values share a dot: "mean", or "max" or "min" to keep spikes.
        row_labels: One for each row.
        column_labels: One for each column.
        legend: Whether the scale shows.
        history: The columns to make room for. Beyond them, `append` drops the oldest. By default
            it keeps the array's width, or 240 if that is more.
        blitter: By default half blocks, which "pixel" also gives on a terminal without bitmaps.
            Below 256 colours, the values are shades.

    Example:
        ```python
        Heatmap([[1, 4, 2], [3, 9, 5]], row_labels=["eu", "us"], colormap="magma")
        ```
    """

    data: option[Floats, Rows] = option(default=None, kw_only=False)
    title: option[tf.TextLike] = option(default="", check=checks.text)
    unit: option[str] = option(default="", check=checks.unit)
    colormap: option[Colormap] = option(default="viridis", check=checked_colormap)
    minimum: option[float | None, Value] = option(default=None, check=checked_end)
    maximum: option[float | None, Value] = option(default=None, check=checked_end)
    log: option[bool] = option(default=False, check=bool)
    reduce: option[Reduce] = option(default="mean", check=checks.one_of("mean", "max", "min"))
    row_labels: option[tuple[str, ...], Iterable[object]] = option(
        default=(), check=_checked_labels
    )
    column_labels: option[tuple[str, ...], Iterable[object]] = option(
        default=(), check=_checked_labels
    )
    legend: option[bool] = option(default=True, check=bool)
    history: option[int | None] = option(default=None, check=checks.limit)
    blitter: option[tf.Blitter | str | None] = option(default=None, check=checked_blitter)

    focusable = True
    __values = tf.state[Floats](_NOTHING)
    __pointer = tf.state[tuple[int, int] | None](None)
    __picked = tf.state[tuple[int, int] | None](None)  # The row and column that keys moved to.
    __lock = kit.part(lambda self: threading.RLock())
    __picture = kit.part[Prepared[_Picture | None]](Prepared)
    __made = False

    @minimum.validator
    @maximum.validator
    def __to_end(self, value: Value) -> float | None:
        return to_end(self, value)

    @data.getter
    def __get_data(self) -> Floats:
        return self.__values

    @data.setter
    def __set_data(self, data: Rows) -> None:
        self.__take(*read_grid(self, data))

    def __post_init__(self) -> None:
        check_order(self.minimum, self.maximum)
        self.__made = True

    def append(self, column: Iterable[Value] | Any) -> None:
        """Add a column at the right, as a spectrogram does.

        Args:
            column: A value for each row.
        """
        values = to_numbers(self, only_column(column))
        with self.__lock:
            old = self.__values
            if not values.size or len(old) not in (0, len(values)):
                wanted = len(old) or "one or more"
                raise ValueError(f"a column is {wanted} numbers, not the shape {values.shape}")
            dropped = max(old.shape[1] + 1 - (self.history or max(old.shape[1], _APPENDED)), 0)
            self.__show(
                np.column_stack((old[:, dropped:], values)) if old.size else values[:, None]
            )

    def clear(self) -> None:
        """Drop all the values."""
        self.data = ()

    def feed(self, source: AsyncIterable[Iterable[Value] | Rows]) -> tf.Job:
        """Take each item of an async iterable, in a task that ends with the heatmap.

        Args:
            source: Gives columns to append, or whole new arrays to show.
        """

        def take(item: Any) -> None:
            if (grid := read_grid(self, item))[0].ndim == 1:
                self.append(grid[0])
            else:
                self.__take(*grid)

        return kit.feed(self, source, take)

    def format_value(self, value: float) -> str:
        """The text of a value in the read-out.

        Args:
            value: The value.
        """
        picture = self.__picture.result
        return (picture.axis if picture else plotting.Axis(0, 1, unit=self.unit)).format(value)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Move the read-out."""
        self.__pointer, self.__picked = (event.y, event.x), None
        return False

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Arrows move the read-out, and Escape hides it."""
        picked, picture = self.__picked, self.__picture.result
        if event.action != "release" and event.name in _ARROWS and picture and self.__values.size:
            (row, col), (down, right) = picked or (0, 0), _ARROWS[event.name] if picked else (0, 0)
            (rows, cols), area = picture.data.shape, picture.area
            row += down * math.ceil(rows / area.rows)
            col += right * math.ceil((cols + picture.missing) / area.cols)
            self.__picked = min(max(row, 0), rows - 1), min(max(col, 0), cols - 1)
            return True
        if event.name == "escape" and picked:
            self.__picked = self.__pointer = None
            return True
        return False

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the labels, the values, the scale and the read-out."""
        data, theme, can, top = self.__values, self.theme, self.capabilities, 0
        if self.title and plane.rows > 2:
            fg = theme.accent if self.focused else None
            plane.put_text(0, 0, self.title, fg=fg, style=tf.Style.BOLD, width=plane.cols)
            top = 1
        if not data.size:
            plane.put_text((plane.rows + top) // 2, 0, "no data", fg=theme.muted, align="center")
            return
        rows = plane.rows - top - bool(self.column_labels and plane.rows - top > 2)
        widest = max(map(tf.text.width, self.row_labels[:1000]), default=-1)
        left = min(widest + 1, plane.cols // 3)
        room = tf.Rect(top, left, rows, plane.cols - left)
        blitter = plotting.choose_blitter(self, self.blitter, "2x1")
        blitter = blitter if can.colors >= 256 and can.unicode else tf.Blitter.ASCII
        key = id(data), room, blitter, can, self.minimum, self.maximum, self.log, self.unit
        key += self.reduce, self.history, self.legend  # type: ignore[assignment]
        make = partial(self.__make, data, room, blitter)
        if picture := self.__picture.update(key, make, slow=data.size > _MANY):
            self.__paint(plane, *picture.area[:2], picture.levels, picture.blitter)
            if picture.scale is not None:
                self.__draw_scale(plane, picture, picture.scale)
            self.__draw_labels(plane, picture)
            self.__draw_readout(plane, picture)
        self.__picture.draw_status(plane)

    def __take(self, values: Floats, rows: list[str] | None, columns: list[str] | None) -> None:
        if values.ndim != 2 and values.size:
            raise ValueError(f"a heatmap is rows of numbers, not the shape {values.shape}")
        # Labels that the constructor is given win over those of the data.
        if rows is not None and (self.__made or not self.row_labels):
            self.row_labels = rows
        if columns is not None and (self.__made or not self.column_labels):
            self.column_labels = columns
        self.__show(values if values.size else _NOTHING)

    def __show(self, values: Floats) -> None:
        values.flags.writeable = False
        with self.__lock:
            self.__values = values

    def __make(self, data: Floats, room: tf.Rect, blitter: tf.Blitter) -> Work[_Picture | None]:
        (top, left, rows, cols), reduce = room, self.reduce
        missing = max((self.history or 0) - data.shape[1], 0)
        axis = yield partial(
            plotting.Axis.around, data, minimum=self.minimum, maximum=self.maximum, log=self.log,
            unit=self.unit,
        )  # fmt: skip
        down, across = plotting.cell_dots(self, blitter)
        rows = evenly(rows, len(data), 1 if self.row_labels and rows >= len(data) else down)
        scale = plotting.Ruler.fit(axis, rows) if self.legend and rows > 1 else None
        right = max(tf.text.width(label) + 4 for _, label, _ in scale.ticks) if scale else 0
        if 2 * right >= left + cols:
            scale, right = None, 0
        cols = evenly(cols - right, data.shape[1] + missing, across)
        if rows <= 0 or cols <= 0:
            return None

        def levels() -> Levels:
            values, *picks = resampled(data, missing, rows * down, cols * across, reduce)
            return _levels(values, axis)[np.ix_(*picks)]

        area = tf.Rect(top, left, rows, cols)
        return _Picture(data, missing, area, (yield levels), blitter, axis, scale)

    def __paint(self, plane: tf.Plane, y: int, x: int, levels: Levels, blitter: tf.Blitter) -> None:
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

    def __draw_scale(self, plane: tf.Plane, picture: _Picture, scale: plotting.Ruler) -> None:
        (top, left, rows, cols), axis = picture.area, scale.axis
        height, width = plotting.cell_dots(self, picture.blitter)
        shares = (np.arange(scale.cells * height)[::-1] + 0.5) / (scale.cells * height)
        linear, used = axis.start + axis.span * shares, picture.axis
        # Round ticks may lie past the last colour, and must not seem to be its value.
        past = (
            np.abs(linear - used.start - used.span / 2) > (used.span + axis.span / scale.cells) / 2
        )
        ramp = _levels(np.where(past, np.nan, axis.from_linear(linear)), used)
        ramp, x = ramp[:, None].repeat(2 * width, 1), left + cols + 1
        self.__paint(plane, top + rows - scale.cells, x, ramp, picture.blitter)
        for _, label, cell in scale.ticks:
            plane.put_text(top + rows - 1 - cell, x + 3, label, fg=self.theme.muted)

    def __draw_labels(self, plane: tf.Plane, picture: _Picture) -> None:
        (top, left, rows, cols), muted = picture.area, self.theme.muted
        (count, across), missing = picture.data.shape, picture.missing
        step = math.ceil(count / rows)
        for at, label in enumerate(plotting.shorten(self.row_labels[:count:step], left - 1)):
            y = top + int((at * step + 0.499) * rows / count)
            plane.put_text(y, 0, label, fg=muted, width=left - 1, align="end")
        each, labels = cols / (across + missing), self.column_labels
        widest = max(map(tf.text.width, labels[:1000]), default=0)
        step = 1 if each >= 4 else math.ceil((min(widest, 10) + 1) / each)
        for at, label in enumerate(
            plotting.shorten(labels[:across:step], max(int(step * each) - 1, 1))
        ):
            width = tf.text.width(label)
            x = left + int((at * step + missing) * each + max(each - width, 0) / 2)
            if x + width <= plane.cols:
                plane.put_text(top + rows, x, label, fg=muted)

    def __draw_readout(self, plane: tf.Plane, picture: _Picture) -> None:
        theme, (data, missing, area, *_) = self.theme, picture
        (rows, cols), picked, pointer = data.shape, self.__picked, self.__pointer
        down, across = rows / area.rows, (cols + missing) / area.cols
        if picked is not None and self.focused:
            row, col = min(picked[0], rows - 1), min(picked[1], cols - 1)
            y, x = area.y + int((row + 0.5) / down), area.x + int((col + missing + 0.5) / across)
            plane.new_plane(1, 1, y=y, x=x).put_text(0, 0, "+", bg=theme.background)
        elif pointer is not None and self.hovered and area.contains(*pointer):
            y, x = pointer
            row, col = int((y - area.y + 0.5) * down), int((x - area.x + 0.5) * across) - missing
        else:
            return
        if col >= 0:
            place = f"{_label(self.row_labels, row)}, {_label(self.column_labels, col)}  "
            value = tf.Text(self.format_value(float(data[row, col])), style=tf.Style.BOLD)
            draw_note(plane, theme, [tf.Text(place, fg=theme.muted) + value], y, x)


def _label(labels: tuple[str, ...], index: int) -> object:
    return labels[index] if index < len(labels) else index


def _levels(values: Floats, axis: plotting.Axis) -> Levels:
    """Each value's row of the colour table."""
    places = axis.place(values.reshape(-1), _GAP).clip(0, _GAP - 1)
    return np.array(np.nan_to_num(places, nan=_GAP), np.uint16).reshape(values.shape)
