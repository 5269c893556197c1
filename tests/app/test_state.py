import asyncio
import gc
import threading
import weakref
from collections import deque

import numpy as np
import pytest

import tuiframe as tf
from tests.support.wire import Wire, until
from tuiframe.testing import drive
from tuiframe.widgets import Label


class Counter(tf.Widget):
    count = tf.state(0)
    draws = 0

    def draw(self, plane):
        self.draws += 1
        plane.put_text(0, 0, str(self.count))


async def test_only_the_changed_widget_redraws_and_only_once():
    one, other = Counter(), Counter()
    async with drive(tf.Row(one, other), rows=1, cols=6) as pilot:
        for _ in range(100):
            one.count += 1
        other.count = 0
        await pilot.settle()
        assert pilot.lines() == ["100" + "0  "]
        assert (one.draws, other.draws) == (2, 1)


async def test_a_widget_follows_the_state_of_others_that_it_read():
    class Shop(tf.App):
        price = tf.state(2)

    class Total(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, str(self.app.price * counter.count))

    counter = Counter()
    async with drive(Shop(tf.Row(counter, Total())), rows=1, cols=4) as pilot:
        counter.count = 3
        await pilot.settle()
        assert pilot.lines() == ["3 6 "]
        pilot.app.price = 5
        await pilot.settle()
        assert pilot.lines() == ["3 15"]


async def test_state_is_safe_from_threads():
    counters = [Counter() for _ in range(4)]
    async with drive(tf.Column(*counters), rows=4, cols=5) as pilot:

        def count(counter):
            for number in range(20_001):
                counter.count = number

        await asyncio.gather(*(asyncio.to_thread(count, counter) for counter in counters))
        await pilot.settle()
        assert pilot.lines() == ["20000"] * 4


async def test_a_thread_wakes_an_idle_app():
    wire, counter = Wire(1, 3), Counter()
    app = tf.App(counter)
    running = asyncio.create_task(app.run_async(terminal=wire.terminal))
    await until(lambda: wire.screen.lines() == ["0  "])

    def work():
        counter.count = 7
        app.exit("done") if shown.wait(30) else app.exit("never shown")

    shown, thread = threading.Event(), threading.Thread(target=work)
    thread.start()
    await until(lambda: wire.screen.lines() == ["7  "])
    shown.set()
    assert await running == "done"
    thread.join()


def test_defaults_checks_and_subclasses():
    class Bag(tf.Widget):
        items = tf.state([])
        level = tf.state(0, check=int)

    class Tall(Bag):
        level = "3"
        height = 5

        def __init__(self):
            self.items = ["before super"]

    one, other, tall = Bag(), Bag(), Tall()
    one.items.append(1)
    assert (one.items, other.items, tall.items) == ([1], [], ["before super"])
    assert (tall.level, tall.preferred_size(9, 9)) == (3, (5, None))
    with pytest.raises(ValueError, match="high"):
        tall.level = "high"
    assert tall.level == 3


async def test_a_removed_widget_is_freed():
    class Reader(Counter):
        focusable = True

        def draw(self, plane):
            plane.put_text(0, 0, f"{self.app.title}{self.hovered}")

        def on_start(self):
            self.every(1, self.refresh)

    row = tf.Row(Label("x"))
    async with drive(row) as pilot:
        gone = weakref.ref(row.mount(Reader()))
        await pilot.settle()
        await pilot.click(0, 5)
        gone().remove()
        await pilot.settle()
        gc.collect()
        assert gone() is None


async def test_an_idle_app_schedules_nothing():
    wire, loop = Wire(2, 10), asyncio.get_running_loop()
    app = tf.App(Label("resting"))
    running = asyncio.create_task(app.run_async(terminal=wire.terminal))
    await until(lambda: "resting" in wire.screen.lines()[0])
    await until(lambda: sum(not timer.cancelled() for timer in loop._scheduled) <= 1)
    for _ in range(5):
        await asyncio.sleep(0)
    assert not loop._ready
    assert all(timer.cancelled() for timer in loop._scheduled)
    app.exit()
    await running


@pytest.mark.parametrize("name", ["dark", "light", "terminal"])
async def test_a_theme_colours_the_background_and_plain_text(name):
    async with drive(tf.Column(Counter(), Label("x")), rows=2, cols=2) as pilot:
        pilot.app.theme = name
        await pilot.settle()
        theme = getattr(tf.Theme, name.upper())
        assert pilot.app.theme == theme
        for y in (0, 1):
            assert (pilot.frame[y, 0].fg, pilot.frame[y, 1].bg) == (theme.text, theme.background)


