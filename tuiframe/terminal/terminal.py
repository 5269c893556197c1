"""A terminal to run on: the process's own, another tty, or a byte stream."""

import operator
from collections.abc import Callable, Mapping

from tuiframe._messages import quote
from tuiframe.terminal import system
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.connection import Connection
from tuiframe.terminal.detect import Environment
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.modes import Modes
from tuiframe.terminal.output import TextFile
from tuiframe.terminal.probe import Answers
from tuiframe.terminal.session import Session
from tuiframe.terminal.streams import Reader, StreamTransport, Writer
from tuiframe.terminal.transport import Transport, WindowSize

_DEFAULT_TERM = "xterm-256color"
_last_for_script: "Terminal | None" = None


class Terminal:
    """A terminal for an app or an engine. Nothing is sent to it or changed until one runs.

    `Terminal()` is the process's own: stdin and stdout, or `/dev/tty` for a redirected one. On
    Windows it is the console.

    Example:
        ```python
        tf.App(Label("Hello")).run(terminal=tf.Terminal())
        ```
    """

    def __init__(self) -> None:
        self._attach(system.own_transport(), Environment(None, system.own_environment()))

    @classmethod
    def from_fd(
        cls,
        fd: int,
        output_fd: int | None = None,
        *,
        term: str | None = None,
        env: Mapping[str, str] | None = None,
    ) -> "Terminal":
        """The tty behind a descriptor, which stays yours to close.

        Args:
            fd: The descriptor to read.
            output_fd: The descriptor to write, if that is another.
            term: The terminal's `TERM`. By default it is that of `env`, or "xterm-256color".
            env: The terminal's variables, such as `COLORTERM` and `LANG`. The process's variables
                stand in only for the process's own terminal.
        """
        transport = system.descriptor_transport(fd, fd if output_fd is None else output_fd)
        if env is None and transport.own:
            env = system.own_environment()
        terminal = cls.__new__(cls)
        terminal._attach(transport, Environment(term, {"TERM": _DEFAULT_TERM, **(env or {})}))
        return terminal

    @classmethod
    def from_streams(
        cls,
        reader: Reader,
        writer: Writer,
        *,
        rows: int,
        cols: int,
        term: str | None = None,
        env: Mapping[str, str] | None = None,
    ) -> "Terminal":
        """A terminal, already in raw mode, at the far end of asyncio-style byte streams.

        The streams stay yours to close.

        Args:
            reader: Gives bytes with `await reader.read(n)`.
            writer: Takes bytes with `writer.write(data)` and `await writer.drain()`.
            rows: The terminal's height.
            cols: The terminal's width.
            term: As for `from_fd`.
            env: As for `from_fd`.
        """
        for role, stream, method in (
            ("reader", reader, "read"),
            ("writer", writer, "write"),
            ("writer", writer, "drain"),
        ):
            if not hasattr(stream, method):
                raise TypeError(
                    f"the {role} needs a {method}() method, which {quote(stream)} lacks"
                )
        terminal = cls.__new__(cls)
        environment = Environment(term, {"TERM": _DEFAULT_TERM, **(env or {})})
        terminal._attach(StreamTransport(reader, writer), environment)
        terminal.resize(rows, cols)
        return terminal

    def _attach(self, transport: Transport, environment: Environment) -> None:
        self._transport = transport
        self._environment = environment
        self._connection: Connection | None = None
        self._measured = transport.size()
        if self._measured and any(self._measured[:2]):
            self._set_window(self._measured)
        else:
            self._set_window(WindowSize(*environment.declared_size() or (0, 0)))
        self._capabilities = environment.capabilities(Answers(), cell_size=None)

    def _set_window(self, size: WindowSize) -> None:
        self._window = size.bounded()
        self._size = self._window.rows, self._window.cols

    @property
    def size(self) -> tuple[int, int]:
        """The `(rows, cols)` that there are to draw on."""
        if self._connection is None and (size := self._transport.size()) and size != self._measured:
            self._measured = size
            self._set_window(size)
        return self._size

    @property
    def capabilities(self) -> Capabilities:
        """What the terminal can do. It is replaced as the terminal's answers arrive."""
        return self._capabilities

    @property
    def _own(self) -> bool:
        return self._transport.own

    def resize(self, rows: int, cols: int) -> None:
        """Report a new size, for a terminal that has no way to. Call this on the loop's thread.

        Args:
            rows: The height.
            cols: The width.
        """
        size = WindowSize(operator.index(rows), operator.index(cols))
        if rows < 0 or cols < 0:
            raise ValueError(f"a terminal's size cannot be negative: {rows} rows, {cols} columns")
        if self._connection is None:
            self._set_window(size)
        else:
            self._connection.resized(size)

    def _session(
        self,
        modes: Modes,
        on_invalid: Callable[[], None],
        cleanup: Callable[[], bytes],
        output: TextFile | None = None,
    ) -> Session:
        """Hold the terminal, with `async with`.

        `on_invalid` is called when the screen's content, size or capabilities are not what they
        were. `cleanup` gives bytes to send before the modes are undone. `output` gets what the
        process prints meanwhile.
        """
        return Session(self, modes, on_invalid, cleanup, output=output)


def script_terminal() -> Terminal | None:
    """The process's terminal, if a script may draw there unasked. A session must follow."""
    global _last_for_script
    try:
        terminal = Terminal()
    except TerminalError:
        return None
    if not (all(terminal.size) and terminal._transport.claim()):
        return None
    if _last_for_script is not None:
        terminal._environment.silent = _last_for_script._environment.silent
    _last_for_script = terminal
    return terminal


async def script_capabilities(*, ask: bool) -> Capabilities:
    """What the process's terminal can do. Unless it may `ask`, the variables decide."""
    environment = Environment(None, system.own_environment())
    last = _last_for_script
    # Asking swallows the keys that were typed ahead, so it is done only once for a window.
    if ask and last and last._transport.size() == last._measured:
        return last.capabilities
    if not ask or (terminal := script_terminal()) is None:
        return environment.capabilities(Answers(), cell_size=None)
    modes = Modes(mouse=False, inline=1, passive=True)
    async with Session(terminal, modes, lambda: None, bytes, capture=False):
        pass
    return terminal.capabilities
