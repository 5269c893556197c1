"""What Plot and Sparkline have in common: their samples, and the options of their bars."""

import math
import threading
from collections.abc import AsyncIterable, Iterable, Sequence
from operator import index as as_int
from typing import Any, TypeAlias, Unpack, cast

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.checks import checked_bound, checked_color
from tuiframe.kit.numbers import Number, to_float, to_floats
from tuiframe.kit.old_options import assign, needs_init, watched_state
from tuiframe.kit.plotting.sample_buffer import Window

Colors: TypeAlias = tf.ColorLike | Sequence[tf.ColorLike]
"""One colour, or the stops of a gradient from the foot of the bars to the end of the range."""


def _checked_colors(value: Any) -> Colors | None:
    if value is None:
        return None
    several = isinstance(value, list | tuple) and not any(hasattr(v, "__index__") for v in value)
    if several and (not value or None in value):
        raise ValueError(f"a gradient is a list of at least one colour, not {value!r}")
    return cast("Colors", tuple(map(checked_color, value)) if several else checked_color(value))


def _whole(value: Any, what: str) -> int:
    try:
        return as_int(value)
    except TypeError:
        raise TypeError(f"{what} is a whole number, not {value!r}") from None


def _checked_history(value: object) -> int:
    if (count := _whole(value, "history")) < 1:
        raise ValueError(f"history is at least one sample, not {value}")
    return count


@needs_init
class Sliding(tf.Widget):
    """A widget that holds a sliding window of numbers. Any thread may add to it."""

    blitter = tf.state[tf.Blitter | str](tf.Blitter.EIGHTSTEP, check=tf.Blitter)
    minimum = tf.state[Number](None, check=checked_bound)
    maximum = tf.state[Number](None, check=checked_bound)
    color = tf.state[Colors | None](None, check=_checked_colors)
    history = watched_state(4096, check=_checked_history, changed=lambda it: it._fit_history())
    """How many samples are kept."""
    # As state, so that another widget that reads the samples in `draw` follows them.
    _sample_window = tf.state(Window(1))

    def __init__(
        self,
        values: Iterable[Number] | None,
        given: dict[str, object],
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, **given)
        low, high = self._fixed_range()
        if low is not None and high is not None and low >= high:
            raise ValueError(f"minimum must be below maximum, but they are {low:g} and {high:g}")
        self._sample_window, self._own_lock = Window(self.history), threading.Lock()
        if values is not None:
            self.extend(values)

    @property
    def value(self) -> float | None:
        """The newest sample, or None if there is none or it is a gap."""
        window = self._sample_window
        with self._own_lock:
            value = window.get(window.span.stop - 1)
        return None if math.isnan(value) else value

    @property
    def values(self) -> NDArray[np.float64]:
        """A copy of the samples that are held, oldest first, with NaN for gaps."""
        window = self._sample_window
        with self._own_lock:
            return window.newest(len(window.span))

    @property
    def x_range(self) -> range:
        """The x of each of `values`."""
        with self._own_lock:
            return self._sample_window.span

    def value_at(self, x: int) -> float | None:
        """The sample at `x`, or None for a gap or an `x` outside the window."""
        with self._own_lock:
            value = self._sample_window.get(_whole(x, "x"))
        return None if math.isnan(value) else value

    def append(self, value: Number) -> None:
        """Add a sample at the next x, which begins at 0. None and NaN are gaps."""
        number = to_float(value)
        with self._own_lock:
            self._sample_window.append(number)
        self.refresh()

    def extend(self, values: Iterable[Number]) -> None:
        """Append each of a sequence or an array. If one is not a number, none is added."""
        numbers = to_floats(values)
        if numbers.ndim != 1:
            raise ValueError(f"samples come in one dimension, not in the shape {numbers.shape}")
        with self._own_lock:
            self._sample_window.extend(numbers)
        self.refresh()

    def set_at(self, x: int, value: Number) -> None:
        """Set the sample at `x`. Skipped x are gaps; one older than the window changes nothing."""
        x, number = _whole(x, "x"), to_float(value)
        with self._own_lock:
            self._sample_window.put(x, number)
        self.refresh()

    def add_at(self, x: int, amount: Number = 1) -> None:
        """Add to the sample at `x`, as when counting events by the second. A gap counts as 0."""
        x, number, window = _whole(x, "x"), to_float(amount), self._sample_window
        with self._own_lock:
            old = window.get(x)
            window.put(
                x, number if math.isnan(old) else old + (0 if math.isnan(number) else number)
            )
        self.refresh()

    def clear(self) -> None:
        """Drop every sample, and begin again at x = 0."""
        with self._own_lock:
            self._sample_window.clear()
        self.refresh()

    def feed(self, source: AsyncIterable[Number]) -> tf.Job:
        """Append each item of an async iterable, in a task that ends with this widget."""
        from tuiframe.kit.feeding import feed

        return feed(self, source, self.append)

    def _fit_history(self) -> None:
        if hasattr(self, "_own_lock"):
            with self._own_lock:
                self._sample_window.resize(self.history)
            self.refresh()

    def _newest(self, count: int) -> NDArray[np.float64]:
        with self._own_lock:
            return self._sample_window.newest(count)

    def _fixed_range(self) -> tuple[float | None, float | None]:
        low, high = self.minimum, self.maximum
        return None if low is None else float(low), None if high is None else float(high)

    def _stops(self) -> tuple[tf.Color, ...]:
        """The colours of the bars, from their foot on."""
        color: Any = self.color
        if not self.enabled:
            return (self.theme.muted,)
        if color is None:
            return (self.theme.series[0],)
        return tuple(map(self.theme.resolve, color if isinstance(color, tuple) else (color,)))
