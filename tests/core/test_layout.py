"""Each folder of the core imports only those below it."""

import ast

from fields import ROOT

LAYERS = [
    {"arrays", "errors", "events", "limits", "messages", "monitor"},
    {"variogram", "survey", "reading"},
    {"solver", "distribution"},
    {"fitting"},
    {"predictors"},
    {"validation", "simulation", "planning"},
    {"reports"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}


def imported_from_other_folders(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == len(file.relative_to(ROOT / "core").parts):
            yield from [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]


def test_every_folder_and_loose_module_has_a_layer():
    found = {file.relative_to(ROOT / "core").parts[0].removesuffix(".py") for file in (ROOT / "core").rglob("*.py")}
    assert found - {"__init__"} == set(HEIGHT)


def test_each_folder_imports_only_those_below_it():
    upward = [
        f"{file.parent.name}/{file.name} imports {name}"
        for file in (ROOT / "core").glob("*/*.py")
        for name in imported_from_other_folders(file)
        if HEIGHT[name] >= HEIGHT[file.parent.name]
    ]
    assert not upward


def test_loose_modules_import_no_folder():
    for name in LAYERS[0]:
        assert set(imported_from_other_folders(ROOT / "core" / f"{name}.py")) <= LAYERS[0], name
