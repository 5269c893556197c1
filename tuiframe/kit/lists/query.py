"""The line at the foot of a list on which the user types what to look for."""

import re
from collections.abc import Sequence
from functools import lru_cache

import tuiframe as tf
from tuiframe.kit.lists.list_view import ScrollingList
from tuiframe.kit.looks import plain

_LONGEST_PASTE = 1000
_MOST_MARKS = 100


def _checked_query(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"a query is a str, not {value!r}")
    return value


def found(text: tf.TextLike, words: Sequence[str]) -> list[tuple[int, int]]:
    """The `(start, end)` of each place in a text that has one of some case-folded words."""
    characters = plain(text)
    folded = characters.casefold()
    spans = [m.span() for word in words for m in re.finditer(re.escape(word), folded)]
    if spans and len(folded) != len(characters):  # "ß" folds to "ss".
        origins = [at for at, char in enumerate(characters) for _ in char.casefold()]
        spans = [(origins[start], origins[end - 1] + 1) for start, end in spans]
    return spans


@lru_cache(maxsize=1024)
def _underlined(text: tf.TextLike, words: tuple[str, ...], color: tf.Color) -> tf.TextLike:
    return marked(text, words, color, "bold underline")


def marked(text: tf.TextLike, words: Sequence[str], fg: tf.Color, style: str) -> tf.TextLike:
    """A text in which some case-folded words stand out."""
    for start, end in found(text, words)[:_MOST_MARKS]:
        text = tf.Text(text).restyle(start, end, fg=fg, style=style)
    return text


class QueriedList(ScrollingList):
    """A list with a `query`, which the user types after whatever sets `_typing`."""

    query = tf.state("", check=_checked_query)
    """What the user looks for. Case does not matter."""

    _typing = tf.state(False)

    def _typed(self, query: str) -> None:
        """The user has changed the query."""
        self.query = query

    def _takes_text(self, text: str) -> bool:
        """Whether typing this would go to the query."""
        return self._typing

    def _query_note(self) -> tuple[str, bool]:
        """What stands right of the query, and whether it is bad news."""
        raise NotImplementedError

    def _has_status(self) -> bool:
        return bool(self.query or (self._typing and self.focused))

    def _underlined(self, text: tf.TextLike, words: list[str]) -> tf.TextLike:
        """A text in which what the query found stands out."""
        return _underlined(text, tuple(words), self.theme.accent) if words else text

    def draw(self, plane: tf.Plane) -> None:
        """Draw the items that show, and the query."""
        self.cursor = None
        super().draw(plane)

    def _draw_status(self, plane: tf.Plane, y: int) -> None:
        theme, (note, bad) = self.theme, self._query_note()
        tf.draw.fill(plane, (y, 0, 1, plane.cols), bg=theme.surface)
        plane.put_text(y, 0, "/", fg=theme.accent, bg=theme.surface, style=tf.Style.BOLD)
        query = tf.text.clip(self.query, plane.cols - 3, at="start")
        end = 2 + plane.put_text(y, 2, query, bg=theme.surface)
        if (x := plane.cols - len(note) - 1) > end + 1:
            plane.put_text(y, x, note, fg=theme.error if bad else theme.muted, bg=theme.surface)
        if self._takes_text("a"):
            self.cursor = y, end

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Edit the query, if it is being typed. Escape clears it."""
        query, name = self.query, event.name
        if event.action == "release":
            return False
        if name == "escape" and (query or self._typing):
            self._typing = False
            self._typed("")
        elif name == "enter" and self._typing:
            self._typing = False
        elif event.text and event.text.isprintable() and self._takes_text(event.text):
            self._typed(query + event.text)
        elif not (self._typing or (query and self._takes_text("a"))):
            return False
        elif name == "backspace" and not query:
            self._typing = False
        elif name == "backspace":
            self._typed(query[: tf.text.clusters(query)[-1].start])
        elif name in ("ctrl+w", "alt+backspace", "ctrl+backspace"):
            self._typed(re.sub(r"\S*\s*$", "", query, count=1))
        elif name == "ctrl+u":
            self._typed("")
        else:
            return False
        return True

    def on_paste(self, event: tf.Paste) -> tf.Handled:
        """Add the first line of a paste to the query, if it is being typed."""
        text = event.text.strip().partition("\n")[0].rstrip()[:_LONGEST_PASTE]
        if not (text and self._takes_text(text)):
            return False
        self._typed(self.query + text)
        return True
