"""Works out which blitter a blit uses, and where and how large it comes out."""

from __future__ import annotations

from dataclasses import dataclass
from operator import index as as_int
from typing import TypedDict

from tuiframe._choice import Choice
from tuiframe._messages import quote
from tuiframe.engine.blocks import Blitter
from tuiframe.engine.color import ColorLike
from tuiframe.engine.geometry import Align, Rect, RectLike, checked_size
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.visual.pixels import checked_pixel_count, to_pixel

_USUAL_CELL = (2, 1)


class Scale(Choice):
    """How a picture is fitted to its room. The "hires" modes choose a finer default blitter.

    Example:
        ```python
        visual.blit(plane, scale=tf.Scale.STRETCH)
        ```
    """

    NONE = "none"
    SCALE = "scale"
    STRETCH = "stretch"
    NONE_HIRES = "none_hires"
    SCALE_HIRES = "scale_hires"
    FIT = SCALE
    HIRES = NONE_HIRES
    SCALEHI = SCALE_HIRES


@dataclass(frozen=True, kw_only=True)
class BlitGeometry:
    """What a blit would do, until the terminal or the target is resized.

    Example:
        ```python
        cells = visual.geometry(plane, scale="scale").rect
        ```
    """

    blitter: Blitter
    """The blitter, after defaults and degradation."""
    region: Rect
    """The source pixels that are used."""
    pixel_size: tuple[int, int]
    """The `(rows, cols)` of pixels that they are scaled to."""
    cell_size: tuple[int, int]
    """The `(rows, cols)` of pixels that the blitter puts in one cell."""
    rect: Rect
    """The cells of the target that the picture takes, before clipping."""


class BlitOptions(TypedDict, total=False):
    """The keyword arguments of `Visual.blit`."""

    y: int | Align | str
    x: int | Align | str
    blitter: Blitter | str | None
    scale: Scale | str
    size: tuple[int, int] | None
    region: RectLike | None
    child: bool
    blend: bool
    color_key: ColorLike | None
    interpolate: bool
    degrade: bool
    pixel_offset: tuple[int, int]


@dataclass(frozen=True)
class Plan:
    """A checked blit. Carrying it out needs no plane, so any thread can."""

    geometry: BlitGeometry
    capabilities: Capabilities
    kept: Rect
    """The part of `geometry.rect` that is drawn, in the cells of the plane that receives it."""
    origin: tuple[int, int]
    """The pixel of the scaled picture at the top left of `kept`; negative for a pixel offset."""
    new_plane: bool
    blend: bool
    color_key: tuple[int, int, int] | None
    interpolate: bool


