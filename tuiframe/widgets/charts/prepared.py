"""Works out what a widget shows: at once if that is quick, or else in the background."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any, Generic, TypeAlias, TypeVar

import tuiframe as tf
from tuiframe import kit

T = TypeVar("T")
Work: TypeAlias = Generator[Callable[[], Any] | None, Any, T]
"""As `kit.Steps`, and it returns a result."""


class Prepared(Generic[T]):
    """The latest result of some work, which stays in view while the next is made."""

    def __init__(self, widget: tf.Widget) -> None:
        self.result: T | None = None
        self._widget, self._work = widget, kit.LongWork(widget)
        self._key: object = None

    def update(self, key: object, make: Callable[[], Work[T]], *, slow: bool) -> T | None:
        """Call this in each `draw`. Slow work is done again only for a `key` that differs."""
        if not (slow and self._widget.running):
            if self._key is not None:
                self._work.cancel()
            self._key, self.result = None, _at_once(make())
        # The work that runs is finished first, or data that keeps coming would never show.
        elif self._work.advance() and key != self._key:
            self._key = key
            self._work.start(self._keep(make()))
            self._work.advance()
        return self.result

    def draw_status(self, plane: tf.Plane) -> None:
        """Say so while there is work to do."""
        if self._work.busy:
            draw_busy(self._widget, plane)

    def _keep(self, work: Work[T]) -> kit.Steps:
        self.result = yield from work


def draw_busy(widget: tf.Widget, plane: tf.Plane) -> None:
    """Show in a corner, above all else, that the picture is not finished."""
    note = plane.new_plane(1, 1, x=plane.cols - 1)
    note.put_text(0, 0, "…", fg=widget.theme.accent, style=tf.Style.BOLD | tf.Style.REVERSE)


def _at_once(work: Work[T]) -> T:
    result = None
    while True:
        try:
            function = work.send(result)
        except StopIteration as done:
            return done.value  # type: ignore[no-any-return]
        result = None if function is None else function()
