"""Borrows the process's signals while its own terminal is in use."""

import asyncio
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any, NoReturn

from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.transport import BLOCKED_LOOP_TIMEOUT, SignalTarget

_FATAL = (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT, signal.SIGHUP)
_FROM_KEYBOARD = (signal.SIGINT, signal.SIGQUIT)


def _is_asyncios(handler: object) -> bool:
    """Whether a handler is a loop's, which hears of a signal by itself, or `asyncio.run`'s."""
    module = getattr(getattr(handler, "func", handler), "__module__", None) or ""
    return module.startswith(("asyncio", "uvloop"))


class Signals:
    """Turns signals into calls on the loop. Python allows this on the main thread only."""

    can_stop = True

    def __init__(self, target: SignalTarget) -> None:
        self.fatal: int | None = None
        """The first signal that asked the process to end."""
        self._target = target
        self._loop = asyncio.get_running_loop()
        self._pid = os.getpid()
        self._previous: dict[int, Any] = {}
        self._fatal_at = 0.0
        self._continuations = 0
        self._watchdog: threading.Timer | None = None
        self._pipe: tuple[int, int] | None = None

    def install(self) -> None:
        """Take over the signals, except those that the host ignores or handles in C."""
        for number in (*_FATAL, signal.SIGTSTP, signal.SIGCONT, signal.SIGWINCH):
            previous = signal.getsignal(number)
            ignored = previous == signal.SIG_IGN and number in (*_FATAL, signal.SIGTSTP)
            if previous is not None and not ignored:
                self._previous[number] = previous
                signal.signal(number, self._handle)
        # Without a wake-up descriptor, a signal that lands on another thread, or just before
        # the loop sleeps, would wait for the next key.
        reader, writer = self._pipe = os.pipe()
        os.set_blocking(reader, False)
        os.set_blocking(writer, False)
        self._loop.add_reader(reader, os.read, reader, 4096)
        if (hosts := signal.set_wakeup_fd(writer, warn_on_full_buffer=False)) != -1:
            signal.set_wakeup_fd(hosts)

    def taken(self) -> None:
        """Note that the terminal was set up. These handlers are in place all along."""

    def released(self) -> None:
        """Note that the terminal was lent out."""

    def uninstall(self) -> None:
        """Give the host its handlers back, unless it has set new ones since."""
        if self._watchdog:
            self._watchdog.cancel()
        if self._pipe is None:
            return
        (reader, writer), self._pipe = self._pipe, None
        for number, previous in self._previous.items():
            if signal.getsignal(number) == self._handle:
                signal.signal(number, previous)
        if (current := signal.set_wakeup_fd(-1)) != writer:
            signal.set_wakeup_fd(current)
        if not self._loop.is_closed():
            self._loop.remove_reader(reader)
        os.close(reader)
        os.close(writer)

    def redeliver(self) -> NoReturn:
        """Let the fatal signal do what it would have done, and raise if the process survives."""
        assert self.fatal is not None
        number, self.fatal = self.fatal, None
        if not _is_asyncios(self._previous[number]):
            signal.raise_signal(number)
        if number == signal.SIGINT:
            raise KeyboardInterrupt from None
        raise TerminalError(f"ended by {signal.Signals(number).name}") from None

    def stop(self, *, group: bool) -> None:
        """Stop until continued. With no shell to continue us, the kernel ignores this."""
        ours = signal.SIGTSTP in self._previous
        if ours:
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        try:
            os.kill(0 if group else os.getpid(), signal.SIGTSTP)
        finally:
            if ours:
                signal.signal(signal.SIGTSTP, self._handle)

    def wait_for_foreground(self, in_background: Callable[[], bool]) -> None:
        """Stay stopped after `bg` or `&`, until `fg` or a fatal signal."""
        seen = None
        while in_background():
            # `kill %1` sends SIGTERM with SIGCONT, and either may be on its way to another thread.
            time.sleep(0.05)
            # If nothing continued us, we were not stopped: there is no shell to wait for.
            if self.fatal or seen == self._continuations:
                return
            seen = self._continuations
            if in_background():
                os.kill(0, signal.SIGTTOU)

    def _handle(self, number: int, frame: FrameType | None) -> None:
        target, previous = self._target, self._previous[number]
        if os.getpid() != self._pid:
            # A forked child inherits the handler, but the terminal is not its to restore.
            signal.signal(number, signal.SIG_DFL if _is_asyncios(previous) else previous)
            signal.raise_signal(number)
        elif number == signal.SIGINT and target.prompting:
            raise KeyboardInterrupt
        elif number in _FATAL:
            # As with system(3), Ctrl+C is meant for the program that borrowed the terminal.
            if not (target.lent and number in _FROM_KEYBOARD):
                self._end(number)
        elif number == signal.SIGTSTP:
            if target.lent or target.prompting:
                self.stop(group=False)
            else:
                self._soon(target.stop_soon)
        else:
            self._continuations += number == signal.SIGCONT
            if number == signal.SIGWINCH:
                self._soon(target.measure)
            elif target.active:
                self._soon(target.continued)
            if callable(previous):
                previous(number, frame)

    def _soon(self, callback: Callable[[], None]) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(callback)

    def _end(self, number: int) -> None:
        if self.fatal is None:
            self.fatal, self._fatal_at = number, time.monotonic()
            # If a handler never gives the loop back, the signal comes again and is obeyed below.
            again = (threading.get_ident(), number)
            self._watchdog = threading.Timer(BLOCKED_LOOP_TIMEOUT, signal.pthread_kill, again)
            self._watchdog.daemon = True
            self._watchdog.start()
            self._soon(self._watchdog.cancel)
            self._soon(self._target.interrupt)
        elif time.monotonic() - self._fatal_at > BLOCKED_LOOP_TIMEOUT / 2:
            self._target.restore_now()
            self.uninstall()
            self.redeliver()
