"""Tools for testing apps and widgets without a terminal, and for taking their pictures."""

from tuiframe.testing.export import save, to_ansi, to_png, to_svg, to_text
from tuiframe.testing.pilot import Pilot, drive
from tuiframe.testing.scene import PictureOptions

__all__ = ["PictureOptions", "Pilot", "drive", "save", "to_ansi", "to_png", "to_svg", "to_text"]
