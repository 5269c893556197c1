"""Styled text."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import index as as_int
from typing import NamedTuple, TypeAlias, TypeVar

from tuiframe._messages import quote
from tuiframe.engine.color import (
    KIND_DEFAULT,
    KIND_INDEXED,
    Color,
    ColorLike,
    pack_background,
    pack_color,
    unpack_color,
)
from tuiframe.engine.style import Style, StyleLike, pack_style
from tuiframe.engine.text.clusters import cjk_columns, is_plain_or_cjk, is_simple, segment


class Look(NamedTuple):
    """A span's own packed colours and style, and its link. Zero and None defer to the call."""

    fg: int = 0
    bg: int = 0
    style: int = 0
    link: str | None = None

    def over(self, under: Look) -> Look:
        """This look, with what it leaves out taken from another."""
        fg, bg, style, link = under
        return Look(self.fg or fg, self.bg or bg, self.style | style, self.link or link)


NO_LOOK = Look()

ROLES: tuple[str, ...] = ("background", "surface", "selection", "text", "muted", "border")
ROLES += ("accent", "success", "warning", "error")
"""The roles of a theme. In a look, the word of a role is its number, counted from 1."""
PALETTE_ROLES = (*[KIND_DEFAULT] * 4, *(KIND_INDEXED | index for index in (8, 8, 6, 2, 3, 1)))
"""The colour of each role where there is no theme."""
_ROLE_WORDS = {name: word for word, name in enumerate(ROLES, 1)}


def pack_look(
    fg: ColorLike | None, bg: ColorLike | None, style: StyleLike | None, link: str | None
) -> Look:
    """The look that a call's arguments ask for."""
    if fg is bg is style is link is None:
        return NO_LOOK
    if link is not None and not isinstance(link, str):
        raise TypeError(f"a link is a str, not {quote(link)}")
    return Look(pack_color(fg), pack_background(bg), pack_style(style), link or None)


def _span_look(
    fg: ColorLike | None, bg: ColorLike | None, style: StyleLike | None, link: str | None
) -> Look:
    """Like `pack_look`, where a colour may also be the name of a role."""
    if fg is bg is style is link is None:
        return NO_LOOK
    if link is None and type(fg) is str and bg is None and (style is None or type(style) is str):
        return _named_look(fg, style)
    fore = type(fg) is str and _ROLE_WORDS.get(fg)
    back = type(bg) is str and _ROLE_WORDS.get(bg)
    look = pack_look(None if fore else fg, None if back else bg, style, link)
    return Look(fore or look.fg, back or look.bg, look.style, look.link) if fore or back else look


@lru_cache(maxsize=256)
def _named_look(fg: str, style: str | None) -> Look:
    return Look(_ROLE_WORDS.get(fg) or pack_color(fg), 0, pack_style(style))


class Span(NamedTuple):
    """A stretch of a `Text` that has one look.

    Args:
        text: Its characters.
        fg: A colour, the name of a role of the theme, or None if it was left out.
        bg: As `fg`.
        style: Its styles.
        link: The address that it links to.

    Example:
        ```python
        bold = [span.text for span in text.spans if span.style & tf.Style.BOLD]
        ```
    """

    text: str
    fg: Color | str | None
    bg: Color | str | None
    style: Style
    link: str | None


