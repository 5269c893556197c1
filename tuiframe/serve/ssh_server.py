"""Serves viewers over SSH: a terminal for the app, and nothing else."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import asyncssh

from tuiframe.serve import ssh_keys
from tuiframe.serve.addresses import authority, reachable
from tuiframe.serve.errors import ServeError
from tuiframe.serve.listener import Gate, Listener
from tuiframe.serve.private_files import FilePath
from tuiframe.serve.server import Invitation, Service
from tuiframe.serve.viewers import Audience, Ending, Viewer, log, printable
from tuiframe.terminal.transport import WindowSize

_INPUT_WINDOW = 1 << 17
_KEEPALIVES = 3
_MOST_VARIABLES, _LONGEST_VARIABLE = 100, 8192
_MOST_BACKLOG = 32 << 20
_NO_TERMINAL = Ending("refused", "This app needs a terminal. Connect with ssh -t.")
_NO_COMMANDS = Ending("refused", "This server runs no commands. Connect without one.")


class SshService(Service):
    """The SSH side of a server."""

    paced = True

    def __init__(
        self, *, authorized_keys: FilePath | None, host_key: FilePath | None, public: bool
    ) -> None:
        self._key_files = None if public else ssh_keys.key_files(authorized_keys)
        if self._key_files:
            ssh_keys.authorized_keys(self._key_files)
        self._host_key = ssh_keys.host_key(host_key)

    async def start(
        self, audience: Audience, listener: Listener, host: str, port: int
    ) -> Invitation:
        relay = _Relay(listener)
        await asyncssh.listen(
            host,
            port,
            tunnel=relay,
            config=None,
            server_factory=lambda: _Login(audience, self._key_files),
            server_host_keys=[self._host_key],
            server_host_certs=[],
            server_version="tuiframe",
            login_timeout=0,  # The gate's deadline lasts until the app starts.
            keepalive_interval=audience.limits.stall_time / (_KEEPALIVES + 1),
            keepalive_count_max=_KEEPALIVES,
            compression_algs=None,
            encoding=None,
            line_editor=False,
            window=_INPUT_WINDOW,
            agent_forwarding=False,
            x11_forwarding=False,
            password_auth=False,
            kbdint_auth=False,
            host_based_auth=False,
            gss_host=None,
            x509_trusted_certs=None,
        )
        address, port = relay.bound
        name, files = reachable(host), self._key_files
        who = f"the keys in {', '.join(map(str, files))}" if files else "everyone, without a key"
        details = {"Host key": self._host_key.get_fingerprint(), "Open to": who}
        url = f"ssh://{authority(name, port)}"
        return Invitation(address, port, url, ("SSH", f"ssh -p {port} {name}"), details)


class _Relay:
    """Stands in for a tunnel, which is how asyncssh serves connections that another accepts."""

    def __init__(self, listener: Listener) -> None:
        self._listener = listener

    async def create_server(self, factory: Callable[[str, int], Any], host: str, port: int) -> None:
        def serve(gate: Gate) -> asyncssh.SSHServerConnection:
            connection: asyncssh.SSHServerConnection = factory("", 0)
            connection.set_extra_info(gate=gate)
            return connection

        self.bound = await self._listener.open(host, port, serve)


class _Login(asyncssh.SSHServer):
    """A connection, which may have one session. asyncssh refuses every kind of forwarding."""

    def __init__(self, audience: Audience, key_files: list[Path] | None) -> None:
        self._audience, self._key_files = audience, key_files
        self._session: _Session | None = None
        self._refused = False
        self._user = ""

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        self._gate: Gate = conn.get_extra_info("gate")
        self._gate.on_read = self._check

    def begin_auth(self, username: str) -> bool:
        self._user = printable(username, 32)
        if self._key_files is None:
            return False
        self._refused = True
        try:
            # They are read for each login, so that a key can be added or taken away at any time.
            self._connection.set_authorized_keys(ssh_keys.authorized_keys(self._key_files))
        except ServeError as error:
            log.error("%s", error)
        return True

    def public_key_auth_supported(self) -> bool:
        return True

    def auth_completed(self) -> None:
        self._refused = False

    def session_requested(self) -> _Session | bool:
        if self._session is not None:
            return False
        self._session = _Session(self._audience, self._gate, self._origin)
        return self._session

    def connection_lost(self, exc: Exception | None) -> None:
        if self._refused:
            log.warning("%s was refused: it has no authorized key", self._origin)
        elif isinstance(exc, asyncssh.Error) and not isinstance(exc, asyncssh.ConnectionLost):
            log.warning("the connection of %s failed: %s", self._origin, printable(exc.reason))

    @property
    def _origin(self) -> str:
        return f"{self._user}@{self._gate.address}" if self._user else self._gate.address

    def _check(self) -> None:
        """asyncssh keeps every variable that it is sent, and every answer that is not read."""
        variables = self._session.variables if self._session else {}
        sizes = (len(name) + len(value) for name, value in variables.items())
        if len(variables) > _MOST_VARIABLES or any(size > _LONGEST_VARIABLE for size in sizes):
            self._gate.abort("its environment is too large")
        elif self._gate.backlog > _MOST_BACKLOG:
            self._gate.abort("it reads no answers")


class _Session(asyncssh.SSHServerSession[bytes]):
    """A viewer's channel."""

    def __init__(self, audience: Audience, gate: Gate, origin: str) -> None:
        self._audience, self._gate, self._origin = audience, gate, origin
        self._channel: asyncssh.SSHServerChannel[bytes] | None = None
        self._viewer: Viewer | None = None

    @property
    def variables(self) -> Mapping[bytes, bytes]:
        return self._channel.get_environment_bytes() if self._channel else {}

    # What asyncssh calls.

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan
        # Then `resume_writing` is called whenever the buffer becomes empty.
        chan.set_write_buffer_limits(high=0)
        self._gate.on_resume = self.resume_writing

    def shell_requested(self) -> bool:
        return True

    def exec_requested(self, command: str) -> bool:
        return True  # Only so that the client can be told why it gets none.

    def subsystem_requested(self, subsystem: str) -> bool:
        log.warning("%s was refused: it asked for %s", self._origin, printable(subsystem, 32))
        return False

    def session_started(self) -> None:
        if (channel := self._channel) is None:
            return
        self._gate.logged_in()
        term, command = channel.get_terminal_type(), channel.get_command()
        if term is None or command is not None:
            wish = "no terminal" if command is None else "a command"
            log.warning("%s was refused: it asked for %s", self._origin, wish)
            self.end(_NO_TERMINAL if command is None else _NO_COMMANDS)
            return
        env = {
            name.decode(errors="replace"): value.decode(errors="replace")
            for name, value in self.variables.items()
        }
        # The name is looked up in the terminfo database, and must not be a path.
        env["TERM"] = term if _is_plain_name(term) else "xterm"
        size = _size(*channel.get_terminal_size())
        self._viewer = self._audience.admit(self, self._origin, size, env)

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        if self._viewer is not None:
            self._viewer.transport.feed(data)

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        if self._viewer is not None:
            self._viewer.transport.resize(_size(width, height, pixwidth, pixheight))

    def resume_writing(self) -> None:
        if self._viewer is not None:
            self._viewer.transport.progress()

    def eof_received(self) -> bool:
        return True  # Somebody may watch without a keyboard: ssh -tt host </dev/null.

    def connection_lost(self, exc: Exception | None) -> None:
        self._channel = None
        self._gate.close_soon()
        if self._viewer is not None:
            self._viewer.transport.lose(
                printable(str(exc or "").lower()) or "the connection has closed"
            )

    # What the viewer calls.

    @property
    def backlog(self) -> int:
        return self._channel.get_write_buffer_size() + self._gate.backlog if self._channel else 0

    @property
    def ready(self) -> bool:
        unsent = self._channel.get_write_buffer_size() if self._channel else 0
        return not (unsent or self._gate.congested)

    def write(self, data: bytes) -> None:
        if self._channel is not None and not self._channel.is_closing():
            self._channel.write(data)

    def pause_input(self, paused: bool) -> None:
        if self._channel is not None:
            (self._channel.pause_reading if paused else self._channel.resume_reading)()

    def end(self, ending: Ending) -> None:
        self._viewer = None
        if ending.kind == "lost":
            self._gate.abort()
        elif (channel := self._channel) is not None and not channel.is_closing():
            if ending.message:
                channel.write_stderr(printable(ending.message).encode() + b"\r\n")
            channel.exit(ending.status)
        self._gate.close_soon()


def _size(cols: int, rows: int, width: int, height: int) -> WindowSize:
    """A client whose own input is no terminal says 0, for which 24 by 80 is the custom."""
    return WindowSize(rows, cols, height, width) if rows and cols else WindowSize(24, 80)


def _is_plain_name(term: str) -> bool:
    return (
        0 < len(term) <= 64 and term[0].isalnum() and all(c.isalnum() or c in "-+._" for c in term)
    )
