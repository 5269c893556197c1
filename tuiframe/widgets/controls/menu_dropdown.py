"""The part of a menu that floats over the screen."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import looks
from tuiframe.widgets.controls.menu_item import Entries, MenuItem


class Bar(NamedTuple):
    """What the drop-downs can ask of their menu's row of titles."""

    widget: tf.Widget
    opened: Callable[[], str | None]
    spans: Callable[[], dict[str, tuple[int, int]]]
    title_at: Callable[[int, int], str | None]
    open: Callable[[str | None], None]
    step: Callable[[int], None]
    press: Callable[[str], bool]
    run_item: Callable[[MenuItem], bool]
    closed: Callable[[], None]


class Dropdowns(tf.Overlay[None]):
    """Covers the screen unseen, takes all input, and holds a section's list and its submenus."""

    def __init__(self, menu: Bar) -> None:
        super().__init__(position=menu.widget, width="100%", height="100%")
        self.on_close = lambda _: menu.closed()
        self._menu = menu
        self._lists: list[_List] = []

    def show(self, entries: Entries) -> None:
        """Begin again with one list."""
        self._keep(0)
        self._push(entries).move(1)

    def draw(self, plane: tf.Plane) -> None:
        """Hide nothing."""

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Put the first list under its title, and each submenu beside its item."""
        bar, menu = self._menu.widget.bounds, self._menu
        place = tf.Rect(0, 0, 0, 0)
        for depth, each in enumerate(self._lists):
            height, width = len(each.entries) + 2, min(each.columns(), cols)
            if not depth:
                below, above = rows - bar.y - 1, bar.y
                upward = height > below and above > below
                height = min(height, max(above if upward else below, 3), rows)
                y = bar.y - height if upward else bar.y + 1
                x = bar.x + menu.spans().get(menu.opened() or "", (1, 0))[0] - 1
            else:
                parent, height = self._lists[depth - 1], min(height, rows)
                y = place.y + (parent.at or 0) - parent.first(place.rows)
                x = place.x + place.cols
                if x + width > cols and place.x >= width:
                    x = place.x - width
            y, x = max(min(y, rows - height), 0), max(min(x, cols - width), 0)
            place = tf.Rect(y, x, height, width)
            yield each, place

    def on_key(self, event: tf.Key) -> tf.Handled:
        """The arrows move, Enter chooses, Escape goes back, and a letter finds an item."""
        if event.action == "release":
            return False
        top, name = self._lists[-1], event.name
        if name in ("up", "down"):
            top.move(1 if name == "down" else -1)
        elif name in ("home", "end", "pageup", "pagedown"):
            top.at = None
            top.move(1 if name in ("home", "pageup") else -1)
        elif name in ("enter", "space") or (name == "right" and top.item and top.item.items):
            self._choose(top)
        elif name in ("left", "escape") and len(self._lists) > 1:
            self._keep(len(self._lists) - 1)
        elif name in ("left", "right", "tab", "shift+tab"):
            self._menu.step(1 if name in ("right", "tab") else -1)
        elif name == "f10":
            self.close()
        elif not (event.text and top.move(1, initial=event.text)):
            # The bar lies under this modal overlay, out of its own bindings' reach.
            return self._menu.press(name)
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """This fills the screen, so its coordinates are the screen's."""
        self.point(event, event.y, event.x)
        return True

    def point(self, event: tf.Mouse, y: int, x: int) -> None:
        """Act on the pointer at `(y, x)` of the screen."""
        menu, bar = self._menu, self._menu.widget.bounds
        hit = next((each for each in reversed(self._lists) if each.bounds.contains(y, x)), None)
        if hit is not None:
            self._point_in(hit, event, y - hit.bounds.y)
            return
        title = menu.title_at(y - bar.y, x - bar.x) if bar.contains(y, x) else None
        if title not in (None, menu.opened()):
            # Hovering must not scroll the bar, or the titles would run from under the pointer.
            if kit.is_click(event) or (event.action in ("move", "drag") and title in menu.spans()):
                menu.open(title)
        elif event.action == "press":
            self.close()

    def _point_in(self, hit: _List, event: tf.Mouse, row: int) -> None:
        depth, index = self._lists.index(hit), hit.index_at(row)
        if event.action == "wheel" or (kit.is_click(event) and row in (0, hit.size[0] - 1)):
            self._keep(depth + 1)
            up = event.button in ("up", "left") if event.action == "wheel" else not row
            hit.move(-1 if up else 1, around=False)
        elif index is not None:
            if index != hit.at or hit is self._lists[-1]:
                self._keep(depth + 1)
                hit.at = index
                if hit.item is not None and hit.item.items:
                    self._push(hit.item.items)
            if event.action == "release" and event.button == "left" and hit is self._lists[-1]:
                self._choose(hit)

    def _choose(self, each: _List) -> None:
        if (item := each.item) is not None and item.items:
            self._push(item.items).move(1)
        elif item is not None:
            self._menu.run_item(item)

    def _push(self, entries: Entries) -> _List:
        self._lists.append(self.mount(_List(entries)))
        for item in filter(None, entries):
            item._shown_by.update((self, self._lists[-1]))
        return self._lists[-1]

    def _keep(self, count: int) -> None:
        while len(self._lists) > count:
            self._lists.pop().remove()


