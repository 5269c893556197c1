import random
import threading

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Markdown, ScrollView

DOCUMENT = """\
# Title

Some *very* **good** `code`, and a [link](https://example.org/a).

1. one
1. two 世界 that goes on and on
   - [x] done
   - [ ] not

> quoted
>
> twice

| name | ms |
|---|--:|
| ant | 1200 |

```python
if x: pass
```
"""
PARTS = [
    *DOCUMENT.split("\n\n"),
    "a [late] one\nwith a second line",
    "[late]: /url\n  'title'",
    "Setext\n===",
    "    indented\n\n    code",
    "- a\n\n- b\n-\n  c",
    "9. x\n   ```\n   y\n\n   z\n   ```\n9. w",
    "***",
    "a | b\n-|-\n1 | 2\n333 | [late]",
    "~~~js\n/* open\nstill */ let a\n~~~",
]


def texts(pilot):
    return [line.rstrip() for line in pilot.lines()]


def drawn(markdown, cols):
    rows = markdown.measure(0, cols)[0]
    plane = tf.Pile(rows, cols).new_plane(rows, cols)
    markdown.draw(plane)
    return plane


async def test_every_kind_of_block_shows():
    async with drive(markdown := Markdown(DOCUMENT), rows=25, cols=26) as pilot:
        assert texts(pilot) == [
            "Title",
            "━━━━━━━━━━━━━━━━━━━━━━━━━━",
            "",
            "Some very good code, and a",
            "link.",
            "",
            "1. one",
            "2. two 世界 that goes on",
            "   and on",
            "   [✓] done",
            "   [ ] not",
            "",
            "▎ quoted",
            "▎",
            "▎ twice",
            "",
            "╭──────┬──────╮",
            "│ name │   ms │",
            "├──────┼──────┤",
            "│ ant  │ 1200 │",
            "╰──────┴──────╯",
            "",
            "                  python",
            "  if x: pass",
            "",
        ]
        frame, theme = pilot.frame, markdown.theme
        assert [frame[3, x].style for x in (5, 10)] == [tf.Style.ITALIC, tf.Style.BOLD]
        assert (frame[4, 0].link, frame[3, 15].bg) == ("https://example.org/a", theme.surface)
        assert frame[23, 2].fg != frame[23, 5].fg == theme.text


@pytest.mark.parametrize("seed", range(25))
async def test_a_streamed_document_looks_like_one_given_whole(seed):
    rng, source = random.Random(seed), ""
    for part in rng.choices(PARTS, k=6):
        first, rest = rng.choice([("", ""), ("", ""), ("> ", "> "), ("- ", "  ")])
        source += first + part.replace("\n", "\n" + rest) + rng.choice(["\n", "\n\n"])
    source = source.replace("\n", rng.choice(["\n", "\r\n"]))
    streamed, start = Markdown(), 0
    while start < len(source):
        start += streamed.write(source[start : start + rng.randint(1, 9)])
        streamed.measure(0, 30)
    assert streamed.text == source
    async with drive(tf.Row(streamed, Markdown(source)), rows=70, cols=60) as pilot:
        assert streamed.size == (70, 30)
        frame = pilot.frame
        assert all(frame[y, x] == frame[y, x + 30] for y in range(70) for x in range(30))


@pytest.mark.parametrize(
    ("head", "piece"),
    [("", "A {} word. "), ("```\n", "x = {}\n"), ("- a\n", "  1. {}\n"), ("a|b\n-|-\n", "{}|c\n")],
)
def test_one_huge_block_loses_nothing_however_it_comes(head, piece):
    streamed = Markdown(head)
    for number in range(1000, 2200):
        streamed.write(piece.format(number))
        if number % 50 == 0:
            streamed.measure(0, 40)
    lines = drawn(streamed, 40).lines()
    assert lines == drawn(Markdown(streamed.text), 40).lines()
    words = [word for line in lines for word in line.split() if word.isdecimal()]
    assert words == list(map(str, range(1000, 2200)))


async def test_a_long_document_can_be_scrolled_to_its_end_while_a_thread_writes():
    markdown = Markdown(DOCUMENT * 200)
    thread = threading.Thread(target=lambda: [markdown.write(f"- {n}\n") for n in range(500)])
    async with drive(ScrollView(markdown), rows=2, cols=27) as pilot:
        thread.start()
        await pilot.wait_for(lambda: markdown.size[0] == 26 * 200 + 500)
        await pilot.press("end")
        assert [line[:5] for line in pilot.lines()] == ["• 498", "• 499"]


async def test_html_and_escape_sequences_are_text_and_no_link_runs_a_script():
    source = "<b>x</b> \x1b[31m &#27; [a](javascript:b) ![cat](https://example.org/c.png)"
    async with drive(Markdown(source), rows=1, cols=50) as pilot:
        assert texts(pilot) == ["<b>x</b> ␛[31m � [a](javascript:b) ▨ cat"]


async def test_what_is_copied_has_no_borders_or_breaks():
    async with drive(Markdown(DOCUMENT), rows=25, cols=26) as pilot:
        await pilot.drag((3, 5), (24, 9))
        await pilot.press("ctrl+c")
        assert pilot.clipboard == (
            "very good code, and a link.\n\n1. one\n2. two 世界 that goes on and on\n"
            "   [✓] done\n   [ ] not\n\nquoted\n\ntwice\n\nname\tms\nant\t1200\n\nif x: pass"
        )
        await pilot.click("1200", clicks=2)
        await pilot.press("ctrl+c")
        assert pilot.clipboard == "1200"


async def test_a_click_on_a_link_is_reported_and_a_feed_writes():
    async def pieces():
        for piece in ("see [th", "is](#top)"):
            yield piece

    heard = []
    markdown = Markdown("old", on_link=heard.append)
    async with drive(markdown, rows=1, cols=12) as pilot:
        markdown.clear()
        markdown.feed(pieces())
        await pilot.wait_for("see this")
        await pilot.click("see")
        await pilot.drag((0, 0), (0, 5))
        await pilot.click("this")
    assert heard == ["#top"]


async def test_without_colour_code_has_a_frame_and_a_narrow_table_stacks_its_cells():
    source = "```sh\nls\n```\nalpha|beta\n-|-\none|two"
    async with drive(
        Markdown(source), rows=9, cols=11, capabilities=tf.Capabilities(colors=0)
    ) as pilot:
        assert texts(pilot) == [
            "╭───── sh ╮",
            "│ ls      │",
            "╰─────────╯",
            "",
            "alpha",
            "beta",
            "─" * 11,
            "one",
            "two",
        ]


@pytest.mark.parametrize("cols", [1, 2, 5, 9, 14])
def test_no_letter_is_lost_at_any_width(cols):
    source = "> " * 9 + "- 1. xyz\n\n```\nxyz\n```\n\nxy|z\n-|-\nx|yz"
    shown = "".join(drawn(Markdown(source), cols).lines())
    assert "".join(filter(str.isalpha, shown)) == "xyz" * 4


async def test_an_embedded_picture_shows_as_its_description_and_as_code_it_shows_whole():
    picture = f"![a cat](data:image/png;base64,{'A' * 1200})"
    async with drive(Markdown(f"{picture} sleeps\n\n`{picture}`"), rows=30, cols=60) as pilot:
        assert pilot.lines()[0].rstrip() == "▨ a cat sleeps"
        assert "".join(pilot.lines()).count("A") == 1200
