"""The time that animations and timers follow."""

import asyncio
from contextvars import ContextVar


class Clock:
    """The event loop's time. The test driver puts a clock of its own in `current_clock`."""

    instant = False
    """Whether animations jump straight to their end."""

    def now(self) -> float:
        """Seconds since some fixed moment. `asyncio.sleep` keeps to the same time."""
        return asyncio.get_running_loop().time()


current_clock: ContextVar[Clock] = ContextVar("tuiframe.clock", default=Clock())  # noqa: B039
