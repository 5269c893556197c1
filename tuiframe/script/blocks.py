"""`live`: a display for the length of a `with`."""

from __future__ import annotations

import asyncio
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from types import TracebackType
from typing import Generic, TypeVar

from tuiframe._messages import quote
from tuiframe.app.app import App
from tuiframe.app.sizing import checked_cells
from tuiframe.app.widget import Widget
from tuiframe.script import display as displays
from tuiframe.script.band import Band
from tuiframe.script.display import Display
from tuiframe.terminal.output import TextFile, checked_output

Target = TypeVar("Target", bound=App | Widget)

_STUCK_PRESSES = 2  # Of Ctrl+C, after which a display that does not end is abandoned.
_POLL = 0.1  # On Windows, a wait without a timeout does not hear Ctrl+C.


def live(
    target: Target,
    *,
    rows: int | None = None,
    fullscreen: bool = False,
    keep: bool = True,
    mouse: bool | None = None,
    output: TextFile | None = None,
) -> Live[Target]:
    """Show a widget or an app while the block of a `with` or an `async with` runs.

    What the program prints scrolls by above the display. Ctrl+C raises `KeyboardInterrupt` in the
    block, and so does an app's `exit`. An exception in a widget ends the block too, and comes out
    of the `with`. Without a terminal, only the last frame is written, to stderr, as plain text.

    Args:
        target: The widget or the app. `with ... as` gives it back.
        rows: The height. By default the display is as tall as its content.
        fullscreen: Whether to take the whole screen. Output is then held back until the end.
        keep: Whether the last frame stays in the scrollback.
        mouse: Whether the widgets get the mouse. By default only a full-screen display does.
        output: A text file, such as a `Log`, that gets what the program prints on the terminal.

    Example:
        ```python
        with tf.live(ProgressBar(maximum=100)) as bar:
            for step in range(100):
                bar.advance()
        ```
    """
    if rows is not None and not checked_cells(rows, "rows"):
        raise ValueError("a display needs at least 1 row, not 0")
    if rows is not None and fullscreen:
        raise ValueError("a display takes rows or fullscreen, but not both")
    mouse, output = bool(fullscreen if mouse is None else mouse), checked_output(output)

    def new_band() -> Band:
        return Band(target, rows=rows, fullscreen=fullscreen, keep=keep, mouse=mouse, output=output)

    new_band()  # It refuses a bad target here, where the caller can see why.
    return Live(target, new_band)


class Live(Generic[Target]):
    """What `live` returns.

    Under `with`, the app runs on the display's thread. Under `async with` it runs on the caller's
    loop, so that its tasks and callbacks can use that loop's queues and connections.
    """

    def __init__(self, target: Target, new_band: Callable[[], Band]) -> None:
        self._target, self._new_band = target, new_band
        self._run: BandRun | None = None

    def __enter__(self) -> Target:
        run = self._begin()
        try:
            run.start(_thread_interrupter())
        except BaseException:
            self.__exit__(*sys.exc_info())
            raise
        return self._target

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        run, self._run = self._run, None
        if run is not None:
            run.finish()
            run.raise_outcome(error, isinstance(error, KeyboardInterrupt))

    async def __aenter__(self) -> Target:
        run, task = self._begin(), asyncio.current_task()
        assert task is not None
        try:
            await run.start_here(task.cancel)
        except BaseException:
            await self.__aexit__(*sys.exc_info())
            raise
        return self._target

    async def __aexit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        run, self._run = self._run, None
        if run is not None:
            cancelled = await run.finish_here() or isinstance(error, asyncio.CancelledError)
            task = asyncio.current_task()
            ours = cancelled and run.interrupted and task is not None and not task.uncancel()
            if cancelled and not ours and error is None:
                raise asyncio.CancelledError
            run.raise_outcome(None if ours else error, False)

    def _begin(self) -> BandRun:
        if self._run is not None:
            raise RuntimeError("this display is already showing; call live() again for another")
        self._run = BandRun(self._new_band())
        return self._run


