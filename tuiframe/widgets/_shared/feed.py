"""Feeds a widget from an async iterable."""

import asyncio
from collections.abc import AsyncIterable, Callable
from time import monotonic
from typing import TypeVar

import tuiframe as tf

Item = TypeVar("Item")

_LONGEST_BURST = 0.004


def feed(widget: tf.Widget, source: AsyncIterable[Item], take: Callable[[Item], object]) -> tf.Job:
    """Call `take` with each item, in a task of the widget. It is what their `feed` methods do."""
    if not isinstance(source, AsyncIterable):
        raise TypeError(f"feed takes an async iterable, such as an async generator, not {source!r}")

    async def pump() -> None:
        items, rested = aiter(source), monotonic()
        try:
            async for item in items:
                take(item)
                # A source that always has more never suspends, and would starve the app.
                if monotonic() - rested > _LONGEST_BURST:
                    await asyncio.sleep(0)
                    rested = monotonic()
        finally:
            if close := getattr(items, "aclose", None):
                await close()

    return widget.spawn(pump())
