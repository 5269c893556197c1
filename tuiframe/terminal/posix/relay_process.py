"""The helper process that carries a program's output. It needs only the standard library.

A thread could not do this job. C code that prints while it holds the GIL would fill the pty and
wait for ever, and a child that outlives the program would lose its output.

The helper reads a source, which is a pty or a growing file. It forwards what it reads to the
program in batches, holds it, or writes it to the terminal. It keeps each batch until the program
has shown it, so that a crash loses nothing. It ends when the program and every writer have.
"""

import fcntl
import marshal
import os
import select
import stat
import struct
import sys
import termios
import time

# From the program. The first three set the mode, and are answered with ACK once all is handed on.
FORWARD, HOLD, DIRECT = b"f", b"h", b"d"
NEXT = b"n"
SHOWN = b"s"
BUSY = b"b"
"""The program waits for a slow terminal, so the writers should wait too."""
ON_CRASH = b"c"
# To the program.
DATA, ACK = b"D", b"A"

HEADER = struct.Struct("=cI")
BATCH_SIZE = 1 << 16
STALL_TIMEOUT = 0.3
"""After this long without a word the program counts as blocked, perhaps in a write of its own."""
_USUAL_BACKLOG, _MAX_BACKLOG = 1 << 18, 1 << 28
_FILE_POLL_MS, _POLL_MS = 20, 100


def receive(fd: int) -> tuple[bytes, bytes]:
    """The kind and the payload of the next message. Raises `EOFError` if the peer is gone."""
    kind, size = HEADER.unpack(_read_exactly(fd, HEADER.size))
    return kind, _read_exactly(fd, size)


def _read_exactly(fd: int, size: int) -> bytes:
    data = b""
    while len(data) < size:
        if not (more := os.read(fd, size - len(data))):
            raise EOFError
        data += more
    return data


def _write_all(fd: int, data: bytes) -> None:
    while data:
        try:
            data = data[os.write(fd, data) :]
        except BlockingIOError:
            time.sleep(0.01)


def wait_until_readable(fds: list[int], milliseconds: int | None) -> list[int]:
    """Those of the descriptors that can be read, after waiting that long at most for one."""
    if sys.platform == "darwin":  # Its poll does not know devices.
        timeout = None if milliseconds is None else milliseconds / 1000
        return select.select(fds, [], [], timeout)[0]
    poller = select.poll()
    for fd in fds:
        poller.register(fd, select.POLLIN)
    return [fd for fd, _ in poller.poll(milliseconds)]


def has_writers(file: int) -> bool:
    """Whether a process still has the description of a file that was locked for its writers."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


class Helper:
    """Carries output from `source` to the program at `control`, or else to `terminal`."""

    def __init__(self, control: int, source: int, terminal: int) -> None:
        self._control, self._source, self._terminal = control, source, terminal
        self._is_file = stat.S_ISREG(os.fstat(source).st_mode)
        self._connected = self._has_writers = True
        self._mode = DIRECT
        self._backlog = bytearray()
        self._unconfirmed = b""
        self._wanted = False
        self._heard_at = 0.0
        self._on_crash = b""

    def run(self) -> None:
        """Work until no writer is left."""
        os.set_blocking(self._source, False)
        while self._has_writers or (self._backlog and self._connected):
            try:
                self._step()
            except (EOFError, ConnectionError):
                self._lose_program()
        for fd in (self._control, self._source, self._terminal):
            os.close(fd)

    def _step(self) -> None:
        reading = self._has_writers and self._has_room()
        fds = [self._control] * self._connected + [self._source] * (reading and not self._is_file)
        timeout = _FILE_POLL_MS if self._is_file else None if reading else _POLL_MS
        if self._control in wait_until_readable(fds, timeout):
            self._obey(*receive(self._control))
        if reading:
            self._read()
        if self._mode == DIRECT:
            self._write_backlog()
        elif self._mode == FORWARD and self._wanted and self._backlog:
            self._wanted, self._unconfirmed = False, self._next_batch()
            self._send(DATA, self._unconfirmed)

    def _has_room(self) -> bool:
        stalled = time.monotonic() - self._heard_at > STALL_TIMEOUT
        return len(self._backlog) < (_MAX_BACKLOG if stalled else _USUAL_BACKLOG)

    def _read(self) -> None:
        """Take all that was written so far, and stop before a flood is over."""
        last_read = self._is_file and not has_writers(self._source)
        left = os.fstat(self._source).st_size + 1 if self._is_file else 2 * BATCH_SIZE
        while left > 0:
            try:
                data = os.read(self._source, BATCH_SIZE)
            except BlockingIOError:
                return
            except OSError:  # This is how a pty ends.
                data = b""
            if not data:
                self._has_writers = self._is_file and not last_read
                return
            self._backlog += data
            left -= len(data)

    def _obey(self, kind: bytes, payload: bytes) -> None:
        self._heard_at = time.monotonic()
        if kind == NEXT:
            self._wanted = True
        elif kind == SHOWN:
            self._unconfirmed = b""
        elif kind == ON_CRASH:
            self._on_crash = payload
        elif kind != BUSY:
            self._read()
            while self._mode == FORWARD and self._backlog:
                self._send(DATA, self._next_batch())
            if DIRECT in (kind, self._mode):
                self._write_backlog()
            self._wanted &= kind == FORWARD
            self._mode, self._unconfirmed = kind, b""
            self._send(ACK)

    def _next_batch(self) -> bytes:
        batch = bytes(self._backlog[:BATCH_SIZE])
        del self._backlog[:BATCH_SIZE]
        return batch

    def _send(self, kind: bytes, payload: bytes = b"") -> None:
        _write_all(self._control, HEADER.pack(kind, len(payload)) + payload)

    def _write_backlog(self) -> None:
        try:
            while self._backlog:
                _write_all(self._terminal, self._next_batch())
        except OSError:  # The terminal is gone, and the writers learn of it as they would have.
            self._backlog.clear()
            self._has_writers = False

    def _lose_program(self) -> None:
        self._connected, self._mode = False, DIRECT
        self._backlog[:0] = self._unconfirmed
        if self._on_crash:
            undo, raw, saved = marshal.loads(self._on_crash)
            self._backlog[:0] = undo
            try:
                if termios.tcgetattr(self._terminal)[:4] == raw[:4]:  # Or the shell was first.
                    termios.tcsetattr(self._terminal, termios.TCSANOW, saved)
            except termios.error:
                pass
        self._read()
        self._write_backlog()


# The helper leaves its parent, so that the program never finds it among its children.
if __name__ == "__main__" and not os.fork():
    Helper(*map(int, sys.argv[1:])).run()
