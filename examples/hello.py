"""The smallest app: a greeting in the middle of the screen."""

import tuiframe as tf
from tuiframe.widgets import Label, Panel

greeting = tf.Text("Hello, ", style="bold") + tf.Text("世界", fg="gold", style="bold") + "!"
card = Panel(Label(greeting), Label("Ctrl+C exits.", fg="muted"), padding=(1, 4), align="center")
app = tf.App(tf.Column(card, align="center", justify="center"))

if __name__ == "__main__":
    app.run()
