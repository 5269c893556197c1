"""A running server, whichever way it serves."""

from __future__ import annotations

import asyncio
import operator
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from typing import NamedTuple, NoReturn
from urllib.parse import urlsplit

from tuiframe.app.component import Component
from tuiframe.serve.addresses import is_loopback
from tuiframe.serve.errors import ServeError
from tuiframe.serve.limits import Limits
from tuiframe.serve.listener import Listener
from tuiframe.serve.termination import termination
from tuiframe.serve.viewers import Audience, Factory, printable


class Invitation(NamedTuple):
    """How to connect. `address` is the one that is listened on."""

    address: str
    port: int
    url: str
    headline: tuple[str, str]
    details: dict[str, str]


class Service(ABC):
    """A protocol by which viewers come."""

    paced = False
    """Whether the protocol decodes all that it is sent, and so has to be held back."""

    @abstractmethod
    async def start(
        self, audience: Audience, listener: Listener, host: str, port: int
    ) -> Invitation:
        """Open the listener."""

    async def stop(self) -> None:  # noqa: B027
        """Free what `start` took, even if that failed. The connections are closed by now."""


class Server:
    """A running server. Get one from `ssh` or `web`.

    Example:
        ```python
        async with tf.serve.web(Dashboard, port=0, quiet=True) as server:
            print(server.url)
            await server.serve_forever()
        ```
    """

    def __init__(self, invitation: Invitation, audience: Audience) -> None:
        self._invitation, self._audience = invitation, audience

    @property
    def port(self) -> int:
        """The port that it listens on."""
        return self._invitation.port

    @property
    def url(self) -> str:
        """Where viewers connect. That of a web server holds the token, so keep it secret."""
        return self._invitation.url

    @property
    def viewers(self) -> int:
        """How many viewers it has now."""
        return len(self._audience)

    async def serve_forever(self) -> NoReturn:
        """Wait until the task is cancelled, as it is by Ctrl+C and SIGTERM."""
        while True:
            await asyncio.Event().wait()


@asynccontextmanager
async def serving(
    new_service: Callable[[], Service],
    factory: Factory,
    host: str,
    port: int,
    limits: Limits | None,
    quiet: bool,
) -> AsyncIterator[Server]:
    """Serve for the length of an `async with`."""
    _check(factory, host, port, limits)
    service, audience = new_service(), Audience(factory, limits or Limits())
    listener = Listener(audience.limits, paced=service.paced)
    # The steps are undone in the opposite order.
    async with AsyncExitStack() as steps:
        steps.enter_context(termination.deferred())
        steps.push_async_callback(service.stop)
        steps.push_async_callback(listener.close)
        steps.push_async_callback(audience.close)
        steps.callback(listener.stop_accepting)
        invitation = await service.start(audience, listener, host.strip("[]"), port)
        if not quiet:
            announce(invitation)
        yield Server(invitation, audience)


def _check(factory: object, host: object, port: int, limits: object) -> None:
    if isinstance(factory, Component) or not callable(factory):
        raise TypeError(
            f"each viewer needs a new app, so pass its class or a function, not {factory!r}"
        )
    if not isinstance(limits, Limits | None):
        raise TypeError(f"limits takes a Limits, not {limits!r}")
    if not isinstance(host, str):
        raise TypeError(f"host is an address or a name, such as '0.0.0.0', not {host!r}")
    if isinstance(port, bool) or not hasattr(port, "__index__"):
        raise TypeError(f"port is a number, not {port!r}")
    if not host.strip("[] "):  # To the system this means every address, and it may be a slip.
        raise ServeError("the host is empty; 0.0.0.0 listens on every address")
    if not 0 <= operator.index(port) <= 65535:
        raise ServeError(f"a port is from 1 to 65535, or 0 for any free one, not {port}")


def announce(invitation: Invitation) -> None:
    """Print how to connect, with a QR code if another device can."""
    lines = [invitation.headline, *invitation.details.items()]
    print("\n".join(f"{name:10}{printable(text, 2000)}" for name, text in lines), flush=True)
    if not (
        is_loopback(invitation.address) and is_loopback(urlsplit(invitation.url).hostname or "")
    ):
        from tuiframe.script.once import show
        from tuiframe.widgets import QRCode

        show(QRCode(invitation.url, error_level="low"))
        print(flush=True)


def invitation_of(server: Server) -> Invitation:
    """What `announce` would have printed."""
    return server._invitation
