"""Keeps the cells of what is drawn the same in frame after frame."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from tuiframe.engine.geometry import NOWHERE, Box, enclose
from tuiframe.engine.plane import Plane

T = TypeVar("T")


class DrawCache:
    """Copies back the cells that a function drew the last time, while nothing has changed.

    Example:
        ```python
        import tuiframe as tf
        from tuiframe import kit


        class Framed(tf.Widget):
            __frame = kit.part(lambda self: kit.plotting.DrawCache())

            def draw(self, plane):
                self.__frame.draw(plane, self.theme, lambda: tf.draw.box(plane))
        ```
    """

    def __init__(self) -> None:
        self._key: object = None
        self._saved: tuple[Any, ...] = ()

    def draw(self, plane: Plane, key: object, function: Callable[[], T]) -> T:
        """Call the function, or repeat what it drew and returned.

        It is called whenever other cells are drawn already in the rectangle that it draws in.

        Args:
            plane: The plane that it draws on. It must not make planes of its own.
            key: All that it depends on, but the plane's size. It is compared with `==`.
            function: Draws.
        """
        written, key = plane._written, (plane._rows, plane._cols, key)
        taken = [*written, plane._drawn_box]
        if key == self._key and _is_clear(self._saved[0], taken):
            box, cells, wide, translucent, result = self._saved
            plane._check_drawable()
            plane._cells[:, box[0] : box[2], box[1] : box[3]] = cells
            plane._wide |= wide
            plane._translucent |= translucent
            plane._touch(box)
            return result  # type: ignore[no-any-return]
        self._key, made = None, function()
        # After very many writes the plane starts a new list, and long clusters need their handles.
        if plane._written is written and not plane._handles:
            new = written[len(taken) - 1 :]
            if _is_clear(box := enclose(new) if new else NOWHERE, taken):
                cells = plane._cells[:, box[0] : box[2], box[1] : box[3]].copy()
                self._key, self._saved = key, (box, cells, plane._wide, plane._translucent, made)
        return made


def _is_clear(box: Box, taken: list[Box]) -> bool:
    top, left, bottom, right = box
    for other in taken:
        if other[0] < bottom and top < other[2] and other[1] < right and left < other[3]:
            return False
    return True
