"""A band: some rows of a display, in which one app runs as if they were its terminal."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AbstractContextManager, asynccontextmanager, contextmanager, suppress
from functools import lru_cache, partial
from inspect import isfunction
from typing import Any, Protocol, cast

from tuiframe.app.app import App
from tuiframe.app.host import Host
from tuiframe.app.node import node_of
from tuiframe.app.runtime import Runtime
from tuiframe.app.screen import Screen
from tuiframe.app.sizing import Need
from tuiframe.app.theme import Theme
from tuiframe.app.widget import Widget
from tuiframe.engine.color import Color
from tuiframe.engine.engine import Engine
from tuiframe.engine.frame import Frame
from tuiframe.terminal.capabilities import RGB, Capabilities
from tuiframe.terminal.events import Event, Key, Resize
from tuiframe.terminal.output import TextFile
from tuiframe.terminal.queue import EventQueue
from tuiframe.terminal.terminal import Terminal

MAX_ROWS = 10_000
_DEFAULT_ROWS = 12  # For a widget that would fill any height, and does not say what it needs.
_NARROW = 2  # A widget that is no wider is a divider, and as tall as its neighbours.


class Owner(Protocol):
    """Whoever shows a band. Its methods are called on the band's thread."""

    @property
    def frame_time(self) -> float: ...
    @property
    def window(self) -> tuple[int, int]: ...
    @property
    def capabilities(self) -> Capabilities: ...
    def rows_for(self, band: Band) -> int: ...
    def drawn(self, band: Band) -> None: ...
    def send(self, data: bytes) -> None: ...
    def repaint(self) -> None: ...
    def pass_on(self, band: Band, key: Key) -> bool: ...
    def lent(self) -> AbstractContextManager[object]: ...


