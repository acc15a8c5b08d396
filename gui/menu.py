"""The toolbar button and the menu. They must also work while scipy is missing, so they do not import the core."""

from __future__ import annotations

import itertools
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsProcessingProvider,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFileDialog, QMenu

from ..algorithms.framework.language import translate as tr
from ..algorithms.framework.pages import SCHEME, page_path
from ..algorithms.styling.owners import follow_the_top_map
from .layout import map_layout
from .manual import Manual
from .tools import bring_forward, open_tool

if TYPE_CHECKING:
    from .window import VariogramWindow

_EXAMPLES = Path(__file__).parents[1] / "examples"


class Menu:
    def __init__(self, iface: Any, provider: QgsProcessingProvider) -> None:
        self._iface, self._provider = iface, provider
        self.window: VariogramWindow | None = None
        self.manual = Manual(iface.mainWindow())
        QDesktopServices.setUrlHandler(SCHEME, self.manual, "show_url")
        self.entries = QMenu("IndiKrig", iface.mainWindow())
        self.entries.setIcon(provider.icon())
        self.buttons: list[Any] = []
        tools = sorted(provider.algorithms(), key=lambda one: (one.group(), one.displayName()))
        for number, (_, group) in enumerate(itertools.groupby(tools, key=lambda one: one.group())):
            for tool in group:
                action = self.entries.addAction(
                    tool.icon(), tool.displayName() + "…", partial(open_tool, tool.id(), {})
                )
                if not number:
                    self._add_button(action, "indikrigMapSamples")
            if not number:
                self.entries.addAction(tr("Print layout of the map"), self.show_layout)
                self.entries.addSeparator()
                window = self.entries.addAction(
                    provider.icon(), tr("Variogram window"), self.show_window
                )
                self._add_button(window, "indikrigVariogramWindow")
            else:
                self.entries.addSeparator()
        self.entries.addAction(
            tr("Tutorial"), partial(self.manual.show_page, page_path("tutorial.md"))
        )
        self.entries.addAction(
            tr("Recipes"), partial(self.manual.show_page, page_path("recipes/README.md"))
        )
        self.entries.addAction(tr("Load the example data"), self.load_examples)
        self.entries.addAction(tr("Load a file of the recipes…"), self.load_simulated)
        iface.pluginMenu().addMenu(self.entries)
        QgsProject.instance().layerTreeRoot().visibilityChanged.connect(follow_the_top_map)

    def _add_button(self, action: Any, name: str) -> None:
        action.setObjectName(name)
        self.buttons.append(action)
        self._iface.addToolBarIcon(action)

    def remove(self) -> None:
        QDesktopServices.unsetUrlHandler(SCHEME)
        QgsProject.instance().layerTreeRoot().visibilityChanged.disconnect(follow_the_top_map)
        for button in self.buttons:
            self._iface.removeToolBarIcon(button)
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
        bring_forward(self.window)

    def show_layout(self) -> None:
        layout = map_layout(QgsProject.instance(), self._iface.layerTreeView().currentNode())
        if layout is None:
            self._iface.messageBar().pushWarning(
                "IndiKrig",
                tr("There is no map to print. Make one with Map samples, and tick its layer."),
            )
        else:
            self._iface.openLayoutDesigner(layout)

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
                layer.renderer().setSymbol(
                    QgsFillSymbol.createSimple({"style": "no", "outline_color": "#52606d"})
                )
            else:
                layer.renderer().setSymbol(
                    QgsMarkerSymbol.createSimple({"color": "#1f2933", "outline_color": "#ffffff"})
                )
            project.addMapLayer(layer)

    def load_simulated(self) -> None:
        title = tr("Load a file of the recipes…")
        paths, _ = QFileDialog.getOpenFileNames(
            self._iface.mainWindow(), title, str(_EXAMPLES), "simulated_*"
        )
        for path in map(Path, paths):
            layer = QgsVectorLayer(path.as_posix(), path.stem, "ogr")
            layer.setReadOnly(True)
            QgsProject.instance().addMapLayer(layer)
