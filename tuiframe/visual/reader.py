"""Steps through the pictures of an animation or a video."""

from __future__ import annotations

import threading
import time
from typing import Protocol

from tuiframe.visual.shot import Shot

_SLACK = 1e-6  # Sums of frame times are not exact.


class Decoder(Protocol):
    """A file of more than one picture. Its errors are `MediaError`s."""

    @property
    def duration(self) -> float | None:
        """The length in seconds, if the file tells."""

    def read(self) -> Shot | None:
        """The next picture, or None at the end."""

    def rewind(self, seconds: float) -> None:
        """Make `read` go on from a picture that starts at or before this time."""

    def close(self) -> None:
        """Release the file."""


class Reader:
    """A decoder that any thread may use, and that can look one picture ahead."""

    def __init__(self, decoder: Decoder, name: str) -> None:
        self.decoder, self.name = decoder, name
        self.jumps = 0
        """Counts the moves that a stream did not make, so that it can set its clock again."""
        self._lock = threading.RLock()
        self._ahead: Shot | None = None
        self._closed = False

    def peek(self, not_before: float = 0.0, patience: float = 0.0) -> Shot | None:
        """The next picture, which stays the next until it is taken.

        For up to `patience` seconds, pictures that end by `not_before` are dropped, except the last.
        """
        with self._lock:
            if self._closed:
                raise ValueError(f"{self.name} has been closed")
            deadline = time.monotonic() + patience
            shot = self._ahead = self._ahead or self.decoder.read()
            while shot and shot.end <= not_before + _SLACK and time.monotonic() < deadline:
                if (later := self.decoder.read()) is None:
                    break
                shot = self._ahead = later
            return shot

    def take(self, shot: Shot) -> bool:
        """Move past a picture that `peek` gave, unless something else has moved on since."""
        # The event loop calls this, and must not wait for a thread that seeks.
        if not self._lock.acquire(blocking=False):
            return False
        taken = self._ahead is shot
        if taken:
            self._ahead = None
        self._lock.release()
        return taken

    def step(self) -> Shot | None:
        """The next picture, or None at the end."""
        with self._lock:
            shot, self._ahead = self.peek(), None
            self.jumps += 1
            return shot

    def seek(self, seconds: float) -> Shot | None:
        """The picture that shows at a time, or the last one."""
        with self._lock:
            self.rewind(seconds)
            self.peek(seconds, float("inf"))
            return self.step()

    def rewind(self, seconds: float) -> None:
        """Go to a time or somewhat before it, without taking a picture."""
        with self._lock:
            if self._closed:
                raise ValueError(f"{self.name} has been closed")
            self._ahead = None
            self.decoder.rewind(seconds)

    def close(self) -> None:
        with self._lock:
            if not self._closed:
                self._closed, self._ahead = True, None
                self.decoder.close()
