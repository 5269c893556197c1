"""Declares each option of a widget once: as state, and as a parameter of its constructor."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from inspect import Parameter, Signature, iscoroutinefunction, signature
from typing import TYPE_CHECKING, Any, Self, dataclass_transform, get_args, overload

from tuiframe._messages import quote
from tuiframe._typing import Generic, TypeVar
from tuiframe.app.state import Stateful, state
from tuiframe.app.widget import Widget

T = TypeVar("T")
Given = TypeVar("Given", default=T)
Class = TypeVar("Class", bound=type)

_REQUIRED: Any = Parameter.empty


class option(state[T], Generic[T, Given]):
    """State that is also a parameter of the constructor, in a class marked with `options`.

    Annotate it `option[T]`, or `option[T, Given]` if it takes more types than it gives back.
    Passing None to the constructor is the same as leaving the option out.

    Args:
        default: The value if none is given. Without one, the option is required.
        check: Is given each assigned value, and returns what to store or raises.
        kw_only: Whether it is given by keyword only. Say False for the widget's data.
        keep_none: Whether a None that is passed to the constructor is assigned, for an option
            where None means something else than the default does.
        subclass_default: Whether a subclass may give another default, as a class attribute.
        added: As for `state`.

    Example:
        ```python
        @kit.options
        class Badge(tf.Widget):
            text: kit.option[str] = kit.option(default="", check=str, kw_only=False)
        ```
    """

    def __init__(
        self,
        *,
        default: Any = _REQUIRED,
        check: Callable[[Any], Any] | None = None,
        kw_only: bool = True,
        keep_none: bool = False,
        subclass_default: bool = True,
        added: bool = False,
    ) -> None:
        super().__init__(default, check=check, subclass_default=subclass_default, added=added)
        self._kw_only, self._keep_none = kw_only, keep_none or default is _REQUIRED

    if TYPE_CHECKING:  # Type checkers take the type of the constructor's parameter from here.

        def __set__(self, instance: Stateful, value: Given | None) -> None: ...  # type: ignore[override]

    else:
        __class_getitem__ = vars(Generic)["__class_getitem__"]


def callback(*, allow_async: bool = True) -> Any:
    """An option that holds a function or None. A subclass may define it as a method instead.

    Annotate it with the function's type, as in `on_press: Callable[[], object] | None`.

    Args:
        allow_async: Say False for a function whose result is needed at once.
    """

    def check(value: object) -> object:
        if value is not None and not callable(value):
            raise TypeError(
                f"{made._name} takes a function, not {quote(value)}; leave out the parentheses"
            )
        if not allow_async and iscoroutinefunction(value):
            raise TypeError(f"{made._name} cannot be async, since its result is needed at once")
        return value

    made: option[Any] = option(default=None, check=check)
    made._overridable = True
    return made


class _Argument(option[Any]):
    """Stands in a class's body until `options` takes it out."""


def argument(*, default: Any = _REQUIRED, kw_only: bool = True) -> Any:
    """A parameter of the constructor that is no attribute, like the `InitVar` of a dataclass.

    It is passed by keyword to the `__post_init__` of the class that declares it.

    Args:
        default: The value if none is given. Without one, the argument is required.
        kw_only: Whether it is given by keyword only.
    """
    return _Argument(default=default, kw_only=kw_only)


@dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(option, argument))
def options(cls: Class) -> Class:
    """Give a widget a constructor that takes its options, its bases' and the `WidgetOptions`.

    The constructor assigns them in the order of their declaration, and those with a `setter` after
    the others. Then it calls the `__post_init__` of each class, from the base down.

    As in a dataclass, type checkers take every annotated attribute for a parameter. So only
    options and `ClassVar`s are annotated. A class that has its own `__init__`, as a container
    must, keeps it; `help()` then shows the defaults of its options.

    Args:
        cls: A subclass of `Widget`.
    """
    if not issubclass(cls, Widget):
        raise TypeError(f"options is for subclasses of Widget, not for {cls.__name__}")
    if "__init__" in vars(cls):
        _show_defaults(cls)
        return cls
    for name, annotation in cls.__annotations__.items():
        if not isinstance(vars(cls).get(name), option) and "ClassVar" not in str(annotation):
            raise TypeError(
                f"{cls.__name__}.{name} is annotated, so type checkers would take it for an "
                "option; make it a kit.option, or drop the annotation"
            )
    arguments = {name: each for name, each in vars(cls).items() if isinstance(each, _Argument)}
    for name in arguments:
        delattr(cls, name)
    cls._tf_arguments = arguments  # type: ignore[attr-defined]
    cls.__init__ = _constructor(cls)  # type: ignore[method-assign]
    return cls


