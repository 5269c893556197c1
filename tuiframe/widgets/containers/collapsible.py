"""A title that shows and hides a widget."""

from collections.abc import Callable, Iterable
from typing import Unpack

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, layout, looks, option

_INDENT = 2


@kit.near_misses(collapsed="expanded", open="expanded", value="expanded")
@kit.options
class Collapsible(tf.Widget):
    """A title that shows and hides the content under it.

    Enter, Space or a click on the title toggles it. Right expands it, and Left collapses it. Hidden
    content goes on running, and is expanded when something in it is focused or revealed.

    Args:
        content: The widget under the title.
        title: Stands after the arrow.
        expanded: Whether the content shows.
        on_change: Is called with `expanded` when the user changes it.

    Example:
        ```python
        Collapsible(tf.Column(Checkbox("Verbose"), Slider(title="Retries")), title="Advanced")
        ```
    """

    focusable = True
    title: option[tf.TextLike] = option(default="", check=checks.text)
    expanded: option[bool] = option(default=False, check=bool)
    on_change: Callable[[bool], object] | None = kit.callback()
    __pointed = tf.state(False)

    def __init__(
        self,
        content: tf.Widget,
        *,
        title: tf.TextLike | None = None,
        expanded: bool | None = None,
        on_change: Callable[[bool], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        kit.assign(self, title=title, expanded=expanded, on_change=on_change)
        self.__content = tf.Widget.mount(self, checks.widget(content))

    @property
    def content(self) -> tf.Widget:
        """The widget under the title. Assign another to replace it."""
        return self.__content

    @content.setter
    def content(self, content: tf.Widget) -> None:
        if (old := self.__content) is not checks.widget(content):
            self.__content = tf.Widget.mount(self, content)
            if old.parent is self:
                kit.unshadowed(old).remove()

    def toggle(self) -> None:
        """Do what a click on the title does: nothing, if this is disabled."""
        if self.enabled:
            self.expanded = expanded = not self.expanded
            kit.unshadowed(self).emit(self.on_change, expanded)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The title, and the content if it shows."""
        title = _INDENT + tf.text.width(self.title) + 1
        if not self.__shows():
            return 1, title
        room = max(rows - 1, 0), max(cols - _INDENT, 0)
        down = layout.rows_needed(self.__content, *room)
        across = layout.cols_needed(self.__content, *room)
        height = None if down.fills else down.cells + 1
        return height, None if across.fills else max(across.cells + _INDENT, title)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Put the content under the title, and in line with its text."""
        if self.__shows():
            size = layout.fit(self.__content, max(rows - 1, 0), max(cols - _INDENT, 0))
            yield self.__content, (1, _INDENT, *size)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the arrow, the title, and a line beside the content."""
        theme, title = self.theme, tf.text.clip(self.title, plane.cols - _INDENT)
        arrow = ("▸▾" if self.capabilities.unicode else ">v")[self.expanded]
        mark, pen = looks.Pen(fg=theme.accent), looks.Pen(style=tf.Style.BOLD)
        if not self.enabled:
            mark = pen = looks.disabled(theme)
        elif self.focused:
            mark = pen = looks.selected(theme)
        elif self.hovered and self.__pointed:
            pen = looks.hovered(theme)
        plane.put_text(0, 0, arrow + " ", **mark)
        plane.put_text(0, _INDENT, (looks.plain(title) if mark is pen else title) + " ", **pen)
        if self.__shows() and plane.rows > 1:
            tf.draw.vline(plane, 1, 0, min(plane.rows - 1, self.__content.size[0]), fg=theme.border)

    def on_reveal(self, child: tf.Widget, region: tf.Rect) -> None:
        """Expand, so that what is inside can come into view."""
        self.expanded = True

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Keys count only while the title itself has the focus."""
        keys = "enter", "space", "left" if self.expanded else "right"
        if handled := self.focused and event.action != "release" and event.name in keys:
            self.toggle()
        return handled

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click on the title's row toggles."""
        self.__pointed = event.y == 0
        if handled := event.y == 0 and kit.is_click(event):
            self.toggle()
        return handled

    def __shows(self) -> bool:
        return self.expanded and self.__content.parent is self and self.__content.visible
