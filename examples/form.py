"""A form that checks its fields, asks in a dialog, and returns what was entered."""

import re

import tuiframe as tf
from tuiframe.widgets import Button, Checkbox, Dialog, Label, Panel, RadioGroup, Slider, TextInput


def check_name(name: str) -> str | None:
    return None if re.fullmatch("[a-z][a-z0-9-]*", name) else "use a-z, 0-9 and -"


class NewServer(tf.App):
    def compose(self) -> tf.Widget:
        self.name = TextInput(placeholder="web-1", validate=check_name, on_submit=self.submit)
        self.region = RadioGroup(["Europe", "America", "Asia"], value="Europe", direction="row")
        self.cores = Slider(4, minimum=1, maximum=32, unit="cores")
        self.backups = Checkbox("Every night", value=True)
        fields = tf.Grid(
            *(Label("Name"), self.name),
            *(Label("Region"), self.region),
            *(Label("Size"), self.cores),
            *(Label("Backups"), self.backups),
            columns=[9, "1fr"],
            gap=1,
        )
        buttons = tf.Row(
            Button("Create", tone="success", on_press=self.create),
            Button("Cancel", on_press=self.exit),
            gap=2,
            justify="end",
        )
        form = Panel(fields, buttons, title="New server", padding=(1, 2), gap=1, max_width=56)
        return tf.Column(form, align="center", justify="center")

    async def submit(self, name: str) -> None:
        await self.create()

    async def create(self) -> None:
        name, region, cores = self.name.value, self.region.value, self.cores.value
        if problem := check_name(name):
            await self.open(Dialog(f"For the name, {problem}.", title="Not yet", tone="error"))
            self.name.focus()
        elif await self.open(Dialog.confirm(f"Create {name} in {region}, with {cores} cores?")):
            self.exit((name, region, cores, self.backups.value))


if __name__ == "__main__":
    print(NewServer().run() or "Cancelled.")
