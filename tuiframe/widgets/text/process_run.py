"""Runs the command of a `Process`, and draws how it stands."""

from __future__ import annotations

import asyncio
import os
import shlex
import signal
import sys
from concurrent.futures import Future
from typing import TYPE_CHECKING

import tuiframe as tf
from tuiframe import kit
from tuiframe.widgets.text.log_file import Decoding
from tuiframe.widgets.text.log_view import LogView

if sys.platform == "win32":
    from tuiframe.widgets.text.windows_child import Child
else:
    from tuiframe.widgets.text.child_process import Child

if TYPE_CHECKING:
    from tuiframe.widgets.text.process import Process


class ProcessView(LogView):
    """A log's view, with one run of a command at a time. Any thread may stop or restart it."""

    widget: Process

    def __init__(self, widget: Process) -> None:
        super().__init__(widget)
        self.child: Child | None = None
        self.outcome: int | OSError | None = None
        self.ended = _unfinished()
        self._stopped = False
        self._turn = asyncio.Lock()
        self._run: tf.Job | None = None
        self._life: tf.Job | None = None  # It does nothing, and is done once the widget stops.

    def start(self) -> None:
        """Have the command run, unless it has already since the widget last started."""
        with self.lock:
            if self._life is None or (self._life.done and self.widget.running):
                self.restart()

    def restart(self) -> None:
        """End the run, if any, and begin another."""
        widget = kit.unshadowed(self.widget)
        with self.lock:
            self._cancel()
            if self.ended.done():
                self.ended = _unfinished()
            if self._life is None or self._life.done:
                self._life = widget.after(0, asyncio.Event().wait)
                if not self._turn.locked():
                    self._turn = asyncio.Lock()  # This may be another app, with another loop.
            self._run = widget.after(0, self._run_command)

    def stop(self) -> None:
        """End the run."""
        with self.lock:
            self._cancel()
            if not self._turn.locked():
                self._stopped |= self.outcome is None
                self._announce()

    def tty_size(self) -> tuple[int, int]:
        """The size of the command's terminal."""
        rows, cols = self.widget.size
        return (rows, cols - 1) if rows and cols > 1 else (24, 80)  # The scrollbar takes a column.

    def _cancel(self) -> None:
        # A second cancellation would cut the group's grace short.
        if self._run is not None and not self._run.done:
            self._run.cancel()

    def _announce(self) -> None:
        if not self.ended.done():
            self.ended.set_result(None)
        kit.unshadowed(self.widget).refresh()

    async def _run_command(self) -> None:
        process, widget = self.widget, kit.unshadowed(self.widget)
        async with self._turn:  # The run before this one may still be ending.
            if self.child is not None or self.outcome is not None:
                widget.clear()
            self.child, self.outcome, self._stopped = None, None, False
            output, size = Decoding(widget.write), self.tty_size() if process.tty else None
            env = {**os.environ, **process.env}
            try:
                child = Child(process.argv, output.write, cwd=process.cwd, env=env, tty_size=size)
            except OSError as error:
                self._finish(error)
                return
            self.child = child
            widget.refresh()
            try:
                status = await child.wait()
                output.finish()
                self._finish(status)
                await asyncio.Event().wait()  # What it left behind in its group may still write.
            finally:
                status = await child.end()
                if self.outcome is None:
                    self._stopped = True
                    restarting = self._run is not None and not self._run.done and process.running
                    self._finish(status, restarting=restarting)

    def _finish(self, outcome: int | OSError, *, restarting: bool = False) -> None:
        process = self.widget
        with self.lock:
            self.inbox().end_line(process.ansi)
            self.outcome = outcome
            if restarting:
                return
            self._announce()
        if process.running:
            kit.unshadowed(process).emit(process.on_exit, process.returncode)

    def has_status(self) -> bool:
        return self.widget.status_line or super().has_status()

    def draw_status(self, plane: tf.Plane, y: int) -> tuple[int, int] | None:
        if super().has_status():
            return super().draw_status(plane, y)
        theme, (standing, role) = self.widget.theme, self._standing()
        tf.draw.fill(plane, (y, 0, 1, plane.cols), bg=theme.surface)
        fg, bg = theme.resolve(role), theme.surface
        x = 2 + plane.put_text(y, 0, standing, fg=fg, bg=bg, width=plane.cols)
        command = shlex.join(self.widget.argv)
        plane.put_text(y, x, command, fg=theme.muted, bg=bg, width=plane.cols - x)
        return None

    def _standing(self) -> tuple[str, str]:
        outcome = self.outcome
        if isinstance(outcome, OSError):
            reason = outcome.strerror or str(outcome)
            if outcome.filename is not None and outcome.filename != self.widget.argv[0]:
                reason += f": {outcome.filename}"
            return f"✗ cannot start: {reason}", "error"
        if self._stopped:
            return "■ stopped", "warning"
        if outcome is None:
            return "● running", "accent"
        if outcome == 0:
            return "✓ done", "success"
        if outcome > 0:
            return f"✗ exit status {outcome}", "error"
        names = {number.value: number.name for number in signal.Signals}
        return f"✗ killed by {names.get(-outcome, f'signal {-outcome}')}", "error"


def _unfinished() -> Future[None]:
    """A future that belongs to no loop, and that a waiter's cancellation does not reach."""
    future: Future[None] = Future()
    future.set_running_or_notify_cancel()
    return future
