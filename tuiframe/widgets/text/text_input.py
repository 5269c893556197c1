"""One line of editable text."""

from collections.abc import Callable, Coroutine, Iterable
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.old_options import assign, callback, function
from tuiframe.widgets.text.editing.buffer import Place
from tuiframe.widgets.text.editing.field import checked_str
from tuiframe.widgets.text.editing.keys import Editor

_LEAST_TEXT = 8  # Columns that the text keeps, whatever is wrong with it.


def _checked_history(entries: Iterable[str] | None) -> list[str] | None:
    if isinstance(entries, str) or not isinstance(entries, Iterable | None):
        raise TypeError(f"a history is a list of str, which may be empty, not {entries!r}")
    return None if entries is None else [checked_str(entry) for entry in entries]


class TextInput(Editor[int]):
    """One line of text that scrolls sideways. A position is an index into `value`.

    `validate(value)` refuses a value by returning a message or False, or raising `ValueError`.
    With a `history`, even an empty one, Up and Down recall what was submitted.
    """

    password = tf.state(False, check=bool)
    history = tf.state[list[str] | None](None, check=_checked_history)
    validate: Callable[[str], object] | None = function()
    on_change: Callable[[str], object] | None = callback()
    on_submit: Callable[[str], object] | None = callback()

    _multiline = False
    _touched = False  # An empty field is not blamed before the user has been at it.
    _verdict: tuple[Any, str, str | None] | None = None  # A validator, a value and its error.
    _recalled = 0  # How many entries back the history has been walked.
    _draft = ""

    def __init__(
        self,
        value: str | None = None,
        *,
        placeholder: tf.TextLike | None = None,
        password: bool | None = None,
        read_only: bool | None = None,
        validate: Callable[[str], object] | None = None,
        history: Iterable[str] | None = None,
        on_change: Callable[[str], object] | None = None,
        on_submit: Callable[[str], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, value=value, placeholder=placeholder, password=password, read_only=read_only)
        assign(self, history=history, validate=validate, on_change=on_change, on_submit=on_submit)

    @property
    def error(self) -> str | None:
        """Why `validate` refuses the value, or None if it does not."""
        validate, value = self.validate, self.value
        if validate is None:
            return None
        if self._verdict is None or self._verdict[:2] != (validate, value):
            self._verdict = validate, value, _judge(validate, value)
        return self._verdict[2]

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the text, and after it what is wrong with it."""
        theme, blame = self.theme, self._blame(plane.cols)
        # Where the field has no colour of its own, a line shows how far it reaches.
        style = tf.Style.UNDERLINE if theme.surface == theme.background else tf.Style.NONE
        with self._reading():
            self._draw_text(plane, style, theme.error if blame else None)
        plane.put_text(0, 0, blame, fg=theme.error, style=style, align="end", direction="ltr")
        self._draw_notice(plane)

    @tf.binding("enter")
    def __submit(self) -> bool:
        self._touched, self._verdict = True, None  # What `validate` consults may have changed.
        self.refresh()
        if self.error is not None:
            return True
        value, history, self._recalled = self.value, self.history, 0
        if history is not None and value and not self.password and history[-1:] != [value]:
            history.append(value)
        self.emit(self.on_submit, value)
        return self.on_submit is not None  # Or else Enter is for a dialog's default button.

    @tf.binding("up", "ctrl+p")
    def __older(self) -> bool:
        return self._recall(1)

    @tf.binding("down", "ctrl+n")
    def __newer(self) -> bool:
        return self._recall(-1)

    def _recall(self, step: int) -> bool:
        history = self.history
        if history is None or self.read_only:
            return False
        with self._acting() as buffer:
            back = min(max(self._recalled + step, 0), len(history))
            if not self._recalled:
                self._draft = buffer.text
            if back != self._recalled:
                self._recalled = back
                text = history[-back] if back else self._draft
                buffer.replace((0, 0), buffer.end, text, run="recall")
        return True

    def _blame(self, cols: int) -> str:
        """The error as it shows, in the room that the text leaves."""
        if not (self._touched or self.value) or (error := self.error) is None or cols < _LEAST_TEXT:
            return ""
        used = tf.text.width(tf.text.clip(self.value or self.placeholder, cols))
        room = cols - max(used, _LEAST_TEXT) - 6
        return f" ✗ {tf.text.clip(error, room)} " if room >= min(len(error), 6) else " ✗ "

    @property
    def _masked(self) -> bool:
        return self.password

    def _area(self, rows: int, cols: int) -> tf.Rect:
        edge = int(cols > 3)
        return tf.Rect(0, edge, min(rows, 1), cols - edge - tf.text.width(self._blame(cols)))

    def _position(self, place: Place) -> int:
        return place[1]

    def _place(self, position: int) -> Place:
        if not isinstance(position, int):
            raise TypeError(f"a position in a TextInput is an index, not {position!r}")
        return 0, position

    def _load_text(self, text: str) -> None:
        if text != self.value:
            self._touched, self._recalled = False, 0
        super()._load_text(text)

    def _edited(self) -> None:
        self._touched = True
        self.emit(self.on_change, self.value)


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
