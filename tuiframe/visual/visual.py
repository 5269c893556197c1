"""The visual: pixels in memory, and the way to put them on a plane."""

from __future__ import annotations

import io
import math
from collections.abc import AsyncGenerator, Sequence
from operator import index as as_int
from typing import TYPE_CHECKING, Any, Self, Unpack

from tuiframe.engine.blocks import Blitter
from tuiframe.engine.color import ColorLike
from tuiframe.engine.geometry import Align, RectLike, checked_size
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.visual import blitting
from tuiframe.visual import pixels as rgba
from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.fitting import BlitGeometry, BlitOptions, Scale, plan_blit
from tuiframe.visual.pixels import RGBA, PixelLike, Pixels

if TYPE_CHECKING:
    import os
    from typing import BinaryIO

    from numpy.typing import NDArray
    from PIL.Image import Image

    from tuiframe.visual.reader import Reader


class Visual:
    """A picture, or the current frame of an animation or a video. Make one with a `from_` method.

    Positions and sizes are in pixels. Edits change the current frame only.
    """

    def __init__(self, shot: DecodedFrame, reader: Reader | None = None) -> None:
        if not isinstance(shot, DecodedFrame):
            raise TypeError(
                "make a Visual with Visual.from_file, from_array or another from_ method"
            )
        self._shot, self._reader = shot, reader

    @classmethod
    def from_file(cls, file: str | os.PathLike[str] | BinaryIO, *, url: bool = False) -> Self:
        """Open a picture, an animation or a video, from a path or a binary file object.

        The content decides the format. A path is a local file, unless `url` lets FFmpeg open it.
        Raises `MediaError`.
        """
        from tuiframe.visual.opening import open_media

        return cls(*open_media(file, url=url))

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        """Open the content of a file."""
        return cls.from_file(io.BytesIO(data))

    @classmethod
    def from_image(cls, image: Image) -> Self:
        """Copy the current frame of a Pillow image, upright and in sRGB."""
        from tuiframe.visual.stills import from_image

        return cls(DecodedFrame(from_image(image)))

    @classmethod
    def from_array(cls, array: NDArray[Any]) -> Self:
        """Copy a uint8 array: `(rows, cols)` of grey, or with a last axis of RGB or RGBA."""
        return cls(DecodedFrame(rgba.from_array(array)))

    @classmethod
    def from_buffer(
        cls,
        data: bytes | bytearray | memoryview,
        rows: int,
        cols: int,
        *,
        format: str = "rgba",
        stride: int | None = None,
        alpha: int | None = None,
        palette: Sequence[PixelLike] | None = None,
        index_size: int = 1,
    ) -> Self:
        """Copy raw pixels whose rows begin `stride` bytes apart.

        `format` is "rgba" or "bgra"; "rgb", "bgr", "rgbx" or "bgrx", which take an `alpha`; or
        "indexed", with a `palette` and little-endian indices of `index_size` bytes.
        """
        size = checked_size(rows, cols)
        return cls(
            DecodedFrame(rgba.from_buffer(data, *size, format, stride, alpha, palette, index_size))
        )

    @classmethod
    def from_plane(
        cls, plane: Plane, *, blitter: Blitter | str = Blitter.HALF, region: RectLike | None = None
    ) -> Self:
        """Read back the pixels that `blitter` drew on a plane, or on `(y, x, rows, cols)` of it."""
        return cls(DecodedFrame(blitting.read_back(plane, Blitter(blitter), region)))

    def __repr__(self) -> str:
        source = "" if self._reader is None else f" of {self._reader.name} at {self.time:.2f} s"
        return f"<Visual {self.size[0]}×{self.size[1]}{source}>"

    @property
    def pixels(self) -> Pixels:
        """The `(rows, cols, 4)` RGBA array itself: writing to it changes the visual."""
        return self._shot.pixels

    @property
    def size(self) -> tuple[int, int]:
        """`(rows, cols)` of pixels."""
        return self._shot.size

    def copy(self) -> Visual:
        """The current frame, as a still of its own."""
        return Visual(self._shot.with_pixels(self.pixels.copy()))

    def __getitem__(self, position: tuple[int, int]) -> RGBA:
        """The `(red, green, blue, alpha)` at `(y, x)`."""
        red, green, blue, alpha = self.pixels[self._inside(*position)].tolist()
        return red, green, blue, alpha

    def __setitem__(self, position: tuple[int, int], color: PixelLike) -> None:
        """Set the pixel at `(y, x)` to a colour or to `(red, green, blue, alpha)`."""
        self.pixels[self._inside(*position)] = rgba.to_pixel(color)

    def flood_fill(self, y: int, x: int, color: PixelLike) -> int:
        """Recolour the area of equal pixels around `(y, x)`, and return how many it has."""
        from tuiframe.engine.draw.flood import _connected

        pixel, words = rgba.to_pixel(color), rgba.packed(self.pixels)
        area = _connected(words == words[self._inside(y, x)], y, x)
        self.pixels[area] = pixel
        return int(area.sum())

    def resize(self, rows: int, cols: int, *, interpolate: bool = True) -> None:
        """Scale to a new size. Without `interpolate`, only the original colours appear."""
        rgba.checked_pixel_count(*checked_size(rows, cols))
        pixels = rgba.resample(self.pixels, rows, cols, interpolate=interpolate)
        self._shot = self._shot.with_pixels(pixels)

    def rotate(self, degrees: float, *, interpolate: bool = True) -> None:
        """Turn clockwise by any angle. The visual grows to fit, with transparent corners."""
        pixels = rgba.rotate(self.pixels, degrees, interpolate=interpolate)
        self._shot = self._shot.with_pixels(pixels)

    def blit(
        self,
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
    ) -> Plane:
        """Draw on a plane, or on a new plane of a pile or (with `child`) of a plane; return it.

        `y` and `x` are a cell or an alignment. `scale` fits the picture, or its `region` of
        pixels, to `size` cells, or else to the rest of the target. `blend` mixes it with what lies
        below, and pixels of `color_key` are transparent. A blitter that the terminal lacks gives
        way to the next best, or with `degrade` off is a `ValueError`. `pixel_offset` shifts a
        bitmap within its first cell.
        """
        shot = self._shot
        plan = plan_blit(
            shot.size,
            target,
            y=y,
            x=x,
            blitter=blitter,
            scale=scale,
            size=size,
            region=region,
            child=child,
            blend=blend,
            color_key=color_key,
            interpolate=interpolate,
            degrade=degrade,
            pixel_offset=pixel_offset,
        )
        return blitting.put(blitting.draw(shot, plan), plan, target)

    async def blit_async(self, target: Plane | Pile, **options: Unpack[BlitOptions]) -> Plane:
        """`blit`, with the scaling and encoding done on a worker thread."""
        from tuiframe.visual.playback import draw_off_loop

        plan, drawing = await draw_off_loop(self._shot, target, options)
        return blitting.put(drawing, plan, target)

    def geometry(self, target: Plane | Pile, **options: Unpack[BlitOptions]) -> BlitGeometry:
        """What `blit` would do with the same arguments."""
        return plan_blit(self.size, target, **options).geometry

    @property
    def animated(self) -> bool:
        """Whether this is an animation or a video."""
        return self._reader is not None

    @property
    def time(self) -> float:
        """When the current frame begins, in seconds."""
        return self._shot.start

    @property
    def frame_duration(self) -> float:
        """How long the current frame shows, in seconds; 0 for a still."""
        return self._shot.end - self._shot.start

    @property
    def duration(self) -> float | None:
        """The length in seconds: 0 for a still, and None if the file does not tell."""
        return 0.0 if self._reader is None else self._reader.decoder.duration

    @property
    def subtitle(self) -> str:
        """The text of the current frame's subtitles, or ""."""
        return "\n".join(cue.text for cue in self._shot.cues if cue.text)

    def subtitle_plane(self, parent: Plane, *, region: RectLike | None = None) -> Plane | None:
        """A new child of `parent` with the current frame's subtitles, or None if it has none.

        `region` is the `(y, x, rows, cols)` of `parent` that the video takes, if not all of it.
        """
        from tuiframe.visual.captions import caption_plane

        return caption_plane(self._shot.cues, parent, region)

    def next_frame(self, *, loop: bool = False) -> bool:
        """Go to the next frame. After the last, return False and stay, or with `loop` rewind."""
        if self._reader is not None and self._reader.step():
            self._shot = self._reader.current
            return True
        if loop:
            self.seek(0)
        return False

    def seek(self, seconds: float) -> None:
        """Go to the frame that shows at a time, or to the nearest end."""
        if math.isnan(seconds):
            raise ValueError("cannot seek to a time that is not a number")
        if self._reader is not None:
            self._reader.seek(max(seconds, 0))
            self._shot = self._reader.current

    def stream(self, *, speed: float = 1.0, loop: bool = False) -> AsyncGenerator[Visual, None]:
        """Yield each frame from the current one on, as a still, when it is due.

        Decoding is done on a worker thread. Frames that the consumer is too slow for are dropped.
        """
        from tuiframe.visual.playback import stream

        if not 0 < speed < math.inf:
            raise ValueError(f"speed is a positive number, not {speed}")
        return stream(self, speed, loop)

    async def play(
        self,
        plane: Plane,
        *,
        speed: float = 1.0,
        loop: bool = False,
        subtitles: bool = True,
        **options: Unpack[BlitOptions],
    ) -> None:
        """Blit each frame of `stream` to a plane, with its subtitles, and show it."""
        from tuiframe.visual.playback import play

        await play(self.stream(speed=speed, loop=loop), plane, subtitles, options)

    def close(self) -> None:
        """Release the file of an animation or a video. The current frame stays usable."""
        if self._reader is not None:
            self._reader.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _inside(self, y: int, x: int) -> tuple[int, int]:
        rows, cols = self.size
        if not (0 <= as_int(y) < rows and 0 <= as_int(x) < cols):
            raise IndexError(f"({y}, {x}) is outside {rows} by {cols} pixels")
        return y, x
