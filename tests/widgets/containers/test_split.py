import pytest

from tuiframe.testing import drive
from tuiframe.widgets import Button, Label, Split


async def test_dragging_moves_the_divider_and_a_double_click_puts_it_back():
    seen = []
    split = Split(Label("世界世界"), Label("right"), on_change=seen.append)
    async with drive(split, rows=2, cols=11) as pilot:
        assert pilot.lines() == [
            "世界 ┃right",
            "世界 ┃     ",
        ]
        await pilot.drag((0, 5), (1, 8))
        assert pilot.lines() == [
            "世界世界┃ri",
            "        ┃g…",
        ]
        await pilot.click(0, 8, clicks=2)
        assert seen == [0.8, 0.5]


async def test_the_divider_takes_keys_but_not_the_first_focus():
    button = Button("b")
    split = Split(Label("top"), button, direction="column")
    async with drive(split, rows=21, cols=10) as pilot:
        assert button.focused
        tops = []
        for key in ["tab", "up", "shift+down", "left", "home", "end"]:
            await pilot.press(key)
            tops.append(button.bounds.y)
        assert tops == [11, 10, 15, 15, 1, 21]


async def test_the_divider_stops_at_the_limits_of_the_panes():
    first, second = Label(min_width=3, max_width=12), Label(min_width=2, max_width=30)
    async with drive(Split(first, second), rows=1, cols=21) as pilot:
        await pilot.drag((0, 10), (0, 0))
        assert first.size[1] == 3
        await pilot.drag((0, 3), (0, 20))
        assert first.size[1] == 12
        await pilot.resize(1, 5)
        assert first.size[1] == 3
        await pilot.resize(1, 21)
        assert first.size[1] == 12


async def test_the_share_survives_a_resize():
    first = Label()
    async with drive(Split(first, Label(), value=0.25), rows=1, cols=41) as pilot:
        await pilot.resize(1, 2)
        await pilot.resize(1, 81)
        assert first.size == (1, 20)


async def test_one_pane_has_all_the_room_while_the_other_is_hidden():
    first = Label("one")
    async with drive(Split(first, Label("two")), rows=1, cols=7) as pilot:
        first.visible = False
        await pilot.settle()
        assert pilot.lines() == ["two    "]


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="from 0 to 1, not 30"):
        Split(Label(), Label(), value=30)
    with pytest.raises(TypeError, match="expected a Widget"):
        Split(Label(), None)
