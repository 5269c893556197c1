"""Keeps a table's rows in order while they change."""

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from tuiframe.kit.lists.incremental_filter import Slots, as_array
from tuiframe.widgets.lists.tables.ordering import merged, sorted_slots
from tuiframe.widgets.lists.tables.records import Field, as_rows

Key: TypeAlias = Callable[[Any], Hashable]

_GONE: Any = object()


class Rows:
    """The caller's rows, which are copied only when they first have to be changed.

    A row that is discarded leaves a gap, so that the others keep their slots.
    """

    def __init__(self, data: Any) -> None:
        self.given = data
        self.items = as_rows(data)
        self.key: Key | None = None
        self.order: Slots = range(0)
        self.changed: set[int] | None = None
        """The slots that changed since `arrange`, or None for all."""
        self._owned, self._gaps, self._length = False, 0, len(self.items)
        self._slots: dict[Hashable, int] | None = None
        self._sort: tuple[Field | None, bool] = None, False

    def live(self) -> Any:
        """The rows: as they were given, until they are changed."""
        if self._owned:
            return [row for row in self.items if row is not _GONE]
        return self.items if isinstance(self.items, list) else self.given

    def sample(self) -> list[Any]:
        """The first row, if there is one."""
        if self._gaps:
            return next(([row] for row in self.items if row is not _GONE), [])
        return [self.items[0]] if len(self.items) else []

    def use_key(self, key: Key | None) -> None:
        """Tell rows apart in another way."""
        self.key, self._slots = key, None

    def holds(self, slot: int) -> bool:
        """Whether there is a row in a slot."""
        return slot < len(self.items) and not (self._gaps and self.items[slot] is _GONE)

    def identity(self, slot: int) -> Hashable:
        """A row's key, or without keys its slot."""
        return slot if self.key is None else self.key(self.items[slot])

    def find(self, identity: Any, hint: int | None = None) -> int | None:
        """The slot of the row with an identity, which may well be `hint`."""
        if self.key is None:
            return identity if identity < len(self.items) else None
        if hint is not None and self.holds(hint) and self.identity(hint) == identity:
            return hint
        return self._index(self.key).get(identity)

    def put(self, rows: list[Any]) -> None:
        """Add rows. With keys, each takes the place of the row that has its key."""
        if (key := self.key) is None:
            items = self._own()
            slots = list(range(len(items), len(items) + len(rows)))
            items += rows
        else:
            keys = list(map(key, rows))
            hash(tuple(keys))  # A bad key fails before anything has changed.
            index, items, slots = self._whole_index(key), self._own(), []
            for name, row in zip(keys, rows, strict=True):
                slots.append(slot := index.setdefault(name, len(items)))
                items[slot : slot + 1] = [row]
        self._length = len(items)
        if self.changed is not None:
            self.changed.update(slots)

    def discard(self, key: Key, name: Hashable) -> None:
        """Drop the row that has a key, if there is one."""
        if name not in self._whole_index(key):
            return
        items = self._own()
        slot = self._index(key).pop(name)
        items[slot], self._gaps = _GONE, self._gaps + 1
        if self._gaps > max(len(items) // 2, 64):
            self.items, self._gaps = self.live(), 0
            self._length, self._slots, self.changed = len(self.items), None, None
        elif self.changed is not None:
            self.changed.add(slot)

    def notice(self) -> None:
        """Start afresh if the caller has added to, or taken from, the rows that were given."""
        if len(self.items) != self._length:
            self._length, self._slots, self.changed = len(self.items), None, None

    def arrange(self, field: Field | None, descending: bool) -> None:
        """Bring `order` up to date, sorted by a field. A few changes cost a search each."""
        changed, self.changed = self.changed, set()
        if (field, descending) != self._sort:
            self._sort, changed = (field, descending), None
        if changed is not None and not changed:
            return
        items = self.items
        if field is None and not self._gaps:
            self.order = range(len(items))
            return
        if changed is not None and (field is None or len(changed) <= 8 + len(items) // 100):
            stays = np.ones(len(items), np.bool_)
            stays[list(changed)] = False
            order = as_array(self.order)
            order, slots = order[stays[order]], sorted(filter(self.holds, changed))
            if field is None:
                self.order = np.insert(order, np.searchsorted(order, slots), slots)
                return
            with suppress(TypeError, ValueError):
                self.order = merged(order, slots, lambda at: field.read(items[at]), descending)
                return
        if not self._gaps:
            assert field is not None
            self.order = sorted_slots(field.read_all(items), descending)
            return
        self.order = np.flatnonzero([row is not _GONE for row in items])
        if field is not None:
            self.order = self.order[sorted_slots(field.read_all(self.live()), descending)]

    def _own(self) -> list[Any]:
        if not self._owned:
            self.notice()
            self.items, self.given, self._owned = list(self.items), None, True
        return self.items  # type: ignore[no-any-return]

    def _index(self, key: Key) -> dict[Hashable, int]:
        self.notice()
        if self._slots is None:
            self._slots = {key(row): at for at, row in enumerate(self.items) if row is not _GONE}
        return self._slots

    def _whole_index(self, key: Key) -> dict[Hashable, int]:
        """`_index` for a change, which would leave one of two rows with the same key behind."""
        index = self._index(key)
        if len(index) < len(self.items) - self._gaps:
            keys = Counter(key(row) for row in self.items if row is not _GONE)
            name, count = keys.most_common(1)[0]
            raise ValueError(
                f"{count} rows have the key {name!r:.80}; choose a key that differs for every row"
            )
        return index
