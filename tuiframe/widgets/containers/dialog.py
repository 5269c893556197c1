"""A question over a dimmed screen."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Unpack, cast

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option
from tuiframe.widgets import Button, Label
from tuiframe.widgets.containers.focus import first_focusable, usable_descendants
from tuiframe.widgets.containers.scroll_view import ScrollView

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Result = TypeVar("Result", default=Any)
else:
    from typing import TypeVar

    Result = TypeVar("Result")

Child = TypeVar("Child", bound=tf.Widget)

_NARROWEST, _WIDEST = 34, 64  # For the width "auto": lines of text stay easy to read.
_CANCELS = ("cancel", "close", "no")
_ROOMY = 7  # With fewer rows than this, the padding would crowd out the content or the buttons.


def _checked_buttons(buttons: Iterable[str] | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(buttons, str) or not isinstance(buttons, Iterable):
        raise TypeError(
            f"buttons are a list of texts, or results by text, not {kit.quote(buttons)}"
        )
    results = dict(buttons) if isinstance(buttons, Mapping) else {text: text for text in buttons}
    for text in results:
        if not isinstance(text, str):
            raise TypeError(f"the text of a dialog's button is a str, not {kit.quote(text)}")
    return results


class _Fixed:
    """An attribute with a default on the class, which is assigned no more once a dialog is made."""

    def __init__(self, name: str, default: object) -> None:
        self._name, self._default = name, default

    def __get__(self, dialog: object, owner: type) -> Any:
        return self._default if dialog is None else vars(dialog).get(self._name, self._default)

    def __set__(self, dialog: object, value: object) -> None:
        if isinstance(vars(dialog).get("buttons"), MappingProxyType):
            raise AttributeError(f"a dialog's {self._name} cannot change once it is made")
        vars(dialog)[self._name] = value


@kit.options
class Dialog(tf.Overlay[Result]):
    """Texts and widgets over a row of buttons. `await app.open(dialog)` gives the answer.

    That is the text of the button, or its value if `buttons` is a mapping, or None after Escape.

    The confirming button is disabled while a field in the dialog is invalid. A field is a
    `TextInput`, or any widget with a `validate` and an `error` like its.

    Args:
        *content: Texts and widgets, from top to bottom. They scroll if the screen is too low.
        title: Stands in the border.
        buttons: Texts, or results by text. They cannot change once the dialog is made.
        default: The text of the button that Enter presses. By default it is the first.
        confirming: The text of the button that waits for valid fields. By default it is the
            default button. If that one cancels, it is the first that does not. A button cancels if
            its result is None or False, or its text is "Cancel", "Close" or "No".
        tone: The colour of the border, the title and the default button: `"accent"`, `"success"`,
            `"warning"` or `"error"`.
        dismissible: Whether Escape closes it. A click outside never does.
        on_close: Is called with the answer, for code that does not await it.
        **options: The `ContainerOptions`.

    Example:
        ```python
        answer = await app.open(Dialog("Save notes.txt?", buttons=["Save", "Discard"]))
        ```
    """

    inset = 1
    padding = (1, 2, 1, 2)
    gap = 1
    title: option[tf.TextLike] = option(default="", check=checks.text)
    tone: option[checks.Tone] = option(default="accent", check=checks.tone)
    confirming: option[str | None] = option(
        default=None, check=checks.optional(checks.string), added=True
    )
    on_close: Callable[[Result | None], object] | None = kit.callback()
    buttons: ClassVar[Iterable[str] | Mapping[str, Any]] = cast("Any", _Fixed("buttons", ("OK",)))
    default: ClassVar[str | None] = cast("Any", _Fixed("default", None))
    __buttons = kit.part(lambda _: dict[str, Button]())
    __body = kit.part(lambda self: tf.Column(gap=self.gap, align=self.align))
    __waiting: Button | None = None  # The button that is disabled for an invalid field.

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name in ("buttons", "default"):
            if not hasattr(value := getattr(cls, name), "__get__"):
                setattr(cls, name, _Fixed(name, value))

    def __init__(
        self,
        *content: tf.Widget | tf.TextLike,
        title: tf.TextLike | None = None,
        buttons: Iterable[str] | Mapping[str, Result | None] | None = None,
        default: str | None = None,
        confirming: str | None = None,
        tone: checks.Tone | None = None,
        dismissible: bool = True,
        on_close: Callable[[Result | None], object] | None = None,
        **options: Unpack[tf.ContainerOptions],
    ) -> None:
        super().__init__(dim=True, dismissible=dismissible, **options)
        self.__results = results = _checked_buttons(self.buttons if buttons is None else buttons)
        default = self.default if default is None and buttons is None else default
        if default is not None and default not in results:
            raise ValueError(f"the default {kit.quote(default)} is none of {list(results)}")
        vars(self).update(buttons=MappingProxyType(results), default=default)
        for text in results:
            self.__buttons[text] = Button(text, on_press=partial(self.__press, text), min_width=8)
        if confirming is not None:
            Dialog.button(self, confirming)
        kit.assign(self, title=title, tone=tone, confirming=confirming, on_close=on_close)
        self.__default_text = default or next(iter(results), "")
        self.__default = self.__buttons.get(self.__default_text)
        self.__view = super().mount(ScrollView(self.__body))
        row = _ButtonRow(self.__buttons.values(), self.__start, self.__follow_fields)
        self.__row = super().mount(row)
        for part in content:
            self.mount(Label(part) if isinstance(part, str | tf.Text) else part)
        self.__follow_fields()

    @staticmethod
    def confirm(
        question: tf.TextLike,
        *,
        title: tf.TextLike | None = None,
        yes: str = "Yes",
        no: str = "No",
        default: bool = True,
        tone: checks.Tone | None = None,
    ) -> Dialog[bool]:
        """A question whose answer is True, False, or None after Escape. Y and N answer it too.

        Args:
            question: The text.
            title: Stands in the border.
            yes: The text of the button for True.
            no: The text of the button for False.
            default: The answer that Enter gives.
            tone: As for `Dialog`.
        """
        if yes == no:
            raise ValueError(f"both answers read {kit.quote(yes)}")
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

        Args:
            question: The text above the field.
            title: Stands in the border.
            value: The text that the field starts with.
            placeholder: As for `TextInput`.
            password: As for `TextInput`.
            validate: As for `TextInput`. OK is disabled while it refuses the text.
        """
        from tuiframe.widgets import TextInput

        field = TextInput(value, placeholder=placeholder, password=password, validate=validate)
        dialog = Dialog[str](question, field, title=title, buttons={"OK": "", "Cancel": None})
        dialog.button("OK").on_press = lambda: None if field.error else dialog.close(field.value)
        return dialog

    def button(self, text: str) -> Button:
        """The button of that text, to disable it for instance.

        Args:
            text: One of `buttons`.
        """
        if text not in self.__buttons:
            raise ValueError(
                f"there is no button {kit.quote(text)}; they are {list(self.__buttons)}"
            )
        return self.__buttons[text]

    def answer(self, button: str) -> tf.Handled:
        """Close with a button's result. Override it, plain or async, to give another.

        Args:
            button: The text of the button that was pressed.
        """
        kit.unshadowed(self).close(self.__results[button])
        return None

    def mount(self, child: Child, *, index: int | None = None) -> Child:
        """Add to the content above the buttons."""
        return self.__body.mount(child, index=index)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The content's size, at a width that suits a line of text."""
        if self.width != "auto":
            return super().measure(rows, cols)
        width = super().measure(rows, min(cols, _WIDEST))[1] or _WIDEST
        width = max(width, min(tf.text.width(self.title) + 6, _WIDEST), _NARROWEST)
        return super().measure(rows, min(cols, width))[0], width

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Lay out a column. On a very low screen the buttons come first, then the content."""
        if self.__default is not None and self.__default.tone != self.tone:
            self.__default.tone = self.tone
        if rows >= _ROOMY or not self.__row.visible or not self.__body.children:
            yield from super().arrange(rows, cols)
        else:
            yield self.__view, (1, 2, rows - 3, cols - 4)
            yield self.__row, (max(rows - 2, 0), 2, 1, cols - 4)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the border and the title."""
        looks.draw_frame(plane, self.theme, self.title, self.tone)
        tf.Column.draw(self, plane)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Keys that the buttons have no use for scroll the content."""
        return self.__row.focus_within and self.__view.on_key(event)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click outside does nothing, so that a slip does not lose what was entered."""
        return False

    @tf.binding("enter")
    def __press_default(self) -> None:
        self.__follow_fields()  # Keys may come faster than frames.
        if self.__default is not None and self.__default.visible:
            self.__default.press()

    def __press(self, text: str) -> tf.Handled:
        self.__follow_fields()
        return None if self.__buttons[text] is self.__waiting else self.answer(text)

    def __start(self) -> None:
        self.__follow_fields()
        if self.__default is not None and first_focusable(self.__body) is None:
            self.__default.focus()

    def __confirming(self) -> Button | None:
        if (named := Dialog.confirming.value_in(self)) in self.__buttons:
            return self.__buttons[named or ""]
        for text in (self.__default_text, *self.__results):
            result = self.__results.get(text)
            if result is not None and result is not False and text.casefold() not in _CANCELS:
                return self.__buttons[text]
        return None

    def __follow_fields(self) -> None:
        invalid = any(map(_is_invalid, usable_descendants(self.__body)))
        button = self.__confirming() if invalid else None
        if self.__waiting is not None and self.__waiting is not button:
            self.__waiting.disabled, self.__waiting = False, None
        # One that the program has disabled is not this dialog's to enable again.
        if button is not None and not button.disabled:
            button.disabled, self.__waiting = True, button


def _is_invalid(widget: tf.Widget) -> bool:
    has_check = callable(getattr(widget, "validate", None))
    return has_check and isinstance(getattr(widget, "error", None), str)


class _ButtonRow(tf.Row):
    def __init__(
        self, buttons: Iterable[Button], started: Callable[[], None], check: Callable[[], object]
    ) -> None:
        super().__init__(*buttons, gap=2, justify="end", min_height=1)
        self.visible, self._started, self._check = bool(self.children), started, check

    def draw(self, plane: tf.Plane) -> None:
        self._check()  # Here, so that it is called again whenever a field that it read changes.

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
