import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label, MultiSelector, Selector

ANIMALS = ["ant", "bee", "cat", "dog", "eel", "fox", "gnu", "hen"]


async def test_selection_follows_the_arrow_keys():
    async with drive(Selector(["ant", "bee", "cat"]), rows=3, cols=7) as pilot:
        await pilot.press("down")
        assert pilot.lines() == [
            "  ant  ",
            "▸ bee  ",
            "  cat  ",
        ]


async def test_the_list_scrolls_to_keep_the_cursor_in_sight():
    selector = Selector(ANIMALS)
    async with drive(selector, rows=3, cols=7) as pilot:
        await pilot.press("end")
        assert pilot.lines() == ["  fox │", "  gnu │", "▸ hen ┃"]
        await pilot.press("pageup")
        assert pilot.lines()[2].startswith("▸ eel")
        await pilot.resize(1, 7)
        assert pilot.lines() == ["▸ eel  "]
        await pilot.press("home", "up")
        assert (selector.value, selector.index) == ("ant", 0)


async def test_callbacks_tell_of_what_the_user_does_and_not_of_assignments():
    seen, chosen = [], []
    selector = Selector(ANIMALS, value="cat", on_highlight=seen.append, on_select=chosen.append)
    async with drive(selector, rows=8, cols=10) as pilot:
        await pilot.press("down", "enter")
        selector.value = "ant"
        await pilot.press("up")
        await pilot.click("fox", clicks=2)
        await pilot.type("be")
    assert (seen, chosen) == (["dog", "fox", "bee"], ["dog", "fox"])


async def test_the_wheel_and_the_scrollbar_leave_the_cursor_alone():
    selector = Selector(range(1000))
    async with drive(selector, rows=10, cols=8) as pilot:
        await pilot.wheel(1, 1)
        assert pilot.lines()[0].startswith("  3 ")
        await pilot.click(0, 7)
        assert pilot.lines()[0].startswith("  3 ")
        await pilot.drag((0, 7), (4, 7))
        assert 400 < int(pilot.lines()[0][:7]) < 560
        await pilot.drag((4, 7), (30, 2))
        assert pilot.lines()[-1] == "  999  ┃"
        assert selector.value == 0


async def test_descriptions_wrap_and_scroll_by_the_line():
    selector = Selector({"tea": "hot and brown", "milk": None, "ale": "cold and brown"})
    async with drive(selector, rows=4, cols=11) as pilot:
        assert [line[:10] for line in pilot.lines()] == [
            "▸ tea     ",
            "  hot and ",
            "  brown   ",
            "  milk    ",
        ]
        await pilot.press("end")
        assert [line[:10] for line in pilot.lines()] == [
            "  milk    ",
            "▸ ale     ",
            "  cold and",
            "  brown   ",
        ]
        await pilot.type("hot")
        assert selector.value == "tea"


async def test_typing_filters_by_every_word_and_escape_clears():
    selector = Selector(["Red apple", "green apple", "red pepper", "Straße"])
    async with drive(selector, rows=4, cols=20) as pilot:
        await pilot.type("app RED")
        assert pilot.lines() == [
            "▸ Red apple         ",
            "                    ",
            "                    ",
            "/ app RED    1 of 4 ",
        ]
        assert pilot.cursor == (3, 9)
        assert pilot.frame[0, 2].style & tf.Style.UNDERLINE
        await pilot.press("ctrl+w", "backspace", "down")
        await pilot.press("escape")
        assert (selector.query, selector.value) == ("", "green apple")
        await pilot.paste("strasse\n")
        assert selector.value == "Straße"
        await pilot.type("x")
        assert (selector.value, selector.index) == (None, None)
        await pilot.resize(4, 30)
        assert "no match" in pilot.lines()[3]


