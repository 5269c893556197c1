"""Row and Column."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, compress, count
from operator import ne
from typing import Any, ClassVar, NamedTuple, Unpack, cast

from tuiframe.app.measuring import Arrangement, Plan, Tracks
from tuiframe.app.sizing import Need, Padding, Track, checked_cells, checked_padding
from tuiframe.app.state import state
from tuiframe.app.theme import checked_color
from tuiframe.app.widget import Widget, WidgetOptions
from tuiframe.engine.cell import Cell
from tuiframe.engine.color import ColorLike
from tuiframe.engine.geometry import Align, Rect, RectLike
from tuiframe.engine.plane import Plane


def _checked_alignment(value: Align | str) -> Align | str:
    return value if value == "stretch" else Align(value)


class ContainerOptions(WidgetOptions, total=False):
    """The keyword arguments of `Row`, `Column` and `Grid`. Each is also an attribute.

    Args:
        gap: Cells between children.
        padding: Cells inside the edges: `1`, `(vertical, horizontal)` or
            `(top, right, bottom, left)`.
        align: Across the axis, or within a grid's cell: `"stretch"` (the default), or `"start"`,
            `"center"` or `"end"` at the content's size.
        justify: Along the axis, when the children leave room: `"start"` (the default), `"center"`
            or `"end"`.
        bg: The colour that fills the container, or the name of a role of the theme. A subclass
            with its own `draw` calls `super().draw(plane)` first to get it.

    Example:
        ```python
        tf.Column(Label("One"), Label("Two"), gap=1, padding=(1, 2), bg="surface")
        ```
    """

    gap: int
    padding: Padding
    align: Align | str
    justify: Align | str
    bg: ColorLike | None


class Settings(NamedTuple):
    """A container's options, as its layout uses them."""

    gap: int
    margins: tuple[int, ...]
    align: Align | None
    """None stretches."""
    justify: Align
    extra: Any

    def inner(self, rows: int, cols: int) -> Rect:
        """What the padding and the border leave."""
        top, right, bottom, left = self.margins
        return Rect(top, left, max(rows - top - bottom, 0), max(cols - left - right, 0))

    def gaps(self, tracks: int) -> int:
        """The cells between so many tracks."""
        return self.gap * max(tracks - 1, 0)

    def offset(self, room: int, size: int) -> int:
        """Where a child begins in its cell."""
        return 0 if self.align is None else max(self.align.offset(room, size), 0)

    def positions(self, sizes: list[int], start: int, room: int) -> list[int]:
        """Where each size begins along an axis, justified."""
        if self.justify is not Align.START:
            start += max(self.justify.offset(room, sum(sizes) + self.gaps(len(sizes))), 0)
        steps = map(self.gap.__add__, sizes) if self.gap else sizes
        return list(accumulate(steps, initial=start))[:-1]


class Slots(NamedTuple):
    """The room that each child of a container gets, as a list for each of its four numbers."""

    tops: list[int]
    lefts: list[int]
    heights: list[int]
    widths: list[int]
    offered: int = 0
    """The rows that the children of a column were measured in."""


