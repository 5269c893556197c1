"""Chooses a sixel palette for a picture, and the nearest entry for each pixel."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.visual.halftone import bayer
from tuiframe.visual.nearest import least_products
from tuiframe.visual.pixels import SHOWING, Pixels, packed, unpacked

Colors: TypeAlias = NDArray[np.float32]
"""Shape `(rgb, count)`."""

_SAMPLES = 3000
_FLAT_SAMPLES = 600  # Enough for a picture of few colours.
_MOST_FINE_BINS = 16_000
_DITHERED = 64  # With more colours than this, dithering adds more bytes than it hides bands.
_CLOSE = 24  # Of 255. A few pixels on an edge may be this far off unnoticed.
_HASH_FACTORS = np.array([0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35, 0x27D4EB2F], np.uint32)
_RGB = np.uint32(0xFFFFFF)
_PERCENT = np.float32(2.55)


def quantize(pixels: Pixels, most: int) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """A palette of at most `most` rows of RGB percentages, and each pixel's index in it.

    In a chart or in pixel art, the index 0 is that of the background.
    """
    words = packed(pixels).reshape(-1)
    sample = words[:: _stride(len(words))]
    if words.min() < SHOWING:
        shows = words >= SHOWING
        showing = words.compress(shows) if shows.any() else words[:1]
        sample = showing[:: _stride(len(showing))]
        words = np.where(shows, words, sample[0])  # Hidden colours get no register.

    # In a chart or in pixel art most pixels repeat the one before, so only the runs need a colour.
    sampled = len(_distinct(sample))
    if sampled <= max(most, len(sample) // 3) and (
        found := _for_runs(words, sample, sampled, most)
    ):
        palette, indices = found
    else:
        bins, used, bits = _binned(words)
        # Pixels speak for the large areas, and bins for small details of a rare colour.
        details = _bin_centers(used[:: _stride(3 * len(used))], bits)
        palette = _choose_palette(np.concatenate((_colors(sample), details), 1), most)
        if most <= _DITHERED:
            bins, used, bits = _binned(packed(_dithered(pixels, palette, sample)).reshape(-1))
        indices = _looked_up(palette, bins, used, bits)
    return np.rint(palette.T / _PERCENT).astype(np.uint8), indices.reshape(pixels.shape[:2])


def _for_runs(
    words: NDArray[np.uint32], sample: NDArray[np.uint32], sampled: int, most: int
) -> tuple[Colors, NDArray[np.uint8]] | None:
    """The palette and the indices for a picture of long runs, unless it needs dithering.

    `sampled` is the number of colours in the sample.
    """
    (runs, lengths), found = _runs(words), None
    if sampled <= most and len(colors := _distinct(runs)) <= (
        3 * most if most > _DITHERED else most
    ):
        found = _commonest(colors, runs, lengths, sample, most)
    if found is None and most > _DITHERED:
        bins, used, bits = _binned(runs)
        details = _bin_centers(used[:: len(used) // _FLAT_SAMPLES + 1], bits)
        some = sample[:: len(sample) // _FLAT_SAMPLES | 1]
        palette = _choose_palette(np.concatenate((_colors(some), details), 1), most)
        ground = int(np.bincount(_nearest(palette, _colors(some[::4]))).argmax())
        palette[:, [0, ground]] = palette[:, [ground, 0]]
        found = palette, _looked_up(palette, bins, used, bits)
    return None if found is None else (found[0], found[1].repeat(lengths))


def _commonest(
    colors: NDArray[np.uint32],
    runs: NDArray[np.uint32],
    lengths: NDArray[np.intp],
    sample: NDArray[np.uint32],
    most: int,
) -> tuple[Colors, NDArray[np.uint8]] | None:
    """The commonest colours and each run's index, if every other colour is close to one of them."""
    numbers = _numbered(colors, runs)
    if len(colors) > most:
        counts = np.bincount(numbers, lengths, len(colors))
    else:  # Only the first place matters.
        counts = np.bincount(colors.searchsorted(sample[::7] & _RGB), minlength=len(colors))
    order = (-counts).argsort(kind="stable")
    ranked, indices = _colors(colors.take(order)), np.empty(len(colors), np.uint8)
    palette, rest = ranked[:, :most], ranked[:, most:]
    indices[order[:most]] = np.arange(palette.shape[1])
    if rest.size:
        indices[order[most:]] = nearest = _nearest(palette, rest)
        if np.abs(rest - palette[:, nearest]).max() > _CLOSE:
            return None
    return palette, indices.take(numbers)


def _numbered(colors: NDArray[np.uint32], words: NDArray[np.uint32]) -> NDArray[np.integer]:
    """Where each word stands among sorted colours. A table is several times as fast as a search."""
    for factor in _HASH_FACTORS:
        table, keys = np.empty(1 << 18, np.uint16), colors * factor >> 14
        table[keys] = numbers = np.arange(len(colors))
        if np.array_equal(table[keys], numbers):
            found: NDArray[np.uint16] = table.take(words * factor >> 14)
            return found
    return colors.searchsorted(words)


