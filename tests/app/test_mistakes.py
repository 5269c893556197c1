"""A newcomer's mistakes, and the errors that name them."""

import asyncio
import math

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label


def widget(**members):
    return type("Mine", (tf.Widget,), {"focusable": True, **members})()


def composing(self):
    yield Label("a")


async def composing_later(self):
    return Label("a")


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"measure": lambda *_: ("3", 1)}, r"Mine.measure gave \('3', 1\)"),
        ({"measure": lambda *_: (math.nan, 1)}, r"Mine.measure gave \(nan, 1\)"),
        ({"measure": lambda *_: 3}, "Mine.measure gave 3"),
        ({"arrange": lambda *_: None}, "Mine.arrange must yield or return"),
        ({"arrange": lambda self, *_: [(self, (0, 0, 1.5, 1))]}, "Mine.arrange gave .* integers"),
        ({"draw": lambda *_: "hello"}, "Mine.draw returned text"),
        ({"compose": composing}, "put several in a container"),
        ({"compose": composing_later}, "compose cannot be async"),
        ({"cursor": tf.state(0)}, "cursor is the terminal's"),
    ],
)
async def test_a_hook_that_gives_nonsense(members, message):
    with pytest.raises(TypeError, match=message):
        async with drive(tf.Column(widget(**members))):
            pass


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: widget(enabled=tf.state(False)), "Mine.enabled would hide .* rename it"),
        (lambda: widget(running=False), "Mine.running would hide"),
        (lambda: widget(size=lambda self: 3), "Mine.size would hide"),
        (lambda: widget(width=lambda self: 3), "Mine.width would hide"),
        (lambda: widget(cursor=0), "cursor is the terminal's"),
        (lambda: setattr(widget(), "cursor", 0), "cursor is the terminal's"),
        (lambda: setattr(tf.App(), "title", Label("a")), "give the widget another name"),
        (lambda: tf.Column([Label("a")]), r"Column\(\*widgets\)"),
        (lambda: tf.Overlay(on_close="quit"), "on_close is a function"),
        (lambda: type("Mine", (tf.Row,), {"inset": "1"})(), "Mine.inset is a whole number"),
        (lambda: widget().every(print, 1), "seconds and then a function"),
    ],
)
def test_a_mistake_fails_where_it_is_made(mistake, message):
    with pytest.raises(TypeError, match=message):
        mistake()


def test_a_property_may_still_be_overridden_by_one():
    assert widget(children=property(lambda self: ("a",))).children == ("a",)


async def test_an_overlay_that_forgets_its_base():
    class Forgetful(tf.Overlay):
        def __init__(self):
            pass

    async with drive(Label("a")) as pilot:
        with pytest.raises(TypeError, match=r"Forgetful.__init__ must call super"):
            pilot.app.open(Forgetful())


async def test_another_thread_may_not_change_the_tree():
    async with drive(column := tf.Column(label := Label("a"))) as pilot:
        for change, *arguments in (
            (column.mount, Label("b")),
            (label.remove,),
            (pilot.app.open, tf.Overlay()),
            (pilot.app.push_screen, Label("b")),
        ):
            with pytest.raises(RuntimeError, match=r"after\(0, function\)"):
                await asyncio.to_thread(change, *arguments)
        assert column.children == (label,)
        assert pilot.app.screen is column
