"""A command and its output."""

import asyncio
import os
from collections.abc import Awaitable, Callable, Iterable, Mapping

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import option
from tuiframe.widgets.text.delegating import helper_of
from tuiframe.widgets.text.log import Log
from tuiframe.widgets.text.process_run import ProcessView

Path = str | os.PathLike[str]


def _checked_argv(argv: Iterable[Path]) -> tuple[str, ...]:
    if isinstance(argv, str | bytes | os.PathLike) or not isinstance(argv, Iterable):
        raise TypeError(
            f"no shell is used, so give a list such as ['ls', '-l'], not {kit.quote(argv)}"
        )
    words = tuple(argv)
    if not words:
        raise ValueError("argv is empty; it begins with the program to run")
    return tuple(map(_checked_word, words))


def _checked_word(word: object) -> str:
    if not isinstance(word, str | os.PathLike):
        raise TypeError(f"a command takes strs and paths, not {kit.quote(word)}")
    if "\0" in (text := os.fsdecode(word)):
        raise ValueError(f"a command cannot be given a NUL character: {text!r}")
    return text


def _checked_cwd(cwd: object) -> str | None:
    return None if cwd is None else _checked_word(cwd)


def _checked_env(env: object) -> Mapping[str, str]:
    if not isinstance(env, Mapping):
        raise TypeError(f"env is a dict of names to values, not {kit.quote(env)}")
    checked = {_checked_word(name): _checked_word(value) for name, value in env.items()}
    if bad := [name for name in checked if not name or "=" in name]:
        raise ValueError(f"{kit.quote(bad[0])} cannot be the name of an environment variable")
    return checked


@kit.near_misses(command="argv", args="argv", cmd="argv")
@kit.options
class Process(Log, helper=ProcessView):
    """Runs a command, without a shell, and shows its output and errors and how it ended.

    The command runs each time that the widget starts. It and its process group end with the
    widget. Output is read as UTF-8, unless it begins with a byte-order mark.

    Args:
        argv: The program and its arguments. Like the next three, a new value takes effect with
            `restart`.
        cwd: The directory to run in.
        env: Variables to add to the environment.
        tty: Whether the output goes to a terminal of its own. On a pipe, most programs drop their
            colours and hold output back.
        status_line: Whether the last row shows the command and how it stands.
        on_exit: Is called with `returncode` when the command has ended or failed to start.
        lines: Lines to show above the output of the first run.
        history: As for `Log`.
        max_lines: As for `Log`.
        wrap: As for `Log`.
        ansi: As for `Log`, but on by default.
        follow: As for `Log`.
        placeholder: Shows while there is no output.

    Example:
        ```python
        Process(["make", "test"], tty=True, on_exit=print)
        ```
    """

    ansi = True
    argv: option[tuple[str, ...], Iterable[Path]] = option(check=_checked_argv, kw_only=False)
    cwd: option[Path | None] = option(default=None, check=_checked_cwd)
    env: option[Mapping[str, str]] = option(default={}, check=_checked_env)
    tty: option[bool] = option(default=False, check=bool)
    status_line: option[bool] = option(default=True, check=bool)
    on_exit: Callable[[int | None], object] | None = kit.callback()
    # Declared again, to be given by keyword: here the first argument is the command.
    lines: option[list[str], Iterable[tf.TextLike] | tf.TextLike] = option(default=None)

    __view = kit.part[ProcessView](helper_of)

    def __post_init__(self) -> None:
        self.__view.start()

    @lines.getter
    def __lines(self) -> list[str]:
        return self.__view.all_lines()

    @lines.setter
    def __set_lines(self, lines: Iterable[tf.TextLike] | tf.TextLike) -> None:
        Log.lines.__set__(self, lines)

    @property
    def returncode(self) -> int | None:
        """The exit status, or minus the signal that killed it; None if it has not ended or run."""
        _ = self.argv  # So that a widget which shows this is drawn again when it changes.
        return outcome if isinstance(outcome := self.__view.outcome, int) else None

    @property
    def error(self) -> OSError | None:
        """Why the command could not be started."""
        _ = self.argv
        return outcome if isinstance(outcome := self.__view.outcome, OSError) else None

    @property
    def pid(self) -> int | None:
        """The id of the process, and of its group, once it has been started."""
        return None if (child := self.__view.child) is None else child.pid

    async def wait(self) -> int | None:
        """Wait for the command to end, and return `returncode`."""
        self.__view.start()
        await asyncio.wrap_future(self.__view.ended)
        return self.returncode

    def stop(self) -> None:
        """End the command and its group: with SIGTERM, and half a second later with SIGKILL."""
        self.__view.stop()

    def restart(self) -> None:
        """Stop the command, clear its output, and run it again."""
        self.__view.restart()

    def draw(self, plane: tf.Plane) -> None:
        """Draw the output and the status."""
        self.__view.start()  # In case a subclass's `on_start` does not call this one's.
        super().draw(plane)

    def on_start(self) -> Awaitable[None] | None:
        """Run the command."""
        self.__view.start()
        return None

    def on_stop(self) -> Awaitable[None] | None:
        """Release those who `wait`, even if the command never got to start."""
        self.__view.stop()
        return None

    def on_resize(self, event: tf.Resize) -> tf.Handled:
        """Pass the size on to the command's terminal."""
        if (child := self.__view.child) is not None:
            child.resize(*self.__view.tty_size())
        return None
