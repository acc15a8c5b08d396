"""How the layers of a run arrive in the project: named, styled, and in one group.

Processing loads them one by one after the run, in no fixed order. So each is announced to a
`Presentation` while it is written, and takes its place when QGIS hands it over.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDateTimeRange,
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QDateTime, Qt
from qgis.PyQt.QtXml import QDomDocument

from ...core.messages import tr
from ...core.reports.page import Subject
from ..framework.numbering import numbered_names
from ..framework.run import Run
from .groups import is_run, new_group, run_groups
from .overlap import Overlap
from .owners import Owner, set_owner

# A look gives a layer its symbols and its labels.
Look = Callable[[Any], None]

# These are custom properties, which are saved with the project. A layer remembers which of its
# file's layers it is, the name that it was given, and the ending that tells it from earlier runs.
_BAND = "indikrig/band"
_NAME = "indikrig/name"
_ENDING = "indikrig/ending"
# A node remembers its place in the group, and when it is ticked: if it is the "first" of those that
# cover the ground, "always" or "never". A group remembers whether it only prepares for a map, and
# its title without an ending.
_ORDER = "indikrig/order"
_SHOWN = "indikrig/shown"
_PREPARES = "indikrig/prepares"
_TITLE = "indikrig/title"
# The places in a group fall into three blocks, which lie too far apart to mix. From the top, those
# are points and lines, the maps of a folder, and the other maps, whose places are around zero.
_OVERLAYS = -2_000_000
_FOLDER_MAPS = -1_000_000
# For a print layout, a layer also remembers which output it is, whether it is the map that the
# contours were traced on, any verdict of caution, and figures such as a lake's volume.
OUTPUT_KEY = "indikrig/output"
CONTOURED_KEY = "indikrig/contoured"
CAUTION_KEY = "indikrig/caution"
FINDINGS_KEY = "indikrig/findings"


def styled(style: str, period: tuple[str, str] | None = None) -> Look:
    """Return the look that a `style` in QML gives.

    With a `period`, from one time in ISO form to another, a raster follows the Temporal Controller.
    """

    def apply(layer: QgsMapLayer) -> None:
        document = QDomDocument()
        document.setContent(style)
        layer.importNamedStyle(document)
        if period is not None:
            start, end = (
                QDateTime.fromString(f"{time}Z", Qt.DateFormat.ISODate) for time in period
            )
            # A fixed range is the default mode.
            layer.temporalProperties().setFixedTemporalRange(QgsDateTimeRange(start, end))
            layer.temporalProperties().setIsActive(True)

    return apply


@dataclass
class Arrival:
    """An output on its way into the project.

    Attributes
    ----------
    layers
        The name and the look of a layer for each band that is shown.
    covers
        Whether it hides what lies under it, as a raster does.
    crowded
        Whether it has so many points that they would hide the map.
    methods
        Its own paragraph on methods, if that is not the run's.
    order
        Its place in the group. The lowest is on top.
    owner
        Which of many maps it is.
    caution
        Its own verdict of caution, if it is one of many maps.
    output
        The name of its parameter.
    folders
        For a map through time, the name of the subgroup that each of the `layers` goes into.
    main
        Which of the `layers` is ticked, if this is the run's main output.
    """

    layers: Sequence[tuple[str, Look | None]]
    covers: bool
    crowded: bool = False
    methods: str = ""
    order: int = 0
    owner: Owner | None = None
    caution: str = ""
    output: str = ""
    folders: Sequence[str] = ()
    main: int = 0


@dataclass
class Presentation:
    """The layers of one run, and the group that they go into.

    The `subject` names the group, and the output `first` is the main one if it is there. The
    `title`, the `methods`, any verdict of `caution` and any `findings`, which are sentences that a
    layout prints beside the map, go with each layer.
    """

    tool_title: str
    # The label of each output of the tool by name, in the order of the dialog.
    output_labels: Mapping[str, str]
    subject: str = ""
    first: str = ""
    # The output that any contours are traced on.
    contoured: str = "OUTPUT"
    # Whether the layers are only a step towards a map, and are unticked when one arrives.
    prepares_a_map: bool = False
    title: str = ""
    methods: str = ""
    caution: str = ""
    findings: list[str] = field(default_factory=list)
    arrivals: dict[str, Arrival] = field(default_factory=dict)
    # What a reader should call each field, or each of many maps.
    _captions: dict[str, str] = field(default_factory=dict)
    # The files that QGIS will not load, of which the project may hold an earlier version.
    _unopened: dict[Path, Arrival] = field(default_factory=dict)
    _afterwards: Callable[[Any], None] | None = None
    _group: QgsLayerTreeGroup | None = None
    _arrived: int = 0
    _ending: str | None = None

    def introduce(self, subject: Subject) -> None:
        """Have the names and titles of layers give the analyte, unit and date of a `subject`."""
        self._captions[subject.field] = subject.title

    def _captioned(self, name: str) -> str:
        """Return a `name` such as "Result: estimate" with the caption in place of its field.

        The name of one date's or one depth's layer starts with that, for a narrow panel to show.
        """
        for subject, caption in self._captions.items():
            if name == subject or name.startswith(f"{subject}: "):
                return caption + name.removeprefix(subject)
            start, _, rest = name.partition(" · ")
            if start.lstrip("−")[:1].isdigit() and rest.startswith(f"{subject}: "):
                return f"{start} · {self._captioned(rest)}"
        return name

    def add(self, run: Run, name: str, identifier: str, arrival: Arrival) -> None:
        """Announce the output `name`, or give new looks to one that has been announced."""
        arrival.output = name
        arrival.layers = [(self._captioned(title), look) for title, look in arrival.layers]
        arrival.folders = list(map(self._captioned, arrival.folders))
        if not run.context.willLoadLayerOnCompletion(identifier):
            self._unopened.setdefault(_real_path(identifier), arrival).layers = arrival.layers
            return
        details = run.context.layerToLoadOnCompletionDetails(identifier)
        # A name that a model gave to its output is kept.
        if details.name in ("", *self.output_labels.values()):
            details.name = arrival.layers[0][0]
            details.forceName = True
        if identifier in self.arrivals:
            self.arrivals[identifier].layers = arrival.layers
            return
        arrival.order = self._order_of(name, arrival)
        self.arrivals[identifier] = arrival
        title = " · ".join(filter(None, (self._captioned(self.subject), self.tool_title)))
        arrive = partial(self._arrive, identifier, title, details.project)
        details.setPostProcessor(_PostProcessor(arrive))

    def _order_of(self, name: str, arrival: Arrival) -> int:
        """Return the place of the output `name` in the group. The lowest is on top.

        Maps, which cover the ground, follow the order of the dialog. Points and lines lie over
        them in the reverse order. In either block, the main output is the topmost.
        """
        in_dialog = list(self.output_labels)
        if name == self.first:
            place = -1 if arrival.covers else len(in_dialog)
        elif name in in_dialog:
            place = in_dialog.index(name)
        else:
            # The files of a folder are not in the dialog, and keep the order of their writing.
            place = _FOLDER_MAPS + len(self.arrivals)
        return place if arrival.covers else _OVERLAYS - place

    def mark(self, identifier: str, owner: Owner, caution: str = "") -> None:
        """Note which of many maps an output is, so that a layout can pick what belongs to it."""
        arrival = self.arrivals.get(identifier) or self._unopened[_real_path(identifier)]
        arrival.owner = owner
        arrival.caution = caution

    def then(self, last_words: Callable[[Any], None], feedback: Any) -> None:
        """Give the `feedback` to `last_words` once all layers are there.

        They then follow Processing's list of results in the log.
        """
        if self.arrivals:
            self._afterwards = last_words
        else:
            last_words(feedback)

    def reopen(self, project: QgsProject | None, files: Collection[Path]) -> None:
        """Have the project's layers of replaced `files` read them anew.

        GDAL would otherwise keep to the file that it had open. A layer of a band that is gone is
        removed, and so is that of a date if the run loads its own.
        """
        if project is None:
            return
        for layer, path in _layers_of(project, files):
            band = int(layer.customProperty(_BAND, 0))
            arrival = self._unopened.get(path)
            if (band or _is_dated(layer)) and band >= len(arrival.layers if arrival else ()):
                _remove(project, layer)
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
                _redress(project, layer, *arrival.layers[int(layer.customProperty(_BAND, 0))])
                self._describe(layer, arrival)

    def _describe(self, layer: QgsMapLayer, arrival: Arrival) -> None:
        """Put the title and the methods into a layer's metadata, where a layout finds them."""
        metadata = layer.metadata()
        title = self.title or tr("Map of {field}", field=self._captioned(self.subject))
        if arrival.owner:
            name = self._captioned(arrival.owner.name)
            title = f"{self.title}: {name}" if self.title else tr("Map of {field}", field=name)
        metadata.setTitle(title)
        metadata.setAbstract(arrival.methods or self.methods)
        layer.setMetadata(metadata)
        layer.setCustomProperty(OUTPUT_KEY, arrival.output)
        is_contoured = arrival.output == self.contoured or arrival.owner is not None
        layer.setCustomProperty(CONTOURED_KEY, "yes" if is_contoured else "")
        layer.setCustomProperty(CAUTION_KEY, arrival.caution or self.caution)
        layer.setCustomProperty(FINDINGS_KEY, " ".join(self.findings))
        if arrival.owner:
            set_owner(layer, arrival.owner)

    def _ending_in(self, project: QgsProject, title: str) -> str:
        """Choose an ending, such as " (2)", that tells all the names from those of earlier runs."""
        earlier = {
            layer.name() for layer in project.mapLayers().values() if layer.customProperty(_NAME)
        }
        earlier |= {group.name() for group in run_groups(project)}
        names = [title, *(name for arrival in self.arrivals.values() for name, _ in arrival.layers)]
        endings = numbered_names("", " ({})")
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
        """Take over a `layer` that QGIS has loaded, and add one for each of its further bands."""
        arrival = self.arrivals[identifier]
        layers = [layer]
        if project is not None and project.mapLayer(layer.id()) is not layer:
            project = None
        if project is not None:
            if self._ending is None:
                self._ending = self._ending_in(project, title)
            for name, _ in arrival.layers[1:]:
                layers.append(project.addMapLayer(QgsRasterLayer(layer.source(), name), False))
        ending = self._ending or ""
        for band, (band_layer, (name, look)) in enumerate(zip(layers, arrival.layers)):
            _dress(band_layer, name, look)
            self._describe(band_layer, arrival)
            band_layer.setCustomProperty(_BAND, band)
            band_layer.setCustomProperty(_ENDING, ending)
            band_layer.setName(band_layer.name() + ending)
        if project is not None:
            self._place(project, title + ending, layers, arrival)
        self._arrived += 1
        if self._arrived < len(self.arrivals):
            return
        if project is not None and self._group is not None and not self.prepares_a_map:
            self._group.setCustomProperty(_TITLE, title)
            _hide_replaced_maps(project, self._group)
        if self._afterwards and feedback is not None:
            self._afterwards(feedback)

    def _waiting_in(self, project: QgsProject) -> list[QgsMapLayer]:
        """Return the layers of this run that are in the project but have not been handed over.

        Later versions of QGIS add all the layers of a run before they hand over the first.
        """
        files = {_real_path(identifier.partition("|")[0]) for identifier in self.arrivals}
        layers = [
            *map(project.mapLayer, self.arrivals),
            *(layer for layer, _ in _layers_of(project, files)),
        ]
        return [layer for layer in layers if layer is not None and not layer.customProperty(_NAME)]

    def _place(
        self, project: QgsProject, title: str, layers: list[QgsMapLayer], arrival: Arrival
    ) -> None:
        """Move the `layers` of one output from where QGIS put them into the run's group."""
        root = project.layerTreeRoot()
        old_node = root.findLayer(layers[0].id())
        old_parent = None if old_node is None else old_node.parent()
        if self._group is None:
            covering = any(output.covers for output in self.arrivals.values())
            if covering:
                for earlier in run_groups(project):
                    _hide_overlays(earlier)
            self._group = new_group(root, title, covering, [*layers, *self._waiting_in(project)])
            self._group.setCustomProperty(_PREPARES, "yes" if self.prepares_a_map else "")
        for number, node in enumerate(_nodes_of(layers, arrival.folders)):
            node.setCustomProperty(_ORDER, arrival.order)
            shown = "never" if number < arrival.main else self._when_shown(arrival)
            node.setCustomProperty(_SHOWN, shown)
            node.setExpanded(False)
            _insert_in_order(self._group, node, arrival.order)
        if old_parent is not None:
            old_parent.removeChildNode(old_node)
            if is_run(old_parent) and not old_parent.children():
                old_parent.parent().removeChildNode(old_parent)
        _show_main_layer(self._group)

    def _when_shown(self, arrival: Arrival) -> str:
        if arrival.covers:
            return "first"
        return "never" if arrival.crowded and len(self.arrivals) > 1 else "always"


