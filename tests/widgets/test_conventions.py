"""What holds for the options of every widget."""

import inspect
import random
import sys

import numpy as np
import pytest

import tuiframe as tf
from tests.widgets.test_every_widget import makers
from tuiframe import widgets as w
from tuiframe.testing import drive

MAKERS = makers(random.Random(0), None)
OPTIONS = [
    (name, parameter.name)
    for name in MAKERS
    for parameter in inspect.signature(getattr(w, name).__init__).parameters.values()
    if parameter.kind is parameter.KEYWORD_ONLY
]


@pytest.mark.parametrize("name", MAKERS)
def test_every_option_is_an_attribute(name):
    widget = MAKERS[name]()
    options = {option for owner, option in OPTIONS if owner == name} - {"x"}  # That is data.
    assert {option for option in options if not hasattr(widget, option)} == set()


@pytest.mark.parametrize(("name", "option"), [each for each in OPTIONS if each[1][:3] == "on_"])
def test_a_callback_is_checked_where_it_is_assigned(name, option):
    widget = MAKERS[name]()
    setattr(widget, option, print)
    with pytest.raises(TypeError, match=f"{option} takes a function"):
        setattr(widget, option, "save")
    assert getattr(widget, option) is print


@pytest.mark.parametrize(
    ("kind", "option"),
    [
        (w.RadioGroup, "format"),
        (w.Selector, "format"),
        (w.MultiSelector, "describe"),
        (w.Table, "filter"),
        (w.TextInput, "validate"),
    ],
)
def test_a_function_whose_result_is_needed_cannot_be_async(kind, option):
    async def slow(value):
        return value

    with pytest.raises(TypeError, match=f"{option} cannot be async"):
        kind(**{option: slow})


async def test_a_subclass_may_define_a_callback_as_a_method():
    heard = []

    class Switch(w.Checkbox):
        def on_change(self, value):
            heard.append(value)

    async with drive(Switch("on")) as pilot:
        await pilot.press("space")
    assert heard == [True]


@pytest.mark.parametrize(
    ("kind", "use"),
    [
        (w.Canvas, lambda it: it.point(0, 0)),
        (w.Chart, lambda it: it.append(1)),
        (w.Dialog, lambda it: it.button("OK")),
        (w.Plot, lambda it: it.append(1)),
        (w.ProgressBar, lambda it: it.advance()),
        (w.Reel, lambda it: it.append(w.Label())),
        (w.Selector, lambda it: it.append("ant")),
        (w.Tabs, lambda it: it.add("a", w.Label())),
        (w.Tree, lambda it: it.append("ant")),
    ],
)
def test_a_subclass_that_skips_init_is_told_so(kind, use):
    class Mine(kind):
        def __init__(self):
            pass

    with pytest.raises(AttributeError, match=r"Mine.__init__ must call super\(\).__init__\(\)"):
        use(Mine())


def test_the_history_of_a_plot_can_be_assigned_or_given_by_a_subclass():
    class Short(w.Sparkline):
        history = 3

    plot = Short(range(9))
    assert plot.values.tolist() == [6, 7, 8]
    plot.history = 5
    plot.append(9)
    assert (plot.values.tolist(), plot.x_range) == ([6, 7, 8, 9], range(6, 10))
    plot.history = 2
    plot.append(10)
    assert (plot.values.tolist(), plot.x_range) == ([9, 10], range(9, 11))


async def test_the_history_of_a_canvas_can_be_assigned():
    canvas = w.Canvas()
    canvas.point(0, 0)
    canvas.point(0, 2)
    async with drive(canvas, rows=1, cols=2) as pilot:
        canvas.history = 1
        await pilot.settle()
        assert pilot.lines() == [" ⠁"]


async def test_text_on_a_canvas_takes_the_roles_of_the_theme():
    canvas = w.Canvas()
    canvas.text(0, 0, "a", fg="error", bg="surface")
    async with drive(canvas, rows=1, cols=2) as pilot:
        cell, theme = pilot.frame[0, 0], canvas.theme
        assert (cell.glyph, cell.fg.rgb, cell.bg.rgb) == ("a", theme.error.rgb, theme.surface.rgb)


async def test_a_restart_takes_the_new_directory_and_environment(tmp_path):
    program = "import os; print(os.getcwd(), os.environ['WHO'], os.isatty(1))"
    process = w.Process([sys.executable, "-c", program], env={"WHO": "ant"})
    async with drive(process):
        await process.wait()
        process.cwd, process.env, process.tty = tmp_path, {"WHO": "bee"}, True
        process.restart()
        await process.wait()
        assert process.lines == [f"{tmp_path.resolve()} bee True"]
    with pytest.raises(TypeError, match="env is a dict"):
        process.env = ["WHO=ant"]


def test_a_dialog_tells_its_buttons_and_refuses_new_ones():
    dialog = w.Dialog("Save?", buttons=["Save", "Discard"], default="Discard")
    assert (list(dialog.buttons), dialog.default) == (["Save", "Discard"], "Discard")
    with pytest.raises(AttributeError, match="cannot change once it is made"):
        dialog.buttons = ["OK"]


async def test_a_notification_says_when_it_has_gone():
    gone = []
    async with drive(tf.App(w.Label())) as pilot:
        pilot.app.open(w.Notification("Saved", on_close=gone.append))
        await pilot.advance(5)
    assert gone == [None]


def test_a_dict_is_not_plotted_as_its_keys():
    with pytest.raises(TypeError, match="a sequence or an array of numbers"):
        w.Plot({1: 20, 2: 30})


def test_counts_may_be_numpy_integers():
    assert w.Log(["a", "b"], max_lines=np.int64(1)).lines == ["b"]
    assert w.TableColumn("a", width=np.int64(5)) == w.TableColumn("a", width=5)


@pytest.mark.parametrize("name", MAKERS)
def test_the_likeliest_private_names_are_left_to_subclasses(name):
    likely = "body buttons content data items job lines load lock path root run series text timer"
    taken = set(dir(MAKERS[name]())) & {f"_{each}" for each in [*likely.split(), "value"]}
    assert taken == set()


@pytest.mark.parametrize(
    ("kind", "name"),
    [(w.Selector, "items"), (w.Table, "rows"), (w.Tree, "nodes"), (w.ProgressBar, "value")],
)
def test_a_class_default_that_would_be_ignored_is_refused(kind, name):
    with pytest.raises(TypeError, match=f"Mine.{name} cannot have a class default"):
        type("Mine", (kind,), {name: []})
