"""The newest samples of a series."""

import math
import sys
import threading

import numpy as np
from numpy.typing import NDArray


class SampleBuffer:
    """The newest floats of a series, each at a whole index. NaN is a gap. Any thread may use it.

    Appending takes constant time, and reading takes no copy.

    Args:
        history: How many samples are kept, or None for all. Each takes up to 12 bytes.

    Example:
        ```python
        from tuiframe.kit.plotting import SampleBuffer

        samples = SampleBuffer(2)
        for value in (5.0, 6.0, 7.0):
            samples.append(value)
        assert (samples.values.tolist(), samples.indices) == ([6, 7], range(1, 3))
        ```
    """

    _array: NDArray[np.float64]
    _read_only = np.empty(0)  # A view of it, which is made when it is first needed.

    def __init__(self, history: int | None = None) -> None:
        self._lock, self._most = threading.RLock(), history or sys.maxsize
        self.clear()

    def __len__(self) -> int:
        return self._used if self._used < self._most else self._most

    @property
    def history(self) -> int | None:
        """How many samples are kept. What has been dropped does not come back when this grows."""
        return None if self._most == sys.maxsize else self._most

    @history.setter
    def history(self, history: int | None) -> None:
        with self._lock:
            self._array = self.newest(min(len(self), history or sys.maxsize)).copy()
            self._used, self._most = len(self._array), history or sys.maxsize

    @property
    def values(self) -> NDArray[np.float64]:
        """The samples, oldest first and read-only. Only `set_at` and `add_at` change this array."""
        with self._lock:
            if self._read_only.base is not self._array:
                self._read_only = self._array.view()
                self._read_only.setflags(write=False)
            used = self._used
            return self._read_only[used - self._most if used > self._most else 0 : used]

    @property
    def indices(self) -> range:
        """The index of each of `values`."""
        with self._lock:
            return range(self._stop - min(self._used, self._most), self._stop)

    def newest(self, count: int) -> NDArray[np.float64]:
        """A copy of the newest samples, oldest first, with NaN before them if there are too few.

        Args:
            count: How many.
        """
        with self._lock:
            held = min(count, self._used, self._most)
            samples = self._array[self._used - held : self._used]
            if held == count:
                return samples.copy()
            return np.concatenate((np.full(count - held, math.nan), samples))

    def get(self, index: int | None = None) -> float:
        """A sample, or NaN if it is not held.

        Args:
            index: Its index, or None for the newest.
        """
        with self._lock:
            age = 1 if index is None else self._stop - index
            return self._array.item(self._used - age) if 0 < age <= len(self) else math.nan

    def append(self, value: float) -> None:
        """Add a sample at the next index, which begins at 0.

        Args:
            value: The sample.
        """
        with self._lock:
            if self._used == len(self._array):
                self._make_room(1)
            self._array[self._used] = value
            self._used += 1
            self._stop += 1

    def extend(self, values: NDArray[np.floating]) -> None:
        """Add samples at the next indices.

        Args:
            values: The samples, in one dimension.
        """
        kept = values[-self._most :]
        with self._lock:
            if self._used + len(kept) > len(self._array):
                self._make_room(len(kept))
            self._array[self._used : self._used + len(kept)] = kept
            self._used += len(kept)
            self._stop += len(values)

    def set_at(self, index: int, value: float) -> None:
        """Set a sample. Skipped indices are gaps; one older than the history changes nothing.

        Args:
            index: Its index.
            value: The sample.
        """
        with self._lock:
            if not self._used:
                self._stop = index
            age = self._stop - index
            if age <= 0:
                self.extend(np.full(min(-age, self._most), math.nan))
                self._stop = index
                self.append(value)
            elif age <= self._most:
                if age > self._used:
                    self._array, self._used = self.newest(age), age
                self._array[self._used - age] = value

    def add_at(self, index: int, amount: float) -> None:
        """Add to a sample, as `set_at` sets it. A gap counts as 0.

        Args:
            index: Its index.
            amount: What to add.
        """
        with self._lock:
            known = [part for part in (self.get(index), amount) if not math.isnan(part)]
            self.set_at(index, sum(known) if known else math.nan)

    def clear(self) -> None:
        """Drop every sample, and begin again at index 0."""
        with self._lock:
            self._array = np.empty(0)  # The samples end at `_used`.
            self._used = 0
            self._stop = 0  # The index after the newest.

    def _make_room(self, count: int) -> None:
        # A new array, since a frame that is being drawn may hold the old one.
        kept = self._array[self._used - max(min(self._used, self._most - count), 0) : self._used]
        self._array, self._used = np.empty((len(kept) + count) * 3 // 2 + 16), len(kept)
        self._array[: self._used] = kept
