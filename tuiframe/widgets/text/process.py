"""A command and its output."""

import asyncio
import codecs
import os
import shlex
import signal
from collections.abc import Awaitable, Callable, Iterable, Mapping
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.old_options import assign, callback, needs_init
from tuiframe.widgets.text.child_process import Child
from tuiframe.widgets.text.log import Log

Path = str | os.PathLike[str]


def _checked_argv(argv: Iterable[Path]) -> tuple[str, ...]:
    if isinstance(argv, str | bytes | os.PathLike) or not isinstance(argv, Iterable):
        raise TypeError(f"no shell is used, so give a list such as ['ls', '-l'], not {argv!r}")
    words = tuple(argv)
    if not words:
        raise ValueError("argv is empty; it begins with the program to run")
    return tuple(map(_checked_word, words))


def _checked_word(word: object) -> str:
    if not isinstance(word, str | os.PathLike):
        raise TypeError(f"a command takes strs and paths, not {word!r}")
    if "\0" in (text := os.fsdecode(word)):
        raise ValueError(f"a command cannot be given a NUL character: {text!r}")
    return text


def _checked_cwd(cwd: object) -> str | None:
    return None if cwd is None else _checked_word(cwd)


def _checked_env(env: object) -> Mapping[str, str]:
    if not isinstance(env, Mapping):
        raise TypeError(f"env is a dict of names to values, not {env!r}")
    checked = {_checked_word(name): _checked_word(value) for name, value in env.items()}
    if bad := [name for name in checked if not name or "=" in name]:
        raise ValueError(f"{bad[0]!r} cannot be the name of an environment variable")
    return checked


