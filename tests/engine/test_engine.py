import asyncio
import io
import random
import threading
from types import SimpleNamespace

import numpy as np
import pytest

import tuiframe as tf
from tests.support.emulator import Emulator
from tests.support.pty import Pty
from tests.support.wire import Wire, until
from tuiframe.engine import layers


def noisy_pile(engine, seed, planes=1):
    rng, pile = np.random.default_rng(seed), engine.new_pile()
    for _ in range(planes):
        plane = pile.new_plane(*pile.size)
        colors = rng.integers(0, 256, (*pile.size, 4))
        plane.put_array(0, 0, rng.integers(65, 91, pile.size), fg=colors, bg=colors[::-1])
    return pile


async def test_the_standard_plane_follows_the_terminal():
    wire = Wire(3, 8)
    async with tf.Engine(wire.terminal) as engine:
        other = engine.new_pile()
        engine.plane.put_text(0, 0, "hello")
        await engine.render()
        assert wire.screen.lines() == ["hello   ", " " * 8, " " * 8]
        wire.resize(2, 4)
        assert await anext(engine.events()) == tf.Resize(2, 4)
        assert engine.size == engine.plane.size == other.size == (2, 4)
        await engine.render()
        assert wire.screen.lines() == ["hell", "    "]
        with pytest.raises(RuntimeError, match="standard plane"):
            engine.plane.resize(1, 1)


async def test_a_frame_of_another_size_is_cut_or_padded():
    wire, pile = Wire(2, 4), tf.Pile(1, 9)
    pile.new_plane(1, 9).put_text(0, 0, "abc世界")
    async with tf.Engine(wire.terminal) as engine:
        await engine.rasterize(pile.render())
        assert wire.screen.lines() == ["abc ", "    "]


async def test_a_frame_can_be_rasterized_many_times():
    wire = Wire(6, 20)
    async with tf.Engine(wire.terminal) as engine:
        piles = [noisy_pile(engine, seed) for seed in range(2)]
        frames = await asyncio.gather(*map(engine.render_pile, piles))
        for frame in frames * 2:
            await engine.rasterize(frame)
            wire.screen.assert_shows(frame)
            assert engine.frame[2, 3] == frame[2, 3]


async def test_big_piles_render_off_the_loop_and_later_drawing_does_not_tear_them():
    async with tf.Engine(Wire(60, 200).terminal) as engine:
        expected = noisy_pile(engine, 1, planes=6).render()
        pile, threads = noisy_pile(engine, 1, planes=6), threading.active_count()
        rendering = asyncio.create_task(engine.render_pile(pile))
        await asyncio.sleep(0)
        assert threading.active_count() > threads
        for plane in pile.planes:
            plane.erase()
        assert await rendering == expected
        assert set(pile.render().lines()) == {" " * 200}


@pytest.fixture
def held_compositor(monkeypatch):
    """Notes the thread of each compositing, and holds it up until `go` is set."""
    real, held = layers.composite, SimpleNamespace(threads=[], go=threading.Event())

    def composite(*arguments, **options):
        held.threads.append(threading.current_thread())
        if threading.current_thread() is not threading.main_thread():
            held.go.wait(20)
        return real(*arguments, **options)

    monkeypatch.setattr(layers, "composite", composite)
    yield held
    held.go.set()


@pytest.mark.parametrize("cancel", [False, True])
@pytest.mark.parametrize("second", ["render", "render_pile"])
async def test_work_left_to_a_thread_is_done_once_and_there(held_compositor, cancel, second):
    wire = Wire(50, 160, answer=False)
    async with tf.Engine(wire.terminal) as engine:
        pile = noisy_pile(engine, 1, planes=6)
        first = asyncio.create_task(engine.render(pile))
        await until(lambda: held_compositor.threads)
        if cancel:
            first.cancel()
        later = asyncio.create_task(getattr(engine, second)(pile))
        await asyncio.wait([later], timeout=0.02)
        assert not later.done()
        held_compositor.go.set()
        await asyncio.wait([first, later])
        await engine.rasterize(pile.render())
        assert len(held_compositor.threads) == 1
        assert held_compositor.threads[0] is not threading.main_thread()


