"""The repository keeps its own rules."""

import ast
import configparser
import doctest
import graphlib
import importlib
import pkgutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

import dap_planner

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "dap_planner"
LAYERS = [
    "runtime",
    "settings",
    "ground",
    "radio",
    "network",
    "shadowing",
    "running",
    "airtime",
    "calibration",
    "cover",
    "study",
    "candidates",
    "assessment",
    "planning",
    "explanation",
    "editing",
    "api",
    "report",
    "toolbox",
]
VAGUE_NAMES = {"one", "own", "whole", "lot", "lots"}


@pytest.fixture(scope="module")
def modules():
    """The syntax tree of each module, by its path within the package, as a tuple of names."""
    return {
        path.relative_to(PACKAGE).with_suffix("").parts: ast.parse(path.read_text(encoding="utf-8"))
        for path in PACKAGE.rglob("*.py")
    }


def imports(name, modules):
    """The modules of ours that one imports anywhere: within functions and for type checking too."""
    for node in ast.walk(modules[name]):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = (*name[: -node.level], *(node.module.split(".") if node.module else ()))
            for alias in node.names:
                tries = (*source, alias.name), source, (*source, "__init__")
                yield next(module for module in tries if module in modules)


def test_a_package_imports_only_those_before_it(modules):
    for name in modules:
        later = LAYERS[LAYERS.index(name[0]) + 1 :] if len(name) > 1 else []
        assert [other for other in imports(name, modules) if other[0] in later] == [], name


def test_imports_are_relative_and_only_the_toolbox_imports_qgis(modules):
    for name, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and not node.level:
                first = node.module.partition(".")[0]
                assert first != "dap_planner", name
                assert first != "qgis" or name[0] == "toolbox", name


def test_no_modules_or_folders_import_one_another_in_a_circle(modules):
    """Within each folder, its modules and its subfolders fall into an order."""
    sorter = graphlib.TopologicalSorter()
    for name in modules:
        for other in imports(name, modules):
            depth = next(n for n, (a, b) in enumerate(zip(name, other), 1) if a != b)
            sorter.add(name[:depth], other[:depth])
    order = list(sorter.static_order())  # It raises an error that names the circle.
    assert order.index(("runtime",)) < order.index(("toolbox",))


def test_every_public_class_and_function_begins_with_a_sentence(modules):
    """A method that overrides another may leave it to that one's docstring, or to Qt's."""
    kinds, lacking = (ast.ClassDef, ast.FunctionDef), []
    documented = {
        member.name
        for tree in modules.values()
        for node in tree.body
        if isinstance(node, ast.ClassDef)
        for member in node.body
        if isinstance(member, kinds) and ast.get_docstring(member)
    }
    for name, tree in modules.items():
        public = [node for node in tree.body if isinstance(node, kinds) and node.name[0] != "_"]
        for parent in [node for node in public if isinstance(node, ast.ClassDef)]:
            for node in parent.body:
                if isinstance(node, kinds) and node.name[0] != "_":
                    is_inherited = node.name in documented or name[0] == "toolbox"
                    if not (parent.bases and is_inherited and not ast.get_docstring(node)):
                        public.append(node)
        for node in [tree, *public]:
            if not (ast.get_docstring(node) or "").partition("\n")[0].endswith("."):
                lacking.append(".".join([*name, getattr(node, "name", "")]))
    assert lacking == []


def test_variables_are_named_after_what_they_hold(modules):
    vague = {
        f"{'/'.join(name)}.py:{node.lineno}"
        for name, tree in modules.items()
        for node in ast.walk(tree)
        if {getattr(node, "id", None), getattr(node, "arg", None)} & VAGUE_NAMES
    }
    assert sorted(vague) == []


def test_examples_in_docstrings():
    names = [m.name for m in pkgutil.walk_packages([str(PACKAGE)], "dap_planner.")]
    core = ["dap_planner", *(name for name in names if ".toolbox" not in name)]
    results = [doctest.testmod(importlib.import_module(name)) for name in core]
    assert sum(r.failed for r in results) == 0 < sum(r.attempted for r in results)


def test_metadata_has_the_version():
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    assert metadata["general"]["version"] == dap_planner.__version__


def test_resources_list_every_asset():
    listed = {ROOT / file.text for file in ElementTree.parse(ROOT / "resources.qrc").iter("file")}
    files = (path for path in [*PACKAGE.rglob("*"), *ROOT.glob("examples/*")] if path.is_file())
    assert listed == {path for path in files if path.suffix not in (".py", ".pyc")}
