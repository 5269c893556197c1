"""table.py on Textual."""

from textual.app import App, ComposeResult
from textual.widgets import DataTable


class Table(App[None]):
    def compose(self) -> ComposeResult:
        yield DataTable()

    def on_mount(self) -> None:
        table = self.query_one(DataTable)
        table.add_columns("id", "name", "price", "stock", "note")
        table.add_rows((n, f"name{n}x", n * 1.5, n % 97, "some text") for n in range(20_000))


if __name__ == "__main__":
    Table().run()
