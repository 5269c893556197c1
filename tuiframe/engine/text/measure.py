"""Cuts and pads one line by columns, never inside a cluster."""

from __future__ import annotations

from operator import index as as_int
from typing import cast

from tuiframe.engine.geometry import Align, to_align
from tuiframe.engine.text.clusters import first_segment, fitting, is_simple, segment
from tuiframe.engine.text.styled import AnyText, TextLike, assemble, look_at, plain_of
from tuiframe.engine.text.styled import width as width_of


def clip(text: AnyText, width: int, *, ellipsis: str = "…", at: Align | str = Align.END) -> AnyText:
    """One line in at most `width` columns, with `ellipsis` in place of what had to go.

    Args:
        text: A `str` or a `Text`.
        width: The most columns.
        ellipsis: Stands for what was cut.
        at: Which part goes: the "end", the "start" or the "center".
    """
    plain, width, at = plain_of(text), max(as_int(width), 0), to_align(at)
    length = len(plain)
    if (length <= width and is_simple(plain)) or fitting(plain, 0, length, width)[0] == length:
        return text
    room = width - width_of(ellipsis)
    if room < 0:
        ellipsis, room = "", width
    if at is not Align.END and "\t" in plain:
        return clip(expand_tabs(text), width, ellipsis=ellipsis, at=at)
    end, used = fitting(plain, 0, length, at.offset(room, 0))
    kept = (
        text[:end] + styled_like(text, end - 1, ellipsis) if end else styled_like(text, 0, ellipsis)
    )
    return cast(AnyText, kept if at is Align.END else kept + text[_tail(plain, room - used) :])


def fit(
    text: AnyText, width: int, *, align: Align | str = Align.START, ellipsis: str = "…"
) -> AnyText:
    """One line in exactly `width` columns: clipped if longer, and padded with spaces if shorter.

    Args:
        text: A `str` or a `Text`.
        width: The columns.
        align: Where a shorter text stands: "start", "center" or "end".
        ellipsis: Stands for what was cut.
    """
    line: TextLike = expand_tabs(clip(text, width, ellipsis=ellipsis))
    spare = max(width, 0) - width_of(line)
    before = Align(align).offset(spare, 0)
    indent = _spaces(before, plain_of(line)[:1])
    return cast(AnyText, indent + line + " " * (spare - before))


def crop(text: AnyText, x: int, width: int) -> AnyText:
    """What shows of a line in the `width` columns from column `x`, as when it scrolls sideways.

    What remains of a cluster that an edge cuts is spaces, so that no column shifts.

    Args:
        text: A `str` or a `Text`.
        x: The first column to keep.
        width: The most columns to keep.
    """
    x, width, plain = as_int(x), max(as_int(width), 0), plain_of(text)
    if x < 0:
        raise ValueError(f"the first column to keep cannot be negative: {x}")
    if is_simple(plain[: x + width + 2]):
        return cast(AnyText, text[x : x + width])
    end, used = fitting(plain, 0, len(plain), x + width)
    line: TextLike = expand_tabs(text[:end])
    if end < len(plain):
        line += styled_like(text, end, " " * (x + width - used))
    plain = plain_of(line)
    start, used = fitting(plain, 0, len(plain), x)
    if used < x and start < len(plain):
        size, _, cols = first_segment(plain, start, len(plain))
        return cast(
            AnyText, styled_like(line, start, " " * (used + cols - x)) + line[start + size :]
        )
    return cast(AnyText, line[start:])


def expand_tabs(text: AnyText, column: int = 0) -> AnyText:
    """One line with spaces for its tabs."""
    plain = plain_of(text)
    if "\t" not in plain:
        return text
    parts, start = [], 0
    for size, shown, cols in segment(plain, column):
        if shown == "\t":
            parts.append((_spaces(cols, plain[start + 1 : start + 2]), look_at(text, start)))
        else:
            parts.append((plain[start : start + size], look_at(text, start)))
        start += size
    expanded = assemble(parts)
    return cast(AnyText, expanded.plain if isinstance(text, str) else expanded)


def styled_like(text: TextLike, index: int, string: str) -> TextLike:
    """A string in the look of one character of `text`."""
    return string if isinstance(text, str) else assemble([(string, look_at(text, index))])


def _spaces(count: int, following: str) -> str:
    """Spaces, with a zero-width one last if a mark follows that would hang on them."""
    joins = count and not following.isascii() and len(segment(f" {following}")) == 1
    return " " * count + ("\u200b" if joins else "")


def _tail(plain: str, cols: int) -> int:
    """Where the most of the end of a line that fits in `cols` columns begins."""
    if is_simple(plain[-cols - 2 :]):
        return len(plain) - cols
    reach = cols + 4
    while True:
        begin = max(len(plain) - reach, 0)
        while begin and "\U0001f1e6" <= plain[begin] <= "\U0001f1ff":  # Flags pair from the left.
            begin -= 1
        start, room = len(plain), cols
        # A window that begins inside a cluster may see that one as two.
        for size, _, width in reversed(segment(plain[begin:])[2 if begin else 0 :]):
            if width > room:
                return start
            start, room = start - size, room - width
        if not begin:
            return start
        reach *= 2
