"""Shows the lines of a log, and lets the user scroll, search and select them."""

from typing import Any, Self

import tuiframe as tf
from tuiframe.kit.lists.list_view import Visible
from tuiframe.kit.lists.query import QueriedList, found, marked
from tuiframe.kit.looks import plain

_NOTICE_TIME = 1.5


class LogView(QueriedList):
    """A subclass keeps the lines. Its `_sync` sets the viewport's count, and calls this one."""

    wrap = tf.state(True, check=bool)
    follow = tf.state(True, check=bool)
    """Whether the view keeps to the tail. Scrolling changes it."""

    # A line's number counts from the first that was ever added, so it survives the ring's turning.
    _first = 0
    _match: int | None = None
    _marked: tuple[int, int] | None = None  # Where the selection began, and where it ends.
    _searched_for = ""
    _unseen = 0  # Lines that were added below the view since it stopped following.
    _waiting = 0  # And those that have yet to be added.
    _seek_match = False
    _pressed: int | None = None
    _badge = range(0)
    _notice = tf.state("")
    _notice_timer: tf.Job | None = None
    _rows: dict[tuple[int, int], list[tf.TextLike]]

    def __new__(cls, *args: Any, **options: Any) -> Self:
        self = super().__new__(cls)
        self._rows = {}
        return self

    def _text_at(self, index: int) -> tf.TextLike:
        """A line, to search or to copy."""
        raise NotImplementedError

    def _styled(self, index: int) -> tf.TextLike:
        """A line, to draw."""
        raise NotImplementedError

    @property
    def lines(self) -> list[str]:
        """The text of all lines."""
        raise NotImplementedError

    @property
    def selected(self) -> list[str]:
        """The text of the lines that the user has selected."""
        with self._synced():
            return [plain(self._text_at(index)) for index in self._selection()]

    def render_line(self, line: tf.TextLike) -> tf.TextLike:
        """What a line shows. Override it to colour lines; only those in sight come here."""
        return line

    def _sync(self) -> int:
        self._rows.clear()
        if self.query != self._searched_for:
            self._searched_for = self.query
            self._search()
            self._rows.clear()  # They were made before the match was known.
        return self._view.count

    # Searching and copying.

    @tf.binding("n")
    def find_next(self) -> bool:
        """Go to the next line that has the `query`, round the end. Say whether there is one."""
        return self._step(1)

    @tf.binding("N")
    def find_previous(self) -> bool:
        """Go to the previous line that has the `query`. Say whether there is one."""
        return self._step(-1)

    @tf.binding("c", help="Copy")
    def copy(self) -> None:
        """Put the selected lines on the clipboard; or else the line that was found, or else all."""
        with self._synced():
            index = self._match_index()
            lines = self.selected or (
                self.lines if index is None else [plain(self._text_at(index))]
            )
        self.app.copy("\n".join(lines))
        self._notice = f"copied {len(lines):,} line{'s' * (len(lines) != 1)}"
        if self._notice_timer is not None:
            self._notice_timer.cancel()
        self._notice_timer = self.after(_NOTICE_TIME, lambda: setattr(self, "_notice", ""))

    def _match_index(self) -> int | None:
        index = -1 if self._match is None else self._match - self._first
        return index if 0 <= index < self._view.count else None

    def _search(self) -> None:
        """Find the query from the bottom of the view upward, since the newest matters most."""
        start, view = self._match_index(), self._view
        if start is None:
            visible = [] if self.follow else view.visible()
            start = visible[-1][0] if visible else view.count - 1
        self._find(start, -1)

    def _step(self, step: int) -> bool:
        with self._synced():
            start = self._match_index()
            self._find(self._view.top if start is None else start + step, step)
        self.refresh()
        return self._match is not None

    def _find(self, start: int, step: int) -> None:
        self._match, count, wanted = None, self._view.count, self.query.casefold()
        for at in range(start, start + step * count, step) if wanted else ():
            if wanted in plain(self._text_at(at % count)).casefold():
                self._match, self._seek_match, self.follow = self._first + at % count, True, False
                return

    def _selection(self) -> range:
        if self._marked is None:
            return range(0)
        low, high = (number - self._first for number in sorted(self._marked))
        return range(max(low, 0), min(high + 1, self._view.count))

    # Drawing.

    def _rows_of(self, index: int) -> list[tf.TextLike]:
        rows = self._rows.get((index, self._cols))
        if rows is None:
            text = self._highlighted(self.render_line(self._styled(index)), index)
            string = plain(text)
            fits = len(string) <= self._cols and string.isascii() and string.isprintable()
            rows = [text] if fits or not self.wrap else tf.text.wrap(text, max(self._cols, 1))
            self._rows[index, self._cols] = rows
        return rows

    def _highlighted(self, text: tf.TextLike, index: int) -> tf.TextLike:
        if not self.query:
            return text
        style = "bold reverse" if index == self._match_index() else "bold underline"
        return marked(text, [self.query.casefold()], self.theme.warning, style)

    def _item_height(self, index: int) -> int:
        return len(self._rows_of(index)) if self.wrap else 1

    def _place(self) -> None:
        view, index = self._view, self._match_index()
        if self.follow:
            view.to_end()
        elif self._seek_match and index is not None and view.rows:
            if not view.shows(index):
                view.top, view.line = index, 0
                view.scroll(-(view.rows // 2))
            view.show(index)
            self._show_column(index)

    def _show_column(self, index: int) -> None:
        """Scroll to the match within a line that is wider or higher than the view."""
        rows, words = self._rows_of(index), [self.query.casefold()]
        for line, row in enumerate(rows):
            if spans := found(row, words):
                start, end = (tf.text.width(row[:at]) for at in spans[0])
                if line >= self._view.rows:
                    self._view.scroll(line - self._view.rows // 2)
                if not self.wrap and not self._left <= start < end <= self._left + self._cols:
                    self._left = 0 if end <= self._cols else max(start - self._cols // 3, 0)
                return

    def _survey(self, visible: Visible) -> int:
        if self.wrap:
            return 0
        # The width never shrinks, or the scrollbar would come and go as lines pass.
        return max([self._widest, *(tf.text.width(self._rows_of(at)[0]) for at, _, _ in visible)])

    def _draw_items(self, plane: tf.Plane, visible: Visible) -> None:
        self._seek_match &= not visible
        selection, left, bottom = self._selection(), self._left, self._view.rows
        for index, top, height in visible:
            rows = self._rows_of(index)
            for y in range(max(top, 0), min(top + height, bottom)):
                row = rows[y - top]
                plane.put_text(y, 0, row if self.wrap else tf.text.crop(row, left, self._cols))
            if index in selection:
                self._select_rows(plane, top, height)
        self._badge = range(0)
        if visible:
            self._unseen = min(self._unseen, self._view.count - 1 - visible[-1][0])
            if (unseen := self._unseen + self._waiting) or self._notice:
                badge, fg = f" {self._notice or f'↓ {unseen:,} new'} ", self.theme.accent
                self._badge = range(self._cols - len(badge), self._cols)
                plane.put_text(bottom - 1, self._badge.start, badge, fg=fg, style=tf.Style.REVERSE)

    def _query_note(self) -> tuple[str, bool]:
        if (index := self._match_index()) is not None:
            return f"line {index + 1:,} of {self._view.count:,}", False
        missed = bool(self.query) and self._match is None
        return "no match" * missed, missed

    # Input.

    def _scrolled(self) -> None:
        self.follow = self._view.at_end

    def _pointed(self, event: tf.Mouse) -> bool:
        if event.button != "left" or event.action == "release":
            return False
        with self._synced():
            if (
                event.action == "press"
                and event.y == self._view.rows - 1
                and event.x in self._badge
            ):
                self._pressed = None
                self._end()
                return True
            index = self._index_under(event)
            number = None if index is None else self._first + index
            if event.action == "press":
                anchor = self._marked[0] if event.shift and self._marked else None
                self._pressed = number if anchor is None else anchor
                # A plain click is how the log gets the focus, and must not stop it.
                if anchor is None and event.clicks < 2:
                    number = self._marked = None
            if number is not None and self._pressed is not None:
                self._marked, self.follow = (self._pressed, number), False
        self.refresh()
        return True

    def _extend_selection(self, step: int) -> None:
        with self._synced():
            view = self._view
            if not (visible := view.visible()):
                return
            if self._marked is None or not self._selection():
                anchor = end = self._first + visible[-1 if step < 0 else 0][0]
            else:
                anchor, end = self._marked[0], self._marked[1] + step
            index = max(min(end - self._first, view.count - 1), 0)
            self._marked, self.follow = (anchor, self._first + index), False
            view.show(index)
        self.refresh()

    @tf.binding("up")
    def _up(self) -> None:
        self._scroll(-1)

    @tf.binding("down")
    def _down(self) -> None:
        self._scroll(1)

    @tf.binding("pageup")
    def _page_up(self) -> None:
        self._scroll(-max(self._view.rows - 1, 1))

    @tf.binding("pagedown")
    def _page_down(self) -> None:
        self._scroll(max(self._view.rows - 1, 1))

    @tf.binding("home")
    def _home(self) -> None:
        with self._synced():
            self._view.top = self._view.line = 0
            self._scrolled()
        self.refresh()

    @tf.binding("end")
    def _end(self) -> None:
        self.follow = True

    @tf.binding("shift+up")
    def _select_up(self) -> None:
        self._extend_selection(-1)

    @tf.binding("shift+down")
    def _select_down(self) -> None:
        self._extend_selection(1)

    @tf.binding("ctrl+c")
    def _copy_selection(self) -> bool:
        if self.selected:
            self.copy()
        return self._deselect()  # So that a second Ctrl+C ends the app.

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Edit the search. Escape clears it, or else the selection."""
        escape = event.name == "escape" and event.action != "release"
        return super().on_key(event) or (escape and self._deselect())

    def _deselect(self) -> bool:
        if self._marked is None:
            return False
        self._marked = None
        self._resume()
        return True

    def _typed(self, query: str) -> None:
        super()._typed(query)
        if not query:
            self._resume()

    def _resume(self) -> None:
        """Follow again, if only a search or a selection at the tail had stopped that."""
        with self._synced():
            below = self._unseen
            self._view.count -= below
            self.follow |= self._view.at_end
            self._view.count += below
        self.refresh()

    @tf.binding("/", help="Search")
    def _begin_query(self) -> None:
        self._typing, self.query = True, ""

    @tf.binding("w", help="Wrap")
    def _toggle_wrap(self) -> None:
        self.wrap = not self.wrap
