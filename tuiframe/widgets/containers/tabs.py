"""Pages behind a row of titles."""

from collections.abc import Callable, Iterable, Mapping
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_widget
from tuiframe.kit.looks import (
    Pen,
    disabled_pen,
    draw_overflow,
    first_shown,
    is_click,
    is_flat,
    selected_pen,
)
from tuiframe.kit.old_options import assign, callback, needs_init

_BAR = 2  # The rows of the titles and of the line under them.
_ARROW = 2  # The columns that each end gives up when the titles do not fit.


@needs_init
class Tabs(tf.Widget):
    """Shows one of several pages, given by title. The others go on running, and keep their state.

    A page that is `disabled` has a tab that cannot be chosen. One that is not `visible` has none.
    """

    focusable = True
    on_change: Callable[[str], object] | None = callback()
    _chosen = tf.state[tf.Widget | None](None)
    _pointed = tf.state[str | None](None)

    def __init__(
        self,
        pages: Mapping[str, tf.Widget] | None = None,
        *,
        value: str | None = None,
        on_change: Callable[[str], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        if not isinstance(pages, Mapping | None):
            raise TypeError(f'pages are given by title, as in {{"Home": widget}}, not {pages!r}')
        self._titles: dict[tf.Widget, str] = {}
        self._last_focused: dict[tf.Widget, tf.Widget] = {}
        self._place = 0  # Of the page that shows, so that its neighbour follows when it goes.
        self._scroll = 0
        for title, page in (pages or {}).items():
            self.add(title, page)
        assign(self, value=value, on_change=on_change)

    @property
    def pages(self) -> dict[str, tf.Widget]:
        """The pages by title, in order. Change them with `add` and a page's `remove`."""
        return {self._titles[page]: page for page in self.children if page in self._titles}

    @property
    def value(self) -> str | None:
        """The title of the page that shows. Assign one to switch."""
        page = self._page()
        return None if page is None else self._titles[page]

    @value.setter
    def value(self, title: str) -> None:
        pages = self.pages
        if title not in pages:
            raise ValueError(f"there is no tab {title!r}; the titles are {list(pages)}")
        self._switch(pages[title])

    def add(self, title: str, page: tf.Widget, *, index: int | None = None) -> None:
        """Add a page, at the end or at `index`. Its `remove()` takes it away again."""
        if not isinstance(title, str):
            raise TypeError(f"the title of a tab is a str, not {title!r}")
        if title in self.pages:
            raise ValueError(f"there is already a tab {title!r}")
        showing = self._page()
        self.mount(checked_widget(page), index=index)
        self._titles[page] = title
        self._chosen = showing

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The bar over the largest page, so that switching moves nothing else."""
        height, width = super().measure(max(rows - _BAR, 0), cols)
        titles = sum(map(_width, self._tabs()))
        height = None if height is None else height + _BAR
        return height, None if width is None else max(width, titles)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Put the page that shows under the bar."""
        showing = self._page()
        if showing is not self._chosen:
            self._chosen = showing
        if showing is not None:
            self._place = list(self._tabs().values()).index(showing)
            for child, (_, _, height, width) in super().arrange(max(rows - _BAR, 0), cols):
                if child is showing:
                    yield child, (_BAR, 0, height, width)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the titles, and a line that is heavy under the one that shows."""
        theme, tabs, showing = self.theme, self._tabs(), self.value
        tf.draw.hline(plane, 1, 0, plane.cols, fg=theme.border)
        spans = self._spans()
        for title, (x, width) in spans.items():
            self.draw_title(plane, tf.Rect(0, x, 1, width), title)
            if title == showing:
                line = Pen(fg=theme.accent) if self.enabled else disabled_pen(self)
                glyph = "━" if self.capabilities.unicode else "="
                plane.put_text(1, x, glyph * width, **line)
        draw_overflow(plane, theme, list(tabs), list(spans))

    def draw_title(self, plane: tf.Plane, region: tf.Rect, title: str) -> None:
        """Draw one tab in its region of the bar."""
        theme, flat = self.theme, is_flat(self.theme)
        if not self.pages[title].enabled:
            pen = disabled_pen(self)
        elif title == self.value:
            pen = selected_pen(theme) if self.focused else Pen(fg=theme.text)
            pen["style"] = pen.get("style", tf.Style.NONE) | tf.Style.BOLD
        elif self.hovered and title == self._pointed:
            pen = Pen(fg=theme.text, style=tf.Style.UNDERLINE if flat else tf.Style.NONE)
        else:
            pen = Pen(fg=theme.text if flat else theme.muted)
        if "bg" in pen:
            tf.draw.fill(plane, region, **pen)
        plane.put_text(0, region.x, title, width=region.cols, align="center", **pen)

    def on_reveal(self, child: tf.Widget, region: tf.Rect) -> None:
        """Switch to the page that holds what should come into view."""
        if child in self._titles and child.visible:
            self._chosen = child

    def on_child_removed(self, child: tf.Widget) -> None:
        """Take away the page's tab."""
        self._titles.pop(child, None)
        self._last_focused.pop(child, None)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """The arrows, Home and End switch while the bar itself has the focus."""
        if event.action == "release" or not self.focused:
            return False
        if event.name in ("left", "right"):
            self._step(1 if event.name == "right" else -1)
        elif event.name in ("home", "end") and (usable := self._usable()):
            self._choose(usable[0 if event.name == "home" else -1])
        else:
            return False
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click chooses a tab, and the wheel steps through them."""
        if not 0 <= event.y < _BAR:
            self._pointed = None
            return False
        spans = self._spans()
        self._pointed = next((t for t, (x, w) in spans.items() if 0 <= event.x - x < w), None)
        if event.action == "wheel":
            self._step(1 if event.button in ("down", "right") else -1, around=False)
        elif not is_click(event):
            return False
        elif self._pointed is not None:
            self._choose(self.pages[self._pointed])
        elif len(spans) < len(self._tabs()):
            self._step(-1 if event.x < _ARROW else 1, around=False)
        return True

    @tf.binding("ctrl+pagedown", anywhere=True)
    def next(self) -> None:
        """Switch to the next tab, going round."""
        self._step(1)

    @tf.binding("ctrl+pageup", anywhere=True)
    def previous(self) -> None:
        """Switch to the tab before, going round."""
        self._step(-1)

    def _tabs(self) -> dict[str, tf.Widget]:
        return {title: page for title, page in self.pages.items() if page.visible}

    def _usable(self) -> list[tf.Widget]:
        return [page for page in self._tabs().values() if not page.disabled]

    def _page(self) -> tf.Widget | None:
        """The page that was chosen, or if that has gone, the nearest that can be."""
        pages = list(self._tabs().values())
        if self._chosen in pages:
            return self._chosen
        nearest = pages[self._place :] + pages[: self._place][::-1]
        return min(nearest, key=lambda page: page.disabled, default=None)

    def _step(self, direction: int, *, around: bool = True) -> None:
        pages, showing = list(self._tabs().values())[::direction], self._page()
        if showing is not None:
            at = pages.index(showing)
            for page in pages[at + 1 :] + (pages[:at] if around else []):
                if not page.disabled:
                    self._choose(page)
                    break

    def _choose(self, page: tf.Widget) -> None:
        if page is not self._page() and not page.disabled:
            self._switch(page)
            self.emit(self.on_change, self._titles[page])

    def _switch(self, page: tf.Widget) -> None:
        """Show a page. A focus that was in the last one goes back to where it was in this one."""
        old, self._chosen = self._page(), page
        if old is None or old is page or not old.focus_within:
            return
        if (focused := self.app.focused) is not None:
            self._last_focused[old] = focused
        last = self._last_focused.get(page)
        if last is not None and last.focusable and _shows_in(last, page):
            last.focus()

    def _spans(self) -> dict[str, tuple[int, int]]:
        """The `(x, cols)` of the tabs that fit, scrolled just enough to show the chosen one."""
        titles, cols, showing = list(self._tabs()), self.size[1], self.value
        if showing is None:
            return {}
        widths, x = list(map(_width, titles)), 0
        if sum(widths) > cols > 2 * _ARROW:
            x, cols = _ARROW, cols - _ARROW
        room = cols - x
        self._scroll = first = first_shown(widths, room, titles.index(showing), self._scroll)
        spans: dict[str, tuple[int, int]] = {}
        for title, width in zip(titles[first:], widths[first:], strict=True):
            if spans and x + width > cols:
                break
            spans[title] = x, min(width, room)
            x += width
        return spans


def _width(title: str) -> int:
    return tf.text.width(title) + 4


def _shows_in(widget: tf.Widget | None, page: tf.Widget) -> bool:
    while widget is not None and widget.visible and widget is not page:
        widget = widget.parent
    return widget is page and page.visible
