"""What holds for a viewer either way: their own app, and no harm to the others."""

import asyncio
import base64
import gc
import time
import weakref

import pytest

import tuiframe as tf
from examples import team
from tests.support.serving import Probe, until, watching
from tuiframe.widgets import Label


class Flicker(Probe):
    """Changes the whole screen in every frame."""

    def on_start(self):
        self.ticks = 0
        self.timer = self.every(0.005, self.tick)

    def tick(self):
        self.ticks += 1
        self.label.text = f"{self.ticks**7} " * 200


async def test_each_viewer_has_their_own_app_size_theme_and_clipboard(serve):
    async with serve() as server, watching(server.url) as ann, watching(server.url, 9, 30) as bob:
        await ann.sees("size 6x60")
        await bob.sees("size 9x30")
        assert server.viewers == 2
        ann.type("LCa")
        bob.type("b")
        await ann.sees("last a")
        await bob.sees("last b")
        await until(lambda: ann.screen[4, 4].bg == tf.Theme.LIGHT.background)
        assert bob.screen[4, 4].bg == tf.Theme.DARK.background
        assert base64.b64encode("copied é".encode()) in ann.output
        assert b"\x1b]52" not in bob.output
        bob.resize(5, 20)
        await bob.sees("size 5x20")
        await ann.sees("size 6x60")


@pytest.mark.parametrize(
    ("key", "told", "logged"),
    [
        ("Q", "", "left"),
        ("\x03", "", "left"),
        ("X", "The app has ended with the status 3.", "called sys.exit(3)"),
        ("E", "The app has failed. The server's log says why.", "ZeroDivisionError: a secret"),
        ("K", "The app has failed. The server's log says why.", "KeyboardInterrupt"),
    ],
)
async def test_whatever_ends_an_app_ends_no_other(serve, caplog, key, told, logged):
    async with serve() as server, watching(server.url) as ann, watching(server.url) as bob:
        await ann.sees("size")
        ann.type(key)
        await ann.is_closed()
        assert (ann.told, ann.restored, server.viewers) == (told, True, 1)
        assert logged in caplog.text
        assert ("in on_key" in caplog.text) == (key in "EK")
        assert b"secret" not in ann.output
        bob.type("b")
        await bob.sees("last b")


@pytest.mark.parametrize(
    ("factory", "logged"),
    [(lambda: 1 / 0, "ZeroDivisionError"), (lambda: None, "must return an App or a Widget")],
)
async def test_a_factory_that_fails_is_logged(serve, caplog, factory, logged):
    async with serve(factory) as server, watching(server.url) as ann:
        await ann.is_closed()
        assert "has failed" in ann.told
        assert logged in caplog.text


async def test_an_app_is_not_shared(serve, caplog):
    app = Probe()
    async with serve(lambda: app) as server, watching(server.url) as ann:
        await ann.sees("size")
        async with watching(server.url) as bob:
            await bob.is_closed()
        assert "must make a new Probe for each viewer" in caplog.text
        ann.type("a")
        await ann.sees("last a")


async def test_a_factory_may_be_async_and_make_a_widget(serve):
    async def make():
        await asyncio.sleep(0)
        return Label("made later")

    async with serve(make) as server, watching(server.url) as ann:
        await ann.sees("made later")


async def test_the_example_polls_once_for_all_viewers(serve, apps, monkeypatch):
    monkeypatch.setattr(team, "source", source := team.Source())
    async with serve(team.Status) as server, watching(server.url) as ann, watching(server.url):
        await until(lambda: len(apps) == source.viewers == 2 and source.polls)
        await until(lambda: all(app.requests.value == source.history[-1] for app in apps))
        ann.type("q")
        await ann.is_closed()
        polls = source.polls
        await until(lambda: apps[1].polls.value > polls)
        assert list(apps[1].chart.series[0].y) == list(source.history)
        assert source.viewers == 1


