"""The keys that `TextInput` and `TextArea` share.

Only typing and Escape are in `on_key`: a binding of Escape would hide a dialog's from the footer.
The rest are bindings, so that a subclass's or an instance's win.
Their names are mangled, so that a subclass's own `_copy` or `_submit` does not inherit a key.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import tuiframe as tf
from tuiframe.widgets.text.editing.buffer import Place
from tuiframe.widgets.text.editing.field import Field, Position
from tuiframe.widgets.text.editing.steps import blank_word_start, cluster_at, word_end, word_start

Target: TypeAlias = Callable[[Any], Place]
Action: TypeAlias = Callable[[Any], bool]

_yanks: WeakKeyDictionary[tf.App, str] = WeakKeyDictionary()
"""What was last cut or copied in each app. A terminal's clipboard cannot be read back."""


def _motion(target: Target, *keys: str, collapse: bool = False) -> tuple[Action, Action]:
    """Two bound methods: one moves the caret to a target, and one, with Shift, selects.

    With `collapse`, the first only ends a selection, at its end that lies that way.
    """

    def move(field: Editor[Any]) -> bool:
        with field._acting() as buffer:
            place, (start, end) = target(field), buffer.span
            if collapse and start != end:
                backward = place < buffer.caret or place == (0, 0)
                place = start if backward else end
            buffer.select(place, place)
        return True

    def select(field: Editor[Any]) -> bool:
        with field._acting() as buffer:
            buffer.select(buffer.anchor, target(field))
        return True

    # Most terminals cannot report Shift with Ctrl and a letter, or keep it for themselves.
    shifted = [f"shift+{key}" for key in keys if key[-2] != "+" or key.startswith("alt")]
    return tf.binding(*keys)(move), tf.binding(*shifted)(select) if shifted else select


def _deletion(target: Target, *keys: str, cut: bool = True) -> Action:
    """A bound method that deletes the selection, or else as far as a target."""

    def delete(field: Editor[Any]) -> bool:
        if field.read_only:
            return False
        with field._acting() as buffer:
            start, end = buffer.span
            if start == end:
                start, end = sorted((start, target(field)))
            if cut and start != end and not field._masked:
                held = _yanks.get(field.app, "") if buffer.run == "cut" else ""
                text = buffer.between(start, end)
                _yanks[field.app] = text + held if start < buffer.caret else held + text
            buffer.replace(start, end, "", run="cut" if cut else "delete")
        return True

    return tf.binding(*keys)(delete)


def _previous(field: Editor[Any]) -> Place:
    return field._buffer.before(lambda line, index: cluster_at(line, index - 1)[0])


def _next(field: Editor[Any]) -> Place:
    return field._buffer.after(lambda line, index: cluster_at(line, index)[1])


def _home(field: Editor[Any]) -> Place:
    return field._buffer.caret[0], 0


def _end(field: Editor[Any]) -> Place:
    number = field._buffer.caret[0]
    return number, len(field._buffer.lines[number])


# A password is one word, so that the caret does not betray its spaces.
def _previous_word(field: Editor[Any]) -> Place:
    return _home(field) if field._masked else field._buffer.before(word_start)


def _previous_blank(field: Editor[Any]) -> Place:
    return _home(field) if field._masked else field._buffer.before(blank_word_start)


def _next_word(field: Editor[Any]) -> Place:
    return _end(field) if field._masked else field._buffer.after(word_end)


def _mirrored(usual: Target, opposite: Target) -> Target:
    """An arrow key's target, which is the opposite one in a line that reads leftward."""

    def target(field: Editor[Any]) -> Place:
        rtl = field._settled().step(field._buffer.caret, 0).layout.rtl
        return (opposite if rtl else usual)(field)

    return target


