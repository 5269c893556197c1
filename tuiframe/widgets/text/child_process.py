"""A child process in a group of its own, with its output on one descriptor."""

import asyncio
import errno
import os
import signal
import subprocess
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from time import monotonic

_CHUNK = 1 << 15
_MOST_BUFFERED = 1 << 20  # No pipe holds more, so what comes later is not from a child that ended.
_GRACE = 0.5  # Seconds between asking a group to end and killing it.


class Child:
    """It has no controlling terminal and no input, so it cannot touch the app's terminal."""

    def __init__(
        self,
        argv: Sequence[str],
        on_output: Callable[[bytes], object],
        *,
        cwd: str | os.PathLike[str] | None,
        env: Mapping[str, str] | None,
        tty_size: tuple[int, int] | None,
    ) -> None:
        self._loop, self._on_output = asyncio.get_running_loop(), on_output
        self._fd, theirs = os.pipe() if tty_size is None else os.openpty()
        try:
            if tty_size is not None:
                self.resize(*tty_size)
                _keep_newlines(theirs)
            self._popen = subprocess.Popen(
                argv,
                stdin=subprocess.DEVNULL,
                stdout=theirs,
                stderr=theirs,
                cwd=cwd,
                env=env,
                start_new_session=True,
            )
        except BaseException:
            os.close(self._fd)
            raise
        finally:
            os.close(theirs)
        self.pid = self._popen.pid
        self._exited = asyncio.Event()
        os.set_blocking(self._fd, False)
        self._loop.add_reader(self._fd, self._read)
        threading.Thread(target=self._reap, name=f"reap {self.pid}", daemon=True).start()

    def resize(self, rows: int, cols: int) -> None:
        """Say how large the child's terminal is, if it has one."""
        if self._fd >= 0 and os.isatty(self._fd):
            import termios

            termios.tcsetwinsize(self._fd, (rows, cols))

    async def wait(self) -> int:
        """The exit status, once the child has been reaped and all that it wrote has been read."""
        await self._exited.wait()
        drained = 0
        while drained < _MOST_BUFFERED and (count := self._read()):
            drained += count
        return self._popen.returncode

    async def end(self) -> int:
        """Ask the child and its group to end, kill what does not, and reap the child."""
        try:
            if self._signal(signal.SIGTERM):
                self._signal(signal.SIGCONT)
                deadline = monotonic() + _GRACE
                while self._signal(0) and monotonic() < deadline:
                    await asyncio.sleep(0.005)
        finally:
            self._signal(signal.SIGKILL)
        try:
            return await self.wait()
        finally:
            self._close()

    def _signal(self, number: int) -> bool:
        """Signal the group, and say whether there is one."""
        if self._popen.returncode is not None:
            # The system does not hand a number out again while a group has it. So if there is a
            # process with the reaped child's, the group is gone, and that one is a stranger.
            with suppress(ProcessLookupError):
                os.getpgid(self.pid)
                return False
        try:
            os.killpg(self.pid, number)
        except (ProcessLookupError, PermissionError):
            return False
        return True

    def _reap(self) -> None:
        self._popen.wait()
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self._exited.set)

    def _read(self) -> int:
        if self._fd < 0:
            return 0
        try:
            data = os.read(self._fd, _CHUNK)
        except BlockingIOError:
            return 0
        except OSError as error:
            if error.errno != errno.EIO:  # That is how a pty says that its other end has closed.
                raise
            data = b""
        if data:
            self._on_output(data)
        else:
            self._close()
        return len(data)

    def _close(self) -> None:
        if self._fd >= 0:
            self._loop.remove_reader(self._fd)
            os.close(self._fd)
            self._fd = -1


def _keep_newlines(terminal: int) -> None:
    """A terminal puts the byte 13 before each byte 10, which would garble UTF-16."""
    import termios

    modes = termios.tcgetattr(terminal)
    modes[1] &= ~termios.ONLCR
    termios.tcsetattr(terminal, termios.TCSANOW, modes)
