"""The half of a plane that holds cells."""

from __future__ import annotations

from abc import ABC, abstractmethod
from operator import index as as_int
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Bitmap, Mask
from tuiframe.engine.cell import Cell, read_cell
from tuiframe.engine.cell_layout import (
    ATTR,
    BG,
    CODE_MASK,
    FG,
    GLYPH,
    LINK_SHIFT,
    Handle,
    UInt32Array,
    blank_cut_clusters,
    columns_of,
    to_text,
)
from tuiframe.engine.color import (
    ALPHA_MASK,
    BLEND,
    KIND_DEFAULT,
    TRANSPARENT,
    ColorLike,
    pack_background,
    pack_color,
)
from tuiframe.engine.geometry import (
    NOWHERE,
    Align,
    Box,
    RectLike,
    checked_place,
    checked_region,
    enclose,
    intersect,
    shift,
)
from tuiframe.engine.shaping import Colors, glyph_code, keep_handle, pack_colors, pack_glyphs, shape
from tuiframe.engine.style import StyleLike, pack_style
from tuiframe.engine.text.clusters import is_plain
from tuiframe.engine.text.line import Direction
from tuiframe.engine.text.styled import TextLike, pack_look

_NO_COLOR = KIND_DEFAULT | TRANSPARENT
_MAX_BOXES = 128
_ONE_CELL = np.empty((1, 1))


class Base(NamedTuple):
    """A base cell as words, with the rules for what it leaves out applied."""

    glyph: int
    fg: int
    bg: int
    attr: int
    text_fg: int
    """The foreground of a glyph drawn without one."""


