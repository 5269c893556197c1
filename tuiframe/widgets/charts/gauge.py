"""A gauge."""

from __future__ import annotations

import math
from collections.abc import AsyncIterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np

import tuiframe as tf
from tuiframe.kit.checks import (
    checked_color,
    checked_finite,
    checked_text,
    checked_unit,
    one_of,
)
from tuiframe.kit.feeding import feed
from tuiframe.kit.numbers import Number, format_number, to_float
from tuiframe.kit.old_options import assign
from tuiframe.kit.plotting.dots import steps_across
from tuiframe.kit.plotting.pixels import checked_blitter, drawable, new_raster

Thresholds: TypeAlias = Sequence[Number] | Mapping[Any, tf.ColorLike]

_LEAST_BAR = 4
_HOLE = 0.74  # The inner radius of a dial, as a part of the outer.


def _checked_value(value: Number) -> float | None:
    number = to_float(value)
    return None if math.isnan(number) else number


def _checked_thresholds(thresholds: Thresholds) -> Thresholds:
    if isinstance(thresholds, Mapping):
        return {
            checked_finite(level): checked_color(color) or "accent"
            for level, color in thresholds.items()
        }
    if not isinstance(thresholds, tuple | list) or len(thresholds) > 2:
        raise TypeError(
            f"thresholds are (warning, error) or a dict of levels to colours, not {thresholds!r}"
        )
    return tuple(map(checked_finite, thresholds))


