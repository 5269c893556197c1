"""What a terminal tells a program."""

from dataclasses import dataclass
from typing import Literal, TypeAlias


@dataclass(frozen=True, slots=True)
class Key:
    """A key. `name` reads "a", "A", "+", "space", "enter", "f5", "shift+tab" or "ctrl+up".

    Modifiers come in the order ctrl, alt, shift, super. `text` is what the key types, or "".
    """

    name: str
    text: str = ""
    action: Literal["press", "repeat", "release"] = "press"


@dataclass(frozen=True, slots=True)
class Mouse:
    """The pointer did something at `(y, x)`, which a widget receives in its own coordinates.

    `button` is "left", "middle", "right", "back" or "forward"; for the wheel it is the direction
    ("up", "down", "left", "right"); for a move it is "". `clicks` is 2 on a double click's press.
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
    """Pasted text, whole. A paste that was refused has no `text`, and `error` says why."""

    text: str
    error: str | None = None


@dataclass(frozen=True, slots=True)
class Resize:
    """The terminal, or the widget that receives this, has a new size."""

    rows: int
    cols: int


@dataclass(frozen=True, slots=True)
class Focus:
    """The terminal's window, or the widget that receives this, gained or lost the keyboard."""

    focused: bool


Event: TypeAlias = Key | Mouse | Paste | Resize | Focus
"""Anything that a terminal tells a program."""
