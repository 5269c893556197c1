"""A progress bar."""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator, Sized
from time import monotonic
from typing import Generic, Literal, TypeAlias, TypeVar

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option, plotting
from tuiframe.widgets.charts.values import Value, checked_value, to_number

Item = TypeVar("Item")
Direction: TypeAlias = Literal["right", "left", "up", "down"]

_WINDOW = 10.0  # Seconds that the rate is taken over.
_SAMPLING = 0.1
_IDLE = 60.0  # Seconds without progress after which the figures stop being updated.
_SWEEP = 2.4  # Seconds for an indeterminate bar to go there and back.
_LEAST_BAR = 8


class _Meter:
    """How much is done, and how fast that has gone. Hold the lock to use it."""

    def __init__(self, bar: object) -> None:
        self.lock = threading.RLock()
        self.samples: deque[tuple[float, float]] = deque()  # (time, value)
        self.done = self.began = self.moved = 0.0

    def move(self, done: float, now: float) -> None:
        samples = self.samples
        if not (self.done <= done < math.inf and now >= self.moved):
            samples.clear()
        if not samples:
            self.began = now
        if math.isfinite(done) and (not samples or now - samples[-1][0] >= _SAMPLING):
            samples.append((now, done))
        while len(samples) > 3 and now - samples[1][0] > _WINDOW:
            samples.popleft()
        self.moved, self.done = now, done

    def rate(self, now: float) -> float | None:
        if len(self.samples) < 2:
            return None
        since, start = self.samples[0]
        # The next step is not overdue until the usual time between two has passed.
        usual = (self.moved - since) / (len(self.samples) - 1)
        return (self.done - start) / (max(self.moved, now - usual) - since)


