"""A Markdown document."""

from collections.abc import AsyncIterable, Callable, Iterator
from itertools import groupby
from threading import RLock

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option
from tuiframe.widgets.text.long_text import rows_on_screen
from tuiframe.widgets.text.markdown import layout
from tuiframe.widgets.text.markdown.document import Document


@kit.near_misses(markdown="text", source="text", content="text", value="text")
@kit.options
class Markdown(tf.Widget):
    """CommonMark with tables, task lists, strikethrough, links and highlighted code.

    It is as tall as its text, so put a long one in a `ScrollView`. HTML shows as text, an image
    shows as its description, and nothing is fetched. The user can select text and copy it.

    Args:
        text: The source. Reading it gives all that was written, too.
        on_link: Is called with the address of a link that the user clicks.

    Example:
        ```python
        answer = Markdown("## Answer\\n\\n")
        answer.feed(model.stream(question))
        ```
    """

    text: option[str] = option(default=None, check=checks.string, kw_only=False)
    on_link: Callable[[str], object] | None = kit.callback()

    __lock = kit.part(lambda _: RLock())
    __document = kit.part(lambda _: Document())
    __shown = kit.part(lambda self: self.__document)  # The one that was last drawn.
    __layout_work = kit.part(kit.LongWork)
    __lexing = kit.part(kit.LongWork)
    __selection = kit.part(lambda self: kit.TextSelection(self, self.__text_rows, self.__line))

    @text.getter
    def __text(self) -> str:
        with self.__lock:
            return self.__document.source()

    @text.setter
    def __set_text(self, text: str) -> None:
        with self.__lock:
            if text.startswith(old := self.__document.source()):
                self.__document.write(text[len(old) :])
            else:
                (document := Document()).write(text)
                self.__document = document

    @property
    def selected_text(self) -> str:
        """The text that the user has selected."""
        return self.__selection.text

    def write(self, piece: str) -> int:
        """Add a piece of a stream, and return its length. Any thread may call it.

        Args:
            piece: It may end anywhere, even within a word or a table.
        """
        checks.string(piece)
        with self.__lock:
            self.__document.write(piece)
        kit.unshadowed(self).refresh()
        return len(piece)

    def feed(self, source: AsyncIterable[str]) -> tf.Job:
        """`write` each piece of an async iterable, as long as this widget runs.

        Args:
            source: Such as an async generator.
        """
        return kit.feed(self, source, self.write)

    def clear(self) -> None:
        """Assign an empty `text`."""
        self.text = ""

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The rows of the document, at any width."""
        return self.__document.page(max(cols, 1)).measure(self), None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the blocks that are on the screen."""
        if self.__shown is not (document := self.__document):
            self.__shown = document
            self.__selection.clear()
        page, theme = document.page(max(plane.cols, 1)), self.theme
        shown = page.prepare(self, plane, self.__layout_work, plane.rows + 1)
        indices = list(page.blocks_in(shown))
        self.__lexing.start(_lex(document, indices))
        self.__lexing.advance()
        for index in indices:
            texts, head = None, document.heads[index]
            if index > head and (highlighter := document.highlighter(head)) is not None:
                (line,) = document.blocks[index].source
                texts = [tf.Text(highlighter.colored(index - head - 1, line, theme))]
            rows = page.rows(index, texts, flat=looks.is_flat(theme))
            for y, row in enumerate(rows, page.tops[index]):
                for x, text, _, direction, bg in row if y in shown else ():
                    fill = None if bg is None else theme.resolve(bg)
                    plane.put_text(y, x, text, bg=fill, direction=direction)
        self.__selection.draw(plane)
        if not self.enabled:
            tf.draw.recolor(plane, (shown.start, 0, len(shown), plane.cols), fg=theme.muted)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Select text, or follow a link. Other events go on to the parent too."""
        selection, plane = self.__selection, self.plane
        clicked = selection.on_mouse(event) and event.action == "release" and not selection.span
        if clicked and self.on_link and plane and plane.exposed.contains(event.y, event.x):
            if (link := plane[event.y, event.x].link) is not None:
                kit.unshadowed(self).emit(self.on_link, link)
            return link is not None
        return False

    def __text_rows(self) -> Iterator[kit.TextRow]:
        if (plane := self.plane) is None:
            return
        page, shown = self.__shown.page(max(plane.cols, 1)), rows_on_screen(self, plane)
        for index in page.blocks_in(shown):
            for y, row in enumerate(page.rows(index), page.tops[index]):
                for x, text, start, direction, _ in row if y in shown else ():
                    if start is not None:
                        yield kit.TextRow(y, x, looks.plain(text), index, start, direction)

    def __line(self, index: int) -> str:
        document = self.__shown
        if index >= len(document.blocks):
            return ""
        return layout.line(document.blocks[index], document.texts(index))


def _lex(document: Document, indices: list[int]) -> kit.Steps:
    for head, group in groupby(indices, lambda index: document.heads[index]):
        if (highlighter := document.highlighter(head)) is not None:
            lines = [index - head - 1 for index in group]
            yield from highlighter.steps(range(max(lines[0], 0), lines[-1] + 1))
