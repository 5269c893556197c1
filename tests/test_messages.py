"""An uncaught error is printed to the terminal, so no text in it may be an escape sequence."""

import traceback
import warnings

import pandas as pd
import pytest

import tuiframe as tf
from tests.widgets.test_conventions import MAKERS, OPTIONS
from tuiframe import kit
from tuiframe import widgets as w

NAME = "a\x1b]0;title\x07\x9b2J\r\u202e.png"
FRAME = pd.DataFrame({NAME: [NAME]})  # Its repr holds both as they are.


def is_safe(text):
    return text.replace("\n", "").isprintable()


def printed(call):
    """What a call's error and warnings would put on the terminal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            call()
        except Exception as error:
            return "".join(traceback.format_exception(error))
    return "".join(str(warning.message) for warning in caught)


def test_quote():
    assert kit.quote("é世") == "'é世'"
    assert r"a\x1b]0;title\x07" in kit.quote(FRAME)
    assert kit.quote(FRAME).isprintable()


@pytest.mark.parametrize("content", [None, b"", b"notes", b"\x89PNG", b"\x1aE\xdf\xa3junk"])
def test_the_name_of_a_bad_file(content, tmp_path):
    if content is not None:
        (tmp_path / NAME).write_bytes(content)
    text = printed(lambda: w.Picture(tmp_path / NAME))
    assert is_safe(text)
    assert r"a\x1b]0;title\x07\x9b2J\r\u202e.png " in text


@pytest.mark.parametrize("name", MAKERS)
def test_any_option_of_any_widget(name):
    for option in (option for owner, option in OPTIONS if owner == name):
        for value in (NAME, FRAME, [FRAME], {NAME: FRAME}):
            widget = MAKERS[name]()
            assert is_safe(printed(lambda: setattr(widget, option, value))), option  # noqa: B023


@pytest.mark.parametrize("value", [NAME, FRAME, [FRAME]], ids=["text", "frame", "list"])
def test_the_first_argument_of_anything_public(value):
    plane = tf.Pile(2, 2).new_plane(2, 2)
    calls = [getattr(w, name) for name in w.__all__ if isinstance(getattr(w, name), type)]
    calls += [tf.Cell, tf.Color, tf.Text, tf.Key, tf.Blitter, tf.App, tf.Row, tf.Cursor]
    calls += [tf.Visual.from_file, tf.Visual.from_image, tf.Visual.from_array, kit.format_number]
    calls += [plane.reparent, plane.erase, plane.move_above, plane.scroll]
    for call in calls:
        assert is_safe(printed(lambda: call(value))), call  # noqa: B023


def test_the_name_of_a_terminal():
    assert str(tf.TerminalError(f"TERM=dumb-{NAME}")).isprintable()
