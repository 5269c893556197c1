"""What a widget's size options and content ask of the room that it is offered."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tuiframe.app.sizing import Size, Track, track

if TYPE_CHECKING:
    from tuiframe.app.widget import Widget


def claim(widget: Widget, axis: int, rows: int, cols: int) -> Track:
    """A widget's claim on the rows (axis 0) or the columns (axis 1) of that much room."""
    size, least, most = _options(widget, axis)
    content: tuple[int | None, int] = (None, 0)
    if size == "auto":
        wish = widget._tf_node.measure(rows, cols if most is None or not axis else min(cols, most))
        content = wish.size[axis], wish.floor[axis]
    return track(size, cols if axis else rows, least, most, content)


def fit_axis(widget: Widget, axis: int, rows: int, cols: int, *, stretch: bool) -> int:
    """The cells that a widget takes of an axis that it has to itself."""
    room = cols if axis else rows
    size, least, most = _options(widget, axis)
    if stretch and size == "auto":
        wanted = track("1fr", room, least, most, (None, 0))
    else:
        wanted = claim(widget, axis, rows, cols)
    return max(least, min(wanted.most if wanted.weight else round(wanted.size), room))


def fit(widget: Widget, rows: int, cols: int, *, stretch: bool) -> tuple[int, int]:
    """The size that a widget takes of room that it has to itself."""
    width = fit_axis(widget, 1, rows, cols, stretch=stretch)
    return fit_axis(widget, 0, rows, width, stretch=stretch), width


def _options(widget: Widget, axis: int) -> tuple[Size, int, int | None]:
    if axis:
        return widget.width, widget.min_width, widget.max_width
    return widget.height, widget.min_height, widget.max_height
