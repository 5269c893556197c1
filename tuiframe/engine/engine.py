"""The engine: piles on a live terminal."""

from __future__ import annotations

import asyncio
import io
import os
import signal
import weakref
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, suppress
from copy import deepcopy
from time import perf_counter
from typing import TYPE_CHECKING, Any, BinaryIO, Self, TypeAlias

from tuiframe._messages import quote
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import checked_place
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.engine.raster.rasterizer import Rasterizer
from tuiframe.engine.stats import Stats
from tuiframe.engine.workers import finish_on_a_thread
from tuiframe.terminal import sequences
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.events import Event, Key
from tuiframe.terminal.modes import Modes
from tuiframe.terminal.output import TextFile, checked_output
from tuiframe.terminal.sequences import CursorShape
from tuiframe.terminal.terminal import Terminal

if TYPE_CHECKING:
    from tuiframe.terminal.session import Session

Tee: TypeAlias = BinaryIO | str | os.PathLike[str]

_INLINE_WORK = 100_000  # Cells of compositing, about a millisecond, above which a thread does it.
_HIDE_CURSOR, _SHOW_CURSOR = b"\x1b[?25l", b"\x1b[?25h"
_BEGIN_UPDATE, _END_UPDATE = b"\x1b[?2026h", b"\x1b[?2026l"
_END = Key("")
_DEFAULT_SHAPE = sequences.cursor_shape("default", True)


