"""Text that is being edited: its lines, the caret, the selection and the undo history."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from tuiframe.widgets.text.editing.steps import cluster_at

Place: TypeAlias = tuple[int, int]
"""A line's number, and an index into that line."""

_MOST_UNDOS = 10_000


class _Change(NamedTuple):
    start: Place
    old_end: Place
    new_end: Place
    old: str
    new: str
    selection: tuple[Place, Place]


class Buffer:
    """No edit reads a line that it does not change. The selection is from `anchor` to `caret`."""

    def __init__(self, text: str, *, multiline: bool) -> None:
        self._multiline = multiline
        self.on_splice: list[Callable[[Place, Place, Place], None]] = []
        """Each is told where a change began, where what went ended, and where what came ends."""
        self.edits = 0
        self.lines = [""]
        self.load(text)

    def load(self, text: str) -> None:
        """Start afresh, with the caret at the start of a document or the end of a single line."""
        self._splice((0, 0), self.end, text)
        self._text: str | None = text
        self.anchor = self.caret = (0, 0) if self._multiline else self.end
        self.run = ""
        """The kind of the last edit, until the caret moves. A run is undone as one."""
        self._undos: deque[list[_Change]] = deque(maxlen=_MOST_UNDOS)
        self._redos: deque[list[_Change]] = deque()

    @property
    def text(self) -> str:
        """All the lines, joined when first asked for."""
        if self._text is None:
            self._text = "\n".join(self.lines)
        return self._text

    @property
    def end(self) -> Place:
        """The place after the last character."""
        return len(self.lines) - 1, len(self.lines[-1])

    @property
    def span(self) -> tuple[Place, Place]:
        """The selection's ends, in order."""
        return min(self.anchor, self.caret), max(self.anchor, self.caret)

    def between(self, start: Place, end: Place) -> str:
        """The text from one place to a later one."""
        (first, left), (last, right) = start, end
        if first == last:
            return self.lines[first][left:right]
        middle = self.lines[first + 1 : last]
        return "\n".join([self.lines[first][left:], *middle, self.lines[last][:right]])

    def nearest(self, place: Place) -> Place:
        """The closest place that is in the text and not inside a cluster."""
        number, index = min(max(place, (0, 0)), self.end)
        return number, cluster_at(self.lines[number], max(index, 0))[0]

    def before(self, step: Callable[[str, int], int]) -> Place:
        """Where a step back through its line takes the caret; from the start, the line above."""
        number, index = self.caret
        if index:
            return number, step(self.lines[number], index)
        return (number - 1, len(self.lines[number - 1])) if number else self.caret

    def after(self, step: Callable[[str, int], int]) -> Place:
        """Where a step on through its line takes the caret; from the end, the line below."""
        number, index = self.caret
        if index < len(self.lines[number]):
            return number, step(self.lines[number], index)
        return min((number + 1, 0), self.end)

    def select(self, anchor: Place, caret: Place) -> None:
        """Move both ends of the selection."""
        self.anchor, self.caret, self.run = anchor, caret, ""

    def replace(self, start: Place, end: Place, text: str, *, run: str = "") -> None:
        """Put text in place of a stretch, and the caret after it."""
        old, selection = self.between(start, end), (self.anchor, self.caret)
        new_end = end
        if old != text:
            new_end = self._splice(start, end, text)
            if not (run and run == self.run and self._undos):
                self._undos.append([])
            self._undos[-1].append(_Change(start, end, new_end, old, text, selection))
            self._redos.clear()
            self.run = run
        # The caret may now be inside a cluster. It stays, since the next key may complete a flag.
        self.anchor = self.caret = new_end

    def undo(self) -> None:
        """Take back the last run of edits, if any."""
        if self._undos:
            self._redos.append(changes := self._undos.pop())
            for change in reversed(changes):
                self._splice(change.start, change.new_end, change.old)
            self.select(*changes[0].selection)

    def redo(self) -> None:
        """Do again what was last undone, if anything."""
        if self._redos:
            self._undos.append(changes := self._redos.pop())
            for change in changes:
                self._splice(change.start, change.old_end, change.new)
            self.select(changes[-1].new_end, changes[-1].new_end)

    def _splice(self, start: Place, end: Place, text: str) -> Place:
        (first, left), (last, right) = start, end
        new = text.split("\n") if self._multiline else [text]
        new[0] = self.lines[first][:left] + new[0]
        new_end = first + len(new) - 1, len(new[-1])
        new[-1] += self.lines[last][right:]
        self.lines[first : last + 1] = new
        self._text = None
        self.edits += 1
        for tell in self.on_splice:
            tell(start, end, new_end)
        return new_end
