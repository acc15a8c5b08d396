"""The toolbar button and the menu. They must also work while scipy is missing, so they do not import the core."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFillSymbol, QgsProcessingProvider, QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QMenu

from ..algorithms.framework.language import translate as tr
from .manual import Manual
from .tools import open_tool

if TYPE_CHECKING:
    from .window import VariogramWindow

_EXAMPLES = Path(__file__).parents[1] / "examples"


class Menu:
    def __init__(self, iface: Any, provider: QgsProcessingProvider) -> None:
        self._iface, self._provider = iface, provider
        self.window: VariogramWindow | None = None
        self.manual: Manual | None = None
        self.entries = QMenu("IndiKrig", iface.mainWindow())
        self.entries.setIcon(provider.icon())
        self.button = self.entries.addAction(provider.icon(), tr("Variogram window"), self.show_window)
        self.button.setObjectName("indikrigVariogramWindow")
        group = None
        for tool in sorted(provider.algorithms(), key=lambda one: (one.group(), one.displayName())):
            if tool.group() != group:
                self.entries.addSeparator()
            self.entries.addAction(tool.icon(), tool.displayName() + "…", partial(open_tool, tool.id(), {}))
            group = tool.group()
        self.entries.addSeparator()
        self.entries.addAction(tr("Tutorial"), self.show_tutorial)
        self.entries.addAction(tr("Load the example data"), self.load_examples)
        iface.pluginMenu().addMenu(self.entries)
        iface.addToolBarIcon(self.button)

    def remove(self) -> None:
        self._iface.removeToolBarIcon(self.button)
        self._iface.pluginMenu().removeAction(self.entries.menuAction())
        if self.window is not None:
            self.window.shut_down()
        widgets: list[Any] = [self.window, self.manual, self.entries]
        for widget in filter(None, widgets):
            widget.close()
            widget.deleteLater()

    def show_window(self) -> None:
        if self._provider.algorithm("installscipy") is not None:
            open_tool("indikrig:installscipy", {})
            return
        if self.window is None:
            from .window import VariogramWindow

            self.window = VariogramWindow(self._iface.mainWindow())
        if self.window.state.data is None:
            self.window.samples.suggest(self._iface.activeLayer())
        _bring_forward(self.window)

    def show_tutorial(self) -> None:
        self.manual = self.manual or Manual(self._iface.mainWindow())
        self.manual.show_page("tutorial.md")
        _bring_forward(self.manual)

    def load_examples(self) -> None:
        project = QgsProject.instance()
        loaded = {layer.source() for layer in project.mapLayers().values()}
        for name in ("meuse_area", "meuse"):
            path = (_EXAMPLES / f"{name}.geojson").as_posix()
            if path in loaded:
                continue
            layer = QgsVectorLayer(path, name, "ogr")
            layer.setReadOnly(True)
            if name == "meuse_area":
                layer.renderer().setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_color": "#52606d"}))
            project.addMapLayer(layer)


def _bring_forward(window: Any) -> None:
    window.show()
    window.raise_()
    window.activateWindow()
