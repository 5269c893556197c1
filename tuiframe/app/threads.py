"""Calls from one thread to the loop of another."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from contextvars import Context
from typing import TypeVar

T = TypeVar("T")

_POLL = 0.1


def call_and_wait(
    loop: asyncio.AbstractEventLoop, function: Callable[[], T], context: Context | None = None
) -> T:
    """Call a function on a loop's thread, or here if that loop has stopped."""
    if asyncio._get_running_loop() is loop:
        return function()
    future: Future[T] = Future()

    def call() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(function())
            except BaseException as error:
                future.set_exception(error)

    with suppress(RuntimeError):  # The loop has closed.
        loop.call_soon_threadsafe(call, context=context)
    while loop.is_running() and wait([future], _POLL).not_done:
        pass
    return function() if future.cancel() else future.result()
