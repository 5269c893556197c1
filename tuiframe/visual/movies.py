"""Video, decoded by FFmpeg through PyAV."""

from __future__ import annotations

import itertools
import os
import re
import struct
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
from tuiframe.visual.pixels import MOST_PIXELS, Pixels, orient
from tuiframe.visual.subtitle_files import read_beside
from tuiframe.visual.subtitles import Subtitles

_TEXT_AS_VIDEO = ("tty", "bin", "xbin", "adf", "idf")  # FFmpeg would play notes.txt.
_SEARCHING = ("mjpeg", "jpeg_pipe", "image2")
_WITH_ALPHA = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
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

    def __call__(self, frame: av.VideoFrame, rows: int, cols: int, orientation: int) -> Pixels:
        if orientation > 4:
            rows, cols = cols, rows
        shrinks = rows <= frame.height and cols <= frame.width
        kernel = Interpolation.AREA if shrinks else Interpolation.BICUBIC
        with self._lock:
            converted = self._reformatter.reformat(
                frame, cols, rows, "rgba", interpolation=kernel, threads=1
            )
        # A copy, since the decoder may still refer to a frame that needed no conversion.
        pixels = np.array(converted.to_ndarray(), np.uint8, order="C")
        return orient(pixels, orientation)


def _orientation(frame: av.VideoFrame) -> int:
    """The EXIF orientation that is nearest to a frame's display matrix, which may mirror it."""
    matrix: Any = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return 1
    a, b, _, c, d = struct.unpack_from("=5i", matrix)  # (x, y) goes to (ax + cy, bx + dy).
    if abs(a) + abs(d) >= abs(b) + abs(c):
        return ((1, 2), (4, 3))[d < 0][a < 0]
    return ((5, 6), (8, 7))[b < 0][c < 0]


class _VideoShot(DecodedFrame):
    """A frame that stays as it was decoded until it is needed, so that it is cheap to drop."""

    def __init__(
        self,
        frame: av.VideoFrame,
        start: float,
        aspect: float,
        orientation: int,
        convert: _Converter,
    ) -> None:
        super().__init__(np.empty((0, 0, 4), np.uint8), start)
        self._frame, self._convert = frame, convert
        self._orientation = orientation
        size = frame.height, max(round(frame.width * aspect), 1)
        self._size = size[::-1] if orientation > 4 else size

    @property
    def size(self) -> tuple[int, int]:
        return self._size

    @property
    def pixels(self) -> Pixels:
        if not self._pixels.size:
            self._pixels = self._convert(self._frame, *self._size, self._orientation)
        return self._pixels

    def scaled(self, rows: int, cols: int, *, interpolate: bool) -> Pixels:
        # FFmpeg would let the colours of transparent pixels bleed into the others.
        has_alpha = any(part.is_alpha for part in self._frame.format.components)
        if self._pixels.size or has_alpha or not interpolate:
            return super().scaled(rows, cols, interpolate=interpolate)
        return self._convert(self._frame, rows, cols, self._orientation)


