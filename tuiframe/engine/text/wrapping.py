"""Wraps paragraphs by columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, islice
from operator import index as as_int
from typing import cast

from tuiframe.engine.text.breaks import opportunities
from tuiframe.engine.text.clusters import (
    first_segment,
    fitting,
    is_plain_or_cjk,
    is_simple,
    segment,
)
from tuiframe.engine.text.measure import styled_like
from tuiframe.engine.text.styled import AnyText, TextLike, plain_of
from tuiframe.engine.text.styled import width as width_of

_NEWLINE = re.compile("[\n\u2028\u2029]")
_BLANKS = re.compile("[ \t\u3000]*")
_SOFT_HYPHEN = "\xad"
_SHORT = 400


def wrap(text: AnyText, width: int, *, max_rows: int | None = None) -> list[AnyText]:
    """The lines of at most `width` columns that text breaks into; none if `width` is 0.

    Lines break at newlines and where Unicode allows, and inside a word only if it fills a line.
    Spaces at a break are dropped. A cluster wider than `width` has a line to itself.

    Args:
        text: A `str` or a `Text`.
        width: The columns of a line.
        max_rows: Stop after this many lines.
    """
    return [line_of(text, *ends) for ends in wrap_ranges(text, width, max_rows=max_rows)]


def wrap_ranges(
    text: TextLike, width: int, *, max_rows: int | None = None
) -> list[tuple[int, int]]:
    """The `(start, end)` indices of each line of `wrap`, for those who keep places in the text.

    Args:
        text: A `str` or a `Text`.
        width: The columns of a line.
        max_rows: Stop after this many lines.
    """
    plain, width = plain_of(text), as_int(width)
    rows = (row for start, stop in paragraphs(plain) for row in rows_of(plain, start, stop, width))
    return list(islice(rows, None if max_rows is None else max(max_rows, 0)))


def measure(text: TextLike, width: int | None = None) -> tuple[int, int]:
    """The `(rows, cols)` that text takes, broken at newlines and wrapped to `width` if given.

    Args:
        text: A `str` or a `Text`.
        width: The columns of a line, or None not to wrap.
    """
    plain = plain_of(text)
    if (width is None or 0 < len(plain) <= width) and is_simple(plain):
        return 1, len(plain)
    if width is not None and (rows := simple_rows(plain, width)):
        return len(rows), max([end - start for start, end in rows])
    lines = [plain[a:b] for a, b in paragraphs(plain)] if width is None else wrap(plain, width)
    return len(lines), max(map(width_of, lines), default=0)


def simple_rows(plain: str, width: int) -> Sequence[tuple[int, int]]:
    """`wrap_ranges` of a short text in which each character is a column; or else nothing.

    They are remembered, since such a text is measured and then drawn.
    """
    return _simple_rows(plain, as_int(width)) if len(plain) <= _SHORT else ()


@lru_cache(maxsize=1024)
def _simple_rows(plain: str, width: int) -> Sequence[tuple[int, int]]:
    rows: list[tuple[int, int]] = []
    start = 0
    for line in plain.split("\n") if width > 0 and is_simple(plain.replace("\n", "")) else ():
        stop = start + len(line)
        rows += [(start, stop)] if len(line) <= width else rows_of(plain, start, stop, width)
        start = stop + 1
    return rows


def paragraphs(plain: str) -> Iterator[tuple[int, int]]:
    """The `(start, stop)` of each stretch between newlines."""
    start = 0
    for newline in _NEWLINE.finditer(plain):
        stop = newline.start()
        yield start, stop - plain.endswith("\r\n", start, stop + 1)
        start = stop + 1
    yield start, len(plain)


def rows_of(plain: str, start: int, stop: int, width: int) -> Iterator[tuple[int, int]]:
    """The `(start, end)` of each line of one paragraph. Each costs about its own length."""
    while width > 0:
        end, following = break_line(plain, start, stop, width)
        yield start, end
        if following >= stop:
            return
        start = following


def break_line(
    plain: str, start: int, stop: int, width: int, *, column: int = 0
) -> tuple[int, int]:
    """Where the line that begins at `start` ends, and where the next begins.

    If the line already has `column` columns, a word that does not fit leaves it as it is.
    """
    # Most lines are ASCII and break between two words, which takes no rule but this one.
    window = plain[start : min(start + width + 1, stop)]
    if window.isascii() and window.isprintable():
        if len(window) <= width:
            return stop, stop
        head, _, word = window.rpartition(" ")
        if word.isalnum() and head[-1:] not in " ([{":
            return start + len(head), start + len(head) + 1
        if len(word) > width > 0 and word.isalnum() and not column:
            return start + width, start + width
    end, used = fitting(plain, start, stop, width, column)
    if end == stop:
        return stop, stop
    bounds = None
    if not (is_simple(window := plain[start : end + 1]) or is_plain_or_cjk(window)):
        sizes = [size for size, _, _ in segment(plain[start:end])]
        bounds = set(accumulate(sizes, initial=start))
    following = _after_blanks(plain, end, stop)
    if following > end:
        return _before_blanks(plain, start, end), following
    for at in opportunities(plain, start, end, stop):
        lacks_room = at == end and used == width and plain[at - 1] == _SOFT_HYPHEN
        if (bounds is None or at in bounds) and not lacks_room:
            visible = _before_blanks(plain, start, at)
            if visible > start or column:  # An indent alone does not make a line.
                return visible, at
    if column:
        return start, start
    if not used:
        end += first_segment(plain, end, stop)[0]
        return end, _after_blanks(plain, end, stop)
    # A soft hyphen for which there is no room goes down, where it does not show.
    end = start + len(plain[start:end].rstrip(_SOFT_HYPHEN))
    return end, end


def line_of(text: AnyText, start: int, end: int) -> AnyText:
    """A wrapped line, with a hyphen if it broke at a soft one."""
    plain = plain_of(text)
    if end > start and plain[end - 1] == _SOFT_HYPHEN and plain[end : end + 1].isalpha():
        return cast(AnyText, text[start : end - 1] + styled_like(text, end - 1, "-"))
    return cast(AnyText, text[start:end])


def _before_blanks(plain: str, start: int, end: int) -> int:
    return start + len(plain[start:end].rstrip(" \t\u3000"))


def _after_blanks(plain: str, start: int, stop: int) -> int:
    end = cast(re.Match[str], _BLANKS.match(plain, start, stop)).end()
    # A space that carries a mark is no blank.
    if start < end < stop and not plain[end].isascii():
        end -= first_segment(plain, end - 1, stop)[0] > 1
    return end
