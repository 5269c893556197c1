"""Lays out a table's columns, and draws the header and the cells that show."""

from collections.abc import Callable
from typing import TypeAlias

import tuiframe as tf
from tuiframe.kit.looks import plain
from tuiframe.widgets.lists.tables.column import Track

Texts: TypeAlias = list[tf.TextLike]

_GAP = 2
_NARROWEST_SHARE = 8
_WIDEST = 60  # One long value must not push the later columns out of sight.
_WIDEST_LAST = 1000


class Grid:
    """Columns side by side from `gutter` on. Only those in sight are asked for their texts."""

    def __init__(self, tracks: list[Track]) -> None:
        self.tracks = tracks
        self._gutter = self._cols = 0
        self._cells: list[tuple[Track, Texts]] = []

    def lay_out(self, texts_of: Callable[[Track], Texts], gutter: int, left: int, cols: int) -> int:
        """Place the columns for a view of `cols` from `left`, and return their whole width."""
        tracks, x = self.tracks, gutter
        self._gutter, self._cols, self._cells = gutter, cols, []
        for track in tracks:
            most = _WIDEST_LAST if track is tracks[-1] else _WIDEST
            track.width = _least_width(track, most)
            if x < left + cols and (track.share or x + track.width + _GAP > left):
                texts = texts_of(track)
                self._cells.append((track, texts))
                if track.column.width == "auto" and track.widest < most:
                    track.widest = max([track.widest, *(_width(text, most) for text in texts)])
                    track.width = _least_width(track, most)
            x += track.width + _GAP
        whole = x - _GAP if tracks else 0
        spare, shares, x = max(cols - whole - 1, 0), sum(track.share for track in tracks), gutter
        for track in tracks:
            if track.share:
                extra = round(spare * track.share / shares)
                track.width, spare, shares = (
                    track.width + extra,
                    spare - extra,
                    shares - track.share,
                )
            track.x, x = x, x + track.width + _GAP
        return whole + (whole > cols)

    def track_at(self, x: int) -> Track | None:
        """The column at a place, of which the gaps beside it are part."""
        return next((t for t in self.tracks if t.x - 1 <= x <= t.x + t.width), None)

    def step(self, left: int, cols: int) -> int:
        """How far to scroll, about `cols`: to the start of a column, if one is near enough."""
        steps = [track.x - self._gutter - left for track in self.tracks]
        near = [step for step in steps if step * cols > 0 and abs(step) <= self._cols // 2]
        return min(near, key=abs, default=cols)

    def draw_header(
        self, plane: tf.Plane, theme: tf.Theme, left: int, sort: Track | None, descending: bool
    ) -> None:
        """Draw the names on the first row, and an arrow beside that of the column that sorts."""
        rule = tf.Style.UNDERLINE if theme.surface == theme.background else tf.Style.NONE
        quiet = theme.text if rule else theme.muted
        plane.put_text(0, 0, " " * plane.cols, fg=quiet, bg=theme.surface, style=rule)
        for track, _ in self._cells:
            name = tf.text.clip(track.column.name, track.width)
            spare = track.width - tf.text.width(name)
            x = track.x - left + track.align.offset(spare, 0)
            if track is sort:
                arrow, space = "▼" if descending else "▲", " " * (spare > 0)
                if track.align is tf.Align.END:
                    name, x = arrow + space + name, x - 1 - len(space)
                else:
                    name += space + arrow
            fg = theme.accent if track is sort else quiet
            plane.put_text(0, x, name, fg=fg, bg=theme.surface, style=rule | tf.Style.BOLD)
        if left:
            plane.put_text(0, 0, " " * self._gutter, fg=quiet, bg=theme.surface, style=rule)

    def draw_cells(self, plane: tf.Plane, top: int, rows: int, left: int) -> None:
        """Draw the rows. Plain cells go as one string a row, and the others each by itself."""
        if not self._cells:
            return
        columns: list[list[str]] = []
        special: list[tuple[int, Track, tf.TextLike]] = []
        for track, texts in self._cells:
            width, align, column = track.width, track.align, []
            pad = {tf.Align.START: str.ljust, tf.Align.END: str.rjust}.get(align, str.center)
            for y, text in enumerate(texts, top):
                if type(text) is str and len(text) <= width and _is_ascii(text):
                    column.append(pad(text, width))
                else:
                    column.append(" " * width)
                    special.append((y, track, text))
            columns.append(column)
        x = self._cells[0][0].x
        for (before, _), (track, _), column in zip(
            self._cells, self._cells[1:], columns[1:], strict=False
        ):
            if skipped := track.x - before.x - before.width - _GAP:
                column[:] = [" " * skipped + cell for cell in column]
        for y, cells in enumerate(zip(*columns, strict=True), top):
            plane.put_text(y, x - left, (" " * _GAP).join(cells))
        for y, track, text in special:
            _put_cell(plane, y, track.x - left, text, track)
        if left:
            plane.erase((top, 0, rows, self._gutter))
        self._mark_cuts(plane, top, left, left + self._gutter, 0)
        self._mark_cuts(plane, top, left, left + self._cols, -1)

    def _mark_cuts(self, plane: tf.Plane, top: int, left: int, edge: int, inward: int) -> None:
        """Put an ellipsis where an edge of the view cuts a cell, lest 1250 be read as 12 or 50."""
        for track, texts in self._cells:
            if track.x < edge < track.x + track.width:
                for y, text in enumerate(texts, top):
                    width = _width(text, track.width)
                    start = track.x + track.align.offset(max(track.width - width, 0), 0)
                    if start < edge < start + width:
                        plane.put_text(y, edge - left + inward, "…")


def _put_cell(plane: tf.Plane, y: int, x: int, text: tf.TextLike, track: Track) -> None:
    width, align = track.width, track.align
    if isinstance(text, str) or len(spans := text.spans) != 1:
        plane.put_text(y, x, text, width=width, align=align)
        return
    # A string is much cheaper to draw than a `Text`, and its background can fill the cell.
    string, fg, bg, style, link = spans[0]
    if bg is not None:
        plane.put_text(y, x, " " * width, bg=bg)
    plane.put_text(y, x, string, fg=fg, bg=bg, style=style, link=link, width=width, align=align)


def _least_width(track: Track, most: int) -> int:
    if isinstance(track.column.width, int):
        return track.column.width
    return max(track.widest, _NARROWEST_SHARE) if track.share else min(track.widest, most)


def _is_ascii(text: str) -> bool:
    return text.isascii() and text.isprintable()


def _width(text: tf.TextLike, most: int) -> int:
    string = plain(text)
    return tf.text.width(string if len(string) <= most else tf.text.clip(string, most))
