"""A reel of builds: tablets that come, grow, shrink and go while the current one stays put."""

import asyncio
import itertools
import random

import tuiframe as tf
from tuiframe.widgets import Footer, Label, ProgressBar, Reel

PROJECTS = ["gateway", "billing", "search", "mobile", "docs", "scheduler", "storage"]
STEPS = ["fetch", "compile", "test", "package"]


class Build(tf.Column):
    """Any widget is a tablet. This one's task ends when it is removed."""

    padding = (0, 1)

    def __init__(self, name: str) -> None:
        self.name = tf.Text(name, style="bold")
        self.heading, self.bar = Label(self.name), ProgressBar(maximum=20 * len(STEPS))
        super().__init__(self.heading, self.bar)

    async def on_start(self) -> None:
        pace, lines = random.uniform(0.03, 0.25), []
        for step in STEPS:
            line = self.mount(Label(f"· {step}", fg="warning"))
            lines.append(line)
            for _ in range(20):
                await asyncio.sleep(pace)
                self.bar.advance()
            line.text, line.fg = f"✓ {step}", "muted"
        for finished in (self.bar, *lines):
            finished.remove()
        self.heading.text = self.name + tf.Text("  passed", fg=self.theme.success)


class Builds(tf.App):
    def compose(self) -> tf.Widget:
        numbered = enumerate(itertools.cycle(PROJECTS), 101)
        self.builds = (Build(f"#{number} {project}") for number, project in numbered)
        self.reel = Reel(*itertools.islice(self.builds, 7), circular=True)
        return tf.Column(self.reel, Footer())

    @tf.binding("a", help="Add a build")
    def add(self) -> None:
        self.reel.value = self.reel.insert(next(self.builds), after=self.reel.value)

    @tf.binding("d", "delete", help="Delete")
    def delete(self) -> None:
        if self.reel.value is not None:
            self.reel.value.remove()

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()


if __name__ == "__main__":
    Builds().run()
