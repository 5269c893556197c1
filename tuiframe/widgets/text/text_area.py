"""Many lines of editable text."""

from __future__ import annotations

from collections.abc import Callable

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option
from tuiframe.widgets.text.delegating import helper_of
from tuiframe.widgets.text.editing.area import AreaEditor
from tuiframe.widgets.text.editing.field import Field
from tuiframe.widgets.text.editing.keys import Action
from tuiframe.widgets.text.highlighting import checked_language

_MOST_COUNTED = 1000  # Past this many rows, a growing area counts one for each line.


def _flag(value: object) -> bool:
    if value not in (True, False):
        raise TypeError(f"expected True or False, not {kit.quote(value)}")
    return bool(value)


def _vertical(sign: int, *keys: str, page: bool = False) -> tuple[Action, Action]:
    """Two bound methods that move the caret up or down. The second, with Shift, selects."""

    def action(*keys: str, select: bool) -> Action:
        return tf.binding(*keys)(lambda area: helper_of(area).climb(sign, page=page, select=select))

    return action(*keys, select=False), action(f"shift+{keys[0]}", select=True)


@kit.near_misses(show_line_numbers="line_numbers", soft_wrap="wrap")
@kit.options
class TextArea(Field[tuple[int, int]], helper=AreaEditor):
    """Lines of text, of which only those that show cost time. A position is `(line, index)`.

    Args:
        value: The text, in which "\\r\\n" and "\\r" become "\\n". Assigning a different one resets
            the caret and what could be undone.
        placeholder: Shows while it is empty.
        read_only: Whether the text can only be selected and copied.
        wrap: Whether long lines wrap. If not, they scroll sideways.
        line_numbers: Whether lines are numbered.
        indent: What Tab types, or puts before each selected line. Without one, Tab moves the focus.
        language: Colours the text as source code. It is any name that Pygments knows.
        grow: Whether it is as tall as its text, within `min_height` and `max_height`. If not, it
            fills the room that it is given.
        searchable: Whether Ctrl+F begins a search. If not, that key moves the caret.
        on_change: Is called after each edit by the user. It is given this widget, since joining a
            long `value` for every key would be slow.

    Example:
        ```python
        TextArea("select 1", language="sql", grow=True, max_height=8)
        ```
    """

    wrap: option[bool] = option(default=True, check=bool)
    line_numbers: option[bool] = option(default=False, check=bool)
    indent: option[str] = option(default="", check=checks.string)
    language: option[str | None] = option(default=None, check=checked_language, added=True)
    grow: option[bool] = option(default=False, check=_flag, added=True)
    searchable: option[bool] = option(default=False, check=_flag, added=True)
    on_change: Callable[[TextArea], object] | None = kit.callback()
    query = tf.state("", check=checks.string, added=True)
    """What to search for. Case does not matter. The first match from the caret on is selected."""

    __editor = kit.part[AreaEditor](helper_of, before_init=True)
    __up, __select_up = _vertical(-1, "up", "ctrl+p")
    __down, __select_down = _vertical(1, "down", "ctrl+n")
    __page_up, __select_page_up = _vertical(-1, "pageup", page=True)
    __page_down, __select_page_down = _vertical(1, "pagedown", page=True)

    @property
    def line_count(self) -> int:
        """The number of lines, which is at least 1."""
        with self.__editor.reading() as buffer:
            return len(buffer.lines)

    @property
    def accepts_text(self) -> bool:
        """Whether typing edits the text or the search."""
        return not self.read_only or self.__editor.query_line.typing

    def line(self, number: int) -> str:
        """One line, without joining the others.

        Args:
            number: Counted from 0.
        """
        with self.__editor.reading() as buffer:
            if not -len(buffer.lines) <= number < len(buffer.lines):
                raise IndexError(f"there is no line {number} among {len(buffer.lines)}")
            return buffer.lines[number]

    def find_next(self) -> bool:
        """Select the next match of the `query`, round the end. Say whether there is one."""
        return self.__find(1)

    def find_previous(self) -> bool:
        """Select the previous match of the `query`. Say whether there is one."""
        return self.__find(-1)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """With `grow`, the rows of the text."""
        if not TextArea.grow.value_in(self):
            return super().measure(rows, cols)
        return self.__height(cols, min(self.max_height or _MOST_COUNTED, _MOST_COUNTED)), None

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the rows of the text, where there is no height to fill."""
        return self.__height(cols, 100 * _MOST_COUNTED), None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the rows that show, their numbers and the scrollbar."""
        with self.__editor.reading():
            self.__synced().draw(plane)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Edit the search, or else the text."""
        searchable = TextArea.searchable.value_in(self)
        return self.__synced().on_search_key(event, searchable=searchable) or super().on_key(event)

    def on_paste(self, event: tf.Paste) -> tf.Handled:
        """Add to the search while it is typed, or else to the text."""
        if (editor := self.__synced()).query_line.typing:
            return editor.query_line.on_paste(event, editor.search.query)
        return super().on_paste(event)

    @tf.binding("enter", "shift+enter")
    def __newline(self) -> bool:
        return self.__editor.type("\n")

    @tf.binding("tab")
    def __indent(self) -> bool:
        editor, indent = self.__editor, self.indent
        return bool(indent) and editor.edit(lambda: editor.indent(editor.normalized(indent)))

    def __synced(self) -> AreaEditor:
        with (editor := self.__editor).lock:
            editor.sync(TextArea.query.value_in(self), TextArea.language.value_in(self))
        return editor

    def __height(self, cols: int, most: int) -> int:
        with (editor := self.__synced()).reading():
            return editor.height(cols, most) + editor.query_line.shows(editor.search.query)

    def __find(self, step: int) -> bool:
        with (editor := self.__editor).changing():
            query = editor.search.query
            search = self.__synced().search
            if query == search.query:  # Or else the first match of a new query is the next.
                search.work.finish()
                editor.find(step)
            search.work.finish()
            return search.match is not None
