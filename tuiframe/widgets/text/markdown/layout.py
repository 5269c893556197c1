"""How each block of Markdown looks."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import tuiframe as tf
from tuiframe.widgets.text.long_text import direction_of
from tuiframe.widgets.text.markdown.blocks import DONE, QUOTE, TO_DO, Block

_LEAST_TEXT = 12  # Columns that the text keeps, however deep it is nested.
_LEAST_CELL = 3
_HEADINGS = {
    1: ("accent", "bold"),
    2: ("accent", "bold"),
    3: (None, "bold"),
    4: (None, "bold italic"),
    5: ("muted", "bold"),
    6: ("muted", "italic"),
}


class Piece(NamedTuple):
    """Text that is drawn with one call. A later one may lie over it."""

    x: int
    text: tf.TextLike
    start: int | None = None
    """Its index in the block's `line`, or None if it is decoration."""
    direction: tf.text.Direction = "auto"
    bg: str | None = None


Row: TypeAlias = list[Piece]


def line(block: Block, texts: list[tf.Text]) -> str:
    """What is copied of a block. A tab parts the cells of a table."""
    return _lead(block) + "\t".join(text.plain for text in texts)


def rows(
    block: Block, texts: list[tf.Text], cols: int, widths: tuple[int, ...], flat: bool
) -> list[Row]:
    """The rows of a block. They are as many with a `flat` theme, whose surface does not show."""
    margin, x = _margin(block, cols)
    room, start = max(cols - x, 1), len(_lead(block))
    if block.kind == "text":
        body = _text(block, texts[0], x, room, start)
    elif block.kind == "row":
        body = _table_row(block, texts, x, room, start, widths)
    elif block.kind == "rule":
        body = iter([[_rule(x, "─" * room)]])
    else:
        body = _code(block, texts, x, room, start, flat)
    bars = [piece for piece, is_bar in margin if is_bar]
    made = [(bars if y else [piece for piece, _ in margin]) + row for y, row in enumerate(body)]
    if block.gap is not None:
        hidden = len(block.prefixes) - len(margin)
        made.insert(0, [piece for piece, bar in margin[: max(block.gap - hidden, 0)] if bar])
    return made


def _lead(block: Block) -> str:
    """What is copied before a block's text: a blank line, and the marker of a list's item."""
    if block.kind not in ("text", "row"):
        return ""
    markers = "".join(prefix for prefix in block.prefixes if prefix != QUOTE)
    return "\n" * (block.gap is not None) + (markers if markers.strip() else "")


def _margin(block: Block, cols: int) -> tuple[list[tuple[Piece, bool]], int]:
    """The bars of quotes and the markers of items, each with whether it is a bar; and their end."""
    sizes = [2 if prefix == QUOTE else len(prefix) for prefix in block.prefixes]
    hidden = 0
    while hidden < len(sizes) and sum(sizes[hidden:]) > cols - min(_LEAST_TEXT, cols // 2 + 1):
        hidden += 1
    margin, x, lead = [], 0, _lead(block)
    start = lead.count("\n")
    for at, prefix in enumerate(block.prefixes):
        if at >= hidden:
            if prefix == QUOTE:
                margin.append((Piece(x, tf.Text("▎", fg="muted")), True))
            else:
                fg = "success" if DONE in prefix else "muted" if TO_DO in prefix else "accent"
                marker = Piece(x, tf.Text(prefix, fg=fg), start if lead.strip() else None)
                margin.append((marker, False))
            x += sizes[at]
        start += len(prefix) * (prefix != QUOTE)
    return margin, x


def _wrapped(text: tf.Text, x: int, cols: int, start: int, align: str | None = None) -> list[Piece]:
    direction, pieces = direction_of(text.plain), []
    side = tf.Align(align or ("end" if direction == "rtl" else "start"))
    for begin, end in tf.text.wrap_ranges(text, cols):
        row = text[begin:end]
        if row.plain.endswith("\xad") and end < len(text):
            row += "-"
        indent = 0 if side is tf.Align.START else side.offset(cols, row.width)
        pieces.append(Piece(x + max(indent, 0), row, start + begin, direction))
    return pieces


def _rule(x: int, glyphs: str) -> Piece:
    return Piece(x, tf.Text(glyphs, fg="border"))


def _text(block: Block, text: tf.Text, x: int, cols: int, start: int) -> Iterator[Row]:
    if block.detail:
        fg, style = _HEADINGS[block.detail]
        text = tf.Text(text, fg=fg, style=style)
    elif QUOTE in block.prefixes:
        text = tf.Text(text, fg="muted")
    yield from ([piece] for piece in _wrapped(text, x, cols, start))
    if block.detail == 1:
        yield [_rule(x, "━" * cols)]


def _code(
    block: Block, texts: list[tf.Text], x: int, cols: int, start: int, flat: bool
) -> Iterator[Row]:
    pad = 2 * (cols > 8)
    if block.kind == "fence":
        name = tf.text.clip(block.detail, cols - 6) if cols > 8 else ""
        edge = _edge(x, cols, "╭─╮") if flat else Piece(x, " " * cols, bg="surface")
        label = tf.Text(f" {name} " if name else "", fg="muted", style="italic")
        yield [edge, Piece(x + cols - 1 - label.width, label, bg=None if flat else "surface")]
    for text in texts:
        back = (
            _edge(x, cols, "│ │" if pad else "   ") if flat else Piece(x, " " * cols, bg="surface")
        )
        for begin, end in tf.text.wrap_ranges(text, cols - 2 * pad):
            yield [back, Piece(x + pad, text[begin:end], start + begin, bg=back.bg)]
    if block.last:
        yield [_edge(x, cols, "╰─╯") if flat else Piece(x, " " * cols, bg="surface")]


def _edge(x: int, cols: int, glyphs: str) -> Piece:
    return _rule(x, (glyphs[0] + glyphs[1] * (cols - 2) + glyphs[2])[:cols])


def _table_row(
    block: Block, texts: list[tf.Text], x: int, cols: int, start: int, natural: tuple[int, ...]
) -> Iterator[Row]:
    widths, cells = _shared(natural, cols - 3 * len(natural) - 1), []
    left = x + 2
    for at, text in enumerate(texts):
        text = tf.Text(text, style="bold") if block.first else text
        if widths:
            align = None if block.detail[at] == "left" else block.detail[at]
            cells.append(_wrapped(text, left, widths[at], start, align))
            left += widths[at] + 3
        else:
            cells.append(_wrapped(text, x, cols, start))
        start += len(text) + 1
    if not widths:  # There is no room for columns, so the cells stand under each other.
        yield from ([piece] for cell in cells for piece in cell)
        yield [_rule(x, "─" * cols)]
        return

    def border(glyphs: str) -> Piece:
        first, fill, between, last = list(glyphs)
        return _rule(x, first + between.join(fill * (width + 2) for width in widths) + last)

    if block.first:
        yield [border("╭─┬╮")]
    for y in range(max(map(len, cells))):
        yield [border("│ ││"), *(cell[y] for cell in cells if y < len(cell))]
    if block.first or block.last:
        yield [border("╰─┴╯" if block.last else "├─┼┤")]


def _shared(natural: tuple[int, ...], room: int) -> list[int]:
    """The widths of columns, of which the widest give way first; or none if they cannot fit."""
    widths = [max(width, 1) for width in natural]
    if room < sum(min(width, _LEAST_CELL) for width in widths):
        return []
    for left, at in enumerate(sorted(range(len(widths)), key=widths.__getitem__), -len(widths)):
        widths[at] = min(widths[at], room // -left)
        room -= widths[at]
    return widths
