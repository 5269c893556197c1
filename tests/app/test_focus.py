import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button


def buttons(names):
    return [Button(name) for name in names]


async def walk(pilot, *keys):
    """The text of the focused button after each key."""
    texts = ""
    for key in keys:
        await pilot.press(key)
        texts += pilot.app.focused.text
    return texts


async def test_tab_goes_round_what_shows_and_is_enabled():
    a, b, c, d, e = buttons("abcde")
    b.visible = False
    async with drive(tf.Column(a, b, tf.Row(c, disabled=True), tf.Row(d, e))) as pilot:
        assert await walk(pilot, "x", "tab", "tab", "tab", "shift+tab") == "adeae"


async def test_both_ends_are_told():
    log = []

    class Told(Button):
        def on_focus(self, event):
            log.append((self.text, event.focused))

    async with drive(tf.Column(Told("a"), Told("b"))) as pilot:
        await pilot.click("b")
        assert log == [("a", True), ("a", False), ("b", True)]


@pytest.mark.parametrize("behind_overlay", [False, True])
@pytest.mark.parametrize("how", ["remove", "hide", "disable"])
async def test_the_next_widget_inherits_the_focus(how, behind_overlay):
    a, b, c = buttons("abc")
    b.focus()
    async with drive(tf.Column(a, b, c)) as pilot:
        if behind_overlay:
            pilot.app.open(tf.Overlay(Button("x")))
        b.visible, b.disabled = how != "hide", how == "disable"
        if how == "remove":
            b.remove()
        await pilot.settle()
        assert await walk(pilot, "escape") == "c"


async def test_modal_overlays_trap_it_and_give_it_back_in_turn():
    async with drive(tf.Column(*buttons("ab"))) as pilot:
        await pilot.press("tab")
        pilot.app.open(tf.Overlay(*buttons("xy")))
        assert await walk(pilot, "tab", "tab", "tab") == "yxy"
        pilot.app.open(tf.Overlay(*buttons("z")))
        assert await walk(pilot, "tab", "escape", "escape") == "zyb"


async def test_it_comes_back_when_the_lower_overlay_closes_first():
    async with drive(tf.Column(*buttons("ab"))) as pilot:
        await pilot.press("tab")
        low = pilot.app.open(tf.Overlay(*buttons("x")))
        await pilot.settle()
        pilot.app.open(tf.Overlay(*buttons("z")))
        low.close()
        assert await walk(pilot, "tab", "escape") == "zb"


async def test_a_request_from_behind_overlays_waits_until_they_have_closed():
    a, b, x, y = buttons("abxy")
    async with drive(tf.Column(a, b)) as pilot:
        pilot.app.open(tf.Overlay(x, y))
        pilot.app.open(tf.Overlay(*buttons("z")))
        y.focus()
        b.focus()
        assert await walk(pilot, "tab", "escape", "escape") == "zyb"


async def test_an_overlay_that_is_not_modal_gives_it_back_to_its_last_holder():
    a, b, c, x = buttons("abcx")
    async with drive(tf.Column(a, b, c)) as pilot:
        pilot.app.open(tf.Overlay(x, modal=False))
        await pilot.settle()
        assert a.focused
        for widget in (x, b, x):
            await pilot.click(widget)
        assert await walk(pilot, "escape") == "b"
