"""One program's use of a terminal, from setting it up to putting it back."""

import asyncio
import atexit
import os
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager, suppress
from types import TracebackType
from typing import TYPE_CHECKING

from tuiframe.terminal.connection import Connection
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.modes import Modes
from tuiframe.terminal.output import Output, TextFile
from tuiframe.terminal.prompts import hook_prompts
from tuiframe.terminal.transport import Capture, SignalHandling

if TYPE_CHECKING:
    from tuiframe.terminal.terminal import Terminal

_PROBE_TIMEOUT = 0.2
# How long a program that was told to end waits for a terminal that is not reading.
_EXIT_TIMEOUT = 1.0
# How long a prompt on another thread waits for a loop that may be waiting for that thread.
_LEND_TIMEOUT = 3.0
_NEXT_PROMPT_DELAY = 0.1  # The display stays away between prompts that come closer than this.
_FOREGROUND_POLL = 0.25

_own_sessions: list["Session"] = []


def own_session() -> "Session | None":
    """The session that holds the process's own terminal now."""
    return next((s for s in _own_sessions if s.active and s._pid == os.getpid()), None)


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
        *,
        output: TextFile | None = None,
        capture: bool = True,
    ) -> None:
        self.active = False
        """Whether frames may be sent."""
        self.lent = False
        """Whether another program has the terminal."""
        self.prompting = False
        """Whether a prompt of this process has the terminal."""
        self.on_frame_kept: Callable[[], None] = lambda: None
        """Is called when an inline frame is left behind in the scrollback, with its bitmaps."""
        self.terminal = terminal
        self._transport = terminal._transport
        self._modes = modes
        self._on_invalid = on_invalid
        self._cleanup = cleanup
        self._connection = Connection(terminal, modes, self._changed, self.interrupt)
        self.events = self._connection.events
        self.output = Output(self._connection, self._transport.drain, cleanup, output)
        self._captures = capture
        self._streams_output = bool(modes.inline) or output is not None
        self._capture = Capture()
        self._capturing = False
        self._signals: SignalHandling | None = None
        self._task: asyncio.Task[object] | None = None
        self._interrupted = False
        self._closing = False
        self._closed = False
        self._handover = asyncio.Lock()
        self._stopping: asyncio.Task[None] | None = None
        self._prompts = 0
        self._resume_timer: asyncio.TimerHandle | None = None
        self._unhook_prompts: Callable[[], None] = lambda: None

    @property
    def inline(self) -> bool:
        """Whether the display is under the prompt."""
        return self._modes.inline is not None

    @property
    def window(self) -> tuple[int, int]:
        """The `(rows, cols)` of the whole terminal."""
        return self.terminal._window[:2]

    def send(self, data: bytes) -> None:
        """Write without blocking. While the terminal is lent out, the bytes wait for its return."""
        if self.active:
            self._connection.send(data)
        elif not self._closing:
            self._connection.held.append(data)

    def send_frame(self, frame: bytes, cursor_row: int | None) -> None:
        """`send`, while `active`, for a frame that leaves the cursor on that row or hidden."""
        self._connection.send_frame(frame, cursor_row)

    def is_drained(self) -> bool:
        """Whether it is known that `drain` would do nothing."""
        return self._transport.is_drained() and not self._connection.failure

    async def drain(self) -> None:
        """Wait until all that was sent is written."""
        await self._transport.drain()
        if self._connection.failure:
            raise TerminalError(self._connection.failure)

    def set_inline_rows(self, rows: int) -> None:
        """Give an inline display another height, from its next frame on."""
        self._connection.set_inline_rows(rows)

    def repaint(self) -> None:
        """Set the modes again and have everything drawn, since another program may have written."""
        if self.active:
            self._transport.take()
            self._connection.reassert()
            self._connection.send(self._cleanup())
            self._on_invalid()

    def print_above(self, lines: bytes) -> bool:
        """Print whole lines above an inline display, after all output so far, if it shows."""
        if self.prompting and not self._prompts:
            self._resume()
        if not (self.active and self._modes.inline):
            return False
        self._capture.flush()
        self.output.print_lines(lines)
        return True

    async def answered(self, seconds: float) -> None:
        """Wait that long at most for the answers that the first frame would not wait for."""
        await self._connection.answered(seconds)

    async def __aenter__(self) -> "Session":
        if self.terminal._connection is not None:
            raise TerminalError("another app or engine is already running on this terminal")
        self._task = asyncio.current_task()
        self._pid = os.getpid()
        self.loop, self._thread = asyncio.get_running_loop(), threading.get_ident()
        self._transport.inline = bool(self._modes.inline)
        self._transport.signal_keys = self._modes.passive
        self._transport.open(self._connection)
        self.terminal._connection = self._connection
        atexit.register(self.restore_now)
        try:
            if self._captures:
                listener = self.output if self._streams_output else None
                self._capture = self._transport.new_capture(listener)
            self._signals = self._transport.new_signals(self)
            if self._signals:
                _own_sessions.append(self)
                self._signals.install()
                self._unhook_prompts = hook_prompts(self.prompt)
            self._take()
            await self._connection.answered(_PROBE_TIMEOUT)
        except BaseException as error:
            await self.__aexit__(type(error), error, error.__traceback__)
            raise
        self._connection.started, self.active = True, self._connection.entered
        self._prepare_for_crash()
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
        for pending in (self._stopping, self._resume_timer):
            if pending:
                pending.cancel()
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
        if self.output.error and error is None:
            raise self.output.error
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
                self._release()
                self.lent, self.prompting = True, False
                yield
            finally:
                self.lent = False
                self._resume()

    async def stop(self) -> None:
        """What Ctrl+Z does: stop the job, and come back on `fg`."""
        await self._stop(group=True)

    async def _stop(self, *, group: bool) -> None:
        if self._signals and self._signals.can_stop and self.active:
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
                break
        if self._signals:
            self._signals.taken()
        if not self._capturing:
            self._capturing = True
            self._capture.start()
        self._connection.enter()
        return True

    def _release(self) -> None:
        """Put back all but the modes."""
        capturing, self._capturing = self._capturing, False
        self._transport.release()
        if capturing:
            self._capture.stop(self.output.take_undelivered(), hurried=self._fatal_signal)
        if self._signals:
            self._signals.released()

    def _resume(self) -> None:
        if self._resume_timer:
            self._resume_timer.cancel()
        if self._closing or self._connection.failure or self.lent or self._prompts:
            return
        self.prompting = False
        if self._modes.passive and self._transport.in_background():
            # After `bg` the script goes on, and its display waits for `fg`.
            self._resume_timer = self.loop.call_later(_FOREGROUND_POLL, self._resume)
        elif self._take():
            self.active = True
            self._prepare_for_crash()
            self._on_invalid()

    async def _leave(self, timeout: float | None) -> None:
        if self._connection.entered:
            self._undo_modes()
            await self._connection.leave(timeout)

    def _undo_modes(self, *, erase: bool = False) -> None:
        was_active, cleanup = self.active, b""
        erase |= self._modes.passive
        try:
            if was_active and not self._closed:
                self._capture.flush()
            if self._modes.inline and not erase:
                self.on_frame_kept()
            cleanup = self._cleanup() if was_active else b""
        finally:
            self.active = False
            self._connection.undo(cleanup, erase=erase)

    def _prepare_for_crash(self) -> None:
        if self.active and self._streams_output:
            self._capture.on_crash(self._connection.undo_after_crash())

    def _changed(self) -> None:
        self._capture.resize()
        if self.active:
            self._prepare_for_crash()
            self._on_invalid()

    # Prompts. Their thread blocks, and it may be the loop's, so nothing here waits for the loop.

    @contextmanager
    def prompt(self) -> Iterator[None]:
        """Lend the terminal for a `with`, on any thread."""
        if os.getpid() != self._pid:
            yield
            return
        on_loop, began = threading.get_ident() == self._thread, threading.Event()
        try:
            if on_loop:
                self._begin_prompt(began)
            else:
                with suppress(RuntimeError):  # The loop has closed.
                    self.loop.call_soon_threadsafe(self._begin_prompt, began)
                    began.wait(_LEND_TIMEOUT)
            yield
        finally:
            with suppress(RuntimeError):
                delay = 0 if on_loop else _NEXT_PROMPT_DELAY
                self.loop.call_soon_threadsafe(self._end_prompt, delay)

    def _begin_prompt(self, began: threading.Event) -> None:
        self._prompts += 1
        try:
            if self.active:
                self._undo_modes(erase=True)
                self._connection.leave_now()
                self._release()
                self.prompting = True
        finally:
            began.set()

    def _end_prompt(self, delay: float) -> None:
        self._prompts -= 1
        if self._resume_timer:
            self._resume_timer.cancel()
        if self.active or self._handover.locked() or not self._connection.started:
            return
        if delay:
            self._resume_timer = self.loop.call_later(delay, self._resume)
        else:
            self._resume()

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
        self.terminal._connection = None
        atexit.unregister(self.restore_now)
        # Each step runs, last line first, even if one before it fails.
        with ExitStack() as steps:
            if self._signals:
                steps.callback(self._signals.uninstall)
                steps.callback(_own_sessions.remove, self)
            steps.callback(self._unhook_prompts)
            steps.callback(self._transport.close)
            steps.callback(self._capture.close)
            steps.callback(self._release)
            steps.callback(self._connection.abandon)
            steps.callback(self._undo_modes)
