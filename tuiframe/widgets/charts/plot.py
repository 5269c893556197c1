"""A live bar plot."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option, plotting
from tuiframe.widgets.charts.annotations import Annotation, Annotations, Backdrop, Note, levels
from tuiframe.widgets.charts.sliding import Colors, Sliding, checked_colors, color_stops, whole
from tuiframe.widgets.charts.values import Floats, Value, checked_end, to_end, to_number

_FEWEST_BARS = 4  # Labels give way before the bars get fewer columns than this.
_BOLD = tf.Style.BOLD


class _Options(NamedTuple):
    """What a plot's look depends on, beside its size and its samples."""

    title: tf.TextLike
    readout: bool
    title_color: tf.Color | None
    rest: object


class _Layout(NamedTuple):
    """What stays the same for as long as the range does."""

    options: object
    axes: plotting.Axes
    """The newest sample is at x = 0."""
    bars: plotting.Bars
    stops: tuple[tf.Color, ...]
    below: int
    shown: int
    """How many samples show."""
    find_ruler: Callable[[Floats], plotting.Ruler]


@lru_cache(maxsize=64)
def _usual_width(unit: str) -> int:
    small, large = (tf.text.width(kit.format_number(value, unit)) for value in (250, 250e3))
    return large if large <= small + 2 else small + 1


