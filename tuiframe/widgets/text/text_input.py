"""One line of editable text."""

from __future__ import annotations

from collections.abc import Callable, Coroutine, Iterable
from typing import Any

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option
from tuiframe.widgets.text.delegating import helper_of
from tuiframe.widgets.text.editing.buffer import Place
from tuiframe.widgets.text.editing.editor import Editor
from tuiframe.widgets.text.editing.field import Field

_LEAST_TEXT = 8  # Columns that the text keeps, whatever is wrong with it.


def _checked_history(entries: Iterable[str] | None) -> list[str] | None:
    if isinstance(entries, str) or not isinstance(entries, Iterable | None):
        raise TypeError(f"a history is a list of str, which may be empty, not {kit.quote(entries)}")
    return None if entries is None else [checks.string(entry) for entry in entries]


class LineEditor(Editor):
    """Adds validation and a history."""

    field: TextInput
    multiline = False
    touched = False
    """An empty field shows no error until it is edited."""
    verdict: tuple[Any, str, str | None] | None = None
    """A validator, a value and its error."""
    recalled = 0
    """How many entries back the history has been walked."""
    _draft = ""

    @property
    def masked(self) -> bool:
        return self.field.password

    def area(self, rows: int, cols: int) -> tf.Rect:
        edge = int(cols > 3)
        return tf.Rect(0, edge, min(rows, 1), cols - edge - tf.text.width(self.shown_error(cols)))

    def position(self, place: Place) -> int:
        return place[1]

    def place(self, position: Any) -> Place:
        if not isinstance(position, int):
            raise TypeError(f"a position in a TextInput is an index, not {kit.quote(position)}")
        return 0, position

    def load(self, text: str) -> None:
        with self.lock:
            if text != self.buffer.text:
                self.touched, self.recalled = False, 0
            super().load(text)

    def edited(self) -> None:
        self.touched = True
        kit.unshadowed(self.field).emit(self.field.on_change, self.field.value)

    def recall(self, step: int) -> bool:
        """Go back through the history, or forward if `step` is negative."""
        history = self.field.history
        if history is None or self.field.read_only:
            return False
        with self.acting() as buffer:
            back = min(max(self.recalled + step, 0), len(history))
            if not self.recalled:
                self._draft = buffer.text
            if back != self.recalled:
                self.recalled = back
                text = history[-back] if back else self._draft
                buffer.replace((0, 0), buffer.end, text, run="recall")
        return True

    def shown_error(self, cols: int) -> str:
        """The error as it shows, in the room that the text leaves."""
        field = self.field
        if (
            not (self.touched or field.value)
            or (error := field.error) is None
            or cols < _LEAST_TEXT
        ):
            return ""
        used = tf.text.width(tf.text.clip(field.value or field.placeholder, cols))
        room = cols - max(used, _LEAST_TEXT) - 6
        return f" ✗ {tf.text.clip(error, room)} " if room >= min(len(error), 6) else " ✗ "


@kit.options
class TextInput(Field[int], helper=LineEditor):
    """One line of text that scrolls sideways. A position is an index into `value`.

    Args:
        value: The text. Assigning a different one resets the caret and what could be undone.
        placeholder: Shows while it is empty.
        read_only: Whether the text can only be selected and copied. Printable keys then go on to
            the bindings.
        password: Whether dots show in place of the text, which then cannot be copied and stays out
            of the history.
        validate: Is given the value. It refuses it by returning a message or False, or by raising
            `ValueError`, so `str.isdigit` and `float` work too. The field then shows the `error`,
            and Enter does not submit.
        history: A list, perhaps empty, that Enter adds to and that Up and Down walk through.
        on_change: Is called with the value after each edit by the user, valid or not.
        on_submit: Is called with the value on Enter. Without it, Enter goes on to the parent.

    Example:
        ```python
        TextInput(placeholder="Port", validate=str.isdecimal, on_submit=print)
        ```
    """

    password: option[bool] = option(default=False, check=bool)
    validate: Callable[[str], object] | None = kit.callback(allow_async=False)
    history: option[list[str] | None, Iterable[str]] = option(default=None, check=_checked_history)
    on_change: Callable[[str], object] | None = kit.callback()
    on_submit: Callable[[str], object] | None = kit.callback()

    __editor = kit.part[LineEditor](helper_of, before_init=True)

    @property
    def error(self) -> str | None:
        """Why `validate` refuses the value, or None if it does not."""
        validate, value, verdict = self.validate, self.value, self.__editor.verdict
        if validate is None:
            return None
        if verdict is None or verdict[:2] != (validate, value):
            verdict = self.__editor.verdict = validate, value, _judge(validate, value)
        return verdict[2]

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the text, and after it what is wrong with it."""
        theme, editor = self.theme, self.__editor
        # Where the field has no colour of its own, a line shows how far it reaches.
        style = tf.Style.UNDERLINE if theme.surface == theme.background else tf.Style.NONE
        with editor.reading():
            error = editor.shown_error(plane.cols)
            editor.draw_text(plane, style, theme.error if error else None)
        plane.put_text(0, 0, error, fg=theme.error, style=style, align="end", direction="ltr")
        editor.draw_notice(plane)

    @tf.binding("enter")
    def __submit(self) -> bool:
        editor = self.__editor
        editor.touched, editor.verdict = True, None  # What `validate` consults may have changed.
        kit.unshadowed(self).refresh()
        if self.error is not None:
            return True
        value, history, on_submit, editor.recalled = self.value, self.history, self.on_submit, 0
        if history is not None and value and not self.password and history[-1:] != [value]:
            history.append(value)
        kit.unshadowed(self).emit(on_submit, value)
        return on_submit is not None  # Or else Enter is for a dialog's default button.

    @tf.binding("up", "ctrl+p")
    def __older(self) -> bool:
        return self.__editor.recall(1)

    @tf.binding("down", "ctrl+n")
    def __newer(self) -> bool:
        return self.__editor.recall(-1)


def _judge(validate: Callable[[str], object], value: str) -> str | None:
    try:
        verdict = validate(value)
    except ValueError as error:
        return str(error) or "invalid"
    if isinstance(verdict, Coroutine):
        verdict.close()
        raise TypeError("validate cannot be async; check slow things in on_submit")
    if verdict is False:
        return "invalid"
    return verdict if verdict and isinstance(verdict, str) else None
