"""Rectangles and alignment."""

from __future__ import annotations

from operator import index as as_int
from typing import NamedTuple, TypeAlias

from tuiframe._choice import Choice
from tuiframe._messages import quote

Box: TypeAlias = tuple[int, int, int, int]
"""`(top, left, bottom, right)`, with exclusive ends: the form that hot paths intersect."""

NOWHERE: Box = (0, 0, 0, 0)
EVERYWHERE: Box = (-(1 << 40), -(1 << 40), 1 << 40, 1 << 40)

OpacityRegion: TypeAlias = tuple[Box, float]
"""A part of the pile, and the opacity that a plane has there."""


class Rect(NamedTuple):
    """A rectangle of cells. Wherever one is asked for, a plain tuple will do.

    Args:
        y: The top row.
        x: The left column.
        rows: The height.
        cols: The width.

    Example:
        ```python
        tf.draw.box(plane, tf.Rect(1, 2, 5, 20))
        ```
    """

    y: int
    x: int
    rows: int
    cols: int

    def contains(self, y: int, x: int) -> bool:
        """Whether the cell `(y, x)` lies inside.

        Args:
            y: The row.
            x: The column.
        """
        return 0 <= y - self.y < self.rows and 0 <= x - self.x < self.cols


RectLike: TypeAlias = tuple[int, int, int, int]

"""A `Rect`, or a plain `(y, x, rows, cols)`."""


class Align(Choice):
    """Where something sits in more room than it needs. "start" and "end" suit either axis.

    Example:
        ```python
        plane.put_text(0, 0, "Title", align=tf.Align.CENTER)  # Or "center".
        ```
    """

    START = "start"
    CENTER = "center"
    END = "end"
    LEFT = TOP = START
    CENTRE = MIDDLE = CENTER
    RIGHT = BOTTOM = END

    def offset(self, room: int, size: int) -> int:
        """How far into `room` a thing of `size` begins.

        Args:
            room: The cells that there are.
            size: The cells that the thing takes.
        """
        if self == "start":
            return 0
        return (room - size) // 2 if self == "center" else room - size


_ALIGNS = {name.lower(): member for name, member in Align.__members__.items()}


def to_align(align: Align | str) -> Align:
    """`Align(align)`, which is several times slower."""
    return (isinstance(align, str) and _ALIGNS.get(align)) or Align(align)


def checked_size(rows: int, cols: int) -> tuple[int, int]:
    """A size as plain integers, or an error."""
    try:
        rows, cols = as_int(rows), as_int(cols)
    except TypeError:
        raise TypeError(
            f"a size is two integers, not {quote(rows)} rows by {quote(cols)} columns"
        ) from None
    if rows < 0 or cols < 0:
        raise ValueError(f"a size cannot be negative: {rows} rows by {cols} columns")
    return rows, cols


def checked_place(y: int, x: int) -> tuple[int, int]:
    """A cell's coordinates as plain integers, or an error."""
    try:
        return as_int(y), as_int(x)
    except TypeError:
        raise TypeError(f"y and x are integers, not {quote(y)} and {quote(x)}") from None


def checked_region(region: RectLike) -> Box:
    """The edges of `(y, x, rows, cols)`, or an error."""
    try:
        y, x, rows, cols = region
        y, x, rows, cols = as_int(y), as_int(x), as_int(rows), as_int(cols)
    except (TypeError, ValueError):
        raise TypeError(
            f"a region is four integers, (y, x, rows, cols), not {quote(region)}"
        ) from None
    return y, x, y + rows, x + cols


def intersect(a: Box, b: Box) -> Box:
    """What two boxes share, or `NOWHERE`."""
    top = a[0] if a[0] > b[0] else b[0]
    left = a[1] if a[1] > b[1] else b[1]
    bottom = a[2] if a[2] < b[2] else b[2]
    right = a[3] if a[3] < b[3] else b[3]
    return (top, left, bottom, right) if top < bottom and left < right else NOWHERE


def union(a: Box, b: Box) -> Box:
    """The smallest box around two boxes."""
    return (
        a[0] if a[0] < b[0] else b[0],
        a[1] if a[1] < b[1] else b[1],
        a[2] if a[2] > b[2] else b[2],
        a[3] if a[3] > b[3] else b[3],
    )


def enclose(boxes: list[Box]) -> Box:
    """The smallest box around one or more boxes."""
    tops, lefts, bottoms, rights = zip(*boxes, strict=True)
    return min(tops), min(lefts), max(bottoms), max(rights)


def shift(box: Box, y: int, x: int) -> Box:
    """A box moved down by `y` and right by `x`."""
    return box[0] + y, box[1] + x, box[2] + y, box[3] + x


def area(box: Box) -> int:
    """The number of cells in a box."""
    return (box[2] - box[0]) * (box[3] - box[1])
