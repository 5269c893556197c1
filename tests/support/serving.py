"""Servers on loopback, and viewers of them whose screen is Ghostty's emulator."""

import asyncio
import json
import re
import subprocess
import sys
import time
import warnings
from contextlib import asynccontextmanager, contextmanager, suppress
from urllib.parse import urlsplit

import aiohttp

import tuiframe as tf
from tests.support.emulator import Emulator
from tests.support.pty import TIMEOUT, environment, modes_of
from tuiframe.widgets import Label

with warnings.catch_warnings(action="ignore"):  # cryptography warns of DSA as asyncssh loads.
    import asyncssh

COMMAND = [sys.executable, "-W", "error", "-m", "tuiframe", "serve"]


class Probe(tf.App):
    """Shows its size and its last input. Capitals do what a careless app might."""

    def compose(self):
        self.keys, self.pastes, self.label = "", [], Label("")
        return self.label

    def show(self, last):
        self.label.text = f"size {self.size[0]}x{self.size[1]}\nlast {last}"

    def on_resize(self, event):
        self.show("resize")

    def on_paste(self, paste):
        self.pastes.append(paste)
        self.show(paste.error or f"paste of {len(paste.text)}")

    def on_key(self, key):
        self.keys += key.text
        self.show(key.name)
        match key.text:
            case "E":
                raise ZeroDivisionError("a secret of the server")
            case "X":
                sys.exit(3)
            case "K":
                raise KeyboardInterrupt
            case "L":
                self.theme = "light"
            case "C":
                self.copy("copied é")
            case "Q":
                self.exit()


async def until(condition, describe=lambda: ""):
    """Wait until a function returns something true."""
    deadline = time.monotonic() + TIMEOUT
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain: {describe()}"
        await asyncio.sleep(0.005)
    return result


class Watcher:
    """A viewer. `told` is what the server said at the end."""

    def __init__(self, rows, cols):
        self.screen = Emulator(rows, cols, fg=(229, 229, 229), bg=(0, 0, 0))
        self.screen.vt.on_reply(self.type)
        self.modes = modes_of(self.screen)
        self.output, self.told, self.closed = bytearray(), "", False

    def show(self, data):
        self.output += data
        self.screen.feed(data)

    async def sees(self, text):
        await until(lambda: text in self.screen.vt.text(), self.screen.vt.text)

    async def is_closed(self):
        await until(lambda: self.closed)

    @property
    def restored(self):
        return modes_of(self.screen) == self.modes


class SshWatcher(Watcher, asyncssh.SSHClientSession):
    def connection_made(self, chan):
        self.channel = chan

    def data_received(self, data, datatype):
        if datatype:
            self.told += data.decode().strip()
        else:
            self.show(data)

    def connection_lost(self, exc):
        self.closed = True

    def type(self, data):
        with suppress(BrokenPipeError):
            self.channel.write(data.encode() if isinstance(data, str) else data)

    def resize(self, rows, cols):
        self.channel.change_terminal_size(cols, rows)

    def stall(self):
        self.channel.pause_reading()

    def go_on(self):
        self.channel.resume_reading()

    def vanish(self):
        self.channel.get_connection().abort()


class WebWatcher(Watcher):
    """Speaks as the page does."""

    def __init__(self, socket, rows, cols):
        super().__init__(rows, cols)
        self.socket, self.kind, self.received, self.drawn = socket, None, 0, 0
        self._outbox, self._stalled = asyncio.Queue(), False

    async def talk(self):
        with suppress(ConnectionError):
            while True:
                message = await self._outbox.get()
                send = (
                    self.socket.send_bytes if isinstance(message, bytes) else self.socket.send_json
                )
                await send(message)

    async def listen(self):
        async for message in self.socket:
            if isinstance(message.data, bytes):
                self.received += 1
                self.show(message.data)
            elif isinstance(message.data, str) and (ending := json.loads(message.data).get("end")):
                self.kind, self.told = ending["kind"], ending["message"]
            self._report()
        self.closed = True

    def _report(self):
        self.drawn = self.drawn if self._stalled else self.received
        self.say({"drawn": self.drawn})

    def say(self, message):
        self._outbox.put_nowait(message)

    def type(self, data):
        data = data.encode() if isinstance(data, str) else bytes(data)
        for at in range(0, len(data), 1 << 14):
            self.say(data[at : at + (1 << 14)])

    def resize(self, rows, cols):
        self.say({"size": [rows, cols]})

    def stall(self):
        self._stalled = True

    def go_on(self):
        self._stalled = False
        self._report()

    def vanish(self):
        self.socket.get_extra_info("socket").shutdown(2)


def ssh_connection(port, **options):
    """A client that uses nothing from the home folder."""
    options = {"client_keys": None, "username": "ann", "agent_path": None} | options
    return asyncssh.connect("127.0.0.1", port, known_hosts=None, config=None, **options)


@asynccontextmanager
async def watching(url, rows=6, cols=60, *, window=4096, term="xterm-256color", **options):
    """A viewer of the server at an ssh or an http URL."""
    parts = urlsplit(url)
    if parts.scheme == "ssh":
        async with ssh_connection(parts.port, **options) as connection:
            _, watcher = await connection.create_session(
                lambda: SshWatcher(rows, cols),
                term_type=term,
                term_size=(cols, rows),
                env={"COLORTERM": "truecolor"},
                encoding=None,
                window=window,
            )
            yield watcher
        return
    origin = f"http://{parts.netloc}"
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect(
            f"{origin}{parts.path}socket.ws", **{"origin": origin} | options
        ) as socket,
    ):
        watcher = WebWatcher(socket, rows, cols)
        token = parts.fragment.removeprefix("token=")
        watcher.say({"hello": {"token": token, "size": [rows, cols], "webgl": True}})
        tasks = asyncio.create_task(watcher.talk()), asyncio.create_task(watcher.listen())
        try:
            yield watcher
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)


class Served:
    """A running `tuiframe serve`. Its output goes to files, so that it never blocks."""

    def __init__(self, process, folder):
        self.process, self._folder = process, folder

    @property
    def printed(self):
        return (self._folder / "stdout").read_text("utf-8")

    @property
    def log(self):
        return (self._folder / "stderr").read_text("utf-8")

    def find(self, pattern):
        deadline = time.monotonic() + TIMEOUT
        while not (match := re.search(pattern, self.printed)):
            assert self.process.poll() is None, self.log
            assert time.monotonic() < deadline, self.log
            time.sleep(0.01)
        return match[1]

    @property
    def ssh_port(self):
        return int(self.find(r"ssh -p (\d+) "))

    @property
    def url(self):
        return self.find(r"Web +(\S+)\n")


def home_variables(home):
    """Variables by which nothing of the user's is read or written, and npm is not found."""
    return {"HOME": str(home), "PATH": str(home / "bin")} | {
        f"XDG_{kind}_HOME": str(home / kind.lower()) for kind in ("DATA", "CACHE")
    }


@contextmanager
def served(folder, *arguments, command=COMMAND, **env):
    """Run the command in a folder, which is also its home."""
    with open(folder / "stdout", "w") as out, open(folder / "stderr", "w") as errors:
        process = subprocess.Popen(
            [*command, *map(str, arguments)],
            cwd=folder,
            env=environment(**home_variables(folder) | env),
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=errors,
        )
    try:
        yield Served(process, folder)
    finally:
        process.kill()
        process.wait()
