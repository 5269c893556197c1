"""The scenes that are made of colour."""

import math
from collections.abc import Iterable

import numpy as np

import tuiframe as tf
from tuiframe.cli.demos.artwork import cover

_INK = tf.Color("white", alpha="high_contrast")
_NIGHT = ("#0b1026", "#1a1040", "#06283a", "#2a0f35")


class Scene(tf.Widget):
    """A picture that is a function of the time."""

    width = height = "1fr"
    time = tf.state(0.0)


class _Prose(tf.Widget):
    """A text, over and over to the last cell, on a gradient or on nothing."""

    def __init__(self, text: str, fg: tf.ColorLike, ground: "tf.draw.Paint | None" = None) -> None:
        super().__init__()
        self._text, self._fg, self._ground = text + " ", fg, ground

    def draw(self, plane: tf.Plane) -> None:
        text = self._text * (plane.rows * plane.cols // len(self._text) + 2)
        spacing = 1 if plane.rows < 16 else 2
        lines = tf.text.wrap(text, max(plane.cols - 2, 1), max_rows=plane.rows // spacing)
        for number, line in enumerate(lines):
            plane.put_text(number * spacing + spacing - 1, 1, line, fg=self._fg)
        if self._ground is not None:
            tf.draw.recolor(plane, bg=self._ground)


class _Pane(tf.Widget):
    def __init__(self, color: str) -> None:
        super().__init__()
        self._color = tf.Color(color)

    def draw(self, plane: tf.Plane) -> None:
        light = self._color.mix("white", 0.55)
        plane.base = tf.Cell(fg=light, bg=tf.Color(self._color, alpha="blend"))
        tf.draw.box(plane, border="rounded")


class Planes(Scene):
    """Translucent planes. Each is drawn once, and after that only moved."""

    def __init__(self) -> None:
        super().__init__()
        about = "Each pane is a plane that tints whatever lies below it. None is drawn twice."
        self._ground = self.mount(_Prose(about, "#56608a", _NIGHT))
        colors = "#ff2d6f", "#00d99a", "#3d7bff", "#ffb000"
        self._panes = [self.mount(_Pane(color)) for color in colors]

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        yield self._ground, (0, 0, rows, cols)
        height, width = rows // 2, cols * 2 // 5
        for number, pane in enumerate(self._panes):
            phase = number * math.tau / len(self._panes)
            y = (rows - height) * (1 + math.sin(self.time * (0.8 + 0.13 * number) + phase)) / 2
            x = (cols - width) * (1 + math.cos(self.time * (0.7 - 0.09 * number) + phase)) / 2
            yield pane, (round(y), round(x), height, width)


class Contrast(Scene):
    """Text that is drawn once, and stays legible over a gradient that never stops."""

    def __init__(self) -> None:
        super().__init__()
        about = "This text has no colour of its own. Each letter turns black or white to stand out."
        self.mount(_Prose(about, _INK))

    def draw(self, plane: tf.Plane) -> None:
        reach, time = max(plane.cols, 2 * plane.rows, 1), self.time
        y, x = np.arange(plane.rows)[:, None] * 2 / reach, np.arange(plane.cols) / reach
        waves = np.sin(4 * x + 3 * y - time) + 0.6 * np.sin(5 * y - 2 * x + 0.7 * time)  # (y, x)
        stops = (-1.6, -0.8, 0, 0.7, 1.6)
        ramps = (10, 84, 226, 255, 255), (8, 24, 52, 160, 246), (44, 140, 120, 70, 190)
        colors = np.stack([np.interp(waves, stops, ramp) for ramp in ramps], axis=-1)
        plane.put_array(0, 0, bg=colors.astype(np.uint8))


class _Photo(tf.Widget):
    def draw(self, plane: tf.Plane) -> None:
        cover(plane, "2x1")


class _Curtain(tf.Widget):
    """One upright strip of a page of text."""

    def __init__(self) -> None:
        super().__init__()
        about = "A plane fades into whatever lies below it, and keeps its cells for the way back."
        self.page = self.mount(_Prose(about, "#e8f4ff", ("#0e7490", "#4338ca") * 2))

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        assert self.plane is not None
        assert self.plane.parent is not None
        yield self.page, (0, -self.plane.x, rows, self.plane.parent.cols)


class Fades(Scene):
    """Strips of a page that dissolve into a picture, one after the other."""

    def __init__(self) -> None:
        super().__init__()
        self._photo = self.mount(_Photo())
        self._strips = [self.mount(_Curtain()) for _ in range(12)]

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        yield self._photo, (0, 0, rows, cols)
        edges = [cols * number // len(self._strips) for number in range(len(self._strips) + 1)]
        for strip, left, right in zip(self._strips, edges, edges[1:], strict=False):
            yield strip, (0, left, rows, right - left)

    def on_resize(self, event: tf.Resize) -> None:
        for strip in self._strips:
            strip.refresh()

    def draw(self, plane: tf.Plane) -> None:
        for number, strip in enumerate(self._strips):
            if strip.plane is not None:
                wave = math.cos(self.time * 0.9 - 3.4 * number / len(self._strips) - 1.6)
                strip.plane.opacity = min(max(0.4 + 0.8 * wave, 0), 1)


class Blitters(Scene):
    """One picture through every blitter. Where the terminal lacks one, its stand-in is named."""

    def draw(self, plane: tf.Plane) -> None:
        blitters = list(tf.Blitter)
        across = 3 if plane.rows >= 12 else 5
        down = -(-len(blitters) // across)
        for number, blitter in enumerate(blitters):
            row, column = divmod(number, across)
            top, bottom = (plane.rows * edge // down for edge in (row, row + 1))
            left, right = ((plane.cols + 1) * edge // across for edge in (column, column + 1))
            rows, cols = max(bottom - top - 1, 0), max(right - left - 1, 0)
            name, used = tf.Text(blitter.value, style="bold"), blitter.degrade(self.capabilities)
            if used is not blitter:
                name += tf.Text(f" → {used.value}", fg=self.theme.muted)
            plane.put_text(top, left, name, width=cols)
            tile = plane.new_plane(rows, cols, y=top + 1, x=left)
            cover(tile, blitter.value, zoom=1.25 - 0.25 * math.cos(self.time * 0.5))
