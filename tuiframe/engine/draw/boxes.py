"""Lines and boxes."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from operator import index as as_int
from typing import ClassVar, TypeAlias

import numpy as np

from tuiframe._messages import quote
from tuiframe.engine.cell_layout import ATTR, BG, FG, GLYPH, Handle
from tuiframe.engine.color import BLEND
from tuiframe.engine.draw.paint import Corners, Paint, bounds, pack_paint, shade, shade_box
from tuiframe.engine.geometry import NOWHERE, Box, RectLike, intersect
from tuiframe.engine.plane import Plane
from tuiframe.engine.shaping import glyph_code
from tuiframe.engine.style import StyleLike, pack_style
from tuiframe.engine.text.clusters import split

_SIDES = ("top", "bottom", "left", "right")
_TOP, _BOTTOM, _LEFT, _RIGHT = range(4, 8)


class Border:
    """The glyphs of a box, each one column wide.

    Args:
        glyphs: The four corners in reading order, and then the horizontal and the vertical. With
            eight glyphs, the last four are the top, bottom, left and right. One glyph is used
            everywhere.

    Example:
        ```python
        tf.draw.box(plane, border=tf.draw.Border("┌┐└┘╌╎"))
        ```
    """

    __slots__ = ("_codes", "_glyphs", "_handles")

    ASCII: ClassVar[Border]
    LIGHT: ClassVar[Border]
    HEAVY: ClassVar[Border]
    DOUBLE: ClassVar[Border]
    ROUNDED: ClassVar[Border]

    def __init__(self, glyphs: str) -> None:
        if not isinstance(glyphs, str):
            raise TypeError(f"a border's glyphs are a str, not {quote(glyphs)}")
        clusters = split(glyphs)
        order = {1: [0] * 8, 6: [0, 1, 2, 3, 4, 4, 5, 5], 8: list(range(8))}.get(len(clusters))
        if order is None or any(width != 1 for _, width in clusters):
            raise ValueError(
                f"a border is 1, 6 or 8 glyphs of one column each, not {quote(glyphs)}"
            )
        self._glyphs = tuple(clusters[at][0] for at in order)
        self._handles: dict[int, Handle] = {}
        self._codes = tuple(glyph_code(glyph, 1, self._handles) for glyph in self._glyphs)

    def __eq__(self, other: object) -> bool:
        return self._glyphs == other._glyphs if isinstance(other, Border) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._glyphs)

    def __repr__(self) -> str:
        return f"Border({''.join(self._glyphs)!r})"


BorderLike: TypeAlias = Border | str

"""A `Border`, or the name of a built-in one."""
_NAMED = {
    "ascii": Border("++++-|"),
    "light": Border("┌┐└┘─│"),
    "heavy": Border("┏┓┗┛━┃"),
    "double": Border("╔╗╚╝═║"),
    "rounded": Border("╭╮╰╯─│"),
}
Border.ASCII, Border.LIGHT, Border.HEAVY, Border.DOUBLE, Border.ROUNDED = _NAMED.values()


def box(
    plane: Plane,
    region: RectLike | None = None,
    *,
    border: BorderLike = "light",
    sides: str | Iterable[str] = "all",
    fg: Paint | None = None,
    bg: Paint | None = None,
    style: StyleLike | None = None,
) -> None:
    """Draw a frame on the outermost cells of a region, and leave its inside alone.

    Args:
        plane: The plane to draw on.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        border: `"light"`, `"heavy"`, `"double"`, `"rounded"`, `"ascii"` or a `Border`. A terminal
            without Unicode gets ASCII.
        sides: `"all"`, or some of `"top bottom left right"`. A corner is drawn where two of them
            meet.
        fg: The colour of the glyphs, or a gradient: see `Paint`.
        bg: The colour behind them.
        style: Such as `"bold"` or `"italic underline"`.
    """
    top, left, bottom, right = edges = bounds(plane, region)
    upper, lower, first, last = _parse_sides(sides if isinstance(sides, str) else " ".join(sides))
    pen = _Pen(plane, border, fg, bg, style)
    if top >= bottom or left >= right:
        return
    codes = pen.border._codes
    # A box too thin for corners is a line.
    if bottom - top == 1 and (upper or lower):
        first = last = False
    elif right - left == 1 and (first or last):
        upper = lower = False
    if last:
        pen.stroke(edges, (top, right - 1, bottom, right), codes[_RIGHT])
    if first:
        pen.stroke(edges, (top, left, bottom, left + 1), codes[_LEFT])
    for wanted, y, side, corner in ((lower, bottom - 1, _BOTTOM, 2), (upper, top, _TOP, 0)):
        if wanted and pen.stroke(edges, (y, left, y + 1, right), codes[side]):
            if first and left >= 0:
                plane._cells[GLYPH, y, left] = codes[corner]
            if last and right <= plane._cols:
                plane._cells[GLYPH, y, right - 1] = codes[corner + 1]
    pen.finish(edges)


def hline(
    plane: Plane,
    y: int,
    x: int,
    length: int,
    *,
    border: BorderLike = "light",
    fg: Paint | None = None,
    bg: Paint | None = None,
    style: StyleLike | None = None,
) -> None:
    """Draw `length` cells rightward from `(y, x)`, with a border's top glyph.

    Args:
        plane: The plane to draw on.
        y: The row.
        x: The column.
        length: The number of cells.
        border: The kind of line, as for `box`.
        fg: The colour of the glyphs, or a gradient: see `Paint`.
        bg: The colour behind them.
        style: Such as `"bold"` or `"italic underline"`.
    """
    edges = bounds(plane, (y, x, 1, length))
    pen = _Pen(plane, border, fg, bg, style)
    pen.stroke(edges, edges, pen.border._codes[_TOP])
    pen.finish(edges)


def vline(
    plane: Plane,
    y: int,
    x: int,
    length: int,
    *,
    border: BorderLike = "light",
    fg: Paint | None = None,
    bg: Paint | None = None,
    style: StyleLike | None = None,
) -> None:
    """Draw `length` cells downward from `(y, x)`, with a border's left glyph.

    Args:
        plane: The plane to draw on.
        y: The row.
        x: The column.
        length: The number of cells.
        border: The kind of line, as for `box`.
        fg: The colour of the glyphs, or a gradient: see `Paint`.
        bg: The colour behind them.
        style: Such as `"bold"` or `"italic underline"`.
    """
    edges = bounds(plane, (y, x, length, 1))
    pen = _Pen(plane, border, _downward(fg), _downward(bg), style)
    pen.stroke(edges, edges, pen.border._codes[_LEFT])
    pen.finish(edges)


def line(
    plane: Plane,
    start: tuple[int, int],
    end: tuple[int, int],
    *,
    glyph: str = "•",
    fg: Paint | None = None,
    bg: Paint | None = None,
    style: StyleLike | None = None,
) -> None:
    """Draw a glyph on the cells nearest to the line between two `(y, x)`, both included.

    Args:
        plane: The plane to draw on.
        start: The `(y, x)` of one end.
        end: The `(y, x)` of the other.
        glyph: What each cell shows.
        fg: The colour of the glyphs, or a gradient: see `Paint`.
        bg: The colour behind them.
        style: Such as `"bold"` or `"italic underline"`.
    """
    whole = bounds(plane, None)
    if len(split(glyph)) != 1:
        raise ValueError(f"a line is drawn with one glyph, not {glyph!r}")
    pen = _Pen(plane, Border(glyph), fg, bg, style)
    (y, x), (end_y, end_x) = map(as_int, start), map(as_int, end)
    steps = max(abs(end_y - y), abs(end_x - x))
    # Only the steps that land on the plane are taken, however long the line is.
    origin, goal, size = (
        (y, end_y, plane.rows) if abs(end_y - y) == steps else (x, end_x, plane.cols)
    )
    step = (np.arange(size) - origin) * (1 if goal >= origin else -1)
    step = step[(step >= 0) & (step <= steps)]
    ys, xs = (
        np.floor(a + step / max(steps, 1) * (b - a) + 0.5).astype(np.int64)
        for a, b in ((y, end_y), (x, end_x))
    )
    shows = (ys >= 0) & (ys < plane.rows) & (xs >= 0) & (xs < plane.cols)
    step, ys, xs = step[shows], ys[shows], xs[shows]
    plane._cells[GLYPH, ys, xs], plane._cells[ATTR, ys, xs] = pen.border._codes[0], pen.attr
    for channel, paint in ((FG, pen.fg), (BG, pen.bg)):
        plane._cells[channel, ys, xs] = shade(paint, (0, 0, 1, steps + 1), np.zeros(1), step)
    span = (min(y, end_y), min(x, end_x), max(y, end_y) + 1, max(x, end_x) + 1)
    pen.finish(intersect(span, whole))


class _Pen:
    """Writes strokes straight into a plane's words."""

    __slots__ = ("attr", "bg", "border", "fg", "plane", "whole")

    def __init__(
        self,
        plane: Plane,
        border: BorderLike,
        fg: Paint | None,
        bg: Paint | None,
        style: StyleLike | None,
    ) -> None:
        if not isinstance(border, Border):
            if not isinstance(border, str) or border not in _NAMED:
                names = ", ".join(map(repr, _NAMED))
                raise ValueError(
                    f"{quote(border)} is not a border; choose from {names}, or give a Border"
                )
            border = _NAMED[border]
        if not plane._pile._capabilities.unicode and not "".join(border._glyphs).isascii():
            border = Border.ASCII if len(set(border._glyphs)) > 1 else Border("*")
        self.plane, self.border, self.attr = plane, border, pack_style(style)
        self.fg, self.bg = pack_paint(plane, fg, FG), pack_paint(plane, bg, BG)
        self.whole = (0, 0, plane._rows, plane._cols)

    def stroke(self, edges: Box, part: Box, code: int) -> bool:
        """Fill one part of the shape that spans `edges`. Whether any of it was on the plane."""
        top, left, bottom, right = part = intersect(part, self.whole)
        if part is NOWHERE:
            return False
        cells = self.plane._cells[:, top:bottom, left:right]
        if isinstance(self.fg, int) and isinstance(self.bg, int):
            cells[...] = _column(code, self.fg, self.bg, self.attr)
        else:
            cells[GLYPH], cells[ATTR] = code, self.attr
            cells[FG], cells[BG] = shade_box(self.fg, edges, part), shade_box(self.bg, edges, part)
        return True

    def finish(self, edges: Box) -> None:
        plane = self.plane
        plane._translucent |= _first(self.fg) | _first(self.bg) >= BLEND
        plane._touch(intersect(edges, self.whole))
        if self.border._handles:
            plane._keep_handles(self.border._handles)


@lru_cache(maxsize=256)
def _column(*words: int) -> np.ndarray[tuple[int, ...], np.dtype[np.uint32]]:
    return np.array(words, np.uint32).reshape(4, 1, 1)


@lru_cache(maxsize=64)
def _parse_sides(sides: str) -> tuple[bool, ...]:
    names = _SIDES if sides == "all" else sides.split()
    for name in names:
        if name not in _SIDES:
            raise ValueError(f"{name!r} is not a side; give 'all', or some of {' '.join(_SIDES)!r}")
    return tuple(side in names for side in _SIDES)


def _downward(paint: Paint | None) -> Paint | None:
    if isinstance(paint, (tuple, list)) and len(paint) == 2:
        return paint[0], paint[0], paint[1], paint[1]
    return paint


def _first(paint: int | Corners) -> int:
    return paint if isinstance(paint, int) else paint[0]
