"""Hooks that change the tree while the app is changing it."""

import asyncio
import random

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Label


class Editor(tf.Widget):
    focusable = True

    def on_focus(self, event):
        if not event.focused:
            self.remove()


async def test_a_widget_that_closes_on_losing_the_focus_can_be_removed():
    editor, button = Editor(), Button("ok")
    async with drive(column := tf.Column(editor, button)) as pilot:
        editor.remove()
        await pilot.settle()
        assert column.children == (button,)
        assert button.focused


async def test_an_overlay_opened_on_losing_the_focus_lies_above_the_one_that_took_it():
    class Checked(tf.Widget):
        focusable = True

        def on_focus(self, event):
            if not event.focused and self.running:
                self.app.open(tf.Overlay(Label("inner")))

    async with drive(Checked(), rows=1, cols=5) as pilot:
        pilot.app.open(tf.Overlay(Label("outer")))
        await pilot.settle()
        assert pilot.lines() == ["inner"]
        await pilot.press("escape")
        assert pilot.lines() == ["outer"]


async def test_a_screen_may_pop_itself_as_it_starts():
    class Splash(tf.Widget):
        def on_start(self):
            self.app.pop_screen()

    async with drive(Label("home"), rows=1, cols=4) as pilot:
        pilot.app.push_screen(Splash())
        await pilot.settle()
        assert pilot.lines() == ["home"]


async def test_a_timer_from_on_stop_does_not_outlive_its_widget():
    ticks = []

    class Late(tf.Widget):
        def on_stop(self):
            self.every(1, lambda: ticks.append(1))

    async with drive(tf.Column(late := Late())) as pilot:
        late.remove()
        await pilot.advance(5)
    assert not ticks


async def test_a_cancelled_error_from_a_handler_ends_the_app_instead_of_deafening_it():
    class Reader(tf.Widget):
        def on_key(self, event):
            future = asyncio.Future()
            future.cancel()
            future.result()

    with pytest.raises(RuntimeError, match="raised CancelledError"):
        async with drive(Reader()) as pilot:
            await pilot.press("a")


class Meddling:
    """An app whose widgets do anything to each other, from any hook, `budget` times."""

    def __init__(self, seed):
        self.random, self.budget, self.widgets = random.Random(seed), 3, []
        self.app = tf.App(self.box(self.box(self.box(), self.box()), self.box(self.box())))

    def box(self, *children, kind=tf.Column, **options):
        meddling = self

        class Meddler(kind):
            focusable = self.random.random() < 0.6
            started = False

            def on_start(self):
                assert self.running
                assert not self.started
                self.started = True
                meddling.meddle(self)

            def on_stop(self):
                assert self.started
                self.started = False
                meddling.meddle(self)

            def meddle(self, _):
                meddling.meddle(self)

            on_resize = on_focus = on_key = on_mouse = on_child_removed = draw = meddle

        self.widgets.append(Meddler(*children, min_height=1, **options))
        return self.widgets[-1]

    def meddle(self, widget):
        if self.budget <= 0 or self.random.random() > 0.35 or not self.app.running:
            return
        self.budget -= 1
        other = self.random.choice([each for each in self.widgets if each.running] or [widget])
        target = self.random.choice([widget, widget.parent or widget, other])
        match self.random.randrange(8):
            case 0 | 1 if target.parent is not None or isinstance(target, tf.Overlay):
                target.remove()
            case 2:
                target.mount(self.box(self.box()))
            case 3 if target.focusable:
                target.focus()
            case 4:
                target.visible = not target.visible
            case 5 if len(self.app._tf_node.runtime.screens) > 1:
                self.app.pop_screen()
            case 6:
                self.app.push_screen(self.box(self.box()))
            case 7:
                self.app.open(self.box(self.box(), kind=tf.Overlay, dim=True))


async def test_every_start_gets_one_stop_whatever_the_hooks_do():
    for seed in range(120):
        meddling = Meddling(seed)
        async with drive(meddling.app, rows=10, cols=10) as pilot:
            for event in (tf.Key("tab"), tf.Mouse("press", 2, 2, "left", 1), tf.Key("escape")):
                meddling.budget = 4
                await pilot.send(event)
                assert pilot.app.focused is None or pilot.app.focused.running, seed
                for widget in meddling.widgets:
                    assert all(child.running == widget.running for child in widget.children), seed
            meddling.budget = 3
        assert not any(each.running or each.started for each in meddling.widgets), seed


async def test_a_screen_that_was_removed_can_be_pushed_again():
    async with drive(label := Label("a"), rows=1, cols=1) as pilot:
        label.remove()
        pilot.app.push_screen(label)
        await pilot.settle()
        assert pilot.lines() == ["a"]
