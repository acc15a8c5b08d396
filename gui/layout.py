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
    QgsLegendStyle,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QFont

from ..algorithms.styling.groups import covers, run_groups


def map_layout(project: QgsProject, chosen: QgsLayerTreeNode | None) -> QgsPrintLayout | None:
    """Of the run that holds the `chosen` node, or else of the top one that shows a map. It is added to the project."""
    groups, ancestors = run_groups(project), []
    while chosen is not None:
        ancestors.append(chosen)
        chosen = chosen.parent()
    for group in sorted(groups, key=lambda one: one not in ancestors):
        own = [node for node in group.findLayers() if node.isVisible() and node.layer() is not None]
        main = next((node for node in own if covers(node.layer())), None)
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
    shown = [node for node in above if node.isVisible() and node not in others and node.layer() is not None]
    overlays = [node for node in shown if node.layer().isSpatial() and not covers(node.layer())]
    # The layer that the samples were read from would repeat them.
    extents = [node.layer().extent() for node in overlays if node in own]
    return _laid_out(project, [*(one for one in overlays if one in own or one.layer().extent() not in extents), main])


def _laid_out(project: QgsProject, nodes: list[QgsLayerTreeNode]) -> QgsPrintLayout:
    """The last of the `nodes` is the map."""
    main, layout = nodes[-1].layer(), QgsPrintLayout(project)
    title = main.metadata().title() or main.name()
    names = itertools.chain([title], (f"{title} ({number})" for number in itertools.count(2)))
    layout.setName(next(name for name in names if project.layoutManager().layoutByName(name) is None))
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
    # Of many maps, a vector layer has the methods of all.
    _write(placed(QgsLayoutItemLabel(layout), 216, 112, 71, 86), main.metadata().abstract().partition("\n\n")[0], 6.5)
    _list(placed(QgsLayoutItemLegend(layout), 215, 23, 70, 85), frame, nodes)
    _measure(placed(QgsLayoutItemScaleBar(layout), 10, 191, 60, 12), frame, main)
    north = placed(QgsLayoutItemPicture(layout), 200, 27, 9, 12)
    north.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    north.setLinkedMap(frame)
    project.layoutManager().addLayout(layout)
    return layout


def _font(size: float) -> QFont:
    font = QFont()
    font.setPointSizeF(size)
    return font


def _write(label: QgsLayoutItemLabel, text: str, size: float) -> None:
    # QGIS would evaluate what stands between [% and %].
    label.setText(text.replace("[%", "[\u200b%"))
    label.setFont(_font(size))


def _list(legend: QgsLayoutItemLegend, frame: QgsLayoutItemMap, nodes: list[QgsLayerTreeNode]) -> None:
    legend.setLinkedMap(frame)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for node in nodes:
        root.addChildNode(node.clone())
    for style in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        legend.setStyleFont(style, _font(9))
    legend.adjustBoxSize()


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