class Surface(ABC):
    """A grid of cells that remembers where it changed."""

    def __init__(self, rows: int, cols: int, text_color: int) -> None:
        self._rows, self._cols = rows, cols
        self._cells: UInt32Array = np.zeros((4, rows, cols), np.uint32)
        self._text_color = text_color
        self._base_cell = _NO_BASE
        self._base = Base(0, _NO_COLOR, _NO_COLOR, 0, text_color)
        self._handles: dict[int, Handle] = {}
        self._handle_limit = 256
        self._bitmap: Bitmap | None = None
        self._destroyed = False
        self._written: list[Box] = []  # Changes that `_drawn_box` does not cover yet.
        self._drawn_box = NOWHERE  # Outside this box every cell is empty.
        self._translucent = False  # Whether any cell may have a colour that is not opaque.
        self._wide = False  # Whether any cell may be part of a wide or disputed cluster.

    @abstractmethod
    def _changed(self) -> None:
        """Called when `_written` stops being empty."""

    @abstractmethod
    def _damage(self, box: Box) -> None:
        """Called for a box that has to be composited again."""

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self._rows

    @property
    def cols(self) -> int:
        """The number of columns."""
        return self._cols

    @property
    def size(self) -> tuple[int, int]:
        """`(rows, cols)`."""
        return self._rows, self._cols

    @property
    def base(self) -> Cell:
        """The cell that stands in for empty cells, and for colours that drawing left out."""
        return self._base_cell

    @base.setter
    def base(self, cell: Cell) -> None:
        self._check_alive()
        if not isinstance(cell, Cell):
            raise TypeError(f"a base is a Cell, not {cell!r}")
        if cell._width != 1:
            raise ValueError(f"a base cell is one column wide, but {cell._glyph!r} is not")
        glyph = glyph_code(cell._glyph, 1, self._handles) if cell._glyph else 0
        link = keep_handle(cell._link, self._handles) << LINK_SHIFT if cell._link else 0
        has_fg = cell._fg and cell._fg & ALPHA_MASK != TRANSPARENT
        base = Base(
            glyph,
            cell._fg or (self._text_color if glyph else _NO_COLOR),
            cell._bg or (KIND_DEFAULT if glyph else _NO_COLOR),
            cell._style | link,
            cell._fg if has_fg else self._text_color,
        )
        self._base_cell = cell
        if base != self._base:
            self._base = base
            self._keep_handles({})
            self._damage((0, 0, self._rows, self._cols))

    def __getitem__(self, position: tuple[int, int]) -> Cell:
        """The cell at `(y, x)`, as it was drawn."""
        self._check_alive()
        return read_cell(self._cells, position)

    def __setitem__(self, position: tuple[int, int], cell: Cell) -> None:
        """Put a cell at `(y, x)`. A wide glyph's later columns come with its first."""
        if not isinstance(cell, Cell):
            raise TypeError(f"a plane holds Cells, not {cell!r}; write a str with put_text")
        y, x = position
        if not cell._glyph:
            self.erase((y, x, 1, 1))
        elif not cell._offset:
            handles: dict[int, Handle] = {}
            code = glyph_code(cell._glyph, cell._width, handles)
            link = keep_handle(cell._link, handles) << LINK_SHIFT if cell._link else 0
            glyphs = columns_of(code, cell._width)
            self._put_row(y, x, glyphs, cell._fg, cell._bg, cell._style | link, cell._width > 1)
            self._translucent |= cell._fg | cell._bg >= BLEND
            self._keep_handles(handles)

    def put_text(
        self,
        y: int,
        x: int,
        text: TextLike,
        *,
        fg: ColorLike | None = None,
        bg: ColorLike | None = None,
        style: StyleLike | None = None,
        link: str | None = None,
        width: int | None = None,
        align: Align | str = Align.START,
        direction: Direction = "auto",
    ) -> int:
        """Write one line from `(y, x)`, and return the columns that it takes.

        With `width`, longer text is cut with an ellipsis. `align` places the text within `width`,
        or else between `x` and the right edge. `direction` is the base direction for
        bidirectional text, or "off" to keep the order given. The spans of a `Text` win over
        `fg`, `bg` and `link`, and add to `style`. Control characters show as stand-ins.
        """
        if width is not None and (width := as_int(width)) < 0:
            width = 0
        if (
            type(text) is str
            and link is None
            and direction == "auto"
            and (text.isprintable() if text.isascii() else is_plain(text))
        ):
            fore, back = pack_color(fg), pack_background(bg)
            attr = 0 if style is None else pack_style(style)
            if width is not None and len(text) > width:
                text = text[: width - 1] + "…" if width else ""
            if align is not Align.START:
                x += Align(align).offset(self._cols - x if width is None else width, len(text))
            if fore | back >= BLEND:
                self._translucent = True
            words = np.frombuffer(text.encode("utf-32-le"), np.uint32)
            self._put_row(y, x, words, fore, back, attr, False)
            return len(text)

        cells, handles, wide, translucent = shape(
            text, width, direction, pack_look(fg, bg, style, link)
        )
        length: int = cells.shape[1]
        if type(y) is not int or type(x) is not int:
            y, x = checked_place(y, x)
        if align is not Align.START:
            x += Align(align).offset(self._cols - x if width is None else width, length)
        self._check_drawable()
        left, right = max(x, 0), min(x + length, self._cols)
        if left < right and 0 <= y < self._rows:
            self._cells[:, y, left:right] = cells[:, left - x : right - x]
            self._wide |= wide
            self._translucent |= translucent
            self._touch((y, left, y + 1, right))
            if handles:
                self._keep_handles(handles)
        return length

    def put_array(
        self,
        y: int,
        x: int,
        glyphs: str | NDArray[Any] = " ",
        *,
        fg: Colors = None,
        bg: Colors = None,
        style: StyleLike | None = None,
    ) -> None:
        """Write a block of cells at once, with its top left at `(y, x)`.

        `glyphs` is one glyph, or an array of code points or strings, each one column wide; 0 or ""
        leaves that cell alone. A colour is one colour, or an integer array whose last axis is
        RGB, or RGBA with an alpha below 128 transparent. The three broadcast to `(rows, cols)`.
        """
        y, x = checked_place(y, x)
        handles: dict[int, Handle] = {}
        parts = (
            pack_glyphs(glyphs, handles),
            pack_colors(fg, background=False),
            pack_colors(bg, background=True),
        )
        try:
            rows, cols = np.broadcast(_ONE_CELL, *parts).shape
        except ValueError:
            shapes = ", ".join(str(part.shape) for part in parts)
            raise ValueError(f"glyphs, fg and bg do not make one 2-D block: {shapes}") from None
        codes, fore, back = parts
        box, attr = (y, x, y + rows, x + cols), pack_style(style)
        solid = np.count_nonzero(codes) == codes.size
        if solid and intersect(box, (0, 0, self._rows, self._cols)) == box:
            self._check_drawable()
            cells = self._cells[:, y : y + rows, x : x + cols]
            cells[GLYPH], cells[FG], cells[BG], cells[ATTR] = codes, fore, back, attr
            self._translucent |= _highest(fore) | _highest(back) >= BLEND
            self._touch(box)
        else:
            cells = np.empty((4, rows, cols), np.uint32)
            cells[GLYPH], cells[FG], cells[BG], cells[ATTR] = codes, fore, back, attr
            self._put_cells(y, x, cells, None if solid else cells[GLYPH] != 0)
        if handles:
            self._keep_handles(handles)

    def erase(self, region: RectLike | None = None) -> None:
        """Empty the cells of `(y, x, rows, cols)`, or the whole plane and its bitmap."""
        if region is not None:
            self._check_drawable()
            top, left, bottom, right = box = self._box(region)
            self._cells[:, top:bottom, left:right] = 0
            self._touch(box)
            return
        self._check_alive()
        self._flush()
        top, left, bottom, right = self._drawn_box
        self._cells[:, top:bottom, left:right] = 0
        self._damage(self._drawn_box if self._bitmap is None else (0, 0, self._rows, self._cols))
        self._drawn_box, self._bitmap, self._translucent, self._wide = NOWHERE, None, False, False

    def scroll(self, rows: int) -> None:
        """Move the content up by `rows`, or down if negative. What comes in is empty."""
        self._check_drawable()
        self._rebuild(self._rows, self._cols, as_int(rows), 0)

    def lines(self, region: RectLike | None = None) -> list[str]:
        """The text of the plane, or of `(y, x, rows, cols)`, with spaces for empty cells."""
        self._check_alive()
        top, left, bottom, right = self._box(region) if region else (0, 0, *self.size)
        cells = self._cells[:, top:bottom, left:right].copy()
        blank_cut_clusters(cells)
        return [to_text(row) for row in cells[GLYPH]]

    # What follows is for the engine's own drawing modules and for the blitters.

    def _box(self, region: RectLike | None) -> Box:
        """The part of a region, or of everything, that lies on the plane."""
        whole = (0, 0, self._rows, self._cols)
        return intersect(whole if region is None else checked_region(region), whole)

    def _resolved(self, box: Box) -> UInt32Array:
        """A copy of a box in which the base has filled in all that the cells leave out."""
        self._check_alive()
        return resolve(self._cells[:, box[0] : box[2], box[1] : box[3]], self._base)

    def _put_cells(self, y: int, x: int, cells: UInt32Array, where: Mask | None = None) -> None:
        """Write words, clipped. A cell without a glyph must be all zero. See `_keep_handles`."""
        self._check_drawable()
        top, left, bottom, right = box = self._box((y, x, *cells.shape[1:]))  # type: ignore[arg-type]
        if box is NOWHERE:
            return
        rows, cols = slice(top - y, bottom - y), slice(left - x, right - x)
        cells, target = cells[:, rows, cols], self._cells[:, top:bottom, left:right]
        if where is None:
            target[...] = cells
        else:
            np.copyto(target, cells, where=where[rows, cols])
        glyph, fg, bg = cells[:ATTR].max(axis=(1, 2)).tolist()
        self._translucent |= fg | bg >= BLEND
        self._wide |= glyph > CODE_MASK
        self._touch(box)

    def _set_bitmap(self, bitmap: Bitmap) -> None:
        """Lay a bitmap over the cells, which show where the bitmap cannot, until `erase`."""
        self._check_alive()
        self._bitmap = bitmap
        self._damage((0, 0, self._rows, self._cols))

    def _keep_handles(self, handles: dict[int, Handle]) -> None:
        """Keep the handles of words just written, and now and then drop those not in use."""
        self._handles.update(handles)
        if len(self._handles) > self._handle_limit:
            codes, links = self._cells[GLYPH] & CODE_MASK, self._cells[ATTR] >> LINK_SHIFT
            used = {*np.unique(codes).tolist(), *np.unique(links).tolist()}
            used |= {self._base.glyph, self._base.attr >> LINK_SHIFT}
            # A new dict, because frames hold on to the old one.
            self._handles = {n: handle for n, handle in self._handles.items() if n in used}
            self._handle_limit = 2 * len(self._handles) + max(256, codes.size // 16)

    def _put_row(
        self, y: int, x: int, glyphs: Any, fg: int, bg: int, attr: int, wide: bool
    ) -> None:
        if self._destroyed or self._bitmap is not None:
            self._check_drawable()
        cells = self._cells
        try:
            end = x + len(glyphs)
            if x < 0 or end > self._cols:
                kept = slice(max(-x, 0), max(self._cols - x, 0))
                glyphs, x, end = glyphs[kept], max(x, 0), min(end, self._cols)
            if x >= end or not 0 <= y < self._rows:
                return
            cells[GLYPH, y, x:end] = glyphs
        except (TypeError, IndexError):
            checked_place(y, x)  # Only now, so that a good call pays nothing for the check.
            raise
        cells[FG, y, x:end] = fg
        cells[BG, y, x:end] = bg
        cells[ATTR, y, x:end] = attr
        if wide:
            self._wide = True
        self._touch((y, x, y + 1, end))

    def _touch(self, box: Box) -> None:
        """Note that the cells of a box were written."""
        if self._wide:
            if box is NOWHERE:
                return
            blank_cut_clusters(self._cells[:, box[0] : box[2]])
            box = (box[0], 0, box[2], self._cols)
        written = self._written
        written.append(box)
        if len(written) == 1:
            self._changed()
        elif len(written) > _MAX_BOXES:
            self._flush()

    def _flush(self) -> None:
        """Turn what was written into damage and drawn_box."""
        written, self._written = self._written, []
        if boxes := [box for box in written if box is not NOWHERE]:
            whole = boxes[0] if len(boxes) == 1 else enclose(boxes)
            for box in boxes if len(boxes) <= 4 else [whole]:
                self._damage(box)
            if intersect(whole, self._drawn_box) != whole:
                self._drawn_box = (
                    whole if self._drawn_box is NOWHERE else enclose([whole, self._drawn_box])
                )

    def _rebuild(self, rows: int, cols: int, y: int, x: int) -> None:
        """Take a new size, keeping the content from `(y, x)` on."""
        self._flush()
        old, drawn_box = self._cells, self._drawn_box
        self._damage(drawn_box)
        self._rows, self._cols, self._cells = rows, cols, np.zeros((4, rows, cols), np.uint32)
        self._drawn_box = NOWHERE
        top, left, bottom, right = kept = intersect(shift(drawn_box, -y, -x), (0, 0, rows, cols))
        self._cells[:, top:bottom, left:right] = old[:, top + y : bottom + y, left + x : right + x]
        self._touch(kept)

    def _check_alive(self) -> None:
        if self._destroyed:
            raise RuntimeError("this plane has been destroyed")

    def _check_drawable(self) -> None:
        self._check_alive()
        if self._bitmap is not None:
            raise RuntimeError("this plane holds a bitmap; erase() it, or draw on a plane above")


_NO_BASE = Cell()


def _highest(words: UInt32Array) -> int:
    return int(words.max(initial=0) if words.ndim else words)


def resolve(cells: UInt32Array, base: Base) -> UInt32Array:
    """A copy of a plane's words in which the base has filled in all that they leave out."""
    drawn = cells[GLYPH] != 0
    out = np.empty(cells.shape, np.uint32)
    out[GLYPH] = np.where(drawn, cells[GLYPH], base.glyph)
    out[FG] = np.where(cells[FG], cells[FG], np.where(drawn, base.text_fg, base.fg))
    out[BG] = np.where(cells[BG], cells[BG], base.bg)
    out[ATTR] = np.where(drawn, cells[ATTR], base.attr)
    return out
