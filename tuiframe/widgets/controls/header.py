"""The row at the top of an app."""

import time

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option

_CLOCK = "%H:%M:%S"
_LEAST_STATUS = 8  # The columns of a status that the clock gives way to.


def _checked_clock(value: object) -> bool | str:
    if not isinstance(value, str):
        return checks.flag(value)
    if "%" not in value:
        raise ValueError(
            f"a clock is True, False or a format such as '%H:%M', not {kit.quote(value)}"
        )
    time.strftime(value)
    return value


@kit.near_misses(text="title", subtitle="status", sub_title="status", show_clock="clock")
@kit.options
class Header(tf.Widget):
    """One row with a title at the left, and a status and a clock at the right.

    Where the room is short, the clock goes first, and then the status and the title are cut.

    Args:
        title: By default it is the app's `title`.
        status: A few words on how things stand.
        tone: Gives the status a mark and a colour: `"accent"`, `"success"`, `"warning"` or
            `"error"`.
        clock: Whether the local time shows. It may be a format of `time.strftime`, such as
            `"%H:%M"`.

    Example:
        ```python
        header = Header("prod-eu", status="12 hosts up", tone="success")
        ```
    """

    title: option[tf.TextLike] = option(default="", check=checks.text, kw_only=False)
    status: option[tf.TextLike] = option(default="", check=checks.text)
    tone: option[checks.Tone | None] = option(default=None, check=checks.optional(checks.tone))
    clock: option[bool | str] = option(default=True, check=_checked_clock)
    __alarm = kit.part(kit.Alarm, before_init=True)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the status and the clock."""
        theme, y, end = self.theme, (plane.rows - 1) // 2, plane.cols - 1
        plane.base = tf.Cell(" ", fg=theme.text, bg=theme.surface)
        title, status = self.title or self.app.title, self.status
        bright, faint = looks.Pen(fg=theme.accent, style=tf.Style.BOLD), looks.Pen(fg=theme.muted)
        toned = faint if self.tone is None else looks.Pen(fg=theme.resolve(self.tone))
        if not self.enabled:
            bright = faint = toned = looks.disabled(theme)
        if status and self.tone is not None:
            status = f"{looks.tone_mark(self.tone, self.capabilities)} " + status
        wanted, kept = tf.text.width(title) + 2, min(tf.text.width(status), _LEAST_STATUS)
        if (clock := self.__time()) and wanted + kept + tf.text.width(clock) + 3 < end:
            end -= tf.text.width(clock)
            plane.put_text(y, end, clock, **faint)
            end -= 3
        status = tf.text.clip(status, max(end - 1 - wanted, min(kept, end // 2)))
        if status:
            end -= tf.text.width(status)
            plane.put_text(y, end, status, **toned)
            end -= 2
        plane.put_text(y, 1, tf.text.clip(title, end - 1), **bright)

    def __time(self) -> str:
        if not (clock := self.clock):
            return ""
        now = time.time()
        self.__alarm.set(1.001 - now % 1)
        return time.strftime(_CLOCK if clock is True else clock, time.localtime(now))
