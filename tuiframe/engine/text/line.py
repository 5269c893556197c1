"""The clusters, words and visual order of one line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import Literal, NamedTuple, TypeAlias

from tuiframe._messages import quote
from tuiframe.engine.text.clusters import Segment, segment
from tuiframe.engine.text.styled import Text, TextLike, assemble, look_at, plain_of

Direction: TypeAlias = Literal["auto", "ltr", "rtl", "off"]

"""The base direction of bidirectional text, or "off" to keep the order given."""
_BASE_LEVELS = {"auto": None, "ltr": 0, "rtl": 1, "off": 0}
_RIGHT_TO_LEFT = (
    "[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefe"
    "\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


class Levels(NamedTuple):
    """The direction of a paragraph and of some of its characters. Odd is right to left."""

    base: int
    each: Sequence[int]


class Cluster(NamedTuple):
    """What a reader sees as one character: `[start:end]` of its line, drawn from `column`.

    Args:
        text: Its characters.
        start: The index of its first character in the line.
        end: The index after its last one.
        column: Its first column.
        width: Its columns.
        rtl: Whether it is part of text that reads from right to left.

    Example:
        ```python
        columns = [cluster.column for cluster in tf.text.clusters("a世界")]
        ```
    """

    text: str
    start: int
    end: int
    column: int
    width: int
    rtl: bool


def clusters(text: TextLike, *, direction: Direction = "off") -> list[Cluster]:
    """The clusters of one line, in the order given; or, with a `direction`, from left to right.

    Columns and widths are those of `put_text` with the same `direction`. An invisible cluster has
    width 0, and a tab reaches the next stop.

    Args:
        text: A `str` or a `Text`.
        direction: The base direction: "auto", "ltr" or "rtl"; or "off" for the order given.
    """
    plain = plain_of(text)
    found, column = [], 0
    for start, (size, _, width), rtl in _ordered(plain, levels_of(plain, direction)):
        found.append(Cluster(plain[start : start + size], start, start + size, column, width, rtl))
        column += width
    return found


def words(text: TextLike) -> list[tuple[int, int]]:
    """The `(start, end)` indices of each word: a run of letters, digits and underscores.

    An apostrophe between letters is part of the word, as is every mark.

    Args:
        text: A `str` or a `Text`.
    """
    plain = plain_of(text)
    if not plain.isascii():
        # Every character of a cluster stands for its first, so that no word ends inside one.
        plain = "".join(found.text[0] * len(found.text) for found in clusters(plain))
    return [match.span() for match in re.finditer(r"\w+(?:['’]\w+)*", plain)]


def levels_of(plain: str, direction: Direction) -> Levels | None:
    """The levels of a paragraph, or None if it is drawn in the order given."""
    if direction not in _BASE_LEVELS:
        raise ValueError(f"a direction is 'auto', 'ltr', 'rtl' or 'off', not {quote(direction)}")
    if direction == "off":
        return None
    if direction != "rtl" and (plain.isascii() or not re.search(_RIGHT_TO_LEFT, plain)):
        return None
    from tuiframe.engine.text.bidi import resolve

    # Separators are drawn as stand-ins, so they must not end the paragraph.
    plain = re.sub("[\n\r\x1c-\x1e\x85\u2029]", "\ufffd", plain)
    return Levels(*resolve(plain, _BASE_LEVELS[direction]))


def in_visual_order(line: TextLike, levels: Levels, start: int, end: int) -> Text:
    """A line of a paragraph, from left to right. It begins with `[start:end]` of the paragraph."""
    from tuiframe.engine.text.bidi import MIRRORED

    each = [*levels.each[start:end], *[levels.base] * len(line)][: len(line)]
    parts = []
    for at, (_, shown, width), rtl in _ordered(plain_of(line), Levels(levels.base, each)):
        if shown == "\t":
            shown = " " * width
        elif rtl and shown[:1] in MIRRORED:
            shown = MIRRORED[shown[0]] + shown[1:]
        # A zero-width space keeps clusters that have become neighbours from joining.
        parts.append((shown if width and shown.isascii() else f"{shown}\u200b", look_at(line, at)))
    return assemble(parts)


def _ordered(plain: str, levels: Levels | None) -> list[tuple[int, Segment, bool]]:
    """Each cluster from left to right, after its index and before whether it reads leftward."""
    segments = segment(plain)
    starts = list(accumulate([size for size, _, _ in segments], initial=0))
    if levels is None:
        return list(zip(starts, segments, [False] * len(segments), strict=False))
    from tuiframe.engine.text.bidi import line_levels, visual_order

    each = line_levels(plain, levels.each, levels.base)
    own = [each[start] for start in starts[:-1]]
    return [(starts[at], segments[at], bool(own[at] & 1)) for at in visual_order(own)]
