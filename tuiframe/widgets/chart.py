"""A chart of lines, points, bars, areas and histograms."""

from __future__ import annotations

import math
import threading
from collections.abc import AsyncIterable, Callable, Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypeAlias, Unpack

import tuiframe as tf
from tuiframe.widgets._chart_series import (
    Bins,
    Kind,
    Position,
    Series,
    checked_bins,
    checked_kind,
    position,
)
from tuiframe.widgets._checks import checked_text
from tuiframe.widgets._feed import feed
from tuiframe.widgets._marks import draw_axes, draw_data
from tuiframe.widgets._numbers import Number, to_float
from tuiframe.widgets._options import (
    assign,
    checked_bound,
    checked_finite,
    checked_history,
    checked_unit,
    one_of,
)
from tuiframe.widgets._pixels import checked_blitter
from tuiframe.widgets._readout import Hit, draw_note, hits
from tuiframe.widgets._scene import LEAST_ROWS, Scene, arrange
from tuiframe.widgets._ticks import exact
from tuiframe.widgets._times import spell_time
from tuiframe.widgets._zoom import View, Zoomable, checked_position

__all__ = ["Chart", "Series"]

Values: TypeAlias = Number | Mapping[str, Number]
XScale: TypeAlias = Literal["linear", "log", "time"]

_KEYS = {"line": "━━", "scatter": "•"}


def _checked_window(window: Number | timedelta) -> float | None:
    if window is None:
        return None
    span = window.total_seconds() if isinstance(window, timedelta) else checked_finite(window)
    if span <= 0:
        raise ValueError(f"a window is longer than 0, not {window!r}")
    return span


def _checked_x_scale(scale: object) -> Any:
    return None if scale is None else one_of("linear", "log", "time")(scale)