class Container(Widget):
    """A widget that lays out its children."""

    gap = state(0, check=checked_cells)
    padding = state[Padding]((0, 0, 0, 0), check=checked_padding)
    align = state[Align | str]("stretch", check=_checked_alignment)
    justify = state[Align | str](Align.START, check=Align)
    bg = state[ColorLike | None](None, check=checked_color, added=True)
    inset: ClassVar[int] = 0
    """Cells on each side, outside the padding, that a subclass keeps for a border."""

    def __init__(self, *children: Widget, **options: Unpack[ContainerOptions]) -> None:
        checked_cells(self.inset, f"{type(self).__name__}.inset")
        checked_color(options.get("bg"))
        for name in ("gap", "padding", "align", "justify", "bg"):
            if name in options:
                setattr(self, name, cast("dict[str, object]", options).pop(name))
        super().__init__(**cast("WidgetOptions", options))
        for child in children:
            self._tf_mount(child)

    def draw(self, plane: Plane) -> None:
        """Fill the background, if there is a `bg`."""
        if (bg := Container.bg.value_in(self)) is not None:
            plane.base = Cell(" ", fg=self.theme.text, bg=self.theme.resolve(bg))

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """What the children, the gaps and the padding add up to."""
        as_size = self._tf_node.as_size
        return as_size(self._tf_content(0, rows, cols)), as_size(self._tf_content(1, rows, cols))

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[Widget, RectLike]]:
        """Share the room by each child's `width` and `height`."""
        plan = self._tf_plan()
        slots = self._tf_slots(plan, plan.settings.inner(rows, cols))
        for index, child in enumerate(plan.children):
            yield child.owner, self._tf_region(plan, slots, index)

    def _tf_rearrange(self, rows: int, cols: int, *, everything: bool) -> Arrangement:
        if type(self).arrange is not Container.arrange:
            return super()._tf_rearrange(rows, cols, everything=everything)
        plan = self._tf_plan()
        old: Slots | None = plan.arranged
        new = plan.arranged = self._tf_slots(plan, plan.settings.inner(rows, cols))
        moved, plan.misplaced = plan.misplaced, set()
        if old is None or everything or old.offered != new.offered:
            indexes: Iterable[int] = range(len(plan.children))
            everything = True
        else:
            for before, after in zip(old[:4], new[:4], strict=True):
                if before is not after and before != after:
                    moved.update(compress(count(), map(ne, before, after)))
            indexes = sorted(moved)
        regions = {plan.children[at]: self._tf_region(plan, new, at) for at in indexes}
        return Arrangement(regions, everything)

    def _tf_need(self, axis: int, rows: int, cols: int) -> Need:
        if getattr(self.measure, "__func__", None) is Container.measure:
            return self._tf_content(axis, rows, cols)
        need = self._tf_node.measured_need(axis, rows, cols)
        return need._replace(size=self._tf_content(axis, rows, cols).size) if need.fills else need

    def _tf_content(self, axis: int, rows: int, cols: int) -> Need:
        plan = self._tf_plan()
        size, fills, most = self._tf_children_need(plan, axis, plan.settings.inner(rows, cols))
        margins = sum(plan.settings.margins[axis::2])
        return Need(size + margins, True, most + margins) if fills else Need(size + margins)

    def _tf_plan(self) -> Plan:
        node, inset, align = self._tf_node, self.inset, self.align
        given = self.gap, self.padding, inset, align, self.justify, self._tf_extra_settings()
        if node.plan is None or node.plan.notes["given"] != given:
            margins = tuple(
                side + inset for side in cast("tuple[int, ...]", checked_padding(given[1]))
            )
            aligned = align if isinstance(align, Align) else None
            settings = Settings(given[0], margins, aligned, Align(given[4]), given[5])
            node.plan = Plan(
                [child for child in node.children if child.options().visible], settings
            )
            unwatched = any(child.unwatched for child in node.children)
            node.plan.notes["given"] = None if unwatched else given
        return node.plan

    def _tf_extra_settings(self) -> object:
        return None

    def _tf_children_need(self, plan: Plan, axis: int, inner: Rect) -> Need:
        """What the children and the gaps need of an axis."""
        raise NotImplementedError

    def _tf_slots(self, plan: Plan, inner: Rect) -> Slots:
        """Share the room."""
        raise NotImplementedError

    def _tf_region(self, plan: Plan, slots: Slots, index: int) -> RectLike:
        """Fit a child into its slot."""
        raise NotImplementedError


