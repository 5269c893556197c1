"""A sign that something is being waited for."""

from collections.abc import Iterable

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option

_BRAILLE, _ASCII = tuple("⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"), tuple("|/-\\")
_STEP = 0.08  # Seconds a frame.


def _checked_frames(frames: Iterable[str] | None) -> tuple[str, ...] | None:
    if frames is None:
        return None
    if isinstance(frames, str):
        frames = [each.text for each in tf.text.clusters(frames)]
    checked = tuple(frames)
    if not checked:
        raise ValueError("a spinner needs at least one frame")
    return tuple(map(checks.string, checked))


@kit.near_misses(label="text", title="text", spinning="active")
@kit.options
class Spinner(tf.Widget):
    """A turning mark before a text. It costs nothing while it is hidden or out of sight.

    Args:
        text: Stands after the mark.
        active: Whether it turns. If not, the mark is blank and the text stays where it is.
        color: Of the mark, or the name of a role of the theme.
        frames: The marks that it goes through, such as `"◐◓◑◒"`. By default they are dots.

    Example:
        ```python
        Spinner("Loading")
        ```
    """

    text: option[tf.TextLike] = option(default="", check=checks.text, kw_only=False)
    active: option[bool] = option(default=True, check=bool)
    color: option[tf.ColorLike | None] = option(default="accent", check=checks.color)
    frames: option[tuple[str, ...] | None, Iterable[str]] = option(
        default=None, check=_checked_frames
    )
    __alarm = kit.part(kit.Alarm, before_init=True)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The mark and the text."""
        text = tf.text.width(self.text)
        return 1, max(map(tf.text.width, self.__frames())) + (text and text + 1)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the present mark, and the text."""
        theme, frames, text = self.theme, self.__frames(), self.text
        mark, pen = looks.Pen(fg=theme.resolve(self.color or "accent")), looks.Pen()
        if not self.enabled:
            mark = pen = looks.disabled(theme)
            text = looks.plain(text)
        if self.active:
            step, into = divmod(self.now() + 1e-6, _STEP)
            plane.put_text(0, 0, frames[int(step) % len(frames)], **mark)
            self.__alarm.set(_STEP - into + 1e-6)
        x = max(map(tf.text.width, frames)) + 1
        plane.put_text(0, x, tf.text.clip(text, plane.cols - x), **pen)

    def __frames(self) -> tuple[str, ...]:
        can = self.capabilities
        return self.frames or (_BRAILLE if can.unicode and can.braille else _ASCII)
