"""The helper of a `TextInput` or a `TextArea`: its text, and what the user does to it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import TYPE_CHECKING, Any, ClassVar
from weakref import WeakKeyDictionary

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import looks
from tuiframe.widgets.text.editing.buffer import Buffer, Place
from tuiframe.widgets.text.editing.hooks import render
from tuiframe.widgets.text.editing.steps import cluster_at, word_at
from tuiframe.widgets.text.editing.view import View

if TYPE_CHECKING:
    from tuiframe.widgets.text.editing.field import Field

_yanks: WeakKeyDictionary[tf.App, str] = WeakKeyDictionary()
"""What was last cut or copied in each app. A terminal's clipboard cannot be read back."""


class Editor(ABC):
    """The buffer and the view are used only inside `reading`, `changing` or `acting`."""

    multiline: ClassVar[bool]

    def __init__(self, field: Field[Any]) -> None:
        self.field, self.lock = field, RLock()
        self.buffer = Buffer("", multiline=self.multiline)
        self.view = View(self.buffer)
        self.goal: int | None = None
        """The offset that a run of moves up and down keeps to."""
        self.notice = ""
        """Why a paste was refused. It shows until the next action."""
        self._grip: tuple[int, Place, Place] | None = None  # A held press's clicks and selection.

    @abstractmethod
    def area(self, rows: int, cols: int) -> tf.Rect:
        """Where the text goes."""

    @abstractmethod
    def position(self, place: Place) -> Any:
        """A place as the field's users know it."""

    @abstractmethod
    def place(self, position: Any) -> Place:
        """The reverse of `position`."""

    @abstractmethod
    def edited(self) -> None:
        """The user changed the text."""

    @property
    def wraps(self) -> bool:
        """Whether long lines wrap."""
        return False

    @property
    def masked(self) -> bool:
        """Whether the text is secret."""
        return False

    def colored(self, number: int, line: str) -> tf.TextLike:
        """A line in the colours of its language."""
        return line

    def styled(self, number: int, line: str) -> tf.TextLike:
        """A line as it shows."""
        styled = render(self.field, self.colored(number, line))
        if looks.plain(styled) != line:
            name = type(self.field).__name__
            raise ValueError(f"{name}.render_line or style_line must keep the line's characters")
        return styled

    def normalized(self, text: str) -> str:
        """Text with one kind of newline."""
        return text.replace("\r\n", "\n").replace("\r", "\n") if self.multiline else text

    def load(self, text: str) -> None:
        """Start afresh with a text."""
        with self.lock:
            # An owner that assigns back what it was just told must not move the caret.
            if (text := self.normalized(text)) != self.buffer.text:
                with self.changing() as buffer:
                    buffer.load(text)

    @contextmanager
    def reading(self) -> Iterator[Buffer]:
        """Hold the text still."""
        _ = self.field.read_only  # A widget that reads state in `draw` is redrawn with this one.
        with self.lock:
            yield self.buffer

    @contextmanager
    def changing(self) -> Iterator[Buffer]:
        """A change, after which the caret comes into view."""
        with self.lock:
            yield self.buffer
            self.view.follow, self.goal, self.notice = True, None, ""
        kit.unshadowed(self.field).refresh()

    @contextmanager
    def acting(self) -> Iterator[Buffer]:
        """A change by the user, which scrolls the ancestors too, and which the owner hears of."""
        with self.changing() as buffer:
            edits = buffer.edits
            yield buffer
            edited = buffer.edits != edits
        self.reveal_caret()
        if edited:
            self.edited()

    def reveal_caret(self) -> None:
        """Have the field's ancestors scroll to the caret."""
        with self.lock:
            cell, plane = self.settled().cell_of(self.buffer.caret), self.field.plane
        if cell is not None and plane is not None and not plane.exposed.contains(*cell):
            kit.unshadowed(self.field).reveal((*cell, 1, 1))

    def settled(self) -> View:
        """The view, brought up to date."""
        self.view.settle(self.area(*self.field.size), wrap=self.wraps, masked=self.masked)
        return self.view

    # What keys and the mouse do. Those that return False leave the event to others.

    def type(self, text: str) -> bool:
        """Put typed text at the caret."""
        if self.field.read_only:
            return False
        with self.acting() as buffer:
            number, index = buffer.caret
            after_blank = not buffer.lines[number][max(index - 1, 0) : index].strip()
            if text.isspace() and not after_blank:
                buffer.run = ""  # Each word is undone by itself.
            buffer.replace(*buffer.span, text, run="type")
        return True

    def edit(self, change: Callable[[], object]) -> bool:
        """Make a change for the user, if that is allowed."""
        if allowed := not self.field.read_only:
            with self.acting():
                change()
        return allowed

    def paste(self, text: str) -> bool:
        """Put text at the caret, as a step of its own. A single line has spaces for newlines."""
        if not self.multiline:
            text = " ".join(filter(None, text.replace("\r", "\n").split("\n")))
        return self.edit(lambda: kit.unshadowed(self.field).insert(text))

    def delete(self, target: Callable[[Editor], Place], *, cut: bool) -> bool:
        """Delete the selection, or else as far as a target."""
        if self.field.read_only:
            return False
        with self.acting() as buffer:
            start, end = buffer.span
            if start == end:
                start, end = sorted((start, target(self)))
            if cut and start != end and not self.masked:
                held = _yanks.get(self.field.app, "") if buffer.run == "cut" else ""
                text = buffer.between(start, end)
                _yanks[self.field.app] = text + held if start < buffer.caret else held + text
            buffer.replace(start, end, "", run="cut" if cut else "delete")
        return True

    def deselect(self) -> bool:
        """End the selection, and say whether there was one."""
        with self.changing() as buffer:
            selected = buffer.anchor != buffer.caret
            buffer.select(buffer.caret, buffer.caret)
        return selected

    def copy(self) -> bool:
        """Put the selection on the clipboard, and say whether that was done."""
        text, app = self.field.selected_text, self.field.app
        if text and self.masked:
            app.bell()
        elif text:
            _yanks[app] = text
            app.copy(text)
        return bool(text) and not self.masked

    def yank(self) -> bool:
        """Paste what was last cut or copied."""
        return self.field.app in _yanks and self.paste(_yanks[self.field.app])

    def transpose(self) -> None:
        """Swap the clusters around the caret."""
        number, index = self.buffer.caret
        line = self.buffer.lines[number]
        if index:
            middle, end = cluster_at(line, min(index, len(line) - 1))
            start = cluster_at(line, max(middle - 1, 0))[0]
            swapped = line[middle:end] + line[start:middle]
            self.buffer.replace((number, start), (number, end), swapped)

    def on_mouse(self, event: tf.Mouse) -> bool:
        """Place the caret, or select."""
        if event.action == "release" and self._grip is not None:
            self._grip = None
            return True
        pressed = kit.is_click(event)
        if not (pressed or (event.action == "drag" and self._grip is not None)):
            return False
        with self.changing() as buffer:
            place = self.settled().place_at(event.y, event.x)
            if pressed or self._grip is None:
                clicks = (max(event.clicks, 1) - 1) % 3 + 1
                held = (buffer.anchor,) * 2 if event.shift else self._unit(place, clicks)
                self._grip = clicks, held[0], held[1]
            clicks, first, last = self._grip
            start, end = self._unit(place, clicks)
            ends = (last, start) if start < first else (first, max(end, last))
            buffer.select(*map(buffer.nearest, ends))
        self.view.follow = not pressed  # The text must not move between two clicks.
        return True

    def _unit(self, place: Place, clicks: int) -> tuple[Place, Place]:
        if clicks == 1:
            return place, place
        number, index = place
        if clicks == 3 or self.masked:
            return (number, 0), min((number + 1, 0), self.buffer.end)
        start, end = word_at(self.buffer.lines[number], index)
        return (number, start), (number, end)

    # Drawing.

    def draw_text(self, plane: tf.Plane, style: tf.Style, edge: tf.Color | None = None) -> View:
        """Draw all that the two fields share, and place the cursor."""
        field, buffer, view = self.field, self.buffer, self.settled()
        theme, area, colors = field.theme, view.area, field.capabilities.colors
        pen = looks.Pen() if field.enabled else looks.disabled(theme)
        fg, style = pen.get("fg", theme.text), style | pen.get("style", tf.Style.NONE)
        plane.base = tf.Cell(" ", fg=theme.muted, bg=theme.surface, style=style)
        if buffer.end == (0, 0):
            hint = field.placeholder
            hint = hint if self.multiline else tf.text.clip(hint, area.cols)
            faint = style if colors else style | tf.Style.DIM
            tf.draw.paragraph(plane, hint, area, fg=pen.get("fg", theme.muted), style=faint)
        else:
            plain = self.masked or not field.enabled
            view.draw(plane, theme, None if plain else self.styled, fg, style)
            if not self.wraps:
                plane.erase((0, 0, plane.rows, area.x))
                plane.erase((0, area.x + area.cols, plane.rows, plane.cols))
        if area.x:
            lit = ">" if not field.capabilities.unicode else "▎" if colors else "▌"
            glyph, fg = (lit, theme.accent) if field.focused else ("▏", theme.border)
            tf.draw.fill(plane, (0, 0, plane.rows, 1), glyph=glyph, fg=edge or fg)
        field.cursor = view.cell_of(buffer.caret)
        return view

    def draw_notice(self, plane: tf.Plane) -> None:
        """Draw why a paste was refused."""
        if self.notice:
            notice, fg = tf.text.clip(f" {self.notice} ", plane.cols), self.field.theme.error
            plane.put_text(plane.rows - 1, 0, notice, fg=fg, style="reverse", align="end")
