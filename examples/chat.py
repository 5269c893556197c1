"""A chat client that shows each answer as Markdown while it streams in.

It needs no network: `canned_model` stands in for a language model. For a real one, give `Chat` any
async generator that takes the messages so far and yields pieces of text.
"""

import asyncio
from collections.abc import AsyncIterator, Callable

import tuiframe as tf
from tuiframe.widgets import Footer, Header, Label, Markdown, Panel, ScrollView, Spinner, TextInput

Messages = list[dict[str, str]]

WELCOME = "## Ask me anything\n\nMy answers are canned. Try “How do I retry a request?”"
ANSWERS = [
    """Wait **twice as long** after each failure, and add some jitter:

```python
async def fetch(url: str, tries: int = 4) -> bytes:
    for attempt in range(tries - 1):
        with suppress(TimeoutError):
            return await get(url)
        await sleep(2**attempt * random())  # Spreads clients out.
    return await get(url)
```

| Status | Meaning           | Retry?              |
|-------:|-------------------|---------------------|
|    404 | Not found         | No                  |
|    429 | Too many requests | After `Retry-After` |
|    503 | Unavailable       | Yes                 |
""",
    """## Before you ship it

- [x] Limit the number of tries
- [ ] Log the last error

> Retry only what is safe to repeat. A second `POST` may charge a card twice.
""",
]


async def canned_model(messages: Messages) -> AsyncIterator[str]:
    answer = ANSWERS[len(messages) // 2 % len(ANSWERS)]
    for start in range(0, len(answer), 5):
        await asyncio.sleep(0.015 if start else 0.4)
        yield answer[start : start + 5]


class Chat(tf.App):
    title = "Chat"
    answering: tf.Job | None = None

    def __init__(self, model: Callable[[Messages], AsyncIterator[str]] = canned_model) -> None:
        super().__init__()
        self.model, self.messages = model, Messages()

    def compose(self) -> tf.Widget:
        self.header = Header(status="ready", tone="success", clock="%H:%M")
        self.turns = tf.Column(Markdown(WELCOME), gap=1, padding=(1, 2))
        self.view = ScrollView(self.turns, follow=True, height="1fr")
        self.view.focusable = False
        self.prompt = TextInput(placeholder="Type a message, and press Enter", on_submit=self.send)
        return tf.Column(self.header, self.view, tf.Column(self.prompt, padding=(1, 2)), Footer())

    def send(self, text: str) -> None:
        if not text.strip() or (self.answering and not self.answering.done):
            return  # What was typed stays in the field.
        self.prompt.clear()
        self.messages.append({"role": "user", "content": text})
        bubble = Panel(Label(text), border_color="accent", padding=(0, 1), max_width=60)
        self.turns.mount(tf.Row(bubble, justify="end"))
        self.view.follow = True
        self.answering = self.spawn(self.answer(), on_error=self.failed)

    async def answer(self) -> None:
        reply, spinner = Markdown(), Spinner(tf.Text("Thinking", fg="muted"))
        self.turns.mount(tf.Column(reply, spinner))
        self.header.status, self.header.tone = "answering", "accent"
        try:
            async for piece in self.model(self.messages):
                spinner.text = ""
                reply.write(piece)
        finally:  # An answer that was stopped is kept as far as it came.
            spinner.remove()
            self.messages.append({"role": "assistant", "content": reply.text})
            self.header.status, self.header.tone = "ready", "success"

    def failed(self, error: Exception) -> None:
        self.turns.mount(Label(f"The answer broke off: {error}", fg="error"))

    @tf.binding("escape", help="Stop")
    def stop_answering(self) -> None:
        if self.answering is not None:
            self.answering.cancel()

    @tf.binding("pageup", help="Earlier")
    def scroll(self, pages: int = -1) -> None:
        self.view.offset = max(self.view.offset[0] + pages * (self.view.size[0] - 1), 0), 0

    @tf.binding("pagedown", help="Later")
    def scroll_down(self) -> None:
        self.scroll(1)

    @tf.binding("ctrl+q", help="Quit")
    def quit(self) -> None:
        self.exit()


if __name__ == "__main__":
    Chat().run()
