"""`tuiframe demo gallery`."""

import pytest

import tuiframe as tf
from tuiframe.cli.demos.gallery import create
from tuiframe.cli.demos.gallery.app import PAGES
from tuiframe.testing import drive, to_text
from tuiframe.widgets import Video


def shown(widget):
    if widget.plane is not None and all(widget.size):
        yield widget
        for child in widget.children:
            yield from shown(child)


def kinds(app):
    return {type(widget) for widget in shown(app.screen)}


async def test_every_exported_widget_shows_at_80_by_24(monkeypatch):
    app, seen, open_overlay = create(), set(), tf.App.open

    def watched(app, overlay):
        seen.add(type(overlay))
        return open_overlay(app, overlay)

    monkeypatch.setattr(tf.App, "open", watched)
    async with drive(app) as pilot:
        for title in PAGES:
            await pilot.click(title)
            if title == "Media":
                await pilot.wait_for(lambda: Video in kinds(app), timeout=60)
            seen |= kinds(app)
        await pilot.press("ctrl+p")
        await pilot.type("page contr\n")
        await pilot.click("Ask")
        await pilot.type("Ada\n")
        assert "Hello, Ada." in to_text(pilot.frame)
    seen |= {kind.__base__ for kind in seen if not kind.__module__.startswith("tuiframe.widgets")}
    exported = [getattr(tf.widgets, name) for name in tf.widgets.__all__]
    widgets = {each for each in exported if isinstance(each, type) and issubclass(each, tf.Widget)}
    assert widgets - seen == set()


@pytest.mark.parametrize("number", range(1, len(PAGES) + 1), ids=PAGES)
@pytest.mark.parametrize(
    "terminal",
    [tf.Capabilities(bitmaps="sixel", cell_size=(8, 4)), tf.Capabilities(colors=0, unicode=False)],
    ids=["sixel", "plain"],
)
async def test_a_page_survives_any_size(number, terminal):
    async with drive(create(), capabilities=terminal) as pilot:
        await pilot.press(f"f{number}")
        for size in (0, 0), (1, 1), (2, 200), (60, 2), (7, 9), (12, 40), (60, 200), (24, 80):
            await pilot.resize(*size)
            await pilot.advance(0.1)
        assert "Next page" in pilot.lines()[-1]
        assert pilot.lines()[3][0] in "╭+"


async def test_the_charts_move_and_a_wide_screen_has_more():
    async with drive(create()) as pilot:
        before = pilot.lines()
        await pilot.advance(1)
        assert pilot.lines() != before
        assert "histogram" not in to_text(pilot.frame)
        await pilot.resize(36, 120)
        assert "histogram" in to_text(pilot.frame)


async def test_the_keys_and_the_menu():
    app = create()
    async with drive(app) as pilot:
        await pilot.press("]", "]", "[", "t")
        assert "Sparkline" in to_text(pilot.frame)
        assert app.theme == tf.Theme.LIGHT
        await pilot.press("f10", "enter")
        assert f"tuiframe {tf.__version__}" in to_text(pilot.frame)
        await pilot.press("escape", "q")
        assert not app.running
