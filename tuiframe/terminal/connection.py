"""The conversation with a terminal: modes and queries out, events and answers in."""

import asyncio
import copy
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from tuiframe.terminal import probe
from tuiframe.terminal.events import Mouse, Resize
from tuiframe.terminal.inline import ERASE_BELOW, InlineRegion
from tuiframe.terminal.modes import Modes, ModeState
from tuiframe.terminal.parser import SEQUENCE_LIMIT, Parsed, Parser
from tuiframe.terminal.pointer import Pointer
from tuiframe.terminal.queue import EventQueue
from tuiframe.terminal.transport import WindowSize

if TYPE_CHECKING:
    from tuiframe.terminal.terminal import Terminal

# A terminal that has said nothing this long after the queries is taken to be silent.
_SILENCE = 1.5
_FENCE_WAIT = 1.0


class Connection:
    """Keeps a terminal's `size` and `capabilities` current, and queues its events."""

    def __init__(
        self,
        terminal: "Terminal",
        modes: Modes,
        on_change: Callable[[], None],
        on_failure: Callable[[], None],
    ) -> None:
        self.events = EventQueue()
        self.held: list[bytes] = []
        """Bytes to send once the modes are set again."""
        self.entered = False
        """Whether the terminal may still have some mode of ours set."""
        self.started = False
        self.failure: str | None = None
        self._loop = asyncio.get_running_loop()
        self._terminal = terminal
        self._transport = terminal._transport
        self._environment = terminal._environment
        self._inline = modes.inline
        self._region = InlineRegion()
        self._wants_mouse, self._passive = modes.mouse, modes.passive
        self._before_frame = b""  # Sent in one write with the next frame, so nothing flickers.
        self._update_end = b""
        self._reserved_unseen = False
        self._on_change = on_change
        self._on_failure = on_failure
        self._modes = ModeState(modes, self._environment)
        self._parser = Parser(self._environment.encoding, paste_limit=self._transport.paste_limit)
        if self._environment.terminfo:
            self._parser.use_keys(self._environment.terminfo.keys)
        self._pointer = Pointer()
        self._answers = probe.Answers()
        self._expiry: asyncio.TimerHandle | None = None
        self._answer_arrived = asyncio.Event()
        self._fences_sent = 0
        self._first_asked_at = self._asked_at = self._round_trip = 0.0
        self._undo: bytes | None = None
        self._warned_of_limit = False

    @property
    def live(self) -> bool:
        """Whether the modes are set, and not yet being undone."""
        return self.entered and self._undo is None

    def enter(self) -> None:
        """Set the modes, from whatever state they are in. The first time, send the queries."""
        out = self._modes.undo(self._region.leave(erase=False))
        self.entered = False
        self.measure()
        self._publish()
        self.entered, self._undo = True, None
        if self._inline:
            out += self._region.fresh_line(self._terminal._window.cols)
        out += self._modes.apply(self._answers)
        if self._inline:
            out += self._region.reserve(self._terminal.size[0]) + self._origin_query
        if not self._fences_sent and not self._environment.silent:
            self._first_asked_at = self._loop.time()
            self._ask(out + self._environment.queries())
        elif self._inline and self._answers.fences:
            self._ask(out + probe.FENCE)
        else:
            self.send(out)
        self.send(b"".join(self.held))
        self.held.clear()

    def send(self, data: bytes) -> None:
        """Write, after whatever was waiting for the next frame."""
        data = self._before_frame + data + self._update_end
        self._before_frame = self._update_end = b""
        if self._reserved_unseen:
            self._reserved_unseen = False
            if self._wants_mouse and self._answers.fences and self.live:
                # The origin has moved, and mouse reports count from it.
                self._ask(data + probe.FENCE)
                return
        if data:
            self._transport.send(data)

    def flush(self) -> None:
        """Write whatever was waiting for the next frame."""
        self.send(b"")

    def send_frame(self, frame: bytes, cursor_row: int | None) -> None:
        """Send a frame that leaves the cursor on that row, or hidden."""
        self.send(self._region.anchored(frame, cursor_row) if self._inline else frame)

    def print_above(self, cleanup: bytes, output: bytes) -> None:
        """Put output where an inline display is, and move that down. A frame must follow."""
        rows, cols = self._terminal.size
        begin = b"\x1b[?2026h" if self._terminal.capabilities.synchronized_output else b""
        self._update_end = begin.replace(b"h", b"l")
        self._reserve(begin + cleanup + self._region.print_above(output, rows, cols))

    def set_inline_rows(self, rows: int) -> None:
        """Give an inline display another height. A frame must follow."""
        if rows == self._inline:
            return
        before, self._inline = self._terminal.size, rows
        self._publish()
        if self.live and self._terminal.size != before:
            self._reserve(self._region.reserve(self._terminal.size[0]))

    def reassert(self) -> None:
        """Undo what stray output may have done to the way that text is drawn."""
        self.measure()
        # Cancel an open sequence, choose the ASCII character set, and hide the cursor.
        self.send(b"\x18\x0f\x1b(B\x1b[m\x1b[?7l\x1b[?25l" + b"\x1b[r" * (not self._inline))

    @property
    def line_open(self) -> bool:
        """Whether the output above an inline display stopped within a line."""
        return self._region.line_open

    @property
    def has_room(self) -> bool:
        """Whether the window has a size in which output could be read."""
        return self._terminal.size[1] > 1

    def undo_after_crash(self) -> bytes:
        """The bytes that erase an inline display and undo the modes, for another to send."""
        return b"\x18" + copy.copy(self._modes).undo(b"\r" + ERASE_BELOW)

    @property
    def _origin_query(self) -> bytes:
        return b"\x1b[6n" if self._wants_mouse else b""

    def _reserve(self, data: bytes) -> None:
        self._before_frame += data + (self._origin_query if self._answers.fences else b"")
        self._reserved_unseen = True

    def undo(self, cleanup: bytes = b"", *, erase: bool = False) -> None:
        """Send the bytes that undo the modes, unless that is done.

        An inline display's last frame stays on the screen, unless `erase`.
        """
        if self.live:
            self.flush()
            self._undo = cleanup + self._modes.undo(self._region.leave(erase=erase))
            self.send(self._undo)

    def leave_now(self) -> None:
        """`leave`, for a caller that blocks the loop."""
        self.abandon()
        if self._answers.fences:
            self._ask(probe.FENCE)
            deadline = self._loop.time() + _FENCE_WAIT + 2 * self._round_trip
            while self._unanswered and not self.failure:
                if not self._transport.read_now(deadline - self._loop.time()):
                    break
            self._fences_sent = self._answers.fences

    async def leave(self, timeout: float | None) -> None:
        """See `undo` through, and read what the terminal sent before it took effect.

        After `timeout` seconds, a terminal that is not reading is abandoned.
        """
        try:
            async with asyncio.timeout(timeout):
                await self._transport.drain()
        except TimeoutError:
            self.abandon()
            return
        self.entered = False
        if not self._answers.fences:
            await self.answered(self._asked_at + _SILENCE - self._loop.time())
            self._environment.silent = self._passive and not self._answers.fences
        else:
            # Mouse reports and key releases that are on their way would land in the shell.
            self._ask(probe.FENCE)
            await self.answered(_FENCE_WAIT + 2 * self._round_trip)
            # An answer that is still missing will go to the next reader.
            self._fences_sent = self._answers.fences

    def abandon(self) -> None:
        """See `undo` through without the loop."""
        if self._expiry:
            self._expiry.cancel()
        if self.entered:
            self.entered = False
            self._transport.finish(self._undo or b"")

    async def answered(self, seconds: float) -> None:
        """Wait that long at most for the answers to all queries so far."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while self._unanswered and not self.failure:
                    self._answer_arrived.clear()
                    await self._answer_arrived.wait()

    @property
    def _unanswered(self) -> bool:
        if self._answers.fences < self._fences_sent:
            return True
        recent = self._loop.time() < self._first_asked_at + _SILENCE
        return recent and self._environment.answers_late(self._answers)

    def _ask(self, queries: bytes) -> None:
        self._fences_sent += 1
        self._asked_at = self._loop.time()
        self._parser.expects_replies = True
        self.send(queries)

    def measure(self) -> None:
        """Take the size from the tty, if it has changed there."""
        size = self._transport.size()
        if size is not None and size != self._terminal._measured:
            self._terminal._measured = size
            self.resized(size)

    def resized(self, size: WindowSize) -> None:
        """Take a new size, from whichever source."""
        size = self._transport.bound(size)
        old, self._terminal._window = self._terminal._window, size
        if size == old:
            return
        moved = size[:2] != old[:2]
        self._publish(invalid=moved)
        if not self.live:
            return
        if self._inline and moved:
            self._reserve(self._region.reserve(self._terminal.size[0]))
            self.flush()
        if self._answers.cell_size and self.started:
            # The font may be what changed.
            self._ask(probe.CELL_SIZE_QUERY + probe.FENCE)

    def _publish(self, *, invalid: bool = False) -> None:
        terminal, window = self._terminal, self._terminal._window
        size = (min(self._inline or window.rows, window.rows), window.cols)
        capabilities = self._environment.capabilities(self._answers, cell_size=self._cell_size())
        if size != terminal._size:
            terminal._size, invalid = size, True
            if self.started:
                self.events.put(Resize(*size))
        if capabilities != terminal._capabilities:
            terminal._capabilities, invalid = capabilities, True
        if invalid:
            self._on_change()

    def _cell_size(self) -> tuple[int, int] | None:
        answers, (rows, cols, height, width) = self._answers, self._terminal._window
        if answers.cell_size:
            return answers.cell_size
        if not (height and width) and answers.window_pixels:
            height, width = answers.window_pixels
            rows, cols = answers.size or (rows, cols)
        if 0 < rows <= height and 0 < cols <= width:
            return height // rows, width // cols
        return None

    def received(self, data: bytes) -> None:
        """Take bytes from the terminal."""
        if not self._transport.own:
            # No SIGWINCH comes for a tty that is not our own.
            self.measure()
        self._dispatch(self._parser.feed(data))
        if self._parser.refused_sequences and not self._warned_of_limit:
            self._warned_of_limit = True
            logging.getLogger("tuiframe").warning(
                "dropped an escape sequence over the limit of %d KB", SEQUENCE_LIMIT >> 10
            )

    def lost(self, reason: str) -> None:
        """Note that the terminal is gone."""
        if self.failure is None:
            self.failure = reason
            self._answer_arrived.set()
            # Not at once, since this may be deep inside the task that is to be cancelled.
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon(self._on_failure)

    async def room(self) -> None:
        """Wait until more input is welcome."""
        await self.events.room()

    def new_parser(self) -> Parser:
        """A parser for a look at the input to come, on any thread."""
        return Parser(self._environment.encoding, pasting=self._parser.pasting)

    def _expire(self) -> None:
        self._dispatch(self._parser.expire())

    def _dispatch(self, parsed: list[Parsed]) -> None:
        replied = False
        for item in parsed:
            if isinstance(item, bytes):
                self._take_reply(item)
                replied = True
            elif isinstance(item, Mouse):
                self._put_mouse(item)
            else:
                self.events.put(item)
        if replied:
            self._use_answers()
        if self._expiry:
            self._expiry.cancel()
            self._expiry = None
        if (timeout := self._parser.timeout) is not None:
            self._expiry = self._loop.call_later(timeout, self._expire)

    def _take_reply(self, reply: bytes) -> None:
        answers = self._answers
        first = not answers.fences
        answers.take(reply)
        answers.fences = min(answers.fences, self._fences_sent)
        if first and answers.fences:
            self._round_trip = min(self._loop.time() - self._asked_at, _SILENCE)
            if self.live and (queries := self._environment.second_queries(answers)):
                self._ask(queries)
        if answers.kitty_keyboard and not self._passive:
            self._parser.use_keys({})  # The entry describes the legacy encoding.
        if answers.resized:
            size, answers.resized = WindowSize(*answers.resized), None
            self.resized(size)

    def _use_answers(self) -> None:
        answers = self._answers
        self._parser.expects_replies = answers.fences < self._fences_sent
        if self.live and (switches := self._modes.apply(answers)):
            self.send(switches)
        if answers.size and self._terminal._window[:2] == (0, 0) and not self.started:
            self.resized(WindowSize(*answers.size))
        self._publish()
        self._answer_arrived.set()

    def _put_mouse(self, event: Mouse) -> None:
        event = self._pointer.complete(event, self._loop.time())
        if self._inline:
            if self._answers.cursor_row is None:
                return
            event = replace(event, y=event.y - self._answers.cursor_row)
            outside = not 0 <= event.y < self._terminal.size[0]
            if outside and event.action in ("press", "wheel"):
                return
        self.events.put(event)
