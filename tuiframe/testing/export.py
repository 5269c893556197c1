"""A frame as text, ANSI, SVG or PNG."""

from __future__ import annotations

import os
from itertools import pairwise
from pathlib import Path
from typing import Unpack

import numpy as np

from tuiframe._messages import quote
from tuiframe.engine.cell_layout import FG, GLYPH, UInt32Array
from tuiframe.engine.cell_layout import to_text as text_of_row
from tuiframe.engine.color import KIND_DEFAULT
from tuiframe.engine.frame import Frame
from tuiframe.engine.raster import pen
from tuiframe.engine.raster.adapt import Adapter
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.testing.scene import PictureOptions, Scene, png_bytes
from tuiframe.testing.svg import spell

_PLAIN_PEN = [KIND_DEFAULT, KIND_DEFAULT, 0]


def to_text(frame: Frame) -> str:
    """The rows joined by newlines, each without the spaces at its end.

    Args:
        frame: Such as `pilot.frame` or `pile.render()`.
    """
    return "\n".join(line.rstrip(" ") for line in _checked(frame).lines())


def to_ansi(frame: Frame) -> str:
    """The rows joined by newlines, with colours, styles and links, for `cat` to show.

    Nothing moves the cursor, and each row ends with all of those turned off.

    Args:
        frame: Such as `pilot.frame` or `pile.render()`.
    """
    cells = Adapter(Capabilities())(_checked(frame)._cells())
    return "\n".join(_ansi_row(cells[:, y]) for y in range(frame.rows))


def to_svg(frame: Frame, **options: Unpack[PictureOptions]) -> str:
    """An SVG document in which text stays text, and blocks, braille and lines are shapes.

    Args:
        frame: Such as `pilot.frame` or `pile.render()`.
        **options: The `PictureOptions`.
    """
    family = options.get("font")
    if not isinstance(family, str | None):
        raise TypeError(f"an SVG names a font family, such as 'Fira Code', not {quote(family)}")
    return spell(Scene(_checked(frame), options), family)


def to_png(frame: Frame, **options: Unpack[PictureOptions]) -> bytes:
    """A PNG file, drawn with this machine's fonts. Blocks, braille and lines need no font.

    Args:
        frame: Such as `pilot.frame` or `pile.render()`.
        **options: The `PictureOptions`.
    """
    from tuiframe.testing.png import paint

    return png_bytes(paint(Scene(_checked(frame), options), options.get("font")))


def save(frame: Frame, path: str | os.PathLike[str], **options: Unpack[PictureOptions]) -> None:
    """Write a frame to a ".txt", ".ans" or ".ansi", ".svg" or ".png" file.

    Args:
        frame: Such as `pilot.frame` or `pile.render()`.
        path: Its ending chooses the format.
        **options: The `PictureOptions`, for a picture.
    """
    file = Path(path)
    suffix = file.suffix.lower()
    if suffix == ".png":
        data = to_png(frame, **options)
    elif suffix == ".svg":
        data = f"{to_svg(frame, **options)}\n".encode()
    elif suffix not in (".txt", ".ans", ".ansi"):
        raise ValueError(f"{file.name!r} must end in .txt, .ans, .ansi, .svg or .png")
    elif options:
        raise TypeError(f"{next(iter(options))!r} is an option of pictures, not of {suffix} files")
    else:
        data = f"{to_text(frame) if suffix == '.txt' else to_ansi(frame)}\n".encode()
    file.write_bytes(data)


def _checked(frame: Frame) -> Frame:
    if not isinstance(frame, Frame):
        raise TypeError(
            f"expected a Frame, such as pilot.frame or pile.render(), not {quote(frame)}"
        )
    return frame


def _ansi_row(cells: UInt32Array) -> str:
    looks = cells[FG:].T  # (cols, fg bg attr)
    changes = np.flatnonzero((looks[1:] != looks[:-1]).any(1)) + 1
    parts, held = [], _PLAIN_PEN
    for start, end in pairwise([0, *changes.tolist(), len(looks)] if len(looks) else []):
        look = looks[start].tolist()
        parts += [_change(held, look), text_of_row(cells[GLYPH, start:end])]
        held = look
    return "".join(parts) + _change(held, _PLAIN_PEN)


def _change(old: list[int], new: list[int]) -> str:
    fg, bg = (new[at] if new[at] != old[at] else 0 for at in (0, 1))
    return pen.change_attributes(old[2], new[2], False) + pen.set_colors(fg, bg)
