"""Steps through the pictures of an animation or a video."""

from __future__ import annotations

import threading
import time
from typing import Protocol

from tuiframe._messages import printable
from tuiframe.visual.decoded_frame import DecodedFrame

_SLACK = 1e-6  # Sums of frame times are not exact.
_PATIENCE = 0.25  # Seconds of dropping frames, after which a late one is better than none.


class Decoder(Protocol):
    """A file of more than one picture. Its errors are `MediaError`s."""

    @property
    def duration(self) -> float | None:
        """The length in seconds, if the file tells."""

    def read(self) -> DecodedFrame | None:
        """The next picture, or None at the end."""

    def rewind(self, seconds: float) -> None:
        """Make `read` go on from a picture that starts at or before this time."""

    def close(self) -> None:
        """Release the file."""


class Reader:
    """A decoder that any thread may use, and that can look one picture ahead."""

    def __init__(self, decoder: Decoder, first: DecodedFrame, name: str) -> None:
        self.decoder, self.name = decoder, printable(name)
        self.current = first
        self._ahead: DecodedFrame | None = None
        self._lock = threading.Lock()
        self._closed = False

    def step(self) -> bool:
        """Move to the next picture, if there is one."""
        with self._lock:
            return self._move(self._look(-1.0, 0.0))

    def seek(self, seconds: float) -> None:
        """Move to the picture that shows at a time, or to the last one."""
        with self._lock:
            self._rewind(seconds)
            self._move(self._look(seconds, float("inf")))

    def peek(self, after: DecodedFrame, position: float, *, rewind: bool) -> DecodedFrame | None:
        """The picture to show next at `position` seconds, without moving to it.

        None is the end, or that `after` is no longer the current picture.
        """
        with self._lock:
            if self.current is not after:
                return None
            if rewind:
                self._rewind(0)
            return self._look(position, _PATIENCE)

    def take(self, shot: DecodedFrame) -> bool:
        """Move to a picture that `peek` gave, unless something else has moved on since."""
        # The event loop calls this, and must not wait for a thread that seeks.
        if not self._lock.acquire(blocking=False):
            return False
        taken = self._ahead is shot and self._move(shot)
        self._lock.release()
        return taken

    def close(self) -> None:
        with self._lock:
            if not self._closed:
                self._closed, self._ahead = True, None
                self.decoder.close()

    def _look(self, position: float, patience: float) -> DecodedFrame | None:
        """The next picture that does not end by `position`, or else the last."""
        self._check_open()
        deadline = time.monotonic() + patience
        shot = self._ahead = self._ahead or self.decoder.read()
        while shot and shot.end <= position + _SLACK and time.monotonic() < deadline:
            if (later := self.decoder.read()) is None:
                break
            shot = self._ahead = later
        return shot

    def _move(self, shot: DecodedFrame | None) -> bool:
        self.current, self._ahead = shot or self.current, None
        return shot is not None

    def _rewind(self, seconds: float) -> None:
        self._check_open()
        self._ahead = None
        self.decoder.rewind(seconds)

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError(f"{self.name} has been closed")
