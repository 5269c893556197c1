"""Who has read whose state, and the snapshot that keeps state still during a frame."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Callable
from typing import Any, Self


class Observable:
    """Something with state. It knows who read that state while drawing."""

    # A frame reads these for every widget that changed, and a slot is read fastest.
    __slots__ = (
        "__weakref__", "constructing", "derived", "derived_in_place", "initialized", "owner",
        "readers",
    )  # fmt: skip

    def __init__(self, owner: Any) -> None:
        self.owner = owner
        self.readers: set[weakref.ref[Observable]] | None = None
        self.constructing = False
        """Whether the constructor is assigning options, so that watchers are not called yet."""
        self.initialized = False
        """Whether the constructor was called."""
        self.derived: dict[object, Any] = {}
        """The derived values that are kept, by their attribute. Forgetting makes a new dict."""
        self.derived_in_place = False
        """Whether any of them comes from state that can be changed in place."""

    def refresh(self) -> None:
        """Have this, and those that read its state, drawn again. Safe from any thread."""
        self.refresh_readers()

    def defer(self, watcher: Callable[[Any], object], *, always: bool = False) -> bool:
        """Queue a watcher for before the next frame, if another thread is the app's or `always`."""
        return False

    def forget_derived(self) -> None:
        """Have the derived values worked out again. Safe from any thread."""
        self.derived = {}

    def is_drawing(self) -> bool:
        """Whether this one's `draw` is running on this thread."""
        return drawing() is self

    def refresh_readers(self) -> None:
        """Refresh those whose `draw` read this one's state."""
        readers = self.readers
        while readers:
            try:
                reader = readers.pop()()
            except KeyError:  # Another thread took the last one.
                break
            if reader is not None:
                reader.refresh()

    def note_read(self) -> None:
        """Have whichever widget is drawing refreshed when this next changes."""
        reader = drawing()
        if reader is not None and reader is not self:
            self.add_reader(reader)

    def add_reader(self, reader: Observable) -> None:
        """Have `reader` refreshed when this next changes."""
        if self.readers is None:
            self.readers = set()
        self.readers.add(weakref.ref(reader, self.readers.discard))


class Snapshot:
    """Inside its `with`, a thread goes on reading the values that other threads have replaced.

    Nothing is copied, and no writer waits for the frame: it leaves the old value here. A lock
    around the frame would deadlock a program whose `draw` takes a lock of its own.
    """

    def __init__(self) -> None:
        self.reader: Observable | None = None
        """The node whose `draw` is running."""
        self.replaced: dict[tuple[Observable, str], Any] = {}
        self.computed: dict[tuple[Observable, str], Any] = {}
        """What the getters of state gave, at their first call in a `draw`."""
        self.afterwards: dict[tuple[Observable, str], Callable[[], None]] = {}
        """Announces each hidden change again, to those who have read the old value since."""
        self._outer: list[Snapshot | None] = []

    def __enter__(self) -> Self:
        if not self._outer:
            with write_lock:
                snapshots.append(self)
        self._outer.append(local.snapshot)
        local.snapshot = self
        return self

    def __exit__(self, *failure: object) -> None:
        local.snapshot = self._outer.pop()
        if self._outer:
            return
        with write_lock:
            snapshots.remove(self)
        self.computed.clear()
        if self.afterwards:
            waiting, self.afterwards, self.replaced = self.afterwards, {}, {}
            for announce in waiting.values():
                announce()


class _Local(threading.local):
    snapshot: Snapshot | None = None


local = _Local()
snapshots: list[Snapshot] = []
"""Those that are open, on any thread."""
write_lock = threading.RLock()
"""Held for the moment that it takes to store one value, or to open or close a snapshot."""


def drawing() -> Observable | None:
    """The node whose `draw` is running on this thread."""
    snapshot = local.snapshot
    return None if snapshot is None else snapshot.reader


if hasattr(os, "register_at_fork"):  # Or a child could inherit the lock from a thread it lacks.
    os.register_at_fork(
        before=write_lock.acquire,
        after_in_parent=write_lock.release,
        after_in_child=write_lock._at_fork_reinit,  # type: ignore[attr-defined]
    )
