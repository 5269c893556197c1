"""`tf.track`."""

import re

import pytest

import tuiframe as tf
from tests.script.scripts import run_without_terminal, script
from tests.support.pty import Pty


async def letters():
    for letter in "abc":
        yield letter


def test_the_items_pass_through_and_the_last_line_goes_to_stderr(capsys):
    assert list(tf.track("abc", title="Copying", unit="files")) == ["a", "b", "c"]
    out, err = capsys.readouterr()
    assert out == ""
    assert re.fullmatch(r"Copying \S{10,} +100%  3/3 .*files/s +in 0:0\d\n", err)


@pytest.mark.parametrize("items", [letters, lambda: "abc"])
async def test_async_for(items, capsys):
    assert [item async for item in tf.track(items())] == ["a", "b", "c"]
    assert " 3/3 " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("items", "maximum", "stop", "figures"),
    [
        (range(2000), None, 1500, "75%  1,500/2,000"),
        (range(1000), None, 999, "99%    999/1,000"),
        ((n for n in range(9)), None, 4, " 4 "),
        ((n for n in range(9)), 8, 4, "50%  4/8"),
        (range(9), 3, None, "100%  9/9"),
        ([], None, None, "100%  0/0"),
        (range(10**30), None, 2, " 2 "),
    ],
)
def test_the_last_line_tells_how_far_the_loop_came(items, maximum, stop, figures, capsys):
    for n in tf.track(items, maximum=maximum):
        if n == stop:
            break
    (line,) = capsys.readouterr().err.splitlines()
    assert figures in line


def test_only_outer_bars_stay_unless_asked(capsys):
    for _ in tf.track(range(2), title="outer"):
        list(tf.track(range(3), title="inner"))
        list(tf.track(range(3), title="kept", keep=True))
    list(tf.track(range(3), title="gone", keep=False))
    titles = [line.split()[0] for line in capsys.readouterr().err.splitlines()]
    assert titles == ["kept", "kept", "outer"]


def test_nested_bars_line_up_and_differ():
    body = """
        with tf.live(Gate("")):
            for i in tf.track(range(4), title="Epochs"):
                for j in tf.track(range(1000), title="批 batches\\x1b[2J"):
                    if (i, j) == (2, 500):
                        wait()
    """
    with Pty(script(body), rows=8, cols=80) as pty:
        pty.wait_for(lambda: "500/1,000" in pty.text() and pty.text().count("left") == 2)
        rows = [[pty.screen[y, x] for x in range(80)] for y in (1, 2)]
        starts = [
            next(x for x, cell in enumerate(row) if cell.glyph in "█▇▆━" and cell.glyph)
            for row in rows
        ]
        percents = [[cell.glyph for cell in row].index("%") for row in rows]
        assert (starts[0], percents[0]) == (starts[1], percents[1])
        assert rows[0][starts[0]].fg != rows[1][starts[1]].fg
        pty.type(" ")
        assert pty.wait() == 0
        pty.assert_restored()
        assert [line.split()[0] for line in pty.history() if line] == ["Epochs"]


def test_an_exception_is_printed_under_the_bar():
    with Pty(script("for n in tf.track(range(4)): 1 / (2 - n)"), rows=12, cols=60) as pty:
        assert pty.wait() == 1
        pty.assert_restored()
        assert "2/4" in pty.history()[0]
        assert pty.history()[1].startswith("Traceback")


def test_a_loop_that_is_never_finished_ends_with_the_program():
    with Pty(script("items = iter(tf.track(range(4))); next(items); next(items)")) as pty:
        assert pty.wait() == 0
        pty.assert_restored()
        assert ["1/4" in line for line in pty.history()] == [True]


def test_many_threads():
    body = """
        from concurrent.futures import ThreadPoolExecutor
        with ThreadPoolExecutor(6) as pool:
            print(sum(pool.map(lambda n: sum(tf.track(range(n))), range(30))))
    """
    done = run_without_terminal(body)
    assert (done.stdout, done.stderr.count("100%"), done.stderr.count("\n")) == ("4060\n", 30, 30)


def test_it_has_the_length_of_its_items(capsys):
    assert len(tf.track("abc")) == 3
    endless = tf.track(letter for letter in "abc")
    with pytest.raises(TypeError, match="generator has no length"):
        len(endless)
    assert endless
    assert list(endless) == ["a", "b", "c"]


def test_bad_arguments():
    with pytest.raises(TypeError, match=r"write range\(5\)"):
        tf.track(5)
    with pytest.raises(ValueError, match="negative"):
        tf.track([], maximum=-1)
    with pytest.raises(TypeError, match="async for"):
        list(tf.track(letters()))


def test_a_source_that_ends_early_is_not_reported_as_complete(capsys):
    assert list(tf.track(iter(range(3)), maximum=5)) == [0, 1, 2]
    assert re.search(r" 60% +3/5 ", capsys.readouterr().err)
