import enum

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import RadioGroup, ScrollView


async def test_the_arrows_choose_and_go_round():
    seen = []
    group = RadioGroup(["ant", "bee", "世界"], value="ant", on_change=seen.append)
    async with drive(group, rows=3, cols=9) as pilot:
        await pilot.press("down")
        assert pilot.lines() == [
            "( ) ant  ",
            "(●) bee  ",
            "( ) 世界 ",
        ]
        await pilot.press("down", "down", "up", "home", "home", "end")
        assert seen == ["bee", "世界", "ant", "世界", "ant", "世界"]


@pytest.mark.parametrize("key", ["space", "enter"])
async def test_none_is_chosen_at_first(key):
    group = RadioGroup([0, 1])
    async with drive(group, rows=2, cols=6) as pilot:
        assert (group.value, pilot.lines()) == (None, ["( ) 0 ", "( ) 1 "])
        await pilot.press(key)
        assert (group.value, pilot.lines()) == (0, ["(●) 0 ", "( ) 1 "])


async def test_a_row_of_any_items_with_labels_takes_clicks():
    size = enum.Enum("Size", "SMALL LARGE")
    group = RadioGroup(size, format=lambda item: item.name.title(), direction="row")
    async with drive(tf.Row(group), rows=1, cols=24) as pilot:
        await pilot.click("Large")
        assert pilot.lines() == ["( ) Small  (●) Large    "]
        assert group.value is size.LARGE


async def test_the_chosen_item_shows_when_there_is_too_little_room():
    async with drive(RadioGroup(range(9), value=0), rows=2, cols=6) as pilot:
        await pilot.press("down", "down", "down", "up")
        assert pilot.lines() == ["(●) 2 ", "( ) 3 "]
        await pilot.click("3")
        assert pilot.lines() == ["( ) 2 ", "(●) 3 "]


async def test_a_scroll_view_follows_the_choice():
    async with drive(ScrollView(RadioGroup(range(9))), rows=2, cols=7) as pilot:
        await pilot.press("end")
        assert [line[:5] for line in pilot.lines()] == ["( ) 7", "(●) 8"]


def test_new_items_keep_the_value_only_if_they_hold_it():
    group = RadioGroup(["a", "b"], value="b")
    group.items = ["b", "c"]
    assert group.value == "b"
    group.items = ["c"]
    assert group.value is None


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="'c' is not one of the items"):
        RadioGroup(["a", "b"], value="c")
    with pytest.raises(TypeError, match="a list of items"):
        RadioGroup("ab")
    with pytest.raises(ValueError, match="'row' or 'column'"):
        RadioGroup([], direction="horizontal")
