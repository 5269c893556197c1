"""The widget that draws the bars of `track`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from time import perf_counter  # Before Python 3.13, `monotonic` on Windows ticks 64 times a second.

import tuiframe as tf
from tuiframe.kit.numbers import format_rate
from tuiframe.widgets.charts.progress import ProgressBar

_POLL = 0.09
_GAP, _INDENT, _LEAST_BAR = 2, 2, 10
# For the title, the percentage, the count, the rate and the time, so that these seldom move.
_LEAST_WIDTHS = (0, 0, 0, 7, 9)
_BY_IMPORTANCE = (2, 4, 1, 3)


@dataclass(eq=False, slots=True)
class Counter:
    """How far one loop has come. The loop's thread writes `count`, and the display's reads it."""

    title: tf.TextLike
    maximum: float | None
    unit: str
    outer: Counter | None
    keep: bool
    count: int = 0
    exhausted: bool = False
    began: float = field(default_factory=perf_counter)
    ended: float | None = None

    def begin(self) -> None:
        """Start the clock."""
        self.began = perf_counter()

    def end(self) -> None:
        """Stop the clock."""
        self.ended = perf_counter()

    @property
    def depth(self) -> int:
        """How many tracked loops this one is inside."""
        return 0 if self.outer is None else self.outer.depth + 1


class Bars(tf.Widget):
    """A row for each counter, in columns that they share."""

    counters = tf.state[tuple[Counter, ...]](())

    def __init__(self, *counters: Counter, widths: tuple[int, ...] = _LEAST_WIDTHS) -> None:
        super().__init__()
        self.counters = counters
        self.widths = widths
        """The widest that each column has been."""
        self._bars: dict[Counter, ProgressBar] = {}
        self._texts: list[list[tf.Text]] = []
        self._columns: dict[int, int] = {}  # Where each figure that fits ends.
        self._title_width = 0

    def add(self, counter: Counter) -> None:
        """Put a counter last, or after the others inside the same loop."""
        counters, at = self.counters, len(self.counters)
        if counter.outer in counters:
            at = counters.index(counter.outer) + 1
            while at < len(counters) and counters[at].depth >= counter.depth:
                at += 1
        self.counters = (*counters[:at], counter, *counters[at:])

    def on_start(self) -> None:
        self.every(_POLL, self.refresh)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        return len(self.counters), None

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        counters = self.counters[:rows]
        for gone in self._bars.keys() - set(counters):
            self._bars.pop(gone).remove()
        self._texts = [self._update(counter, y) for y, counter in enumerate(counters)]
        for texts in self._texts:
            self.widths = tuple(map(max, self.widths, (text.width for text in texts)))
        self._title_width = min(self.widths[0], cols // 3)
        left, right = self._title_width + bool(self._title_width), cols
        fitting = []
        for column in _BY_IMPORTANCE:
            if (width := self.widths[column]) and right - width - _GAP - left >= _LEAST_BAR:
                fitting.append(column)
                right -= width + _GAP
        self._columns, end = {}, right
        for column in sorted(fitting):
            end = self._columns[column] = end + _GAP + self.widths[column]
        for y, counter in enumerate(counters):
            yield self._bars[counter], (y, left, 1, right - left)

    def draw(self, plane: tf.Plane) -> None:
        for y, texts in enumerate(self._texts):
            plane.put_text(y, 0, tf.text.clip(texts[0], self._title_width))
            for column, end in self._columns.items():
                plane.put_text(y, end - texts[column].width, texts[column])

    def _update(self, counter: Counter, row: int) -> list[tf.Text]:
        """Bring a counter's bar up to date, and return the texts of its row."""
        count, theme = counter.count, self.theme
        maximum = counter.maximum
        if maximum is None or count > maximum:  # Nothing is known of what is left.
            maximum = count if counter.exhausted else None
        if (bar := self._bars.get(counter)) is None:
            bar = self._bars[counter] = self.mount(ProgressBar(details=False, thin=True))
        bar.maximum = maximum
        if bar.value != count:
            bar.value = count
        if counter.ended is None:
            bar.color = theme.series[row % len(theme.series)]
        else:
            bar.color = "success" if counter.exhausted and count == maximum else "warning"
            bar.maximum = math.inf if maximum is None else maximum
            bar.visible = maximum is not None

        elapsed = (counter.ended or perf_counter()) - counter.began
        rate = bar.rate if counter.ended is None else None
        if rate is None and count and elapsed > 0:
            rate = count / elapsed
        if counter.ended is not None:
            time = f"in {_clock(elapsed)}"
        elif maximum is None:
            time = _clock(elapsed)
        else:
            time = f"{_clock((maximum - count) / rate)} left" if rate else ""
        done, percent = f"{count:,}", ""
        if maximum is not None:
            total = f"{maximum:,.0f}"
            done = f"{done:>{len(total)}}/{total}"
            percent = f"{int(count * 100 // maximum) if maximum else 100:3}%"
        title = tf.Text(" " * _INDENT * counter.depth * bool(counter.title)) + counter.title
        speed = "" if rate is None else format_rate(rate, counter.unit)
        muted = [tf.Text(text, fg=theme.muted) for text in (speed, time)]
        return [title, tf.Text(percent), tf.Text(done), *muted]


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    if hours >= 100:
        return f"{hours // 24:,} days"
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minutes}:{second:02}"
