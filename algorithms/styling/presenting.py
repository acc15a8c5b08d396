"""How the layers of a run arrive in the project: named, styled, and in one group with the main one on top."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
)
from qgis.PyQt.QtXml import QDomDocument

from ..framework.run import Run

Look = Callable[[Any], None]
# Marks the groups of runs, the place of each layer in its group, the layers that show a later band, and the name that
# a layer was given.
_GROUP, _ORDER, _BAND, _NAME = "indikrig/run", "indikrig/order", "indikrig/band", "indikrig/name"


def styled(style: str) -> Look:
    def apply(layer: QgsMapLayer) -> None:
        document = QDomDocument()
        document.setContent(style)
        layer.importNamedStyle(document)

    return apply


@dataclass
class Arrival:
    """The name and the look of a layer for each band that is shown, and their place in the group."""

    order: int
    layers: Sequence[tuple[str, Look | None]]


@dataclass
class Presentation:
    """`subject` names the group. The output `first` is the main one, if it is there."""

    subject: str = ""
    first: str = ""
    arrivals: dict[str, Arrival] = field(default_factory=dict)
    _unopened: dict[Path, Sequence[tuple[str, Look | None]]] = field(default_factory=dict)
    _afterwards: Callable[[Any], None] | None = None
    _group: QgsLayerTreeGroup | None = None
    _arrived: int = 0

    def add(self, run: Run, name: str, identifier: str, layers: Sequence[tuple[str, Look | None]]) -> None:
        """For the output `name`. If QGIS is not going to load it, the project may hold its file already."""
        if not run.context.willLoadLayerOnCompletion(identifier):
            self._unopened[Path(os.path.realpath(identifier))] = layers
            return
        details, outputs = (
            run.context.layerToLoadOnCompletionDetails(identifier),
            run.algorithm.destinationParameterDefinitions(),
        )
        names = [one.name() for one in outputs]
        # A name that a model gave to its output is kept.
        if details.name in ("", *(one.description() for one in outputs)):
            details.name, details.forceName = layers[0][0], True
        if identifier in self.arrivals:
            self.arrivals[identifier].layers = layers
            return
        order = -1 if name == self.first else names.index(name) if name in names else len(self.arrivals) - 1e6
        self.arrivals[identifier] = Arrival(int(order), layers)
        title = " · ".join(filter(None, (self.subject, run.algorithm.displayName())))
        details.setPostProcessor(_Arriving(partial(self._arrive, identifier, title, details.project)))

    def then(self, last_words: Callable[[Any], None], feedback: Any) -> None:
        """Gives the feedback to `last_words` once all layers are there, which is after Processing's list of results."""
        if self.arrivals:
            self._afterwards = last_words
        else:
            last_words(feedback)

    def reopen(self, project: QgsProject | None, files: Collection[Path]) -> None:
        """Has the project's layers of replaced `files` read them anew. GDAL would keep to the file that it had open."""
        if project is None:
            return
        for layer, path in _layers_of(project, files):
            band, new = int(layer.customProperty(_BAND, 0)), self._unopened.get(path, ())
            if band and band >= len(new):
                project.removeMapLayer(layer)
        held = _layers_of(project, files)
        for layer, _ in held:
            layer.dataProvider().reloadData()
        for layer, path in held:
            layer.setDataSource(
                layer.source(), layer.name(), layer.providerType(), layer.dataProvider().ProviderOptions()
            )
            layer.triggerRepaint()
            if path in self._unopened and layer.customProperty(_NAME):
                _follow(project, layer, *self._unopened[path][int(layer.customProperty(_BAND, 0))])

    def _arrive(
        self, identifier: str, title: str, project: QgsProject | None, layer: QgsMapLayer, feedback: Any
    ) -> None:
        arrival, layers = self.arrivals[identifier], [layer]
        if project is not None and project.mapLayer(layer.id()) is layer:
            for name, _ in arrival.layers[1:]:
                layers.append(project.addMapLayer(QgsRasterLayer(layer.source(), name), False))
        for band, (one, (name, look)) in enumerate(zip(layers, arrival.layers)):
            _dress(one, name, look)
            one.setCustomProperty(_BAND, band)
        if project is not None and project.mapLayer(layer.id()) is layer:
            self._place(project, title, layers, arrival.order)
        self._arrived += 1
        if self._arrived == len(self.arrivals) and self._afterwards and feedback is not None:
            self._afterwards(feedback)

    def _place(self, project: QgsProject, title: str, layers: list[QgsMapLayer], order: int) -> None:
        root = project.layerTreeRoot()
        old = root.findLayer(layers[0].id())
        before = None if old is None else old.parent()
        if self._group is None:
            self._group = root.insertGroup(0, title)
            self._group.setCustomProperty(_GROUP, True)
        for layer in layers:
            node = QgsLayerTreeLayer(layer)
            node.setCustomProperty(_ORDER, order)
            if isinstance(layer, QgsRasterLayer):
                _name_band(node, layer, len(layers) == 1 < layer.bandCount())
            # QGIS loads a layer beside the selected one, so the group may hold it already, without an order.
            later = [one.customProperty(_ORDER, order) > order for one in self._group.children()]
            self._group.insertChildNode([*later, True].index(True), node)
        if before is not None:
            before.removeChildNode(old)
            if before.customProperty(_GROUP) and not before.children():
                before.parent().removeChildNode(before)
        for number, node in enumerate(self._group.children()):
            node.setItemVisibilityChecked(not number)
            node.setExpanded(not number)
        # The view folds a group that it first saw empty, and hears only of a change.
        self._group.setExpanded(False)
        self._group.setExpanded(True)


