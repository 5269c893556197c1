"""The time that animations and timers follow."""

import time
from contextvars import ContextVar


class Clock:
    """Real time. The test driver puts a clock of its own in `current_clock`."""

    instant = False
    """Whether animations jump straight to their end."""

    def now(self) -> float:
        """Seconds since some fixed moment. `asyncio.sleep` keeps to the same time."""
        return time.monotonic()


current_clock: ContextVar[Clock] = ContextVar("tuiframe.clock", default=Clock())  # noqa: B039
