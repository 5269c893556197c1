"""The longest time for which one action on a lot of data holds the event loop.

That is the CPU time of the loop's thread between two of its looks for input, from the action until
all the work that it started is done. To run some cases: `python -m benchmarks.stalls radio tabs`.
"""

import argparse
import asyncio
import gc
import selectors
import time
from collections.abc import Awaitable, Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

import tuiframe as tf
from benchmarks.host import COLS, ROWS
from benchmarks.report import duration, table
from tuiframe.testing import Pilot, drive
from tuiframe.widgets import (
    Canvas,
    Chart,
    Code,
    Label,
    Log,
    Markdown,
    MultiSelector,
    RadioGroup,
    ScrollView,
    Selector,
    Table,
    Tabs,
    Tree,
    TreeNode,
)

Scene: TypeAlias = tuple[tf.Widget, Callable[[Pilot], Awaitable[object] | None]]
"""A widget, and what is done to it once it shows."""

_IDLE = 0.25  # The work is done when the process has used next to no CPU for this many seconds.


class _StallMeter(selectors.DefaultSelector):
    """The loop calls `select` each time that it is free to notice a key."""

    def __init__(self) -> None:
        super().__init__()
        self.reset()

    def reset(self) -> None:
        self.longest, self._since = 0.0, time.thread_time()

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        self.longest = max(self.longest, time.thread_time() - self._since)
        try:
            return super().select(timeout)
        finally:
            self._since = time.thread_time()


def _shuffled(count: int) -> Any:
    return np.random.default_rng(1).permutation(count)


def _sort_times(count: int) -> Scene:
    pandas = import_module("pandas")
    times = pandas.date_range("2026", periods=count, freq="s", tz="Europe/Paris")[_shuffled(count)]
    return Table(pandas.DataFrame({"time": times})), lambda pilot: pilot.press("s")


def _sort_text(count: int) -> Scene:
    rows = [(f"host{number}",) for number in _shuffled(count).tolist()]
    return Table(rows, ["host"]), lambda pilot: pilot.press("s")


def _first_update(count: int) -> Scene:
    frame = import_module("pandas").DataFrame({"id": np.arange(count), "load": _shuffled(count)})
    widget = Table(frame, key="id", sort_by="load")
    return widget, lambda _: widget.update({"id": 7, "load": 0})


def _wide_query(count: int) -> Scene:
    return Table(np.ones((100, count))), lambda pilot: pilot.type("/z")


def _table_query(count: int) -> Scene:
    rows = [(number, f"host{number}", number / 8) for number in range(count)]
    return Table(rows, ["id", "host", "load"]), lambda pilot: pilot.type("/host77")


def _selector_query(count: int) -> Scene:
    return Selector([f"item {number}" for number in range(count)]), lambda pilot: pilot.type("777")


def _sort_mixed(count: int) -> Scene:
    rows = [([n, f"host{n}", (n, 1), None][n % 4],) for n in _shuffled(count).tolist()]
    return Table(rows, ["value"]), lambda pilot: pilot.press("s")


def _replace_rows(count: int) -> Scene:
    rows = [(f"host{number}", number) for number in _shuffled(count).tolist()]
    widget, new = Table(rows, ["host", "load"], key="host", sort_by="load"), rows[::-1]
    widget.index = count // 2
    return widget, lambda _: setattr(widget, "rows", new)


def _mark_all(count: int) -> Scene:
    rows = [(f"host{number}", number) for number in range(count)]
    return Table(rows, key=0, multiple=True, on_change=len), lambda pilot: pilot.press("ctrl+a")


def _replace_items(count: int) -> Scene:
    items = [f"item {number}" for number in range(count)]
    widget, new = MultiSelector(items, value=items[::10]), items[::-1]
    widget.index = 5
    return widget, lambda _: setattr(widget, "items", new)


def _radio_end(count: int) -> Scene:
    return RadioGroup(range(count)), lambda pilot: pilot.press("end")


def _build_tabs(count: int) -> Scene:
    holder, pages = tf.Column(), {f"tab {number}": Label("page") for number in range(count)}

    def build(_: Pilot) -> None:
        holder.mount(Tabs(pages))

    return holder, build


