"""A table's columns: those that the user gave, or else those that the rows have."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from tuiframe.kit import data
from tuiframe.widgets.lists.tables.cells import ColumnView
from tuiframe.widgets.lists.tables.column import TableColumn
from tuiframe.widgets.lists.tables.rows import Rows
from tuiframe.widgets.lists.tables.source import Field, unique_fields

_CELLS_LOOKED_AT = 20_000
_MOST_KEPT = 10_000


class Schema(Sequence[ColumnView]):
    """Each column is made when it is first asked for, since there may be a great many."""

    def __init__(self, given: tuple[TableColumn, ...] | None, rows: Rows) -> None:
        self.given, source = given, rows.source
        self._made: dict[int, ColumnView] = {}
        self._numbered = self._exact = self._listed = False
        self._checked_shapes: list[int] = []  # The length of a bare tuple that was found to fit.
        if given is not None:
            self.titles, self._fields = [each.name for each in given], [c.field for c in given]
            return
        self.titles, self._fields = list(source.titles), list(source.names)
        if source.numbered:
            self.titles.insert(0, self.titles.pop())
            self._fields.insert(0, self._fields.pop())
            self._numbered = True
        if not self._fields and len(rows):
            self._name_from(rows)

    def __len__(self) -> int:
        return len(self.titles)

    def __getitem__(self, at: int) -> ColumnView:  # type: ignore[override]
        if at not in self._made:
            self._made[at] = self._make(at)
        return self._made[at]

    def __iter__(self) -> Iterator[ColumnView]:
        """Of very many, the later ones are not kept: they would slow each garbage collection."""
        for at in range(len(self)):
            yield self[at] if at < _MOST_KEPT or at in self._made else self._make(at)

    def _make(self, at: int) -> ColumnView:
        column = self.given[at] if self.given else None
        column = column or TableColumn(self.titles[at], field=self._fields[at])
        source = column.name if column.field is None and self.given else column.field
        position = None if at < self._numbered else at - self._numbered
        return ColumnView(column, Field(source, position, exact=self._exact))

    def same_as(self, other: Schema) -> bool:
        """Whether another has the same columns, so that what they have learnt can stay."""
        mine = self.given, self.titles, self._fields, self._exact
        return mine == (other.given, other.titles, other._fields, other._exact)

    def name_of(self, at: int) -> str:
        """What `find` takes for a column. The second of two named "id" is "id (2)"."""
        title = self.titles[at]
        earlier = self.titles[:at].count(title)
        return f"{title} ({earlier + 1})" if earlier else title

    def find(self, name: Any) -> int | None:
        """Where the column is that has a name, or else a field."""
        if name is None:
            return None
        for names in (self.titles, self._fields, list(map(str, self._fields[:1000]))):
            with suppress(ValueError):
                return names.index(name)
        title = str(name).rpartition(" (")[0]
        alike = (at for at, own in enumerate(self.titles) if own == title)
        return next((at for at in alike if self.name_of(at) == name), None)

    def check(self, rows: Rows) -> None:
        """Refuse rows that have nothing for a column that the user gave."""
        source, shapes = rows.source, list[int]()
        if not (self.given and len(rows)):
            return
        if source.by_column and rows.given_count:
            found = [callable(c.field.source) or source.column(c.field) is not None for c in self]
            sparse = False
        else:
            first = rows.first()
            shapes = [len(row) for row in first if type(row) in (list, tuple)]
            if shapes and shapes == self._checked_shapes:
                return
            found = [column.field.is_in(row) for row in first for column in self]
            # One dict may leave a key out, and one tuple may stop short.
            sparse = any(isinstance(row, Mapping | list | tuple) for row in first)
        if not all(found) and not (sparse and any(found)):
            name, has = self.titles[found.index(False)], Schema(None, rows)._fields
            raise ValueError(f"the rows have nothing for the column {name!r}; they have {has}")
        self._checked_shapes = shapes

    def widen(self, rows: Sequence[Any]) -> None:
        """Add a column for each field of some rows that no column shows."""
        if self.given is not None or not self._fields:
            return
        if self._listed:
            longest = max((len(row) for row in rows if isinstance(row, list | tuple)), default=0)
            new: list[Any] = list(range(len(self), longest))
        elif self._exact:
            keys = dict.fromkeys(chain.from_iterable(r for r in rows if isinstance(r, Mapping)))
            lacking = keys.keys() - self._fields
            new = [key for key in keys if key in lacking] if lacking else []
        else:
            return
        self._fields += new
        self.titles += map(str, new)

    def _name_from(self, rows: Rows) -> None:
        items = rows.source.items if type(rows.source.items) in (list, tuple) else []
        items = items or rows.added or rows.first()
        row = next((row for row in items[:1000] if not data.is_missing(row)), None)
        names, listed = data.field_names(row), data.is_sequence(row)
        self._exact, self._listed = isinstance(row, Mapping), listed and not names
        names = names or (list(range(len(row))) if listed else ["value"])  # type: ignore[arg-type]
        self.titles, self._fields = list(map(str, names)), unique_fields(names) if listed else names
        self.widen(items[: _CELLS_LOOKED_AT // max(len(names), 1)])
