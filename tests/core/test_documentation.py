"""The examples in docstrings, in the docs and in examples/ run and give what they show."""

import doctest
import importlib
import pkgutil
import subprocess
import sys

import pytest

import indikrig.core
from fields import ROOT
from indikrig.core import limits


def test_docstrings():
    modules = [
        importlib.import_module(one.name) for one in pkgutil.walk_packages(indikrig.core.__path__, "indikrig.core.")
    ]
    failed, attempted = map(sum, zip(*map(doctest.testmod, modules)))
    assert attempted > 15 and not failed


def test_the_page_on_the_core(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert attempted > 15 and not failed


def test_the_dask_example(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "examples" / "dask_grid.py"], cwd=tmp_path, capture_output=True, text=True, timeout=200
    )
    assert "Wrote 500 by 500 cells" in done.stdout, done.stderr


@pytest.mark.parametrize(
    "name",
    [
        "CELLS",
        "GLOBAL_SAMPLES",
        "NEIGHBOURS",
        "LAGS",
        "MODEL_BYTES",
        "SIMULATED_CELLS",
        "SIMULATED_VALUES",
        "ZONED_VALUES",
        "ZONE_PATCHES",
    ],
)
def test_the_stated_limits_are_the_real_ones(name):
    assert f"| {getattr(limits, name):,} " in (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
