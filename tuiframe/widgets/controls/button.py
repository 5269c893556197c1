"""A button."""

from collections.abc import Callable
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.checks import Tone, checked_text, checked_tone
from tuiframe.kit.looks import (
    Pen,
    disabled_pen,
    is_click,
    is_flat,
    plain,
)
from tuiframe.kit.old_options import assign, callback


class Button(tf.Widget):
    """Calls `on_press` on Enter, Space, or a click that ends on it.

    `tone` names its colour in the theme: "accent", "success", "warning" or "error".
    """

    focusable = True
    height = 1
    text = tf.state[tf.TextLike]("", check=checked_text)
    tone = tf.state[Tone]("accent", check=checked_tone)
    on_press: Callable[[], object] | None = callback()
    _held = tf.state(False)

    def __init__(
        self,
        text: tf.TextLike | None = None,
        *,
        on_press: Callable[[], object] | None = None,
        tone: Tone | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, text=text, tone=tone, on_press=on_press)

    @tf.binding("enter", "space")
    def press(self) -> None:
        """Do what a click does: nothing, if the button is disabled."""
        if self.enabled:
            self.emit(self.on_press)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The text, and two columns on each side."""
        return 1, tf.text.width(self.text) + 4

    def draw(self, plane: tf.Plane) -> None:
        """Fill the plane, and centre the text. Where a fill would not show, brackets do."""
        pen, (rows, cols) = self._pen(), plane.size
        y = (rows - 1) // 2
        text = self.text if self.enabled and not self.focused else plain(self.text)
        tf.draw.fill(plane, **pen)
        edge = 1 if cols > 4 else 0
        if edge and is_flat(self.theme):
            plane.put_text(y, 0, "[", **pen)
            plane.put_text(y, cols - 1, "]", **pen)
        if is_flat(self.theme) and self.enabled and self.hovered:
            pen["style"] = pen.get("style", tf.Style.NONE) | tf.Style.UNDERLINE
        plane.put_text(y, edge, text, width=cols - 2 * edge, align="center", **pen)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Press on release, so that moving away first takes the click back."""
        if event.action == "move":
            self._held = False  # The release went elsewhere, as it does once this is disabled.
        if event.button != "left" or event.action == "wheel":
            return False
        if is_click(event):
            self._held = True
        elif event.action == "release" and self._held:
            self._held = False
            if tf.Rect(0, 0, *self.size).contains(event.y, event.x):
                self.press()
        return True

    def _pen(self) -> Pen:
        theme, hovered = self.theme, self.hovered
        color, flat = theme.resolve(self.tone), is_flat(theme)
        if not self.enabled:
            faint = disabled_pen(self)
            return faint if flat else faint | Pen(bg=theme.surface.mix(theme.border, 0.2))
        if self.focused:
            if hovered and not flat:
                color = color.mix(theme.background if self._held else theme.text, 0.25)
            return Pen(fg=color, style=tf.Style.REVERSE | tf.Style.BOLD)
        fg = theme.text if self.tone == "accent" else color
        if flat:
            return Pen(fg=fg)
        fill = theme.selection if self.tone == "accent" else theme.surface.mix(color, 0.16)
        return Pen(fg=fg, bg=fill.mix(color, 0.2) if hovered else fill)
