"""Reads this machine through psutil. `pulse` and `census` block, and belong on threads."""

import os
import platform
import re
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from tuiframe.cli.demos.monitor.readings import Census, Host, Pulse, Task, Volume

T = TypeVar("T")

_MODES = {"user": ("user", "nice"), "system": ("system", "irq", "softirq"), "steal": ("steal",)}
_IDLE_SHARE = 0.01
_RESTING = ("idle", "iowait")
# On Windows psutil raises RuntimeError where the performance counters are turned off.
_UNREADABLE = (psutil.Error, OSError, RuntimeError)


def _attempt(read: Callable[[], T], otherwise: T) -> T:
    """Containers and other users' processes withhold some figures."""
    try:
        return read()
    except psutil.NoSuchProcess as error:
        if not isinstance(error, psutil.ZombieProcess):
            raise
    except _UNREADABLE:
        pass
    return otherwise


class Machine:
    """Each reading covers the time since the one before."""

    def __init__(self) -> None:
        system = platform.uname()
        self.host = Host(
            name=system.node,
            system=f"{system.system} {system.release.partition('-')[0]} {system.machine}",
            cores=psutil.cpu_count() or 1,
            memory=psutil.virtual_memory().total,
            booted=psutil.boot_time(),
        )
        self._pulsed = time.monotonic()
        self._ticks = psutil.cpu_times(percpu=True)
        self._counters = _counters()
        self._counted = 0.0
        self._tasks: dict[tuple[int, float], Task] = {}

    def pulse(self) -> Pulse:
        """Read the CPU, the memory, the network and the disks."""
        now, ticks, counters = time.monotonic(), psutil.cpu_times(percpu=True), _counters()
        spent = [_spent(*pair) for pair in zip(self._ticks, ticks, strict=False)]
        # A counter falls when a device goes away.
        received, sent, read, written = (
            None if old is None or new is None else max(new - old, 0) / (now - self._pulsed)
            for old, new in zip(self._counters, counters, strict=True)
        )
        self._pulsed, self._ticks, self._counters = now, ticks, counters
        cores = tuple(sum(core[mode] for mode in _MODES) for core in spent)
        memory, swap = psutil.virtual_memory(), _attempt(psutil.swap_memory, None)
        return Pulse(
            time=time.time(),
            cpu=sum(cores) / len(cores),
            cores=cores,
            modes={mode: sum(core[mode] for core in spent) / len(spent) for mode in spent[0]},
            load=_attempt(psutil.getloadavg, (0.0, 0.0, 0.0)),
            memory=memory.total - memory.available,
            cached=max(memory.available - memory.free, 0),
            swap=swap.used if swap else 0,
            swap_size=swap.total if swap else 0,
            received=received,
            sent=sent,
            read=read,
            written=written,
        )

    def census(self) -> Census:
        """List the processes and the file systems."""
        now, began, tasks = time.monotonic(), time.thread_time(), {}
        for process in psutil.process_iter():
            if psutil.WINDOWS and not process.pid:  # It stands for the time that is idle.
                continue
            with suppress(*_UNREADABLE), process.oneshot():
                task = self._task(process, now - self._counted)
                tasks[task.key] = task
        self._counted, self._tasks = now, tasks
        return Census(time.time(), list(tasks.values()), _volumes(), time.thread_time() - began)

    def _task(self, process: psutil.Process, elapsed: float) -> Task:
        name, started = _attempt(process.name, "") or _program(process), process.create_time()
        times, memory = _attempt(process.cpu_times, None), _attempt(process.memory_info, None)
        cpu_time = times.user + times.system if times else 0.0
        before = self._tasks.get((process.pid, started))
        if before is None:
            cpu = cpu_time / max(time.time() - started, 1)
        else:
            cpu = max(cpu_time - before.cpu_time, 0) / elapsed
        if before is None or before.name != name:
            user, command = _attempt(process.username, "?"), " ".join(_attempt(process.cmdline, []))
        else:
            user, command = before.user, before.command
        status = _attempt(lambda: str(process.status()), "?")
        if status == "running" and not psutil.LINUX and cpu < _IDLE_SHARE:
            status = "sleeping"  # macOS and Windows call every process running that is not stopped.
        return Task(
            pid=process.pid,
            started=started,
            name=name,
            user=user,
            command=" ".join(command.split()),
            status=status,
            parent=_attempt(process.ppid, 0),
            threads=_attempt(process.num_threads, 1),
            cpu=100 * cpu,
            cpu_time=cpu_time,
            memory=memory.rss if memory else 0,
        )


def _program(process: psutil.Process) -> str:
    command: list[str] = _attempt(process.cmdline, [])
    return os.path.basename(command[0]) if command else "?"


def _spent(before: Any, after: Any) -> dict[str, float]:
    """The percent of its time that a core spent in each mode."""

    def seconds(fields: tuple[str, ...]) -> float:
        return sum(max(getattr(after, f, 0.0) - getattr(before, f, 0.0), 0.0) for f in fields)

    modes = {mode: seconds(fields) for mode, fields in _MODES.items()}
    total = sum(modes.values()) + seconds(_RESTING) or 1.0
    modes["I/O wait"] = seconds(("iowait",))
    return {mode: 100 * spent / total for mode, spent in modes.items()}


def _counters() -> tuple[int | None, ...]:
    """The bytes received, sent, read and written so far."""
    cards = _attempt(lambda: psutil.net_io_counters(pernic=True), None) or {}
    outer = [card for name, card in cards.items() if not re.fullmatch(r"lo0?|Loopback .*", name)]
    disks = _attempt(psutil.disk_io_counters, None)
    return (
        sum(card.bytes_recv for card in outer) if cards else None,
        sum(card.bytes_sent for card in outer) if cards else None,
        disks.read_bytes if disks else None,
        disks.write_bytes if disks else None,
    )


def _volumes() -> list[Volume]:
    """Each local file system once, and the root even where it is virtual, as in a container."""
    paths: dict[str, str] = {}  # By device.
    parts = _attempt(psutil.disk_partitions, None) or []
    for part in sorted(parts, key=lambda part: len(part.mountpoint)):
        if part.fstype != "squashfs":  # Always full, and a desktop has dozens.
            paths.setdefault(part.device, part.mountpoint)
    volumes = []
    for path in sorted({*["/"] * psutil.POSIX, *paths.values()}):
        with suppress(OSError):
            usage = psutil.disk_usage(path)
            volumes.append(Volume(path, usage.used, usage.free))
    return volumes
