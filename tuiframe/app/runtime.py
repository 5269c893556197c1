"""One run of an app: its tasks, its screens and the pacing of its frames."""

from __future__ import annotations

import asyncio
import os
import threading
from collections import deque
from collections.abc import Awaitable, Callable, Coroutine
from concurrent.futures import Future
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from inspect import isawaitable
from typing import TYPE_CHECKING, Any, TypeVar

from tuiframe._messages import quote
from tuiframe.app.dispatch import Dispatcher
from tuiframe.app.gil import short_switch_interval
from tuiframe.app.host import Host
from tuiframe.app.jobs import outcome
from tuiframe.app.node import Node, parting
from tuiframe.app.observable import Snapshot, write_lock
from tuiframe.app.screen import Screen
from tuiframe.app.theme import Theme, fitted
from tuiframe.app.threads import call_and_wait
from tuiframe.app.widget import Widget
from tuiframe.engine import hosting
from tuiframe.engine.clock import current_clock
from tuiframe.engine.engine import Engine
from tuiframe.engine.frame import Frame
from tuiframe.terminal.events import Resize

if TYPE_CHECKING:
    from tuiframe.app.app import App

T = TypeVar("T")

_LAST_FRAMES = 8  # A widget that asks for a new frame in each one is not waited for.
_LEAST_REST = 0.001  # Seconds between the end of one frame and the start of the next.
_GRACE = 1.0  # Seconds that cancelled tasks get before the terminal is given back regardless.


