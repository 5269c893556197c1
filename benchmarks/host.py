"""A 200×60 truecolour pty that answers queries as the foot terminal does, and drains at once."""

from __future__ import annotations

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Self

ROWS, COLS = 60, 200
CELL_HEIGHT, CELL_WIDTH = 20, 10

_ROOT = Path(__file__).parents[1]
_TIMEOUT = 120
_START_UP = 8192  # Bytes.
_ANSWERS = {
    rb"\x1b\[0?c": b"\x1b[?62;4;22c",
    rb"\x1b\[>0?q": b"\x1bP>|foot(1.16.2)\x1b\\",
    rb"\x1b\[6n": b"\x1b[1;1R",
    rb"\x1b\[14t": b"\x1b[4;%d;%dt" % (ROWS * CELL_HEIGHT, COLS * CELL_WIDTH),
    rb"\x1b\[16t": b"\x1b[6;%d;%dt" % (CELL_HEIGHT, CELL_WIDTH),
    rb"\x1b\[18t": b"\x1b[8;%d;%dt" % (ROWS, COLS),
    rb"\x1b\[\?1;[13];\d*S": b"\x1b[?1;0;256S",
    rb"\x1b\[\?2;[14];\d*S": b"\x1b[?2;0;2000;1200S",
    rb"\x1b\[\?2026\$p": b"\x1b[?2026;2$y",
}
_KITTY_GRAPHICS = {rb"\x1b_Gi=31,[^\x1b]*\x1b\\": b"\x1b_Gi=31;OK\x1b\\"}


def python(module: str, *arguments: object) -> list[str]:
    """The argv that runs one of `benchmarks.apps`."""
    return [sys.executable, "-m", f"benchmarks.apps.{module}", *map(str, arguments)]


class Host:
    """Runs a program. With `keep`, all that it writes collects in `output`.

    With `kitty`, the terminal also says that it has kitty graphics.
    """

    def __init__(self, argv: Sequence[str], *, keep: bool = False, kitty: bool = False) -> None:
        answers = _ANSWERS | _KITTY_GRAPHICS if kitty else _ANSWERS
        self._answers = list(answers.values())
        self._query = re.compile(b"|".join(b"(%b)" % query for query in answers))
        self._master, slave = os.openpty()
        size = struct.pack("4H", ROWS, COLS, COLS * CELL_WIDTH, ROWS * CELL_HEIGHT)
        fcntl.ioctl(slave, termios.TIOCSWINSZ, size)
        env = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
        env |= {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
        self.output, self._keep = bytearray(), keep
        self._received, self._unread = 0, b""
        self.cpu = 0.0
        """Seconds of CPU, on all threads, once the program has ended."""
        self.started = time.perf_counter()
        self._process = subprocess.Popen(
            argv,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=env,
            cwd=_ROOT,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        self.pid = self._process.pid
        os.close(slave)
        self._tail = b""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._process.returncode is None:
            self._process.send_signal(signal.SIGKILL)
            self._process.wait()
        os.close(self._master)

    def type(self, data: bytes) -> None:
        """Press keys."""
        os.write(self._master, data)

    def read(self, timeout: float = _TIMEOUT) -> bytes | None:
        """The next bytes: b"" if none came in time, and None at the end."""
        if not select.select([self._master], [], [], timeout)[0]:
            if timeout >= _TIMEOUT:
                raise TimeoutError(f"the program went silent after {self._tail[-2000:]!r}")
            return b""
        try:
            data = os.read(self._master, 1 << 20)
        except OSError:
            return None
        self._tail = self._tail[-2000:] + data
        if self._keep:
            self.output += data
        # Queries come at the start, and one more as tuiframe leaves. Searching every frame for
        # them would slow the drain.
        if self._received < _START_UP or data.endswith(b"\x1b[c"):
            self._unread += data if self._received < _START_UP else data[-3:]
            while query := self._query.search(self._unread):
                self.type(self._answers[(query.lastindex or 1) - 1])
                self._unread = self._unread[query.end() :]
            self._unread = self._unread[-32:]
        self._received += len(data)
        return data or None

    def wait_for(self, marker: bytes) -> float:
        """Drain until `marker` is written, and return the `perf_counter` of that moment."""
        recent = b""
        while marker not in recent:
            data = self.read()
            if data is None:
                raise RuntimeError(f"the program ended with {self._tail[-2000:]!r}")
            recent = recent[-len(marker) :] + data
        return time.perf_counter()

    def drain(self, seconds: float) -> None:
        """Drain for a while."""
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0 and self.read(left) is not None:
            pass

    def finish(self) -> None:
        """Drain until the program ends, which it must do without an error."""
        while self.read() is not None:
            pass
        _, status, usage = os.wait4(self.pid, 0)
        self._process.returncode = os.waitstatus_to_exitcode(status)
        self.cpu = usage.ru_utime + usage.ru_stime
        if self._process.returncode:
            raise RuntimeError(f"the program failed with {self._tail[-2000:]!r}")
