"""The process's one display: the thread that holds the terminal, and stacks the bands on it."""

from __future__ import annotations

import asyncio
import atexit
import os
import sys
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from contextlib import AbstractContextManager, nullcontext, suppress
from contextvars import Context
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from tuiframe.app.gil import Pacer, short_switch_interval
from tuiframe.app.sizing import Track, share
from tuiframe.engine import hosting
from tuiframe.engine.engine import Engine
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import Rect
from tuiframe.engine.montage import montage
from tuiframe.engine.raster.printing import encode_lines
from tuiframe.script import streams
from tuiframe.script.band import Band
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.events import Event, Focus, Key, Mouse, Paste
from tuiframe.terminal.modes import Modes
from tuiframe.terminal.session import Session
from tuiframe.terminal.terminal import script_terminal

T = TypeVar("T")

_FRAME_TIME = 1 / 30
_UNSEEN_FRAME_TIME = 1.0
_PAUSE_TIMEOUT = 1.0


class Display:
    """Take it with `acquire`. Its coroutines run on its own loop, by `submit`."""

    def __init__(self) -> None:
        self.users = 0
        self.bands: tuple[Band, ...] = ()
        self.window = streams.window_of(sys.stderr)
        self.capabilities = streams.plain_capabilities(sys.stderr)
        self.frame_time = _UNSEEN_FRAME_TIME
        self.on_terminal = False
        self._engine: Engine | None = None
        self._holding: asyncio.Task[None] | None = None
        self._settings: tuple[Modes, object] | None = None
        self._changing, self._dirty = asyncio.Lock(), asyncio.Event()
        self._leaving = False
        self._piped = False
        """Whether a program such as `tee` may print at the cursor. A blank row is left for that."""
        self._places: dict[Band, tuple[int, int]] = {}  # The first row of each, and how many.
        self._pressed: Band | None = None
        self.loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._run, name="tuiframe display", daemon=True)
        self._thread.start()

    def submit(self, work: Coroutine[Any, Any, T]) -> Future[T]:
        """Run a coroutine on the display's loop."""
        return asyncio.run_coroutine_threadsafe(work, self.loop)

    def on_own_thread(self) -> bool:
        """Whether the caller is the display's thread, which must never wait for the display."""
        return threading.current_thread() is self._thread

    async def add(self, band: Band) -> None:
        """Give a band the rows below the others."""
        async with self._changing:
            self.bands += (band,)
            await self._follow_bands()

    async def remove(self, band: Band) -> None:
        """Take a band away, and print its last frame if that is to be kept."""
        kept = band.frame if band.keep else None
        async with self._changing:
            self.bands = tuple(other for other in self.bands if other is not band)
            printed = kept is None or self._print_above(kept)
            await self._follow_bands()
            if kept is not None and not printed:
                self.print(kept)

    def print(self, frame: Frame) -> None:
        """Put a frame into the scrollback, or without a terminal on stderr. Call on the loop."""
        if self._print_above(frame):
            return
        with suppress(AttributeError, OSError, ValueError):  # The stream may be gone.
            if self.on_terminal:
                lines = encode_lines(frame, self.capabilities)
                streams.write_encoded(lines, streams.terminal_stream())
            else:
                streams.write_plain(frame, sys.stderr)

    def restore_now(self) -> None:
        """Put the terminal back from another thread, because the display's is stuck."""
        if (engine := self._engine) is not None:
            hosting.session_of(engine).restore_now()

    def close(self) -> None:
        """End the thread."""
        self.loop.call_soon_threadsafe(self.loop.stop)
        if not (self.on_own_thread() or self.bands):
            self._thread.join()

    # As the owner of bands.

    def rows_for(self, band: Band) -> int:
        return self._share_rows().get(band, (0, 0))[1]

    def drawn(self, band: Band) -> None:
        self._call(self._dirty.set)

    def send(self, data: bytes) -> None:
        self._with_session(lambda session: session.send(data))

    def repaint(self) -> None:
        self._with_session(Session.repaint)

    def pass_on(self, band: Band, key: Key) -> bool:
        bands = self.bands
        above = bands[: bands.index(band)] if band in bands else ()
        if (heir := next((each for each in above[::-1] if each.interactive), None)) is not None:
            heir.put(key)
        return heir is not None

    def lent(self) -> AbstractContextManager[object]:
        engine = self._engine
        return nullcontext() if engine is None else hosting.session_of(engine).prompt()

    # The terminal.

    def _run(self) -> None:
        asyncio.set_event_loop(self.loop)
        self.loop.run_forever()
        self.loop.run_until_complete(self.loop.shutdown_asyncgens())
        self.loop.close()

    def _call(self, callback: Callable[[], object]) -> None:
        if self.on_own_thread():
            callback()
        else:
            with suppress(RuntimeError):  # The loop has closed.
                self.loop.call_soon_threadsafe(callback)

    def _with_session(self, action: Callable[[Session], object]) -> None:
        self._call(lambda: self._engine and action(hosting.session_of(self._engine)))

    async def _follow_bands(self) -> None:
        """Hold the terminal in the modes that the bands ask for, or let go if there are none."""
        bands, settings = self.bands, None
        if bands:
            inline = None if any(band.fullscreen for band in bands) else 1
            modes = Modes(mouse=any(band.mouse for band in bands), inline=inline, passive=True)
            settings = modes, next((b.output for b in bands[::-1] if b.output is not None), None)
        if settings != self._settings:
            self._settings, holding, self._holding = settings, self._holding, None
            if holding is not None:
                self._leaving = True
                self._dirty.set()
                await holding
            if settings is not None:
                await self._take_terminal(*settings)
        self._dirty.set()

    async def _take_terminal(self, modes: Modes, output: Any) -> None:
        self._leaving = False
        self._piped = modes.inline is not None and streams.stdout_is_a_pipe()
        if (terminal := script_terminal()) is not None:
            engine = hosting.new_engine(terminal, modes, output)
            taken = asyncio.Event()
            self._holding = self.loop.create_task(self._hold(engine, taken), context=Context())
            self._holding.add_done_callback(lambda _: taken.set())
            await taken.wait()
        self.on_terminal = self._engine is not None

    async def _hold(self, engine: Engine, taken: asyncio.Event) -> None:
        # A program whose terminal has gone carries on, as it would have without a display.
        with suppress(TerminalError):
            async with engine:
                session = hosting.session_of(engine)
                self._engine, self.frame_time = engine, _FRAME_TIME
                session.events.intercept = self._route
                session.output.pause = lambda: asyncio.sleep(self.frame_time)
                hosting.on_invalid(engine, self._follow_terminal)
                self._follow_terminal()
                atexit.unregister(_finish_all)
                atexit.register(_finish_all)  # Now it runs before the session's own.
                taken.set()
                try:
                    await self._draw_frames(engine)
                except asyncio.CancelledError:  # A signal is about to end the process.
                    bands, self.bands = self.bands, ()
                    for band in bands:
                        if band.keep and band.frame is not None:
                            self._print_above(band.frame)
                    self.bands = bands
                    raise
                finally:
                    self._engine, self.frame_time = None, _UNSEEN_FRAME_TIME
                    hosting.on_invalid(engine, lambda: None)

    def _follow_terminal(self) -> None:
        assert self._engine is not None
        self.window = hosting.session_of(self._engine).window
        self.capabilities = self._engine.capabilities
        for band in self.bands:
            band.update()
        self._dirty.set()

    async def _draw_frames(self, engine: Engine) -> None:
        pacer = Pacer(_FRAME_TIME)
        while True:
            await self._dirty.wait()
            self._dirty.clear()
            if self._leaving:
                return
            await hosting.session_of(engine).drain()
            with short_switch_interval:
                self._compose(engine)
                if self._piped and (session := hosting.session_of(engine)).active:
                    session.output.draw_afresh()
                hosting.redraw(engine)
            pacer.count_frame()
            self.frame_time = pacer.frame_time

    def _share_rows(self) -> dict[Band, tuple[int, int]]:
        top = int(self._piped and self.window[0] > 1)
        bands, room = self.bands, self.window[0] - top
        claims = [
            Track(1, weight=1) if band.fullscreen else Track(band.wanted_rows, yields=True)
            for band in bands
        ]
        if any(band.fullscreen for band in bands):
            # Whatever fills the screen keeps half of it.
            claims = [claim._replace(size=min(claim.size, room // 2)) for claim in claims]
        places = {}
        for band, rows in zip(bands, share(claims, room), strict=True):
            places[band], top = (top, rows), top + rows
        return places

    def _compose(self, engine: Engine) -> None:
        """Give the engine the bands' latest frames, one under the other, as its next."""
        places = self._share_rows()
        if places != self._places:
            self._places = places
            for band in places:
                band.update()
        if hosting.is_inline(engine):
            hosting.session_of(engine).set_inline_rows(max([1, *map(sum, places.values())]))
        (rows, cols), cursor = engine.size, None
        parts = []
        for band, (top, height) in places.items():
            if (frame := band.frame) is not None:
                parts.append((frame, Rect(0, 0, height, cols), top))
                if (own := band.cursor) is not None and own[0] < height:
                    cursor = top + own[0], *own[1:]
        alone = len(parts) == 1 and parts[0][0].size == (rows, cols) and not parts[0][2]
        hosting.set_next_frame(engine, parts[0][0] if alone else montage(rows, cols, parts), cursor)

    def _print_above(self, frame: Frame) -> bool:
        if (engine := self._engine) is None or not hosting.is_inline(engine):
            return False
        self._compose(engine)
        return hosting.session_of(engine).print_above(encode_lines(frame, self.capabilities))

    def _route(self, event: Event) -> bool:
        """Hand an event to the band that it is meant for."""
        bands = [band for band in self.bands if band.interactive]
        if isinstance(event, Key) and event.name == "ctrl+z" and self._engine is not None:
            hosting.stop_job(self._engine)
        elif isinstance(event, Key) and event.name == "ctrl+l" and not bands:
            self.repaint()
        elif isinstance(event, Key) and bands:
            bands[-1].put(event)
        elif isinstance(event, Paste) and bands:
            next((band for band in bands[::-1] if band.cursor), bands[-1]).put(event)
        elif isinstance(event, Focus):
            for band in bands:
                band.put(event)
        elif isinstance(event, Mouse):
            self._route_mouse(event)
        return True

    def _route_mouse(self, event: Mouse) -> None:
        places = self._places
        band = next((b for b, (top, rows) in places.items() if 0 <= event.y - top < rows), None)
        if event.action == "press":
            self._pressed = band
        elif event.action in ("drag", "release"):
            band = self._pressed
        if band in places and band is not None:
            band.put(replace(event, y=event.y - places[band][0]))


_lock = threading.RLock()
_current: Display | None = None
at_exit: dict[object, Callable[[], object]] = {}
"""Ends each block that is still open. The program's exit calls them, newest first."""


def acquire(*, start: bool = True) -> Display | None:
    """The display, which is started if there is none and `start` is true. `release` it after."""
    global _current
    with _lock:
        if _current is None and start:
            _current = Display()
        if _current is not None:
            _current.users += 1
        return _current


def release(display: Display) -> None:
    """Undo `acquire`."""
    global _current
    with _lock:
        display.users -= 1
        if display.users or display is not _current:
            return
        _current = None
    display.close()


def _finish_all() -> None:
    while at_exit:
        at_exit.popitem()[1]()


atexit.register(_finish_all)

# A child must not inherit a lock that the display's thread held in the middle of a frame.
_forking = threading.local()


def _pause_for_fork() -> None:
    if (display := _current) is not None and not display.on_own_thread():
        paused, _forking.done = threading.Event(), threading.Event()
        display._call(partial(_pause, paused, _forking.done))
        paused.wait(_PAUSE_TIMEOUT)


def _pause(paused: threading.Event, done: threading.Event) -> None:
    paused.set()
    done.wait(_PAUSE_TIMEOUT)


def _resume_after_fork() -> None:
    if (done := vars(_forking).pop("done", None)) is not None:
        done.set()


def _forget_in_child() -> None:
    global _current, _lock
    _current, _lock = None, threading.RLock()
    at_exit.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_pause_for_fork, after_in_parent=_resume_after_fork, after_in_child=_forget_in_child
    )
