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

    Example:
        ```python
        photo = tf.Visual.from_file("cat.jpg")
        photo.blit(plane, blitter="pixel", scale="scale")
        ```
    """

    def __init__(self, shot: DecodedFrame, reader: Reader | None = None) -> None:
        if not isinstance(shot, DecodedFrame):
            raise TypeError(
                "make a Visual with Visual.from_file, from_array or another from_ method"
            )
        self._shot, self._reader = shot, reader

    @classmethod
    def from_file(cls, file: str | os.PathLike[str] | BinaryIO, *, url: bool = False) -> Self:
        """Open a picture, an animation or a video. The content decides the format.

        Args:
            file: A path, or a binary file object.
            url: Whether FFmpeg may open `file` as a URL. Without it, a path is a local file.

        Raises:
            MediaError: The file cannot be shown.
        """
        from tuiframe.visual.opening import open_media

        return cls(*open_media(file, url=url))

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        """Open the content of a file.

        Args:
            data: All the bytes of the file.
        """
        return cls.from_file(io.BytesIO(data))

    @classmethod
    def from_image(cls, image: Image) -> Self:
        """Copy the current frame of a Pillow image, upright and in sRGB.

        Args:
            image: An image of any mode.
        """
        from tuiframe.visual.stills import from_image

        return cls(DecodedFrame(from_image(image)))

    @classmethod
    def from_array(cls, array: NDArray[Any]) -> Self:
        """Copy a numpy array.

        Args:
            array: uint8 values: `(rows, cols)` of grey, or with a last axis of RGB or RGBA.
        """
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
        """Copy raw pixels.

        Args:
            data: The pixels, row after row.
            rows: The height.
            cols: The width.
            format: "rgba", "bgra", "rgb", "bgr", "rgbx", "bgrx" or "indexed".
            stride: The bytes from the start of one row to the start of the next.
            alpha: The alpha of all pixels, from 0 to 255, for a format that has none.
            palette: The colours of the "indexed" format.
            index_size: The bytes of each index, lowest byte first.
        """
        size = checked_size(rows, cols)
        return cls(
            DecodedFrame(rgba.from_buffer(data, *size, format, stride, alpha, palette, index_size))
        )

    @classmethod
    def from_plane(
        cls, plane: Plane, *, blitter: Blitter | str = Blitter.HALF, region: RectLike | None = None
    ) -> Self:
        """Read back the pixels of a plane that was blitted to.

        Args:
            plane: The plane.
            blitter: The blitter that drew it.
            region: The `(y, x, rows, cols)` of cells to read, if not all.
        """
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
        """Recolour an area of equal pixels, and return how many it has.

        Args:
            y: The row of one pixel of the area.
            x: Its column.
            color: A colour, or `(red, green, blue, alpha)`.
        """
        from tuiframe.engine.draw.flood import _connected

        pixel, words = rgba.to_pixel(color), rgba.packed(self.pixels)
        area = _connected(words == words[self._inside(y, x)], y, x)
        self.pixels[area] = pixel
        return int(area.sum())

    def resize(self, rows: int, cols: int, *, interpolate: bool = True) -> None:
        """Scale to a new size.

        Args:
            rows: The new height.
            cols: The new width.
            interpolate: If off, only the original colours appear.
        """
        rgba.checked_pixel_count(*checked_size(rows, cols))
        pixels = rgba.resample(self.pixels, rows, cols, interpolate=interpolate)
        self._shot = self._shot.with_pixels(pixels)

    def rotate(self, degrees: float, *, interpolate: bool = True) -> None:
        """Turn clockwise. The visual grows to fit, with transparent corners.

        Args:
            degrees: Any angle.
            interpolate: If off, only the original colours appear.
        """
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
        """Draw the picture, and return the plane that holds it.

        Args:
            target: A plane to draw on, or a pile, which gets a new plane.
            y: A row of the target, or "start", "center" or "end".
            x: A column of the target, or one of the same words.
            blitter: How pixels become cells. Without it, `scale` decides.
            scale: How the picture is fitted to its room.
            size: The room, as `(rows, cols)` of cells. Without it, the rest of the target.
            region: The `(y, x, rows, cols)` of pixels to use. A negative length goes to the edge.
            child: Draw on a new child of the plane, of just the picture's size.
            blend: Mix the picture with what lies below.
            color_key: Pixels of this colour are transparent.
            interpolate: If off, scaling uses only the original colours.
            degrade: If the terminal lacks the blitter, the next best is used. If this is off,
                that is a `ValueError`.
            pixel_offset: Moves a bitmap by `(y, x)` pixels, less than a cell.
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
        """`blit`, with the scaling and encoding done on a worker thread.

        Args:
            target: A plane or a pile.
            **options: Those of `blit`.
        """
        from tuiframe.visual.playback import draw_off_loop

        plan, drawing = await draw_off_loop(self._shot, target, options)
        return blitting.put(drawing, plan, target)

    def geometry(self, target: Plane | Pile, **options: Unpack[BlitOptions]) -> BlitGeometry:
        """What `blit` would do with the same arguments. Nothing is drawn.

        Args:
            target: A plane or a pile.
            **options: Those of `blit`.
        """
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
        """A new plane with the current frame's subtitles, or None if it has none.

        Args:
            parent: The plane that shows the video.
            region: The `(y, x, rows, cols)` of `parent` that the video takes, if not all of it.
        """
        from tuiframe.visual.captions import caption_plane

        return caption_plane(self._shot.cues, parent, region)

    def next_frame(self, *, loop: bool = False) -> bool:
        """Go to the next frame. After the last, return False.

        Args:
            loop: After the last frame, go back to the first.
        """
        if self._reader is not None and self._reader.step():
            self._shot = self._reader.current
            return True
        if loop:
            self.seek(0)
        return False

    def seek(self, seconds: float) -> None:
        """Go to the frame that shows at a time, or to the nearest end.

        Args:
            seconds: The time from the start.
        """
        if math.isnan(seconds):
            raise ValueError("cannot seek to a time that is not a number")
        if self._reader is not None:
            self._reader.seek(max(seconds, 0))
            self._shot = self._reader.current

    def stream(self, *, speed: float = 1.0, loop: bool = False) -> AsyncGenerator[Visual, None]:
        """Yield each frame from the current one on, as a still, when it is due.

        Decoding is done on a worker thread. Frames that the consumer is too slow for are dropped.

        Args:
            speed: 2 plays twice as fast.
            loop: Start again at the end.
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
        """Blit each frame of `stream` to a plane, and show it.

        Args:
            plane: A plane of a running engine.
            speed: 2 plays twice as fast.
            loop: Start again at the end.
            subtitles: Whether subtitles show.
            **options: Those of `blit`.
        """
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
