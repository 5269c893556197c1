"""Reads a video's subtitles into cues."""

from __future__ import annotations

import codecs
import math
import re
from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

from tuiframe.visual.decoded_frame import Cue
from tuiframe.visual.pixels import Pixels

_UNTIL_REPLACED = 0xFFFFFFFF
SLACK = 1e-6
_TEXT_CODECS = ("subrip", "srt", "ass", "ssa", "webvtt", "text", "mov_text")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ASS_PIECE = re.compile(r"\{(?P<tags>[^}]*)\}|(?P<text>\\[Nnh{}]|[^{\\]+|.)", re.S)
_ASS_DRAWING = re.compile(r"\\p\s*(\d+)")
_ASS_ESCAPES = {r"\N": "\n", r"\n": " ", r"\h": " ", r"\{": "{", r"\}": "}"}


class Subtitles:
    """The cues of a container's default subtitle stream that have been read and have not ended."""

    def __init__(self, container: Any, video: Any, *, read: bool) -> None:
        streams = [each for each in container.streams.subtitles if read and each.codec_context]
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
            found = packet.stream.codec_context.decode2(_in_utf8(packet))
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
                if text := text_of(part):
                    self._cues[start, text] = Cue(start, end, text)
            elif part.width and part.height:
                self._cues[start, part.y, part.x] = self._picture(part, start, end)

    def at(self, time: float) -> tuple[Cue, ...]:
        """The cues that show at a time. Those that have ended are forgotten."""
        time += SLACK
        self._cues = {key: cue for key, cue in self._cues.items() if cue.end > time}
        return tuple(cue for cue in self._cues.values() if cue.start <= time)

    def _picture(self, part: Any, start: float, end: float) -> Cue:
        indices = np.frombuffer(part.planes[0], np.uint8).reshape(part.height, part.width)
        # A video that was cropped or shrunk keeps subtitles that were placed for the original.
        rows = max(self._canvas[0], part.y + part.height)
        cols = max(self._canvas[1], part.x + part.width)
        place = part.y / rows, part.x / cols, part.height / rows, part.width / cols
        return Cue(start, end, "", _guess_colors(indices), place)


def decode_text(data: bytes) -> str:
    """Text in UTF-8, UTF-16 or cp1252, with "\\n" for its line ends."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    even, odd = data[:512:2].count(0), data[1:512:2].count(0)
    if marked is None and abs(even - odd) > 8:  # The digits of times have a zero byte each.
        marked = "utf-16-be" if even > odd else "utf-16-le"
    if marked is not None:
        text = data.decode(marked, "replace")
    else:  # A file that two programs have edited may have lines of both kinds.
        text = "".join(map(_decode_line, data.removeprefix(codecs.BOM_UTF8).splitlines(True)))
    return re.sub(r"\r*\n|\r", "\n", re.sub("[\ufeff\0]", "", text))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


def _in_utf8(packet: Any) -> Any:
    """FFmpeg refuses a cue in any other encoding."""
    codec, data = packet.stream.codec_context.name, bytes(packet)
    if codec not in _TEXT_CODECS:
        return packet
    counted = codec == "mov_text"  # Its length comes first, and its styles last.
    text = data[2 : 2 + int.from_bytes(data[:2])] if counted else data
    try:
        text.decode()
    except UnicodeDecodeError:
        text = decode_text(text).encode()[:0xFFFF]
        fresh = av.Packet(len(text).to_bytes(2) + text if counted else text)
        fresh.pts, fresh.duration, fresh.time_base = packet.pts, packet.duration, packet.time_base
        return fresh
    return packet


def text_of(part: Any) -> str:
    """The words of a cue. FFmpeg gives every cue as ASS, whose styles and drawings are dropped."""
    if not part.ass:
        return str(part.text.decode(errors="replace")).strip()
    words, drawing = [], False
    for piece in _ASS_PIECE.finditer(part.ass.decode(errors="replace").split(",", 8)[-1]):
        if piece["text"] is None:
            for scale in _ASS_DRAWING.findall(piece["tags"]):
                drawing = bool(scale.strip("0"))
        elif not drawing:
            words.append(_ASS_ESCAPES.get(piece["text"], piece["text"]))
    # FFmpeg puts a word joiner after a backslash that is only text.
    return "".join(words).replace("\\\u2060", "\\").strip()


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
