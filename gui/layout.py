"""A print layout of a run's map, on A4."""

from __future__ import annotations

import itertools

from qgis.core import (
    QgsLayerTreeNode,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLegendModel,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QFont

from ..algorithms.styling.groups import covers, run_groups
from ..algorithms.styling.owners import is_shared, owner_of_layer, part_of


def map_layout(project: QgsProject, chosen: QgsLayerTreeNode | None) -> QgsPrintLayout | None:
    """Of the run that holds the `chosen` node, or else of the top one that shows a map. It is added to the project."""
    groups, ancestors = run_groups(project), []
    while chosen is not None:
        ancestors.append(chosen)
        chosen = chosen.parent()
    for group in sorted(groups, key=lambda one: one not in ancestors):
        own = [node for node in group.findLayers() if node.isVisible() and node.layer() is not None]
        maps = [node for node in own if covers(node.layer())]
        main = next((node for node in maps if node in ancestors), next(iter(maps), None))
        if main is not None:
            break
    else:
        return None
    # What lies over the map stays, unless it would hide it, or belongs to another map.
    others = {
        node
        for one in groups
        if one is not group and any(covers(layer) for layer in one.checkedLayers())
        for node in one.findLayers()
    }
    above = itertools.takewhile(lambda node: node is not main, project.layerTreeRoot().findLayers())
    shown = [
        node
        for node in above
        if node.isVisible() and node not in others and node.layer() is not None
    ]
    overlays = [node for node in shown if node.layer().isSpatial() and not covers(node.layer())]
    # The layer that the samples were read from would repeat them.
    extents = [node.layer().extent() for node in overlays if node in own]
    overlays = [node for node in overlays if node in own or node.layer().extent() not in extents]
    return _laid_out(project, [*_of_one_map(project, overlays, main), main])


def _of_one_map(
    project: QgsProject, overlays: list[QgsLayerTreeNode], main: QgsLayerTreeNode
) -> list[QgsLayerTreeNode]:
    """Return the `overlays` with, of the contours and the samples of many maps, only those of the `main` one.

    A layout can show only layers of the project, so each such part becomes an unticked layer beside the whole.
    """
    owner = owner_of_layer(main.layer())
    if owner is None:
        return overlays
    nodes = []
    for node in overlays:
        if is_shared(node.layer()):
            node = _node_of_part(project, node, part_of(node.layer(), owner))
        if owner_of_layer(node.layer()) in (None, owner) and node not in nodes:
            nodes.append(node)
    return nodes


def _node_of_part(
    project: QgsProject, whole: QgsLayerTreeNode, part: QgsMapLayer
) -> QgsLayerTreeNode:
    group = whole.parent()
    for node in group.findLayers():
        if node.name() == part.name() and owner_of_layer(node.layer()) == owner_of_layer(part):
            return node
    node = group.insertLayer(group.children().index(whole) + 1, project.addMapLayer(part, False))
    node.setItemVisibilityChecked(False)
    return node


def _laid_out(project: QgsProject, nodes: list[QgsLayerTreeNode]) -> QgsPrintLayout:
    """The last of the `nodes` is the map."""
    main, layout = nodes[-1].layer(), QgsPrintLayout(project)
    title = main.metadata().title() or main.name()
    names = itertools.chain([title], (f"{title} ({number})" for number in itertools.count(2)))
    layout.setName(
        next(name for name in names if project.layoutManager().layoutByName(name) is None)
    )
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize("A4", QgsLayoutItemPage.Orientation.Landscape)

    def placed(item: QgsLayoutItem, *box: float) -> QgsLayoutItem:
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*box))
        return item

    frame = placed(QgsLayoutItemMap(layout), 12, 24, 200, 166)
    frame.setFrameEnabled(True)
    frame.setLayers([node.layer() for node in nodes])
    frame.setKeepLayerSet(True)
    frame.setCrs(main.crs())
    extent = QgsRectangle(main.extent())
    extent.scale(1.06)
    frame.zoomToExtent(extent)
    _write(placed(QgsLayoutItemLabel(layout), 12, 10, 273, 12), title, 18)
    _write(placed(QgsLayoutItemLabel(layout), 216, 112, 71, 86), _methods_of(main), 6.5)
    _list(placed(QgsLayoutItemLegend(layout), 215, 23, 70, 85), frame, nodes)
    _measure(placed(QgsLayoutItemScaleBar(layout), 10, 191, 60, 12), frame, main)
    north = placed(QgsLayoutItemPicture(layout), 200, 27, 9, 12)
    north.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    north.setLinkedMap(frame)
    project.layoutManager().addLayout(layout)
    return layout


def _methods_of(layer: QgsMapLayer) -> str:
    """Return as much of its methods as a page has room for. Zones have those of their maps before their own."""
    paragraphs = layer.metadata().abstract().split("\n\n")
    return "\n\n".join(paragraphs if len(paragraphs) <= 2 else paragraphs[-1:])


def _font(size: float) -> QFont:
    font = QFont()
    font.setPointSizeF(size)
    return font


def _inert(text: str) -> str:
    """Return `text` so that a layout prints it. QGIS would evaluate what stands between [% and %]."""
    return text.replace("[%", "[\u200b%")


def _write(label: QgsLayoutItemLabel, text: str, size: float) -> None:
    label.setText(_inert(text))
    label.setFont(_font(size))


def _list(
    legend: QgsLayoutItemLegend, frame: QgsLayoutItemMap, nodes: list[QgsLayerTreeNode]
) -> None:
    legend.setLinkedMap(frame)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for node in nodes:
        root.addChildNode(node.clone())
    for node in root.findLayers():
        _keep_as_text(node, legend.model())
    for style in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        legend.setStyleFont(style, _font(9))
    legend.adjustBoxSize()


def _keep_as_text(node: QgsLayerTreeNode, model: QgsLegendModel) -> None:
    """Make the name of a layer and the labels of its classes inert, in the legend alone."""
    if _inert(node.name()) != node.name():
        node.setCustomProperty("legend/title-label", _inert(node.name()))
    for number, entry in enumerate(node.layer().legend().createLayerTreeModelLegendNodes(node)):
        label = (
            QgsMapLayerLegendUtils.legendNodeUserLabel(node, number)
            or entry.data(Qt.ItemDataRole.EditRole)
            or ""
        )
        if _inert(label) != label:
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, number, _inert(label))
    model.refreshLayerLegend(node)


def _measure(bar: QgsLayoutItemScaleBar, frame: QgsLayoutItemMap, layer: QgsMapLayer) -> None:
    bar.setStyle("Single Box")
    bar.setLinkedMap(frame)
    units = QgsUnitTypes.DistanceUnit
    bar.applyDefaultSize(bar.guessUnits() if layer.crs().isValid() else units.DistanceUnknownUnit)
    text = bar.textFormat()
    text.setSize(8)
    bar.setTextFormat(text)
    bar.setHeight(1.8)
    bar.resizeToMinimumWidth()
