"""A table's rows while they change. The caller's data is never changed, and never gone through."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from tuiframe import kit
from tuiframe.widgets.lists.tables.source import Field, Source

Result = TypeVar("Result")

STEP = 2000
"""The rows that one step of long work reads."""

_UNCHANGED: Any = object()


class Rows:
    """The caller's rows, and the changes to them. A row keeps its slot, even once discarded.

    Attributes:
        key: Reads what tells rows apart, if there is anything.
        gone: The slots of the rows that were discarded.
        changed: By slot, what stood before each change that the order has not taken up.
    """

    def __init__(self, given: Any) -> None:
        self.source = Source(given)
        self.key: Field | None = None
        self.gone: set[int] = set()
        self.changed: dict[int, Any] = {}
        self.replaced: dict[int, Any] = {}
        self.added: list[Any] = []
        self.given_count, self.edited = len(self.source), False
        self.use_key(None)

    def __len__(self) -> int:
        return self.given_count + len(self.added)

    def patch(self, slot: int) -> Any:
        """The row that has taken a slot since the source was given."""
        if slot >= self.given_count:
            return self.added[slot - self.given_count]
        return self.replaced.get(slot, _UNCHANGED)

    def slots(self) -> range | NDArray[np.intp]:
        """The slots of the rows that are left."""
        return np.delete(np.arange(len(self)), list(self.gone)) if self.gone else range(len(self))

    def live(self) -> Any:
        """The rows: as they were given, until they are changed."""
        return Batch(self, self.slots()).rows if self.edited else self.source.given

    def first(self) -> list[Any]:
        """The first row, if there is one."""
        left = (slot for slot in range(len(self)) if slot not in self.gone)
        return next((Batch(self, [slot]).rows for slot in left), [])

    def put(self, rows: list[Any]) -> None:
        """Add rows. With keys, each takes the place of the row that has its key."""
        if self.key is None:
            self._edit()
            self.added += rows
            return
        keys = [key_of(self.key, row) for row in rows]
        self._refuse_repeated_keys()
        found = self.find(keys)  # A bad key fails here, before anything has changed.
        self._edit()
        for key, row, slot in zip(keys, rows, found, strict=True):
            if (slot := self._new_keys.get(key, slot)) is None:
                self._new_keys[key] = len(self)
                self.added.append(row)
                continue
            self.changed.setdefault(slot, self.patch(slot))
            if slot < self.given_count:
                self.replaced[slot] = row
            else:
                self.added[slot - self.given_count] = row

    def discard(self, keys: Sequence[Hashable]) -> None:
        """Drop the rows that have some keys."""
        self._refuse_repeated_keys()
        for key, slot in zip(keys, self.find(keys), strict=True):
            if slot is not None:
                self._edit()
                self.changed.setdefault(slot, self.patch(slot))
                self.gone.add(slot)
                self._new_keys.pop(key, None)

    def _edit(self) -> None:
        if not self.edited:
            self.source, self.edited = self.source.snapshot(), True

    # Keys. Their index is two arrays, since a dict of millions would hold the loop as it grew.

    def use_key(self, key: Field | None) -> None:
        """Tell rows apart in another way."""
        self.key, self._hashed, self._unique = key, 0, False
        self._hashes: list[NDArray[np.intp]] = []
        self._index: tuple[NDArray[np.intp], NDArray[np.intp]] | None = None
        self._new_keys: dict[Hashable, int] = {}  # Those that came after the index was made.

    def index_steps(self) -> Generator[Any, Any, None]:
        """Steps that make `find` quick. They go on from where earlier ones were dropped."""
        key = self.key
        while self._index is None and self._hashed < len(self):
            if self._hashes:
                yield None
            keys = Batch(self, range(self._hashed, min(self._hashed + STEP, len(self)))).keys
            self._hashes.append(np.fromiter(map(hash, keys), np.intp, len(keys)))
            self._hashed += len(keys)
        if self._index is None:
            sort = partial(_sorted_hashes, self._hashes[:])
            index = sort() if len(self) <= STEP else (yield sort)
            if self._index is None and key is self.key:
                self._index, self._hashes = index, []

    def find(self, keys: Sequence[Any]) -> Sequence[int | None]:
        """The slots of the rows that have some keys. Without a `key`, slots stand for keys."""
        if self.key is None:
            return [slot if slot < len(self) else None for slot in keys]
        hashes, slots = self._whole_index()
        known: dict[Hashable, int] = {}
        if len(hashes) and (wanted := [hash(key) for key in keys if key not in self._new_keys]):
            starts, stops = (hashes.searchsorted(wanted, side).tolist() for side in _SIDES)
            spans = map(range, starts, stops)
            likely = slots[[at for span in spans for at in span]].tolist()
            likely = [slot for slot in likely if slot not in self.gone]
            known = dict(zip(Batch(self, likely).keys, likely, strict=True))
        return [self._new_keys.get(key, known.get(key)) for key in keys]

    def slots_of(self, wanted: list[Any]) -> list[int]:
        """The slots of some rows, or an error if one is lacking."""
        if self.key is not None:
            slots = self.find([key_of(self.key, row) for row in wanted])
        else:
            # Rows that are equal mostly print alike, which spares a search for each.
            every = self._each() if len(wanted) > 8 else ()
            printed = {repr(row): (slot, row) for slot, row in reversed(list(every))}
            slots = [self._search(row, printed.get(repr(row))) for row in wanted]
        if None in slots:
            raise ValueError(f"the table has no row {kit.quote(wanted[slots.index(None)]):.80}")
        return [slot for slot in slots if slot is not None]

    def _each(self) -> Iterator[tuple[int, Any]]:
        for slots in steps_of(self.slots()):
            yield from zip(slots, Batch(self, slots).rows, strict=True)

    def _search(self, row: Any, guess: tuple[int, Any] | None) -> int | None:
        if guess is not None and _equal(guess[1], row):
            return guess[0]
        return next((slot for slot, own in self._each() if _equal(own, row)), None)

    def _whole_index(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        while self._index is None:
            run(self.index_steps())
        return self._index

    def _refuse_repeated_keys(self) -> None:
        """A change would leave one of two rows with the same key behind."""
        if self._unique:
            return
        hashes, slots = self._whole_index()
        for at in np.flatnonzero(hashes[1:] == hashes[:-1]):
            alike = slots[slice(*(hashes.searchsorted(hashes[at], side) for side in _SIDES))]
            keys = Batch(self, [slot for slot in alike.tolist() if slot not in self.gone]).keys
            for name, count in Counter(keys).most_common(1):
                if count > 1:
                    raise ValueError(
                        f"{count} rows have the key {name!r:.80}; "
                        "choose a key that differs for every row"
                    )
        self._unique = True


_SIDES: Any = "left", "right"


class Batch:
    """The rows in some slots. Where data is kept by column, no row is put together unless asked.

    With `before`, a row that has changed since is read as it was.
    """

    def __init__(self, rows: Rows, slots: Any, before: Mapping[int, Any] | None = None) -> None:
        self._store, self._source = rows, rows.source
        self.slots: Sequence[int] = slots.tolist() if isinstance(slots, np.ndarray) else slots
        self._patches: list[Any] = []
        self._given = self.slots
        if rows.edited:
            self._patches = [(before or {}).get(slot, rows.patch(slot)) for slot in self.slots]
            pairs = zip(self.slots, self._patches, strict=True)
            self._given = [slot for slot, patch in pairs if patch is _UNCHANGED]

    @cached_property
    def rows(self) -> list[Any]:
        """The rows."""
        return self._patched(self._source.take(self._given), lambda row: row)

    @cached_property
    def types(self) -> set[type]:
        """The types of the rows."""
        return set(map(type, self.rows))

    @property
    def keys(self) -> Sequence[Any]:
        """The key of each row, or without a key its slot."""
        if (key := self._store.key) is None:
            return self.slots
        keys = self.values(key, "the key")
        if not self._source.by_column and any(each is None for each in keys):
            return [key_of(key, row) for row in self.rows]
        return keys

    def values(self, field: Field, what: str) -> list[Any]:
        """One field of each row. `what` names the field in an error."""
        if (column := self._source.column(field)) is not None:
            return self._patched(column.take(self._given), field.read)
        if not callable(field.source) and len(self.types) == 1:
            with suppress(LookupError, AttributeError):
                return list(map(field.getter(self.rows[0]), self.rows))
        return self.map(field.read, what, self.rows)

    def map(self, function: Callable[..., Result], what: str, *values: Any) -> list[Result]:
        """Call a function of the user's for each row. If it raises, the error names the row."""
        results: list[Result] = []
        try:
            results.extend(map(function, *values))
        except Exception as error:
            at = len(results)
            where = f"in {what}, at row {self.slots[at]}: {kit.quote(self.rows[at]):.120}"
            if type(error).__str__ is BaseException.__str__ and len(error.args) == 1:
                error.args = (f"{error} ({where})",)
            else:
                error.add_note(f"This happened {where}")
            raise
        return results

    def _patched(self, given: list[Any], read: Callable[[Any], Any]) -> list[Any]:
        if len(given) == len(self.slots):
            return given
        rest = iter(given)
        return [next(rest) if patch is _UNCHANGED else read(patch) for patch in self._patches]