def _binned(words: NDArray[np.uint32]) -> tuple[NDArray[np.intp], NDArray[np.intp], int]:
    """Each pixel's bin, the bins in use, and their bits a channel.

    Nearby colours share a bin, so only the bins in use need a search through the palette.
    """
    for bits in (6, 5):
        bins = _bins(words, bits)
        in_use = np.zeros(1 << 3 * bits, np.bool_)
        in_use[bins] = True
        if np.count_nonzero(in_use) <= _MOST_FINE_BINS:
            break
    return bins, np.flatnonzero(in_use), bits


def _dithered(pixels: Pixels, palette: Colors, sample: NDArray[np.uint32]) -> Pixels:
    """The picture under a Bayer pattern as strong as the palette's usual miss."""
    colors = _colors(sample)
    miss = np.abs(colors - palette[:, _nearest(palette, colors)]).mean()
    noise = np.rint((bayer(*pixels.shape[:2]) - 0.5) * 5 * miss).astype(np.int16)
    noisy: Pixels = (
        (pixels + noise.repeat(4, 1).reshape(pixels.shape)).clip(0, 255).astype(np.uint8)
    )
    return noisy


def _stride(count: int) -> int:
    # Odd, so that it seldom divides the width and falls on a few columns only.
    return count // _SAMPLES | 1


def _colors(words: NDArray[np.uint32]) -> Colors:
    return np.array(unpacked(words)[:, :3].T, np.float32, order="C")


def _distinct(words: NDArray[np.uint32]) -> NDArray[np.uint32]:
    ordered = np.sort(words)  # `np.unique` takes several times as long.
    return ordered.compress(np.concatenate(([True], ordered[1:] != ordered[:-1])))


def _runs(words: NDArray[np.uint32]) -> tuple[NDArray[np.uint32], NDArray[np.intp]]:
    """The colour and the length of each run of equal pixels."""
    begins = np.empty(len(words) + 1, np.bool_)
    begins[0] = begins[-1] = True
    np.not_equal(words[1:], words[:-1], out=begins[1:-1])
    bounds = begins.nonzero()[0]
    return words.take(bounds[:-1]) & _RGB, bounds[1:] - bounds[:-1]


def _looked_up(
    palette: Colors, bins: NDArray[np.intp], used: NDArray[np.intp], bits: int
) -> NDArray[np.uint8]:
    """The nearest entry of the palette for each bin."""
    table = np.empty(1 << 3 * bits, np.uint8)
    table[used] = _nearest(palette, _bin_centers(used, bits))
    return table.take(bins)


def _bins(words: NDArray[np.uint32], bits: int) -> NDArray[np.intp]:
    """The top bits of blue, green and red, side by side."""
    mask, drop = (1 << bits) - 1, 8 - bits
    bins, part = words >> drop, words >> 2 * drop
    bins &= mask
    part &= mask << bits
    bins |= part
    np.right_shift(words, 3 * drop, out=part)
    part &= mask << 2 * bits
    bins |= part
    return bins.astype(np.intp)


def _bin_centers(bins: NDArray[np.intp], bits: int) -> Colors:
    levels = np.stack([bins >> bits * channel & (1 << bits) - 1 for channel in range(3)])
    size = 1 << 8 - bits
    centers: Colors = levels.astype(np.float32) * size + (size - 1) / 2
    return centers


def _choose_palette(samples: Colors, most: int) -> Colors:
    """Split the worst groups of samples until there are enough, then refine as k-means does."""
    wide = samples.astype(np.float64)  # What `bincount` works in.
    squares, each = wide * wide, np.arange(samples.shape[1])
    groups, count = np.zeros(samples.shape[1], np.intp), 1
    while count < most:
        sizes = np.maximum(np.bincount(groups, minlength=count), 1)
        means = _sums(groups, wide, count) / sizes  # (rgb, group)
        spreads = _sums(groups, squares, count) - means * means * sizes
        axes, worst = spreads.argmax(0), spreads.max(0)
        chosen = np.argsort(-worst)[: min(count // 2 + 1, most - count)]
        chosen = chosen[worst[chosen] > 1]
        if not len(chosen):
            break
        cuts, twins = np.full(count, np.inf), np.arange(count)
        cuts[chosen], twins[chosen] = means[axes[chosen], chosen], count + np.arange(len(chosen))
        beyond = wide[axes[groups], each] > cuts[groups]
        groups = np.where(beyond, twins[groups], groups)
        count += len(chosen)
    palette = _group_means(_nearest(_group_means(groups, wide), samples), wide)
    snapped: Colors = np.rint(palette / _PERCENT) * _PERCENT
    return snapped


def _sums(
    groups: NDArray[np.integer], values: NDArray[np.float64], count: int
) -> NDArray[np.float64]:
    return np.array([np.bincount(groups, channel, count) for channel in values])


def _group_means(groups: NDArray[np.integer], samples: NDArray[np.float64]) -> Colors:
    sizes = np.bincount(groups)
    sums = _sums(groups, samples, len(sizes))
    means: Colors = (sums[:, sizes > 0] / sizes[sizes > 0]).astype(np.float32)
    return means


def _nearest(palette: Colors, colors: Colors) -> NDArray[np.uint8]:
    # |p - c|² is -2p·c + |p|² + |c|². The 1 keeps rounding from making it negative.
    weights = np.vstack((-2 * palette, (palette * palette).sum(0) + 1, np.ones_like(palette[0])))
    points = np.vstack((colors, np.ones_like(colors[0]), (colors * colors).sum(0)))
    return least_products(weights.T, points)
