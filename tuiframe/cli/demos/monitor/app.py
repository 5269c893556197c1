"""The monitor: its frame, its keys, and the tasks that read the machine."""

import asyncio
import time
from collections.abc import Iterable
from functools import partial

import tuiframe as tf
from tuiframe.cli.demos.monitor.history import CpuPage, IoPage
from tuiframe.cli.demos.monitor.listings import EventsPage, TablePage
from tuiframe.cli.demos.monitor.machine import Machine
from tuiframe.cli.demos.monitor.overlays import code_overlay, help_overlay
from tuiframe.cli.demos.monitor.overview import Overview
from tuiframe.cli.demos.monitor.parts import BOLD, PULSE, Page, duration
from tuiframe.cli.demos.monitor.readings import Host
from tuiframe.widgets import Footer, Tabs

_FIRST_PULSE = 0.1  # A rate needs two readings.
_CENSUS, _SLOWEST_CENSUS = 2.0, 10.0
_CENSUS_SHARE = 0.02  # Of one core. A machine with thousands of processes is counted less often.


class Frame(tf.Widget):
    """The tabs, with the machine's name and the time beside their titles, over a footer."""

    def __init__(self, host: Host, tabs: Tabs) -> None:
        super().__init__()
        self._tabs, self._footer = self.mount(tabs), self.mount(Footer())
        self.status = self.mount(Status(host))

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        footer, titles = int(rows > 6), sum(len(title) + 4 for title in self._tabs.pages)
        yield self._tabs, (0, 0, rows - footer, cols)
        yield self.status, (0, titles, 1, cols - titles)
        yield self._footer, (rows - 1, 0, footer, cols)


class Status(tf.Widget):
    """As many facts as fit, the most wanted last."""

    second = tf.state(0)
    paused = tf.state(False)

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host

    def draw(self, plane: tf.Plane) -> None:
        theme, host, now = self.theme, self._host, self.second or time.time()
        clock = tf.Text(time.strftime("%H:%M:%S", time.localtime(now)), fg=theme.text)
        facts = [
            tf.Text(host.system),
            tf.Text(f"up {duration(now - host.booted)}"),
            tf.Text(host.name, fg=theme.accent, style=BOLD),
            tf.Text("paused", fg=theme.warning, style=BOLD) if self.paused else clock,
        ]
        for first in range(len(facts)):
            if (line := tf.Text(" · ").join(facts[first:])).width < plane.cols - 1:
                plane.put_text(0, plane.cols - 1 - line.width, line, fg=theme.muted)
                break


class Monitor(tf.App):
    """A live dashboard of a machine."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(title=f"{machine.host.name} · tuiframe")
        self._machine, self._readers = machine, list[tf.Job]()

    def compose(self) -> tf.Widget:
        host = self._machine.host
        self._pages: dict[str, Page] = {
            "Overview": Overview(host),
            "CPU": CpuPage(host),
            "Processes": TablePage(),
            "I/O": IoPage(),
            "Events": EventsPage(),
        }
        self._tabs = Tabs(self._pages, on_change=self.show_page)
        for number, title in enumerate(self._pages, 1):
            self.bind(str(number), action=partial(self.show_page, title))
        self.bind("right", "]", action=self._tabs.next)
        self.bind("left", "[", action=self._tabs.previous)
        self.show_page("Overview")
        frame = Frame(host, self._tabs)
        self._status = frame.status
        return frame

    def on_start(self) -> None:
        self._readers = [
            self.after(_FIRST_PULSE, self._pulse),
            self.every(PULSE, self._pulse),
            self.spawn(self._count()),
        ]

    def show_page(self, title: str) -> None:
        """Go to a tab, and give its page the focus."""
        self._tabs.value = title
        self._pages[title].main.focus()

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        """End the app."""
        self.exit()

    @tf.binding("?", "h", "f1", help="Help")
    def show_help(self) -> None:
        """List the keys."""
        self.open(help_overlay())

    @tf.binding("p", "space", help="Pause")
    def toggle_pause(self) -> None:
        """Stop reading the machine, or begin again."""
        self._status.paused = not self._status.paused
        for reader in self._readers:
            reader.cancel()
        if not self._status.paused:
            self.on_start()

    @tf.binding("t", help="Theme")
    def next_theme(self) -> None:
        """Go round the built-in themes."""
        after = {tf.Theme.DARK: "light", tf.Theme.LIGHT: "terminal"}
        self.theme = next((name for theme, name in after.items() if theme == self.theme), "dark")

    @tf.binding("r", help="QR code")
    def show_code(self) -> None:
        """Show the machine's QR code."""
        self.open(code_overlay(self._machine.host))

    async def _pulse(self) -> None:
        pulse = await asyncio.to_thread(self._machine.pulse)
        self._status.second = int(pulse.time)
        for page in self._pages.values():
            page.take_pulse(pulse)

    async def _count(self) -> None:
        rest = _CENSUS / 2
        while True:
            census = await asyncio.to_thread(self._machine.census)
            for page in self._pages.values():
                page.take_census(census)
            await asyncio.sleep(rest)
            rest = min(max(census.cost / _CENSUS_SHARE, _CENSUS), _SLOWEST_CENSUS)
