"""A terminal that exists only in memory."""

from __future__ import annotations

import base64
import re
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.events import Resize
from tuiframe.terminal.modes import Modes
from tuiframe.terminal.queue import EventQueue

_COPY = re.compile(rb"\x1b\]52;\w*;([\w+/=]*)")


class HeadlessTerminal:
    """Stands in for a `Terminal`, and for its session."""

    _own = False

    def __init__(self, rows: int, cols: int, capabilities: Capabilities) -> None:
        self.size, self.capabilities = (rows, cols), capabilities
        self.events = EventQueue()
        self.active = True
        self.clipboard: str | None = None
        self._on_invalid: Callable[[], None] = lambda: None

    @asynccontextmanager
    async def _session(
        self,
        modes: Modes,
        on_invalid: Callable[[], None],
        farewell: Callable[[], bytes],
        output: object,
    ) -> AsyncIterator[Any]:
        self._on_invalid = on_invalid
        yield self

    def resize(self, rows: int, cols: int) -> None:
        self.size = rows, cols
        self._on_invalid()
        self.events.put(Resize(rows, cols))

    def send(self, data: bytes) -> None:
        if copied := _COPY.match(data):
            self.clipboard = base64.b64decode(copied[1]).decode(errors="replace")

    def send_frame(self, frame: bytes, cursor_row: int | None) -> None:
        """Frames are read from the engine."""

    def repaint(self) -> None:
        self._on_invalid()

    def is_drained(self) -> bool:
        """Everything is written at once."""
        return True

    async def stop(self) -> None:
        """There is no shell to go back to."""

    @asynccontextmanager
    async def suspended(self) -> AsyncIterator[None]:
        self.active = False
        try:
            yield
        finally:
            self.active = True
            self._on_invalid()