class Engine:
    """Owns a terminal for the length of an `async with`, and shows piles on it.

    Args:
        terminal: The terminal, by default the process's own.
        inline: A number of rows under the prompt to use instead of the whole screen.
        mouse: Whether the mouse is reported. If not, it selects and scrolls in the terminal.
        key_releases: Whether repeats and releases of keys are reported, where the terminal can.
        signal_keys: Whether Ctrl+C interrupts and Ctrl+Z suspends a program on its own terminal.
            Otherwise they are keys.
        tee: A path or a binary file that gets a copy of every frame's bytes.
        output: A text file, such as a `Log`, that gets what the process and its children print on
            this terminal. Without one, that scrolls by above an inline display, or is held back
            until a full-screen one ends.

    Example:
        ```python
        async with tf.Engine(inline=1) as engine:
            engine.plane.put_text(0, 0, "Hello")
            await engine.render()
        ```
    """

    def __init__(
        self,
        terminal: Terminal | None = None,
        *,
        inline: int | None = None,
        mouse: bool = True,
        key_releases: bool = False,
        signal_keys: bool = True,
        tee: Tee | None = None,
        output: TextFile | None = None,
    ) -> None:
        if terminal is not None and not hasattr(terminal, "_session"):
            raise TypeError(f"expected a Terminal, not {quote(terminal)}; see Terminal.from_fd")
        if isinstance(tee, io.TextIOBase):
            raise TypeError("a tee gets bytes: give a path, or a file that was opened with 'wb'")
        self._terminal = Terminal() if terminal is None else terminal
        self._modes = Modes(mouse=mouse, key_releases=key_releases, inline=inline)
        self._signal_keys, self._tee_target = signal_keys, tee
        self._output = checked_output(output)
        self._tee: BinaryIO | None = None
        self._session: Session | None = None
        self._cleanup = AsyncExitStack()
        self._lock = asyncio.Lock()
        self._piles: weakref.WeakSet[Pile] = weakref.WeakSet()
        self._tasks: set[asyncio.Task[None]] = set()
        self._rasterizer = Rasterizer(self.capabilities)
        self._wanted: Frame | None = None
        self._cursor: tuple[int, int, bytes] | None = None
        self._cursor_shown: tuple[int, int, bytes] | None = None
        self._shape_shown = _DEFAULT_SHAPE
        self._title = b""
        self._stats = Stats()
        self._on_invalid: Callable[[], None] = lambda: self._start_task(self._repaint)
        self._pile = self.new_pile()
        self._plane = self._pile.new_plane(0, 0)
        self._plane._standard = True

    async def __aenter__(self) -> Self:
        if self._session is not None:
            raise RuntimeError("this engine is already running")
        _keep_scratch_memory()
        async with AsyncExitStack() as stack:
            if isinstance(self._tee_target, str | os.PathLike):
                self._tee = stack.enter_context(open(self._tee_target, "wb"))  # noqa: SIM115
            else:
                self._tee = self._tee_target
            session = self._terminal._session(
                self._modes, self._invalidate, self._exit_sequence, self._output
            )
            self._session = await stack.enter_async_context(session)
            if self._modes.inline:
                self._session.output.redraw = self._redraw
                self._session.on_frame_kept = self._rasterizer.leave_bitmaps
            stack.callback(self._close)
            if self._signal_keys and self._terminal._own:
                self._session.events.intercept = self._handle_signal_key
            self._follow_terminal()
            self._cleanup = stack.pop_all()
        return self

    async def __aexit__(self, *failure: Any) -> bool | None:
        return await self._cleanup.__aexit__(*failure)

    @property
    def pile(self) -> Pile:
        """The standard pile, which `render` shows unless told otherwise."""
        return self._pile

    @property
    def plane(self) -> Plane:
        """The standard plane, which always has the terminal's size."""
        return self._plane

    @property
    def size(self) -> tuple[int, int]:
        """The `(rows, cols)` that the engine draws on."""
        return self._pile.size

    @property
    def capabilities(self) -> Capabilities:
        """What the terminal can do, as far as it has answered."""
        return self._terminal.capabilities

    @property
    def frame(self) -> Frame | None:
        """The frame last rasterized: `engine.frame[y, x]` is the cell as last rendered."""
        return self._rasterizer.frame

    @property
    def stats(self) -> Stats:
        """A copy of the counts and timings so far."""
        return deepcopy(self._stats)

    def reset_stats(self) -> None:
        """Count from zero again."""
        self._stats = Stats()

    def new_pile(self) -> Pile:
        """An empty pile that keeps to the terminal's size and capabilities."""
        size = (0, 0) if self._session is None else self._terminal.size
        pile = Pile(*size, capabilities=self.capabilities)
        pile._present = self.render
        self._piles.add(pile)
        return pile

    async def render(self, pile: Pile | None = None) -> None:
        """Show a pile, or else the standard one. It has been written when this returns.

        Args:
            pile: By default it is `engine.pile`.
        """
        # Compositing only after this lets callers that wait for a slow terminal skip frames.
        await self._drain()
        await self._show_in_turn(*self._composite(self._pile if pile is None else pile))

    async def render_pile(self, pile: Pile) -> Frame:
        """Composite a pile as it is now. Big work runs on a thread, and several piles at once.

        Args:
            pile: What is drawn on it later does not change the frame.
        """
        frame, work = self._composite(pile)
        if work is not None:
            await work
        return frame

    async def rasterize(self, frame: Frame) -> None:
        """Show a frame, as often as you like. Calls take turns, and are safe to cancel.

        Args:
            frame: One of another size than the terminal is cut or padded.
        """
        if not isinstance(frame, Frame):
            raise TypeError(f"rasterize takes a Frame, not {quote(frame)}; see render_pile")
        await self._drain()
        await self._show_in_turn(frame, finish_on_a_thread(frame))

    async def refresh(self) -> None:
        """Clear the screen and send the last frame again, after something else wrote on it."""
        self._rasterizer.invalidate()
        await self._repaint()

    async def events(self) -> AsyncIterator[Event]:
        """Keys, mouse, pastes, resizes and focus changes, in order, until the engine stops."""
        queue = self._running().events
        while (event := await queue.get()) is not _END:
            yield event
        queue.put(_END)  # For any other reader.

    def show_cursor(
        self, y: int, x: int, *, shape: CursorShape = "default", blink: bool = True
    ) -> None:
        """Have the terminal's cursor stand at `(y, x)`, from the next frame on.

        Args:
            y: The row.
            x: The column.
            shape: `"default"`, `"block"`, `"underline"` or `"bar"`.
            blink: Whether it blinks.
        """
        self._cursor = *checked_place(y, x), sequences.cursor_shape(shape, blink)

    def hide_cursor(self) -> None:
        """Hide the terminal's cursor, from the next frame on."""
        self._cursor = None

    def set_title(self, title: str) -> None:
        """Name the terminal's window until the engine stops.

        Args:
            title: The text. Control characters in it do nothing.
        """
        self._send_string(sequence := sequences.title(title))
        self._title = sequence

    def bell(self) -> None:
        """Ring the terminal's bell."""
        self._running().send(sequences.BELL)

    def copy(self, text: str) -> None:
        """Put text on the clipboard, if the terminal allows it (OSC 52).

        Args:
            text: The text.
        """
        self._send_string(sequences.copy(text))

    def suspended(self) -> AbstractAsyncContextManager[None]:
        """Lend the terminal to another program for an `async with`, and repaint afterwards."""
        return self._running().suspended()

    def _running(self) -> Session:
        if self._session is None:
            raise RuntimeError("the engine is not running; use it inside `async with`")
        return self._session

    def _send_string(self, sequence: bytes) -> None:
        # A terminal that knows no links would print any OSC sequence as text.
        session = self._running()
        if self.capabilities.links:
            session.send(sequence)

    async def _drain(self) -> None:
        try:
            if not (session := self._running()).is_drained():
                await session.drain()
        except TerminalError:
            self._fail()
            raise

    def _composite(self, pile: Pile) -> tuple[Frame, asyncio.Future[None] | None]:
        """A pile's frame as it is now, and the work on it that a thread has still to do."""
        if not isinstance(pile, Pile):
            raise TypeError(f"what is rendered is a Pile, such as plane.pile, not {quote(pile)}")
        began, timing = perf_counter(), self._stats.render_time
        frame = pile._snapshot(_INLINE_WORK)
        if (work := finish_on_a_thread(frame)) is None:
            timing._add(perf_counter() - began)
        else:
            work.add_done_callback(lambda _: timing._add(perf_counter() - began))
        return frame, work

    async def _show_in_turn(self, frame: Frame, work: asyncio.Future[None] | None) -> None:
        """Show a frame after those of earlier calls. Its compositing goes on meanwhile."""
        try:
            async with self._lock:
                if work is not None:
                    await work
                await self._drain()
                await self._show(frame)
        finally:
            if work is not None:
                work.cancel()

    async def _show(self, frame: Frame) -> None:
        session, stats = self._running(), self._stats
        self._wanted = frame
        if not session.active:
            return
        began = perf_counter()
        try:
            data = self._encode(frame)
            encoded = perf_counter()
            if data:
                cursor = self._cursor_shown
                session.send_frame(data, None if cursor is None else cursor[0])
        except Exception:
            self._fail()
            raise
        if data:
            if self._tee is not None:
                self._tee.write(data)
                self._tee.flush()
            await self._drain()
        stats.renders += 1
        stats.bytes_written += len(data)
        stats.raster_time._add(encoded - began)
        stats.write_time._add(perf_counter() - encoded)

    def _encode(self, frame: Frame) -> bytes:
        rows, cols = self._terminal.size
        encoder, stats = self._rasterizer.encoder, self._stats
        encoder.cells = encoder.colors = 0
        parts = [self._rasterizer.rasterize(frame, rows, cols)]
        stats.cells_emitted += encoder.cells
        stats.cells_elided += rows * cols - encoder.cells
        stats.colors_emitted += encoder.colors
        stats.colors_elided += 2 * encoder.cells - encoder.colors

        cursor = self._cursor
        if cursor is not None and not (0 <= cursor[0] < rows and 0 <= cursor[1] < cols):
            cursor = None
        if not parts[0] and cursor == self._cursor_shown:
            return b""
        if self._cursor_shown is not None:
            parts.insert(0, _HIDE_CURSOR)
        if cursor is not None:
            if cursor[2] != self._shape_shown and self.capabilities.links:
                self._shape_shown = cursor[2]
                parts.append(cursor[2])
            parts += [encoder.move(cursor[0], cursor[1]), _SHOW_CURSOR]
        self._cursor_shown = cursor
        if self.capabilities.synchronized_output:
            parts = [_BEGIN_UPDATE, *parts, _END_UPDATE]
        return b"".join(parts)

    def _fail(self) -> None:
        self._stats.failures += 1
        self._rasterizer.invalidate()

    def _follow_terminal(self) -> None:
        self._rasterizer.reset(self.capabilities, inline=self._modes.inline is not None)
        for pile in list(self._piles):
            pile._set_capabilities(self.capabilities)
            pile.resize(*self._terminal.size)

    def _invalidate(self) -> None:
        if self._session is not None:
            self._follow_terminal()
            if self._title:
                self._send_string(self._title)
            self._on_invalid()

    def _exit_sequence(self) -> bytes:
        self._cursor_shown, self._shape_shown = None, _DEFAULT_SHAPE
        return self._rasterizer.free_bitmaps()

    def _redraw(self) -> None:
        """Send the last frame again at once, since printed output has moved it down."""
        if self._wanted is not None and self._session and self._session.active:
            data, cursor = self._encode(self._wanted), self._cursor_shown
            if data:
                self._session.send_frame(data, None if cursor is None else cursor[0])

    async def _repaint(self) -> None:
        async with self._lock:
            await self._drain()
            if self._wanted is not None:
                await self._show(self._wanted)

    def _handle_signal_key(self, event: Event) -> bool:
        if not isinstance(event, Key) or event.name not in ("ctrl+c", "ctrl+z"):
            return False
        if event.action == "press" and event.name == "ctrl+c":
            signal.raise_signal(signal.SIGINT)
        elif event.action == "press":
            self._start_task(self._running().stop)
        return True

    def _start_task(self, work: Callable[[], Any]) -> None:
        async def run() -> None:
            # Whoever renders next is told of a terminal that has gone.
            with suppress(TerminalError):
                await work()

        task = asyncio.create_task(run())
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _close(self) -> None:
        self._running().events.put(_END)
        self._session = None
        for task in self._tasks:
            task.cancel()


def _keep_scratch_memory() -> None:
    # glibc hands freed memory back to the kernel above a threshold that follows the largest block
    # freed so far. Left low, a big frame faults its temporaries in anew, which doubles its cost.
    # This block is never touched, so it takes no memory itself.
    bytes(16 << 20)
