"""The list of keys."""

import tuiframe as tf
from tuiframe import kit

_SHORT = {"up": "↑", "down": "↓", "left": "←", "right": "→", "escape": "esc"}


class Footer(tf.Widget):
    """One row that lists the active bindings that have a `help`. A click runs one.

    The app's own come first, so that they stay put as the focus moves, and are the last to be cut.

    Example:
        ```python
        tf.Column(Log(), Footer())
        ```
    """

    __spans: tuple[tuple[int, int, tf.Binding], ...] = ()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw as many bindings as fit whole."""
        theme, x, spans = self.theme, 1, []
        plane.base = tf.Cell(" ", fg=theme.text, bg=theme.surface)
        for binding in self.app.active_bindings:
            if not binding.help:
                continue
            key = self.__key_text(binding.keys[0])
            end = x + tf.text.width(key) + 1 + tf.text.width(binding.help)
            if end > plane.cols:
                plane.put_text(0, x - 1, "…", fg=theme.muted)
                break
            width = plane.put_text(0, x, key, fg=theme.accent, style=tf.Style.BOLD)
            plane.put_text(0, x + width + 1, binding.help)
            spans.append((x, end, binding))
            x = end + 3
        self.__spans = tuple(spans)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Run the binding that was clicked."""
        if kit.is_click(event):
            for start, end, binding in self.__spans:
                if start <= event.x < end:
                    kit.unshadowed(self).emit(binding.action)
                    return True
        return False

    def __key_text(self, key: str) -> str:
        modifiers, plus, name = key.rpartition("+")
        short = _SHORT.get(name, name)
        return modifiers + plus + (short if short.isascii() or self.capabilities.unicode else name)
