"""A video or an animation that plays in its widget."""

from __future__ import annotations

import asyncio
import math
import os
from collections.abc import Callable
from contextlib import aclosing, suppress
from dataclasses import dataclass, field

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import option
from tuiframe.widgets.media.picture import Picture, blit_options
from tuiframe.widgets.media.sources import Source, to_visual

_SKIP = 5.0
_LONGEST_WAIT = 0.5
_SETTINGS = {"blitter", "scale", "interpolate", "paused", "loop", "speed", "subtitles"}


def _checked_speed(value: object) -> float:
    if not 0 < (speed := kit.data.to_float(value)) < math.inf:
        raise ValueError(f"speed is a positive number, not {kit.quote(value)}")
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


@dataclass
class _Playback:
    """What a video keeps track of while it plays."""

    changed: asyncio.Event = field(default_factory=asyncio.Event)
    player: tf.Job | None = None
    owned_path: str | os.PathLike[str] | None = None
    """Set while the file is ours to close."""
    target: float | None = None
    """The time to seek to."""
    closed: bool = False
    ended: bool = False
    paused_by_error: bool = False
    captions: tf.Plane | None = None
    shown: tf.BlitGeometry | None = None


@kit.options
class Video(Picture):
    """Plays a video or an animation, without sound. Space pauses, and the arrows skip.

    Frames are decoded, scaled and encoded off the event loop.

    Args:
        source: A path or a `Visual`. A path's file is closed when the widget stops.
        blitter: As for `Picture`.
        scale: As for `Picture`.
        interpolate: As for `Picture`.
        paused: Whether it stands still.
        loop: Whether it starts again at the end. If not, it pauses on its last frame.
        speed: 2 plays twice as fast.
        subtitles: Whether the file's subtitles show.
        on_end: Is called at the end, unless it loops.
        on_error: Is called with the `MediaError` of a file that turns out to be damaged. The video
            shows the reason, and is paused until it gets another source.

    Example:
        ```python
        Video("clip.mp4", loop=False, on_end=app.exit)
        ```
    """

    focusable = True
    source: option[tf.Visual | None, Source] = option(
        default=None, kw_only=False, subclass_default=False
    )
    paused: option[bool] = option(default=False, check=bool)
    loop: option[bool] = option(default=True, check=bool)
    speed: option[float] = option(default=1.0, check=_checked_speed)
    subtitles: option[bool] = option(default=True, check=bool)
    on_end: Callable[[], object] | None = kit.callback()
    on_error: Callable[[tf.MediaError], object] | None = kit.callback()
    __visual = tf.state[tf.Visual | None](None)
    __error = tf.state("")
    __playback = kit.part(lambda self: _Playback())
    __progress = kit.part(lambda self: _Progress())

    def __post_init__(self) -> None:
        kit.unshadowed(self).mount(self.__progress)

    def __setattr__(self, name: str, value: object) -> None:
        old = getattr(self, name) if name in _SETTINGS else None
        super().__setattr__(name, value)
        if name in _SETTINGS and getattr(self, name) != old:
            self.__interrupt()

    @source.getter
    def __get_source(self) -> tf.Visual | None:
        return self.__visual

    @source.setter
    def __set_source(self, source: Source) -> None:
        self.__take_source(source)

    @property
    def time(self) -> float:
        """The position in seconds. A widget that reads it in `draw` follows it."""
        return self.__progress.time

    @property
    def duration(self) -> float | None:
        """The length in seconds, or None while it is not known."""
        return self.__progress.duration

    def seek(self, seconds: float) -> None:
        """Go to a time, as soon as its frame is decoded.

        Args:
            seconds: The time from the start.
        """
        if math.isnan(seconds):
            raise ValueError("cannot seek to a time that is not a number")
        self.__playback.target = self.__progress.time = min(
            max(seconds, 0.0), self.duration or math.inf
        )
        self.__interrupt()

    @tf.binding("space", help="Pause")
    def __toggle(self) -> None:
        self.paused = not self.paused

    @tf.binding("left", help="Back")
    def __skip_back(self) -> None:
        self.seek(self.time - _SKIP)

    @tf.binding("right", help="Forward")
    def __skip_forward(self) -> None:
        self.seek(self.time + _SKIP)

    def on_start(self) -> None:
        """Begin to play."""
        self.__playback.changed = asyncio.Event()  # An earlier run's belongs to another loop.
        self.spawn(self.__direct())

    def on_stop(self) -> None:
        """Close a file that was given as a path."""
        if self.__playback.owned_path is not None and self.__visual is not None:
            self.__visual.close()
            self.__playback.closed = True

    def draw(self, plane: tf.Plane) -> None:
        """Draw the current frame. While the video plays, later ones go straight to the plane."""
        super().draw(plane)
        if self.__visual is not None:
            self.__playback.shown = self.__visual.geometry(plane, **blit_options(self, plane))
            self.__caption(self.__visual, plane)
        if self.__error:
            rows = min(tf.text.measure(self.__error, max(plane.cols, 1))[0], plane.rows)
            note = plane.new_plane(rows, plane.cols, y=plane.rows - rows)
            note.base = tf.Cell(" ", bg=self.theme.surface)
            tf.draw.paragraph(note, self.__error, fg=self.theme.error)

    def __take_source(self, source: Source) -> None:
        path = source if isinstance(source, str | os.PathLike) else None
        visual = to_visual(source) if path is None else tf.Visual.from_file(path)
        if visual is self.__visual:
            return
        old, self.__playback.owned_path = (
            self.__visual if self.__playback.owned_path is not None else None,
            path,
        )
        self.__playback.target, self.__playback.closed, self.__playback.ended, self.__error = (
            None,
            False,
            False,
            "",
        )
        self.__progress.time, self.__progress.duration = visual.time if visual else 0.0, None
        self.__visual = visual
        if self.__playback.paused_by_error:
            self.__playback.paused_by_error = self.paused = False
        self.__interrupt()
        if old is not None and self.running:
            self.after(0, old.close)  # By then the player has let go of it.
        elif old is not None:
            old.close()

    def __interrupt(self) -> None:
        if self.__playback.player is not None:
            self.__playback.player.cancel()
        if self.running:
            self.after(0, self.__playback.changed.set)

    async def __direct(self) -> None:
        """Seek and start the player, again after each change. Seeks never pile up this way."""
        measured = None
        while True:
            self.__playback.changed.clear()
            try:
                if self.__playback.closed:
                    time = self.time
                    self.__take_source(self.__playback.owned_path)
                    self.seek(time)
                if (visual := self.__visual) is not None and visual.animated:
                    if visual is not measured:
                        measured = visual
                        self.spawn(self.__measure(visual))
                    await self.__go_to_target(visual)
                    if not self.__playback.changed.is_set():
                        self.__playback.player = self.spawn(self.__play(visual))
            except tf.MediaError as error:
                self.__fail(error)
            await self.__playback.changed.wait()
            if self.__playback.player is not None:
                self.__playback.player.cancel()

    async def __measure(self, visual: tf.Visual) -> None:
        # An animation tells its length only once every frame is read. Playing reports any damage.
        with suppress(tf.MediaError):
            duration = await asyncio.to_thread(lambda: visual.duration)
            if visual is self.__visual:
                self.__progress.duration = duration

    async def __go_to_target(self, visual: tf.Visual) -> None:
        target, self.__playback.target = self.__playback.target, None
        if target is None and self.__playback.ended and not self.paused:
            target = 0
        if target is not None:
            self.__playback.ended, self.__error = False, ""
            try:
                await asyncio.to_thread(visual.seek, target)
            except ValueError:
                if visual is self.__visual:  # Otherwise it was replaced and closed meanwhile.
                    raise

    async def __play(self, visual: tf.Visual) -> None:
        if self.paused:
            await self.__show(visual)
            return
        try:
            async with aclosing(visual.stream(speed=self.speed, loop=self.loop)) as frames:
                async for _ in frames:
                    await self.__show(visual)
        except tf.MediaError as error:
            self.__fail(error)
        else:
            self.__playback.ended = self.paused = True
            self.emit(self.on_end)

    async def __show(self, visual: tf.Visual) -> None:
        """Put the current frame straight on the plane, since `draw` would work on the loop."""
        if visual is not self.__visual:
            return
        if self.__playback.target is None:
            self.__progress.time = visual.time
        plane = self.plane
        if plane is None or not plane.exposed.rows:
            kit.unshadowed(self).refresh()  # `draw` catches up when this shows again.
            return
        options = blit_options(self, plane)
        if visual.geometry(plane, **options) != self.__playback.shown:
            kit.unshadowed(self).refresh()
            return
        try:
            await visual.blit_async(plane, **options)
        except RuntimeError:
            if not plane.destroyed:
                raise
        else:
            self.__caption(visual, plane)
            await self.__progress.present()

    def __caption(self, visual: tf.Visual, plane: tf.Plane) -> None:
        if self.__playback.captions is not None:
            self.__playback.captions.destroy()
        if self.subtitles and self.__playback.shown is not None:
            y, x, rows, cols = self.__playback.shown.rect
            region = max(y, 0), max(x, 0), min(rows, plane.rows), min(cols, plane.cols)
            self.__playback.captions = visual.subtitle_plane(plane, region=region)

    def __fail(self, error: tf.MediaError) -> None:
        self.__error = str(error)
        self.__playback.paused_by_error |= not self.paused
        self.__playback.ended = self.paused = True
        self.emit(self.on_error, error)