class Chart(Zoomable):
    """Series of numbers on axes, with a legend, zoom, pan and a read-out under the pointer.

    `data` is one sequence of numbers; a dict of names to sequences, or a data frame; or a dict of
    categories to numbers. `kind`, `history` and `bins` are the defaults of each series.
    """

    title = tf.state[tf.TextLike]("", check=checked_text)
    unit = tf.state("", check=checked_unit)
    x_unit = tf.state("", check=checked_unit)
    x_label = tf.state[tf.TextLike]("", check=checked_text)
    y_label = tf.state[tf.TextLike]("", check=checked_text)
    x_scale = tf.state[XScale | None](None, check=_checked_x_scale)
    """None follows the data. With "time", numbers are POSIX seconds."""
    log = tf.state(False, check=bool)
    minimum = tf.state[Number](None, check=checked_bound)
    maximum = tf.state[Number](None, check=checked_bound)
    x_minimum = tf.state[Position](None, check=checked_position)
    x_maximum = tf.state[Position](None, check=checked_position)
    window = tf.state[Number | timedelta](None, check=_checked_window)
    """How much of x shows, up to the latest point. The rest is a pan away."""
    blitter = tf.state[tf.Blitter | str | None](None, check=checked_blitter)
    """None draws lines in braille and fills in eighth blocks, as "pixel" does without bitmaps."""
    legend = tf.state(True, check=bool)
    grid = tf.state(True, check=bool)
    axes = tf.state(True, check=bool)
    kind = tf.state[Kind]("line", check=checked_kind)
    history = tf.state[int | None](None, check=checked_history)
    bins = tf.state[Bins](None, check=checked_bins)
    _series = tf.state[tuple[Series, ...]](())
    _scene: Scene | None = None
    _entries: tuple[tuple[int, int, int, Series], ...] = ()  # The legend's row, start and end.

    def __init__(
        self,
        data: Iterable[Number] | Mapping[Any, Iterable[Number] | Number] | None = None,
        *,
        x: Iterable[Position] | None = None,
        kind: Kind | None = None,
        title: tf.TextLike | None = None,
        unit: str | None = None,
        x_unit: str | None = None,
        x_label: tf.TextLike | None = None,
        y_label: tf.TextLike | None = None,
        x_scale: XScale | None = None,
        log: bool | None = None,
        minimum: Number = None,
        maximum: Number = None,
        x_minimum: Position = None,
        x_maximum: Position = None,
        window: Number | timedelta = None,
        history: int | None = None,
        bins: Bins = None,
        blitter: tf.Blitter | str | None = None,
        legend: bool | None = None,
        grid: bool | None = None,
        axes: bool | None = None,
        on_zoom: Callable[[View], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        self._lock = threading.RLock()
        assign(self, kind=kind, history=history, bins=bins, title=title, blitter=blitter)
        assign(self, unit=unit, y_label=y_label, log=log, minimum=minimum, maximum=maximum)
        assign(self, x_unit=x_unit, x_label=x_label, x_scale=x_scale, window=window)
        assign(self, x_minimum=x_minimum, x_maximum=x_maximum, on_zoom=on_zoom)
        assign(self, legend=legend, grid=grid, axes=axes)
        for name, low, high in (
            ("", self.minimum, self.maximum),
            ("x_", self.x_minimum, self.x_maximum),
        ):
            if position(low)[0] >= position(high)[0]:
                raise ValueError(f"{name}minimum, {low}, is not below {name}maximum, {high}")
        if data is not None:
            self.extend(data, x=x)
        elif x is not None:
            raise TypeError("x is given without data; pass it to add() with its values")

    @property
    def series(self) -> tuple[Series, ...]:
        """The series, in the order that they were added."""
        return self._series

    def __getitem__(self, name: str) -> Series:
        """The series of that name."""
        for series in self._series:
            if series.name == name:
                return series
        raise KeyError(f"no series is named {name!r}; there are {[s.name for s in self._series]}")

    def add(
        self,
        values: Iterable[Number] = (),
        *,
        x: Iterable[Position] | None = None,
        name: str = "",
        kind: Kind | None = None,
        color: tf.ColorLike | None = None,
        history: int | None = None,
        bins: Bins = None,
    ) -> Series:
        """Add a series and return it. Beyond `history` points, it drops the oldest."""
        history = self.history if history is None else history
        bins = self.bins if bins is None else bins
        series = Series(self, name, kind or self.kind, color, history, bins)
        series.extend(values, x=x)
        with self._lock:
            self._series = (*self._series, series)
        return series

    def discard(self, series: Series | str) -> None:
        """Take a series, or those of a name, out of the chart, if it is there."""
        with self._lock:
            self._series = tuple(each for each in self._series if series not in (each, each.name))

    def append(self, value: Values, *, x: Position = None) -> None:
        """Add a point to the first series, or one to each series that a dict names."""
        given = value.items() if isinstance(value, Mapping) else [(None, value)]
        numbers = [(name, to_float(number)) for name, number in given]
        with self._lock:
            for name, number in numbers:
                self._named(name).append(number, x=x)

    def extend(
        self,
        data: Iterable[Number] | Mapping[Any, Iterable[Number] | Number],
        *,
        x: Iterable[Position] | None = None,
    ) -> None:
        """Add points in any of the forms of `data`. A new name makes a new series."""
        named = isinstance(data, Mapping) or hasattr(data, "columns")
        columns: list[tuple[Any, Any]] = list(data.items()) if named else [(None, data)]  # type: ignore[union-attr]
        if named and columns and not any(isinstance(each, Iterable) for _, each in columns):
            if x is not None:
                raise TypeError("a dict of numbers has its categories as keys, and takes no x")
            x, columns = [str(name) for name, _ in columns], [(None, [v for _, v in columns])]
        x = x if x is None or hasattr(x, "__len__") or not isinstance(x, Iterable) else list(x)
        with self._lock:
            for name, values in columns:
                if isinstance(values, Mapping):
                    self._named(name).extend(values.values(), x=values.keys())
                else:
                    self._named(name).extend(values, x=x)

    def clear(self) -> None:
        """Drop the points of every series, and keep the series."""
        for series in self._series:
            series.clear()

    def feed(self, source: AsyncIterable[Values | tuple[Position, Values]]) -> tf.Job:
        """Append each item of an async iterable: a value or a dict, or `(x, value)`."""

        def take(item: Any) -> None:
            x, value = item if isinstance(item, tuple) and len(item) == 2 else (None, item)
            self.append(value, x=x)

        return feed(self, source, take)

    def locate(self, y: Number, x: Position) -> tuple[int, int] | None:
        """The cell that a point was last drawn in, or None if it is out of view."""
        scene, value = self._scene, to_float(y)
        if scene is None:
            return None
        at = scene.names.index(x) if isinstance(x, str) else position(x)[0]
        if math.isnan(value) or math.isnan(at):
            return None
        cell = scene.row(value), scene.column(at)
        return cell if scene.area.contains(*cell) else None

    def tick_label(self, axis: Literal["x", "y"], value: float, label: str) -> str:
        """The text at a tick. Override it to change the `label` that was chosen."""
        return label

    def describe(self, series: Series, y: float, x: float) -> str:
        """The text for a point's value in the read-out."""
        return exact(y, self.unit)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the legend, the axes, the data and the read-out."""
        theme, colors = self.theme, self._colors()
        top = self._draw_header(plane, colors) if plane.rows > LEAST_ROWS + 1 else 0
        bottom = plane.rows - bool(self.x_label and plane.rows - top > LEAST_ROWS + 1)
        self._room_rect = tf.Rect(top, 0, bottom - top, plane.cols)
        self._scene = scene = self._scene_now()
        if scene is None:
            return
        y, x, rows, _ = scene.area
        plane.put_text(bottom, x, self.x_label, fg=theme.muted, align="center")
        line = theme.accent.mix(theme.border, 0.45) if self.focused else theme.border
        if scene.has_axes:
            draw_axes(plane, scene, theme, line, self.grid)
        if not scene.layers:
            plane.put_text(y + (rows - 1) // 2, x, " no data ", fg=theme.muted, align="center")
            return
        row, col = self._pointing() or (None, -1)
        pointed = scene.area.contains(y if row is None else row, col)
        found = hits(scene, row, col) if pointed else []
        nearest = min(found, key=lambda hit: hit.distance, default=None)
        found.sort(key=lambda hit: hit is not nearest and scene.line_blitter == "pixel")
        marked = [(hit.layer.y[hit.at], hit.layer.x[hit.at], hit.layer.color) for hit in found]
        draw_data(self, plane, scene, line, self.grid, marked)
        if nearest is not None:
            self._draw_readout(plane, scene, found, nearest, row)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click in the legend hides or shows that series."""
        if event.action == "press" and event.button == "left":
            for row, start, end, series in self._entries:
                if event.y == row and start <= event.x < end:
                    series.visible = not series.visible
                    return True
        return super().on_mouse(event)

    _room_rect = tf.Rect(0, 0, 0, 0)

    def _room(self) -> tuple[int, int]:
        return (1, 1) if self._scene is None else self._scene.area[2:]

    def _scene_now(self) -> Scene | None:
        room = self._room_rect
        return arrange(self, self._colors(), room) if room.rows and room.cols else None

    def _named(self, name: object) -> Series:
        for series in self._series:
            if name is None or series.name == str(name):
                return series
        return self.add(name="" if name is None else str(name))

    def _colors(self) -> dict[Series, tf.Color]:
        cycle = self.theme.series if self.enabled else (self.theme.muted,)
        return {
            series: tf.Color(series.color or cycle[at % len(cycle)])
            for at, series in enumerate(self._series)
        }

    def _draw_header(self, plane: tf.Plane, colors: dict[Series, tf.Color]) -> int:
        """Draw the title and the legend, and return the rows that they take."""
        theme = self.theme
        heading = tf.Text(self.title, style=tf.Style.BOLD)
        if self.y_label:
            heading += tf.Text("  " * bool(self.title)) + tf.Text(self.y_label, fg=theme.muted)
        used = plane.put_text(0, 0, heading, width=plane.cols)
        named = [series for series in colors if series.name and self.legend]
        texts = [
            tf.Text(_KEYS.get(each.kind, "■"), fg=colors[each] if each.visible else theme.border)
            + tf.Text(" ")
            + tf.Text(
                tf.text.clip(each.name, max(plane.cols - 8, 1)),
                fg=theme.muted,
                style=None if each.visible else tf.Style.STRIKE,
            )
            for each in named
        ]
        width = sum(text.width + 2 for text in texts) - 2
        beside = used + 2 * bool(used) + width <= plane.cols
        row, x, entries = (0, plane.cols - width, []) if beside else (int(bool(used)), 0, [])
        last_row = max((plane.rows - LEAST_ROWS) // 4, row)
        for at, (series, text) in enumerate(zip(named, texts, strict=True)):
            more = f"+{len(named) - at}"
            if x + text.width > plane.cols and row < last_row:
                row, x = row + 1, 0
            is_last = at == len(named) - 1
            if not beside and row == last_row and x + text.width + 5 * (not is_last) > plane.cols:
                plane.put_text(row, x, more, fg=theme.muted)
                break
            entries.append((row, x, x + plane.put_text(row, x, text), series))
            x += text.width + 2
        self._entries = tuple(entries)
        return row + 1 if named or used else 0

    def _draw_readout(
        self, plane: tf.Plane, scene: Scene, found: list[Hit], nearest: Hit, row: int | None
    ) -> None:
        theme, (top, left, rows, cols) = self.theme, scene.area
        layer, at = nearest.layer, nearest.at
        col = min(max(scene.column(layer.x[at]), left), left + cols - 1)
        if scene.line_blitter != "pixel":
            lit = theme.selection_style == tf.Style.NONE
            for y in range(top, top + rows):
                cell = plane[y, col]
                if lit and cell.bg == tf.Color.INHERIT and not cell.style:
                    plane.put_text(y, col, cell.glyph or " ", fg=cell.fg, bg=theme.selection)
                elif cell.glyph in "─_·. ":
                    plane.put_text(y, col, "│", fg=theme.muted)
        if layer.edges is not None:
            ends = scene.across.unwarp(layer.edges[at : at + 2]).tolist()
            heading = " – ".join(exact(end, self.x_unit) for end in ends)
        elif scene.domain.of == "names" and 0 <= layer.x[at] < len(scene.names):
            heading = scene.names[int(layer.x[at])]
        elif scene.domain.of == "times":
            heading = spell_time(layer.x[at], scene.across.span, scene.domain.zone)
        else:
            heading = exact(layer.x[at], self.x_unit)
        lines = [tf.Text(heading, fg=theme.muted)]
        found = [hit for each in scene.layers for hit in found if hit.layer is each]
        names = [tf.text.clip(hit.layer.series.name, 24) for hit in found]
        values = [
            self.describe(each.series, float(each.y[at]), float(each.x[at]))
            for _, each, at in found
        ]
        widths = [max(map(tf.text.width, texts)) for texts in (names, values)]
        for hit, name, value in zip(found, names, values, strict=True):
            lines.append(
                tf.Text("● ", fg=hit.layer.color)
                + tf.text.fit(name, widths[0] + 2 * bool(widths[0]))
                + tf.Text(tf.text.fit(value, widths[1], align="end"), style=tf.Style.BOLD)
            )
        draw_note(plane, theme, lines, top + len(lines) // 2 if row is None else row, col)