def key_of(key: Field, row: Any) -> Hashable:
    """A row's key."""
    value: Hashable = key.read(row)
    if value is None and not key.is_in(row):
        raise ValueError(f"the row {kit.quote(row):.80} lacks the key {kit.quote(key.source)}")
    return value


def steps_of(slots: Any, size: int = STEP) -> Iterable[Any]:
    """Some slots, as many at a time as one step reads."""
    return (slots[start : start + size] for start in range(0, len(slots), size))


def run(steps: Generator[Any, Any, Result]) -> Result:
    """Do all the steps of long work now, and return its result."""
    try:
        function = next(steps)
        while True:
            function = steps.send(function and function())
    except StopIteration as end:
        result: Result = end.value
        return result


def _sorted_hashes(parts: list[NDArray[np.intp]]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    hashes = np.concatenate([np.zeros(0, np.intp), *parts])
    slots = np.argsort(hashes)
    return hashes[slots], slots


def _equal(row: Any, other: Any) -> bool:
    with suppress(TypeError, ValueError):  # A null or an array in a row gives no single answer.
        if row is other or (np.array_equal(row, other) if hasattr(row, "shape") else row == other):
            return True
    # A frame makes its rows anew each time, and a NaN in them equals no other.
    return type(row) is dict is type(other) and repr(row) == repr(other)
