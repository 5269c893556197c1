"""Wrapped paragraphs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from tuiframe.engine.color import ColorLike
from tuiframe.engine.draw.paint import bounds
from tuiframe.engine.geometry import Align, RectLike
from tuiframe.engine.plane import Plane
from tuiframe.engine.style import StyleLike
from tuiframe.engine.text.line import Direction, in_visual_order, levels_of
from tuiframe.engine.text.measure import clip, styled_like
from tuiframe.engine.text.styled import TextLike, pack_look, plain_of
from tuiframe.engine.text.wrapping import line_of, paragraphs, rows_of, simple_rows

_LOOKAHEAD = 2000  # How many characters past the last row may still sway its order.


def paragraph(
    plane: Plane,
    text: TextLike,
    region: RectLike | None = None,
    *,
    fg: ColorLike | None = None,
    bg: ColorLike | None = None,
    style: StyleLike | None = None,
    link: str | None = None,
    align: Align | str | None = None,
    direction: Direction = "auto",
    ellipsis: str = "…",
) -> int:
    """Write text wrapped to a region, and return the rows used.

    Newlines start paragraphs, and each has its own direction.

    Args:
        plane: Where to write.
        text: A `str` or a `Text`, whose spans win over `fg`, `bg` and `link`.
        region: `(y, x, rows, cols)`, or None for the whole plane.
        fg: The colour of the text.
        bg: The colour behind the text.
        style: Such as `"bold"`.
        link: An address that a click in the terminal opens.
        align: "start", "center" or "end". By default a right-to-left paragraph keeps to the right.
        direction: The base direction: "auto", "ltr" or "rtl"; or "off" for the order given.
        ellipsis: Ends the last row, if the rows run out.
    """
    top, left, bottom, right = bounds(plane, region)
    rows, cols, plain = max(bottom - top, 0), right - left, plain_of(text)
    chosen = None if align is None else Align(align)
    if direction == "auto" and 0 < len(simple := simple_rows(plain, cols)) <= rows:
        for y, (start, end) in enumerate(simple, top):
            x = left if chosen is None else left + chosen.offset(cols, end - start)
            plane.put_text(y, x, text[start:end], fg=fg, bg=bg, style=style, link=link)
        return len(simple)
    pack_look(fg, bg, style, link)  # Bad options are an error even if there is nothing to draw.
    levels_of("", direction)
    lines = list(islice(_lines(plain, cols), rows + 1))
    resolved, levels = None, None
    for y, (first, stop, start, end) in enumerate(lines[:rows], top):
        if not 0 <= y < plane.rows:
            continue
        if resolved != first:
            resolved = first
            levels = levels_of(plain[first : min(stop, lines[-1][3] + _LOOKAHEAD)], direction)
        line = line_of(text, start, end)
        if y == bottom - 1 and len(lines) > rows:
            line = clip(
                line + styled_like(text, max(end - 1, 0), ellipsis), cols, ellipsis=ellipsis
            )
            end = start + max(len(line) - len(ellipsis), 0)
        side = Align.START
        if levels is not None:
            line = in_visual_order(line, levels, start - first, end - first)
            side = Align.END if levels.base else Align.START
        plane.put_text(
            y,
            left,
            line,
            fg=fg,
            bg=bg,
            style=style,
            link=link,
            width=cols,
            align=chosen or side,
            direction="auto" if levels is None and direction != "off" else "off",
        )
    return min(len(lines), rows)


def _lines(plain: str, cols: int) -> Iterator[tuple[int, int, int, int]]:
    """Where each line's paragraph starts and stops, and where the line itself does."""
    for first, stop in paragraphs(plain) if cols > 0 else ():
        for start, end in rows_of(plain, first, stop, cols):
            yield first, stop, start, end
