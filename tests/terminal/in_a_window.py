"""The app that runs in real terminals. It notes what it sees in the file `notes`."""

import json
import os
import select
import termios
import tty

import tuiframe as tf
from tests.support.pty import settings_of

FAMILY = "👨‍👩‍👧‍👦"


def note(**facts):
    with open("notes", "a") as file:
        print(json.dumps(facts), file=file)


class View(tf.Widget):
    """Green rows, above which "e" puts an emoji by the edge. "m" marks that as drawn."""

    emoji = tf.state(False)
    marked = tf.state(False)

    def draw(self, plane):
        plane.base = tf.Cell(" ", bg="#000000")
        for y, from_edge in ((0, 2), (5, 3), (8, 5)):
            plane.put_text(y + 1, 0, " " * plane.cols, bg="#00ff00")
            if self.emoji:
                plane.put_text(y, plane.cols - from_edge, FAMILY)
        if self.marked:
            plane.put_text(3, 0, "    ", bg="#ff0000")

    def on_start(self):
        can = self.capabilities
        note(name=can.name, term=can.term, colors=can.colors, styles=sorted(can.styles))

    def on_key(self, key):
        note(key=key.name)
        self.emoji |= key.name == "e"
        self.marked |= key.name == "m"
        if key.name == "q":
            self.app.copy("long " * 2000)
            self.app.exit()


def main():
    before = settings_of(0)
    print("\x1b[44m    \x1b[m")
    tf.App(View()).run()
    restored = settings_of(0) == before
    tty.setcbreak(0, termios.TCSANOW)
    note(restored=restored)
    left = b""
    while not left.endswith(b"z"):
        select.select([0], [], [])
        left += os.read(0, 4096)
    note(left=left.decode("latin-1"))
    os.read(0, 1)


if __name__ == "__main__":
    main()
