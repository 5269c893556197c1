"""One program's use of a terminal, from setting it up to putting it back."""

import asyncio
import atexit
import os
from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack, asynccontextmanager, suppress
from types import TracebackType
from typing import TYPE_CHECKING

from tuiframe.terminal.connection import Connection
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.modes import Modes

if TYPE_CHECKING:
    from tuiframe.terminal.signals import Signals
    from tuiframe.terminal.terminal import Terminal

_PROBE_TIMEOUT = 0.2
# How long a program that was told to end waits for a terminal that is not reading.
_EXIT_TIMEOUT = 1.0


class Session:
    """Holds a terminal inside `async with`, and restores it however the block ends.

    A fatal signal or a hang-up cancels the task that entered, and the exit then raises.
    """

    def __init__(
        self,
        terminal: "Terminal",
        modes: Modes,
        on_invalid: Callable[[], None],
        cleanup: Callable[[], bytes],
    ) -> None:
        self.active = False
        """Whether frames may be sent."""
        self.lent = False
        self._terminal = terminal
        self._transport = terminal._transport
        self._on_invalid = on_invalid
        self._cleanup = cleanup
        self._connection = Connection(terminal, modes, self._changed, self.interrupt)
        self.events = self._connection.events
        self._signals: Signals | None = None
        self._task: asyncio.Task[object] | None = None
        self._interrupted = False
        self._closing = False
        self._closed = False
        self._handover = asyncio.Lock()
        self._stopping: asyncio.Task[None] | None = None

    def send(self, data: bytes) -> None:
        """Write without blocking. While the terminal is lent out, the bytes wait for its return."""
        if self.active:
            self._connection.send(data)
        elif not self._closing:
            self._connection.held.append(data)

    def send_frame(self, frame: bytes, cursor_row: int | None) -> None:
        """`send`, while `active`, for a frame that leaves the cursor on that row or hidden."""
        self._connection.send_frame(frame, cursor_row)

    async def drain(self) -> None:
        """Wait until all that was sent is written."""
        await self._transport.drain()
        if self._connection.failure:
            raise TerminalError(self._connection.failure)

    async def answered(self, seconds: float) -> None:
        """Wait that long at most for the answers that the first frame would not wait for."""
        await self._connection.answered(seconds)

    async def __aenter__(self) -> "Session":
        if self._terminal._connection is not None:
            raise TerminalError("another app or engine is already running on this terminal")
        self._task = asyncio.current_task()
        self._pid = os.getpid()
        self._transport.open(self._connection)
        self._terminal._connection = self._connection
        atexit.register(self.restore_now)
        try:
            if self._transport.own:
                from tuiframe.terminal.signals import Signals

                self._signals = Signals(self)
                self._signals.install()
            self._take()
            await self._connection.answered(_PROBE_TIMEOUT)
        except BaseException as error:
            await self.__aexit__(type(error), error, error.__traceback__)
            raise
        self._connection.started, self.active = True, self._connection.entered
        return self

    async def __aexit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        failure = self._connection.failure
        cancelled = isinstance(error, asyncio.CancelledError)
        self._closing = True
        self.events.intercept = None
        if self._stopping:
            self._stopping.cancel()
        try:
            if not isinstance(error, GeneratorExit):
                hurried = cancelled or self._interrupted or not self._transport.own
                await self._leave(_EXIT_TIMEOUT if hurried else None)
        except asyncio.CancelledError:
            if not self._fatal_signal:
                raise
        finally:
            self.restore_now()
        others = self._task.uncancel() if self._interrupted and self._task else 0
        if self._signals and self._fatal_signal:
            self._signals.redeliver()
        if failure and (error is None or (cancelled and self._interrupted and not others)):
            raise TerminalError(failure) from None

    @asynccontextmanager
    async def suspended(self) -> AsyncIterator[None]:
        """Lend the terminal out, as it was before the session, until the block ends."""
        if self.lent:
            raise TerminalError("the terminal is already lent out")
        async with self._handover:
            if self._closing:
                raise TerminalError("the terminal cannot be lent out after its app has ended")
            try:
                await self._leave(None)
                self._transport.release()
                self.lent = True
                yield
            finally:
                self.lent = False
                self._resume()

    async def stop(self) -> None:
        """What Ctrl+Z does: stop the job, and come back on `fg`."""
        await self._stop(group=True)

    async def _stop(self, *, group: bool) -> None:
        if self._signals and self.active:
            async with self.suspended():
                self.lent = False
                self._signals.stop(group=group)

    @property
    def _fatal_signal(self) -> bool:
        return self._signals is not None and self._signals.fatal is not None

    def _take(self) -> bool:
        while True:
            if self._signals:
                self._signals.wait_for_foreground(self._transport.in_background)
            if self._fatal_signal:
                return False
            with suppress(InterruptedError):
                self._transport.take()
                self._connection.enter()
                return True

    def _resume(self) -> None:
        if not self._closing and not self._connection.failure and self._take():
            self.active = True
            self._on_invalid()

    async def _leave(self, timeout: float | None) -> None:
        if self._connection.entered:
            self._undo_modes()
            await self._connection.leave(timeout)

    def _undo_modes(self) -> None:
        was_active, self.active = self.active, False
        cleanup = b""
        try:
            cleanup = self._cleanup() if was_active else b""
        finally:
            self._connection.undo(cleanup)

    def _changed(self) -> None:
        if self.active:
            self._on_invalid()

    # What follows is called for signals, and by the connection when the terminal is lost.

    def interrupt(self) -> None:
        """End the session from outside, by cancelling the task that entered it."""
        if self._interrupted or self._closed or self._task is None:
            return
        if self._fatal_signal or not self._closing:
            self._interrupted = True
            self._task.cancel()

    def measure(self) -> None:
        """Look at the size again."""
        if not self._closed:
            self._connection.measure()

    def stop_soon(self) -> None:
        """Obey a SIGTSTP from another process."""
        if self.active:
            self._stopping = asyncio.create_task(self._stop(group=False))

    def continued(self) -> None:
        """Set everything again after a SIGSTOP, since the shell has had the terminal."""
        if self.active:
            self._connection.held.append(self._cleanup())
            self._resume()

    def restore_now(self) -> None:
        """Put everything back without waiting on the loop, which may be stuck or gone."""
        if self._closed or os.getpid() != self._pid:
            return
        self._closing = self._closed = True
        self._terminal._connection = None
        atexit.unregister(self.restore_now)
        # Each step runs, last line first, even if one before it fails.
        with ExitStack() as steps:
            if self._signals:
                steps.callback(self._signals.uninstall)
            steps.callback(self._transport.close)
            steps.callback(lambda: self._transport.release(hurried=self._fatal_signal))
            steps.callback(self._connection.abandon)
            steps.callback(self._undo_modes)
