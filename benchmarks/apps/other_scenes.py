"""SCENE RESULT: screens of other widgets and layouts than those of widget_scenes.py."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import tuiframe as tf
from benchmarks.apps import widget_data as data
from benchmarks.apps.widget_scenes import Scene, in_panels, play
from tuiframe.widgets import Chart, Label, Log, Plot, ProgressBar, Stat

W = TypeVar("W", bound=tf.Widget)


def each(widgets: Sequence[W], update: Callable[[W, float], object]) -> Callable[[int], None]:
    """What gives every widget a new reading, which is seldom one that it had before."""

    def change(frame: int) -> None:
        for at, widget in enumerate(widgets):
            update(widget, data.level(frame, at) + frame * at % 97 / 97)

    return change


def plots() -> Scene:
    made = [Plot([data.level(n, at) for n in range(-64, 0)], unit="ms") for at in range(12)]
    return in_panels(made, 3), each(made, Plot.append)


def areas() -> Scene:
    past = range(-data.POINTS, 0)
    made = [
        Chart([data.level(n, at) for n in past], kind="area", unit="ms", history=data.POINTS)
        for at in range(4)
    ]
    return in_panels(made, 2), each(made, Chart.append)


def stats() -> Scene:
    made = [Stat(title="Requests", unit="/s", blitter="2x1") for _ in range(24)]
    return in_panels(made, 6), each(made, Stat.append)


def progress() -> Scene:
    made = [ProgressBar(maximum=100, title=f"job {at}") for at in range(50)]
    return in_panels([tf.Column(*made)], 1), each(made, lambda bar, n: setattr(bar, "value", n))


def styled() -> Scene:
    made = [Label(align="end") for _ in range(120)]

    def update(label: Label, level: float) -> None:
        tone = "error" if level > 70 else "success"
        label.text = "延迟 " + tf.Text(f"{level:.1f}", fg=tone, style="bold") + " µs"

    return in_panels(made, 10), each(made, update)


def rows() -> Scene:
    made = [Label() for _ in range(200)]
    lines = tf.Column(*(tf.Row(*made[at : at + 4], gap=2) for at in range(0, 200, 4)))
    change = each(made, lambda label, level: setattr(label, "text", f"{level * 13.7:.1f} ms"))
    return in_panels([lines], 1), change


def logs() -> Scene:
    made = [Log([f"line {at}" for at in range(100)]) for _ in range(2)]
    return in_panels(made, 2), each(made, lambda log, level: log.append(f"GET /api {level} ms"))


if __name__ == "__main__":
    play(globals())
