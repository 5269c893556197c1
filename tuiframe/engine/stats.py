"""What an engine has done, and what it cost."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Timing:
    """How long one step of a frame took, in seconds. All are 0 until it has run."""

    count: int = 0
    total: float = 0.0
    min: float = 0.0
    max: float = 0.0

    def _add(self, seconds: float) -> None:
        if seconds < self.min or not self.count:
            self.min = seconds
        if seconds > self.max:
            self.max = seconds
        self.count += 1
        self.total += seconds


@dataclass(slots=True)
class Stats:
    """Counts since the engine started, or since `Engine.reset_stats`."""

    renders: int = 0
    """Frames that were rasterized and written."""
    failures: int = 0
    """Frames that could not be."""
    bytes_written: int = 0
    render_time: Timing = field(default_factory=Timing)
    raster_time: Timing = field(default_factory=Timing)
    write_time: Timing = field(default_factory=Timing)
    cells_emitted: int = 0
    cells_elided: int = 0
    """Cells that the screen already showed."""
    colors_emitted: int = 0
    colors_elided: int = 0
    """Foregrounds and backgrounds of emitted cells that the terminal already had."""