def _nodes_of(layers: Sequence[QgsMapLayer], folders: Sequence[str]) -> list[QgsLayerTreeNode]:
    """Return a node for each of the `layers`, or for each of the `folders` that they go into.

    The layers of a folder share a legend, which only the first one unfolds.
    """
    nodes = list(map(QgsLayerTreeLayer, layers))
    for node, layer in zip(nodes, layers):
        if isinstance(layer, QgsRasterLayer):
            _name_band(node, layer, one_of_many=len(layers) == 1 and layer.bandCount() > 1)
    subgroups = {name: QgsLayerTreeGroup(name) for name in dict.fromkeys(folders)}
    for node, name in zip(nodes, folders):
        node.setExpanded(not subgroups[name].children())
        subgroups[name].addChildNode(node)
    return list(subgroups.values()) or nodes


def _insert_in_order(group: QgsLayerTreeGroup, node: QgsLayerTreeNode, order: int) -> None:
    # QGIS loads a layer beside the selected one, so the group may hold it already, with no order.
    is_later = [child.customProperty(_ORDER, order) > order for child in group.children()]
    group.insertChildNode([*is_later, True].index(True), node)


def _show_main_layer(group: QgsLayerTreeGroup) -> None:
    """Tick and unfold the top layer that covers the ground, and tick the overlays."""
    nodes = group.children()
    main = next((node for node in nodes if node.customProperty(_SHOWN) == "first"), nodes[0])
    for node in nodes:
        node.setItemVisibilityChecked(node is main or node.customProperty(_SHOWN) == "always")
        node.setExpanded(node is main)
    # The view folds a group that it first saw empty, and hears only of a change.
    group.setExpanded(False)
    group.setExpanded(True)


