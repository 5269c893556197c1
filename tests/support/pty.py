"""Runs a program on a real pty, with Ghostty's emulator as its terminal.

    with Pty(SOURCE, rows=10, cols=40) as pty:
        pty.wait_for("count: 0")
        pty.type("+q")
        assert pty.wait() == 0
        pty.assert_restored()

Output is read only inside the methods that wait, so a test that calls none is a stalled terminal.
"""

import fcntl
import os
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path

from tests.support.emulator import Emulator

ROOT = Path(__file__).parents[2]
MODES = (1, 6, 7, 25, 47, 66, 1000, 1002, 1003, 1004, 1006, 1016, 1049, 2004, 2026, 2027, 2048)
TIMEOUT = 30

# A session's leader takes the pty with it when it exits, so the program runs as a job under this
# small shell, which reports each stop and exit. It takes the terminal back as a real one does,
# but leaves termios alone, so that a test sees what the program left.
_SHELL = """
import fcntl, os, signal, sys, termios
reports, orders = int(sys.argv[1]), int(sys.argv[2])
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
signal.signal(signal.SIGTTOU, signal.SIG_IGN)
job = os.fork()
if not job:
    os.setpgid(0, 0)
    os.tcsetpgrp(0, os.getpid())
    for name in "TTOU TTIN TSTP PIPE INT QUIT HUP".split():
        signal.signal(getattr(signal, "SIG" + name), signal.SIG_DFL)
    os.write(reports, b"%d\\n" % os.getpid())
    os.close(reports), os.close(orders)
    os.execvpe(sys.argv[4], sys.argv[4:], eval(sys.argv[3]))
signal.signal(signal.SIGHUP, lambda *_: os.killpg(job, signal.SIGHUP))
while os.WIFSTOPPED(status := os.waitpid(job, os.WUNTRACED)[1]):
    os.tcsetpgrp(0, os.getpid())
    os.write(reports, b"stopped\\n")
    if os.read(orders, 1) == b"f":
        os.tcsetpgrp(0, job)
    os.killpg(job, signal.SIGCONT)
signal.signal(signal.SIGHUP, signal.SIG_IGN)
os.write(reports, b"%d\\n" % os.waitstatus_to_exitcode(status))
os.read(orders, 1)
"""


