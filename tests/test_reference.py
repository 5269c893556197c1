"""The docstrings are the reference: they describe every public name and argument, and are true."""

import ast
import dataclasses
import enum
import inspect
import re
import textwrap
import typing
from functools import cache
from itertools import pairwise

import pytest

import tuiframe as tf
from docs.public_names import is_ours, public_names
from docs.snippets import ROOT
from tests.test_public_api import MADE_BY_US

PUBLIC = public_names()
CLASSES = {path: each for path, each in PUBLIC.items() if inspect.isclass(each) and is_ours(each)}
FUNCTIONS = {path: each for path, each in PUBLIC.items() if inspect.isfunction(each)}
BY_NAME = {path.removeprefix("tuiframe.widgets."): each for path, each in PUBLIC.items()}
BY_NAME |= {
    path.replace("tuiframe.", start): each for path, each in PUBLIC.items() for start in ("tf.", "")
}


def members(kind):
    """The public methods and properties of a class, with the class that defines each."""
    for base in filter(is_ours, kind.__mro__):
        for name, member in vars(base).items():
            member = getattr(member, "__func__", member)
            if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, property)):
                yield base, name, member


def described_arguments(doc):
    section = re.search(r"(?m)^(?:Args|Attributes):\n((?:    .*\n?|\n)*)", doc or "")
    return set(re.findall(r"(?m)^    \**(\w+):", section[1])) if section else set()


def arguments(function):
    """All but `**options`, which are described where they are declared."""
    parameters = inspect.signature(function).parameters
    return {name for name in parameters if name not in ("self", "cls", "options")}


def constructor_arguments(kind):
    if typing.is_typeddict(kind):
        common = {} if kind is tf.WidgetOptions else tf.WidgetOptions.__annotations__
        return kind.__annotations__.keys() - common.keys()
    if issubclass(kind, enum.Enum | BaseException) or kind.__name__ in MADE_BY_US:
        return set()
    if dataclasses.is_dataclass(kind) or hasattr(kind, "_fields") or is_ours(kind.__new__):
        return {name for name in arguments(kind) if name[0] != "_"}
    return arguments(kind.__init__) if is_ours(kind.__init__) else set()


@cache
def described_assignments():
    """The names that are assigned anywhere in the package with a docstring below."""
    names = set()
    for file in (ROOT / "tuiframe").rglob("*.py"):
        for first, second in pairwise(ast.parse(file.read_text("utf-8")).body):
            if isinstance(second, ast.Expr) and isinstance(second.value, ast.Constant):
                targets = getattr(first, "targets", [getattr(first, "target", None)])
                names |= {target.id for target in targets if isinstance(target, ast.Name)}
    return names


def test_every_public_name_has_a_docstring():
    def described(name, thing):
        if inspect.ismodule(thing) or (is_ours(thing) and hasattr(thing, "__qualname__")):
            # A dataclass and a named tuple make one up from their signature.
            return thing.__doc__ and not thing.__doc__.startswith(f"{name}(")
        return name in described_assignments()

    assert [path for path, each in PUBLIC.items() if not described(path.split(".")[-1], each)] == []


def test_every_public_method_and_property_has_a_docstring():
    bare = {
        f"{base.__module__}.{base.__name__}.{name}"
        for kind in CLASSES.values()
        for base, name, _ in members(kind)
        if not inspect.getdoc(getattr(base, name))
    }
    assert sorted(bare) == []


@pytest.mark.parametrize("path", CLASSES)
def test_a_class_describes_its_arguments_and_has_an_example(path):
    kind = CLASSES[path]
    doc = inspect.cleandoc(kind.__doc__)
    assert constructor_arguments(kind) - described_arguments(doc) == set()
    assert "\nExample:\n    ```python\n" in doc


@pytest.mark.parametrize("path", CLASSES)
def test_a_method_describes_its_arguments_unless_the_one_that_it_overrides_does(path):
    missing = {}
    for base, name, member in members(CLASSES[path]):
        if inspect.isfunction(member):
            docs = [inspect.getdoc(getattr(each, name, None)) for each in base.__mro__]
            left = arguments(member).difference(*map(described_arguments, docs))
            missing |= {f"{base.__name__}.{name}": left} if left else {}
    assert missing == {}


@pytest.mark.parametrize("path", FUNCTIONS)
def test_a_function_describes_its_arguments(path):
    function = FUNCTIONS[path]
    assert arguments(function) - described_arguments(inspect.getdoc(function)) == set()


@pytest.mark.parametrize("path", CLASSES | FUNCTIONS)
def test_the_calls_in_an_example_suit_the_signatures(path):
    for source in re.findall(r"(?s)```python\n(.*?)```", PUBLIC[path].__doc__):
        for node in ast.walk(ast.parse(textwrap.dedent(source))):
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) in ("tf", "kit"):
                assert ast.unparse(node) in BY_NAME
            called = isinstance(node, ast.Call) and BY_NAME.get(ast.unparse(node.func))
            if called and is_ours(called) and not typing.is_typeddict(called):
                keywords = dict.fromkeys(filter(None, (each.arg for each in node.keywords)))
                bound = inspect.signature(called).bind_partial(*node.args, **keywords)
                if hasattr(called, "mount"):
                    common = tf.ContainerOptions.__annotations__
                    assert bound.arguments.get("options", {}).keys() <= common.keys()
