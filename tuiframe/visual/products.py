"""The search for the least entry in each column of a matrix product."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# OpenBLAS hands a product of over 2**18 multiplications to threads, which then spin for longer
# than a frame takes. Products of half that size stay on this thread, and in its cache.
_MOST_MULTIPLICATIONS = 1 << 17
_MOST_SCORES = 1 << 17


def least_products(weights: NDArray[np.float32], points: NDArray[np.float32]) -> NDArray[np.uint8]:
    """`(weights @ points).argmin(0)`, for at most 256 rows and no negative product.

    The first row wins a tie. Products within one part in 30,000 of each other may count as tied.
    """
    choices, depth = weights.shape
    count = points.shape[1]
    width = max(min(_MOST_MULTIPLICATIONS // (choices * depth) // 16 * 16, count), 1)
    step = max(_MOST_SCORES // choices // width, 1) * width
    row_bits = (1 << (choices - 1).bit_length()) - 1
    rows = np.arange(choices, dtype=np.int32)[:, None]
    scores = np.empty((choices, min(step, count)), np.float32)
    best = np.empty(count, np.int32)
    for start in range(0, count, step):
        part = points[:, start : start + step]
        out = scores[:, : part.shape[1]]
        for at in range(0, part.shape[1], width):
            np.matmul(weights, part[:, at : at + width], out=out[:, at : at + width])
        # Such floats sort as their bits do. With the row in the low bits, the minimum names it,
        # at a fraction of the cost of `argmin` along this axis.
        ranked = out.view(np.int32)
        ranked &= ~row_bits
        ranked |= rows
        ranked.min(0, out=best[start : start + step])
    best &= row_bits
    return best.astype(np.uint8)
