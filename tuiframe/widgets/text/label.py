"""Text."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import TypeAlias

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option
from tuiframe.widgets.text.long_text import UNWRAPPED, WrappedText, direction_of, rows_on_screen

_Padding: TypeAlias = tuple[int, int, int, int]
_Look: TypeAlias = tuple[
    tf.Color | None, tf.Cell | None, tf.StyleLike | None, tf.Align | str | None, bool, _Padding
]
"""A label's colour, base cell, style and alignment, whether it wraps, and its padding."""

_LONG = 2000  # The rows of a text of more characters are remembered, and drawn only when in sight.
_MOST_WIDTHS = 4
_START = tf.Align.START
_MAY_READ_LEFTWARD = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U0001efff]")


@kit.near_misses(content="text", label="text", renderable="text", value="text")
@kit.options
class Label(tf.Widget):
    """Text that is wrapped to the width. The user can select it with the mouse, and copy it.

    Args:
        text: A `str`, or a styled `Text`.
        fg: The colour of the text, or the name of a role of the theme.
        bg: The colour that fills the label.
        style: Such as `"bold"` or `"italic underline"`.
        align: `"start"`, `"center"` or `"end"`. By default right-to-left paragraphs keep to the
            right, and others to the left.
        wrap: Whether long lines wrap. If not, they are cut with an ellipsis.
        padding: The cells around the text, which `bg` fills too: one number, `(rows, cols)`, or
            `(top, right, bottom, left)`.

    Example:
        ```python
        Label("Disk almost full", fg="warning", style="bold")
        ```
    """

    text: option[tf.TextLike] = option(default="", check=checks.text, kw_only=False)
    fg: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    bg: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    style: option[tf.StyleLike | None] = option(default=None, check=checks.style)
    align: option[tf.Align | str | None] = option(default=None, check=checks.optional(tf.Align))
    wrap: option[bool] = option(default=True, check=bool)
    padding: option[tuple[int, int, int, int], int | tuple[int, ...]] = option(
        default=(0, 0, 0, 0), check=checks.padding, added=True
    )
    selected_text = tf.state("", check=checks.read_only, added=True)
    """The text that the user has selected."""
    selected_text.getter(lambda self: "" if self.__selection is None else self.__selection.text)

    __by_width = kit.part(lambda _: dict[int, WrappedText](), before_init=True)
    __work = kit.part(kit.LongWork, before_init=True)
    __selection = None  # Made at the first press, so that other labels pay nothing for it.
    __selected_in = ""

    @kit.derived(padding)
    def __padding(self) -> _Padding:
        return Label.padding.value_in(self)

    @kit.derived(fg, bg, style, align, wrap, padding)
    def __look(self) -> _Look:
        theme, fg, bg = self.theme, self.fg if self.enabled else "muted", self.bg
        base = None if bg is None else _filled(theme.text, theme.resolve(bg))
        color = None if fg is None else theme.resolve(fg)
        return color, base, self.style, self.align, self.wrap, self.__padding

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of the text and its padding."""
        text, (top, right, bottom, left) = self.text, self.__padding
        cols -= left + right
        if (width := _width_as_one_row(text, cols)) is not None:
            return top + 1 + bottom, left + width + right
        if len(text) <= _LONG:
            rows, cols = tf.text.measure(text, max(cols, 1) if self.wrap else None)
        else:
            wrapped = self.__wrapped(cols)
            rows, cols = wrapped.measure(self), wrapped.width
        return top + rows + bottom, left + cols + right

    def draw(self, plane: tf.Plane) -> None:
        """Draw the text."""
        text, (fg, base, style, align, wrap, (top, right, bottom, left)) = self.text, self.__look
        if base is not None:
            plane.base = base
        cols = plane.cols - left - right
        width = _width_as_one_row(text, cols)
        if width is None and len(text) <= _LONG and wrap:
            area = top, left, max(plane.rows - top - bottom, 0), max(cols, 0)
            tf.draw.paragraph(plane, text, area, fg=fg, style=style, align=align)
        elif width is None and (wrap or _width_as_one_row(text, _LONG) is None):
            for part, region in self.__parts(plane):
                tf.draw.paragraph(plane, part, region, fg=fg, style=style, align=align)
        elif not bottom or plane.rows > top + bottom:
            side = _START if align is None else align
            plane.put_text(top, left, text, fg=fg, style=style, width=cols, align=side)
        if self.__selection is not None:
            if self.__selection.span and not looks.plain(text).startswith(self.__selected_in):
                self.__selection.clear()
            self.__selection.draw(plane)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Select text. The event goes on to the parent all the same."""
        if self.__selection is None and kit.is_click(event):
            self.__selection = kit.TextSelection(self, self.__rows, lambda _: self.__selected_in)
        if self.__selection is not None and event.action != "move":
            self.__selected_in = looks.plain(self.text)
            self.__selection.on_mouse(event)
        return None

    def __area(self, plane: tf.Plane) -> tf.Rect:
        top, right, bottom, left = self.__padding
        rows, cols = plane.rows - top - bottom, plane.cols - left - right
        return tf.Rect(top, left, max(rows, 0), max(cols, 0))

    def __wrapped(self, cols: int) -> WrappedText:
        text, by_width = looks.plain(self.text), self.__by_width
        cols = max(cols, 1) if self.wrap else UNWRAPPED
        wrapped = by_width.pop(cols, None)
        if wrapped is not None and not wrapped.follow(text):
            wrapped = None
            by_width.clear()
        if len(by_width) >= _MOST_WIDTHS:
            del by_width[next(iter(by_width))]
        return by_width.setdefault(cols, wrapped or WrappedText(text, cols))

    def __parts(self, plane: tf.Plane) -> Iterator[tuple[tf.TextLike, tf.RectLike]]:
        """The stretches of a long or unwrapped text that show, each with its region."""
        text, area = self.text, self.__area(plane)
        if len(text) > _LONG:
            self.__wrapped(area.cols).prepare(self, plane, self.__work, area.rows + 2)
        if not self.wrap:
            for y, start, end in self.__ranges(plane):
                yield tf.text.clip(text[start:end], area.cols), (y, area.x, 1, area.cols)
        elif ranges := self.__ranges(plane, more=2):  # So that the last row gets its ellipsis.
            (y, start, _), end = ranges[0], ranges[-1][2]
            yield text[start : end + 2], (y, area.x, area.y + area.rows - y, area.cols)

    def __ranges(self, plane: tf.Plane, more: int = 0) -> list[tuple[int, int, int]]:
        """The `(y, start, end)` of each row on the screen, and of some more after them."""
        area, shown = self.__area(plane), rows_on_screen(self, plane)
        first, stop = max(shown.start - area.y, 0), min(shown.stop - area.y, area.rows) + more
        if len(self.text) <= _LONG:
            cols = area.cols if self.wrap else UNWRAPPED
            rows = tf.text.wrap_ranges(self.text, cols, max_rows=stop)[first:]
        else:
            wrapped = self.__wrapped(area.cols)
            rows = list(map(wrapped.row, range(first, min(stop, wrapped.known_rows))))
        return [(y, start, end) for y, (start, end) in enumerate(rows, area.y + first)]

    def __rows(self) -> Iterator[kit.TextRow]:
        if (plane := self.plane) is None:
            return
        text, area = looks.plain(self.text), self.__area(plane)
        for y, start, end in self.__ranges(plane):
            begin = max(text.rfind("\n", max(start - _LONG, 0), start) + 1, start - _LONG)
            row, direction = text[start:end], direction_of(text[begin:end])
            align = tf.Align(self.align or ("end" if direction == "rtl" else "start"))
            x = area.x + align.offset(area.cols, min(tf.text.width(row), area.cols))
            yield kit.TextRow(y, x, row, 0, start, direction)


def _width_as_one_row(text: tf.TextLike, cols: int) -> int | None:
    """The width of a text that needs no wrapping or ordering, as most labels' do; or else None."""
    plain = text if isinstance(text, str) else text.plain
    if len(plain) > cols or not plain.isprintable():
        return None
    if plain.isascii():
        return len(plain)
    width = tf.text.width(plain)
    return None if width > cols or _MAY_READ_LEFTWARD.search(plain) else width


@lru_cache(maxsize=64)
def _filled(fg: tf.Color, bg: tf.Color) -> tf.Cell:
    return tf.Cell(" ", fg=fg, bg=bg)
