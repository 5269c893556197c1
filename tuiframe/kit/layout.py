"""What a container of your own can ask of its children, one axis at a time.

`Widget.preferred_size` asks for both. A container that needs only one uses these, so that a change
to the other does not lay it out again.

Example:
    ```python
    def arrange(self, rows, cols):
        y = 0
        for child in self.children:
            height = layout.rows_needed(child, rows, cols).cells
            yield child, (y, 0, height, cols)
            y += height
    ```
"""

from typing import NamedTuple

from tuiframe.app.sizing import Track
from tuiframe.app.widget import Widget

__all__ = ["Needed", "cols_needed", "fit", "rows_needed"]


class Needed(NamedTuple):
    """What a widget needs of one axis.

    Args:
        cells: Its size, or if it fills, the least that it needs.
        fills: Whether it takes any more room that there is.

    Example:
        ```python
        cells, fills = layout.rows_needed(child, rows, cols)
        ```
    """

    cells: int
    fills: bool


def rows_needed(widget: Widget, rows: int, cols: int) -> Needed:
    """The rows that a widget needs, at the width that `fit` gives it.

    Args:
        widget: A child or another descendant.
        rows: The rows that there is room for. The answer may be more.
        cols: The columns that there is room for.
    """
    node = widget._tf_node
    return _needed(node.claim(0, rows, node.fit_axis(1, rows, cols, stretch=True)))


def cols_needed(widget: Widget, rows: int, cols: int) -> Needed:
    """The columns that a widget needs.

    Args:
        widget: A child or another descendant.
        rows: The rows that there is room for.
        cols: The columns that there is room for. The answer may be more.
    """
    return _needed(widget._tf_node.claim(1, rows, cols))


def fit(widget: Widget, rows: int, cols: int) -> tuple[int, int]:
    """The size of a widget that has some room to itself: all of it, as far as its options allow.

    Args:
        widget: A child.
        rows: The rows of the room.
        cols: The columns of the room.
    """
    return widget._tf_node.fit(rows, cols, stretch=True)


def _needed(claim: Track) -> Needed:
    return Needed(round(claim.size), claim.weight > 0)
