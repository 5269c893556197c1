import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Label, Tabs


def lettered(letters, **options):
    return Tabs({letter: Label(f"page {letter}") for letter in letters}, **options)


async def test_keys_clicks_and_the_wheel_switch():
    seen = []
    async with drive(lettered("A界C", on_change=seen.append), rows=3, cols=18) as pilot:
        await pilot.press("right")
        assert pilot.lines() == [
            "  A    界    C    ",
            "─────━━━━━━───────",
            "page 界           ",
        ]
        await pilot.press("end", "right", "left", "home", "home")
        await pilot.click("C")
        await pilot.wheel(0, 0, direction="down")
        await pilot.wheel(0, 0, direction="up")
        assert seen == ["界", "C", "A", "C", "A", "C", "界"]


async def test_assigning_switches_and_does_not_report():
    seen = []
    tabs = lettered("AB", value="B", on_change=seen.append)
    async with drive(tabs, rows=3, cols=10) as pilot:
        assert pilot.lines()[2] == "page B    "
        tabs.value = "A"
        await pilot.settle()
        assert (pilot.lines()[2], seen) == ("page A    ", [])


async def test_titles_that_do_not_fit_scroll():
    tabs = lettered("ABCDE")
    async with drive(tabs, rows=1, cols=14) as pilot:
        assert pilot.lines() == ["    A    B   ›"]
        await pilot.press("right", "right")
        assert pilot.lines() == ["‹   B    C   ›"]
        await pilot.click("›")
        await pilot.click("›")
        assert pilot.lines() == ["‹   D    E    "]


async def test_disabled_and_hidden_pages_are_passed_over():
    tabs = lettered("ABCD")
    tabs.pages["B"].disabled, tabs.pages["C"].visible = True, False
    async with drive(tabs, rows=1, cols=15) as pilot:
        assert pilot.lines() == ["  A    B    D  "]
        await pilot.click("B")
        assert tabs.value == "A"
        await pilot.press("right")
        assert tabs.value == "D"


async def test_the_neighbour_of_a_removed_page_shows():
    tabs = lettered("ABC", value="B")
    async with drive(tabs, rows=3, cols=15) as pilot:
        tabs.add("Z", Label("page Z"), index=0)
        shown = []
        for title in "BCAZ":
            await pilot.settle()
            shown.append(tabs.value)
            tabs.pages[title].remove()
        await pilot.press("right")
        assert (shown, tabs.value) == (list("BCAZ"), None)


async def test_each_page_remembers_its_focus():
    one, two, three = Button("1"), Button("2"), Button("3")
    tabs = Tabs({"A": tf.Column(one, two), "B": three})
    async with drive(tabs) as pilot:
        await pilot.press("tab", "tab", "right")
        assert (tabs.value, pilot.app.focused) == ("A", two)
        await pilot.press("ctrl+pagedown")
        assert (tabs.value, pilot.app.focused) == ("B", tabs)
        await pilot.press("tab", "ctrl+pageup")
        assert (tabs.value, pilot.app.focused) == ("A", two)


async def test_focusing_a_widget_of_another_page_switches_to_it():
    button = Button("there")
    tabs = Tabs({"A": Label("a"), "B": Tabs({"X": Label("x"), "Y": button})})
    async with drive(tabs) as pilot:
        button.focus()
        await pilot.wait_for("there")
        assert button.focused


async def test_a_page_runs_while_it_is_out_of_sight():
    ticks = []
    tabs = lettered("AB")
    tabs.pages["B"].every(10, lambda: ticks.append(1))
    async with drive(tabs) as pilot:
        await pilot.advance(30)
        assert len(ticks) == 3


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="no tab 'Z'"):
        lettered("AB", value="Z")
    with pytest.raises(ValueError, match="already a tab 'A'"):
        lettered("A").add("A", Label())
    with pytest.raises(TypeError, match="by title"):
        Tabs([Label()])
    with pytest.raises(TypeError, match="wrap text in a Label"):
        Tabs({"A": "text"})


async def test_a_tab_is_renamed_in_its_place():
    tabs = lettered("AB")
    async with drive(tabs, rows=3, cols=12) as pilot:
        tabs.rename("A", "世")
        await pilot.settle()
        assert (pilot.lines()[0], tabs.value) == ("  世    B   ", "世")
        with pytest.raises(ValueError, match="already a tab 'B'"):
            tabs.rename("世", "B")
        assert list(tabs.pages) == ["世", "B"]


async def test_the_user_closes_the_tabs_that_may_be_closed():
    closed, shown = [], []
    tabs = lettered(
        "ABCD", closable=lambda title: title != "D", on_close=closed.append, on_change=shown.append
    )
    async with drive(tabs, rows=3, cols=28) as pilot:
        assert pilot.lines()[0] == "  A  ×   B  ×   C  ×   D    "
        await pilot.click(0, 12)
        await pilot.press("delete")
        tabs.close("C")
        await pilot.press("delete")
        assert (closed, shown, list(tabs.pages)) == (["B", "A"], ["C"], ["D"])
        assert pilot.lines()[2].rstrip() == "page D"