class Runtime:
    """Draws a frame when something changed, and otherwise does nothing at all."""

    def __init__(self, app: App, engine: Engine, host: Host) -> None:
        self.app, self.engine, self.host = app, engine, host
        self._pid = os.getpid()
        self.loop, self.clock = asyncio.get_running_loop(), current_clock.get()
        self._thread, self._context = threading.get_ident(), copy_context()
        self.capabilities, self.theme = engine.capabilities, self._fitted_theme()
        self.screens: list[Screen] = []
        self.input = Dispatcher(self)
        self.ended = asyncio.Event()
        self.result: object = None
        self.error: BaseException | None = None
        self.tasks: set[asyncio.Task[object]] = set()
        self.started = 0
        """How many tasks there have been."""
        self._finishing: set[asyncio.Task[object]] = set()
        self.queue: deque[Node] = deque()
        """The nodes that have changed. Any thread may add one."""
        self.snapshot = Snapshot()
        self.watchers: dict[tuple[Node, Callable[[Any], object]], None] = {}
        """The watchers of state that other threads have assigned."""
        self.awaited: set[Future[Any]] = set()
        """Work on other threads that a widget will be redrawn after."""
        self.working = False
        """Whether a widget has drawn only part of some long work."""
        self._title = ""
        self._invalid = self._stopping = False
        self.frame_wanted = self.rendering = False
        self._frame_due = asyncio.Event()
        self._next_frame = 0.0
        self._timer: asyncio.TimerHandle | None = None
        hosting.on_invalid(engine, self.invalidate)

    @property
    def screen(self) -> Screen:
        """The screen that shows."""
        return self.screens[-1]

    async def run(self, content: Widget) -> None:
        """Run until `end` or a failure, and stop everything."""
        node = self.app._tf_node
        try:
            self.push(content)
            self.input.queue.put(Resize(*self.engine.size))
            node.start()
            self.host.fit(self.screen)
            self.screen.lay_out()
            self.start(partial(self._keep_up, self.input.run))
            self.start(partial(self._keep_up, self._draw_frames))
            await self.ended.wait()
            if self.error is None and self.host.keeps_last_frame:
                await self._draw_to_the_end()
            elif self.error is None and hosting.is_inline(self.engine):
                with suppress(TimeoutError):
                    # It stays on the screen, so it should be the latest.
                    await asyncio.wait_for(self._frame(), _GRACE)
        finally:
            self.ended.set()
            self._stop()
            if self.tasks:
                await asyncio.wait(self.tasks, timeout=_GRACE)

    def end(self, result: object) -> None:
        """Have `run` return. The first result counts."""
        if not self.ended.is_set():
            self.result = result
            self.ended.set()

    def fail(self, error: BaseException) -> None:
        """End the run with an error. Later ones become notes on the first."""
        if self.error is None:
            self.error = error
        elif error is not self.error:
            self.error.add_note(f"While the app stopped, another task raised {quote(error)}")
        self.ended.set()

    def call(self, callback: Callable[[], object]) -> None:
        """Call now if on the app's thread, or else there as soon as possible."""
        if threading.get_ident() == self._thread:
            callback()
        else:
            with suppress(RuntimeError):  # The loop has closed, and the app with it.
                self.loop.call_soon_threadsafe(self._call, callback, context=self._context)

    def _call(self, callback: Callable[[], object]) -> None:
        try:
            callback()
        except (Exception, SystemExit) as error:
            self.fail(error)

    def on_own_thread(self) -> bool:
        """Whether the caller is on the app's thread."""
        return threading.get_ident() == self._thread

    def call_and_wait(self, function: Callable[[], T]) -> T:
        """Call on the app's thread, and return the result. A forked child has no such thread."""
        if os.getpid() != self._pid:
            return function()
        return call_and_wait(self.loop, function, self._context.copy())

    def change_tree(self, change: Callable[[], T]) -> T:
        """Make a change that only the app's thread may make, or refuse it."""
        if self.on_own_thread():
            return change()
        if self.host.waits_for_tree:
            return self.call_and_wait(change)
        raise RuntimeError(
            "only the app's thread may add or remove widgets; get there with after(0, function)"
        )

    def start(
        self, work: Callable[[], Awaitable[object]], *, closing: object = None
    ) -> asyncio.Task[object]:
        """Run a task whose failure ends the app. `closing` is a coroutine that it will await."""

        async def guarded() -> None:
            try:
                await work()
            except (asyncio.CancelledError, GeneratorExit):
                raise
            except BaseException as error:  # SystemExit too must wait for the terminal.
                self.fail(error)

        def done(task: asyncio.Task[object]) -> None:
            self.tasks.discard(task)
            self._finishing.discard(task)
            if isinstance(closing, Coroutine):
                closing.close()  # If the task was cancelled before it began.

        task: asyncio.Task[object] = self.loop.create_task(guarded(), context=self._context.copy())
        self.tasks.add(task)
        self.started += 1
        task.add_done_callback(done)
        return task

    def finish(self, on_stop: Callable[[], object]) -> None:
        """Call an `on_stop` or the like. It runs to its end, and its failure stops no other."""

        async def last(work: Awaitable[object]) -> None:
            parting.set(self)
            await outcome(work)

        try:
            if isawaitable(result := on_stop()):
                self._finishing.add(self.start(partial(last, result), closing=result))
        except (Exception, SystemExit) as error:
            self.fail(error)

    def push(self, content: Widget) -> None:
        """Show a screen, which is new unless `content` already has one."""
        if self._stopping:
            return
        screen = next((screen for screen in self.screens if screen.is_filled_by(content)), None)
        if screen is None:
            screen = Screen(self, content)
            self.screens.append(screen)
            screen.start()
        else:
            self.screens.remove(screen)
            self.screens.append(screen)
        self.app._tf_node.refresh()
        self.request_frame()

    def pop(self) -> Widget:
        """Stop the screen that shows, and go back to the one before."""
        if len(self.screens) < 2:
            raise RuntimeError("there is no screen to go back to; use exit() to end the app")
        screen = self.screens.pop()
        screen.stop()
        self.app._tf_node.refresh()
        self.request_frame()
        return screen.content

    def collect(self) -> None:
        """Call the watchers that wait, and hand the changed nodes to their screens."""
        if self.watchers:
            with write_lock:
                waiting, self.watchers = self.watchers, {}
            for node, watcher in waiting:
                watcher(node.owner)
        for _ in range(len(self.queue)):
            node = self.queue.popleft()
            if node.screen is not None:
                node.screen.changed[node] = None

    def invalidate(self) -> None:
        """Draw everything again, for a new size, theme or terminal. Safe from any thread."""
        self._invalid = True
        self.request_frame()
        self.call(self._follow_terminal)

    def request_frame(self) -> None:
        """Have a frame drawn when the last one is old enough. Safe from any thread."""
        if not self.frame_wanted:
            self.frame_wanted = True
            self.call(self._schedule)

    def hurry(self) -> None:
        """Draw the next frame at once, because somebody waits to see what their key did."""
        self._next_frame = 0.0
        if self.frame_wanted:
            self._frame_due.set()

    async def _keep_up(self, work: Callable[[], Awaitable[None]]) -> None:
        """Run one of the tasks without which the app would be deaf or frozen."""
        try:
            await work()
        except asyncio.CancelledError as error:
            task = asyncio.current_task()
            if task is not None and task.cancelling():
                raise
            raise RuntimeError("a handler or a draw raised CancelledError") from error

    def _fitted_theme(self) -> Theme:
        can = self.engine.capabilities
        return fitted(self.app.theme, can.colors, can.background)

    def _follow_terminal(self) -> None:
        if self._invalid and not self._stopping:
            self._invalid = False
            self.capabilities, self.theme = self.engine.capabilities, self._fitted_theme()
            for screen in self.screens:
                screen.follow_terminal()

    def _schedule(self) -> None:
        wait = self._next_frame and self._next_frame - self.loop.time()
        if wait <= 0 or self.clock.instant:
            self._frame_due.set()
        elif self._timer is None:
            self._timer = self.loop.call_later(wait, self._frame_due.set)

    def _unschedule(self) -> None:
        self._frame_due.clear()
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    async def _draw_frames(self) -> None:
        while True:
            await self._frame_due.wait()
            self._unschedule()
            self._next_frame = self.loop.time() + self.host.frame_time
            self.rendering = True
            with short_switch_interval:
                await self._frame()
            self.rendering = False
            self.host.frame_drawn()
            if self.frame_wanted:
                # A frame may take all of its time and ask for another. Keys and timers go first.
                self._unschedule()
                self._next_frame = max(self._next_frame, self.loop.time() + _LEAST_REST)
                await asyncio.sleep(0)
                self._schedule()

    async def _draw_to_the_end(self) -> None:
        """Draw until no work is unfinished."""
        frames = 0
        while self.error is None and frames < _LAST_FRAMES:
            await self._frame()
            if self.working or self.awaited:
                await asyncio.sleep(_LEAST_REST if self.awaited else 0)
            else:
                frames += 1 if self.frame_wanted else _LAST_FRAMES

    def draw_now(self, screen: Screen) -> Frame:
        """A picture of a screen as it is now, without waiting for the next frame."""
        with self.snapshot:
            screen.lay_out()
            screen.draw()
        return screen.pile.render()

    async def _frame(self) -> None:
        engine, screen, self.working = self.engine, self.screen, False
        with self.snapshot:
            screen.lay_out()
            if self.host.fit(screen):
                screen.lay_out()
            # The layout has dealt with what it asked for itself. Anything newer needs a new frame.
            self.frame_wanted = False
            if self.queue or self.watchers or screen.changed or screen is not self.screen:
                self.request_frame()
            screen.draw()
            focused, cursor = screen.focus.current, screen.cursor()
        if focused is None or cursor is None:
            engine.hide_cursor()
        else:
            engine.show_cursor(*cursor, shape=focused.widget.cursor_shape)
        if self._title != (title := self.app.title):
            self._title = title
            engine.set_title(title)
        await engine.render(screen.pile)
        if hosting.has_damage(screen.pile):
            self.request_frame()

    def plane_changed(self) -> None:
        """Have a frame drawn for a plane that changed outside one, as in a fade."""
        if not self.rendering:
            self.request_frame()

    def _stop(self) -> None:
        self._stopping = True
        self._unschedule()
        for screen in self.screens[::-1]:
            self.finish(screen.root.close_overlays)
            self.finish(screen.stop)
        self.app._tf_node.stop()
        self.app._tf_node.runtime = None
        self.finish(self.collect)
        for task in self.tasks - self._finishing:
            if not task.cancelling():
                task.cancel()
