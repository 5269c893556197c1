"""QR codes."""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import option

Modules: TypeAlias = NDArray[np.bool_]

_QUIET_ZONE = 4
_LEVELS = ("low", "medium", "quartile", "high")
_DARK, _LIGHT = np.zeros(3, np.uint8), np.full(3, 255, np.uint8)


def draw_qr_code(
    plane: tf.Plane,
    data: str | bytes,
    *,
    y: int = 0,
    x: int = 0,
    error_level: str = "medium",
    version: int | None = None,
) -> tuple[int, int]:
    """Draw a QR code and its quiet zone from `(y, x)`, and return the `(rows, cols)` they take.

    If they do not fit whole, nothing is drawn, and a `ValueError` gives the size that they need.

    Args:
        plane: What it is drawn on.
        data: Text, which is encoded as UTF-8, or bytes. At the lowest level 2,953 bytes fit.
        y: The top row.
        x: The left column.
        error_level: As for `QRCode`.
        version: As for `QRCode`.
    """
    modules = _encode(_checked_data(data), _checked_level(error_level), _checked_version(version))
    rows, cols = _size(modules, plane.pile.capabilities)
    if not (0 <= y <= plane.rows - rows and 0 <= x <= plane.cols - cols):
        raise ValueError(
            f"this QR code needs {rows} rows by {cols} columns, which a plane of "
            f"{plane.rows} by {plane.cols} does not have from ({y}, {x})"
        )
    _paint(plane, y, x, modules)
    return rows, cols


def _checked_data(data: object) -> str | bytes:
    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise TypeError(f"a QR code holds a str or bytes, not {kit.quote(data)}")
    return data if isinstance(data, str) else bytes(data)


def _checked_level(level: object) -> str:
    for name in _LEVELS:
        if isinstance(level, str) and level.lower() in (name, name[0]):
            return name
    names = ", ".join(map(repr, _LEVELS))
    raise ValueError(f"an error level is one of {names} or its initial, not {kit.quote(level)}")


def _checked_version(version: Any) -> int | None:
    if version is not None and version not in range(1, 41):
        raise ValueError(
            f"a QR version is from 1 to 40, or None for the smallest, not {kit.quote(version)}"
        )
    return None if version is None else int(version)


@lru_cache(maxsize=16)
def _encode(data: str | bytes, level: str, version: int | None) -> Modules:
    """Which modules are dark, the quiet zone included."""
    import segno

    # Any other mode would have some text scanned as other characters.
    content = data.encode() if isinstance(data, str) else data
    try:
        code = segno.make_qr(
            content, error=level[0], version=version, mode="byte", boost_error=False
        )
    except segno.DataOverflowError:
        raise ValueError(
            f"{len(content)} bytes do not fit in a QR code of version {version or 40} "
            f"at the error level {kit.quote(level)}"
        ) from None
    return np.pad(np.array(code.matrix, np.bool_), _QUIET_ZONE)


def _size(modules: Modules, can: tf.Capabilities) -> tuple[int, int]:
    side = len(modules)
    return ((side + 1) // 2, side) if can.unicode else (side, 2 * side)


def _paint(plane: tf.Plane, y: int, x: int, dark: Modules) -> None:
    can = plane.pile.capabilities
    # Without half blocks, two whole cells make a square.
    dark = np.pad(dark, ((0, 1), (0, 0))) if can.unicode else dark.repeat(2, 0).repeat(2, 1)
    upper, lower = dark[::2], dark[1::2]
    if can.colors:
        glyphs = tf.Blitter.HALF.glyphs[upper + 2 * lower]
        # A dark background behind full blocks closes the seams that some fonts leave.
        ground = np.where((upper & lower)[..., None], _DARK, _LIGHT)
        plane.put_array(y, x, glyphs, fg=(0, 0, 0), bg=ground)
        return
    # The only ink is the terminal's foreground, which is light unless it has said otherwise.
    if can.background is None or sum(can.background) < 384:
        upper, lower = ~upper, ~lower
    ink = tf.Color.DEFAULT
    plane.put_array(y, x, tf.Blitter.HALF.glyphs[upper + 2 * lower], fg=ink, bg=ink)
    if not can.unicode and "reverse" in can.styles:
        plane.put_array(y, x, upper * ord(" "), fg=ink, bg=ink, style=tf.Style.REVERSE)


@kit.near_misses(text="data", value="data", url="data")
@kit.options
class QRCode(tf.Widget):
    """A QR code, dark on light under every theme. With too little room it says what it needs.

    A value with which no code could be made is refused, and the code stays as it was.

    Args:
        data: Text, which is encoded as UTF-8, or bytes. At the lowest level 2,953 bytes fit.
        error_level: `"low"`, `"medium"` (the default), `"quartile"` or `"high"`, or its first
            letter. A higher one survives more damage, and makes a larger code.
        version: From 1 to 40, which fixes the size. By default it is the smallest that fits.

    Example:
        ```python
        QRCode("https://example.org/join", error_level="high")
        ```
    """

    error_level: option[str] = option(default="medium", check=_checked_level)
    version: option[int | None] = option(default=None, check=_checked_version)
    data: option[str | bytes] = option(default="", check=_checked_data, kw_only=False)
    __encoded = kit.part(lambda _: dict[object, Modules](), before_init=True)

    @error_level.validator
    def __try_level(self, level: str) -> str:
        self.__modules(error_level=level)
        return level

    @version.validator
    def __try_version(self, version: int | None) -> int | None:
        self.__modules(version=version)
        return version

    @data.validator
    def __try_data(self, data: str | bytes) -> str | bytes:
        self.__modules(data=data)
        return data

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of the code and its quiet zone."""
        return _size(self.__modules(), self.capabilities)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the code in the middle, if it fits whole."""
        modules = self.__modules()
        rows, cols = _size(modules, self.capabilities)
        if rows <= plane.rows and cols <= plane.cols:
            _paint(plane, (plane.rows - rows) // 2, (plane.cols - cols) // 2, modules)
        else:
            self.draw_too_small(plane, rows, cols)

    def draw_too_small(self, plane: tf.Plane, rows: int, cols: int) -> None:
        """Say, in as many words as fit, that the code needs more room.

        Args:
            plane: The widget's plane.
            rows: The rows that the code needs.
            cols: The columns that it needs.
        """
        for text in (f"QR code needs {rows} rows × {cols} columns", f"{rows}×{cols}"):
            height = tf.text.measure(text, max(plane.cols, 1))[0]
            if height <= plane.rows and plane.cols >= len("columns"):
                break
        area = (max(plane.rows - height, 0) // 2, 0, height, plane.cols)
        tf.draw.paragraph(plane, text, area, fg=self.theme.muted, align="center")

    def __modules(self, **changes: Any) -> Modules:
        recipe = {"data": self.data, "error_level": self.error_level, "version": self.version}
        key = tuple((recipe | changes).values())
        if (modules := self.__encoded.get(key)) is None:
            modules = _encode(*key)
            self.__encoded = {key: modules}
        return modules
