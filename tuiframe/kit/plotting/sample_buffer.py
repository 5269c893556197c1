"""A sliding window of samples over integer x."""

import math

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]


class Window:
    """The samples of the newest `capacity` values of x. NaN is a gap.

    They lie in one piece at the front of a buffer of at most twice that size, and are moved back
    when they reach its end: appending takes constant time, and reading takes one slice.
    """

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.clear()

    def clear(self) -> None:
        """Forget everything, and begin again at x = 0."""
        self._buffer: Samples = np.empty(0)
        self._used = 0
        self._stop = 0  # The x after the newest.

    def resize(self, capacity: int) -> None:
        """Keep this many from now on. What has slid out does not come back."""
        self._used = len(kept := self.newest(min(len(self.span), capacity)))
        self._buffer, self.capacity = kept, capacity

    @property
    def span(self) -> range:
        """The x of each sample that is held."""
        return range(self._stop - min(self._used, self.capacity), self._stop)

    def get(self, x: int) -> float:
        """The sample at x, or NaN."""
        age = self._stop - x
        held = 0 < age <= min(self._used, self.capacity)
        return float(self._buffer[self._used - age]) if held else math.nan

    def newest(self, count: int) -> Samples:
        """A copy of the newest `count` samples, oldest first, with NaN for those not held."""
        held = min(count, self._used, self.capacity)
        samples = self._buffer[self._used - held : self._used]
        if held == count:
            return samples.copy()
        return np.concatenate((np.full(count - held, math.nan), samples))

    def append(self, value: float) -> None:
        """Add a sample at the next x."""
        if self._used == len(self._buffer):
            self._make_room(1)
        self._buffer[self._used] = value
        self._used += 1
        self._stop += 1

    def extend(self, values: Samples) -> None:
        """Add samples at the next values of x."""
        self._stop += len(values)
        values = values[-self.capacity :]
        if self._used + len(values) > len(self._buffer):
            self._make_room(len(values))
        self._buffer[self._used : self._used + len(values)] = values
        self._used += len(values)

    def put(self, x: int, value: float) -> None:
        """Set the sample at x. A later x slides the window, and one before it changes nothing."""
        if not self._used:
            self._stop = x
        age = self._stop - x
        if age <= 0:
            self.extend(np.full(min(-age, self.capacity), math.nan))
            self._stop = x
            self.append(value)
        elif age <= self.capacity:
            if age > self._used:
                self._buffer, self._used = self.newest(age), age
            self._buffer[self._used - age] = value

    def _make_room(self, count: int) -> None:
        kept = self.newest(min(self._used, self.capacity - count))
        self._buffer, self._used = np.empty(2 * (len(kept) + count)), len(kept)
        self._buffer[: self._used] = kept
