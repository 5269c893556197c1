"""A chart of lines, points, bars, areas and histograms."""

from __future__ import annotations

import math
import threading
from collections.abc import AsyncIterable, Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, TypeAlias, Unpack

import tuiframe as tf
from tuiframe.kit.checks import (
    checked_bound,
    checked_finite,
    checked_history,
    checked_text,
    checked_unit,
    one_of,
)
from tuiframe.kit.looks import is_click
from tuiframe.kit.numbers import Number, to_float
from tuiframe.kit.old_options import assign, needs_init
from tuiframe.kit.plotting.pixels import checked_blitter
from tuiframe.kit.plotting.ticks import exact
from tuiframe.widgets.charts.chart_layout import LEAST_ROWS, Scene, arrange
from tuiframe.widgets.charts.legend import draw_header
from tuiframe.widgets.charts.marks import draw_axes, draw_data
from tuiframe.widgets.charts.readout import draw_readout, hits
from tuiframe.widgets.charts.series import (
    Bins,
    Kind,
    Position,
    Series,
    checked_bins,
    checked_kind,
    checked_points,
    feed_points,
    position,
)
from tuiframe.widgets.charts.zoom import View, Zoomable, checked_position

__all__ = ["Chart", "Series"]

Values: TypeAlias = Number | Mapping[str, Number]
XScale: TypeAlias = Literal["linear", "log", "time"]


def _checked_window(window: Number | timedelta) -> float | None:
    if window is None:
        return None
    span = window.total_seconds() if isinstance(window, timedelta) else checked_finite(window)
    if span <= 0:
        raise ValueError(f"a window is longer than 0, not {window!r}")
    return span


def _checked_x_scale(scale: object) -> Any:
    return None if scale is None else one_of("linear", "log", "time")(scale)


@needs_init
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
    stacked = tf.state(False, check=bool)
    """Whether bars, and areas, stand on those that were added before them."""
    legend = tf.state(True, check=bool)
    grid = tf.state(True, check=bool)
    axes = tf.state(True, check=bool)
    kind = tf.state[Kind]("line", check=checked_kind)
    history = tf.state[int | None](None, check=checked_history)
    bins = tf.state[Bins](None, check=checked_bins)
    _all_series = tf.state[tuple[Series, ...]](())
    _room = tf.Rect(0, 0, 0, 0)
    _entries: Sequence[tuple[tf.Rect, Series]] = ()  # Of the legend.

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
        stacked: bool | None = None,
        legend: bool | None = None,
        grid: bool | None = None,
        axes: bool | None = None,
        on_zoom: Callable[[View], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        self._own_lock = threading.RLock()
        assign(self, kind=kind, history=history, bins=bins, title=title, blitter=blitter)
        assign(self, unit=unit, y_label=y_label, log=log, minimum=minimum, maximum=maximum)
        assign(self, x_unit=x_unit, x_label=x_label, x_scale=x_scale, window=window)
        assign(self, x_minimum=x_minimum, x_maximum=x_maximum)
        assign(self, on_zoom=on_zoom)
        assign(self, stacked=stacked, legend=legend, grid=grid, axes=axes)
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
        return self._all_series

    def __getitem__(self, name: str) -> Series:
        """The series of that name."""
        for series in self._all_series:
            if series.name == name:
                return series
        raise KeyError(
            f"no series is named {name!r}; there are {[s.name for s in self._all_series]}"
        )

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
        with self._own_lock:
            self._all_series = (*self._all_series, series)
        return series

    def discard(self, series: Series | str) -> None:
        """Take a series, or those of a name, out of the chart, if it is there."""
        with self._own_lock:
            self._all_series = tuple(
                each for each in self._all_series if series not in (each, each.name)
            )

    def append(self, value: Values, *, x: Position = None) -> None:
        """Add a point to the first series, or one to each series that a dict names.

        In a chart of one unnamed series of categories, a dict names those.
        """
        given = value.items() if isinstance(value, Mapping) else [(None, value)]
        numbers = {name: to_float(number) for name, number in given}
        place = None if x is None or isinstance(x, str) else position(x)
        with self._own_lock:
            of = [(series.name, series._domain.of) for series in self._all_series]
            if isinstance(value, Mapping) and x is None and of == [("", "names")]:
                self.extend(value)
                return
            targets = [(self._named(name), number) for name, number in numbers.items()]
            if x is None and targets:
                # They share one x, so that a series that joins late stays in step.
                place = max((series._next() for series, _ in targets), key=lambda at: at[0])
            for series, number in targets:
                if place is None:
                    series.append(number, x=x)
                else:
                    series._append(number, *place)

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
        batches = [
            (name, [*values.values()], [*values])
            if isinstance(values, Mapping)
            else (name, values, x)
            for name, values in columns
        ]
        checked = [(name, *checked_points(values, at)) for name, values, at in batches]
        with self._own_lock:
            for name, y, given in checked:
                self._named(name)._take(y, given, replace=False)

    def clear(self) -> None:
        """Drop the points of every series, and keep the series."""
        for series in self._all_series:
            series.clear()

    def feed(self, source: AsyncIterable[Values | tuple[Position, Values]]) -> tf.Job:
        """Append each item of an async iterable: a value or a dict, or `(x, value)`."""
        return feed_points(self, source, self.append)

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

    def format_tick(self, axis: Literal["x", "y"], value: float, label: str) -> str:
        """The text at a tick. Override it to change the `label` that was chosen."""
        return label

    def format_value(self, value: float) -> str:
        """The text of a value in the read-out."""
        return exact(value, self.unit)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the legend, the axes, the data and the read-out."""
        theme, top, self._entries = self.theme, 0, ()
        if (spare := plane.rows - LEAST_ROWS - 1) > 0:
            heading = tf.Text(self.title, style=tf.Style.BOLD) + "  " * bool(
                self.title and self.y_label
            )
            heading += tf.Text(self.y_label, fg=theme.muted)
            colors = self._colors() if self.legend else {}
            top, self._entries = draw_header(plane, theme, heading, colors, 1 + spare // 3)
        bottom = plane.rows - bool(self.x_label and plane.rows - top > LEAST_ROWS + 1)
        self._room = tf.Rect(top, 0, bottom - top, plane.cols)
        scene = self._scene_now(fresh=True)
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
        marked = [(hit.layer.y[hit.at], hit.layer.x[hit.at], hit.layer.color) for hit in found]
        draw_data(self, plane, scene, line, self.grid, marked)
        if found:
            draw_readout(self, plane, scene, found, row)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click in the legend hides or shows that series."""
        if is_click(event):
            for entry, series in self._entries:
                if entry.contains(event.y, event.x):
                    series.visible = not series.visible
                    return True
        return super().on_mouse(event)

    def _lay_out(self) -> Scene | None:
        room = self._room
        return arrange(self, self._colors(), room) if room.rows and room.cols else None

    def _named(self, name: object) -> Series:
        for series in self._all_series:
            if name is None or series.name == str(name):
                return series
        return self.add(name="" if name is None else str(name))

    def _colors(self) -> dict[Series, tf.Color]:
        cycle = self.theme.series if self.enabled else (self.theme.muted,)
        return {
            series: self.theme.resolve(series.color or cycle[at % len(cycle)])
            for at, series in enumerate(self._all_series)
        }
