"""Finds the points under a chart's pointer, and shows a note beside a pointer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe.kit.plotting.ticks import exact
from tuiframe.kit.plotting.times import is_datable, spell_time

if TYPE_CHECKING:
    from tuiframe.widgets.charts.chart import Chart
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


def hits(scene: Scene, row: int | None, col: int) -> list[Hit]:
    """The point nearest to a cell, then each line or fill at that x. No row means the top."""
    found = [hit for layer in scene.layers if (hit := _hit(scene, layer, row, col))]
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
    places = scene.across.place(np.append(layer.x[around], x), scene.area.cols)
    apart = np.abs(places[:2] - places[2])
    return Hit(float(apart.min()), layer, int(around[apart.argmin()])) if apart.min() <= 1 else None


def _hit(scene: Scene, layer: Layer, row: int | None, col: int) -> Hit | None:
    top, left, rows, cols = scene.area
    scattered = _is_scattered(layer)
    reach = 3 if scattered else 0
    low, high = (scene.across.unwarp(scene.at(0, at)[1]) for at in (col - reach, col + reach + 1))
    part = layer.within(low, high)
    in_column = part.start < part.stop and not scattered
    if not (in_column or scattered):
        part = layer.within(low, high, margin=1)
    best = None
    for start in range(part.start, min(part.stop, len(layer.x)), _CHUNK):
        x, y = (values[start : min(start + _CHUNK, part.stop)] for values in (layer.x, layer.y))
        near = np.flatnonzero((x >= low) & (x <= high)) if scattered else np.arange(len(x))
        across = scene.across.place(x[near], cols)
        # Of the many points in one column the pointer's row picks, so that a spike can be read.
        down = scene.down.place(y[near], rows, flip=True) - (0 if row is None else row - top + 0.5)
        distances = np.abs(across - (col - left + 0.5)) * (not in_column)
        weight = 2 if in_column or (scattered and row is not None) else 1e-6
        distances = np.hypot(distances, weight * np.nan_to_num(down, nan=4 * rows))
        if layer.edges is None:
            distances[(across < -1e-6) | (across > cols + 1e-6)] = np.inf
        if len(near) and (least := float(distances.min())) < (best.distance if best else np.inf):
            best = Hit(least, layer, start + int(near[distances.argmin()]))
    return best


def draw_readout(
    chart: Chart, plane: tf.Plane, scene: Scene, found: list[Hit], row: int | None
) -> None:
    """Mark the column of the first hit, and list the values of all beside it."""
    theme, (top, left, rows, cols) = chart.theme, scene.area
    _, layer, at = found[0]
    col = min(max(scene.column(layer.x[at]), left), left + cols - 1)
    for y in range(top, top + rows) if scene.line_blitter != "pixel" else ():
        cell = plane[y, col]
        if theme.selection_style == tf.Style.NONE:
            if cell.bg == tf.Color.INHERIT and tf.Style.REVERSE not in cell.style:
                plane.put_text(y, col, cell.glyph or " ", fg=cell.fg, bg=theme.selection)
        elif cell.glyph in "─_·. ":
            plane.put_text(y, col, "│", fg=theme.muted)
    found = [hit for each in scene.layers for hit in found if hit.layer is each]
    names = [tf.text.clip(hit.layer.series.name, 24) for hit in found]
    values = [chart.format_value(hit.value) for hit in found]
    name_width, value_width = (max(map(tf.text.width, texts)) for texts in (names, values))
    lines = [tf.Text(_place_of(scene, layer, at, chart.x_unit), fg=theme.muted)]
    lines += [
        tf.Text("● ", fg=hit.layer.color)
        + tf.text.fit(name, name_width + 2 * bool(name_width))
        + tf.Text(tf.text.fit(value, value_width, align="end"), style=tf.Style.BOLD)
        for hit, name, value in zip(found, names, values, strict=True)
    ]
    draw_note(plane, theme, lines, top + len(lines) // 2 if row is None else row, col)


def _place_of(scene: Scene, layer: Layer, at: int, unit: str) -> str:
    x, span = float(layer.x[at]), scene.across.span
    if layer.edges is not None:
        low, high = scene.across.unwarp(layer.edges[at : at + 2]).tolist()
        return f"{exact(low, unit, high - low)} – {exact(high, unit, high - low)}"
    if scene.domain.of == "names" and 0 <= x < len(scene.names):
        return scene.names[int(x)]
    if scene.domain.of == "times" and is_datable(x, x):
        return spell_time(x, span, scene.domain.zone)
    return exact(x, unit, 0 if scene.across.log else span / scene.area.cols)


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
