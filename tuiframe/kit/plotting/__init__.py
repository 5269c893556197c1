"""The parts that charts are made of: ranges, axes, samples, and drawing finer than a cell."""

from typing import TYPE_CHECKING

from tuiframe._lazy import lazy_names

if TYPE_CHECKING:
    from tuiframe.kit.plotting.bars import draw_bar
else:
    __getattr__, __dir__ = lazy_names(globals(), {"bars": "draw_bar"})

__all__ = ["draw_bar"]