async def test_renders_composite_side_by_side_and_show_in_the_order_called(held_compositor):
    wire = Wire(50, 160, answer=False)
    async with tf.Engine(wire.terminal) as engine:
        big = asyncio.create_task(engine.render(noisy_pile(engine, 1, planes=6)))
        await until(lambda: held_compositor.threads)
        engine.plane.put_text(0, 0, "last")
        small = asyncio.create_task(engine.render())
        await until(lambda: len(held_compositor.threads) == 2)
        held_compositor.go.set()
        await asyncio.gather(big, small)
        assert engine.frame.lines()[0].rstrip() == "last"
        assert engine.stats.renders == 2


@pytest.mark.parametrize("seed", range(6))
async def test_racing_and_cancelled_tasks_leave_a_true_screen(seed):
    rng, wire = random.Random(seed), Wire(5, 16)
    async with tf.Engine(wire.terminal) as engine:
        piles = [noisy_pile(engine, number) for number in range(5)]

        async def race(pile):
            for _ in range(8):
                pile.planes[0].put_text(rng.randrange(5), rng.randrange(16), "世x", fg="red")
                if rng.random() < 0.5:
                    await engine.render(pile)
                else:
                    await engine.rasterize(await engine.render_pile(pile))

        wire.take()
        tasks = [asyncio.create_task(race(rng.choice(piles))) for _ in range(40)]
        while not all(task.done() for task in tasks):
            await asyncio.sleep(0)
            if rng.random() < 0.1:
                rng.choice(tasks[10:]).cancel()
            wire.flowing.set() if rng.random() < 0.6 else wire.flowing.clear()
        wire.flowing.set()
        await wire.drain()
        assert {task.cancelled() for task in tasks} == {True, False}
        assert all(w.startswith(b"\x1b[?2026h") and w.endswith(b"\x1b[?2026l") for w in wire.writes)
        wire.screen.assert_shows(engine.frame)
        await engine.render(piles[0])
        wire.screen.assert_shows(piles[0].render())


async def test_renders_behind_a_slow_terminal_skip_to_the_newest_frame():
    wire = Wire(1, 4)
    async with tf.Engine(wire.terminal) as engine:
        wire.flowing.clear()
        wire.take()
        renders = []
        for number in range(50):
            engine.plane.put_text(0, 0, f"{number:4}")
            renders.append(asyncio.create_task(engine.render()))
            await asyncio.sleep(0)
        wire.flowing.set()
        await asyncio.gather(*renders)
        assert wire.screen.lines() == ["  49"]
        assert len(wire.writes) <= 2


async def test_a_failed_write_raises_and_is_counted():
    wire = Wire(2, 8)
    engine = tf.Engine(wire.terminal)

    async def race():
        async with engine:
            wire.broken = True
            await asyncio.gather(*(engine.render(noisy_pile(engine, n)) for n in range(20)))

    with pytest.raises(tf.TerminalError, match="BrokenPipe"):
        await race()
    assert engine.stats.renders == 0
    assert engine.stats.failures >= 1

    wire.broken = False
    async with engine:
        engine.plane.put_text(0, 0, "back")
        await engine.render()
        assert wire.screen.lines() == ["back    ", " " * 8]


async def test_refresh_mends_a_screen_that_something_else_wrote_on():
    wire = Wire(2, 6)
    async with tf.Engine(wire.terminal) as engine:
        engine.plane.put_text(0, 0, "mine")
        await engine.render()
        wire.screen.feed(b"\x1b[31m\x1b[Hjunk\r\njunk")
        await engine.refresh()
        wire.screen.assert_shows(engine.frame)


async def test_a_tee_replays_the_screen(tmp_path):
    wire, path = Wire(4, 12), tmp_path / "frames"
    async with tf.Engine(wire.terminal, tee=path) as engine:
        for seed in range(3):
            await engine.render(noisy_pile(engine, seed))
            replay = Emulator(4, 12)
            replay.feed(path.read_bytes())
            replay.assert_shows(engine.frame)


def test_a_pile_renders_to_a_buffer_and_to_files(tmp_path):
    pile, memory = tf.Pile(2, 6), io.BytesIO()
    pile.new_plane(1, 5, y=1, x=1).put_text(0, 0, "hi 世", fg="teal", style="bold")
    pile.render_to_file(memory)
    pile.render_to_file(tmp_path / "frame")
    assert memory.getvalue() == (tmp_path / "frame").read_bytes() == pile.render_to_buffer()
    screen = Emulator(2, 6)
    screen.feed(b"old text" + memory.getvalue())
    screen.assert_shows(pile.render())


