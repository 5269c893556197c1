"""Overlays, and the root widget that lays them over a screen's content."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, Any, Generic, Unpack

from tuiframe.app.bindings import binding
from tuiframe.app.claims import fit
from tuiframe.app.component import Handled
from tuiframe.app.containers import Column, ContainerOptions
from tuiframe.app.state import layout_state
from tuiframe.app.widget import Widget
from tuiframe.engine.cell import Cell
from tuiframe.engine.color import Color
from tuiframe.engine.geometry import Align, Rect, RectLike
from tuiframe.engine.plane import Plane
from tuiframe.terminal.events import Mouse

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Result = TypeVar("Result", default=Any)
else:
    from typing import TypeVar

    Result = TypeVar("Result")

_POSITIONS = {
    "-".join(filter(None, (row, col))) or "center": (Align(row or "center"), Align(col or "center"))
    for row in ("top", "", "bottom")
    for col in ("left", "", "right")
}


def _checked_position(position: Any) -> str | tuple[int, int]:
    match position:
        case str() if position in _POSITIONS:
            return position
        case (int(y), int(x)):
            return y, x
    names = ", ".join(map(repr, _POSITIONS))
    raise ValueError(f"a position is (y, x) or one of {names}, not {position!r}")


class Overlay(Column, Generic[Result]):
    """A column that floats over the screen. Show it with `App.open`, and await it for its result.

    A `modal` one takes all input and gives the focus back when it closes. `dim` darkens what lies
    below. Escape closes a `dismissible` one, and so does a click outside it if it is modal.
    """

    position = layout_state[str | tuple[int, int]]("center", check=_checked_position)
    """"center", "top", "bottom-right" and so on, or `(y, x)`. It is kept on the screen."""

    def __init__(
        self,
        *children: Widget,
        modal: bool = True,
        dim: bool = False,
        dismissible: bool = True,
        position: str | tuple[int, int] | None = None,
        on_close: Callable[[Result | None], object] | None = None,
        **options: Unpack[ContainerOptions],
    ) -> None:
        super().__init__(*children, **options)
        self._tf_modal, self._tf_backdrop = modal, _Backdrop() if dim else None
        self.dismissible, self.on_close = dismissible, on_close
        if position is not None:
            self.position = position
        self._tf_result: Result | None = None
        self._tf_closed = asyncio.Event()
        self._tf_closed.set()

    def draw(self, plane: Plane) -> None:
        """Hide what lies below."""
        plane.base = Cell(" ", fg=self.theme.text, bg=self.theme.surface)

    def close(self, result: Result | None = None) -> None:
        """Take it down. `result` goes to `on_close` and to whoever awaits it."""
        runtime = self._tf_node.runtime
        if self._tf_closed.is_set() or runtime is None:
            return
        self._tf_result = result
        self._tf_closed.set()
        super().remove()
        if self._tf_backdrop is not None:
            self._tf_backdrop.remove()
        runtime.app.emit(self.on_close, result)

    def remove(self) -> None:
        """Close it without a result."""
        self.close()
        super().remove()

    def __await__(self) -> Generator[Any, None, Result | None]:
        if self._tf_node.runtime is not None:
            # The handler that waits must not hold up the very input that would close this.
            self._tf_node.runtime.input.release()
        yield from self._tf_closed.wait().__await__()
        return self._tf_result

    def on_mouse(self, event: Mouse) -> Handled:
        """A modal overlay also receives what the pointer does outside it."""
        outside = not Rect(0, 0, *self.size).contains(event.y, event.x)
        if outside and event.action == "press" and self.dismissible:
            self.close()
            return True
        return False

    @binding("escape")
    def _tf_dismiss(self) -> bool:
        if self.dismissible:
            self.close()
        return self.dismissible

    def _tf_place(self, rows: int, cols: int) -> RectLike:
        height, width = fit(self, rows, cols, stretch=False)
        if isinstance(self.position, str):
            down, across = _POSITIONS[self.position]
            y, x = down.offset(rows, height), across.offset(cols, width)
        else:
            y, x = self.position
        return max(min(y, rows - height), 0), max(min(x, cols - width), 0), height, width


class _Backdrop(Widget):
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

    def draw(self, plane: Plane) -> None:
        plane.base = Cell(" ", fg=self.theme.text, bg=self.theme.background)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[Widget, RectLike]]:
        for child, region in super().arrange(rows, cols):
            yield child, child._tf_place(rows, cols) if isinstance(child, Overlay) else region

    def open(self, overlay: Overlay[Any]) -> None:
        """Mount an overlay on top."""
        if overlay._tf_node.parent is not None:
            raise ValueError(f"this {type(overlay).__name__} is already open")
        overlay._tf_result, overlay._tf_closed = None, asyncio.Event()
        if overlay._tf_backdrop is not None:
            self.mount(overlay._tf_backdrop)
        if overlay._tf_modal and self._tf_node.screen is not None:
            self._tf_node.screen.focus.trap(overlay._tf_node)
        self.mount(overlay)

    def close_overlays(self) -> None:
        """Close them all, so that nobody waits for one in vain."""
        for child in reversed(self.children):
            if isinstance(child, Overlay):
                child.close()
