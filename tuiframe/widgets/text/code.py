"""Source code."""

from __future__ import annotations

import os
from bisect import bisect_right
from operator import index as as_int

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option
from tuiframe.widgets.text.delegating import helper_of
from tuiframe.widgets.text.highlighting import Highlighter, checked_language, language_of
from tuiframe.widgets.text.line_view import LineView
from tuiframe.widgets.text.line_viewer import LineViewer

_CHUNK = 16_384  # Characters.
_MOST_CHUNKS = 64


class _Lines:
    """The lines of a text. They are counted at once, and split a chunk at a time as needed."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._offsets, self._firsts = [0], [0]  # Where each chunk starts, and its first line.
        while (start := self._offsets[-1]) < len(text):
            end = text.find("\n", start + _CHUNK) + 1 or len(text)
            self._offsets.append(end)
            self._firsts.append(self._firsts[-1] + text.count("\n", start, end - 1) + 1)
        self._chunks: dict[int, list[str]] = {}

    def __len__(self) -> int:
        return self._firsts[-1]

    def __getitem__(self, index: int) -> str:
        at = bisect_right(self._firsts, index) - 1
        if at not in self._chunks:
            if len(self._chunks) >= _MOST_CHUNKS:
                self._chunks.clear()
            self._chunks[at] = self._text[self._offsets[at] : self._offsets[at + 1]].split("\n")
        return self._chunks[at][index - self._firsts[at]]


class CodeView(LineView):
    """The lines of a `Code`, their colours and their numbers."""

    widget: Code

    def __init__(self, widget: Code) -> None:
        super().__init__(widget)
        self.number_line = kit.QueryLine(widget, self._typed_number)
        self.current: int | None = None
        """The line that was gone to."""
        self._text = self._number = ""
        self._lines = _Lines("")
        self._named: tuple[str | None, str | None] = None, None  # The language and the file.
        self._highlighter: Highlighter | None = None
        self._lexing = kit.LongWork(widget, self.lock)

    def sync(self) -> int:
        code = self.widget
        if (text := code.text) is not self._text:
            self._take(text)
        if (named := (code.language, code.filename)) != self._named:
            self._named, (language, filename) = named, named
            language = language or (filename and language_of(filename))
            self._highlighter = Highlighter(language, self._slice) if language else None
        gutter = max(len(str(len(self._lines))), 2) + 3
        self.gutter = gutter if code.line_numbers and code.size[1] >= 2 * gutter else 0
        return len(self._lines)

    def text_at(self, index: int) -> str:
        return self._lines[index]

    def whole_text(self) -> str:
        return self._text

    def styled(self, index: int) -> tf.TextLike:
        if self._highlighter is None:
            return self._lines[index]
        return self._highlighter.colored(index, self._lines[index], self.widget.theme)

    def draw_lines(self, plane: tf.Plane, visible: list[tuple[int, int, int]]) -> None:
        if visible and self._highlighter is not None:
            self._lexing.start(self._highlighter.steps(range(visible[0][0], visible[-1][0] + 1)))
            self._lexing.advance()
            self.forget_rendered()
        theme, (rows, cols) = self.widget.theme, (self.viewport.rows, self.viewport.cols)
        pens = looks.Pen(fg=theme.muted), looks.Pen(fg=theme.accent, style=tf.Style.BOLD)
        super().draw_lines(plane, visible)
        for index, y, height in visible:
            if self.gutter:
                pen = pens[index in (self.current, self.search.match)]
                plane.put_text(y, 1, f"{index + 1:>{self.gutter - 3}}", **pen)
            if index == self.current and index not in self.selected_numbers():
                tf.draw.recolor(plane, (y, 0, min(height, rows - y), cols), bg=theme.surface)
                if self.gutter:
                    plane.put_text(y, 0, "▸", fg=theme.accent, bg=theme.surface)
        self.draw_badge(plane, "")

    def has_status(self) -> bool:
        return self.number_line.shows("") or super().has_status()

    def draw_status(self, plane: tf.Plane, y: int) -> tuple[int, int] | None:
        if not self.number_line.typing:
            return super().draw_status(plane, y)
        theme, note = self.widget.theme, f"line, from 1 to {len(self._lines):,}"
        cursor = self.number_line.draw(plane, y, self._number, note)
        plane.put_text(y, 0, ":", fg=theme.accent, bg=theme.surface, style=tf.Style.BOLD)
        return cursor

    def on_key(self, event: tf.Key) -> bool:
        if not self.number_line.typing:
            self._number = ""
            return super().on_key(event)
        return self.number_line.on_key(event, self._number)

    def _typed_number(self, typed: str) -> None:
        self._number = "".join(filter(str.isdecimal, typed))[:12]
        if self._number:
            self.widget.go_to_line(max(int(self._number), 1))
        kit.unshadowed(self.widget).refresh()

    def _slice(self, start: int, stop: int) -> list[str]:
        return [self._lines[index] for index in range(len(self._lines))[start:stop]]

    def _take(self, text: str) -> None:
        """A text that goes on from the last keeps its place. Any other shows from the top."""
        kept = max(len(self._lines) - 1, 0) if text.startswith(self._text) else 0
        self._text, text = text, text.removeprefix("\ufeff")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        self._lines = _Lines(text)
        self._lexing.cancel()
        if self._highlighter is not None:
            self._highlighter.edited(kept)
        if not kept:
            viewport = self.viewport
            viewport.top = viewport.line = viewport.left = viewport.width = 0
            self.selection.span = self.current = self.wanted = None
            self.search.forget()
            self.search.query = ""  # So that the widget's is looked for again.


@kit.near_misses(code="text", source="text", value="text", lexer="language", path="filename")
@kit.options
class Code(LineViewer, helper=CodeView):
    """Source code in the colours of the theme, to read, search and copy. Any length shows at once.

    Args:
        text: The source. A new one shows from the top, unless it only adds to the old one.
        language: Any name that Pygments knows, such as `"python"` or `"json"`.
        filename: Without a `language`, this name decides it. The file is not read, and one of an
            unknown kind shows without colours.
        line_numbers: Whether lines are numbered.
        wrap: Whether long lines wrap. If not, they scroll sideways.
        placeholder: Shows while there is no text.

    Example:
        ```python
        code = Code(path.read_text(), filename=path.name)
        code.go_to_line(120)
        ```
    """

    text: option[str] = option(default="", check=checks.string, kw_only=False)
    language: option[str | None] = option(default=None, check=checked_language)
    filename: option[str | None, str | os.PathLike[str]] = option(
        default=None, check=checks.optional(os.fsdecode)
    )
    line_numbers: option[bool] = option(default=True, check=bool)
    wrap: option[bool] = option(default=False, check=bool)

    __view = kit.part[CodeView](helper_of)

    def go_to_line(self, number: int) -> None:
        """Scroll to a line, and mark it.

        Args:
            number: As it is shown: the first is 1. One past the end stands for the last line.
        """
        if as_int(number) < 1:
            raise ValueError(f"lines are numbered from 1, so there is no line {number}")
        view = self.__view
        with view.synced() as viewport:
            view.wanted = view.current = min(as_int(number), viewport.count) - 1
        kit.unshadowed(self).refresh()

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the lines, where there is no height to fill."""
        view = self.__view
        with view.synced() as viewport:
            lines = list(map(view.text_at, range(viewport.count)))
        room = max(cols - (max(len(str(len(lines))), 2) + 3) * self.line_numbers, 1)
        if self.wrap:
            return sum(len(tf.text.wrap_ranges(line, room)) for line in lines), None
        return len(lines) + any(tf.text.width(line) > room for line in lines), None

    @tf.binding(":", help="Go to line")
    def __ask_for_line(self) -> None:
        self.__view.number_line.begin()
