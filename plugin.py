"""What QGIS loads and unloads."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication

from .provider import IndiKrigProvider

if TYPE_CHECKING:
    from .gui.menu import Menu


class IndiKrigPlugin:
    """Without a desktop, `iface` is None."""

    def __init__(self, iface: Any = None) -> None:
        self._iface = iface
        self._provider: IndiKrigProvider | None = None
        self.menu: Menu | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = IndiKrigProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface is not None and self.menu is None:
            from .gui.menu import Menu

            self.menu = Menu(self._iface, self._provider)

    def unload(self) -> None:
        if self.menu is not None:
            self.menu.remove()
            self.menu = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("indikrig")
            self._provider = None