class Gauge(tf.Widget):
    """One value within a range, as a bar or a dial whose colour changes at thresholds.

    `thresholds=(70, 90)` warns from 70 and alarms from 90, and `(20, 10)` does so going down. A
    dict gives the colour from each level up, where a theme's name such as "error" will do.
    """

    value = tf.state[Number](None, check=_checked_value)
    minimum = tf.state[Number](0.0, check=checked_finite)
    maximum = tf.state[Number](100.0, check=checked_finite)
    thresholds = tf.state[Thresholds]((), check=_checked_thresholds)
    title = tf.state[tf.TextLike]("", check=checked_text)
    unit = tf.state("", check=checked_unit)
    kind = tf.state[Literal["bar", "dial"]]("bar", check=one_of("bar", "dial"))
    color = tf.state[tf.ColorLike | None](None, check=checked_color)
    """The colour short of any threshold."""
    blitter = tf.state[tf.Blitter | str | None](None, check=checked_blitter)
    """What a dial is drawn with. None is pixels where the terminal has them, or else braille."""

    def __init__(
        self,
        value: Number = None,
        *,
        minimum: Number = None,
        maximum: Number = None,
        thresholds: Thresholds | None = None,
        title: tf.TextLike | None = None,
        unit: str | None = None,
        kind: Literal["bar", "dial"] | None = None,
        color: tf.ColorLike | None = None,
        blitter: tf.Blitter | str | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, value=value, minimum=minimum, maximum=maximum, thresholds=thresholds)
        assign(self, title=title, unit=unit, kind=kind, color=color, blitter=blitter)
        if to_float(self.minimum) > to_float(self.maximum):
            raise ValueError(f"the minimum, {self.minimum}, is above the maximum, {self.maximum}")

    def feed(self, source: AsyncIterable[Number]) -> tf.Job:
        """Make each item of an async iterable the value."""
        return feed(self, source, lambda value: setattr(self, "value", value))

    def format_value(self, value: float) -> str:
        """The text for a value, which is NaN if there is none."""
        return format_number(value, self.unit)

    def color_at(self, value: float) -> tf.Color:
        """The colour that the thresholds give a value."""
        theme, thresholds = self.theme, self.thresholds
        color = self.color or (theme.success if thresholds else theme.accent)
        if isinstance(thresholds, Mapping):
            levels, sign = sorted(thresholds.items(), key=lambda item: item[0]), 1
        else:
            levels = list(zip(thresholds, ("warning", "error"), strict=False))
            sign = -1 if len(levels) == 2 and levels[0][0] > levels[1][0] else 1
        for level, beyond in levels:
            if sign * value >= sign * level:
                color = beyond
        return theme.resolve(color if self.enabled else "muted")

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """A bar is one row, and a dial fills its room."""
        return 1 if self.kind == "bar" else None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the dial if it is wanted and fits, or else the bar."""
        value, low, high = map(to_float, (self.value, self.minimum, self.maximum))
        half = high / 2 - low / 2  # The whole span might overflow.
        fraction = (value / 2 - low / 2) / half if half else float(value >= high)
        fraction = 0.0 if math.isnan(fraction) else min(max(fraction, 0.0), 1.0)
        color = self.theme.muted if math.isnan(value) else self.color_at(value)
        reading = tf.Text(self.format_value(value), fg=color, style=tf.Style.BOLD)
        if self.kind == "dial" and plane.rows >= 4 and plane.cols >= 12:
            self._draw_dial(plane, fraction, color, reading)
        else:
            self._draw_bar(plane, fraction, color, reading)

    def _at(self, fraction: float) -> float:
        return to_float(self.minimum) * (1 - fraction) + to_float(self.maximum) * fraction

    def _track(self, fraction: float) -> tf.Color:
        """The colour of the unfilled part, which hints at the thresholds."""
        theme, zone = self.theme, self.color_at(self._at(fraction))
        if not self.thresholds or self.capabilities.colors < 256 or not theme.background.rgb:
            return theme.border
        return zone.mix(theme.background, 0.72)

    def _draw_bar(self, plane: tf.Plane, fraction: float, color: tf.Color, text: tf.Text) -> None:
        # As wide as a reading gets, so that the bar keeps its length.
        usual = max(tf.text.width(self.format_value(self._at(at))) for at in (0, 0.0123, 0.777, 1))
        width, y, left = max(text.width, usual), (plane.rows - 1) // 2, 0
        if self.title and (room := plane.cols - width - 1) > 1:
            room = max(room - _LEAST_BAR - 1, min(room, 4))
            left = plane.put_text(y, 0, self.title, width=room) + 1
        plane.put_text(y, 0, tf.text.clip(text, plane.cols), align="end")
        length = plane.cols - left - width - 1
        if length <= 0:
            return
        plain = not self.capabilities.quadrants or not self.capabilities.unicode
        full, half = divmod(max(round(fraction * length * 2), fraction > 0), 2)
        filled = "■" * (full + half) if plain else "━" * full + "╸" * half
        x = left + plane.put_text(y, left, filled, fg=color)
        glyph = "━" if self.capabilities.colors >= 256 and not plain else "─"
        cells = ((at + 0.5) / length for at in range(len(filled), length))
        for _, run in groupby(cells, lambda at: self.color_at(self._at(at))):
            zone = list(run)
            x += plane.put_text(y, x, glyph * len(zone), fg=self._track(zone[0]))

    def _draw_dial(self, plane: tf.Plane, fraction: float, color: tf.Color, text: tf.Text) -> None:
        cell_height, cell_width = self.capabilities.cell_size or (2, 1)
        across = 2 * cell_height / cell_width  # The columns of a dial, for each of its rows.
        rows = max(min(plane.rows - 1, int(plane.cols / across)), 1)
        cols = min(round(rows * across), plane.cols)
        top, left = (plane.rows - rows - 1) // 2, (plane.cols - cols) // 2
        raster = new_raster(self, rows, cols, drawable(self, self.blitter or "pixel", "braille"))
        height, width = raster.size
        x = steps_across(raster, 0, width) / width * 2 - 1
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

        low, high = self._at(0), self._at(1)
        levels = [(to_float(level) - low) / ((high - low) or 1) for level in self.thresholds]
        edges = sorted({0.0, 1.0, *(at for at in levels if 0 < at < 1)})
        # Without colours, only a thinner track tells it from the value.
        rim = inner if self.capabilities.colors else np.sqrt(np.maximum(0.85 - x * x, 0))
        for start, end in pairwise(edges):
            if end > fraction:  # Each overlaps the one before, so that no seam shows.
                sector(max(start, fraction) - 0.004, end, self._track((start + end) / 2), rim)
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
        label.put_text(0, 0, text, width=plane.cols, align="center")