@needs_init
class Process(Log):
    """Runs a command, without a shell, and shows its output and errors and how it ended.

    The command and its process group end with the widget. `env` is added to the environment.
    With `tty` the output goes to a terminal of its own, on which most programs write in colour and
    a line at a time.
    """

    ansi = True
    argv = tf.state[tuple[str, ...]]((), check=_checked_argv)
    """The program and its arguments. Like the next three, a new one takes effect with `restart`."""
    cwd = tf.state[Path | None](None, check=_checked_cwd)
    env = tf.state[Mapping[str, str]]({}, check=_checked_env)
    tty = tf.state(False, check=bool)
    status_line = tf.state(True, check=bool)
    """Whether the last row shows the command and how it stands."""
    on_exit: Callable[[int | None], object] | None = callback()
    """Called with `returncode` when the command has ended or failed to start."""

    _outcome = tf.state[int | OSError | None](None)
    _child: Child | None = None
    _stopped = False

    def __init__(
        self,
        argv: Iterable[Path],
        *,
        cwd: Path | None = None,
        env: Mapping[str, str] | None = None,
        tty: bool | None = None,
        status_line: bool | None = None,
        on_exit: Callable[[int | None], object] | None = None,
        max_lines: int | None = None,
        wrap: bool | None = None,
        ansi: bool | None = None,
        follow: bool | None = None,
        placeholder: tf.TextLike | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(max_lines=max_lines, wrap=wrap, ansi=ansi, follow=follow, **options)
        self.argv = _checked_argv(argv)
        assign(self, cwd=cwd, env=env, tty=tty, placeholder=placeholder)
        assign(self, status_line=status_line, on_exit=on_exit)
        self._turn, self._ended = asyncio.Lock(), asyncio.Event()
        self._run_job = self.after(0, self._run_command)

    @property
    def returncode(self) -> int | None:
        """The exit status, or minus the signal that killed it; None if it has not ended or run."""
        return self._outcome if isinstance(self._outcome, int) else None

    @property
    def error(self) -> OSError | None:
        """Why the command could not be started."""
        return self._outcome if isinstance(self._outcome, OSError) else None

    @property
    def pid(self) -> int | None:
        """The id of the process, and of its group, once it has been started."""
        return None if self._child is None else self._child.pid

    async def wait(self) -> int | None:
        """Wait for the command to end, and return `returncode`."""
        await self._ended.wait()
        return self.returncode

    def stop(self) -> None:
        """End the command and its group: with SIGTERM, and half a second later with SIGKILL."""
        self._cancel()
        if not self._turn.locked():
            self._stopped |= self._outcome is None
            self._ended.set()
            self.refresh()

    def restart(self) -> None:
        """Stop the command, clear its output, and run it again."""
        self._cancel()
        if self._ended.is_set():
            self._ended = asyncio.Event()
        self._run_job = self.after(0, self._run_command)

    def on_stop(self) -> Awaitable[None] | None:
        """Release those who `wait`, even if the command never got to start."""
        self.stop()
        return None

    def _cancel(self) -> None:
        if not self._run_job.done:  # A second cancellation would cut the group's grace short.
            self._run_job.cancel()

    async def _run_command(self) -> None:
        async with self._turn:  # The run before this one may still be ending.
            if self._child is not None or self._outcome is not None:
                self.clear()
            self._child, self._outcome, self._stopped = None, None, False
            decoder = codecs.getincrementaldecoder("utf-8")("replace")

            def show(data: bytes) -> None:
                self.write(decoder.decode(data))

            try:
                size = self._tty_size() if self.tty else None
                env = {**os.environ, **self.env}
                child = self._child = Child(self.argv, show, cwd=self.cwd, env=env, tty_size=size)
            except OSError as error:
                self._finish(error)
                return
            self.refresh()
            try:
                status = await child.wait()
                self.write(decoder.decode(b"", final=True))
                self._finish(status)
                await asyncio.Event().wait()  # What it left behind in its group may still write.
            finally:
                status = await child.end()
                if self._outcome is None:
                    self._stopped = True
                    self._finish(status, restarting=not self._run_job.done and self.running)

    def _finish(self, outcome: int | OSError, *, restarting: bool = False) -> None:
        self._inbox.end_line(self.ansi)
        self._outcome = outcome
        if not restarting:
            self._ended.set()
            if self.running:
                self.emit(self.on_exit, self.returncode)

    def _tty_size(self) -> tuple[int, int]:
        rows, cols = self.size
        return (rows, cols - 1) if rows and cols > 1 else (24, 80)  # The scrollbar takes a column.

    def on_resize(self, event: tf.Resize) -> tf.Handled:
        """Pass the size on to the command's terminal."""
        if self._child is not None:
            self._child.resize(*self._tty_size())
        return None

    def _has_status(self) -> bool:
        return self.status_line or super()._has_status()

    def _draw_status(self, plane: tf.Plane, y: int) -> None:
        if super()._has_status():
            super()._draw_status(plane, y)
            return
        theme, (mark, words, color) = self.theme, self._standing()
        tf.draw.fill(plane, (y, 0, 1, plane.cols), bg=theme.surface)
        x = 2 + plane.put_text(
            y, 0, f"{mark} {words}", fg=color, bg=theme.surface, width=plane.cols
        )
        command = shlex.join(self.argv)
        plane.put_text(y, x, command, fg=theme.muted, bg=theme.surface, width=plane.cols - x)

    def _standing(self) -> tuple[str, str, tf.Color]:
        theme, outcome = self.theme, self._outcome
        if isinstance(outcome, OSError):
            reason = outcome.strerror or str(outcome)
            if outcome.filename is not None and outcome.filename != self.argv[0]:
                reason += f": {outcome.filename}"
            return "✗", f"cannot start: {reason}", theme.error
        if self._stopped:
            return "■", "stopped", theme.warning
        if outcome is None:
            return "●", "running", theme.accent
        if outcome == 0:
            return "✓", "done", theme.success
        if outcome > 0:
            return "✗", f"exit status {outcome}", theme.error
        names = {number.value: number.name for number in signal.Signals}
        return "✗", f"killed by {names.get(-outcome, f'signal {-outcome}')}", theme.error
