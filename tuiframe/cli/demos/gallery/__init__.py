"""Every widget, alive."""

import tuiframe as tf
from tuiframe.cli.demos.gallery.app import Gallery


def create() -> tf.App:
    """The gallery."""
    return Gallery()
