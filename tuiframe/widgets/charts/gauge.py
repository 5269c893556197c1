"""A gauge."""

from __future__ import annotations

import math
from collections.abc import AsyncIterable, Iterable
from functools import lru_cache, partial
from itertools import groupby, pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option, plotting
from tuiframe.widgets.charts.values import (
    Thresholds,
    Value,
    checked_blitter,
    checked_thresholds,
    checked_value,
    threshold_color,
    to_number,
)

_LEAST_BAR = 4
_HOLE = 0.74  # The inner radius of a dial, as a part of the outer.
_BOLD = tf.Style.BOLD


@lru_cache(maxsize=256)
def _axis(unit: str, low: float, high: float) -> plotting.Axis:
    return plotting.Axis(min(low, high), max(low, high), unit=unit)


@lru_cache(maxsize=1024)
def _written(value: float, unit: str, low: float, high: float) -> str:
    return _axis(unit, low, high).format(value, 3)


class _BarLayout(NamedTuple):
    """What stays the same while only the value changes."""

    low: float
    high: float
    unit: str
    title: tf.TextLike
    is_dial: bool
    color: tf.Color | None
    """That of every value, if there are no thresholds."""
    width: int
    """As wide as a reading gets, so that the bar keeps its length."""
    tracks: dict[int, tuple[tuple[int, tf.Color], ...]]
    """By the bar's length."""


