"""A progress bar."""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator, Sized
from time import monotonic
from types import EllipsisType
from typing import Any, Generic, Literal, TypeAlias, TypeVar, Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_color, checked_text, checked_unit, one_of
from tuiframe.kit.feeding import feed, rest
from tuiframe.kit.numbers import Number, format_number, to_float
from tuiframe.kit.old_options import assign, needs_init, refuse_defaults

Item = TypeVar("Item")
Direction: TypeAlias = Literal["right", "left", "up", "down"]

_FROM_LEFT, _FROM_BELOW = " ▏▎▍▌▋▊▉█", " ▁▂▃▄▅▆▇█"
_WINDOW = 10.0  # Seconds that the rate is taken over.
_SAMPLING = 0.1
_IDLE = 60.0  # Seconds without progress after which the figures stop being updated.
_SWEEP = 2.4  # Seconds for an indeterminate bar to go there and back.
_LEAST_BAR = 8


def _checked_maximum(value: Number) -> float | None:
    maximum = to_float(value)
    if maximum < 0:
        raise ValueError(f"a maximum cannot be negative: {value!r}")
    return maximum if math.isfinite(maximum) else None


@needs_init
class ProgressBar(tf.Widget):
    """Shows how far `value` has come towards `maximum`, with the rate and the time left.

    While either is None the bar is indeterminate, and sweeps to and fro.
    """

    maximum = tf.state[Number](1.0, check=_checked_maximum)
    title = tf.state[tf.TextLike]("", check=checked_text)
    unit = tf.state("", check=checked_unit)
    direction = tf.state[Direction]("right", check=one_of("right", "left", "up", "down"))
    """The way that the bar grows."""
    color = tf.state[tf.ColorLike | None](None, check=checked_color)
    details = tf.state(True, check=bool)
    """Whether figures stand beside the bar."""
    _done_so_far = tf.state(0.0)
    _redraw_timer: tf.Job | None = None

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        refuse_defaults(cls, "value")

    def __init__(
        self,
        value: Number = 0,
        *,
        maximum: Number | EllipsisType = ...,
        title: tf.TextLike | None = None,
        unit: str | None = None,
        direction: Direction | None = None,
        color: tf.ColorLike | None = None,
        details: bool | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, title=title, unit=unit, direction=direction, color=color, details=details)
        if not isinstance(maximum, EllipsisType):
            self.maximum = maximum
        self._done_so_far = to_float(value)
        self._own_lock = threading.RLock()
        self._rate_samples: deque[tuple[float, float]] = deque()  # (time, value)
        self._began = self._moved = 0.0

    @property
    def value(self) -> float | None:
        """How much is done. Setting it back starts the rate afresh."""
        return None if math.isnan(self._done_so_far) else self._done_so_far

    @value.setter
    def value(self, value: Number) -> None:
        number = to_float(value)
        with self._own_lock:
            samples, now = self._rate_samples, self.now()
            if not (self._done_so_far <= number < math.inf and now >= self._moved):
                samples.clear()
            if not samples:
                self._began = now
            if math.isfinite(number) and (not samples or now - samples[-1][0] >= _SAMPLING):
                samples.append((now, number))
            while len(samples) > 3 and now - samples[1][0] > _WINDOW:
                samples.popleft()
            self._moved, self._done_so_far = now, number

    @property
    def fraction(self) -> float | None:
        """From 0 to 1, or None while indeterminate."""
        value, maximum = self._done_so_far, to_float(self.maximum)
        if math.isnan(value) or math.isnan(maximum):
            return None
        return min(max(value / maximum, 0.0), 1.0) if maximum else 1.0

    @property
    def rate(self) -> float | None:
        """Units a second over the last ten seconds, or None until that is known."""
        with self._own_lock:
            if len(self._rate_samples) < 2:
                return None
            since, start = self._rate_samples[0]
            # The next step is not overdue until the usual time between two has passed.
            usual = (self._moved - since) / (len(self._rate_samples) - 1)
            until = self._moved if self.fraction == 1 else max(self._moved, self.now() - usual)
            return (self._done_so_far - start) / (until - since)

    @property
    def time_left(self) -> float | None:
        """Seconds to go at the present rate, or None if that is unknown."""
        fraction, rate = self.fraction, self.rate
        if fraction == 1:
            return 0.0
        return (to_float(self.maximum) - self._done_so_far) / rate if rate and fraction else None

    def advance(self, amount: Number = 1) -> None:
        """Add to the value. Safe from any thread."""
        step = to_float(amount)
        with self._own_lock:
            self.value = (self.value or 0) + (0 if math.isnan(step) else step)

    def reset(self) -> None:
        """Go back to 0, and time the rate from now."""
        with self._own_lock:
            self._rate_samples.clear()
            self.value = 0

    def track(
        self, items: Iterable[Item] | AsyncIterable[Item], *, maximum: Number = None
    ) -> _Tracked[Item]:
        """Count items as a loop takes them. `maximum` is their length, if they have one.

        `async for` takes either kind and lets the app draw. Plain `for` belongs in a thread.
        """
        if not isinstance(items, Iterable | AsyncIterable):
            raise TypeError(f"track takes an iterable or an async iterable, not {items!r}")
        self.maximum = len(items) if maximum is None and isinstance(items, Sized) else maximum
        return _Tracked(self, items)

    def feed(self, source: AsyncIterable[Number]) -> tf.Job:
        """Make each item of an async iterable the value."""
        return feed(self, source, lambda value: setattr(self, "value", value))

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row, or upright a narrow column."""
        if self.direction in ("up", "down"):
            return None, max(tf.text.width(self.title), 4 if self.details else 1)
        return 1, None

    def format_details(self) -> list[str]:
        """The figures beside the bar, most important first. Those that do not fit are left out."""
        fraction, rate, left = self.fraction, self.rate, self.time_left
        if fraction is None:
            figures = [format_number(self._done_so_far, self.unit)] if self.value else []
        else:
            figures = [f"{math.floor(fraction * 100 + 1e-9):3}%"]
        if rate is not None:
            if fraction == 1:
                figures.append(f"in {_clock(self._moved - self._began)}".rjust(9))
            elif fraction is not None:
                figures.append(f"{_clock(left)} left")
            figures.append(format_number(rate, f"{self.unit}/s").rjust(10 if self.unit else 7))
        return figures

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the bar and the figures."""
        figures = self.format_details() if self.details else []
        upright = self.direction in ("up", "down")
        region = (self._draw_below if upright else self._draw_beside)(plane, figures)
        fraction, theme = self.fraction, self.theme
        color = theme.resolve(self.color or ("success" if fraction == 1 else "accent"))
        start, end = 0.0, fraction or 0.0
        if fraction is None:
            start = 0.375 * (1 - math.cos(self.now() / _SWEEP * math.tau))
            end = start + 0.25
        self._draw_bar(plane, region, start, end, color if self.enabled else theme.muted)

        counting = (
            figures and self._rate_samples and fraction != 1 and self.now() - self._moved < _IDLE
        )
        # Each draw asks for the next, so a bar that does not show runs no timer.
        if self._redraw_timer is not None:
            self._redraw_timer.cancel()
        if fraction is None or counting:
            self._redraw_timer = self.after(1 / 30 if fraction is None else 1, self.refresh)

    def _draw_beside(self, plane: tf.Plane, figures: list[str]) -> tf.Rect:
        y, left, right = (plane.rows - 1) // 2, 0, plane.cols
        if self.title and plane.cols > _LEAST_BAR:
            left = plane.put_text(y, 0, self.title, width=plane.cols // 2 - 1) + 1
        while figures and right - left - tf.text.width("  ".join(figures)) <= _LEAST_BAR:
            figures = figures[:-1]
        if figures:
            text = tf.Text(figures[0]) + tf.Text("  ".join(["", *figures[1:]]), fg=self.theme.muted)
            right -= text.width + 1
            plane.put_text(y, right + 1, text)
        return tf.Rect(0, left, plane.rows, right - left)

    def _draw_below(self, plane: tf.Plane, figures: list[str]) -> tf.Rect:
        fitting = [figure.strip() for figure in figures if len(figure.strip()) <= plane.cols]
        lines = [*fitting, *([self.title] if self.title else [])][: max(plane.rows - 2, 0)]
        for y, line in enumerate(lines, plane.rows - len(lines)):
            plane.put_text(y, 0, line, width=plane.cols, align="center")
        return tf.Rect(0, 0, plane.rows - len(lines), plane.cols)

    def _draw_bar(
        self, plane: tf.Plane, region: tf.Rect, start: float, end: float, color: tf.ColorLike
    ) -> None:
        theme, can, (y, x, rows, cols) = self.theme, self.capabilities, region
        upright = self.direction in ("up", "down")
        glyphs, length = (_FROM_BELOW, rows) if upright else (_FROM_LEFT, cols)
        grain = 8 if not can.unicode else 1 if can.quadrants else 4
        # In eighths from the left or the bottom. Only a bar that is done is full.
        first, last = (int(at * length * 8 / grain + 1e-9) * grain for at in (start, end))
        if self.direction in ("left", "down"):
            first, last = length * 8 - last, length * 8 - first
        track = theme.surface if theme.surface != theme.background and can.unicode else None

        def paint(at: int, count: int, glyph: str, fg: tf.ColorLike, reverse: bool = False) -> None:
            part = (y + rows - at - count, x, count, cols) if upright else (y, x + at, rows, count)
            if count > 0:
                style = tf.Style.REVERSE if reverse else None
                bg = fg if glyph == "█" else track  # Many fonts leave a seam between full blocks.
                tf.draw.fill(plane, part, glyph=glyph, fg=fg, bg=bg, style=style)

        paint(0, length, " " if track else "░", theme.border)
        whole = -(-first // 8)
        paint(whole, last // 8 - whole, "█", color)
        if first % 8:  # There are no eighths from the right or the top but these, reversed.
            paint(first // 8, 1, glyphs[first % 8], color, reverse=True)
        if last % 8:
            paint(last // 8, 1, glyphs[last % 8], color)


class _Tracked(Generic[Item]):
    """Items that advance a bar, each once the loop has done with it."""

    def __init__(self, bar: ProgressBar, items: Iterable[Item] | AsyncIterable[Item]) -> None:
        self._bar, self._items = bar, items

    def __iter__(self) -> Iterator[Item]:
        if not isinstance(self._items, Iterable):
            raise TypeError("these items are async; loop over them with `async for`")
        bar = self._bar
        bar.reset()
        for item in self._items:
            yield item
            bar.advance()
        bar.maximum = bar.value

    async def __aiter__(self) -> AsyncIterator[Item]:
        items, rested = self._items, monotonic()
        if isinstance(items, AsyncIterable):
            self._bar.reset()
            async for item in items:
                yield item
                self._bar.advance()
                rested = await rest(rested)
            self._bar.maximum = self._bar.value
        else:
            for item in self:
                yield item
                rested = await rest(rested)


def _clock(seconds: float | None) -> str:
    if seconds is None or not seconds < 100 * 3600:
        return "–:––"
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"
