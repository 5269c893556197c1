import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Collapsible, Label


async def test_keys_and_clicks_toggle_and_report():
    seen = []
    section = Collapsible(Label("世界"), title="More", on_change=seen.append)
    async with drive(tf.Column(section, Label("end")), rows=3, cols=7) as pilot:
        assert pilot.lines() == ["▸ More ", "end    ", "       "]
        await pilot.press("enter")
        assert pilot.lines() == ["▾ More ", "│ 世界 ", "end    "]
        await pilot.press("right", "left", "left", "space")
        await pilot.click("世界")
        await pilot.click("More")
        section.expanded = True
        await pilot.settle()
        assert seen == [True, False, True, False]


async def test_hidden_content_is_no_stop_for_tab_and_expands_when_it_is_focused():
    inner, after = Button("in"), Button("after")
    section = Collapsible(inner, title="More")
    async with drive(tf.Column(section, after)) as pilot:
        await pilot.press("tab")
        assert after.focused
        inner.focus()
        await pilot.settle()
        assert (section.expanded, inner.focused) == (True, True)
        await pilot.press("left")
        assert section.expanded


async def test_the_content_can_be_replaced():
    old = Label("old")
    section = Collapsible(old, expanded=True)
    async with drive(section, rows=2, cols=5) as pilot:
        section.content = Label("new")
        await pilot.settle()
        assert (pilot.lines()[1], old.running) == ("│ new", False)
