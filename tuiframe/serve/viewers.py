"""Runs an app for each viewer, so that whatever ends it ends no other."""

from __future__ import annotations

import asyncio
import itertools
import logging
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from tuiframe.app.app import App
from tuiframe.app.jobs import outcome
from tuiframe.app.widget import Widget
from tuiframe.serve.limits import Limits
from tuiframe.serve.remote import RemoteTerminal, RemoteTransport, Wire
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.transport import WindowSize

Factory: TypeAlias = Callable[[], App[Any] | Widget | Awaitable[App[Any] | Widget]]

log = logging.getLogger("tuiframe.serve")

_STOP_TIMEOUT = 3.0
_numbers = itertools.count(1)


class Ending(NamedTuple):
    """Why a viewer's connection is closed, what the viewer is told, and the exit status."""

    kind: Literal["exited", "failed", "refused", "full", "stopped", "lost"]
    message: str = ""
    status: int = 1


FULL = Ending("full", "The server is full. Try again later.")
STOPPED = Ending("stopped", "The server has stopped.")
_FAILED = Ending("failed", "The app has failed. The server's log says why.")


class Link(Wire, Protocol):
    """A viewer's connection."""

    def end(self, ending: Ending) -> None:
        """Deliver what was written, say why it ends, and close."""


class Viewer:
    """One viewer's app, from its making to its end."""

    def __init__(self, name: str, link: Link, limits: Limits) -> None:
        self.name = name
        self.transport = RemoteTransport(link, limits)
        self.app: App[Any] | None = None

    async def run(self, factory: Factory, new_terminal: Callable[[], RemoteTerminal]) -> Ending:
        """Run the app, and log what ended it."""
        transport = self.transport
        try:
            terminal = new_terminal()
        except TerminalError as error:
            log.warning("%s was refused: %s", self.name, printable(str(error)))
            return Ending("refused", f"{error}.")
        try:
            self.app = as_app(await outcome(factory()))
            await self.app.run_async(terminal=terminal)
        except (asyncio.CancelledError, GeneratorExit):
            raise
        except SystemExit as request:
            return self._exited(request.code)
        except BaseException as error:
            if transport.error or not (transport.failure and isinstance(error, TerminalError)):
                log.error("the app of %s failed", self.name, exc_info=transport.error or error)
                return _FAILED
            level = logging.WARNING if transport.stalled else logging.INFO
            log.log(level, "%s is gone: %s", self.name, transport.failure)
            return Ending("lost")
        finally:
            self.app = None
        return self._exited(None)

    def _exited(self, code: object) -> Ending:
        if not code:
            log.info("%s left", self.name)
            return Ending("exited", status=0)
        log.warning("the app of %s called sys.exit(%r)", self.name, code)
        if isinstance(code, int):
            return Ending("failed", f"The app has ended with the status {code}.", code)
        return Ending("failed", str(code))


class Audience:
    """The viewers of one server."""

    def __init__(self, factory: Factory, limits: Limits) -> None:
        self.limits = limits
        self._factory = factory
        self._tasks: set[asyncio.Task[Ending]] = set()
        self._closed = False

    def __len__(self) -> int:
        return len(self._tasks)

    def admit(
        self,
        link: Link,
        origin: str,
        size: WindowSize,
        env: Mapping[str, str],
        **known: Any,
    ) -> Viewer | None:
        """Start an app for somebody who has logged in, or end the link if there is no room.

        `known` holds capabilities that their terminal has, and cannot report.
        """
        if self._closed:
            link.end(STOPPED)
            return None
        if len(self) >= self.limits.viewers:
            log.warning("%s was refused: the limit of %d viewers is reached", origin, len(self))
            link.end(FULL)
            return None
        viewer = Viewer(f"viewer {next(_numbers)} ({origin})", link, self.limits)
        log.info("%s joined", viewer.name)

        def new_terminal() -> RemoteTerminal:
            return RemoteTerminal(viewer.transport, size, env, self.limits.pixels, known)

        def done(task: asyncio.Task[Ending]) -> None:
            self._tasks.discard(task)
            if task.cancelled() and not self._closed:
                log.error("the app of %s was cancelled", viewer.name)
            link.end((STOPPED if self._closed else _FAILED) if task.cancelled() else task.result())

        task = asyncio.create_task(viewer.run(self._factory, new_terminal), name=viewer.name)
        self._tasks.add(task)
        task.add_done_callback(done)
        return viewer

    async def close(self) -> None:
        """Stop every app, which restores its terminal."""
        self._closed = True
        # The second round ends the wait for an app whose own tasks will not stop.
        for timeout in (_STOP_TIMEOUT, _STOP_TIMEOUT / 6):
            for task in self._tasks:
                task.cancel()
            if self._tasks:
                await asyncio.wait(self._tasks, timeout=timeout)


def as_app(made: object) -> App[Any]:
    """The app for what a factory returned."""
    if not isinstance(made, App | Widget):
        raise TypeError(f"the factory must return an App or a Widget, not {made!r}")
    if made.running:
        raise TypeError(f"the factory must make a new {type(made).__name__} for each viewer")
    return made if isinstance(made, App) else App(made)


def printable(text: str, longest: int = 500) -> str:
    """Text from outside that is safe on one line of a log or of a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text[:longest])
