"""The fields of one row: a dict, a dataclass, a named tuple, a database row or a plain object."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

import tuiframe as tf


def is_sequence(value: object) -> bool:
    """Whether a value has a length and items by position, and is not text.

    Args:
        value: Any object.
    """
    if isinstance(value, str | bytes | tf.Text | Mapping | np.generic):
        return False
    if getattr(value, "ndim", None) == 0:
        return False
    return hasattr(value, "__len__") and hasattr(value, "__getitem__")


def field_names(row: Any) -> list[Any] | None:
    """The names of a row's fields, or None if it has none.

    Args:
        row: A dict, a dataclass, a named tuple, a database row or any other object.
    """
    if isinstance(row, Mapping):
        return list(row)
    if is_dataclass(row):
        return [field.name for field in fields(row)]
    if isinstance(row, np.void):
        return list(row.dtype.names or ())
    if is_sequence(row):
        names = row.keys() if hasattr(row, "keys") else getattr(row, "_fields", None)
        return None if names is None else list(names)
    if hasattr(row, "__float__"):
        return None
    # A date, a path or the like is one value. A model of pydantic prints itself and is a row.
    prints_itself = any("__str__" in vars(kind) for kind in type(row).__mro__[:-1])
    if prints_itself and not hasattr(type(row), "model_fields"):
        return None
    names = getattr(row, "__dict__", None) or getattr(row, "__slots__", ())
    return [name for name in names if not name.startswith("_")] or None
