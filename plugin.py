"""What QGIS loads and unloads."""

from __future__ import annotations

from qgis.core import QgsApplication

from .provider import IndiKrigProvider


class IndiKrigPlugin:
    def __init__(self) -> None:
        self._provider: IndiKrigProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = IndiKrigProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("indikrig")
            self._provider = None
