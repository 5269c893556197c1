import warnings

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Chart, Label


async def test_a_default_from_a_mixin_is_checked_and_stays_state():
    class Narrow:
        width, text = 2, "abc"

    class Mine(Narrow, Label):
        wrap = False

    label = Mine()
    async with drive(tf.Row(label, Label("|")), rows=1, cols=4) as pilot:
        assert pilot.lines() == ["a…| "]
        label.width = 3
        await pilot.settle()
        assert pilot.lines() == ["abc|"]
    with pytest.raises((TypeError, ValueError), match="wide"):
        label.width = "wide"


@pytest.mark.parametrize(
    ("base", "name", "value", "right"),
    [
        (tf.App, "on_mount", lambda self: None, "on_start"),
        (tf.Widget, "render", lambda self: "text", "draw"),
        (tf.Widget, "on_click", lambda self, event: None, "on_mouse"),
        (tf.Widget, "can_focus", True, "focusable"),
        (tf.App, "BINDINGS", [], "@tf.binding"),
    ],
)
def test_a_name_from_another_framework_gets_a_warning(base, name, value, right):
    with pytest.warns(UserWarning, match=f"Mine.{name}; use {right}") as caught:
        type("Mine", (base,), {name: value})
    assert caught[0].filename == __file__


def test_a_class_that_has_the_right_hook_may_use_the_name_for_itself():
    with warnings.catch_warnings(action="error"):

        class Mine(tf.Widget):
            def on_mount(self):
                return "mine"

            def on_start(self):
                self.on_mount()

    assert Mine().on_mount() == "mine"


def test_an_assignment_that_would_do_nothing_gets_a_warning_but_not_in_a_subclass():
    class Mine(Chart):
        def remember(self, data):
            self.data = data

    with pytest.warns(UserWarning, match=r"Chart\.data changes nothing.*; use "):
        Chart().data = [1, 2]
    mine = Mine()
    with warnings.catch_warnings(action="error"):
        mine.remember([3])
    assert mine.data == [3]
