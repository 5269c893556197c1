"""The parts that charts are made of: ranges, axes, samples, and drawing finer than a cell."""

from typing import TYPE_CHECKING

from tuiframe._lazy import lazy_names
from tuiframe.engine.draw.caching import DrawCache

if TYPE_CHECKING:
    from tuiframe.kit.plotting.axes import Axes
    from tuiframe.kit.plotting.axis import Axis, extent
    from tuiframe.kit.plotting.bars import Bars, draw_bar, draw_thin_bar
    from tuiframe.kit.plotting.blitters import cell_dots, choose_blitter, new_raster
    from tuiframe.kit.plotting.raster import Raster
    from tuiframe.kit.plotting.ruler import Ruler
    from tuiframe.kit.plotting.sample_buffer import SampleBuffer
    from tuiframe.kit.plotting.ticks import round_steps, shorten
else:
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "axes": "Axes",
            "axis": "Axis extent",
            "bars": "Bars draw_bar draw_thin_bar",
            "blitters": "cell_dots choose_blitter new_raster",
            "raster": "Raster",
            "ruler": "Ruler",
            "sample_buffer": "SampleBuffer",
            "ticks": "round_steps shorten",
        },
    )

__all__ = [
    "Axes",
    "Axis",
    "Bars",
    "DrawCache",
    "Raster",
    "Ruler",
    "SampleBuffer",
    "cell_dots",
    "choose_blitter",
    "draw_bar",
    "draw_thin_bar",
    "extent",
    "new_raster",
    "round_steps",
    "shorten",
]
