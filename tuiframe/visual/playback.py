"""Shows frames on time, with the work done off the event loop."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import TYPE_CHECKING, TypeAlias

from tuiframe.engine.bitmaps import Mask, Placement, Tints
from tuiframe.engine.blocks import Blitter
from tuiframe.engine.clock import current_clock
from tuiframe.engine.occlusion import look_through, planes_above
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.visual import blitting, kitty, sixel_painter
from tuiframe.visual.bitmap import bitmap_of
from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.fitting import BlitOptions, Plan, plan_blit

if TYPE_CHECKING:
    from tuiframe.visual.visual import Visual

_Place: TypeAlias = tuple[int, int, Mask, Tints | None]
"""Where in the pile a bitmap is going to lie, which of its cells will show, and their tints."""

_LONGEST_NAP = 0.25  # A seek is noticed this soon, however long the frame lasts.


async def stream(visual: Visual, speed: float, loop: bool) -> AsyncGenerator[Visual, None]:
    """See `Visual.stream`."""
    clock, reader, still = current_clock.get(), visual._reader, type(visual)
    if reader is None:
        yield still(visual._shot)
        return
    shot, rewind = reader.current, False
    zero = clock.now() - shot.start / speed  # When the video began, had it played from its start.
    yield still(visual._shot)
    while True:
        position = (clock.now() - zero) * speed
        ahead = await asyncio.to_thread(reader.peek, shot, position, rewind=rewind)
        due = zero + (shot.end if ahead is None else ahead.start) / speed
        while reader.current is shot and (wait := due - clock.now()) > 0:
            await asyncio.sleep(min(wait, _LONGEST_NAP))
            if wait <= _LONGEST_NAP:
                break
        rewind = False
        if reader.current is not shot:
            shot = reader.current
            zero = clock.now() - shot.start / speed
        elif ahead is None:
            if not loop or shot.end <= 0:
                return
            period = shot.end / speed
            zero += period * max((clock.now() - zero) // period, 1)
            rewind = True
            continue
        elif reader.take(ahead):
            shot = ahead
        else:
            continue
        visual._shot = shot
        yield still(shot)


async def play(
    frames: AsyncGenerator[Visual, None], target: Plane, subtitles: bool, options: BlitOptions
) -> None:
    """See `Visual.play`."""
    plane = captions = rect = None
    try:
        async with aclosing(frames):
            async for frame in frames:
                plan, drawing = await draw_off_loop(frame._shot, target, options)
                if plane is not None and plan.new_plane:
                    plane.destroy()
                elif plane is not None and rect != plan.geometry.rect:
                    blitting.remove_bitmap(plane)
                    plane.erase(rect)
                plane, rect = blitting.put(drawing, plan, target), plan.geometry.rect
                if captions is not None:
                    captions.destroy()
                if subtitles:
                    captions = frame.subtitle_plane(plane, region=plan.kept)
                if (present := target.pile._present) is not None:
                    await present(target.pile)
    finally:
        if captions is not None:
            captions.destroy()


async def draw_off_loop(
    shot: DecodedFrame, target: Plane | Pile, options: BlitOptions
) -> tuple[Plan, blitting.Drawing]:
    """A drawing that fits the target as it is on return."""
    plan = plan_blit(shot.size, target, **options)
    while True:
        pile = target.pile if isinstance(target, Plane) else target
        place = _place(plan, target) if plan.geometry.blitter is Blitter.PIXEL else None
        drawing = await asyncio.to_thread(_draw_and_encode, shot, plan, place, pile.size)
        drawn, plan = plan, plan_blit(shot.size, target, **options)
        if plan == drawn:
            return plan, drawing


def _place(plan: Plan, target: Plane | Pile) -> _Place:
    y, x, rows, cols = plan.geometry.rect if plan.new_plane else plan.kept
    above: list[Plane] = []
    if isinstance(target, Pile):
        view = (0, 0, *target.size)
    else:
        y, x = target.translate(y, x)
        if plan.new_plane:
            view = target._clip_of_children()
        else:
            view, above = target._view, planes_above(target)
    return y, x, *look_through(above, (y, x, y + rows, x + cols), view)


def _draw_and_encode(
    shot: DecodedFrame, plan: Plan, place: _Place | None, screen: tuple[int, int]
) -> blitting.Drawing:
    drawing = blitting.draw(shot, plan)
    if (bitmap := drawing.bitmap) is not None and place is not None:
        # The bitmap keeps its encodings, so the painter will find its work done.
        y, x, shows, tints = place
        placement = Placement(bitmap, y, x, shows & bitmap.inked, tints)
        if plan.capabilities.bitmaps == "sixel":
            sixel_painter.prepare(placement, screen, plan.capabilities)
        elif shows.any():
            bitmap_of(placement, plan.capabilities).made(kitty.transmission)
    return drawing
