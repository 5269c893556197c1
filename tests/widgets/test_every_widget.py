"""Random use of an app that holds every widget: it never raises, and never shows stale cells.

TUIFRAME_SEEDS=100:600 runs other seeds than the usual few.
"""

import asyncio
import io
import os
import random
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import rich.panel
import rich.text
from PIL import Image

import tuiframe as tf
from tests.support.emulator import Emulator
from tuiframe import widgets as w
from tuiframe.testing import drive

SEEDS = range(*map(int, os.environ.get("TUIFRAME_SEEDS", "0:12").split(":")))
STEPS = 150
OVERLAYS = ["CommandPalette", "Dialog", "Notification"]

TEXTS = ["", "ant", "two words", "世界 wide", "e\u0301 👩‍👩‍👧 🇸🇪", "שלום abc", "a\tb\n\x1b[31mc\r"]
TEXTS += [f"line {n}: " + "long " * n for n in (3, 30)]
MOVES = ["up", "down", "left", "right", "home", "end", "pageup", "pagedown"]
MOVES += ["backspace", "delete", "tab", "enter"]
KEYS = [*MOVES * 3, *["tab"] * 8, *["escape"] * 4, "space", "f10", *"ae1q/+-世"]
KEYS += [f"{modifier}+{key}" for modifier in ("shift", "ctrl", "alt") for key in MOVES]
TERMINALS = [
    tf.Capabilities(),
    tf.Capabilities(),
    tf.Capabilities(colors=0),
    tf.Capabilities(colors=16, unicode=False),
    tf.Capabilities(bitmaps="kitty", cell_size=(4, 2)),
    tf.Capabilities(bitmaps="sixel", cell_size=(6, 3)),
]


