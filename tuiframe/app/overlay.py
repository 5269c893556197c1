"""Overlays, and the root widget that lays them over a screen's content."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeAlias, Unpack, cast

from tuiframe._messages import quote
from tuiframe.app.bindings import Binding
from tuiframe.app.component import Handled
from tuiframe.app.containers import Column, ContainerOptions
from tuiframe.app.sizing import Padding, checked_padding
from tuiframe.app.state import state
from tuiframe.app.widget import Widget
from tuiframe.engine.cell import Cell
from tuiframe.engine.color import Color
from tuiframe.engine.geometry import NOWHERE, Align, Rect, RectLike, checked_region, intersect
from tuiframe.engine.plane import Plane
from tuiframe.terminal.events import Mouse

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Result = TypeVar("Result", default=Any)
else:
    from typing import TypeVar

    Result = TypeVar("Result")

Position: TypeAlias = str | tuple[int, int] | Widget

_POSITIONS = {
    "-".join(filter(None, (row, col))) or "center": (Align(row or "center"), Align(col or "center"))
    for row in ("top", "", "bottom")
    for col in ("left", "", "right")
}


def _checked_position(position: Any) -> Position:
    match position:
        case str() if position in _POSITIONS:
            return position
        case Widget():
            return position
        case (int(y), int(x)):
            return y, x
    names = ", ".join(map(repr, _POSITIONS))
    raise ValueError(f"a position is (y, x), a widget, or one of {names}, not {quote(position)}")


class _Showing:
    """One time that an overlay is open. Each has its own result, however soon the next begins."""

    def __init__(self, covered_bindings: tuple[Binding, ...]) -> None:
        self.covered_bindings = covered_bindings
        self.closed = asyncio.Event()
        self.result: Any = None
        self.waiters = 0


class _CoveredBindings:
    """A property with no setter at all, so that a subclass may assign a value of its own."""

    def __get__(self, overlay: Overlay[Any] | None, owner: type) -> tuple[Binding, ...]:
        showing = getattr(overlay, "_tf_showing", None)
        return () if showing is None else showing.covered_bindings


class Overlay(Column, Generic[Result]):
    """A column that floats over the screen. Show it with `App.open`, and await it for its result.

    When it closes, the focus goes back to where it was.

    Args:
        *children: The widgets, from top to bottom.
        modal: Whether it takes all input. The app's own bindings are then disabled.
        dim: Whether it darkens what lies below.
        dismissible: Whether Escape closes it, with the result None. A click outside closes a modal
            one too.
        position: `"center"` (the default), `"top"`, `"bottom-right"` and so on; or `(y, x)`; or a
            widget. It is kept on the screen. Given a widget, it hangs under that, or over it if
            there is more room, and closes when that widget is hidden or disabled.
        margin: The cells that it keeps from the screen's edges while there is room. It is given
            like `padding`.
        on_close: Is called with the result.
        **options: The `ContainerOptions`.

    Example:
        ```python
        await app.open(tf.Overlay(Label("Press Escape"), dim=True, padding=1))
        ```
    """

    position = state[Position]("center", check=_checked_position)
    margin = state[Padding]((0, 0, 0, 0), check=checked_padding)
    stacks: ClassVar[bool] = False
    """Whether it stays above other overlays, and pushes older ones at its position aside."""
    covered_bindings = _CoveredBindings()
    """The app's `active_bindings` from just before it opened, for a palette or a page of help."""

    @position.watcher
    @margin.watcher
    def _tf_place_again(self) -> None:
        self._tf_relayout()

    def __init__(
        self,
        *children: Widget,
        modal: bool = True,
        dim: bool = False,
        dismissible: bool = True,
        position: Position | None = None,
        margin: Padding | None = None,
        on_close: Callable[[Result | None], object] | None = None,
        **options: Unpack[ContainerOptions],
    ) -> None:
        if on_close is not None and not callable(on_close):
            raise TypeError(
                f"on_close is a function, not {quote(on_close)}; leave out the parentheses"
            )
        super().__init__(*children, **options)
        self._tf_modal, self._tf_backdrop = modal, _Backdrop(self) if dim else None
        self._tf_showing: _Showing | None = None
        self._tf_escape: Binding | None = None
        self._tf_anchor: Rect | None = None  # Where the widget that it hangs from was last seen.
        self.dismissible, self.on_close = dismissible, on_close
        if position is not None:
            self.position = position
        if margin is not None:
            self.margin = margin

    @property
    def dismissible(self) -> bool:
        """Whether the user may close it without an answer."""
        return self._tf_escape is not None

    @dismissible.setter
    def dismissible(self, dismissible: bool) -> None:
        # Bound only while it does something, so that it never hides an Escape of the app's.
        if dismissible and self._tf_escape is None:
            self._tf_escape = Binding(("escape",), self._tf_dismiss, "Close", anywhere=True)
            self._tf_node.set_bindings((*self._tf_node.own_bindings, self._tf_escape))
        elif not dismissible and self._tf_escape is not None:
            Widget.unbind(self, self._tf_escape)
            self._tf_escape = None

    def draw(self, plane: Plane) -> None:
        """Hide what lies below."""
        plane.base = Cell(" ", fg=self.theme.text, bg=self.theme.surface)
        super().draw(plane)

    def close(self, result: Result | None = None) -> None:
        """Close it. Any thread may call this.

        Args:
            result: Goes to `on_close`, and to whoever awaits the overlay.
        """
        if (runtime := self._tf_node.runtime) is not None:
            runtime.call(partial(self._tf_close, self._tf_showing, result))

    def remove(self) -> None:
        """Close it without a result."""
        if self._tf_showing is None or self._tf_showing.closed.is_set():
            super().remove()
        else:
            Overlay.close(self)

    def __await__(self) -> Generator[Any, None, Result | None]:
        showing = self._tf_showing
        if showing is None:
            name = type(self).__name__
            raise RuntimeError(f"this {name} was never opened; write `await app.open({name}(...))`")
        if self._tf_node.runtime is not None:
            # The handler that waits must not hold up the very input that would close this.
            self._tf_node.runtime.input.release()
        showing.waiters += 1
        try:
            yield from showing.closed.wait().__await__()
        except asyncio.CancelledError:
            showing.waiters -= 1
            if not showing.waiters:
                self._tf_close(showing, None)  # Nobody is left to take the answer.
            raise
        return cast("Result | None", showing.result)

    def on_mouse(self, event: Mouse) -> Handled:
        """A modal overlay also receives what the pointer does outside it."""
        outside = not Rect(0, 0, *self.size).contains(event.y, event.x)
        # The second half of the double click that opened it is not meant to close it.
        if outside and event.action == "press" and event.clicks < 2 and self.dismissible:
            self.close()
            return True
        return False

    def _tf_close(self, showing: _Showing | None, result: Result | None) -> None:
        runtime = self._tf_node.runtime
        if showing is None or showing.closed.is_set() or runtime is None:
            return
        showing.result = result
        showing.closed.set()
        if self._tf_backdrop is not None:
            self._tf_backdrop.remove()
        super().remove()
        if self.on_close is not None:
            runtime.app._tf_node.emit(self.on_close, result)

    def _tf_dismiss(self) -> bool:
        """Close the topmost that may be dismissed, unless a subclass binds the key itself."""
        node = self._tf_node
        if any("escape" in each.keys for each in self._tf_declared_bindings):
            return False
        if node.parent is None or not isinstance(node.parent.widget, Root):
            return False
        shown = (each.widget for each in reversed(node.parent.placed))
        top = next((each for each in shown if isinstance(each, Overlay) and each.dismissible), self)
        top.close()
        return True

    def _tf_place(self, rows: int, cols: int) -> Rect:
        top, right, bottom, left = cast("tuple[int, int, int, int]", self.margin)
        height, width = self._tf_node.fit(rows, cols, stretch=False)
        if isinstance(self.position, str):
            down, across = _POSITIONS[self.position]
            y, x = down.offset(rows, height), across.offset(cols, width)
        elif isinstance(self.position, Widget):
            y, x, gap, _ = self.position.bounds
            below = rows - y - gap
            y += -height if height > below and y > below else gap
        else:
            y, x = self.position
        y, x = _kept(y, rows - height, top, bottom), _kept(x, cols - width, left, right)
        return Rect(y, x, height, width)


