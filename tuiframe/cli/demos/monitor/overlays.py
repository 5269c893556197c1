"""The help, and the QR code."""

import tuiframe as tf
from tuiframe.cli.demos.monitor.overview import host_code
from tuiframe.cli.demos.monitor.parts import BOLD
from tuiframe.cli.demos.monitor.readings import Host
from tuiframe.widgets import Panel

_KEYS = {
    "1-5 [ ]": "Go to a tab",
    "↑ ↓ wheel": "Choose a process",
    "PgUp PgDn": "Move by a page",
    "Home": "Follow the busiest process",
    "s": "Sort by the next column",
    "/": "Filter the table, search the log",
    "+ - ← →": "Zoom and pan a chart",
    "p": "Pause and resume",
    "t": "Change the theme",
    "r": "Show this machine as a QR code",
    "?": "Show and hide this help",
    "q": "Quit",
}


class Glass(tf.Overlay[None]):
    """A panel through which the monitor still shows. Any key but `q` closes it."""

    def draw(self, plane: tf.Plane) -> None:
        theme = self.theme
        if theme.surface.is_default or self.capabilities.colors < 256:
            super().draw(plane)  # There is nothing to mix.
            return
        # Each layer that blends takes an equal share, so these leave a sixth of what lies below.
        tint = tf.Color(theme.surface, alpha="blend")
        for _ in range(5):
            plane.new_plane(*plane.size).base = tf.Cell(fg=tint, bg=tint)

    def on_key(self, event: tf.Key) -> tf.Handled:
        if event.name == "q":
            self.app.exit()
        elif not event.name.startswith("ctrl+"):
            self.close()
        return not event.name.startswith("ctrl+")


class KeyList(tf.Widget):
    """The keys, and what they do."""

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        return len(_KEYS), max(map(len, _KEYS)) + 5 + max(map(len, _KEYS.values()))

    def draw(self, plane: tf.Plane) -> None:
        width = max(map(len, _KEYS))
        for y, (keys, action) in enumerate(_KEYS.items()):
            plane.put_text(y, width - len(keys), f" {keys} ", fg=self.theme.accent, style=BOLD)
            plane.put_text(y, width + 2, f"  {action} ")


def help_overlay() -> Glass:
    """The list of keys."""
    return Glass(Panel(KeyList(), title="Keys", subtitle="tuiframe demo", padding=(1, 2)))


def code_overlay(host: Host) -> Glass:
    """The QR code, for screens on which the overview has no room for it."""
    return Glass(Panel(host_code(host), title="This machine", padding=(0, 1)), dim=True)
