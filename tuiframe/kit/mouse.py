"""What the mouse means, to every widget alike."""

from collections.abc import Callable

from tuiframe.terminal.events import Mouse

_WHEEL_ROWS, _WHEEL_COLS = 3, 6


def is_click(event: Mouse) -> bool:
    """Whether the left button went down.

    Args:
        event: What `on_mouse` was given.
    """
    return event.action == "press" and event.button == "left"


def scroll_with_wheel(event: Mouse, scroll_by: Callable[[int, int], bool], *, rows: int) -> bool:
    """Scroll for a turn of the wheel, which with Shift goes sideways. Return the result.

    It is False for any other event, and where nothing moved, so that the wheel passes to the view
    further out when this one is at its end.

    Args:
        event: What `on_mouse` was given.
        scroll_by: Is given the rows to go down and the columns to go right, either of which may
            be negative. It returns whether anything moved.
        rows: The rows that show. A step is never longer, so that no row is skipped.
    """
    if event.action != "wheel":
        return False
    sign = -1 if event.button in ("up", "left") else 1
    if event.shift or event.button in ("left", "right"):
        return scroll_by(0, sign * _WHEEL_COLS)
    return scroll_by(sign * max(min(_WHEEL_ROWS, rows), 1), 0)
