"""The page of documents."""

import inspect
from importlib.util import find_spec

import tuiframe as tf
from tuiframe.cli.demos.gallery.cards import Card
from tuiframe.widgets import Code, Label, Markdown, RichView, ScrollView

_NOTES = """\
# Release 2.0

It starts **twice as fast**, and `--watch` is [documented](https://example.org/watch). \
Drag over any text to *select* it, and copy it with Ctrl+C.

## What is left

- [x] Update the changelog
- [ ] Tag the commit
  1. Sign it
  2. Push it

| Step  | Before |  After |
|-------|-------:|-------:|
| Start | 410 ms | 190 ms |
| Build |  3.2 s |  2.9 s |

```python
def build(watch: bool = False) -> int:
    return run("make", retries=3)  # Fails fast.
```

> ~~Python 3.10~~ Python 3.11 or newer is needed.
"""
_PIECE = 7  # The characters that come in each step.


def documents() -> tf.Widget:
    """Markdown as it streams, Code and RichView."""
    notes = Markdown(_NOTES[: _NOTES.index("| Step")])

    def step(_: int) -> None:
        if piece := _NOTES[len(notes.text) :][:_PIECE]:
            notes.write(piece)

    code = Code(inspect.getsource(Card), language="python")
    right = tf.Column(
        Card("Code", code, note="/ searches, : goes to a line", padding=0),
        Card("RichView", _from_rich(), height="auto"),
        width="1fr",
    )
    left = Card("Markdown", ScrollView(notes), note="streamed", step=step)
    return tf.Row(left, right, max_width=132, max_height=40)


def _from_rich() -> tf.Widget:
    if find_spec("rich") is None:
        return Label("Install Rich to see one of its renderables here.", fg="muted")
    from rich.pretty import Pretty

    settings = {"host": "db.example.org", "port": 5432, "tls": True}
    return RichView(Pretty(settings, expand_all=True))