@kit.near_misses(data="values", samples="values", label="title")
@kit.options
class Plot(Sliding):
    """The newest samples of a series as bars, which slide as more arrive.

    Args:
        values: The samples, as `extend` takes them. They read back as a copy, with NaN for gaps.
        title: Stands at the top left.
        unit: What the samples are given in, such as "ms" or "B/s".
        minimum: The lower end of the range. By default it follows the samples that show, and
            takes in zero. Give one to magnify a series that stays far from zero.
        maximum: The upper end of the range. By default it follows the samples that show.
        log: Whether the scale is logarithmic. Values of 0 and below then have no bar.
        direction: "row" for upright bars, or "column" for bars that lie one above the other.
        color: A colour or a role of the theme, or a list of them: a gradient from the foot of the
            bars to the end of the range.
        blitter: What the bars are drawn with. One that the terminal lacks gives way to the next.
        axes: Whether the labels of the axis show.
        readout: Whether the newest value shows at the top right.
        history: How many samples are kept, whatever the size.

    Example:
        ```python
        plot = Plot(title="Latency", unit="ms")
        plot.append(120)
        ```
    """

    title: option[tf.TextLike] = option(default="", check=checks.text)
    unit: option[str] = option(default="", check=checks.unit)
    minimum: option[float | None, Value] = option(default=None, check=checked_end)
    maximum: option[float | None, Value] = option(default=None, check=checked_end)
    log: option[bool] = option(default=False, check=bool)
    direction: option[checks.Direction] = option(default="row", check=checks.direction)
    color: option[Colors | None] = option(default=None, check=checked_colors)
    blitter: option[tf.Blitter | str] = option(default=tf.Blitter.EIGHTSTEP, check=tf.Blitter)
    axes: option[bool] = option(default=True, check=bool)
    readout: option[bool] = option(default=True, check=bool)

    __annotations = kit.part(Annotations)
    __axis = plotting.Axis(0, 1)  # As last drawn, like the next two.
    __layout = kit.part[_Layout | None](lambda self: None)
    __labels = kit.part(lambda self: plotting.DrawCache())
    __newest = 0

    @minimum.validator
    @maximum.validator
    def __to_end(self, value: Value) -> float | None:
        return to_end(self, value)

    def __post_init__(self) -> None:
        low, high = self.minimum, self.maximum
        if low is not None and high is not None and low >= high:
            raise ValueError(f"minimum must be below maximum, but they are {low:g} and {high:g}")
        for end in (low, high):
            if self.log and end is not None and end <= 0:
                raise ValueError(f"a log scale cannot reach {end:g}; leave that end out")

    def add_threshold(
        self, value: Value, label: tf.TextLike = "", *, color: tf.ColorLike = "warning"
    ) -> Annotation:
        """Draw a line at a value, behind the bars. An open end of the range takes it in.

        Args:
            value: Where the line is.
            label: Stands on the line.
            color: A colour, or a role of the theme.
        """
        return self.__annotations.add("y", (to_end(self, value),), label, color)

    def add_band(
        self, low: Value, high: Value, label: tf.TextLike = "", *, color: tf.ColorLike = "muted"
    ) -> Annotation:
        """Shade a range of values, behind the bars.

        Args:
            low: Where it begins, or None for the edge.
            high: Where it ends, or None for the edge.
            label: Stands in the band.
            color: A colour, or a role of the theme.
        """
        return self.__annotations.add("y", (to_end(self, low), to_end(self, high)), label, color)

    def add_marker(
        self, x: int | None = None, label: tf.TextLike = "", *, color: tf.ColorLike = "muted"
    ) -> Annotation:
        """Mark an event with a line, which slides with the bars.

        Args:
            x: The number of a sample. By default it is the newest.
            label: Stands beside the line.
            color: A colour, or a role of the theme.
        """
        at = max(self.x_range.stop - 1, 0) if x is None else whole(x, "x")
        return self.__annotations.add("x", (at,), label, color)

    def locate(self, y: Value, x: int) -> tuple[int, int] | None:
        """The `(row, col)` where a bar ends, as last drawn, or None if that is out of view.

        Args:
            y: The bar's value.
            x: The number of its sample.
        """
        if (layout := self.__layout) is None:
            return None
        tip = _tip(layout.axes.y, to_number(self, y))
        return layout.axes.locate(tip, float(whole(x, "x") - self.__newest))

    def format_value(self, value: float) -> str:
        """The text of a value, on the axis and in the readout. The axis skips an empty one.

        Args:
            value: The value.
        """
        axis, unit = self.__axis, self.unit
        return (axis if axis.unit == unit else plotting.Axis(0, 1, unit=unit)).format(value, 3)

    __usual_format_value = format_value

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the room that there is."""
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the header, the axis and the bars. When room is short, the bars get it."""
        (rows, cols), layout, notes = plane.size, self.__layout, self.__annotations.notes()
        if not rows or not cols:
            self.__layout = None
            return
        own = self.__options
        top = 1 if rows > 1 and (own.readout or own.title) else 0
        options = rows, cols, notes, own
        # What a subclass's own labels depend on is not known.
        usual = getattr(self.format_value, "__func__", None) is Plot.__usual_format_value
        layout = layout if usual and layout and layout.options == options else None
        samples: Floats = Sliding.newest(self, layout.shown if layout else 0)
        if layout is None or layout.find_ruler(samples) is not layout.axes.y:
            layout, samples = self.__lay_out(options, tf.Rect(top, 0, rows - top, cols), notes)
        _, axes, bars, stops, below, _, _ = self.__layout = layout
        ruler, newest = axes.y, self.x_range.stop - 1
        self.__newest = newest
        if top:
            self.draw_header(plane, stops[-1])
        # The axes keep their labels too, but comparing all that those depend on takes longer.
        self.__labels.draw(plane, axes, partial(axes.draw_labels, plane))
        lengths = bars.levels(samples, ruler)
        # Beside an axis, a line in place of the samples that have no bar tells them from gaps.
        marks_zero = axes.area.x and np.count_nonzero(lengths) < len(lengths)
        bare = (lengths == 0) & (samples == samples) if marks_zero else None
        if notes:
            backdrop = Backdrop(
                notes, axes, lambda axis, at: at - newest if axis == "x" else _tip(ruler, at)
            )
            plane = backdrop.draw_below(plane)
        bars.draw(plane, axes.area, lengths, stops, below=below, bare=bare)
        if notes:
            outline = partial(self.__draw_outline, axes, bars, lengths)
            backdrop.draw_around(plane, outline if bars.blitter == "pixel" else None)

    def draw_header(self, plane: tf.Plane, color: tf.Color) -> None:
        """Draw the title and the readout on the first row.

        Args:
            plane: The plane to draw on.
            color: That of the bars.
        """
        room, (title, readout, title_color, _) = plane.cols, self.__options
        value = self.value if readout else None
        if value is not None and (width := tf.text.width(text := self.format_value(value))) <= room:
            plane.put_text(0, room - width, text, fg=color, style=_BOLD)
            room -= width + 1
        if title:
            plane.put_text(0, 0, title, fg=title_color, style=_BOLD, width=room)

    @kit.derived(title, readout, unit, minimum, maximum, log, axes, direction, blitter, color)
    def __options(self) -> _Options:
        scale = self.unit, self.minimum, self.maximum, self.log, self.axes, self.direction
        look = self.blitter, self.color, self.theme, self.capabilities
        title_color = None if self.enabled else self.theme.muted
        return _Options(self.title, self.readout, title_color, (scale, look))

    def __draw_outline(
        self, axes: plotting.Axes, bars: plotting.Bars, lengths: Any, plane: tf.Plane
    ) -> None:
        """Fill the cells that bars of pixels reach."""
        blocks = plotting.Bars.of(self, "1x1", horizontal=bars.horizontal)
        lanes = lengths.reshape(-1, bars.lanes)
        longest = lanes[np.arange(len(lanes)), np.abs(lanes).argmax(1)]
        cells = np.sign(longest) * -(-np.abs(longest) // bars.steps)
        blocks.draw(plane, axes.area, cells, [self.theme.text], below=axes.y.below)

    def __lay_out(
        self, options: object, room: tf.Rect, notes: tuple[Note, ...]
    ) -> tuple[_Layout, Floats]:
        """The layout, and the samples that fit."""
        (top, _, rows, cols), lying, unit = room, self.direction == "column", self.unit
        minimum, maximum, log, lines = self.minimum, self.maximum, self.log, levels(notes, "y")
        bars, stops = (
            plotting.Bars.of(self, self.blitter, horizontal=lying),
            color_stops(self, self.color),
        )
        if self.color is None and self.capabilities.colors >= 256:
            stops = _shaded(stops[0], self.theme.background)

        def find_ruler(samples: Floats) -> plotting.Ruler:
            return plotting.Ruler.for_bars(
                np.append(samples, lines) if lines else samples, cols if lying else rows,
                minimum=minimum, maximum=maximum, log=log, unit=unit,
                gap=None if not labelled else 8 if lying else 0,
            )  # fmt: skip

        labelled, most, left = self.axes and rows > 1, max(cols - _FEWEST_BARS, 0), 0
        if labelled and lying:
            rows -= 1
        elif labelled and None in (minimum, maximum):
            # Room for a typical label, so that the bars stay put as the range changes.
            left = min(_usual_width(unit) + 1, most)
        first = left, labelled
        # The labels depend on the samples that show, and those on the room that the labels leave.
        while True:
            samples = Sliding.newest(self, (rows if lying else cols - left) * bars.lanes)
            ruler = find_ruler(samples)
            self.__axis = ruler.axis
            labels = {value: self.format_value(value) for value, _, _ in ruler.ticks}
            needed = 0 if lying else max(map(tf.text.width, labels.values()), default=0)
            if not needed or needed < left:
                break
            labelled = needed < most
            left = needed + 1 if labelled else 0
        if lying:
            area = tf.Rect(top, 0, rows, ruler.cells)
        else:
            area = tf.Rect(top + rows - ruler.cells, left, ruler.cells, cols - left)
        axes = plotting.Axes(
            self, area, ruler, plotting.Axis(0.5 - len(samples), 0.5), blitter=bars.blitter,
            horizontal=lying, room=room, format_tick=lambda _, value, label: labels[value],
        )  # fmt: skip
        # A margin that wide labels made depends on samples that it hides, so it is not kept.
        settled = options if (left, labelled) == first or None not in (minimum, maximum) else None
        return _Layout(settled, axes, bars, stops, ruler.below, len(samples), find_ruler), samples


def _tip(ruler: plotting.Ruler, value: float) -> float:
    """A value just inside the end of its bar, since that may lie on the edge between two cells."""
    axis = ruler.axis
    inset = math.copysign(axis.span * 1e-7, value - ruler.foot) * (value != ruler.foot)
    return float(axis.from_linear(axis.to_linear(value) - inset))


@lru_cache(maxsize=16)
def _shaded(color: tf.Color, ground: tf.Color) -> tuple[tf.Color, ...]:
    return (color,) if ground.is_default else (color.mix(ground, 0.45), color)