def _dress(layer: QgsMapLayer, name: str, look: Look | None) -> None:
    if look:
        look(layer)
    layer.setCustomProperty(_NAME, name)
    layer.triggerRepaint()


def _follow(project: QgsProject, layer: QgsMapLayer, name: str, look: Look | None) -> None:
    """A layer whose file now holds something else gets the new legend, and the new name unless the user gave it one."""
    if layer.customProperty(_NAME) == name:
        return
    if layer.name() == layer.customProperty(_NAME):
        layer.setName(name)
    _dress(layer, name, look)
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is not None and isinstance(layer, QgsRasterLayer):
        _name_band(node, layer, False)


def _name_band(node: QgsLayerTreeLayer, layer: QgsRasterLayer, one_of_many: bool) -> None:
    """QGIS puts a line such as "Band 1 (Gray)" above the legend, in print too. It is hidden, or says what is shown."""
    items = layer.renderer().legendSymbologyItems()
    QgsMapLayerLegendUtils.setLegendNodeOrder(node, list(range(not one_of_many, len(items) + 1)))
    QgsMapLayerLegendUtils.setLegendNodeUserLabel(
        node, 0, layer.bandName(layer.renderer().usesBands()[0]).partition(": ")[2]
    )


def _layers_of(project: QgsProject, files: Collection[Path]) -> list[tuple[QgsMapLayer, Path]]:
    found = []
    for layer in project.mapLayers().values():
        path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
        if path and layer.providerType() in ("gdal", "ogr") and Path(os.path.realpath(path)) in files:
            found.append((layer, Path(os.path.realpath(path))))
    return found


def load_on_completion(run: Run, name: str, path: Path) -> None:
    """For a file that is not an output of its own."""
    if run.context.project() is not None:
        details = QgsProcessingContext.LayerDetails("", run.context.project(), name)
        run.context.addLayerToLoadOnCompletion(str(path), details)


def do_not_load(run: Run, identifier: str) -> None:
    loading = run.context.layersToLoadOnCompletion()
    run.context.setLayersToLoadOnCompletion({key: details for key, details in loading.items() if key != identifier})


class _Arriving(QgsProcessingLayerPostProcessorInterface):
    # QGIS holds only the C++ half of a post-processor, so the Python half is kept here until it has run.
    _waiting: set[_Arriving] = set()  # noqa: RUF012

    def __init__(self, arrive: Callable[[QgsMapLayer, Any], None]) -> None:
        super().__init__()
        self._arrive = arrive
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        self._arrive(layer, feedback)
        self._waiting.discard(self)
