"""SCENE RESULT: a screen of widgets that each key updates. See also widget_scenes_ratatui.py."""

import sys
from collections.abc import Callable, Sequence

import tuiframe as tf
from benchmarks.apps import widget_data as data
from tuiframe.widgets import Chart, Gauge, Label, Panel, Sparkline, Table

Scene = tuple[tf.Widget, Callable[[int], object]]


def in_panels(widgets: Sequence[tf.Widget], across: int) -> tf.Widget:
    panels = [Panel(each, title=f"panel {at}") for at, each in enumerate(widgets)]
    return tf.Grid(*panels, columns=across, rows=len(panels) // across)


def sparklines() -> Scene:
    made = [Sparkline([data.level(n, at) for n in range(-64, 0)], height="1fr") for at in range(12)]

    def change(frame: int) -> None:
        for at, sparkline in enumerate(made):
            sparkline.append(data.level(frame, at))

    return in_panels(made, 3), change


def charts() -> Scene:
    made = [Chart(window=data.POINTS, history=data.POINTS, minimum=0, maximum=100) for _ in "1234"]

    def change(frame: int) -> None:
        for at, chart in enumerate(made):
            chart.append({name: data.level(frame, n) for n, name in enumerate(data.LINES, 3 * at)})

    for frame in range(-data.POINTS, 0):
        change(frame)
    return in_panels(made, 2), change


def table() -> Scene:
    made = Table([], data.HEADINGS, height="1fr")

    def change(frame: int) -> None:
        made.rows = [data.host_row(frame, host) for host in range(data.HOSTS)]

    change(0)
    return in_panels([made], 1), change


def labels(stride: int = 1) -> Scene:
    made = [Label(data.latency(0, at)) for at in range(120)]

    def change(frame: int) -> None:
        ending = f" {frame}" if stride > 1 else ""
        for at in range(frame % stride, len(made), stride):
            made[at].text = data.latency(frame, at) + ending

    return in_panels(made, 10), change


def few_labels() -> Scene:
    return labels(20)


def gauges() -> Scene:
    made = [Gauge(0, unit="%") for _ in range(60)]

    def change(frame: int) -> None:
        for at, gauge in enumerate(made):
            gauge.value = data.level(frame, at)

    return in_panels(made, 3), change


def play(scenes: dict[str, Callable[[], Scene]]) -> None:
    """Run the scene that the command line names."""
    content, change = scenes[sys.argv[1]]()
    app, watch = tf.App(content), data.Stopwatch(sys.argv[2])
    app.bind("n", action=lambda: change(watch.frame) if watch.next_frame() else app.exit())
    app.run()


if __name__ == "__main__":
    play(globals())
