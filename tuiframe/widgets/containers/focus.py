"""Looking for a place for the focus inside a container."""

from collections.abc import Iterator

import tuiframe as tf


def usable_descendants(widget: tf.Widget) -> Iterator[tf.Widget]:
    """Those that are neither hidden nor disabled, in the order of Tab."""
    waiting = list(reversed(widget.children))
    while waiting:
        child = waiting.pop()
        if child.visible and not child.disabled:
            yield child
            waiting += reversed(child.children)


def first_focusable(widget: tf.Widget) -> tf.Widget | None:
    """The first descendant that could take the focus."""
    return next((each for each in usable_descendants(widget) if each.focusable), None)
