"""The search for the least entry in each column of a matrix product."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

# OpenBLAS hands a product of over 2**18 multiplications to threads, which then spin for longer
# than a frame takes. Smaller products stay on this thread, and in its cache.
_MOST_MULTIPLICATIONS = 250_000
_FEW_CHOICES = 32


def least_products(weights: NDArray[np.float32], points: NDArray[np.float32]) -> NDArray[np.uint8]:
    """`(weights @ points).argmin(0)`, for at most 256 rows and no negative product.

    The first row wins a tie. Products within four parts in a million may count as tied.
    """
    choices, count = len(weights), points.shape[1]
    width = _MOST_MULTIPLICATIONS // weights.size // 16 * 16
    parts = [slice(start, start + width) for start in range(0, count, width)]
    best: NDArray[Any] = np.empty(count, np.intp if choices > _FEW_CHOICES else np.int32)
    if choices > _FEW_CHOICES:
        columns = np.ascontiguousarray(weights.T)
        for part in parts:
            (points[:, part].T @ columns).argmin(1, out=best[part])
    else:
        # `argmin` is slow on short rows. But such floats sort as their bits do, so with the row's
        # number in the low bits, the plain minimum names the row.
        rows = np.arange(choices, dtype=np.int32).repeat(min(width, count)).reshape(choices, -1)
        for part in parts:
            ranked = (weights @ points[:, part]).view(np.int32)
            ranked &= -_FEW_CHOICES
            ranked |= rows[:, : ranked.shape[1]]
            ranked.min(0, out=best[part])
        best &= _FEW_CHOICES - 1
    return best.astype(np.uint8)
