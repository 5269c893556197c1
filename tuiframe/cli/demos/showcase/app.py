"""The showcase's tabs, its clock and its frame counter."""

import time
from functools import partial

import tuiframe as tf
from tuiframe.cli.demos.showcase.scenes import Blitters, Contrast, Fades, Planes, Scene
from tuiframe.cli.demos.showcase.scripts import Scripts
from tuiframe.widgets import Footer, Panel, Tabs

SCENES = (Planes, Contrast, Fades, Blitters, Scripts)


class Meter(tf.Widget):
    """The frames a second that reached the terminal, and all that the process spent on one."""

    height = 1
    _reading = tf.state(("", ""))

    def on_start(self) -> None:
        self._last = self._counts()
        self.every(0.5, self._read)

    def _counts(self) -> tuple[float, float, int, int]:
        stats = self.app.stats
        return self.now(), time.process_time(), stats.renders, stats.bytes_written

    def _read(self) -> None:
        old, self._last = self._last, self._counts()
        seconds, cpu, frames, size = (b - a for a, b in zip(old, self._last, strict=True))
        cost = (
            f"{cpu * 1e3 / (frames or 1):.1f} ms CPU, {size / 1e3 / (frames or 1):.1f} kB a frame"
        )
        self._reading = f"{frames / seconds:.0f} fps", cost

    def draw(self, plane: tf.Plane) -> None:
        plane.base = tf.Cell(" ", fg=self.theme.muted, bg=self.theme.surface)
        rate, cost = self._reading
        line = tf.Text(rate.rjust(7), fg=self.theme.success, style="bold") + " "
        if len(cost) + 1 + line.width <= plane.cols:
            line = cost + " " + line
        plane.put_text(0, 0, line, align="end")


class Showcase(tf.App):
    """Each scene on a page of its own, and all of them on the first."""

    title = "tuiframe showcase"
    _paused = False
    _time = 0.0

    def compose(self) -> tf.Widget:
        small, large = [kind() for kind in SCENES], [kind() for kind in SCENES]
        # Nine pictures that zoom cost more than the other scenes together, so only their page does.
        self._scenes: list[Scene] = [*(s for s in small if not isinstance(s, Blitters)), *large]
        planes, contrast, fades, blitters, scripts = (
            Panel(scene, title=type(scene).__name__, width="1fr") for scene in small
        )
        blitters.width, scripts.width = "2fr", "1fr"
        rows = (
            tf.Row(planes, contrast, fades, height="1fr"),
            tf.Row(blitters, scripts, height="1fr"),
        )
        pages: dict[str, tf.Widget] = {"All": tf.Column(*rows)}
        self._tabs = Tabs(pages | {type(scene).__name__: scene for scene in large}, height="1fr")
        for number, title in enumerate(self._tabs.pages, 1):
            self.bind(str(number), action=partial(setattr, self._tabs, "value", title))
        return tf.Column(self._tabs, tf.Row(Footer(), Meter(min_width=8)))

    def on_start(self) -> None:
        self._ticked = self.now()
        self.every(1 / 60, self._tick)

    def _tick(self) -> None:
        then, self._ticked = self._ticked, self.now()
        if not self._paused:
            self._time += self._ticked - then
        for scene in self._scenes:
            if scene.plane is not None:
                scene.time = self._time

    @tf.binding("tab", help="Next")
    def _next(self) -> None:
        self._tabs.next()

    @tf.binding("space", help="Pause")
    def _pause(self) -> None:
        self._paused = not self._paused

    @tf.binding("q", "escape", help="Quit")
    def _quit(self) -> None:
        self.exit()
