"""A border with a title."""

from typing import Unpack

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option


@kit.near_misses(border_title="title", border_subtitle="subtitle", border_style="border_color")
@kit.options
class Panel(tf.Column):
    """A column in a border, which lights up while the focus is inside.

    Args:
        *children: The widgets, from top to bottom.
        title: Stands at the top left.
        subtitle: Stands at the top right, if there is room.
        border: The name of a border, such as `"rounded"` or `"double"`, or a `Border`.
        border_color: The colour of the border and the title, or the name of a role of the theme.
            The focus then shows as a heavy border.
        **options: The `ContainerOptions`.

    Example:
        ```python
        Panel(Label("3 hosts are down"), title="Alerts", border_color="error", padding=1)
        ```
    """

    inset = 1
    title: option[tf.TextLike] = option(default="", check=checks.text)
    subtitle: option[tf.TextLike] = option(default="", check=checks.text)
    border: option[tf.draw.BorderLike] = option(default="rounded", check=checks.border)
    border_color: option[tf.ColorLike | None] = option(default=None, check=checks.color, added=True)

    def __init__(
        self,
        *children: tf.Widget,
        title: tf.TextLike | None = None,
        subtitle: tf.TextLike | None = None,
        border: tf.draw.BorderLike | None = None,
        border_color: tf.ColorLike | None = None,
        **options: Unpack[tf.ContainerOptions],
    ) -> None:
        super().__init__(*children, **options)
        kit.assign(self, title=title, subtitle=subtitle, border=border, border_color=border_color)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of the content, and at least that of the title."""
        height, width = super().measure(rows, cols)
        if width is not None and self.title:
            width = max(width, tf.text.width(self.title) + 6)
        return height, width

    def draw(self, plane: tf.Plane) -> None:
        """Draw the border and the titles."""
        super().draw(plane)
        theme, lit, border = self.theme, self.focus_within, self.border
        line, fg = (theme.accent, theme.accent) if lit else (theme.border, theme.text)
        if (color := Panel.border_color.value_in(self)) is not None:
            line = fg = theme.resolve(color)
            border = "heavy" if lit else border
        if not self.enabled:
            line, fg = theme.border, theme.muted
        tf.draw.box(
            plane, border="double" if lit and not self.capabilities.colors else border, fg=line
        )
        room = plane.cols - 6
        if self.title and room > 0:
            title = " " + tf.text.clip(self.title, room) + " "
            room -= plane.put_text(0, 2, title, fg=fg, style=tf.Style.BOLD) + 1
        if self.subtitle and (width := tf.text.width(self.subtitle)) <= room:
            plane.put_text(0, plane.cols - width - 4, " " + self.subtitle + " ", fg=theme.muted)
