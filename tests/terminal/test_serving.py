"""Terminals that are not the process's own: other ttys, and byte streams."""

import asyncio
import fcntl
import os
import signal
import socket
import struct
import termios
import threading
from contextlib import contextmanager

import pytest

import tuiframe as tf
from tests.support.emulator import Emulator
from tests.support.pty import modes_of, settings_of
from tests.support.wire import until
from tests.terminal.peer import Peer


class Echo(tf.Widget):
    focusable = True
    keys = tf.state("")

    def draw(self, plane):
        plane.put_text(0, 0, f"{plane.rows}x{plane.cols} {self.keys}", fg=(250, 10, 10))

    def on_key(self, key):
        self.keys += key.text


@contextmanager
def tty(rows, cols):
    """A pty whose far end is an emulator that the running loop serves."""
    loop, screen, (master, slave) = asyncio.get_running_loop(), Emulator(rows, cols), os.openpty()
    fcntl.ioctl(master, termios.TIOCSWINSZ, struct.pack("4H", rows, cols, 0, 0))
    screen.vt.on_reply(lambda data: os.write(master, data))
    loop.add_reader(master, lambda: screen.feed(os.read(master, 1 << 16)))
    try:
        yield screen, master, slave
    finally:
        loop.remove_reader(master)
        os.close(master)
        os.close(slave)


