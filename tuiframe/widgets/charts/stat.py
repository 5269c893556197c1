"""One number, in big digits."""

from __future__ import annotations

import math
from collections.abc import AsyncIterable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option, plotting
from tuiframe.widgets.charts.digits import LEAST_ROWS, draw_big
from tuiframe.widgets.charts.sliding import read_samples
from tuiframe.widgets.charts.sparkline import spark_levels
from tuiframe.widgets.charts.values import (
    Thresholds,
    Value,
    checked_blitter,
    checked_end,
    checked_thresholds,
    threshold_color,
    to_end,
    to_number,
)

_LEAST_SPARK = 6  # Columns.
_BOLD = tf.Style.BOLD


def _checked_seconds(value: Value) -> float:
    if (seconds := checks.finite(value)) <= 0:
        raise ValueError(f"stale_after is longer than 0, not {kit.quote(value)}")
    return seconds


def _is_many(value: Any) -> bool:
    if isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0:
        return False
    ways = "__iter__", "__len__", "fetchall", "collect"
    return any(hasattr(type(value), name) for name in ways)


def _checked_digits(value: object) -> int:
    if not 1 <= (count := checks.cells(value)) <= 15:
        raise ValueError(f"digits is from 1 to 15, not {kit.quote(value)}")
    return count


