"""Draws a table's rows, and acts on the user's input."""

from __future__ import annotations

from collections.abc import Iterator
from inspect import isfunction
from typing import TYPE_CHECKING, Any

import tuiframe as tf
from tuiframe import kit
from tuiframe.widgets.lists.tables.cells import ColumnView, Texts, pen_for
from tuiframe.widgets.lists.tables.layout import wrapped
from tuiframe.widgets.lists.tables.model import TableModel
from tuiframe.widgets.lists.tables.rows import Batch

if TYPE_CHECKING:
    from tuiframe.widgets.lists.table import Table


class TableAdapter(TableModel):
    """The model, on the screen."""

    def __init__(self, view: Table[Any], base: type[Table[Any]]) -> None:
        super().__init__(view)
        self._base, self._renders = base, type(view).render_cell is not base.render_cell
        self._batch = Batch(self.rows, [])  # The rows in sight.
        self._heights: dict[int, int] = {}  # By slot, for the present widths.
        self._widths: object = None
        self._most_lines = 1

    def update(self) -> None:
        super().update()
        self._heights.clear()
        self._most_lines = self._option("max_row_height")
        self.viewport.single_lines = self._most_lines == 1

    def _option(self, name: str) -> Any:
        """One of the newer options. A subclass may have had a method of that name before."""
        option = getattr(self._base, name)
        if isfunction(getattr(type(self.view), name)):
            return option.__get__(self.view)
        return option.value_in(self.view)

    def lay_out(self, rows: int, cols: int) -> kit.Visible:
        visible = super().lay_out(rows, cols)
        if not self.activity:
            self.indexing.advance()
        return visible

    def types_at_once(self) -> bool:
        return False

    def header_rows(self) -> int:
        return int(self.view.header and bool(self.layout.schema) and self.view.size[0] != 1)

    def height(self, index: int) -> int:
        if (most := self._most_lines) == 1:
            return 1
        if (slot := int(self.shown[index])) not in self._heights:
            batch, views = Batch(self.rows, [slot]), [each.view for each in self.layout.placed]
            cells = (wrapped(self._texts(batch, v, learn=False)[0], v.width, most) for v in views)
            self._heights[slot] = max(map(len, cells), default=1)
        return self._heights[slot]

    def width(self, visible: kit.Visible) -> int:
        view, layout = self.view, self.layout
        slots = self.shown[visible[0][0] : visible[-1][0] + 1] if visible else range(0)
        self._batch = batch = Batch(self.rows, slots)
        if not self.rows.source.by_column:
            layout.schema.widen(batch.rows)
        whole = layout.place(
            lambda column: self._texts(batch, column),
            gutter=3 if view.multiple else 1,
            left=self.viewport.left,
            cols=self.viewport.cols,
            frozen=self._option("frozen_columns"),
            wrapping=self._most_lines > 1,
        )
        if (widths := [(at, each.width) for at, each, _, _ in layout.placed]) != self._widths:
            self._widths, self._heights = widths, {}
        return whole

    def _texts(self, batch: Batch, column: ColumnView, *, learn: bool = True) -> Texts:
        theme = self.view.theme
        texts = column.texts(batch, theme, learn=learn)
        if self._renders:
            columns = [column.column] * len(texts)
            texts = batch.map(self.view.render_cell, column.what, batch.rows, columns, texts)
        if self.words:
            return [kit.QueryLine.mark(text, self.words, theme.accent) for text in texts]
        return texts

    def draw_header(self, plane: tf.Plane) -> None:
        if self.viewport.y:
            self.layout.draw_header(plane, self.view.theme, self.sort, self.view.descending)

    def draw_items(self, plane: tf.Plane, visible: kit.Visible) -> None:
        view, layout, batch, theme = self.view, self.layout, self._batch, self.view.theme
        if not visible:
            return
        looks = [self._option(name) for name in ("row_fg", "row_bg", "row_style")]
        pens = [dict[str, Any]()] * len(visible)
        if any(look is not None for look in looks):
            pens = batch.map(lambda row: pen_for(theme, row, *looks), "a row's style", batch.rows)
        lines = pens
        if self._most_lines > 1:
            heights = [height for _, _, height in visible]
            lines = [pen for pen, height in zip(pens, heights, strict=True) for _ in range(height)]
            layout.placed = [
                each._replace(texts=list(_lines(each.texts, each.view.width, heights)), plain=False)
                for each in layout.placed
            ]
        layout.draw_cells(plane, theme, visible[0][1], lines)
        if view.multiple:
            for (_, y, _), key, pen in zip(visible, batch.keys, pens, strict=True):
                if key in self.marks:
                    plane.put_text(y, 1, "✓", fg=theme.success, bg=pen.get("bg"), style="bold")
                else:
                    plane.put_text(y, 1, "·", fg=theme.border, bg=pen.get("bg"))

    def sideways_step(self, cols: int) -> int:
        return self.layout.step(self.viewport.left, cols)

    def clicked(self, event: tf.Mouse) -> object:
        if self.view.multiple and (event.ctrl or event.x < 3):
            return self.toggle(every=False)
        return super().clicked(event)

    def click_header(self, x: int) -> bool:
        """Sort by a column up, then down, then not at all. Say whether there is one."""
        with self.user_action():
            if (at := self.layout.column_at(x)) is not None:
                again, descending = at == self.sort, self.view.descending
                name = None if again and descending else self.layout.schema.name_of(at)
                kit.unshadowed(self.view).sort(name, descending=again and not descending)
        return at is not None

    def sort_by_next(self) -> None:
        """Sort by the next column, and after the last by none."""
        schema, at = self.layout.schema, 0 if self.sort is None else self.sort + 1
        self.view.sort_by = schema.name_of(at) if at < len(schema) else None

    def toggle(self, *, every: bool) -> tf.Handled:
        """Mark or unmark the cursor's row, or all that show."""
        marked: list[list[Any]] = []

        def steps() -> Iterator[None]:
            if (index := self.index) is not None:
                yield from self.toggle_marks(self.shown if every else self.shown[index : index + 1])
                if self.view.on_change is not None:
                    marked.append((yield from self.marked_rows()))

        def tell() -> bool:
            kit.unshadowed(self.view).refresh()
            for rows in marked:
                self.view.emit(self.view.on_change, rows)
            return True

        return self.view.multiple and self.when_ready(tell, steps())


def _lines(texts: Texts, width: int, heights: list[int]) -> Iterator[tf.TextLike]:
    for text, height in zip(texts, heights, strict=True):
        lines = wrapped(text, width, height)
        yield from lines + [""] * (height - len(lines))
