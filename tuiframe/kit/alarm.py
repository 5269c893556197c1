"""A redraw at a later time, for what changes by itself."""

import tuiframe as tf


class Alarm:
    """Has a widget drawn again after a while. Set it from `draw`, for a clock or an animation.

    A widget that does not show is not drawn, so it sets no more alarms and costs nothing. Unlike a
    timer from `on_start`, this also works in a subclass that has its own `on_start`.

    Args:
        widget: The widget to draw again.

    Example:
        ```python
        class Uptime(tf.Widget):
            __alarm = kit.part(kit.Alarm)

            def draw(self, plane):
                plane.put_text(0, 0, f"{self.now():.0f} s")
                self.__alarm.set(1)
        ```
    """

    def __init__(self, widget: tf.Widget) -> None:
        self._widget = widget
        self._job: tf.Job | None = None
        self._due = 0.0

    def set(self, seconds: float) -> None:
        """Redraw after so long, unless the alarm is already set for sooner.

        Args:
            seconds: How long to wait.
        """
        due = tf.Widget.now(self._widget) + seconds
        if self._job is not None and not self._job.done:
            if self._due <= due + 1e-3:
                return
            self._job.cancel()
        self._job, self._due = tf.Widget.after(self._widget, seconds, self._ring), due

    def cancel(self) -> None:
        """Take back the redraw, if one is set."""
        if self._job is not None:
            self._job.cancel()
            self._job = None

    def _ring(self) -> None:
        self._job = None
        tf.Widget.refresh(self._widget)
