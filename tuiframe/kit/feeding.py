"""Feeds a widget from an async iterable."""

import asyncio
from collections.abc import AsyncIterable, Callable
from time import monotonic
from typing import TypeVar

import tuiframe as tf
from tuiframe._messages import quote
from tuiframe.app.component import unshadowed

Item = TypeVar("Item")

_LONGEST_BURST = 0.004


def feed(widget: tf.Widget, source: AsyncIterable[Item], take: Callable[[Item], object]) -> tf.Job:
    """Take each item of an async iterable, in a task that ends with a widget.

    A source that always has more does not hold up the app, and a generator is closed at the end.

    Args:
        widget: The owner of the task.
        source: The async iterable.
        take: Is called with each item.
    """
    if not isinstance(source, AsyncIterable):
        raise TypeError(
            f"feed takes an async iterable, such as an async generator, not {quote(source)}"
        )

    async def pump() -> None:
        items, rested = aiter(source), monotonic()
        try:
            async for item in items:
                take(item)
                rested = await rest(rested)
        finally:
            if close := getattr(items, "aclose", None):
                await close()

    return unshadowed(widget).spawn(pump())


async def rest(rested: float) -> float:
    """Let the app run if it last did so long enough ago, and return when it last did.

    A source that always has more never suspends, and would starve the app.

    Args:
        rested: What this returned the last time, or at first `time.monotonic()`.
    """
    if monotonic() - rested <= _LONGEST_BURST:
        return rested
    await asyncio.sleep(0)
    return monotonic()
