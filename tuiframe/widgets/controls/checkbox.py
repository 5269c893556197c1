"""A box to tick."""

from collections.abc import Callable
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_text
from tuiframe.kit.looks import choice_width, draw_choice, is_click
from tuiframe.kit.old_options import assign, callback


class Checkbox(tf.Widget):
    """On or off. Space, Enter or a click toggles `value`, and calls `on_change` with it."""

    focusable = True
    text = tf.state[tf.TextLike]("", check=checked_text)
    value = tf.state(False, check=bool)
    on_change: Callable[[bool], object] | None = callback()
    _pointed = tf.state(False)

    def __init__(
        self,
        text: tf.TextLike | None = None,
        *,
        value: bool | None = None,
        on_change: Callable[[bool], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, text=text, value=value, on_change=on_change)

    @tf.binding("space", "enter")
    def toggle(self) -> None:
        """Do what a click does: nothing, if the box is disabled."""
        if self.enabled:
            self.value = not self.value
            self.emit(self.on_change, self.value)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The box and the text."""
        return 1, choice_width(self.text)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the box and the text."""
        mark, hovered = "[✓]" if self.value else "[ ]", self.hovered and self._pointed
        draw_choice(self, plane, (0, 0), mark, self.text, focused=self.focused, hovered=hovered)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click on the box or the text toggles; one on the empty room beside them does not."""
        self._pointed = event.y == 0 and 0 <= event.x < choice_width(self.text)
        if is_click(event) and self._pointed:
            self.toggle()
            return True
        return False
