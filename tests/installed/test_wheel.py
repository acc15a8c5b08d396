"""The core, installed by pip beside the newest numpy and scipy, with no QGIS."""

import shutil
import subprocess
import sys
import zipfile

from fields import ROOT

SCRIPT = """
import importlib.util
from indikrig.core import IndicatorKriging, Samples
assert importlib.util.find_spec("qgis") is None
samples = Samples([(x, x * 7 % 11) for x in range(40)], [x // 4 for x in range(40)])
print(round(IndicatorKriging(samples).predict([(20.5, 5)])["median"][0]))
"""


def test_the_wheel_and_a_git_url(tmp_path):
    def call(*command):
        return subprocess.run(
            command, cwd=tmp_path, check=True, capture_output=True, text=True
        ).stdout

    source, python = tmp_path / "source", tmp_path / "environment" / "bin" / "python"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "tests", "build", "dist", "demo-results")
    )
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "copy"],
    ):
        call("git", "-C", source, *command)
    call(sys.executable, "-m", "venv", "environment")
    call(python, "-I", "-m", "pip", "install", f"git+{source.as_uri()}")
    assert call(python, "-I", "-c", SCRIPT).strip() in ("4", "5")

    call(python, "-I", "-m", "pip", "wheel", "--no-deps", source)
    shipped = {
        name
        for name in zipfile.ZipFile(*tmp_path.glob("indikrig-*.whl")).namelist()
        if "/core/" in name
    }
    assert shipped == {
        f"indikrig/{file.relative_to(ROOT).as_posix()}" for file in (ROOT / "core").rglob("*.py")
    }
    call(
        python,
        "-I",
        "-m",
        "pip",
        "install",
        "--force-reinstall",
        "--no-deps",
        *tmp_path.glob("indikrig-*.whl"),
    )
    assert call(python, "-I", "-c", SCRIPT).strip() in ("4", "5")