def _hide_overlays(group: QgsLayerTreeGroup) -> None:
    """Untick the points and lines of an earlier map, or of a run that prepared for the new one.

    QGIS would draw them, or their labels, over the new map.
    """
    nodes = group.children()
    is_a_map = any(node.customProperty(_SHOWN) == "first" for node in nodes)
    if is_a_map or group.customProperty(_PREPARES):
        for node in nodes:
            if node.customProperty(_SHOWN) in ("always", "never"):
                node.setItemVisibilityChecked(False)


def _hide_replaced_maps(project: QgsProject, group: QgsLayerTreeGroup) -> None:
    """Untick the earlier maps of the same ground that could be taken for that of the new `group`.

    Those are any that show around it, as they do after a run with a mask. An earlier run of the
    same tool and field goes too, for it would show around a smaller layer of a volume.
    """
    new = _ticked_maps(group)
    others = [other for other in run_groups(project) if other is not group and _ticked_maps(other)]
    if not (new and others):
        return
    overlap = Overlap(project, _top_layer(new[0]))
    for other in others:
        is_repeated = other.customProperty(_TITLE) == group.customProperty(_TITLE)
        is_replaced = overlap.lies_on if is_repeated else overlap.hides_only_part_of
        for node in _ticked_maps(other):
            if is_replaced(_top_layer(node)):
                node.setItemVisibilityChecked(False)


