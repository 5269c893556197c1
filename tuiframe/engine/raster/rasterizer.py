"""Compares each frame with what the screen shows, and encodes the difference."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import count as count_from

import numpy as np

from tuiframe.engine.bitmaps import Mask, Painter
from tuiframe.engine.cell_layout import (
    CODE_MASK,
    FG,
    FIRST_HANDLE,
    GLYPH,
    OFFSET_MASK,
    PlacedCell,
    UInt32Array,
    blank_cut_clusters,
    channels_of,
    differ,
    highest,
)
from tuiframe.engine.compositor import BLANK
from tuiframe.engine.frame import Frame, Patch, ScatteredPatch
from tuiframe.engine.raster import workarounds
from tuiframe.engine.raster.adapt import Adapter
from tuiframe.engine.raster.encoder import Encoder
from tuiframe.engine.raster.scrolling import scroll_towards, would_move_rows
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.inline import ERASE_BELOW

_FEW_CELLS = 40
_FEW_SCATTERED = 100
_MIN_SCROLLED = 3
_MAX_GAP = 3
_FIRST_BLOCK = 0x2580  # The first of the 32 block elements.
_BLOCKS = frozenset(range(_FIRST_BLOCK, _FIRST_BLOCK + 32))
_UNKNOWN = 0  # No frame has this glyph, so a cell that shows it is always sent again.


class Rasterizer:
    """The state of one screen. What `rasterize` returns must reach the screen whole."""

    def __init__(self, capabilities: Capabilities, *, inline: bool = False) -> None:
        self.frame: Frame | None = None
        """The frame last rasterized. It also keeps the handles of what is shown alive."""
        self._painter: Painter | None = None
        self.reset(capabilities, inline=inline)

    def reset(self, capabilities: Capabilities, *, inline: bool) -> None:
        """Serve a terminal that has changed."""
        self.capabilities, self._inline = capabilities, inline
        self.encoder = Encoder(
            relative=inline,
            colors=capabilities.colors,
            splits_emoji=workarounds.splits_emoji(capabilities),
        )
        self._pins_order = workarounds.reorders_text(capabilities)
        self._adapt = Adapter(capabilities)
        # A terminal without sextants takes its block glyphs from a font, where they may be a pixel
        # wider than the cell. xterm leaves that pixel behind unless the neighbour is sent again.
        self._blocks_overhang = capabilities.unicode and not capabilities.sextants
        self._shown: UInt32Array | None = None
        self._channels: list[memoryview] = []  # Of `_shown`.

    def invalidate(self) -> None:
        """Forget what the screen shows: the next frame clears it and is sent whole."""
        self._shown = None

    def leave_bitmaps(self) -> None:
        """Forget the bitmaps, which stay on the terminal under their ids."""
        self._painter = None

    def free_bitmaps(self) -> bytes:
        """Take down every bitmap. The next frame is sent whole."""
        painter, self._painter, self._shown = self._painter, None, None
        return b"" if painter is None else painter.reset()

    def rasterize(self, frame: Frame, rows: int, cols: int) -> bytes:
        """The bytes that make a screen of `rows` by `cols` show a frame, cut or padded to fit."""
        out = []
        patches = frame._patches_since(self.frame)
        shown, self._shown = self._shown, None  # Should anything below fail, nothing is known.
        if shown is None or shown.shape != (4, rows, cols):
            clear = b"\x1b8\x1b[m" + ERASE_BELOW if self._inline else b"\x1b[m\x1b[2J"
            out += [self.free_bitmaps(), clear]
            shown, patches = np.empty((4, rows, cols), np.uint32), None
            shown[...] = BLANK
            self._channels = channels_of(shown) if shown.size else []
            self.encoder.size = rows, cols
        if not (rows and cols):
            pass
        elif frame._placements or (self.frame is not None and self.frame._placements):
            out += self._with_bitmaps(shown, frame)
        elif patches is None or frame.size != (rows, cols):
            out += self._update(shown, self._fitted(frame, rows, cols), 0, 0)
        else:
            for patch in patches:
                if isinstance(patch, Patch):
                    out += self._update(shown, self._adapt(patch.finish()), *patch.box[:2])
                elif isinstance(patch, ScatteredPatch):
                    out += self._update_scattered(shown, patch)
                elif self._adapt.keeps(0) and (few := self._few(patch, adapted=False)):
                    out += few
                else:
                    out += self._update_scattered(shown, patch.as_arrays())
        self._shown, self.frame = shown, frame
        return workarounds.pin_order(b"".join(out)) if self._pins_order else b"".join(out)

    def _fitted(self, frame: Frame, rows: int, cols: int) -> UInt32Array:
        cells = frame._cells()
        if frame.size != (rows, cols):
            part, cells = cells[:, :rows, :cols], np.empty((4, rows, cols), np.uint32)
            cells[...] = BLANK
            cells[:, : part.shape[1], : part.shape[2]] = part
            blank_cut_clusters(cells)
        return self._adapt(cells)

    def _update(self, shown: UInt32Array, cells: UInt32Array, top: int, left: int) -> list[bytes]:
        """Bring one box of the screen to `cells`."""
        _, rows, cols = cells.shape
        old = shown[:, top : top + rows, left : left + cols]
        if rows == 1 and cols <= _FEW_CELLS:
            positions = count_from(top * shown.shape[2] + left)
            if few := self._few(zip(positions, *cells[:, 0].tolist(), strict=False)):
                return few

        changed = differ(cells, old)
        count = np.count_nonzero(changed)
        if not count:
            return []
        out = []
        may_scroll = rows >= _MIN_SCROLLED and count >= shown.shape[2] and not self._inline
        if cols < shown.shape[2] and (
            (may_scroll and 2 * cols > shown.shape[2])
            or (highest(cells[GLYPH]) >= FIRST_HANDLE and _disputed(cells).any())
            or (self._blocks_overhang and (changed[:, -1] & _is_block(old[GLYPH, :, -1])).any())
        ):
            # Each of the three reaches past the box, along its rows.
            whole = shown[:, top : top + rows].copy()
            whole[:, :, left : left + cols] = cells
            return self._update(shown, whole, top, 0)
        if may_scroll and cols == shown.shape[2] and (scroll := scroll_towards(old, cells, top)):
            out.append(scroll.encode())
            if not (changed := differ(cells, old)).any():
                return out
        if self._add_overhang(changed, old):
            changed = _whole_clusters(cells, changed)
        out.append(self.encoder.encode(cells, _cells_to_send(cells, changed), top, left))
        old[...] = cells
        return out

    def _add_overhang(self, changed: Mask, old: UInt32Array) -> bool:
        """Mark the cell after each block glyph that is replaced. Whether there was any."""
        if self._blocks_overhang and (spilt := changed & _is_block(old[GLYPH])).any():
            changed[:, 1:] |= spilt[:, :-1]
            return True
        return False

    def _update_scattered(self, shown: UInt32Array, patch: ScatteredPatch) -> list[bytes]:
        """Bring the cells of a patch up to date, without looking at those between them."""
        (_, rows, cols), screen, at = shown.shape, shown.reshape(4, -1), patch.positions
        cells = self._adapt(patch.cells)
        if len(at) <= _FEW_SCATTERED and (
            few := self._few(zip(at.tolist(), *cells.tolist(), strict=True))
        ):
            return few
        if not patch.compared or cells is not patch.cells:
            if not len(kept := differ(cells, screen.take(at, 1)).nonzero()[0]):
                return []
            at, cells = at.take(kept), cells.take(kept, 1)
        beside = at[_is_block(screen[GLYPH].take(at))] + 1 if self._blocks_overhang else at[:0]
        # Clusters reach past their cells, and so many changes may be rows that scrolled.
        if (
            highest(cells[GLYPH]) >= FIRST_HANDLE
            or (len(beside) and highest(screen[GLYPH].take(beside, mode="clip")) >= FIRST_HANDLE)
            or (
                3 * len(at) >= rows * cols
                and not self._inline
                and would_move_rows(shown, at, cells)
            )
        ):
            return self._update_rows(shown, ScatteredPatch(at, cells, []))
        ScatteredPatch(at, cells, []).apply(shown)
        if len(beside) or self._inline:  # This also sorts them, since no inline move goes up.
            send = np.zeros(rows * cols + 1, np.bool_)
            send[beside] = True
            send[::cols] = False
            send[at] = True
            cells = screen.take(at := send.nonzero()[0], 1)
        return [self.encoder.encode_scattered(cells, at)]

    def _update_rows(self, shown: UInt32Array, patch: ScatteredPatch) -> list[bytes]:
        """Bring the whole rows that a patch reaches up to date."""
        at, cols = patch.positions, shown.shape[2]
        top, bottom = int(at.min()) // cols, int(at.max()) // cols + 1
        rows = shown[:, top:bottom].copy()
        ScatteredPatch(at - top * cols, patch.cells, []).apply(rows)
        return self._update(shown, rows, top, 0)

    def _few(self, cells: Iterable[PlacedCell], *, adapted: bool = True) -> list[bytes]:
        """Bring a few cells up to date without numpy. Nothing, if one needs more than that."""
        (glyphs, fgs, bgs, attrs), changed, joined = self._channels, [], 0
        for each in cells:
            at, glyph, fg, bg, attr = each
            if (old := glyphs[at]) != glyph or fgs[at] != fg or bgs[at] != bg or attrs[at] != attr:
                if glyph >= FIRST_HANDLE or (old in _BLOCKS and self._blocks_overhang):
                    return []
                changed.append(each)
                joined |= attr
        if not (adapted or self._adapt.keeps(joined)):
            return []
        for at, glyph, fg, bg, attr in changed:
            glyphs[at], fgs[at], bgs[at], attrs[at] = glyph, fg, bg, attr
        changed.sort()
        return [self.encoder.encode_few(changed)]

    def _with_bitmaps(self, shown: UInt32Array, frame: Frame) -> list[bytes]:
        _, rows, cols = shown.shape
        cells = self._fitted(frame, rows, cols)
        # Bitmaps were placed for the frame's size, and could scroll a smaller screen.
        fits = frame.size == (rows, cols) and self.capabilities.bitmaps is not None
        placements = frame._placements if fits else ()
        if self._painter is None and placements:
            self._painter = placements[0].bitmap.painter(self.capabilities)
        if self._painter is None:
            return self._update(shown, cells, 0, 0)

        covered, stale = np.zeros((2, rows, cols), np.bool_)
        out = [self._painter.erase(placements, covered, stale)]
        changed = differ(cells, shown) | stale
        self._add_overhang(changed, shown)
        changed = _whole_clusters(cells, changed & ~covered)
        send = _cells_to_send(cells, changed) & ~covered
        send[:, -1] |= (send & _disputed(cells))[:, -2:].any(axis=1)  # The encoder erases it.
        if send.any():
            out.append(self.encoder.encode(cells, send, 0, 0))
        painted = self._painter.paint(placements, send)
        out.append(self._from_origin(painted) if self._inline else painted)
        shown[...] = cells
        shown[GLYPH][covered] = _UNKNOWN
        return out

    def _from_origin(self, painted: bytes) -> bytes:
        """Make a painter's moves count from an inline origin. No pixel data contains an ESC."""

        def move(position: re.Match[bytes]) -> bytes:
            return self.encoder.move(int(position[1] or 1) - 1, int(position[2] or 1) - 1)

        return re.sub(rb"\x1b\[(?:(\d+);(\d+))?H", move, painted)


