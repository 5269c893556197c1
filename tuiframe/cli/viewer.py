"""The app behind `tuiframe view`."""

from __future__ import annotations

import argparse
import asyncio
import io
import os
import sys
from collections.abc import Sequence
from functools import cached_property, partial
from typing import TypeVar

import tuiframe as tf
from tuiframe.widgets import Footer, Label, Picture, Video

T = TypeVar("T")

_BLITTERS = tuple(map(tf.Blitter, ("pixel", "4x2", "3x2", "2x2", "2x1", "1x1", "braille")))
_SCALES = (tf.Scale.SCALE, tf.Scale.STRETCH, tf.Scale.NONE)


class Playlist:
    """The files, of which one is open. Those that cannot be opened are noted and passed over."""

    def __init__(self, files: Sequence[str], *, url: bool) -> None:
        self.files, self._url = files, url
        self.index = -1
        self.visual: tf.Visual | None = None
        self.errors: dict[int, str] = {}

    def move(self, step: int, *, wrap: bool = True) -> bool:
        """Open the next good file in a direction, if there is one. The caller closes the old."""
        count = len(self.files)
        for distance in range(1, count + 1):
            index = self.index + step * distance
            if not (wrap or 0 <= index < count) or (index := index % count) == self.index:
                break
            try:
                self.visual, self.index = self._open(self.files[index]), index
            except tf.MediaError as error:
                self.errors[index] = str(error)
            else:
                return True
        return False

    def close(self) -> None:
        """Close the open file."""
        if self.visual is not None:
            self.visual.close()

    def _open(self, name: str) -> tf.Visual:
        if name != "-":
            return tf.Visual.from_file(name, url=self._url)
        file = io.BytesIO(self._piped)
        file.name = "standard input"
        return tf.Visual.from_file(file)

    @cached_property
    def _piped(self) -> bytes:
        return b"" if sys.stdin is None or sys.stdin.isatty() else sys.stdin.buffer.read()


class Status(tf.Widget):
    """The file's name, how it is drawn, and for a video a bar that a click seeks on."""

    def __init__(self, viewer: Viewer) -> None:
        super().__init__(height=1)
        self._viewer, self._bar = viewer, range(0)

    def draw(self, plane: tf.Plane) -> None:
        theme, playlist, shown = self.theme, self._viewer.playlist, self._viewer.shown
        plane.base = tf.Cell(" ", fg=theme.text, bg=theme.surface)
        self._bar = range(0)
        if shown.source is None:
            return
        rows, cols = shown.source.size
        blitter = tf.Blitter(shown.blitter).degrade(self.capabilities)
        facts = f"{cols}{self._glyphs('×', 'x')}{rows}  {blitter}  {shown.scale}"
        end = plane.cols - 1
        if plane.cols >= 2 * len(facts) + 16:
            end -= plane.put_text(0, end - len(facts), facts, fg=theme.muted) + 2
        x = 1
        if len(playlist.files) > 1:
            count = f"{playlist.index + 1}/{len(playlist.files)} "
            x += plane.put_text(0, x, count, fg=theme.accent)
        name = os.path.basename(playlist.files[playlist.index])
        room = (end - x) // (2 if isinstance(shown, Video) else 1)
        x += plane.put_text(0, x, name, style="bold", width=room) + 2
        if isinstance(shown, Video):
            self._draw_progress(plane, shown, x, end)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        video, bar = self._viewer.shown, self._bar
        pressed = event.action in ("press", "drag") and event.button == "left"
        if pressed and event.x in bar and isinstance(video, Video) and video.duration:
            video.seek(video.duration * (event.x - bar.start) / len(bar))
            return True
        return False

    def _draw_progress(self, plane: tf.Plane, video: Video, x: int, end: int) -> None:
        theme, duration = self.theme, video.duration
        clock = _clock(video.time) + (f"/{_clock(duration)}" if duration else "")
        if duration and duration < 10:
            clock = f"{video.time:.1f}/{duration:.1f} s"
        speed = f" {video.speed:g}x" if video.speed != 1 else ""
        words = f"{clock}{speed}{' paused' if video.paused else ''}"
        x += plane.put_text(0, x, words, width=end - x) + 1
        if duration and end - x >= 4:
            self._bar = range(x, end)
            done = min(round(len(self._bar) * video.time / duration), len(self._bar))
            plane.put_text(0, x, self._glyphs("─", "-") * len(self._bar), fg=theme.border)
            plane.put_text(0, x, self._glyphs("━", "=") * done, fg=theme.accent)

    def _glyphs(self, fine: str, plain: str) -> str:
        return fine if self.capabilities.unicode else plain


