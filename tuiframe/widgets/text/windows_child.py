"""A child process on Windows, in a job of its own, with its output on one pipe."""

import asyncio
import ctypes
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

assert sys.platform == "win32"

_CHUNK = 1 << 15
_LAST_OUTPUT_WAIT = 0.2  # Seconds. A grandchild may keep the pipe open for ever.
_SET_QUOTA_AND_TERMINATE = 0x0101

_kernel32 = ctypes.WinDLL("kernel32")
_kernel32.CreateJobObjectW.restype = _kernel32.OpenProcess.restype = ctypes.c_void_p


class Child:
    """It has a hidden console and no input, so it cannot touch the app's. There is no pty."""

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
        # On a pipe, Python would otherwise use the ANSI code page, and hold its lines back.
        defaults = {"PYTHONIOENCODING": "utf-8"} | ({"PYTHONUNBUFFERED": "1"} if tty_size else {})
        self._popen = subprocess.Popen(
            argv,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=cwd,
            env={**defaults, **(os.environ if env is None else env)},
            creationflags=subprocess.CREATE_NO_WINDOW,
        )
        self.pid = self._popen.pid
        self._job: ctypes.c_void_p | None = ctypes.c_void_p(_kernel32.CreateJobObjectW(None, None))
        process = ctypes.c_void_p(_kernel32.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, self.pid))
        _kernel32.AssignProcessToJobObject(self._job, process)
        _kernel32.CloseHandle(process)
        self._exited, self._drained = asyncio.Event(), asyncio.Event()
        self._taken = threading.Semaphore(0)
        for work in (self._read, self._reap):
            threading.Thread(target=work, name=f"child {self.pid}", daemon=True).start()

    def resize(self, rows: int, cols: int) -> None:
        """The child has no terminal to resize."""

    async def wait(self) -> int:
        """The exit status, once the child has ended and all that it wrote has been read."""
        await self._exited.wait()
        with suppress(TimeoutError):
            async with asyncio.timeout(_LAST_OUTPUT_WAIT):
                await self._drained.wait()
        return self._popen.returncode

    async def end(self) -> int:
        """End the child and all that it has started. Windows has no way to ask first."""
        if (job := self._job) is not None:
            self._job = None
            _kernel32.TerminateJobObject(job, 1)
            _kernel32.CloseHandle(job)
        self._popen.kill()
        return await self.wait()

    def _read(self) -> None:
        assert self._popen.stdout is not None
        with suppress(RuntimeError), self._popen.stdout as pipe:  # The loop may have closed.
            while data := pipe.read(_CHUNK):
                self._loop.call_soon_threadsafe(self._deliver, data)
                # One chunk at a time, so that a flood waits in the child and not in our memory.
                while not self._taken.acquire(timeout=1) and not self._loop.is_closed():
                    pass
            self._loop.call_soon_threadsafe(self._drained.set)

    def _deliver(self, data: bytes) -> None:
        self._taken.release()
        self._on_output(data)

    def _reap(self) -> None:
        self._popen.wait()
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self._exited.set)
