"""What the engine can do, with the frame rate that it does it at."""

import tuiframe as tf
from tuiframe.cli.demos.showcase.app import Showcase


def create() -> tf.App:
    """The showcase."""
    return Showcase()
