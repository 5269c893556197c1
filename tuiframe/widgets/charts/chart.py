"""A chart of lines, points, bars, areas and histograms."""

from __future__ import annotations

from collections.abc import AsyncIterable, Callable, Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option, plotting
from tuiframe.widgets.charts.annotations import Annotation, Annotations, AxisName
from tuiframe.widgets.charts.chart_layout import (
    Options,
    Range,
    Scene,
    Settings,
    find_ranges,
    lay_out,
)
from tuiframe.widgets.charts.histogram import Bins, checked_bins
from tuiframe.widgets.charts.layers import Source
from tuiframe.widgets.charts.legend import Entry, Header, draw_header, entries_of
from tuiframe.widgets.charts.marks import painter
from tuiframe.widgets.charts.positions import (
    Position,
    Seconds,
    checked_place,
    read_position,
    to_place,
)
from tuiframe.widgets.charts.prepared import Prepared, Work
from tuiframe.widgets.charts.readout import draw_readout, hits, marked
from tuiframe.widgets.charts.series import (
    Kind,
    Series,
    SeriesList,
    checked_kind,
    feed_points,
    snapshot_of,
)
from tuiframe.widgets.charts.values import (
    Value,
    check_order,
    checked_blitter,
    checked_end,
    to_end,
    to_number,
)
from tuiframe.widgets.charts.zoom import KEY_ZOOM, Navigator, View

__all__ = ["Chart", "Series"]

Values: TypeAlias = Value | Mapping[Any, Any]
XScale: TypeAlias = Literal["linear", "log", "time"]

_LEAST_ROWS = 4  # The title and the labels leave so many for the axes and the data.
_SLOW = 15_000_000  # The cost beyond which the picture is made in the background.


def _checked_window(window: Value) -> float | None:
    if window is None:
        return None
    if (span := checks.finite(window)) <= 0:
        raise ValueError(f"a window is longer than 0, not {kit.quote(window)}")
    return Seconds(span) if isinstance(window, timedelta | np.timedelta64 | Seconds) else span


def _to_view(view: Any, read: Callable[[Any], float | None]) -> View:
    if view is None:
        return None
    if not isinstance(view, tuple | list) or len(view) != 2:
        raise TypeError(f"a view is (low, high), or None for everything, not {kit.quote(view)}")
    low, high = map(read, view)
    if low is None or high is None or low >= high:
        raise ValueError(f"a view goes from a lower value to a higher one, not {kit.quote(view)}")
    return low, high


