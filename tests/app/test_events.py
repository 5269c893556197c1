import asyncio

import pytest

import tuiframe as tf
from tests.support.wire import Wire, until
from tuiframe.testing import drive
from tuiframe.widgets import Label


class Listener:
    takes = ""

    def hear(self, what):
        self.log.append(f"{self.name} {what}")
        return what in self.takes.split()

    def on_key(self, event):
        return self.hear(event.name)

    async def on_paste(self, event):
        await asyncio.sleep(0)
        return self.hear(event.text)

    def on_mouse(self, event):
        return self.hear(f"{event.action}@{event.y},{event.x}")


class Box(Listener, tf.Row):
    def __init__(self, name, log, *children, focusable=False, takes="", **options):
        super().__init__(*children, **options)
        self.name, self.log, self.focusable, self.takes = name, log, focusable, takes


class Top(Listener, tf.App):
    name = "app"

    def __init__(self, widget):
        super().__init__(widget)
        self.log = widget.log


async def test_keys_and_pastes_bubble_from_the_focus_until_taken():
    log = []
    tree = Box("outer", log, Box("inner", log, focusable=True, takes="a"), takes="b")
    async with drive(Top(tree)) as pilot:
        await pilot.press("a", "c")
        await pilot.paste("b")
    assert log == ["inner a", "inner c", "outer c", "app c", "inner b", "outer b"]


async def test_the_mouse_goes_to_the_topmost_widget_in_its_own_coordinates():
    log, stack = [], tf.Widget()
    stack.mount(Box("below", log, width="1fr", height="1fr"))
    stack.mount(Box("above", log, width=3, height=2))
    async with drive(Top(Box("outer", log, stack, padding=1))) as pilot:
        await pilot.hover(2, 3)
        await pilot.hover(2, 4)
    assert log[:3] == ["above move@1,2", "outer move@2,3", "app move@2,3"]
    assert log[3] == "below move@1,3"


async def test_a_drag_stays_with_the_widget_that_was_pressed():
    log = []
    async with drive(tf.Row(Box("a", log, width=5), Box("b", log, width=5))) as pilot:
        await pilot.drag((0, 6), (0, 1))
        await pilot.wheel(0, 1)
    assert log == ["b press@0,1", "b drag@0,-4", "b release@0,-4", "a wheel@0,1"]


async def test_a_disabled_family_takes_no_input():
    log = []
    inner = Box("inner", log, focusable=True, width=5)
    async with drive(Box("outer", log, tf.Row(inner, disabled=True))) as pilot:
        await pilot.hover(0, 0)
        await pilot.press("a")
        assert (log, inner.enabled, inner.focused) == (["outer move@0,0", "outer a"], False, False)


async def test_hover_redraws_the_widgets_that_show_it():
    class Spot(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, "o" if self.hovered else ".")

    async with drive(tf.Row(Spot(), Spot()), rows=1, cols=2) as pilot:
        for x, line in [(0, "o."), (1, ".o")]:
            await pilot.hover(0, x)
            assert pilot.lines() == [line]


class Counter(tf.Widget):
    focusable = True
    count = tf.state(0)

    @tf.binding("up", "+", help="Add one")
    def increment(self):
        self.count += 1

    @tf.binding("Ctrl+R", anywhere=True)
    async def reset(self):
        self.count = 0

    @tf.binding("down")
    def decrement(self):
        if not self.count:
            return False
        self.count -= 1
        return True


async def test_bindings():
    class Double(Counter):
        def increment(self):
            self.count += 2

    one, two, passed = Counter(), Double(), []
    async with drive(tf.Row(one, two)) as pilot:
        pilot.app.bind("down", action=lambda: passed.append("down"))
        await pilot.press("down", "up", "+", "+", "down", "tab", "up")
        await pilot.send(tf.Key("up", action="repeat"), tf.Key("up", action="release"))
        assert (one.count, two.count, passed) == (2, 4, ["down"])
        two.focusable = False
        own = one.bind("up", action=lambda: passed.append("own"), anywhere=True)
        await pilot.press("tab", "up")
        one.unbind(own)
        await pilot.press("up")
        assert (one.count, passed) == (3, ["down", "own"])


async def test_a_binding_for_anywhere_works_while_its_widget_shows():
    counter = Counter()
    async with drive(tf.Row(Box("box", [], focusable=True), counter)) as pilot:
        for visible, left in [(True, 0), (False, 5)]:
            counter.count, counter.visible = 5, visible
            await pilot.press("up", "ctrl+r")
            assert counter.count == left


