"""One page's WebSocket.

Binary messages are the terminal's bytes, both ways. Text messages are JSON objects with one key:

- from the page: `hello` (first, with the token and the size), `size`, and `drawn`, the number of
  binary messages that it has drawn, which is also its answer to a `ping`;
- to the page: `welcome` with the limits, `background`, `ping`, and `end` with the reason.
"""

from __future__ import annotations

import asyncio
import json
from collections import deque
from contextlib import suppress
from typing import Any

from aiohttp import WSMessage, WSMsgType, web

from tuiframe.app.theme import Theme
from tuiframe.serve.budget import Budget
from tuiframe.serve.listener import Gate
from tuiframe.serve.remote import PACKET_COST
from tuiframe.serve.viewers import Audience, Ending, Viewer, log
from tuiframe.serve.web_access import Access
from tuiframe.terminal.transport import WindowSize

LONGEST_MESSAGE = 1 << 16
_LONGEST_TEXT = 2048
# A few small frames may be on their way, so that distance alone does not lower the frame rate.
_FRAMES_AHEAD, _BYTES_AHEAD = 4, 1 << 17
_PINGS = 4
_ENV = {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
_NO_TOKEN = Ending("refused", "Open the whole address that the server printed, with its token.")


class WebLink:
    """Logs a page in, and carries its viewer's bytes."""

    def __init__(self, socket: web.WebSocketResponse, gate: Gate, audience: Audience) -> None:
        self.backlog = 0
        self._socket, self._gate, self._audience = socket, gate, audience
        self._loop = asyncio.get_running_loop()
        self._viewer: Viewer | None = None
        self._outbox: deque[bytes | dict[str, object] | None] = deque()
        self._posted, self._hungry = asyncio.Event(), asyncio.Event()
        self._hungry.set()
        self._undrawn: deque[int] = deque()
        self._drawn = 0
        self._theme: Theme | None = None
        self._heard_at = self._loop.time()
        self._ping: asyncio.TimerHandle | None = None

    async def run(self, access: Access) -> None:
        """Serve the page until it is gone."""
        sending = asyncio.create_task(self._send())
        self._gate.closed.add_done_callback(self._closed)
        try:
            if (first := await self._socket.receive()).type in (WSMsgType.TEXT, WSMsgType.BINARY):
                self._log_in(_parsed(first)["hello"], access)
                await self._receive()
        except (ValueError, KeyError, TypeError):
            self._gate.abort("it sent a message that the page never sends")
        finally:
            self._closed()
            await sending

    def _log_in(self, hello: Any, access: Access) -> None:
        if not access.accepts(hello["token"]):
            log.warning("%s was refused: its token is missing or wrong", self._gate.address)
            self.end(_NO_TOKEN)
            return
        size, limits = _size(hello["size"]), self._audience.limits
        self._gate.logged_in()
        blocks = hello["webgl"] is True  # Only then does the page draw them; see drawing.js.
        known = {"name": "xterm.js", "sextants": blocks, "octants": blocks}
        self._viewer = self._audience.admit(self, self._gate.address, size, _ENV, **known)
        if self._viewer is not None:
            names = ("rows", "cols", "pixels", "paste_size", "stall_time")
            self._gate.on_resume = self._viewer.transport.progress
            self._post({"welcome": {name: float(getattr(limits, name)) for name in names}})
            self._keep_in_touch()

    async def _receive(self) -> None:
        rate = self._audience.limits.input_rate
        # The transport limits bytes. This limits messages, which cost time even if they are empty.
        budget = Budget(2 * rate, 2 * rate)
        async for message in self._socket:
            if message.type is WSMsgType.ERROR:
                log.warning("the connection of %s failed: %s", self._gate.address, message.data)
                return
            if self._viewer is None:
                continue
            self._heard_at, transport = self._loop.time(), self._viewer.transport
            if message.type is WSMsgType.PING:
                await self._socket.pong(message.data)
            elif message.type is WSMsgType.BINARY:
                transport.feed(message.data)
                await self._hungry.wait()
            elif message.type is WSMsgType.TEXT:
                if "size" in (report := _parsed(message)):
                    transport.resize(_size(report["size"]))
                elif self._note_drawn(report["drawn"]):
                    transport.progress()
                    continue
            if wait := budget.spend(PACKET_COST):
                await asyncio.sleep(wait)

    def _note_drawn(self, count: int) -> bool:
        if not self._drawn <= count <= self._drawn + len(self._undrawn):
            raise ValueError(count)
        before, self._drawn = self._drawn, count
        for _ in range(before, count):
            self.backlog -= self._undrawn.popleft()
        return count > before

    def _keep_in_touch(self) -> None:
        patience = self._audience.limits.stall_time
        if self._viewer is None:
            return
        if self._loop.time() - self._heard_at > patience:
            self._viewer.transport.lose(f"it gave no sign of life for {patience:g} s", stalled=True)
            return
        self._post({"ping": None})
        self._ping = self._loop.call_later(patience / _PINGS, self._keep_in_touch)

    def _closed(self, _: object = None) -> None:
        self._hungry.set()
        self._post(None)
        self._gate.close_soon()
        if self._viewer is not None:
            self._viewer.transport.lose("the page has closed")

    def _post(self, message: bytes | dict[str, object] | None) -> None:
        self._outbox.append(message)
        self._posted.set()

    async def _send(self) -> None:
        with suppress(ConnectionError):
            while True:
                if not self._outbox:
                    self._posted.clear()
                    await self._posted.wait()
                if (message := self._outbox.popleft()) is None:
                    break
                if isinstance(message, bytes):
                    await self._socket.send_bytes(message)
                else:
                    await self._socket.send_json(message)
            await self._socket.close()

    # What the viewer calls.

    @property
    def ready(self) -> bool:
        return (
            len(self._undrawn) < _FRAMES_AHEAD
            and self.backlog < _BYTES_AHEAD
            and not self._gate.congested
        )

    def write(self, data: bytes) -> None:
        if self._viewer and (app := self._viewer.app) and app.theme is not self._theme:
            self._theme = app.theme
            self._post({"background": _css(self._theme)})
        self.backlog += len(data)
        self._undrawn.append(len(data))
        self._post(data)

    def pause_input(self, paused: bool) -> None:
        (self._hungry.clear if paused else self._hungry.set)()

    def end(self, ending: Ending) -> None:
        self._viewer = None
        if self._ping is not None:
            self._ping.cancel()
        self._post({"end": {"kind": ending.kind, "message": ending.message}})
        self._closed()


def _parsed(message: WSMessage) -> Any:
    if len(message.data) > _LONGEST_TEXT:
        raise ValueError("the message is too long")
    try:
        return json.loads(message.data)
    except RecursionError:
        raise ValueError("the message is nested too deeply") from None


def _size(numbers: Any) -> WindowSize:
    if not all(type(number) is int and 0 <= number < 1 << 31 for number in numbers):
        raise ValueError(numbers)
    return WindowSize(*numbers)


def _css(theme: Theme) -> str | None:
    """The theme's background, unless it leaves that to the terminal."""
    rgb = theme.background.rgb
    return None if rgb is None else "#{:02x}{:02x}{:02x}".format(*rgb)
