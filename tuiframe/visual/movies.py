"""Video, decoded by FFmpeg through PyAV."""

from __future__ import annotations

import itertools
import re
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import av
import numpy as np
from av.video.reformatter import Interpolation, VideoReformatter

from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.errors import MediaError
from tuiframe.visual.pixels import MOST_PIXELS, Pixels, rotate
from tuiframe.visual.subtitles import Subtitles

_TEXT_AS_VIDEO = ("tty", "bin", "xbin", "adf", "idf")  # FFmpeg would play notes.txt.
_STATED_LENGTH = ("matroska", "mov", "avi")  # Other containers only estimate theirs.
_NETWORK_TIMEOUT = 15.0
_SUBTITLE_LEAD = 1.5  # A subtitle may be stored this many seconds later than its frames,
_LONGEST_SUBTITLE = 30.0  # and after a seek is looked for this far back.
_MOST_PACKETS_AHEAD = 256
_MISSING_END = 0.25
# PyAV 18 has to be told not to refuse tags that are not UTF-8. Later ones have no such option.
_LENIENT: dict[str, Any] = {"metadata_errors": "replace"} if av.__version__ < "19" else {}


class _Converter:
    """Turns decoded frames into upright RGBA arrays, for any thread."""

    def __init__(self) -> None:
        self._reformatter, self._lock = VideoReformatter(), threading.Lock()

    def __call__(self, frame: av.VideoFrame, rows: int, cols: int, turns: int) -> Pixels:
        if turns % 2:
            rows, cols = cols, rows
        shrinks = rows <= frame.height and cols <= frame.width
        kernel = Interpolation.AREA if shrinks else Interpolation.BICUBIC
        with self._lock:
            converted = self._reformatter.reformat(
                frame, cols, rows, "rgba", interpolation=kernel, threads=1
            )
        # A copy, since the decoder may still refer to a frame that needed no conversion.
        pixels = np.array(converted.to_ndarray(), np.uint8, order="C")
        return rotate(pixels, 90 * turns, interpolate=False) if turns else pixels


class _VideoShot(DecodedFrame):
    """A frame that stays as it was decoded until it is needed, so that it is cheap to drop."""

    def __init__(self, frame: av.VideoFrame, start: float, aspect: float, convert: _Converter):
        super().__init__(np.empty((0, 0, 4), np.uint8), start)
        self._frame, self._convert = frame, convert
        self._turns = round(-frame.rotation / 90) % 4
        size = frame.height, max(round(frame.width * aspect), 1)
        self._size = size[::-1] if self._turns % 2 else size

    @property
    def size(self) -> tuple[int, int]:
        return self._size

    @property
    def pixels(self) -> Pixels:
        if not self._pixels.size:
            self._pixels = self._convert(self._frame, *self._size, self._turns)
        return self._pixels

    def scaled(self, rows: int, cols: int, *, interpolate: bool) -> Pixels:
        if self._pixels.size or not interpolate:
            return super().scaled(rows, cols, interpolate=interpolate)
        return self._convert(self._frame, rows, cols, self._turns)


