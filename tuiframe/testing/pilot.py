"""Drives an app without a terminal."""

from __future__ import annotations

import asyncio
import math
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from contextvars import copy_context
from typing import Any, BinaryIO, cast

from tuiframe._messages import quote
from tuiframe.app.app import App
from tuiframe.app.runtime import Runtime
from tuiframe.app.widget import Widget
from tuiframe.engine import hosting
from tuiframe.engine.clock import current_clock
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import checked_size
from tuiframe.engine.text import clusters
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.events import Event, Key, Mouse, Paste
from tuiframe.terminal.keys import key_from_name
from tuiframe.terminal.terminal import Terminal
from tuiframe.testing.clock import DrivenClock, InstantClock, watching
from tuiframe.testing.headless import HeadlessTerminal

_MOST_TURNS = 2000  # An app that is still busy after this many turns of the loop never rests.
_PATIENCE = 10.0
_BUTTONS = ("left", "middle", "right", "back", "forward")


@asynccontextmanager
async def drive(
    target: App | Widget,
    *,
    rows: int = 24,
    cols: int = 80,
    capabilities: Capabilities | None = None,
    tee: BinaryIO | None = None,
) -> AsyncIterator[Pilot]:
    """Run an app or a widget in memory for the length of an `async with`, which gives a `Pilot`.

    Fades and tweens finish at once. A failure of the app is raised in the test.

    Args:
        target: An app, or a widget to put in a plain app.
        rows: The height of the terminal.
        cols: Its width.
        capabilities: The terminal to pretend to be, such as `tf.Capabilities(colors=0)`.
        tee: A binary file that gets the bytes of every frame.
    """
    app = target if isinstance(target, App) else App(target)
    terminal = HeadlessTerminal(*checked_size(rows, cols), capabilities or Capabilities())
    clock, context = DrivenClock(), copy_context()
    context.run(current_clock.set, clock)
    with watching(asyncio.get_running_loop()):
        pilot = Pilot(app, terminal, clock, tee)
        pilot._task = task = asyncio.create_task(pilot._run(), context=context)
        outer = current_clock.get()
        current_clock.set(InstantClock())
        try:
            await pilot.settle()
            yield pilot
        finally:
            current_clock.set(outer)
            app.exit()
            await asyncio.wait([task])
        pilot._raise_failure()


