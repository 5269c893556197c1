"""Lays out a table's columns, and draws the header and the cells that show."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe.kit import looks
from tuiframe.widgets.lists.tables.cells import ColumnView, Texts
from tuiframe.widgets.lists.tables.schema import Schema

_GAP = 2
_NARROWEST_SHARE = 8
_LEAST_SCROLLED = 8  # A column is frozen only if it leaves this much room for the others.
_WIDEST = 60  # One long value must not push the later columns out of sight.
_WIDEST_LAST = 1000


class Placed(NamedTuple):
    """A column in sight."""

    at: int
    view: ColumnView
    texts: Texts
    plain: bool
    """Whether the texts are known to be strings of ASCII that fit the width."""


class Layout:
    """Columns side by side. Only those in sight are asked for their texts."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.placed: list[Placed] = []
        self._frozen = 0  # How many of those do not scroll.
        self._spans: list[int] = []  # Each column's least width, and the gap after it.
        self._starts = [0]
        self._gutter = self._edge = self._left = self._cols = 0

    def place(
        self,
        texts_of: Callable[[ColumnView], Texts],
        *,
        gutter: int,
        left: int,
        cols: int,
        frozen: int,
        wrapping: bool,
    ) -> int:
        """Place the columns for a view of `cols` from `left`, and return their whole width."""
        schema, spans, count = self.schema, self._spans, len(self.schema)
        if len(spans) < count:
            spans += [min(len(title), _WIDEST) + _GAP for title in schema.titles[len(spans) :]]
            for at, column in enumerate(schema.given or ()):
                spans[at] = column.width + _GAP if isinstance(column.width, int) else spans[at]
            self._starts = [0, *accumulate(spans)]

        def place_one(at: int, x: int) -> int:
            view = schema[at]
            most = _WIDEST_LAST if at == count - 1 and not wrapping else _WIDEST
            longest = _plain_width(texts := texts_of(view))
            if view.column.width == "auto" and view.widest < most:
                view.widest = max(view.widest, longest or _widest(texts, most, wrapping))
            view.x, view.width = x, _least_width(view, most)
            self.placed.append(Placed(at, view, texts, 0 < longest <= view.width))
            if spans[at] != view.width + _GAP:
                spans[at], grown[:] = view.width + _GAP, [True]
            return x + spans[at]

        grown: list[bool] = []
        self.placed, at, x = [], 0, gutter
        while at < min(frozen, count):
            if (end := place_one(at, x)) > cols - _LEAST_SCROLLED:
                self.placed.pop()
                break
            at, x = at + 1, end
        self._frozen, self._edge, self._gutter, self._left, self._cols = at, x, gutter, left, cols
        first = max(bisect_right(self._starts, self._starts[at] + left) - 1, at)
        x += self._starts[first] - self._starts[at] - left
        for at in range(first, count):
            if x >= cols:
                break
            x = place_one(at, x)
        if grown:
            self._starts = [0, *accumulate(spans)]
        whole = gutter + self._starts[-1] - _GAP if count else 0
        self._share(max(cols - whole - 1, 0))
        return whole + (whole > cols)

    def _share(self, spare: int) -> None:
        shares, given = sum(view.share for _, view, _, _ in self.placed), 0
        for at, view, _, _ in self.placed if shares and spare else ():
            extra = round((spare - given) * view.share / shares) if view.share else 0
            view.x, view.width = view.x + given, view.width + extra
            given, shares = given + extra, shares - view.share
            self._edge += extra * (at < self._frozen)

    def column_at(self, x: int) -> int | None:
        """The column at a place, of which the gaps beside it are part."""
        return next((at for at, v, _, _ in self.placed if v.x - 1 <= x <= v.x + v.width), None)

    def step(self, left: int, cols: int) -> int:
        """How far to scroll, about `cols`: to the start of a column, if one is near enough."""
        starts, here = self._starts, self._starts[self._frozen] + left
        at = bisect_right(starts, here) if cols > 0 else bisect_left(starts, here) - 1
        step = starts[at] - here if 0 <= at < len(starts) - 1 else self._cols
        return step if abs(step) <= (self._cols - self._edge + self._gutter) // 2 else cols

    def _parts(self) -> list[tuple[int, list[Placed]]]:
        """What scrolls, and then what lies over it, each with the column where its room ends."""
        if not self._left:
            return [(self._cols, self.placed)]
        return [
            (self._cols, self.placed[self._frozen :]),
            (self._edge, self.placed[: self._frozen]),
        ]

    def draw_header(
        self, plane: tf.Plane, theme: tf.Theme, sort: int | None, descending: bool
    ) -> None:
        """Draw the names on the first row, and an arrow beside that of the column that sorts."""
        rule = tf.Style.UNDERLINE if theme.surface == theme.background else tf.Style.NONE
        pen = looks.Pen(fg=theme.text if rule else theme.muted, bg=theme.surface)
        pen["style"] = rule | tf.Style.BOLD
        for end, placed in self._parts():
            names = tuple([(v.column.name, v.x, v.width, v.align) for _, v, _, _ in placed])
            start, line, others = _header_line(names, plane.cols if end == self._cols else end)
            plane.put_text(0, start, line, **pen)
            for at in others:
                _put_cell(plane, 0, names[at][0], placed[at].view, pen)
            for view in (view for at, view, _, _ in placed if at == sort):
                name = tf.text.clip(view.column.name, view.width)
                spare = view.width - tf.text.width(name)
                x = view.x + view.align.offset(spare, 0)
                arrow, space = "▼" if descending else "▲", " " * (spare > 0)
                if view.align is tf.Align.END:
                    name, x = arrow + space + name, x - 1 - len(space)
                else:
                    name += space + arrow
                plane.put_text(0, x, name, **pen | looks.Pen(fg=theme.accent))

    def draw_cells(
        self, plane: tf.Plane, theme: tf.Theme, top: int, pens: list[dict[str, Any]]
    ) -> None:
        """Draw the lines from the row `top` on. There is a pen and a text for each."""
        for end, placed in self._parts():
            _draw_block(plane, top, pens, placed, end)
        self._mark_cuts(plane, top, pens, self._cols, -1)
        if self._left:
            self._mark_cuts(plane, top, pens, self._edge, 0)
            for y, pen in enumerate(pens if self._frozen else (), top):
                plane.put_text(y, self._edge - 1, "│", fg=theme.border, bg=pen.get("bg"))

    def _mark_cuts(
        self, plane: tf.Plane, top: int, pens: list[dict[str, Any]], edge: int, inward: int
    ) -> None:
        """Put an ellipsis where an edge of the view cuts a cell, lest 1250 be read as 12 or 50."""
        for _, view, texts, _ in self.placed:
            if view.x < edge < view.x + view.width:
                for line, text in enumerate(texts):
                    width = _width(text, view.width)
                    start = view.x + view.align.offset(max(view.width - width, 0), 0)
                    if start < edge < start + width:
                        plane.put_text(top + line, edge + inward, "…", **pens[line])