def _label_resize(count: int) -> Scene:
    text = "the quick brown fox " * (count // 20)
    return tf.Column(Label(text)), lambda pilot: pilot.resize(ROWS, COLS - 9)


def _canvas_resize(count: int) -> Scene:
    canvas = Canvas(extent=(0, 0, 1, 1), history=count)
    for ends in np.random.default_rng(1).random((count, 4)).tolist():
        canvas.line(*ends)
    return canvas, lambda pilot: pilot.resize(ROWS, COLS - 9)


def _canvas_texts(count: int) -> Scene:
    canvas = Canvas(extent=(0, 0, 1, 1))
    for y, x in np.random.default_rng(1).random((count, 2)).tolist():
        canvas.text(y, x, "star")
    return canvas, lambda pilot: pilot.resize(ROWS, COLS - 9)


def _chart_zoom(count: int) -> Scene:
    y, x = np.random.default_rng(1).random((2, count))
    return Chart(y, x=x, kind="scatter"), lambda pilot: pilot.press("+", "shift+right")


def _open_node(count: int) -> Scene:
    node = TreeNode("root", [TreeNode(f"child {number}") for number in range(count)])
    return Tree([node]), lambda pilot: pilot.press("right")


def _open_values(count: int) -> Scene:
    return Tree({"root": list(range(count))}), lambda pilot: pilot.press("right")


def _tree_search(count: int) -> Scene:
    folders = {f"folder {n}": [f"file {n}.{m}" for m in range(100)] for n in range(count // 100)}
    return Tree(folders), lambda pilot: pilot.type("/77")


def _log_search(count: int) -> Scene:
    lines = [f"12:00:00 INFO request {number} served" for number in range(count)]
    return Log(lines, max_lines=count), lambda pilot: pilot.type("/absent\n")


def _label_scrolled(count: int) -> Scene:
    view = ScrollView(Label("the quick brown fox " * (count // 20)))
    return view, lambda pilot: pilot.resize(ROWS, COLS - 9)


def _markdown(count: int) -> Scene:
    part = "## Step\n\nSome **bold** and `plain` text.\n\n- one\n- two\n\n```python\nx = 1\n```\n\n"
    widget = Markdown(part)
    return ScrollView(widget), lambda _: setattr(widget, "text", part * (count // len(part)))


def _code(count: int) -> Scene:
    widget, source = Code("x = 1", language="python"), "def f(x):\n    return x + 1  # One.\n"

    def show(_: Pilot) -> None:
        widget.text = source * (count // 2)
        widget.go_to_line(count)

    return widget, show


class _Case(NamedTuple):
    title: str
    size: int
    make: Callable[[int], Scene]


_CASES = {
    "sort": _Case("`Table`: sort zoned times of pandas (rows)", 1_000_000, _sort_times),
    "sort-text": _Case("`Table`: sort text (rows)", 100_000, _sort_text),
    "update": _Case("`Table`: the first `update` of a pandas frame (rows)", 300_000, _first_update),
    "query": _Case("`Table`: type a query (rows)", 100_000, _table_query),
    "wide": _Case("`Table`: type a query, 100 rows (columns)", 10_000, _wide_query),
    "selector": _Case("`Selector`: type a query (items)", 100_000, _selector_query),
    "mixed": _Case("`Table`: sort values of mixed types (rows)", 100_000, _sort_mixed),
    "replace": _Case("`Table`: assign new rows, keyed and sorted (rows)", 100_000, _replace_rows),
    "mark": _Case("`Table`: mark all (rows)", 100_000, _mark_all),
    "items": _Case("`MultiSelector`: assign new items (items)", 100_000, _replace_items),
    "radio": _Case("`RadioGroup`: End (items)", 30_000, _radio_end),
    "tabs": _Case("`Tabs`: build and show (pages)", 3_000, _build_tabs),
    "label": _Case("`Label`: resize (characters)", 10_000_000, _label_resize),
    "label-scrolled": _Case(
        "`Label` in a `ScrollView`: resize (characters)", 10_000_000, _label_scrolled
    ),
    "markdown": _Case("`Markdown`: show a document (characters)", 1_000_000, _markdown),
    "code": _Case("`Code`: show a file's last line (lines)", 100_000, _code),
    "canvas": _Case("`Canvas`: resize (lines)", 20_000, _canvas_resize),
    "texts": _Case("`Canvas`: resize (texts)", 20_000, _canvas_texts),
    "chart": _Case("`Chart`: zoom a scatter plot and read it (points)", 1_000_000, _chart_zoom),
    "tree": _Case("`Tree`: open a node (children)", 500_000, _open_node),
    "values": _Case("`Tree`: open a list of plain values (children)", 500_000, _open_values),
    "search": _Case("`Tree`: search (nodes)", 100_000, _tree_search),
    "log": _Case("`Log`: search for what is not there (lines)", 100_000, _log_search),
}


async def _until_idle() -> None:
    while True:
        before = time.process_time()
        await asyncio.sleep(_IDLE)
        if time.process_time() - before < _IDLE / 25:
            return


def _measure(scene: Scene) -> list[str]:
    """The longest stall, and the CPU time of all the work."""
    meter, (widget, act) = _StallMeter(), scene

    async def watch() -> list[str]:
        async with drive(widget, rows=ROWS, cols=COLS) as pilot:
            await _until_idle()
            gc.collect()
            meter.reset()
            began = time.process_time()
            await (act(pilot) or pilot.settle())
            await _until_idle()
            return [duration(meter.longest), duration(time.process_time() - began)]

    with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(meter)) as runner:
        return runner.run(watch())


def _report(names: Iterable[str], factors: list[int]) -> None:
    def rows() -> Iterator[list[str]]:
        for case in map(_CASES.__getitem__, names):
            row = [case.title]
            for size in (case.size * factor for factor in factors):
                row += [f"{size:,}", *_measure(case.make(size))]
            yield row

    table("Stalls", ["Action", *["Size", "Longest stall", "All the work"] * len(factors)], rows())


def run(scratch: Path) -> None:
    """Measure each action at its usual size, and at ten times that."""
    _report(_CASES, [1, 10])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.stalls", description=__doc__)
    parser.add_argument("cases", nargs="+", choices=_CASES)
    parser.add_argument("--times", type=int, default=1, help="a multiple of the usual size")
    arguments = parser.parse_args()
    _report(arguments.cases, [arguments.times])
