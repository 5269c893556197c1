"""Lines that keep coming."""

import logging
from collections import deque
from collections.abc import AsyncIterable, Iterable
from itertools import chain, islice
from numbers import Integral
from typing import Any, Self, Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_text
from tuiframe.kit.feeding import feed
from tuiframe.kit.looks import plain
from tuiframe.kit.old_options import assign
from tuiframe.widgets.text.log_handler import Handler, colored
from tuiframe.widgets.text.log_lines import Encoded, Line, Record, Transcript, text_of
from tuiframe.widgets.text.log_view import LogView

_BATCH = 4096


def _checked_limit(value: object) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 1:
        raise ValueError(f"max_lines is a whole number, 1 or more, not {value!r}")
    return int(value)


class Log(LogView):
    """The last `max_lines` lines. It follows the tail until the user scrolls away from it.

    Lines may be added from any thread. With `ansi`, colours in a `str` show and all other escape
    sequences are dropped; without it, they show as text.
    """

    max_lines = tf.state(10_000, check=_checked_limit)
    ansi = tf.state(False, check=bool)
    """It applies to the lines that are added from now on."""

    _open: tf.TextLike = ""
    _kept_lines: list[Line]
    _inbox: Transcript

    def __new__(cls, *args: Any, **options: Any) -> Self:
        self = super().__new__(cls)
        self._kept_lines, self._inbox = [], Transcript(self.max_lines)
        return self

    def __init__(
        self,
        lines: Iterable[tf.TextLike] | tf.TextLike = (),
        *,
        max_lines: int | None = None,
        wrap: bool | None = None,
        ansi: bool | None = None,
        follow: bool | None = None,
        placeholder: tf.TextLike | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, max_lines=max_lines, wrap=wrap, ansi=ansi, follow=follow)
        assign(self, placeholder=placeholder)
        self.extend([lines] if isinstance(lines, str | tf.Text) else lines)

    def append(self, line: tf.TextLike) -> None:
        """Add a line, or several if it has newlines."""
        if type(line) is not str:
            checked_text(line)
        with self._transcript().lock:
            self._inbox.add_one(line, self.ansi)
        self.refresh()

    def extend(self, lines: Iterable[tf.TextLike]) -> None:
        """`append` each line."""
        if isinstance(lines, str | tf.Text):
            raise TypeError("extend takes a list of lines; use append for one text")
        source = iter(lines)
        while batch := list(islice(source, _BATCH)):
            if set(map(type, batch)) != {str}:
                batch = list(map(checked_text, batch))
            self._transcript().add(batch, self.ansi)
            self.refresh()

    def write(self, text: str) -> int:
        """Add a piece of a stream, as `print(file=log)` does. "\\r" starts its line again."""
        if not isinstance(text, str):
            raise TypeError(f"write takes a str, not {text!r:.60}")
        self._transcript().write(text, self.ansi)
        self.refresh()
        return len(text)

    def flush(self) -> None:
        """Do nothing, since `write` holds nothing back. Those who write to files call it."""

    def feed(self, source: AsyncIterable[tf.TextLike]) -> tf.Job:
        """`append` each line of an async iterable, as long as this widget runs."""
        return feed(self, source, self.append)

    def handler(self, level: int | str = logging.NOTSET) -> logging.Handler:
        """A handler that adds records here: `logging.getLogger().addHandler(log.handler())`."""
        return Handler(self._take_records, level)

    def clear(self) -> None:
        """Drop all lines, and follow the tail again."""
        with self._own_lock, self._inbox.lock:
            self._inbox.end_line(self.ansi)
            self._inbox.take()
            self._kept_lines.clear()
            self._match = self._marked = None
            self._widest = self._unseen = 0
            self.follow = True
        self.refresh()

    @property
    def lines(self) -> list[str]:
        """The text of the lines that are kept."""
        with self._own_lock, self._inbox.lock:
            lines = [*self._kept_lines, *self._inbox.lines][-self.max_lines :]
            unfinished = self._inbox.open_line(self.ansi)
        return [plain(text_of(line)) for line in chain(lines, [unfinished] if unfinished else [])]

    def _transcript(self) -> Transcript:
        inbox, limit = self._inbox, self.max_lines
        if inbox.lines.maxlen != limit:
            with inbox.lock:
                inbox.lines = deque(inbox.lines, limit)
        return inbox

    def _take_records(self, records: list[Record]) -> None:
        if self.ansi:
            records = [each._replace(text=tf.Text.from_ansi(str(each.text))) for each in records]
        with self._transcript().lock:
            self._inbox.put(records)
        self.refresh()

    def _sync(self) -> int:
        inbox, lines, view = self._transcript(), self._kept_lines, self._view
        with inbox.lock:
            excess = max(len(lines) + inbox.arrived - self.max_lines, 0)
            # What the user has scrolled to stays, however fast the ring turns: the new lines wait.
            if self.follow or excess <= view.top or not 0 < len(lines) <= self.max_lines:
                self._unseen += inbox.arrived
                lines += inbox.take()
                del lines[: max(len(lines) - self.max_lines, 0)]
                self._first += excess
                view.top, view.line = (
                    (view.top - excess, view.line) if excess <= view.top else (0, 0)
                )
                self._open = inbox.open_line(self.ansi)
        self._waiting = inbox.arrived
        view.count = len(lines) + bool(self._open)
        return super()._sync()

    def _text_at(self, index: int) -> tf.TextLike:
        if index == len(self._kept_lines):
            return self._open
        if isinstance(line := self._kept_lines[index], Encoded):
            line = self._kept_lines[index] = text_of(line)
        return text_of(line)

    def _styled(self, index: int) -> tf.TextLike:
        line = self._kept_lines[index] if index < len(self._kept_lines) else None
        return colored(line, self.theme) if isinstance(line, Record) else self._text_at(index)
