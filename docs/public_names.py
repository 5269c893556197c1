"""The public modules and their names: what the reference describes, and what releases keep."""

from importlib import import_module
from typing import Any

_KIT = ["kit", "kit.checks", "kit.data", "kit.layout", "kit.looks", "kit.plotting"]
_BELOW = ["widgets", "serve", "testing", "text", "draw", "animate", *_KIT]
MODULES = ["tuiframe", *(f"tuiframe.{name}" for name in _BELOW)]


def public_names() -> dict[str, Any]:
    """Everything in the `__all__` of a public module, by its full path."""
    modules = [import_module(name) for name in MODULES]
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in modules
        for name in module.__all__
    }


def is_ours(thing: object) -> bool:
    """Whether a class or a function is defined in this package."""
    return (getattr(thing, "__module__", None) or "").startswith("tuiframe")
