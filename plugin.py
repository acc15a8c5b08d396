"""The object that QGIS loads and unloads. It installs the Processing provider and the menu."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication

from .provider import IndiKrigProvider

if TYPE_CHECKING:
    from .gui.menu import Menu


class IndiKrigPlugin:
    """Adds IndiKrig to QGIS, and takes it out again. QGIS calls the methods by their names.

    `iface` is the desktop's interface. It is None where there is no desktop, as in `qgis_process`.
    """

    def __init__(self, iface: Any = None) -> None:
        self._iface = iface
        self._provider: IndiKrigProvider | None = None
        self.menu: Menu | None = None

    def initProcessing(self) -> None:
        """Register the tools with Processing, unless they are registered already."""
        if self._provider is None:
            self._provider = IndiKrigProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        """Register the tools and, on a desktop, add the menu and the toolbar buttons."""
        self.initProcessing()
        if self._iface is not None and self.menu is None:
            from .gui.menu import Menu

            self.menu = Menu(self._iface, self._provider)

    def unload(self) -> None:
        """Remove all that was added, so that the plugin can be reloaded or uninstalled."""
        if self.menu is not None:
            self.menu.remove()
            self.menu = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("indikrig")
            self._provider = None
