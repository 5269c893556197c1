"""Reads rows and their fields out of whatever holds a table's data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import data


class Field:
    """Reads one value of any kind of row: by name if it has names, and else by position."""

    def __init__(self, source: Any, position: int | None, *, exact: bool = False) -> None:
        self.source, self._exact = source, exact
        self.position = source if isinstance(source, int) else position
        self._getters: dict[type, Callable[[Any], Any]] = {}

    def read(self, row: Any) -> Any:
        """This field of a row, or None if it lacks it."""
        if callable(self.source):
            return self.source(row)
        try:
            return self.getter(row)(row)
        except (LookupError, AttributeError):
            return None

    def is_in(self, row: Any) -> bool:
        """Whether a row has this field."""
        try:
            if not callable(self.source):
                self.getter(row)(row)
        except (LookupError, AttributeError):
            return False
        return True

    def getter(self, row: Any) -> Callable[[Any], Any]:
        """The function that reads this field of rows of one type. It may raise `LookupError`."""
        if (getter := self._getters.get(type(row))) is None:
            getter = self._getters[type(row)] = self._find_getter(row)
        return getter

    def _find_getter(self, row: Any) -> Callable[[Any], Any]:
        source = self.source
        if isinstance(row, Mapping) and (self._exact or source in row):
            return itemgetter(source)
        listed = data.is_sequence(row) and not is_dataclass(row)
        if listed and isinstance(source, int):
            return itemgetter(source)
        names = data.field_names(row)
        if names is not None and (at := _Names(names).find(source)) is not None:
            if isinstance(getattr(type(row), "_fields", None), tuple) and listed:
                return itemgetter(at)
            by_key = hasattr(row, "keys") or isinstance(row, np.void)
            return (itemgetter if by_key and not is_dataclass(row) else attrgetter)(names[at])
        if listed and self.position is not None:
            return itemgetter(self.position)
        if isinstance(source, str) and not isinstance(row, str | Mapping | np.void):
            for name in (source, _loose(source)):
                if hasattr(row, name) and not callable(getattr(row, name)):
                    return attrgetter(name)
        if names is None and self.position == 0:
            return lambda row: row
        raise LookupError(source)


class _Names:
    """Finds a field among names: by its name, its position, or a name that is spelled loosely."""

    def __init__(self, names: Sequence[Any]) -> None:
        self._names = names

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {name: at for at, name in reversed(list(enumerate(self._names)))}

    @cached_property
    def _loose_positions(self) -> dict[str, int]:
        return {_loose(name): at for name, at in self._positions.items()}

    def find(self, source: Hashable) -> int | None:
        if not isinstance(self._names, range) and source in self._positions:
            return self._positions[source]
        if isinstance(source, int):
            count = len(self._names)
            return source % count if -count <= source < count else None
        return self._loose_positions.get(_loose(source))  # "Unit price" finds `unit_price`.


class Source:
    """The caller's rows, whose storage this shares.

    Attributes:
        items: The rows by position, unless they are dicts that are put together from columns.
        names: The names of the fields, if they are known without a look at the rows.
        titles: Those names as text.
        numbered: Whether the last column is a pandas index of bare numbers. It is shown, and is
            not part of the rows.
    """

    def __init__(self, given: Any) -> None:
        self.given = given
        self.items: Any = None
        self.names: Sequence[Any] = ()
        self.titles: Sequence[str] = ()
        self.numbered = self._by_position = False
        self._columns: list[data.DataColumn] = []
        self._column_at: Callable[[int], data.DataColumn] | None = None
        if type(given) in (list, tuple):
            self.items = given
        else:
            self._read(given)

    def __len__(self) -> int:
        return min(map(len, self._live), default=0) if self.items is None else len(self.items)

    @property
    def by_column(self) -> bool:
        """Whether the data is kept a column at a time."""
        return self._column_at is not None

    def take(self, slots: Sequence[int]) -> list[Any]:
        """Some rows."""
        if isinstance(self.items, data.DataColumn):
            return self.items.take(slots)
        if self.items is not None:
            return list(map(self.items.__getitem__, slots))
        count = len(self._columns) - self.numbered
        values = zip(*(column.take(slots) for column in self._columns[:count]), strict=True)
        return [dict(zip(self.names, row, strict=False)) for row in values] or [{} for _ in slots]

    def column(self, field: Field) -> data.DataColumn | None:
        """A field of all the rows, if they are stored in a way that has it ready."""
        if self._column_at is None or callable(field.source):
            return None
        if field not in self._found:
            wanted = field.position if self._by_position else field.source
            at = None if wanted is None and self._by_position else self._finder.find(wanted)
            self._found[field] = None if at is None else self._column_at(at)
        return self._found[field]

    def snapshot(self) -> Source:
        """The same rows, safe from what the caller does to their lists from now on."""
        if isinstance(self.given, Mapping):
            return Source({k: v[:] if type(v) is list else v for k, v in self.given.items()})
        return self if self.by_column or not hasattr(self.items, "pop") else Source([*self.items])

    @cached_property
    def _found(self) -> WeakKeyDictionary[Field, data.DataColumn | None]:
        return WeakKeyDictionary()

    @cached_property
    def _finder(self) -> _Names:
        return _Names(self.names)

    @cached_property
    def _live(self) -> list[data.DataColumn]:
        """The columns whose length counts. The caller may be in the middle of adding to them."""
        return self._columns if isinstance(self.given, Mapping) else self._columns[:1]

    def _read(self, given: Any) -> None:
        if isinstance(given, np.ndarray):
            self._read_array(np.asarray(given) if isinstance(given, np.matrix) else given)
        elif isinstance(given, Mapping):
            self._read_dict(given)
        elif hasattr(type(given), "fetchall") and data.library_of(given) is None:
            self._read_cursor(given)
        elif data.library_of(given) is not None:
            self._read_frame(given)
        elif hasattr(given, "columns") and hasattr(given, "__getitem__"):
            self._read_dict({name: given[name] for name in given.columns})
        elif data.is_sequence(given):
            self.items = given
        elif isinstance(given, str | bytes | tf.Text) or not isinstance(given, Iterable):
            raise TypeError(
                f"rows are a sequence, a dict, an array or a data frame, not {kit.quote(given):.60}"
            )
        else:
            self.items = self.given = list(given)

    def _read_array(self, array: Any) -> None:
        if not 1 <= array.ndim <= 2:
            raise ValueError(f"a table shows an array of one or two dimensions, not {array.ndim}")
        self.items = array
        if array.dtype.names:
            self._keep(data.read_columns(array.ravel()))
        elif array.ndim == 2:
            self.names, self._by_position = range(array.shape[1]), True
            self.titles = list(map(str, self.names))
            self._column_at = lambda at: data.read_column(array[:, at])
        elif array.dtype != object:
            self._keep_single(data.read_column(array))

    def _read_dict(self, given: Mapping[Any, Any]) -> None:
        for name, values in given.items():
            if not data.is_sequence(values):
                raise TypeError(
                    f"a dict holds a sequence for each column, but {name!r} holds a "
                    f"{type(values).__name__}; for rows, pass its items() or values()"
                )
        if len({len(values) for values in given.values()}) > 1:
            lengths = {name: len(values) for name, values in given.items()}
            raise ValueError(f"the columns are not all of one length: {lengths}")
        flat = (list(each) if getattr(each, "ndim", 1) > 1 else each for each in given.values())
        self._keep(list(map(data.read_column, flat, given)), names=list(given))

    def _read_cursor(self, cursor: Any) -> None:
        """Its rows stay as they are, but plain tuples learn the names of their fields."""
        names = [entry[0] for entry in getattr(cursor, "description", None) or ()]
        rows = cursor.fetchall()
        if not rows:
            self.names, self.titles = unique_fields(names), names
        elif type(rows[0]) is tuple and names:
            rows = list(
                map(type("Row", (tuple,), {"_fields": tuple(names), "__slots__": ()}), rows)
            )
        self.items = self.given = rows

    def _read_frame(self, frame: Any) -> None:
        columns = data.read_columns(frame)
        whole = any(hasattr(type(frame), name) for name in ("columns", "fetchall", "read_all"))
        if not whole and not hasattr(frame, "iloc"):
            self.items = columns[0]
            self._keep_single(columns[0])
            return
        index = columns[0].index if columns else None
        levels = [] if index is None else list(index.levels or [index])
        names = ["" if level.name is None else level.name for level in levels]
        own = [0 if column.name is None else column.name for column in columns]
        self.numbered = whole and names == [""] and frame.index.dtype.kind in "iu"
        if self.numbered:
            self._keep(columns + levels, own + names)
        else:
            self._keep(levels + columns, names + own)

    def _keep(self, columns: list[data.DataColumn], names: list[Any] | None = None) -> None:
        names = [column.name for column in columns] if names is None else names
        self.titles = [name if type(name) is str else _title(name) for name in names]
        if len(set(names)) < len(names):  # A frame may use one name twice, and a dict cannot.
            taken: dict[Any, None] = {}
            repeats: Counter[Any] = Counter()
            for name in names:
                while (key := f"{name}{' ' * repeats[name]}" if repeats[name] else name) in taken:
                    repeats[name] += 1
                taken[key] = None
            names = list(taken)
        self.names, self._columns, self._column_at = names, columns, columns.__getitem__

    def _keep_single(self, column: data.DataColumn) -> None:
        self._keep([column], ["value"])
        self.titles, self._by_position = [column.title or "value"], True


def unique_fields(names: Sequence[Any]) -> list[Any]:
    """Names of a row's fields, with the position in place of each that an earlier one has."""
    first = {str(name).casefold(): at for at, name in reversed(list(enumerate(names)))}
    return [name if first[str(name).casefold()] == at else at for at, name in enumerate(names)]


def _title(name: object) -> str:
    return data.read_column((), name).title if isinstance(name, tuple) else str(name)


def _loose(name: object) -> str:
    return str(name).casefold().replace(" ", "_")
