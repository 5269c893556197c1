"""An entry of a menu."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias
from weakref import WeakSet

import tuiframe as tf
from tuiframe.kit.checks import checked_callback, checked_text

Entries: TypeAlias = "tuple[MenuItem | None, ...]"


class MenuItem:
    """A line of a `Menu`, which calls `on_press` when it is chosen or its `shortcut` is pressed.

    With `checked` True or False it has a tick, which choosing toggles first. With `items` it opens
    a submenu. `text`, `on_press`, `disabled` and `checked` may be assigned at any time.
    """

    def __init__(
        self,
        text: tf.TextLike,
        *,
        on_press: Callable[[], object] | None = None,
        shortcut: str | None = None,
        disabled: bool = False,
        checked: bool | None = None,
        items: Iterable[MenuItem | None] = (),
    ) -> None:
        self._shown_by: WeakSet[tf.Widget] = WeakSet()
        self.text, self.on_press, self.disabled, self.checked = text, on_press, disabled, checked
        self._items = checked_entries(items)
        if self._items and (on_press, shortcut, checked) != (None, None, None):
            raise ValueError(f"{text!r} opens a submenu, so it has no on_press, shortcut or tick")
        # Binding a key is the public way to have its name checked and spelled canonically.
        self._shortcut = shortcut and tf.Widget().bind(shortcut, action=bool).keys[0]

    @property
    def shortcut(self) -> str | None:
        """The name of the key that chooses it, whether or not the menu is open."""
        return self._shortcut or None

    @property
    def items(self) -> Entries:
        """Its submenu."""
        return self._items

    def __setattr__(self, name: str, value: object) -> None:
        if name == "text":
            checked_text(value)
        elif name == "on_press":
            checked_callback(name, value)
        super().__setattr__(name, value)
        for widget in list(vars(self).get("_shown_by", ())):
            widget.refresh()

    def __repr__(self) -> str:
        return f"MenuItem({self.text!r})"


def checked_entries(entries: Iterable[MenuItem | None]) -> Entries:
    """Items, and None for separators."""
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        raise TypeError(f"expected a list of MenuItems, not {entries!r}")
    entries = tuple(entries)
    for entry in entries:
        if not isinstance(entry, MenuItem | None):
            raise TypeError(f"a menu holds MenuItems, and None for a separator, not {entry!r}")
    return entries
