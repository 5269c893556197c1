"""A video or an animation that plays in its widget."""

from __future__ import annotations

import asyncio
import math
import os
from collections.abc import Callable
from contextlib import aclosing, suppress
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.numbers import Number, to_float
from tuiframe.kit.old_options import assign, callback, needs_init
from tuiframe.widgets.media.picture import Picture

_SKIP = 5.0
_LONGEST_WAIT = 0.5
_SETTINGS = {"_visual", "blitter", "scale", "interpolate", "paused", "loop", "speed", "subtitles"}


def _checked_speed(value: Number) -> float:
    if not 0 < (speed := to_float(value)) < math.inf:
        raise ValueError(f"speed is a positive number, not {value!r}")
    return speed


class _Progress(tf.Widget):
    """An empty child, whose changes bring a new frame without a new `draw` of the video."""

    time = tf.state(0.0)
    duration = tf.state[float | None](None)
    _drawn: asyncio.Event | None = None

    def draw(self, plane: tf.Plane) -> None:
        if self._drawn is not None:
            self._drawn.set()

    async def present(self) -> None:
        """Ask for a frame and wait for its turn, so that none is encoded in vain."""
        self._drawn = asyncio.Event()
        self.refresh()
        with suppress(TimeoutError):  # A screen that is not in front is never drawn.
            async with asyncio.timeout(_LONGEST_WAIT):
                await self._drawn.wait()


