"""What a terminal tells a program."""

from dataclasses import dataclass
from typing import Literal, TypeAlias


@dataclass(frozen=True, slots=True)
class Key:
    """A key on the keyboard.

    Args:
        name: Reads "a", "A", "+", "space", "enter", "f5", "shift+tab" or "ctrl+up". Modifiers
            come in the order ctrl, alt, shift, super.
        text: What the key types, or "".
        action: Always "press", unless the app runs with `key_releases=True`.

    Example:
        ```python
        def on_key(self, event: tf.Key) -> bool:
            return event.name == "ctrl+s"
        ```
    """

    name: str
    text: str = ""
    action: Literal["press", "repeat", "release"] = "press"


@dataclass(frozen=True, slots=True)
class Mouse:
    """The pointer did something. A widget receives the place in its own coordinates.

    Args:
        action: What happened. A "drag" is a move while a button is down.
        y: The row.
        x: The column.
        button: "left", "middle", "right", "back" or "forward". For the wheel it is the direction
            ("up", "down", "left", "right"), and for a move it is "".
        clicks: It is 2 on the second press of a double click.
        ctrl: Whether Ctrl was down.
        alt: Whether Alt was down.
        shift: Whether Shift was down.

    Example:
        ```python
        def on_mouse(self, event: tf.Mouse) -> None:
            self.pointer = event.y, event.x
        ```
    """

    action: Literal["press", "release", "drag", "move", "wheel"]
    y: int
    x: int
    button: str = ""
    clicks: int = 0
    ctrl: bool = False
    alt: bool = False
    shift: bool = False


@dataclass(frozen=True, slots=True)
class Paste:
    """Pasted text, whole.

    Args:
        text: The text, with a newline for each line break. It is "" if the paste was refused.
        error: Why the paste was refused, or None.

    Example:
        ```python
        def on_paste(self, event: tf.Paste) -> None:
            self.text += event.text
        ```
    """

    text: str
    error: str | None = None


@dataclass(frozen=True, slots=True)
class Resize:
    """The terminal, or the widget that receives this, has a new size.

    Args:
        rows: The height.
        cols: The width.

    Example:
        ```python
        def on_resize(self, event: tf.Resize) -> None:
            self.narrow = event.cols < 60
        ```
    """

    rows: int
    cols: int


@dataclass(frozen=True, slots=True)
class Focus:
    """The terminal's window, or the widget that receives this, gained or lost the keyboard.

    Args:
        focused: Whether it has the keyboard now.

    Example:
        ```python
        def on_focus(self, event: tf.Focus) -> None:
            self.paused = not event.focused
        ```
    """

    focused: bool


Event: TypeAlias = Key | Mouse | Paste | Resize | Focus
"""Anything that a terminal tells a program."""
