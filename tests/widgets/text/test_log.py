import contextlib
import csv
import gc
import io
import logging
import random
import re
import sys
import threading
import weakref

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Log


def numbered(start, stop):
    return [f"line {number}" for number in range(start, stop)]


def texts(pilot):
    return [line[:-1].rstrip() for line in pilot.lines()]


async def test_it_follows_the_tail_until_the_user_scrolls():
    log = Log(numbered(0, 10))
    async with drive(log, rows=3, cols=20) as pilot:
        await pilot.click(0, 0)
        log.append("line 10")
        await pilot.press("up")
        log.extend(numbered(11, 13))
        await pilot.settle()
        assert texts(pilot) == ["line 7", "line 8", "line 9     ↓ 2 new"]
        await pilot.wheel(0, 0)
        log.append("line 13")
        await pilot.settle()
        assert texts(pilot) == numbered(11, 14)
        await pilot.press("home")
        log.append("line 14")
        await pilot.settle()
        await pilot.click("new")
        assert texts(pilot) == numbered(12, 15)


async def test_what_is_being_read_stays_however_fast_the_ring_turns():
    log = Log(numbered(0, 20), max_lines=20)
    async with drive(log, rows=2, cols=30) as pilot:
        await pilot.press("up")
        for start, stop in ((20, 25), (25, 5000)):
            log.extend(numbered(start, stop))
            await pilot.settle()
            assert texts(pilot)[0] == "line 17"
        assert log.lines == numbered(4980, 5000)
        await pilot.press("end")
        assert texts(pilot) == numbered(4998, 5000)
        log.max_lines = 3
        assert log.lines == numbered(4997, 5000)


def test_memory_is_bounded_even_if_nothing_is_drawn():
    log = Log(max_lines=5)
    for _ in range(50):
        log.write("x" * 10_000)
    log.append("y" * 20_000)
    assert len(log.lines) == 6
    assert max(map(len, log.lines)) == 8192


async def test_long_lines_wrap_or_scroll_sideways():
    async with drive(Log(["one two 世界 three", "end"]), rows=3, cols=10) as pilot:
        assert pilot.lines() == ["one two 世", "界 three  ", "end       "]
        await pilot.press("w", "right")
        assert pilot.lines()[:2] == ["世界 three", "          "]


async def test_one_line_taller_than_the_log_scrolls_by_rows():
    async with drive(Log(" ".join(f"w{n:02}" for n in range(20))), rows=2, cols=5) as pilot:
        await pilot.press("up")
        assert texts(pilot) == ["w17", "w18"]
        await pilot.type("/w05")
        assert texts(pilot)[0] == "w05"


async def test_escape_sequences_are_text_unless_colours_are_asked_for():
    line = "\x1b[2J\x1b]0;title\x07\x1b[31mred"
    async with drive(Log([line]), rows=1, cols=30) as pilot:
        assert pilot.lines()[0].rstrip() == "␛[2J␛]0;title␇␛[31mred"
    log = Log([line, "still", "\x1b[39mplain"], ansi=True)
    async with drive(log, rows=3, cols=6) as pilot:
        assert texts(pilot) == log.lines == ["red", "still", "plain"]
        red = [pilot.frame[y, 0].fg == tf.Color.indexed(1) for y in range(3)]
        assert red == [True, True, False]


async def test_colours_come_out_as_if_every_line_were_decoded_in_turn():
    rng, shown = random.Random(3), []
    parts = ["a", "世", "\x1b[0m", "\x1b[1m", "\x1b[32m", "\x1b[39m", "\x1b[K", "\x1b[2A", "\t"]
    lines = ["".join(rng.choices(parts, k=rng.randrange(5))) for _ in range(200)]

    class Spy(Log):
        def render_line(self, line):
            shown.append(tf.Text(line))
            return line

    async with drive(Spy(lines, ansi=True, wrap=False), rows=200, cols=40):
        assert shown[:200] == list(map(tf.text.AnsiDecoder().decode, lines))


