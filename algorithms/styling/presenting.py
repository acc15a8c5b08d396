"""How the layers of a run arrive in the project: named, styled, and in one group with the main one on top."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Collection, Mapping, Sequence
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

from ...core.messages import tr
from ..framework.run import Run
from .groups import is_run, new_group, run_groups
from .owners import Owner, set_owner

Look = Callable[[Any], None]
# The place of each layer in its group, the layers that show a later band, the name that a layer was given, and what
# tells it from those of earlier runs.
_ORDER, _BAND, _NAME, _ENDING = (
    "indikrig/order",
    "indikrig/band",
    "indikrig/name",
    "indikrig/ending",
)
_SHOWN = "indikrig/shown"


def styled(style: str) -> Look:
    def apply(layer: QgsMapLayer) -> None:
        document = QDomDocument()
        document.setContent(style)
        layer.importNamedStyle(document)

    return apply


@dataclass
class Arrival:
    """The name and the look of a layer for each band that is shown. One that `covers` the ground hides what lies under
    it, and so nearly does one that is `crowded`. It may have `methods` of its own. `order` is its place in the
    group."""

    layers: Sequence[tuple[str, Look | None]]
    covers: bool
    crowded: bool = False
    methods: str = ""
    order: int = 0
    # Which of many maps it is.
    owner: Owner | None = None


@dataclass
class Presentation:
    """`subject` names the group. The output `first` is the main one, if it is there. The `title` and the `methods` go
    into each layer's metadata."""

    tool_title: str
    # The label of each output of the tool by name, in the order of the dialog.
    output_labels: Mapping[str, str]
    subject: str = ""
    first: str = ""
    title: str = ""
    methods: str = ""
    arrivals: dict[str, Arrival] = field(default_factory=dict)
    _unopened: dict[Path, Arrival] = field(default_factory=dict)
    _afterwards: Callable[[Any], None] | None = None
    _group: QgsLayerTreeGroup | None = None
    _arrived: int = 0
    _ending: str | None = None

    def add(self, run: Run, name: str, identifier: str, arrival: Arrival) -> None:
        """For the output `name`. If QGIS is not going to load it, the project may hold its file already."""
        if not run.context.willLoadLayerOnCompletion(identifier):
            self._unopened.setdefault(
                Path(os.path.realpath(identifier)), arrival
            ).layers = arrival.layers
            return
        details = run.context.layerToLoadOnCompletionDetails(identifier)
        names = list(self.output_labels)
        # A name that a model gave to its output is kept.
        if details.name in ("", *self.output_labels.values()):
            details.name, details.forceName = arrival.layers[0][0], True
        if identifier in self.arrivals:
            self.arrivals[identifier].layers = arrival.layers
            return
        order = names.index(name) if name in names else len(self.arrivals) - 1e6
        # Points and lines lie over the rest, the last ones on top. The first leads its own kind.
        order = (-1 if arrival.covers else len(names)) if name == self.first else order
        arrival.order = int(order if arrival.covers else -2e6 - order)
        self.arrivals[identifier] = arrival
        title = " · ".join(filter(None, (self.subject, self.tool_title)))
        details.setPostProcessor(
            _Arriving(partial(self._arrive, identifier, title, details.project))
        )

    def mark(self, identifier: str, owner: Owner) -> None:
        """Note which of many maps an output is, so that a layout can pick its contours and samples."""
        arrival = (
            self.arrivals.get(identifier) or self._unopened[Path(os.path.realpath(identifier))]
        )
        arrival.owner = owner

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
            band, new = int(layer.customProperty(_BAND, 0)), self._unopened.get(path)
            if band and band >= len(new.layers if new else ()):
                project.removeMapLayer(layer)
        held = _layers_of(project, files)
        for layer, _ in held:
            layer.dataProvider().reloadData()
        for layer, path in held:
            layer.setDataSource(
                layer.source(),
                layer.name(),
                layer.providerType(),
                layer.dataProvider().ProviderOptions(),
            )
            layer.triggerRepaint()
            if path in self._unopened and layer.customProperty(_NAME):
                arrival = self._unopened[path]
                _follow(project, layer, *arrival.layers[int(layer.customProperty(_BAND, 0))])
                self._describe(layer, arrival)

    def _describe(self, layer: QgsMapLayer, arrival: Arrival) -> None:
        metadata = layer.metadata()
        title = self.title or tr("Map of {field}", field=self.subject)
        if arrival.owner:
            name = arrival.owner.name
            title = f"{self.title}: {name}" if self.title else tr("Map of {field}", field=name)
        metadata.setTitle(title)
        metadata.setAbstract(arrival.methods or self.methods)
        layer.setMetadata(metadata)
        if arrival.owner:
            set_owner(layer, arrival.owner)

    def _ending_in(self, project: QgsProject, title: str) -> str:
        """The first under which neither the group nor any layer has the name of an earlier run's."""
        earlier = {one.name() for one in project.mapLayers().values() if one.customProperty(_NAME)}
        earlier |= {group.name() for group in run_groups(project)}
        names = [title, *(name for arrival in self.arrivals.values() for name, _ in arrival.layers)]
        endings = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
        return next(
            ending for ending in endings if not any(name + ending in earlier for name in names)
        )

    def _arrive(
        self,
        identifier: str,
        title: str,
        project: QgsProject | None,
        layer: QgsMapLayer,
        feedback: Any,
    ) -> None:
        arrival, layers = self.arrivals[identifier], [layer]
        if project is not None and project.mapLayer(layer.id()) is layer:
            self._ending = self._ending_in(project, title) if self._ending is None else self._ending
            for name, _ in arrival.layers[1:]:
                layers.append(project.addMapLayer(QgsRasterLayer(layer.source(), name), False))
        for band, (one, (name, look)) in enumerate(zip(layers, arrival.layers)):
            _dress(one, name, look)
            self._describe(one, arrival)
            one.setCustomProperty(_BAND, band)
            one.setCustomProperty(_ENDING, self._ending or "")
            one.setName(one.name() + (self._ending or ""))
        if project is not None and project.mapLayer(layer.id()) is layer:
            self._place(project, title + (self._ending or ""), layers, arrival)
        self._arrived += 1
        if self._arrived == len(self.arrivals) and self._afterwards and feedback is not None:
            self._afterwards(feedback)

    def _waiting_in(self, project: QgsProject) -> list[QgsMapLayer]:
        """Later versions of QGIS add all the layers of a run before they hand over the first."""
        files = {
            Path(os.path.realpath(identifier.partition("|")[0])) for identifier in self.arrivals
        }
        found = [
            *map(project.mapLayer, self.arrivals),
            *(layer for layer, _ in _layers_of(project, files)),
        ]
        return [layer for layer in found if layer is not None and not layer.customProperty(_NAME)]

    def _place(
        self, project: QgsProject, title: str, layers: list[QgsMapLayer], arrival: Arrival
    ) -> None:
        root, order = project.layerTreeRoot(), arrival.order
        old = root.findLayer(layers[0].id())
        before = None if old is None else old.parent()
        if self._group is None:
            covering = any(one.covers for one in self.arrivals.values())
            for earlier in run_groups(project) if covering else ():
                _hide_overlays(earlier)
            self._group = new_group(root, title, covering, [*layers, *self._waiting_in(project)])
        for layer in layers:
            node = QgsLayerTreeLayer(layer)
            node.setCustomProperty(_ORDER, order)
            alone = len(self.arrivals) == 1
            node.setCustomProperty(
                _SHOWN,
                "first"
                if arrival.covers
                else "never"
                if arrival.crowded and not alone
                else "always",
            )
            if isinstance(layer, QgsRasterLayer):
                _name_band(node, layer, len(layers) == 1 < layer.bandCount())
            # QGIS loads a layer beside the selected one, so the group may hold it already, without an order.
            later = [one.customProperty(_ORDER, order) > order for one in self._group.children()]
            self._group.insertChildNode([*later, True].index(True), node)
        if before is not None:
            before.removeChildNode(old)
            if is_run(before) and not before.children():
                before.parent().removeChildNode(before)
        nodes = self._group.children()
        main = next((one for one in nodes if one.customProperty(_SHOWN) == "first"), nodes[0])
        for node in nodes:
            node.setItemVisibilityChecked(node is main or node.customProperty(_SHOWN) == "always")
            node.setExpanded(node is main)
        # The view folds a group that it first saw empty, and hears only of a change.
        self._group.setExpanded(False)
        self._group.setExpanded(True)