async def test_two_apps_do_not_affect_each_other(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    peer = Peer(2, 12, term="linux")
    handler = signal.getsignal(signal.SIGTERM)
    with tty(3, 10) as (screen, master, slave):
        before = settings_of(slave), modes_of(screen)
        apps = tf.App(Echo()), tf.App(Echo())
        first = asyncio.create_task(apps[0].run_async(terminal=tf.Terminal.from_fd(slave)))
        second = asyncio.create_task(apps[1].run_async(terminal=peer.terminal))
        await until(lambda: screen.vt.mode(2004) and peer.screen.vt.mode(2004))
        os.write(master, b"a\x1ab")
        peer.type(b"c\x1ad")
        await until(lambda: screen.lines()[0] == "3x10 ab   ")
        await until(lambda: peer.screen.lines()[0] == "2x12 cd     ")
        assert screen[0, 0].fg == tf.Color((250, 10, 10))
        assert peer.screen[0, 0].fg == tf.Color.indexed(1)
        assert signal.getsignal(signal.SIGTERM) is handler

        peer.terminal.resize(2, 9)
        await until(lambda: peer.screen.lines()[0].startswith("2x9 cd"))
        peer.reader.feed_eof()
        with pytest.raises(tf.TerminalError, match="the terminal hung up"):
            await second
        os.write(master, b"e")
        await until(lambda: screen.lines()[0] == "3x10 abe  ")
        os.write(master, b"\x03")
        await first
        assert (settings_of(slave), modes_of(screen)) == before


async def test_over_a_socket():
    near, far = socket.socketpair()
    reader, writer = await asyncio.open_connection(sock=near)
    client_reader, client_writer = await asyncio.open_connection(sock=far)
    terminal = tf.Terminal.from_streams(reader, writer, rows=1, cols=8)
    running = asyncio.create_task(tf.App(Echo()).run_async(terminal=terminal))
    screen = Emulator(1, 8)
    screen.vt.on_reply(client_writer.write)
    client_writer.write(b"hi")
    while screen.lines() != ["1x8 hi  "]:
        screen.feed(await client_reader.read(1 << 16))
    client_writer.close()
    with pytest.raises(tf.TerminalError):
        await running
    writer.close()


async def test_a_terminal_serves_one_engine_after_another_and_leaks_nothing():
    with tty(60, 200) as (screen, _, slave):
        terminal = tf.Terminal.from_fd(slave)
        before = os.listdir("/dev/fd"), asyncio.all_tasks()
        for _ in range(3):
            async with tf.Engine(terminal) as engine:
                with pytest.raises(tf.TerminalError, match="already running"):
                    await tf.Engine(terminal).__aenter__()
                await engine.render()
        assert (os.listdir("/dev/fd"), asyncio.all_tasks()) == before
        assert not screen.vt.mode(1049)


async def test_big_frames_arrive_whole_whatever_is_cancelled():
    with tty(40, 200) as (screen, _, slave):
        async with tf.Engine(tf.Terminal.from_fd(slave)) as engine:
            for turn in range(6):
                for y in range(40):
                    for x in range(0, 200, 2):
                        engine.plane.put_text(y, x, f"{turn}é", fg=(x, y, turn), bg=(turn, x, y))
                rendering = asyncio.create_task(engine.render())
                for _ in range(turn):
                    await asyncio.sleep(0)
                rendering.cancel()
            await engine.render()
            engine.set_title("fence")
            await until(lambda: screen.vt.get("title", "GhosttyString").len)
            screen.assert_shows(engine.frame)
        await until(lambda: "tuiframe" not in [thread.name for thread in threading.enumerate()])


async def test_the_first_frame_does_not_wait_long_for_a_silent_terminal(monkeypatch):
    waits, call_at = [], asyncio.get_running_loop().call_at

    def record(when, *arguments, **options):
        waits.append(when - asyncio.get_running_loop().time())
        return call_at(when, *arguments, **options)

    monkeypatch.setattr(asyncio.get_running_loop(), "call_at", record)
    peer = Peer(answers=b"")
    async with tf.Engine(peer.terminal):
        assert sum(waits) < 0.25


async def test_a_stream_that_stops_reading_gets_no_more_frames_and_cannot_hold_up_the_exit():
    peer, echo = Peer(1, 12), Echo()
    before = modes_of(peer.screen)
    app = tf.App(echo)
    running = asyncio.create_task(app.run_async(terminal=peer.terminal))
    await until(lambda: "1x12" in peer.screen.lines()[0])
    peer.reading.clear()
    sent = len(peer.output)
    for number in range(20):
        echo.keys = f"n{number}"
        await asyncio.sleep(0.02)
    assert len(peer.output) - sent < 100
    peer.reading.set()
    await until(lambda: "n19" in peer.screen.lines()[0])
    peer.reading.clear()
    app.exit()
    await running
    assert modes_of(peer.screen) == before


async def test_a_flooding_peer_is_held_back():
    class Flood:
        reads = 0

        async def read(self, count):
            self.reads += 1
            return b"x" * count

    flood = Flood()
    async with tf.Engine(tf.Terminal.from_streams(flood, Peer(), rows=1, cols=1)):
        await asyncio.sleep(0.1)
        assert flood.reads == 2


async def test_a_failed_write_raises_once_and_leaves_no_cancellation_behind():
    def fail(data):
        raise ConnectionResetError("gone")

    async def run():
        async with tf.Engine(peer.terminal) as engine:
            peer.write = fail
            await engine.render()

    peer = Peer()
    with pytest.raises(tf.TerminalError, match=r"writing to the terminal failed.*gone"):
        await run()
    await asyncio.sleep(0.01)
    assert not asyncio.current_task().cancelling()


async def test_a_size_raised_from_read_as_asyncssh_does():
    class SizeChanged(Exception):
        width, height = 30, 7

    async def read(count):
        del peer.reader.read
        raise SizeChanged

    peer = Peer()
    peer.reader.read = read
    async with tf.Engine(peer.terminal) as engine:
        assert engine.size == (7, 30)


async def test_a_peer_cannot_ask_for_a_vast_screen():
    peer = Peer()
    async with tf.Engine(peer.terminal) as engine:
        peer.type(b"\x1b[48;999999999;999999999t")
        event = await anext(engine.events())
        assert event.rows * event.cols <= 1 << 21
    vast = tf.Terminal.from_streams(peer.reader, peer, rows=1 << 31, cols=1 << 31)
    assert vast.size == (event.rows, event.cols)


async def test_bad_arguments():
    peer = Peer()
    with pytest.raises(ValueError, match="cannot be negative"):
        peer.terminal.resize(-1, 5)
    with pytest.raises(TypeError, match=r"the reader needs a read\(\) method"):
        tf.Terminal.from_streams(peer, peer.reader, rows=1, cols=1)
    with pytest.raises(tf.TerminalError, match="TERM=dumb"):
        Peer(term="dumb")
    with pytest.raises(ValueError, match="at least 1 row"):
        tf.Engine(peer.terminal, inline=0)
    with pytest.raises(TypeError, match="number of rows"):
        tf.Engine(peer.terminal, inline=True)
    with open(os.devnull) as file, pytest.raises(tf.TerminalError, match="is not a terminal"):
        tf.Terminal.from_fd(file.fileno())
