import asyncio
import threading

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Label

DOTS = "\n".join(["....."] * 3)


@pytest.mark.parametrize(
    ("options", "screen"),
    [
        ({}, "..... ..x.. ....."),
        ({"position": "top-left"}, "x.... ..... ....."),
        ({"position": "bottom"}, "..... ..... ..x.."),
        ({"position": (9, -9)}, "..... ..... x...."),
        ({"position": "top-right", "margin": 1}, "..... ...x. ....."),
        ({"position": "top-left", "margin": 9}, "..... ..x.. ....."),
    ],
)
async def test_it_is_placed_and_kept_on_the_screen(options, screen):
    async with drive(Label(DOTS), rows=3, cols=5) as pilot:
        overlay = pilot.app.open(tf.Overlay(Label("x"), **options))
        await pilot.settle()
        assert pilot.lines() == screen.split()
        overlay.close()
        await pilot.settle()
        assert pilot.lines() == DOTS.split()


async def test_it_hangs_from_a_widget_follows_it_and_goes_with_it():
    above, anchor = tf.Widget(height=0), Label("a")
    async with drive(tf.Column(above, anchor, padding=(0, 1)), rows=3, cols=3) as pilot:
        overlay = pilot.app.open(tf.Overlay(Label("x"), position=anchor, modal=False))
        screens = []
        for height in range(4):
            above.height = height
            await pilot.settle()
            screens.append("".join(line[1] for line in pilot.lines()))
        assert screens == ["ax ", " ax", " xa", "   "]
        assert not overlay.running


async def test_a_modal_one_takes_all_input():
    log = []
    app = tf.App(Button("below", on_press=lambda: log.append("press")))
    app.bind("q", action=lambda: log.append("q"))
    async with drive(app) as pilot:
        overlay = app.open(tf.Overlay(Label("x"), dismissible=False))
        await pilot.press("q", "tab", "enter", "escape")
        await pilot.click("below")
        assert (log, overlay.running) == ([], True)
        overlay.dismissible = True
        await pilot.click("below")
        assert (log, overlay.running) == ([], False)


async def test_the_double_click_that_opens_it_does_not_close_it():
    overlay = tf.Overlay(Label("x"))
    app = tf.App(Button("open", on_press=lambda: app.open(overlay)))
    async with drive(app) as pilot:
        await pilot.click("open", clicks=2)
        assert overlay.running


async def test_escape_closes_the_topmost_wherever_the_focus_is():
    closed = []
    app = tf.App(Button("b"))
    app.bind("escape", action=lambda: closed.append("app"))
    async with drive(app) as pilot:
        for name, modal in [("low", False), ("middle", True), ("high", False)]:
            app.open(tf.Overlay(modal=modal, on_close=lambda _, name=name: closed.append(name)))
        await pilot.press(*["escape"] * 4)
        assert closed == ["high", "middle", "low", "app"]


async def test_escape_does_not_reach_past_a_modal_one():
    async with drive(Label()) as pilot:
        low = pilot.app.open(tf.Overlay())
        pilot.app.open(tf.Overlay(dismissible=False))
        await pilot.press("escape")
        assert low.running


async def test_a_subclass_may_bind_escape():
    class Asking(tf.Overlay):
        @tf.binding("escape")
        def refuse(self):
            self.close("refused")

    async with drive(Label()) as pilot:
        overlay = pilot.app.open(Asking())
        await pilot.press("escape")
        assert await overlay == "refused"


@pytest.mark.parametrize("how", ["directly", "in a task", "through on_close"])
async def test_a_handler_that_waits_for_it_does_not_block_its_input(how):
    class Asker(tf.App):
        @tf.binding("a")
        async def ask(self):
            answered = asyncio.get_running_loop().create_future()
            button = Button("ok", on_press=lambda: overlay.close(42))
            overlay = self.open(tf.Overlay(button, on_close=answered.set_result))
            if how == "in a task":
                self.exit((await asyncio.gather(overlay))[0])
            else:
                self.exit(await (overlay if how == "directly" else answered))

    async with drive(Asker(Label())) as pilot:
        await pilot.press("a", "enter")
    assert pilot.result == 42


async def test_each_opening_has_its_own_result():
    async with drive(Label()) as pilot:
        overlay = pilot.app.open(tf.Overlay())
        first = asyncio.ensure_future(overlay)
        await pilot.settle()
        overlay.close(1)
        overlay.close("again")
        pilot.app.open(overlay)
        assert await first == 1
        assert overlay.running


async def test_it_closes_when_its_last_waiter_gives_up():
    async with drive(Label()) as pilot:
        overlay = pilot.app.open(tf.Overlay())
        waiters = [asyncio.ensure_future(overlay) for _ in range(2)]
        await pilot.settle()
        for waiter in waiters:
            assert overlay.running
            waiter.cancel()
            await asyncio.wait([waiter])
        assert not overlay.running


async def test_a_thread_may_close_it():
    async with drive(Label()) as pilot:
        overlay = pilot.app.open(tf.Overlay())
        thread = threading.Thread(target=overlay.close, args=["done"])
        thread.start()
        assert await overlay == "done"
        thread.join()


async def test_it_closes_with_its_screen():
    async with drive(Label()) as pilot:
        pilot.app.push_screen(Label())
        overlay = pilot.app.open(tf.Overlay())
        pilot.app.pop_screen()
        assert await overlay is None


async def test_a_hidden_one_neither_dims_nor_traps():
    button = Button("below")
    async with drive(button) as pilot:
        before = pilot.frame[5, 5]
        overlay = pilot.app.open(tf.Overlay(Button("x"), dim=True))
        await pilot.settle()
        assert pilot.frame[5, 5] != before
        overlay.visible = False
        await pilot.settle()
        assert (pilot.frame[5, 5], button.focused) == (before, True)


async def test_misuse_is_named():
    with pytest.raises(RuntimeError, match=r"never opened; write `await app.open"):
        await tf.Overlay()
    with pytest.raises(ValueError, match="a position is"):
        tf.Overlay(position="middle")
    async with drive(Label()) as pilot:
        with pytest.raises(ValueError, match="already open"):
            pilot.app.open(pilot.app.open(tf.Overlay()))


async def test_an_overlay_knows_the_bindings_that_it_covers_unless_it_uses_that_name_itself():
    class Own(tf.Overlay):
        def __init__(self):
            super().__init__()
            self.covered_bindings = "mine"

    async with drive(Button("below")) as pilot:
        pilot.app.bind("ctrl+s", action=print, help="Save")
        assert tf.Overlay().covered_bindings == ()
        overlay = pilot.app.open(tf.Overlay(Button("x")))
        await pilot.settle()
        assert "Save" in [each.help for each in overlay.covered_bindings]
        assert "Save" not in [each.help for each in pilot.app.active_bindings]
        assert pilot.app.open(Own()).covered_bindings == "mine"
