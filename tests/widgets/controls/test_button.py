import asyncio

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button


async def test_enter_space_and_a_click_press_it():
    presses = []
    button = Button("Save", on_press=lambda: presses.append(1))
    async with drive(tf.Row(button), rows=1, cols=10) as pilot:
        assert pilot.lines() == ["  Save    "]
        await pilot.press("enter", "space", "x")
        await pilot.click(button)
        await pilot.click(button, button="right")
        assert len(presses) == 3


async def test_a_click_that_ends_elsewhere_is_taken_back():
    presses = []
    async with drive(tf.Row(Button("Save", on_press=lambda: presses.append(1)))) as pilot:
        await pilot.drag((0, 2), (0, 20))
        await pilot.drag((0, 20), (0, 2))
        assert not presses
        await pilot.drag((0, 2), (0, 5))
        assert presses == [1]


async def test_an_async_callback_does_not_hold_up_input():
    started, never = [], asyncio.Event()

    async def save():
        started.append(1)
        await never.wait()

    async with drive(Button("Save", on_press=save)) as pilot:
        await pilot.press("enter", "enter")
        assert started == [1, 1]


async def test_a_disabled_button_cannot_be_pressed_in_any_way():
    presses = []
    button = Button("Save", on_press=lambda: presses.append(1), disabled=True)
    async with drive(button) as pilot:
        await pilot.press("tab", "enter")
        await pilot.click(button)
        button.press()
        assert not presses


async def test_brackets_stand_in_for_a_fill_that_would_not_show():
    row = tf.Row(Button("世界"), Button("Tall", height=3), gap=1)
    async with drive(row, rows=3, cols=17, capabilities=tf.Capabilities(colors=0)) as pilot:
        assert pilot.lines() == [
            "[ 世界 ]         ",
            "         [ Tall ]",
            "                 ",
        ]


async def test_a_long_text_is_cut():
    async with drive(Button("Save everything"), rows=1, cols=8) as pilot:
        assert pilot.lines() == [" Save … "]


async def test_the_tone_follows_the_theme():
    async with drive(Button("Delete", tone="error"), rows=1, cols=10) as pilot:
        assert pilot.frame[0, 3].fg == tf.Theme.DARK.error
        pilot.app.theme = "light"
        await pilot.settle()
        assert pilot.frame[0, 3].fg == tf.Theme.LIGHT.error


async def test_a_subclass_gives_defaults_and_a_method():
    class Quit(Button):
        text = "Quit"

        def on_press(self):
            self.app.exit("pressed")

    async with drive(Quit()) as pilot:
        await pilot.click("Quit")
    assert pilot.result == "pressed"


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="on_press takes a function"):
        Button("Save", on_press="save")
    with pytest.raises(ValueError, match="a tone is"):
        Button("Save", tone="danger")
    with pytest.raises(TypeError, match="str or a Text"):
        Button(5)
