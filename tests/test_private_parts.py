"""The manual lists every private part of a library that the source uses, and no other."""

import ast
import re
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = "dashboard", "irt_core"
PRIVATE = re.compile(r"_[A-Za-z]\w*")
BY_NAME = {"getattr", "hasattr", "setattr", "delattr"}
OF_NAMED_TUPLES = {"_asdict", "_fields", "_make", "_replace"}  # public in spite of their names


def reached(tree):
    """The attributes and imports that a module reaches for."""
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(attr=name):
                yield name
            case ast.Call(ast.Name(function), [_, ast.Constant(str(name)), *_]):
                if function in BY_NAME:
                    yield name
            case ast.ImportFrom(module=str(name)) | ast.alias(name=name):
                yield from name.split(".")


def defined(tree):
    """The names that a module gives to its own functions, variables and attributes."""
    for node in ast.walk(tree):
        match node:
            case (
                ast.FunctionDef(name=name)
                | ast.AsyncFunctionDef(name=name)
                | ast.ClassDef(name=name)
                | ast.Name(name, ast.Store())
                | ast.Attribute(ast.Name("self"), name, ast.Store())
            ):
                yield name


def foreign(sources):
    """Pairs of a file and a private name that it uses, and that none of the files defines."""
    trees = {file: ast.parse(text) for file, text in sources.items()}
    own = OF_NAMED_TUPLES.union(*map(defined, trees.values()))
    return {
        (file, name)
        for file, tree in trees.items()
        for name in reached(tree)
        if PRIVATE.fullmatch(name) and name not in own
    }


def overridden(file, text):
    """Pairs of the file and a private name that one of its classes takes over from a library's."""
    module = file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    for node in ast.parse(text).body:
        if isinstance(node, ast.ClassDef) and node.bases:
            bases = getattr(import_module(module), node.name).__mro__
            theirs = [base for base in bases if base.__module__.split(".")[0] not in PACKAGES]
            for name in filter(PRIVATE.fullmatch, defined(node)):
                if any(name in vars(base) for base in theirs):
                    yield file, name


@pytest.mark.parametrize(
    "use", ["a._b", "a._b = 1", "getattr(a, '_b', None)", "from a import _b", "import a._b.c"]
)
def test_each_way_to_reach_a_private_part_is_found(use):
    assert foreign({"file": f"self._own = a.__doc__\nother._own\n{use}"}) == {("file", "_b")}


@pytest.mark.slow
def test_the_list_is_true():
    manual = (ROOT / "docs" / "serving.md").read_text("utf-8")
    section = manual.split("## Private parts of libraries")[1].split("\n## ")[0]
    listed = {
        (file, name)
        for places, parts in re.findall(r"^\|(.*?)\|(.*?)\|", section, re.MULTILINE)
        for file in re.findall(r"`(\S+)`", places)
        for name in re.findall(f"`({PRIVATE.pattern})`", parts)
    }
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    sources = {file.relative_to(ROOT).as_posix(): file.read_text("utf-8") for file in files}
    assert foreign(sources).union(*map(overridden, sources, sources.values())) == listed
