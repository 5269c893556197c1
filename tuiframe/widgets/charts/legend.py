"""The title and the legend of a chart."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

import tuiframe as tf
from tuiframe.widgets.charts.histogram import Bins
from tuiframe.widgets.charts.series import Series

_KEYS = {"line": "━━", "scatter": "●"}


class Entry(NamedTuple):
    """The options of a series, with what it leaves to its chart filled in."""

    series: Series
    name: str
    kind: str
    color: tf.Color
    visible: bool
    axis: str
    bins: Bins


class Header(NamedTuple):
    """What stands above the axes, beside the series."""

    title: tf.TextLike
    y_label: tf.TextLike
    y2_label: tf.TextLike
    theme: tf.Theme


def entries_of(every: Iterable[Series], theme: tf.Theme, *, enabled: bool) -> list[Entry]:
    """The entry of each series."""
    usual = cycle(theme.series if enabled else (theme.muted,))
    return [
        Entry(
            each, each.name, each.kind, theme.resolve(each.color or color), each.visible, each.axis,
            each.bins if each.kind == "histogram" else None,
        )
        for each, color in zip(every, usual, strict=False)
    ]  # fmt: skip


def draw_header(
    plane: tf.Plane, header: Header, listed: list[Entry], most: int
) -> tuple[int, list[tuple[tf.Rect, Series]]]:
    """Draw the title and the labels of y, and the named series beside them or below.

    Return the rows that they take, which are `most` at most, and where each series stands.
    """
    (title, label, second, theme), cols, row, x = header, plane.cols, 0, 0
    if second and tf.text.width(second) < cols // 2:
        cols -= plane.put_text(0, 0, second, fg=theme.muted, align="end") + 2
    if title:
        x = plane.put_text(0, 0, title, style=tf.Style.BOLD, width=cols) + 2
    if label:
        x += plane.put_text(0, x, label, fg=theme.muted, width=cols - x) + 2
    headed, keys = x or cols < plane.cols, []
    for series in listed:
        if series.name:
            key, name = _KEYS.get(series.kind, "■"), tf.text.clip(series.name, max(cols - 8, 1))
            name += " (y2)" * (series.axis == "y2")
            keys.append((series, key, name, len(key) + 1 + tf.text.width(name)))
    width = sum(key[3] + 2 for key in keys) - 2
    if x + width <= cols:
        x = cols - width
    elif x and most > 1:
        row, x = 1, 0
    entries: list[tuple[tf.Rect, Series]] = []
    for series, key, name, width in keys:
        rest, visible = len(keys) - len(entries), series.visible
        if x + width > cols and row + 1 < most:
            row, x = row + 1, 0
        if row + 1 == most and x + width + (rest > 1) * 5 > cols:
            plane.put_text(row, x, f"+{rest}", fg=theme.muted)
            break
        plane.put_text(row, x, key, fg=series.color if visible else theme.border)
        style = None if visible else tf.Style.STRIKE
        plane.put_text(row, x + len(key) + 1, name, fg=theme.muted, style=style)
        entries.append((tf.Rect(row, x, 1, width), series.series))
        x += width + 2
    return row + bool(headed or keys), entries
