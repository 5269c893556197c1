"""Pages behind a row of titles."""

from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate
from typing import Unpack

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, layout, looks, option

_BAR = 2  # The rows of the titles and of the line under them.
_ARROW = 2  # The columns that each end gives up when the titles do not fit.
_CROSS = 2  # The columns that a tab's close button adds.


def _checked_closable(value: object) -> bool | Callable[[str], object]:
    return value if callable(value) else checks.flag(value)


class _Titles:
    """The title of each page, and the page of each title."""

    def __init__(self) -> None:
        self.of: dict[tf.Widget, str] = {}
        self.pages: dict[str, tf.Widget] = {}

    def check_new(self, title: object) -> None:
        if not isinstance(title, str):
            raise TypeError(f"the title of a tab is a str, not {kit.quote(title)}")
        if title in self.pages:
            raise ValueError(f"there is already a tab {kit.quote(title)}")

    def find(self, title: str) -> tf.Widget:
        if (page := self.pages.get(title)) is None:
            raise ValueError(
                f"there is no tab {kit.quote(title)}; the titles are {list(self.pages)[:20]}"
            )
        return page

    def put(self, page: tf.Widget, title: str) -> None:
        old, self.pages[title], self.of[page] = self.of.get(page), page, title
        if old is not None:
            del self.pages[old]


