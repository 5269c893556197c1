"""Shows the last key, above the video that the argument names, if there is one."""

import sys

import tuiframe as tf
from tuiframe.widgets import Label


class Echo(tf.App):
    def compose(self) -> tf.Widget:
        self.label = Label("ready")
        videos = [tf.widgets.Video(path, loop=True, scale="stretch") for path in sys.argv[1:]]
        return tf.Column(self.label, *videos)

    def on_key(self, event: tf.Key) -> None:
        self.label.text = event.text


if __name__ == "__main__":
    Echo().run()
