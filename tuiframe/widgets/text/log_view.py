"""Keeps the lines of a log, and follows their tail."""

from __future__ import annotations

from collections import deque
from itertools import chain
from typing import TYPE_CHECKING

import tuiframe as tf
from tuiframe.kit import looks
from tuiframe.widgets.text.line_view import LineView
from tuiframe.widgets.text.log_handler import colored
from tuiframe.widgets.text.log_lines import Encoded, Line, Record, Transcript, text_of

if TYPE_CHECKING:
    from tuiframe.widgets.text.log import Log


class LogView(LineView):
    """Lines arrive in a `Transcript`, from any thread, and each frame takes them from there."""

    widget: Log

    def __init__(self, widget: Log) -> None:
        super().__init__(widget)
        self._inbox = Transcript(widget.max_lines)
        self._lines: list[Line] = []
        self._open: tf.TextLike = ""
        self._unseen = 0  # Lines that were added below the view since it stopped following.
        self._badge = range(0)

    def inbox(self) -> Transcript:
        """Where lines are added."""
        inbox, limit = self._inbox, self.widget.max_lines
        if inbox.lines.maxlen != limit:
            with inbox.lock:
                inbox.lines = deque(inbox.lines, limit)
        return inbox

    def all_lines(self) -> list[str]:
        """The text of the newest lines, taken or not."""
        with self.lock, self._inbox.lock:
            lines = [*self._lines, *self._inbox.lines][-self.widget.max_lines :]
            unfinished = self._inbox.open_line(self.widget.ansi)
        return [looks.plain(text_of(line)) for line in chain(lines, filter(None, [unfinished]))]

    def clear(self) -> None:
        """Drop all lines."""
        with self.lock, self._inbox.lock:
            self._inbox.end_line(self.widget.ansi)
            self._inbox.take()
            self._lines, self._open = [], ""
            self.viewport.count = self.viewport.width = self._unseen = 0
            self.search.forget()
            self.selection.span = None

    def sync(self) -> int:
        inbox, lines, viewport, log = self.inbox(), self._lines, self.viewport, self.widget
        with inbox.lock:
            limit = log.max_lines
            excess = max(len(lines) + inbox.arrived - limit, 0)
            # What the user has scrolled to stays, however fast the ring turns: the new lines wait.
            if log.follow or excess <= viewport.top or not 0 < len(lines) <= limit:
                self._unseen += inbox.arrived
                lines += inbox.take()
                del lines[: max(len(lines) - limit, 0)]
                self.first += excess
                viewport.line *= excess <= viewport.top
                viewport.top = max(viewport.top - excess, 0)
                self._open = inbox.open_line(log.ansi)
        return len(lines) + bool(self._open)

    def text_at(self, index: int) -> tf.TextLike:
        if index == len(self._lines):
            return self._open
        if isinstance(line := self._lines[index], Encoded):
            line = self._lines[index] = text_of(line)
        return line if type(line) is str else text_of(line)

    def whole_text(self) -> str:
        return "\n".join(self.all_lines())

    def styled(self, index: int) -> tf.TextLike:
        line = self._lines[index] if index < len(self._lines) else None
        return colored(line, self.widget.theme) if isinstance(line, Record) else self.text_at(index)

    def search_start(self) -> tuple[int, int]:
        """From the bottom of the view upward, since the newest matters most."""
        visible = [] if self.widget.follow else self.viewport.visible()
        return visible[-1][0] if visible else self.viewport.count - 1, -1

    def moved(self, *, holding: bool) -> None:
        super().moved(holding=holding)
        self.widget.follow = not holding and self.viewport.at_end

    def released(self) -> None:
        """Follow again, if only a search or a selection at the tail had stopped that."""
        with self.synced() as viewport:
            below = min(self._unseen, viewport.count)
            viewport.count -= below
            self.widget.follow |= viewport.at_end
            viewport.count += below

    def place(self) -> None:
        if self.widget.follow:
            self.viewport.to_end()
        else:
            super().place()

    def draw_lines(self, plane: tf.Plane, visible: list[tuple[int, int, int]]) -> None:
        super().draw_lines(plane, visible)
        self._badge = range(0)
        if visible:
            self._unseen = min(self._unseen, self.viewport.count - 1 - visible[-1][0])
            unseen = self._unseen + self._inbox.arrived * (not self.widget.follow)
            self._badge = self.draw_badge(plane, f"↓ {unseen:,} new" if unseen else "")

    def on_mouse(self, event: tf.Mouse) -> bool:
        on_badge = event.y == self.viewport.rows - 1 and event.x in self._badge
        if on_badge and (event.action, event.button) == ("press", "left"):
            self.widget.follow = True
            return True
        return super().on_mouse(event)
