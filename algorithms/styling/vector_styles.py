"""How the layers of points and polygons look when they are loaded."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsGraduatedSymbolRenderer,
    QgsPalLayerSettings,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSymbol,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...core.messages import figure, tr
from ...core.reports import palettes
from .presenting import Look


def by_category(field: str, categories: Sequence[tuple[object, str, str]]) -> Look:
    """Each category is a value, its label and its colour."""

    def apply(layer: QgsVectorLayer) -> None:
        entries = [QgsRendererCategory(value, _symbol(layer, colour), label) for value, label, colour in categories]
        layer.setRenderer(QgsCategorizedSymbolRenderer(field, entries))

    return apply


def by_error(field: str, typical: float) -> Look:
    """Blue for too low and red for too high, in steps near the `typical` size of an error."""
    step = float(f"{typical / 2 or 1:.1g}")
    edges = [-math.inf, -3 * step, -step, step, 3 * step, math.inf]
    inner = (f"{figure(low)} … {figure(high)}" for low, high in zip(edges[1:-2], edges[2:-1]))
    labels = [
        tr("≤ {error}: estimate too low", error=figure(edges[1])),
        *inner,
        tr("> {error}: estimate too high", error=figure(edges[-2])),
    ]

    def apply(layer: QgsVectorLayer) -> None:
        ranges = [
            QgsRendererRange(max(low, -1e300), min(high, 1e300), _symbol(layer, colour), label)
            for low, high, colour, label in zip(edges, edges[1:], palettes.DIVERGING, labels)
        ]
        layer.setRenderer(QgsGraduatedSymbolRenderer(field, ranges))

    return apply


def numbered(field: str) -> Look:
    def apply(layer: QgsVectorLayer) -> None:
        settings = QgsPalLayerSettings()
        settings.fieldName, settings.dist = field, 1.5
        layer.renderer().symbol().setColor(QColor(palettes.class_colours(1)[0]))
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
        layer.setLabelsEnabled(True)

    return apply


def _symbol(layer: QgsVectorLayer, colour: str) -> QgsSymbol:
    symbol = QgsSymbol.defaultSymbol(layer.geometryType())
    symbol.setColor(QColor(colour))
    return symbol