@lru_cache(maxsize=32)
def _header_line(
    names: tuple[tuple[str, int, int, tf.Align], ...], end: int
) -> tuple[int, str, list[int]]:
    """Where a line of the plain names starts, the line, and which names it leaves out."""
    start, line, others = min(names[0][1], 0) if names else 0, "", []
    for at, (name, x, width, align) in enumerate(names):
        if _is_plain(name, width):
            line = line.ljust(x - start + align.offset(width, len(name))) + name
        else:
            others.append(at)
        line = line.ljust(x - start + width)
    return start, line.ljust(end - start), others


def _draw_block(
    plane: tf.Plane, top: int, pens: list[dict[str, Any]], placed: list[Placed], end: int
) -> None:
    """Plain cells are formatted and written all at once, and the others each by itself."""
    start = x = min(placed[0].view.x, 0) if placed else 0
    template, columns, special = "", [], []
    for _, view, texts, known_plain in placed:
        width, align = view.width, view.align
        if not known_plain:
            plain = [_is_plain(text, width) for text in texts]
            special += [(at, view, text) for at, text in enumerate(texts) if not plain[at]]
            texts = [text if ok else "" for text, ok in zip(texts, plain, strict=True)]
        if align is tf.Align.CENTER:
            texts = [str(text).center(width) for text in texts]
        template += " " * (view.x - x) + f"%{'' if align is tf.Align.END else '-'}{width}s"
        x = view.x + width
        columns.append(texts)
    if end == plane.cols and not any(pens):
        end = x
    template, length = template + " " * (end - x), max(end, x) - start
    block = template * len(pens) % tuple(chain.from_iterable(zip(*columns, strict=True)))
    if block and not all(pens):
        glyphs = np.frombuffer(block.encode("utf-32-le"), np.uint32).reshape(len(pens), length)
        plane.put_array(top, 0, glyphs[:, -start : plane.cols - start])
    for line, pen in enumerate(pens if any(pens) else ()):
        if pen:
            plane.put_text(top + line, start, block[line * length : (line + 1) * length], **pen)
    for line, view, text in special:
        _put_cell(plane, top + line, text, view, pens[line])


def _put_cell(plane: tf.Plane, y: int, text: tf.TextLike, view: ColumnView, pen: Any) -> None:
    x, width, align = view.x, view.width, view.align
    text = text[: _longest(width)] if len(text) > _longest(width) else text
    if not isinstance(text, str) and len(spans := text.spans) == 1 and spans[0].bg is not None:
        plane.put_text(y, x, tf.Text(" " * width, bg=spans[0].bg))  # It fills the cell.
    plane.put_text(y, x, text, width=width, align=align, **pen)


def wrapped(text: tf.TextLike, width: int, most: int) -> Texts:
    """The lines of a cell, of which the last has an ellipsis if there are more than `most`."""
    if _is_plain(text, width):
        return [text]
    lines = tf.text.wrap(text[: _longest(width * most)], width, max_rows=most + 1) or [""]
    if len(lines) > most:
        lines[most - 1 :] = [tf.text.clip(lines[most - 1] + "…", width)]
    return lines


def _least_width(view: ColumnView, most: int) -> int:
    if isinstance(view.column.width, int):
        return view.column.width
    return max(view.widest, _NARROWEST_SHARE) if view.share else min(view.widest, most)


def _is_plain(text: tf.TextLike, width: int) -> bool:
    """Whether a text is a string of ASCII that fits a width."""
    return isinstance(text, str) and len(text) <= width and text.isascii() and text.isprintable()


def _plain_width(texts: Any) -> int:
    """The width of some texts if they are all short strings of ASCII, and else 0."""
    try:
        if (longest := max(map(len, texts), default=0)) > _WIDEST_LAST:
            return 0
        return longest if (joined := "".join(texts)).isascii() and joined.isprintable() else 0
    except TypeError:
        return 0


def _widest(texts: Texts, most: int, wrapping: bool) -> int:
    if wrapping:
        texts = [line for text in texts for line in looks.plain(text)[:5000].splitlines()]
    return max((_width(text, most) for text in texts), default=0)


def _longest(width: int) -> int:
    """More characters than ever fit a width, so that a huge text need not be looked at whole."""
    return 16 * width + 16


def _width(text: tf.TextLike, most: int) -> int:
    string = looks.plain(text)
    return tf.text.width(
        string if len(string) <= most else tf.text.clip(string[: _longest(most)], most)
    )
