"""What the pages share."""

from collections.abc import Callable
from typing import Any, TypeAlias

import tuiframe as tf
from tuiframe.cli.demos.monitor.readings import Census, Pulse
from tuiframe.kit import format_number
from tuiframe.widgets import Plot, Sparkline

Paint: TypeAlias = Callable[[tf.Widget], list[tf.Color]]
"""Picks a widget's gradient from its theme, which can change."""

BOLD = tf.Style.BOLD
PULSE = 0.5
"""Seconds between pulses."""


class Page(tf.Widget):
    """A tab of the monitor. It gets every reading, whether or not it shows."""

    main: tf.Widget
    """What takes the focus when the user comes to this tab."""

    def take_pulse(self, pulse: Pulse) -> None:
        """The load has been read."""

    def take_census(self, census: Census) -> None:
        """The processes and file systems have been counted."""

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        return None, None


def heat(widget: tf.Widget) -> list[tf.Color]:
    """From calm to alarming."""
    theme, calm = widget.theme, shade(0)(widget)
    if len(calm) == 1:
        return [*calm * 4, theme.warning, theme.error]
    return [*calm, theme.series[3 % len(theme.series)], theme.error]


def shade(series: int) -> Paint:
    """One of the theme's series, which fades toward the foot where colours can be mixed."""

    def paint(widget: tf.Widget) -> list[tf.Color]:
        theme = widget.theme
        color = theme.series[series % len(theme.series)]
        mixable = widget.capabilities.colors >= 256 and not theme.background.is_default
        return [color.mix(theme.background, 0.4), color] if mixable else [color]

    return paint


def load_color(theme: tf.Theme, percent: float) -> tf.Color:
    """The colour of a figure, by how much it deserves a look."""
    if percent >= 50:
        return theme.error if percent >= 85 else theme.warning
    return theme.text if percent >= 0.5 else theme.muted


class Painted(tf.Widget):
    """Bars that follow the theme."""

    color: tf.state[Any]

    def __init__(self, paint: Paint, **options: Any) -> None:
        super().__init__(**options)
        self._paint = paint

    def draw(self, plane: tf.Plane) -> None:
        self.color = self._paint(self)
        super().draw(plane)


class Trend(Painted, Plot):
    """A plot whose panel gives the newest value."""

    readout = False


class Spark(Painted, Sparkline):
    """A sparkline."""


def size(count: float) -> str:
    """Bytes, as in "1.5 GiB"."""
    return format_number(round(count), "B")


def rate(count: float | None) -> str:
    """Bytes a second."""
    return "–" if count is None else format_number(round(count), "B/s")


def duration(seconds: float) -> str:
    """The two largest units, as in "3h 12m"."""
    minutes, second = divmod(max(int(seconds), 0), 60)
    hours, minute = divmod(minutes, 60)
    days, hour = divmod(hours, 24)
    if hours:
        return f"{days}d {hour}h" if days else f"{hour}h {minute}m"
    return f"{minute}m {second}s" if minute else f"{second}s"


def plural(count: int, noun: str) -> str:
    """A count and its noun."""
    return f"{count} {noun}{'' if count == 1 else 'es' if noun.endswith('s') else 's'}"
