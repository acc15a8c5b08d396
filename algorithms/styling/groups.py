"""The groups that runs make in the layer tree, and where a new one goes."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import Qt

_RUN = "indikrig/run"


def is_run(node: QgsLayerTreeNode) -> bool:
    return bool(node.customProperty(_RUN))


def run_groups(project: QgsProject) -> list[QgsLayerTreeGroup]:
    """From the top down."""

    def within(group: QgsLayerTreeGroup) -> list[QgsLayerTreeGroup]:
        groups = (child for child in group.children() if isinstance(child, QgsLayerTreeGroup))
        return [one for child in groups for one in ([child] if is_run(child) else within(child))]

    return within(project.layerTreeRoot())


def new_group(
    root: QgsLayerTreeGroup, title: str, covering: bool, arriving: Sequence[QgsMapLayer]
) -> QgsLayerTreeGroup:
    """One that is `covering` the ground goes below the samples, outlines and other lines, but above all that would hide
    it. Any other goes on top."""
    parent, place = (
        (_first_cover(root, arriving) or (root, len(root.children()))) if covering else (root, 0)
    )
    group = parent.insertGroup(place, title)
    group.setCustomProperty(_RUN, True)
    return group


def _first_cover(
    group: QgsLayerTreeGroup, arriving: Sequence[QgsMapLayer]
) -> tuple[QgsLayerTreeGroup, int] | None:
    for place, node in enumerate(group.children()):
        if isinstance(node, QgsLayerTreeGroup) and not is_run(node):
            found = _first_cover(node, arriving) if node.isVisible() else None
            if found:
                return found
            continue
        layers = (
            [one.layer() for one in node.findLayers()]
            if is_run(node)
            else [node.layer()] * node.isVisible()
        )
        if any(layer is not None and layer not in arriving and covers(layer) for layer in layers):
            return group, place
    return None


def covers(layer: QgsMapLayer) -> bool:
    """Whether it hides what lies under it."""
    if not isinstance(layer, QgsVectorLayer):
        return True
    if layer.geometryType() != QgsWkbTypes.GeometryType.PolygonGeometry or layer.renderer() is None:
        return False
    return any(
        part.layerType() != "SimpleLine"
        and (part.layerType() != "SimpleFill" or part.brushStyle() == Qt.BrushStyle.SolidPattern)
        and part.color().alphaF() * symbol.opacity() * layer.opacity() > 0.5
        for symbol in layer.renderer().symbols(QgsRenderContext())
        for part in symbol.symbolLayers()
    )
