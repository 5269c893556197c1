"""Chooses between a POSIX tty and the Windows console, and imports only the one in use."""

import os
import sys
from contextlib import AbstractContextManager, nullcontext

from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.transport import Transport


def own_transport() -> Transport:
    """The process's own terminal."""
    if sys.platform == "win32":
        from tuiframe.terminal.windows.console import ConsoleTransport

        return ConsoleTransport()
    else:
        _require_termios()
        from tuiframe.terminal.posix.device import TtyTransport

        return TtyTransport.of_process()


def descriptor_transport(source: int, sink: int) -> Transport:
    """The tty behind descriptors that the caller opened."""
    if sys.platform == "win32":
        raise TerminalError("Windows has no ttys; use Terminal() or Terminal.from_streams")
    else:
        _require_termios()
        from tuiframe.terminal.posix.device import TtyTransport

        return TtyTransport.of_fds(source, sink)


def own_environment() -> dict[str, str]:
    """The variables that describe the process's own terminal."""
    env = dict(os.environ)
    if sys.platform == "win32":
        # Every console that knows escape sequences has direct colour, and is written in Unicode.
        term = "dumb" if env.get("TERM") == "dumb" else "xterm-256color"
        return env | {"TERM": term, "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
    # In the C locale Python sets LC_CTYPE by itself, which says nothing about the terminal.
    asked_for_utf8 = "PYTHONUTF8" in env or "utf8" in sys._xoptions
    if env.get("LC_CTYPE") == "C.UTF-8" and sys.flags.utf8_mode and not asked_for_utf8:
        del env["LC_CTYPE"]
    return env


def shows_on_terminal(fd: int) -> bool:
    """Whether what is written to a descriptor ends up on a terminal."""
    if sys.platform == "win32":
        from tuiframe.terminal.windows.capture import shows_on_console

        return shows_on_console(fd)
    return os.isatty(fd)


def sequences_obeyed() -> AbstractContextManager[None]:
    """For printing escape sequences on the process's terminal, outside a run."""
    if sys.platform == "win32":
        from tuiframe.terminal.windows import api

        return api.sequences_obeyed()
    return nullcontext()


def _require_termios() -> None:
    try:
        import termios  # noqa: F401
    except ImportError:
        raise TerminalError(
            "this Python has no termios, so it can only draw off-screen or on byte streams"
        ) from None