@kit.near_misses(total="maximum", progress="value", completed="value", label="title")
@kit.options
class ProgressBar(tf.Widget):
    """Shows how far `value` has come towards `maximum`, with the rate and the time left.

    While either is None the bar is indeterminate, and sweeps to and fro.

    Args:
        value: How much is done. Setting it back starts the rate afresh.
        maximum: How much there is to do.
        title: Stands before the bar.
        unit: What is counted, such as "B" or "files".
        direction: The way that the bar grows: "right", "left", "up" or "down".
        color: A colour, or a role of the theme.
        details: Whether the percentage, the time left and the rate show, as far as they fit.
        thin: Whether a bar that grows right or left is a line, so that a stack of them stays apart.

    Example:
        ```python
        bar = ProgressBar(maximum=200, title="Copying", unit="files")
        bar.advance()
        ```
    """

    unit: option[str] = option(default="", check=checks.unit)
    value: option[float | None, Value] = option(
        default=0, kw_only=False, keep_none=True, subclass_default=False
    )
    maximum: option[float | None, Value] = option(default=1.0, check=checked_value, keep_none=True)
    title: option[tf.TextLike] = option(default="", check=checks.text)
    direction: option[Direction] = option(
        default="right", check=checks.one_of("right", "left", "up", "down")
    )
    color: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    details: option[bool] = option(default=True, check=bool)
    thin: option[bool] = option(default=False, check=bool, added=True)

    __meter = kit.part(_Meter)
    __alarm = kit.part(kit.Alarm)

    @maximum.validator
    def __to_maximum(self, value: Value) -> float | None:
        if (maximum := to_number(self, value)) < 0:
            raise ValueError(f"a maximum cannot be negative: {kit.quote(value)}")
        return maximum if math.isfinite(maximum) else None

    @value.getter
    def __get_value(self) -> float | None:
        return None if math.isnan(done := self.__meter.done) else done

    @value.setter
    def __set_value(self, value: Value) -> None:
        with self.__meter.lock:
            self.__meter.move(to_number(self, value), kit.unshadowed(self).now())

    def __post_init__(self) -> None:
        self.__meter.samples.clear()  # The work may begin much later.

    @property
    def fraction(self) -> float | None:
        """From 0 to 1, or None while indeterminate."""
        value, maximum = self.value, self.maximum
        if value is None or maximum is None or maximum == math.inf:
            return None
        fraction = value / maximum if maximum else 1.0
        return 0.0 if fraction < 0 else 1.0 if fraction > 1 else fraction

    @property
    def rate(self) -> float | None:
        """Units a second over the last ten seconds, or None until that is known."""
        with (meter := self.__meter).lock:
            return meter.rate(meter.moved if self.fraction == 1 else kit.unshadowed(self).now())

    @property
    def time_left(self) -> float | None:
        """Seconds to go at the present rate, or None if that is unknown."""
        fraction, rate = self.fraction, self.rate
        if fraction == 1:
            return 0.0
        return (self.maximum or 0) * (1 - fraction) / rate if rate and fraction else None

    def advance(self, amount: Value = 1) -> None:
        """Add to the value. Any thread may call this.

        Args:
            amount: What to add. A null adds nothing.
        """
        step = to_number(self, amount)
        with (meter := self.__meter).lock:
            self.value = sum(part for part in (meter.done, step) if part == part)

    def reset(self) -> None:
        """Go back to 0, and time the rate from now."""
        with self.__meter.lock:
            self.__meter.samples.clear()
            self.value = 0

    def track(
        self, items: Iterable[Item] | AsyncIterable[Item], *, maximum: Value = None
    ) -> _Tracked[Item]:
        """Count items as a loop takes them.

        `async for` takes either kind and lets the app draw. Plain `for` belongs in a thread.

        Args:
            items: An iterable, or an async one.
            maximum: How many there are. By default it is their length, if they have one.
        """
        if not isinstance(items, Iterable | AsyncIterable):
            raise TypeError(f"track takes an iterable or an async iterable, not {kit.quote(items)}")
        self.maximum = len(items) if maximum is None and isinstance(items, Sized) else maximum
        return _Tracked(self, items)

    def feed(self, source: AsyncIterable[Value]) -> tf.Job:
        """Make each item of an async iterable the value, in a task that ends with the bar.

        Args:
            source: Gives numbers.
        """
        return kit.feed(self, source, lambda value: setattr(self, "value", value))

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row, or upright a narrow column."""
        if self.direction in ("up", "down"):
            return None, max(tf.text.width(self.title), 4 if self.details else 1)
        return 1, None

    def format_details(self) -> list[str]:
        """The figures beside the bar, most important first. Those that do not fit are left out."""
        fraction, rate = self.fraction, self.rate
        if fraction is None:
            figures = [kit.format_number(self.value, self.unit)] if self.value else []
        else:
            figures = [f"{math.floor(fraction * 100 + 1e-9):3}%"]
        if rate is not None:
            if fraction == 1:
                figures.append(f"in {_clock(self.__meter.moved - self.__meter.began)}".rjust(9))
            elif fraction is not None:
                figures.append(f"{_clock(self.time_left)} left")
            figures.append(kit.format_rate(rate, self.unit).rjust(10 if self.unit else 7))
        return figures

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the bar and the figures."""
        figures = self.format_details() if self.details else []
        upright = self.direction in ("up", "down")
        region = (self.__draw_below if upright else self.__draw_beside)(plane, figures)
        fraction, theme, own, meter = self.fraction, self.theme, kit.unshadowed(self), self.__meter
        color = self.color or ("success" if fraction == 1 else "accent")
        color = theme.resolve(color if self.enabled else "muted")
        start, end = 0.0, fraction or 0.0
        if fraction is None:
            start = 0.375 * (1 - math.cos(own.now() / _SWEEP * math.tau))
            end = start + 0.25
        if upright or not ProgressBar.thin.value_in(self):
            plotting.draw_bar(
                self, plane, region, end, color, start=start, direction=self.direction
            )
        else:
            start, end = (1 - end, 1 - start) if self.direction == "left" else (start, end)
            plotting.draw_thin_bar(self, plane, region, end, color, start=start)

        counting = figures and meter.samples and fraction != 1 and own.now() - meter.moved < _IDLE
        if fraction is None or counting:
            self.__alarm.set(1 / 30 if fraction is None else 1)
        else:
            self.__alarm.cancel()

    def __draw_beside(self, plane: tf.Plane, figures: list[str]) -> tf.Rect:
        (rows, right), left, title = plane.size, 0, self.title
        y = (rows - 1) // 2
        if title and right > _LEAST_BAR:
            left = plane.put_text(y, 0, title, width=right // 2 - 1) + 1
        while figures and right - left - (width := tf.text.width("  ".join(figures))) <= _LEAST_BAR:
            figures = figures[:-1]
        if figures:
            right -= width + 1
            x = right + 1 + plane.put_text(y, right + 1, figures[0])
            plane.put_text(y, x, "  ".join(["", *figures[1:]]), fg=self.theme.muted)
        return tf.Rect(0, left, rows, right - left)

    def __draw_below(self, plane: tf.Plane, figures: list[str]) -> tf.Rect:
        fitting = [figure.strip() for figure in figures if len(figure.strip()) <= plane.cols]
        lines = [*fitting, *([self.title] if self.title else [])][: max(plane.rows - 2, 0)]
        for y, line in enumerate(lines, plane.rows - len(lines)):
            plane.put_text(y, 0, line, width=plane.cols, align="center")
        return tf.Rect(0, 0, plane.rows - len(lines), plane.cols)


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
                rested = await kit.rest(rested)
            self._bar.maximum = self._bar.value
        else:
            for item in self:
                yield item
                rested = await kit.rest(rested)


def _clock(seconds: float | None) -> str:
    if seconds is None or not seconds < 100 * 3600:
        return "–:––"
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"
