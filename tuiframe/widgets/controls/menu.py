"""A bar of drop-down menus."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import cast

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import looks, option
from tuiframe.widgets.controls.menu_dropdown import Bar, Dropdowns
from tuiframe.widgets.controls.menu_item import Entries, MenuItem, checked_entries

__all__ = ["Menu", "MenuItem"]


def _checked_sections(value: Mapping[str, Iterable[MenuItem | None]]) -> dict[str, Entries]:
    if not isinstance(value, Mapping) or not all(isinstance(title, str) for title in value):
        raise TypeError(
            f'sections are given by title, as in {{"File": [...]}}, not {kit.quote(value)}'
        )
    return {title: checked_entries(items) for title, items in value.items()}


@kit.near_misses(items="sections")
@kit.options
class Menu(tf.Widget):
    """One row of titles, each with a drop-down of items.

    A click, F10, or Alt with a title's underlined letter opens it, wherever the focus is.

    Args:
        sections: By title, lists of `MenuItem`s, in which None is a separator. Assign it anew to
            change them.

    Example:
        ```python
        Menu({"File": [MenuItem("Save", shortcut="ctrl+s", on_press=save), None, MenuItem("Quit")]})
        ```
    """

    sections: option[Mapping[str, Entries], Mapping[str, Iterable[MenuItem | None]]] = option(
        default={}, check=_checked_sections, kw_only=False
    )
    __opened = tf.state[str | None](None)
    __pointed = tf.state[str | None](None)
    __strip = kit.part(lambda _: kit.Strip())
    __dropdowns = cast("Dropdowns | None", None)
    __keys = cast("tuple[tf.Binding, ...]", ())

    def __post_init__(self) -> None:
        self.__bind_keys()

    @tf.binding("f10", help="Menu", anywhere=True)
    def open(self, title: str | None = None) -> None:
        """Drop down a section.

        Args:
            title: Its title. By default it is the first.
        """
        titles = list(self.sections)
        if title is not None and title not in titles:
            raise ValueError(f"there is no section {kit.quote(title)}; the titles are {titles}")
        if titles and self.enabled:
            self.__opened = opened = titles[0] if title is None else title
            if self.__dropdowns is None:
                self.__dropdowns = self.app.open(Dropdowns(self.__as_bar()))
                kit.unshadowed(self).reveal()
            self.__dropdowns.show(self.sections[opened])

    def close(self) -> None:
        """Take down the drop-down, if one shows."""
        if self.__dropdowns is not None:
            self.__dropdowns.close()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the titles."""
        theme, spans = self.theme, self.__spans()
        plane.base = tf.Cell(" ", fg=theme.text, bg=theme.surface)
        letters = _mnemonics(self.sections)
        for title, (x, _) in spans.items():
            pen, text = looks.Pen(), tf.Text(f" {title} ")
            if not self.enabled:
                pen = looks.disabled(self.theme)
            elif title == self.__opened:
                pen = looks.focused(theme)
            elif self.hovered and title == self.__pointed:
                pen = (
                    looks.Pen(style=tf.Style.BOLD)
                    if looks.is_flat(theme)
                    else looks.Pen(bg=theme.selection)
                )
            if self.enabled and title in letters:
                text = text.restyle(letters[title] + 1, letters[title] + 2, style="underline")
            plane.put_text(0, x, text, width=max(plane.cols - x - 1, 1), **pen)
        self.__strip.draw_arrows(plane, theme)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A press opens a section. Dragging from there to an item and letting go chooses it."""
        self.__pointed = self.__title_at(event.y, event.x)
        if self.__dropdowns is not None:
            top, left, _, _ = self.bounds
            self.__dropdowns.point(event, event.y + top, event.x + left)
        elif kit.is_click(event) and self.__pointed is not None:
            kit.unshadowed(self).open(self.__pointed)
        else:
            return False
        return True

    def __title_at(self, y: int, x: int) -> str | None:
        """The title at a cell. An arrow at an end stands for the next that does not show."""
        spans, titles = self.__spans(), list(self.sections)
        if y or not spans:
            return None
        first = titles.index(next(iter(spans)))
        if x == 0 and first:
            return titles[first - 1]
        if x == self.size[1] - 1 and first + len(spans) < len(titles):
            return titles[first + len(spans)]
        return next((title for title, (at, cols) in spans.items() if 0 <= x - at < cols), None)

    def __spans(self) -> dict[str, tuple[int, int]]:
        """The `(x, cols)` of the titles that fit, scrolled to show the one that is open."""
        titles, room = list(self.sections), self.size[1] - 2
        widths = [tf.text.width(title) + 2 for title in titles]
        opened = titles.index(self.__opened) if self.__opened in titles else 0
        spans = self.__strip.fit(len(titles), widths.__getitem__, room, opened, start=1)
        return {titles[index]: span for index, span in spans.items()}

    def __step(self, direction: int) -> None:
        titles = list(self.sections)
        if self.__opened in titles:
            kit.unshadowed(self).open(
                titles[(titles.index(self.__opened) + direction) % len(titles)]
            )

    def __as_bar(self) -> Bar:
        def closed() -> None:
            self.__dropdowns = self.__opened = self.__pointed = None

        def press(key: str) -> bool:
            return any(each.action() is not False for each in self.__keys[::-1] if key in each.keys)

        return Bar(
            self,
            opened=lambda: self.__opened,
            spans=self.__spans,
            title_at=self.__title_at,
            open=kit.unshadowed(self).open,
            step=self.__step,
            press=press,
            run_item=self.__run_item,
            closed=closed,
        )

    @sections.watcher
    def __bind_keys(self) -> None:
        sections, me = self.sections, kit.unshadowed(self)
        me.close()
        for binding in self.__keys:
            me.unbind(binding)
        keys = [
            me.bind(f"alt+{title[at].lower()}", action=partial(me.open, title), anywhere=True)
            for title, at in _mnemonics(sections).items()
        ]
        # The last to be bound wins: an item over a title, and an earlier item over a later one.
        for *above, item in reversed([p for items in sections.values() for p in _paths(items)]):
            if item.shortcut is not None:
                action = partial(self.__run_item, item, above)
                keys.append(me.bind(item.shortcut, action=action, anywhere=True))
        self.__keys = tuple(keys)

    def __run_item(self, item: MenuItem, above: Iterable[MenuItem] = ()) -> bool:
        """Do what choosing an item does. False passes on the shortcut of one that is disabled."""
        if item.disabled or any(parent.disabled for parent in above):
            return False
        kit.unshadowed(self).close()
        if item.checked is not None:
            item.checked = not item.checked
        kit.unshadowed(self).emit(item.on_press)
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
