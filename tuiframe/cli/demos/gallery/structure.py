"""The page of the widgets that give a screen its shape."""

import tuiframe as tf
from tuiframe.cli.demos.gallery.cards import Card
from tuiframe.widgets import (
    Checkbox,
    Collapsible,
    Header,
    Label,
    Rule,
    ScrollView,
    Slider,
    Spinner,
    Tabs,
)

_STEPS = ["Fetched", "Built", "Tested", "Signed", "Uploaded", "Started"]


def structure() -> tf.Widget:
    """Header, Rule, Spinner, Collapsible, tabs that close, and a view that follows its end."""
    headers = Card(
        "Header, Rule, Spinner",
        Header("prod-eu", status="12 up", tone="success", clock="%H:%M"),
        Header("staging", status="2 slow", tone="warning", clock=False),
        Rule("Jobs"),
        Spinner("Building the image"),
        Spinner("Waiting for a runner", frames="◐◓◑◒", color="warning"),
        Rule(border="heavy"),
        justify="center",
    )
    network = tf.Column(Checkbox("Use a proxy"), Slider(3, maximum=10, title="Retries"))
    sections = Card(
        "Collapsible",
        Collapsible(network, title="Network", expanded=True),
        Collapsible(Label("Nothing is stored."), title="Privacy"),
        Collapsible(Checkbox("Verbose log"), title="Advanced"),
        gap=1,
        justify="center",
    )
    hint = "Click the cross to close {}, or press Delete on the bar."
    files = {name: Label(hint.format(name), fg="muted") for name in ("app.py", "notes.md")}
    tabs = Card("Tabs", Tabs(files, closable=True, height="1fr"))
    events = tf.Column()

    def add_event(step: int) -> None:
        if step % 6 == 0:
            number, text = step // 6, _STEPS[step // 6 % len(_STEPS)]
            events.mount(Label(tf.Text("✓ ", fg="success") + f"{text} release {number // 6 + 1}"))
            if len(events.children) > 200:
                events.children[0].remove()

    for step in range(120):
        add_event(step)
    view = ScrollView(events, follow=True, height="1fr")
    stream = Card("ScrollView", view, note="follows", step=add_event, first=120)
    return tf.Grid(headers, sections, tabs, stream, columns=2, rows=2)
