"""The one tool that the Toolbox shows while scipy is missing. It must not import the core."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from .framework.language import translate as tr

_SCIPY_MODULES = (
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
    """Import each part of scipy that the core needs, and return the error if one fails."""
    try:
        for part in _SCIPY_MODULES:
            importlib.import_module(f"scipy.{part}")
    # A scipy that was built for another numpy can raise nearly anything.
    except Exception as error:
        return error
    return None


def advice(platform: str, flatpak: bool) -> str:
    """Say what is wrong with scipy, and how to install it on this `sys.platform`.

    A pip command pins numpy. Left to itself, pip would bring a newer one, and that breaks the GDAL
    of QGIS.
    """
    version = getattr(sys.modules.get("numpy"), "__version__", "")
    packages = f"scipy numpy=={version}" if version else "--no-deps scipy"
    if flatpak:
        cure = (
            tr("In a terminal, run:")
            + f" flatpak run --command=pip3 org.qgis.qgis install --user {packages}"
        )
    elif platform == "win32":
        cure = tr(
            "Open OSGeo4W Setup from the Start menu, choose Advanced Install, and install or "
            "reinstall the package python3-scipy. Do not use pip, which can replace the numpy "
            "that QGIS needs."
        )
    elif platform == "darwin":
        cure = tr(
            "Install the long-term release of QGIS from its official installer, which includes "
            "scipy."
        )
    else:
        cure = (
            tr("Install your distribution's package python3-scipy. On Debian and Ubuntu:")
            + " sudo apt install python3-scipy"
        )
    return "\n".join([*_cause(), cure, tr("Then restart QGIS.")])


def _cause() -> list[str]:
    """Return the lines that say whether scipy is absent or broken."""
    installed = importlib.util.find_spec("scipy")
    if installed is None:
        return [tr("IndiKrig needs the Python package scipy, which is missing in this QGIS.")]
    failure = scipy_failure()
    return [
        tr("IndiKrig needs the Python package scipy. This QGIS has one, but it does not load:"),
        f"{type(failure).__name__}: {failure}",
        tr("If you installed it with pip, remove it first. It is in:")
        + f" {os.path.dirname(installed.origin or '')}",
    ]


class MissingScipy(QgsProcessingAlgorithm):
    """Stands in for all the tools, and explains how to install scipy."""

    def name(self) -> str:
        """Return the tool's id."""
        return "installscipy"

    def displayName(self) -> str:
        """Return the tool's name in the Toolbox."""
        return tr("Install scipy to use IndiKrig")

    def shortHelpString(self) -> str:
        """Return the advice for this computer."""
        return advice(sys.platform, "FLATPAK_ID" in os.environ)

    def createInstance(self) -> MissingScipy:
        """Return a fresh copy of the tool."""
        return MissingScipy()

    def initAlgorithm(self, config: Any = None) -> None:
        """Add nothing, since the tool has no parameters."""

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        """Fail, with the advice as the message."""
        raise QgsProcessingException(self.shortHelpString())
