"""`show`: a widget, printed once."""

from __future__ import annotations

import asyncio
import os
import sys
from collections.abc import Callable, Coroutine
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from threading import Thread
from typing import Any, TypeVar

from tuiframe._messages import quote
from tuiframe.app.app import App
from tuiframe.app.sizing import checked_cells
from tuiframe.app.threads import call_and_wait
from tuiframe.app.widget import Widget
from tuiframe.engine.clock import Clock, current_clock
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import Rect
from tuiframe.engine.montage import montage
from tuiframe.engine.raster.printing import encode_lines, tallest_bitmap
from tuiframe.script import streams
from tuiframe.script.band import MAX_ROWS, Band
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.events import Key
from tuiframe.terminal.inline import fresh_line
from tuiframe.terminal.output import TextFile
from tuiframe.terminal.session import Session, own_session
from tuiframe.terminal.terminal import script_capabilities

T = TypeVar("T")

_POLL = 0.1


def show(
    target: App | Widget,
    *,
    rows: int | None = None,
    cols: int | None = None,
    file: TextFile | None = None,
) -> None:
    """Print a widget once, and return. It stays in the scrollback, like any printed text.

    A terminal gets colours, and real pixels if it has them. A pipe or a file gets plain text.

    Args:
        target: A widget or an app. One that is running is printed as it shows now.
        rows: The height. By default it is that of the content, up to 10,000 rows.
        cols: The width. By default it is the terminal's, and for a file `COLUMNS` or 80.
        file: Where to print. By default it is `sys.stdout`.

    Example:
        ```python
        tf.show(Chart([3, 1, 4, 1, 5]), rows=8)
        ```
    """
    for name, value in (("rows", rows), ("cols", cols)):
        if value is not None and not 0 < checked_cells(value, name) <= MAX_ROWS:
            raise ValueError(f"{name} is from 1 to {MAX_ROWS:,}, not {value}")
    file = sys.stdout if file is None else file
    if file is None:  # As for `print`, in a program that has no standard output.
        return
    if not hasattr(file, "write") or "b" in str(getattr(file, "mode", "")):
        raise TypeError(f"file is a text file, such as open(path, 'w'), not {quote(file)}")

    session = own_session() if streams.is_terminal(file) else None
    capabilities = _capabilities_of(file, session)
    height, width = streams.window_of(file) if session is None else session.window
    if capabilities is None:
        plain = streams.plain_capabilities(file)
        streams.write_plain(_render(target, (height, cols or width), plain, rows), file)
        return
    window = height, min(cols or width, width)
    frame = _render(target, window, capabilities, rows)
    if tallest_bitmap(frame) >= height:
        frame = _render(target, window, replace(capabilities, bitmaps=None), rows)
    lines = encode_lines(frame, capabilities)
    if session is None or not call_and_wait(session.loop, lambda: session.print_above(lines)):
        streams.write_encoded(fresh_line(width) + lines, file)


def _render(
    target: App | Widget, window: tuple[int, int], capabilities: Capabilities, rows: int | None
) -> Frame:
    if isinstance(target, App | Widget) and target.running:
        if rows is not None:
            raise ValueError(f"this {type(target).__name__} is running, so it keeps its size")
        return _snapshot(target, window[1])
    return _on_a_thread(lambda: draw_once(target, window, capabilities, rows))


async def draw_once(
    target: App | Widget, window: tuple[int, int], capabilities: Capabilities, rows: int | None
) -> Frame:
    """The finished picture of a widget or an app, laid out for a window. Give it its own task."""
    band = Band(target, rows=rows, interactive=False)
    band.finish(whole=True)
    current_clock.set(_InstantClock())
    await band.run(_Offscreen(window, capabilities))
    if band.frame is None:
        raise RuntimeError(f"this {type(target).__name__} ended before it drew anything")
    return band.frame


class _InstantClock(Clock):
    instant = True


@dataclass
class _Offscreen:
    """The owner of a band that nobody sees."""

    window: tuple[int, int]
    capabilities: Capabilities
    frame_time = 0.0

    def rows_for(self, band: Band) -> int:
        return band.wanted_rows

    def drawn(self, band: Band) -> None:
        """The last frame is read from the band."""

    def send(self, data: bytes) -> None:
        """There is no bell, title or clipboard."""

    def repaint(self) -> None:
        """There is no screen."""

    def pass_on(self, band: Band, key: Key) -> bool:
        return False

    def lent(self) -> AbstractContextManager[object]:
        return nullcontext()


def _capabilities_of(file: Any, session: Session | None) -> Capabilities | None:
    """What the file's terminal can do, or None if the file should get plain text."""
    if not streams.is_terminal(file):
        return None
    if session is not None:
        if session.output.goes_to_a_file:
            return None
        capabilities = session.terminal.capabilities
        return capabilities if session.inline else replace(capabilities, bitmaps=None)
    standard = streams.terminal_stream()
    own = standard is not None and os.path.sameopenfile(file.fileno(), standard.fileno())
    with suppress(TerminalError):
        return _on_a_thread(lambda: script_capabilities(ask=own))
    return None


def _snapshot(target: App | Widget, cols: int) -> Frame:
    runtime = target._tf_node.runtime
    assert runtime is not None

    def take() -> Frame:
        screen = target._tf_node.screen or runtime.screen
        frame = runtime.draw_now(screen)
        region = Rect(0, 0, *frame.size)
        if isinstance(target, Widget):
            if (plane := target.plane) is None:
                raise ValueError(f"this {type(target).__name__} is running, but does not show")
            y, x, height, width = plane.exposed
            region = Rect(*plane.translate(y, x), height, width)
        return montage(region.rows, min(region.cols, cols), [(frame, region, 0)])

    return runtime.call_and_wait(take)


def _on_a_thread(work: Callable[[], Coroutine[Any, Any, T]]) -> T:
    """Run a coroutine to its end on a loop of its own, since the caller's thread may have one."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(asyncio.run(work()))
        except BaseException as error:
            future.set_exception(error)

    thread = Thread(target=run, name="tuiframe show", daemon=True)
    thread.start()
    while wait([future], _POLL).not_done:
        pass
    thread.join()
    return future.result()
