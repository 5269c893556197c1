"""The cell, as a value."""

from __future__ import annotations

from operator import index as as_int

from tuiframe._messages import quote
from tuiframe.engine.cell_layout import (
    CODE_MASK,
    LINK_SHIFT,
    OFFSET_SHIFT,
    REST_SHIFT,
    UInt32Array,
    text_of,
)
from tuiframe.engine.color import Color, ColorLike, unpack_color
from tuiframe.engine.style import STYLE_MASK, Style, StyleLike
from tuiframe.engine.text.clusters import is_plain, split
from tuiframe.engine.text.styled import pack_look


class Cell:
    """An immutable glyph with its colours, style and link. It belongs to no plane.

    Args:
        glyph: One character as the user sees it, of any width, or "" for none.
        fg: The colour of the glyph. By default it is that of the plane's base cell.
        bg: The colour behind it. By default it is that of the plane's base cell.
        style: Such as `"bold"` or `"italic underline"`.
        link: A URL that it leads to.

    Example:
        ```python
        plane[0, 0] = tf.Cell("★", fg="gold")
        ```
    """

    __slots__ = ("_bg", "_fg", "_glyph", "_link", "_offset", "_style", "_width")

    def __init__(
        self,
        glyph: str = "",
        *,
        fg: ColorLike | None = None,
        bg: ColorLike | None = None,
        style: StyleLike | None = None,
        link: str | None = None,
    ) -> None:
        if not isinstance(glyph, str):
            raise TypeError(f"a glyph is a str, not {quote(glyph)}")
        width = 1
        if len(glyph) > 1 or not is_plain(glyph):
            clusters = split(glyph.replace("\t", " "))
            if len(clusters) != 1:
                raise ValueError(f"a cell holds one cluster, but {glyph!r} has {len(clusters)}")
            glyph, width = clusters[0]
        self._glyph, self._width, self._offset = glyph, width, 0
        self._fg, self._bg, self._style, self._link = pack_look(fg, bg, style, link)

    @property
    def glyph(self) -> str:
        """The cluster; "" for no glyph, and for the columns of a wide glyph after its first."""
        return "" if self._offset else self._glyph

    @property
    def fg(self) -> Color:
        """The foreground colour."""
        return unpack_color(self._fg)

    @property
    def bg(self) -> Color:
        """The background colour."""
        return unpack_color(self._bg)

    @property
    def style(self) -> Style:
        """The style."""
        return Style(self._style)

    @property
    def link(self) -> str | None:
        """The URL that the cell links to."""
        return self._link

    @property
    def width(self) -> int:
        """The columns that the whole cluster takes."""
        return self._width

    @property
    def is_wide_left(self) -> bool:
        """Whether this is the first column of a wide glyph."""
        return self._width > 1 and not self._offset

    @property
    def is_wide_right(self) -> bool:
        """Whether this is a later column of a wide glyph."""
        return self._offset > 0

    def replace(
        self,
        glyph: str | None = None,
        *,
        fg: ColorLike | None = None,
        bg: ColorLike | None = None,
        style: StyleLike | None = None,
        link: str | None = None,
    ) -> Cell:
        """A copy with the given parts changed.

        Args:
            glyph: The new glyph.
            fg: The colour of the glyphs.
            bg: The colour behind them.
            style: Such as `"bold"` or `"italic underline"`.
            link: A URL that the text leads to.
        """
        cell = Cell(
            self._glyph if glyph is None else glyph,
            fg=self.fg if fg is None else fg,
            bg=self.bg if bg is None else bg,
            style=self.style if style is None else style,
            link=self._link if link is None else link,
        )
        cell._offset = self._offset if glyph is None else 0
        return cell

    def _recolored(self, fg: int, bg: int) -> Cell:
        return self.replace(fg=unpack_color(fg), bg=unpack_color(bg))

    def _key(self) -> tuple[object, ...]:
        return self._glyph, self._offset, self._fg, self._bg, self._style, self._link

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Cell) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        parts = [repr(self.glyph)]
        parts += [f"fg={self.fg}"] * bool(self._fg) + [f"bg={self.bg}"] * bool(self._bg)
        parts += [f"style={' '.join(str(s.name).lower() for s in self.style)!r}"] * bool(
            self._style
        )
        parts += [f"link={self._link!r}"] * bool(self._link)
        return f"Cell({', '.join(parts)})"


def read_cell(cells: UInt32Array, position: tuple[int, int]) -> Cell:
    """The cell at `(y, x)` of a block of words."""
    try:
        y, x = position
        y, x = as_int(y), as_int(x)
    except (TypeError, ValueError):
        raise TypeError(f"a cell is found by two integers, [y, x], not {quote(position)}") from None
    _, rows, cols = cells.shape
    if not (0 <= y < rows and 0 <= x < cols):
        raise IndexError(f"({y}, {x}) is outside {rows} rows by {cols} columns")
    cell = object.__new__(Cell)
    glyph, cell._fg, cell._bg, attr = cells[:, y, x].tolist()
    cell._glyph = text_of(glyph & CODE_MASK) if glyph else ""
    cell._offset = glyph >> OFFSET_SHIFT & 31
    cell._width = cell._offset + 1 + (glyph >> REST_SHIFT)
    cell._style = attr & STYLE_MASK
    cell._link = text_of(attr >> LINK_SHIFT) if attr >> LINK_SHIFT else None
    return cell
