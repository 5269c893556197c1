"""What an engine has done, and what it cost."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Timing:
    """How long one step of a frame took, in seconds. All are 0 until it has run.

    Args:
        count: How many times it ran.
        total: The time of all of them.
        min: The shortest.
        max: The longest.

    Example:
        ```python
        slowest = app.stats.render_time.max
        ```
    """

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
    """Counts since the engine started, or since `Engine.reset_stats`.

    Args:
        renders: Frames that were rasterized and written.
        failures: Frames that could not be.
        bytes_written: The bytes of the frames.
        render_time: The time that compositing took.
        raster_time: The time that comparing and encoding took.
        write_time: The time that the terminal took to accept the bytes.
        cells_emitted: Cells that were sent.
        cells_elided: Cells that the screen already showed.
        colors_emitted: Foregrounds and backgrounds that were sent.
        colors_elided: Foregrounds and backgrounds of sent cells that the terminal already had.

    Example:
        ```python
        stats = app.stats
        print(stats.bytes_written / stats.renders)
        ```
    """

    renders: int = 0
    failures: int = 0
    bytes_written: int = 0
    render_time: Timing = field(default_factory=Timing)
    raster_time: Timing = field(default_factory=Timing)
    write_time: Timing = field(default_factory=Timing)
    cells_emitted: int = 0
    cells_elided: int = 0
    colors_emitted: int = 0
    colors_elided: int = 0
