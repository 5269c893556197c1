"""A QR code of whatever is typed."""

import tuiframe as tf
from tuiframe.widgets import Panel, QRCode, TextInput


class Encoder(tf.App):
    def compose(self) -> tf.Widget:
        field = TextInput("https://example.org", on_change=self.encode)
        self.code = QRCode(field.value, height="1fr")
        self.panel = Panel(field, title="Type something, then scan it")
        return tf.Column(self.panel, self.code)

    def encode(self, text: str) -> None:
        try:
            self.code.data = text
        except ValueError:
            self.panel.subtitle = tf.Text("too long for a QR code", fg=self.theme.error)
        else:
            self.panel.subtitle = f"{len(text.encode())} bytes"


if __name__ == "__main__":
    Encoder().run()
