"""The widget."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from operator import index as as_int
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    TypedDict,
    TypeVar,
    Unpack,
    dataclass_transform,
)

from tuiframe._messages import quote
from tuiframe.app.component import Component, unshadowed
from tuiframe.app.measuring import Arrangement, Tracks
from tuiframe.app.node import node_of, parting
from tuiframe.app.sizing import (
    FILLS,
    Need,
    Size,
    checked_cells,
    checked_cursor,
    checked_limit,
    checked_size,
)
from tuiframe.app.state import state
from tuiframe.app.theme import Theme
from tuiframe.engine.geometry import Rect, RectLike
from tuiframe.engine.plane import Plane
from tuiframe.terminal.sequences import CursorShape

if TYPE_CHECKING:
    from tuiframe.app.app import App

Child = TypeVar("Child", bound="Widget")
Class = TypeVar("Class", bound=type)

_DEFAULT_SHAPE: CursorShape = "default"


class WidgetOptions(TypedDict, total=False):
    """The keyword arguments of every widget. Each is also an attribute.

    A constructor of your own passes them on as `**options: Unpack[tf.WidgetOptions]`.

    Args:
        width: A number of cells; a part of the parent, such as `"30%"`; shares of what is left,
            such as `"2fr"`; or `"auto"`, the default, for the size of the content.
        height: The same, for the rows.
        min_width: The fewest columns that it takes.
        min_height: The fewest rows that it takes.
        max_width: The most columns that it takes, or None for no limit.
        max_height: The most rows that it takes, or None for no limit.
        visible: If False, it takes no room and no input, and goes on running.
        disabled: If True, it and its descendants take no input.

    Example:
        ```python
        Label("Status", width="25%", min_width=12, height=1)
        ```
    """

    width: Size
    height: Size
    min_width: int
    min_height: int
    max_width: int | None
    max_height: int | None
    visible: bool
    disabled: bool


@dataclass_transform(kw_only_default=True, eq_default=False)
def _inherited_options(cls: Class) -> Class:
    """Have type checkers add a class's annotated state to the constructors of `kit.options`."""
    return cls


