"""Takes the numbers that widgets are fed, and spells them."""

import math
import sys
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = SupportsFloat | None
"""A Python or numpy number, a `Decimal`, or None for a gap."""

_DECIMAL_PREFIXES = {-3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G", 4: "T", 5: "P"}
_BINARY_PREFIXES = {0: "", 1: "Ki", 2: "Mi", 3: "Gi", 4: "Ti", 5: "Pi"}


def to_float(value: object) -> float:
    """A number as a float, and None as NaN. Anything else is an error."""
    if type(value) is float:
        return value
    if value is None:
        return math.nan
    # Whoever holds a Decimal has imported its module, which others need not pay for.
    decimal = sys.modules.get("decimal")
    if decimal is not None and isinstance(value, decimal.Decimal):
        return math.nan if value.is_nan() else float(value)
    if isinstance(value, Real | np.bool_) and not isinstance(value, np.timedelta64):
        try:
            return float(value)
        except OverflowError:
            return -math.inf if value < 0 else math.inf
    raise TypeError(f"expected a number or None, not {value!r}")


def to_floats(values: Iterable[Any]) -> NDArray[np.float64]:
    """Numbers as a new array of the same shape, with NaN for None and for masked entries."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise TypeError(f"expected a sequence or an array of numbers, not {values!r}")
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        return np.where(values.mask, math.nan, to_floats(np.asarray(values)))
    items = values if hasattr(values, "__array__") else list(values)
    try:
        array = np.asarray(items)
    except ValueError:
        raise ValueError("the rows of numbers are not all of one length") from None
    if array.dtype.kind in "biuf":
        return array.astype(np.float64)
    each = np.asarray(items, object).flat if array.dtype.kind in "OUS" else array.flat
    return np.fromiter(map(to_float, each), np.float64, array.size).reshape(array.shape)


def is_bytes(unit: str) -> bool:
    """Whether a unit takes binary prefixes."""
    return unit.partition("/")[0] == "B"


def format_number(value: float, unit: str = "") -> str:
    """About three digits and a prefix: "12.3", "4.56k", "78%", "250 ms", "1.5 MiB/s".

    Bytes ("B", "B/s") take binary prefixes. Only SI units take a prefix below 1.
    """
    space = " " if unit[:1].isalpha() else ""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return f"{'-' if value < 0 else ''}∞{space}{unit}"
    binary = is_bytes(unit)
    base, prefixes = (1024, _BINARY_PREFIXES) if binary else (1000, _DECIMAL_PREFIXES)
    power = math.floor(math.log(abs(value), base) + 1e-12) if value else 0
    if power < 0 and (binary or unit not in ("s", "m", "g", "V", "A", "W")):
        power = 0
    if power in prefixes and abs(value) / base**power >= 999.5:
        power += 1
    if power not in prefixes:
        return f"{value:.3g}{space}{unit}"
    scaled = value / base**power + 0.0
    digits = 2 if binary and power and abs(scaled) < 1 else 3  # "0.99 GiB" is as wide as the rest.
    return f"{scaled:.{digits}g}{space}{prefixes[power]}{unit}"
