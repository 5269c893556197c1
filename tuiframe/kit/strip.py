"""A row or a column of items of different lengths, which scrolls to show one of them."""

from collections.abc import Callable

import tuiframe as tf


class Strip:
    """Finds which items of a bar show, such as the titles of tabs. It looks only at those.

    Example:
        ```python
        spans = self.strip.fit(len(titles), lambda at: len(titles[at]) + 2, plane.cols, chosen)
        for index, (x, width) in spans.items():
            plane.put_text(0, x, titles[index], width=width)
        ```
    """

    def __init__(self) -> None:
        self._first = 0
        self._more = False, False

    def fit(
        self, count: int, length: Callable[[int], int], room: int, wanted: int, *, start: int = 0
    ) -> dict[int, tuple[int, int]]:
        """By index, where each item that fits begins, and its length. It scrolls only if it must.

        Args:
            count: How many items there are.
            length: Is given an index, and returns the cells that the item takes.
            room: The cells that there are. An item that is longer than that is cut.
            wanted: The index of the item that must show.
            start: Where the room begins.
        """

        def first_before(last: int) -> int:
            first, used = last, length(last)
            while first and (used := used + length(first - 1)) <= room:
                first -= 1
            return first

        spans: dict[int, tuple[int, int]] = {}
        if count:
            first = min(max(self._first, first_before(wanted)), wanted, first_before(count - 1))
            self._first, used = first, 0
            for index in range(first, count):
                if used + (cells := length(index)) > room and spans:
                    break
                spans[index] = start + used, max(min(cells, room), 0)
                used += cells
        self._more = bool(spans) and 0 not in spans, bool(spans) and count - 1 not in spans
        return spans

    def draw_arrows(self, plane: tf.Plane, theme: tf.Theme) -> None:
        """Draw an arrow at each end of the first row beyond which the last `fit` left items out.

        Args:
            plane: The widget's plane.
            theme: The widget's theme.
        """
        for more, x, arrow in zip(self._more, (0, plane.cols - 1), "‹›", strict=True):
            if more:
                plane.put_text(0, x, arrow, fg=theme.muted)
