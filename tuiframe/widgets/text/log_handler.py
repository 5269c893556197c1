"""Sends the records of `logging` to a log."""

import logging
import time
import weakref
from collections.abc import Callable
from functools import lru_cache

import tuiframe as tf
from tuiframe.widgets.text.log_lines import Record, pieces

_MESSAGE = logging.Formatter()


class Handler(logging.Handler):
    """A logger that outlives the log does not keep it alive."""

    def __init__(self, take: Callable[[list[Record]], None], level: int | str) -> None:
        super().__init__(level)
        self._take = weakref.WeakMethod(take)

    def emit(self, record: logging.LogRecord) -> None:
        """Add a record: in this handler's format, or else with its time, level and logger."""
        if (take := self._take()) is None:
            return
        try:
            heads = None
            text = (self.formatter or _MESSAGE).format(record)
            if self.formatter is None:
                clock = _clock(int(record.created))
                level = f"{clock} {record.levelname:<7}"
                name = level if record.name == "root" else f"{level} {record.name}"
                text, heads = f"{name} {text}", (len(clock), len(level), len(name))
        except Exception as error:
            # `handleError` would print over the app, where nobody could read it.
            text = f"cannot log {record.msg!r} from {record.filename}:{record.lineno}: {error!r}"
            take([Record(line, logging.ERROR, None) for line in pieces(text)])
            return
        first, *rest = pieces(text)
        level_number = record.levelno
        take([Record(first, level_number, heads), *(Record(r, level_number, None) for r in rest)])


@lru_cache(maxsize=1)
def _clock(second: int) -> str:
    return time.strftime("%H:%M:%S", time.localtime(second))


def colored(record: Record, theme: tf.Theme) -> tf.TextLike:
    """A record's line in the colours of its level."""
    text, level, heads = record
    color = theme.error if level >= logging.ERROR else theme.warning
    if level < logging.WARNING:
        color = theme.success if level >= logging.INFO else theme.muted
    body = None if logging.INFO <= level < logging.WARNING else color
    if heads is None:
        return text if body is None else tf.Text(text, fg=body)
    clock, level_end, name = heads
    return (
        tf.Text(text[:clock], fg=theme.muted)
        + tf.Text(text[clock:level_end], fg=color, style=tf.Style.BOLD)
        + tf.Text(text[level_end:name], fg=theme.muted)
        + tf.Text(text[name:], fg=body)
    )