@kit.near_misses(data="replace()", values="replace()", x="replace(data, x=...)")
@kit.options
class Chart(tf.Widget):
    """Series of numbers on axes, with a legend, zoom, pan and a read-out under the pointer.

    Args:
        data: One column of numbers; a frame, a query, rows or a dict of columns, with a series for
            each column; or a dict of categories, or of times, to numbers.
        x: The positions: numbers, times, durations or names. Or the name of the column of `data`
            that holds them. By default the points count from 0, or take the index of pandas.
        kind: "line", "scatter", "bar", "area" or "histogram", for the series that name none.
            "barh" is for bars that lie down, and turns the whole chart.
        title: Stands at the top left.
        unit: What the values are given in, such as "ms" or "B/s".
        y_label: Says what the values are.
        log: Whether the y axis is logarithmic.
        minimum: The lower end of y. By default it follows the data that shows.
        maximum: The upper end of y. By default it follows the data that shows.
        x_unit: What the positions are given in, or the samples of a histogram.
        x_label: Says what the positions are.
        x_scale: "linear", "log" or "time". By default it follows the data. With "time", numbers
            are POSIX seconds, and a point without a position is stamped with the present.
        x_minimum: The lower end of x.
        x_maximum: The upper end of x.
        y2_unit: As `unit`, for the series that are added with `axis="y2"`.
        y2_label: As `y_label`, for those series.
        y2_log: As `log`, for those series.
        y2_minimum: As `minimum`, for those series.
        y2_maximum: As `maximum`, for those series.
        window: How much of x shows, up to the latest point. The rest is a pan away. With a
            `timedelta`, a point that is appended without a position is stamped with the present.
        history: How many points a series keeps, if it names no number. By default it keeps all.
        bins: The number of a histogram's bins, or their edges. By default they follow the zoom.
        stacked: Whether bars, and areas, stand on those that were added before them.
        blitter: "pixel" draws a smooth bitmap where the terminal can. The default, and what
            "pixel" gives elsewhere, is braille for lines and eighths of blocks for fills.
        legend: Whether the named series are listed.
        grid: Whether lines run across from the ticks.
        axes: Whether the axes show. Below 4 rows or 16 columns the data has all the room.
        on_zoom: Is called with `x_view` when the user zooms or pans along x.

    Example:
        ```python
        chart = Chart({"read": [3, 5, 4], "write": [1, 2, 6]}, unit="MB/s")
        chart.append({"read": 7, "write": 2})
        ```
    """

    data: Any = kit.argument(default=None, kw_only=False)
    x: Iterable[Position] | Any = kit.argument(default=None)
    kind: option[Kind] = option(default="line", check=checked_kind)
    title: option[tf.TextLike] = option(default="", check=checks.text)
    unit: option[str] = option(default="", check=checks.unit)
    y_label: option[tf.TextLike] = option(default="", check=checks.text)
    log: option[bool] = option(default=False, check=bool)
    minimum: option[float | None, Value] = option(default=None, check=checked_end)
    maximum: option[float | None, Value] = option(default=None, check=checked_end)
    x_unit: option[str] = option(default="", check=checks.unit)
    x_label: option[tf.TextLike] = option(default="", check=checks.text)
    x_scale: option[XScale | None] = option(
        default=None, check=checks.optional(checks.one_of("linear", "log", "time"))
    )
    x_minimum: option[float | None, Position] = option(default=None, check=checked_place)
    x_maximum: option[float | None, Position] = option(default=None, check=checked_place)
    y2_unit: option[str] = option(default="", check=checks.unit, added=True)
    y2_label: option[tf.TextLike] = option(default="", check=checks.text, added=True)
    y2_log: option[bool] = option(default=False, check=bool, added=True)
    y2_minimum: option[float | None, Value] = option(default=None, check=checked_end, added=True)
    y2_maximum: option[float | None, Value] = option(default=None, check=checked_end, added=True)
    window: option[float | None, Value] = option(default=None, check=_checked_window)
    history: option[int | None] = option(default=None, check=checks.limit)
    bins: option[Bins] = option(default=None, check=checked_bins)
    stacked: option[bool] = option(default=False, check=bool)
    blitter: option[tf.Blitter | str | None] = option(default=None, check=checked_blitter)
    legend: option[bool] = option(default=True, check=bool)
    grid: option[bool] = option(default=True, check=bool)
    axes: option[bool] = option(default=True, check=bool)
    on_zoom: Callable[[View], object] | None = kit.callback()

    focusable = True
    x_view = tf.state[Any](None)
    """The `(low, high)` of x that is zoomed in on, or None. It reads back as floats."""
    y_view = tf.state[Any](None)
    """The same for y. While it is None, y fits whatever shows."""

    __series = kit.part(SeriesList)
    __annotations = kit.part(Annotations)
    __navigator = kit.part(Navigator)
    __picture = kit.part[Prepared[Scene]](Prepared)
    __entries = kit.part[tuple[object, list[Entry]]](lambda self: (None, []))
    __header = kit.part(lambda self: plotting.DrawCache())
    __legend = kit.part[list[tuple[tf.Rect, Series]]](lambda self: [])

    @minimum.validator
    @maximum.validator
    def __to_end(self, value: Value) -> float | None:
        return to_end(self, value)

    @y2_minimum.validator
    @y2_maximum.validator
    def __to_second_end(self, value: Value) -> float | None:
        return to_end(self, value, "y2_unit")

    @x_minimum.validator
    @x_maximum.validator
    def __to_place(self, value: Position) -> float | None:
        return to_place(self, value)

    @x_view.validator
    def __to_x_view(self, view: Any) -> View:
        return _to_view(view, self.__to_place)

    @y_view.validator
    def __to_y_view(self, view: Any) -> View:
        return _to_view(view, self.__to_end)

    @history.validator
    def __fit_history(self, history: int | None) -> int | None:
        with suppress(AttributeError):  # A subclass may assign it before `__init__`.
            self.__series.keep(history)
        return history

    def __post_init__(self, data: Any = None, x: Any = None) -> None:
        check_order(self.minimum, self.maximum)
        check_order(self.x_minimum, self.x_maximum, "x_")
        check_order(Chart.y2_minimum.value_in(self), Chart.y2_maximum.value_in(self), "y2_")
        if data is not None:
            self.extend(data, x=x)
        elif x is not None:
            raise TypeError("x is given without data; pass it to add() with its values")

    @property
    def series(self) -> tuple[Series, ...]:
        """The series, in the order that they were added."""
        self.history  # noqa: B018  A widget that reads any state in `draw` follows all changes.
        return self.__series.all

    def __getitem__(self, name: str) -> Series:
        """The first series of a name.

        Args:
            name: Its name.
        """
        for series in (every := self.series):
            if series.name == name:
                return series
        raise KeyError(f"no series is named {name!r}; there are {[s.name for s in every]}")

    def add(
        self,
        values: Any = (),
        *,
        x: Iterable[Position] | Any = None,
        name: str = "",
        kind: Kind | None = None,
        color: tf.ColorLike | None = None,
        history: int | None = None,
        bins: Bins = None,
        axis: Literal["y", "y2"] = "y",
    ) -> Series:
        """Add a series and return it.

        Args:
            values: One column of numbers. A pandas series brings its index, and a dict its keys.
            x: Their positions, or the name of the column of `values` that holds them.
            name: What the legend calls it.
            kind: In place of the chart's.
            color: A colour or a role of the theme. By default it is the next of the theme's series.
            history: In place of the chart's.
            bins: In place of the chart's.
            axis: "y2" gives it a scale of its own, on the other side.
        """
        return self.__series.add(
            values, x, history, name=name, kind=kind, color=color, bins=bins, axis=axis
        )

    def discard(self, series: Series | str) -> None:
        """Take a series out of the chart, if it is there.

        Args:
            series: The series, or a name for all that have it.
        """
        self.__series.discard(series)
        kit.unshadowed(self).refresh()

    def append(self, value: Values, *, x: Position = None) -> None:
        """Add a point to the first series, or one to each series that a dict names.

        Args:
            value: A number, or a dict. In a chart of one unnamed series of categories, a dict
                names those.
            x: The position. By default it comes one after the last, or on a time axis now.
        """
        self.__series.append(value, x)
        kit.unshadowed(self).refresh()

    def extend(self, data: Any, *, x: Iterable[Position] | Any = None) -> None:
        """Add points. A new name makes a new series, and a known category takes the new value.

        Args:
            data: As for the constructor.
            x: As for the constructor. The name of a column need only be given once.
        """
        self.__series.extend(data, x)
        kit.unshadowed(self).refresh()

    def replace(self, data: Any, *, x: Iterable[Position] | Any = None) -> None:
        """Show other data, in one step. A series that it names keeps its look, and the rest go.

        Args:
            data: As for the constructor.
            x: As for `extend`.
        """
        self.__series.extend(data, x, fresh=True)
        kit.unshadowed(self).refresh()

    def clear(self) -> None:
        """Drop the points of every series, and keep the series."""
        for series in self.__series.all:
            series.clear()

    def feed(self, source: AsyncIterable[Values | tuple[Position, Values]]) -> tf.Job:
        """Append each item of an async iterable, in a task that ends with the chart.

        Args:
            source: Gives what `append` takes, or pairs of `(x, value)`.
        """
        return feed_points(self, source, self.append)

    def add_threshold(
        self,
        value: Value,
        label: tf.TextLike = "",
        *,
        color: tf.ColorLike = "warning",
        axis: Literal["y", "y2"] = "y",
    ) -> Annotation:
        """Draw a line at a value, behind the data. An open end of the range takes it in.

        Args:
            value: Where the line is.
            label: Stands on the line.
            color: A colour, or a role of the theme.
            axis: The axis that the value is on.
        """
        return self.__annotate(checks.one_of("y", "y2")(axis), (value,), label, color)

    def add_band(
        self,
        low: Position,
        high: Position,
        label: tf.TextLike = "",
        *,
        color: tf.ColorLike = "muted",
        axis: AxisName = "y",
    ) -> Annotation:
        """Shade a range of values, or of positions, behind the data.

        Args:
            low: Where it begins, or None for the edge.
            high: Where it ends, or None for the edge.
            label: Stands in the band.
            color: A colour, or a role of the theme.
            axis: "y", "y2" or "x".
        """
        return self.__annotate(checks.one_of("x", "y", "y2")(axis), (low, high), label, color)

    def add_marker(
        self, x: Position = None, label: tf.TextLike = "", *, color: tf.ColorLike = "muted"
    ) -> Annotation:
        """Mark an event with a line, behind the data.

        Args:
            x: Its position. By default it is that of the newest point, or on a time axis now.
            label: Stands beside the line.
            color: A colour, or a role of the theme.
        """
        return self.__annotate("x", (self.__series.latest() if x is None else x,), label, color)

    def locate(
        self, y: Value, x: Position, *, axis: Literal["y", "y2"] = "y"
    ) -> tuple[int, int] | None:
        """The `(row, col)` that a point was last drawn in, or None if it is out of view.

        Args:
            y: Its value.
            x: Its position.
            axis: The axis that the value is on.
        """
        second = checks.one_of("y", "y2")(axis) == "y2"
        value = to_number(self, y, "y2_unit" if second else "unit")
        if (scene := self.__navigator.scene) is None:
            return None
        if not isinstance(x, str):
            if not np.isfinite(read_position(self, x)[0]):
                return None
            x = to_place(self, x)
        return scene.axes.locate(value, scene.resolve("x", x), y2=second)

    def format_tick(self, axis: Literal["x", "y", "y2"], value: float, label: str) -> str:
        """The text at a tick. Override it to change the label that was chosen.

        Args:
            axis: The axis of the tick.
            value: Where it is.
            label: The usual text.
        """
        return label

    __usual_format_tick = format_tick

    def format_value(self, value: float) -> str:
        """The text of a value of the first y axis in the read-out.

        Args:
            value: The value.
        """
        scene = self.__navigator.scene
        return (scene.ranges.y if scene else plotting.Axis(0, 1, unit=self.unit)).format(value)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the legend, the axes, the data and the read-out."""
        (rows, cols), top, self.__legend = plane.size, 0, []
        options, (header, legend, x_label) = self.__options, self.__texts
        with self.__series.lock:
            entries, sources = self.__current_entries(options), []
            for series, name, kind, color, visible, axis, bins in entries:
                if visible and len((points := snapshot_of(series)).y):
                    sources.append(Source(points, name, kind, color, bins, axis == "y2"))
        if (spare := rows - _LEAST_ROWS - 1) > 0:
            listed = entries if legend else []
            draw = partial(draw_header, plane, header, listed, 1 + spare // 3)
            top, self.__legend = self.__header.draw(plane, (header, listed), draw)
        bottom = rows - bool(x_label and rows - top > _LEAST_ROWS + 1)
        scene = None
        if bottom > top and cols:
            room = tf.Rect(top, 0, bottom - top, cols)
            lit = options.blitter == "pixel" and self.focused
            settings = Settings(tuple(sources), self.__annotations.notes(), room, options, lit)
            slow = sum([source.cost for source in sources]) > _SLOW
            scene = self.__picture.update(settings, partial(self.__make, settings), slow=slow)
        self.__navigator.scene = scene
        if scene is not None:
            if bottom < rows:
                x, muted = scene.axes.area.x, header.theme.muted
                plane.put_text(bottom, x, x_label, fg=muted, align="center")
            self.__draw_scene(plane, scene)
        self.__picture.draw_status(plane)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Arrows pan; with Shift they move the read-out, or zoom y. Escape hides the read-out."""
        return self.__navigator.on_key(event)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """The wheel zooms and a drag pans. A click in the legend hides or shows that series."""
        for entry, series in self.__legend if kit.is_click(event) else ():
            if entry.contains(event.y, event.x):
                series.visible = not series.visible
                return True
        return self.__navigator.on_mouse(event)

    @tf.binding("+", "=", help="Zoom in")
    def __zoom_in(self) -> None:
        self.__navigator.zoom(1 / KEY_ZOOM)

    @tf.binding("-", help="Zoom out")
    def __zoom_out(self) -> None:
        self.__navigator.zoom(KEY_ZOOM)

    @tf.binding("0", "home", help="Reset")
    def __reset_view(self) -> None:
        self.__navigator.reset()

    def __annotate(
        self, axis: AxisName, ends: tuple[Any, ...], label: tf.TextLike, color: tf.ColorLike
    ) -> Annotation:
        if axis == "x":
            ends = tuple(end if isinstance(end, str) else to_place(self, end) for end in ends)
        else:
            ends = tuple(to_end(self, end, "unit" if axis == "y" else "y2_unit") for end in ends)
        return self.__annotations.add(axis, ends, label, color)

    @kit.derived(
        x_unit, x_scale, x_minimum, x_maximum, x_view, unit, log, minimum, maximum, y_view,
        y2_unit, y2_log, y2_minimum, y2_maximum, window, stacked, blitter, axes, grid, kind, bins,
    )  # fmt: skip
    def __options(self) -> Options:
        second: Any = (Chart.y2_unit, Chart.y2_log, Chart.y2_minimum, Chart.y2_maximum)
        return Options(
            Range(self.x_unit, self.x_scale == "log", self.x_minimum, self.x_maximum, self.x_view),
            Range(self.unit, self.log, self.minimum, self.maximum, self.y_view),
            Range(*[option.value_in(self) for option in second]),
            *(self.x_scale, self.window, self.stacked, self.blitter, self.axes, self.grid),
            (self.theme, self.capabilities, self.enabled, self.kind, self.bins),
        )

    @kit.derived(title, y_label, y2_label, legend, x_label)
    def __texts(self) -> tuple[Header, bool, tf.TextLike]:
        header = Header(self.title, self.y_label, Chart.y2_label.value_in(self), self.theme)
        return header, self.legend, self.x_label

    def __current_entries(self, options: Options) -> list[Entry]:
        series = self.__series
        if (key := (options.look, series.all, series.looks)) != self.__entries[0]:
            self.__entries = key, entries_of(series.all, self.theme, enabled=self.enabled)
        return self.__entries[1]

    def __make(self, settings: Settings) -> Work[Scene]:
        ranges = yield partial(find_ranges, settings)
        usual = getattr(self.format_tick, "__func__", None) is Chart.__usual_format_tick
        scene = lay_out(self, settings, ranges, None if usual else self.format_tick)
        if ranges.layers:
            yield painter(self, scene)
        return scene

    def __draw_scene(self, plane: tf.Plane, scene: Scene) -> None:
        axes, backdrop, (y, x, rows, _) = scene.axes, scene.backdrop, scene.axes.area
        if not scene.rasters:
            axes.draw(plane, x_labels=False)
            plane.put_text(y + (rows - 1) // 2, x, " no data ", fg=self.theme.muted, align="center")
            return
        up, along = self.__navigator.pointing() or (None, -1)
        pointed = 0 <= along < axes.length and 0 <= (up or 0) < axes.y.cells
        found = hits(scene, up, along) if pointed else []
        *fills, lines = scene.rasters
        if backdrop and not lines.smooth:
            plane = backdrop.draw_below(plane)
        axes.draw(plane)
        for raster in fills:
            raster.put(plane, y, x)
        lines = marked(lines, scene, found) if found and lines.smooth else lines
        lines.put(plane, y, x, over=fills[0] if fills else None)
        if backdrop:
            outline = None if scene.outline is None else partial(scene.outline.put, y=y, x=x)
            backdrop.draw_around(plane, outline, painted=lines.smooth)
        if found:
            draw_readout(plane, scene, found, up, self.format_value)