def _is_block(glyphs: UInt32Array) -> Mask:
    block: Mask = glyphs >> 5 == _FIRST_BLOCK >> 5
    return block


def _disputed(cells: UInt32Array) -> Mask:
    disputed: Mask = cells[GLYPH] & CODE_MASK >= FIRST_HANDLE
    return disputed


def _cells_to_send(cells: UInt32Array, changed: Mask) -> Mask:
    """The changed cells, and those that it is cheaper or safer to send along with them."""
    count = np.count_nonzero(changed)
    if count == changed.size:
        return changed
    send = _without_short_gaps(cells, changed) if 2 * count > changed.size else changed
    if highest(cells[GLYPH]) >= FIRST_HANDLE:
        # A terminal that draws a disputed cluster wider than we count it spoils what follows.
        return send | np.logical_or.accumulate(send & _disputed(cells), axis=1)
    return send


def _without_short_gaps(cells: UInt32Array, changed: Mask) -> Mask:
    # The rows are laid end to end, since numpy is slow to step from one to the next.
    cols, looks, marked = changed.shape[1], cells[FG:].reshape(3, -1), changed.reshape(-1)
    unequal = looks[:, 1:] != looks[:, :-1]
    same_look = ~(unequal[0] | unequal[1] | unequal[2])
    same_look[cols - 1 :: cols] = False
    send = changed.copy()
    sent = send.reshape(-1)
    # A short gap costs less to write again than to jump: grow into gaps, then give up dead ends.
    for _ in range(_MAX_GAP):
        sent[1:] |= sent[:-1] & same_look
    send[:, -1] = changed[:, -1]
    for _ in range(_MAX_GAP):
        sent[:-1] &= marked[:-1] | sent[1:]
    return send


def _whole_clusters(cells: UInt32Array, marked: Mask) -> Mask:
    """`marked`, widened to every column of the clusters that it touches."""
    begins = (cells[GLYPH] & OFFSET_MASK == 0).reshape(-1)
    if begins.all():
        return marked
    touched = np.logical_or.reduceat(marked.reshape(-1), np.flatnonzero(begins))
    widened: Mask = touched[begins.cumsum() - 1].reshape(marked.shape)
    return widened
