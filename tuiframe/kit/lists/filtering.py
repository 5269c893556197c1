"""Filters a long list in steps, and remembers the verdict on each item.

A slot is an item's place in its storage, which sorting and filtering leave alone.
"""

from collections.abc import Callable, Collection, Generator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.kit.long_work import Steps

Slots: TypeAlias = range | NDArray[np.intp]
Test: TypeAlias = Callable[[list[int]], Generator[None, None, list[bool]]]

_UNJUDGED, _PASSED, _FAILED = range(3)
_BATCH = 500


def position(slots: Slots, slot: int) -> int | None:
    """Where a slot stands among others."""
    if isinstance(slots, range):
        return slot if slot < len(slots) else None
    places = np.flatnonzero(slots == slot)
    return int(places[0]) if len(places) else None


class IncrementalFilter:
    """Only the slots that were never judged, or have changed since, are put to the test."""

    def __init__(self) -> None:
        self._verdicts = np.zeros(0, np.int8)  # By slot.
        self._slots = np.zeros(0, np.intp)  # The order that is being worked through.
        self._passed = np.zeros(0, np.bool_)  # By place in that order.

    def forget(self, slots: Collection[int] | None = None) -> None:
        """Have some slots, or all, judged again."""
        if slots is None:
            self._verdicts = np.zeros(0, np.int8)
        elif known := len(self._verdicts):
            self._verdicts[[slot for slot in slots if slot < known]] = _UNJUDGED

    def narrow(self) -> None:
        """The test has become stricter, so what failed need not be judged again."""
        self._verdicts[self._verdicts == _PASSED] = _UNJUDGED

    def begin(self, order: Slots) -> None:
        """Take the slots to filter."""
        self._slots = slots = np.arange(len(order)) if isinstance(order, range) else order
        if (lacking := int(slots.max(initial=-1)) + 1 - len(self._verdicts)) > 0:
            self._verdicts = np.pad(self._verdicts, (0, lacking))
        self._passed = self._verdicts[slots] == _PASSED

    def judge(self, test: Test, slot: int) -> Steps:
        """Judge one slot ahead of its turn."""
        verdicts = self._verdicts
        if slot < len(verdicts) and verdicts[slot] == _UNJUDGED:
            (passes,) = yield from test([slot])
            verdicts[slot] = _PASSED if passes else _FAILED
            self._passed[self._slots == slot] = passes

    def steps(self, test: Test) -> Steps:
        """Judge the slots in their order."""
        slots, verdicts = self._slots, self._verdicts
        for block in range(0, len(slots), 100 * _BATCH):
            waiting = np.flatnonzero(verdicts[slots[block : block + 100 * _BATCH]] == _UNJUDGED)
            for start in range(0, len(waiting), _BATCH):
                if block or start:
                    yield None
                places = waiting[start : start + _BATCH] + block
                self._passed[places] = passed = yield from test(slots[places].tolist())
                verdicts[slots[places]] = np.where(passed, _PASSED, _FAILED)

    def passed(self) -> Slots:
        """The slots that are known to pass so far."""
        return self._slots.compress(self._passed)
