"""Parameters are read at a tool's front, and the steps behind it get only typed settings."""

import ast
import re

import pytest

from fields import ROOT

ADAPTER = ROOT / "algorithms"
# The tools themselves lie directly in the adapter's folder.
READERS = {"framework", "parameters"}
STEPS = sorted({file.parent.name for file in ADAPTER.glob("*/*.py")} - READERS)
# Through any of these, a parameter can be read by its name.
WAYS_TO_A_PARAMETER = re.compile(
    r"Arguments|Lookups|QgsProcessingAlgorithm|QgsProcessingParameters"
    r"|parameterAs\w+|parameterDefinitions?|destinationParameterDefinitions"
)


def parsed(file):
    return ast.parse(file.read_text(encoding="utf-8"))


def ways_to_a_parameter(file):
    """Return each name that the file imports or uses by which it could read a parameter."""
    names = {
        getattr(node, part, None)
        for node in ast.walk(parsed(file))
        for part in ("id", "attr", "name")
    }
    return sorted(filter(WAYS_TO_A_PARAMETER.fullmatch, filter(None, names)))


def test_the_search_finds_the_readers():
    assert "Arguments" in ways_to_a_parameter(ADAPTER / "kriging.py")
    assert "parameterAsCrs" in ways_to_a_parameter(ADAPTER / "framework" / "lookups.py")
    assert {"sources", "sites", "spatial", "jobs", "writers", "styling"} <= set(STEPS)


@pytest.mark.parametrize("folder", STEPS)
def test_no_step_reads_a_parameter(folder):
    ways = {file.name: ways_to_a_parameter(file) for file in (ADAPTER / folder).rglob("*.py")}
    assert not {name: names for name, names in ways.items() if names}


def test_the_run_has_no_way_to_read_a_parameter():
    assert not ways_to_a_parameter(ADAPTER / "framework" / "run.py")


def test_settings_are_frozen_and_do_not_keep_the_arguments():
    classes = [
        node
        for file in ADAPTER.rglob("*.py")
        for node in parsed(file).body
        if isinstance(node, ast.ClassDef) and node.name.endswith("Settings")
    ]
    assert classes
    for settings in classes:
        decorators = list(map(ast.unparse, settings.decorator_list))
        assert decorators == ["dataclass(frozen=True)"], settings.name
        fields = [ast.unparse(node) for node in settings.body if isinstance(node, ast.AnnAssign)]
        assert not any(map(WAYS_TO_A_PARAMETER.search, fields)), settings.name


def names_in(statement):
    return {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}


def test_a_tool_reads_all_its_parameters_before_any_work():
    bodies = {
        file.name: node.body
        for file in ADAPTER.glob("*.py")
        for node in ast.walk(parsed(file))
        if isinstance(node, ast.FunctionDef) and node.name == "execute"
    }
    assert "simulate.py" in bodies
    for tool, body in bodies.items():
        has_begun = False
        for names in map(names_in, body):
            has_begun = has_begun or bool(names & {"run", "destinations"})
            # A tool may hand the whole call on to the one that it extends.
            assert not (has_begun and "arguments" in names and "super" not in names), tool
