"""A dividing line."""

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option


@kit.near_misses(text="title", orientation="direction", line_style="border")
@kit.options
class Rule(tf.Widget):
    """A line between widgets, which may hold a title.

    Args:
        title: Stands in the line. In an upright line, it runs from top to bottom.
        direction: `"row"` runs from left to right, and `"column"` from top to bottom.
        align: Where the title stands: `"start"`, `"center"` or `"end"`.
        border: The kind of line: the name of a border, such as `"heavy"`, or a `Border`.
        color: Of the line and the title, or the name of a role of the theme.

    Example:
        ```python
        tf.Column(Label("Summary"), Rule("Details"), Log())
        ```
    """

    title: option[tf.TextLike] = option(default="", check=checks.text, kw_only=False)
    direction: option[checks.Direction] = option(default="row", check=checks.direction)
    align: option[tf.Align, tf.Align | str] = option(default=tf.Align.START, check=tf.Align)
    border: option[tf.draw.BorderLike] = option(default="rounded", check=checks.border)
    color: option[tf.ColorLike | None] = option(default=None, check=checks.color)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row or one column."""
        if self.direction == "row":
            return 1, None
        return None, max(map(tf.text.width, self.__letters()), default=1)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the line and the title."""
        theme, (rows, cols), color = self.theme, plane.size, self.color
        line = theme.border if color is None or not self.enabled else theme.resolve(color)
        pen = looks.Pen(fg=theme.text if color is None else line, style=tf.Style.BOLD)
        pen = pen if self.enabled else looks.disabled(theme)
        if self.direction == "row":
            y, title = (rows - 1) // 2, tf.text.clip(self.title, cols - 6)
            tf.draw.hline(plane, y, 0, cols, border=self.border, fg=line)
            if title:
                x = 2 + self.align.offset(cols - 6, tf.text.width(title))
                plane.put_text(y, x, " " + title + " ", **pen)
            return
        x, letters = max(cols - 1, 0) // 2, self.__letters()[: max(rows - 4, 0)]
        tf.draw.vline(plane, 0, x, rows, border=self.border, fg=line)
        top = 1 + self.align.offset(rows - 4, len(letters))
        for y, letter in enumerate([" ", *letters, " "] if letters else [], top):
            plane.put_text(y, x, letter, **pen)

    def __letters(self) -> list[str]:
        return [each.text for each in tf.text.clusters(looks.plain(self.title))]