def plan_blit(
    source_size: tuple[int, int],
    target: Plane | Pile,
    *,
    y: int | Align | str = 0,
    x: int | Align | str = 0,
    blitter: Blitter | str | None = None,
    scale: Scale | str = Scale.NONE,
    size: tuple[int, int] | None = None,
    region: RectLike | None = None,
    child: bool = False,
    blend: bool = False,
    color_key: ColorLike | None = None,
    interpolate: bool = True,
    degrade: bool = True,
    pixel_offset: tuple[int, int] = (0, 0),
) -> Plan:
    """Check the options of `Visual.blit`, and settle all that they leave open."""
    if not isinstance(target, Plane | Pile):
        raise TypeError(f"a visual is blitted to a Plane or a Pile, not {quote(target)}")
    if isinstance(target, Plane):
        target._check_alive()
    elif child:
        raise ValueError(
            "child=True needs a plane to be the parent; a pile gets a new plane anyway"
        )
    capabilities = (target.pile if isinstance(target, Plane) else target).capabilities
    scale = Scale(scale)
    chosen = _choose(blitter, scale, capabilities, blend=blend, degrade=degrade)
    used = _checked_region(region, source_size)

    screen_cell = capabilities.cell_size or _USUAL_CELL
    cell, offset = screen_cell, (as_int(pixel_offset[0]), as_int(pixel_offset[1]))
    if chosen is not Blitter.PIXEL:
        cell, offset = chosen.shape, (0, 0)
    elif not (0 <= offset[0] < cell[0] and 0 <= offset[1] < cell[1]):
        raise ValueError(f"pixel_offset {offset} must lie within a cell of {cell} pixels")

    height, width = used.rows, used.cols
    if scale in (Scale.NONE, Scale.NONE_HIRES):
        if size is not None:
            raise ValueError('size is the room to scale to; give scale="scale" or "stretch" too')
    elif height and width:
        rows, cols = checked_size(*size or (_room(y, target.rows), _room(x, target.cols)))
        height, width = max(rows * cell[0] - offset[0], 0), max(cols * cell[1] - offset[1], 0)
        if scale is not Scale.STRETCH:
            tallness = screen_cell[0] * cell[1] / (screen_cell[1] * cell[0])  # Of one pixel.
            height, width = _fit(used.rows / used.cols / tallness, height, width)
        checked_pixel_count(height, width)
    rows, cols = -(-(height + offset[0]) // cell[0]), -(-(width + offset[1]) // cell[1])
    if not (height and width):
        rows = cols = height = width = 0
    top, left = _start(y, target.rows, rows), _start(x, target.cols, cols)
    rect = Rect(top, left, rows, cols)

    kept, origin = Rect(0, 0, rows, cols), (-offset[0], -offset[1])
    if isinstance(target, Plane) and not child:
        box = target._box(rect)
        kept = Rect(box[0], box[1], box[2] - box[0], box[3] - box[1])
        origin = (kept.y - top) * cell[0] - offset[0], (kept.x - left) * cell[1] - offset[1]
    return Plan(
        BlitGeometry(
            blitter=chosen, region=used, pixel_size=(height, width), cell_size=cell, rect=rect
        ),
        capabilities,
        kept,
        origin,
        new_plane=child or isinstance(target, Pile),
        blend=blend,
        color_key=None if color_key is None else to_pixel(color_key)[:3],
        interpolate=interpolate,
    )


def _choose(
    blitter: Blitter | str | None, scale: Scale, can: Capabilities, *, blend: bool, degrade: bool
) -> Blitter:
    if blitter is None:
        # Only half blocks have square pixels, so the finer ones are for those who ask.
        usual = Blitter.HALF if scale in (Scale.NONE, Scale.SCALE) else Blitter.SEXTANT
        return usual.degrade(can)
    wanted = Blitter(blitter)
    chosen = wanted.degrade(can)
    if chosen is not wanted and not degrade:
        raise ValueError(f"this terminal lacks the {wanted.value} blitter, and degrade is off")
    if chosen is Blitter.PIXEL and blend and can.bitmaps == "sixel":
        if not degrade:
            raise ValueError("sixel cannot blend, and degrade is off")
        return Blitter.SEXTANT.degrade(can)
    return chosen


def _checked_region(region: RectLike | None, size: tuple[int, int]) -> Rect:
    if region is None:
        return Rect(0, 0, *size)
    y, x, rows, cols = given = tuple(map(as_int, region))
    rows, cols = (size[0] - y if rows < 0 else rows), (size[1] - x if cols < 0 else cols)
    if min(y, x, rows, cols) < 0 or y + rows > size[0] or x + cols > size[1]:
        raise ValueError(f"region {given} is not within {size[0]} by {size[1]} pixels")
    return Rect(y, x, rows, cols)


def _room(start: int | str, length: int) -> int:
    return length if isinstance(start, str) else max(length - max(as_int(start), 0), 0)


def _start(start: int | str, room: int, length: int) -> int:
    return Align(start).offset(room, length) if isinstance(start, str) else as_int(start)


def _fit(ratio: float, height: int, width: int) -> tuple[int, int]:
    """The largest size within `height` by `width` whose rows are `ratio` times its columns."""
    if width * ratio <= height:
        return min(max(round(width * ratio), 1), height), width
    return height, min(max(round(height / ratio), 1), width)
