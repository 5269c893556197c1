"""Hands on what the process prints as it comes."""

import asyncio
import fcntl
import marshal
import os
import termios
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tuiframe.terminal.posix import relay_process as protocol
from tuiframe.terminal.posix.capture import Redirection
from tuiframe.terminal.posix.relay import Relay, hold_all
from tuiframe.terminal.transport import OutputListener, flush_standard_streams

# A pty and its relay for each terminal. They serve every run, and so the children of earlier ones.
_ptys: dict[tuple[int, int], tuple[int, Relay]] = {}


def _pty_for(terminal: int) -> tuple[int, Relay]:
    status = os.fstat(terminal)
    key = status.st_dev, status.st_rdev
    if key in _ptys and not _ptys[key][1].alive:
        os.close(_ptys.pop(key)[0])
    if key not in _ptys:
        master, slave = os.openpty()
        settings = termios.tcgetattr(slave)
        settings[1] &= ~termios.OPOST  # The real terminal translates newlines.
        termios.tcsetattr(slave, termios.TCSANOW, settings)
        _ptys[key] = slave, Relay(master, terminal)
    return _ptys[key]


class StreamedCapture(Redirection):
    """Points the descriptors at a pty, so that writers keep their colours and line buffering.

    `termios_pair` gives the tty's present settings and those to go back to after a crash.
    """

    def __init__(
        self,
        fds: list[int],
        terminal: int,
        nonblocking: int | None,
        listener: OutputListener,
        termios_pair: Callable[[], tuple[list[Any], list[Any]]],
    ) -> None:
        super().__init__(fds, terminal, nonblocking)
        self._listener, self._termios_pair = listener, termios_pair
        self._loop = asyncio.get_running_loop()
        self._slave, self._relay = _pty_for(terminal)
        self._arrived = asyncio.Event()
        self._more_waiting = False
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        if not self._relay.alive:
            return
        self.resize()
        hold_all(True, but=self._relay)
        self._relay.set_mode(protocol.FORWARD)
        self._redirect(self._slave)
        self._loop.add_reader(self._relay.fd, self._receive)
        self._task = self._loop.create_task(self._request_batches())

    def flush(self) -> None:
        if self._task is not None:
            flush_standard_streams()
            self._relay.set_mode(protocol.FORWARD, self._listener.printed)
            self._arrived.set()

    def resize(self) -> None:
        with suppress(OSError):
            size = fcntl.ioctl(self._terminal, termios.TIOCGWINSZ, bytes(8))
            fcntl.ioctl(self._slave, termios.TIOCSWINSZ, size)

    def on_crash(self, undo: bytes) -> None:
        if self._task is not None:
            self._relay.send(protocol.ON_CRASH, marshal.dumps((undo, *self._termios_pair())))

    def stop(self, earlier: bytes, *, hurried: bool) -> None:
        task, self._task = self._task, None
        if task is None:
            return
        if not self._loop.is_closed():
            task.cancel()
            self._loop.remove_reader(self._relay.fd)
        reading = True

        def show(output: bytes) -> None:
            nonlocal reading
            reading = reading and self._show(output, hurried=hurried)

        self._relay.send(protocol.ON_CRASH)
        show(earlier)
        flush_standard_streams()
        # Catch up first, so that a thread that goes on printing does not overtake its own lines.
        self._relay.set_mode(protocol.FORWARD, show)
        self._restore()
        self._relay.set_mode(protocol.DIRECT, show)
        hold_all(False, but=self._relay)

    def _receive(self) -> None:
        if output := self._relay.receive(0):
            self._more_waiting = len(output) == protocol.BATCH_SIZE
            self._listener.printed(output)
            self._relay.send(protocol.SHOWN)
            self._arrived.set()
        elif not self._relay.alive:  # Somebody killed the helper.
            self.stop(b"", hurried=True)

    async def _request_batches(self) -> None:
        while True:
            self._arrived.clear()
            self._relay.send(protocol.NEXT)
            await self._arrived.wait()
            while not await self._ready_for_more():
                self._relay.send(protocol.BUSY)

    async def _ready_for_more(self) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(protocol.STALL_TIMEOUT / 2):
                await self._listener.ready_for_output(flooded=self._more_waiting)
                return True
        return False
