"""The plane: a surface with a place in a pile and in a family."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from tuiframe.engine.geometry import (
    NOWHERE,
    Box,
    Rect,
    checked_place,
    checked_size,
    intersect,
    shift,
)
from tuiframe.engine.merge import merge
from tuiframe.engine.surface import Surface

if TYPE_CHECKING:
    from tuiframe.engine.pile import Pile

OpacityRegion: TypeAlias = tuple[Box, float]
"""A part of the pile, and the opacity that a plane has there."""

_EVERYWHERE = (-(1 << 40), -(1 << 40), 1 << 40, 1 << 40)


class Plane(Surface):
    """A rectangle of cells in a pile. Make one with `Pile.new_plane` or `Plane.new_plane`.

    Drawing outside a plane clips. A child lies relative to its parent, and moves, hides,
    restacks and is destroyed with it.
    """

    on_resize: Callable[[Plane], object] | None = None
    """Called with this plane after its size changed."""
    on_parent_resize: Callable[[Plane], object] | None = None
    """Called with this plane after the size of its parent, or else of its pile, changed."""

    def __init__(
        self,
        pile: Pile | None = None,
        parent: Plane | None = None,
        rows: int = 0,
        cols: int = 0,
        y: int = 0,
        x: int = 0,
    ) -> None:
        if pile is None or not hasattr(pile, "_planes"):
            raise TypeError("a plane belongs to a pile: use Pile(rows, cols).new_plane(rows, cols)")
        super().__init__(*checked_size(rows, cols), pile._text_color)
        self._pile, self._parent = pile, parent
        self._children: dict[Plane, None] = {}
        self._y, self._x = checked_place(y, x)
        self._visible, self._clip_children, self._standard = True, False, False
        self._top = self._left = 0  # In the pile's coordinates, as are the two boxes.
        self._view = NOWHERE  # What shows of this plane.
        self._child_clip = NOWHERE  # Where its children may show.
        self._opacities: dict[Box | None, float] = {}  # Those below 1, by region; None is all.
        self._fades: dict[Box | None, list[float]] = {}  # Where each running fade will end.
        self._opacity_regions: tuple[OpacityRegion, ...] = ()  # Its opacities and its ancestors'.
        if parent is not None:
            parent._children[self] = None
        pile._planes[self] = None
        self._locate()

    def __repr__(self) -> str:
        state = "destroyed" if self._destroyed else f"at ({self._y}, {self._x})"
        return f"<Plane {self._rows}×{self._cols} {state}>"

    @property
    def pile(self) -> Pile:
        """The pile that this plane is in."""
        return self._pile

    @property
    def parent(self) -> Plane | None:
        """The plane that this one moves with."""
        return self._parent

    @property
    def children(self) -> tuple[Plane, ...]:
        """The planes that move with this one."""
        return tuple(self._children)

    @property
    def y(self) -> int:
        """The row of the top edge, relative to the parent."""
        return self._y

    @property
    def x(self) -> int:
        """The column of the left edge, relative to the parent."""
        return self._x

    @property
    def destroyed(self) -> bool:
        """Whether `destroy` was called on this plane or an ancestor."""
        return self._destroyed

    @property
    def visible(self) -> bool:
        """Whether this plane and its descendants are rendered."""
        return self._visible

    @visible.setter
    def visible(self, visible: bool) -> None:
        self._check_alive()
        self._visible = visible
        self._locate()

    @property
    def opacity(self) -> float:
        """From 0 to 1: how far this plane and its descendants have come out of what lies below."""
        return self._opacities.get(None, 1.0)

    @opacity.setter
    def opacity(self, opacity: float) -> None:
        self._check_alive()
        if not 0 <= opacity <= 1:
            raise ValueError(f"an opacity is from 0 to 1, not {opacity}")
        self._fades.pop(None, None)
        self._set_opacity(None, opacity)

    @property
    def clip_children(self) -> bool:
        """Whether descendants, and their bitmaps, are cut at this plane's edges."""
        return self._clip_children

    @clip_children.setter
    def clip_children(self, clip: bool) -> None:
        self._check_alive()
        self._clip_children = clip
        self._locate()

    @property
    def exposed(self) -> Rect:
        """The part of this plane that the pile's edges and clipping ancestors leave."""
        top, left, bottom, right = self._view
        if self._view is NOWHERE:
            return Rect(0, 0, 0, 0)
        return Rect(top - self._top, left - self._left, bottom - top, right - left)

    def new_plane(self, rows: int, cols: int, *, y: int = 0, x: int = 0) -> Plane:
        """Make a child at `(y, x)` of this plane, on top of the pile."""
        self._check_alive()
        return Plane(self._pile, self, rows, cols, y, x)

    def move_to(self, y: int, x: int) -> None:
        """Put the top left corner at `(y, x)` of the parent, or else of the pile."""
        self._check_free("moved")
        self._y, self._x = checked_place(y, x)
        self._locate()

    def move_by(self, y: int, x: int) -> None:
        """Move down by `y` and right by `x`."""
        self.move_to(self._y + y, self._x + x)

    def resize(self, rows: int, cols: int, *, keep: tuple[int, int] = (0, 0)) -> None:
        """Take a new size. The content stays, with the old cell `keep` as the new top left."""
        self._check_free("resized")
        y, x = keep
        self._resize(*checked_size(rows, cols), checked_place(y, x))

    def translate(self, y: int, x: int, to: Plane | None = None) -> tuple[int, int]:
        """This plane's `(y, x)` in the coordinates of another plane, or else of the pile."""
        self._check_alive()
        if to is None:
            return y + self._top, x + self._left
        _check_plane(to)
        return y + self._top - to._top, x + self._left - to._left

    @property
    def above(self) -> Plane | None:
        """The next plane up in the pile."""
        return self._neighbour(1)

    @property
    def below(self) -> Plane | None:
        """The next plane down in the pile."""
        return self._neighbour(-1)

    def raise_to_top(self) -> None:
        """Put this plane and its descendants above all others."""
        self._restack(None, above=True)

    def lower_to_bottom(self) -> None:
        """Put this plane and its descendants below all others."""
        self._restack(None, above=False)

    def move_above(self, other: Plane) -> None:
        """Put this plane and its descendants directly above `other`."""
        self._restack(other, above=True)

    def move_below(self, other: Plane) -> None:
        """Put this plane and its descendants directly below `other`."""
        self._restack(other, above=False)

    def reparent(self, parent: Plane | Pile) -> None:
        """Hand this family to another plane, or to a pile, keeping `y` and `x`.

        A family that changes pile goes on top of the new one.
        """
        self._check_free("reparented")
        from tuiframe.engine.pile import Pile

        if not isinstance(parent, (Plane, Pile)):
            raise TypeError(f"a new parent is a Plane or a Pile, not {parent!r}")
        family = set(self._family())
        if isinstance(parent, Plane):
            parent._check_alive()
            if parent in family:
                raise ValueError("a plane cannot become a child of itself or of its descendant")
        if self._parent is not None:
            del self._parent._children[self]
        self._parent, pile = (parent, parent._pile) if isinstance(parent, Plane) else (None, parent)
        if self._parent is not None:
            self._parent._children[self] = None
        if pile is not self._pile:
            for plane in [plane for plane in self._pile._planes if plane in family]:
                plane._leave_pile()
                plane._pile = pile
                pile._planes[plane] = None
                plane._set_text_color(pile._text_color)
        self._locate()

    def duplicate(self) -> Plane:
        """A copy without children, in the same place and on top of the pile."""
        self._check_alive()
        copy = Plane(self._pile, self._parent, self._rows, self._cols, self._y, self._x)
        copy._opacities = self._opacities.copy()
        copy.base, copy.visible = self.base, self._visible
        copy.clip_children = self._clip_children
        copy._put_cells(0, 0, self._cells)
        copy._keep_handles(self._handles)
        if self._bitmap is not None:
            copy._set_bitmap(self._bitmap)
        return copy

    def merge_down(self, target: Plane) -> None:
        """Draw this plane onto `target` where they overlap, as rendering would show the two.

        Only a cell with a glyph holds colours, so a tint over an empty cell becomes a space.
        """
        if target is self:
            raise ValueError("a plane cannot be merged onto itself")
        if self._bitmap is not None:
            raise ValueError("a plane that holds a bitmap cannot be merged")
        merge(self, target, *self.translate(0, 0, target), self._pile.capabilities)

    def destroy(self) -> None:
        """Take this plane and its descendants out of the pile for good. Twice is harmless."""
        if self._destroyed:
            return
        self._check_free("destroyed")
        if self._parent is not None:
            del self._parent._children[self]
        for plane in list(self._family()):
            plane._leave_pile()
            plane._cells = plane._cells[:, :0, :0].copy()
            plane._parent, plane._children, plane._handles, plane._bitmap = None, {}, {}, None
            plane._destroyed = True

    def _changed(self) -> None:
        self._pile._touch(self)

    def _damage(self, box: Box) -> None:
        self._pile._damage(intersect(shift(box, self._top, self._left), self._view))

    def _family(self) -> Iterator[Plane]:
        waiting = [self]
        while waiting:
            plane = waiting.pop()
            yield plane
            waiting += plane._children

    def _locate(self) -> None:
        """Work out anew where this family lies in the pile, and damage what moved."""
        pile = self._pile
        for plane in self._family() if self._children else (self,):
            parent = plane._parent
            top, left, room = plane._y, plane._x, (0, 0, pile._rows, pile._cols)
            opacities: tuple[OpacityRegion, ...] = ()
            if parent is not None:
                top, left, room = top + parent._top, left + parent._left, parent._child_clip
                opacities = parent._opacity_regions
            if plane._opacities:
                for box, opacity in plane._opacities.items():
                    opacities += ((_EVERYWHERE if box is None else shift(box, top, left), opacity),)
                room = room if plane.opacity else NOWHERE
            if not plane._visible:
                room = NOWHERE
            view = intersect((top, left, top + plane._rows, left + plane._cols), room)
            plane._child_clip = view if plane._clip_children else room
            if (view, top, left, opacities) != (
                plane._view,
                plane._top,
                plane._left,
                plane._opacity_regions,
            ):
                pile._damage(plane._view)
                pile._damage(view)
                plane._view, plane._top, plane._left, plane._opacity_regions = (
                    view,
                    top,
                    left,
                    opacities,
                )

    def _set_opacity(self, box: Box | None, opacity: float) -> None:
        if opacity < 1:
            self._opacities[box] = float(opacity)
        else:
            self._opacities.pop(box, None)
        self._locate()

    def _grow(self, rows: int, cols: int) -> None:
        """Become larger. Spare rows are kept, so that growing line by line takes linear time."""
        if cols != self._cols:
            self._resize(rows, cols, (0, 0))
        elif rows > self._rows:
            reserve = self._cells.base
            if not isinstance(reserve, np.ndarray) or reserve.shape[1] < rows:
                reserve = np.zeros((4, rows + rows // 2, cols), np.uint32)
                reserve[:, : self._rows] = self._cells
            self._cells, self._rows = reserve[:, :rows], rows
            self._locate()
            self._resized()

    def _resize(self, rows: int, cols: int, keep: tuple[int, int]) -> None:
        changed = (rows, cols) != self.size
        if changed or keep != (0, 0):
            if self._bitmap is not None:
                self.erase()
            self._rebuild(rows, cols, *keep)
            self._locate()
        if changed:
            self._resized()

    def _resized(self) -> None:
        if self.on_resize is not None:
            self.on_resize(self)
        for child in list(self._children):
            child._parent_resized()

    def _parent_resized(self) -> None:
        if self.on_parent_resize is not None and not self._destroyed:
            self.on_parent_resize(self)

    def _set_text_color(self, color: int) -> None:
        self._text_color = color
        self.base = self.base

    def _leave_pile(self) -> None:
        self._flush()
        self._pile._damage(self._view)
        self._pile._touched.pop(self, None)
        del self._pile._planes[self]
        self._view = NOWHERE

    def _neighbour(self, step: int) -> Plane | None:
        self._check_alive()
        planes = list(self._pile._planes)
        at = planes.index(self) + step
        return planes[at] if 0 <= at < len(planes) else None

    def _restack(self, other: Plane | None, *, above: bool) -> None:
        self._check_alive()
        family = set(self._family())
        if other is not None:
            _check_plane(other)
            if other._pile is not self._pile:
                raise ValueError("the planes are in different piles; reparent one first")
            if other is self:
                raise ValueError("a plane cannot be stacked against itself")
            family.discard(other)
        moved = [plane for plane in self._pile._planes if plane in family]
        rest = [plane for plane in self._pile._planes if plane not in family]
        at = len(rest) * above if other is None else rest.index(other) + above
        self._pile._planes = dict.fromkeys(rest[:at] + moved + rest[at:])
        for plane in moved:
            self._pile._damage(plane._view)

    def _check_free(self, action: str) -> None:
        self._check_alive()
        if self._standard:
            raise RuntimeError(f"the standard plane follows the terminal and cannot be {action}")


def _check_plane(other: object) -> None:
    if not isinstance(other, Plane):
        raise TypeError(f"expected another Plane, not {other!r}")
    other._check_alive()
