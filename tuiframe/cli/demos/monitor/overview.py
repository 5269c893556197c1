"""The first page: everything at a glance."""

from collections.abc import Iterable

import tuiframe as tf
from tuiframe.cli.demos.monitor.parts import (
    BOLD,
    Page,
    Spark,
    Trend,
    heat,
    load_color,
    plural,
    rate,
    shade,
    size,
)
from tuiframe.cli.demos.monitor.readings import Census, Host, Pulse
from tuiframe.cli.demos.monitor.tablets import Processes
from tuiframe.widgets import Panel, QRCode

_QR_BYTES = 53  # The most that version 3 holds, which is the largest that fits in 24 rows.


def host_code(host: Host) -> QRCode:
    """A QR code that describes the machine."""
    text = ", ".join((host.name, host.system, plural(host.cores, "core"), size(host.memory)))
    while len(text.encode(errors="replace")) > _QR_BYTES:
        text = text.rpartition(", ")[0] or text[:-1]
    return QRCode(text.encode(errors="replace").decode(), error_level="low")


class Cores(tf.Widget):
    """The number, recent history and load of each core, in as many columns as it takes."""

    loads = tf.state[tuple[float, ...]](())

    def update(self, loads: tuple[float, ...]) -> None:
        """Take a new reading."""
        while len(self.children) < len(loads):
            self.mount(Spark(shade(0), minimum=0, maximum=100, history=128))
        for spark, load in zip(self.children, loads, strict=False):
            assert isinstance(spark, Spark)
            spark.append(load)
        self.loads = loads

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """Up to two fifths of the room: without the history if need be, and else none."""
        columns, most = -(-len(self.loads) // max(rows, 1)), cols * 2 // 5 * (cols >= 56)
        figures = columns * (self._digits + 7)
        if most >= figures + 5 * columns:
            return None, min(columns * (36 if cols > 120 else 22), most)
        return None, figures if figures <= most else 0

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        left = self._digits + 1
        for spark, (y, x, height, width) in zip(self.children, self._cells(), strict=False):
            yield spark, (y, x + left, height, width - left - 5)

    def draw(self, plane: tf.Plane) -> None:
        for core, (y, x, rows, cols) in enumerate(self._cells()):
            load, y = self.loads[core], y + rows - 1
            plane.put_text(y, x, f"{core:{self._digits}}", fg=self.theme.muted)
            plane.put_text(y, x + cols - 4, f"{load:3.0f}%", fg=load_color(self.theme, load))

    @property
    def _digits(self) -> int:
        return len(str(len(self.loads) - 1))

    def _cells(self) -> list[tf.Rect]:
        (rows, cols), count = self.size, len(self.loads)
        if not (rows and cols and count):
            return []
        columns = -(-count // rows)
        lines = -(-count // columns)
        pitch, width = (rows + 1) // lines, cols // columns
        if pitch < 3:
            pitch = rows // lines
        height = pitch - (pitch >= 3)
        top = (rows - (lines - 1) * pitch - height + 1) // 2
        places = (divmod(core, lines) for core in range(count))
        return [tf.Rect(top + y * pitch, x * width + 2, height, width - 2) for x, y in places]


class MemoryShares(tf.Widget):
    """A bar of used, cached and free memory, over its legend."""

    pulse = tf.state[Pulse | None](None)

    def __init__(self, total: int) -> None:
        super().__init__()
        self._total = total

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        return (3 if rows >= 8 else 0), None

    def draw(self, plane: tf.Plane) -> None:
        if (pulse := self.pulse) is None:
            return
        theme, free = self.theme, max(self._total - pulse.memory - pulse.cached, 0)
        shares = [
            ("used", pulse.memory, theme.series[3 % len(theme.series)]),
            ("cached", pulse.cached, theme.accent),
            ("free", free, theme.border),
        ]
        done, x, legend = 0, 0, []
        for name, amount, color in shares:
            done += amount
            end = round(plane.cols * done / self._total)
            x += plane.put_text(1, x, ("─" if name == "free" else "━") * (end - x), fg=color)
            legend.append(
                tf.Text("● ", fg=color) + tf.Text(f"{name} ", fg=theme.muted) + size(amount)
            )
        if pulse.swap_size:
            legend.append(tf.Text("swap ", fg=theme.muted) + size(pulse.swap))
        x = 0
        for entry in legend:
            if x + entry.width <= plane.cols:
                x += plane.put_text(2, x, entry) + 3


class Readout(Panel):
    """A panel whose subtitle is a figure, between words that are left out when room is short."""

    reading = tf.state(("", "", ""))

    def draw(self, plane: tf.Plane) -> None:
        before, figure, after = self.reading
        text = tf.Text(figure, fg=self.theme.text, style=BOLD)
        whole = before + text + after
        self.subtitle = whole if whole.width + len(self.title) + 9 <= plane.cols else text
        super().draw(plane)


class Flow(Trend):
    """A rate, labelled without its sign so that it can hang down."""

    blitter = "4x1"
    unit = "B/s"

    def format_value(self, value: float) -> str:
        return rate(abs(value)) if value else "" if self.maximum == 0 else "0"


class Traffic(Panel):
    """Two rates, back to back."""

    def __init__(self, title: str, names: tuple[str, str], series: tuple[int, int]) -> None:
        self._rising, self._hanging = (
            Flow(shade(series[0]), minimum=0),
            Flow(shade(series[1]), maximum=0),
        )
        super().__init__(self._rising, self._hanging, title=title, padding=(0, 1, 0, 0))
        self._names, self._series = names, series
        self._rates: tuple[float | None, float | None] = None, None

    def update(self, rising: float | None, hanging: float | None) -> None:
        """Take a new reading."""
        self._rising.append(rising)
        self._hanging.append(None if hanging is None else -hanging)
        self._rates = rising, hanging
        self.refresh()

    def draw(self, plane: tf.Plane) -> None:
        super().draw(plane)
        colors = self.theme.series
        for y, name, series, value in zip(
            (0, plane.rows - 1), self._names, self._series, self._rates, strict=True
        ):
            text = tf.Text(f" {name} ", fg=self.theme.muted)
            text += tf.Text(f"{rate(value)} ", fg=colors[series % len(colors)], style=BOLD)
            if text.width + len(self.title) + 7 <= plane.cols:
                plane.put_text(y, plane.cols - text.width - 2, text)


class Overview(Page):
    """Plots, the reel of processes, and where there is room a QR code."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host
        self._cpu, self._cores = Trend(heat, unit="%", minimum=0, maximum=100), Cores()
        self._cpu_panel = self.mount(
            Readout(tf.Row(self._cpu, self._cores), title="CPU", padding=(0, 1))
        )
        self._memory = Trend(shade(3), blitter="4x1", unit="B", minimum=0, maximum=host.memory)
        self._shares = MemoryShares(host.memory)
        self._memory_panel = self.mount(
            Readout(self._memory, self._shares, title="Memory", padding=(0, 1))
        )
        self._network = self.mount(Traffic("Network", ("in", "out"), (1, 2)))
        self._disk = self.mount(Traffic("Disk", ("read", "write"), (5, 4)))
        self._code = self.mount(Panel(host_code(host), title="This machine", padding=(0, 1)))
        self._processes = self.mount(Processes())
        self.main = self._processes.reel

    def take_pulse(self, pulse: Pulse) -> None:
        self._cpu.append(pulse.cpu)
        self._cores.update(pulse.cores)
        load = " ".join(f"{mean:.2f}" for mean in pulse.load)
        self._cpu_panel.reading = f"load {load} · ", f"{pulse.cpu:3.0f}%", ""
        self._memory.append(pulse.memory)
        self._shares.pulse = pulse
        self._memory_panel.reading = "", size(pulse.memory), f" of {size(self._host.memory)}"
        self._network.update(pulse.received, pulse.sent)
        self._disk.update(pulse.read, pulse.written)

    def take_census(self, census: Census) -> None:
        self._processes.update(census.tasks)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Leave out what there is no room for, the least needed first."""
        if rows < 11:
            yield self._cpu_panel, (0, 0, rows, cols)
            return
        top, right = max(round(rows * 0.36), 5), cols
        code_rows, code_cols = (side or 0 for side in self._code.preferred_size(rows, cols))
        if rows >= code_rows + 18 and cols >= code_cols + 76:
            top, right = code_rows, cols - code_cols
            yield self._code, (0, right, top, code_cols)
        yield self._cpu_panel, (0, 0, top, right)
        left = max(round(cols * 0.4), 34) if cols >= 64 else 0
        yield self._processes, (top, left, rows - top, cols - left)
        if left:
            rest = rows - top
            panels = [self._memory_panel, self._network, self._disk][
                : 1 + (rest >= 11) + (rest >= 26)
            ]
            # A plot and its mirror image need an even number of rows.
            each = max(rest // len(panels) // 2 * 2, 8 if rest >= 13 else 6)
            heights = [rest - each * (len(panels) - 1), each, each]
            for panel, height in zip(panels, heights, strict=False):
                yield panel, (top, 0, height, left)
                top += height
