"""Encodes a frame as lines that scroll, for the scrollback."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from tuiframe.engine.cell_layout import ATTR, BG, FG, GLYPH, UInt32Array, to_text
from tuiframe.engine.color import KIND_DEFAULT
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import Rect
from tuiframe.engine.montage import montage
from tuiframe.engine.raster import workarounds
from tuiframe.engine.raster.adapt import Adapter
from tuiframe.engine.raster.pen import change_attributes, set_colors
from tuiframe.engine.raster.rasterizer import Rasterizer
from tuiframe.terminal.capabilities import Capabilities


def plain_text(frame: Frame, capabilities: Capabilities) -> str:
    """The glyphs alone, without the blanks at the ends of lines."""
    glyphs = Adapter(capabilities)(frame._cells())[GLYPH]
    return "".join(to_text(row).rstrip(" ") + "\n" for row in glyphs)


def tallest_bitmap(frame: Frame) -> int:
    """The most rows that bitmaps, one overlapping the next, hold together."""
    return max((bottom - top for top, bottom in _bitmap_rows(frame)), default=0)


def encode_lines(frame: Frame, capabilities: Capabilities) -> bytes:
    """The bytes that print a frame from the start of a line, and end at the start of the next.

    Bitmaps must be less tall than the screen.
    """
    cells, out, done = Adapter(capabilities)(frame._cells()), [], 0
    for top, bottom in [*_bitmap_rows(frame), (frame.rows, frame.rows)]:
        out += [_line(cells[:, y], capabilities) for y in range(done, top)]
        if bottom > top:
            out.append(_with_bitmaps(frame, top, bottom - top, capabilities))
        done = bottom
    return b"".join(out)


def _bitmap_rows(frame: Frame) -> list[tuple[int, int]]:
    spans = []
    for placement in frame._placements:
        if len(shown := np.flatnonzero(placement.visible.any(1))):
            spans.append((placement.y + int(shown[0]), placement.y + int(shown[-1]) + 1))
    joined: list[tuple[int, int]] = []
    for top, bottom in sorted(spans):
        if joined and top < joined[-1][1]:
            top, bottom = joined[-1][0], max(joined.pop()[1], bottom)
        joined.append((top, bottom))
    return joined


def _with_bitmaps(frame: Frame, top: int, rows: int, capabilities: Capabilities) -> bytes:
    # A sixel needs a row below it. That is the row where the cursor ends.
    part = montage(rows + 1, frame.cols, [(frame, Rect(top, 0, rows, frame.cols), 0)])
    drawn = Rasterizer(capabilities, inline=True).rasterize(part, *part.size)
    return b"\n" * rows + b"\x1b[%dA\r\x1b7" % rows + drawn + b"\x1b8" + b"\n" * rows + b"\r"


def _line(cells: UInt32Array, capabilities: Capabilities) -> bytes:
    inked = (cells[GLYPH] != ord(" ")) | (cells[BG] != KIND_DEFAULT) | (cells[ATTR] != 0)
    if not inked.any():
        return b"\r\n"
    cells = cells[:, : np.flatnonzero(inked)[-1] + 1]
    starts = [0, *(np.flatnonzero((cells[FG:, 1:] != cells[FG:, :-1]).any(0)) + 1).tolist()]
    looks = cells[FG:, starts].T.tolist()
    out, colorless = [], capabilities.colors < 8
    fg, bg, attr = plain = KIND_DEFAULT, KIND_DEFAULT, 0
    for (start, end), look in zip(pairwise([*starts, cells.shape[1]]), looks, strict=True):
        out.append(change_attributes(attr, look[2], colorless))
        out.append(set_colors(look[0] * (look[0] != fg), look[1] * (look[1] != bg)))
        out.append(to_text(cells[GLYPH, start:end]))
        fg, bg, attr = look
    if (fg, bg, attr) != plain:
        out.append(change_attributes(attr, 0, colorless) + "\x1b[m")
    return workarounds.in_fixed_order("".join(out).encode() + b"\r\n", capabilities)
