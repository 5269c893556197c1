"""The frame: an immutable picture of a pile."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tuiframe.engine.bitmaps import Placement
from tuiframe.engine.cell import Cell, read_cell
from tuiframe.engine.cell_layout import GLYPH, Handle, UInt32Array, to_text
from tuiframe.engine.geometry import Box


class Patch:
    """The composite of one box of a pile, computed once, on whichever thread first asks."""

    __slots__ = ("_cells", "box", "handles")

    def __init__(
        self,
        box: Box,
        cells: UInt32Array | Callable[[], UInt32Array],
        handles: list[dict[int, Handle]],
    ) -> None:
        self.box, self._cells, self.handles = box, cells, handles

    def finish(self) -> UInt32Array:
        """The cells, computed now if they were left for later."""
        cells = self._cells
        if callable(cells):
            cells = self._cells = cells()
        return cells


class Frame:
    """What a pile looked like when it was rendered: opaque cells that never change.

    `frame[y, x]` is a `Cell`. Get a frame from `Pile.render` or `Engine.render_pile`.
    """

    def __init__(
        self, log: list[Patch], start: int, placements: tuple[Placement, ...] = ()
    ) -> None:
        # Successive frames of a pile share a log whose first patch is the whole screen. A frame is
        # the log as far as it then went, so making one costs the damage and not the screen.
        self._log, self._start, self._stop = log, start, len(log)
        self._placements = placements
        self._whole: UInt32Array | None = None

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self._log[0].box[2]

    @property
    def cols(self) -> int:
        """The number of columns."""
        return self._log[0].box[3]

    @property
    def size(self) -> tuple[int, int]:
        """`(rows, cols)`."""
        return self._log[0].box[2:]

    def __getitem__(self, position: tuple[int, int]) -> Cell:
        """The cell at `(y, x)`."""
        return read_cell(self._cells(), position)

    def lines(self) -> list[str]:
        """The text of each row, as wide as the frame."""
        return [to_text(row) for row in self._cells()[GLYPH]]

    def __eq__(self, other: object) -> bool:
        """Whether two frames have the same cells."""
        if not isinstance(other, Frame):
            return NotImplemented
        return np.array_equal(self._cells(), other._cells())

    def __hash__(self) -> int:
        return hash(self._cells().tobytes())

    def __repr__(self) -> str:
        return f"<Frame {self.rows}×{self.cols}>"

    def _cells(self) -> UInt32Array:
        """All the frame's words, which must not be changed."""
        if self._whole is None:
            cells = self._log[0].finish()
            if self._stop > 1:
                cells = cells.copy()
                for patch in self._log[1 : self._stop]:
                    top, left, bottom, right = patch.box
                    cells[:, top:bottom, left:right] = patch.finish()
            self._whole = cells
        return self._whole

    def _patches_since(self, other: Frame | None) -> list[Patch] | None:
        """What turns `other` into this frame, if that is the frame before it or itself."""
        if other is None or other._log is not self._log:
            return None
        if other._stop not in (self._start, self._stop):
            return None
        return self._log[other._stop : self._stop]
