"""What a viewer costs a server on loopback, beside textual-serve.

The peer is measured if `TEXTUAL_SERVE_PYTHON` names a Python that has textual-serve.
"""

import asyncio
import os
import shlex
import socket
import subprocess
import sys
import time
import warnings
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import aiohttp
import psutil

from benchmarks.report import duration, size, table

with warnings.catch_warnings(action="ignore"):  # cryptography warns of DSA as asyncssh loads.
    import asyncssh

_APPS = Path(__file__).with_name("apps")
_ROWS, _COLS, _PAINTED = 40, 120, b"Latency"
_SETTLING, _WATCHING, _JOINS = 3, 10, 5
_AT_ONCE, _CHURN = 10, (100, 500, 1000, 2000)
_PEER = "import sys, textual_serve.server as s; s.Server(sys.argv[1], '127.0.0.1', {}).serve()"

Watch = Callable[[int, asyncio.Event], Awaitable[None]]
"""Is a viewer on a port until it is cancelled, and sets the event at the first paint."""


class Subject(NamedTuple):
    """A server. `command` takes the port."""

    title: str
    command: Callable[[int], list[str]]
    watch: Watch
    counts: tuple[int, ...] = (1, 10, 200)


def run(scratch: Path) -> None:
    """Measure each server."""
    blocks = (_APPS.parents[1] / "README.md").read_text("utf-8").split("```")
    readme, small = scratch / "readme.py", _APPS / "served.py"
    readme.write_text(next(b for b in blocks if "class Dashboard" in b).removeprefix("python"))

    def ours(app: Path, way: str, port: int) -> list[str]:
        options = [f"--{way}", str(port), "--public"]
        options += ["--host-key", str(scratch / "host_key")] if way == "ssh" else []
        return [sys.executable, "-m", "tuiframe", "serve", f"{app}:Dashboard", *options]

    subjects = [
        Subject("tuiframe, web", partial(ours, small, "web"), _page),
        Subject("tuiframe, SSH", partial(ours, small, "ssh"), _ssh),
    ]
    compared = [
        *subjects,
        # Its bitmaps would fill a core long before 200 viewers.
        Subject("the README's dashboard, web", partial(ours, readme, "web"), _page, (1, 10)),
    ]
    if python := os.environ.get("TEXTUAL_SERVE_PYTHON"):
        app = f"exec {shlex.join([python, str(_APPS / 'served_textual.py')])}"
        command = lambda port: [python, "-c", _PEER.format(port), app]  # noqa: E731
        compared.insert(2, Subject("textual-serve", command, _peer_page, (1, 10)))

    header = ["Server", "Viewers", "Memory", "each further viewer", "CPU a viewer", "First paint"]
    table("Serving", header, (row for each in compared for row in asyncio.run(_costs(each))))
    header = ["After connections", *(f"{count:,}" for count in _CHURN)]
    table("Viewers who come and go", header, (asyncio.run(_churn(each)) for each in subjects))


async def _costs(subject: Subject) -> list[list[str]]:
    rows, first = [], 0.0
    async with _started(subject) as (server, join):
        viewers: list[asyncio.Task[None]] = []
        await _leave(await join())  # A server loads some modules for its first viewer.
        for count in subject.counts:
            while len(viewers) < count - 1:
                viewers.append(await join())
            paints = []
            for attempt in range(_JOINS):
                await asyncio.sleep(0.5)
                began = time.perf_counter()
                viewers.append(await join())
                paints.append(time.perf_counter() - began)
                if attempt < _JOINS - 1:
                    await _leave(viewers.pop())
            await asyncio.sleep(_SETTLING)
            before, began = _cpu(server), time.perf_counter()
            await asyncio.sleep(_WATCHING)
            share = (_cpu(server) - before) / (time.perf_counter() - began) / count
            if any(viewer.done() for viewer in viewers):
                raise RuntimeError(f"{subject.title} lost a viewer")
            memory = _memory(server)
            first = first or memory
            further = size((memory - first) / (count - 1)) if count > 1 else ""
            figures = [size(memory), further, f"{share:.2%}", duration(median(paints))]
            rows.append([subject.title, str(count), *figures])
        await _leave(*viewers)
    return rows