def _ticked_maps(group: QgsLayerTreeGroup) -> list[QgsLayerTreeNode]:
    """Return the nodes of a run that are drawn and cover the ground, from the top down."""
    return [
        node
        for node in group.children()
        if node.isVisible() and node.customProperty(_SHOWN) in ("first", "never")
        if _top_layer(node) is not None
    ]


def _top_layer(node: QgsLayerTreeNode) -> QgsMapLayer | None:
    """Return the layer of a `node`, or the top one of a subgroup of dates, if it is still there."""
    leaves = node.findLayers() if isinstance(node, QgsLayerTreeGroup) else [node]
    return leaves[0].layer() if leaves else None


def _is_dated(layer: QgsMapLayer) -> bool:
    """Tell whether a `layer` is one date of a map through time."""
    is_ours = isinstance(layer, QgsRasterLayer) and layer.customProperty(_NAME)
    return bool(is_ours and layer.temporalProperties().isActive())


def _remove(project: QgsProject, layer: QgsMapLayer) -> None:
    """Remove a `layer`, and the subgroup of dates if it was the last in that."""
    node = project.layerTreeRoot().findLayer(layer.id())
    parent = None if node is None else node.parent()
    project.removeMapLayer(layer)
    if parent is not None and parent.customProperty(_SHOWN) and not parent.children():
        parent.parent().removeChildNode(parent)