def makers(rng, clip):
    """By name, a function that makes each widget."""

    def text():
        return rng.choice(TEXTS)

    def items():
        return [f"{n} {text()}" for n in range(rng.choice([0, 1, 5, 60]))]

    def numbers(count=None):
        return [rng.gauss(5, 9) for _ in range(count or rng.choice([0, 1, 90]))]

    def direction():
        return rng.choice(["row", "column"])

    async def branch(node):
        return [w.TreeNode(text(), rng.choice([None, branch])) for _ in range(rng.randrange(5))]

    def canvas():
        made = w.Canvas()
        made.circle(8, 12, 7)
        made.text(2, 2, text())
        return made

    def menu():
        more = w.MenuItem("More", items=[w.MenuItem(each) for each in items()])
        tick = w.MenuItem(text(), checked=True, shortcut="f2")
        return w.Menu({"File": [tick, None, more, w.MenuItem("No", disabled=True)], "世界": []})

    pixels = np.random.default_rng(0).integers(0, 256, (12, 20, 4), np.uint8)
    return {
        "Button": lambda: w.Button(text()),
        "Canvas": canvas,
        "Chart": lambda: w.Chart(
            {"a": numbers(), "世界": numbers()},
            kind=rng.choice(["line", "scatter", "bar", "barh", "area", "histogram"]),
            title=text(),
        ),
        "Checkbox": lambda: w.Checkbox(text()),
        "Code": lambda: w.Code("\n".join(items()), language="python", wrap=rng.random() < 0.5),
        "Collapsible": lambda: w.Collapsible(
            w.Button(text()), title=text(), expanded=rng.random() < 0.5
        ),
        "CommandPalette": lambda: w.CommandPalette(dict.fromkeys(items(), int)),
        "Dialog": lambda: rng.choice([w.Dialog, w.Dialog.confirm, w.Dialog.prompt])(text()),
        "FileTree": lambda: w.FileTree(Path(tf.__file__).parent / "kit"),
        "Footer": w.Footer,
        "Gauge": lambda: w.Gauge(
            rng.uniform(0, 100), title=text(), kind=rng.choice(["bar", "dial"])
        ),
        "Header": lambda: w.Header(text(), status=text(), tone="warning", clock="%Y"),
        "Heatmap": lambda: w.Heatmap([numbers(9) for _ in range(4)], title=text()),
        "Label": lambda: w.Label(text(), wrap=rng.random() < 0.5),
        "Log": lambda: w.Log(items(), wrap=rng.random() < 0.5, max_lines=50),
        "Markdown": lambda: w.Markdown(
            f"# {text()}\n> - {text()}\n\n|a|世|\n|-|-:|\n|{text()}|1|\n```py\nif {text()}"
        ),
        "Menu": menu,
        "MultiSelector": lambda: w.MultiSelector(items()),
        # It lasts for steps of the test's clock, and longer than any run takes in real time.
        "Notification": lambda: w.Notification(text(), title=text(), seconds=1500),
        "Panel": lambda: w.Panel(w.Label(text()), title=text()),
        "Picture": lambda: w.Picture(tf.Visual.from_array(pixels)),
        "Plot": lambda: w.Plot(numbers(), title=text()),
        "Process": lambda: w.Process(["seq", "40"]),
        "ProgressBar": lambda: w.ProgressBar(3, maximum=9, title=text(), details=False),
        "QRCode": lambda: w.QRCode("hi"),
        "RadioGroup": lambda: w.RadioGroup(items()[:9], direction=direction()),
        "Reel": lambda: w.Reel(*map(w.Label, items()), circular=rng.random() < 0.5),
        "RichView": lambda: w.RichView(rich.panel.Panel(rich.text.Text(text()))),
        "Rule": lambda: w.Rule(text(), direction=direction()),
        "ScrollView": lambda: w.ScrollView(
            w.Label("\n".join(items()), wrap=False), horizontal=True, follow=rng.random() < 0.5
        ),
        "Select": lambda: w.Select(items()),
        "Selector": lambda: w.Selector(items(), describe=rng.choice([str.upper, lambda _: None])),
        "Slider": lambda: w.Slider(title=text()),
        "Sparkline": lambda: w.Sparkline(numbers()),
        # One frame, since the test's clock also moves with the real one.
        "Spinner": lambda: w.Spinner(text(), frames="世", active=False),
        "Split": lambda: w.Split(w.Label(text()), w.Button(text()), direction=direction()),
        "Stat": lambda: w.Stat(numbers(), title=text(), unit="ms", thresholds=(5, 15)),
        "Table": lambda: w.Table(
            [{"name": each, "n": rng.random()} for each in items()], multiple=rng.random() < 0.5
        ),
        "Tabs": lambda: w.Tabs({each: w.Label(each) for each in items()[:7]}, closable=True),
        "TextArea": lambda: w.TextArea(
            "\n".join(items()),
            wrap=rng.random() < 0.5,
            line_numbers=rng.random() < 0.5,
            language=rng.choice([None, "python"]),
            grow=rng.random() < 0.3,
            searchable=True,
        ),
        "TextInput": lambda: w.TextInput(text(), history=[], validate=str.isascii),
        "Tree": lambda: w.Tree([w.TreeNode(each, branch) for each in items()]),
        "Video": lambda: w.Video(clip, paused=rng.random() < 0.5),
    }


def nest(rng, widgets):
    """All the widgets in one, through a random tree of containers."""
    if len(widgets) == 1:
        return widgets[0]
    count = min(rng.randint(2, 5), len(widgets))
    parts = [nest(rng, widgets[at::count]) for at in range(count)]
    if len(widgets) > 8:
        return w.Tabs({f"{n} {rng.choice(TEXTS[:5])}": part for n, part in enumerate(parts)})
    kind = rng.choice(["Row", "Column", "Grid", "Panel", "Reel", "ScrollView", "Split"])
    if kind == "ScrollView":
        for part in parts:
            part.min_height, part.min_width = rng.randrange(14), rng.randrange(70)
        return w.ScrollView(tf.Column(*parts), horizontal=rng.random() < 0.5)
    if kind == "Split":
        return w.Split(parts[0], tf.Row(*parts[1:]), direction=rng.choice(["row", "column"]))
    if kind == "Grid":
        return tf.Grid(*parts, columns=2)
    return getattr(tf if hasattr(tf, kind) else w, kind)(*parts)


