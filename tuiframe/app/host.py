"""What a run leaves to whoever gives it its place on the terminal."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from typing import TYPE_CHECKING, NoReturn

from tuiframe.app.gil import Pacer
from tuiframe.app.sizing import Need
from tuiframe.terminal.events import Key

if TYPE_CHECKING:
    from tuiframe.app.app import App, RunOptions
    from tuiframe.app.screen import Screen
    from tuiframe.app.widget import Widget

instead_of_running: ContextVar[Callable[[App, RunOptions], NoReturn] | None] = ContextVar(
    "tuiframe.instead_of_running", default=None
)
"""Is given the app that a program runs, while `tuiframe serve` loads that program."""


class Host:
    """The host of an app that has its terminal to itself. `tuiframe.script` has the others."""

    frame_time = 1 / 60
    """The least time, in seconds, from one frame to the next."""
    interactive = True
    """Whether a widget may have the focus."""
    keeps_last_frame = False
    """Whether the last frame waits for unfinished work, because it will be printed."""
    waits_for_tree = False
    """Whether another thread may change the tree, by waiting for the app's thread to do it."""

    def frame_drawn(self) -> None:
        """Called after each frame."""

    def need(self, widget: Widget, need: Need, axis: int, rows: int, cols: int) -> Need:
        """What a widget counts as needing of an axis that its content would fill."""
        return need

    def fit(self, screen: Screen) -> bool:
        """Called after each layout. True if the screen was resized, and needs another."""
        return False

    def passes_on(self, key: Key, screen: Screen) -> bool:
        """Whether a key that the app did not take has gone to another app."""
        return False


class BackgroundHost(Host):
    """The host of an app on a thread, which gives way to the program that started it."""

    def __init__(self) -> None:
        self._pacer = Pacer(self.frame_time)

    def frame_drawn(self) -> None:
        self._pacer.count_frame()
        self.frame_time = self._pacer.frame_time
