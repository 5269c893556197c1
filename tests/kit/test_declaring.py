import inspect
import pydoc
from collections.abc import Callable

import pytest

import tuiframe as tf
from tuiframe import kit
from tuiframe.testing import drive
from tuiframe.widgets import Label, Panel


@kit.options
class Badge(tf.Widget):
    text: kit.option[str] = kit.option(check=kit.checks.string, kw_only=False)
    count: kit.option[int] = kit.option(default=1, check=kit.checks.cells)
    on_press: Callable[[], object] | None = kit.callback()

    def draw(self, plane):
        plane.put_text(0, 0, f"{self.text} {self.count}")


async def test_an_option_is_a_parameter_and_state():
    badge = Badge("new", count=None, width=6)
    async with drive(tf.Row(badge, Label("|")), rows=1, cols=7) as pilot:
        assert pilot.lines() == ["new 1 |"]
        badge.count = 12
        await pilot.settle()
        assert pilot.lines() == ["new 12|"]


def test_a_subclass_adds_options_and_changes_defaults():
    @kit.options
    class Loud(Badge):
        count = 9
        volume: kit.option[int] = kit.option(default=11)

    loud = Loud("hi", height=1)
    assert (loud.text, loud.count, loud.volume, loud.height) == ("hi", 9, 11, 1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Badge(), "needs the argument 'text'"),
        (lambda: Badge("a", 2), "takes text by position"),
        (lambda: Badge("a", text="b"), "multiple values"),
        (lambda: Badge("a", colour=1), "no option 'colour'"),
        (lambda: Badge(5), "expected a str"),
        (lambda: Badge("a", on_press=3), "on_press takes a function"),
    ],
)
def test_a_wrong_call_is_named(make, message):
    with pytest.raises(TypeError, match=message):
        make()


def test_help_shows_the_real_defaults():
    assert "count: int = 1" in pydoc.render_doc(Badge, renderer=pydoc.plaintext)
    assert inspect.signature(Label).parameters["wrap"].default is True
    assert inspect.signature(Panel).parameters["border"].default == "rounded"