@kit.near_misses(data="value", label="title", text="value")
@kit.options
class Stat(tf.Widget):
    """One number in big digits that fit their room, with its change and a sparkline.

    Args:
        value: A number or a duration, or None while it is unknown. Assigning it adds a sample.
            Many, such as a list or a series, take the place of all the samples.
        title: Stands at the top.
        unit: What the value is given in, such as "ms", "/s" or "$".
        digits: How many significant digits show at most.
        thresholds: `(70, 90)` warns from 70 and alarms from 90, and `(20, 10)` does so going
            down. A dict gives the colour from each level up, such as `{80: "error"}`.
        color: The colour short of any threshold, or a role of the theme.
        change: How the change shows: "percent", "difference" or "none". By default it is a
            percentage, unless the unit is one, or is degrees, or the earlier value is 0 or less.
        baseline: What the value is compared with. By default it is the sample before.
        better: Whether "higher" or "lower" is good, which colours the change. By default the
            thresholds tell.
        sparkline: Whether the samples show, once there are two.
        stale_after: The seconds without a new value after which it shows as stale.
        align: Where the title and the number stand: "start", "center" or "end".
        history: How many samples are kept.
        blitter: What the digits are drawn with. By default it is pixels, where the terminal has
            them. Any other gives half blocks.

    Example:
        ```python
        requests = Stat(1511, title="Requests", unit="/s", stale_after=10)
        requests.append(1620)
        ```
    """

    value: option[float | None, Value | Iterable[Value]] = option(default=None, kw_only=False)
    title: option[tf.TextLike] = option(default="", check=checks.text)
    unit: option[str] = option(default="", check=checks.unit)
    digits: option[int] = option(default=3, check=_checked_digits)
    thresholds: option[Thresholds] = option(default=(), check=checked_thresholds)
    color: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    change: option[Literal["percent", "difference", "none"] | None] = option(
        default=None, check=checks.optional(checks.one_of("percent", "difference", "none"))
    )
    baseline: option[float | None, Value] = option(default=None, check=checked_end)
    better: option[Literal["higher", "lower"] | None] = option(
        default=None, check=checks.optional(checks.one_of("higher", "lower"))
    )
    sparkline: option[bool] = option(default=True, check=bool)
    stale_after: option[float | None, Value] = option(
        default=None, check=checks.optional(_checked_seconds)
    )
    align: option[tf.Align | str] = option(default=tf.Align.START, check=tf.Align)
    history: option[int | None] = option(default=1024, check=checks.limit)
    blitter: option[tf.Blitter | str | None] = option(default=None, check=checked_blitter)

    stale = tf.state(False, check=bool)
    """Whether the value is out of date. Assign True when a poll fails; a new value ends that."""

    __samples = kit.part(lambda self: plotting.SampleBuffer(self.history))
    __updated = tf.state[float | None](None)  # When the last value came.
    __marked = tf.state(False)
    __alarm = kit.part(kit.Alarm)

    @value.getter
    def __get_value(self) -> float | None:
        return None if math.isnan(value := self.__samples.get()) else value

    @value.setter
    def __set_value(self, value: Any) -> None:
        if _is_many(value):
            numbers = read_samples(self, value)
            self.__samples.clear()
            self.extend(numbers)
        else:
            self.append(value)

    @stale.getter
    def __get_stale(self) -> bool:
        limit = self.stale_after
        age = None if limit is None else self.__age()
        return self.__marked or (age is not None and limit is not None and age >= limit)

    @stale.setter
    def __set_stale(self, stale: bool) -> None:
        self.__marked = stale
        if not stale and self.stale:
            self.__updated = kit.unshadowed(self).now()

    @thresholds.validator
    def __to_thresholds(self, thresholds: Thresholds) -> Thresholds:
        return checked_thresholds(thresholds, partial(to_number, self))

    @baseline.validator
    def __to_baseline(self, value: Value) -> float | None:
        return to_end(self, value)

    @history.validator
    def __fit_history(self, history: int | None) -> int | None:
        with suppress(AttributeError):  # A subclass may assign it before `__init__`.
            self.__samples.history = history
        return history

    @property
    def values(self) -> NDArray[np.float64]:
        """A copy of the samples that are held, oldest first, with NaN for gaps."""
        self.history  # noqa: B018  A widget that reads any state in `draw` follows all changes.
        return self.__samples.values.copy()

    def append(self, value: Value) -> None:
        """Add a sample, which becomes the value. Any thread may call this.

        Args:
            value: A number or a duration. Every kind of null is a gap, and shows as "–".
        """
        self.__samples.append(to_number(self, value))
        self.__note_update()

    def extend(self, values: Iterable[Value] | Any) -> None:
        """Append many samples. If one is not a number, none is added.

        Args:
            values: A sequence, an array, a series, or a frame or a query of one column.
        """
        self.__samples.extend(numbers := read_samples(self, values))
        if len(numbers):
            self.__note_update()

    def clear(self) -> None:
        """Drop the value and every sample."""
        self.__samples.clear()
        self.__updated, self.__marked = None, False
        kit.unshadowed(self).refresh()

    def feed(self, source: AsyncIterable[Value]) -> tf.Job:
        """Append each item of an async iterable, in a task that ends with this widget.

        Args:
            source: Gives numbers.
        """
        return kit.feed(self, source, self.append)

    def format_value(self, value: float) -> str:
        """The text for a value. The first number in it is drawn big.

        Args:
            value: It is NaN if there is none.
        """
        return kit.format_number(value, self.unit, digits=self.digits)

    def color_at(self, value: float) -> tf.Color:
        """The colour that the thresholds give a value.

        Args:
            value: Any value.
        """
        return self.theme.resolve(threshold_color(self.thresholds, value, self.color))

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """Where there is no height to fill, it takes the rows of a small tile."""
        return 4 + bool(self.title) + (self.sparkline and len(self.__samples) > 1), None

    def draw(self, plane: tf.Plane) -> None:
        """Draw as much as fits: the value, then the title, the change and the sparkline."""
        (rows, cols), theme, stale = plane.size, self.theme, self.stale
        samples = self.__samples.newest(max(cols, 16))
        value, live = float(samples[-1]), self.enabled and not stale
        color = self.color_at(value) if live and value == value else theme.muted
        text, note = (
            self.format_value(value),
            self.__stale_note() if stale else self.__change(samples),
        )
        self.__watch_age(stale)
        if not (rows and cols):
            return
        has_spark = self.sparkline and np.count_nonzero(samples == samples) > 1
        spark = partial(self.__draw_spark, plane, samples, color) if has_spark else None
        if rows == 1:
            left = self.__draw_line(plane, 0, self.title, text, color, note)
            if spark and cols - left >= _LEAST_SPARK:
                spark(tf.Rect(0, left, 1, cols - left))
            return
        # The row for the change is kept before there is one, so that the digits stay put.
        top = int(bool(self.title or note) or (self.change != "none" and rows > LEAST_ROWS))
        unsaid = self.__draw_header(plane, note, stale) if top else note
        below = 0 if not self.sparkline or rows - top <= LEAST_ROWS else max((rows - top) // 4, 1)
        room = tf.Rect(top, 0, rows - top - (below if has_spark else 0), cols)
        used = draw_big(
            self,
            plane,
            room,
            text,
            color,
            most=rows - top - below,
            unit=self.unit,
            align=tf.Align(self.align),
            blitter=self.blitter,
        )
        if used is None:
            left = self.__draw_line(plane, top, "", text, color, unsaid)
            used = tf.Rect(top, 0, 1, left - 2)
        bottom, right = used.y + used.rows, used.x + used.cols + 2
        if spark and bottom < rows:
            height = min(rows - bottom - (rows - bottom > 2), max(rows // 2, 1))
            spark(tf.Rect(rows - height, 0, height, cols))
        elif spark and cols - right >= _LEAST_SPARK:
            height = max(used.rows - 1, 1)
            spark(tf.Rect(bottom - height, right, height, cols - right))

    def __note_update(self) -> None:
        if not math.isnan(self.__samples.get()):
            self.__updated, self.__marked = kit.unshadowed(self).now(), False
        kit.unshadowed(self).refresh()

    def __age(self) -> float | None:
        updated = self.__updated
        return None if updated is None else max(kit.unshadowed(self).now() - updated, 0)

    def __watch_age(self, stale: bool) -> None:
        limit = self.stale_after
        if (stale or limit is not None) and (age := self.__age()) is not None:
            step = 1 if age < 60 else 60
            wait = step - age % step if stale or limit is None else limit - age
            self.__alarm.set(max(wait, 0.001))
        else:
            self.__alarm.cancel()

    def __stale_note(self) -> tf.Text:
        age, text = self.__age(), "stale"
        if age is not None and age >= 1:
            whole = next(step for step in (86400, 3600, 60, 1) if age >= step)
            text += " " + kit.format_number(age // whole * whole, "s")
        return tf.Text(text, fg=self.theme.warning if self.enabled else self.theme.muted)

    def __change(self, samples: NDArray[np.float64]) -> tf.Text:
        value, kind, unit, theme = float(samples[-1]), self.change, self.unit, self.theme
        earlier = samples[:-1] if samples[-2] == samples[-2] else self.__samples.values[:-1]
        earlier = earlier[~np.isnan(earlier)]
        before = self.baseline
        before = before if before is not None else float(earlier[-1]) if len(earlier) else math.nan
        if kind == "none" or not math.isfinite(change := value - before):
            return tf.Text()
        if kind is None and before > 0 and not unit.strip().startswith(("%", "°")):
            kind = "percent"
        if kind == "percent" and before:
            share = abs(change / before) * 100
            amount = "<0.1%" if 0 < share < 0.05 else kit.format_number(round(share, 1), "%")
        else:  # From 40% to 50% is ten percentage points.
            amount = kit.format_number(abs(change), "pp" if unit.strip() == "%" else unit)
        better, levels = self.better, self.thresholds
        if better is None and not isinstance(levels, Mapping) and levels:
            better = "higher" if checks.finite(levels[0]) > checks.finite(levels[-1]) else "lower"
        color = theme.success if (change > 0) == (better == "higher") else theme.error
        arrows = "▲▼=" if self.capabilities.unicode else "+-="
        arrow = arrows[0 if change > 0 else 1 if change < 0 else 2]
        return tf.Text(
            f"{arrow} {amount}", fg=color if better and change and self.enabled else theme.muted
        )

    def __draw_header(self, plane: tf.Plane, note: tf.Text, urgent: bool) -> tf.Text:
        """Draw the title and the note, and return the note if it had no room."""
        cols, title, align = plane.cols, self.title, tf.Align(self.align)
        width, left_out = tf.text.width(title), tf.Text()
        if note and width + note.width + bool(width) > cols:
            # That the value is stale matters more than the end of the title.
            note, left_out = (
                (tf.Text("stale", fg=self.theme.warning), left_out) if urgent else (left_out, note)
            )
        room = cols - note.width - bool(note)
        x = min(align.offset(cols, min(width, room)), cols - min(width, room))
        x = x if align == "end" else min(x, room - min(width, room))
        plane.put_text(0, x, title, fg=self.theme.muted, style=_BOLD, width=room)
        plane.put_text(0, 0 if align == "end" else cols - note.width, note)
        return left_out

    def __draw_line(
        self, plane: tf.Plane, y: int, title: tf.TextLike, text: str, color: tf.Color, note: tf.Text
    ) -> int:
        """Draw on one row as far as it fits, and return the first column that is left free."""
        room, line = plane.cols - tf.text.width(text), tf.Text(text, fg=color, style=_BOLD)
        if note and room > note.width + (
            tf.text.width(title) + 1 if title and not self.stale else 0
        ):
            line, room = line + " " + note, room - note.width - 1
        elif self.stale and room > len("stale"):
            line, room = line + tf.Text(" stale", fg=self.theme.warning), room - len(" stale")
        if title and room > 2:
            line = tf.Text(tf.text.clip(title, room - 1), fg=self.theme.muted) + " " + line
        x = max(tf.Align(self.align).offset(plane.cols, line.width), 0)
        return x + plane.put_text(y, x, line, width=plane.cols) + 2

    def __draw_spark(
        self, plane: tf.Plane, samples: NDArray[np.float64], color: tf.Color, area: tf.Rect
    ) -> None:
        bars, ground = plotting.Bars.of(self, "8x1"), self.theme.background
        fades = self.capabilities.colors >= 256 and ground.rgb and color.index is None
        # The highest bar stops short, so that it does not touch what is above.
        steps = max(area.rows * bars.steps - bars.steps // 4, 1)
        levels = spark_levels(samples[-area.cols :], steps, None, None)
        bars.draw(plane, area, levels, [color.mix(ground, 0.55) if fades else color])