@pytest.mark.parametrize("step", [1, 3, 1000])
def test_a_stream_is_read_the_same_however_it_is_cut(step):
    stream = "one\r\n\n10%\r\x1b[32m50%\r100%\r\nab\b\bcd|\b/\n\x1b[0mrest\r"
    log = Log(ansi=True)
    for start in range(0, len(stream), step):
        log.write(stream[start : start + step])
    assert log.lines == ["one", "", "100%", "cd/", "rest"]


def test_print_writes_to_it():
    log = Log("a\nb\n")
    print("c", 1, file=log, flush=True)
    assert log.lines == ["a", "b", "c 1"]
    log.clear()
    assert log.lines == []


async def test_search_starts_from_the_newest_line_and_goes_round():
    log = Log(numbered(0, 30))
    async with drive(log, rows=4, cols=30) as pilot:
        await pilot.type("/NE 1\n")
        assert texts(pilot) == [*numbered(18, 21), "/ NE 1          line 20 of 30"]
        assert pilot.frame[1, 2].style & tf.Style.REVERSE
        await pilot.press("n", "c")
        assert pilot.clipboard == "line 1"
        await pilot.press("N", "N", "c")
        assert pilot.clipboard == "line 18"
        await pilot.type("/zebra")
        assert texts(pilot)[-1].endswith("no match")


async def test_lines_are_selected_and_copied():
    log = Log(numbered(0, 5))
    async with drive(log, rows=5, cols=20) as pilot:
        await pilot.press("c")
        assert pilot.clipboard == "\n".join(numbered(0, 5))
        await pilot.drag((3, 0), (2, 4))
        await pilot.press("shift+up", "c")
        assert pilot.clipboard == "line 1\nline 2\nline 3"
        assert pilot.lines()[-1].endswith(" copied 3 lines ")
        await pilot.advance(2)
        assert texts(pilot)[-1] == "line 4"
        assert pilot.frame[1, 10].bg == log.theme.selection
        await pilot.press("escape")
        assert (log.selected, log.follow) == ([], True)


async def test_the_handler_shows_records_in_the_colours_of_their_levels():
    log, logger = Log(), logging.Logger("db")
    logger.addHandler(log.handler("INFO"))
    async with drive(log, rows=9, cols=90) as pilot:
        logger.debug("hidden")
        logger.info("%d rows", 3)
        logger.error("lost", exc_info=KeyError("id"))
        logger.info("%d rows", "no")
        await pilot.settle()
        lines = [re.sub(r"\d\d:\d\d:\d\d", "T", line) for line in log.lines]
        assert lines[:3] == ["T INFO    db 3 rows", "T ERROR   db lost", "KeyError: 'id'"]
        assert lines[3].startswith("cannot log '%d rows' from test_log.py")
        assert pilot.frame[2, 0].fg == log.theme.error
    logger.handlers[0].setFormatter(logging.Formatter("<%(message)s>"))
    logger.info("own")
    assert log.lines[-1] == "<own>"


def test_a_logger_does_not_keep_the_log_alive():
    log, logger = Log(), logging.Logger("db")
    logger.addHandler(log.handler())
    alive = weakref.ref(log)
    del log
    gc.collect()
    logger.error("into the void")
    assert alive() is None


async def test_threads_and_a_feed_lose_nothing():
    async def source():
        for line in numbered(0, 3000):
            yield line

    log = Log()
    async with drive(log) as pilot:
        job = log.feed(source())
        thread = threading.Thread(target=lambda: [log.append(x) for x in numbered(3000, 9000)])
        thread.start()
        await pilot.wait_for(lambda: job.done and not thread.is_alive())
    assert sorted(log.lines) == sorted(numbered(0, 9000))


def test_bad_input_fails_at_the_call():
    with pytest.raises(TypeError, match="format it first"):
        Log().append(3)
    with pytest.raises(TypeError, match="format it first"):
        Log(["a", b"b"])
    with pytest.raises(TypeError, match="use append"):
        Log().extend("abc")
    with pytest.raises(ValueError, match="max_lines"):
        Log(max_lines=0)