def test_a_bad_binding_is_refused():
    with pytest.raises(ValueError, match="contrl"):
        tf.binding("contrl+x")
    with pytest.raises(TypeError, match="at least one key"):
        tf.binding(lambda self: None)


async def test_slow_handlers_keep_the_order_of_keys():
    class Slow(tf.App):
        async def on_key(self, event):
            await asyncio.sleep(0.003 if event.name in "aeiou" else 0)
            seen.append(event.text)

    seen, wire, text = [], Wire(1, 1), "thequickbrownfox" * 3
    running = asyncio.create_task(Slow(Label()).run_async(terminal=wire.terminal))
    wire.type(text + "\x03")
    await running
    assert "".join(seen) == text


async def test_ctrl_c_exits_unless_it_is_bound():
    async with drive(Label()) as pilot:
        bound = pilot.app.bind("ctrl+c", action=lambda: None)
        await pilot.press("ctrl+c")
        await pilot.advance(5)
        assert pilot.app.running
        pilot.app.unbind(bound)
        await pilot.press("ctrl+c")
        assert not pilot.app.running


async def test_ctrl_c_gets_past_a_handler_that_never_returns():
    class Stuck(tf.App):
        async def on_key(self, event):
            await asyncio.Future()

    wire = Wire(1, 1)
    wire.type("a\x03")
    assert await Stuck(Label()).run_async(terminal=wire.terminal) is None


async def test_resizes_and_window_focus_reach_the_app():
    class Watcher(tf.App):
        def on_resize(self, event):
            log.append(event)

        on_focus = on_resize

    class Half(tf.Widget):
        def on_resize(self, event):
            sizes.append((event.rows, event.cols))

    log, sizes = [], []
    async with drive(Watcher(tf.Row(Half(), tf.Widget())), rows=2, cols=8) as pilot:
        await pilot.resize(0, 0)
        await pilot.send(tf.Focus(False))
    assert log == [tf.Resize(2, 8), tf.Resize(0, 0), tf.Focus(False)]
    assert sizes == [(2, 4), (0, 0)]


async def test_screens_keep_their_state_and_their_focus():
    first, second = tf.Row(Counter(), Counter()), Label("second")
    async with drive(first, rows=1, cols=6) as pilot:
        app = pilot.app
        await pilot.press("tab")
        app.push_screen(second)
        await pilot.press("up")
        assert (pilot.lines(), app.screen, first.running) == (["second"], second, True)
        assert second.plane.pile is not first.plane.pile
        app.push_screen(first)
        second.text = "later"
        await pilot.press("up")
        assert [counter.count for counter in first.children] == [0, 1]
        assert app.pop_screen() is first
        await pilot.settle()
        assert (pilot.lines(), first.running) == (["later "], False)
        with pytest.raises(RuntimeError, match="no screen to go back to"):
            app.pop_screen()


async def test_title_clipboard_and_cursor_reach_the_terminal():
    class Field(tf.Widget):
        focusable = True

        def draw(self, plane):
            self.cursor = 0, 2

    wire = Wire(3, 8)
    app = tf.App(tf.Row(Field(), padding=1), title="a title")
    running = asyncio.create_task(app.run_async(terminal=wire.terminal))
    await until(lambda: wire.screen.vt.mode(1049) and wire.screen.cursor == (1, 3))
    app.copy("hi")
    sent = wire.take()
    app.exit()
    await running
    assert b"\x1b]2;a title" in sent
    assert b"\x1b]52;c;aGk=" in sent


async def test_type_ahead_waits_for_the_first_step_of_an_async_callback():
    class Asking(tf.App):
        def on_key(self, event):
            self.emit(self.ask)

        async def ask(self):
            self.exit(await self.open(Answer()))

    class Answer(tf.Overlay):
        def on_key(self, event):
            self.close(event.name)

    wire = Wire(2, 2)
    wire.type("?y")
    assert await Asking(Label()).run_async(terminal=wire.terminal) == "y"


async def test_a_binding_with_priority_comes_ahead_of_a_text_field():
    heard, field = [], tf.widgets.TextInput()
    app = tf.App(field)
    app.bind("ctrl+p", "?", action=lambda: heard.append("first"), help="Go", priority=True)
    app.bind("!", action=lambda: heard.append("last"))
    async with drive(app) as pilot:
        await pilot.press("ctrl+p", "?", "!")
        assert (heard, field.value) == (["first", "first"], "!")
        assert app.active_bindings[0].keys == ("ctrl+p", "?")
