"""The scene that is made of text."""

import tuiframe as tf
from tuiframe.cli.demos.showcase.scenes import Scene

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
_LABEL = 12


class Scripts(Scene):
    """Lanes of greetings that drift. Wide, joined and right-to-left text keeps to its columns."""

    def draw(self, plane: tf.Plane) -> None:
        theme, spacing = self.theme, max(plane.rows // len(GREETINGS), 1)
        left = _LABEL if plane.cols >= 3 * _LABEL else 0
        top = max(plane.rows - spacing * (len(GREETINGS) - 1) - 1, 0) // 2
        lanes = zip(range(top, plane.rows, spacing), GREETINGS.items(), strict=False)
        for number, (y, (language, greeting)) in enumerate(lanes):
            period, color = tf.text.width(greeting) + 4, theme.series[number % len(theme.series)]
            moved = int(self.time * (1.5 + number * 7 % 5 * 0.5)) % period
            for x in range(left - moved, plane.cols, period):
                plane.put_text(y, x, greeting, fg=color)
            plane.put_text(y, 0, tf.text.fit(f" {language}", left), fg=theme.muted)
