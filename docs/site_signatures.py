"""Gives the reference the constructors that `help()` shows. Many exist only at run time."""

import inspect
import re
from enum import Enum
from importlib import import_module
from typing import Any, is_typeddict

import griffe

_KINDS = dict(zip(sorted(type(inspect.Parameter.KEYWORD_ONLY)), griffe.ParameterKind, strict=True))


class RuntimeSignatures(griffe.Extension):
    """Asks each class that describes arguments for its signature."""

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        if cls.docstring is None or "Args:" not in cls.docstring.value:
            return
        real = getattr(import_module(cls.module.path), cls.name)
        written = cls.members["__init__"].parameters if "__init__" in cls.members else ()
        parameters = griffe.Parameters(griffe.Parameter("self"))
        for each in _parameters(real):
            hint = written[each.name].annotation if each.name in written else _text(each.annotation)
            default = None if each.default is each.empty else _default(each.default)
            parameters.add(
                griffe.Parameter(
                    each.name, kind=_KINDS[each.kind], annotation=hint, default=default
                )
            )
        cls.set_member("__init__", griffe.Function("__init__", parameters=parameters))


def _parameters(real: type) -> list[inspect.Parameter]:
    if not is_typeddict(real):
        return list(inspect.signature(real).parameters.values())
    return [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=..., annotation=hint)
        for name, hint in real.__annotations__.items()
    ]


def _text(annotation: object) -> str | None:
    if annotation is inspect.Parameter.empty:
        return None
    annotation = getattr(annotation, "__forward_arg__", annotation)
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    return re.sub(r"\b(?:[a-z_]+\.)+(?=[A-Za-z])", "", text)


def _default(value: object) -> str:
    text = repr(value.value if isinstance(value, Enum) else value)
    return "..." if value is ... or text.startswith("<") else text
