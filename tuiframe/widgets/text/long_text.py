"""What widgets share that are as tall as their text, however long that is."""

import math
import unicodedata
from abc import ABC, abstractmethod
from array import array
from time import monotonic

import tuiframe as tf
from tuiframe import kit

UNWRAPPED = 1 << 30
"""A width at which no line wraps."""

_MEASURE_TIME = 0.006  # Seconds that one `measure` may take, before it estimates the rest.
_EXACT_ROWS = 120  # But this many rows are always laid out, so that no estimate fits on a screen.
_LEAST_STEPS = 4  # Enough for a piece of a stream, however busy the machine is.
_WINDOW = 2048  # The characters that are wrapped in one step.
_LONGEST_UNWRAPPED = 16_384
_LOOKAHEAD = 8  # No rule for breaking lines looks further than this many characters.


class Flow(ABC):
    """Content laid out in rows, from the top down, a step at a time."""

    _estimated = False

    @property
    @abstractmethod
    def known_rows(self) -> int:
        """How many rows are laid out."""

    @property
    @abstractmethod
    def progress(self) -> float:
        """The part of the content that is laid out: 1 if it all is."""

    @abstractmethod
    def step(self) -> None:
        """Lay out some more, in about a millisecond."""

    def measure(self, widget: tf.Widget) -> int:
        """The number of rows. In an app, that of a long content is at first an estimate."""
        deadline, steps = monotonic() + _MEASURE_TIME, 0
        while (progress := self.progress) < 1:  # Read once, since another thread may write.
            # Only `prepare` goes on from an estimate, since this width may never be drawn.
            late = self._estimated or (steps >= _LEAST_STEPS and monotonic() > deadline)
            if late and widget.running and self.known_rows >= _EXACT_ROWS:
                break
            self.step()
            steps += 1
        self._estimated = progress < 1
        return math.ceil(self.known_rows / progress)

    def prepare(self, widget: tf.Widget, plane: tf.Plane, work: kit.LongWork, rows: int) -> range:
        """Work on the first `rows`, in a `draw`, and return the rows of the plane to draw now."""
        if self.progress < 1 and self.known_rows < rows:
            work.start(self._steps(rows))
            work.advance()
            kit.unshadowed(widget).refresh()  # The estimate has changed.
        shown = rows_on_screen(widget, plane)
        if self.progress < 1 and self.known_rows < min(shown.stop, rows):
            y, note = max(self.known_rows, plane.exposed.y), f"laying out… {self.progress:.0%}"
            plane.put_text(y, 0, note, fg=widget.theme.muted, align="center")
        return shown

    def _steps(self, rows: int) -> kit.Steps:
        while self.progress < 1 and self.known_rows < rows:
            self.step()
            yield None


def rows_on_screen(widget: tf.Widget, plane: tf.Plane) -> range:
    """The rows worth drawing. If they are not all, the widget is drawn again when it moves."""
    height = plane.pile.size[0]
    if plane.rows <= height:
        return range(plane.rows)
    _ = widget.bounds
    top = plane.translate(0, 0)[0]
    return range(max(-top, 0), min(height - top, plane.rows))


def direction_of(paragraph: str) -> tf.text.Direction:
    """That of the first letter; or "auto" for ASCII, which is drawn fastest so."""
    if paragraph.isascii():
        return "auto"
    kinds = map(unicodedata.bidirectional, paragraph[:400])
    return "ltr" if next((k for k in kinds if k in ("L", "R", "AL")), "L") == "L" else "rtl"


class WrappedText(Flow):
    """Where the rows of a text start and end. Text that is added at the end leaves them be."""

    def __init__(self, text: str, cols: int) -> None:
        self._text, self._cols = text, cols
        self._edges = array("q")  # The start and the end of each row, in turn.
        self._widest = 0
        self._resume = 0  # Where the rows begin that more text could change.
        self._tail: list[tuple[int, int]] | None = None  # Those rows, once the end is reached.

    def follow(self, text: str) -> bool:
        """Take a newer text, if it only goes on from this one."""
        if text is not self._text:
            if not text.startswith(self._text):
                return False
            self._text, self._tail = text, None
        return True

    @property
    def known_rows(self) -> int:
        return len(self._edges) // 2 + len(self._tail or ())

    @property
    def progress(self) -> float:
        return 1 if self._tail is not None else self._resume / (len(self._text) + 1)

    @property
    def width(self) -> int:
        """The columns of the widest row so far."""
        return max(self._widest, self._width_of(self._tail or []))

    def row(self, number: int) -> tuple[int, int]:
        """The `(start, end)` of a row."""
        later = number - len(self._edges) // 2
        if self._tail is not None and later >= 0:
            return self._tail[later]
        return self._edges[2 * number], self._edges[2 * number + 1]

    def step(self) -> None:
        text, begin, reach = self._text, self._resume, _WINDOW
        while True:
            stop = begin + reach
            found = tf.text.wrap_ranges(text[begin:stop], self._cols)
            rows = [(begin + start, begin + end) for start, end in found]
            if self._cols == UNWRAPPED:
                settled = len(rows) - 1
            else:
                limit = min(stop, len(text)) - _LOOKAHEAD
                settled = max(sum(start <= limit for start, _ in rows) - 2, 0)
            if settled or stop >= len(text):
                break
            if self._cols == UNWRAPPED and reach >= _LONGEST_UNWRAPPED:
                if (newline := text.find("\n", stop)) < 0:
                    stop = len(text)
                else:
                    settled, rows = 1, [*rows, (newline + 1, newline + 1)]
                break
            reach *= 2
        self._edges.extend([edge for row in rows[:settled] for edge in row])
        if self._widest < self._cols:
            self._widest = max(self._widest, self._width_of(rows[:settled]))
        self._resume = rows[settled][0]
        if stop >= len(text):
            self._tail = rows[settled:]

    def _width_of(self, rows: list[tuple[int, int]]) -> int:
        text = self._text
        hyphens = self._cols != UNWRAPPED and not text.isascii()
        return max(
            (
                tf.text.width(text[start:end])
                + (hyphens and text.endswith("\xad", start, end) and text[end : end + 1].isalpha())
                for start, end in rows
            ),
            default=0,
        )
