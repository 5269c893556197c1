"""Joins damaged boxes into as many patches as are worth their cost."""

from tuiframe.engine.geometry import Box, area, enclose, union

MAX_PATCHES = 32
_PATCH_COST = 2000  # The fixed cost of one more patch, in cells' worth of work.


def distinct(boxes: list[Box]) -> list[Box]:
    """At most `MAX_PATCHES` boxes over the same cells, and over few others."""
    if len(boxes) <= MAX_PATCHES:
        return boxes
    boxes = sorted(set(boxes))
    joined = [boxes[0]]
    for box in boxes:
        last = joined[-1]
        both = union(box, last)
        if area(both) <= 2 * (area(box) + area(last)):
            joined[-1] = both
        elif len(joined) < MAX_PATCHES:
            joined.append(box)
        else:
            return [enclose(boxes)]
    return joined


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
