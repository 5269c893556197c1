"""The process's console, as a transport."""

import asyncio
import codecs
import ctypes
import signal
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.transport import (
    Capture,
    Listener,
    OutputListener,
    SignalHandling,
    SignalTarget,
    Transport,
    WindowSize,
)
from tuiframe.terminal.windows import api
from tuiframe.terminal.windows.capture import ConsoleCapture, shows_on_console
from tuiframe.terminal.windows.control import ControlEvents
from tuiframe.terminal.windows.records import KeyDecoder
from tuiframe.terminal.writer import ThreadWriter

_BLOCKED_AFTER = 0.5  # Seconds that input waits before a second Ctrl+C becomes SIGINT.
_MAX_PENDING = 1 << 20

_taken = threading.Lock()


class ConsoleTransport(Transport):
    """It opens the console by name, so a redirected stdin or stdout makes no difference."""

    own = True

    def __init__(self) -> None:
        # Services and some terminals give a program a console that nobody sees.
        if not any(map(shows_on_console, (0, 1, 2))):
            raise TerminalError(
                "there is no terminal: stdin, stdout and stderr are all redirected; "
                "run this in a console, such as Windows Terminal"
            )
        self._saved: tuple[int, int] | None = None
        self._reader: _Reader | None = None

    def size(self) -> WindowSize | None:
        with suppress(OSError), api.console_output() as handle:
            return WindowSize(*api.window_size(handle))
        return None

    def open(self, listener: Listener) -> None:
        self._listener, self._saved = listener, None
        with ExitStack() as stack:
            try:
                self._input = api.open_console("CONIN$")
                stack.callback(api.kernel32().CloseHandle, self._input)
                self._output = api.open_console("CONOUT$")
                stack.callback(api.kernel32().CloseHandle, self._output)
                self._writer = _ConsoleWriter(lambda e: listener.lost(f"writing failed: {e}"))
            except OSError as error:
                raise TerminalError(f"the console cannot be opened: {error}") from error
            stack.callback(self._writer.close)
            self._opened = stack.pop_all()
        self.send = self._writer.send

    def take(self) -> None:
        first = self._reader is None
        if first and not _taken.acquire(blocking=False):
            raise TerminalError("another app or engine is already running on this terminal")
        try:
            # Saved once, since a program that borrows the console may leave it in any mode.
            self._saved = self._saved or (api.get_mode(self._input), api.get_mode(self._output))
            keys = self._saved[0] & ~(api.PROCESSED_INPUT | api.LINE_INPUT | api.ECHO_INPUT)
            keys |= api.VT_INPUT | api.WINDOW_INPUT | api.PROCESSED_INPUT * self.signal_keys
            screen = api.PROCESSED_OUTPUT | api.WRAP_AT_END | api.VT_OUTPUT
            api.set_mode(self._output, screen | api.NO_AUTO_RETURN * (not self.inline))
            api.set_mode(self._input, keys)
        except OSError as error:
            if first:
                self._restore_modes()
            raise TerminalError(
                f"the console cannot be set up ({error}); it must be that of Windows 10 or later, "
                'with "Use legacy console" turned off'
            ) from None
        if first:
            self._reader = _Reader(self._input, self._listener, self.size)

    async def drain(self) -> None:
        await self._writer.drain()

    def finish(self, essential: bytes) -> None:
        self._writer.finish(essential)

    def release(self) -> None:
        if (reader := self._reader) is not None:
            self._reader = None
            reader.stop()
            self._restore_modes()

    def new_capture(self, listener: OutputListener | None) -> Capture:
        fds = [fd for fd in (1, 2) if api.is_console(fd)]
        return ConsoleCapture(fds, listener) if fds else Capture()

    def new_signals(self, target: SignalTarget) -> SignalHandling:
        return ControlEvents(target)

    def claim(self) -> bool:
        return any(map(api.is_console, (1, 2))) and not _taken.locked()

    def read_now(self, timeout: float) -> bool:
        return self._reader is not None and self._reader.deliver(timeout)

    def close(self) -> None:
        self._opened.close()

    def _restore_modes(self) -> None:
        for handle, mode in zip((self._input, self._output), self._saved or (), strict=False):
            api.kernel32().SetConsoleMode(handle, mode)
        _taken.release()


class _ConsoleWriter(ThreadWriter):
    """A write blocks for as long as the user selects text, so a thread does them all."""

    def __init__(self, on_error: Callable[[OSError], None]) -> None:
        super().__init__(on_error)
        self._handle = api.open_console("CONOUT$")
        self._utf8 = codecs.getincrementaldecoder("utf-8")("replace")

    def _write_blocking(self, data: memoryview) -> int:
        api.write_text(self._handle, self._utf8.decode(data))
        return len(data)

    def _close_target(self) -> None:
        api.kernel32().CloseHandle(self._handle)


class _Reader:
    """A thread that reads the console's records, and hands them to the loop."""

    def __init__(
        self, handle: int, listener: Listener, size: Callable[[], WindowSize | None]
    ) -> None:
        self._handle, self._listener, self._size = handle, listener, size
        self._loop = asyncio.get_running_loop()
        self._on_main_thread = threading.current_thread() is threading.main_thread()
        self._pending, self._pending_since = bytearray(), 0.0
        self._changed = threading.Condition()
        self._stopped = False
        self._stop_event = api.kernel32().CreateEventW(None, True, False, None)
        self._thread = threading.Thread(target=self._run, name="tuiframe", daemon=True)
        self._thread.start()

    def deliver(self, timeout: float = 0) -> bool:
        """Give the listener what was typed, after waiting that long at most for something."""
        with self._changed:
            self._changed.wait_for(lambda: self._pending, max(timeout, 0))
            data = bytes(self._pending)
            self._pending.clear()
            self._changed.notify_all()
        if data and not self._stopped:
            self._listener.received(data)
        return bool(data)

    def stop(self) -> None:
        """Leave the console's input to the next reader."""
        with self._changed:
            self._stopped = True
            self._changed.notify_all()
        api.kernel32().SetEvent(self._stop_event)
        self._thread.join()
        api.kernel32().CloseHandle(self._stop_event)

    def _run(self) -> None:
        handles, keys = (ctypes.c_void_p * 2)(self._stop_event, self._handle), KeyDecoder()
        try:
            while woken := api.kernel32().WaitForMultipleObjects(2, handles, False, api.FOREVER):
                api.checked(woken == 1)
                records = api.read_records(self._handle)
                if any(record.kind == api.SIZE_EVENT for record in records):
                    self._soon(self._measure)
                if data := keys.decode(records):
                    self._add(data)
        except OSError:
            self._soon(self._listener.lost, "the console has closed")

    def _add(self, data: bytes) -> None:
        with self._changed:
            self._changed.wait_for(lambda: len(self._pending) < _MAX_PENDING or self._stopped)
            if not self._pending:
                self._pending_since = time.monotonic()
                self._soon(self.deliver)
            self._pending += data
            self._changed.notify_all()
            blocked = time.monotonic() - self._pending_since > _BLOCKED_AFTER
            interrupts = blocked and b"\x03" in data and self._pending.count(b"\x03") > 1
        if interrupts and self._on_main_thread:
            signal.raise_signal(signal.SIGINT)

    def _measure(self) -> None:
        # The record has the size of the buffer, and not that of the window.
        if not self._stopped and (size := self._size()) is not None:
            self._listener.resized(size)

    def _soon(self, callback: Callable[..., object], *arguments: object) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(callback, *arguments)
