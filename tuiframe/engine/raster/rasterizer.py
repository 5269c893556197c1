"""Compares each frame with what the screen shows, and encodes the difference."""

from __future__ import annotations

import re

import numpy as np

from tuiframe.engine.bitmaps import Mask, Painter
from tuiframe.engine.cell_layout import (
    CODE_MASK,
    FG,
    FIRST_HANDLE,
    GLYPH,
    OFFSET_MASK,
    UInt32Array,
    blank_cut_clusters,
)
from tuiframe.engine.compositor import BLANK
from tuiframe.engine.frame import Frame, Patch, ScatteredPatch
from tuiframe.engine.raster import workarounds
from tuiframe.engine.raster.adapt import Adapter
from tuiframe.engine.raster.encoder import Encoder
from tuiframe.engine.raster.scrolling import scroll_towards
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.inline import ERASE_BELOW

_FEW_CELLS = 40
_FEW_SCATTERED = 120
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
            colorless=capabilities.colors < 8,
            splits_emoji=workarounds.splits_emoji(capabilities),
        )
        self._pins_order = workarounds.reorders_text(capabilities)
        self._adapt = Adapter(capabilities)
        # A terminal without sextants takes its block glyphs from a font, where they may be a pixel
        # wider than the cell. xterm leaves that pixel behind unless the neighbour is sent again.
        self._blocks_overhang = capabilities.unicode and not capabilities.sextants
        self._shown: UInt32Array | None = None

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
                else:
                    out += self._update_scattered(shown, patch)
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
            few, before = cells[:, 0].T.tolist(), old[:, 0].T.tolist()
            if self._are_simple(max(few)[GLYPH], old[GLYPH, 0].tolist()):
                old[...] = cells
                pairs = enumerate(zip(few, before, strict=True), top * shown.shape[2] + left)
                differing = [(at, cell) for at, (cell, was) in pairs if cell != was]
                return [self.encoder.encode_few(differing, shown.shape[2])]

        changed = _differ(cells, old)
        count = np.count_nonzero(changed)
        if not count:
            return []
        out = []
        may_scroll = rows >= _MIN_SCROLLED and count >= shown.shape[2] and not self._inline
        if cols < shown.shape[2] and (
            (may_scroll and 2 * cols > shown.shape[2])
            or _disputed(cells).any()
            or (self._blocks_overhang and (changed[:, -1] & _is_block(old[:, :, -1])).any())
        ):
            # Each of the three reaches past the box, along its rows.
            whole = shown[:, top : top + rows].copy()
            whole[:, :, left : left + cols] = cells
            return self._update(shown, whole, top, 0)
        if may_scroll and cols == shown.shape[2] and (scroll := scroll_towards(old, cells, top)):
            out.append(scroll.encode())
            changed = _differ(cells, old)
        if self._blocks_overhang and (spilt := changed & _is_block(old)).any():
            changed[:, 1:] |= spilt[:, :-1]
            changed = _whole_clusters(cells, changed)
        if changed.any():
            out.append(self.encoder.encode(cells, _cells_to_send(cells, changed), top, left))
            old[...] = cells
        return out

    def _update_scattered(self, shown: UInt32Array, patch: ScatteredPatch) -> list[bytes]:
        """Bring the cells of a patch up to date, without looking at those between them."""
        cols, screen = shown.shape[2], shown.reshape(4, -1)
        cells, old = self._adapt(patch.cells), screen.take(patch.positions, axis=1)
        changed = _differ(cells, old).nonzero()[0]
        if not len(changed):
            return []
        at, cells, old = patch.positions.take(changed), cells.take(changed, 1), old.take(changed, 1)
        if len(at) <= _FEW_SCATTERED:
            few, before = cells.T.tolist(), old[GLYPH].tolist()
            if self._are_simple(max(few)[GLYPH], before):
                screen[:, at] = cells
                return [self.encoder.encode_few(sorted(zip(at.tolist(), few, strict=True)), cols)]
        if (
            3 * len(at) < screen.shape[1]
            and max(cells[GLYPH].max(), old[GLYPH].max()) < FIRST_HANDLE
        ):
            send = np.zeros(screen.shape[1], np.bool_)
            send[at] = True
            if self._blocks_overhang:
                spilt = at[_is_block(old)] + 1
                send[spilt[spilt % cols != 0]] = True
            send[1:-1] |= send[:-2] & send[2:]  # A gap of one cell costs less than a jump.
            marked = send.nonzero()[0]
            if screen[GLYPH].take(marked).max() < FIRST_HANDLE:
                ScatteredPatch(at, cells, []).apply(shown)
                return [self.encoder.encode_scattered(screen.take(marked, axis=1), marked, cols)]
        # Clusters reach past their cells, and so many changes may be rows that scrolled.
        top, bottom = int(at.min()) // cols, int(at.max()) // cols + 1
        rows = shown[:, top:bottom].copy()
        ScatteredPatch(at - top * cols, cells, []).apply(rows)
        return self._update(shown, rows, top, 0)

    def _are_simple(self, highest: int, replaced: list[int]) -> bool:
        """Whether glyphs up to `highest` can take the place of others and touch no neighbour."""
        if highest >= FIRST_HANDLE:
            return False
        return not self._blocks_overhang or _BLOCKS.isdisjoint(replaced)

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
        changed = _whole_clusters(cells, (_differ(cells, shown) | stale) & ~covered)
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


def _differ(a: UInt32Array, b: UInt32Array) -> Mask:
    unequal = a != b
    changed: Mask = unequal[0] | unequal[1] | unequal[2] | unequal[3]
    return changed


def _is_block(cells: UInt32Array) -> Mask:
    block: Mask = cells[GLYPH] >> 5 == _FIRST_BLOCK >> 5
    return block


def _disputed(cells: UInt32Array) -> Mask:
    disputed: Mask = cells[GLYPH] & CODE_MASK >= FIRST_HANDLE
    return disputed


def _cells_to_send(cells: UInt32Array, changed: Mask) -> Mask:
    """The changed cells, and those that it is cheaper or safer to send along with them."""
    if changed.all():
        return changed
    unequal = cells[FG:, :, 1:] != cells[FG:, :, :-1]
    same_look = ~(unequal[0] | unequal[1] | unequal[2])
    send = changed.copy()
    # A short gap costs less to write again than to jump: grow into gaps, then give up dead ends.
    for _ in range(_MAX_GAP):
        send[:, 1:] |= send[:, :-1] & same_look
    send[:, -1] = changed[:, -1]
    for _ in range(_MAX_GAP):
        send[:, :-1] &= changed[:, :-1] | send[:, 1:]
    if cells[GLYPH].max() >= FIRST_HANDLE:
        # A terminal that draws a disputed cluster wider than we count it spoils what follows.
        send |= np.logical_or.accumulate(send & _disputed(cells), axis=1)
    return send


def _whole_clusters(cells: UInt32Array, marked: Mask) -> Mask:
    """`marked`, widened to every column of the clusters that it touches."""
    begins = (cells[GLYPH] & OFFSET_MASK == 0).reshape(-1)
    if begins.all():
        return marked
    touched = np.logical_or.reduceat(marked.reshape(-1), np.flatnonzero(begins))
    widened: Mask = touched[begins.cumsum() - 1].reshape(marked.shape)
    return widened
