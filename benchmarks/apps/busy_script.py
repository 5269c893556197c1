"""A program that keeps the interpreter busy under a display, and writes what it measured."""

import json
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module
from pathlib import Path

import tuiframe as tf
from tuiframe.widgets import Chart, ProgressBar

STEPS, ITEMS, ROUNDS = 1000, 5_000_000, 5
MARK = "¤"  # Printed before and after the part that is measured.

Update = Callable[[int], object]


def step() -> None:
    """About a millisecond of pure Python."""
    total = 0
    for number in range(25_000):
        total += number


@contextmanager
def nothing() -> Iterator[Update]:
    yield lambda number: None


def _widgets(*, chart: bool) -> tuple[tf.Widget, Update]:
    loss, bar = Chart(height=10), ProgressBar(maximum=STEPS)

    def update(number: int) -> None:
        bar.advance()
        if chart:
            loss.append(1 / (number + 1))

    return tf.Column(*[loss] * chart, bar), update


@contextmanager
def live(*, chart: bool) -> Iterator[Update]:
    widget, update = _widgets(chart=chart)
    with tf.live(widget):
        yield update


@contextmanager
def app_in_a_thread() -> Iterator[Update]:
    widget, update = _widgets(chart=True)
    app = tf.App(widget)
    thread = threading.Thread(target=app.run, kwargs={"inline": 11})
    thread.start()
    time.sleep(0.3)
    yield update
    app.exit()
    thread.join()


@contextmanager
def rich(*, table: bool) -> Iterator[Update]:
    from rich.console import Group
    from rich.live import Live
    from rich.progress import Progress
    from rich.table import Table

    progress, losses = Progress(), [1.0] * 6
    task = progress.add_task("", total=STEPS)

    def view() -> Group:
        latest = Table("Step", "Loss")
        for index, loss in enumerate(losses[-6:], len(losses) - 6):
            latest.add_row(str(index), f"{loss:.4f}")
        return Group(*[latest] * table, progress.get_renderable())

    def update(number: int) -> None:
        progress.advance(task)
        losses.append(1 / (number + 1))

    with Live(get_renderable=view, refresh_per_second=10):
        yield update


def time_block(display: str) -> dict[str, float]:
    """The CPU time of the whole process, of this thread, and of `step` alone."""
    with DISPLAYS[display]() as update:
        for _ in range(300):  # Until the first frames have loaded what they need.
            step()
            update(0)
        print(MARK, flush=True)
        began, process, working = time.perf_counter(), time.process_time(), 0.0
        own = time.thread_time()
        for number in range(3 * STEPS):
            before = time.thread_time()
            step()
            working += time.thread_time() - before
            if number % 5 == 0:
                update(number)
        own = time.thread_time() - own
        process, wall = time.process_time() - process, time.perf_counter() - began
        print(MARK, flush=True)
    return {"working": working, "own": own, "process": process, "wall": wall}


def time_items(library: str) -> dict[str, float]:
    """The least CPU time that an item of an empty loop takes."""
    wrap: Callable[[range], Iterable[int]] = iter
    if library == "tuiframe":
        wrap = tf.track
    elif library == "tqdm":
        wrap = import_module("tqdm").tqdm
    elif library == "rich":
        wrap = import_module("rich.progress").track
    times: dict[int, list[float]] = {1: [], ITEMS: []}
    for count in [1, ITEMS] * ROUNDS:
        began = time.process_time()
        for _ in wrap(range(count)):
            pass
        times[count].append(time.process_time() - began)
    return {"item": min(times[ITEMS]) / ITEMS, "loop": min(times[1])}


DISPLAYS: dict[str, Callable[[], AbstractContextManager[Update]]] = {
    "nothing": nothing,
    "bar": lambda: live(chart=False),
    "chart": lambda: live(chart=True),
    "thread": app_in_a_thread,
    "rich bar": lambda: rich(table=False),
    "rich table": lambda: rich(table=True),
}

if __name__ == "__main__":
    result, kind, name = sys.argv[1:]
    Path(result).write_text(json.dumps((time_block if kind == "block" else time_items)(name)))