async def _churn(subject: Subject) -> list[str]:
    row, count = [subject.title], 0
    async with _started(subject) as (server, join):
        while count < _CHURN[-1]:
            await _leave(*await asyncio.gather(*(join() for _ in range(_AT_ONCE))))
            if (count := count + _AT_ONCE) in _CHURN:
                await asyncio.sleep(1)
                row.append(size(_memory(server)))
    return row


@asynccontextmanager
async def _started(
    subject: Subject,
) -> AsyncIterator[tuple[psutil.Process, Callable[[], Awaitable[asyncio.Task[None]]]]]:
    """The server's process, and a function that adds a viewer."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    quiet = subprocess.DEVNULL
    server = psutil.Popen(subject.command(port), stdin=quiet, stdout=quiet, stderr=quiet)

    async def join() -> asyncio.Task[None]:
        painted = asyncio.Event()
        viewer = asyncio.ensure_future(subject.watch(port, painted))
        await asyncio.wait_for(painted.wait(), 60)
        return viewer

    try:
        # Our web server may first have npm fetch xterm.js.
        while server.children() or all(c.laddr[1:] != (port,) for c in server.net_connections()):
            if server.poll() is not None:
                raise RuntimeError(f"{subject.title} did not start")
            await asyncio.sleep(1)
        yield server, join
    finally:
        for process in _family(server):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        server.wait()


async def _leave(*viewers: asyncio.Task[None]) -> None:
    for viewer in viewers:
        viewer.cancel()
    await asyncio.wait(viewers)


def _family(server: psutil.Process) -> list[psutil.Process]:
    return [*server.children(recursive=True), server] if server.is_running() else []


def _memory(server: psutil.Process) -> float:
    """The proportional set size, which counts a page that processes share only once."""
    return sum(process.memory_full_info().pss for process in _family(server))


def _cpu(server: psutil.Process) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in _family(server))


def _answers(output: bytes) -> bytes:
    """What a terminal with sixel and cells of 9 by 18 pixels says."""
    answers = {b"\x1b[16t": b"\x1b[6;18;9t", b"\x1b[c": b"\x1b[?62;4;9;22c"}
    return b"".join(answer for query, answer in answers.items() if query in output)


async def _page(port: int, painted: asyncio.Event) -> None:
    origin, drawn = f"http://127.0.0.1:{port}", 0
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect(f"{origin}/socket.ws", origin=origin) as page,
    ):
        await page.send_json({"hello": {"token": "", "size": [_ROWS, _COLS], "webgl": True}})
        async for message in page:
            if isinstance(message.data, bytes):
                drawn += 1
                if answers := _answers(message.data):
                    await page.send_bytes(answers)
                if _PAINTED in message.data:
                    painted.set()
            await page.send_json({"drawn": drawn})


async def _ssh(port: int, painted: asyncio.Event) -> None:
    async with asyncssh.connect(
        "127.0.0.1", port, known_hosts=None, client_keys=None, config=None
    ) as connection:
        terminal: asyncssh.SSHClientProcess[bytes] = await connection.create_process(
            term_type="xterm-256color",
            term_size=(_COLS, _ROWS),
            env={"COLORTERM": "truecolor"},
            encoding=None,
        )
        while output := await terminal.stdout.read(1 << 20):
            terminal.stdin.write(_answers(output))
            if _PAINTED in output:
                painted.set()


async def _peer_page(port: int, painted: asyncio.Event) -> None:
    url = f"http://127.0.0.1:{port}/ws?width={_COLS}&height={_ROWS}"
    async with aiohttp.ClientSession() as session, session.ws_connect(url) as page:
        async for message in page:
            if isinstance(message.data, bytes) and _PAINTED in message.data:
                painted.set()
