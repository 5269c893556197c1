"""Tools for testing apps and widgets without a terminal."""

from tuiframe.testing.pilot import Pilot, drive

__all__ = ["Pilot", "drive"]