def contrast(a, b):
    def light(color):
        parts = [p / 255 for p in color.rgb]
        r, g, b = (p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts)
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05

    return max(light(a) / light(b), light(b) / light(a))


@pytest.mark.parametrize("theme", [tf.Theme.DARK, tf.Theme.LIGHT])
def test_built_in_themes_are_readable(theme):
    for name in ("text", "muted", "accent", "success", "warning", "error"):
        for ground in (theme.background, theme.surface):
            assert contrast(getattr(theme, name), ground) >= 4.5, name


@pytest.mark.parametrize("colors", [16, 8, 0])
@pytest.mark.parametrize("name", ["dark", "light"])
async def test_with_few_colours_nothing_of_a_theme_vanishes(name, colors):
    class Swatches(tf.Widget):
        def draw(self, plane):
            theme = self.theme
            for x, fg in enumerate([theme.muted, theme.border, theme.accent, *theme.series]):
                plane.put_text(0, x, "x", fg=fg)
            plane.put_text(0, 11, "x", bg=theme.selection, style=theme.selection_style)

    wire, app = Wire(1, 12), tf.App(Swatches(), theme=name)
    async with drive(app, rows=1, cols=12, capabilities=tf.Capabilities(colors=colors), tee=wire):
        cells = [wire.screen[0, x] for x in range(12)]
    assert not colors or all(cell.fg != cell.bg for cell in cells)
    assert cells[11].style == tf.Style.REVERSE


def test_a_theme_is_changed_with_any_form_of_colour():
    theme = tf.Theme.DARK.replace(accent="teal", series=["#f00"])
    assert (theme.accent.rgb, theme.series[0].rgb) == ((0, 128, 128), (255, 0, 0))
    with pytest.raises(ValueError, match="not a colour"):
        tf.Theme.DARK.replace(text="no such")
    with pytest.raises(ValueError, match="'dark', 'light'"):
        tf.App(theme="dusk")


async def test_a_change_of_focus_redraws_no_bystander():
    class Bystander(Counter):
        def draw(self, plane):
            self.draws += self.enabled

    fields, bystander = [Counter(), Counter()], Bystander()
    fields[0].focusable = fields[1].focusable = True
    async with drive(tf.Row(*fields, bystander)) as pilot:
        await pilot.press("tab", "tab")
        assert bystander.draws == 1


async def test_what_a_draw_assigns_reaches_its_other_readers():
    class Pager(tf.Widget):
        page_width = tf.state(0)

        def draw(self, plane):
            self.page_width = plane.cols

    class Status(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, str(pager.page_width))

    async with drive(tf.Column(Status(), pager := Pager()), rows=2, cols=4) as pilot:
        await pilot.resize(2, 3)
        assert pilot.lines() == ["3  ", "   "]


def test_instances_do_not_share_a_deque_or_an_array():
    class History(tf.Widget):
        recent = tf.state(deque(maxlen=3))
        totals = tf.state(np.zeros(2))

    first, second = History(), History()
    first.recent.append(1)
    first.totals[0] = 1
    assert (list(second.recent), second.recent.maxlen, second.totals[0]) == ([], 3, 0)


class Released(tf.Widget):
    __module__ = "library.widgets"
    indent = tf.state((0, 0, 0, 0), check=tf.kit.checks.padding, added=True)


def test_added_state_is_checked_in_the_class_that_added_it():
    widget = Released()
    widget.indent = 1
    assert widget.indent == Released.indent.value_in(widget) == (1, 1, 1, 1)
    with pytest.raises(TypeError, match="whole number"):
        widget.indent = "    "


@pytest.mark.parametrize("own", ["    ", [], lambda self: 4, property(lambda self: "x")])
def test_a_subclass_keeps_a_name_that_its_base_added_later(own):
    widget = type("Older", (Released,), {"indent": own})()
    assert Released.indent.value_in(widget) == (0, 0, 0, 0)
    widget = type("Older", (Released,), {})()
    widget.indent = own
    assert (widget.indent, Released.indent.value_in(widget)) == (own, (0, 0, 0, 0))
    widget.indent = 2
    assert (widget.indent, Released.indent.value_in(widget)) == (2, (2, 2, 2, 2))