@_inherited_options
class Widget(Component):
    """A rectangle of an app. Override `draw`; the rest is optional.

    Args:
        **options: The `WidgetOptions`. Each is also state, which can be assigned or given a default
            in a subclass.

    Example:
        ```python
        class Hello(tf.Widget):
            def draw(self, plane):
                plane.put_text(0, 0, "Hello", fg=self.theme.accent)
        ```
    """

    focusable = False
    """Whether Tab and a click give it the keyboard."""
    width: state[Size] = state[Size]("auto", check=checked_size)
    height: state[Size] = state[Size]("auto", check=checked_size)
    min_width: state[int] = state(0, check=checked_cells)
    min_height: state[int] = state(0, check=checked_cells)
    max_width: state[int | None] = state[int | None](None, check=checked_limit)
    max_height: state[int | None] = state[int | None](None, check=checked_limit)
    visible: state[bool] = state(True, check=bool)
    disabled: state[bool] = state(False, check=bool)
    cursor = state[tuple[int, int] | None](None, check=checked_cursor)
    """Where the terminal's cursor stands while this has the focus. `draw` may set it."""
    cursor_shape = _DEFAULT_SHAPE
    _tf_disabled: ClassVar[bool | None] = False  # The default; None if a subclass replaced it.
    _tf_looks_deep: ClassVar[bool] = False  # Whether its layout may ask for any descendant's size.

    def __init__(self, **options: Unpack[WidgetOptions]) -> None:
        self._tf_node.initialized = True
        for name, value in options.items():
            if name not in WidgetOptions.__optional_keys__:
                raise TypeError(f"{type(self).__name__} has no option {name!r}")
            setattr(self, name, value)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        watched = getattr(cls.disabled, "_watcher", None) is Widget._tf_redraw_family
        cls._tf_disabled = cls.disabled._default if watched else None
        cls._tf_unwatched = any(
            getattr(getattr(cls, name), "_watcher", None) is not Widget._tf_relayout
            for name in WidgetOptions.__optional_keys__ - {"disabled"}
        )
        cls._tf_looks_deep = any(
            not getattr(method, "__module__", "").startswith("tuiframe.app.")
            for method in (cls.measure, cls.arrange)
        )

    @width.watcher
    @height.watcher
    @min_width.watcher
    @min_height.watcher
    @max_width.watcher
    @max_height.watcher
    @visible.watcher
    def _tf_relayout(self) -> None:
        self._tf_node.relayout()

    @disabled.watcher
    def _tf_redraw_family(self) -> None:
        self._tf_node.refresh_family()

    # What a subclass overrides.

    def draw(self, plane: Plane) -> None:
        """Draw the widget. This is called after something changed, at most once a frame.

        Args:
            plane: A blank plane of the widget's size. Planes that are made from it last until the
                next draw.
        """

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The `(rows, cols)` that the content wants. None takes all the room on that axis.

        This is the size "auto". By default it is that of the largest child.

        Args:
            rows: The rows that there is room for. The answer may be more.
            cols: The columns that there is room for.
        """
        if not self._tf_node.children:
            return None, None
        as_size = self._tf_node.as_size
        return as_size(self._tf_content(0, rows, cols)), as_size(self._tf_content(1, rows, cols))

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The `(rows, cols)` that a widget which fills its room takes in `show` and `live`.

        Those have no height to fill. With None for the rows, the widget gets 12.

        Args:
            rows: The height of the terminal. The answer may be more.
            cols: The width that there is.
        """
        return None, None

    def compose(self) -> Widget | None:
        """Build the content of a widget that is made of others. It is called once."""
        return None

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[Widget, RectLike]]:
        """Give each child that should show its `(y, x, rows, cols)`, bottom first.

        Children are clipped to this widget. By default they all fill it.

        Args:
            rows: The height of this widget.
            cols: The width of this widget.
        """
        for child in list(self._tf_node.children):
            yield child.widget, (0, 0, *child.fit(rows, cols, stretch=True))

    def on_reveal(self, child: Widget, region: Rect) -> None:
        """Scroll or switch, so that a part of a child comes into view.

        Args:
            child: A direct child.
            region: The part, in the coordinates of the child.
        """

    def on_child_removed(self, child: Widget) -> None:
        """Called after a child has been removed, so that a container can forget it.

        Args:
            child: The widget that has left.
        """

    # The tree.

    @property
    def app(self) -> App:
        """The app that this runs in."""
        runtime = self._tf_node.runtime or parting.get()
        if runtime is None:
            raise RuntimeError(f"this {type(self).__name__} is not in a running app; see on_start")
        return runtime.app

    @property
    def parent(self) -> Widget | None:
        """The widget that this one is mounted in. A screen and an overlay have none."""
        parent = self._tf_node.parent
        return None if parent is None or parent.is_root else parent.widget

    @property
    def children(self) -> tuple[Widget, ...]:
        """The widgets that are mounted in this one."""
        return tuple(child.widget for child in self._tf_node.children)

    def mount(self, child: Child, *, index: int | None = None) -> Child:
        """Add a child, and return it.

        Args:
            child: A widget that has no parent.
            index: Its place among the children. By default it is the last.
        """
        node = node_of(child)
        if node.parent is not None:
            raise ValueError(f"this {type(child).__name__} is already mounted; remove() it first")
        self._tf_node.adopt(node, index)
        return child

    def remove(self) -> None:
        """Leave the parent. The tasks and timers of this widget and its descendants end."""
        self._tf_node.leave()

    # The screen.

    @property
    def theme(self) -> Theme:
        """The app's colours, fitted to the terminal."""
        runtime = self._tf_node.runtime
        return Theme.DARK if runtime is None else runtime.theme

    @property
    def plane(self) -> Plane | None:
        """The plane that this draws on while it is laid out, for fades."""
        return self._tf_node.plane

    @property
    def size(self) -> tuple[int, int]:
        """`(rows, cols)` as last laid out, or `(0, 0)` while it is not."""
        plane = self._tf_node.plane
        return (0, 0) if plane is None else plane.size

    @property
    def bounds(self) -> Rect:
        """Where it lies on the screen. If `draw` reads this, a move redraws the widget."""
        node, plane = self._tf_node, self._tf_node.plane
        if node.is_drawing() and node.screen is not None and plane is not None:
            node.screen.anchored[node] = plane.translate(0, 0)
        return Rect(0, 0, 0, 0) if plane is None else Rect(*plane.translate(0, 0), *plane.size)

    def preferred_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """`measure` with the size options applied: what a parent's `arrange` should ask.

        Args:
            rows: The rows that there is room for.
            cols: The columns that there is room for.
        """
        node = self._tf_node
        across = node.claim(1, rows, cols)
        down = node.claim(0, rows, min(cols, across.most if across.weight else round(across.size)))
        as_size = (node.parent or node).as_size
        return as_size(down.as_need()), as_size(across.as_need())

    def minimum_size(self, rows: int, cols: int) -> tuple[int, int]:
        """`preferred_size`, but where that would fill, the least that the content needs.

        Args:
            rows: The rows that there is room for.
            cols: The columns that there is room for.
        """
        node = self._tf_node
        across = node.claim(1, rows, cols)
        down = node.claim(0, rows, min(cols, across.most if across.weight else round(across.size)))
        return round(down.size), round(across.size)

    def reveal(self, region: RectLike | None = None) -> None:
        """Have the ancestors scroll or switch, so that this widget comes into view.

        Args:
            region: The `(y, x, rows, cols)` of it that matters. By default it is all of it.
        """
        self._tf_node.call(partial(self._tf_node.reveal, region))

    # Input.

    @property
    def accepts_text(self) -> bool:
        """Override this if `on_key` takes every printable key: bindings on those are not listed."""
        return False

    def focus(self) -> None:
        """Take the keyboard and come into view, now or when this begins to run."""
        if not self.focusable:
            raise ValueError(f"this {type(self).__name__} is not focusable")
        self._tf_node.call(self._tf_node.request_focus)

    @property
    def focused(self) -> bool:
        """Whether this has the keyboard."""
        node = self._tf_node
        node.note_read()
        return node.screen is not None and node.screen.focus.current is node

    @property
    def focus_within(self) -> bool:
        """Whether this or a descendant has the keyboard."""
        node = self._tf_node
        node.note_read()
        current = None if node.screen is None else node.screen.focus.current
        return current is not None and node in current.lineage()

    @property
    def hovered(self) -> bool:
        """Whether the pointer is over this or a descendant."""
        node = self._tf_node
        node.watches_hover = True
        node.note_read()
        return node.runtime is not None and node in node.runtime.input.hovered

    @property
    def enabled(self) -> bool:
        """Whether neither this nor an ancestor is disabled."""
        return self._tf_node.enabled()

    def _tf_mount(self, child: Widget) -> None:
        unshadowed(self).mount(child)

    def _tf_need(self, axis: int, rows: int, cols: int) -> Need:
        """One axis of `measure`, which leaves out the work for the other where it can."""
        if getattr(self.measure, "__func__", None) is Widget.measure:
            return self._tf_content(axis, rows, cols)
        return self._tf_node.measured_need(axis, rows, cols)

    def _tf_content(self, axis: int, rows: int, cols: int) -> Need:
        claims = [
            child.claim(axis, rows, cols if axis else child.fit_axis(1, rows, cols, stretch=True))
            for child in list(self._tf_node.children)
            if child.options().visible
        ]
        need = Tracks(claims).side_by_side() if claims else FILLS
        return need._replace(size=0) if need.fills else need

    def _tf_rearrange(self, rows: int, cols: int, *, everything: bool) -> Arrangement:
        """What `arrange` gives, with an error that names the widget if it is anything else."""
        name, places, regions = type(self).__name__, self.arrange(rows, cols), {}
        if places is None:
            raise TypeError(f"{name}.arrange must yield or return its children's places, not None")
        for place in places:
            try:
                child, (y, x, height, width) = place
                region: RectLike = as_int(y), as_int(x), as_int(height), as_int(width)
            except (TypeError, ValueError):
                raise TypeError(
                    f"{name}.arrange gave {quote(place)}, not a child and four integers, "
                    "(y, x, rows, cols)"
                ) from None
            if node_of(child).parent is not self._tf_node:
                raise ValueError(f"{name}.arrange placed a widget it did not mount")
            if child.visible:
                regions[child._tf_node] = region
        return Arrangement(regions, complete=True)
