"""A question over a dimmed screen."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Unpack

import tuiframe as tf
from tuiframe.kit.checks import Tone, checked_text, checked_tone
from tuiframe.kit.looks import draw_frame, first_focusable
from tuiframe.kit.old_options import assign, callback, needs_init
from tuiframe.widgets.containers.scroll_view import ScrollView
from tuiframe.widgets.controls.button import Button
from tuiframe.widgets.text.label import Label

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Result = TypeVar("Result", default=Any)
else:
    from typing import TypeVar

    Result = TypeVar("Result")

Child = TypeVar("Child", bound=tf.Widget)

_NARROWEST, _WIDEST = 34, 64  # For the width "auto": lines of text stay easy to read.
_ROOMY = 7  # With fewer rows than this, the padding would crowd out the content or the buttons.


def _checked_buttons(buttons: Iterable[str] | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(buttons, str) or not isinstance(buttons, Iterable):
        raise TypeError(f"buttons are a list of texts, or results by text, not {buttons!r}")
    results = dict(buttons) if isinstance(buttons, Mapping) else {text: text for text in buttons}
    for text in results:
        if not isinstance(text, str):
            raise TypeError(f"the text of a dialog's button is a str, not {text!r}")
    return results


@needs_init
class Dialog(tf.Overlay[Result]):
    """Texts and widgets over a row of buttons. `await app.open(dialog)` gives the answer.

    That is the text of the button, or its value if `buttons` is a mapping, or None after Escape.
    Enter presses the `default` button, which is the first unless another is named.
    """

    inset = 1
    padding = (1, 2, 1, 2)
    gap = 1
    title = tf.state[tf.TextLike]("", check=checked_text)
    tone = tf.state[Tone]("accent", check=checked_tone)
    """The colour of the border, the title and the default button."""
    on_close: Callable[[Result | None], object] | None = callback()
    # For a subclass to give defaults. Once a dialog is made, change its buttons through `button`.
    buttons: ClassVar[Iterable[str] | Mapping[str, Any]] = ("OK",)
    default: ClassVar[str | None] = None

    def __init__(
        self,
        *content: tf.Widget | tf.TextLike,
        title: tf.TextLike | None = None,
        buttons: Iterable[str] | Mapping[str, Result | None] | None = None,
        default: str | None = None,
        tone: Tone | None = None,
        dismissible: bool = True,
        on_close: Callable[[Result | None], object] | None = None,
        **options: Unpack[tf.ContainerOptions],
    ) -> None:
        super().__init__(dim=True, dismissible=dismissible, **options)
        assign(self, title=title, tone=tone, on_close=on_close)
        self._result_of = _checked_buttons(self.buttons if buttons is None else buttons)
        default = self.default if default is None and buttons is None else default
        if default is not None and default not in self._result_of:
            raise ValueError(f"the default {default!r} is none of {list(self._result_of)}")
        vars(self).update(buttons=MappingProxyType(self._result_of), default=default)
        self._button_of = {
            text: Button(text, on_press=partial(self.answer, text), min_width=8)
            for text in self._result_of
        }
        self._default_button = self._button_of.get(default or next(iter(self._button_of), ""))
        self._body_column = tf.Column(gap=self.gap, align=self.align)
        self._body_view = super().mount(ScrollView(self._body_column))
        self._button_row = super().mount(_ButtonRow(self._button_of.values(), self._focus_default))
        for part in content:
            self.mount(Label(part) if isinstance(part, str | tf.Text) else part)

    if not TYPE_CHECKING:  # Or else a type checker would let any name be assigned.

        def __setattr__(self, name: str, value: object) -> None:
            if name in ("buttons", "default") and "_result_of" in vars(self):
                raise AttributeError(f"a dialog's {name} cannot change once it is made")
            super().__setattr__(name, value)

    @staticmethod
    def confirm(
        question: tf.TextLike,
        *,
        title: tf.TextLike | None = None,
        yes: str = "Yes",
        no: str = "No",
        default: bool = True,
        tone: Tone | None = None,
    ) -> Dialog[bool]:
        """A question whose answer is True, False, or None after Escape. Y and N answer it too."""
        if yes == no:
            raise ValueError(f"both answers read {yes!r}")
        dialog = Dialog[bool](
            question,
            title=title,
            buttons={yes: True, no: False},
            default=yes if default else no,
            tone=tone,
        )
        dialog.bind("y", "Y", action=dialog.button(yes).press)
        dialog.bind("n", "N", action=dialog.button(no).press)
        return dialog

    @staticmethod
    def prompt(
        question: tf.TextLike,
        *,
        title: tf.TextLike | None = None,
        value: str = "",
        placeholder: tf.TextLike = "",
        password: bool = False,
        validate: Callable[[str], object] | None = None,
    ) -> Dialog[str]:
        """A question whose answer is a line of text, or None if it is cancelled.

        The options are those of `TextInput`. OK is disabled while `validate` refuses the text.
        """
        from tuiframe.widgets.text.text_input import TextInput

        field = TextInput(value, placeholder=placeholder, password=password, validate=validate)
        dialog = Dialog[str](question, field, title=title, buttons={"OK": "", "Cancel": None})
        ok = dialog.button("OK")

        def follow(text: str) -> None:
            ok.disabled = field.error is not None

        field.on_change, ok.on_press = follow, lambda: dialog.close(field.value)
        follow(value)
        return dialog

    def button(self, text: str) -> Button:
        """The button of that text, to disable it for instance."""
        if text not in self._button_of:
            raise ValueError(f"there is no button {text!r}; they are {list(self._button_of)}")
        return self._button_of[text]

    def answer(self, button: str) -> tf.Handled:
        """Close with a button's result. Override it, plain or async, to check a form first."""
        self.close(self._result_of[button])
        return None

    def mount(self, child: Child, *, index: int | None = None) -> Child:
        """Add to the content above the buttons."""
        return self._body_column.mount(child, index=index)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The content's size, at a width that suits a line of text."""
        if self.width != "auto":
            return super().measure(rows, cols)
        width = super().measure(rows, min(cols, _WIDEST))[1] or _WIDEST
        width = max(width, min(tf.text.width(self.title) + 6, _WIDEST), _NARROWEST)
        return super().measure(rows, min(cols, width))[0], width

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Lay out a column. On a very low screen the buttons come first, then the content."""
        if self._default_button is not None and self._default_button.tone != self.tone:
            self._default_button.tone = self.tone
        if rows >= _ROOMY or not self._button_row.visible or not self._body_column.children:
            yield from super().arrange(rows, cols)
        else:
            yield self._body_view, (1, 2, rows - 3, cols - 4)
            yield self._button_row, (max(rows - 2, 0), 2, 1, cols - 4)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the border and the title."""
        draw_frame(plane, self.theme, self.title, self.theme.resolve(self.tone))

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Keys that the buttons have no use for scroll the content."""
        return self._button_row.focus_within and self._body_view.on_key(event)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click outside does nothing, so that a slip does not lose what was entered."""
        return False

    @tf.binding("enter")
    def _press_default(self) -> None:
        if self._default_button is not None and self._default_button.visible:
            self._default_button.press()

    def _focus_default(self) -> None:
        if self._default_button is not None and first_focusable(self._body_column) is None:
            self._default_button.focus()


class _ButtonRow(tf.Row):
    def __init__(self, buttons: Iterable[Button], started: Callable[[], None]) -> None:
        super().__init__(*buttons, gap=2, justify="end", min_height=1)
        self.visible, self._started = bool(self.children), started

    def on_start(self) -> None:
        # Here, since a dialog's own `on_start` is for its subclasses to replace.
        self._started()

    def on_key(self, event: tf.Key) -> tf.Handled:
        if event.action == "release" or event.name not in ("left", "right"):
            return False
        buttons = [child for child in self.children if child.visible and child.enabled]
        for at, button in enumerate(buttons):
            if button.focused:
                buttons[(at + (1 if event.name == "right" else -1)) % len(buttons)].focus()
                break
        return True
