"""A custom widget: state, `draw`, `measure`, bindings, the mouse and a timer."""

import tuiframe as tf
from tuiframe.widgets import Footer, Panel

FONT = {
    "0": ("█▀█", "█ █", "▀▀▀"),
    "1": ("▀█ ", " █ ", "▀▀▀"),
    "2": ("▀▀█", "█▀▀", "▀▀▀"),
    "3": ("▀▀█", " ▀█", "▀▀▀"),
    "4": ("█ █", "▀▀█", "  ▀"),
    "5": ("█▀▀", "▀▀█", "▀▀▀"),
    "6": ("█▀▀", "█▀█", "▀▀▀"),
    "7": ("▀▀█", "  █", "  ▀"),
    "8": ("█▀█", "█▀█", "▀▀▀"),
    "9": ("█▀█", "▀▀█", "▀▀▀"),
    ":": ("▄", "▄", " "),
    ".": (" ", " ", "▀"),
}


class Stopwatch(tf.Widget):
    focusable = True
    elapsed = tf.state(0.0)  # Assigning state redraws the widget.
    ticker = tf.state[tf.Job | None](None)
    started = 0.0

    def digits(self) -> list[str]:
        minutes, tenths = divmod(int(self.elapsed * 10), 600)
        reading = f"{minutes:02}:{tenths / 10:04.1f}"
        return [" ".join(FONT[char][y] for char in reading) for y in range(3)]

    def measure(self, rows: int, cols: int) -> tuple[int, int]:
        return 3, len(self.digits()[0])

    def draw(self, plane: tf.Plane) -> None:
        for y, row in enumerate(self.digits()):
            plane.put_text(y, 0, row, fg=self.theme.success if self.ticker else self.theme.text)

    def tick(self) -> None:
        self.elapsed = self.now() - self.started

    @tf.binding("space", help="Start or stop")
    def toggle(self) -> None:
        if self.ticker:
            self.tick()
            self.ticker.cancel()
            self.ticker = None
        else:
            self.started = self.now() - self.elapsed
            self.ticker = self.every(0.05, self.tick)

    @tf.binding("r", help="Reset")
    def reset(self) -> None:
        self.started, self.elapsed = self.now(), 0.0

    def on_mouse(self, event: tf.Mouse) -> bool:
        if event.action == "press":
            self.toggle()
        return event.action == "press"


class Race(tf.App):
    def compose(self) -> tf.Widget:
        lanes = [Panel(Stopwatch(), title=f"Lane {n}", padding=(1, 3, 0, 3)) for n in (1, 2)]
        track = tf.Row(*lanes, gap=2, align="center", justify="center", height="1fr")
        return tf.Column(track, Footer())

    @tf.binding("tab", help="Other lane")
    def switch(self) -> None:
        self.focus_next()


if __name__ == "__main__":
    Race().run()
