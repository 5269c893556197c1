"""A token bucket."""

import time


class Budget:
    """Fills at `rate` a second, up to `burst`. It may be overdrawn, and is then waited for."""

    def __init__(self, rate: float, burst: float) -> None:
        self._rate, self._burst = rate, burst
        self._level, self._counted_at = burst, time.monotonic()

    def spend(self, amount: float = 0) -> float:
        """Take an amount out, and return the seconds until the debt is paid, if there is one."""
        now = time.monotonic()
        self._level = min(self._level + (now - self._counted_at) * self._rate, self._burst) - amount
        self._counted_at = now
        return max(-self._level / self._rate, 0)