class InlineExecutor(ThreadPoolExecutor):
    """Does threads' work at once, so that none lands between a frame and its full redraw."""

    def submit(self, work, *args):
        future = Future()
        try:
            future.set_result(work(*args))
        except Exception as error:
            future.set_exception(error)
        return future


class Monkey:
    """Does one random thing at a time, as the user or as the program."""

    def __init__(self, rng, pilot, widgets, make, screen):
        self.rng, self.pilot, self.widgets, self.make = rng, pilot, widgets, make
        self.screen = screen
        self.actions = [self.key] * 9 + [self.bound_key, self.click, self.visit] * 3
        self.actions += [self.drag, self.wheel, self.hover, self.change] * 2
        self.actions += [self.paste, self.resize, self.open, self.toggle, self.wait]

    def choose(self):
        # The focus falls back to the bars of tabs so often that they would get half of all keys.
        idle = isinstance(self.pilot.app.focused, w.Tabs) and self.rng.random() < 0.5
        return self.visit if idle else self.rng.choice(self.actions)

    def place(self):
        """A cell of the screen: often of the focused widget, and then often on an edge."""
        rng, app = self.rng, self.pilot.app
        y, x, rows, cols = 0, 0, *app.size
        if app.focused is not None and rng.random() < 0.6:
            y, x, rows, cols = app.focused.bounds
        y += rng.choice([0, rows - 1, *[rng.randint(0, rows)] * 4])
        x += rng.choice([0, cols - 1, *[rng.randint(0, cols)] * 4])
        return max(y, 0), max(x, 0)

    def key(self):
        return "press", self.rng.choice(KEYS)

    def bound_key(self):
        keys = {key for binding in self.pilot.app.active_bindings for key in binding.keys}
        return "press", self.rng.choice(sorted(keys - {"ctrl+c"}) or KEYS)

    def click(self):
        at, clicks = self.place(), self.rng.choice([1, 1, 1, 2, 3])
        button = self.rng.choice(["left"] * 8 + ["middle", "right"])
        return "send", tf.Mouse("press", *at, button, clicks), tf.Mouse("release", *at, button)

    def drag(self):
        press = tf.Mouse("press", *self.place(), "left", 1)
        moves = [tf.Mouse("drag", *self.place(), "left") for _ in range(2)]
        # Sometimes the release is lost, as when it happens outside the window.
        release = [tf.Mouse("release", *self.place(), "left")] * (self.rng.random() < 0.8)
        return "send", press, *moves, *release

    def wheel(self):
        way = self.rng.choice(["up", "down", "down", "left", "right"])
        shift, ctrl = self.rng.random() < 0.2, self.rng.random() < 0.2
        return "send", tf.Mouse("wheel", *self.place(), way, shift=shift, ctrl=ctrl)

    def hover(self):
        return "hover", *self.place()

    def paste(self):
        return "paste", self.rng.choice(TEXTS)

    def resize(self):
        rng = self.rng
        most = rng.choice([(3, 6), (12, 30), *[(26, 70)] * 3])
        rows, cols = (rng.randint(size // 4, size) for size in most)
        self.screen.resize(max(rows, 1), max(cols, 1))
        return "resize", rows, cols

    def wait(self):
        return "advance", 600

    def open(self):
        self.pilot.app.open(self.make[self.rng.choice(OVERLAYS)]())
        return ("settle",)

    def visit(self):
        widget = self.rng.choice(self.widgets)
        widget.focus() if widget.focusable else widget.reveal()
        return ("settle",)

    def toggle(self):
        for widget in self.widgets:
            widget.visible, widget.disabled = True, False
        widget = self.rng.choice([each for each in self.widgets if each.plane] or self.widgets)
        widget.visible, widget.disabled = self.rng.choice([(False, False), (True, True)])
        return ("settle",)

    def change(self):
        text, number = self.rng.choice(TEXTS), self.rng.uniform(0, 9)
        for widget in self.widgets:
            match widget:
                case w.Label() | w.Button() | w.Checkbox():
                    widget.text = text
                case w.Plot() | w.Sparkline() | w.Chart():
                    widget.append(number)
                case w.Gauge() | w.ProgressBar() | w.Slider():
                    widget.value = number
                case w.Markdown():
                    widget.write(text)
                case w.Log():
                    widget.append(text)
                case w.Table():
                    widget.append({"name": text, "n": number})
                case w.Reel():
                    widget.append(w.Label(text))
                case w.Selector() | w.MultiSelector():
                    widget.items = [*widget.items[1:], text]
        return ("settle",)


def differences(stale, fresh):
    places = [at for at in np.ndindex(stale.size) if stale[at] != fresh[at]]
    cells = [f"{at}: {stale[at]} became {fresh[at]}" for at in places[:5]]
    return "\n".join([*cells, *stale.lines(), "became", *fresh.lines()])


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    """An animation so slow that only the test's clock moves it on."""
    path = tmp_path_factory.mktemp("media") / "slow.gif"
    first, *rest = (Image.new("RGB", (16, 12), color) for color in ("red", "green", "blue"))
    first.save(path, save_all=True, append_images=rest, duration=600_000)
    return path


def test_no_widget_is_left_out(clip):
    exported = {name: getattr(w, name) for name in w.__all__}
    classes = {
        n: c for n, c in exported.items() if isinstance(c, type) and issubclass(c, tf.Widget)
    }
    assert {name: type(make()) for name, make in makers(random.Random(0), clip).items()} == classes


@pytest.mark.parametrize("seed", SEEDS)
async def test_the_screen_always_equals_a_full_redraw(seed, clip):
    asyncio.get_running_loop().set_default_executor(InlineExecutor())
    rng, terminal = random.Random(seed), TERMINALS[seed % len(TERMINALS)]
    make = makers(rng, clip)
    widgets = [each() for name, each in make.items() if name not in OVERLAYS]
    rng.shuffle(widgets)
    app = tf.App(nest(rng, widgets), theme=rng.choice(tf.Theme.NAMES))
    sent, screen = io.BytesIO(), Emulator(20, 60)
    screen.feed(b"\x1b[?2027h\x1b[?7l")
    # A full redraw also drops what is cached, so some runs must go a while without one.
    often = rng.choice([1, 0.2])

    async with drive(app, rows=20, cols=60, capabilities=terminal, tee=sent) as pilot:
        process = next(each for each in widgets if isinstance(each, w.Process))
        await pilot.wait_for(lambda: process.returncode is not None)
        monkey = Monkey(rng, pilot, widgets, make, screen)
        for step in range(STEPS):
            chosen = monkey.choose()
            method, *arguments = chosen()
            print(step, chosen.__name__, *arguments, "on", type(app.focused).__name__)
            await getattr(pilot, method)(*arguments)
            await pilot.advance(0)
            frame, cursor = pilot.frame, pilot.cursor

            screen.feed(sent.getvalue())
            sent.seek(0)
            sent.truncate()
            # Reading the emulator is slow. A cell that it got wrong stays wrong for a while.
            if step % 3 == 0 and all(frame.size) and terminal.unicode and not terminal.bitmaps:
                if terminal.colors and step % 9 == 0:
                    screen.assert_shows(frame)
                else:
                    assert screen.lines() == frame.lines()
                assert cursor in (None, screen.cursor)

            if rng.random() < often:
                app.theme = app.theme
                await pilot.advance(0)
                assert frame == pilot.frame, differences(frame, pilot.frame)
                assert cursor == pilot.cursor
