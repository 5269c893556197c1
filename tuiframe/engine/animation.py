"""Tweens, fades and pulses. They follow the clock, so a slow terminal sees fewer steps."""

from __future__ import annotations

import asyncio
import math
from collections.abc import Callable
from numbers import Real
from operator import index as as_int
from typing import Any, TypeAlias, TypeVar, overload

from tuiframe._choice import Choice
from tuiframe._messages import quote
from tuiframe.engine.clock import current_clock
from tuiframe.engine.color import Color, ColorLike
from tuiframe.engine.geometry import Box, RectLike, checked_region
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane

_STEP = 1 / 60
_Tuple = TypeVar("_Tuple", bound=tuple[Any, ...])


class Easing(Choice):
    """How an animation's progress follows its time. Call one with a time from 0 to 1.

    Example:
        ```python
        await tf.animate.fade_in(plane, 0.5, easing=tf.animate.Easing.EASE_OUT)
        ```
    """

    LINEAR = "linear"
    EASE_IN = "ease_in"
    EASE_OUT = "ease_out"
    EASE_IN_OUT = "ease_in_out"
    OVERSHOOT = "overshoot"
    BOUNCE = "bounce"

    def __call__(self, time: float) -> float:
        return _CURVES[self](time)


EasingLike: TypeAlias = Easing | str | Callable[[float], float]

"""An `Easing`, its name, or a function from 0..1 to 0..1."""


def _bounce(time: float) -> float:
    # A fall, then three arcs. Each lasts half as long as the one before, and is a quarter as high.
    time, apex, half = 2.75 * time, 0.0, 1.0
    while time > apex + half and half > 0.125:
        apex, half = apex + 1.5 * half, half / 2
    return 1 - half**2 + (time - apex) ** 2


_CURVES: dict[Easing, Callable[[float], float]] = {
    Easing.LINEAR: lambda time: time,
    Easing.EASE_IN: lambda time: time**3,
    Easing.EASE_OUT: lambda time: 1 - (1 - time) ** 3,
    Easing.EASE_IN_OUT: lambda time: time * time * (3 - 2 * time),
    Easing.OVERSHOOT: lambda time: 1 + (time - 1) ** 2 * (2.75 * time - 1),
    Easing.BOUNCE: _bounce,
}


@overload
async def tween(
    apply: Callable[[float], object],
    start: float,
    end: float,
    duration: float = ...,
    *,
    easing: EasingLike = ...,
    pile: Pile | None = ...,
) -> None: ...
@overload
async def tween(
    apply: Callable[[_Tuple], object],
    start: _Tuple,
    end: _Tuple,
    duration: float = ...,
    *,
    easing: EasingLike = ...,
    pile: Pile | None = ...,
) -> None: ...
@overload
async def tween(
    apply: Callable[[Color], object],
    start: ColorLike,
    end: ColorLike,
    duration: float = ...,
    *,
    easing: EasingLike = ...,
    pile: Pile | None = ...,
) -> None: ...
async def tween(
    apply: Callable[[Any], object],
    start: Any,
    end: Any,
    duration: float = 0.3,
    *,
    easing: EasingLike = Easing.EASE_IN_OUT,
    pile: Pile | None = None,
) -> None:
    """Call a function with values that move from one to another. An app shows each step by itself.

    Args:
        apply: Is called with each value.
        start: A number, a colour, or a tuple such as a position. Integers in a tuple stay integers.
        end: The last value, which is reached exactly.
        duration: In seconds.
        easing: An `Easing`, its name, or a function of a time from 0 to 1.
        pile: With a bare `Engine`, the pile to render after each step.
    """
    between, curve = _interpolator(start, end, whole=False), _curve(easing)

    def step(time: float) -> bool:
        apply(between(curve(time) if time < 1 else 1))
        return True

    await _run(step, _seconds(duration), lambda: pile)


async def fade_in(
    plane: Plane,
    duration: float = 0.3,
    *,
    region: RectLike | None = None,
    easing: EasingLike = Easing.EASE_IN_OUT,
) -> None:
    """Bring a plane and its descendants, or a region of them, out of what lies below.

    It goes on from where an earlier fade left off, or else starts from nothing.

    Args:
        plane: The plane that fades.
        duration: In seconds.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        easing: An `Easing`, its name, or a function of a time from 0 to 1.
    """
    box, curve = _key(plane, region), _curve(easing)
    start = plane._opacities.get(box, 0.0)
    await _fade(plane, box, _seconds(duration), lambda time: start + (1 - start) * curve(time), 1)


async def fade_out(
    plane: Plane,
    duration: float = 0.3,
    *,
    region: RectLike | None = None,
    easing: EasingLike = Easing.EASE_IN_OUT,
) -> None:
    """Dissolve a plane and its descendants, or a region of them, into what lies below.

    The cells are kept, for `fade_in` to bring back. A cancelled fade stays where it is.

    Args:
        plane: The plane that fades.
        duration: In seconds.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
        easing: An `Easing`, its name, or a function of a time from 0 to 1.
    """
    box, curve = _key(plane, region), _curve(easing)
    start = plane._opacities.get(box, 1.0)
    await _fade(plane, box, _seconds(duration), lambda time: start * (1 - curve(time)), 0)


