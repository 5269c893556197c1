import asyncio
import sys

import pytest

import tuiframe as tf
from tests.support.wire import Wire, until
from tuiframe.testing import drive
from tuiframe.widgets import Label


class Diary(tf.Widget):
    def __init__(self, name, log):
        super().__init__()
        self.name, self.log = name, log

    async def on_start(self):
        self.log.append(f"{self.name} starts")
        try:
            await asyncio.Future()
        finally:
            self.log.append(f"{self.name} cancelled")

    async def on_stop(self):
        await asyncio.sleep(0)
        self.log.append(f"{self.name} stops")


async def test_tasks_end_with_their_widget_and_begin_again_with_it():
    log = []
    inner = tf.Row(Diary("a", log))
    outer = tf.Row(inner, Diary("b", log))
    async with drive(outer) as pilot:
        inner.remove()
        await pilot.settle()
        assert log == ["a starts", "b starts", "a cancelled", "a stops"]
        outer.mount(inner)
        await pilot.settle()
    assert log[4] == "a starts"
    assert sorted(log[5:]) == ["a cancelled", "a stops", "b cancelled", "b stops"]
    assert asyncio.all_tasks() == {asyncio.current_task()}


async def test_timers():
    log, widget = [], tf.Widget()

    async def slow():
        await asyncio.sleep(250)
        log.append("slow")

    beat = widget.every(100, lambda: log.append("beat"))
    once = widget.after(50, slow)
    widget.after(10, lambda: log.append("never")).cancel()
    async with drive(widget) as pilot:
        await pilot.advance(250)
        assert (log, once.done) == (["beat", "beat"], False)
        beat.cancel()
        await pilot.advance(1000)
        assert (log[2:], once.done, beat.done) == (["slow"], True, True)


async def test_a_slow_timer_skips_beats():
    times, widget = [], tf.Widget()

    async def slow():
        times.append(round((widget.now() - start) / 100))
        await asyncio.sleep(250)

    async with drive(widget) as pilot:
        start = widget.now()
        widget.every(100, slow)
        await pilot.advance(750)
    assert times == [1, 4, 7]


async def test_a_thread_hands_work_to_the_app():
    row = tf.Row()
    async with drive(row) as pilot:
        await asyncio.to_thread(row.after, 0, lambda: row.mount(Label("from a thread")))
        await pilot.wait_for("from a thread")


async def test_a_task_can_remove_its_own_widget():
    class Brief(Label):
        async def on_start(self):
            await asyncio.sleep(100)
            self.remove()

    async with drive(tf.Row(Brief("a"), Label("b")), rows=1, cols=2) as pilot:
        await pilot.advance(100)
        assert pilot.lines() == ["b "]


def boom(*_):
    raise ZeroDivisionError("boom")


async def async_boom(*_):
    await asyncio.sleep(0)
    boom()


@pytest.mark.parametrize(
    "members",
    [
        {"draw": boom},
        {"measure": boom},
        {"on_start": boom},
        {"on_start": async_boom},
        {"on_resize": async_boom},
        {"on_key": boom},
        {"on_key": async_boom},
        {"on_start": lambda self: self.every(0.001, boom)},
        {"on_start": lambda self: self.spawn(async_boom())},
        {"on_start": lambda self: self.emit(async_boom)},
        {"on_start": lambda self: self.app.exit(), "on_stop": boom},
        {"on_start": lambda self: self.app.exit(), "on_stop": async_boom},
        {"on_start": lambda self: (self.app.open(tf.Overlay(on_close=boom)), self.app.exit())},
    ],
)
async def test_a_failure_anywhere_comes_out_of_run(members):
    wire, widget = Wire(2, 2), type("Failing", (tf.Widget,), {"focusable": True, **members})()
    wire.type("k")
    with pytest.raises(ZeroDivisionError, match="boom"):
        await tf.App(tf.Row(widget)).run_async(terminal=wire.terminal)
    assert not wire.screen.vt.mode(1049)
    await until(lambda: asyncio.all_tasks() == {asyncio.current_task()})