class Row(Container):
    """Children from left to right.

    Args:
        *children: The widgets. Their `width` options share the columns.
        **options: The `ContainerOptions`.

    Example:
        ```python
        tf.Row(Label("Name", width=10), TextInput(), gap=1)
        ```
    """

    def _tf_children_need(self, plan: Plan, axis: int, inner: Rect) -> Need:
        across, room = _widths(plan, inner)
        if axis:
            return across.end_to_end(plan.settings.gaps(len(plan.children)))
        widths, rows = across.share(room), inner.rows
        key = 0, rows, *widths
        return plan.tracks(
            key, lambda at: plan.children[at].claim(0, rows, widths[at])
        ).side_by_side()

    def _tf_slots(self, plan: Plan, inner: Rect) -> Slots:
        across, room = _widths(plan, inner)
        widths = across.share(room)
        lefts = plan.settings.positions(widths, inner.x, inner.cols)
        return Slots([inner.y] * len(widths), lefts, [inner.rows] * len(widths), widths)

    def _tf_region(self, plan: Plan, slots: Slots, index: int) -> RectLike:
        settings, rows, cols = plan.settings, slots.heights[index], slots.widths[index]
        height = plan.children[index].fit_axis(0, rows, cols, stretch=settings.align is None)
        return slots.tops[index] + settings.offset(rows, height), slots.lefts[index], height, cols


class Column(Container):
    """Children from top to bottom.

    Args:
        *children: The widgets. Their `height` options share the rows.
        **options: The `ContainerOptions`.

    Example:
        ```python
        tf.Column(Label("Requests"), Plot(), Footer(), padding=1)
        ```
    """

    def _tf_children_need(self, plan: Plan, axis: int, inner: Rect) -> Need:
        gaps = plan.settings.gaps(len(plan.children))
        rows, cols = max(inner.rows - gaps, 0), inner.cols
        if not axis:
            return _heights(plan, rows, cols).end_to_end(gaps)
        across = plan.tracks((1, rows, cols), lambda at: plan.children[at].claim(1, rows, cols))
        return across.side_by_side()

    def _tf_slots(self, plan: Plan, inner: Rect) -> Slots:
        children = len(plan.children)
        room = max(inner.rows - plan.settings.gaps(children), 0)
        offered = _rows_to_offer(plan, room, inner.cols)
        heights = _heights(plan, offered, inner.cols).share(room)
        tops = plan.settings.positions(heights, inner.y, inner.rows)
        return Slots(tops, [inner.x] * children, heights, [inner.cols] * children, offered)

    def _tf_region(self, plan: Plan, slots: Slots, index: int) -> RectLike:
        settings, rows, cols = plan.settings, slots.heights[index], slots.widths[index]
        child = plan.children[index]
        width = child.fit_axis(1, slots.offered, cols, stretch=settings.align is None)
        return slots.tops[index], slots.lefts[index] + settings.offset(cols, width), rows, width


def _widths(plan: Plan, inner: Rect) -> tuple[Tracks, int]:
    """The claims of a row's children, and the columns that they share."""
    rows, room = inner.rows, max(inner.cols - plan.settings.gaps(len(plan.children)), 0)
    return plan.tracks((1, rows, room), lambda at: plan.children[at].claim(1, rows, room)), room


def _heights(plan: Plan, rows: int, cols: int) -> Tracks:
    """The claims of a column's children."""

    def ask(index: int) -> Track:
        child = plan.children[index]
        width = child.fit_axis(1, rows, cols, stretch=plan.settings.align is None)
        return child.claim(0, rows, width)

    return plan.tracks((0, rows, cols), ask)


def _rows_to_offer(plan: Plan, room: int, cols: int) -> int:
    """The rows to measure a column's children in, when it is arranged.

    A column that scrolls was measured in its window, and then got the larger height that it asked
    for. Its children keep those answers, or each new row would have them all measured again.
    """
    if "percent" not in plan.notes:
        heights = (child.options().axes[0].size for child in plan.children)
        plan.notes["percent"] = any("%" in str(height) for height in heights)
    if not plan.notes["percent"]:
        for axis, rows, width in reversed(cast("list[tuple[int, int, int]]", list(plan.known))):
            was_less = not axis and width == cols and rows < room
            if was_less and _heights(plan, rows, cols).end_to_end().size == room:
                return rows
    return room
