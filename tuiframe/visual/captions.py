"""Puts subtitles on a plane."""

from __future__ import annotations

from tuiframe.engine.geometry import RectLike
from tuiframe.engine.plane import Plane
from tuiframe.engine.text.wrapping import wrap
from tuiframe.visual import blitting
from tuiframe.visual.decoded_frame import Cue, DecodedFrame
from tuiframe.visual.fitting import plan_blit

_INK, _PAPER = "#ffffff", "#101010"


def caption_plane(cues: tuple[Cue, ...], parent: Plane, region: RectLike | None) -> Plane | None:
    """A new child over the video's region, directly above `parent`, or None without cues."""
    if not cues:
        return None
    y, x, rows, cols = region or (0, 0, *parent.size)
    plane = parent.new_plane(rows, cols, y=y, x=x)
    lines = [line for cue in cues if cue.text for line in wrap(cue.text, max(cols - 2, 1))]
    top = max(rows - len(lines) - (rows > 8), 0)
    for row, line in enumerate(lines, top):
        if line:
            padded = f" {line} " if cols > 2 else line
            plane.put_text(row, 0, padded, fg=_INK, bg=_PAPER, align="center")
    for cue in cues:
        if cue.pixels is not None:
            shot, (down, across, height, width) = DecodedFrame(cue.pixels), cue.place
            size = max(round(height * rows), 1), max(round(width * cols), 1)
            plan = plan_blit(
                shot.size,
                plane,
                y=min(round(down * rows), rows - size[0]),
                x=min(round(across * cols), cols - size[1]),
                blitter="pixel",
                scale="stretch",
                size=size,
                child=True,
            )
            blitting.put(blitting.draw(shot, plan), plan, plane)
    plane.move_above(parent)
    return plane