class Text:
    """An immutable string with colours, styles and links. Its characters are always literal.

    Build one with `+` and `join`. Indices count code points, as a `str`'s do.

    Args:
        text: A `str`; or another `Text`, whose own spans win over the options.
        fg: A colour, or the name of a role such as `"error"`, which takes its colour from the theme
            of the app that draws it. Outside an app, roles use the terminal's palette.
        bg: The background, as `fg`.
        style: Such as `"bold"` or `"italic underline"`.
        link: An address that a click in the terminal opens.

    Example:
        ```python
        tf.Text("failed", fg="error", style="bold") + " after 3 tries"
        ```
    """

    # Span i ends before `_ends[i]`. None is empty, and neighbours differ in look.
    __slots__ = ("_ends", "_looks", "_plain")
    _plain: str
    _ends: tuple[int, ...]
    _looks: tuple[Look, ...]

    def __init__(
        self,
        text: TextLike = "",
        *,
        fg: ColorLike | None = None,
        bg: ColorLike | None = None,
        style: StyleLike | None = None,
        link: str | None = None,
    ) -> None:
        look = _span_look(fg, bg, style, link)
        if isinstance(text, str):
            self._plain = text
            self._ends, self._looks = ((len(text),), (look,)) if text else ((), ())
        else:
            made = assemble((part, own.over(look)) for part, own in parts_of(text))
            self._plain, self._ends, self._looks = made._plain, made._ends, made._looks

    @classmethod
    def from_ansi(cls, text: str) -> Text:
        """Text from a program's coloured output. SGR and OSC 8 apply; other sequences are dropped.

        "\\r" starts its line again, and "\\b" rubs out. To carry colours from one line or chunk to
        the next, use `tuiframe.text.AnsiDecoder`.

        Args:
            text: The output.
        """
        from tuiframe.engine.text.ansi import AnsiDecoder, overwrite

        return AnsiDecoder().decode(overwrite(text) if isinstance(text, str) else text)

    @property
    def plain(self) -> str:
        """The characters alone."""
        return self._plain

    @property
    def width(self) -> int:
        """The columns that it takes as one line."""
        return width(self._plain)

    @property
    def spans(self) -> tuple[Span, ...]:
        """Its stretches of one look, in order."""
        return tuple(
            Span(part, _color(look.fg), _color(look.bg), Style(look.style), look.link)
            for part, look in parts_of(self)
        )

    def restyle(
        self,
        start: int = 0,
        end: int | None = None,
        *,
        fg: ColorLike | None = None,
        bg: ColorLike | None = None,
        style: StyleLike | None = None,
        link: str | None = None,
    ) -> Text:
        """A copy in which `[start:end]` takes the colours and link given, and adds the style.

        Args:
            start: The index of the first character to change.
            end: The index after the last one, or None for the end.
            fg: A colour, or the name of a role.
            bg: As `fg`.
            style: Is added to the styles that are there.
            link: An address.
        """
        look = _span_look(fg, bg, style, link)
        start, end, _ = slice(start, end).indices(len(self._plain))
        if start >= end:
            return self
        inside = [(part, look.over(own)) for part, own in parts_of(self[start:end])]
        return assemble([*parts_of(self[:start]), *inside, *parts_of(self[end:])])

    def join(self, items: Iterable[TextLike]) -> Text:
        """The items, with this text between them.

        Args:
            items: Each a `str` or a `Text`.
        """
        between = parts_of(self)
        parts: list[tuple[str, Look]] = []
        for item in items:
            parts += between
            parts += parts_of(item)
        return assemble(parts[len(between) :])

    def split(self, separator: str = "\n") -> list[Text]:
        """The pieces between each `separator`, as `str.split` gives them.

        Args:
            separator: What to split at.
        """
        pieces, start = [], 0
        for piece in self._plain.split(separator):
            pieces.append(self[start : start + len(piece)])
            start += len(piece) + len(separator)
        return pieces

    def __getitem__(self, key: int | slice) -> Text:
        length = len(self._plain)
        if isinstance(key, slice):
            start, stop, step = key.indices(length)
            if step != 1:
                raise ValueError("a Text cannot be sliced with a step")
        else:
            if not -length <= as_int(key) < length:
                raise IndexError(f"index {key} is outside a Text of {length} characters")
            start, stop = key % length, key % length + 1
        if stop - start == length:
            return self
        if start >= stop:
            return _make("", (), ())
        first, last = bisect_right(self._ends, start), bisect_left(self._ends, stop)
        ends = (*[end - start for end in self._ends[first:last]], stop - start)
        return _make(self._plain[start:stop], ends, self._looks[first : last + 1])

    def __add__(self, other: TextLike) -> Text:
        if isinstance(other, str):
            other = _make(other, (len(other),), (NO_LOOK,))
        elif not isinstance(other, Text):
            return NotImplemented
        if not other._plain:
            return self
        length, ends, looks = len(self._plain), self._ends, self._looks
        if length and looks[-1] == other._looks[0]:
            ends, looks = ends[:-1], looks[:-1]
        ends += tuple([end + length for end in other._ends])
        return _make(self._plain + other._plain, ends, looks + other._looks)

    def __radd__(self, other: str) -> Text:
        return Text(other) + self if isinstance(other, str) else NotImplemented

    def __mul__(self, times: int) -> Text:
        return assemble(parts_of(self) * times)

    __rmul__ = __mul__

    def __len__(self) -> int:
        return len(self._plain)

    def __contains__(self, part: str) -> bool:
        return part in self._plain

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Text):
            return NotImplemented
        return (self._plain, self._ends, self._looks) == (other._plain, other._ends, other._looks)

    def __hash__(self) -> int:
        return hash((self._plain, self._ends, self._looks))

    def __str__(self) -> str:
        return self._plain

    def __repr__(self) -> str:
        return " + ".join(map(_describe, self.spans)) or "Text('')"


