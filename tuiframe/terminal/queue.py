"""The queue between a terminal and whoever handles its events."""

import asyncio
from collections import deque
from collections.abc import Callable

from tuiframe.terminal.events import Event, Mouse, Resize

_BACKLOG = 100_000


def _supersedes(new: Event, old: Event) -> bool:
    if isinstance(new, Mouse) and isinstance(old, Mouse):
        return new.action == old.action in ("move", "drag") and new.button == old.button
    return isinstance(new, Resize) and isinstance(old, Resize)


class EventQueue:
    """Events in order. Of a run of moves, drags or resizes only the newest is kept."""

    def __init__(self) -> None:
        self._intercept: Callable[[Event], bool] | None = None
        self._events: deque[Event] = deque()
        self._filled = asyncio.Event()
        self._emptied = asyncio.Event()

    def __len__(self) -> int:
        return len(self._events)

    @property
    def intercept(self) -> Callable[[Event], bool] | None:
        """Sees each event, those already waiting too, and swallows it by returning True."""
        return self._intercept

    @intercept.setter
    def intercept(self, intercept: Callable[[Event], bool] | None) -> None:
        self._intercept = intercept
        if intercept:
            self._events = deque(event for event in self._events if not intercept(event))

    def put(self, event: Event) -> None:
        """Add an event. Call this on the loop's thread."""
        if self._intercept and self._intercept(event):
            return
        if self._events and _supersedes(event, self._events[-1]):
            self._events[-1] = event
        else:
            self._events.append(event)
        self._filled.set()

    async def get(self) -> Event:
        """The oldest event. Cancelling the wait loses none."""
        while not self._events:
            self._filled.clear()
            await self._filled.wait()
        event = self._events.popleft()
        if not self._events:
            self._emptied.set()
        return event

    async def room(self) -> None:
        """Wait while the backlog is long, so that a flooding peer is held back."""
        while len(self._events) > _BACKLOG:
            self._emptied.clear()
            await self._emptied.wait()
