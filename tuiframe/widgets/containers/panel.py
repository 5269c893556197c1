"""A border with a title."""

from typing import Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_border, checked_text
from tuiframe.kit.old_options import assign


class Panel(tf.Column):
    """A column in a border, which lights up while the focus is inside.

    `title` stands at the top left, and `subtitle` at the top right if there is room.
    """

    inset = 1
    title = tf.state[tf.TextLike]("", check=checked_text)
    subtitle = tf.state[tf.TextLike]("", check=checked_text)
    border = tf.state[tf.draw.BorderLike]("rounded", check=checked_border)

    def __init__(
        self,
        *children: tf.Widget,
        title: tf.TextLike | None = None,
        subtitle: tf.TextLike | None = None,
        border: tf.draw.BorderLike | None = None,
        **options: Unpack[tf.ContainerOptions],
    ) -> None:
        super().__init__(*children, **options)
        assign(self, title=title, subtitle=subtitle, border=border)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of the content, and at least that of the title."""
        height, width = super().measure(rows, cols)
        if width is not None and self.title:
            width = max(width, tf.text.width(self.title) + 6)
        return height, width

    def draw(self, plane: tf.Plane) -> None:
        """Draw the border and the titles."""
        theme, lit = self.theme, self.focus_within
        border = "double" if lit and not self.capabilities.colors else self.border
        tf.draw.box(plane, border=border, fg=theme.accent if lit else theme.border)
        room = plane.cols - 6
        if self.title and room > 0:
            fg = theme.accent if lit else theme.text if self.enabled else theme.muted
            title = " " + tf.text.clip(self.title, room) + " "
            room -= plane.put_text(0, 2, title, fg=fg, style=tf.Style.BOLD) + 1
        if self.subtitle and (width := tf.text.width(self.subtitle)) <= room:
            plane.put_text(0, plane.cols - width - 4, " " + self.subtitle + " ", fg=theme.muted)
