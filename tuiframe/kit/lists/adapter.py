"""What a `ListView` lists: the items, their order, the filter and the cursor."""

from __future__ import annotations

import asyncio
import math
from collections.abc import Awaitable, Callable, Collection, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from threading import RLock
from typing import TYPE_CHECKING, Any

import tuiframe as tf
from tuiframe.app.component import unshadowed
from tuiframe.app.observable import local
from tuiframe.kit.lists.filtering import IncrementalFilter, Slots, position
from tuiframe.kit.lists.query_line import QueryLine
from tuiframe.kit.lists.viewport import Viewport, Visible
from tuiframe.kit.long_work import LongWork, Steps

if TYPE_CHECKING:
    from tuiframe.kit.lists.view import ListView

_BRIEF = 0.003  # Seconds of work outside `draw`, which several callers may ask for in one frame.
_SEARCHED_AT_ONCE = 2000


@dataclass(frozen=True)
class _Held:
    slot: int
    item: Any = field(compare=False)


class ListAdapter:
    """The data behind a `ListView`, and how it is drawn. This one shows the view's `list_items`.

    Subclass it for a list that is more than a sequence, as `Table` and `Tree` do. An item's *slot*
    is its place in your storage, and its *index* is its place among the items that show. The
    methods that you override are called with `lock` held.

    Args:
        view: The widget.

    Attributes:
        lock: Hold it while you change the data, and any thread may do so.
        order: The slots in their order, before filtering: a `range` from 0, or an array. Assign a
            new object when it changes.
        shown: The slots of `order` that pass the filter.
        words: The words of the query, after `str.casefold`.
        viewport: The scroll position.
        query_line: Edits the query.
        marker: The glyph that stands before the item under the cursor.
        has_cursor: Whether there is a cursor. If not, the keys scroll.
        query_on_top: Whether the query is the header, and shows even while it is empty.

    Example:
        ```python
        class Squares(kit.ListAdapter):
            def update(self):
                if not self.order:
                    self.order = range(10**9)

            def item(self, slot):
                return slot * slot
        ```
    """

    marker = "▌"
    has_cursor = True
    query_on_top = False

    def __init__(self, view: ListView[Any]) -> None:
        self.view, self.lock = view, RLock()
        self.order: Slots = range(0)
        self.shown: Slots = range(0)
        self.words: list[str] = []
        self.viewport, self.query_line = Viewport(self.height), QueryLine(view, self.typed)
        self.__items: Sequence[Any] = ()
        self.__filter, self.__query = IncrementalFilter(), ""
        self.__work, self.__activity = LongWork(view, self.lock), ""
        self.__filtering = LongWork(view, self.lock)
        self.__filtered: Slots | None = None  # The order that `shown` comes from.
        self.__complete = self.__seen = self.__reveal = self.__asked = self.__finding = False
        self.__at = self.__room = 0
        # The identity and the slot of the cursor's item. Without one it keeps to the top.
        self.__anchor: Any = None
        self.__slot: int | None = None
        self.__before: list[Any] = []  # While a user's action may yet move the cursor: its item.

    # The data, which a subclass overrides.

    def update(self) -> None:
        """Take up what has changed: set `order`, or `start` the work that will. Be quick."""
        items = self.view.list_items()
        if items is not self.__items:
            self.invalidate()
        if items is not self.__items or len(items) != len(self.order):
            self.__items, self.order = items, range(len(items))

    def item(self, slot: int) -> Any:
        """The item in a slot, as callbacks get it.

        Args:
            slot: The slot.
        """
        return self.__items[slot]

    def take(self, slots: Slots) -> list[Any]:
        """The items in many slots, for data that is quicker to read in bulk.

        Args:
            slots: A `range` or an array.
        """
        return [self.item(slot) for slot in (slots if isinstance(slots, range) else slots.tolist())]

    def identity(self, slot: int) -> Any:
        """What `find` needs to find an item again after a change. It differs for each item.

        Args:
            slot: The item's slot.
        """
        return _Held(slot, self.item(slot))

    def find(self, identity: Any) -> Generator[Any, Any, int | None]:
        """Steps that return the slot that an item has now, or None if it has gone.

        Args:
            identity: What `identity` gave.
        """
        count, wanted = len(self.order), identity.item
        if identity.slot < count and _same(self.item(identity.slot), wanted):
            return int(identity.slot)
        for slot in range(count):
            if _same(self.item(slot), wanted):
                return slot
            if not (slot + 1) % _SEARCHED_AT_ONCE:
                yield None
        return None

    def filters(self) -> bool:
        """Whether `passes` may hide any item."""
        return bool(self.words)

    def texts(self, slots: list[int]) -> Iterator[Sequence[object]]:
        """What the query is looked for in: lists that have one text for each slot.

        Args:
            slots: A few hundred slots at most.
        """
        yield [self.view.render_item(self.item(slot)) for slot in slots]

    def passes(self, slots: list[int]) -> Generator[None, None, list[bool]]:
        """Steps that return whether each item shows. By default, if its `texts` have every word.

        Args:
            slots: A few hundred slots at most.
        """
        found = {word: [False] * len(slots) for word in self.words}
        for number, texts in enumerate(self.texts(slots) if found else ()):
            if number:
                yield None
            folded = list(map(str.casefold, map(str, texts)))
            for word, so_far in found.items():
                found[word] = [ok or word in text for ok, text in zip(so_far, folded, strict=True)]
        return list(map(all, zip([True] * len(slots), *found.values(), strict=True)))

    # The look and the input, which a subclass overrides.

    def height(self, index: int) -> int:
        """The lines of an item, at `viewport.cols` columns.

        Args:
            index: The item.
        """
        item = self.item(int(self.shown[index]))
        return max(self.view.measure_item(item, max(self.viewport.cols - 2, 0)), 1)

    def width(self, visible: Visible) -> int:
        """Look at the items that are about to be drawn, and return the columns to scroll through.

        Args:
            visible: The index, the row and the height of each.
        """
        return 0

    def place(self) -> None:
        """Scroll to whatever must show, now that the room is known. By default, the cursor."""
        if self.__reveal and self.viewport.rows:
            self.viewport.show(self.__at)

    def header_rows(self) -> int:
        """The rows above the items, which do not scroll."""
        return int(self.query_on_top)

    def draw_header(self, plane: tf.Plane) -> None:
        """Draw the header, over the items.

        Args:
            plane: The widget's plane.
        """

    def draw_items(self, plane: tf.Plane, visible: Visible) -> None:
        """Draw the items. The cursor and the scrollbars are drawn over them.

        Args:
            plane: The widget's plane.
            visible: The index, the row and the height of each.
        """
        for index, y, height in visible:
            region = tf.Rect(y, 2, height, max(self.viewport.cols - 2, 0))
            self.view.draw_item(plane, self.item(int(self.shown[index])), region)

    def note(self) -> tuple[str, bool]:
        """What stands right of the query, and whether it is bad news."""
        if self.__work.busy:
            return self.__activity, False
        if self.words and self.__complete and not len(self.shown):
            return "no match", True
        return f"{len(self.shown):,}{'' if self.__complete else '…'} of {len(self.order):,}", False

    def types_at_once(self) -> bool:
        """Whether any typing goes to the query, without a call of `query_line.begin`."""
        return self.view.filterable

    def typed(self, query: str) -> None:
        """The user has edited the query.

        Args:
            query: The new one.
        """
        with self.user_action():
            self.view.query = query

    def sideways_step(self, cols: int) -> int:
        """The columns that Left or Right scrolls by.

        Args:
            cols: The usual step, which is negative for Left.
        """
        return cols

    def scrolled(self) -> None:
        """The user has scrolled."""

    def clicked(self, event: tf.Mouse) -> object:
        """An item was pressed, and the cursor has gone to it. This is called without the lock.

        Args:
            event: The press.
        """
        return event.clicks == 2 and self.select()

    def select(self) -> bool:
        """Act on Enter or a double click, without the lock. Return whether that did anything."""
        return self.hand_over(getattr(self.view, "on_select", None))

    # What a subclass calls.

    def start(self, steps: Steps, activity: str) -> None:
        """Begin long work that will set `order`, in place of any before.

        Args:
            steps: As for `LongWork`. Until they end, `order` must hold only slots that exist.
            activity: Shows meanwhile, such as "sorting…".
        """
        self.__work.start(steps)
        self.__activity, self.__seen = activity, False

    def invalidate(self, slots: Collection[int] | None = None) -> None:
        """Have items filtered again, because they or the filter have changed.

        Args:
            slots: Those that have changed, or None for all.
        """
        self.__filter.forget(slots)
        self.__filtered = None

    @property
    def query(self) -> str:
        """The view's `query`, unless an older subclass keeps something else under that name."""
        return query if isinstance(query := self.view.query, str) else ""

    @property
    def working(self) -> bool:
        """Whether what was given to `start` is unfinished."""
        return self.__work.busy

    @property
    def activity(self) -> str:
        """Words for the work that is unfinished, or "" if there is none."""
        return self.__activity if self.__work.busy else "" if self.__complete else "searching…"

    def sync(self, seconds: float = _BRIEF) -> None:
        """Take up what has changed, and work for a moment on `order`, `shown` and the cursor.

        Args:
            seconds: How long. With `math.inf`, all is finished.
        """
        with self.lock:
            if (query := self.query) != self.__query:
                stricter = query.startswith(self.__query)
                self.__filter.narrow() if stricter else self.__filter.forget()
                self.__query, self.words = query, query.casefold().split()
                self.__filtered, self.__asked = None, True
            self.update()
            if self.__work.busy:
                self.__work.advance(seconds)
            if self.order is not self.__filtered or not self.__complete:
                self.__refilter(seconds)

    def finish(self) -> None:
        """Do all unfinished work now, for a caller that needs the whole of `shown`."""
        with self.lock:
            if self.activity:
                unshadowed(self.view).refresh()
            for _ in range(1 + self.working):  # `update` may have let older work end first.
                self.sync(math.inf)

    def when_ready(
        self, action: Callable[[], bool | None], steps: Iterable[None] | None = None
    ) -> bool | Awaitable[bool | None] | None:
        """Act once the item under the cursor is known. Return the result from a binding.

        Frames and timers go on meanwhile, and later keys wait their turn.

        Args:
            action: Is called without the lock.
            steps: Long work to do before the action, once all other work is finished.
        """

        def prepare() -> Steps:
            self.sync()
            while not self.__settled() or (steps is not None and self.activity):
                yield None
                self.sync()
            yield from steps or ()

        async def later() -> bool | None:
            while not job.advance(_BRIEF):
                await asyncio.sleep(0)
            return action()

        job = LongWork(self.view, self.lock)
        job.start(prepare())
        return action() if job.advance(_BRIEF) else later()

    @property
    def index(self) -> int | None:
        """The cursor's index as of the last `sync`, or None if no item shows."""
        return self.__at if self.has_cursor and len(self.shown) else None

    def current(self) -> tuple[int | None, Any]:
        """The cursor's index and its item, or `(None, None)`.

        Work that is under way on the screen is not waited for: this is what the user sees.
        """
        with self.lock:
            self.sync()
            while local.snapshot is None and not (self.__seen or self.__settled()):
                self.sync()
            index = self.index
            return index, None if index is None else self.item(int(self.shown[index]))

    def index_of(self, slot: int) -> int | None:
        """The index of a slot once all work is finished, or None if it does not show.

        Args:
            slot: The slot.
        """
        self.finish()
        return position(self.shown, slot)

    def go(self, index: int | None) -> None:
        """Put the cursor on an item, which it then stays with. No callback is called.

        Args:
            index: The item; or None for the top of the list, whichever item comes there.
        """
        with self.lock:
            self.__at, self.__reveal, self.__finding = index or 0, True, False
            self.__hold(index is not None)
        unshadowed(self.view).refresh()

    def move(self, target: Callable[[int], int | None]) -> None:
        """Move the cursor for the user, and call `on_highlight`.

        Args:
            target: Is given the cursor's index, and returns one for `go`. It may overshoot.
        """
        with self.lock:
            self.sync()
            if (before := self.index) is None:
                return
            wanted, viewport = target(before), self.viewport
            self.go(None if wanted is None else max(min(wanted, len(self.shown) - 1), 0))
            self.place()
            for index, y, height in viewport.visible():
                if index == self.__at:  # This list may itself lie in something that scrolls.
                    unshadowed(self.view).reveal((y, 0, min(height, viewport.rows), 1))
            if self.__at == before:
                return
            self.__before, item = [], self.item(int(self.shown[self.__at]))
        self.view.emit(self.view.on_highlight, item)

    @contextmanager
    def user_action(self) -> Iterator[None]:
        """Around a change that the user asked for: call `on_highlight` if it moves the cursor."""
        with self.lock:
            self.sync(0)
            self.__before = self.__before or [self.__identity_at_cursor()]
            yield
        self.__announce()

    def hand_over(self, callback: Callable[[Any], object] | None) -> bool:
        """Call back with the item under the cursor, and return whether that was done.

        Args:
            callback: A plain or async function, or None.
        """
        index, item = self.current()
        if callback is not None and index is not None:
            self.view.emit(callback, item)
        return callback is not None and index is not None

    def lay_out(self, rows: int, cols: int) -> Visible:
        """Work for part of a frame, and place the header and the items. `ListView.draw` calls it.

        Args:
            rows: The rows that they have.
            cols: The columns.
        """
        self.sync(0.012)
        viewport, top = self.viewport, self.header_rows()
        if rows != self.__room:  # A resize does not hide the cursor.
            self.__reveal |= self.has_cursor and viewport.top <= self.__at < self.__bottom()
        room = max(rows - top, 0)
        visible = viewport.lay_out(top, room, cols, place=self.place, width=self.width)
        self.__reveal &= not viewport.rows
        self.__room, self.__seen = rows, True
        if self.__before and self.__settled():
            unshadowed(self.view).after(0, self.__announce)
        return visible

    def __bottom(self) -> int:
        return self.viewport.top + self.viewport.rows

    def __settled(self) -> bool:
        """Whether the item under the cursor is known."""
        found = self.__complete or (len(self.shown) > 0 and not self.__finding)
        return found and not self.__work.busy

    def __announce(self) -> None:
        with self.lock:
            self.sync()
            if not (self.__before and self.__settled()):
                return
            before, now = self.__before.pop(), self.__identity_at_cursor()
        if now is not None and now != before:
            self.hand_over(self.view.on_highlight)

    def __identity_at_cursor(self) -> Any:
        return None if self.index is None else self.identity(int(self.shown[self.__at]))

    def __hold(self, pinned: bool) -> None:
        self.__anchor = self.__identity_at_cursor() if pinned else None
        self.__slot = None if self.__anchor is None else int(self.shown[self.__at])

    def __refilter(self, seconds: float) -> None:
        filters = self.filters()
        if self.order is not self.__filtered or not self.__filtering.busy:
            if filters:
                self.__filter.begin(self.order)
            self.__filtered, self.__finding = self.order, self.__anchor is not None
            self.__complete = self.__seen = False
            self.__filtering.start(self.__filter_steps(filters))
        try:
            self.__filtering.advance(seconds)
        finally:
            self.shown = self.__filter.passed() if filters else self.order
            self.viewport.count = len(self.shown)
            self.__follow()

    def __filter_steps(self, filters: bool) -> Steps:
        slot = (yield from self.find(self.__anchor)) if self.__finding else None
        if filters and slot is not None:  # The cursor waits for the verdict on its own item.
            yield from self.__filter.judge(self.passes, slot)
        if self.__finding:
            self.__slot, self.__finding = slot, False
        if filters:
            yield from self.__filter.steps(self.passes)
        self.__complete = True

    def __follow(self) -> None:
        """Put the cursor back on its item in the new `shown`, or else on a neighbour."""
        viewport, before = self.viewport, self.__at
        known = not self.__finding
        index = position(self.shown, self.__slot) if known and self.__slot is not None else None
        self.__at = max(min(before if index is None else index, viewport.count - 1), 0)
        if index is not None and index != before and viewport.top <= before <= self.__bottom():
            # The item keeps its row on the screen, unless that would scroll away from the top.
            viewport.top += index - before if viewport.top else 0
            self.__reveal = True
        if known and self.__asked:
            self.__asked, self.__reveal = False, self.has_cursor
            if index is None:
                self.__at, self.__anchor = 0, None
        if known:
            self.__hold(self.__anchor is not None)


def _same(item: Any, other: Any) -> bool:
    with suppress(TypeError, ValueError):  # Comparing arrays gives no single answer.
        return item is other or bool(item == other)
    return False
