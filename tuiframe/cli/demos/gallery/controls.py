"""The pages of controls, overlays and pictures."""

import asyncio

import tuiframe as tf
from tuiframe.cli.demos import artwork
from tuiframe.cli.demos.gallery.cards import Card
from tuiframe.widgets import (
    Button,
    Checkbox,
    Dialog,
    Label,
    Notification,
    Picture,
    QRCode,
    RadioGroup,
    ScrollView,
    Slider,
    TextArea,
    TextInput,
    Video,
)

_NOTES = """\
# Notes

Type here. Long lines wrap at words, and the cursor steps over 世界 and café.

- Shift and the arrows select
- Ctrl+Z undoes"""


class _Notes(TextArea):
    def style_line(self, line: str) -> tf.TextLike:
        return tf.Text(line, fg=self.theme.accent, style="bold") if line.startswith("#") else line


class Controls(tf.Widget):
    """What a form is made of, and the overlays."""

    max_width, max_height = 116, 32

    def compose(self) -> tf.Widget:
        buttons = tf.Row(
            Button("Ask", on_press=self._ask),
            Button("Notify", tone="success", on_press=lambda: self._notify("Saved.")),
            Button("Delete", tone="error", on_press=self._delete),
            gap=1,
        )
        choices = (
            tf.Row(Checkbox("Cheese", value=True), Checkbox("Olives"), gap=2),
            RadioGroup(["Small", "Medium", "Large"], value="Medium", direction="row"),
            Slider(220, minimum=150, maximum=300, step=5, unit="°C", title="Oven"),
        )
        fields = (
            TextInput(placeholder="Your name", history=[], on_submit=self._notify),
            TextInput("correct horse", password=True),
            TextInput("80a", validate=lambda port: None if port.isdecimal() else "not a port"),
        )
        styles = [
            tf.Text(name.replace("_", " "), style=name)
            for name in ("bold", "italic", "underline", "undercurl", "strike", "dim", "reverse")
        ]
        left = tf.Column(
            Card("Button, Dialog, Notification", buttons, justify="center", min_height=3),
            Card("Checkbox, RadioGroup, Slider", *choices, gap=1, justify="center", height="2fr"),
            Card("TextInput", *fields, gap=1, justify="center", height="2fr"),
        )
        prose = tf.Text(" ").join(styles) + "\n"
        for number in range(1, 61):
            color = tf.Color("#22b3c6").mix("#f0609c", abs(number % 20 - 10) / 10)
            prose += tf.Text(f"\nLine {number} of a label that scrolls.", fg=color)
        right = tf.Column(
            Card("TextArea", _Notes(_NOTES, line_numbers=True), padding=0),
            Card("ScrollView, Label", ScrollView(Label(prose), height="1fr")),
        )
        return tf.Grid(left, right, rows=1)

    def _notify(self, text: str) -> None:
        self.app.open(Notification(text, title="Notification", tone="success"))

    async def _ask(self) -> None:
        if name := await self.app.open(Dialog.prompt("What is your name?", title="Dialog")):
            self._notify(f"Hello, {name}.")

    async def _delete(self) -> None:
        question = Dialog.confirm("Delete nothing at all?", title="Dialog", tone="error")
        if await self.app.open(question):
            self._notify("Nothing was deleted.")


class Media(tf.Widget):
    """Picture, Video and QRCode."""

    def compose(self) -> tf.Widget:
        self._screen = Card("Video", padding=0, note="rendering")
        code = QRCode("tuiframe", error_level="low", height="1fr")
        field = TextInput("tuiframe", on_change=lambda text: setattr(code, "data", text[:500]))
        pictures = Card("Picture", Picture(artwork.picture(), height="1fr"), padding=0)
        return tf.Row(tf.Column(pictures, self._screen), Card("QRCode", code, field, max_width=60))

    async def on_start(self) -> None:
        self._screen.mount(Video(await asyncio.to_thread(artwork.animation), height="1fr"))
        self._screen.subtitle = ""
