"""A new kind of chart, made of the plotting kit: live candlesticks."""

import random

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import data, plotting


@kit.options
class Candles(tf.Widget):
    """Rows of open, high, low and close, in a list, an array or a frame. The newest show."""

    prices: kit.option[np.ndarray, object] = kit.option(kw_only=False, check=data.to_floats)
    unit: kit.option[str] = kit.option(default="", check=kit.checks.unit)

    def measure(self, rows: int, cols: int) -> tuple[None, None]:
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        prices, end = self.prices[-max(plane.cols // 3, 1) :], len(self.prices)
        y = plotting.Axis.around(prices, unit=self.unit)
        x = plotting.Axis(end - len(prices) - 0.5, end - 0.5, step=1)
        axes = plotting.Axes.fit(self, (0, 0, *plane.size), y, x, blitter="pixel")
        axes.draw(plane)
        raster = axes.new_raster()
        half = raster.size[1] / x.span * 0.25
        for day, candle in enumerate(prices, end - len(prices)):
            (first, high, low, last), (middle,) = axes.place(raster, candle, day)
            color = self.theme.success if candle[3] >= candle[0] else self.theme.error
            raster.rectangle(high, middle, low, middle, color)
            raster.rectangle(first, middle - half, last, middle + half, color)
        raster.put(plane, axes.area.y, axes.area.x)


class Market(tf.App):
    def compose(self) -> tf.Widget:
        self.candles = Candles([[120, 122, 119, 121]], unit="$")
        for _ in range(80):
            self.trade()
        self.every(0.5, self.trade)
        return tf.widgets.Panel(self.candles, title="A made-up market")

    def trade(self) -> None:
        past = self.candles.prices
        day = past[-1, 3] * np.cumprod([1, *(random.gauss(1, 0.004) for _ in range(9))])
        self.candles.prices = np.vstack((past, [day[0], day.max(), day.min(), day[-1]]))


if __name__ == "__main__":
    Market().run()
