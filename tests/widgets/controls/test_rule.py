import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label, Rule


@pytest.mark.parametrize(
    ("rule", "line"),
    [
        (lambda: Rule(), "──────────────"),
        (lambda: Rule("世界"), "── 世界 ──────"),
        (lambda: Rule("ab", align="center", border="heavy"), "━━━━━ ab ━━━━━"),
        (lambda: Rule("ab", align="end"), "──────── ab ──"),
        (lambda: Rule("a title that is long"), "── a title… ──"),
    ],
)
async def test_a_line_and_its_title(rule, line):
    async with drive(tf.Column(rule(), Label("x")), rows=2, cols=14) as pilot:
        assert pilot.lines() == [line, "x".ljust(14)]


async def test_an_upright_line_takes_one_column():
    row = tf.Row(Label("a"), Rule("b", direction="column"), Label("c"))
    async with drive(row, rows=5, cols=3) as pilot:
        assert pilot.lines() == ["a│c", "   ", " b ", "   ", " │ "]
