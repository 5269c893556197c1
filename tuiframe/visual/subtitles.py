"""Reads a video's subtitles into cues."""

from __future__ import annotations

import math
from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

from tuiframe.visual.decoded_frame import Cue
from tuiframe.visual.pixels import Pixels

_UNTIL_REPLACED = 0xFFFFFFFF
_SLACK = 1e-6


class Subtitles:
    """The cues of a container's default subtitle stream that have been read and have not ended."""

    def __init__(self, container: Any, video: Any) -> None:
        streams = [stream for stream in container.streams.subtitles if stream.codec_context]
        usual = [s for s in streams if s.disposition & av.stream.Disposition.default]
        self.stream = next(iter(usual or streams), None)
        self._canvas = max(video.codec_context.height, 1), max(video.codec_context.width, 1)
        self._cues: dict[tuple[object, ...], Cue] = {}  # A seek reads some packets twice.

    def clear(self) -> None:
        self._cues = {}

    def read(self, packet: Any) -> None:
        """Take in one of the stream's packets. A damaged one is skipped."""
        if packet.pts is None:
            return
        try:
            found = packet.stream.codec_context.decode2(packet)
        except av.FFmpegError:
            return
        if found is None:
            return
        time = float(packet.pts * packet.time_base)
        start, end = time + found.start_display_time / 1000, math.inf
        if 0 < found.end_display_time < _UNTIL_REPLACED:
            end = time + found.end_display_time / 1000
        elif packet.duration:
            end = time + float(packet.duration * packet.time_base)
        for key, cue in self._cues.items():
            replaced = cue.end == math.inf or cue.pixels is not None
            if replaced and cue.start < start < cue.end:
                self._cues[key] = cue._replace(end=start)
        for part in found:
            if part.type != b"bitmap":
                text = (part.dialogue or part.text).decode(errors="replace").strip()
                if text:
                    self._cues[start, text] = Cue(start, end, text)
            elif part.width and part.height:
                self._cues[start, part.y, part.x] = self._picture(part, start, end)

    def at(self, time: float) -> tuple[Cue, ...]:
        """The cues that show at a time. Those that have ended are forgotten."""
        time += _SLACK
        self._cues = {key: cue for key, cue in self._cues.items() if cue.end > time}
        return tuple(cue for cue in self._cues.values() if cue.start <= time)

    def _picture(self, part: Any, start: float, end: float) -> Cue:
        indices = np.frombuffer(part.planes[0], np.uint8).reshape(part.height, part.width)
        # A video that was cropped or shrunk keeps subtitles that were placed for the original.
        rows = max(self._canvas[0], part.y + part.height)
        cols = max(self._canvas[1], part.x + part.width)
        place = part.y / rows, part.x / cols, part.height / rows, part.width / cols
        return Cue(start, end, "", _guess_colors(indices), place)


def _guess_colors(indices: NDArray[np.uint8]) -> Pixels:
    """White letters with a dark outline, since PyAV does not expose the palette.

    The index that fills the rim is the ground, and the more an index touches it, the darker it is.
    """
    rim = np.concatenate((indices[0], indices[-1], indices[:, 0], indices[:, -1]))
    ground = np.bincount(rim).argmax()
    clear = np.pad(indices == ground, 1, constant_values=True)
    touches = clear[:-2, 1:-1] | clear[2:, 1:-1] | clear[1:-1, :-2] | clear[1:-1, 2:]
    counts = np.bincount(indices.reshape(-1), minlength=256)
    exposure = np.bincount(indices[touches], minlength=256) / np.maximum(counts, 1)
    inks = (counts > 0) & (np.arange(256) != ground)
    palette = np.full((256, 4), 255, np.uint8)
    if inks.any():
        least, most = exposure[inks].min(), exposure[inks].max()
        if most > least:
            palette[inks, :3] = np.rint(255 * (most - exposure[inks]) / (most - least))[:, None]
        palette[ground] = 0
    return palette[indices]
