"""The gallery's menu, tabs and keys."""

from collections.abc import Callable
from functools import partial

import tuiframe as tf
from tuiframe.cli.demos.gallery import controls, data, documents, lists, structure
from tuiframe.widgets import CommandPalette, Dialog, Footer, Menu, MenuItem, Tabs

PAGES: dict[str, Callable[[], tf.Widget]] = {
    "Charts": data.charts,
    "Meters": data.meters,
    "Controls": controls.Controls,
    "Lists": lists.lists,
    "Streams": lists.streams,
    "Media": controls.Media,
    "Text": documents.documents,
    "Layout": structure.structure,
}
_THEMES = {name: tf.Theme.named(name) for name in tf.Theme.NAMES if name != "auto"}


class _Page(tf.Column):
    """Builds its content when it first shows."""

    align = justify = "center"

    def __init__(self, build: Callable[[], tf.Widget]) -> None:
        super().__init__()
        self._build = build

    def on_resize(self, event: tf.Resize) -> None:
        if not self.children:
            self.mount(self._build())


class Gallery(tf.App):
    """A page for each family of widgets."""

    title = "tuiframe gallery"

    def compose(self) -> tf.Widget:
        self._tabs = Tabs({title: _Page(build) for title, build in PAGES.items()}, height="1fr")
        pages = [
            MenuItem(title, shortcut=f"f{n}", on_press=partial(setattr, self._tabs, "value", title))
            for n, title in enumerate(PAGES, 1)
        ]
        themes = [
            MenuItem(name, on_press=partial(setattr, self, "theme", theme))
            for name, theme in _THEMES.items()
        ]
        about = MenuItem("About", on_press=self._about)
        leave = MenuItem("Quit", shortcut="ctrl+q", on_press=self.exit)
        menu = Menu({"Gallery": [about, None, leave], "Page": pages, "Theme": themes})
        return tf.Column(menu, self._tabs, Footer())

    @tf.binding("]", help="Next page")
    def _next_page(self) -> None:
        self._tabs.next()

    @tf.binding("[")
    def _previous_page(self) -> None:
        self._tabs.previous()

    @tf.binding("tab", help="Focus")
    def _next_widget(self) -> None:
        self.focus_next()

    @tf.binding("t", help="Theme")
    def _next_theme(self) -> None:
        themes = list(_THEMES.values())
        at = themes.index(self.theme) if self.theme in themes else -1
        self.theme = themes[(at + 1) % len(themes)]

    @tf.binding("ctrl+p", help="Commands", priority=True)
    def _commands(self) -> None:
        pages = {f"Page: {name}": partial(setattr, self._tabs, "value", name) for name in PAGES}
        themes = {f"Theme: {name}": partial(setattr, self, "theme", name) for name in _THEMES}
        self.open(CommandPalette(pages | themes))

    @tf.binding("q", help="Quit")
    def _quit(self) -> None:
        self.exit()

    def _about(self) -> None:
        text = "Each panel is named for the widgets in it. The numbers are made up."
        self.open(Dialog(text, title=f"tuiframe {tf.__version__}"))
