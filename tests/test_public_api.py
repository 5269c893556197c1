"""What a release offered stays: tests/public_api.txt lists it, a name a line.

After adding public names, append them with `python -m tests.test_public_api`.
"""

import ast
import dataclasses
import enum
import functools
import inspect
import re
import textwrap
import typing
from importlib import import_module
from inspect import Parameter
from pathlib import Path

from docs.public_names import is_ours, public_names
from tuiframe import state
from tuiframe.testing import Pilot

RECORD = Path(__file__).with_name("public_api.txt")
# Users are handed these, and never call their constructors.
MADE_BY_US = {"Annotation", "BlitGeometry", "Frame", "Job", "Pilot", "Plane", "Series", "Visual"}
MADE_BY_US |= {"Server"}
KEPT_DUNDERS = {"__getitem__", "__setitem__", "__len__", "__iter__", "__add__", "__radd__"}
KEPT_DUNDERS |= {"__mul__", "__await__", "__enter__", "__aenter__", "__aiter__"}


def parameters(function):
    """Each is `name`, `*name` for keyword-only or `**` and `*` for the rest; `=` if optional."""
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is Parameter.VAR_POSITIONAL:
            yield "*"
        elif parameter.kind is Parameter.VAR_KEYWORD:
            yield "**"
        elif parameter.name not in ("self", "cls"):
            star = "*" * (parameter.kind is Parameter.KEYWORD_ONLY)
            yield star + parameter.name + "=" * (parameter.default is not Parameter.empty)


def describe(value):
    if not (inspect.isfunction(value) or inspect.ismethod(value)):
        return ""
    return f"({', '.join(parameters(value))}){' async' * inspect.iscoroutinefunction(value)}"


def members(cls):
    if typing.is_typeddict(cls):
        return dict.fromkeys(cls.__annotations__, "")
    if issubclass(cls, enum.Enum):
        return dict.fromkeys(cls.__members__, "") | own_members(cls)
    found = dict.fromkeys(instance_attributes(cls), "") | own_members(cls)
    if dataclasses.is_dataclass(cls):
        found |= {field.name: "" for field in dataclasses.fields(cls) if field.name[0] != "_"}
    if is_ours(cls.__init__) and cls.__name__ not in MADE_BY_US:
        found["__init__"] = describe(cls.__init__)
    return found


@functools.cache
def assigned_in(cls):
    """The names that the methods of one class assign on `self`, and that its body annotates."""
    source = ast.parse(textwrap.dedent(inspect.getsource(cls)))
    init = vars(cls).get("__init__")
    arguments = inspect.signature(init).parameters if init else ()  # As `kit.argument` declares.
    return set(inspect.get_annotations(cls)).difference(arguments) | {
        node.attr
        for node in ast.walk(source)
        if isinstance(node, ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and getattr(node.value, "id", None) == "self"
    }


def instance_attributes(cls):
    """The public attributes that `vars(cls)` may not show, since only instances have them."""
    bases = filter(is_ours, cls.__mro__)
    return {name for base in bases for name in assigned_in(base) if name[0] != "_"}


def is_settable(member):
    if isinstance(member, state):
        return member._getter is None or member._setter is not None
    return isinstance(member, property) and member.fset is not None


def own_members(cls):
    found = {}
    for base in filter(is_ours, cls.__mro__):
        for name in vars(base):
            if (name[0] != "_" or name in KEPT_DUNDERS) and hasattr(cls, name):
                value = inspect.getattr_static(cls, name)
                found[name] = describe(getattr(value, "__func__", value))
                if is_settable(value):
                    found[name] = " settable"
    return found


def offered():
    """Every public name, with its signature if it is a function."""
    names = {}
    for full_path, value in public_names().items():
        path = full_path.removeprefix("tuiframe.")
        names[path] = describe(value)
        if inspect.isclass(value) and is_ours(value):
            names |= {f"{path}.{member}": each for member, each in members(value).items()}
    return names


def recorded():
    lines = RECORD.read_text("utf-8").splitlines()
    return dict(re.fullmatch(r"([\w.]+)(.*)", line).groups() for line in lines)


def still_takes(old, new):
    """Whether every call that suited the signature `old` suits `new`."""
    if not old.startswith("("):
        return not new.startswith("(") and old in new
    if not new.startswith("(") or old.endswith("async") != new.endswith("async"):
        return False
    before, after = (re.findall(r"[*\w=]+", each.partition(")")[0]) for each in (old, new))
    positional = [[p.rstrip("=") for p in each if p[0] != "*"] for each in (before, after)]
    kept = all(p in after or f"{p}=" in after or p.lstrip("*") in after for p in before)
    nothing_new_is_needed = all(p in before or p[-1] in "=*" for p in after)
    return kept and nothing_new_is_needed and positional[1][: len(positional[0])] == positional[0]


def inherited(path, names):
    """Whether a widget's member is recorded already, as that of a base class."""
    owner, _, member = path.rpartition(".")
    cls = import_module("tuiframe")
    for part in filter(None, owner.split(".")):
        cls = getattr(cls, part)
    bases = [base.__name__ for base in getattr(cls, "__mro__", ())[1:]]
    return any(names.get(f"{base}.{member}") == names[path] for base in bases)


def own_names():
    names = offered()
    return {path: each for path, each in names.items() if not inherited(path, names)}


def test_nothing_that_was_offered_has_gone_or_narrowed():
    now = offered()
    assert [name for name in recorded() if name not in now] == []
    narrowed = {
        name: now[name] for name, old in recorded().items() if not still_takes(old, now[name])
    }
    assert narrowed == {}


def test_everything_that_is_offered_is_recorded():
    assert own_names().keys() - recorded().keys() == set()


def test_the_record_has_attributes_that_only_instances_have():
    assert not hasattr(Pilot, "result")
    assert "testing.Pilot.result" in recorded()


def test_the_comparison_tells_a_break_from_an_addition():
    old = "(a, b=, *c=)"
    for new in (old, "(a, b=, d=, *c=, *e=)", "(a=, b=, *c=, **)"):
        assert still_takes(old, new), new
    for new in ("(a, *c=)", "(a, b, *c=)", "(b=, a=, *c=)", "(a, b=, *c=, *d)", f"{old} async", ""):
        assert not still_takes(old, new), new


if __name__ == "__main__":
    lines = own_names() | (recorded() if RECORD.exists() else {})
    RECORD.write_text("".join(f"{name}{each}\n" for name, each in sorted(lines.items())), "utf-8")
