"""The console's control events, which are what Windows has for fatal signals."""

import asyncio
import ctypes
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NoReturn

from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.transport import BLOCKED_LOOP_TIMEOUT, SignalTarget
from tuiframe.terminal.windows import api

_CTRL_C, _CTRL_BREAK = 0, 1
_SIGBREAK = 21

_listeners: list["ControlEvents"] = []


@cache
def _handler() -> Any:
    """It is never freed, since Windows may still be calling it as it is removed."""

    def handle(event: int) -> bool:
        return any(each.handle(event) for each in _listeners[-1:])

    return api.callback_type(ctypes.c_int32, ctypes.c_uint32)(handle)


class ControlEvents:
    """Restores the console before an event ends the process. Each comes on a thread of its own."""

    can_stop = False

    def __init__(self, target: SignalTarget) -> None:
        self.fatal: int | None = None
        self._target = target
        self._loop = asyncio.get_running_loop()
        self._ended = threading.Event()

    def install(self) -> None:
        """Hear each event before Python does."""
        _listeners.append(self)
        api.kernel32().SetConsoleCtrlHandler(_handler(), True)

    def uninstall(self) -> None:
        """Let events do what they would have done."""
        if self in _listeners:
            _listeners.remove(self)
            if self.fatal is None:  # Windows holds a lock for as long as a handler runs.
                api.kernel32().SetConsoleCtrlHandler(_handler(), False)
        self._ended.set()

    def handle(self, event: int) -> bool:
        """True if the event is dealt with. False passes it on, which usually ends the process."""
        if event in (_CTRL_C, _CTRL_BREAK):
            if self._target.lent:  # It is meant for the program that has borrowed the console.
                return True
            if signal.getsignal(_SIGBREAK if event else signal.SIGINT) != signal.SIG_DFL:
                return False  # Python raises an exception, or calls the program's handler.
        self.fatal = _SIGBREAK if event else signal.SIGINT
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self._target.interrupt)
        if not self._ended.wait(BLOCKED_LOOP_TIMEOUT):
            self._target.restore_now()
        return False

    def redeliver(self) -> NoReturn:
        """Wait for the event to end the process, and raise if it does not."""
        time.sleep(BLOCKED_LOOP_TIMEOUT)
        raise TerminalError("the console was closed, or Ctrl+Break was pressed") from None

    def taken(self) -> None:
        """The handler is in place all along."""

    def released(self) -> None:
        """The handler is in place all along."""

    def stop(self, *, group: bool) -> None:
        """Windows has no job control."""

    def wait_for_foreground(self, in_background: Callable[[], bool]) -> None:
        """Windows has no job control."""
