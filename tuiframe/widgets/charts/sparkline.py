"""A plot with nothing but its bars."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import option, plotting
from tuiframe.widgets.charts.sliding import Colors, Sliding, checked_colors, color_stops
from tuiframe.widgets.charts.values import Floats, Value, check_order, checked_end, to_end


@kit.near_misses(data="values", samples="values")
@kit.options
class Sparkline(Sliding):
    """The shape of a series in one row, or in more if given a `height`. Only a gap has no bar.

    It takes samples as `Plot` does.

    Args:
        values: The samples, as `extend` takes them. They read back as a copy, with NaN for gaps.
        minimum: The value of the shortest bar. By default it is the lowest sample that shows.
        maximum: The value of the longest bar. By default it is the highest sample that shows.
        color: A colour or a role of the theme, or a list of them for a gradient.
        blitter: What the bars are drawn with, as for `Plot`.
        history: How many samples are kept.

    Example:
        ```python
        Sparkline([3, 5, 4, 9, 7], color="success")
        ```
    """

    minimum: option[float | None, Value] = option(default=None, check=checked_end)
    maximum: option[float | None, Value] = option(default=None, check=checked_end)
    color: option[Colors | None] = option(default=None, check=checked_colors)
    blitter: option[tf.Blitter | str] = option(default=tf.Blitter.EIGHTSTEP, check=tf.Blitter)
    history = 1024

    @minimum.validator
    @maximum.validator
    def __to_end(self, value: Value) -> float | None:
        return to_end(self, value)

    def __post_init__(self) -> None:
        check_order(self.minimum, self.maximum)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the bars."""
        rows, cols = plane.size
        if rows and cols:
            bars, stops, minimum, maximum = self.__options
            samples = Sliding.newest(self, cols * bars.lanes)
            levels = spark_levels(samples, rows * bars.steps, minimum, maximum)
            bars.draw(plane, (0, 0, rows, cols), levels, stops)

    @kit.derived(minimum, maximum, color, blitter)
    def __options(self) -> tuple[plotting.Bars, tuple[tf.Color, ...], float | None, float | None]:
        bars = plotting.Bars.of(self, self.blitter)
        return bars, color_stops(self, self.color), self.minimum, self.maximum


def spark_levels(samples: Floats, steps: int, minimum: float | None, maximum: float | None) -> Any:
    """The length of the bar of each of one or more samples, up to `steps`."""
    least, most = samples.item(samples.argmin()), samples.item(samples.argmax())
    if not (finite := math.isfinite(least + most)):
        least, most = plotting.extent(samples)
        least, most = (least, most) if least <= most else (0.0, 0.0)
    low, high = least if minimum is None else minimum, most if maximum is None else maximum
    # With a single step, every sample would look the same if each had a bar.
    shortest = int(steps > 1)
    if 1e-300 < high - low < 1e300:
        inside = finite and low <= least and most <= high
        lengths = (samples if inside else np.minimum(np.maximum(samples, low), high)) - low
        lengths *= (steps - shortest) / (high - low)
        lengths += shortest + 0.5 + 1e-9
        return (lengths if finite else np.fmax(lengths, 0)).astype(np.intp)
    # In halves, since the width of a range of floats may not be a float.
    if (width := high / 2 - low / 2) > 0:
        shares = (np.minimum(np.maximum(samples, low), high) * 0.5 - low / 2) / width
    elif maximum is not None:
        shares = np.where(samples >= maximum, 1.0, 0.0)
    else:  # A constant series lies half way up, unless it is nothing.
        shares = np.where(samples == low, 0.45 if minimum is None and low else 0.0, samples > low)
    levels = np.where(samples == samples, shares * (steps - shortest) + (shortest + 0.5), 0)
    return levels.astype(np.intp)