@kit.near_misses(active="value", selected="value", current="value")
@kit.options
class Tabs(tf.Widget):
    """Shows one of several pages. The others go on running, and keep their state.

    A page that is `disabled` has a tab that cannot be chosen. One that is not `visible` has none.

    Args:
        pages: Widgets by title.
        value: The title of the page that shows. By default it is the first.
        closable: Whether the user may close a tab: with its ×, the middle button, or Delete on
            the bar. A function is given each title, and says so for that tab.
        on_change: Is called with the title when the user switches.
        on_close: Is called with the title when the user has closed a tab.

    Example:
        ```python
        Tabs({"Traffic": Plot(), "Errors": Log()}, value="Errors")
        ```
    """

    focusable = True
    closable: option[bool | Callable[[str], object]] = option(
        default=False, check=_checked_closable, added=True
    )
    on_change: Callable[[str], object] | None = kit.callback()
    on_close: Callable[[str], object] | None = kit.callback()
    __chosen = tf.state[tf.Widget | None](None)
    __pointed = tf.state[tuple[tf.Widget | None, bool]]((None, False))  # And if on its cross.
    __titles = kit.part(lambda _: _Titles())
    __strip = kit.part(lambda _: kit.Strip())
    __last_focused = kit.part(lambda _: dict[tf.Widget, tf.Widget]())
    __laid_out: tuple[tf.Widget, ...] = ()  # The pages that had tabs at the last layout.
    __place = 0  # Of the page that shows, so that its neighbour follows when it goes.

    def __init__(
        self,
        pages: Mapping[str, tf.Widget] | None = None,
        *,
        value: str | None = None,
        closable: bool | Callable[[str], object] | None = None,
        on_change: Callable[[str], object] | None = None,
        on_close: Callable[[str], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        if not isinstance(pages, Mapping | None):
            raise TypeError(
                f'pages are given by title, as in {{"Home": widget}}, not {kit.quote(pages)}'
            )
        for title, page in (pages or {}).items():
            self.add(title, page)
        kit.assign(self, value=value, closable=closable, on_change=on_change, on_close=on_close)

    @property
    def pages(self) -> dict[str, tf.Widget]:
        """The pages by title, in order. Change them with `add`, `rename` and `close`."""
        titles = self.__titles.of
        return {titles[page]: page for page in self.children if page in titles}

    @property
    def value(self) -> str | None:
        """The title of the page that shows. Assign one to switch."""
        page = self.__page()
        return None if page is None else self.__titles.of.get(page)

    @value.setter
    def value(self, title: str) -> None:
        self.__switch(self.__titles.find(title))

    def add(self, title: str, page: tf.Widget, *, index: int | None = None) -> None:
        """Add a page.

        Args:
            title: The text of its tab, which no other tab has.
            page: The widget.
            index: Its place among the pages. By default it is the last.
        """
        self.__titles.check_new(title)
        showing = self.__page()
        kit.unshadowed(self).mount(checks.widget(page), index=index)
        self.__titles.put(page, title)
        self.__chosen = showing or self.__page()

    def rename(self, title: str, new_title: str) -> None:
        """Give a tab another title.

        Args:
            title: The title that it has.
            new_title: One that no other tab has.
        """
        page = self.__titles.find(title)
        if new_title != title:
            self.__titles.check_new(new_title)
            self.__titles.put(page, new_title)
            kit.unshadowed(self).refresh()

    def close(self, title: str) -> None:
        """Remove a page, as its own `remove()` does. If it shows, its neighbour takes its place.

        Args:
            title: The title of its tab.
        """
        kit.unshadowed(self.__titles.find(title)).remove()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The bar over the largest page, so that switching moves nothing else."""
        height, width = super().measure(max(rows - _BAR, 0), cols)
        if width is not None:
            width = max(width, sum(map(self.__width, self.__tabs())))
        return None if height is None else height + _BAR, width

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Put the page that shows under the bar."""
        showing, self.__laid_out = self.__page(), self.__tabs()
        if showing is not self.__chosen:
            self.__chosen = showing
        if showing is not None:
            self.__place = self.__laid_out.index(showing)
            yield showing, (_BAR, 0, *layout.fit(showing, max(rows - _BAR, 0), cols))

    def draw(self, plane: tf.Plane) -> None:
        """Draw the titles, and a line that is heavy under the one that shows."""
        theme, showing, unicode = self.theme, self.__page(), self.capabilities.unicode
        tf.draw.hline(plane, 1, 0, plane.cols, fg=theme.border)
        for page, (x, width) in self.__spans().items():
            cross = _CROSS if self.__has_cross(page, width) else 0
            self.draw_title(plane, tf.Rect(0, x, 1, width - cross), self.__titles.of[page])
            if cross:
                pen, hot = self.__pen(page), self.hovered and self.__pointed == (page, True)
                pen["fg"] = theme.error if hot else theme.muted
                plane.put_text(0, x + width - cross - 1, " × " if unicode else " x ", **pen)
            if page is showing:
                line = looks.Pen(fg=theme.accent) if self.enabled else looks.disabled(theme)
                plane.put_text(1, x, ("━" if unicode else "=") * width, **line)
        self.__strip.draw_arrows(plane, theme)

    def draw_title(self, plane: tf.Plane, region: tf.Rect, title: str) -> None:
        """Draw one tab. Override it to draw tabs another way.

        Args:
            plane: The plane of the whole widget.
            region: The tab's part of the bar.
            title: Its title.
        """
        pen = self.__pen(self.__titles.pages.get(title))
        if "bg" in pen:
            tf.draw.fill(plane, region, **pen)
        plane.put_text(0, region.x, title, width=region.cols, align="center", **pen)

    def on_reveal(self, child: tf.Widget, region: tf.Rect) -> None:
        """Switch to the page that holds what should come into view."""
        if child in self.__titles.of and child.visible:
            self.__chosen = child

    def on_child_removed(self, child: tf.Widget) -> None:
        """Take away the page's tab."""
        if (title := self.__titles.of.pop(child, None)) is not None:
            del self.__titles.pages[title]
        self.__last_focused.pop(child, None)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """The arrows, Home, End and Delete work while the bar itself has the focus."""
        if event.action == "release" or not self.focused:
            return False
        if event.name in ("left", "right"):
            self.__step(1 if event.name == "right" else -1)
        elif event.name in ("home", "end"):
            pages = self.__tabs()[:: 1 if event.name == "home" else -1]
            self.__choose(next((page for page in pages if not page.disabled), None))
        else:
            return event.name == "delete" and self.__close_for_user(self.__page())
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click chooses a tab, and the wheel steps through them."""
        page, on_cross, spans = None, False, self.__spans() if 0 <= event.y < _BAR else {}
        for each, (x, width) in spans.items():
            if 0 <= event.x - x < width:
                near_end = not event.y and event.x - x >= width - _CROSS - 1
                page, on_cross = each, near_end and self.__has_cross(each, width)
        if (page, on_cross) != self.__pointed:
            self.__pointed = page, on_cross
        if not spans:
            return False
        if event.action == "wheel":
            self.__step(1 if event.button in ("down", "right") else -1, around=False)
        elif not kit.is_click(event) or on_cross:
            middle = event.action == "press" and event.button == "middle"
            return (middle or kit.is_click(event)) and self.__close_for_user(page)
        elif page is not None:
            self.__choose(page)
        elif len(spans) < len(self.__laid_out):
            self.__step(-1 if event.x < _ARROW else 1, around=False)
        return True

    @tf.binding("ctrl+pagedown", anywhere=True)
    def next(self) -> None:
        """Switch to the next tab, going round."""
        self.__step(1)

    @tf.binding("ctrl+pageup", anywhere=True)
    def previous(self) -> None:
        """Switch to the tab before, going round."""
        self.__step(-1)

    def __tabs(self) -> tuple[tf.Widget, ...]:
        titles = self.__titles.of
        return tuple([page for page in self.children if page in titles and page.visible])

    def __page(self) -> tf.Widget | None:
        """The page that was chosen, or if that has gone, the nearest that can be."""
        chosen = self.__chosen
        if chosen is not None and chosen in self.__titles.of and chosen.visible:
            return chosen
        pages = self.__tabs()
        nearest = pages[self.__place :] + pages[: self.__place][::-1]
        return min(nearest, key=lambda page: page.disabled, default=None)

    def __pen(self, page: tf.Widget | None) -> looks.Pen:
        theme, flat = self.theme, looks.is_flat(self.theme)
        if page is not None and not page.enabled:
            return looks.disabled(theme)
        if page is self.__page():
            pen = looks.selected(theme) if self.focused else looks.Pen(fg=theme.text)
            return pen | looks.Pen(style=pen.get("style", tf.Style.NONE) | tf.Style.BOLD)
        if self.hovered and page is self.__pointed[0]:
            return looks.hovered(theme) | looks.Pen(fg=theme.text)
        return looks.Pen(fg=theme.text if flat else theme.muted)

    def __step(self, direction: int, *, around: bool = True) -> None:
        pages, showing = self.__tabs()[::direction], self.__page()
        if showing is not None:
            at = pages.index(showing)
            order = pages[at + 1 :] + (pages[:at] if around else ())
            self.__choose(next((page for page in order if not page.disabled), None))

    def __choose(self, page: tf.Widget | None) -> None:
        if page is not None and page is not self.__page() and not page.disabled:
            self.__switch(page)
            kit.unshadowed(self).emit(self.on_change, self.__titles.of[page])

    def __close_for_user(self, page: tf.Widget | None) -> bool:
        if page is None or not self.__may_close(page):
            return False
        me, title, showed = kit.unshadowed(self), self.__titles.of[page], page is self.__page()
        Tabs.close(self, title)
        me.emit(self.on_close, title)
        if showed and (following := self.value) is not None:
            me.emit(self.on_change, following)
        return True

    def __switch(self, page: tf.Widget) -> None:
        """Show a page. A focus that was in the last one goes back to where it was in this one."""
        old, self.__chosen = self.__page(), page
        if old is None or old is page or not old.focus_within:
            return
        if (focused := self.app.focused) is not None:
            self.__last_focused[old] = focused
        last = self.__last_focused.get(page)
        if last is not None and last.focusable and _shows_in(last, page):
            kit.unshadowed(last).focus()

    def __may_close(self, page: tf.Widget) -> bool:
        closable = Tabs.closable.value_in(self)
        allowed = closable(self.__titles.of[page]) if callable(closable) else closable
        return bool(allowed) and not page.disabled

    def __has_cross(self, page: tf.Widget, width: int) -> bool:
        return width > 2 * _CROSS + 1 and self.__may_close(page)

    def __width(self, page: tf.Widget) -> int:
        return tf.text.width(self.__titles.of[page]) + 4 + _CROSS * self.__may_close(page)

    def __spans(self) -> dict[tf.Widget, tuple[int, int]]:
        """The `(x, cols)` of the tabs that fit, scrolled just enough to show the chosen one."""
        pages, cols = self.__laid_out, self.size[1]

        def width(index: int) -> int:
            return self.__width(pages[index]) if pages[index] in self.__titles.of else 0

        ends = accumulate(map(width, range(len(pages))))
        margin = _ARROW if cols > 2 * _ARROW and any(end > cols for end in ends) else 0
        spans = self.__strip.fit(len(pages), width, cols - 2 * margin, self.__place, start=margin)
        return {pages[at]: span for at, span in spans.items() if pages[at] in self.__titles.of}


def _shows_in(widget: tf.Widget | None, page: tf.Widget) -> bool:
    while widget is not None and widget.visible and widget is not page:
        widget = widget.parent
    return widget is page and page.visible
