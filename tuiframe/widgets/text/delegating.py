"""Lets a widget and its base classes share one private helper object."""

from collections.abc import Callable
from typing import Any, ClassVar

import tuiframe as tf
from tuiframe import kit


class Delegating(tf.Widget):
    """A subclass names its helper's class, as in `class Log(LineViewer, helper=LogView)`."""

    __make_helper: ClassVar[Callable[[Any], object]]
    __helper = kit.part(lambda self: type(self).__make_helper(self), before_init=True)

    def __init_subclass__(
        cls, *, helper: Callable[[Any], object] | None = None, **rest: Any
    ) -> None:
        super().__init_subclass__(**rest)
        if helper is not None:
            cls.__make_helper = helper


def helper_of(widget: Any) -> Any:
    """The helper, for a class's own `kit.part`."""
    return widget._Delegating__helper
