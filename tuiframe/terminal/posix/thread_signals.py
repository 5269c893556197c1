"""Hears the process's signals for a loop that is not on the main thread.

Python lets only the main thread set a signal handler, and runs it only there, between bytecodes.
`faulthandler.register` works from any thread, and its handler writes to a descriptor at once. What
it writes is a stack dump, of which only the heading is looked at.

It writes nothing while another dump is under way. A stream of SIGWINCH could hide a SIGTERM that
way, so the size is polled instead.
"""

import asyncio
import ctypes
import faulthandler
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.posix.relay_process import wait_until_readable
from tuiframe.terminal.transport import BLOCKED_LOOP_TIMEOUT, SignalTarget

_FATAL = (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT, signal.SIGHUP)
_ALL = (*_FATAL, signal.SIGTSTP, signal.SIGCONT)
_SIZE_POLL = 0.1
_HEADING = b"Stack ("

# These see the handlers of C code too, which `signal.getsignal` does not.
_get_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
_set_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(
    ("PyOS_setsig", ctypes.pythonapi)
)

_registered: dict[int, int] = {}  # The address of the handler that each signal was given.
_forking = threading.local()


class ThreadSignals:
    """Like `Signals`, while the terminal is held. A signal that the host handles stays its own."""

    can_stop = True

    def __init__(self, target: SignalTarget) -> None:
        self.fatal: int | None = None
        """The first signal that asked the process to end."""
        self._target = target
        self._loop = asyncio.get_running_loop()
        self._stop_pipe: int | None = None
        self._released = threading.Event()

    def install(self) -> None:
        """Begin to follow the size. Signals are heard once the terminal is taken."""
        self._poll = self._loop.call_later(_SIZE_POLL, self.install)
        if self._target.active:
            self._target.measure()

    def taken(self) -> None:
        """Start to listen."""
        if self._stop_pipe is not None or _registered:
            return
        numbers: dict[int, int] = {}
        stop, self._stop_pipe = os.pipe()
        writers = []
        for number in _ALL:
            handled = _get_handler(number) is not None
            if number == signal.SIGCONT or not handled:  # The host's handler hears that one too.
                reader, writer = os.pipe()
                os.set_blocking(writer, False)
                faulthandler.register(number, writer, all_threads=False, chain=handled)
                _registered[number], numbers[reader] = _get_handler(number), number
                writers.append(writer)
        self._released.clear()
        arguments = numbers, stop, writers
        threading.Thread(target=self._listen, args=arguments, name="tuiframe", daemon=True).start()

    def uninstall(self) -> None:
        """Stop for good."""
        self._poll.cancel()
        self.released()

    def released(self) -> None:
        """Stop listening: signals do what they would have done."""
        stop, self._stop_pipe = self._stop_pipe, None
        if stop is not None:
            _unregister()
            self._released.set()
            os.write(stop, b"\0")
            os.close(stop)

    def redeliver(self) -> NoReturn:
        """Let the fatal signal end the process."""
        assert self.fatal is not None
        signal.raise_signal(self.fatal)
        raise TerminalError(f"ended by {signal.Signals(self.fatal).name}") from None

    def stop(self, *, group: bool) -> None:
        """Stop until continued."""
        # A signal to the process may take effect after this thread has gone on. One that waits for
        # this thread cannot, and SIGCONT discards it if the other was first.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTSTP])
        signal.pthread_kill(threading.get_ident(), signal.SIGTSTP)
        if group:
            os.kill(0, signal.SIGTSTP)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def wait_for_foreground(self, in_background: Callable[[], bool]) -> None:
        """The kernel stops a job in the background as it sets the terminal up."""

    def _listen(self, numbers: dict[int, int], stop: int, writers: list[int]) -> None:
        while stop not in (ready := wait_until_readable([*numbers, stop], None)):
            for fd in ready:
                if _HEADING in os.read(fd, 1 << 16):
                    self._handle(numbers[fd])
        # One that came as the terminal was given back must still end the process.
        for fd in ready:
            if numbers.get(fd) in _FATAL and self.fatal is None:
                signal.raise_signal(numbers[fd])
        for fd in (*numbers, stop, *writers):
            os.close(fd)

    def _handle(self, number: int) -> None:
        target = self._target
        if number in _FATAL:
            self.fatal = self.fatal or number
            self._soon(target.interrupt)
            if not self._released.wait(BLOCKED_LOOP_TIMEOUT):
                target.restore_now()
            # The program may be about to end by itself, which would hide the signal.
            self._released.wait(BLOCKED_LOOP_TIMEOUT)
            signal.raise_signal(number)
        elif number == signal.SIGTSTP:
            self._soon(target.stop_soon)
        else:
            self._soon(target.continued)

    def _soon(self, callback: Callable[[], None]) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(callback)


def _unregister() -> None:
    while _registered:
        number, ours = _registered.popitem()
        current = _get_handler(number)
        faulthandler.unregister(number)
        if current != ours:  # The host has set its own since.
            _set_handler(number, current)


# A forked child must obey a SIGTERM that comes at once, and not pass it to its parent.


def _before_fork() -> None:
    _forking.mask = signal.pthread_sigmask(signal.SIG_BLOCK, _ALL)


def _after_fork() -> None:
    if (mask := vars(_forking).pop("mask", None)) is not None:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _after_fork_in_child() -> None:
    _unregister()
    _after_fork()


os.register_at_fork(
    before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork_in_child
)
