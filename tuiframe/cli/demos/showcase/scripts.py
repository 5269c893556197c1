"""The scene that is made of text."""

from collections.abc import Iterable

import tuiframe as tf
from tuiframe.cli.demos.showcase.scenes import Scene
from tuiframe.widgets import Label

GREETINGS = {
    "Japanese": "こんにちは、世界",
    "Greek": "Γεια σου, κόσμε",
    "Korean": "안녕하세요, 세계",
    "Emoji": "👋🏽 🌍 👩‍🚀 🇧🇷 🎉",
    "Ukrainian": "Привіт, світе",
    "Chinese": "你好，世界",
    "Hebrew": "שלום, עולם",
    "Vietnamese": "Xin chào thế giới",
    "Georgian": "გამარჯობა, მსოფლიო",
    "Thai": "สวัสดีชาวโลก",
    "Arabic": "مرحبا بالعالم",
    "Armenian": "Բարեւ, աշխարհ",
    "Hindi": "नमस्ते दुनिया",
    "Icelandic": "Halló, heimur",
    "Amharic": "ሰላም ዓለም",
    "Braille": "⠓⠑⠇⠇⠕ ⠺⠕⠗⠇⠙",
    "Polish": "Witaj, świecie",
    "Phonetic": "həˈləʊ wɜːld",
    "Maths": "∀x ∈ ℝ: x² ≥ 0",
    "Turkish": "Merhaba dünya",
}
_LABEL = 13


class _Lane(tf.Widget):
    def __init__(self, greeting: str, number: int) -> None:
        super().__init__()
        self._greeting, self._number = greeting, number
        self.period = tf.text.width(greeting) + 4
        self.speed = 1.5 + number * 7 % 5 * 0.5

    def draw(self, plane: tf.Plane) -> None:
        color = self.theme.series[self._number % len(self.theme.series)]
        for x in range(0, plane.cols, self.period):
            plane.put_text(0, x, self._greeting, fg=color)


class Scripts(Scene):
    """Lanes of greetings that drift. Wide, joined and right-to-left text keeps to its columns."""

    def __init__(self) -> None:
        super().__init__()
        self._lanes = [self.mount(_Lane(text, n)) for n, text in enumerate(GREETINGS.values())]
        self._names = [self.mount(Label(f" {n}", fg="muted", bg="background")) for n in GREETINGS]

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        spacing, left = max(rows // len(GREETINGS), 1), _LABEL if cols >= 36 else 0
        top = max(rows - spacing * (len(GREETINGS) - 1) - 1, 0) // 2
        for y, lane, name in zip(range(top, rows, spacing), self._lanes, self._names, strict=False):
            moved = int(self.time * lane.speed) % lane.period
            yield lane, (y, left - moved, 1, cols + lane.period)
            yield name, (y, 0, 1, left)
