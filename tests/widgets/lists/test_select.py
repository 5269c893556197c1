import numpy as np
import pandas as pd
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Dialog, Select

REGIONS = ["eu-west", "us-east", "世界"]


def texts(pilot):
    return [line.rstrip() for line in pilot.lines() if line.strip()]


async def test_the_list_drops_down_at_the_value_and_enter_chooses():
    changes = []
    select = Select(REGIONS, value="us-east", on_change=changes.append)
    async with drive(tf.Column(select), rows=7, cols=16) as pilot:
        assert texts(pilot) == ["▎us-east      ▾"]
        await pilot.press("enter")
        assert texts(pilot) == [
            "▎us-east      ▴",
            "╭──────────────╮",
            "│  eu-west     │",
            "│▸ us-east     │",
            "│  世界        │",
            "╰──────────────╯",
        ]
        await pilot.press("enter", "space", "down", "enter")
        assert (texts(pilot), select.focused) == (["▎世界         ▾"], True)
        select.value = None
        await pilot.wait_for("Select…")
    assert changes == ["世界"]


async def test_typing_opens_and_filters():
    select = Select(range(100_000), format="item {}".format)
    async with drive(tf.Column(select)) as pilot:
        await pilot.press(*"99998", "enter")
        await pilot.wait_for(lambda: select.value == 99_998)
        await pilot.press("x", "enter", "escape", "escape")
        assert (select.value, len(texts(pilot))) == (99_998, 1)


async def test_the_mouse_chooses_with_one_click_and_a_click_outside_closes():
    select = Select(REGIONS)
    async with drive(tf.Column(select), rows=9) as pilot:
        await pilot.click(select)
        await pilot.click("us-east")
        await pilot.click(select)
        await pilot.click(8, 0)
        assert (select.value, len(texts(pilot))) == ("us-east", 1)


async def test_it_works_in_a_dialog_and_closes_its_list_when_it_is_removed():
    select = Select(REGIONS)
    async with drive(tf.App(Button("under"))) as pilot:
        dialog = pilot.app.open(Dialog(select))
        select.focus()
        await pilot.press("down", "down", "enter")
        assert (select.value, dialog.running) == ("us-east", True)
        await pilot.press("down")
        select.items = ["mars", "us-east"]
        await pilot.wait_for("mars")
        select.remove()
        await pilot.settle()
        assert "mars" not in "".join(pilot.lines())


def test_the_value_is_always_one_of_the_items():
    select = Select(REGIONS, value="eu-west")
    with pytest.raises(ValueError, match="'mars' is not one of the items"):
        select.value = "mars"
    select.items = {"eu-west": "Ireland"}
    assert (select.items, select.value) == (["eu-west"], "eu-west")
    select.items = ["mars"]
    assert select.value is None
    with pytest.raises(TypeError, match="items are a list"):
        Select("eu")


@pytest.mark.parametrize("odd", [pd.NA, np.array([1, 2])], ids=["null", "array"])
async def test_an_item_may_be_one_that_cannot_be_compared(odd):
    chosen = []
    async with drive(select := Select([odd, "x"], value="x", on_change=chosen.append)) as pilot:
        await pilot.press("enter", "up", "enter", "enter", "down", "enter")
        assert [chosen[0] is odd, chosen[1], select.value] == [True, "x", "x"]
