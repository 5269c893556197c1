"""Lines that keep coming."""

import logging
from collections.abc import AsyncIterable, Iterable
from itertools import islice
from numbers import Integral

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option
from tuiframe.widgets.text.delegating import helper_of
from tuiframe.widgets.text.line_viewer import LineViewer
from tuiframe.widgets.text.log_file import TextFile
from tuiframe.widgets.text.log_handler import Handler
from tuiframe.widgets.text.log_lines import Record
from tuiframe.widgets.text.log_view import LogView

_BATCH = 4096


def _checked_limit(value: object) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 1:
        raise ValueError(
            f"history, or max_lines, is a whole number, 1 or more, not {kit.quote(value)}"
        )
    return int(value)


@kit.near_misses(text="lines", value="lines", data="lines", auto_scroll="follow")
@kit.options
class Log(LineViewer, TextFile, helper=LogView):
    """The newest lines of some output. It follows the tail until the user scrolls away from it.

    Any thread may add lines. A log is also a text file, so `print(..., file=log)` and
    `contextlib.redirect_stdout(log)` work.

    Args:
        lines: The first lines. Reading it gives the text of those that are kept, and assigning
            it replaces them.
        history: How many lines are kept: 10,000 by default. A line of more than 8,192 characters
            is broken into several.
        max_lines: Another name for `history`.
        wrap: Whether long lines wrap. If not, they scroll sideways.
        ansi: Whether the colours, styles and links in a `str` show, and all other escape sequences
            are dropped. If not, all show as text. It applies to lines that are added from now on.
        follow: Whether the view keeps to the tail. Scrolling changes it.
        placeholder: Shows while there are no lines.

    Example:
        ```python
        log = Log(history=500)
        logging.getLogger().addHandler(log.handler())
        print("started", file=log)
        ```
    """

    max_lines: option[int] = option(default=10_000, check=_checked_limit)
    history: option[int] = option(default=None, check=_checked_limit, added=True)
    ansi: option[bool] = option(default=False, check=bool)
    follow: option[bool] = option(default=True, check=bool)
    lines: option[list[str], Iterable[tf.TextLike] | tf.TextLike] = option(
        default=None, kw_only=False
    )

    __view = kit.part[LogView](helper_of, before_init=True)
    __closed = False

    @history.getter
    def __history(self) -> int:
        return self.max_lines

    @history.setter
    def __set_history(self, history: int) -> None:
        self.max_lines = history

    @lines.getter
    def __lines(self) -> list[str]:
        return self.__view.all_lines()

    @lines.setter
    def __set_lines(self, lines: Iterable[tf.TextLike] | tf.TextLike) -> None:
        lines = [lines] if isinstance(lines, str | tf.Text) else list(map(checks.text, lines))
        self.__view.clear()
        self.extend(lines)

    def append(self, line: tf.TextLike) -> None:
        """Add a line.

        Args:
            line: A `str` or a `Text`. With newlines, it is several lines.
        """
        if type(line) is not str:
            checks.text(line)
        with (inbox := self.__view.inbox()).lock:
            inbox.add_one(line, self.ansi)
        kit.unshadowed(self).refresh()

    def extend(self, lines: Iterable[tf.TextLike]) -> None:
        """`append` each line.

        Args:
            lines: Any iterable of lines.
        """
        if isinstance(lines, str | tf.Text):
            raise TypeError("extend takes a list of lines; use append for one text")
        source = iter(lines)
        while batch := list(islice(source, _BATCH)):
            if set(map(type, batch)) != {str}:
                batch = list(map(checks.text, batch))
            self.__view.inbox().add(batch, self.ansi)
            kit.unshadowed(self).refresh()

    def write(self, text: str) -> int:
        """Add a piece of a stream, and return its length.

        Args:
            text: It may end anywhere. "\\r" starts its line again, and "\\b" rubs out.
        """
        if not isinstance(text, str):
            raise TypeError(
                f"write takes a str, not {kit.quote(text):.60}; bytes go to its `buffer`"
            )
        if self.__closed:
            raise ValueError("this Log was closed, so it cannot be written")
        self.__view.inbox().write(text, self.ansi)
        kit.unshadowed(self).refresh()
        return len(text)

    def close(self) -> None:
        """Make `write` raise from now on. The lines stay, and `append` still adds more."""
        self.closed = self.__closed = True

    def feed(self, source: AsyncIterable[tf.TextLike]) -> tf.Job:
        """`append` each line of an async iterable, as long as this widget runs.

        Args:
            source: Such as an async generator.
        """
        return kit.feed(self, source, self.append)

    def handler(self, level: int | str = logging.NOTSET) -> logging.Handler:
        """A handler for `logging` that adds records here, coloured by their level.

        Without a formatter of your own, it shows the time, the level and the logger.

        Args:
            level: The lowest level to show.
        """
        return Handler(self.__take_records, level)

    def clear(self) -> None:
        """Drop all lines, and follow the tail again."""
        self.__view.clear()
        self.follow = True
        kit.unshadowed(self).refresh()

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """A row for each line, up to 12, where there is no height to fill."""
        with self.__view.synced() as viewport:
            return min(max(viewport.count, 1), 12), None

    def __take_records(self, records: list[Record]) -> None:
        if self.ansi:
            records = [each._replace(text=tf.Text.from_ansi(str(each.text))) for each in records]
        with (inbox := self.__view.inbox()).lock:
            inbox.put(records)
        kit.unshadowed(self).refresh()