class _List(tf.Widget):
    """One box of entries, which scrolls if it is too low for them."""

    at = tf.state[int | None](None)

    def __init__(self, entries: Entries) -> None:
        super().__init__()
        self.entries, self._strip = entries, kit.Strip()

    @property
    def indent(self) -> int:
        """The column of the texts, which leaves room for ticks if any item has one."""
        return 4 if any(item.checked is not None for item in filter(None, self.entries)) else 2

    @property
    def item(self) -> MenuItem | None:
        """The item that is highlighted, if it can be chosen."""
        return self.entries[self.at] if self.at is not None and self._usable(self.at) else None

    def columns(self) -> int:
        """The width that shows every text and shortcut."""
        items = list(filter(None, self.entries))
        texts = max((tf.text.width(item.text) for item in items), default=0)
        hints = max((tf.text.width(_hint(item)) for item in items), default=0)
        return max(self.indent + texts + (hints and hints + 3) + 2, 14)

    def first(self, rows: int) -> int:
        """The index of the top entry, in a box of that height."""
        shown = self._strip.fit(len(self.entries), lambda _: 1, max(rows - 2, 1), self.at or 0)
        return next(iter(shown), 0)

    def index_at(self, row: int) -> int | None:
        """The index of the item on a row of the box, if it can be chosen."""
        index = self.first(self.size[0]) + row - 1
        inside = 0 < row < self.size[0] - 1 and index < len(self.entries)
        return index if inside and self._usable(index) else None

    def move(self, direction: int, *, around: bool = True, initial: str = "") -> bool:
        """Highlight the next item that can be chosen and begins so, and say if there is one."""
        order = list(range(len(self.entries)))[::direction]
        after = 0 if self.at is None else order.index(self.at) + 1
        for index in order[after:] + (order[:after] if around else []):
            item = self.entries[index]
            text = looks.plain(item.text).casefold() if item is not None else ""
            if self._usable(index) and text.startswith(initial.casefold()):
                self.at = index
                return True
        return False

    def draw(self, plane: tf.Plane) -> None:
        theme, (rows, cols) = self.theme, plane.size
        plane.base = tf.Cell(" ", fg=theme.text, bg=theme.surface)
        edge = theme.border.mix(theme.muted, 0.3)
        tf.draw.box(plane, border="rounded", fg=edge)
        first = self.first(rows)
        shown = self.entries[first : first + max(rows - 2, 0)]
        for y, item in enumerate(shown, 1):
            if item is None:
                plane.put_text(y, 0, "├" + "─" * (cols - 2) + "┤", fg=edge)
            else:
                self._draw_item(plane, y, item, selected=first + y - 1 == self.at)
        if first:
            plane.put_text(0, cols // 2, "▴", fg=theme.muted)
        if first + len(shown) < len(self.entries):
            plane.put_text(rows - 1, cols // 2, "▾", fg=theme.muted)

    def _draw_item(self, plane: tf.Plane, y: int, item: MenuItem, *, selected: bool) -> None:
        theme, text, hint = self.theme, item.text, _hint(item)
        pen, tick_pen, hint_pen = looks.Pen(), looks.Pen(fg=theme.accent), looks.Pen(fg=theme.muted)
        if item.disabled:
            pen = tick_pen = hint_pen = looks.disabled(self.theme)
            text = looks.plain(text)
        elif selected:
            pen = tick_pen = hint_pen = looks.selected(theme)
            text = looks.plain(text)
            tf.draw.fill(plane, (y, 1, 1, max(plane.cols - 2, 0)), **pen)
        x = self.indent
        room = max(plane.cols - 2 - x, 0)
        if item.checked and room:
            plane.put_text(y, 2, "✓", **tick_pen)
        if plane.put_text(y, x, text, width=room, **pen) + tf.text.width(hint) < room:
            plane.put_text(y, x, hint, width=room, align="end", **hint_pen)

    def _usable(self, index: int) -> bool:
        item = self.entries[index]
        return item is not None and not item.disabled


def _hint(item: MenuItem) -> str:
    return "▸" if item.items else item.shortcut or ""
