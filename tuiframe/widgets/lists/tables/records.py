"""Reads rows and their fields out of sequences, dicts, objects, arrays and data frames."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np

import tuiframe as tf


class ByColumn(Sequence[dict[Any, Any]]):
    """Data that is kept a column at a time. A row of it is a dict."""

    def __init__(self, columns: Mapping[Any, Any]) -> None:
        self.columns = columns
        lengths = {name: len(values) for name, values in columns.items()}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"the columns are not all of one length: {lengths}")

    def __len__(self) -> int:
        return min(map(len, self.columns.values()), default=0)

    def __getitem__(self, index: Any) -> Any:
        return {name: values[index] for name, values in self.columns.items()}


def as_rows(data: Any) -> Any:
    """Something with a length and rows by index, which shares its storage with `data`."""
    if isinstance(data, np.ndarray):
        if not 1 <= data.ndim <= 2:
            raise ValueError(f"a table shows an array of one or two dimensions, not {data.ndim}")
        return np.asarray(data) if isinstance(data, np.matrix) else data
    if hasattr(data, "iloc"):
        return _from_pandas(data.to_frame() if data.ndim == 1 else data)
    if hasattr(data, "columns") and hasattr(data, "__getitem__"):
        return ByColumn({name: data[name] for name in data.columns})
    if isinstance(data, Mapping):
        if not all(_is_indexed(values) for values in data.values()):
            raise TypeError(
                "a dict holds a sequence for each column; for rows, pass its items() or values()"
            )
        return ByColumn({name: getattr(values, "array", values) for name, values in data.items()})
    if _is_indexed(data):
        return data
    if isinstance(data, str | bytes | tf.Text) or not isinstance(data, Iterable):
        raise TypeError(f"rows are a sequence, a dict, an array or a data frame, not {data!r:.60}")
    return list(data)


def _from_pandas(frame: Any) -> ByColumn:
    index, named = frame.index, []
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        for level, name in enumerate(index.names):
            named.append(("" if name is None else name, index.get_level_values(level).array))
    named += [(name, values.array) for name, values in frame.items()]
    columns: dict[Any, Any] = {}
    for name, values in named:
        while name in columns:  # A frame may use one name twice.
            name = f"{name} "
        columns[name] = values
    return ByColumn(columns)


def _is_indexed(value: object) -> bool:
    if isinstance(value, str | bytes | tf.Text | Mapping | np.generic):
        return False
    return hasattr(value, "__len__") and hasattr(value, "__getitem__")


def _names_in(row: Any) -> list[Any] | None:
    """The names of a row's fields, or None if it has none."""
    if isinstance(row, Mapping):
        return list(row)
    if is_dataclass(row):
        return [field.name for field in fields(row)]
    if isinstance(row, np.void):
        return list(row.dtype.names or ())
    if _is_indexed(row):
        names = row.keys() if hasattr(row, "keys") else getattr(row, "_fields", None)
        return None if names is None else list(names)
    if any(
        "__str__" in vars(kind) for kind in type(row).__mro__[:-1]
    ):  # A date, a path or the like is one value.
        return None
    names = getattr(row, "__dict__", None) or getattr(row, "__slots__", ())
    return [name for name in names if not name.startswith("_")] or None


def field_names(rows: Any, sample: Any) -> list[Any]:
    """What the columns are if none are given: names, or else positions."""
    if isinstance(rows, ByColumn):
        return list(rows.columns)
    if isinstance(rows, np.ndarray) and (rows.dtype.names or rows.ndim == 2):
        return list(rows.dtype.names or range(rows.shape[1]))
    if not sample:
        return []
    row = sample[0]
    return _names_in(row) or (list(range(len(row))) if _is_indexed(row) else ["value"])


class Field:
    """Reads one value of any kind of row: by name if it has names, and else by position."""

    def __init__(self, source: Hashable | Callable[[Any], Any], position: int | None) -> None:
        self._source = source
        self._position = source if isinstance(source, int) else position
        self._getters: dict[type, Callable[[Any], Any]] = {}
        self.read: Callable[[Any], Any] = source if callable(source) else self._read

    def _read(self, row: Any) -> Any:
        getter = self._getters.get(type(row))
        if getter is None:
            if (getter := self._getter_for(row)) is None:
                return None
            self._getters[type(row)] = getter
        try:
            return getter(row)
        except (LookupError, AttributeError):
            return None

    def read_all(self, rows: Any) -> Any:
        """This field of every row."""
        if (vector := self.vector(rows)) is not None:
            return vector
        kinds = set(map(type, rows))
        if len(kinds) == 1 and not callable(self._source):
            self._read(rows[0])
            try:
                return list(map(self._getters[kinds.pop()], rows))
            except (LookupError, AttributeError):
                pass
        return list(map(self.read, rows))

    def vector(self, rows: Any) -> Any:
        """This field of every row, if they are stored in a way that has it ready. Else None."""
        if callable(self._source):
            return None
        if isinstance(rows, ByColumn):
            name = self._name_among(list(rows.columns))
            return None if name is None else rows.columns[name]
        if not isinstance(rows, np.ndarray):
            return None
        if rows.dtype.names:
            name = self._name_among(list(rows.dtype.names))
            return None if name is None else rows[name]
        if rows.ndim == 1:
            return rows if self._position == 0 and rows.dtype != object else None
        has_it = self._position is not None and -rows.shape[1] <= self._position < rows.shape[1]
        return rows[:, self._position] if has_it else None

    def is_in(self, row: Any) -> bool:
        """Whether a row has this field."""
        if callable(self._source):
            return True
        if (getter := self._getter_for(row)) is None:
            return False
        try:
            getter(row)
        except (LookupError, AttributeError):
            return False
        return True

    def _name_among(self, names: list[Any]) -> Any:
        source = self._source
        if source in names:
            return source
        if isinstance(source, int):
            return names[source] if -len(names) <= source < len(names) else None
        loose = _loose(source)  # So that the column "Unit price" finds `unit_price`.
        return next((name for name in names if _loose(name) == loose), None)

    def _getter_for(self, row: Any) -> Callable[[Any], Any] | None:
        names, source = _names_in(row), self._source
        if names is not None and (name := self._name_among(names)) is not None:
            by_key = hasattr(row, "keys") or isinstance(row, np.void)
            return itemgetter(name) if by_key and not is_dataclass(row) else attrgetter(name)
        if isinstance(row, Mapping | np.void):
            return None
        if _is_indexed(row) and not is_dataclass(row):
            return None if self._position is None else itemgetter(self._position)
        if isinstance(source, str) and not isinstance(row, str):
            for name in (source, _loose(source)):
                if hasattr(row, name) and not callable(getattr(row, name)):
                    return attrgetter(name)
        return _itself if names is None and self._position == 0 else None


class Batch:
    """The rows in some slots. Where data is kept by column, no row is put together unless asked."""

    def __init__(self, items: Any, slots: list[int]) -> None:
        self._items, self._slots = items, slots

    @cached_property
    def rows(self) -> list[Any]:
        """The rows."""
        return [self._items[slot] for slot in self._slots]

    def values(self, field: Field) -> list[Any]:
        """One field of each row."""
        vector = field.vector(self._items)
        if vector is None:
            return list(field.read_all(self.rows))
        if isinstance(vector, np.ndarray) or type(vector).__module__.startswith("pandas"):
            return list(vector[self._slots])
        return [vector[slot] for slot in self._slots]


def _itself(row: Any) -> Any:
    return row


def _loose(name: object) -> str:
    return str(name).casefold().replace(" ", "_")
