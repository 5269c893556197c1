"""What any thread may do, and what only the app's thread does."""

import asyncio
import threading

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Label, Notification, Tabs


def on_a_thread(function):
    results = []
    thread = threading.Thread(target=lambda: results.append(function()))
    thread.start()
    thread.join()
    return results[0]


@pytest.mark.parametrize("hook", ["measure", "arrange", "draw"])
async def test_state_holds_still_within_a_frame_and_the_writer_reads_its_own_value(hook):
    frames, read_back = [], []

    class Gauge(tf.Widget):
        level = tf.state(0)

        def write(self):
            self.level = 2
            return self.level

        def look(self, name):
            if name == hook and self.level == 1:
                read_back.append(on_a_thread(self.write))

        def measure(self, rows, cols):
            self.look("measure")
            return 1, 1

        def arrange(self, rows, cols):
            self.look("arrange")
            return ()

        def draw(self, plane):
            first = self.level
            self.look("draw")
            frames.append((first, self.level))

    gauge = Gauge()
    async with drive(tf.Column(gauge)) as pilot:
        gauge.level = 1
        await pilot.wait_for(lambda: frames[-1] == (2, 2))
    assert frames == [(0, 0), (1, 1), (2, 2)]
    assert set(read_back) == {2}


async def test_watchers_callbacks_and_handlers_run_on_the_apps_thread():
    calls = []

    def note(name):
        calls.append((name, threading.current_thread()))

    class Watched(Button):
        level = tf.state(0)

        @level.watcher
        def follow(self):
            note("watcher")

        def on_focus(self, event):
            note("focus")

    first, second = Watched("1"), Watched("2", on_press=lambda: note("press"))
    tabs = Tabs({"a": first, "b": second})
    async with drive(tabs) as pilot:
        first.focus()
        await pilot.settle()
        calls.clear()
        on_a_thread(lambda: (setattr(first, "level", 1), second.focus(), second.press()))
        await pilot.wait_for(lambda: len(calls) == 4)
    assert {name for name, _ in calls} == {"watcher", "focus", "press"}
    assert {thread for _, thread in calls} == {threading.current_thread()}


async def test_a_draw_that_always_asks_for_another_leaves_room_for_keys():
    class Restless(tf.Widget):
        focusable, pressed = True, False

        def draw(self, plane):
            threading.Event().wait(0.02)  # Longer than a frame.
            if not self.pressed:
                self.refresh()

        def on_key(self, event):
            self.pressed = True

    widget = Restless()
    async with asyncio.timeout(30), drive(tf.Column()) as pilot:
        pilot.app.screen.mount(widget)
        await pilot.press("a")
    assert widget.pressed


async def test_keys_keep_their_order_while_another_task_awaits_an_overlay():
    order, handling, waiting = [], asyncio.Event(), asyncio.Event()

    class Slow(tf.App):
        async def on_start(self):
            await handling.wait()
            note = self.open(Notification("saved"))
            asyncio.get_running_loop().call_soon(waiting.set)
            await note

        async def on_key(self, event):
            if not handling.is_set():
                handling.set()
                await waiting.wait()
                for _ in range(20):
                    await asyncio.sleep(0)
            order.append(event.name)

    async with drive(Slow(Label())) as pilot:
        await pilot.press("1", "2", "3")
    assert order == ["1", "2", "3"]


async def test_a_second_run_is_refused_and_the_first_goes_on():
    label = Label("one")
    async with drive(label, rows=1, cols=3) as pilot:
        with pytest.raises(RuntimeError, match="already running"):
            await pilot.app.run_async()
        label.text = "two"
        await pilot.settle()
        assert pilot.lines() == ["two"]
