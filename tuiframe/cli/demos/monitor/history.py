"""The pages of charts: the CPU, and input and output."""

from collections.abc import Iterable, Mapping
from typing import Any

import tuiframe as tf
from tuiframe.cli.demos.monitor.parts import PULSE, Page, heat, plural, size
from tuiframe.cli.demos.monitor.readings import Census, Host, Pulse, Volume
from tuiframe.widgets import Chart, Gauge, Heatmap, Label, Panel

_SHOWN, _KEPT = 120, 3600  # Seconds. The rest of what is kept is a pan away.


class Timeline(Chart):
    """A chart of the last minutes, in pixels where the terminal has them."""

    x_scale = "time"
    history = _KEPT
    minimum = 0
    blitter = "pixel"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._pending: list[Mapping[str, float | None]] = []
        self._began = self._drawn = 0.0

    def record(self, values: Mapping[str, float | None], moment: float) -> None:
        """Add a reading. A picture costs more to send than cells, so a second makes one point."""
        self._pending.append(values)
        if abs(moment - self._drawn) < 0.9:
            return
        self._began, self._drawn = self._began or moment, moment
        # A young chart shows less time, so as not to look empty.
        self.window = min(max(moment - self._began, 10), _SHOWN)
        pending, self._pending = self._pending, []
        self.append({name: _mean(each[name] for each in pending) for name in values}, x=moment)


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) / len(known) if known else None


class Rates(Timeline):
    """Bytes a second."""

    unit = "B/s"
    kind = "area"

    def __init__(self) -> None:
        # Until there is more, since nobody counts in parts of a byte.
        super().__init__(maximum=1024)

    def record(self, values: Mapping[str, float | None], moment: float) -> None:
        if any(value and value > 1024 for value in values.values()):
            self.maximum = None
        super().record(values, moment)


class CoreMap(Heatmap):
    """A heat map that rises out of the theme's background, if that is known."""

    def draw(self, plane: tf.Plane) -> None:
        ground = self.theme.surface
        self.colormap = "magma" if ground.is_default else [ground, *heat(self)[1:]]
        super().draw(plane)


class CpuPage(Page):
    """Dials, each core's recent load, and what the CPU has spent its time on."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host
        self._cpu = Gauge(kind="dial", title="busy", unit="%", thresholds=(60, 85), blitter="pixel")
        self._load = Gauge(
            kind="dial",
            title="load",
            maximum=2 * host.cores,
            thresholds=(host.cores, 1.5 * host.cores),
            blitter="pixel",
        )
        self._map = CoreMap(
            unit="%", minimum=0, maximum=100, reduce="max", history=round(60 / PULSE)
        )
        self.main = self._modes = Timeline(unit="%", maximum=100)
        self._now = self.mount(
            Panel(tf.Row(self._cpu, self._load, gap=2), title="Now", padding=(0, 1))
        )
        title = f"{plural(host.cores, 'core')}, the last minute"
        self._cores = self.mount(Panel(self._map, title=title, padding=(0, 1)))
        self._history = self.mount(Panel(self._modes, title="Time spent", padding=(0, 1)))

    def take_pulse(self, pulse: Pulse) -> None:
        self._cpu.value, self._load.value = round(pulse.cpu), pulse.load[0]
        if len(self._map.data) != len(pulse.cores):  # Cores can be switched off and on.
            self._map.clear()
            self._map.row_labels = range(len(pulse.cores))
        self._map.append(pulse.cores)
        if not self._modes.series:
            self._modes.add(name="user", kind="area")
        self._modes.record(pulse.modes, pulse.time)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        top = min(max(rows * 2 // 5, 8), max(self._host.cores + 2, 14)) * (rows >= 15)
        left = min(max(cols // 3, 34), 8 * top) * (cols >= 64)
        yield self._now, (0, 0, top, left)
        yield self._cores, (0, left, top, cols - left)
        yield self._history, (top, 0, rows - top, cols)


class Usage(tf.Row):
    """How full one file system is."""

    gap = 2

    def __init__(self, volume: Volume) -> None:
        self._gauge, self._note = (
            Gauge(unit="%", thresholds=(80, 95)),
            Label(align="end", wrap=False),
        )
        self._note.width = 26
        super().__init__(Label(volume.path, wrap=False, width="20%"), self._gauge, self._note)

    def update(self, volume: Volume) -> None:
        """Take a new reading."""
        total = volume.used + volume.free
        self._gauge.value = round(100 * volume.used / total) if total else None
        self._note.text = f"{size(volume.free)} free of {size(total)}"


class IoPage(Page):
    """How full the file systems are, and the traffic of the disks and the network."""

    def __init__(self) -> None:
        super().__init__()
        self._usages: dict[str, Usage] = {}
        self._disks, self._network = Rates(), Rates()
        self.main = self._disks
        self._volumes = self.mount(Panel(title="File systems", padding=(0, 1)))
        self._panels = [
            self.mount(Panel(chart, title=title, padding=(0, 1)))
            for title, chart in (("Disks", self._disks), ("Network", self._network))
        ]

    def take_pulse(self, pulse: Pulse) -> None:
        self._disks.record({"read": pulse.read, "write": pulse.written}, pulse.time)
        self._network.record({"in": pulse.received, "out": pulse.sent}, pulse.time)

    def take_census(self, census: Census) -> None:
        for path in self._usages.keys() - {volume.path for volume in census.volumes}:
            self._usages.pop(path).remove()
        for at, volume in enumerate(census.volumes):
            if volume.path not in self._usages:
                self._usages[volume.path] = self._volumes.mount(Usage(volume), index=at)
                self.refresh()
            self._usages[volume.path].update(volume)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        top = min(len(self._usages) + 2, max(rows // 3, 3), rows)
        half = (rows - top + 1) // 2
        yield self._volumes, (0, 0, top, cols)
        yield self._panels[0], (top, 0, half, cols)
        yield self._panels[1], (top + half, 0, rows - top - half, cols)
