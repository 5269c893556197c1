"""Finds the points under a chart's pointer, and shows a note beside a pointer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe.kit import looks, plotting

if TYPE_CHECKING:
    from tuiframe.widgets.charts.chart_layout import Scene
    from tuiframe.widgets.charts.layers import Layer

_CHUNK = 1 << 15


class Hit(NamedTuple):
    """A point near the pointer."""

    distance: float
    layer: Layer
    at: int

    @property
    def value(self) -> float:
        """Its value, apart from any that it is stacked on."""
        return float((self.layer.y if self.layer.own is None else self.layer.own)[self.at])


def hits(scene: Scene, up: int | None, along: int) -> list[Hit]:
    """The point nearest to a cell, then each line or fill at that x. No `up` means the top."""
    found = [hit for layer in scene.ranges.layers if (hit := _hit(scene, layer, up, along))]
    found.sort(key=lambda hit: hit.distance)
    x = found[0].layer.x[found[0].at] if found else 0
    others = (_hit_at(scene, hit.layer, x) for hit in found[1:] if not _is_scattered(hit.layer))
    return found[:1] + [hit for hit in others if hit]


def _is_scattered(layer: Layer) -> bool:
    return layer.kind == "scatter" or not layer.ascending


def _hit_at(scene: Scene, layer: Layer, x: float) -> Hit | None:
    """A sorted layer's point that is nearest to an x, if it is in that column or the next."""
    after = int(layer.x.searchsorted(x))
    around = np.clip([after - 1, after], 0, len(layer.x) - 1)
    places = scene.axes.x.place(np.append(layer.x[around], x), scene.axes.length)
    apart = np.abs(places[:2] - places[2])
    near = apart.min() <= (0 if scene.axes.x.names else 1)
    return Hit(float(apart.min()), layer, int(around[apart.argmin()])) if near else None


def _hit(scene: Scene, layer: Layer, up: int | None, along: int) -> Hit | None:
    ruler, length, scattered = scene.ruler(layer), scene.axes.length, _is_scattered(layer)
    reach = 3 if scattered else 0
    low, high = scene.x_at(along - reach), scene.x_at(along + reach + 1)
    part = layer.within(low, high)
    in_column = part.start < part.stop and not scattered
    if not (in_column or scattered):
        part = layer.within(low, high, margin=1)
    best = None
    for start in range(part.start, part.stop, _CHUNK):
        x, y = (values[start : min(start + _CHUNK, part.stop)] for values in (layer.x, layer.y))
        near = np.flatnonzero((x >= low) & (x <= high)) if scattered else np.arange(len(x))
        across = scene.axes.x.place(x[near], length)
        # Of the many points in one column the pointer's row picks, so that a spike can be read.
        apart = ruler.axis.place(y[near], ruler.cells) - (ruler.cells if up is None else up + 0.5)
        distances = np.abs(across - (along + 0.5)) * (not in_column)
        weight = 2 if in_column or (scattered and up is not None) else 1e-6
        distances = np.hypot(distances, weight * np.nan_to_num(apart, nan=4 * ruler.cells))
        if layer.edges is None:
            distances[(across < -1e-6) | (across > length + 1e-6)] = np.inf
        if len(near) and (least := float(distances.min())) < (best.distance if best else np.inf):
            best = Hit(least, layer, start + int(near[distances.argmin()]))
    return best


def marked(raster: plotting.Raster, scene: Scene, found: list[Hit]) -> plotting.Raster:
    """A copy of a bitmap, with a line through the first hit and a marker on each."""
    raster, muted = deepcopy(raster), scene.axes.widget.theme.muted
    for number, (_, layer, at) in enumerate(found):
        y, x = scene.axes.place(raster, layer.y[at], layer.x[at], y2=layer.source.second)
        if not number:
            raster.rectangle(0, x.item(), raster.size[0], x.item(), muted, opacity=0.6)
        raster.points(y, x, layer.source.color)
    return raster


def draw_readout(
    plane: tf.Plane,
    scene: Scene,
    found: list[Hit],
    up: int | None,
    format_value: Callable[[float], str],
) -> None:
    """Mark the column of the first hit, and list the values of all beside it."""
    axes, theme, (_, layer, at) = scene.axes, scene.axes.widget.theme, found[0]
    along = min(max(scene.along(layer.x[at]), 0), axes.length - 1)
    for step in range(axes.y.cells) if axes.blitter != "pixel" else ():
        y, x = axes.cell(step, along)
        if y >= plane.rows or x >= plane.cols:  # The scene is from before a resize.
            continue
        cell = plane[y, x]
        if not looks.is_flat(theme):
            if cell.bg == tf.Color.INHERIT and tf.Style.REVERSE not in cell.style:
                plane.put_text(y, x, cell.glyph or " ", fg=cell.fg, bg=theme.selection)
        elif cell.glyph in "─_·.┊ ":
            plane.put_text(y, x, "─" if axes.horizontal else "│", fg=theme.muted)
    found = [hit for each in scene.ranges.layers for hit in found if hit.layer is each]
    names = [tf.text.clip(hit.layer.source.name, 24) for hit in found]
    values = [
        (scene.ruler(hit.layer).axis.format if hit.layer.source.second else format_value)(hit.value)
        for hit in found
    ]
    name_width, value_width = (max(map(tf.text.width, texts)) for texts in (names, values))
    if layer.edges is None:
        place = axes.x.format(float(layer.x[at]))
    else:
        place = " – ".join(
            map(axes.x.format, axes.x.from_linear(layer.edges[at : at + 2]).tolist())
        )
    lines = [tf.Text(place, fg=theme.muted)]
    lines += [
        tf.Text("● ", fg=hit.layer.source.color)
        + tf.text.fit(name, name_width + 2 * bool(name_width))
        + tf.Text(tf.text.fit(value, value_width, align="end"), style=tf.Style.BOLD)
        for hit, name, value in zip(found, names, values, strict=True)
    ]
    far = axes.y.cells - 1 - (0 if axes.horizontal else len(lines) // 2)
    draw_note(plane, theme, lines, *axes.cell(far if up is None else up, along))


def draw_note(
    plane: tf.Plane, theme: tf.Theme, lines: Sequence[tf.TextLike], row: int, col: int
) -> None:
    """Show some lines on a plane of their own, beside a cell and within the widget."""
    framed = theme.surface == theme.background and plane.rows >= len(lines) + 2
    rows = min(len(lines) + 2 * framed, plane.rows)
    cols = min(max(map(tf.text.width, lines)) + 2 + 2 * framed, plane.cols)
    x = col + 2 if col + 2 + cols <= plane.cols else max(col - 1 - cols, 0)
    note = plane.new_plane(rows, cols, y=min(max(row - rows // 2, 0), plane.rows - rows), x=x)
    note.base = tf.Cell(" ", fg=theme.text, bg=theme.surface)
    if framed:
        tf.draw.box(note, border="rounded", fg=theme.border)
    for y, line in enumerate(lines):
        note.put_text(y + framed, 1 + framed, line, width=cols - 2 - 2 * framed)
