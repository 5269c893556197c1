"""SCENE RESULT: the screens of widget_scenes.py in ratatui, through pyratatui."""

import sys
from collections import deque
from collections.abc import Callable
from importlib import import_module
from typing import Any

from benchmarks.apps import widget_data as data

rt = import_module("pyratatui")

Scene = tuple[int, Callable[[int], list[Any]]]
"""The number of columns, and what makes a frame's widgets."""

STYLES = [rt.Style().fg(getattr(rt.Color, name)()) for name in ("cyan", "green", "yellow")]


def sparklines() -> Scene:
    kept = [deque([data.level(n, at) for n in range(-64, 0)], maxlen=64) for at in range(12)]

    def build(frame: int) -> list[Any]:
        for at, samples in enumerate(kept):
            samples.append(data.level(frame, at))
        return [rt.Sparkline().data(list(samples)).style(STYLES[0]) for samples in kept]

    return 3, build


def charts() -> Scene:
    past = range(-data.POINTS, 0)
    kept = [deque([(n, data.level(n, at)) for n in past], maxlen=data.POINTS) for at in range(12)]

    def build(frame: int) -> list[Any]:
        lines = []
        for at, points in enumerate(kept):
            points.append((frame, data.level(frame, at)))
            line = rt.Dataset(list(points)).name(data.LINES[at % 3]).style(STYLES[at % 3])
            lines.append(line.marker(rt.Marker.Braille).graph_type(rt.GraphType.Line))
        ticks = range(frame - data.POINTS, frame + 1, data.POINTS // 4)
        across = rt.Axis().bounds(ticks[0], frame).labels(list(map(str, ticks)))
        up = rt.Axis().bounds(0, 100).labels(list(map(str, range(0, 101, 25))))
        return [rt.Chart(lines[at : at + 3]).x_axis(across).y_axis(up) for at in (0, 3, 6, 9)]

    return 2, build


def table() -> Scene:
    def build(frame: int) -> list[Any]:
        texts = ([f"{cell:>9}" for cell in data.host_row(frame, n)] for n in range(data.HOSTS))
        widths = [rt.Constraint.length(10)] * len(data.HEADINGS)
        heading = rt.Row.from_strings(data.HEADINGS)
        return [rt.Table(list(map(rt.Row.from_strings, texts)), widths, heading)]

    return 1, build


def labels(stride: int = 1) -> Scene:
    texts = [data.latency(0, at) for at in range(120)]

    def build(frame: int) -> list[Any]:
        ending = f" {frame}" if stride > 1 else ""
        for at in range(frame % stride, len(texts), stride):
            texts[at] = data.latency(frame, at) + ending
        return list(map(rt.Paragraph.from_string, texts))

    return 10, build


def few_labels() -> Scene:
    return labels(20)


def gauges() -> Scene:
    def build(frame: int) -> list[Any]:
        levels = (data.level(frame, at) for at in range(60))
        return [rt.Gauge().percent(n).use_unicode(True).gauge_style(STYLES[0]) for n in levels]

    return 3, build


def equal_parts(area: Any, count: int, direction: Any) -> Any:
    return rt.Layout().direction(direction).constraints([rt.Constraint.fill(1)] * count).split(area)


def main(scene: str, result: str) -> None:
    (across, build), watch = globals()[scene](), data.Stopwatch(result)
    # The layout is solved once, since that takes longer than drawing does.
    rows = equal_parts(rt.Rect(0, 0, 200, 60), len(build(0)) // across, rt.Direction.Vertical)
    areas = [area for row in rows for area in equal_parts(row, across, rt.Direction.Horizontal)]

    def draw(screen: Any) -> None:
        for at, widget in enumerate(build(watch.frame)):
            panel = rt.Block().bordered().title(f"panel {at}")
            screen.render_widget(widget.block(panel), areas[at])

    with rt.Terminal() as terminal:
        while True:
            terminal.draw(draw)
            terminal.poll_event(timeout_ms=60_000)
            if not watch.next_frame():
                return


if __name__ == "__main__":
    main(*sys.argv[1:])
