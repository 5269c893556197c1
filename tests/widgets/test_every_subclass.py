"""Every widget can be subclassed freely, moved, and assigned to from any thread."""

import asyncio
import inspect
import random
import re
import sys
import threading

import pytest

import tuiframe as tf
from tests.widgets.test_every_widget import KEYS, clip, makers
from tuiframe import widgets as w
from tuiframe.testing import drive

__all__ = ["clip"]

NAMES = list(makers(random.Random(0), None))
PLACED = [name for name in NAMES if not issubclass(getattr(w, name), tf.Overlay)]
COMMON = {
    "width": ["auto", 9, "1fr"],
    "height": ["auto", 3, "50%"],
    "min_width": [0, 4],
    "min_height": [0, 2],
    "max_width": [None, 30],
    "max_height": [None, 5],
    "visible": [True, False],
    "disabled": [True, False],
}
CANDIDATES = [
    None,
    True,
    False,
    0,
    1,
    3,
    0.5,
    70,
    "",
    "世界 wide",
    "error",
    "ms",
    "center",
    ("1", "2"),
]
CANDIDATES += ["row", "column", "double", "bold", "python", "dial", "bar", "top", "braille"]


def make(name, clip, seed=1):
    return makers(random.Random(seed), clip)[name]()


async def show(pilot, widget):
    is_overlay = isinstance(widget, tf.Overlay)
    pilot.app.open(widget) if is_overlay else pilot.app.screen.mount(widget)
    await pilot.settle()


async def use(pilot):
    for key in sorted(set(KEYS) - {"escape"}):
        await pilot.press(key)
    await pilot.click(1, 2)
    await pilot.drag((0, 1), (2, 6))
    await pilot.wheel(1, 1, direction="down")
    await pilot.resize(7, 24)


@pytest.mark.parametrize("name", NAMES)
async def test_names_with_one_underscore_are_left_to_subclasses(name, clip):
    widget = make(name, clip)
    async with drive(tf.Column(), rows=8, cols=30) as pilot:
        await show(pilot, widget)
        await use(pilot)
    # Two underscores in the source give `_Class__name`. The last two are Python's own.
    allowed = re.compile(r"[^_]|__|_[A-Z]\w*__|_tf_|_abc_|_is_protocol")
    assert [each for each in dir(widget) if not allowed.match(each)] == []


@pytest.mark.parametrize("name", NAMES)
async def test_a_binding_may_be_named_like_an_inherited_method(name, clip):
    called = []

    def bound(method, key):
        return tf.binding(key)(lambda self: called.append(method))

    widget = make(name, clip)
    methods = ["refresh", "focus", "remove", "reveal"]
    members = {method: bound(method, f"ctrl+f{n}") for n, method in enumerate(methods, 1)}
    widget.__class__ = type("Mine", (type(widget),), members | {"focusable": True})
    async with drive(tf.Column(), rows=8, cols=30) as pilot:
        await show(pilot, widget)
        tf.Widget.focus(widget)
        await pilot.press("ctrl+f1", "ctrl+f2", "ctrl+f3", "ctrl+f4")
        await use(pilot)
    assert called == methods


@pytest.mark.parametrize("name", PLACED)
async def test_a_moved_widget_shows_what_a_new_one_does(name, clip):
    async def screen(moves):
        widget, homes = make(name, clip), [tf.Column(), tf.Column()]
        async with drive(tf.Column(*homes), rows=8, cols=30) as pilot:
            for at in moves:
                widget.remove()
                homes[at].mount(widget)
                await pilot.settle()
            if name == "Process":
                await widget.wait()
            await pilot.press("down", "right")
            return pilot.lines()

    assert await screen([1, 0, 1]) == await screen([1])


def settings(name, clip):
    """For each option of a widget, the values that it takes."""
    parameters = inspect.signature(getattr(w, name).__init__).parameters
    samples, trial = [make(name, clip, seed) for seed in range(3)], make(name, clip)
    found = dict(COMMON)
    for option in (each for each in parameters if hasattr(type(trial), each)):
        own = [getattr(sample, option) for sample in samples]
        for value in [*own, *CANDIDATES] if not isinstance(own[0], tf.Widget) else ():
            try:
                setattr(trial, option, value)
            except (TypeError, ValueError, AttributeError, LookupError, OSError, tf.MediaError):
                continue
            found.setdefault(option, []).append(value)
    return found


MOVES = ["down", "up", "end", "home", "right", "pagedown", "a"]


@pytest.fixture
def eager_threads():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("name", NAMES)
async def test_a_second_thread_may_assign_every_option(name, clip):
    values, widget, rng = settings(name, clip), make(name, clip), random.Random(0)
    done, failures, keys = threading.Event(), [], []

    def assign():
        while not done.wait(1e-4):
            for option in rng.sample(sorted(values), len(values)):
                hides = option in ("visible", "disabled") and rng.random() < 0.9
                try:
                    setattr(
                        widget,
                        option,
                        values[option][option == "disabled"]
                        if hides
                        else rng.choice(values[option]),
                    )
                except (ValueError, LookupError):
                    pass  # It does not go with the value of another option.
                except Exception as error:
                    failures.append(error)

    async with drive(tf.Column(), rows=8, cols=30) as pilot:
        await show(pilot, widget)
        thread, first = threading.Thread(target=assign), pilot.app.stats.renders
        thread.start()
        try:
            while pilot.app.running and pilot.app.stats.renders < first + 30:
                keys.append(asyncio.ensure_future(pilot.press(*rng.choices(MOVES, k=2))))
                keys.append(asyncio.ensure_future(pilot.click(rng.randrange(3), rng.randrange(30))))
                pilot.app.theme = pilot.app.theme
                await asyncio.sleep(0.002)
        finally:
            done.set()
            await asyncio.to_thread(thread.join)
        await asyncio.gather(*keys)
        assert (pilot.app.running, failures) == (True, [])
