"""A bar of drop-down menus."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.looks import (
    Pen,
    disabled_pen,
    draw_overflow,
    first_shown,
    is_click,
    is_flat,
)
from tuiframe.kit.old_options import assign, needs_init
from tuiframe.widgets.controls.menu_dropdown import Dropdowns
from tuiframe.widgets.controls.menu_item import Entries, MenuItem, checked_entries

__all__ = ["Menu", "MenuItem"]


class _sections_state(tf.state[Mapping[str, Entries]]):
    def __set__(self, instance: Any, value: Mapping[str, Iterable[MenuItem | None]]) -> None:
        if not isinstance(value, Mapping) or not all(isinstance(title, str) for title in value):
            raise TypeError(f'sections are given by title, as in {{"File": [...]}}, not {value!r}')
        sections = {title: checked_entries(items) for title, items in value.items()}
        instance._bind_keys(sections)
        super().__set__(instance, sections)


@needs_init
class Menu(tf.Widget):
    """One row of titles, each with a drop-down of `MenuItem`s, in which None is a separator.

    A click, F10, or Alt with a title's underlined letter opens it, wherever the focus is.
    """

    sections: tf.state[Mapping[str, Entries]] = _sections_state({})
    """The items by title. Assign it anew to change them."""
    _opened = tf.state[str | None](None)
    _pointed = tf.state[str | None](None)
    _dropdowns: Dropdowns | None = None
    _keys: tuple[tf.Binding, ...] = ()
    _scroll = 0

    def __init__(
        self,
        sections: Mapping[str, Iterable[MenuItem | None]] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, sections=self.sections if sections is None else sections)

    @tf.binding("f10", help="Menu", anywhere=True)
    def open(self, title: str | None = None) -> None:
        """Drop down the section of that title, or else the first."""
        titles = list(self.sections)
        if title is not None and title not in titles:
            raise ValueError(f"there is no section {title!r}; the titles are {titles}")
        if titles and self.enabled:
            self._opened = titles[0] if title is None else title
            if self._dropdowns is None:
                self._dropdowns = self.app.open(Dropdowns(self))
                self.reveal()
            self._dropdowns.show(self.sections[self._opened])

    def close(self) -> None:
        """Take down the drop-down, if one shows."""
        if self._dropdowns is not None:
            self._dropdowns.close()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the titles."""
        theme, spans = self.theme, self._spans()
        plane.base = tf.Cell(" ", fg=theme.text, bg=theme.surface)
        letters = _mnemonics(self.sections)
        for title, (x, _) in spans.items():
            pen, text = Pen(), tf.Text(f" {title} ")
            if not self.enabled:
                pen = disabled_pen(self)
            elif title == self._opened:
                pen = Pen(fg=theme.accent, style=tf.Style.REVERSE | tf.Style.BOLD)
            elif self.hovered and title == self._pointed:
                pen = Pen(style=tf.Style.BOLD) if is_flat(theme) else Pen(bg=theme.selection)
            if self.enabled and title in letters:
                text = text.restyle(letters[title] + 1, letters[title] + 2, style="underline")
            plane.put_text(0, x, text, width=max(plane.cols - x - 1, 1), **pen)
        draw_overflow(plane, theme, list(self.sections), list(spans))

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A press opens a section. Dragging from there to an item and letting go chooses it."""
        self._pointed = self._title_at(event.y, event.x)
        if self._dropdowns is not None:
            top, left, _, _ = self.bounds
            self._dropdowns.point(event, event.y + top, event.x + left)
        elif is_click(event) and self._pointed is not None:
            self.open(self._pointed)
        else:
            return False
        return True

    def _title_at(self, y: int, x: int) -> str | None:
        """The title at a cell. An arrow at an end stands for the next that does not show."""
        spans, titles = self._spans(), list(self.sections)
        if y or not spans:
            return None
        first = titles.index(next(iter(spans)))
        if x == 0 and first:
            return titles[first - 1]
        if x == self.size[1] - 1 and first + len(spans) < len(titles):
            return titles[first + len(spans)]
        return next((title for title, (at, cols) in spans.items() if 0 <= x - at < cols), None)

    def _spans(self) -> dict[str, tuple[int, int]]:
        """The `(x, cols)` of the titles that fit, scrolled to show the one that is open."""
        titles, room = list(self.sections), self.size[1] - 2
        widths = [tf.text.width(title) + 2 for title in titles]
        opened = titles.index(self._opened) if self._opened in titles else 0
        self._scroll = first = first_shown(widths, room, opened, self._scroll)
        spans: dict[str, tuple[int, int]] = {}
        x = 1
        for title, width in zip(titles[first:], widths[first:], strict=True):
            if spans and x - 1 + width > room:
                break
            spans[title] = x, width
            x += width
        return spans

    def _step(self, direction: int) -> None:
        titles = list(self.sections)
        if self._opened in titles:
            self.open(titles[(titles.index(self._opened) + direction) % len(titles)])

    def _bind_keys(self, sections: Mapping[str, Entries]) -> None:
        self.close()
        for binding in self._keys:
            self.unbind(binding)
        keys = [
            self.bind(f"alt+{title[at].lower()}", action=partial(self.open, title), anywhere=True)
            for title, at in _mnemonics(sections).items()
        ]
        # The last to be bound wins: an item over a title, and an earlier item over a later one.
        for *above, item in reversed([p for items in sections.values() for p in _paths(items)]):
            if item.shortcut is not None:
                action = partial(self._run_item, item, above)
                keys.append(self.bind(item.shortcut, action=action, anywhere=True))
        self._keys = tuple(keys)

    def _run_item(self, item: MenuItem, above: Iterable[MenuItem] = ()) -> bool:
        """Do what choosing an item does. False passes on the shortcut of one that is disabled."""
        if item.disabled or any(parent.disabled for parent in above):
            return False
        self.close()
        if item.checked is not None:
            item.checked = not item.checked
        self.emit(item.on_press)
        return True


def _paths(entries: Entries) -> list[list[MenuItem]]:
    """Every item, each after those whose submenus hold it."""
    items = filter(None, entries)
    return [[item, *rest] for item in items for rest in [[], *_paths(item.items)]]


def _mnemonics(titles: Iterable[str]) -> dict[str, int]:
    """For each title, the place of its first letter that no earlier title has taken."""
    places, taken = {}, set()
    for title in titles:
        for at, char in enumerate(title):
            # Wide letters come from an input method, which Alt does not reach.
            typable = char.isalnum() and len(char.lower()) == 1 and tf.text.width(char) == 1
            if typable and char.lower() not in taken:
                places[title] = at
                taken.add(char.lower())
                break
    return places
