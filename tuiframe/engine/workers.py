"""Composites big frames off the loop."""

from __future__ import annotations

import asyncio
import sys
from contextlib import nullcontext
from threading import Lock

from tuiframe.engine.frame import Frame, Patch

# numpy gives up the GIL in each call of a few microseconds. Threads that composite together would
# spend more time handing it over than they gain, so they take turns.
_turn = Lock()


def finish_on_a_thread(frame: Frame) -> asyncio.Future[None] | None:
    """Start what is left of a frame's compositing, if anything is.

    Cancelling the future loses nothing: the next caller waits for what has begun and does the rest.
    """
    if not frame._unfinished:
        return None
    patches = [patch for patch in frame._unfinished if not patch.finished]
    return asyncio.get_running_loop().run_in_executor(None, _finish, patches) if patches else None


def _finish(patches: list[Patch]) -> None:
    with _turn if getattr(sys, "_is_gil_enabled", lambda: True)() else nullcontext():
        for patch in patches:
            patch.finish()
