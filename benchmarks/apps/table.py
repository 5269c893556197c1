"""A table of 20,000 rows by 5 columns. See also table_textual.py."""

import tuiframe as tf
from tuiframe.widgets import Table

if __name__ == "__main__":
    rows = [(n, f"name{n}x", n * 1.5, n % 97, "some text") for n in range(20_000)]
    tf.App(Table(rows, columns=["id", "name", "price", "stock", "note"])).run()
