"""A live bar plot."""

from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias, Unpack

import tuiframe as tf
from tuiframe.kit.checks import Direction, checked_direction, checked_text, checked_unit
from tuiframe.kit.numbers import Number, format_number, is_bytes
from tuiframe.kit.plotting.bar_scale import Scale, linear_range, log_range
from tuiframe.kit.plotting.bars import bars_for
from tuiframe.kit.plotting.sample_buffer import Samples
from tuiframe.widgets.charts.sliding import Colors, Sliding

_Layout: TypeAlias = tuple[tf.Rect, Samples, Scale]
"""The room that an axis leaves for the bars, the samples that fit there, and their scale."""

_FEWEST_BARS = 4  # Labels give way before the bars get fewer columns than this.

_spell = lru_cache(maxsize=256)(format_number)  # The labels of an axis seldom change.


def _width(text: str) -> int:
    return len(text) if text.isascii() and text.isprintable() else tf.text.width(text)


class Plot(Sliding):
    """The newest samples of a series as bars, which slide as more arrive.

    An end of the range that is not given follows the samples that show. `axes` shows the axis,
    and `readout` the newest value. The newest `history` samples are kept, whatever the size.
    The bars stand in a row, or with `direction="column"` lie one above the other.
    """

    title = tf.state[tf.TextLike]("", check=checked_text)
    unit = tf.state("", check=checked_unit)
    log = tf.state(False, check=bool)
    direction = tf.state[Direction]("row", check=checked_direction)
    axes = tf.state(True, check=bool)
    readout = tf.state(True, check=bool)

    def __init__(
        self,
        values: Iterable[Number] | None = None,
        *,
        title: tf.TextLike | None = None,
        unit: str | None = None,
        blitter: tf.Blitter | str | None = None,
        minimum: Number = None,
        maximum: Number = None,
        log: bool | None = None,
        direction: Direction | None = None,
        color: Colors | None = None,
        axes: bool | None = None,
        readout: bool | None = None,
        history: int | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        given: dict[str, object] = {"title": title, "unit": unit, "blitter": blitter}
        given |= {"minimum": minimum, "maximum": maximum, "log": log, "direction": direction}
        given |= {"color": color, "axes": axes, "readout": readout, "history": history}
        super().__init__(values, given, **options)
        for end in self._fixed_range():
            if self.log and end is not None and end <= 0:
                raise ValueError(f"a log scale cannot reach {end:g}; leave that end out")

    def format_value(self, value: float) -> str:
        """The text of a value, on the axis and in the readout. The axis skips an empty one."""
        return _spell(value, self.unit)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the room that there is."""
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the header, the axis and the bars. When room is short, the bars get it."""
        rows, cols = plane.size
        if not rows or not cols:
            return
        top, stops = int(rows > 1 and bool(self.readout or self.title)), self._stops()
        if top:
            self.draw_header(plane, stops[-1])
        bars = bars_for(self.blitter, self.capabilities, self.direction == "column")
        draw_axis = self._draw_axis_below if bars.horizontal else self._draw_axis_left
        area, samples, scale = draw_axis(plane, bars.lanes, tf.Rect(top, 0, rows - top, cols))
        levels = scale.levels(samples, bars.steps)
        # Beside an axis, a line in place of the samples that have no bar tells them from gaps.
        bare = (levels == 0) & (samples == samples) if area.x and not levels.all() else None
        bars.draw(plane, area, levels, scale.below, stops, bare)

    def draw_header(self, plane: tf.Plane, color: tf.Color) -> None:
        """Draw the title, and the readout in the colour of the bars, on the first row."""
        room, value = plane.cols, self.value if self.readout else None
        if value is not None and (width := _width(text := self.format_value(value))) <= room:
            plane.put_text(0, room - width, text, fg=color, style=tf.Style.BOLD)
            room -= width + 1
        if title := self.title:
            fg = None if self.enabled else self.theme.muted
            plane.put_text(0, 0, title, fg=fg, style=tf.Style.BOLD, width=room)

    def _draw_axis_left(self, plane: tf.Plane, lanes: int, area: tf.Rect) -> _Layout:
        top, left, rows, cols = area
        labelled, most = self.axes and rows > 1, max(cols - _FEWEST_BARS, 0)
        if labelled and None in self._fixed_range():
            # Room for a typical label, so that the bars stay put as the range changes.
            left = min(_width(_spell(250e3, self.unit)) + 1, most)
        # The labels depend on the samples that show, and those on the room that the labels leave.
        while True:
            samples = self._newest((cols - left) * lanes)
            scale = self._scale(samples, rows)
            marks = self._marks(scale, rows >= 5) if labelled else {}
            needed = max(map(_width, marks.values()), default=-1) + 1
            if needed <= left:
                break
            labelled = needed <= most
            left = needed if labelled else 0
        muted = self.theme.muted
        for cell, text in marks.items():
            plane.put_text(top + rows - 1 - cell, left - 1 - _width(text), text, fg=muted)
        return tf.Rect(top, left, rows, cols - left), samples, scale

    def _draw_axis_below(self, plane: tf.Plane, lanes: int, area: tf.Rect) -> _Layout:
        top, _, rows, cols = area
        labelled = self.axes and rows > 1
        rows -= labelled
        samples = self._newest(rows * lanes)
        scale = self._scale(samples, cols)
        taken: list[tuple[int, int]] = []
        for cell, text in self._marks(scale, True).items() if labelled else ():
            width = _width(text)
            x = min(max(cell - (width - 1) // 2, 0), cols - width)
            if x >= 0 and all(x > end or x + width < start for start, end in taken):
                taken.append((x, x + plane.put_text(top + rows, x, text, fg=self.theme.muted)))
        return tf.Rect(top, 0, rows, cols), samples, scale

    def _scale(self, samples: Samples, cells: int) -> Scale:
        log, binary = self.log, is_bytes(self.unit)
        ends = (log_range if log else linear_range)(samples, *self._fixed_range(), binary=binary)
        return Scale.of(*ends, cells, log=log)

    def _marks(self, scale: Scale, roomy: bool) -> dict[int, str]:
        """The labels of the axis by cell, the most needed first."""
        values = [scale.high, scale.low]
        if roomy or (scale.below and scale.above):
            values.append(scale.middle(binary=is_bytes(self.unit)))
        marks: dict[int, str] = {}
        for value in values:
            if text := self.format_value(value):
                marks.setdefault(scale.cell_of(value), text)
        return marks

    def _stops(self) -> tuple[tf.Color, ...]:
        stops = super()._stops()
        if self.color is None and self.capabilities.colors >= 256:
            return _shaded(stops[0], self.theme.background)
        return stops


@lru_cache(maxsize=16)
def _shaded(color: tf.Color, ground: tf.Color) -> tuple[tf.Color, ...]:
    return (color,) if ground.is_default else (color.mix(ground, 0.45), color)
