"""Accepts connections, and limits them until they have logged in."""

from __future__ import annotations

import asyncio
import errno
import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

from tuiframe.serve.budget import Budget
from tuiframe.serve.errors import ServeError
from tuiframe.serve.limits import Limits
from tuiframe.serve.viewers import log, printable

_MOST_PENDING = 256
_BACKLOG = 512
_READ_SIZE = 1 << 14
_MOST_UNSENT = 1 << 15
_CLOSE_TIMEOUT, _LINGER = 1.0, 10.0
_DECODING_SHARE, _DECODING_BURST = 0.1, 0.2  # Of the loop's time, and in seconds.


class Listener:
    """A port, and the connections to it. A `paced` one gives each a share of the loop's time."""

    def __init__(self, limits: Limits, *, paced: bool) -> None:
        self.limits, self.paced = limits, paced
        self.connections: set[Gate] = set()
        self.pending: dict[Gate, None] = {}
        """The connections that have no viewer, yet or any more, oldest first."""
        self.buffer = memoryview(bytearray(_READ_SIZE))
        self._server: asyncio.Server | None = None

    async def open(self, host: str, port: int, serve: Callable[[Gate], Any]) -> tuple[str, int]:
        """Listen, and return the address and the port. `serve` makes a connection's protocol."""
        try:
            self._server = await asyncio.get_running_loop().create_server(
                lambda: Gate(self, serve), host, port, backlog=_BACKLOG
            )
        except (OSError, ValueError) as error:
            raise ServeError(_explained(error, printable(host), port)) from None
        if not self._server.sockets:
            raise ServeError(
                f"cannot listen on {printable(host)}: it is not this machine's address"
            )
        address, port = self._server.sockets[0].getsockname()[:2]
        return address, port

    def stop_accepting(self) -> None:
        """Free the port."""
        if self._server is not None:
            self._server.close()

    async def close(self) -> None:
        """Give the viewers a moment to read their last bytes, and drop every connection."""
        self.stop_accepting()
        try:
            if leaving := [gate.closed for gate in self.connections if gate.closing]:
                await asyncio.wait(leaving, timeout=_CLOSE_TIMEOUT)
        finally:
            for gate in list(self.connections):
                gate.abort()
        if self.connections:
            await asyncio.wait([gate.closed for gate in self.connections])


class Gate(asyncio.BufferedProtocol):
    """Stands between a socket and the protocol that serves it."""

    def __init__(self, listener: Listener, serve: Callable[[Gate], Any]) -> None:
        self._listener, self._loop = listener, asyncio.get_running_loop()
        self.address = "an unknown address"
        self.closed: asyncio.Future[None] = self._loop.create_future()
        self.congested = False
        """Whether the socket takes no more for now."""
        self.on_read: Callable[[], None] | None = None
        self.on_resume: Callable[[], None] | None = None
        self._budget = Budget(_DECODING_SHARE, _DECODING_BURST)
        self._timer: asyncio.TimerHandle | None = None
        self._spoke = self.closing = False
        self._protocol: asyncio.Protocol = serve(self)

    @property
    def backlog(self) -> int:
        """Bytes that the socket has not taken."""
        return self._transport.get_write_buffer_size()

    def logged_in(self) -> None:
        """Lift the deadline."""
        self._listener.pending.pop(self, None)
        self._set_deadline(None)

    def close_soon(self) -> None:
        """Drop the connection, unless the peer closes it first."""
        if not (self.closed.done() or self.closing):
            self.closing = True
            self._hold(_LINGER, self.abort)

    def abort(self, reason: str = "") -> None:
        """Drop the connection now."""
        if reason:
            log.warning("%s was dropped: %s", self.address, reason)
        self._listener.pending.pop(self, None)
        self._transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        if peer := transport.get_extra_info("peername"):
            self.address = peer[0]
        if hasattr(socket, "TCP_NOTSENT_LOWAT"):
            # The system would queue megabytes of old frames for a slow network.
            with suppress(OSError):
                raw = transport.get_extra_info("socket")
                raw.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, _MOST_UNSENT)
        self._listener.connections.add(self)
        self._hold(self._listener.limits.login_time, self._too_late)
        self._protocol.connection_made(transport)

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._listener.buffer

    def buffer_updated(self, nbytes: int) -> None:
        began, self._spoke = time.thread_time(), True
        self._protocol.data_received(bytes(self._listener.buffer[:nbytes]))
        if self.on_read is not None:
            self.on_read()
        if self._listener.paced and (wait := self._budget.spend(time.thread_time() - began)):
            self._transport.pause_reading()
            self._loop.call_later(wait, self._transport.resume_reading)

    def eof_received(self) -> bool | None:
        return self._protocol.eof_received()

    def pause_writing(self) -> None:
        self.congested = True
        self._protocol.pause_writing()

    def resume_writing(self) -> None:
        self.congested = False
        self._protocol.resume_writing()
        if self.on_resume is not None:
            self.on_resume()

    def connection_lost(self, exc: Exception | None) -> None:
        self.logged_in()
        self._listener.connections.discard(self)
        self.on_read = self.on_resume = None
        self.closed.set_result(None)
        self._protocol.connection_lost(exc)

    def _hold(self, seconds: float, give_up: Callable[[], None]) -> None:
        """Keep a connection that has no viewer, for a while."""
        pending = self._listener.pending
        pending[self] = None
        self._set_deadline(self._loop.call_later(seconds, give_up))
        if len(pending) > _MOST_PENDING:
            # The oldest goes, so that idle connections lock nobody out.
            oldest = next(iter(pending))
            oldest.abort("" if oldest.closing else "too many connections are logging in")

    def _set_deadline(self, timer: asyncio.TimerHandle | None) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = timer

    def _too_late(self) -> None:
        # Browsers open spare connections, and never use them.
        seconds = self._listener.limits.login_time
        self.abort(f"it did not log in within {seconds:g} s" if self._spoke else "")


def _explained(error: Exception, host: str, port: int) -> str:
    code = getattr(error, "errno", None)
    if code is None or isinstance(error, socket.gaierror):
        return f"cannot listen on {host}: it is not an address or a known name"
    if code == errno.EADDRINUSE:
        return f"port {port} is already in use on {host}; choose another, or 0 for any free one"
    if code == errno.EADDRNOTAVAIL:
        return f"cannot listen on {host}: it is not this machine's address"
    return f"cannot listen on port {port} of {host}: {os.strerror(code).lower()}"
