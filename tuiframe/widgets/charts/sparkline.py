"""A plot with nothing but its bars."""

from collections.abc import Iterable
from typing import Unpack

import numpy as np

import tuiframe as tf
from tuiframe.kit.numbers import Number
from tuiframe.kit.plotting.bar_scale import extremes
from tuiframe.kit.plotting.bars import bars_for
from tuiframe.kit.plotting.sample_buffer import Samples
from tuiframe.widgets.charts.sliding import Colors, Sliding


def _shares(samples: Samples, minimum: float | None, maximum: float | None) -> Samples:
    """How far along the range each sample is, from 0 to 1."""
    least, most = extremes(samples) or (0.0, 0.0)
    low, high = least if minimum is None else minimum, most if maximum is None else maximum
    # In halves, since the width of a range of floats may not be a float.
    if (width := high / 2 - low / 2) > 0:
        return (np.minimum(np.maximum(samples, low), high) / 2 - low / 2) / width
    if maximum is not None:
        return np.where(samples >= maximum, 1.0, 0.0)
    # A constant series lies half way up, unless it is nothing.
    return np.where(samples == low, 0.45 if minimum is None and low else 0.0, samples > low)


class Sparkline(Sliding):
    """The shape of a series in one row, or in more if given a `height`.

    Unless `minimum` and `maximum` say otherwise, the lowest sample that shows has the shortest
    bar and the highest the longest. Only a gap has no bar. It takes samples as `Plot` does.
    """

    history = 1024

    def __init__(
        self,
        values: Iterable[Number] | None = None,
        *,
        blitter: tf.Blitter | str | None = None,
        minimum: Number = None,
        maximum: Number = None,
        color: Colors | None = None,
        history: int | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        given: dict[str, object] = {"blitter": blitter, "color": color, "history": history}
        super().__init__(values, given | {"minimum": minimum, "maximum": maximum}, **options)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the bars."""
        rows, cols = plane.size
        if not rows or not cols:
            return
        bars = bars_for(self.blitter, self.capabilities)
        samples = self._newest(cols * bars.lanes)
        shares = _shares(samples, *self._fixed_range())
        steps = rows * bars.steps
        # With a single step, every sample would look the same if each had a bar.
        shortest = int(steps > 1)
        levels = np.where(samples == samples, shares * (steps - shortest) + (shortest + 0.5), 0)
        bars.draw(plane, (0, 0, rows, cols), levels.astype(np.intp), 0, self._stops())
