"""What is done and checked when a widget or an app is subclassed."""

from __future__ import annotations

import sys
import warnings
from inspect import isfunction
from typing import Any

from tuiframe.app.state import state

# The app and the containers read these, so a subclass's own meaning for one would mislead them.
_RELIED_ON = frozenset(
    {"app", "parent", "children", "plane", "size", "bounds", "theme", "capabilities", "screen"}
    | {"running", "enabled", "focused", "focus_within", "hovered"}
)

# Hooks of other frameworks, and likely guesses, each with the hook that does the job here.
_NEAR_HOOKS = {
    near: hook
    for hook, nears in {
        "on_start": "on_mount on_ready on_load on_startup on_started",
        "on_stop": "on_unmount on_exit on_quit on_shutdown on_stopped",
        "on_mouse": "on_click on_mouse_down on_mouse_up on_mouse_move on_mouse_scroll_down "
        "on_mouse_scroll_up on_wheel",
        "on_key": "on_keypress on_key_press on_key_down on_keydown",
        "on_focus": "on_blur",
        "draw": "render paint on_draw on_paint",
        "measure": "get_content_height get_content_width size_hint",
    }.items()
    for near in nears.split()
}
_NO_CSS = "options such as width, height and padding, and a theme"
_NEAR_SETTINGS = {
    "BINDINGS": "@tf.binding",
    "CSS": _NO_CSS,
    "CSS_PATH": _NO_CSS,
    "DEFAULT_CSS": _NO_CSS,
    "TITLE": "title",
    "can_focus": "focusable",
}


def adopt_defaults(cls: type) -> None:
    """Make `height = 3`, in a class or a mixin, a new default and not the end of the state."""
    states: dict[str, state[Any]] = {}
    for base in reversed(cls.__mro__[1:]):
        states |= {name: each for name, each in vars(base).items() if isinstance(each, state)}
    for name, inherited in states.items():
        value = next(vars(base)[name] for base in cls.__mro__ if name in vars(base))
        if inherited._getter is not None and inherited._is_lent(cls):
            continue  # It has no default to replace, so the value is the subclass's own.
        if not hasattr(value, "__get__"):
            if not inherited._subclass_default:
                raise TypeError(
                    f"{cls.__name__}.{name} cannot have a class default; assign it in __init__"
                )
            setattr(cls, name, inherited._with_default(cls, value))


def refuse_hiding(cls: type) -> None:
    """Refuse a member that would take the place of one that the framework reads."""
    for name, value in vars(cls).items():
        inherited = getattr(super(cls, cls), name, None)
        if isinstance(inherited, property):
            hides = name in _RELIED_ON and not isinstance(value, property)
        elif isinstance(inherited, state):
            hides = isfunction(value) and not inherited._overridable and not inherited._getter
        else:
            hides = False
        if hides:
            raise TypeError(
                f"{cls.__name__}.{name} would hide the {name!r} that it inherits; rename it"
            )


def warn_of_near_misses(cls: type) -> None:
    """Warn of a member that looks like a hook or a setting, and that nothing would use."""
    if _is_ours(cls):
        return
    own = [base for base in cls.__mro__[:-1] if not _is_ours(base)]
    for name, value in vars(cls).items():
        if name in _NEAR_HOOKS and isfunction(value):
            right = _NEAR_HOOKS[name]
            # A class that has the right hook too, or shows other widgets, may well call this one.
            hooks = (right, "compose", "on_start") if name == "render" else (right,)
            unused = hasattr(cls, right) and not any(h in vars(b) for h in hooks for b in own)
        elif name in _NEAR_SETTINGS and not hasattr(value, "__get__"):
            right = _NEAR_SETTINGS[name]
            unused = not any(right in vars(base) for base in own)
            unused &= name != "TITLE" or hasattr(cls, "push_screen")
        else:
            continue
        if unused and not any(name in vars(base) for base in cls.__mro__ if _is_ours(base)):
            message = f"tuiframe does not use {cls.__name__}.{name}; use {right}"
            warnings.warn(message, stacklevel=_level_of_the_class_statement())


def _is_ours(cls: type) -> bool:
    return cls.__module__.partition(".")[0] == "tuiframe"


def _level_of_the_class_statement() -> int:
    level = 2
    while sys._getframe(level).f_code.co_name in ("__init_subclass__", "__new__"):
        level += 1
    return level
