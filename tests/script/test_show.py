"""`tf.show`."""

import io

import numpy as np
import pytest

import tuiframe as tf
from tests.script.scripts import script
from tests.support.pty import Pty
from tests.visual.screens import kitty_placements
from tuiframe import kit
from tuiframe.testing import drive
from tuiframe.widgets import Chart, Label, Panel, Picture, Table, Tree


def shown(target, **options):
    tf.show(target, file=(file := io.StringIO()), **options)
    return file.getvalue().splitlines()


def test_a_file_gets_plain_text():
    assert shown(Panel(Label("世界\nb", fg="red")), cols=10) == [
        "╭────────╮",
        "│世界    │",
        "│b       │",
        "╰────────╯",
    ]


def test_a_widget_that_fills_gets_a_height():
    assert len(shown(Chart([1, 2]))) == 12
    assert len(shown(Chart([1, 2]), rows=5)) == 5
    assert len(shown(tf.Column(Chart([1, 2]), Label("a"), Chart([1], height=4)))) == 17
    assert shown(tf.Row(Label("a"), tf.Widget(), Label("b")), cols=5) == ["a   b"]
    assert shown(Label("a", visible=False)) == []


def test_a_widget_may_say_what_it_needs():
    class Rows(tf.Widget):
        def natural_size(self, rows, cols):
            return 100, None

        def draw(self, plane):
            plane.put_text(plane.rows - 1, 0, "end")

    assert shown(Rows()) == [""] * 99 + ["end"]


def test_long_work_is_finished_first():
    class Slow(tf.Widget):
        work = kit.part(kit.LongWork)

        def on_start(self):
            self.work.start(step for step in [None] * 50 + [lambda: 1])

        def draw(self, plane):
            plane.put_text(0, 0, "done" if self.work.advance(0) else "busy")

    assert shown(Slow(), rows=1) == ["done"]


def test_a_widget_can_be_shown_again_and_out_of_its_parent():
    column = tf.Column(label := Label("a"), Label("b"))
    assert [shown(column), shown(label), shown(column)] == [["a", "b"], ["a"], ["a", "b"]]


async def test_a_running_widget_is_printed_as_it_shows():
    label = Label("old")
    async with drive(tf.Row(Label("left"), label), rows=1, cols=12) as pilot:
        label.text = "new"
        assert shown(label) == ["new"]
        assert shown(Label("other")) == ["other"]
        await pilot.settle()
        assert pilot.lines() == ["leftnew     "]


def test_a_terminal_gets_colours_and_lines_that_scroll():
    body = """
        print("partial", end="")
        tf.show(Label("a"))
        tf.show(Label("\\n".join(f"{n:10}" for n in range(20)), fg="#ff0000", style="bold"))
        tf.show(Label(tf.Text("link", link="https://example.org")))
        print("$")
    """
    with Pty(script(body), rows=5, cols=10) as pty:
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.history()[1:] == [*(f"{n:10}" for n in range(20)), "link", "$"]
        assert pty.history()[0].index("a", 7) % 10 == 0  # The terminal has wrapped the line.
        assert pty.screen[1, 9][:4] == ("9", tf.Color("#ff0000"), tf.Color.DEFAULT, tf.Style.BOLD)
        assert (pty.screen[2, 0].link, pty.screen[3, 0].link) == ("https://example.org", None)


@pytest.mark.parametrize("context", ["contextlib.nullcontext()", "tf.live(Label('display'))"])
def test_pictures_stay_in_the_scrollback(context):
    body = f"""
        import contextlib, numpy as np
        from tuiframe.widgets import Picture
        print("\\n" * 20)
        with {context}:
            for color in ((255, 0, 0), (0, 0, 255)):
                tf.show(Picture(np.full((8, 8, 3), color)), rows=3, cols=6)
                print("after")
    """
    with Pty(script(body), rows=12, cols=20, cell_size=(20, 10)) as pty:
        assert pty.wait() == 0
        rows = [y for y, line in enumerate(pty.lines()) if line.startswith("after")]
        found = [(y, x, tuple(pixels[0, 0])) for *_, y, x, pixels in kitty_placements(pty.screen)]
        assert sorted(found) == [
            (rows[0] - 3, 0, (255, 0, 0, 255)),
            (rows[1] - 3, 0, (0, 0, 255, 255)),
        ]


def test_a_picture_keeps_its_shape_and_fits_the_window(monkeypatch):
    monkeypatch.setenv("LINES", "22")
    assert shown(Picture(np.ones((28, 28)))) == ["█" * 16] * 8
    assert shown(Picture(np.ones((2000, 1000)))) == ["█" * 20] * 20
    assert shown(Picture(np.ones((100, 1000))), cols=40) == ["█" * 40] * 2


def test_failures_and_bad_arguments():
    class Broken(tf.Widget):
        def draw(self, plane):
            raise LookupError("broken")

    with pytest.raises(LookupError, match="broken"):
        shown(Broken())
    with pytest.raises(ValueError, match="from 1 to"):
        shown(Label("a"), cols=0)
    with pytest.raises(TypeError, match="expected a Widget"):
        shown([1, 2])


def test_a_printed_list_has_no_cursor():
    assert shown(Table([("a", 1), ("b", 20)], ["k", "n"])) == [" k   n", " a   1", " b  20"]
    assert shown(Tree(["a", "b"])) == ["   a", "   b"]


@pytest.mark.parametrize(("kind", "inks"), [("bar", " ▔▀█"), ("barh", " ▕▐█")])
def test_in_plain_text_a_longer_negative_bar_has_more_ink(kind, inks):
    def ink(value):
        chart = Chart({"a": value}, kind=kind, minimum=-60, maximum=0)
        text = "".join(shown(chart, rows=8, cols=20))
        assert not set(text) & set("▁▂▃▄▅▆▇▏▎▍▌▋▊▉")
        return sum(text.count(glyph) * weight for weight, glyph in enumerate(inks))

    amounts = [ink(-value) for value in range(1, 13)]
    assert amounts == sorted(amounts)
    assert amounts[0] < amounts[-1]


def test_a_table_of_one_row_shows_that_it_has_more_columns():
    wide = Table({"name": ["x" * 30], "note": ["y" * 46], "amount": [1.5]})
    assert set(shown(wide, cols=80)[-1]) >= {"━", "─"}


def test_amounts_with_the_name_of_a_currency_sort_and_line_up():
    table = Table({"a": ["-5.00 EUR", "-100.25 EUR", "1,200.00 EUR", "9 EUR"]}, sort_by="a")
    assert shown(table)[1:] == ["  -100.25 EUR", "    -5.00 EUR", "     9 EUR", " 1,200.00 EUR"]


def test_a_wide_table_without_rows_keeps_its_placeholder():
    empty = Table([], ["a" * 30, "b" * 30], placeholder="nothing yet")
    assert shown(empty, cols=40)[-1].strip() == "nothing yet"
