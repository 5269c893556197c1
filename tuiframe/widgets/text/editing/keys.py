"""Makes the bound methods that move a field's caret and delete, each as far as a target."""

from collections.abc import Callable
from typing import Any, TypeAlias

import tuiframe as tf
from tuiframe.widgets.text.delegating import helper_of
from tuiframe.widgets.text.editing.buffer import Place
from tuiframe.widgets.text.editing.editor import Editor
from tuiframe.widgets.text.editing.steps import blank_word_start, cluster_at, word_end, word_start

Target: TypeAlias = Callable[[Editor], Place]
Action: TypeAlias = Callable[[Any], bool]


def motion(target: Target, *keys: str, collapse: bool = False) -> tuple[Action, Action]:
    """Two bound methods: one moves the caret to a target, and one, with Shift, selects.

    With `collapse`, the first only ends a selection, at its end that lies that way.
    """

    def move(field: tf.Widget) -> bool:
        with (editor := helper_of(field)).acting() as buffer:
            place, (start, end) = target(editor), buffer.span
            if collapse and start != end:
                backward = place < buffer.caret or place == (0, 0)
                place = start if backward else end
            buffer.select(place, place)
        return True

    def select(field: tf.Widget) -> bool:
        with (editor := helper_of(field)).acting() as buffer:
            buffer.select(buffer.anchor, target(editor))
        return True

    # Most terminals cannot report Shift with Ctrl and a letter, or keep it for themselves.
    shifted = [f"shift+{key}" for key in keys if key[-2] != "+" or key.startswith("alt")]
    return tf.binding(*keys)(move), tf.binding(*shifted)(select) if shifted else select


def deletion(target: Target, *keys: str, cut: bool = True) -> Action:
    """A bound method that deletes the selection, or else as far as a target."""
    return tf.binding(*keys)(lambda field: helper_of(field).delete(target, cut=cut))


def mirrored(usual: Target, opposite: Target) -> Target:
    """An arrow key's target, which is the opposite one in a line that reads leftward."""

    def target(editor: Editor) -> Place:
        rtl = editor.settled().step(editor.buffer.caret, 0).layout.rtl
        return (opposite if rtl else usual)(editor)

    return target


def before(editor: Editor) -> Place:
    return editor.buffer.before(lambda line, index: cluster_at(line, index - 1)[0])


def after(editor: Editor) -> Place:
    return editor.buffer.after(lambda line, index: cluster_at(line, index)[1])


def home(editor: Editor) -> Place:
    return editor.buffer.caret[0], 0


def end(editor: Editor) -> Place:
    number = editor.buffer.caret[0]
    return number, len(editor.buffer.lines[number])


# A password is one word, so that the caret does not betray its spaces.
def word_before(editor: Editor) -> Place:
    return home(editor) if editor.masked else editor.buffer.before(word_start)


def blank_before(editor: Editor) -> Place:
    return home(editor) if editor.masked else editor.buffer.before(blank_word_start)


def word_after(editor: Editor) -> Place:
    return end(editor) if editor.masked else editor.buffer.after(word_end)