@pytest.mark.parametrize("filterable", [True, False])
async def test_a_printable_key_reaches_the_app_only_if_it_does_not_filter(filterable):
    app, quits = tf.App(Selector(ANIMALS, filterable=filterable)), []
    app.bind("q", action=lambda: quits.append(1))
    async with drive(app) as pilot:
        await pilot.press("q")
    assert bool(quits) != filterable


async def test_only_visible_items_are_touched_and_all_are_searched():
    touched, seen = set(), []

    def label(number):
        touched.add(number)
        return f"item {number}"

    selector = Selector(range(100_000), format=label, on_highlight=seen.append)
    async with drive(selector, rows=5, cols=30) as pilot:
        await pilot.press("end", "home")
        assert touched == {*range(5), *range(99_995, 100_000)}
        await pilot.paste("98765")
        assert pilot.lines()[0].startswith("▸ item 98765")
        assert pilot.lines()[-1].endswith("1 of 100,000 ")
    assert seen == [99_999, 0, 98_765]


async def test_new_items_keep_the_cursor_and_the_ticks():
    selector = MultiSelector(ANIMALS, value=["bee", "hen"])
    async with drive(selector) as pilot:
        await pilot.press("down", "down")
        selector.items = ["yak", "hen", "ant", "cat"]
        selector.append("owl")
        await pilot.wait_for("owl")
        assert (selector.highlighted, selector.value) == ("cat", ["hen"])


async def test_ticking():
    changes, submitted = [], []
    selector = MultiSelector(ANIMALS[:3], on_change=changes.append, on_submit=submitted.append)
    async with drive(selector, rows=4, cols=10) as pilot:
        await pilot.click("cat")
        await pilot.press("home", "space")
        assert pilot.lines()[:3] == ["▸ [✓] ant ", "  [ ] bee ", "  [✓] cat "]
        await pilot.press("t", "ctrl+a", "escape", "ctrl+a", "enter")
    assert changes == [["cat"], ["ant", "cat"], [], ["ant", "bee", "cat"]]
    assert submitted == [["ant", "bee", "cat"]]


async def test_a_short_list_takes_its_own_height():
    async with drive(tf.Column(Selector(["世界", "b"]), Label("end")), rows=4, cols=6) as pilot:
        assert pilot.lines() == ["▸ 世界", "  b   ", "end   ", "      "]


async def test_the_focus_shows_without_colour():
    column = tf.Column(Selector(["a"]), Selector(["b"]))
    async with drive(column, capabilities=tf.Capabilities(colors=0)) as pilot:
        assert [pilot.frame[y, 2].style for y in (0, 1)] == [tf.Style.REVERSE, tf.Style.NONE]


def test_bad_input_fails_at_the_call():
    with pytest.raises(TypeError, match="items are a list"):
        Selector("abc")
    with pytest.raises(ValueError, match="'yak' is not one of the items"):
        MultiSelector(ANIMALS, value=["ant", "yak"])
    with pytest.raises(IndexError, match="no place 8"):
        Selector(ANIMALS).index = 8
    with pytest.raises(TypeError, match="on_select takes a function"):
        Selector(ANIMALS, on_select="save")
    with pytest.raises(TypeError, match="no option 'colour'"):
        Selector(ANIMALS, colour="red")


async def test_enter_and_space_wait_for_the_match_in_a_long_list():
    chosen = []
    selector = MultiSelector(range(150_000), on_submit=chosen.append)
    async with drive(selector) as pilot:
        await pilot.press(*"149999", "space", "enter")
        await pilot.wait_for(lambda: chosen)
    assert chosen == [[149_999]]


@pytest.mark.parametrize("make", [str, lambda n: [n], lambda n: (n, [])])
def test_many_ticks_are_carried_over_to_new_items(make):
    selector = MultiSelector(map(make, range(12_000)), value=map(make, range(0, 12_000, 2)))
    selector.items = map(make, range(100, 13_000))
    selector.items = map(make, range(200, 13_000))
    assert selector.selected == list(map(make, range(200, 12_000, 2)))
    selector.selected = [make(300)]
    assert selector.value == [make(300)]