class Viewer(tf.App):
    """One file at a time, above a status line and the list of keys."""

    shown = tf.state(Picture())

    def __init__(self, playlist: Playlist, arguments: argparse.Namespace) -> None:
        super().__init__()
        self.playlist, self._arguments = playlist, arguments
        self._stage = tf.Widget(height="1fr")
        self._notice = Label(wrap=False, height=1, visible=False)
        self._turn = asyncio.Lock()
        self._told: set[int] = set()
        self._speed, self._subtitles = arguments.speed, arguments.subtitles
        self.shown = Picture(
            blitter=arguments.blitter, scale=arguments.scale, interpolate=not arguments.nearest
        )
        if len(playlist.files) > 1:
            self.bind("p", "pageup", "left", "backspace", action=self._previous, help="Previous")
            self.bind("n", "pagedown", "right", "space", action=self._next, help="Next")
        self.bind("q", "escape", action=self.exit, help="Quit")

    def compose(self) -> tf.Widget:
        return tf.Column(self._stage, self._notice, Status(self), Footer())

    def on_start(self) -> None:
        self._show()

    @tf.binding("b", help="Blitter")
    def _next_blitter(self) -> None:
        can = self.capabilities
        drawn = [blitter for blitter in _BLITTERS if blitter.degrade(can) is blitter]
        self.shown.blitter = _after(tf.Blitter(self.shown.blitter).degrade(can), drawn)

    @tf.binding("s", help="Scale")
    def _next_scale(self) -> None:
        self.shown.scale = _after(tf.Scale(self.shown.scale), _SCALES)

    @tf.binding("i")
    def _toggle_interpolation(self) -> None:
        self.shown.interpolate = not self.shown.interpolate

    async def _next(self) -> None:
        await self._move(1)

    async def _previous(self) -> None:
        await self._move(-1)

    async def _finished(self) -> None:
        if not await self._move(1, wrap=False):
            self.exit()

    async def _move(self, step: int, *, wrap: bool = True) -> bool:
        async with self._turn:
            self._told = set(self.playlist.errors)
            moved = await asyncio.to_thread(self.playlist.move, step, wrap=wrap)
            if moved:
                self._show()
            self._tell_errors()
            return moved

    def _show(self) -> None:
        old, visual, index = self.shown, self.playlist.visual, self.playlist.index
        if isinstance(old, Video):
            self._speed, self._subtitles = old.speed, old.subtitles
        new = Picture(visual)
        if visual is not None and visual.animated:
            new = video = Video(
                visual,
                paused=self._arguments.paused,
                loop=not self._arguments.once,
                speed=self._speed,
                subtitles=self._subtitles,
                on_end=self._finished,
                on_error=lambda error: self._failed(index, error),
            )
            for keys, factor in ((("-",), 0.5), (("+", "="), 2.0)):
                video.bind(*keys, action=partial(_hasten, video, factor))
            video.bind("t", action=lambda: setattr(video, "subtitles", not video.subtitles))
            video.bind("home", action=partial(video.seek, 0))
            video.focus()
        new.blitter, new.scale, new.interpolate = old.blitter, old.scale, old.interpolate
        old.remove()
        if old.source is not None:
            self.spawn(asyncio.to_thread(old.source.close))
        self.shown = self._stage.mount(new)
        self.title = os.path.basename(self.playlist.files[index])
        self._tell_errors()

    async def _failed(self, index: int, error: tf.MediaError) -> None:
        self.playlist.errors[index] = str(error)
        if self._arguments.once:
            await self._finished()

    def _tell_errors(self) -> None:
        """Show why the files that were just passed over could not be opened."""
        news = [text for at, text in self.playlist.errors.items() if at not in self._told]
        more = f" (and {len(news) - 1} more)" if len(news) > 1 else ""
        self._notice.text = f" {news[0]}{more}" if news else ""
        self._notice.fg = self._stage.theme.error
        self._notice.visible = bool(news)


def _hasten(video: Video, factor: float) -> None:
    video.speed = min(max(video.speed * factor, 1 / 16), 16)


def _after(current: T, choices: Sequence[T]) -> T:
    return choices[(choices.index(current) + 1) % len(choices) if current in choices else 0]


def _clock(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
