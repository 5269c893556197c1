from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tuiframe as tf
from tuiframe.kit.plotting import Axis, DrawCache, Ruler, SampleBuffer, shorten

UNITS = st.sampled_from(["", "ms", "s", "B", "MB/s", "%", "$", "req/s"])


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.floats(-1e12, 1e12), st.floats(1e-9, 1), st.integers(2, 60), UNITS, st.booleans())
def test_labels_differ_and_are_evenly_spaced(low, share, cells, unit, fixed):
    axis = Axis(low, low + share * max(abs(low), 1), unit=unit, fixed=(fixed, fixed))
    ruler = Ruler.fit(axis, cells)
    values, labels, places = zip(*ruler.ticks, strict=True)
    assert len(set(labels)) == len(labels) > 1
    assert len({b - a for a, b in pairwise(places)}) == 1
    assert ruler.axis.place(values, ruler.cells).astype(int).tolist() == list(places)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.floats(-1e12, 1e12), st.floats(1e-9, 1), st.integers(2, 60), UNITS, st.booleans())
def test_the_labels_of_live_bars_differ(low, share, cells, unit, fixed):
    values = [low, low + share * max(abs(low), 1)]
    ruler = Ruler.for_bars(values, cells, minimum=low if fixed else None, unit=unit)
    labels = [label for _, label, _ in ruler.ticks]
    assert len(set(labels)) == len(labels) > 0


@pytest.mark.parametrize(
    ("values", "options", "labels"),
    [
        ([7.2e6], {"unit": "ms"}, ["0 ms", "1 h", "2 h"]),
        ([2900], {"unit": "s"}, ["0 s", "25 min", "50 min"]),
        ([2023], {"minimum": 2020}, ["2020", "2023"]),
        ([64250], {"minimum": 64200, "maximum": 64260}, ["64200", "64230", "64260"]),
    ],
)
def test_the_ends_of_live_bars_are_round_as_they_are_written(values, options, labels):
    assert [label for _, label, _ in Ruler.for_bars(values, 7, **options).ticks] == labels


def test_whole_years_get_no_halves():
    assert Axis(2021, 2023, step=1).ticks(20) == [(2021, "2021"), (2022, "2022"), (2023, "2023")]


@pytest.mark.parametrize("width", range(4, 14))
def test_names_with_a_common_start_are_told_apart(width):
    names = [f"prod-eu-{tier}-{n}" for tier in ("api", "web") for n in (1, 2)] + ["世界-service"]
    short = shorten(names, width)
    assert len(set(short)) == len(names)
    assert max(map(tf.text.width, short)) <= width


def test_a_buffer_keeps_the_newest_and_what_was_read_stays():
    samples = SampleBuffer(3)
    samples.extend(np.arange(3.0))
    held = samples.values
    for value in range(3, 100):
        samples.append(value)
    assert (held.tolist(), samples.values.tolist()) == ([0, 1, 2], [97, 98, 99])
    assert samples.indices == range(97, 100)


def test_a_cache_draws_again_only_for_another_key():
    cache, drawn = DrawCache(), []
    for key in "aab":
        plane = tf.Pile(1, 4).new_plane(1, 4)

        def draw(plane=plane, key=key):
            drawn.append(key)
            plane.put_text(0, 1, key + "世")

        cache.draw(plane, key, draw)
        assert plane.lines() == [f" {key}世"]
    assert drawn == ["a", "b"]
