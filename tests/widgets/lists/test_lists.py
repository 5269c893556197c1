"""What holds for every widget on the scrolling list."""

import random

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
