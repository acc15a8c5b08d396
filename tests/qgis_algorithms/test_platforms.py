"""Builds of QGIS with an older GDAL, or without a working scipy."""

import ast
import re
import sys

import numpy as np
import pytest
from osgeo import gdal

from fields import DATA, ROOT
from in_qgis import krige_at, workbook
from indikrig.algorithms.missingscipy import advice


def test_every_name_that_is_asked_of_gdal_is_in_version_3_3():
    """The installers for macOS carry it. Its methods, unlike those of QGIS and numpy, start with a capital."""
    known, used = set((DATA / "gdal_3_3.txt").read_text().split()), set()
    for file in (*ROOT.glob("algorithms/**/*.py"), *ROOT.glob("gui/*.py")):
        nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
        if any(isinstance(node, ast.ImportFrom) and node.module == "osgeo" for node in nodes):
            called = [node.func for node in nodes if isinstance(node, ast.Call)]
            used |= {
                node.attr
                for node in called
                if isinstance(node, ast.Attribute) and re.match("[A-Z][a-z]", node.attr)
            }
            used |= {
                node.attr
                for node in nodes
                if isinstance(node, ast.Attribute)
                and getattr(node.value, "id", "") in ("gdal", "ogr", "osr")
            }
    assert len(used) > 40 and not used - known - {"Lock", "Struct"}, (
        "check these against GDAL 3.3, and add them to the list"
    )


def test_a_workbook_opens_without_options_for_one_thread(tmp_path, monkeypatch):
    file = workbook(tmp_path / "a.xlsx", Site=[["x", "y", "z"], [0, 0, 1], [10, 0, 3]])
    monkeypatch.delattr(gdal, "GetThreadLocalConfigOption")
    monkeypatch.delattr(gdal, "SetThreadLocalConfigOption")
    assert (
        krige_at(file, 5, 0)[0] == pytest.approx(2)
        and gdal.GetConfigOption("OGR_XLSX_HEADERS") is None
    )


def test_the_advice_on_scipy_leaves_numpy_alone_and_shows_why_it_does_not_load(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    windows, flatpak = advice("win32", False), advice("linux", True)
    assert (
        "python3-scipy" in windows
        and "pip install" not in windows
        and f"numpy=={np.__version__}" in flatpak
    )
    assert "ModuleNotFoundError: import of scipy.optimize halted" in windows
    monkeypatch.setitem(sys.modules, "scipy", None)
    assert "is missing" in advice("darwin", False)