TextLike: TypeAlias = str | Text
"""A literal `str`, or a styled `Text`."""
AnyText = TypeVar("AnyText", bound=TextLike)


def plain_of(text: TextLike) -> str:
    """The characters of either kind of text."""
    if isinstance(text, str):
        return text
    if isinstance(text, Text):
        return text._plain
    raise TypeError(f"text is a str or a Text, not {type(text).__name__}: {quote(text):.60}")


def parts_of(text: TextLike) -> list[tuple[str, Look]]:
    """The spans of either kind of text."""
    if not isinstance(text, Text):
        return [(plain_of(text), NO_LOOK)]
    plain, start, parts = text._plain, 0, []
    for end, look in zip(text._ends, text._looks, strict=True):
        parts.append((plain[start:end], look))
        start = end
    return parts


def ends_and_looks(text: TextLike) -> tuple[Sequence[int], Sequence[Look]]:
    """Where the spans of either kind of text end, and their looks."""
    return ((len(text),), (NO_LOOK,)) if isinstance(text, str) else (text._ends, text._looks)


def look_at(text: TextLike, index: int) -> Look:
    """The look of one character, or of the nearest."""
    if isinstance(text, str) or not text._looks:
        return NO_LOOK
    return text._looks[min(bisect_right(text._ends, index), len(text._looks) - 1)]


def assemble(parts: Iterable[tuple[str, Look]]) -> Text:
    """The text that spans add up to."""
    strings: list[str] = []
    ends: list[int] = []
    looks: list[Look] = []
    end = 0
    for string, look in parts:
        if string:
            strings.append(string)
            end += len(string)
            if looks and looks[-1] == look:
                ends[-1] = end
            else:
                ends.append(end)
                looks.append(look)
    return _make("".join(strings), tuple(ends), tuple(looks))


def width(text: TextLike) -> int:
    """The columns that `put_text` takes for this text, as one line.

    Args:
        text: A `str` or a `Text`.
    """
    plain = text if type(text) is str else plain_of(text)
    if is_simple(plain):
        return len(plain)
    if is_plain_or_cjk(plain):
        return len(cjk_columns(plain))
    return sum([cols for _, _, cols in segment(plain)])


def _make(plain: str, ends: tuple[int, ...], looks: tuple[Look, ...]) -> Text:
    text = object.__new__(Text)
    text._plain, text._ends, text._looks = plain, ends, looks
    return text


def _color(word: int) -> Color | str | None:
    return unpack_color(word) if word > len(ROLES) else ROLES[word - 1] if word else None


def _describe(span: Span) -> str:
    style = " ".join(str(flag.name).lower() for flag in span.style)
    options = {"fg": span.fg, "bg": span.bg, "style": style, "link": span.link}
    given = "".join(f", {name}={value!r}" for name, value in options.items() if value)
    return f"Text({span.text!r}{given})"
