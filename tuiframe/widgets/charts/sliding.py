"""What Plot, Sparkline and Stat have in common: a series of samples, of which the newest show."""

from __future__ import annotations

import math
from collections.abc import AsyncIterable, Iterable, Mapping, Sequence
from contextlib import suppress
from operator import index as as_int
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, plotting
from tuiframe.widgets.charts.values import Floats, Value, only_column, to_number, to_numbers

Colors: TypeAlias = tf.ColorLike | Sequence[tf.ColorLike]
"""One colour, or the stops of a gradient from the foot of the bars to the end of the range."""


def checked_colors(value: Any) -> Colors | None:
    """One colour, a tuple of them, or None."""
    several = isinstance(value, list | tuple) and not any(hasattr(v, "__index__") for v in value)
    if several and (not value or None in value):
        raise ValueError(f"a gradient is a list of at least one colour, not {kit.quote(value)}")
    return tuple(map(checks.color, value)) if several else checks.color(value)  # type: ignore[arg-type]


def color_stops(widget: tf.Widget, color: Any) -> tuple[tf.Color, ...]:
    """The colours of a widget's bars, from their foot on."""
    theme = widget.theme
    if not widget.enabled:
        return (theme.muted,)
    if color is None:
        return (theme.series[0],)
    return tuple(map(theme.resolve, color if isinstance(color, tuple) else (color,)))


def whole(value: Any, what: str) -> int:
    """An integer of any type."""
    try:
        return as_int(value)
    except TypeError:
        raise TypeError(f"{what} is a whole number, not {kit.quote(value)}") from None


def _checked_history(value: object) -> int:
    if (count := whole(value, "history")) < 1:
        raise ValueError(f"history is at least one sample, not {count}")
    return count


def read_samples(widget: tf.Widget, values: Any) -> Floats:
    """One column of numbers. A dict of numbers is none, since its keys would be lost."""
    column = only_column(values)
    if isinstance(values, Mapping) and column.name is None and column.index is not None:
        raise TypeError(f"expected a sequence or an array of numbers, not {kit.quote(values):.60}")
    return to_numbers(widget, column)


@kit.options
class Sliding(tf.Widget):
    """A widget that holds a sliding window of numbers. Any thread may add to it."""

    values: kit.option[NDArray[np.float64], Any] = kit.option(default=None, kw_only=False)
    history: kit.option[int] = kit.option(default=4096, check=_checked_history)

    __samples = kit.part(lambda self: plotting.SampleBuffer(self.history))

    @history.validator
    def __fit_history(self, history: int) -> int:
        with suppress(AttributeError):  # A subclass may assign it before `__init__`.
            self.__samples.history = history
        return history

    def __read(self) -> plotting.SampleBuffer:
        self.history  # noqa: B018  A widget that reads any state in `draw` follows all changes.
        return self.__samples

    @property
    def value(self) -> float | None:
        """The newest sample, or None if there is none or it is a gap."""
        return None if math.isnan(value := self.__read().get()) else value

    @values.getter
    def __get_values(self) -> NDArray[np.float64]:
        return self.__samples.values.copy()

    @values.setter
    def __set_values(self, values: Any) -> None:
        numbers = read_samples(self, values)
        self.__samples.clear()
        self.extend(numbers)

    @property
    def x_range(self) -> range:
        """The x of each of `values`."""
        return self.__read().indices

    def value_at(self, x: int) -> float | None:
        """The sample at `x`, or None for a gap or an `x` outside the window.

        Args:
            x: The sample's number.
        """
        return None if math.isnan(value := self.__read().get(whole(x, "x"))) else value

    def newest(self, count: int) -> NDArray[np.float64]:
        """A copy of the newest samples, oldest first, with NaN before them if there are too few.

        Args:
            count: How many.
        """
        return self.__read().newest(count)

    def append(self, value: Value) -> None:
        """Add a sample at the next x, which begins at 0.

        Args:
            value: A number or a duration. Every kind of null is a gap.
        """
        self.__samples.append(to_number(self, value))
        kit.unshadowed(self).refresh()

    def extend(self, values: Iterable[Value] | Any) -> None:
        """Append many samples. If one is not a number, none is added.

        Args:
            values: A sequence, an array, a series, or a frame or a query of one column.
        """
        self.__samples.extend(read_samples(self, values))
        kit.unshadowed(self).refresh()

    def set_at(self, x: int, value: Value) -> None:
        """Set a sample. Skipped x are gaps; one older than the window changes nothing.

        Args:
            x: The sample's number.
            value: A number or a duration.
        """
        self.__samples.set_at(whole(x, "x"), to_number(self, value))
        kit.unshadowed(self).refresh()

    def add_at(self, x: int, amount: Value = 1) -> None:
        """Add to a sample, as when counting events by the second. A gap counts as 0.

        Args:
            x: The sample's number, such as `int(time.time())`.
            amount: What to add.
        """
        self.__samples.add_at(whole(x, "x"), to_number(self, amount))
        kit.unshadowed(self).refresh()

    def clear(self) -> None:
        """Drop every sample, and begin again at x = 0."""
        self.__samples.clear()
        kit.unshadowed(self).refresh()

    def feed(self, source: AsyncIterable[Value]) -> tf.Job:
        """Append each item of an async iterable, in a task that ends with this widget.

        Args:
            source: Gives numbers.
        """
        return kit.feed(self, source, self.append)
