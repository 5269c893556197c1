"""An entry of a menu."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias
from weakref import WeakSet

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks

Entries: TypeAlias = "tuple[MenuItem | None, ...]"


class MenuItem:
    """A line of a `Menu`. All but its shortcut and its submenu may be assigned at any time.

    Args:
        text: A `str` or a `Text`.
        on_press: Is called when the item is chosen, once the menu has closed.
        shortcut: A key that chooses it, also while the menu is closed.
        disabled: Whether it cannot be chosen. Its shortcut then passes on to the app.
        checked: With True or False it has a tick, which choosing toggles before `on_press`.
        items: Its submenu.

    Example:
        ```python
        MenuItem("Wrap lines", checked=True, shortcut="ctrl+w", on_press=apply_wrap)
        ```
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
            checks.text(value)
        elif name == "on_press" and value is not None and not callable(value):
            raise TypeError(
                f"on_press takes a function, not {kit.quote(value)}; leave out the parentheses"
            )
        super().__setattr__(name, value)
        for widget in list(vars(self).get("_shown_by", ())):
            widget.refresh()

    def __repr__(self) -> str:
        return f"MenuItem({self.text!r})"


def checked_entries(entries: Iterable[MenuItem | None]) -> Entries:
    """Items, and None for separators."""
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        raise TypeError(f"expected a list of MenuItems, not {kit.quote(entries)}")
    entries = tuple(entries)
    for entry in entries:
        if not isinstance(entry, MenuItem | None):
            raise TypeError(
                f"a menu holds MenuItems, and None for a separator, not {kit.quote(entry)}"
            )
    return entries
