"""The frame: an immutable picture of a pile."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby
from struct import Struct
from threading import Lock
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Placement
from tuiframe.engine.cell import Cell, read_cell
from tuiframe.engine.cell_layout import (
    GLYPH,
    Handles,
    PlacedCell,
    UInt32Array,
    numbers_in,
    to_text,
)
from tuiframe.engine.geometry import Box

PLACED_CELL = Struct("5I")


class Patch:
    """The composite of one box of a pile, computed once, on whichever thread first asks."""

    __slots__ = ("_cells", "_lock", "box", "handles")

    def __init__(
        self, box: Box, cells: UInt32Array | Callable[[], UInt32Array], handles: list[Handles]
    ) -> None:
        self.box, self._cells, self.handles = box, cells, handles
        self._lock = Lock() if callable(cells) else None

    @property
    def finished(self) -> bool:
        """Whether the cells have been computed."""
        return self._lock is None

    def finish(self) -> UInt32Array:
        """The cells, computed now if they were left for later, or awaited if that has begun."""
        if (lock := self._lock) is not None:
            with lock:
                if callable(self._cells):
                    self._cells = self._cells()
                self._lock = None
        assert not callable(self._cells)
        return self._cells

    def apply(self, screen: UInt32Array) -> None:
        """Write the cells into those of the whole pile."""
        top, left, bottom, right = self.box
        screen[:, top:bottom, left:right] = self.finish()


class ScatteredPatch:
    """The composite of any `(4, n)` cells, whose positions count row by row. Clusters are whole."""

    __slots__ = ("cells", "compared", "handles", "positions", "weight")

    def __init__(
        self,
        positions: NDArray[np.intp],
        cells: UInt32Array,
        handles: list[Handles],
        *,
        compared: bool = False,
    ) -> None:
        self.positions, self.cells, self.handles = positions, cells, handles
        self.compared = compared
        """Whether cells that were drawn as before are left out."""
        self.weight = len(positions)
        """The memory that it takes, in cells."""

    def apply(self, screen: UInt32Array) -> None:
        """Write the cells into those of the whole pile, which are contiguous."""
        channels, cells, positions = screen.reshape(4, -1), self.cells, self.positions
        for channel in range(4):
            channels[channel][positions] = cells[channel]


class ListedPatch:
    """A `ScatteredPatch` of so few cells that numpy's calls would cost more than they do."""

    __slots__ = ("handles", "packed", "weight")

    def __init__(self, cells: list[bytes], handles: list[Handles]) -> None:
        """Each cell is packed as a `PLACED_CELL`."""
        self.packed, self.handles, self.weight = b"".join(cells), handles, len(cells)

    def __iter__(self) -> Iterator[PlacedCell]:
        return PLACED_CELL.iter_unpack(self.packed)

    def as_arrays(self) -> ScatteredPatch:
        """The same patch in the other form."""
        words = np.frombuffer(self.packed, np.uint32).reshape(-1, 5).T
        return ScatteredPatch(words[0].astype(np.intp), words[1:].copy(), self.handles)

    def apply(self, screen: UInt32Array) -> None:
        """Write the cells into those of the whole pile, which are contiguous."""
        self.as_arrays().apply(screen)


AnyPatch: TypeAlias = Patch | ScatteredPatch | ListedPatch


def _with_lists_joined(log: list[AnyPatch]) -> Iterator[AnyPatch]:
    """The same changes in fewer patches. Of the cells in one position, the last stays."""
    for kind, run in groupby(log, type):
        if kind is ListedPatch:
            yield ListedPatch([cast(ListedPatch, patch).packed for patch in run], [])
        else:
            yield from run


class Frame:
    """What a pile looked like when it was rendered: opaque cells that never change.

    `frame[y, x]` is a `Cell`. Get a frame from `Pile.render` or `Engine.render_pile`.

    Example:
        ```python
        frame = pile.render()
        print(frame.lines(), frame[0, 0].fg)
        ```
    """

    def __init__(
        self,
        first: Patch,
        log: list[AnyPatch],
        placements: tuple[Placement, ...] = (),
        unfinished: tuple[Patch, ...] = (),
    ) -> None:
        # Successive frames of a pile share a patch of the whole screen and a log of later ones. A
        # frame is the log as far as it then went, so making one costs the damage, not the screen.
        self._first, self._log, self._stop = first, log, len(log)
        self._placements = placements
        self._unfinished = unfinished  # The patches that were left for later, by any frame.
        self._whole: UInt32Array | None = None
        self._identity = object()
        self._origin: object = None  # The identity of the frame that `first` is a copy of.

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self._first.box[2]

    @property
    def cols(self) -> int:
        """The number of columns."""
        return self._first.box[3]

    @property
    def size(self) -> tuple[int, int]:
        """`(rows, cols)`."""
        return self._first.box[2:]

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
            cells = self._first.finish()
            if self._stop:
                cells = cells.copy()
                for patch in _with_lists_joined(self._log[: self._stop]):
                    patch.apply(cells)
            self._whole = cells
        return self._whole

    def _flattened(self) -> Patch:
        """One patch in place of all that make this frame, with only the handles still in use."""
        cells, patches = self._cells(), [self._first, *self._log[: self._stop]]
        tables = {id(table): table for patch in patches for table in patch.handles}.values()
        used = numbers_in(cells) if any(tables) else set()
        handles: Handles = {}
        for table in tables:
            handles |= {number: table[number] for number in used & table.keys()}
        return Patch(self._first.box, cells, [handles])

    def _patches_since(self, other: Frame | None) -> list[AnyPatch] | None:
        """What turns an earlier frame into this one, if the log has it."""
        if other is None:
            return None
        if other._log is self._log and other._stop <= self._stop:
            return self._log[other._stop : self._stop]
        return self._log[: self._stop] if other._identity is self._origin else None