async def test_sys_exit_in_a_task_reaches_the_caller():
    class Leaving(tf.App):
        async def on_start(self):
            sys.exit(4)

    with pytest.raises(SystemExit, match="4"):
        async with drive(Leaving(Label())):
            pass


async def test_cancelling_the_run_stops_everything():
    log, wire = [], Wire(2, 2)
    running = asyncio.create_task(tf.App(Diary("a", log)).run_async(terminal=wire.terminal))
    while not log:
        await asyncio.sleep(0)
    running.cancel()
    with pytest.raises(asyncio.CancelledError):
        await running
    assert log == ["a starts", "a cancelled", "a stops"]
    assert not wire.screen.vt.mode(1049)


async def test_an_app_runs_again():
    app = tf.App(Label("again"))
    for _ in range(2):
        async with drive(app, rows=1, cols=5) as pilot:
            assert (pilot.lines(), app.running) == (["again"], True)
        assert not app.running


async def test_misuse_is_named():
    widget = tf.Widget()
    with pytest.raises(TypeError, match="takes a coroutine"):
        widget.spawn(async_boom)
    with pytest.raises(ValueError, match="more than 0"):
        widget.every(0, print)
    with pytest.raises(TypeError, match="parentheses"):
        widget.after(1, None)
    with pytest.raises(RuntimeError, match="not in a running app"):
        _ = widget.app
    with pytest.raises(RuntimeError, match="run_async"):
        tf.App(widget).run()
    with pytest.raises(TypeError, match="override compose"):
        await tf.App().run_async()
    with pytest.raises(TypeError, match="no option 'inlined'"):
        await tf.App(widget).run_async(inlined=3)
    with pytest.raises(TypeError, match="cannot be async"):
        async with drive(type("Slow", (tf.Widget,), {"draw": async_boom})()):
            pass


async def test_a_new_widgets_task_finds_it_laid_out_and_may_change_its_plane():
    class Ghost(Label):
        async def on_start(self):
            sizes.append(self.size)
            await asyncio.sleep(100)
            self.plane.opacity = 0

    sizes, row = [], tf.Row(Ghost("a"))
    async with drive(row, rows=1, cols=3) as pilot:
        row.mount(Ghost("bc"))
        await pilot.settle()
        assert (sizes, pilot.lines()) == ([(1, 1), (1, 2)], ["abc"])
        await pilot.advance(100)
        assert pilot.lines() == ["   "]
        await tf.animate.fade_in(row.children[0].plane, 3600)
        await pilot.settle()
        assert pilot.lines() == ["a  "]


async def test_an_exit_before_the_app_is_up_counts_and_one_after_its_end_does_not():
    app = tf.App(Label("a"))
    app.exit("early")
    assert await asyncio.wait_for(app.run_async(terminal=Wire(1, 4).terminal), 30) == "early"
    app.exit("late")
    async with drive(app):
        assert app.running


async def test_an_async_on_stop_can_reach_the_app():
    apps = []

    class Closing(tf.Widget):
        async def on_stop(self):
            await asyncio.sleep(0)
            apps.append(self.app)

    removed = Closing()
    async with drive(tf.Row(removed, Closing())) as pilot:
        removed.remove()
        await pilot.settle()
        with pytest.raises(RuntimeError, match="not in a running app"):
            _ = removed.app
    assert apps == [pilot.app, pilot.app]


async def test_with_on_error_a_timer_goes_on_and_a_task_ends_alone():
    errors, results = [], iter([1, 0, 2])

    async def note(error):
        errors.append(type(error))

    app = tf.App(label := Label())
    async with drive(app) as pilot:
        app.every(1, lambda: setattr(label, "text", str(2 // next(results))), on_error=note)
        app.spawn(asyncio.sleep("long"), on_error=note)
        app.after(0.5, [].pop, on_error=note)
        await pilot.advance(3.5)
        assert (errors, label.text) == ([TypeError, IndexError, ZeroDivisionError], "1")


async def test_a_failure_in_on_error_ends_the_app():
    app = tf.App(Label())
    app.after(0, [].pop, on_error=lambda error: {}["no"])
    with pytest.raises(KeyError):
        async with drive(app) as pilot:
            await pilot.advance(1)
