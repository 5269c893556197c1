"""Awaitable animations. They follow the clock, can be cancelled, and are instant under test."""

from tuiframe.engine.animation import Easing, EasingLike, fade_in, fade_out, pulse, tween

__all__ = ["Easing", "EasingLike", "fade_in", "fade_out", "pulse", "tween"]