async def test_a_full_server_says_so_until_somebody_leaves(serve, caplog):
    async with serve(viewers=1) as server:
        async with watching(server.url) as ann:
            await ann.sees("size")
            async with watching(server.url) as bob:
                await bob.is_closed()
                assert bob.told == "The server is full. Try again later."
                assert "the limit of 1 viewers" in caplog.text
        await until(lambda: not server.viewers)
        async with watching(server.url) as bob:
            await bob.sees("size")


async def test_the_size_is_limited_however_it_is_reported(serve):
    async with serve(rows=8, cols=40) as server, watching(server.url, 30, 100) as ann:
        await ann.sees("size 8x40")
        ann.resize(7, 2000)
        await ann.sees("size 7x40")
        ann.type("\x1b[48;1000;39;0;0t")
        await ann.sees("size 8x39")


async def test_a_window_of_too_many_pixels_gets_no_bitmaps(serve, apps):
    async with serve() as server, watching(server.url) as ann:
        await ann.sees("size")
        ann.type("\x1b[6;20;10ta")
        await ann.sees("last a")
        assert apps[0].label.plane.pile.capabilities.cell_size == (20, 10)
        ann.type("\x1b[6;2000;1000tb")
        await ann.sees("last b")
        assert apps[0].label.plane.pile.capabilities.cell_size is None


async def test_a_paste_is_limited(serve):
    async with serve(paste_size=300_000) as server, watching(server.url) as ann:
        await ann.sees("size")
        ann.type(f"\x1b[200~{'é' * 150_000}\x1b[201~")
        await ann.sees("paste of 150000")
        ann.type(f"\x1b[200~{'E' * 300_001}\x1b[201~")
        await ann.sees("the paste is over the limit of 300,000 bytes")
        ann.type("a")
        await ann.sees("last a")


async def test_fast_input_waits_and_none_is_lost_or_torn(serve, apps):
    async with serve(input_rate=2000) as server, watching(server.url) as ann:
        await ann.sees("size")
        began = time.monotonic()
        ann.type("é\x1b[A" * 1000 + "z")
        await ann.sees("last z")
        assert apps[0].keys == "é" * 1000 + "z"
        # Two seconds' worth may come at once, and the last slice is paid for afterwards.
        assert time.monotonic() - began > (5001 - 4000 - 512) / 2000


async def test_input_behind_a_stuck_handler_is_left_with_the_viewer(serve, apps):
    class Stuck(Probe):
        async def on_key(self, key):
            await free.wait()

    free = asyncio.Event()
    async with serve(Stuck, input_rate=10**7) as server, watching(server.url) as ann:
        await ann.sees("size")
        ann.type("a" + f"\x1b[200~{'p' * 1_000_000}\x1b[201~" * 16)
        waiting = apps[0]._tf_node.runtime.input.queue
        await until(lambda: len(waiting) >= 8)
        await asyncio.sleep(0.2)
        assert len(waiting) == 8
        free.set()
        await until(lambda: len(apps[0].pastes) == 16)


async def test_a_stalled_viewer_skips_frames_and_then_gets_the_newest(serve, apps):
    async with serve(Flicker) as server, watching(server.url, 20, 80) as ann:
        await until(lambda: len(ann.output) > 3000)
        ann.stall()
        app, frames = apps[0], -1
        while frames != (frames := app.stats.renders):
            await until(lambda ticks=app.ticks: app.ticks > ticks + 30)
        app.timer.cancel()
        app.label.text = "the newest"
        ann.go_on()
        await ann.sees("the newest")
        assert app.stats.renders <= frames + 2


async def test_a_viewer_who_stays_stalled_is_freed(serve, caplog):
    async with serve(Flicker, stall_time=0.4) as server, watching(server.url, 20, 80) as ann:
        await until(lambda: len(ann.output) > 3000)
        ann.stall()
        await until(lambda: not server.viewers)
        assert "it took no output for 0.4 s" in caplog.text