class Pilot:
    """Acts as the user in a test, and reads the screen.

    Each action returns once the input is handled and the frame is drawn.

    Example:
        ```python
        async with drive(Checkbox("Cheese"), rows=1, cols=10) as pilot:
            await pilot.press("space")
            print(pilot.lines())
        ```
    """

    _task: asyncio.Task[None]

    def __init__(
        self, app: App, terminal: HeadlessTerminal, clock: DrivenClock, tee: BinaryIO | None
    ) -> None:
        self.app = app
        """The app that is driven."""
        self.result: Any = None
        """What the app gave to `exit`."""
        self._terminal, self._clock, self._tee = terminal, clock, tee
        self._runtime: Runtime | None = None
        self._failure: BaseException | None = None

    @property
    def frame(self) -> Frame:
        """What the screen shows."""
        frame = None if self._runtime is None else self._runtime.engine.frame
        if frame is None:
            raise RuntimeError("the app ended before it drew a frame")
        return frame

    def lines(self) -> list[str]:
        """The text of each row of the screen."""
        return self.frame.lines()

    @property
    def cursor(self) -> tuple[int, int] | None:
        """Where the terminal's cursor shows."""
        return None if self._runtime is None else hosting.shown_cursor(self._runtime.engine)

    @property
    def clipboard(self) -> str | None:
        """What the app last copied."""
        return self._terminal.clipboard

    async def press(self, *keys: str) -> None:
        """Press keys, one after another.

        Args:
            *keys: Their names, such as `"a"`, `"enter"` or `"ctrl+up"`.
        """
        await self.send(*map(key_from_name, keys))

    async def type(self, text: str) -> None:
        """Type text, a key for each character.

        Args:
            text: A newline in it presses Enter.
        """
        await self.press(*({"\n": "enter", "\t": "tab"}.get(char, char) for char in text))

    async def paste(self, text: str) -> None:
        """Paste text.

        Args:
            text: It arrives as one event.
        """
        if not isinstance(text, str):
            raise TypeError(f"what is pasted is a str, not {quote(text)}")
        await self.send(Paste(text))

    async def click(
        self, y: int | Widget | str, x: int | None = None, *, button: str = "left", clicks: int = 1
    ) -> None:
        """Press and release a button of the mouse.

        Args:
            y: A row; or a widget, for its middle; or a text, for where it first shows.
            x: The column, if `y` is a row.
            button: `"left"`, `"middle"` or `"right"`.
            clicks: 2 is a double click.
        """
        if button not in _BUTTONS:
            raise ValueError(f"a button is one of {', '.join(_BUTTONS)}, not {quote(button)}")
        at = self._locate(y, x)
        for count in range(1, clicks + 1):
            await self.send(Mouse("press", *at, button, count), Mouse("release", *at, button))

    async def hover(self, y: int | Widget | str, x: int | None = None) -> None:
        """Move the pointer.

        Args:
            y: A row, a widget or a text, as for `click`.
            x: The column, if `y` is a row.
        """
        await self.send(Mouse("move", *self._locate(y, x)))

    async def wheel(
        self, y: int | Widget | str, x: int | None = None, *, direction: str = "down"
    ) -> None:
        """Turn the wheel one step.

        Args:
            y: A row, a widget or a text, as for `click`.
            x: The column, if `y` is a row.
            direction: `"up"`, `"down"`, `"left"` or `"right"`.
        """
        if direction not in ("up", "down", "left", "right"):
            raise ValueError(f"a wheel turns up, down, left or right, not {quote(direction)}")
        await self.send(Mouse("wheel", *self._locate(y, x), direction))

    async def drag(self, start: tuple[int, int], end: tuple[int, int]) -> None:
        """Drag with the left button.

        Args:
            start: The `(y, x)` where it is pressed.
            end: The `(y, x)` where it is released.
        """
        press = Mouse("press", *start, "left", 1)
        await self.send(press, Mouse("drag", *end, "left"), Mouse("release", *end, "left"))

    async def resize(self, rows: int, cols: int) -> None:
        """Resize the terminal.

        Args:
            rows: The number of rows.
            cols: The number of columns.
        """
        self._terminal.resize(*checked_size(rows, cols))
        await self.settle()

    async def send(self, *events: Event) -> None:
        """Deliver any events, letting the app settle after each.

        Args:
            *events: Each is a `Key`, `Mouse`, `Paste` or `Focus`.
        """
        for event in events:
            if not isinstance(event, Event):
                raise TypeError(f"send takes events, not {quote(event)}; see press and type")
            if self._task.done() and isinstance(event, Key | Paste):
                raise RuntimeError(f"the app has ended, and cannot take {event}")
            self._terminal.events.put(event)
            await self.settle()

    async def advance(self, seconds: float) -> None:
        """Let time pass for the app's timers and sleeps, in order, without waiting for it.

        Args:
            seconds: How far the app's clock moves. `now()` follows it, and `time.time()` does not.
        """
        if not 0 <= seconds < math.inf:
            raise ValueError(f"time advances by a finite number of seconds, not {quote(seconds)}")
        clock = self._clock
        await self.settle()
        end = clock.now() + seconds + 1e-6
        while clock.timers and (due := min(timer.due for timer in clock.timers)) <= end:
            clock.skip_to(due)
            await asyncio.sleep(0)
            await self.settle()
        clock.skip_to(end)
        await self.settle()

    async def wait_for(self, condition: Callable[[], object] | str, *, timeout: float = 10) -> None:
        """Wait in real time, for threads and processes, until a condition holds or a text shows.

        Args:
            condition: A function that returns true in the end, or a text that will show.
            timeout: The seconds after which the wait fails.
        """
        loop = asyncio.get_running_loop()
        deadline = loop.time() + timeout
        while True:
            await self.settle()
            if condition in "\n".join(self.lines()) if isinstance(condition, str) else condition():
                return await self.settle()
            if loop.time() > deadline or self._task.done():
                screen = "\n".join(self.lines())
                raise TimeoutError(
                    f"gave up waiting for {quote(condition)}; the screen is:\n{screen}"
                )
            await asyncio.sleep(0.002)

    async def settle(self) -> None:
        """Return when input is handled, every task waits for something, and the frame is drawn."""
        try:
            await self._settle()
        finally:
            self._clock.hold_after(math.inf)
        self._raise_failure()

    async def _settle(self) -> None:
        clock, turns = self._clock, 0
        began = clock.now()
        while not self._task.done():
            runtime = self._runtime = self.app._tf_node.runtime or self._runtime
            in_handler = runtime is None or runtime.ended.is_set() or runtime.input.busy
            # A timer that beats faster than a frame is drawn would never let the app rest.
            clock.hold_after(math.inf if in_handler else began)
            wakes = clock.wakes
            await asyncio.sleep(0)
            await asyncio.sleep(0)
            quiet, turns = wakes == clock.wakes, turns + 1
            if runtime is None or runtime.ended.is_set() or runtime.input.busy or runtime.rendering:
                if clock.now() > began + _PATIENCE:
                    raise TimeoutError(f"a handler has held up the app for {_PATIENCE:g} seconds")
                if quiet:
                    await asyncio.sleep(0.001)  # It waits for a thread or a timer.
            elif runtime.awaited:
                await asyncio.sleep(0.001)
            elif not len(self._terminal.events) and (
                (quiet and not runtime.frame_wanted) or turns > _MOST_TURNS
            ):
                return

    async def _run(self) -> None:
        try:
            terminal = cast("Terminal", self._terminal)
            self.result = await self.app.run_async(terminal=terminal, tee=self._tee)
        except asyncio.CancelledError:
            raise
        except BaseException as error:  # A task that raised SystemExit would stop the loop.
            self._failure = error

    def _raise_failure(self) -> None:
        failure, self._failure = self._failure, None
        if failure is not None:
            raise failure

    def _locate(self, y: int | Widget | str, x: int | None) -> tuple[int, int]:
        if isinstance(y, int) != isinstance(x, int) or not isinstance(y, int | Widget | str):
            raise TypeError("a place is y and x, or a widget, or a text")
        if isinstance(y, Widget):
            if y.plane is None or not (part := y.plane.exposed).rows:
                raise ValueError(f"this {y.__class__.__name__} does not show")
            return y.plane.translate(part.y + part.rows // 2, part.x + part.cols // 2)
        if isinstance(y, int):
            return y, x or 0
        for row, line in enumerate(self.lines()):
            with suppress(ValueError):
                return row, sum(width for _, width in clusters.split(line[: line.index(y)]))
        raise ValueError(f"{quote(y)} does not show; the screen is:\n" + "\n".join(self.lines()))