@pytest.mark.parametrize("step", [1, 7, 1000])
@pytest.mark.parametrize(
    ("stream", "lines"),
    [
        ("\x1b[31mab\x1b[0m\b\bXY\n", ["XY"]),
        ("a\x1b[1m\b\x1b[0m\bb\x1b]8;;x\x07\bc", ["c"]),
        ("100%\r\x1b[0m\nnext", ["100%", "next"]),
        ("wait " + "\x1b[32m|\x1b[0m\b/\b" * 100 + "ok", ["wait ok"]),
        ("".join(f"\r\x1b[32m{n}%\x1b[0m" for n in range(900)), ["899%"]),
    ],
    ids=range(5),
)
def test_controls_never_rub_out_part_of_a_sequence(stream, lines, step):
    log = Log(ansi=True)
    log.writelines(stream[start : start + step] for start in range(0, len(stream), step))
    assert log.lines == lines


def test_it_is_a_text_file():
    log = Log()
    assert isinstance(log, io.TextIOBase)
    assert (log.writable(), log.readable(), log.seekable(), log.isatty()) == (1, 0, 0, 0)
    with contextlib.redirect_stdout(log), log as same:
        print("one")
        csv.writer(same).writerow([2, "世"])
        for byte in "é\n".encode(log.encoding):
            sys.stdout.buffer.write(bytes([byte]))
        for method in (log.fileno, log.read, log.tell):
            with pytest.raises(io.UnsupportedOperation):
                method()
    assert (log.lines, log.closed) == (["one", "2,世", "é"], True)
    with pytest.raises(ValueError, match="closed"):
        log.write("late")


def test_history_is_another_name_for_max_lines_and_lines_can_be_replaced():
    log = Log(numbered(0, 5), history=2, follow=False)
    assert (log.lines, log.max_lines, log.follow) == (numbered(3, 5), 2, False)
    log.max_lines, log.lines = 3, numbered(10, 15)
    assert (log.lines, log.history) == (numbered(12, 15), 3)


async def test_a_subclass_keeps_its_own_names():
    class Chat(Log):
        def __init__(self):
            super().__init__(["hi"])
            self.history, self.buffer, self.closed, self._view = [], "draft", True, 1

        @tf.binding("r")
        def refresh(self):
            self.history.append("fetched")

    async with drive(chat := Chat(), rows=2, cols=9) as pilot:
        print("there", file=chat)
        await pilot.press("r")
        assert (texts(pilot), chat.history) == (["hi", "there"], ["fetched"])


async def test_the_mouse_selects_characters_and_whole_lines_are_copied_as_they_were_given():
    class Arrows(Log):
        def render_line(self, line):
            return f"> {line}"

    log = Arrows(["one two three four", "five", "six seven"])
    async with drive(log, rows=5, cols=12) as pilot:
        await pilot.drag((0, 6), (3, 4))
        assert log.selected == log.lines
        await pilot.press("ctrl+c")
        assert pilot.clipboard == "two three four\nfive\n> six"
        await pilot.click("seven", clicks=2)
        await pilot.press("c")
        assert pilot.clipboard == "seven"
        await pilot.click("seven", clicks=3)
        await pilot.press("c")
        assert pilot.clipboard == "six seven"


async def test_a_long_search_shows_that_it_is_busy_and_a_newer_one_replaces_it():
    log = Log(numbered(0, 300_000), history=300_000)
    async with drive(log, rows=3, cols=40) as pilot:
        log.query = "absent"
        plane = tf.Pile(3, 40).new_plane(3, 40)
        log.draw(plane)
        assert plane.lines()[2].endswith("searching… ")
        log.query = "line 299998"
        await pilot.wait_for("line 299,999 of 300,000")
        log.query = "absent"
        assert not log.find_next()
        log.append("absent no more")
        assert log.find_next()


@pytest.mark.parametrize("size", [1, 3, 100])
async def test_a_move_to_the_first_column_starts_the_line_again(size):
    output, log = "10%\x1b[1G\x1b[K90%\x1b[2K\x1b[Gdone\x1b[0G\nnext\n", Log(ansi=True)
    for at in range(0, len(output), size):
        log.write(output[at : at + size])
    async with drive(log, rows=3, cols=20) as pilot:
        assert texts(pilot) == ["done", "next", ""]