async def test_output_that_is_no_frame_cannot_pile_up(serve, apps, caplog):
    async with serve() as server, watching(server.url) as ann:
        await ann.sees("size")
        for _ in range(20):
            apps[0].copy("x" * 1_000_000)
        ann.stall()
        ann.show = lambda data: None
        await until(lambda: not server.viewers)
        assert "it fell 16 MB behind" in caplog.text


async def test_an_idle_viewer_stays(serve):
    async with serve(stall_time=0.6, login_time=0.6) as server, watching(server.url) as ann:
        await ann.sees("size")
        await asyncio.sleep(0.9)
        ann.type("a")
        await ann.sees("last a")


async def test_a_viewer_who_vanishes_is_freed(serve, apps):
    stopped = []

    class Tidy(Probe):
        def on_stop(self):
            stopped.append(True)

    async with serve(Tidy) as server:
        async with watching(server.url) as ann:
            await ann.sees("size")
            app = weakref.ref(apps.pop())
            ann.vanish()
            await until(lambda: not server.viewers)
        await until(lambda: gc.collect() is not None and app() is None)
        assert stopped == [True]


async def test_a_viewer_whose_network_goes_silent_is_freed(serve):
    silent = False

    async def relay(reader, writer):
        async def copy(source, target):
            while data := await source.read(4096):
                if not silent:
                    target.write(data)

        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", server.port)
        back = asyncio.create_task(copy(reader, far_writer))
        await asyncio.gather(copy(far_reader, writer), return_exceptions=True)
        back.cancel()
        writer.close()
        far_writer.close()

    async with (
        serve(stall_time=0.4) as server,
        await asyncio.start_server(relay, "127.0.0.1") as hop,
    ):
        url = server.url.replace(f":{server.port}", f":{hop.sockets[0].getsockname()[1]}")
        async with watching(url) as ann:
            await ann.sees("size")
            silent = True
            await until(lambda: not server.viewers)


async def test_logging_in_has_a_deadline(serve, caplog):
    async with serve(login_time=0.1) as server:
        reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
        writer.write(b"GET ")
        await reader.read()
        writer.close()
        assert "127.0.0.1 was dropped: it did not log in within 0.1 s" in caplog.text


async def test_idle_connections_lock_nobody_out(serve, monkeypatch):
    monkeypatch.setattr("tuiframe.serve.listener._MOST_PENDING", 5)
    async with serve() as server:
        idle = [await asyncio.open_connection("127.0.0.1", server.port) for _ in range(6)]
        await idle[0][0].read()
        async with watching(server.url) as ann:
            await ann.sees("size")
        for _, writer in idle:
            writer.close()


async def test_the_end_of_the_block_restores_every_terminal_and_frees_the_port(serve):
    running = serve()
    server = await running.__aenter__()
    async with watching(server.url) as ann, watching(server.url) as bob:
        await ann.sees("size")
        await bob.sees("size")
        assert not ann.restored
        await running.__aexit__(None, None, None)
        for viewer in ann, bob:
            await viewer.is_closed()
            assert (viewer.restored, viewer.told) == (True, "The server has stopped.")
    (await asyncio.start_server(print, "127.0.0.1", server.port)).close()


@pytest.mark.parametrize(
    ("limit", "error"),
    [
        ({"viewers": 0}, ValueError),
        ({"rows": 2.5}, TypeError),
        ({"cols": True}, TypeError),
        ({"login_time": float("nan")}, ValueError),
        ({"stall_time": "60"}, TypeError),
    ],
)
def test_a_wrong_limit_is_named(limit, error):
    with pytest.raises(error, match=f"the limit {next(iter(limit))} "):
        tf.serve.Limits(**limit)


@pytest.mark.parametrize("start", [tf.serve.ssh, tf.serve.web])
async def test_an_app_is_no_factory(start):
    with pytest.raises(TypeError, match="each viewer needs a new app"):
        await start(Probe(), 0).__aenter__()
