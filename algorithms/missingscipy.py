"""The one tool that the Toolbox shows while scipy is missing. It must not import the core."""

from __future__ import annotations

import os
import sys
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from .support.language import translate as tr


def advice(platform: str, flatpak: bool) -> str:
    if flatpak:
        how = tr("In a terminal, run:") + " flatpak run --command=pip3 org.qgis.qgis install --user scipy"
    elif platform == "win32":
        how = tr("Open the OSGeo4W Shell from the Start menu, and run:") + " python -m pip install --user scipy"
    elif platform == "darwin":
        how = tr("Install the current QGIS from its official installer, which includes scipy.")
    else:
        how = (
            tr("Install your distribution's package python3-scipy. On Debian and Ubuntu:")
            + " sudo apt install python3-scipy"
        )
    return "\n".join(
        [
            tr("IndiKrig needs the Python package scipy, which is missing or broken in this QGIS."),
            how,
            tr("Then restart QGIS."),
        ]
    )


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
