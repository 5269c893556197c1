"""The widget under `TextInput` and `TextArea`: state, drawing and the mouse."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from threading import RLock
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

import tuiframe as tf
from tuiframe.kit.checks import checked_text
from tuiframe.kit.looks import Pen, disabled_pen, is_click
from tuiframe.widgets.text.editing.buffer import Buffer, Place
from tuiframe.widgets.text.editing.steps import word_at
from tuiframe.widgets.text.editing.view import View

Position = TypeVar("Position")


def checked_str(value: object) -> str:
    """A `str`."""
    if not isinstance(value, str):
        raise TypeError(f"a text field holds a str, not {value!r}; format it first")
    return value


class _Value(tf.state[str]):
    """State whose text is the buffer's, joined only when it is read."""

    @overload
    def __get__(self, field: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, field: Any, owner: type | None = None) -> str: ...

    def __get__(self, field: Any, owner: type | None = None) -> Self | str:
        if field is None:
            return self
        with field._reading() as buffer:
            text: str = buffer.text
        return text

    def __set__(self, field: Any, value: str) -> None:
        field._load_text(field._normalized(checked_str(value)))

    def initial(self, field: Any) -> str:
        """The class's default."""
        text: str = super().__get__(field)
        return text


class Field(tf.Widget, Generic[Position]):
    """Editable text. Its state and methods are safe from any thread, and run no callback."""

    focusable = True
    value = _Value("", check=checked_str)
    """The text. Assigning a different one resets the caret and forgets what could be undone."""
    placeholder = tf.state[tf.TextLike]("", check=checked_text)
    read_only = tf.state(False, check=bool)

    _multiline: ClassVar[bool]
    _revision = tf.state(0)
    _notice = ""  # Why a paste was refused. It shows until the next action.
    _goal: int | None = None  # The offset that a run of moves up and down keeps to.
    _grip: tuple[int, Place, Place] | None = None  # A held press's clicks, and what it selected.

    @property
    def accepts_text(self) -> bool:
        """Whether typing edits the text."""
        return not self.read_only

    # What the program may do.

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
        with self._reading() as buffer:
            return self._position(buffer.anchor), self._position(buffer.caret)

    @selection.setter
    def selection(self, ends: tuple[Position, Position]) -> None:
        anchor, caret = map(self._place, ends)
        with self._changing() as buffer:
            buffer.select(buffer.nearest(anchor), buffer.nearest(caret))

    @property
    def selected_text(self) -> str:
        """The text of the selection."""
        with self._reading() as buffer:
            return buffer.between(*buffer.span)

    def select_all(self) -> None:
        """Select the whole text."""
        with self._changing() as buffer:
            buffer.select((0, 0), buffer.end)

    def insert(self, text: str) -> None:
        """Put text at the caret, in place of the selection, as one step that can be undone."""
        text = self._normalized(checked_str(text))
        with self._changing() as buffer:
            buffer.replace(*buffer.span, text)

    def clear(self) -> None:
        """Assign an empty `value`."""
        self.value = ""

    def undo(self) -> None:
        """Take back the last step, such as a typed word, a run of deletions or a paste."""
        with self._changing() as buffer:
            buffer.undo()

    def redo(self) -> None:
        """Do again what was last undone."""
        with self._changing() as buffer:
            buffer.redo()

    def style_line(self, line: str) -> tf.TextLike:
        """Override this to colour a line that shows: return the same characters as a `Text`."""
        return line

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click places the caret, two select a word and three a line. A drag selects."""
        if event.action == "release" and self._grip is not None:
            self._grip = None
            return True
        pressed = is_click(event)
        if not (pressed or (event.action == "drag" and self._grip is not None)):
            return False
        with self._changing() as buffer:
            place = self._settled().place_at(event.y, event.x)
            if pressed or self._grip is None:
                clicks = (max(event.clicks, 1) - 1) % 3 + 1
                held = (buffer.anchor,) * 2 if event.shift else self._unit(place, clicks)
                self._grip = clicks, held[0], held[1]
            clicks, first, last = self._grip
            start, end = self._unit(place, clicks)
            ends = (last, start) if start < first else (first, max(end, last))
            buffer.select(*map(buffer.nearest, ends))
        self._parts[2].follow = not pressed  # The text must not move between two clicks.
        return True

    # What the two fields fill in.

    @property
    def _wraps(self) -> bool:
        return False

    @property
    def _masked(self) -> bool:
        return False

    def _area(self, rows: int, cols: int) -> tf.Rect:
        """Where the text goes."""
        raise NotImplementedError

    def _position(self, place: Place) -> Position:
        raise NotImplementedError

    def _place(self, position: Position) -> Place:
        raise NotImplementedError

    def _edited(self) -> None:
        """The user changed the text."""
        raise NotImplementedError

    # The rest.

    @cached_property
    def _parts(self) -> tuple[RLock, Buffer, View]:
        text = self._normalized(type(self).value.initial(self))
        buffer = Buffer(text, multiline=self._multiline)
        return RLock(), buffer, View(buffer)

    @property
    def _buffer(self) -> Buffer:
        return self._parts[1]

    def _normalized(self, text: str) -> str:
        return text.replace("\r\n", "\n").replace("\r", "\n") if self._multiline else text

    def _load_text(self, text: str) -> None:
        with self._parts[0]:
            # An owner that assigns back what it was just told must not move the caret.
            if text != self._buffer.text:
                with self._changing() as buffer:
                    buffer.load(text)

    @contextmanager
    def _reading(self) -> Iterator[Buffer]:
        _ = self._revision  # A widget that reads state in its `draw` is redrawn when that changes.
        with self._parts[0]:
            yield self._buffer

    @contextmanager
    def _changing(self) -> Iterator[Buffer]:
        lock, buffer, view = self._parts
        with lock:
            yield buffer
            view.follow, self._goal, self._notice = True, None, ""
            self._revision += 1

    @contextmanager
    def _acting(self) -> Iterator[Buffer]:
        """A change by the user, which scrolls the ancestors too, and which the owner hears of."""
        with self._changing() as buffer:
            edits = buffer.edits
            yield buffer
            edited = buffer.edits != edits
        with self._reading():
            cell = self._settled().cell_of(buffer.caret)
        if cell is not None and self.plane is not None and not self.plane.exposed.contains(*cell):
            self.reveal((*cell, 1, 1))
        if edited:
            self._edited()

    def _settled(self) -> View:
        view = self._parts[2]
        view.settle(self._area(*self.size), wrap=self._wraps, masked=self._masked)
        return view

    def _unit(self, place: Place, clicks: int) -> tuple[Place, Place]:
        if clicks == 1:
            return place, place
        number, index = place
        if clicks == 3 or self._masked:
            return (number, 0), min((number + 1, 0), self._buffer.end)
        start, end = word_at(self._buffer.lines[number], index)
        return (number, start), (number, end)

    def _styled(self, line: str) -> tf.TextLike:
        styled = self.style_line(line)
        if (styled.plain if isinstance(styled, tf.Text) else styled) != line:
            raise ValueError(f"{type(self).__name__}.style_line must keep the line's characters")
        return styled

    def _draw_text(self, plane: tf.Plane, style: tf.Style, edge: tf.Color | None = None) -> View:
        """Draw all that the two fields share, and place the cursor."""
        theme, buffer, view = self.theme, self._buffer, self._settled()
        area, colors = view.area, self.capabilities.colors
        pen = Pen() if self.enabled else disabled_pen(self)
        fg, style = pen.get("fg", theme.text), style | pen.get("style", tf.Style.NONE)
        plane.base = tf.Cell(" ", fg=theme.muted, bg=theme.surface, style=style)
        if buffer.end == (0, 0):
            hint = (
                self.placeholder if self._multiline else tf.text.clip(self.placeholder, area.cols)
            )
            faint = style if colors else style | tf.Style.DIM
            tf.draw.paragraph(plane, hint, area, fg=pen.get("fg", theme.muted), style=faint)
        else:
            plain = self._masked or not self.enabled
            view.draw(plane, theme, None if plain else self._styled, fg, style)
            if not self._wraps:
                plane.erase((0, 0, plane.rows, area.x))
                plane.erase((0, area.x + area.cols, plane.rows, plane.cols))
        if area.x:
            lit = ">" if not self.capabilities.unicode else "▎" if colors else "▌"
            glyph, fg = (lit, theme.accent) if self.focused else ("▏", theme.border)
            tf.draw.fill(plane, (0, 0, plane.rows, 1), glyph=glyph, fg=edge or fg)
        self.cursor = view.cell_of(buffer.caret)
        return view

    def _draw_notice(self, plane: tf.Plane) -> None:
        if self._notice:
            notice = tf.text.clip(f" {self._notice} ", plane.cols)
            plane.put_text(
                plane.rows - 1, 0, notice, fg=self.theme.error, style="reverse", align="end"
            )