class Band(Host):
    """Stands in for the terminal of an app or a widget, and keeps its latest frame."""

    keeps_last_frame = waits_for_tree = True
    _own = False

    def __init__(
        self,
        target: App | Widget,
        *,
        rows: int | None = None,
        fullscreen: bool = False,
        keep: bool = False,
        mouse: bool = False,
        output: TextFile | None = None,
        interactive: bool = True,
    ) -> None:
        self._widget = None if isinstance(target, App) else node_of(target).widget
        if target.running:
            raise ValueError(f"this {type(target).__name__} is already running in another display")
        self.app = target if isinstance(target, App) else App(target)
        self.rows, self.fullscreen, self.mouse, self.output = rows, fullscreen, mouse, output
        self.keep, self.interactive = keep, interactive
        self.wanted_rows = rows or 0
        self.frame: Frame | None = None
        self.cursor: tuple[int, int, bytes] | None = None
        self.size, self.capabilities = (0, 0), Capabilities()
        self.events = EventQueue()
        self.on_first_frame: Callable[[], object] = lambda: None
        self._loop: asyncio.AbstractEventLoop | None = None
        self._on_invalid: Callable[[], None] = lambda: None
        self._widest: int | None = None
        self._whole = self._finishing = False

    @property
    def frame_time(self) -> float:  # type: ignore[override]
        return self._owner.frame_time

    @property
    def runtime(self) -> Runtime | None:
        """The app's run, while it lasts."""
        runtime = self.app._tf_node.runtime
        return runtime if runtime is not None and runtime.host is self else None

    async def run(self, owner: Owner) -> None:
        """Run the app on this loop, until it exits or `finish` is called."""
        self._owner, self._loop = owner, asyncio.get_running_loop()
        self._follow_owner()
        with _out_of_its_parent(self._widget):
            await self.app._tf_run(lambda: _BandEngine(self), self)

    def finish(self, *, whole: bool) -> None:
        """Draw what is unfinished, and end the app. If `whole`, the window does not cut it."""
        self._whole, self._finishing = whole, True
        self._call(self._end)

    def update(self) -> None:
        """Take up the owner's size and capabilities. Safe from any thread."""
        self._call(self._follow_owner)

    def put(self, event: Event) -> None:
        """Give the app an event. Safe from any thread."""
        self._call(partial(self.events.put, event))

    def _call(self, callback: Callable[[], object]) -> None:
        if self._loop is not None:
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(callback)

    def _end(self) -> None:
        if (runtime := self.runtime) is not None:
            runtime.end(None)

    def _follow_owner(self) -> bool:
        owner = self._owner
        rows = self.wanted_rows if self._whole and not self.fullscreen else owner.rows_for(self)
        cols = min(self._widest or owner.window[1], owner.window[1])
        size, capabilities = (rows, cols), owner.capabilities
        if self._widget is not None:
            theme = _matching_theme(capabilities.background)
            if self.app.theme is not theme:
                self.app.theme = theme
        if (size, capabilities) == (self.size, self.capabilities):
            return False
        if size != self.size and self.frame is not None:
            self.events.put(Resize(*size))
        self.size, self.capabilities = size, capabilities
        self._on_invalid()
        return True

    # As the app's host.

    def need(self, widget: Widget, need: Need, axis: int, rows: int, cols: int) -> Need:
        if self.rows or self.fullscreen:
            return need
        size = _natural_size(widget, rows, cols)[axis]
        if size is None and axis:
            return need
        if size is None:
            is_spacer = not widget.children and type(widget).draw is Widget.draw
            width = widget.measure(rows, cols)[1] if widget.width == "auto" else widget.width
            is_divider = isinstance(width, int) and width <= _NARROW
            size = 1 if is_spacer or is_divider else need.size + _DEFAULT_ROWS
        return Need(min(size, need.most))

    def fit(self, screen: Screen) -> bool:
        if self._finishing:  # `finish` may have come before the app was up.
            screen.runtime.end(None)
        if screen.runtime.ended.is_set():  # What stays on the screen should not look active.
            self.interactive = False
            screen.focus.give(None)
        if not (self.rows or self.fullscreen):
            window, needs = self._owner.window, [0]
            for widget in screen.root.children:
                if widget.visible:
                    rows = widget.preferred_size(*window)[0]
                    needs.append(max(_DEFAULT_ROWS, widget.min_height) if rows is None else rows)
            self.wanted_rows = min(max(needs), MAX_ROWS)
            if self._widget is not None and self._widget.width == "auto":
                # A picture starts at the left, as printed text does.
                self._widest = _natural_size(self._widget, *window)[1]
        return self._follow_owner()

    def passes_on(self, key: Key, screen: Screen) -> bool:
        if key.name in ("tab", "shift+tab") and screen.focus.current is not None:
            return False
        return screen.focus.modal is None and self._owner.pass_on(self, key)

    # As the engine's terminal, and its session.

    @asynccontextmanager
    async def _session(self, _: object, on_invalid: Callable[[], None], *rest: object) -> Any:
        self._on_invalid = on_invalid
        try:
            yield self
        finally:
            self._on_invalid = lambda: None

    def show(self, frame: Frame) -> None:
        """Hand the owner a frame."""
        first, self.frame = self.frame is None, frame
        self._owner.drawn(self)
        if first:
            self.on_first_frame()

    def send(self, data: bytes) -> None:
        """Send the terminal a sequence that draws nothing."""
        self._owner.send(data)

    def repaint(self) -> None:
        """Have the terminal drawn afresh."""
        self._owner.repaint()

    def is_drained(self) -> bool:
        """The owner skips the frames that its terminal is too slow for."""
        return True

    async def stop(self) -> None:
        """The owner sees Ctrl+Z first."""

    @asynccontextmanager
    async def suspended(self) -> AsyncIterator[None]:
        """Lend the terminal out."""
        with self._owner.lent():
            yield


class _BandEngine(Engine):
    """Hands its frames to a band, where another engine would encode them."""

    def __init__(self, band: Band) -> None:
        super().__init__(cast("Terminal", band), signal_keys=False)
        self._band = band

    async def _show(self, frame: Frame) -> None:
        self._stats.renders += 1
        self._band.cursor = self._cursor
        self._band.show(frame)


def _natural_size(widget: Widget, rows: int, cols: int) -> tuple[int | None, int | None]:
    """`natural_size`, past any subclass that has used that name for something else."""
    members = (vars(base).get("natural_size") for base in type(widget).__mro__)
    method = next(m for m in members if isfunction(m) and m.__code__.co_argcount == 3)
    down, across = method(widget, rows, cols)
    return down, across


@lru_cache(maxsize=8)
def _matching_theme(background: RGB | None) -> Theme:
    """A theme that keeps the terminal's own background and text, and is readable there."""
    if background is None:
        return Theme.TERMINAL
    ground = Color(background)
    theme = Theme.DARK if sum(background) < 384 else Theme.LIGHT
    return theme.replace(
        background=Color.DEFAULT,
        text=Color.DEFAULT,
        surface=ground.mix(theme.muted, 0.16),
        selection=ground.mix(theme.accent, 0.22),
        border=ground.mix(theme.muted, 0.45),
    )


@contextmanager
def _out_of_its_parent(widget: Widget | None) -> Iterator[None]:
    """Let one widget of a tree that does not run be shown by itself."""
    if widget is None or (parent := widget._tf_node.parent) is None:
        yield
        return
    widget._tf_node.parent = None
    try:
        yield
    finally:
        widget._tf_node.parent = parent