@kit.near_misses(data="value", label="title", total="maximum")
@kit.options
class Gauge(tf.Widget):
    """One value within a range, as a bar or a dial whose colour changes at thresholds.

    Args:
        value: A number or a duration, or None while it is unknown.
        minimum: The value of an empty gauge.
        maximum: The value of a full gauge.
        thresholds: `(70, 90)` warns from 70 and alarms from 90, and `(20, 10)` does so going
            down. A dict gives the colour from each level up, such as `{80: "error"}`.
        title: Stands before the bar, or below the dial.
        unit: What the value is given in, such as "%" or "B".
        kind: "bar", or "dial", which needs 4 rows and 12 columns.
        color: The colour short of any threshold, or a role of the theme.
        blitter: What a dial is drawn with. By default it is pixels, or else braille.

    Example:
        ```python
        Gauge(78, title="Memory", unit="%", thresholds=(70, 90))
        ```
    """

    unit: option[str] = option(default="", check=checks.unit)
    value: option[float | None, Value] = option(default=None, kw_only=False, check=checked_value)
    minimum: option[float, Value] = option(default=0.0, check=checked_value)
    maximum: option[float, Value] = option(default=100.0, check=checked_value)
    thresholds: option[Thresholds] = option(default=(), check=checked_thresholds)
    title: option[tf.TextLike] = option(default="", check=checks.text)
    kind: option[Literal["bar", "dial"]] = option(default="bar", check=checks.one_of("bar", "dial"))
    color: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    blitter: option[tf.Blitter | str | None] = option(default=None, check=checked_blitter)

    @value.validator
    def __to_value(self, value: Value) -> float | None:
        return value if type(value) is float or value is None else to_number(self, value)

    @minimum.validator
    @maximum.validator
    def __to_end(self, value: Value) -> float:
        return checks.finite(to_number(self, value))

    @thresholds.validator
    def __to_thresholds(self, thresholds: Thresholds) -> Thresholds:
        return checked_thresholds(thresholds, partial(to_number, self))

    def __post_init__(self) -> None:
        if self.minimum > self.maximum:
            raise ValueError(f"the minimum, {self.minimum}, is above the maximum, {self.maximum}")

    def feed(self, source: AsyncIterable[Value]) -> tf.Job:
        """Make each item of an async iterable the value, in a task that ends with the gauge.

        Args:
            source: Gives numbers.
        """
        return kit.feed(self, source, lambda value: setattr(self, "value", value))

    def format_value(self, value: float) -> str:
        """The text for a value.

        Args:
            value: It is NaN if there is none.
        """
        return _written(value, self.unit, self.minimum, self.maximum)

    def color_at(self, value: float) -> tf.Color:
        """The colour that the thresholds give a value.

        Args:
            value: Any value in the range.
        """
        color = threshold_color(self.thresholds, value, self.color) if self.enabled else "muted"
        return self.theme.resolve(color)

    __usual_format_value, __usual_color_at = format_value, color_at

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """A bar is one row, and a dial fills its room."""
        return 1 if self.kind == "bar" else None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the dial if it is wanted and fits, or else the bar."""
        value, (rows, cols) = self.value, plane.size
        # What the hooks of a subclass depend on is not known, so nothing is kept for those.
        usual = (
            getattr(self.format_value, "__func__", None) is Gauge.__usual_format_value
            and getattr(self.color_at, "__func__", None) is Gauge.__usual_color_at
        )
        layout = self.__layout if usual else self.__lay_out(usual=False)
        low, high, unit, title, is_dial, color, widest, tracks = layout
        if value is None:
            value, fraction, color = math.nan, 0.0, self.theme.muted
        else:
            half, color = high / 2 - low / 2, color or self.color_at(value)  # No overflow.
            fraction = (value / 2 - low / 2) / half if half else float(value >= high)
            fraction = 0.0 if fraction < 0 else 1.0 if fraction > 1 else fraction
        text = _written(value, unit, low, high) if usual else self.format_value(value)
        if is_dial and rows >= 4 and cols >= 12:
            self.__draw_dial(plane, fraction, color, text)
            return
        width, y, left = len(text) if text.isascii() else tf.text.width(text), (rows - 1) // 2, 0
        room = cols - 1 - (width if width > widest else widest)
        if title and room > 1:
            left = plane.put_text(y, 0, title, width=max(room - _LEAST_BAR - 1, min(room, 4))) + 1
        if (length := room - left) > 0:
            if (track := tracks.get(length)) is None:
                track = tracks[length] = self.__zones(length, usual)
            plotting.draw_thin_bar(self, plane, (y, left, 1, length), fraction, color, track=track)
        if width < cols:
            plane.put_text(y, cols - width, text, fg=color, style=_BOLD)
        else:
            plane.put_text(y, 0, text, fg=color, style=_BOLD, width=cols)

    def __lay_out(self, *, usual: bool = True) -> _BarLayout:
        texts = (self.format_value(self.__at(at)) for at in (0, 0.0123, 0.777, 1))
        low, high, widest = self.minimum, self.maximum, max(map(tf.text.width, texts))
        color = self.color_at(low) if usual and not self.thresholds else None
        is_dial = self.kind == "dial"
        return _BarLayout(low, high, self.unit, self.title, is_dial, color, widest, {})

    __layout = kit.derived(unit, minimum, maximum, thresholds, title, kind, color)(__lay_out)

    def __at(self, fraction: float) -> float:
        return self.minimum * (1 - fraction) + self.maximum * fraction

    def __zones(self, length: int, usual: bool) -> tuple[tuple[int, tf.Color], ...]:
        """The colours of a bar's track, each with the cell that it ends before."""
        if not self.thresholds:
            return ((length, self.theme.border),)
        cells: Iterable[int] = range(length)
        if usual:  # The colour changes only beside a threshold.
            edges = [int(min(max(at, 0), 1) * length) for at in self.__levels()]
            near = {edge + step for edge in (*edges, length) for step in (-2, -1, 0, 1)}
            cells = sorted(at for at in near if 0 <= at < length)
        runs = groupby(cells, lambda at: self.color_at(self.__at((at + 0.5) / length)))
        return tuple((max(cells) + 1, self.__track(zone)) for zone, cells in runs)

    def __levels(self) -> list[float]:
        """Where the thresholds lie, from 0 at the minimum to 1 at the maximum."""
        low, half = self.minimum / 2, self.maximum / 2 - self.minimum / 2  # No overflow.
        return [(checks.finite(level) / 2 - low) / (half or 0.5) for level in self.thresholds]

    def __track(self, zone: tf.Color) -> tf.Color:
        """The colour of the unfilled part, which hints at the thresholds."""
        theme = self.theme
        if not self.thresholds or self.capabilities.colors < 256 or not theme.background.rgb:
            return theme.border
        return zone.mix(theme.background, 0.72)

    def __draw_dial(self, plane: tf.Plane, fraction: float, color: tf.Color, text: str) -> None:
        cell_height, cell_width = self.capabilities.cell_size or (2, 1)
        across = 2 * cell_height / cell_width  # The columns of a dial, for each of its rows.
        rows = max(min(plane.rows - 1, int(plane.cols / across)), 1)
        cols = min(round(rows * across), plane.cols)
        top, left = (plane.rows - rows - 1) // 2, (plane.cols - cols) // 2
        raster = plotting.new_raster(self, rows, cols, self.blitter or "pixel")
        height, width = raster.size
        x = raster.steps_across(0, width) / width * 2 - 1
        outer, inner = np.sqrt(1 - x * x), np.sqrt(np.maximum(_HOLE**2 - x * x, 0))

        def sector(start: float, end: float, ink: tf.Color, inner: Any = inner) -> None:
            # A ray from the centre bounds the columns on its own side, and the rest lie beyond it.
            low, high = inner, outer
            for at, side in ((start, 1), (end, -1)):
                ray = -x * math.tan(min(max(at, 1e-9), 1 - 1e-9) * math.pi + 1e-12)
                if (at < 0.5) == (side > 0):
                    low = np.maximum(low, ray)
                else:
                    high = np.minimum(high, ray)
            raster.fill((1 - high) * height, (1 - low) * height, ink)

        low, high = self.minimum, self.maximum
        edges = sorted({0.0, 1.0, *(at for at in self.__levels() if 0 < at < 1)})
        # Without colours, only a thinner track tells it from the value.
        rim = inner if self.capabilities.colors else np.sqrt(np.maximum(0.85 - x * x, 0))
        for start, end in pairwise(edges):
            if end > fraction:  # Each overlaps the one before, so that no seam shows.
                track = self.__track(self.color_at(self.__at((start + end) / 2)))
                sector(max(start, fraction) - 0.004, end, track, rim)
        if fraction:
            sector(0, fraction, color)
        raster.put(plane, top, left)

        ends = self.format_value(low), self.format_value(high)
        bottom, muted = top + rows, self.theme.muted
        title = tf.text.clip(self.title, plane.cols)
        if tf.text.width(title) + 2 * max(map(tf.text.width, ends)) + 2 <= cols:
            plane.put_text(bottom, left, ends[0], fg=muted)
            plane.put_text(bottom, left, ends[1], fg=muted, width=cols, align="end")
        plane.put_text(bottom, 0, title, align="center")
        label = plane.new_plane(1, plane.cols, y=bottom - 1 - (rows > 6))
        label.put_text(0, 0, text, fg=color, style=_BOLD, width=plane.cols, align="center")
