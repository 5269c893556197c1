"""Sorts a table's rows in steps. Equal values keep their order, and gaps come last, either way."""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterator
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.kit import data
from tuiframe.widgets.lists.tables.rows import STEP, Batch, Rows, steps_of
from tuiframe.widgets.lists.tables.source import Field
from tuiframe.widgets.lists.tables.values import NOTHING, NUMBER, TEXT, Ranking

Order: TypeAlias = NDArray[np.intp]
Sorting: TypeAlias = Generator[Any, Any, Order]
_Keys: TypeAlias = tuple[NDArray[Any], NDArray[np.bool_]]  # Values, and where the gaps are.

_SAMPLE = 200
_ARRAY_STEP = 15 * STEP
_RUN, _READ_AHEAD = 1000, 20
_MERGED_AT_ONCE = 500
_LONGEST_PACKED = 120
_EXACT = 2**53  # A float holds every whole number below this.


class Sorter:
    """Sorts by one field, as the rows stood when `Rows.changed` was last emptied."""

    def __init__(self, rows: Rows, field: Field, what: str, descending: bool) -> None:
        self._rows, self._field, self._what, self._descending = rows, field, what, descending
        self._column = column = rows.source.column(field)
        sample = self._values(range(0, len(rows), len(rows) // _SAMPLE + 1))
        self.ranking = Ranking.of(sample, None if column is None else column.categories)

    def sort_all(self) -> Sorting:
        """Steps that return the order of all the rows."""
        rows, column = self._rows, self._column
        slots, patches = rows.slots(), len(rows.replaced) + len(rows.added)
        if column is not None and patches <= len(rows) // 8 and len(rows) > STEP:
            changed = [*rows.replaced, *rows.gone, *range(rows.given_count, len(rows))]
            left = sorted(set(changed) - rows.gone)
            if (order := (yield from self._sort_column(column, rows.given_count))) is not None:
                return (yield from self.merge(order, changed, left)) if changed else order
        return (yield from self._sort(slots))

    def merge(self, order: Order, changed: list[int], left: list[int]) -> Sorting:
        """Steps that take the `changed` slots out of an order, and put those `left` back in."""
        if len(changed) > 4:
            order = order[np.isin(order, changed, invert=True)]
        elif changed:  # Comparing is quicker than a look-up for each.
            order = order[np.logical_and.reduce([order != slot for slot in changed])]
        if len(order) > _ARRAY_STEP:
            yield None
        new, places = (yield from self._sort(left)), []
        for slots in steps_of(new.tolist(), _MERGED_AT_ONCE):
            # One binary search for each, all in step, so that a frame is read in few calls.
            ranks, low, high = self._ranks(slots), [0] * len(slots), [len(order)] * len(slots)
            while searching := [at for at in range(len(slots)) if low[at] < high[at]]:
                middles = [(low[at] + high[at]) // 2 for at in searching]
                others = order[middles].tolist()
                met = zip(searching, middles, others, self._ranks(others), strict=True)
                for at, middle, other, rank in met:
                    if other < slots[at] if rank == ranks[at] else self._precedes(rank, ranks[at]):
                        low[at] = middle + 1
                    else:
                        high[at] = middle
                if len(slots) > 20:
                    yield None
            places += low
        if len(order) > _ARRAY_STEP:
            yield None
        return np.insert(order, places, new)

    def _precedes(self, rank: Any, other: Any) -> bool:
        if rank is None or other is None:
            return other is None
        return bool(other < rank if self._descending else rank < other)

    def _values(self, slots: Any) -> list[Any]:
        return Batch(self._rows, slots, self._rows.changed).values(self._field, self._what)

    def _ranks(self, slots: Any) -> list[Any]:
        return list(map(self.ranking.rank, self._values(slots)))

    def _sort_column(self, column: data.DataColumn, count: int) -> Generator[Any, Any, Any]:
        """The order of a column that has a numpy type, or else None."""
        parts: list[_Keys] = []
        for start in [0, *range(STEP, count, _ARRAY_STEP)]:
            stop = min(start + _ARRAY_STEP if start else STEP, count)
            read = column.slice(start, stop).array
            # The first reading may import a library, which takes longer than a frame.
            if (keys := read() if start else (yield read)) is None:
                return None
            parts.append(keys)
            yield None
        return (yield partial(_sorted_keys, parts, self._descending))

    def _sort(self, slots: Any) -> Sorting:
        parts: list[_Keys] = []
        for some in steps_of(slots) if len(slots) > STEP else ():
            values = self._values(some)
            typed = None if self.ranking.codes else data.read_column(values).array()
            if (keys := typed or _packed(list(map(self.ranking.rank, values)))) is None:
                parts = []
                break
            parts.append(keys)
            yield None
        if parts and (order := (yield partial(_sorted_keys, parts, self._descending))) is not None:
            return order if isinstance(slots, range) else np.asarray(slots)[order]  # type: ignore[no-any-return]
        return (yield from self._sort_ranks(slots))

    def _sort_ranks(self, slots: Any) -> Sorting:
        """For values that only Python can compare: sort short runs, and merge them."""
        runs: list[Iterator[tuple[Any, int]]] = []
        order, gaps, done = np.empty(len(slots), np.intp), [], 0
        for some in steps_of(slots, _RUN):
            if runs:
                yield None
            pairs = list(zip(self._ranks(some), some, strict=True))
            gaps += [slot for rank, slot in pairs if rank is None]
            pairs = [pair for pair in pairs if pair[0] is not None]
            pairs.sort(key=itemgetter(0), reverse=self._descending)
            # Ranks are made again as they are needed. Millions at once would set off the garbage
            # collector, which holds the loop.
            kept = len(pairs) if len(slots) <= _RUN else _READ_AHEAD
            runs.append(chain(pairs[:kept], self._pairs(np.array([at for _, at in pairs[kept:]]))))
        merged = heapq.merge(*runs, key=itemgetter(0), reverse=self._descending)
        while some := [slot for _, slot in islice(merged, _RUN if len(runs) == 1 else _RUN // 5)]:
            order[done : done + len(some)] = some
            if (done := done + len(some)) < len(order) - len(gaps):
                yield None
        order[done:] = gaps
        return order

    def _pairs(self, slots: Order) -> Iterator[tuple[Any, int]]:
        for some in steps_of(slots, _READ_AHEAD):
            ranks = (rank or (NOTHING,) for rank in self._ranks(some))
            yield from zip(ranks, some.tolist(), strict=True)


def _packed(ranks: list[Any]) -> _Keys | None:
    """Ranks as an array that sorts alike, if they are all floats or all short texts."""
    gaps = np.array([rank is None for rank in ranks])
    groups = {(rank[0], type(rank[-1])) for rank in ranks if rank is not None}
    if groups <= {(NUMBER, float), (NUMBER, int)}:
        numbers = [0 if rank is None else rank[1] for rank in ranks]
        return (np.array(numbers, float), gaps) if max(map(abs, numbers)) < _EXACT else None
    if groups != {(TEXT, str)}:
        return None
    texts = [b"" if rank is None else rank[1].encode(errors="surrogatepass") for rank in ranks]
    return (np.array(texts), gaps) if max(map(len, texts)) <= _LONGEST_PACKED else None


def _sorted_keys(parts: list[_Keys], descending: bool) -> Order | None:
    """The order of keys that come in parts, or None if no one type holds them all exactly."""
    arrays = [values[~gaps] for values, gaps in parts if not gaps.all()]
    kinds = {array.dtype.kind for array in arrays}
    if len(kinds) > 1 and not (
        kinds <= set("biuf") and all(np.abs(a.astype(float)).max() < _EXACT for a in arrays)
    ):
        return None
    gaps = np.concatenate([gaps for _, gaps in parts])
    keys, present = np.concatenate(arrays or [np.zeros(0)]), np.flatnonzero(~gaps)
    step = -1 if descending else 1  # Reversed before and after, so that ties end up as they were.
    order = present[::step][np.argsort(keys[::step], kind="stable")][::step]
    return np.concatenate([order, np.flatnonzero(gaps)])