class BandRun:
    """One band's time on the display, as the thread that asked for it sees that."""

    def __init__(self, band: Band) -> None:
        display = displays.acquire()
        assert display is not None
        self.display: Display = display
        self.band = band
        self.error: BaseException | None = None
        self.interrupted = False
        """Whether the app ended first, and the block was told."""
        self._interrupt: Callable[[], object] | None = None
        self._lock, self._pid = threading.RLock(), os.getpid()
        self._done: Future[None] | None = None
        self._task: asyncio.Task[None] | None = None
        self._released = False

    def start(self, interrupt: Callable[[], object] | None) -> None:
        """Run the band on the display's thread, and wait for its first frame."""
        shown = threading.Event()
        self.band.on_first_frame = shown.set
        displays.at_exit[self] = self.finish
        self._done = self.display.submit(self._show())
        self._done.add_done_callback(lambda _: shown.set())
        if not self.display.on_own_thread():
            while not shown.wait(_POLL):
                pass
            self._arm(interrupt)

    def finish(self) -> None:
        """End the band and wait until it is gone. A Ctrl+C meanwhile is raised afterwards."""
        presses = 0
        while presses <= _STUCK_PRESSES:
            try:
                if self._disarm() and self._done and not self.display.on_own_thread():
                    while wait([self._done], _POLL).not_done:
                        pass
                break
            except KeyboardInterrupt:
                presses += 1
        else:
            self.display.restore_now()
        self._release()
        if presses > self.interrupted:
            raise KeyboardInterrupt

    async def start_here(self, interrupt: Callable[[], object]) -> None:
        """`start`, for a band that runs on the caller's loop."""
        shown = asyncio.Event()
        self.band.on_first_frame = shown.set
        self._task = asyncio.create_task(self._show())
        self._task.add_done_callback(lambda _: shown.set())
        await shown.wait()
        self._arm(interrupt)

    async def finish_here(self) -> bool:
        """`finish`, after `start_here`. True if the caller was cancelled meanwhile."""
        cancelled = False
        try:
            while self._disarm() and self._task is not None and not self._task.done():
                try:
                    await asyncio.wait([self._task])
                except asyncio.CancelledError:
                    cancelled = True
        finally:
            self._release()
        return cancelled

    def raise_outcome(self, error: BaseException | None, is_interrupt: bool) -> None:
        """Raise what must come out of the `with`, where that is not the block's own `error`."""
        if self.error is not None and (error is None or is_interrupt):
            self.error.__suppress_context__ |= is_interrupt and self.error.__context__ is None
            raise self.error
        if self.error is not None and error is not None:
            error.add_note(f"The display also raised {quote(self.error)}")
        elif error is None and self.interrupted and self._task is not None:
            raise KeyboardInterrupt

    async def _show(self) -> None:
        display, band = self.display, self.band
        try:
            try:
                await asyncio.shield(asyncio.wrap_future(display.submit(display.add(band))))
                await band.run(display)
            finally:
                removal = display.submit(display.remove(band))
                await asyncio.shield(asyncio.wrap_future(removal))
        except asyncio.CancelledError:
            raise
        except BaseException as error:  # SystemExit too belongs to the block's thread.
            self.error = error
        with self._lock:
            self._ended()

    def _arm(self, interrupt: Callable[[], object] | None) -> None:
        with self._lock:
            self._interrupt = interrupt
            if (running := self._done or self._task) is not None and running.done():
                if self.error is not None:
                    error, self.error = self.error, None
                    raise error
                self._ended()

    def _ended(self) -> None:
        interrupt, self._interrupt = self._interrupt, None
        if interrupt is not None:
            self.interrupted = True
            interrupt()

    def _disarm(self) -> bool:
        """Ask the app to end. False in a forked child, where the display is the parent's."""
        if os.getpid() != self._pid:
            return False
        with self._lock:
            self._interrupt = None
        self.band.finish(whole=not self.display.on_terminal)
        return True

    def _release(self) -> None:
        displays.at_exit.pop(self, None)
        if os.getpid() == self._pid and not self._released:
            self._released = True
            if self._done is not None and self.display.on_own_thread():
                self._done.add_done_callback(lambda _: displays.release(self.display))
            else:
                displays.release(self.display)


def _thread_interrupter() -> Callable[[], None]:
    """A function that raises `KeyboardInterrupt` in this thread, when another calls it."""
    thread = threading.current_thread()

    def interrupt() -> None:
        is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if thread is threading.main_thread() and is_default:
            # Only a signal also ends a sleep or a read.
            if sys.platform == "win32":
                signal.raise_signal(signal.SIGINT)
            else:
                signal.pthread_kill(thread.ident or 0, signal.SIGINT)
            return
        with suppress(ImportError, AttributeError):
            import ctypes

            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident or 0), ctypes.py_object(KeyboardInterrupt)
            )

    return interrupt
