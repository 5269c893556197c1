"""Text."""

import sys

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option


@kit.near_misses(content="text", label="text", renderable="text", value="text")
@kit.options
class Label(tf.Widget):
    """Text that is wrapped to the width.

    Args:
        text: A `str`, or a styled `Text`.
        fg: The colour of the text, or the name of a role of the theme.
        bg: The colour that fills the label.
        style: Such as `"bold"` or `"italic underline"`.
        align: `"start"`, `"center"` or `"end"`. By default right-to-left paragraphs keep to the
            right, and others to the left.
        wrap: Whether long lines wrap. If not, they are cut with an ellipsis.

    Example:
        ```python
        Label("Disk almost full", fg="warning", style="bold")
        ```
    """

    text: option[tf.TextLike] = option(default="", check=checks.text, kw_only=False)
    fg: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    bg: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    style: option[tf.StyleLike | None] = option(default=None, check=checks.style)
    align: option[tf.Align | str | None] = option(default=None, check=checks.optional(tf.Align))
    wrap: option[bool] = option(default=True, check=bool)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of the text."""
        return tf.text.measure(self.text, max(cols, 1) if self.wrap else None)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the text."""
        if self.bg is not None:
            plane.base = tf.Cell(" ", fg=self.theme.text, bg=self.theme.resolve(self.bg))
        text, fg = self.text, self.fg if self.enabled else "muted"
        fg = None if fg is None else self.theme.resolve(fg)
        if self.wrap:
            tf.draw.paragraph(plane, text, fg=fg, style=self.style, align=self.align)
            return
        for y, line in enumerate(tf.text.wrap(text, sys.maxsize, max_rows=plane.rows)):
            row, line = (y, 0, 1, plane.cols), tf.text.clip(line, plane.cols)
            tf.draw.paragraph(plane, line, row, fg=fg, style=self.style, align=self.align)
