"""The options, methods and keys that `TextInput` and `TextArea` share.

Only typing and Escape are in `on_key`: a binding of Escape would hide a dialog's from the footer.
The rest are bindings, so that a subclass's or an instance's win.
"""

from typing import Generic, TypeVar

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option
from tuiframe.widgets.text.delegating import Delegating, helper_of
from tuiframe.widgets.text.editing import keys
from tuiframe.widgets.text.editing.editor import Editor

Position = TypeVar("Position")


def _checked_str(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"a text field holds a str, not {kit.quote(value)}; format it first")
    return value


@kit.near_misses(text="value", content="value", readonly="read_only")
@kit.options
class Field(Delegating, Generic[Position]):
    """Editable text. Its state and methods are safe from any thread, and run no callback."""

    focusable = True
    value: option[str] = option(default=None, check=_checked_str, kw_only=False)
    placeholder: option[tf.TextLike] = option(default="", check=checks.text)
    read_only: option[bool] = option(default=False, check=bool)

    __editor = kit.part[Editor](helper_of, before_init=True)

    @value.getter
    def __value(self) -> str:
        with self.__editor.reading() as buffer:
            return buffer.text

    @value.setter
    def __set_value(self, text: str) -> None:
        self.__editor.load(text)

    @property
    def accepts_text(self) -> bool:
        """Whether typing edits the text."""
        return not self.read_only

    @property
    def caret(self) -> Position:
        """Where typing goes. Assigning it ends the selection and scrolls there."""
        return self.selection[1]

    @caret.setter
    def caret(self, position: Position) -> None:
        self.selection = position, position

    @property
    def selection(self) -> tuple[Position, Position]:
        """Where the selection began, and the caret. What is assigned is held within the text."""
        with self.__editor.reading() as buffer:
            return self.__editor.position(buffer.anchor), self.__editor.position(buffer.caret)

    @selection.setter
    def selection(self, ends: tuple[Position, Position]) -> None:
        anchor, caret = map(self.__editor.place, ends)
        with self.__editor.changing() as buffer:
            buffer.select(buffer.nearest(anchor), buffer.nearest(caret))

    @property
    def selected_text(self) -> str:
        """The text of the selection."""
        with self.__editor.reading() as buffer:
            return buffer.between(*buffer.span)

    def select_all(self) -> None:
        """Select the whole text."""
        with self.__editor.changing() as buffer:
            buffer.select((0, 0), buffer.end)

    def insert(self, text: str) -> None:
        """Put text at the caret, in place of the selection, as one step that can be undone.

        Args:
            text: What to insert.
        """
        text = self.__editor.normalized(_checked_str(text))
        with self.__editor.changing() as buffer:
            buffer.replace(*buffer.span, text)

    def clear(self) -> None:
        """Assign an empty `value`."""
        self.value = ""

    def undo(self) -> None:
        """Take back the last step, such as a typed word, a run of deletions or a paste."""
        with self.__editor.changing() as buffer:
            buffer.undo()

    def redo(self) -> None:
        """Do again what was last undone."""
        with self.__editor.changing() as buffer:
            buffer.redo()

    def render_line(self, line: tf.TextLike) -> tf.TextLike:
        """What a line shows. Override it to colour lines; only those in sight come here.

        Args:
            line: The line, with any colours that it has so far. Its characters must stay the same.
        """
        return line

    def style_line(self, line: str) -> tf.TextLike:
        """The older name of `render_line`. If a subclass overrides both, this one is used.

        Args:
            line: The line, without colours.
        """
        return line

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click places the caret, two select a word and three a line. A drag selects."""
        return self.__editor.on_mouse(event)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Type a printable key, which no binding then sees. Escape ends a selection."""
        if event.name == "escape" and event.action != "release":
            return self.__editor.deselect()
        return bool(event.text) and self.__editor.type(event.text)

    def on_paste(self, event: tf.Paste) -> tf.Handled:
        """Insert what was pasted, or show why it was refused."""
        if self.read_only:
            return False
        if event.error is not None:
            self.__editor.notice = event.error
            self.app.bell()
            kit.unshadowed(self).refresh()
        elif event.text:
            self.__editor.paste(event.text)
        return True

    __left, __select_left = keys.motion(
        keys.mirrored(keys.before, keys.after), "left", collapse=True
    )
    __right, __select_right = keys.motion(
        keys.mirrored(keys.after, keys.before), "right", collapse=True
    )
    __back = keys.motion(keys.before, "ctrl+b", collapse=True)[0]
    __forward = keys.motion(keys.after, "ctrl+f", collapse=True)[0]
    __word_left, __select_word_left = keys.motion(
        keys.mirrored(keys.word_before, keys.word_after), "ctrl+left", "alt+left"
    )
    __word_right, __select_word_right = keys.motion(
        keys.mirrored(keys.word_after, keys.word_before), "ctrl+right", "alt+right"
    )
    __word_back, __select_word_back = keys.motion(keys.word_before, "alt+b")
    __word_forward, __select_word_forward = keys.motion(keys.word_after, "alt+f")
    __line_start, __select_line_start = keys.motion(keys.home, "home", "ctrl+a")
    __line_end, __select_line_end = keys.motion(keys.end, "end", "ctrl+e")
    __text_start, __select_text_start = keys.motion(lambda _: (0, 0), "ctrl+home")
    __text_end, __select_text_end = keys.motion(lambda it: it.buffer.end, "ctrl+end")

    __backspace = keys.deletion(keys.before, "backspace", "shift+backspace", "ctrl+h", cut=False)
    __delete = keys.deletion(keys.after, "delete", "ctrl+d", cut=False)
    __cut_word_back = keys.deletion(keys.word_before, "alt+backspace", "ctrl+backspace")
    __cut_blank_word_back = keys.deletion(keys.blank_before, "ctrl+w")
    __cut_word_forward = keys.deletion(keys.word_after, "alt+d", "ctrl+delete", "alt+delete")
    __cut_line_back = keys.deletion(lambda it: it.buffer.before(lambda *_: 0), "ctrl+u")
    __cut_line_forward = keys.deletion(lambda it: it.buffer.after(lambda s, _: len(s)), "ctrl+k")

    @tf.binding("alt+a", "ctrl+shift+a", "super+a")
    def __select_all(self) -> None:
        kit.unshadowed(self).select_all()

    @tf.binding("ctrl+c", "super+c")
    def __copy(self) -> bool:
        self.__editor.copy()
        return self.__editor.deselect()  # So that a second Ctrl+C exits.

    @tf.binding("ctrl+x", "super+x")
    def __cut(self) -> bool:
        return not self.read_only and self.__editor.copy() and self.__editor.paste("")

    @tf.binding("ctrl+y", "ctrl+v")
    def __yank(self) -> bool:
        return self.__editor.yank()

    @tf.binding("ctrl+z", "ctrl+_", "ctrl+/", "super+z")
    def __undo(self) -> bool:
        return self.__editor.edit(kit.unshadowed(self).undo)

    @tf.binding("alt+z", "ctrl+shift+z", "shift+super+z")
    def __redo(self) -> bool:
        return self.__editor.edit(kit.unshadowed(self).redo)

    @tf.binding("ctrl+t")
    def __transpose(self) -> bool:
        return self.__editor.edit(self.__editor.transpose)