def _hide_overlays(group: QgsLayerTreeGroup) -> None:
    """Those of a map that is about to be covered, for QGIS draws their labels over everything."""
    shown = {node: node.customProperty(_SHOWN) for node in group.children()}
    for node in shown if "first" in shown.values() else ():
        node.setItemVisibilityChecked(node.itemVisibilityChecked() and shown[node] != "always")


def _dress(layer: QgsMapLayer, name: str, look: Look | None) -> None:
    # Points that were saved as a spreadsheet come back as a table.
    if look and layer.isSpatial():
        look(layer)
    layer.setCustomProperty(_NAME, name)
    layer.triggerRepaint()


def _follow(project: QgsProject, layer: QgsMapLayer, name: str, look: Look | None) -> None:
    """A layer whose file now holds something else gets the new legend, and the new name unless the user gave it one."""
    if layer.customProperty(_NAME) == name:
        return
    ending = layer.customProperty(_ENDING) or ""
    if layer.name() == layer.customProperty(_NAME) + ending:
        layer.setName(name + ending)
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
        path = (
            QgsProviderRegistry.instance()
            .decodeUri(layer.providerType(), layer.source())
            .get("path")
        )
        if (
            path
            and layer.providerType() in ("gdal", "ogr")
            and Path(os.path.realpath(path)) in files
        ):
            found.append((layer, Path(os.path.realpath(path))))
    return found


def load_on_completion(run: Run, name: str, path: Path) -> None:
    """For a file that is not an output of its own."""
    if run.context.project() is not None:
        details = QgsProcessingContext.LayerDetails("", run.context.project(), name)
        run.context.addLayerToLoadOnCompletion(str(path), details)


def do_not_load(run: Run, identifier: str) -> None:
    loading = run.context.layersToLoadOnCompletion()
    run.context.setLayersToLoadOnCompletion(
        {key: details for key, details in loading.items() if key != identifier}
    )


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
