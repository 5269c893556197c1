"""Looks for the line that has a query, among any number of lines."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import tuiframe as tf
from tuiframe import kit

_BATCH = 256


class Search:
    """`numbers()` gives the numbers of the lines, whose range may move, and `line(n)` one's text.

    `found(n, step)` is told of a match. All is used with `lock` held.
    """

    def __init__(
        self,
        widget: tf.Widget,
        lock: AbstractContextManager[Any],
        numbers: Callable[[], range],
        line: Callable[[int], str],
        found: Callable[[int, int], object],
    ) -> None:
        self._numbers, self._line, self._found = numbers, line, found
        self.work = kit.LongWork(widget, lock)
        self.query = ""
        self._match: int | None = None
        self._missed: tuple[str, int] = "", 0  # A query, and the line before which none has it.

    @property
    def match(self) -> int | None:
        """The line that was found, as long as it is there."""
        return self._match if self._match is not None and self._match in self._numbers() else None

    def forget(self) -> None:
        """The lines have changed in another way than by more coming at the end."""
        self.work.cancel()
        self._match, self._missed = None, ("", 0)

    def start(self, query: str, start: int, step: int) -> None:
        """Look from a line on, down or up and round the end. Most searches are done on return."""
        if query != self.query:
            self.query, self._match = query, None
        self.work.start(self._steps(query.casefold(), start, step))
        self.work.advance(0.005)

    def accept(self, number: int) -> None:
        """Take a line for the match, without looking."""
        self.work.cancel()
        self._match = number

    def find(self, start: int, step: int) -> bool:
        """Look for the same query again, and say whether any line has it."""
        self.start(self.query, start, step)
        if self.match is None:  # Or else the answer is known, and the work can go on later.
            self.work.finish()
        return self.match is not None

    def note(self) -> tuple[str, bool]:
        """What stands beside the query, and whether it is bad news."""
        numbers = self._numbers()
        if self.work.busy:
            return "searching…", False
        if (match := self.match) is not None:
            return f"line {match - numbers.start + 1:,} of {len(numbers):,}", False
        missed = bool(self.query) and self._match is None and bool(self._missed[0])
        return "no match" * missed, missed

    def _steps(self, wanted: str, start: int, step: int) -> kit.Steps:
        numbers, (missed, until) = self._numbers(), self._missed
        if missed and missed in wanted:
            numbers = range(max(until, numbers.start), numbers.stop)
        ordered = numbers[::step]
        at = ordered.index(start) if start in ordered else 0
        for part in (ordered[at:], ordered[:at]) if wanted else ():
            for begin in range(0, len(part), _BATCH):
                present = self._numbers()
                for number in part[begin : begin + _BATCH]:
                    if number in present and wanted in self._line(number).casefold():
                        self._match = number
                        self._found(number, step)
                        return
                yield None
        # The last line may be unfinished.
        self._match, self._missed = None, (wanted, numbers.stop - 1)
