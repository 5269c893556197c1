"""`ssh` and `web`, which load their extras only when they are used."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import AbstractAsyncContextManager, contextmanager

from tuiframe.serve.errors import ServeError
from tuiframe.serve.limits import Limits
from tuiframe.serve.private_files import FilePath
from tuiframe.serve.server import Server, Service, serving
from tuiframe.serve.viewers import Factory

LOOPBACK = "127.0.0.1"


def ssh(
    factory: Factory,
    port: int = 2222,
    *,
    host: str = LOOPBACK,
    authorized_keys: FilePath | None = None,
    host_key: FilePath | None = None,
    public: bool = False,
    limits: Limits | None = None,
    quiet: bool = False,
) -> AbstractAsyncContextManager[Server]:
    """Serve an app over SSH for the length of an `async with`. This needs the extra `ssh`.

    Viewers get the app and nothing else: no shell, command, forwarding or file transfer. When the
    block ends, every app is stopped and every viewer's terminal is restored.

    Args:
        factory: Makes a new app for each viewer: a class, or a function, which may be async.
        port: The port, or 0 for any free one.
        host: The address to listen on. "0.0.0.0" lets other machines connect.
        authorized_keys: A file in OpenSSH's format with the keys that may log in, under any user
            name. It is read again at each login. By default it is `~/.ssh/authorized_keys` or, if
            there is none, your own `~/.ssh/id_*.pub`.
        host_key: The file of the server's private key, which is made if there is none. By default
            it is in tuiframe's folder among the user's data.
        public: Whether everyone is let in, without a key.
        limits: What viewers are allowed.
        quiet: Whether to leave out printing how to connect.

    Raises:
        ServeError: The server cannot start.

    Example:
        ```python
        async with tf.serve.ssh(Dashboard, 2222, authorized_keys="team.pub") as server:
            await server.serve_forever()
        ```
    """

    def new_service() -> Service:
        if public and authorized_keys is not None:
            raise ServeError("a public server asks for no key, so it takes no authorized keys")
        with _extra("ssh", "over SSH"):
            from tuiframe.serve.ssh_server import SshService
        return SshService(authorized_keys=authorized_keys, host_key=host_key, public=public)

    return serving(new_service, factory, host, port, limits, quiet)


def web(
    factory: Factory,
    port: int = 8000,
    *,
    host: str = LOOPBACK,
    token_file: FilePath | None = None,
    public: bool = False,
    url: str | None = None,
    cdn: str | None = None,
    limits: Limits | None = None,
    quiet: bool = False,
) -> AbstractAsyncContextManager[Server]:
    """Serve an app in the browser for the length of an `async with`. This needs the extra `web`.

    Only those who have the server's `url`, which holds a random token, are let in.

    Args:
        factory: Makes a new app for each viewer: a class, or a function, which may be async.
        port: The port, or 0 for any free one.
        host: The address to listen on. "0.0.0.0" lets other machines connect.
        token_file: A file that keeps the token, so that the address outlasts a restart. It is made
            if there is none. By default each start has a new token.
        public: Whether everyone is let in, without a token.
        url: The address at which viewers see the page, if there is a proxy or a DNS name, such as
            "https://example.org/ops/". Requests for other names are refused.
        cdn: Where pages get xterm.js if npm cannot fetch it: an address below which the files of
            npm packages lie, as `package@version/file`. By default it is a public CDN.
        limits: What viewers are allowed.
        quiet: Whether to leave out printing how to connect.

    Raises:
        ServeError: The server cannot start.

    Example:
        ```python
        async with tf.serve.web(Dashboard, 8000) as server:
            await server.serve_forever()
        ```
    """

    def new_service() -> Service:
        if public and token_file is not None:
            raise ServeError("a public server asks for no token, so it takes no token file")
        with _extra("web", "in the browser"):
            from tuiframe.serve.web_server import WebService
        return WebService(token_file=token_file, public=public, url=url, cdn=cdn)

    return serving(new_service, factory, host, port, limits, quiet)


@contextmanager
def _extra(name: str, how: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # asyncssh names old algorithms as it loads, and cryptography warns of each.
            warnings.filterwarnings("ignore", module=r"asyncssh\.")
            yield
    except ModuleNotFoundError as error:
        raise ServeError(
            f'serving {how} needs {error.name}; install tuiframe\'s "{name}" extra'
        ) from None
