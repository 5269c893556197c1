"""A viewer's terminal, with the limits that keep it from harming the others."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Protocol

from tuiframe.serve.budget import Budget
from tuiframe.serve.limits import Limits
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.detect import Environment
from tuiframe.terminal.probe import Answers
from tuiframe.terminal.terminal import Terminal
from tuiframe.terminal.transport import Listener, Transport, WindowSize

# Input is paid for in bytes. Each packet may cause a frame, and each resize a whole screen.
PACKET_COST = 32
_RESIZE_COST = 400
_PASTE_DISCOUNT = 256
_BURST_TIME = 2
_SLICE = 512
_MOST_UNREAD = 1 << 16
_MOST_UNHANDLED = 1 << 15
_MOST_BACKLOG = 16 << 20
_POLL = 0.05


class Wire(Protocol):
    """What carries a viewer's bytes. It calls `progress` when the viewer has taken some."""

    @property
    def backlog(self) -> int:
        """Bytes that were written, and that the viewer has not taken."""

    @property
    def ready(self) -> bool:
        """Whether the viewer has taken enough to be sent another frame."""

    def write(self, data: bytes) -> None:
        """Send, without blocking."""

    def pause_input(self, paused: bool) -> None:
        """Stop calling `feed`, or go on."""


class RemoteTransport(Transport):
    """Hands on input at a limited rate, and gives up on a viewer who takes no output."""

    def __init__(self, wire: Wire, limits: Limits) -> None:
        self.failure: str | None = None
        self.stalled = False
        self.error: BaseException | None = None
        """What went wrong while input was handed on."""
        self.budget = Budget(limits.input_rate, _BURST_TIME * limits.input_rate)
        self.paste_limit = limits.paste_size
        self.send = self._write
        self.waiting_events: Callable[[], int] = lambda: 0
        self._wire, self._limits = wire, limits
        self._listener: Listener | None = None
        self._reading: asyncio.Task[None] | None = None
        self._unread = bytearray()
        self._new_size: WindowSize | None = None
        self._arrived, self._progress = asyncio.Event(), asyncio.Event()

    # What the wire calls.

    def feed(self, data: bytes) -> None:
        """Take input."""
        self._unread += data
        self._arrived.set()
        if len(self._unread) > _MOST_UNREAD:
            self._wire.pause_input(True)

    def resize(self, size: WindowSize) -> None:
        """Take a new size. Of those that come too fast, only the last counts."""
        self._new_size = size
        self._arrived.set()

    def progress(self) -> None:
        """Note that the viewer has taken some output."""
        self._progress.set()

    def lose(self, reason: str, *, stalled: bool = False) -> None:
        """End the app, because the viewer is gone."""
        if self.failure is None:
            self.failure, self.stalled = reason, stalled
            self._progress.set()
            if self._listener is not None:
                self._listener.lost(reason)

    # What the session calls.

    def size(self) -> None:
        return None

    def bound(self, size: WindowSize) -> WindowSize:
        self.budget.spend(_RESIZE_COST)
        rows, cols = min(size.rows, self._limits.rows), min(size.cols, self._limits.cols)
        return (size if (rows, cols) == size[:2] else WindowSize(rows, cols)).bounded()

    def open(self, listener: Listener) -> None:
        self._listener = listener
        if self.failure is not None:
            listener.lost(self.failure)

    def take(self) -> None:
        if self._reading is None and self._listener is not None:
            self._reading = asyncio.create_task(self._read(self._listener))
            self._reading.add_done_callback(self._read_ended)

    async def drain(self) -> None:
        while self.failure is None and not self._wire.ready:
            self._progress.clear()
            backlog = self._wire.backlog
            try:
                async with asyncio.timeout(self._limits.stall_time):
                    await self._progress.wait()
            except TimeoutError:
                if self._wire.backlog < backlog:  # It is slow, and not stalled.
                    continue
                self.lose(f"it took no output for {self._limits.stall_time:g} s", stalled=True)

    def finish(self, essential: bytes) -> None:
        """The wire holds all that was sent, and delivers it if the viewer reads again."""

    def release(self) -> None:
        if self._reading is not None:
            self._reading.cancel()
            self._reading = None

    def close(self) -> None:
        self._listener = None

    def _write(self, data: bytes) -> None:
        # Frames wait for `drain`, but bells, titles and copies do not.
        if self._wire.backlog > _MOST_BACKLOG:
            self.lose(f"it fell {_MOST_BACKLOG >> 20} MB behind", stalled=True)
        if self.failure is None:
            self._wire.write(data)

    async def _read(self, listener: Listener) -> None:
        unhandled = 0.0
        while True:
            await self._arrived.wait()
            if size := self._new_size:
                self._new_size = None
                listener.resized(size)
            data, cost = self._next_slice(pasting=listener.new_parser().pasting)
            unhandled = cost + (unhandled if self.waiting_events() else 0)
            if not self._unread:
                self._arrived.clear()
                self._wire.pause_input(False)
            if data:
                listener.received(data)
            await asyncio.sleep(self.budget.spend(cost))
            # A handler that never returns must not let pastes pile up.
            while unhandled > _MOST_UNHANDLED and self.waiting_events():
                await asyncio.sleep(_POLL)

    def _next_slice(self, *, pasting: bool) -> tuple[bytes, float]:
        """Some of the input, and its cost."""
        unread = self._unread
        # A paste cannot end before its next ESC.
        end = unread.find(b"\x1b") if pasting else 0
        if end:
            end = len(unread) if end < 0 else end
            cost = end / _PASTE_DISCOUNT
        else:
            end = len(unread)
            if end > _SLICE:
                # A pause just after an ESC would make it the Escape key.
                last = unread.rfind(b"\x1b", 1, _SLICE + 1)
                end = last if last > 0 else _SLICE
            cost = end
        data = bytes(unread[:end])
        del unread[:end]
        return data, max(cost, PACKET_COST)

    def _read_ended(self, task: asyncio.Task[None]) -> None:
        if not task.cancelled() and (error := task.exception()) is not None:
            self.error = error
            self.lose("its input could not be handled")


class RemoteTerminal(Terminal):
    """A terminal on a `RemoteTransport`. `known` holds capabilities that it cannot report."""

    def __init__(
        self,
        transport: RemoteTransport,
        size: WindowSize,
        env: Mapping[str, str],
        most_pixels: int,
        known: Mapping[str, Any],
    ) -> None:
        self._attach(transport, _Environment(env, self, most_pixels, known))
        self._set_window(transport.bound(size))
        transport.waiting_events = lambda: len(self._connection.events) if self._connection else 0


class _Environment(Environment):
    def __init__(
        self,
        env: Mapping[str, str],
        terminal: RemoteTerminal,
        most_pixels: int,
        known: Mapping[str, Any],
    ) -> None:
        super().__init__(None, env)
        self._terminal, self._most_pixels, self._known = terminal, most_pixels, known

    def capabilities(self, answers: Answers, *, cell_size: tuple[int, int] | None) -> Capabilities:
        rows, cols = self._terminal._window[:2]
        if cell_size and rows * cols * cell_size[0] * cell_size[1] > self._most_pixels:
            cell_size = None
        return replace(super().capabilities(answers, cell_size=cell_size), **self._known)