def environment(**changes):
    """The variables of a plain UTF-8 terminal with direct colour. None removes one."""
    env = {name: os.environ[name] for name in ("PATH", "HOME", "TMPDIR") if name in os.environ}
    env |= {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
    env |= {"PYTHONPATH": str(ROOT), **changes}
    return {name: value for name, value in env.items() if value is not None}


def modes_of(screen):
    """The state of everything that a program must put back on an emulator."""
    modes = {number: screen.vt.mode(number) for number in MODES}
    return modes | {"keyboard": screen.vt.get("kitty_keyboard_flags", "uint8_t")}


def settings_of(fd):
    """A tty's termios, without the flag that macOS sets whenever canonical mode comes back."""
    settings = termios.tcgetattr(fd)
    settings[3] &= ~getattr(termios, "PENDIN", 0)
    return settings


class Pty:
    """`program` is Python source or an argv. `env` changes `environment()`.

    With `answer=False` the terminal is silent: its answers collect in `unanswered`, for the test
    to `type` late or never. `screen` is the Emulator, and `output` all bytes read so far.
    """

    def __init__(
        self, program, *, rows=24, cols=80, env=None, answer=True, cell_size=(0, 0), cwd=None
    ):
        self.screen = Emulator(max(rows, 1), max(cols, 1), fg=(229, 229, 229), bg=(0, 0, 0))
        self.screen.vt.on_reply(self._reply)
        self.answer = answer
        self.unanswered = b""
        self.output = bytearray()
        self.status = None
        self.stopped = False
        self._cell_size = cell_size
        self._input = bytearray()
        self.master, self.slave = os.openpty()
        os.set_blocking(self.master, False)
        self._set_size(rows, cols)
        self._termios, self._modes = settings_of(self.slave), modes_of(self.screen)
        argv = [sys.executable, "-c", program] if isinstance(program, str) else program
        (reports, report_end), (order_end, self._orders) = os.pipe(), os.pipe()
        # The variables go as an argument, since Python adds LC_CTYPE to its own.
        arguments = report_end, order_end, environment(**env or {}), *argv
        self._shell = subprocess.Popen(
            [sys.executable, "-ISc", _SHELL, *map(str, arguments)],
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            cwd=cwd,
            pass_fds=(report_end, order_end),
            start_new_session=True,
        )
        os.close(report_end)
        os.close(order_end)
        self._reports = open(reports, "rb", buffering=0)  # noqa: SIM115
        self.pid = int(self._reports.readline())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.status is None:
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
        self._shell.kill()
        self._shell.wait()
        self._reports.close()
        self.hang_up()
        os.close(self._orders)
        os.close(self.slave)

    def _reply(self, data):
        if self.answer:
            self._input += data
        else:
            self.unanswered += data

    def _set_size(self, rows, cols):
        height, width = self._cell_size
        size = struct.pack("4H", rows, cols, cols * width, rows * height)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, size)

    def pump(self, timeout=0.0):
        """Move bytes once each way, and tell whether anything happened."""
        master = [] if self.master is None else [self.master]
        reports = [self._reports] if self.status is None else []
        readable, writable, _ = select.select(
            master + reports, master if self._input else [], [], timeout
        )
        if writable:
            with suppress(BlockingIOError):
                del self._input[: os.write(self.master, self._input[:65536])]
        if self.master in readable:
            with suppress(BlockingIOError):
                data = os.read(self.master, 1 << 16)
                self.output += data
                self.screen.feed(data)
        elif readable:
            self._take_report()
        return bool(readable or writable)

    def _take_report(self):
        report = self._reports.readline()
        self.stopped = report == b"stopped\n"
        if not self.stopped:
            self.status = int(report)

    def type(self, data):
        """Send text or bytes, as the keyboard would."""
        self._input += data.encode() if isinstance(data, str) else data
        with suppress(BlockingIOError):
            del self._input[: os.write(self.master, self._input[:65536])]
        if self._input:
            self.wait_for(lambda: not self._input)

    def resize(self, rows, cols):
        """Resize the window, which sends SIGWINCH."""
        height, width = self._cell_size
        self.screen.vt.resize(max(cols, 1), max(rows, 1), width, height)
        self._set_size(rows, cols)

    def signal(self, number):
        """Send the program a signal."""
        os.kill(self.pid, number)

    def resume(self, *, foreground=True):
        """`fg` or `bg`, for a program that has `stopped`."""
        self.stopped = False
        os.write(self._orders, b"f" if foreground else b"b")

    def hang_up(self):
        """Close the window."""
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def lines(self):
        """The rows of the screen, at full width."""
        return self.screen.lines()

    def text(self):
        """The screen as one string, without trailing blanks."""
        return self.screen.vt.text()

    def history(self):
        """The scrollback and the screen, as lines without trailing blanks."""
        return [line.rstrip() for line in self.screen.vt.contents().splitlines()]

    def wait_for(self, condition, timeout=TIMEOUT):
        """Run the terminal until a text is on the screen, or a function returns something true."""
        check = (lambda: condition in self.text()) if isinstance(condition, str) else condition
        deadline = time.monotonic() + timeout
        while not (result := check()):
            ended = not self.pump(0.02) and self.status is not None
            if (ended or time.monotonic() > deadline) and not check():
                raise AssertionError(
                    f"waited in vain for {condition!r} (status {self.status}):\n{self.text()}"
                )
        return result

    def stall_until(self, condition, timeout=TIMEOUT * 4):
        """Read nothing until a function returns something true."""
        deadline = time.monotonic() + timeout
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain for {condition!r}"
            time.sleep(0.02)

    def run_for(self, seconds):
        """Run the terminal for a while, for tests in which the passing of time is the point."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self.pump(left)

    def wait(self, timeout=TIMEOUT, *, reading=True):
        """The program's exit status, negative for a signal, once all its output is shown."""
        if not reading and self.status is None:
            assert select.select([self._reports], [], [], timeout)[0], "the program did not end"
            self._take_report()
        self.wait_for(lambda: self.status is not None, timeout)
        while self.pump():
            pass
        return self.status

    def left_for_the_shell(self):
        """The input that nobody has read, which a shell would take as typed."""
        settings = termios.tcgetattr(self.master)
        raw = [*settings[:3], settings[3] & ~termios.ICANON, *settings[4:]]
        termios.tcsetattr(self.master, termios.TCSANOW, raw)
        left = os.read(self.slave, 4096) if select.select([self.slave], [], [], 0.05)[0] else b""
        termios.tcsetattr(self.master, termios.TCSANOW, settings)
        return left

    def assert_restored(self):
        """Termios, the blocking flag, every mode and the pen are as they were at the start."""
        assert settings_of(self.slave) == self._termios
        assert os.get_blocking(self.slave)
        assert modes_of(self.screen) == self._modes
        replies = []
        self.screen.vt.on_reply(replies.append)
        self.screen.feed(b"\x1bP$qm\x1b\\")
        self.screen.vt.on_reply(self._reply)
        assert replies in ([], [b"\x1bP1$r0m\x1b\\"])