class Editor(Field[Position]):
    """A field with its keys."""

    __left, __select_left = _motion(_mirrored(_previous, _next), "left", collapse=True)
    __right, __select_right = _motion(_mirrored(_next, _previous), "right", collapse=True)
    __back = _motion(_previous, "ctrl+b", collapse=True)[0]
    __forward = _motion(_next, "ctrl+f", collapse=True)[0]
    __word_left, __select_word_left = _motion(
        _mirrored(_previous_word, _next_word), "ctrl+left", "alt+left"
    )
    __word_right, __select_word_right = _motion(
        _mirrored(_next_word, _previous_word), "ctrl+right", "alt+right"
    )
    __word_back, __select_word_back = _motion(_previous_word, "alt+b")
    __word_forward, __select_word_forward = _motion(_next_word, "alt+f")
    __line_start, __select_line_start = _motion(_home, "home", "ctrl+a")
    __line_end, __select_line_end = _motion(_end, "end", "ctrl+e")
    __text_start, __select_text_start = _motion(lambda field: (0, 0), "ctrl+home")
    __text_end, __select_text_end = _motion(lambda field: field._buffer.end, "ctrl+end")

    __backspace = _deletion(_previous, "backspace", "shift+backspace", "ctrl+h", cut=False)
    __delete = _deletion(_next, "delete", "ctrl+d", cut=False)
    __cut_word_back = _deletion(_previous_word, "alt+backspace", "ctrl+backspace")
    __cut_blank_word_back = _deletion(_previous_blank, "ctrl+w")
    __cut_word_forward = _deletion(_next_word, "alt+d", "ctrl+delete", "alt+delete")
    __cut_line_back = _deletion(lambda field: field._buffer.before(lambda *_: 0), "ctrl+u")
    __cut_line_forward = _deletion(lambda field: field._buffer.after(lambda s, _: len(s)), "ctrl+k")

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Type a printable key, which no binding then sees. Escape ends a selection."""
        if event.name == "escape" and event.action != "release":
            return self.__deselect()
        if not event.text or self.read_only:
            return False
        self._type(event.text)
        return True

    def on_paste(self, event: tf.Paste) -> tf.Handled:
        """Insert what was pasted, or show why it was refused."""
        if self.read_only:
            return False
        if event.error is not None:
            self._notice = event.error
            self.app.bell()
            self.refresh()
        elif event.text:
            self._put(event.text)
        return True

    def _type(self, text: str) -> None:
        with self._acting() as buffer:
            number, index = buffer.caret
            after_blank = not buffer.lines[number][max(index - 1, 0) : index].strip()
            if text.isspace() and not after_blank:
                buffer.run = ""  # Each word is undone by itself.
            buffer.replace(*buffer.span, text, run="type")

    def _put(self, text: str) -> None:
        if not self._multiline:
            text = " ".join(filter(None, text.replace("\r", "\n").split("\n")))
        with self._acting():
            self.insert(text)

    def _edit(self, change: Callable[[], None]) -> bool:
        if not self.read_only:
            with self._acting():
                change()
        return not self.read_only

    @tf.binding("alt+a", "ctrl+shift+a", "super+a")
    def __select_all(self) -> None:
        self.select_all()

    def __deselect(self) -> bool:
        with self._changing() as buffer:
            selected = buffer.anchor != buffer.caret
            buffer.select(buffer.caret, buffer.caret)
        return selected

    @tf.binding("ctrl+c", "super+c")
    def __copy(self) -> bool:
        # The selection ends, so that a second Ctrl+C exits.
        self._export()
        return self.__deselect()

    @tf.binding("ctrl+x", "super+x")
    def __cut(self) -> bool:
        return not self.read_only and self._export() and self._edit(lambda: self.insert(""))

    def _export(self) -> bool:
        text = self.selected_text
        if text and self._masked:
            self.app.bell()
        elif text:
            _yanks[self.app] = text
            self.app.copy(text)
            return True
        return False

    @tf.binding("ctrl+y", "ctrl+v")
    def __yank(self) -> bool:
        if self.read_only or self.app not in _yanks:
            return False
        self._put(_yanks[self.app])
        return True

    @tf.binding("ctrl+z", "ctrl+_", "ctrl+/", "super+z")
    def __undo(self) -> bool:
        return self._edit(self.undo)

    @tf.binding("alt+z", "ctrl+shift+z", "shift+super+z")
    def __redo(self) -> bool:
        return self._edit(self.redo)

    @tf.binding("ctrl+t")
    def __transpose(self) -> bool:
        def swap() -> None:
            number, index = self._buffer.caret
            line = self._buffer.lines[number]
            if index:
                middle, end = cluster_at(line, min(index, len(line) - 1))
                start = cluster_at(line, max(middle - 1, 0))[0]
                swapped = line[middle:end] + line[start:middle]
                self._buffer.replace((number, start), (number, end), swapped)

        return self._edit(swap)