async def test_stats():
    wire = Wire(2, 10, answer=False)
    async with tf.Engine(wire.terminal) as engine:
        wire.take()
        engine.plane.put_text(0, 0, "abcd", fg="red")
        await engine.render()
        engine.plane.put_text(1, 0, "x", fg="red", bg="blue")
        await engine.render()
        stats = engine.stats
        assert (stats.renders, stats.failures, stats.bytes_written) == (2, 0, len(wire.take()))
        assert (stats.cells_emitted, stats.cells_elided) == (5, 35)
        assert (stats.colors_emitted, stats.colors_elided) == (3, 7)
        for timing in (stats.render_time, stats.raster_time, stats.write_time):
            assert timing.count == 2
            assert 0 < timing.min <= timing.max
            assert timing.total == pytest.approx(timing.min + timing.max)
        engine.reset_stats()
        assert engine.stats == tf.Stats()
        assert stats.renders == 2


async def test_one_stream_carries_every_event_and_ends_with_the_engine():
    wire, seen = Wire(5, 20), []
    async with tf.Engine(wire.terminal) as engine:

        async def listen():
            async for event in engine.events():
                seen.append(event)

        listener = asyncio.create_task(listen())
        wire.type("a\x1b[<0;3;2M\x1b[200~hi\x1b[201~\x1b[O\x03")
        await until(lambda: len(seen) == 5)
        wire.resize(6, 21)
        await until(lambda: len(seen) == 6)
    await listener
    assert seen == [
        tf.Key("a", "a"),
        tf.Mouse("press", 1, 2, "left", 1),
        tf.Paste("hi"),
        tf.Focus(False),
        tf.Key("ctrl+c"),
        tf.Resize(6, 21),
    ]


async def test_a_wait_for_an_event_that_is_given_up_loses_none():
    wire = Wire(1, 1)
    async with tf.Engine(wire.terminal) as engine:
        for turns in range(8):
            waiting = asyncio.ensure_future(anext(engine.events()))
            wire.type("k")
            for _ in range(turns):
                await asyncio.sleep(0)
            waiting.cancel()
            await asyncio.wait([waiting])
            async with asyncio.timeout(10):
                event = await anext(engine.events()) if waiting.cancelled() else waiting.result()
            assert event == tf.Key("k", "k")


async def test_the_cursor():
    wire = Wire(3, 8)
    async with tf.Engine(wire.terminal) as engine:
        engine.show_cursor(1, 5, shape="bar")
        for text in "ab":
            engine.plane.put_text(2, 0, text)
            await engine.render()
            assert (wire.screen.cursor, wire.screen.vt.mode(25)) == ((1, 5), True)
        engine.hide_cursor()
        await engine.render()
        assert not wire.screen.vt.mode(25)


async def test_misuse_is_named():
    engine = tf.Engine(Wire(1, 1).terminal)
    with pytest.raises(RuntimeError, match="async with"):
        await engine.render()
    async with engine:
        with pytest.raises(TypeError, match="render_pile"):
            await engine.rasterize(engine.pile)
        with pytest.raises(RuntimeError, match="already running"):
            await engine.__aenter__()


BARE = """
import asyncio, tuiframe as tf
async def main():
    async with tf.Engine() as engine:
        engine.plane.put_text(0, 0, "hello")
        await engine.render()
        other = engine.new_pile()
        other.new_plane(1, 5).put_text(0, 0, "other")
        frames = await asyncio.gather(engine.render_pile(engine.pile), engine.render_pile(other))
        await engine.rasterize(frames[1])
        async for event in engine.events(): ...
asyncio.run(main())
"""


def test_a_bare_engine_suspends_repaints_and_is_interrupted():
    with Pty(BARE) as pty:
        pty.wait_for("other")
        pty.type("\x1a")
        pty.wait_for(lambda: pty.stopped)
        pty.assert_restored()
        pty.resume()
        pty.wait_for("other")
        pty.type("\x03")
        assert pty.wait() != 0
        assert "KeyboardInterrupt" in pty.text()
        pty.assert_restored()