@needs_init
class Video(Picture):
    """Plays a video or an animation, without sound. Space pauses, and the arrows skip.

    Frames are decoded, scaled and encoded off the event loop. A file that turns out to be damaged
    stops, shows why, and calls `on_error`.
    """

    focusable = True
    paused = tf.state(False, check=bool)
    loop = tf.state(True, check=bool)
    """Without it, the video pauses on its last frame and calls `on_end`."""
    speed = tf.state(1.0, check=_checked_speed)
    subtitles = tf.state(True, check=bool)
    on_end: Callable[[], object] | None = callback()
    on_error: Callable[[tf.MediaError], object] | None = callback()
    _error = tf.state("")

    def __init__(
        self,
        source: str | os.PathLike[str] | tf.Visual | None = None,
        *,
        paused: bool | None = None,
        loop: bool | None = None,
        speed: float | None = None,
        subtitles: bool | None = None,
        blitter: tf.Blitter | str | None = None,
        scale: tf.Scale | str | None = None,
        interpolate: bool | None = None,
        on_end: Callable[[], object] | None = None,
        on_error: Callable[[tf.MediaError], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        self._changed = asyncio.Event()
        self._player: tf.Job | None = None
        self._progress = self.mount(_Progress())
        self._owned_path: str | os.PathLike[str] | None = (
            None  # Set while the file is ours to close.
        )
        self._target: float | None = None
        self._closed = self._ended = False
        self._captions: tf.Plane | None = None
        self._shown: tf.BlitGeometry | None = None
        assign(self, on_end=on_end, on_error=on_error)
        assign(self, paused=paused, loop=loop, speed=speed, subtitles=subtitles)
        super().__init__(source, blitter=blitter, scale=scale, interpolate=interpolate, **options)

    def __setattr__(self, name: str, value: object) -> None:
        old = getattr(self, name) if name in _SETTINGS else None
        super().__setattr__(name, value)
        if name in _SETTINGS and getattr(self, name) != old:
            self._interrupt()

    @property
    def time(self) -> float:
        """The position in seconds. A widget that reads it in `draw` follows it."""
        return self._progress.time

    @property
    def duration(self) -> float | None:
        """The length in seconds, or None while it is not known."""
        return self._progress.duration

    def seek(self, seconds: float) -> None:
        """Go to a time, as soon as its frame is decoded."""
        if math.isnan(seconds):
            raise ValueError("cannot seek to a time that is not a number")
        self._target = self._progress.time = min(max(seconds, 0.0), self.duration or math.inf)
        self._interrupt()

    @tf.binding("space", help="Pause")
    def _toggle(self) -> None:
        self.paused = not self.paused

    @tf.binding("left", help="Back")
    def _skip_back(self) -> None:
        self.seek(self.time - _SKIP)

    @tf.binding("right", help="Forward")
    def _skip_forward(self) -> None:
        self.seek(self.time + _SKIP)

    def on_start(self) -> None:
        """Begin to play."""
        self._changed = asyncio.Event()  # An earlier run's belongs to another loop.
        self.spawn(self._direct())

    def on_stop(self) -> None:
        """Close a file that was given as a path."""
        if self._owned_path is not None and self._visual is not None:
            self._visual.close()
            self._closed = True

    def draw(self, plane: tf.Plane) -> None:
        """Draw the current frame. While the video plays, later ones go straight to the plane."""
        super().draw(plane)
        if self._visual is not None:
            self._shown = self._visual.geometry(plane, **self._blit_options(plane))
            self._caption(self._visual, plane)
        if self._error:
            line = plane.new_plane(1, plane.cols, y=plane.rows - 1)
            colors = self.theme
            line.put_text(0, 0, self._error, fg=colors.error, bg=colors.surface, width=plane.cols)

    def _take_source(self, source: str | os.PathLike[str] | tf.Visual | None) -> None:
        path = source if isinstance(source, str | os.PathLike) else None
        visual = tf.Visual.from_file(source) if isinstance(source, str | os.PathLike) else source
        if visual is self._visual:
            return
        old, self._owned_path = self._visual if self._owned_path is not None else None, path
        self._target, self._closed, self._ended, self._error = None, False, False, ""
        self._progress.time, self._progress.duration = visual.time if visual else 0.0, None
        self._visual = visual
        if old is not None and self.running:
            self.after(0, old.close)  # By then the player has let go of it.
        elif old is not None:
            old.close()

    def _interrupt(self) -> None:
        if self._player is not None:
            self._player.cancel()
        if self.running:
            self.after(0, self._changed.set)

    async def _direct(self) -> None:
        """Seek and start the player, again after each change. Seeks never pile up this way."""
        measured = None
        while True:
            self._changed.clear()
            try:
                if self._closed:
                    time = self.time
                    self._take_source(self._owned_path)
                    self.seek(time)
                if (visual := self._visual) is not None and visual.animated:
                    if visual is not measured:
                        measured = visual
                        self.spawn(self._measure(visual))
                    await self._go_to_target(visual)
                    if not self._changed.is_set():
                        self._player = self.spawn(self._play(visual))
            except tf.MediaError as error:
                self._fail(error)
            await self._changed.wait()
            if self._player is not None:
                self._player.cancel()

    async def _measure(self, visual: tf.Visual) -> None:
        # An animation tells its length only once every frame is read. Playing reports any damage.
        with suppress(tf.MediaError):
            duration = await asyncio.to_thread(lambda: visual.duration)
            if visual is self._visual:
                self._progress.duration = duration

    async def _go_to_target(self, visual: tf.Visual) -> None:
        target, self._target = self._target, None
        if target is None and self._ended and not self.paused:
            target = 0
        if target is not None:
            self._ended, self._error = False, ""
            try:
                await asyncio.to_thread(visual.seek, target)
            except ValueError:
                if visual is self._visual:  # Otherwise it was replaced and closed meanwhile.
                    raise

    async def _play(self, visual: tf.Visual) -> None:
        if self.paused:
            await self._show(visual)
            return
        try:
            async with aclosing(visual.stream(speed=self.speed, loop=self.loop)) as frames:
                async for _ in frames:
                    await self._show(visual)
        except tf.MediaError as error:
            self._fail(error)
        else:
            self._ended = self.paused = True
            self.emit(self.on_end)

    async def _show(self, visual: tf.Visual) -> None:
        """Put the current frame straight on the plane, since `draw` would work on the loop."""
        if visual is not self._visual:
            return
        if self._target is None:
            self._progress.time = visual.time
        plane = self.plane
        if plane is None or not plane.exposed.rows:
            self.refresh()  # `draw` catches up when this shows again.
            return
        options = self._blit_options(plane)
        if visual.geometry(plane, **options) != self._shown:
            self.refresh()
            return
        try:
            await visual.blit_async(plane, **options)
        except RuntimeError:
            if not plane.destroyed:
                raise
        else:
            self._caption(visual, plane)
            await self._progress.present()

    def _caption(self, visual: tf.Visual, plane: tf.Plane) -> None:
        if self._captions is not None:
            self._captions.destroy()
        if self.subtitles and self._shown is not None:
            y, x, rows, cols = self._shown.rect
            region = max(y, 0), max(x, 0), min(rows, plane.rows), min(cols, plane.cols)
            self._captions = visual.subtitle_plane(plane, region=region)

    def _fail(self, error: tf.MediaError) -> None:
        self._error = str(error)
        self._ended = self.paused = True
        self.emit(self.on_error, error)
