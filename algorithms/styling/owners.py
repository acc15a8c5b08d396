"""Layers that hold the contours or the samples of many maps.

Only those of one map, their owner, should be drawn at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsRenderContext,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

# These are custom properties of layers.
_FIELD = "indikrig/field"
_GROUP = "indikrig/group"
_SHARED = "indikrig/shared"
# This expression gives `Owner.name` for a feature.
_MAP_NAME = """concat("field", ' · ' || nullif("group", ''))"""


class Owner(NamedTuple):
    """The map that a feature belongs to: its field and its group, which may be empty."""

    field: str
    group: str

    @property
    def name(self) -> str:
        """Return the name of the map, such as "zinc · 2024"."""
        return " · ".join(filter(None, self))


def set_owner(layer: QgsMapLayer, owner: Owner) -> None:
    """Note on a `layer` which map it is, or belongs to."""
    layer.setCustomProperty(_FIELD, owner.field)
    layer.setCustomProperty(_GROUP, owner.group)


def owner_of_layer(layer: QgsMapLayer) -> Owner | None:
    """Return the map that a `layer` is or belongs to, if it is one of many."""
    field = layer.customProperty(_FIELD)
    return Owner(str(field), str(layer.customProperty(_GROUP) or "")) if field else None


def is_shared(layer: QgsMapLayer) -> bool:
    """Tell whether a `layer` holds the features of several maps."""
    return bool(layer.customProperty(_SHARED))


def one_map_at_a_time(
    look: Callable[[QgsVectorLayer], None], owners: Sequence[Owner]
) -> Callable[[QgsVectorLayer], None]:
    """Give a `look` a box to tick for each map. Only the first is ticked, as only its map is."""

    def apply(layer: QgsVectorLayer) -> None:
        look(layer)
        layer.removeCustomProperty(_SHARED)
        if len(owners) > 1:
            symbol = layer.renderer().symbol()
            boxes = [
                QgsRendererCategory(owner.name, symbol.clone(), owner.name, owner == owners[0])
                for owner in owners
            ]
            layer.setRenderer(QgsCategorizedSymbolRenderer(_MAP_NAME, boxes))
            layer.setCustomProperty(_SHARED, True)

    return apply


def show_only(shared: QgsVectorLayer, owner: Owner) -> None:
    """Tick the box of one map in a `shared` layer, and untick the others."""
    renderer = shared.renderer()
    if isinstance(renderer, QgsCategorizedSymbolRenderer):
        for number, category in enumerate(renderer.categories()):
            renderer.updateCategoryRenderState(number, category.value() == owner.name)
        shared.emitStyleChanged()
        shared.legendChanged.emit()
        shared.triggerRepaint()


def follow_the_top_map(node: QgsLayerTreeNode) -> None:
    """Show the contours and samples of the map that is on top, once a `node` was clicked."""
    layers = [] if node.parent() is None else node.parent().checkedLayers()
    tops = (owner_of_layer(layer) for layer in layers if not isinstance(layer, QgsVectorLayer))
    owner = next(filter(None, tops), None)
    if owner is not None:
        for layer in filter(is_shared, layers):
            show_only(layer, owner)


def part_of(shared: QgsVectorLayer, owner: Owner) -> QgsVectorLayer:
    """Return a new layer of those features of a `shared` one that belong to the map `owner`."""
    part = shared.clone()
    # GDAL reads the filter as SQL, in which a backslash is no escape.
    quoted = _as_sql if part.providerType() == "ogr" else QgsExpression.quotedString
    terms = [f'"field" = {quoted(owner.field)}']
    if owner.group:
        terms.append(f'"group" = {quoted(owner.group)}')
    if shared.subsetString():
        terms.append(f"({shared.subsetString()})")
    part.setSubsetString(" AND ".join(terms))
    if isinstance(shared.renderer(), QgsCategorizedSymbolRenderer):
        symbols = shared.renderer().symbols(QgsRenderContext())
        part.setRenderer(QgsSingleSymbolRenderer(symbols[0].clone()))
    part.setName(f"{owner.name}: {shared.name().rpartition(': ')[2]}")
    part.removeCustomProperty(_SHARED)
    set_owner(part, owner)
    return part


def _as_sql(text: str) -> str:
    return "'{}'".format(text.replace("'", "''"))
