"""The panels that the gallery's pages are made of."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Unpack

import tuiframe as tf
from tuiframe.widgets import Panel

_WIDE = 114  # Columns from which a page has room for a third card in each row.


class Card(Panel):
    """A panel. While it shows, `step` is called ten times a second with a rising number."""

    padding = (0, 1)
    width = height = "1fr"

    def __init__(
        self,
        title: str,
        *children: tf.Widget,
        note: str = "",
        step: Callable[[int], object] | None = None,
        first: int = 0,
        **options: Unpack[tf.ContainerOptions],
    ) -> None:
        super().__init__(*children, title=title, subtitle=note, **options)
        if step is not None:
            steps = count(first)
            self.every(0.1, lambda: self.plane is not None and step(next(steps)))


class Shelf(tf.Column):
    """Rows of cards. The third of each row shows only on a wide screen."""

    def __init__(self, *rows: Sequence[tf.Widget]) -> None:
        super().__init__(*(tf.Row(*row, height="1fr") for row in rows))
        self._extras = [card for row in rows for card in row[2:]]

    def on_resize(self, event: tf.Resize) -> None:
        for card in self._extras:
            card.visible = event.cols >= _WIDE
