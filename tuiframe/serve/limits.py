"""What one viewer may cost."""

import math
from dataclasses import dataclass, fields
from numbers import Integral, Real


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What a server allows its viewers.

    Args:
        viewers: How many may watch at once. One more is told that the server is full.
        rows: The most rows that an app gets. The rest of a window stays empty.
        cols: The most columns that an app gets.
        pixels: The largest window, in pixels, that gets bitmaps. A larger one gets pictures made
            of cells.
        input_rate: Bytes a second of keys and mouse reports. Faster input waits, and none is lost.
            Pasted text may come 256 times as fast.
        paste_size: The largest paste, in bytes. A larger one arrives as a `Paste` with an `error`.
        login_time: Seconds from connecting to the start of the app. Then the connection is closed.
        stall_time: Seconds for which a viewer may take no output, or give no sign of life. Then
            the viewer's app is stopped.

    Example:
        ```python
        limits = tf.serve.Limits(viewers=20, paste_size=10_000)
        ```
    """

    viewers: int = 250
    rows: int = 200
    cols: int = 500
    pixels: int = 3840 * 2160
    input_rate: int = 8192
    paste_size: int = 1 << 20
    login_time: float = 30
    stall_time: float = 60

    def __post_init__(self) -> None:
        for field in fields(self):
            value, whole = getattr(self, field.name), field.type is int
            if isinstance(value, bool) or not isinstance(value, Integral if whole else Real):
                kind = "a whole number" if whole else "a number of seconds"
                raise TypeError(f"the limit {field.name} is {kind}, not {value!r}")
            if not 0 < float(value) < math.inf:
                raise ValueError(f"the limit {field.name} must be above 0 and finite, not {value}")
