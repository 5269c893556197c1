import asyncio
import time

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label


class Echo(Label):
    focusable = True

    async def on_key(self, event):
        await asyncio.sleep(0.01)
        self.spawn(self.append_later(event.text or f"<{event.name}>"))
        return True

    async def append_later(self, text):
        for _ in range(50):
            await asyncio.sleep(0)
        self.text += text

    def on_mouse(self, event):
        if event.action == "press":
            self.text += f"({event.y},{event.x}×{event.clicks})"


async def test_an_action_returns_when_handlers_and_their_tasks_have_settled():
    async with drive(Echo(), rows=1, cols=16) as pilot:
        await pilot.type("Hé 世\n")
        assert pilot.lines() == ["Hé 世<enter>    "]


async def test_clicks_find_cells_widgets_and_text():
    echo = Echo("世界 here")
    async with drive(echo, rows=3, cols=40) as pilot:
        await pilot.click("here")
        await pilot.click(echo, clicks=2)
        assert echo.text == "世界 here(0,5×1)(1,20×1)(1,20×2)"
        with pytest.raises(ValueError, match="'absent' does not show"):
            await pilot.click("absent")


async def test_advance_runs_sleeps_and_timeouts_in_order_without_waiting():
    class Clock(Label):
        async def on_start(self):
            try:
                async with asyncio.timeout(3 * 3600 + 60):
                    while True:
                        await asyncio.sleep(3600)
                        self.text += "."
            except TimeoutError:
                self.text += "!"

    async with drive(Clock(), rows=1, cols=4) as pilot:
        own = asyncio.create_task(asyncio.sleep(600))
        await pilot.advance(2 * 3600 + 60)
        assert pilot.lines() == ["..  "]
        await pilot.advance(24 * 3600)
        assert pilot.lines() == ["...!"]
        assert not own.done()
        own.cancel()


async def test_two_apps_are_driven_at_once():
    ticks = []
    async with drive(Label("a"), rows=1, cols=1) as a, drive(Label("b"), rows=1, cols=2) as b:
        for pilot in (a, b):
            pilot.app.after(100, lambda pilot=pilot: ticks.append(pilot.lines()))
        await b.advance(100)
    assert ticks == [["b "]]
    assert "call_at" not in vars(asyncio.get_running_loop())


async def test_an_app_that_never_rests_still_lets_a_test_go_on():
    class Busy(Label):
        async def on_start(self):
            while True:
                await asyncio.sleep(0)

    async with drive(Busy("busy"), rows=1, cols=4) as pilot:
        assert pilot.lines() == ["busy"]


async def test_the_result_the_clipboard_and_the_end():
    async with drive(Label("x")) as pilot:
        pilot.app.bind("q", action=lambda: (pilot.app.copy("kept"), pilot.app.exit(42)))
        await pilot.press("q")
        assert (pilot.result, pilot.clipboard, pilot.lines()[0][0]) == (42, "kept", "x")
        with pytest.raises(RuntimeError, match="has ended"):
            await pilot.press("q")


async def test_a_failure_is_raised_by_the_action_that_caused_it():
    async with drive(Label()) as pilot:
        pilot.app.bind("x", action=lambda: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            await pilot.press("x")


async def test_wait_for_shows_the_screen_when_it_gives_up():
    async with drive(Label("actual")) as pilot:
        with pytest.raises(TimeoutError, match="actual"):
            await pilot.wait_for("wanted", timeout=0)


async def test_fades_finish_at_once():
    class Fading(Label):
        @tf.binding("f")
        async def fade(self):
            await tf.animate.fade_out(self.plane, 3600)

    async with drive(Fading("x"), rows=1, cols=1) as pilot:
        await pilot.press("f")
        assert pilot.lines() == [" "]


async def test_a_timer_that_is_always_due_lets_the_app_settle():
    class Racing(Label):
        def on_start(self):
            self.every(0.002, self.refresh)

        def draw(self, plane):
            time.sleep(0.004)

    async with drive(Racing()) as pilot:
        await pilot.press("a", "b", "c")
        assert pilot.app.stats.renders < 100


async def test_an_action_that_no_user_could_take_is_refused():
    async with drive(Label("a")) as pilot:
        with pytest.raises(TypeError, match="send takes events"):
            await pilot.send("a")
        with pytest.raises(TypeError, match="pasted is a str"):
            await pilot.paste(b"a")
        with pytest.raises(TypeError, match="a place is y and x"):
            await pilot.click((0, 0))
        with pytest.raises(ValueError, match="a button is one of"):
            await pilot.click(0, 0, button="lft")
