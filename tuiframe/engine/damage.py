"""Joins damaged boxes into as many patches as are worth their cost."""

from tuiframe.engine.geometry import Box, area, enclose, union

MAX_PATCHES = 32
_PATCH_COST = 2000  # The fixed cost of one more patch, in cells' worth of work.


def distinct(boxes: list[Box]) -> list[Box]:
    """At most `MAX_PATCHES` boxes over the same cells, and over few others."""
    if len(boxes) <= MAX_PATCHES:
        return boxes
    boxes = sorted(set(boxes))
    joined: list[Box] = []
    top, left, bottom, right = boxes[0]  # The box that grows. None that follows begins higher.
    for its_top, its_left, its_bottom, its_right in boxes:
        least = left if left < its_left else its_left
        most = right if right > its_right else its_right
        lowest = bottom if bottom > its_bottom else its_bottom
        apart = (bottom - top) * (right - left) + (its_bottom - its_top) * (its_right - its_left)
        if (lowest - top) * (most - least) <= 2 * apart:
            left, bottom, right = least, lowest, most
        elif len(joined) + 1 < MAX_PATCHES:
            joined.append((top, left, bottom, right))
            top, left, bottom, right = its_top, its_left, its_bottom, its_right
        else:
            return [enclose(boxes)]
    return [*joined, (top, left, bottom, right)]


def coalesce(boxes: list[Box]) -> list[Box]:
    """Fewer boxes over the same cells: two are joined when that is cheaper than one more patch."""
    if len(boxes) <= 1:
        return boxes
    boxes, whole = distinct(boxes), enclose(boxes)
    if area(whole) <= sum(map(area, boxes)):
        return [whole]
    joined: list[Box] = []
    for box in dict.fromkeys(boxes):
        for other in joined[:]:
            both = union(box, other)
            if area(both) <= area(box) + area(other) + _PATCH_COST:
                joined.remove(other)
                box = both
        joined.append(box)
    return joined
