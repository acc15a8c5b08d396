"""The one tool that the Toolbox shows while scipy is missing. It must not import the core."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from .framework.language import translate as tr

_PARTS = (
    "spatial",
    "spatial.distance",
    "special",
    "ndimage",
    "optimize",
    "linalg",
    "linalg.cython_blas",
    "linalg.cython_lapack",
    "sparse.csgraph",
)


def scipy_failure() -> Exception | None:
    try:
        for part in _PARTS:
            importlib.import_module(f"scipy.{part}")
    # One that was built for another numpy can raise nearly anything.
    except Exception as error:
        return error
    return None


def advice(platform: str, flatpak: bool) -> str:
    """Left to itself, pip would bring a newer numpy too, and that breaks the GDAL of QGIS."""
    version = getattr(sys.modules.get("numpy"), "__version__", "")
    packages = f"scipy numpy=={version}" if version else "--no-deps scipy"
    if flatpak:
        how = (
            tr("In a terminal, run:")
            + f" flatpak run --command=pip3 org.qgis.qgis install --user {packages}"
        )
    elif platform == "win32":
        how = tr(
            "Open OSGeo4W Setup from the Start menu, choose Advanced Install, and install or reinstall the package "
            "python3-scipy. Do not use pip, which can replace the numpy that QGIS needs."
        )
    elif platform == "darwin":
        how = tr(
            "Install the long-term release of QGIS from its official installer, which includes scipy."
        )
    else:
        how = (
            tr("Install your distribution's package python3-scipy. On Debian and Ubuntu:")
            + " sudo apt install python3-scipy"
        )
    return "\n".join([*_cause(), how, tr("Then restart QGIS.")])


def _cause() -> list[str]:
    found = importlib.util.find_spec("scipy")
    if found is None:
        return [tr("IndiKrig needs the Python package scipy, which is missing in this QGIS.")]
    failure = scipy_failure()
    return [
        tr("IndiKrig needs the Python package scipy. This QGIS has one, but it does not load:"),
        f"{type(failure).__name__}: {failure}",
        tr("If you installed it with pip, remove it first. It is in:")
        + f" {os.path.dirname(found.origin or '')}",
    ]


class MissingScipy(QgsProcessingAlgorithm):
    def name(self) -> str:
        return "installscipy"

    def displayName(self) -> str:
        return tr("Install scipy to use IndiKrig")

    def shortHelpString(self) -> str:
        return advice(sys.platform, "FLATPAK_ID" in os.environ)

    def createInstance(self) -> MissingScipy:
        return MissingScipy()

    def initAlgorithm(self, config: Any = None) -> None:
        """It has no parameters."""

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        raise QgsProcessingException(self.shortHelpString())
