"""Shows the last key, above a video if the arguments give a file and a blitter."""

import sys

import tuiframe as tf
from tuiframe.widgets import Label


class Echo(tf.App):
    def compose(self) -> tf.Widget:
        self.label = Label("ready")
        if not sys.argv[1:]:
            return self.label
        video = tf.widgets.Video(sys.argv[1], blitter=sys.argv[2], scale="stretch")
        return tf.Column(self.label, video)

    def on_key(self, event: tf.Key) -> None:
        self.label.text = event.text


if __name__ == "__main__":
    Echo().run()
