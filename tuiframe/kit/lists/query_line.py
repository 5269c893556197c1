"""The line on which the user types what to look for."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

import tuiframe as tf
from tuiframe.app.component import unshadowed
from tuiframe.kit.looks import plain

_LONGEST_PASTE = 1000
_MOST_MARKS = 100
_LONGEST_MARKED = 20_000


class QueryLine:
    """Edits and draws the query of a search or a filter. The widget keeps the query itself.

    Args:
        widget: The widget that shows the line.
        on_change: Is called with the new query when the user has edited it.

    Attributes:
        typing: Whether keys go to the query. `begin` sets it; Enter and Escape end it.

    Example:
        ```python
        def on_key(self, event):
            return self.line.on_key(event, self.query)

        def draw(self, plane):
            self.cursor = self.line.draw(plane, plane.rows - 1, self.query, "3 found")
        ```
    """

    def __init__(self, widget: tf.Widget, on_change: Callable[[str], object]) -> None:
        self._widget, self._on_change = widget, on_change
        self.typing = False

    def begin(self) -> None:
        """Send the keys that follow to the query."""
        self._set_typing(True)

    def shows(self, query: str) -> bool:
        """Whether the line needs a row.

        Args:
            query: The present query.
        """
        return bool(query or (self.typing and self._widget.focused))

    def on_key(self, event: tf.Key, query: str, *, always: bool = False) -> bool:
        """Edit the query, and return whether the key was used for that. Escape clears it.

        Args:
            event: What the widget's `on_key` was given.
            query: The present query.
            always: Whether the user may type without `begin`. A space then begins no query.
        """
        name, text = event.name, event.text
        if event.action == "release":
            return False
        if name == "escape" and (query or self.typing):
            self._set_typing(False)
            self._on_change("")
        elif self.typing and (name == "enter" or (name == "backspace" and not query)):
            self._set_typing(False)
        elif not (self.typing or (always and (query or (text and text != " ")))):
            return False
        elif text and text.isprintable():
            self._on_change(query + text)
        elif name == "backspace":
            self._on_change(query[: tf.text.clusters(query)[-1].start])
        elif name in ("ctrl+w", "alt+backspace", "ctrl+backspace"):
            self._on_change(re.sub(r"\S*\s*$", "", query, count=1))
        elif name == "ctrl+u":
            self._on_change("")
        else:
            return False
        return True

    def on_paste(self, event: tf.Paste, query: str, *, always: bool = False) -> bool:
        """Add the first line of a paste to the query, and return whether that was done.

        Args:
            event: What the widget's `on_paste` was given.
            query: The present query.
            always: As for `on_key`.
        """
        text = event.text.strip().partition("\n")[0].rstrip()[:_LONGEST_PASTE]
        if taken := bool(text) and (always or self.typing):
            self._on_change(query + text)
        return taken

    def draw(
        self, plane: tf.Plane, y: int, query: str, note: str = "", *, bad: bool = False
    ) -> tuple[int, int]:
        """Draw the line, and return the place for the terminal's cursor.

        Args:
            plane: The widget's plane.
            y: The row.
            query: The present query.
            note: Stands at the right if there is room, such as "3 of 80".
            bad: Whether the note is bad news, such as "no match".
        """
        theme = self._widget.theme
        tf.draw.fill(plane, (y, 0, 1, plane.cols), bg=theme.surface)
        plane.put_text(y, 0, "/", fg=theme.accent, bg=theme.surface, style=tf.Style.BOLD)
        query = tf.text.clip(query, plane.cols - 3, at="start")
        end = 2 + plane.put_text(y, 2, query, bg=theme.surface)
        if (x := plane.cols - tf.text.width(note) - 1) > end + 1:
            plane.put_text(y, x, note, fg=theme.error if bad else theme.muted, bg=theme.surface)
        return y, end

    @staticmethod
    def find(text: tf.TextLike, words: Sequence[str]) -> list[tuple[int, int]]:
        """The `(start, end)` of each place in a text that has one of some words, in any case.

        Args:
            text: Where to look.
            words: What to look for, after `str.casefold`.
        """
        characters = plain(text)
        folded = characters.casefold()
        spans = [m.span() for word in words for m in re.finditer(re.escape(word), folded)]
        if spans and len(folded) != len(characters):  # "ß" folds to "ss".
            origins = [at for at, char in enumerate(characters) for _ in char.casefold()]
            spans = [(origins[start], origins[end - 1] + 1) for start, end in spans]
        return spans

    @staticmethod
    def mark(
        text: tf.TextLike, words: Sequence[str], fg: tf.Color, style: str = "bold underline"
    ) -> tf.TextLike:
        """A text in which some words stand out.

        Args:
            text: The text.
            words: As for `find`.
            fg: The colour of the words.
            style: Their style.
        """
        return _marked(text, tuple(words), fg, style) if words else text

    def _set_typing(self, typing: bool) -> None:
        self.typing = typing
        unshadowed(self._widget).refresh()


@lru_cache(maxsize=1024)
def _marked(text: tf.TextLike, words: tuple[str, ...], fg: tf.Color, style: str) -> tf.TextLike:
    for start, end in QueryLine.find(plain(text)[:_LONGEST_MARKED], words)[:_MOST_MARKS]:
        text = tf.Text(text).restyle(start, end, fg=fg, style=style)
    return text
