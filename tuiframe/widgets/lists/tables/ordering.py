"""Sorts values of any types: numbers, then text, then the rest by type; what is missing last."""

import sys
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf

_NUMBER, _TEXT, _OTHER = range(3)


def is_missing(value: Any) -> bool:
    """Whether a value is None, or a NaN, NaT, NA or masked entry of any library."""
    kind = type(value)
    if kind is str or kind is int:
        return False
    if value is None or kind.__name__ in ("NAType", "MaskedConstant"):
        return True
    try:
        unequal = value != value
    except ArithmeticError:  # A signalling NaN.
        return True
    return unequal is True or unequal is np.True_


def is_number(value: object) -> bool:
    """Whether a value is a Python or numpy number or a `Decimal`, and not a truth value."""
    if isinstance(value, int | float | Real):
        return not isinstance(value, bool | np.timedelta64)
    return "decimal" in sys.modules and isinstance(value, sys.modules["decimal"].Decimal)


def _rank(value: Any) -> tuple[Any, ...] | None:
    if is_missing(value):
        return None
    if isinstance(value, str | tf.Text):
        return _TEXT, str(value).casefold()
    if is_number(value) or isinstance(value, bool | np.bool_):
        return _NUMBER, value.item() if isinstance(value, np.generic) else value
    return _OTHER, type(value).__name__, value


def sorted_slots(values: Any, descending: bool) -> NDArray[np.intp]:
    """The indices that sort a column. Equal values keep their order in both directions."""
    if hasattr(values, "__array__") and not hasattr(values, "mask"):
        values = np.asarray(values)
        if values.dtype.kind in "biufmM":
            return _sorted_array(values, descending)
    values = values.tolist() if isinstance(values, np.ndarray) else list(values)
    kinds = set(map(type, values))
    if kinds <= {int, bool} or kinds <= {int, float, type(None)}:
        array = np.array(values, None if kinds <= {int, bool} else object)
        if array.dtype.kind in "ib":
            return _sorted_array(array, descending)
        if int not in kinds:
            return _sorted_array(np.array(values, float), descending)
    keys: list[Any] = list(map(str.casefold if kinds == {str} else _rank, values))
    present = [slot for slot, key in enumerate(keys) if key is not None]
    missing = [slot for slot, key in enumerate(keys) if key is None]
    try:
        present = sorted(present, key=keys.__getitem__, reverse=descending)
    except (TypeError, ValueError):  # Values of one type that have no order go by their text.
        keys = [(*key[:2], str(key[2])) if key and key[0] == _OTHER else key for key in keys]
        present.sort(key=keys.__getitem__, reverse=descending)
    return np.array(present + missing, np.intp)


def _sorted_array(values: NDArray[Any], descending: bool) -> NDArray[np.intp]:
    missing = values != values
    present = np.flatnonzero(~missing)
    if descending:  # Reversed before and after, so that ties end up as they were.
        present = present[::-1]
    present = present[np.argsort(values[present], kind="stable")]
    return np.concatenate([present[::-1] if descending else present, np.flatnonzero(missing)])


def merged(
    order: NDArray[np.intp], slots: Iterable[int], read: Callable[[int], Any], descending: bool
) -> NDArray[np.intp]:
    """A sorted order with a few more slots in it. It raises if their values have no order."""

    def precedes(slot: int, other: int, rank: Any) -> bool:
        own = _rank(read(slot))
        if own == rank:
            return slot < other
        if own is None or rank is None:
            return rank is None
        return bool(own > rank if descending else own < rank)

    new = np.array(sorted(slots), np.intp)
    new = new[sorted_slots([read(slot) for slot in new.tolist()], descending)]
    places, low = [], 0
    for slot in new.tolist():
        rank, high = _rank(read(slot)), len(order)
        while low < high:
            middle = (low + high) // 2
            if precedes(order.item(middle), slot, rank):
                low = middle + 1
            else:
                high = middle
        places.append(low)
    return np.insert(order, places, new)
