"""The parts that widgets are made of. The built-in widgets use these, and yours can too."""

from typing import TYPE_CHECKING

from tuiframe._lazy import lazy_names
from tuiframe._messages import quote
from tuiframe.app.component import unshadowed
from tuiframe.app.derived import derived
from tuiframe.kit.declaring import argument, assign, callback, near_misses, option, options, part

if TYPE_CHECKING:
    from tuiframe.kit import checks, data, layout, looks, plotting
    from tuiframe.kit.alarm import Alarm
    from tuiframe.kit.feeding import feed, rest
    from tuiframe.kit.lists.adapter import ListAdapter
    from tuiframe.kit.lists.query_line import QueryLine
    from tuiframe.kit.lists.view import ListView
    from tuiframe.kit.lists.viewport import Viewport, Visible
    from tuiframe.kit.long_work import LongWork, Steps
    from tuiframe.kit.mouse import is_click, scroll_with_wheel
    from tuiframe.kit.numbers import format_number, format_rate
    from tuiframe.kit.scrollbar import Scrollbar
    from tuiframe.kit.selection import TextRow, TextSelection
    from tuiframe.kit.strip import Strip
else:
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "alarm": "Alarm",
            "checks": "checks",
            "data": "data",
            "lists.adapter": "ListAdapter",
            "lists.query_line": "QueryLine",
            "lists.view": "ListView",
            "lists.viewport": "Viewport Visible",
            "feeding": "feed rest",
            "layout": "layout",
            "strip": "Strip",
            "long_work": "LongWork Steps",
            "looks": "looks",
            "mouse": "is_click scroll_with_wheel",
            "numbers": "format_number format_rate",
            "plotting": "plotting",
            "scrollbar": "Scrollbar",
            "selection": "TextRow TextSelection",
        },
    )

__all__ = [
    "Alarm",
    "ListAdapter",
    "ListView",
    "LongWork",
    "QueryLine",
    "Scrollbar",
    "Steps",
    "Strip",
    "TextRow",
    "TextSelection",
    "Viewport",
    "Visible",
    "argument",
    "assign",
    "callback",
    "checks",
    "data",
    "derived",
    "feed",
    "format_number",
    "format_rate",
    "is_click",
    "layout",
    "looks",
    "near_misses",
    "option",
    "options",
    "part",
    "plotting",
    "quote",
    "rest",
    "scroll_with_wheel",
    "unshadowed",
]
