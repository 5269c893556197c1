"""The options, methods and keys that `Log` and `Code` share."""

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option
from tuiframe.widgets.text.delegating import Delegating, helper_of
from tuiframe.widgets.text.line_view import LineView

_SIDEWAYS_STEP = 8


@kit.options
class LineViewer(Delegating):
    """Lines that the user can scroll, search, select and copy. Its helper is a `LineView`."""

    focusable = True
    wrap: option[bool] = option(default=True, check=bool)
    placeholder: option[tf.TextLike] = option(default="", check=checks.text)
    query = tf.state("", check=checks.string)
    """What to search for. Case does not matter."""
    selected_text = tf.state("", check=checks.read_only, added=True)
    """The text that the user has selected."""
    selected_text.getter(lambda self: self.__view.selection.text)

    __view = kit.part[LineView](helper_of, before_init=True)

    def render_line(self, line: tf.TextLike) -> tf.TextLike:
        """What a line shows. Override it to colour lines; only those in sight come here.

        Args:
            line: The line, with any colours that it has so far.
        """
        return line

    @property
    def selected(self) -> list[str]:
        """The whole text of each line of which the user has selected anything."""
        with self.__view.synced():
            return list(map(self.__view.plain, self.__view.selected_numbers()))

    @tf.binding("n")
    def find_next(self) -> bool:
        """Go to the next line that has the `query`, round the end. Say whether there is one."""
        return self.__view.find(1)

    @tf.binding("N")
    def find_previous(self) -> bool:
        """Go to the previous line that has the `query`. Say whether there is one."""
        return self.__view.find(-1)

    @tf.binding("c", help="Copy")
    def copy(self) -> None:
        """Put the selected text on the clipboard; or else the line that was found, or else all."""
        view = self.__view
        with view.synced():
            view.search.work.finish()
            if view.selected_numbers():
                view.copy(view.selection.text)
            else:
                match = view.search.match
                view.copy(view.whole_text() if match is None else view.plain(match))

    def draw(self, plane: tf.Plane) -> None:
        """Draw the lines that show."""
        self.__view.draw(plane)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Edit the search. Escape clears it, or else the selection."""
        return self.__view.on_key(event)

    def on_paste(self, event: tf.Paste) -> tf.Handled:
        """Add to the search, while it is typed."""
        return self.__view.query_line.on_paste(event, self.query)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Scroll with the wheel and the scrollbars, and select text."""
        return event.action != "move" and self.__view.on_mouse(event)

    @tf.binding("/", help="Search")
    def __begin_search(self) -> None:
        self.query = ""
        self.__view.query_line.begin()

    @tf.binding("w", help="Wrap")
    def __toggle_wrap(self) -> None:
        self.wrap = not self.wrap

    @tf.binding("up")
    def __up(self) -> None:
        self.__view.scroll_by(-1)

    @tf.binding("down")
    def __down(self) -> None:
        self.__view.scroll_by(1)

    @tf.binding("left", "shift+left")
    def __left(self) -> bool:
        return self.__view.scroll_by(0, -_SIDEWAYS_STEP)

    @tf.binding("right", "shift+right")
    def __right(self) -> bool:
        return self.__view.scroll_by(0, _SIDEWAYS_STEP)

    @tf.binding("pageup")
    def __page_up(self) -> None:
        self.__view.scroll_by(-max(self.__view.viewport.rows - 1, 1))

    @tf.binding("pagedown")
    def __page_down(self) -> None:
        self.__view.scroll_by(max(self.__view.viewport.rows - 1, 1))

    @tf.binding("home")
    def __home(self) -> None:
        self.__view.jump(to_end=False)

    @tf.binding("end")
    def __end(self) -> None:
        self.__view.jump(to_end=True)

    @tf.binding("shift+up")
    def __select_up(self) -> None:
        self.__view.extend_selection(-1)

    @tf.binding("shift+down")
    def __select_down(self) -> None:
        self.__view.extend_selection(1)
