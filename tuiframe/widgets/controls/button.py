"""A button."""

from collections.abc import Callable

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option


@kit.near_misses(label="text", on_click="on_press", variant="tone")
@kit.options
class Button(tf.Widget):
    """An action, which is done on Enter, on Space, or for a click that ends on the button.

    Args:
        text: A `str` or a `Text`.
        on_press: Is called with no arguments.
        tone: Its colour in the theme: `"accent"`, `"success"`, `"warning"` or `"error"`.

    Example:
        ```python
        Button("Delete", on_press=delete, tone="error")
        ```
    """

    focusable = True
    height = 1
    text: option[tf.TextLike] = option(default="", check=checks.text, kw_only=False)
    on_press: Callable[[], object] | None = kit.callback()
    tone: option[checks.Tone] = option(default="accent", check=checks.tone)
    __held = tf.state(False)

    @tf.binding("enter", "space")
    def press(self) -> None:
        """Do what a click does: nothing, if the button is disabled."""
        if self.enabled:
            kit.unshadowed(self).emit(self.on_press)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The text, and two columns on each side."""
        return 1, tf.text.width(self.text) + 4

    def draw(self, plane: tf.Plane) -> None:
        """Fill the plane, and centre the text. Where a fill would not show, brackets do."""
        pen, (rows, cols) = self.__pen(), plane.size
        y = (rows - 1) // 2
        text = self.text if self.enabled and not self.focused else looks.plain(self.text)
        tf.draw.fill(plane, **pen)
        edge = 1 if cols > 4 else 0
        if edge and looks.is_flat(self.theme):
            plane.put_text(y, 0, "[", **pen)
            plane.put_text(y, cols - 1, "]", **pen)
        if looks.is_flat(self.theme) and self.enabled and self.hovered:
            pen["style"] = pen.get("style", tf.Style.NONE) | tf.Style.UNDERLINE
        plane.put_text(y, edge, text, width=cols - 2 * edge, align="center", **pen)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Press on release, so that moving away first takes the click back."""
        if event.action == "move":
            self.__held = False  # The release went elsewhere, as it does once this is disabled.
        if event.button != "left" or event.action == "wheel":
            return False
        if kit.is_click(event):
            self.__held = True
        elif event.action == "release" and self.__held:
            self.__held = False
            if tf.Rect(0, 0, *self.size).contains(event.y, event.x):
                self.press()
        return True

    def __pen(self) -> looks.Pen:
        theme, hovered = self.theme, self.hovered
        color, flat = theme.resolve(self.tone), looks.is_flat(theme)
        if not self.enabled:
            faint = looks.disabled(self.theme)
            return faint if flat else faint | looks.Pen(bg=theme.surface.mix(theme.border, 0.2))
        if self.focused:
            if hovered and not flat:
                color = color.mix(theme.background if self.__held else theme.text, 0.25)
            return looks.focused(theme, color)
        fg = theme.text if self.tone == "accent" else color
        if flat:
            return looks.Pen(fg=fg)
        fill = theme.selection if self.tone == "accent" else theme.surface.mix(color, 0.16)
        return looks.Pen(fg=fg, bg=fill.mix(color, 0.2) if hovered else fill)
