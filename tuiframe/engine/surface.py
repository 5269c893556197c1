"""The half of a plane that holds cells."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from codecs import utf_32_le_encode
from functools import lru_cache
from operator import index as as_int
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuiframe._messages import quote
from tuiframe.engine.bitmaps import Bitmap, Mask
from tuiframe.engine.cell import Cell, read_cell
from tuiframe.engine.cell_layout import (
    ATTR,
    BG,
    CODE_MASK,
    FG,
    GLYPH,
    LINK_SHIFT,
    Handles,
    UInt32Array,
    blank_cut_clusters,
    columns_of,
    highest,
    numbers_in,
    pack_word,
    to_text,
)
from tuiframe.engine.color import (
    ALPHA_MASK,
    BLEND,
    KIND_DEFAULT,
    KIND_RGB,
    TRANSPARENT,
    Color,
    ColorLike,
    pack_background,
    pack_color,
)
from tuiframe.engine.geometry import (
    NOWHERE,
    Align,
    Box,
    RectLike,
    area,
    checked_place,
    checked_region,
    enclose,
    intersect,
    shift,
    to_align,
    union,
)
from tuiframe.engine.shaping import Colors, glyph_code, keep_handle, pack_colors, pack_glyphs, shape
from tuiframe.engine.style import StyleLike, pack_style
from tuiframe.engine.text.clusters import is_plain
from tuiframe.engine.text.line import Direction
from tuiframe.engine.text.styled import Text, TextLike, pack_look

_NO_COLOR = KIND_DEFAULT | TRANSPARENT
_MAX_BOXES = 128
_FEW_BYTES = 4096
_NO_BYTES = memoryview(b"")
_START = Align.START  # Looking up an enum's member is slow.
_ONE_CELL = np.empty((1, 1))


class Base(NamedTuple):
    """A base cell as words, with the rules for what it leaves out applied."""

    glyph: int
    fg: int
    bg: int
    attr: int
    text_fg: int
    """The foreground of a glyph drawn without one."""
    clear: bool
    """Whether it leaves all that lies below as it is."""


class Surface(ABC):
    """A grid of cells that remembers where it changed."""

    __slots__ = (
        "_base", "_base_cell", "_bitmap", "_bytes", "_cells", "_cols", "_damaged", "_destroyed",
        "_drawn_box", "_handle_limit", "_handles", "_rows", "_shared", "_text_color",
        "_translucent", "_wide", "_written",
    )  # fmt: skip
    _cells: UInt32Array
    _bytes: memoryview
    """The memory of the cells, in which a short row is written much faster than through numpy."""
    _shared: bool
    """Whether the cells must be copied before they are written: they are blank, or lent out."""

    def __init__(self, rows: int, cols: int, text_color: int) -> None:
        self._rows, self._cols = rows, cols
        self._release_cells(rows, cols)
        self._text_color = text_color
        self._base_cell = NO_BASE
        self._base = _make_base(0, 0, 0, 0, text_color)
        self._handles: Handles = {}
        self._handle_limit = 256
        self._bitmap: Bitmap | None = None
        self._destroyed = False
        self._written: list[Box] = []  # Changes that `_drawn_box` does not cover yet.
        self._damaged: list[Box] = []  # Other changes that no frame has yet.
        self._drawn_box = NOWHERE  # Outside this box every cell is empty.
        self._translucent = False  # Whether any cell may have a colour that is not opaque.
        self._wide = False  # Whether any cell may be part of a wide or disputed cluster.

    @abstractmethod
    def _changed(self) -> None:
        """Called when there begins to be something for the next frame."""

    @abstractmethod
    def _roles(self) -> tuple[int, ...]:
        """The word of the colour of each role that a span of text may name."""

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
        """The cell that stands in for empty cells, and for colours that drawing left out.

        It is ignored while the plane holds a bitmap.
        """
        return self._base_cell

    @base.setter
    def base(self, cell: Cell) -> None:
        self._check_alive()
        if not isinstance(cell, Cell):
            raise TypeError(f"a base is a Cell, not {quote(cell)}")
        if cell._width != 1:
            raise ValueError(f"a base cell is one column wide, but {cell._glyph!r} is not")
        self._base_cell = cell
        if self._bitmap is not None:
            cell = NO_BASE
        glyph = glyph_code(cell._glyph, 1, self._handles) if cell._glyph else 0
        link = keep_handle(cell._link, self._handles) << LINK_SHIFT if cell._link else 0
        base = _make_base(glyph, cell._fg, cell._bg, cell._style | link, self._text_color)
        if base != self._base:
            self._base = base
            if self._handles:
                self._keep_handles({})
            self._damage((0, 0, self._rows, self._cols))

    def __getitem__(self, position: tuple[int, int]) -> Cell:
        """The cell at `(y, x)`, as it was drawn."""
        self._check_alive()
        return read_cell(self._cells, position)

    def __setitem__(self, position: tuple[int, int], cell: Cell) -> None:
        """Put a cell at `(y, x)`. A wide glyph's later columns come with its first."""
        if not isinstance(cell, Cell):
            raise TypeError(f"a plane holds Cells, not {quote(cell)}; write a str with put_text")
        y, x = position
        if not cell._glyph:
            self.erase((y, x, 1, 1))
        elif not cell._offset:
            handles: Handles = {}
            code = glyph_code(cell._glyph, cell._width, handles)
            link = keep_handle(cell._link, handles) << LINK_SHIFT if cell._link else 0
            glyphs = array("I", columns_of(code, cell._width)).tobytes()
            self._wide |= cell._width > 1
            self._translucent |= cell._fg | cell._bg >= BLEND
            looks = (
                pack_word(word) * cell._width for word in (cell._fg, cell._bg, cell._style | link)
            )
            self._put_row(y, x, glyphs, *looks)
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
        """Write one line, and return the columns that it takes.

        The spans of a `Text` win over `fg`, `bg` and `link`, and add to `style`. Control characters
        show as visible symbols.

        Args:
            y: The row.
            x: The first column.
            text: A `str` or a `Text`.
            fg: The colour of the glyphs.
            bg: The colour behind them.
            style: Such as `"bold"` or `"italic underline"`.
            link: A URL that the text leads to.
            width: The most columns that it may take. Longer text is cut with an ellipsis.
            align: Places the text within `width`, or else between `x` and the right edge.
            direction: The base direction of the text: `"auto"`, `"ltr"`, `"rtl"`, or `"off"` to
                keep the order given.
        """
        if width is not None and (type(width) is not int or width < 0):
            width = max(as_int(width), 0)
        if type(text) is str:
            plain, own = text, None
        elif type(text) is Text and len(text._looks) == 1 and text._looks[0].link is None:
            plain, own = text._plain, text._looks[0]
        else:
            plain = None
        if (
            plain is not None
            and link is None
            and (direction == "auto" or direction == "off")
            and (plain.isprintable() if plain.isascii() else is_plain(plain))
        ):
            length = len(plain)
            if width is not None and length > width:
                plain, length = plain[: width - 1] + "…" if width else "", width
            if align is not _START:
                x += to_align(align).offset(self._cols - x if width is None else width, length)
            glyphs = utf_32_le_encode(plain)[0]
            if fg is None and bg is None and style is None and own is None:
                self._put_row(y, x, glyphs, b"", b"", b"")
                return length
            fore = fg._word if type(fg) is Color else pack_color(fg)
            back = 0 if bg is None else pack_background(bg)
            attr = 0 if style is None else pack_style(style)
            if own is not None:
                fore, back, attr = own.fg or fore, own.bg or back, own.style | attr
                if 0 < fore < KIND_RGB:
                    fore = self._roles()[fore - 1]
                if 0 < back < KIND_RGB:
                    back = self._roles()[back - 1]
            if fore >= BLEND or back >= BLEND:
                self._translucent = True
            fgs = pack_word(fore) * length if fore else b""
            bgs = pack_word(back) * length if back else b""
            self._put_row(y, x, glyphs, fgs, bgs, pack_word(attr) * length if attr else b"")
            return length

        run = shape(text, width, direction, pack_look(fg, bg, style, link), self._roles())
        length = len(run.channels[GLYPH]) // 4
        if align is not _START:
            x += to_align(align).offset(self._cols - x if width is None else width, length)
        self._wide |= run.wide
        self._translucent |= run.translucent
        self._put_row(y, x, *run.channels)
        if run.handles:
            self._keep_handles(run.handles)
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
        """Write a block of cells at once. `glyphs`, `fg` and `bg` broadcast to its `(rows, cols)`.

        Args:
            y: The top row.
            x: The left column.
            glyphs: One glyph, or an array of code points or strings, each one column wide. 0 or ""
                leaves that cell alone.
            fg: One colour, or an integer array whose last axis is RGB or RGBA. An alpha below 128
                is transparent.
            bg: The same, for the background.
            style: Such as `"bold"` or `"italic underline"`.
        """
        y, x = checked_place(y, x)
        handles: Handles = {}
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
            self._translucent |= highest(fore) | highest(back) >= BLEND
            self._touch(box)
        else:
            cells = np.empty((4, rows, cols), np.uint32)
            cells[GLYPH], cells[FG], cells[BG], cells[ATTR] = codes, fore, back, attr
            self._put_cells(y, x, cells, None if solid else cells[GLYPH] != 0)
        if handles:
            self._keep_handles(handles)

    def erase(self, region: RectLike | None = None) -> None:
        """Empty some cells, or the whole plane and its bitmap.

        Args:
            region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        """
        if region is not None:
            self._check_drawable()
            top, left, bottom, right = box = self._box(region)
            self._cells[:, top:bottom, left:right] = 0
            self._touch(box)
            return
        if self._destroyed:
            self._check_alive()
        if self._written:
            self._flush()
        if self._bitmap is not None:
            self._set_bitmap(None)
        if (drawn := self._drawn_box) is NOWHERE:
            self._translucent = self._wide = False
            return
        if self._shared:
            self._release_cells(self._rows, self._cols)
        elif (size := len(self._bytes)) <= _FEW_BYTES:
            self._bytes[:] = b"\0" * size
        elif 2 * area(drawn) > self._rows * self._cols:
            self._cells.fill(0)
        else:
            self._cells[:, drawn[0] : drawn[2], drawn[1] : drawn[3]] = 0
        self._drawn_box, self._translucent, self._wide = NOWHERE, False, False
        if self._damaged:
            self._damage(drawn)
        else:
            self._changed()
            self._damaged.append(drawn)

    def scroll(self, rows: int) -> None:
        """Move the content up or down. The rows that come in are empty.

        Args:
            rows: How far up, or down if negative.
        """
        self._check_drawable()
        self._rebuild(self._rows, self._cols, as_int(rows), 0)

    def lines(self, region: RectLike | None = None) -> list[str]:
        """The text of each row, with spaces for empty cells.

        Args:
            region: The `(y, x, rows, cols)` to read. By default it is the whole plane.
        """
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

    def _set_bitmap(self, bitmap: Bitmap | None) -> None:
        """Lay a bitmap over the cells, which show where the bitmap cannot, until `erase`."""
        self._check_alive()
        self._bitmap = bitmap
        self.base = self._base_cell
        self._damage((0, 0, self._rows, self._cols))

    def _keep_handles(self, handles: Handles) -> None:
        """Keep the handles of words just written, and now and then drop those not in use."""
        self._handles.update(handles)
        if len(self._handles) > self._handle_limit:
            used = numbers_in(self._cells) | {self._base.glyph, self._base.attr >> LINK_SHIFT}
            # A new dict, because frames hold on to the old one.
            self._handles = {n: handle for n, handle in self._handles.items() if n in used}
            self._handle_limit = 2 * len(self._handles) + max(256, self._rows * self._cols // 16)

    def _put_row(self, y: int, x: int, glyphs: bytes, fgs: bytes, bgs: bytes, attrs: bytes) -> None:
        """Write the bytes of each channel's words along one row, clipped. No bytes mean zeros."""
        if self._shared or self._bitmap is not None:  # The cells of a destroyed plane are shared.
            self._check_drawable()
        if type(y) is not int or type(x) is not int:
            y, x = checked_place(y, x)
        cols, size = self._cols, len(glyphs)
        end = x + (size >> 2)
        if 0 <= x < end <= cols and 0 <= y < self._rows:
            may_cut = self._wide and self._is_in_cluster(y, x, end - 1)
        else:
            kept = slice(4 * max(-x, 0), 4 * max(cols - x, 0))
            glyphs, fgs, bgs, attrs = glyphs[kept], fgs[kept], bgs[kept], attrs[kept]
            x, end, size = max(x, 0), min(end, cols), len(glyphs)
            if x >= end or not 0 <= y < self._rows:
                return
            may_cut = self._wide
        written, memory, start = self._written, self._bytes, 4 * (y * cols + x)
        memory[start : start + size] = glyphs
        if written or self._drawn_box is not NOWHERE:  # Otherwise all cells are zero.
            zeros = b"\0" * size
            fgs, bgs, attrs = fgs or zeros, bgs or zeros, attrs or zeros
        if fgs:
            at = start + (len(memory) >> 2)
            memory[at : at + size] = fgs
        if bgs:
            at = start + (len(memory) >> 1)
            memory[at : at + size] = bgs
        if attrs:
            at = start + 3 * (len(memory) >> 2)
            memory[at : at + size] = attrs
        if may_cut or not (self._damaged or written) or len(written) >= _MAX_BOXES:
            self._touch((y, x, y + 1, end), may_cut)
        else:
            written.append((y, x, y + 1, end))

    def _is_in_cluster(self, y: int, first: int, last: int) -> bool:
        """Whether either of two cells of a row is a column of a wide cluster."""
        return self._cells.item(GLYPH, y, first) | self._cells.item(GLYPH, y, last) > CODE_MASK

    def _touch(self, box: Box, may_cut: bool = True) -> None:
        """Note that the cells of a box were written, which may have cut clusters."""
        if box is NOWHERE:
            return
        if self._wide and may_cut:
            blank_cut_clusters(self._cells[:, box[0] : box[2]])
            box = (box[0], 0, box[2], self._cols)
        written = self._written
        if not (written or self._damaged):
            self._changed()
        written.append(box)
        if len(written) > _MAX_BOXES:
            self._flush()

    def _damage(self, box: Box) -> None:
        """Note that a box has to be composited again, though nothing was drawn in it."""
        damaged = self._damaged
        if not (damaged or self._written):
            self._changed()
        damaged.append(box)
        if len(damaged) > _MAX_BOXES:
            damaged[:] = [enclose(damaged)]

    def _flush(self) -> None:
        """Add what was written to the damage and to the drawn box."""
        if written := self._written:
            whole = written[0] if len(written) == 1 else enclose(written)
            for box in written if len(written) <= 4 else [whole]:
                self._damage(box)
            self._written = []
            self._drawn_box = whole if self._drawn_box is NOWHERE else union(whole, self._drawn_box)

    def _release_cells(self, rows: int, cols: int) -> None:
        """Become blank cells that take no memory until they are written."""
        self._cells = np.ndarray((4, rows, cols), np.uint32, pack_word(0), strides=(0, 0, 0))
        self._bytes, self._shared = _NO_BYTES, True

    def _allocate(self, spare_rows: int = 0) -> None:
        """Move the cells into new memory."""
        self._flush()
        memory = np.zeros((4, self._rows + spare_rows, self._cols), np.uint32)
        if self._drawn_box is not NOWHERE:
            top, left, bottom, right = self._drawn_box
            memory[:, top:bottom, left:right] = self._cells[:, top:bottom, left:right]
        self._cells, self._shared = memory[:, : self._rows], False
        self._bytes = memory.data.cast("B") if memory.size else _NO_BYTES

    def _add_rows(self, rows: int) -> None:
        """Grow to so many rows. Spare ones are kept, so growing line by line takes linear time."""
        self._rows, memory = rows, self._cells.base
        if self._shared or not isinstance(memory, np.ndarray) or memory.shape[1] < rows:
            self._allocate(spare_rows=rows // 2)
        else:
            self._cells = memory[:, :rows]

    def _rebuild(self, rows: int, cols: int, y: int, x: int) -> None:
        """Take a new size, keeping the content from `(y, x)` on."""
        self._flush()
        old, drawn = self._cells, self._drawn_box
        self._rows, self._cols, self._drawn_box = rows, cols, NOWHERE
        self._release_cells(rows, cols)
        if drawn is NOWHERE:
            return
        self._damage(drawn)
        top, left, bottom, right = kept = intersect(shift(drawn, -y, -x), (0, 0, rows, cols))
        self._allocate()
        self._cells[:, top:bottom, left:right] = old[:, top + y : bottom + y, left + x : right + x]
        self._touch(kept)

    def _check_alive(self) -> None:
        if self._destroyed:
            raise RuntimeError("this plane has been destroyed")

    def _check_drawable(self) -> None:
        """Make the cells ready to be written, or refuse."""
        self._check_alive()
        if self._bitmap is not None:
            raise RuntimeError("this plane holds a bitmap; erase() it, or draw on a plane above")
        if self._shared:
            self._allocate()


NO_BASE = Cell()


@lru_cache(maxsize=1024)
def _make_base(glyph: int, fg: int, bg: int, attr: int, text_color: int) -> Base:
    text_fg = fg if fg and fg & ALPHA_MASK != TRANSPARENT else text_color
    fg = fg or (text_color if glyph else _NO_COLOR)
    bg = bg or (KIND_DEFAULT if glyph else _NO_COLOR)
    clear = not glyph and fg & ALPHA_MASK == bg & ALPHA_MASK == TRANSPARENT
    return Base(glyph, fg, bg, attr, text_fg, clear)


def resolve(cells: UInt32Array, base: Base) -> UInt32Array:
    """A copy of a plane's words in which the base has filled in all that they leave out."""
    drawn = cells[GLYPH] != 0
    out = np.empty(cells.shape, np.uint32)
    out[GLYPH] = np.where(drawn, cells[GLYPH], base.glyph)
    out[FG] = np.where(cells[FG], cells[FG], np.where(drawn, base.text_fg, base.fg))
    out[BG] = np.where(cells[BG], cells[BG], base.bg)
    out[ATTR] = np.where(drawn, cells[ATTR], base.attr)
    return out
