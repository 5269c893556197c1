import numpy as np
import pytest

import tuiframe as tf
from tuiframe import widgets as w
from tuiframe.testing import drive


def canvas(color):
    widget = w.Canvas()
    widget.line(0, 0, 10, 10, color=color)
    return widget


def chart(color):
    widget = w.Chart()
    widget.add([1, 3, 2], color=color)
    return widget


@pytest.mark.parametrize(
    "make",
    [
        lambda color: w.Label("text", fg=color),
        lambda color: w.Label("text", bg=color),
        lambda color: w.Plot([1, 2], color=color),
        lambda color: w.Sparkline([1, 2], color=[color, color]),
        lambda color: w.Gauge(50, color=color),
        lambda color: w.Gauge(50, thresholds={10: color}),
        lambda color: w.ProgressBar(0.5, maximum=1, color=color),
        lambda color: w.Slider(50, color=color),
        lambda color: w.Table([[1], [2]], columns=[w.TableColumn("n", fg=color)]),
        lambda color: w.Table([[1], [2]], columns=[w.TableColumn("n", bg=lambda _: color)]),
        canvas,
        chart,
    ],
)
async def test_a_colour_may_name_a_role_and_then_follows_the_theme(make):
    async with drive(make("error"), rows=10, cols=30) as pilot:
        for theme in (tf.Theme.DARK, tf.Theme.LIGHT):
            pilot.app.theme = theme
            await pilot.settle()
            cells = [pilot.frame[at] for at in np.ndindex(10, 30)]
            assert theme.error in {color for cell in cells for color in (cell.fg, cell.bg)}
