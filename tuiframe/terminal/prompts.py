"""Lends the terminal to `input`, and so to pdb, and to the other usual ways to ask for a line."""

import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from functools import wraps
from typing import Any, TypeAlias

Lend: TypeAlias = Callable[[], AbstractContextManager[object]]

_MISSING = object()


def hook_prompts(lend: Lend) -> Callable[[], None]:
    """Run each prompt inside `lend()`, until the function that this returns is called."""
    places: list[tuple[object, str]] = [(sys.modules.get("getpass"), "getpass")]
    if os.isatty(0):
        places += [
            (sys.modules["builtins"], "input"),
            (sys.modules.get("click.termui"), "visible_prompt_func"),  # It keeps its own `input`.
            (sys.__stdin__, "readline"),
            (sys.__stdin__, "read"),
        ]
    hooks = ExitStack()
    for owner, name in places:
        with suppress(AttributeError, TypeError):
            hooks.callback(_hook(owner, name, lend))
    return hooks.close


def _hook(owner: object, name: str, lend: Lend) -> Callable[[], None]:
    original, stored = getattr(owner, name), vars(owner).get(name, _MISSING)

    @wraps(original)
    def prompt(*arguments: Any, **options: Any) -> Any:
        with lend():
            return original(*arguments, **options)

    def unhook() -> None:
        if getattr(owner, name, None) is not prompt:
            return
        if stored is _MISSING:
            delattr(owner, name)
        else:
            setattr(owner, name, stored)

    setattr(owner, name, prompt)
    return unhook