async def pulse(
    plane: Plane,
    period: float = 1.0,
    *,
    times: int | None = 1,
    low: float = 0.25,
    region: RectLike | None = None,
) -> None:
    """Fade a plane out and in again. However this ends, the plane is left as it was.

    Args:
        plane: The plane that fades.
        period: The seconds that one pulse takes.
        times: How many pulses there are. With None they go on until the task is cancelled.
        low: The lowest opacity, from 0 to 1.
        region: The `(y, x, rows, cols)` to act on. By default it is the whole plane.
    """
    box, period = _key(plane, region), _seconds(period)
    if not 0 <= low <= 1:
        raise ValueError(f"an opacity is from 0 to 1, not {low}")
    if times is None and not period:
        raise ValueError("an endless pulse needs a period above 0")
    if times is not None and as_int(times) < 0:
        raise ValueError(f"a pulse cannot run {times} times")
    earlier = plane._fades.get(box)
    rest = plane._opacities.get(box, 1.0) if earlier is None else earlier[0]

    def wave(time: float) -> float:
        # An endless run counts seconds, where the others count from 0 to 1.
        beats = time / period if times is None else time * times
        return low + (rest - low) * (1 + math.cos(math.tau * beats)) / 2

    duration = math.inf if times is None else period * times
    await _fade(plane, box, duration, wave, rest, always_end=True)


async def _fade(
    plane: Plane,
    box: Box | None,
    duration: float,
    opacity: Callable[[float], float],
    end: float,
    *,
    always_end: bool = False,
) -> None:
    """Drive an opacity until the time is up, the plane is destroyed or a later fade takes over."""
    token = plane._fades[box] = [end]

    def holds() -> bool:
        return not plane.destroyed and plane._fades.get(box) is token

    def step(time: float) -> bool:
        if holds():
            over = time >= 1 and duration < math.inf
            plane._set_opacity(box, end if over else min(max(opacity(time), 0), 1))
        return holds()

    try:
        await _run(step, duration, lambda: plane.pile)
    finally:
        if holds():
            del plane._fades[box]
            if always_end:
                plane._set_opacity(box, end)


async def _run(
    step: Callable[[float], bool], duration: float, pile: Callable[[], Pile | None]
) -> None:
    """Call `step` with the part of `duration` that has passed, until that is 1 or it says stop."""
    clock = current_clock.get()
    if clock.instant and duration == math.inf:
        await asyncio.get_running_loop().create_future()  # It has no end to jump to.
    began, elapsed = clock.now(), duration if clock.instant else 0.0
    while True:
        over = elapsed >= duration
        if not step(1.0 if over else elapsed if duration == math.inf else elapsed / duration):
            return
        if (shown := pile()) is not None and shown._present is not None:
            await shown._present(shown)
        if over:
            await asyncio.sleep(0)  # Even an instant animation lets a loop around it be cancelled.
            return
        await asyncio.sleep(max(min(elapsed + _STEP, duration) - (clock.now() - began), 0.001))
        elapsed = clock.now() - began


def _interpolator(start: Any, end: Any, *, whole: bool) -> Callable[[float], Any]:
    if isinstance(start, (Color, str)) or isinstance(end, (Color, str)):
        first, last = Color(start), Color(end)
        return lambda amount: last if amount == 1 else first.mix(last, amount)
    if isinstance(start, tuple) and isinstance(end, tuple) and len(start) == len(end):
        parts = [_interpolator(a, b, whole=True) for a, b in zip(start, end, strict=True)]
        make = getattr(type(start), "_make", tuple)
        return lambda amount: make([part(amount) for part in parts])
    if not isinstance(start, Real) or not isinstance(end, Real):
        raise TypeError(
            f"cannot tween from {quote(start)} to {quote(end)}; "
            "give numbers, colours or tuples of one length"
        )
    kind: Callable[[float], float] = float
    if whole and hasattr(start, "__index__") and hasattr(end, "__index__"):
        kind = round
    low, high = float(start), float(end)
    return lambda amount: kind(high if amount == 1 else low + (high - low) * amount)


def _curve(easing: EasingLike) -> Callable[[float], float]:
    return easing if callable(easing) else Easing(easing)


def _seconds(duration: float) -> float:
    if not 0 <= duration < math.inf:
        raise ValueError(f"a duration is a finite number of seconds from 0 up, not {duration}")
    return duration


def _key(plane: Plane, region: RectLike | None) -> Box | None:
    if not isinstance(plane, Plane):
        hint = "; a widget has one once it is laid out" if plane is None else ""
        raise TypeError(f"the first argument is the Plane to fade, not {quote(plane)}{hint}")
    plane._check_alive()
    return None if region is None else checked_region(region)
