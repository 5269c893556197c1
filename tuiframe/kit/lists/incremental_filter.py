"""Filters a long list a slice of time at a time, so that typing never waits for it.

A slot is an item's place in its storage, which sorting and filtering leave alone.
"""

import math
from collections.abc import Callable, Collection, Iterable
from time import monotonic
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.lists.cursor_list import Picker
from tuiframe.kit.lists.query import QueriedList

Slots: TypeAlias = range | NDArray[np.intp]

Test: TypeAlias = Callable[[list[int]], list[bool]]
"""Says for each of some slots whether it passes."""

_UNJUDGED, _PASSED, _FAILED = range(3)
_BATCH = 500
_PATIENCE = 0.016


def position(slots: Slots, slot: int) -> int | None:
    """Where a slot stands among others."""
    if isinstance(slots, range):
        return slot if slot < len(slots) else None
    places = np.flatnonzero(slots == slot)
    return int(places[0]) if len(places) else None


def as_array(slots: Slots) -> NDArray[np.intp]:
    """Slots as an array."""
    return np.arange(len(slots)) if isinstance(slots, range) else slots


def have_words(texts: Iterable[str], words: list[str]) -> list[bool]:
    """Whether each text has all of some case-folded words."""
    folded = list(map(str.casefold, texts))
    verdicts = [True] * len(folded)
    for word in words:
        verdicts = [so_far and word in text for so_far, text in zip(verdicts, folded, strict=True)]
    return verdicts


class Sieve:
    """Remembers the verdict of a test on each slot."""

    def __init__(self) -> None:
        self._verdicts = np.zeros(0, np.int8)  # By slot.
        self._order: Slots | None = None  # The order that is being worked through, if any.
        self._slots = self._waiting = np.zeros(0, np.intp)  # It, and its places that are unjudged.
        self._passed = np.zeros(0, np.bool_)  # By place.
        self.done = True

    def forget(self, slots: Collection[int] | None = None) -> None:
        """Have some slots, or all, judged again."""
        if slots is None:
            self._verdicts = np.zeros(0, np.int8)
        elif known := len(self._verdicts):
            self._verdicts[[slot for slot in slots if slot < known]] = _UNJUDGED
        self._order, self.done = None, False

    def narrow(self) -> None:
        """The test has become stricter, so what failed need not be judged again."""
        self._verdicts[self._verdicts == _PASSED] = _UNJUDGED
        self._order, self.done = None, False

    def sift(self, order: Slots, test: Test, first: int | None, patience: float) -> Slots:
        """The slots of `order` that are known to pass after some seconds, `first` before all."""
        if order is not self._order:
            self._begin(order, test, first)
        deadline = monotonic() + patience
        while len(places := self._waiting[:_BATCH]):
            slots = self._slots[places]
            self._passed[places] = verdicts = test(slots.tolist())
            self._verdicts[slots] = np.where(verdicts, _PASSED, _FAILED)
            self._waiting = self._waiting[_BATCH:]
            if monotonic() > deadline:
                break
        self.done = not len(self._waiting)
        return self._slots.compress(self._passed)

    def _begin(self, order: Slots, test: Test, first: int | None) -> None:
        slots = as_array(order)
        if (lacking := int(slots.max(initial=first or 0)) + 1 - len(self._verdicts)) > 0:
            self._verdicts = np.pad(self._verdicts, (0, lacking))
        if first is not None and self._verdicts[first] == _UNJUDGED:
            self._verdicts[first] = _PASSED if test([first])[0] else _FAILED
        known = self._verdicts[slots]
        self._order, self._slots = order, slots
        self._passed, self._waiting = known == _PASSED, np.flatnonzero(known == _UNJUDGED)


class FilteredPicker(Picker, QueriedList):
    """Shows the items that have every word of the query, and keeps the cursor on its item."""

    _shown: Slots = range(0)
    _order: Slots = range(0)
    _sieve: Sieve
    _sifted_for = ""
    _words: list[str]
    _patience = _PATIENCE
    _announced: int | None = None  # While the user's typing may yet move the cursor, its old slot.

    def __new__(cls, *args: Any, **options: Any) -> Self:
        self = super().__new__(cls)
        self._sieve, self._words = Sieve(), []
        return self

    def _test(self) -> Test | None:
        """What a slot must pass to show, or None if all do."""
        raise NotImplementedError

    def _slot(self) -> int | None:
        """The slot under the cursor."""
        return int(self._shown[self._at]) if self._at < len(self._shown) else None

    def _sift(self, order: Slots, slot: int | None) -> int:
        """Show what passes of `order`, with the cursor on `slot`, and count it."""
        sieve, query = self._sieve, self.query
        if asked := query != self._sifted_for:
            sieve.narrow() if query.startswith(self._sifted_for) else sieve.forget()
            self._sifted_for, self._words = query, query.casefold().split()
        if order is self._order and sieve.done:
            return len(self._shown)
        if (test := self._test()) is None:
            self._shown, sieve.done = order, True
        else:
            self._shown = sieve.sift(order, test, slot, self._patience)
        self._order = order
        index = None if slot is None else position(self._shown, slot)
        if asked:
            self._reveal = True
            if index is None:
                self._at, self._pinned = 0, False
        self._follow(index, len(self._shown))
        if not sieve.done:
            self.refresh()
        return len(self._shown)

    def _settle(self) -> None:
        super()._settle()
        while not (self._sieve.done or self._view.count):
            super()._settle()

    def _count_all(self) -> int:
        self._patience = math.inf
        try:
            return super()._count_all()
        finally:
            self._patience = _PATIENCE

    def _typed(self, query: str) -> None:
        with self._synced():
            if self._announced is None:
                self._announced = -1 if (slot := self._slot()) is None else slot
            self.query = query
        self._announce()

    def _announce(self) -> None:
        """Tell where typing has left the cursor, as soon as that is known."""
        with self._synced():
            slot, before = self._slot(), self._announced
            if slot is None and not self._sieve.done:
                return
            self._announced = None
            if slot is None or before is None or slot == before:
                return
            item = self._item(self._at)
        self.emit(self.on_highlight, item)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the items that show, and the query."""
        super().draw(plane)
        if self._announced is not None and (len(self._shown) or self._sieve.done):
            self.after(0, self._announce)

    def _query_note(self) -> tuple[str, bool]:
        shown, done = len(self._shown), self._sieve.done
        if done and self._words and not shown:
            return "no match", True
        return f"{shown:,}{'' if done else '…'} of {len(self._order):,}", False
