"""Text."""

import sys
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_color, checked_style, checked_text
from tuiframe.kit.old_options import assign


def _checked_align(value: tf.Align | str | None) -> tf.Align | str | None:
    return None if value is None else tf.Align(value)


class Label(tf.Widget):
    """A `str` or a styled `Text`, wrapped to the width, or with `wrap=False` cut by an ellipsis.

    Unless `align` is given, right-to-left paragraphs keep to the right.
    """

    text = tf.state[tf.TextLike]("", check=checked_text)
    fg = tf.state[tf.ColorLike | None](None, check=checked_color)
    bg = tf.state[tf.ColorLike | None](None, check=checked_color)
    style = tf.state[tf.StyleLike | None](None, check=checked_style)
    align = tf.state[tf.Align | str | None](None, check=_checked_align)
    wrap = tf.state(True, check=bool)

    def __init__(
        self,
        text: tf.TextLike | None = None,
        *,
        fg: tf.ColorLike | None = None,
        bg: tf.ColorLike | None = None,
        style: tf.StyleLike | None = None,
        align: tf.Align | str | None = None,
        wrap: bool | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, text=text, fg=fg, bg=bg, style=style, align=align, wrap=wrap)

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
