"""Work that grows with the user's data, done so that it never holds up the app."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from concurrent.futures import Future
from contextlib import AbstractContextManager
from threading import RLock, Thread
from time import monotonic
from typing import Any, TypeAlias

from tuiframe.app.widget import Widget

Steps: TypeAlias = Generator[Callable[[], Any] | None, Any, None]
"""A generator for `LongWork`. It yields None between steps, or a function to run on a thread."""

_SLICE = 0.012  # Seconds of work a frame.


class LongWork:
    """One long job of a widget at a time, such as a sort, a filter or a search.

    The job is a generator, which `draw` runs a slice at a time. A plain `yield`, every millisecond
    or so, is where it may pause. `result = yield function` calls the function on a thread, which
    suits one long call that releases the GIL; that function must not take `lock`.

    Args:
        widget: Is redrawn for as long as the job is unfinished.
        lock: A reentrant lock that is held while the generator runs, such as that of the data.

    Example:
        ```python
        class Primes(tf.Widget):
            __work = kit.part(kit.LongWork)

            def search(self, numbers):
                self.__work.start(self.__test_each(numbers))

            def draw(self, plane):
                plane.put_text(0, 0, "done" if self.__work.advance() else "searching…")
        ```
    """

    def __init__(self, widget: Widget, lock: AbstractContextManager[Any] | None = None) -> None:
        self._node, self._lock = widget._tf_node, RLock() if lock is None else lock
        self._steps: Steps | None = None
        self._pending: Future[Any] | None = None
        self._stepping = False

    @property
    def busy(self) -> bool:
        """Whether a job is unfinished."""
        return self._steps is not None

    def start(self, steps: Steps) -> None:
        """Take a job in place of the one before. It begins at the next `advance` or `finish`.

        Args:
            steps: The generator.
        """
        with self._lock:
            self._steps, self._pending = steps, None
        if not self._node.is_drawing():
            self._node.refresh()

    def cancel(self) -> None:
        """Drop the job. A function that runs on a thread goes on, and its result is ignored."""
        with self._lock:
            self._steps = self._pending = None

    def advance(self, seconds: float = _SLICE) -> bool:
        """Work for a moment, and return whether the job is done. If not, a redraw will follow.

        Args:
            seconds: How long to work at most, give or take a step.
        """
        if self._steps is not None:
            with self._lock:
                self._run(seconds)
        return self._steps is None

    def finish(self) -> None:
        """Do all that is left now, for a caller that needs the finished result."""
        if self._steps is not None:
            self.advance(math.inf)
            if not self._node.is_drawing():
                self._node.refresh()

    def _run(self, seconds: float) -> None:
        if self._stepping:  # A step has read something that asks for the result.
            return
        deadline, self._stepping = monotonic() + seconds, True
        try:
            while (steps := self._steps) is not None:
                left = deadline - monotonic()
                if self._pending is not None and not _wait(self._pending, left):
                    self._node.refresh_after(self._pending)
                    return
                self._step(steps)
                if self._steps is not None and self._pending is None and monotonic() > deadline:
                    self._node.refresh_to_continue()
                    return
        finally:
            self._stepping = False

    def _step(self, steps: Steps) -> None:
        pending, self._pending, going = self._pending, None, False
        try:
            error = None if pending is None else pending.exception()
            if error is not None:
                function = steps.throw(error)
            else:
                function = steps.send(None if pending is None else pending.result())
            going = True
        except StopIteration:
            pass
        finally:
            if self._steps is steps and not going:
                self._steps = None
        if going and self._steps is steps and function is not None:
            self._pending = _on_a_thread(function)


def _wait(future: Future[Any], seconds: float) -> bool:
    try:
        future.exception(None if seconds == math.inf else max(seconds, 0))
    except TimeoutError:
        return False
    return True


def _on_a_thread(function: Callable[[], Any]) -> Future[Any]:
    """A thread of its own, so that neither a newer job nor the program's exit waits for it."""
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, name="tuiframe long work", daemon=True).start()
    return future
