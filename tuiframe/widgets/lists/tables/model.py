"""Keeps a table's rows, columns, order and marks consistent while any of them changes."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tuiframe import kit
from tuiframe.widgets.lists.tables.column import TableColumn
from tuiframe.widgets.lists.tables.layout import Layout
from tuiframe.widgets.lists.tables.ordering import Sorter
from tuiframe.widgets.lists.tables.rows import STEP, Batch, Rows, key_of, steps_of
from tuiframe.widgets.lists.tables.schema import Schema
from tuiframe.widgets.lists.tables.source import Field, Source

if TYPE_CHECKING:
    from tuiframe.widgets.lists.table import Table


class Settings(NamedTuple):
    """The options that must fit the rows."""

    columns: tuple[TableColumn, ...] | None = None
    key: Any = None
    sort_by: Any = None


class TableModel(kit.ListAdapter):
    """A slot is a row's place in `rows`, and a mark is a row's key, or without keys its slot."""

    view: Table[Any]

    def __init__(self, view: Table[Any]) -> None:
        super().__init__(view)
        self.settings, self.rows = Settings(), Rows(())
        self.layout = Layout(Schema(None, self.rows))
        self.sort: int | None = None
        """The position of the column that sorts."""
        self.marks: set[Hashable] = set()
        self.indexing = kit.LongWork(view, self.lock)
        self._sorted_by: Any = None  # What the order is for, or will be.
        self._ranking: Any = None  # How it was sorted. None if it must be sorted afresh.
        self._ordered = 0  # The slots that the order has seen.
        self._stale_marks = False
        self._filter: Any = None

    def configure(self, rows: Rows | None = None, **changes: Any) -> None:
        """Take new rows or settings. If they do not fit each other, raise and change nothing."""
        with self.lock:
            old, before = self.rows, self.layout.schema
            rows, settings = old if rows is None else rows, self.settings._replace(**changes)
            schema, renamed = before, rows is not old or not before
            if settings.columns != before.given or (settings.columns is None and renamed):
                schema = Schema(settings.columns, rows)
                # A table that is cleared keeps its header.
                if schema.same_as(before) or not (schema or schema.given == () or before.given):
                    schema = before
            sort, key = schema.find(settings.sort_by), self._key(settings.key, schema)
            if sort is None and settings.sort_by is not None and schema:
                raise ValueError(
                    f"there is no column {kit.quote(settings.sort_by)} to sort by; "
                    f"choose from {schema.titles}"
                )
            if rows is not old or schema is not before:
                schema.check(rows)
            if key is not None and (rows is not old or key is not old.key):
                for row in rows.first():
                    hash(key_of(key, row))

            if settings.key != self.settings.key:
                self.marks = set()
            if schema is not before:
                self.layout = Layout(schema)
                self.invalidate()
            self.settings, self.sort = settings, sort
            if rows is not old:
                self._take(rows)
            if key is not rows.key:
                rows.use_key(key)
                self._index_ahead()

    def _key(self, key: Any, schema: Schema) -> Field | None:
        if key is None:
            return None
        if not callable(key) and (at := schema.find(key)) is not None:
            return schema[at].field
        known = self.rows.key
        return known if known is not None and known.source == key else Field(key, None)

    def _take(self, rows: Rows) -> None:
        old, order, self.rows = self.rows, self.order, rows
        self._sorted_by, self._stale_marks, self.order = None, bool(self.marks), range(len(rows))
        if self.sort is not None and len(order) == len(old) == len(rows):
            self.order = order  # Likely much the same, and so the best to show during the sort.
        self.indexing.cancel()
        self.invalidate()

    def _index_ahead(self) -> None:
        """Index the keys of many rows between frames, so that the first update finds that done."""

        def steps(rows: Rows) -> kit.Steps:
            with suppress(Exception):  # A bad key is reported when a key is needed.
                yield from rows.index_steps()

        rows = self.rows
        in_memory = rows.source.by_column or type(rows.source.items) in (list, tuple)
        if rows.key is not None and in_memory and len(rows) > 5 * STEP:
            self.indexing.start(steps(rows))
        else:
            self.indexing.cancel()

    def put(self, given: Any) -> None:
        """Add or replace some rows."""
        source = Source(given)
        new = source.take(range(len(source)))
        with self.lock:
            self._notice()
            if new and not len(self.rows):
                self.configure(Rows(new[:1]))  # The first row may be what names the columns.
                self.configure(Rows(()))
            self.rows.put(new)
            self.layout.schema.widen(new[:STEP])

    def discard(self, keys: Sequence[Hashable]) -> None:
        """Drop the rows that have some keys."""
        with self.lock:
            self._notice()
            self.rows.discard(keys)
            self.marks.difference_update(keys)

    def _notice(self) -> None:
        """Start afresh if the caller has added to, or taken from, the rows that were given."""
        rows = self.rows
        if not rows.edited and len(rows.source) != rows.given_count:
            self.configure(Rows(rows.source.given))

    # The order.

    def update(self) -> None:
        self._notice()
        if (wanted := self.view.filter) != self._filter:
            self._filter = wanted
            self.invalidate()
        rows, schema = self.rows, self.layout.schema
        by = None if self.sort is None else (schema[self.sort], self.view.descending)
        if (rows, by) != self._sorted_by:
            self._sorted_by, self._ranking = (rows, by), None
        elif self.working or not (rows.changed or self._ordered != len(rows)):
            return  # Changes wait for a sort that is under way, or it might never end.
        self.start(self._arrange(by), "sorting…" if by else "updating…")

    def _arrange(self, by: Any) -> kit.Steps:
        rows, ranking, self._ranking = self.rows, self._ranking, None
        if len(rows.gone) > max(len(rows) // 2, 64) and not rows.source.by_column:
            rows, ranking = self._compact(by), None
        if rows.changed:
            self.invalidate(rows.changed)
        changed, rows.changed, count = list(rows.changed), {}, len(rows)
        new, self._ordered = range(self._ordered, count), count
        try:
            if by is None:
                self.order = rows.slots()
            else:
                sorter = Sorter(rows, by[0].field, by[0].what, by[1])
                if sorter.ranking == ranking and len(changed) + len(new) <= 8 + count // 20:
                    left = sorted({*changed, *new} - rows.gone)
                    self.order = yield from sorter.merge(np.asarray(self.order), changed, left)
                else:
                    self.order = yield from sorter.sort_all()
                self._ranking = sorter.ranking
        except Exception:
            self._sorted_by = None  # So that no later caller is given a wrong order in silence.
            raise
        if self._stale_marks:
            yield from self._drop_stale_marks()

    def _compact(self, by: Any) -> Rows:
        """Free the slots of discarded rows."""
        old, order = self.rows, np.asarray(self.order, np.intp)
        slots = old.slots()
        self.configure(rows := Rows(old.live()))
        rows.edited, self._sorted_by = True, (rows, by)
        self.order = np.searchsorted(slots, order[np.isin(order, slots)])
        return rows

    def _drop_stale_marks(self) -> kit.Steps:
        if self.rows.key is not None:
            yield from self.rows.index_steps()
        for number, marks in enumerate(steps_of(list(self.marks))):
            yield from [None] * bool(number)
            found = zip(marks, self.rows.find(marks), strict=True)
            self.marks.difference_update(mark for mark, slot in found if slot is None)
        self._stale_marks = False

    # What the list asks.

    def item(self, slot: int) -> Any:
        return Batch(self.rows, [slot]).rows[0]

    def take(self, slots: Any) -> list[Any]:
        return Batch(self.rows, slots).rows

    def identity(self, slot: int) -> tuple[int, Any, Hashable]:
        return slot, self.settings.key, Batch(self.rows, [slot]).keys[0]

    def find(self, identity: tuple[int, Any, Hashable]) -> Generator[Any, Any, int | None]:
        rows, (slot, key, value) = self.rows, identity
        there = slot < len(rows) and slot not in rows.gone
        if there and (key != self.settings.key or {self.identity(slot)[2]} == {value}):
            return slot
        if rows.key is None or key != self.settings.key:
            return None
        yield from rows.index_steps()
        return rows.find([value])[0]

    def filters(self) -> bool:
        return bool(self.words) or self._filter is not None

    def texts(self, slots: list[int]) -> Iterator[Sequence[object]]:
        batch = Batch(self.rows, slots)
        return (column.plain_texts(batch, self.words) for column in self.layout.schema)

    def passes(self, slots: list[int]) -> Generator[None, None, list[bool]]:
        passed = yield from super().passes(slots)
        if (wanted := self._filter) is None:
            return passed
        batch = Batch(self.rows, [slot for slot, ok in zip(slots, passed, strict=True) if ok])
        verdicts = iter(batch.map(lambda row: bool(wanted(row)), "the filter", batch.rows))
        return [ok and next(verdicts) for ok in passed]

    # The marks.

    def toggle_marks(self, slots: Any) -> Generator[None, None, None]:
        """Steps that mark some rows, or unmark them if all are."""
        rows, added = self.rows, False
        for unmark in (False, True):
            for number, some in enumerate(steps_of(slots) if not added else ()):
                yield from [None] * bool(number)
                keys, before = Batch(rows, some).keys, len(self.marks)
                self.marks.difference_update(keys) if unmark else self.marks.update(keys)
                added |= len(self.marks) > before

    def marked_rows(self) -> Generator[Any, Any, list[Any]]:
        """Steps that return the rows that are marked, in the order in which they came."""
        rows, found = self.rows, []
        marked = np.zeros(len(rows) if self.marks else 0, np.bool_)
        for number, marks in enumerate(steps_of(list(self.marks))):
            yield from [None] * bool(number)
            marked[[at for at in rows.find(marks) if at is not None and at < len(marked)]] = True
        for number, slots in enumerate(steps_of(np.flatnonzero(marked))):
            yield from [None] * bool(number)
            found += Batch(rows, slots).rows
        return found
