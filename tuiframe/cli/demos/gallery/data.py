"""The pages of widgets that show numbers. All of the numbers are made up."""

import math

import numpy as np

import tuiframe as tf
from tuiframe.cli.demos.gallery.cards import Card, Shelf
from tuiframe.widgets import (
    Canvas,
    Chart,
    Gauge,
    Heatmap,
    Label,
    Plot,
    ProgressBar,
    Sparkline,
    Stat,
)

_PAST = 400  # Samples that a live widget begins with.


def wave(step: float, seed: int = 0) -> float:
    """A signal between 0 and 100 that wanders."""
    slow, fast = math.sin(step / 17 + seed * 2.1), math.sin(step / 5.3 + seed * 4.7)
    return 50 + 28 * slow + 14 * fast + 5 * math.sin(step / 1.7 + seed)


def charts() -> tf.Widget:
    """Chart, Heatmap and Canvas."""
    random = np.random.default_rng(3)
    sales = {"web": [31, 42, 38, 55, 64], "shop": [22, 25, 31, 28, 36], "app": [6, 11, 19, 26, 41]}
    bars = Chart(
        sales, x=["Jan", "Feb", "Mar", "Apr", "May"], kind="bar", stacked=True, blitter="pixel"
    )
    histogram = Chart(random.gamma(6, 14, 6000), kind="histogram", x_unit="ms", blitter="pixel")
    scatter = Chart(kind="scatter", blitter="pixel")
    for name, y, x in ("small", 2, 2), ("medium", 6, 4.5), ("large", 4, 8):
        across = random.normal(0, 0.8, 250)
        scatter.add(y + 0.6 * across + random.normal(0, 0.6, 250), x=x + across, name=name)
    return Shelf(
        [_lines(), Card("Chart", bars, note="bars"), Card("Chart", scatter, note="scatter")],
        [_heatmap(), _canvas(), Card("Chart", histogram, note="histogram")],
    )


def _lines() -> Card:
    def sample(step: int) -> dict[str, float]:
        return {"in": 40 + wave(step / 2) * 0.6, "out": wave(step / 2, 1) * 0.45}

    chart = Chart(history=160, minimum=0, maximum=100, blitter="pixel")
    for step in range(160):
        chart.append(sample(step))
    return Card("Chart", chart, note="lines", step=lambda n: chart.append(sample(n)), first=160)


def _heatmap() -> Card:
    heatmap = Heatmap(colormap="magma", minimum=0, maximum=1, history=120)
    pitch = np.linspace(0, 100, 64)

    def step(n: int) -> None:
        voices = [np.exp(-(((pitch - wave(n / 3, seed)) / 11) ** 2)) for seed in (0, 1)]
        heatmap.append(0.06 + 0.55 * voices[0] + 0.4 * voices[1])

    for n in range(120):
        step(n)
    return Card("Heatmap", heatmap, step=step, first=120)


def _canvas() -> Card:
    canvas = Canvas(extent=(-1.05, -1.7, 1.05, 1.7), blitter="pixel")
    angles = np.linspace(0, math.tau, 300)

    def step(n: int) -> None:
        canvas.clear()
        y, x = np.sin(2 * angles + n / 25), 1.6 * np.sin(3 * angles)
        for start in range(0, 300, 25):
            glow = (1 + math.cos(math.tau * start / 300)) / 2
            color = tf.Color("#22c3d6").mix("#f0609c", glow)
            canvas.path(y[start : start + 26], x[start : start + 26], color=color)
        canvas.circle(y[n * 2 % 300], x[n * 2 % 300], 0.09, color="warning", fill=True)

    step(35)
    return Card("Canvas", canvas, step=step, first=36)


def meters() -> tf.Widget:
    """Stat, Plot, Gauge, Sparkline and ProgressBar."""
    return Shelf(
        [_stat(), _plot("8x1", ("#3f8cff", "#c77dff"), 0), _dial()],
        [_sparklines(), _bars(), _plot("braille", ("#0b9f8a", "#6fd394"), 5)],
    )


def _stat() -> Card:
    def latency(n: int) -> float:
        return 120 + 2 * wave(n / 2, 2)

    stat = Stat(map(latency, range(_PAST)), title="Latency", unit="ms", thresholds=(250, 290))
    return Card("Stat", stat, step=lambda n: stat.append(latency(n)), first=_PAST)


def _plot(blitter: str, colors: tuple[str, str], seed: int) -> Card:
    past = [wave(n, seed) for n in range(_PAST)]
    plot = Plot(past, blitter=blitter, color=colors, unit="%", minimum=0, maximum=100)
    return Card("Plot", plot, note=blitter, step=lambda n: plot.append(wave(n, seed)), first=_PAST)


def _dial() -> Card:
    gauge = Gauge(wave(0), kind="dial", unit="°C", thresholds=(70, 85), height="1fr")
    return Card("Gauge", gauge, note="dial", step=lambda n: setattr(gauge, "value", wave(n / 4)))


def _sparklines() -> Card:
    colors = {"cpu": "accent", "disk": "success", "net": "warning", "gpu": "error"}
    lines = [
        Sparkline([wave(n, seed) for n in range(_PAST)], color=color, height="1fr")
        for seed, color in enumerate(colors.values())
    ]
    rows = [
        tf.Row(Label(name, width=5), line, align="end", height="1fr")
        for name, line in zip(colors, lines, strict=True)
    ]

    def step(n: int) -> None:
        for seed, line in enumerate(lines):
            line.append(wave(n, seed))

    return Card("Sparkline, Label", *rows, step=step, first=_PAST)


def _bars() -> Card:
    copy = ProgressBar(120, maximum=400, title="copy")
    search = ProgressBar(None, title="scan", details=False)
    gauges = [Gauge(50, title=name, unit="%", thresholds=(60, 80)) for name in ("heap", "swap")]

    def step(n: int) -> None:
        if copy.fraction == 1:
            copy.reset()
        copy.advance()
        for seed, gauge in enumerate(gauges):
            gauge.value = round(wave(n / 3, seed + 1))

    return Card("ProgressBar, Gauge", copy, search, *gauges, step=step, gap=1, justify="center")
