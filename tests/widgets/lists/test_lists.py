"""What holds for every widget on the scrolling list."""

import asyncio
import random
import re
import threading

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Log, MultiSelector, Process, Selector, Table, Tree

WORDS = [f"世界 👩‍🚀 שלום\t{n} " * (n % 4) + f"word {n}" for n in range(40)]
KEYS = "up down left right pageup pagedown home end enter space escape backspace / s S w n N c 1 世"
KEYS += " shift+up shift+down shift+right ctrl+a ctrl+u tab"

MAKERS = {
    "selector": lambda words: Selector(words, describe=lambda word: word * (len(word) % 3)),
    "multi": MultiSelector,
    "tree": lambda words: Tree({word: {word: words} for word in words}),
    "table": lambda words: Table([(w, len(w) / 3, w) for w in words], key=0, multiple=True),
    "log": lambda words: Log(words, max_lines=50),
    "process": lambda words: Process(["printf", "%s\\n", *words] if words else ["true"]),
}


def cells(pilot):
    rows, cols = pilot.app.size
    return [pilot.frame[y, x] for y in range(rows) for x in range(cols)]


@pytest.mark.parametrize("kind", MAKERS)
@pytest.mark.parametrize("words", [[], WORDS], ids=["empty", "wide"])
@pytest.mark.parametrize("size", [(0, 0), (1, 1), (2, 3)], ids=str)
async def test_any_size_takes_any_key(kind, words, size):
    widget = MAKERS[kind](words)
    async with drive(widget, rows=size[0], cols=size[1]) as pilot:
        if kind == "process":
            await widget.wait()
        await pilot.press(*KEYS.split())
        await pilot.click(0, 0, clicks=2)
        await pilot.wheel(0, 0)
        assert [tf.text.width(line) for line in pilot.lines()] == [size[1]] * size[0]


@pytest.mark.parametrize("kind", [kind for kind in MAKERS if kind != "process"])
@pytest.mark.parametrize("seed", range(2))
async def test_after_any_input_the_screen_equals_a_full_redraw(kind, seed):
    rng, widget = random.Random(seed), MAKERS[kind](WORDS)

    def place():
        return rng.randrange(-1, widget.size[0] + 1), rng.randrange(-1, widget.size[1] + 1)

    async with drive(widget, rows=8, cols=24) as pilot:
        for step in range(200):
            chance = rng.random()
            if chance < 0.6:
                await pilot.press(rng.choice(KEYS.split()))
            elif chance < 0.7:
                await pilot.click(*place(), clicks=rng.choice([1, 2]))
            elif chance < 0.78:
                await pilot.drag(place(), place())
            elif chance < 0.85:
                await pilot.wheel(*place(), direction=rng.choice(["up", "down", "left", "right"]))
            elif chance < 0.9:
                await pilot.resize(rng.randrange(10), rng.randrange(30))
            elif chance < 0.99:
                word = f"new {step}"
                widget.append((word, step, None) if kind == "table" else word)
            else:
                widget.clear()
            await pilot.settle()
            before = cells(pilot)
            widget.refresh()
            await pilot.settle()
            assert cells(pilot) == before, step


@pytest.mark.parametrize("kind", MAKERS)
async def test_a_disabled_list_is_muted(kind):
    widget = MAKERS[kind](["word"])
    widget.disabled = True
    async with drive(widget, rows=3, cols=12) as pilot:
        colors = {cell.fg for cell in cells(pilot) if cell.glyph.strip()}
        assert colors == {widget.theme.muted}


@pytest.mark.parametrize("kind", ["selector", "multi", "tree", "table"])
async def test_the_wheel_passes_outward_at_the_end(kind):
    widget, passed = MAKERS[kind](list("abcdef")), []

    class Outer(tf.Column):
        def on_mouse(self, event):
            passed.append(event.button)

    async with drive(Outer(widget), rows=5, cols=24) as pilot:
        await pilot.wheel(1, 1, direction="up")
        await pilot.wheel(1, 1, direction="down")
        assert passed == ["up"]


@pytest.mark.parametrize("kind", ["selector", "multi", "tree", "table"])
async def test_the_lists_share_their_names(kind):
    widget = MAKERS[kind](["ant", "bee", "cat"])
    async with drive(widget) as pilot:
        await pilot.press("down")
        assert (widget.index, widget.highlighted) == (1, widget.shown[1])
        with pytest.raises(AttributeError, match="cannot be assigned"):
            widget.highlighted = None
        with pytest.warns(UserWarning, match="changes nothing that shows"):
            widget.data = []
    assert [name for name in dir(widget) if re.fullmatch("_(?!tf_)[a-z].*", name)] == []


@pytest.mark.parametrize("kind", ["selector", "multi", "tree", "table"])
async def test_another_thread_may_change_anything(kind):
    widget, rng, done = MAKERS[kind](WORDS[:9]), random.Random(0), threading.Event()
    data = {"tree": "nodes", "table": "rows"}.get(kind, "items")

    def change():
        while not done.wait(0.0005):
            words = WORDS[: rng.randrange(30)]
            setattr(widget, data, [(w, len(w)) for w in words] if kind == "table" else words)
            widget.append(("new", 1) if kind == "table" else "new")
            widget.query = rng.choice(["", "", "1", "word"])
            if kind == "table":
                widget.sort(rng.choice([None, "1"]), descending=rng.random() < 0.5)
                widget.discard("new")
                widget.max_row_height, widget.frozen_columns = rng.choice([(1, 0), (3, 1)])
            assert len(widget.shown) <= len(words) + 1

    async with drive(widget, rows=6, cols=30) as pilot:
        changing = asyncio.create_task(asyncio.to_thread(change))
        try:
            for key in ["down", "space", "end", "right", "ctrl+a", "pageup", "enter"] * 2:
                await pilot.press(key)
        finally:
            done.set()
        await changing
        await pilot.settle()
        before = cells(pilot)
        widget.refresh()
        await pilot.settle()
        assert cells(pilot) == before