def _kept(at: int, spare: int, before: int, after: int) -> int:
    """A place along an axis, within the margins, which share the spare cells if those are few."""
    if spare < before + after:
        return max(spare * before // (before + after or 1), 0)
    return max(min(at, spare - after), before)


class _Backdrop(Widget):
    def __init__(self, overlay: Overlay[Any]) -> None:
        self.overlay = overlay

    def draw(self, plane: Plane) -> None:
        ground = self.theme.background
        if ground.is_default or self.capabilities.colors < 256:
            # Without colours to mix, grey text is all the dimming there is.
            plane.base = Cell(fg=self.theme.muted)
        else:
            shade = Color(ground.mix("#000000", 0.45), alpha="blend")
            plane.base = Cell(fg=shade, bg=shade)


class Root(Widget):
    """The top of a screen's tree: the theme's background, the content, and then the overlays."""

    def __init__(self) -> None:
        super().__init__()
        self._tf_node.is_root = True

    def draw(self, plane: Plane) -> None:
        plane.base = Cell(" ", fg=self.theme.text, bg=self.theme.background)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[Widget, RectLike]]:
        stacked: list[Overlay[Any]] = []
        placed: list[tuple[Widget, RectLike]] = []
        modal = None  # The index and the box of the topmost.
        for child, region in super().arrange(rows, cols):
            if not isinstance(child, Overlay):
                if not isinstance(child, _Backdrop) or child.overlay.visible:
                    placed.append((child, region))
            elif child.stacks and not child._tf_modal:
                stacked.append(child)
            else:
                place = child._tf_place(rows, cols)
                modal = (len(placed), checked_region(place)) if child._tf_modal else modal
                placed.append((child, place))
        above = list(_stack(stacked, rows, cols))[::-1]
        if modal is not None:  # Keys answer it, so only the newest of a stack may cover any of it.
            at, box = modal
            older = above[:-1]
            under = [it for it in older if intersect(checked_region(it[1]), box) is not NOWHERE]
            placed[at:at], above = under, [it for it in above if it not in under]
        return placed + above

    def open(self, overlay: Overlay[Any]) -> None:
        """Mount an overlay on top."""
        if not hasattr(overlay, "_tf_modal"):
            raise TypeError(f"{type(overlay).__name__}.__init__ must call super().__init__()")
        if overlay._tf_node.parent is not None:
            raise ValueError(f"this {type(overlay).__name__} is already open")
        runtime = self._tf_node.runtime
        overlay._tf_showing = _Showing(tuple(runtime.input.active_bindings()) if runtime else ())
        if overlay._tf_backdrop is not None:
            self.mount(overlay._tf_backdrop)
        # What loses the focus may open another, which then takes the input and belongs on top.
        index = len(self._tf_node.children)
        if overlay._tf_modal and (screen := self._tf_node.screen) is not None:
            screen.focus.trap(overlay._tf_node)
            # Whatever the handler that opened it awaits next, its buttons have to work.
            screen.runtime.input.release(for_modal=True)
        self.mount(overlay, index=index)

    def follow_anchors(self) -> None:
        """After a layout: move or close the overlays whose position is a widget."""
        for child in self.children:
            if isinstance(child, Overlay) and isinstance(anchor := child.position, Widget):
                if anchor.plane is None or not (anchor.plane.exposed.rows and anchor.enabled):
                    child.close()
                elif anchor.bounds != child._tf_anchor:
                    child._tf_anchor = anchor.bounds
                    child._tf_node.refresh()
                    self.refresh()

    def close_overlays(self) -> None:
        """Close them all, so that nobody waits for one in vain."""
        for child in reversed(self.children):
            if isinstance(child, Overlay):
                child.close()


def _stack(overlays: list[Overlay[Any]], rows: int, cols: int) -> Iterator[tuple[Widget, Rect]]:
    """The newest at its position, and older ones further from that edge for as long as they fit."""
    taken: dict[object, int] = {}
    for overlay in reversed(overlays):
        position = overlay.position
        used = taken.get(position, 0)
        if overlay.visible and (used < rows or not used):
            place = overlay._tf_place(rows, cols)
            y = place.y - used if str(position).startswith("bottom") else place.y + used
            taken[position] = used + place.rows
            if not used or 0 <= y <= rows - place.rows:
                yield overlay, place._replace(y=y)
