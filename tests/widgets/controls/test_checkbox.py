import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Checkbox


async def test_keys_and_clicks_toggle_and_report():
    seen = []
    async with drive(Checkbox("Wrap 世界", on_change=seen.append), rows=1, cols=16) as pilot:
        assert pilot.lines() == ["[ ] Wrap 世界   "]
        await pilot.press("space")
        assert pilot.lines() == ["[✓] Wrap 世界   "]
        await pilot.press("enter")
        await pilot.click("Wrap")
        assert seen == [True, False, True]


async def test_a_click_beside_the_text_does_not_toggle():
    box = Checkbox("Wrap")
    async with drive(box, rows=2, cols=20) as pilot:
        await pilot.click(0, 15)
        await pilot.click(1, 1)
        assert box.value is False


async def test_assigning_redraws_and_does_not_report():
    seen = []
    box = Checkbox("Wrap", on_change=seen.append)
    async with drive(box, rows=1, cols=9) as pilot:
        box.value = True
        await pilot.settle()
        assert pilot.lines() == ["[✓] Wrap "]
        assert not seen


async def test_a_disabled_ancestor_locks_it():
    box = Checkbox("Wrap")
    async with drive(tf.Column(box, disabled=True)) as pilot:
        await pilot.click("Wrap")
        box.toggle()
        assert box.value is False
