"""The program's end of the helper process that carries its output."""

import atexit
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from tuiframe.terminal.posix import relay_process
from tuiframe.terminal.posix.relay_process import ACK, BATCH_SIZE, DIRECT, HEADER, HOLD

_ANSWER_TIMEOUT_MS = 2000

# Each outlives the run that started it, as the children that write to it may.
_relays: list["Relay"] = []


class Relay:
    """Starts a helper that reads `source`, which it takes over, and writes to `terminal`."""

    def __init__(self, source: int, terminal: int) -> None:
        self._socket, theirs = socket.socketpair()
        # A whole batch must fit, since the program may not be able to read while it prints.
        theirs.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4 * BATCH_SIZE)
        for end in (self._socket, theirs):
            end.setblocking(True)  # Whatever `socket.setdefaulttimeout` says.
        self.fd = self._socket.fileno()
        self.alive = True
        self._missing_acks = 0
        _start_helper(theirs.detach(), source, os.dup(terminal))
        _relays.append(self)

    def send(self, kind: bytes, payload: bytes = b"") -> None:
        """Send a message, unless the helper has ended."""
        try:
            message = HEADER.pack(kind, len(payload)) + payload
            self._socket.sendall(message, getattr(socket, "MSG_NOSIGNAL", 0))
        except OSError:
            self.alive = False

    def receive(self, milliseconds: int) -> bytes | None:
        """The output in the next message, or None if none comes in time."""
        if self.alive and relay_process.wait_until_readable([self.fd], milliseconds):
            try:
                kind, payload = relay_process.receive(self.fd)
            except (EOFError, OSError):
                self.alive = False
            else:
                self._missing_acks -= kind == ACK
                return payload
        return None

    def set_mode(self, mode: bytes, on_output: Callable[[bytes], object] = len) -> None:
        """Wait until all that was written so far is handed on, and go on in a mode."""
        self.send(mode)
        self._missing_acks += 1
        while self._missing_acks and (output := self.receive(_ANSWER_TIMEOUT_MS)) is not None:
            if output:
                on_output(output)

    def close(self) -> None:
        """Leave the helper to itself."""
        self.alive = False
        self._socket.close()
        _relays.remove(self)


def hold_all(hold: bool, *, but: Relay | None = None) -> None:
    """Keep the children of earlier runs from writing on a display, or let them write again."""
    for relay in [relay for relay in _relays if relay is not but]:
        relay.set_mode(HOLD if hold else DIRECT)
        if not relay.alive:
            relay.close()


def _start_helper(*fds: int) -> None:
    if sys.executable and not getattr(sys, "frozen", False):
        with suppress(OSError, subprocess.CalledProcessError):
            subprocess.run(
                [sys.executable, "-IS", relay_process.__file__, *map(str, fds)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                cwd="/",
                pass_fds=fds,
                start_new_session=True,  # Ctrl+C and Ctrl+Z are not meant for it.
                check=True,
            )
            for fd in fds:
                os.close(fd)
            return
    # A bundled program has no interpreter to start.
    threading.Thread(target=relay_process.Helper(*fds).run, name="tuiframe", daemon=True).start()


def _forget_all() -> None:
    for relay in list(_relays):
        relay.close()


atexit.register(hold_all, False)  # So that nothing written by then lands after the next prompt.
os.register_at_fork(after_in_child=_forget_all)
