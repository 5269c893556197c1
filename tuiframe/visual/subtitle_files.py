"""Reads the subtitle file that lies beside a video."""

from __future__ import annotations

import io
import os
import re
import warnings
from typing import Any

import av
import numpy as np

from tuiframe._messages import printable
from tuiframe.visual.decoded_frame import Cue
from tuiframe.visual.subtitles import SLACK, decode_text, text_of

_SUFFIXES = ("srt", "vtt", "ass", "ssa")
_LANGUAGE = r"\.[a-z]{2,3}(?:[-_][a-z0-9]{2,4})?(?:\.(?:sdh|cc|hi|forced|default))?"
_TIME = r"(?:(\d+):)?(\d+):(\d+)(?:[,.:](\d+))?"
_SPAN = re.compile(rf"^[ \t]*{_TIME}[ \t]*-+>[ \t]*{_TIME}", re.M)


class SubtitleFile:
    """All the cues of a file."""

    def __init__(self, cues: list[Cue]) -> None:
        self._cues = cues
        self._starts, self._ends = np.array([cue[:2] for cue in cues]).T

    def at(self, time: float) -> tuple[Cue, ...]:
        """The cues that show at a time."""
        showing = np.flatnonzero((self._starts <= time + SLACK) & (time + SLACK < self._ends))
        # An outline or a shadow is often the same words once more, on another layer.
        return tuple({self._cues[at].text: self._cues[at] for at in showing}.values())


def read_beside(video: str) -> SubtitleFile | None:
    """The subtitles that are named after a video. A bad file is passed over with a warning."""
    for path in _candidates(video):
        try:
            with open(path, "rb") as file:
                cues = _parse(decode_text(file.read()))
        except (OSError, av.FFmpegError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            message = printable(f"the subtitles in {path} cannot be read: {cause}")
            warnings.warn(message, RuntimeWarning, stacklevel=1)
        else:
            if cues:
                return SubtitleFile(cues)
    return None


def _candidates(video: str) -> list[str]:
    """For clip.mp4: clip.srt and clip.mp4.srt, and then such as clip.en.srt."""
    folder, name = os.path.split(video)
    stem, suffix = map(re.escape, os.path.splitext(name))
    pattern = re.compile(rf"{stem}(?:{suffix})?(?i:({_LANGUAGE})?\.({'|'.join(_SUFFIXES)}))")
    try:
        found = [match for entry in os.listdir(folder) if (match := pattern.fullmatch(entry))]
    except OSError:
        return []
    found.sort(key=lambda match: (match[1] or "", _SUFFIXES.index(match[2].lower()), match[0]))
    paths = (os.path.join(folder, match[0]) for match in found)
    return [path for path in paths if os.path.isfile(path)]


def _parse(text: str) -> list[Cue]:
    """The content decides the format."""
    text = text.lstrip()
    if re.search(r"^[ \t]*Dialogue:", text, re.M) and re.search(
        r"^\s*\[Events\]", text, re.M | re.I
    ):
        form, text = "ass", re.sub(r"(?m)^[ \t]+", "", text)
    elif text.startswith("WEBVTT"):
        form, text = "webvtt", _tidy_webvtt(text)
    elif _SPAN.search(text):
        form, text = "srt", _SPAN.sub(lambda span: _tidy_span(span, ","), text)
    elif not text or text.startswith("[Script Info]"):
        return []
    else:
        raise ValueError("it is not SubRip, WebVTT or ASS")
    cues = []
    container: Any = av.open(io.BytesIO(f"{text}\n\n".encode()), "r", format=form)
    with container:
        for packet in container.demux():
            if packet.size and packet.pts is not None:
                start = float(packet.pts * packet.time_base)
                end = start + float((packet.duration or 0) * packet.time_base)
                parts = packet.stream.codec_context.decode2(packet) or ()
                cues += [Cue(start, end, words) for words in map(text_of, parts) if words]
    return cues


def _tidy_span(span: re.Match[str], point: str) -> str:
    """A cue's times in full. People leave out the hours, or digits of the fraction."""
    times = (span.groups("")[:4], span.groups("")[4:])
    return " --> ".join(f"{h:0>2}:{m:0>2}:{s:0>2}{point}{part:0<3.3}" for h, m, s, part in times)


def _tidy_webvtt(text: str) -> str:
    """Only the cues. FFmpeg stops without a word at the first block that it does not know."""
    cues = []
    spans = list(_SPAN.finditer(text))
    for span, end in zip(spans, [*(each.start() for each in spans[1:]), None], strict=False):
        block = re.split(r"\n\n", text[span.end() : end])[0]
        cues.append(_tidy_span(span, ".") + block.rstrip())
    return "\n\n".join(["WEBVTT", *cues])
