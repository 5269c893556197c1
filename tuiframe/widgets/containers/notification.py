"""A short-lived message."""

import math
from collections.abc import Callable
from typing import Unpack

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, data, looks, option

_WIDTH = 40
_LEFT, _RIGHT = 4, 2  # The columns beside the text: the border, a mark, and spaces.
_LINGER = 1.0  # Seconds between looks at whether the pointer still holds it open.


def _checked_seconds(value: object) -> float:
    if not (seconds := data.to_float(value)) > 0:
        raise ValueError(f"seconds are more than 0, or math.inf to stay, not {kit.quote(value)}")
    return seconds


@kit.options
class Notification(tf.Overlay[None]):
    """A message in a corner, shown with `app.open`. It takes no keys, and goes by itself.

    A click closes it early, and the pointer holds it open. Several stack up, and only the newest
    may cover a dialog.

    Args:
        text: The message, which wraps.
        title: Stands in the border.
        tone: `"accent"`, `"success"`, `"warning"` or `"error"`. Each has its own mark and colour.
        seconds: How long it stays, or `math.inf`. Assigning it starts the count again.
        position: `"bottom-right"`, `"top"`, `"top-left"` and so on, or `(y, x)`.
        on_close: Is called with None when it has gone.

    Example:
        ```python
        app.open(Notification("Saved notes.txt", tone="success"))
        ```
    """

    stacks = True
    position = "bottom-right"
    margin = (1, 2, 1, 2)
    text: option[tf.TextLike] = option(default="", check=checks.text)
    title: option[tf.TextLike] = option(default="", check=checks.text)
    tone: option[checks.Tone] = option(default="accent", check=checks.tone)
    seconds: option[float] = option(default=4.0, check=_checked_seconds)
    on_close: Callable[[None], object] | None = kit.callback()
    __timer: tf.Job | None = None

    def __init__(
        self,
        text: tf.TextLike | None = None,
        *,
        title: tf.TextLike | None = None,
        tone: checks.Tone | None = None,
        seconds: float | None = None,
        position: str | tuple[int, int] | None = None,
        on_close: Callable[[None], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(modal=False, dismissible=False, position=position, **options)
        kit.assign(self, text=text, title=title, tone=tone, seconds=seconds, on_close=on_close)

    def on_start(self) -> None:
        """Start the clock."""
        self.__restart(self.seconds)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One width for all, so that a stack has straight edges, and the rows of the text."""
        width = min(cols, _WIDTH) if self.width == "auto" else cols
        return max(tf.text.measure(self.text, max(width - _LEFT - _RIGHT, 1))[0], 1) + 2, width

    def draw(self, plane: tf.Plane) -> None:
        """Draw the text, and in the tone's colour the border, the title and a mark."""
        color, (rows, cols) = self.theme.resolve(self.tone), plane.size
        looks.draw_frame(plane, self.theme, self.title, color)
        if rows > 2 and cols > _LEFT + _RIGHT:
            mark = looks.tone_mark(self.tone, self.capabilities)
            plane.put_text(1, 2, mark, fg=color, style=tf.Style.BOLD)
            tf.draw.paragraph(plane, self.text, (1, _LEFT, rows - 2, cols - _LEFT - _RIGHT))

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click closes it."""
        if kit.is_click(event):
            kit.unshadowed(self).close()
        return True

    @seconds.validator
    def __restart(self, seconds: float) -> float:
        if self.__timer is not None:
            self.__timer.cancel()
        if self.running and seconds < math.inf:
            self.__timer = kit.unshadowed(self).after(seconds, self.__expire)
        return seconds

    def __expire(self) -> None:
        if self.hovered:
            self.__restart(_LINGER)
        else:
            kit.unshadowed(self).close()
