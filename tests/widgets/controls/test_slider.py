import math

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Slider


async def test_keys_move_it_and_stop_at_the_ends():
    seen = []
    slider = Slider(50, title="音量", unit="%", on_change=seen.append)
    async with drive(slider, rows=1, cols=22) as pilot:
        assert pilot.lines() == ["音量 ━━━━━●─────  50% "]
        await pilot.press("right", "pagedown", "home", "left", "end", "right", "pageup")
        assert pilot.lines() == ["音量 ━━━━━━━━━━● 100% "]
        assert seen == [51, 41, 0, 100]
        assert {type(value) for value in seen} == {int}


async def test_fractions_come_out_exact():
    slider = Slider(0, maximum=1, step=0.1)
    async with drive(slider, rows=1, cols=17) as pilot:
        await pilot.press("right", "right", "right")
        assert (slider.value, pilot.lines()) == (0.3, ["━━━●───────  0.3 "])


@pytest.mark.parametrize(
    ("minimum", "maximum", "second"), [(0, 1, 0.01), (1, 5, 2), (-2.0, 2.0, -1.9), (0, 1e6, 1e4)]
)
async def test_the_step_suits_the_range(minimum, maximum, second):
    slider = Slider(minimum=minimum, maximum=maximum)
    async with drive(slider) as pilot:
        await pilot.press("right")
        assert slider.value == second


async def test_a_maximum_between_two_steps_is_reached_and_left():
    seen = []
    async with drive(Slider(6, maximum=10, step=3, on_change=seen.append)) as pilot:
        await pilot.press("right", "right", "left", "left")
        assert seen == [9, 10, 9, 6]


async def test_a_drag_goes_on_outside_it():
    slider = Slider(0)
    async with drive(slider, rows=3, cols=17) as pilot:
        await pilot.click(0, 3)
        assert slider.value == 30
        await pilot.drag((0, 3), (2, 16))
        assert slider.value == 100
        await pilot.drag((0, 14), (0, 0))
        assert slider.value == 100


async def test_the_wheel_works_only_with_the_focus():
    slider = Slider(5)
    async with drive(tf.Column(Button(), slider)) as pilot:
        await pilot.wheel(slider, direction="up")
        assert slider.value == 5
        await pilot.press("tab")
        await pilot.wheel(slider, direction="up")
        assert slider.value == 6


def test_value_and_range_are_assigned_in_any_order():
    slider = Slider(150)
    assert slider.value == 100
    slider.value, slider.minimum, slider.maximum = 250, 200, 300
    assert slider.value == 250


async def test_a_subclass_spells_the_value():
    class Level(Slider):
        maximum, value = 2, 1

        def format_value(self, value):
            return ["low", "medium", "high"][value]

    async with drive(Level(), rows=1, cols=15) as pilot:
        assert pilot.lines() == ["━━━●─── medium "]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"value": math.nan}, "finite"),
        ({"step": 0}, "more than 0"),
        ({"minimum": 5, "maximum": 1}, "5 to 1 is not a range"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        Slider(**options)
