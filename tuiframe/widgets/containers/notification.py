"""A short-lived message."""

import math
from collections.abc import Callable
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.checks import Tone, checked_text, checked_tone
from tuiframe.kit.looks import draw_frame, is_click
from tuiframe.kit.numbers import to_float
from tuiframe.kit.old_options import assign, callback, needs_init, watched_state

_MARKS = {"accent": "•", "success": "✓", "warning": "▲", "error": "✗"}
_ASCII_MARKS = {"accent": "i", "success": "+", "warning": "!", "error": "x"}
_WIDTH = 40
_LEFT, _RIGHT = 4, 2  # The columns beside the text: the border, a mark, and spaces.
_LINGER = 1.0  # Seconds between looks at whether the pointer still holds it open.


def _checked_seconds(value: object) -> float:
    if not (seconds := to_float(value)) > 0:
        raise ValueError(f"seconds are more than 0, or math.inf to stay, not {value!r}")
    return seconds


@needs_init
class Notification(tf.Overlay[None]):
    """A message in a corner, shown with `app.open`. It takes no keys, and goes after `seconds`.

    A click closes it early, and the pointer holds it open. Several stack up, above any dialog.
    """

    stacks = True
    position = "bottom-right"
    margin = (1, 2, 1, 2)
    text = tf.state[tf.TextLike]("", check=checked_text)
    title = tf.state[tf.TextLike]("", check=checked_text)
    tone = tf.state[Tone]("accent", check=checked_tone)
    seconds = watched_state(
        4.0, check=_checked_seconds, changed=lambda it: it._set_timer(it.seconds)
    )
    """How long it stays, counted from when it opens or this is assigned."""
    on_close: Callable[[None], object] | None = callback()
    _expiry_timer: tf.Job | None = None

    def __init__(
        self,
        text: tf.TextLike | None = None,
        *,
        title: tf.TextLike | None = None,
        tone: Tone | None = None,
        seconds: float | None = None,
        position: str | tuple[int, int] | None = None,
        on_close: Callable[[None], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(modal=False, dismissible=False, position=position, **options)
        assign(self, text=text, title=title, tone=tone, seconds=seconds, on_close=on_close)

    def on_start(self) -> None:
        """Start the clock."""
        self._set_timer(self.seconds)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One width for all, so that a stack has straight edges, and the rows of the text."""
        width = min(cols, _WIDTH) if self.width == "auto" else cols
        return max(tf.text.measure(self.text, max(width - _LEFT - _RIGHT, 1))[0], 1) + 2, width

    def draw(self, plane: tf.Plane) -> None:
        """Draw the text, and in the tone's colour the border, the title and a mark."""
        color, (rows, cols) = self.theme.resolve(self.tone), plane.size
        draw_frame(plane, self.theme, self.title, color)
        if rows > 2 and cols > _LEFT + _RIGHT:
            marks = _MARKS if self.capabilities.unicode else _ASCII_MARKS
            plane.put_text(1, 2, marks[self.tone], fg=color, style=tf.Style.BOLD)
            tf.draw.paragraph(plane, self.text, (1, _LEFT, rows - 2, cols - _LEFT - _RIGHT))

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click closes it."""
        if is_click(event):
            self.close()
        return True

    def _set_timer(self, seconds: float) -> None:
        if self._expiry_timer is not None:
            self._expiry_timer.cancel()
        if self.running and seconds < math.inf:
            self._expiry_timer = self.after(seconds, self._expire)

    def _expire(self) -> None:
        if self.hovered:
            self._expiry_timer = self.after(_LINGER, self._expire)
        else:
            self.close()