def _dress(layer: QgsMapLayer, name: str, look: Look | None) -> None:
    """Give a `layer` its `look`, and have it remember its `name`."""
    # Points that were saved as a spreadsheet come back as a table.
    if look and layer.isSpatial():
        look(layer)
    layer.setCustomProperty(_NAME, name)
    layer.triggerRepaint()


def _redress(project: QgsProject, layer: QgsMapLayer, name: str, look: Look | None) -> None:
    """Give a new legend to a layer whose file now holds something else.

    It takes the new name too, unless the user gave it one.
    """
    # A date keeps its name, but may now be another band.
    if layer.customProperty(_NAME) == name and not _is_dated(layer):
        return
    if _is_dated(layer):
        layer.temporalProperties().setIsActive(False)
    ending = layer.customProperty(_ENDING) or ""
    if layer.name() == layer.customProperty(_NAME) + ending:
        layer.setName(name + ending)
    _dress(layer, name, look)
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is not None and isinstance(layer, QgsRasterLayer):
        _name_band(node, layer, one_of_many=False)


def _name_band(node: QgsLayerTreeLayer, layer: QgsRasterLayer, one_of_many: bool) -> None:
    """Hide the line "Band 1 (Gray)" above a legend, or have it say which of many is shown."""
    items = layer.renderer().legendSymbologyItems()
    # That line is the legend's entry 0, and the colours follow it.
    first_shown = 0 if one_of_many else 1
    QgsMapLayerLegendUtils.setLegendNodeOrder(node, list(range(first_shown, len(items) + 1)))
    QgsMapLayerLegendUtils.setLegendNodeUserLabel(
        node, 0, layer.bandName(layer.renderer().usesBands()[0]).partition(": ")[2]
    )


def _layers_of(project: QgsProject, files: Collection[Path]) -> list[tuple[QgsMapLayer, Path]]:
    """Return each layer of the project that reads one of the `files`, with that file."""
    registry = QgsProviderRegistry.instance()
    readers = []
    for layer in project.mapLayers().values():
        path = registry.decodeUri(layer.providerType(), layer.source()).get("path")
        if path and layer.providerType() in ("gdal", "ogr") and _real_path(path) in files:
            readers.append((layer, _real_path(path)))
    return readers


def _real_path(path: str) -> Path:
    return Path(os.path.realpath(path))


def load_on_completion(run: Run, name: str, path: Path) -> None:
    """Have QGIS load a file that is not an output of its own, such as one in a folder."""
    if run.context.project() is not None:
        details = QgsProcessingContext.LayerDetails("", run.context.project(), name)
        run.context.addLayerToLoadOnCompletion(str(path), details)


def load_instead(run: Run, identifier: str, other: str) -> None:
    """Have QGIS load the `other` layer after the run, if it would have loaded `identifier`."""
    loading = run.context.layersToLoadOnCompletion()
    run.context.setLayersToLoadOnCompletion(
        {other if key == identifier else key: details for key, details in loading.items()}
    )


def do_not_load(run: Run, identifier: str) -> None:
    """Take a layer off the list of those that QGIS loads after the run."""
    loading = run.context.layersToLoadOnCompletion()
    run.context.setLayersToLoadOnCompletion(
        {key: details for key, details in loading.items() if key != identifier}
    )


class _PostProcessor(QgsProcessingLayerPostProcessorInterface):
    """The hook by which QGIS hands over a layer that it has loaded."""

    # QGIS holds only the C++ half of a post-processor, so the Python half waits here for its turn.
    _waiting: set[_PostProcessor] = set()  # noqa: RUF012

    def __init__(self, arrive: Callable[[QgsMapLayer, Any], None]) -> None:
        super().__init__()
        self._arrive = arrive
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        """Pass the `layer` on, and let go of this hook."""
        self._arrive(layer, feedback)
        self._waiting.discard(self)
