"""What mouse reports leave out: double clicks, and which button an X10 release is about."""

from dataclasses import replace

from tuiframe.terminal.events import Mouse

_DOUBLE_CLICK_TIME = 0.4


class Pointer:
    """Completes mouse events from the ones before them."""

    def __init__(self) -> None:
        self._press = Mouse("press", 0, 0)
        self._pressed_at = 0.0

    def complete(self, event: Mouse, now: float) -> Mouse:
        """The event with its `clicks`, which count 1, 2, 3 and start again, and its button."""
        last = self._press
        if event.action == "release" and not event.button:
            return replace(event, button=last.button or "left")
        if event.action != "press":
            return event
        same = (event.y, event.x, event.button) == (last.y, last.x, last.button)
        if same and now - self._pressed_at <= _DOUBLE_CLICK_TIME:
            event = replace(event, clicks=last.clicks % 3 + 1)
        self._press, self._pressed_at = event, now
        return event
