"""A box to tick."""

from collections.abc import Callable

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option
from tuiframe.widgets.controls.choice import choice_width, draw_choice


@kit.near_misses(checked="value", label="text")
@kit.options
class Checkbox(tf.Widget):
    """On or off. Space, Enter or a click toggles it.

    Args:
        text: Stands after the box.
        value: Whether it is ticked.
        on_change: Is called with `value` when the user toggles it.

    Example:
        ```python
        Checkbox("Wrap long lines", value=True, on_change=print)
        ```
    """

    focusable = True
    text: option[tf.TextLike] = option(default="", check=checks.text, kw_only=False)
    value: option[bool] = option(default=False, check=bool)
    on_change: Callable[[bool], object] | None = kit.callback()
    __pointed = tf.state(False)

    @tf.binding("space", "enter")
    def toggle(self) -> None:
        """Do what a click does: nothing, if the box is disabled."""
        if self.enabled:
            self.value = not self.value
            kit.unshadowed(self).emit(self.on_change, self.value)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The box and the text."""
        return 1, choice_width(self.text)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the box and the text."""
        mark, hovered = "[✓]" if self.value else "[ ]", self.hovered and self.__pointed
        draw_choice(self, plane, (0, 0), mark, self.text, focused=self.focused, hovered=hovered)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click on the box or the text toggles; one on the empty room beside them does not."""
        self.__pointed = event.y == 0 and 0 <= event.x < choice_width(self.text)
        if kit.is_click(event) and self.__pointed:
            self.toggle()
            return True
        return False