def assign(widget: Widget, **given: object) -> None:
    """Assign options in a constructor that is written by hand, and skip those that are None.

    Args:
        widget: The widget that is being made.
        **given: The values, by the names of the options.
    """
    for name, value in given.items():
        if value is not None:
            each = getattr(type(widget), name, None)
            if isinstance(each, state) and each._added and each._check is not None:
                each._check(value)
            setattr(widget, name, value)


class part(Generic[T]):
    """A private part of a widget, such as a lock or a buffer, which is made on first use.

    Give it a name with two leading underscores, so that no subclass's own name can clash with it.

    Args:
        make: Is given the widget, and returns the part. It may be a decorated method.
        before_init: Whether it may be used before `__init__`. If not, that use is an error which
            says to call `super().__init__()`.

    Example:
        ```python
        class Feed(tf.Widget):
            __lock = kit.part(lambda self: threading.RLock())
        ```
    """

    def __init__(self, make: Callable[[Any], T], *, before_init: bool = False) -> None:
        self._make, self._before_init = make, before_init

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, widget: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, widget: Stateful, owner: type | None = None) -> T: ...

    def __get__(self, widget: Stateful | None, owner: type | None = None) -> Self | T:
        if widget is None:
            return self
        if not (self._before_init or widget._tf_node.initialized):
            raise AttributeError(
                f"{type(widget).__name__}.__init__ must call super().__init__() before the widget "
                "is used"
            )
        # If two threads get here at once, both leave with the first one's.
        made: T = widget.__dict__.setdefault(self._name, self._make(widget))
        return made

    if TYPE_CHECKING:  # It can be replaced like any attribute.

        def __set__(self, widget: Stateful, value: T) -> None: ...


def near_misses(**advice: str) -> Callable[[Class], Class]:
    """Have a widget warn when it is assigned an attribute that looks right and does nothing.

    The value is stored all the same, and a subclass's own methods may use the name freely.

    Args:
        **advice: By each wrong name, what to use instead, such as `label="text"`.
    """

    def decorate(cls: Class) -> Class:
        for name, right in advice.items():
            setattr(cls, name, NearMiss(cls, name, right))
        return cls

    return decorate


class NearMiss:
    """An attribute that is absent until it is assigned, which warns."""

    def __init__(self, owner: type, name: str, right: str) -> None:
        self._owner, self._name, self._right = owner, name, right
        self.__doc__ = f"Not an option. Use {right}."

    def __get__(self, widget: object, owner: type) -> Any:
        if widget is not None and self._name in vars(widget):
            return vars(widget)[self._name]
        try:
            return getattr(super(self._owner, owner if widget is None else widget), self._name)
        except AttributeError:
            raise AttributeError(
                f"{owner.__name__} has no attribute {self._name!r}; use {self._right}"
            ) from None

    def __set__(self, widget: object, value: object) -> None:
        caller = sys._getframe(1)
        own = caller.f_code.co_argcount and caller.f_locals.get(caller.f_code.co_varnames[0])
        is_method = own is widget and "." in caller.f_code.co_qualname.rpartition("<locals>.")[2]
        if self._name not in vars(widget) and not is_method:
            warnings.warn(
                f"assigning {type(widget).__name__}.{self._name} changes nothing that shows; "
                f"use {self._right}",
                stacklevel=2,
            )
        vars(widget)[self._name] = value

    def __delete__(self, widget: object) -> None:
        if vars(widget).pop(self._name, self) is self:
            raise AttributeError(self._name)


