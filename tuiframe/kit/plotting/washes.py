"""Mixes translucent ink into pixels, which are ABGR words."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

OPAQUE = 0xFF000000
MOST_WASHES = 8  # Each has a bit of a byte.
_EVEN, _ODD = np.uint32(0x00FF00FF), np.uint32(0x0000FF00)


class Wash(NamedTuple):
    """A translucent fill of a part of each of some columns. Weights are in 256ths."""

    ink: np.uint32
    left: int
    first: NDArray[np.intp]
    """The first row that is covered whole, in each column."""
    end: NDArray[np.intp]
    weights: NDArray[np.uint32]
    """For each row of the picture."""
    edge: NDArray[np.intp]
    """The pixels that are covered in part, counted row by row."""
    edge_weights: NDArray[np.uint32]


def washed(words: NDArray[np.uint32], washes: list[Wash]) -> NDArray[np.uint32]:
    """A picture under some washes. Pixels side by side that end up alike are mixed only once."""
    (height, width), flat = words.shape, words.reshape(-1)
    rows, under = np.arange(height, dtype=np.int16)[:, None], np.zeros(words.shape, np.uint8)
    for wash in reversed(washes):  # Each gets a bit of the pixels that lie under it.
        depth = (rows - wash.first.astype(np.int16)).view(np.uint16)
        under += under
        under[:, wash.left : wash.left + len(wash.first)] += (
            depth < (wash.end - wash.first).astype(np.uint16)
        ).view(np.uint8)
    bits, begins = under.reshape(-1), np.empty(len(flat) + 1, np.bool_)
    np.not_equal(flat[1:], flat[:-1], out=begins[1:-1])
    begins[1:-1] |= bits[1:] != bits[:-1]
    begins[::width] = True
    for wash in washes:
        begins[wash.edge] = begins[wash.edge + 1] = True
    bounds = begins.nonzero()[0]
    starts = bounds[:-1]
    runs, bits, row_of = flat.take(starts), bits.take(starts), starts // width
    for bit, wash in enumerate(washes):
        inside, edge = (bits & 1 << bit != 0).nonzero()[0], starts.searchsorted(wash.edge)
        runs[inside] = mixed(runs.take(inside), wash.ink, wash.weights.take(row_of.take(inside)))
        runs[edge] = mixed(runs.take(edge), wash.ink, wash.edge_weights)
    return runs.repeat(bounds[1:] - starts).reshape(height, width)


def mixed(below: NDArray[np.uint32], ink: Any, weight: Any) -> NDArray[np.uint32]:
    """`weight` 256ths of the ink over other words. Red and blue share one multiplication."""
    rest = 256 - weight
    even, odd = below & _EVEN, below & _ODD
    even *= rest
    even += (ink & _EVEN) * weight
    even &= ~_EVEN
    odd *= rest
    odd += (ink & _ODD) * weight
    odd &= _ODD << 8
    even |= odd
    even >>= 8
    even |= OPAQUE
    return even