class Movie:
    """A `Decoder` for a file's best video stream, with its subtitles.

    `source` is a file object, a path, or without `local` a URL.
    """

    def __init__(self, source: str | BinaryIO, name: str, *, local: bool) -> None:
        if local and isinstance(source, str):
            source = os.path.abspath(source)
        self._source, self._name, self._local = source, name, local
        self._convert = _Converter()
        self._shots: Iterator[DecodedFrame] = iter(())
        self._container: Any
        self._video: Any
        self._beside = read_beside(source) if local and isinstance(source, str) else None
        with self._decoding():
            self._open()
        form, cover = self._container.format.name, av.stream.Disposition.attached_pic
        self.is_still = bool(self._video.disposition & cover) or (
            form.endswith(("_pipe", "image2")) and form != "jpeg_pipe"
        )
        """Whether this is a picture in a format that only FFmpeg reads, or an album's cover."""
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
        source = self._source
        if not isinstance(source, str):
            source.seek(0)
        elif self._local:  # The prefix keeps FFmpeg from reading a colon as a protocol.
            source = f"file:{source}"
        options = {"max_pixels": str(MOST_PIXELS)}
        if self._local:
            options["protocol_whitelist"] = "file"  # A local playlist may name a server.
        timeout = None if self._local else _NETWORK_TIMEOUT
        self._container = av.open(source, "r", options=options, timeout=timeout, **_LENIENT)
        self._video = self._container.streams.best("video")
        if problem := self._problem():
            self.close()
            raise MediaError(f"{self._name} {problem}")
        self._codec = self._alpha_decoder() or self._video.codec_context
        self._codec.thread_type = "AUTO"
        self._subtitles = Subtitles(self._container, self._video, read=self._beside is None)
        self._shots = self._decode()

    def _alpha_decoder(self) -> Any:
        """WebM keeps the alpha beside the frames, where FFmpeg's own decoders do not look."""
        tags = {key.lower(): value for key, value in self._video.metadata.items()}
        name = _WITH_ALPHA.get(self._video.codec_context.name)
        if tags.get("alpha_mode", "0") == "0" or name not in av.codecs_available:
            return None
        return av.CodecContext.create(name, "r")

    def _problem(self) -> str | None:
        form, video = self._container.format.name, self._video
        codec = None if video is None else video.codec_context
        # Pillow has taken every file that begins with a JPEG, so this one only has some inside.
        hidden_jpeg = self._local and form in _SEARCHING and codec and codec.name == "mjpeg"
        if (
            form in _TEXT_AS_VIDEO
            or hidden_jpeg
            or (form == "image2" and not (codec and codec.width))
        ):
            return "is not a picture or a video in any known format"
        if video is None:
            return "has no picture or video in it"
        if codec is None and form.endswith("_pipe"):
            return f"is a picture in a format that is not supported: {form[:-5].upper()}"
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
        self._codec.flush_buffers()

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
        self._damaged = False
        for packet in self._packets():
            try:
                yield from self._codec.decode(packet)
            except av.InvalidDataError:
                self._damaged = True  # As in any player, a damaged frame does not end the video.

    def _is_complete(self) -> bool:
        """Whether an MP4 has all that its index lists. Its edit list may state more than that."""
        if self._damaged or not self._container.format.name.startswith("mov"):
            return False
        ends = [entry.pos + entry.size for entry in self._video.index_entries]
        return bool(ends) and max(ends) <= self._container.size

    def _decode(self) -> Iterator[DecodedFrame]:
        """Each frame lasts until the next begins, so this runs one frame ahead."""
        aspect = float(self._video.sample_aspect_ratio or 1)
        usual = 1 / float(self._video.guessed_rate or 25)
        shot: DecodedFrame | None = None
        rotation, orientation = None, 1
        lead = self._origin - (self._container.start_time or 0) / av.time_base  # Of the sound.
        for frame in self._frames():
            if frame.rotation != rotation:  # A frame whose side data were read is freed late.
                rotation, orientation = frame.rotation, _orientation(frame)
            if frame.pts is not None:
                start = max(round(float(frame.pts * self._video.time_base) - self._origin, 9), 0)
            else:
                start = 0.0 if shot is None else shot.end
            if shot is not None:
                shot.end = max(start, shot.start)
                yield shot
            shot = _VideoShot(frame, start, aspect, orientation, self._convert)
            shot.end = start + (float(frame.duration * self._video.time_base) or usual)
            if self._beside is not None:
                shot.cues = self._beside.at(start + lead)
            else:
                shot.cues = self._subtitles.at(start + self._origin)
        if shot is not None:
            yield shot
            short = self._stated and shot.end < self._stated - max(_MISSING_END, 3 * usual)
            if short and not self._is_complete():
                raise MediaError(
                    f"{self._name} is truncated: "
                    f"it ends after {shot.end:.1f} of {self._stated:.1f} seconds"
                )
