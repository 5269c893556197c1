"""A system monitor."""

import tuiframe as tf
from tuiframe.cli.demos.monitor.app import Monitor
from tuiframe.cli.demos.monitor.machine import Machine


def create() -> tf.App:
    """A monitor of this machine."""
    return Monitor(Machine())