class Movie:
    """A `Decoder` for a file's best video stream, with its default subtitles."""

    def __init__(self, source: str | BinaryIO, name: str, *, local: bool) -> None:
        self._source, self._name, self._local = source, name, local
        self._convert = _Converter()
        self._shots: Iterator[DecodedFrame] = iter(())
        self._container: Any
        self._video: Any
        with self._decoding():
            self._open()
        self._origin = float((self._video.start_time or 0) * self._video.time_base)
        self._stated = self._stated_length()
        whole = self._container.duration
        self.duration = self._stated or (whole / av.time_base if whole else None)

    def read(self) -> DecodedFrame | None:
        with self._decoding():
            return next(self._shots, None)

    def rewind(self, seconds: float) -> None:
        seconds = min(seconds, self.duration or 1e9)
        with self._decoding():
            # Containers without an index may land late, or past the last key frame.
            for margin in (0, 2, 10, 60):
                if seconds <= margin:
                    break
                try:
                    self._seek(seconds - margin)
                except av.FFmpegError:
                    break
                first = next(self._shots, None)
                if first is not None and first.start <= seconds:
                    self._shots = itertools.chain([first], self._shots)
                    return
            self.close()
            self._open()

    def close(self) -> None:
        self._shots = iter(())
        self._container.close()

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise MediaError(f"{self._name} cannot be read: {error.strerror}") from error
        except av.FFmpegError as error:
            raise MediaError(f"{self._name} is truncated or damaged: {error.strerror}") from error

    def _open(self) -> None:
        if not isinstance(self._source, str):
            self._source.seek(0)
        options = {"max_pixels": str(MOST_PIXELS)}
        if self._local:
            options["protocol_whitelist"] = "file"  # A local playlist may name a server.
        timeout = None if self._local else _NETWORK_TIMEOUT
        self._container = av.open(self._source, "r", options=options, timeout=timeout, **_LENIENT)
        self._video = self._container.streams.best("video")
        if problem := self._problem():
            self.close()
            raise MediaError(f"{self._name} {problem}")
        self._video.codec_context.thread_type = "AUTO"
        self._subtitles = Subtitles(self._container, self._video)
        self._shots = self._decode()

    def _problem(self) -> str | None:
        form, video = self._container.format.name, self._video
        codec = None if video is None else video.codec_context
        if form in _TEXT_AS_VIDEO or (form == "image2" and not (codec and codec.width)):
            return "is not a picture or a video in any known format"
        if video is None:
            return "has no picture or video in it"
        if codec is None:
            return "is in a video format that FFmpeg cannot decode"
        if codec.width * codec.height > MOST_PIXELS:
            return f"has more than the limit of {MOST_PIXELS:,} pixels"
        return None

    def _stated_length(self) -> float | None:
        """The video stream's own length: the container's includes the sound."""
        if not self._container.format.name.startswith(_STATED_LENGTH):
            return None
        if self._video.duration:
            return float(self._video.duration * self._video.time_base)
        tag = re.fullmatch(r"(\d+):(\d+):(\d+\.?\d*)", self._video.metadata.get("DURATION", ""))
        if tag is None:
            return None
        return int(tag[1]) * 3600 + int(tag[2]) * 60 + float(tag[3]) - self._origin

    def _seek(self, seconds: float) -> None:
        time = seconds + self._origin
        if self._subtitles.stream is not None:
            self._subtitles.clear()
            self._jump(max(time - _LONGEST_SUBTITLE, self._origin))
            for packet in self._packets():
                if packet.pts is not None and packet.pts * packet.time_base >= time:
                    break
        self._jump(time)
        self._shots = self._decode()

    def _jump(self, time: float) -> None:
        self._container.seek(int(time / self._video.time_base), stream=self._video)

    def _packets(self) -> Iterator[Any]:
        """The video's packets. Subtitles are read on the way, and a little ahead."""
        if self._subtitles.stream is None:
            yield from self._container.demux(self._video)
            return
        lead = min(_SUBTITLE_LEAD * (self._video.guessed_rate or 30), _MOST_PACKETS_AHEAD)
        waiting: deque[Any] = deque()
        for packet in self._container.demux(self._video, self._subtitles.stream):
            if packet.stream.type == "subtitle":
                self._subtitles.read(packet)
                continue
            waiting.append(packet)
            if len(waiting) > lead:
                yield waiting.popleft()
        yield from waiting

    def _frames(self) -> Iterator[av.VideoFrame]:
        for packet in self._packets():
            try:
                yield from packet.decode()
            except av.InvalidDataError:
                continue  # As in any player, a damaged frame does not end the video.

    def _decode(self) -> Iterator[DecodedFrame]:
        """Each frame lasts until the next begins, so this runs one frame ahead."""
        aspect = float(self._video.sample_aspect_ratio or 1)
        usual = 1 / float(self._video.guessed_rate or 25)
        shot: DecodedFrame | None = None
        for frame in self._frames():
            if frame.pts is not None:
                start = max(round(frame.time - self._origin, 9), 0)
            else:
                start = 0.0 if shot is None else shot.end
            if shot is not None:
                shot.end = max(start, shot.start)
                yield shot
            shot = _VideoShot(frame, start, aspect, self._convert)
            shot.end = start + (float(frame.duration * self._video.time_base) or usual)
            shot.cues = self._subtitles.at(start + self._origin)
        if shot is not None:
            yield shot
            if self._stated and shot.end < self._stated - max(_MISSING_END, 3 * usual):
                raise MediaError(
                    f"{self._name} is truncated: "
                    f"it ends after {shot.end:.1f} of {self._stated:.1f} seconds"
                )
