"""What a `Picture` takes."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from tuiframe.widgets import Picture

RGB = np.random.default_rng(0).integers(0, 256, (5, 6, 3), np.uint8)


class Tensor:
    """Like a tensor with a gradient, which numpy cannot read as it is."""

    def __init__(self, array):
        self._array, self.shape = array, array.shape

    def __array__(self, *arguments, **options):
        raise RuntimeError("use detach first")

    def detach(self):
        return self

    def cpu(self):
        return self._array


@pytest.mark.parametrize(
    "source",
    [
        RGB,
        RGB / 255,
        RGB.astype(np.float32),
        (RGB / 255).astype(np.float16),
        RGB.astype(np.int64),
        RGB.astype(">u2") * 257,
        np.moveaxis(RGB, 2, 0),
        Tensor(np.moveaxis(RGB, 2, 0)[None] / 255),
        Image.fromarray(RGB),
    ],
)
def test_the_same_picture_in_any_form(source):
    assert Picture(source).source.pixels.tolist() == np.insert(RGB, 3, 255, 2).tolist()


@pytest.mark.parametrize("shape", [(5, 6), (5, 6, 1), (1, 5, 6)])
def test_grey(shape):
    visual = Picture(np.full(shape, 0.5)).source
    assert (visual.size, visual[4, 5]) == ((5, 6), (128, 128, 128, 255))


def test_a_small_tensor_has_its_channels_first():
    assert Picture(Tensor(np.zeros((3, 2, 4)))).source.size == (2, 4)
    assert Picture(np.zeros((3, 2, 4))).source.size == (3, 2)


def test_masks_gaps_and_overshoot():
    assert Picture(np.array([[True, False]])).source.pixels[0, :, 0].tolist() == [255, 0]
    values = np.ma.array([[np.nan, 1.1, -0.1, 7]], mask=[[0, 0, 0, 1]])
    assert Picture(values).source.pixels[0, :, 2:].tolist() == [
        [0, 0],
        [255, 255],
        [0, 255],
        [0, 0],
    ]
    with pytest.warns(RuntimeWarning, match="clipped"):
        assert Picture(np.array([[np.inf, -1.0]])).source.pixels[0, :, 0].tolist() == [255, 0]


def test_a_figure_or_its_axes():
    figure = Figure((2, 1), dpi=50, facecolor="red")
    for source in (figure, figure.subplots()):
        visual = Picture(source).source
        assert (visual.size, visual[0, 0]) == ((50, 100), (255, 0, 0, 255))


def test_the_source_is_copied():
    picture = Picture(array := np.zeros((1, 1, 4), np.uint8))
    array[...] = 9
    assert picture.source[0, 0] == (0, 0, 0, 0)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.zeros((8, 3, 5, 5)), "one picture of the batch"),
        (np.zeros(5), r"not \(5,\)"),
        (np.array([[0, 300]]), "from 0 to 300"),
        (np.array([["a"]]), "holds numbers"),
    ],
)
def test_what_is_no_picture(source, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Picture(source)
