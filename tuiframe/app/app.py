"""The app."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from functools import partial
from typing import TYPE_CHECKING, Any, Never, TypedDict, Unpack, overload

from tuiframe._messages import quote
from tuiframe._typing import Generic, TypeVar
from tuiframe.app.bindings import Binding
from tuiframe.app.component import Component
from tuiframe.app.host import BackgroundHost, Host, instead_of_running
from tuiframe.app.node import node_of
from tuiframe.app.overlay import Overlay
from tuiframe.app.runtime import Runtime
from tuiframe.app.state import Stateful, state
from tuiframe.app.theme import Theme, checked_theme
from tuiframe.app.widget import Widget
from tuiframe.engine import hosting
from tuiframe.engine.engine import Engine, Tee
from tuiframe.engine.stats import Stats
from tuiframe.terminal.output import TextFile
from tuiframe.terminal.terminal import Terminal

Result = TypeVar("Result", default=Any)
AnyOverlay = TypeVar("AnyOverlay", bound=Overlay[Any])


_starting = threading.Lock()


class RunOptions(TypedDict, total=False):
    """The keyword arguments of `App.run` and `App.run_async`.

    Args:
        terminal: The terminal to run on. By default it is the process's own.
        inline: A number of rows under the prompt, to use instead of the whole screen.
        mouse: Whether the app gets the mouse, as it does by default. If not, the terminal keeps it.
        key_releases: Whether repeats and releases of keys are reported, where the terminal can.
        tee: A path or a binary file that gets a copy of the bytes of every frame.
        output: A text file, such as a `Log`, that gets what the program prints while the app runs.

    Example:
        ```python
        app.run(inline=8, mouse=False)
        ```
    """

    terminal: Terminal | None
    inline: int | None
    mouse: bool
    key_releases: bool
    tee: Tee | None
    output: TextFile | None


class _theme_state(state[Theme]):
    if TYPE_CHECKING:  # It takes a name too.

        def __set__(self, instance: Stateful, value: Theme | str) -> None: ...


def _checked_title(title: object) -> str:
    if isinstance(title, Component):
        raise TypeError("an app's title is the text of its window; give the widget another name")
    return str(title)


class App(Component, Generic[Result]):
    """A tree of widgets on a terminal. Give it a widget, or override `compose`.

    Tab and Shift+Tab move the focus, Ctrl+L repaints, Ctrl+Z suspends and Ctrl+C exits, unless
    something takes them.

    Args:
        widget: The first screen, unless `compose` is overridden.
        theme: A `Theme`, or one of `Theme.NAMES`. By default it is "dark".
        title: The title of the terminal's window.

    Example:
        ```python
        class Hello(tf.App):
            def compose(self):
                return Label("Hello. Press Ctrl+C to leave.")

        Hello().run()
        ```
    """

    theme = _theme_state(Theme.DARK, check=checked_theme)
    title = state("", check=_checked_title)
    __content: Widget | None = None
    __exits: tuple[Any, ...] = ()  # The result of an `exit` that may have come before the start.
    __over = __busy = False

    @theme.watcher
    def _tf_follow_theme(self) -> None:
        if (runtime := self._tf_node.runtime) is not None:
            runtime.invalidate()

    @title.watcher
    def _tf_follow_title(self) -> None:
        if (runtime := self._tf_node.runtime) is not None:
            runtime.request_frame()

    def __init__(
        self,
        widget: Widget | None = None,
        *,
        theme: Theme | str | None = None,
        title: str | None = None,
    ) -> None:
        if widget is not None:
            self.__content = node_of(widget).widget
        if theme is not None:
            self.theme = theme
        if title is not None:
            self.title = title

    def compose(self) -> Widget:
        """Build the first screen."""
        if self.__content is None:
            raise TypeError(
                f"{type(self).__name__} needs a widget: pass one, or override compose()"
            )
        return self.__content

    # The first overload is for an app that states no result: its result is Any, not Any | None.
    @overload
    def run(self: App[Never], **options: Unpack[RunOptions]) -> Any: ...
    @overload
    def run(self, **options: Unpack[RunOptions]) -> Result | None: ...

    def run(self, **options: Unpack[RunOptions]) -> Any:
        """Run until `exit`, and return its result. A failure anywhere in the app is raised here.

        Args:
            **options: The `RunOptions`.
        """
        try:
            asyncio.get_running_loop()
        except RuntimeError:
            pass
        else:
            raise RuntimeError("an event loop is already running; use `await app.run_async()`")
        return asyncio.run(self.run_async(**options))

    @overload
    async def run_async(self: App[Never], **options: Unpack[RunOptions]) -> Any: ...
    @overload
    async def run_async(self, **options: Unpack[RunOptions]) -> Result | None: ...

    async def run_async(self, **options: Unpack[RunOptions]) -> Any:
        """`run`, inside a loop that already runs.

        Args:
            **options: The `RunOptions`.
        """
        if unknown := options.keys() - RunOptions.__optional_keys__:
            raise TypeError(f"run has no option {unknown.pop()!r}")
        if take := instead_of_running.get():
            take(self, options)
        in_front = options.get("terminal") or threading.current_thread() is threading.main_thread()
        host = Host() if in_front else BackgroundHost()
        return await self._tf_run(partial(Engine, **options, signal_keys=False), host)

    async def _tf_run(self, new_engine: Callable[[], Engine], host: Host) -> Any:
        with _starting:
            if self.__busy:
                raise RuntimeError("this app is already running")
            self.__busy = True
        if self.__over:
            self.__exits, self.__over = (), False
        runtime = None
        try:
            content = self.compose()
            if content is None:
                raise TypeError(f"{type(self).__name__}.compose() must return a widget, not None")
            node_of(content)
            async with new_engine() as engine:
                runtime = self._tf_node.runtime = Runtime(self, engine, host)
                if self.__exits:
                    runtime.end(*self.__exits)
                await runtime.run(content)
        finally:
            self.__over, self.__busy = True, False
            if runtime is not None and runtime.tasks:
                await asyncio.wait(runtime.tasks)
        if runtime.error is not None:
            raise runtime.error
        return runtime.result

    def exit(self, result: Result | None = None) -> None:
        """End the run, which returns `result`. Safe from any thread, even before the app is up.

        Args:
            result: What `run` returns. If `exit` is called twice, the first result counts.
        """
        self.__exits = self.__exits or (result,)
        if (runtime := self._tf_node.runtime) is not None:
            runtime.call(partial(runtime.end, result))

    # Screens and overlays.

    @property
    def screen(self) -> Widget:
        """The widget that fills the terminal now."""
        self._tf_node.note_read()
        return self.__runtime().screen.content

    def push_screen(self, widget: Widget) -> None:
        """Fill the terminal with a widget, on a pile of its own. Earlier screens go on running.

        A widget that is a screen already comes back to the front as it was left.

        Args:
            widget: The content of the screen.
        """
        runtime = self.__runtime()
        runtime.change_tree(partial(runtime.push, node_of(widget).widget))

    def pop_screen(self) -> Widget:
        """Stop the present screen, return its widget, and show the one before."""
        runtime = self.__runtime()
        return runtime.change_tree(runtime.pop)

    def open(self, overlay: AnyOverlay) -> AnyOverlay:
        """Show an overlay over the present screen. `await app.open(...)` gives its result.

        Args:
            overlay: An `Overlay`, such as a `Dialog` or a `Notification`. It is returned.
        """
        if not isinstance(overlay, Overlay):
            raise TypeError(
                f"open takes an Overlay, not {quote(overlay)}; wrap it: Overlay(widget)"
            )
        runtime = self.__runtime()
        runtime.change_tree(lambda: runtime.screen.root.open(overlay))
        return overlay

    # Input.

    @property
    def focused(self) -> Widget | None:
        """The widget that has the keyboard."""
        self._tf_node.note_read()
        node = self.__runtime().screen.focus.current
        return None if node is None else node.widget

    def focus_next(self) -> None:
        """Do what Tab does."""
        runtime = self.__runtime()
        runtime.call(lambda: runtime.screen.focus.step(1))

    def focus_previous(self) -> None:
        """Do what Shift+Tab does."""
        runtime = self.__runtime()
        runtime.call(lambda: runtime.screen.focus.step(-1))

    @property
    def active_bindings(self) -> list[Binding]:
        """The bindings that work now, from the app's to the focused widget's."""
        self._tf_node.note_read()
        return self.__runtime().input.active_bindings()

    # The terminal.

    @property
    def size(self) -> tuple[int, int]:
        """The `(rows, cols)` that the app has."""
        return self.__runtime().engine.size

    @property
    def stats(self) -> Stats:
        """The engine's counts and timings so far."""
        return self.__runtime().engine.stats

    def bell(self) -> None:
        """Ring the terminal's bell."""
        runtime = self.__runtime()
        runtime.call(runtime.engine.bell)

    def repaint(self) -> None:
        """Draw the whole terminal again, as Ctrl+L does, after another program wrote on it."""
        runtime = self.__runtime()
        runtime.call(hosting.session_of(runtime.engine).repaint)

    def copy(self, text: str) -> None:
        """Put text on the clipboard, if the terminal allows it (OSC 52).

        Args:
            text: The text.
        """
        runtime = self.__runtime()
        runtime.call(partial(runtime.engine.copy, text))

    def suspended(self) -> AbstractAsyncContextManager[None]:
        """Lend the terminal to another program, such as an editor, for an `async with`."""
        return self.__runtime().engine.suspended()

    def __runtime(self) -> Runtime:
        if self._tf_node.runtime is None:
            raise RuntimeError("the app is not running; do this in on_start or in a handler")
        return self._tf_node.runtime
