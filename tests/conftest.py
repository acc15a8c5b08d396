"""Makes the checkout importable as `indikrig`, whatever its folder is called, and keeps QGIS off the user's profile."""

import atexit
import os
import shutil
import sys
import tempfile
from pathlib import Path

from hypothesis import settings

SCRATCH = Path(tempfile.mkdtemp(prefix="indikrig-tests-"))
atexit.register(shutil.rmtree, SCRATCH, ignore_errors=True)
(SCRATCH / "indikrig").symlink_to(Path(__file__).resolve().parents[1])
sys.path.insert(0, str(SCRATCH))
os.environ.update(
    QT_QPA_PLATFORM="offscreen",
    QGIS_CUSTOM_CONFIG_PATH=str(SCRATCH),
    XDG_RUNTIME_DIR=str(SCRATCH),
    LANG="C.UTF-8",
    LC_ALL="C.UTF-8",
)
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(SCRATCH), os.environ.get("PYTHONPATH")])
)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


def pytest_sessionfinish(exitstatus):
    """QGIS can crash while Python tears it down, which would turn a pass into a failure."""

    def leave():
        shutil.rmtree(SCRATCH, ignore_errors=True)
        sys.stdout.flush()
        os._exit(int(exitstatus))

    if "qgis.core" in sys.modules:
        atexit.register(leave)
