"""The plane: a surface with a place in a pile and in a family."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from tuiframe._messages import quote
from tuiframe.engine.box_index import BoxIndex
from tuiframe.engine.geometry import (
    EVERYWHERE,
    NOWHERE,
    Box,
    OpacityRegion,
    Rect,
    area,
    checked_place,
    checked_size,
    intersect,
    shift,
)
from tuiframe.engine.merge import merge
from tuiframe.engine.surface import Surface
from tuiframe.engine.turning import turn

if TYPE_CHECKING:
    from tuiframe.engine.pile import Pile

_MANY_CHILDREN = 48  # From here on, it pays to look up which of them show.
_FEW_CELLS = 100  # All of these cost less to composite than their damage does to narrow down.
_OPAQUE: tuple[OpacityRegion, ...] = ()


class Plane(Surface):
    """A rectangle of cells in a pile. Make one with `Pile.new_plane` or `Plane.new_plane`.

    Drawing outside a plane clips. A child lies relative to its parent, and moves, hides,
    restacks and is destroyed with it.

    Example:
        ```python
        card = pile.new_plane(5, 20, y=2, x=4)
        card.base = tf.Cell(" ", bg="navy")
        card.put_text(1, 2, "Hello", style="bold")
        ```
    """

    __slots__ = (
        "__dict__", "__weakref__", "_child_clip", "_child_index", "_children", "_clip_children",
        "_fades", "_left", "_next_backdrop", "_opacities", "_opacity_regions", "_parent", "_pile",
        "_standard", "_top", "_view", "_visible", "_x", "_y",
    )  # fmt: skip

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
        if pile is None or not hasattr(pile, "_order"):
            raise TypeError("a plane belongs to a pile: use Pile(rows, cols).new_plane(rows, cols)")
        super().__init__(*checked_size(rows, cols), pile._text_color)
        self._pile, self._parent = pile, parent
        self._children: dict[Plane, None] = {}
        self._child_index: BoxIndex[Plane] | None = None
        self._y, self._x = checked_place(y, x)
        self._visible, self._clip_children, self._standard = True, False, False
        # These are in the pile's coordinates. Out of sight, the corner is not kept up to date.
        self._top = self._left = 0
        self._view = NOWHERE  # What shows of this plane.
        self._child_clip = NOWHERE  # Where its children may show, while it has any.
        self._opacities: dict[Box | None, float] = {}  # Those below 1, by region; None is all.
        self._fades: dict[Box | None, list[float]] = {}  # Where each running fade will end.
        self._opacity_regions: tuple[OpacityRegion, ...] = ()  # Its opacities and its ancestors'.
        self._next_backdrop = 0  # The first frame of the pile in which it may get one.
        pile._order.append(self)
        if parent is not None:
            parent._add_child(self)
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
        """Make a child at `(y, x)` of this plane, on top of the pile.

        Args:
            rows: The number of rows.
            cols: The number of columns.
            y: The row of its top edge, on this plane.
            x: The column of its left edge.
        """
        self._check_alive()
        return Plane(self._pile, self, rows, cols, y, x)

    def move_to(self, y: int, x: int) -> None:
        """Put the top left corner at `(y, x)` of the parent, or else of the pile.

        Args:
            y: The row.
            x: The column.
        """
        self._check_free("moved")
        self._y, self._x = checked_place(y, x)
        self._locate()

    def move_by(self, y: int, x: int) -> None:
        """Move down by `y` and right by `x`.

        Args:
            y: Rows down, or up if negative.
            x: Columns to the right, or to the left if negative.
        """
        self.move_to(self._y + y, self._x + x)

    def resize(self, rows: int, cols: int, *, keep: tuple[int, int] = (0, 0)) -> None:
        """Take a new size. The content stays.

        Args:
            rows: The number of rows.
            cols: The number of columns.
            keep: The `(y, x)` of the old cell that becomes the top left one.
        """
        self._check_free("resized")
        y, x = keep
        self._resize(*checked_size(rows, cols), checked_place(y, x))

    def rotate(self, degrees: int) -> None:
        """Turn the content by quarter turns. The top left corner of the plane stays in place.

        Each half of a cell is one square pixel, so 8 rows by 32 columns become 16 by 16. The plane
        may hold only spaces, ▀, ▄ and █, which is what the "2x1" blitter draws. Anything else is
        a `ValueError`, and nothing changes. To turn a picture by any angle, see `Visual.rotate`.

        Args:
            degrees: A multiple of 90. Positive is clockwise.
        """
        self._check_free("turned")
        self._check_drawable()
        if degrees % 90:
            raise ValueError(f"a plane turns by a multiple of 90 degrees, not by {degrees}")
        cells, size = turn(self._cells, int(degrees // 90), self._base.text_fg), self.size
        self.erase()
        self._rebuild(cells.shape[1], cells.shape[2], 0, 0)
        self._put_cells(0, 0, cells)
        self._locate()
        if self.size != size:
            self._resized()

    def translate(self, y: int, x: int, to: Plane | None = None) -> tuple[int, int]:
        """This plane's `(y, x)` in the coordinates of another plane, or else of the pile.

        Args:
            y: The row.
            x: The column.
            to: The other plane.
        """
        self._check_alive()
        top, left = self._corner()
        if to is None:
            return y + top, x + left
        _check_plane(to)
        its_top, its_left = to._corner()
        return y + top - its_top, x + left - its_left

    @property
    def above(self) -> Plane | None:
        """The next plane up in the pile."""
        self._check_alive()
        return self._pile._order.above[self]

    @property
    def below(self) -> Plane | None:
        """The next plane down in the pile."""
        self._check_alive()
        return self._pile._order.below[self]

    def raise_to_top(self) -> None:
        """Put this plane and its descendants above all others."""
        self._restack(None, above=True)

    def lower_to_bottom(self) -> None:
        """Put this plane and its descendants below all others."""
        self._restack(None, above=False)

    def move_above(self, other: Plane) -> None:
        """Put this plane and its descendants directly above `other`.

        Args:
            other: A plane of the same pile.
        """
        self._restack(other, above=True)

    def move_below(self, other: Plane) -> None:
        """Put this plane and its descendants directly below `other`.

        Args:
            other: A plane of the same pile.
        """
        self._restack(other, above=False)

    def reparent(self, parent: Plane | Pile) -> None:
        """Hand this family to another plane, or to a pile, keeping `y` and `x`.

        A family that changes pile goes on top of the new one.

        Args:
            parent: The new parent, or a pile for none.
        """
        self._check_free("reparented")
        from tuiframe.engine.pile import Pile

        if not isinstance(parent, (Plane, Pile)):
            raise TypeError(f"a new parent is a Plane or a Pile, not {quote(parent)}")
        family = set(self._family())
        if isinstance(parent, Plane):
            parent._check_alive()
            if parent in family:
                raise ValueError("a plane cannot become a child of itself or of its descendant")
        if self._parent is not None:
            self._parent._remove_child(self)
        self._parent, pile = (parent, parent._pile) if isinstance(parent, Plane) else (None, parent)
        if pile is not self._pile:
            for plane in self._pile._order.sorted(family):
                plane._leave_pile()
                plane._pile, plane._next_backdrop = pile, 0
                pile._order.append(plane)
                plane._set_text_color(pile._text_color)
                plane._changed()
        if self._parent is not None:
            self._parent._add_child(self)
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

        Args:
            target: The plane that is drawn on.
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
            self._parent._remove_child(self)
        for plane in list(self._family()):
            plane._leave_pile()
            plane._release_cells(0, 0)
            plane._child_index = None
            plane._parent, plane._children, plane._handles, plane._bitmap = None, {}, {}, None
            plane._destroyed = True

    def _roles(self) -> tuple[int, ...]:
        return self._pile._roles

    def _changed(self) -> None:
        touched = self._pile._touched
        first, touched[self] = not touched, None
        if first:
            self._pile._notify()

    def _take_damage(self) -> list[Box]:
        """The boxes of the pile in which this plane's cells changed since the last call."""
        self._flush()
        boxes, self._damaged = self._damaged, []
        top, left, view = self._top, self._left, self._view
        if self._rows * self._cols <= _FEW_CELLS:
            return [view] if boxes and view is not NOWHERE else []
        boxes = [intersect(shift(box, top, left), view) for box in boxes]
        return [box for box in boxes if box is not NOWHERE]

    def _damage_view(self) -> None:
        """Have all that shows composited again. A plane on which nothing is drawn needs nothing."""
        drawn = self._drawn_box is not NOWHERE or self._written or self._damaged
        if drawn or not self._base.clear or self._bitmap is not None:
            self._pile._damage(self._view)

    def _family(self) -> Iterator[Plane]:
        waiting = [self]
        while waiting:
            plane = waiting.pop()
            yield plane
            waiting += plane._children

    def _add_child(self, child: Plane) -> None:
        if not self._children:
            self._child_clip = self._clip_of_children()
            self._top, self._left = self._corner()
            self._opacity_regions = self._opacities_at(self._top, self._left)
        self._children[child] = None
        if len(self._children) == 1:
            self._update_parents_index()

    def _remove_child(self, child: Plane) -> None:
        del self._children[child]
        if self._child_index is not None:
            self._child_index.remove(child)

    def _corner(self) -> tuple[int, int]:
        """Where the top left corner lies in the pile."""
        y = x = 0
        plane: Plane | None = self
        while plane is not None and plane._view is NOWHERE:
            y, x, plane = y + plane._y, x + plane._x, plane._parent
        return (y, x) if plane is None else (y + plane._top, x + plane._left)

    def _clip_of_children(self) -> Box:
        """The box of the pile in which a child may show."""
        if self._clip_children:
            return self._view
        if not self._visible or not self.opacity:
            return NOWHERE
        return (0, 0, *self._pile.size) if self._parent is None else self._parent._child_clip

    def _opacities_at(self, top: int, left: int) -> tuple[OpacityRegion, ...]:
        regions = () if self._parent is None else self._parent._opacity_regions
        for box, opacity in self._opacities.items():
            regions += ((EVERYWHERE if box is None else shift(box, top, left), opacity),)
        return regions

    def _reach(self) -> Box:
        """The box of the parent outside which nothing of this family shows."""
        if self._children and not self._clip_children:
            return EVERYWHERE
        return self._y, self._x, self._y + self._rows, self._x + self._cols

    def _update_parents_index(self) -> None:
        if self._parent is not None and self._parent._child_index is not None:
            self._parent._child_index.put(self, self._reach())

    def _children_in(self, boxes: tuple[Box, Box]) -> Iterable[Plane]:
        """At least those children of which anything may lie in some boxes of this plane."""
        if len(self._children) < _MANY_CHILDREN:
            return self._children
        if self._child_index is None:
            self._child_index = BoxIndex()
            for child in self._children:
                self._child_index.put(child, child._reach())
        index = self._child_index
        return {child: None for box in boxes if area(box) for child in index.overlapping(box)}

    def _locate(self) -> None:
        """Work out anew where this family lies in the pile, and damage what moved.

        Descendants that were out of sight and stay so are not visited.
        """
        self._update_parents_index()
        pile, waiting = self._pile, [self]
        while waiting:
            plane = waiting.pop()
            parent, top, left = plane._parent, plane._y, plane._x
            if parent is None:
                clip, opacities = (0, 0, pile._rows, pile._cols), _OPAQUE
            else:
                top, left = top + parent._top, left + parent._left
                clip, opacities = parent._child_clip, parent._opacity_regions
            if plane._opacities:
                opacities = plane._opacities_at(top, left)
                clip = clip if plane.opacity else NOWHERE
            if not plane._visible:
                clip = NOWHERE
            view = intersect((top, left, top + plane._rows, left + plane._cols), clip)
            if plane._clip_children:
                clip = view
            moved = top != plane._top or left != plane._left or opacities != plane._opacity_regions
            if plane._children and (moved or clip != plane._child_clip):
                before = shift(plane._child_clip, -plane._top, -plane._left)
                if area(before) or clip is not NOWHERE:
                    waiting += plane._children_in((before, shift(clip, -top, -left)))
            if view != plane._view or (moved and view is not NOWHERE):
                plane._set_view(view)
            plane._top, plane._left, plane._opacity_regions = top, left, opacities
            plane._child_clip = clip

    def _set_view(self, view: Box) -> None:
        pile = self._pile
        if self._view is not NOWHERE:
            self._damage_view()
            pile._backdrops.forget(self)
        elif pile._exposed is not None:
            pile._exposed[self] = None
            pile._notify()
        self._view = view
        self._damage_view()
        pile._index.put(self, view)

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
            self._add_rows(rows)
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
        self._pile._backdrops.forget(self)  # Even if the same part of it shows.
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
        pile = self._pile
        self._damage_view()
        self._view = self._child_clip = NOWHERE
        pile._order.remove(self)
        pile._index.remove(self)
        pile._backdrops.forget(self)
        pile._touched.pop(self, None)
        pile._bitmap_planes.discard(self)
        if pile._exposed:
            pile._exposed.pop(self, None)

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
        order = self._pile._order
        moved = order.sorted(family)
        for plane in moved:
            order.remove(plane)
        # None is the place below the bottom plane.
        lower = order.below[other] if (other is None) == above else other
        for plane in moved:
            order.insert(plane, lower)
            plane._damage_view()
            self._pile._backdrops.forget(plane)
            lower = plane

    def _check_free(self, action: str) -> None:
        self._check_alive()
        if self._standard:
            raise RuntimeError(f"the standard plane follows the terminal and cannot be {action}")


def _check_plane(other: object) -> None:
    if not isinstance(other, Plane):
        raise TypeError(f"expected another Plane, not {quote(other)}")
    other._check_alive()