def _constructor(cls: type) -> Callable[..., None]:
    classes = list(_declaring(cls))[::-1]
    declared: dict[str, option[Any]] = {}
    for base in classes:
        declared |= vars(base).get("_tf_arguments", {})
        declared |= {name: each for name, each in vars(base).items() if isinstance(each, option)}
    positional = [name for name, each in declared.items() if not each._kw_only]
    order = sorted(declared, key=lambda name: declared[name]._setter is not None)
    finishers = [
        (vars(base)["__post_init__"], vars(base).get("_tf_arguments", {}))
        for base in classes
        if "__post_init__" in vars(base)
    ]

    def __init__(self: Widget, *args: Any, **given: Any) -> None:
        kind, node = type(self), self._tf_node
        if len(args) > len(positional):
            raise TypeError(
                f"{kind.__name__} takes {', '.join(positional) or 'nothing'} by position, and the "
                f"rest by keyword, but {len(args)} positional arguments were given"
            )
        for name, value in zip(positional, args, strict=False):
            if name in given:
                raise TypeError(f"{kind.__name__} got multiple values for argument {name!r}")
            given[name] = value
        own = {name: given.pop(name) for name in declared.keys() & given.keys()}
        super(classes[0], self).__init__(**given)  # type: ignore[arg-type]
        node.constructing = True
        try:
            for name in order:
                # That of a subclass, which may have another default.
                each = getattr(kind, name, None)
                each = each if isinstance(each, option) else declared[name]
                if isinstance(declared[name], _Argument):
                    if own.setdefault(name, declared[name]._default) is _REQUIRED:
                        raise TypeError(f"{kind.__name__} needs the argument {name!r}")
                elif name in own and (own[name] is not None or each._keep_none):
                    setattr(self, name, own[name])
                elif each._default is _REQUIRED:
                    raise TypeError(f"{kind.__name__} needs the argument {name!r}")
                elif each._setter is not None and each._default is not None:
                    setattr(self, name, each._default)
            for finish, arguments in finishers:
                finish(self, **{name: own[name] for name in arguments})
        finally:
            node.constructing = False

    __init__.__module__, __init__.__qualname__ = cls.__module__, f"{cls.__qualname__}.__init__"
    vars(__init__).update(__signature__=_signature(classes, declared), _tf_generated=True)
    return __init__


def _declaring(cls: type) -> Iterator[type]:
    """A class and its bases, up to the first whose constructor is written by hand."""
    for base in cls.__mro__:
        if "__init__" in vars(base) and not hasattr(vars(base)["__init__"], "_tf_generated"):
            return
        yield base


def _signature(classes: list[type], declared: dict[str, option[Any]]) -> Signature:
    hints = {name: hint for base in classes for name, hint in base.__annotations__.items()}
    parameters = [Parameter("self", Parameter.POSITIONAL_OR_KEYWORD)]
    for name, each in sorted(declared.items(), key=lambda item: item[1]._kw_only):
        kind = Parameter.KEYWORD_ONLY if each._kw_only else Parameter.POSITIONAL_OR_KEYWORD
        hint = _given_type(hints.get(name, Parameter.empty))
        parameters.append(Parameter(name, kind, default=each._default, annotation=hint))
    rest = Parameter("options", Parameter.VAR_KEYWORD, annotation="Unpack[WidgetOptions]")
    return Signature([*parameters, rest], return_annotation=None)


def _given_type(hint: Any) -> Any:
    """The `Given` of `option[T, Given]`, which is a str in a module with postponed annotations."""
    if not isinstance(hint, str):
        return get_args(hint)[-1] if getattr(hint, "__origin__", None) is option else hint
    head, _, inner = hint[:-1].partition("[")
    if head.rpartition(".")[2] != "option":
        return hint
    depth = 0
    for at, char in enumerate(inner):
        depth += (char == "[") - (char == "]")
        if char == "," and not depth:
            return inner[at + 1 :].strip()
    return inner


def _show_defaults(cls: type) -> None:
    init = vars(cls)["__init__"]
    written, parameters = signature(init), []
    for name, parameter in written.parameters.items():
        each = getattr(cls, name, None)
        stands_in = parameter.default is None and isinstance(each, state)
        parameters.append(parameter.replace(default=each._default) if stands_in else parameter)  # type: ignore[union-attr]
    init.__signature__ = written.replace(parameters=parameters)
