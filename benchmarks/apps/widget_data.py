"""The numbers that both sides of the widget scenes show, and how a run is timed."""

import math
import time
from pathlib import Path

WARM_UP, FRAMES = 10, 100
POINTS = 300
LINES = ("p50", "p90", "p99")
HEADINGS = ["host", "state", "requests", "errors", "queue", *LINES]
HOSTS = 57

_LEVELS = [round(50 + 35 * math.sin(at / 9) + 12 * math.sin(at / 2.3)) for at in range(4001)]


def level(frame: int, source: int) -> int:
    """A percentage that swings, a little differently for each source."""
    return _LEVELS[(frame + 37 * source) % len(_LEVELS)]


def latency(frame: int, source: int) -> str:
    return f"{level(frame, source) * 13.7:.1f} ms"


def host_row(frame: int, host: int) -> tuple[object, ...]:
    load = level(frame, host)
    counts = load * 911, load % 7, load * 3
    return f"host-{host}", "slow" if load >= 80 else "up", *counts, load / 4, load / 2, load * 1.25


class Stopwatch:
    """Counts frames, and writes the CPU time of one to a file after the last."""

    def __init__(self, result: str) -> None:
        self.frame, self._result, self._began = 0, Path(result), 0.0

    def next_frame(self) -> bool:
        """Whether there is another."""
        self.frame += 1
        if self.frame == WARM_UP:
            self._began = time.process_time()
        elif self.frame == WARM_UP + FRAMES:
            self._result.write_text(str((time.process_time() - self._began) / FRAMES))
        return self.frame < WARM_UP + FRAMES
