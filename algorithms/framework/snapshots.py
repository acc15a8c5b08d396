"""What a run needs of a layer, copied on the project's thread.

The user may change or remove a layer at any time, and any call on it from another thread can then crash QGIS.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from functools import cached_property

from qgis.core import (
    Qgis,
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from .locations import Location, location_of

_ROWS_TO_SEE = 200


class VectorSnapshot:
    """A layer as it was, or the `part` of it that was chosen.

    `whole` is its file, if reading that gives the same rows. `layers` are those of a file that was given without
    saying which of them is meant. It is `recoded` if its text had to be read as Windows-1252.
    """

    def __init__(
        self, layer: QgsVectorLayer, part: QgsProcessingFeatureSourceDefinition | None
    ) -> None:
        self._selected = (
            set(layer.selectedFeatureIds()) if part and part.selectedFeaturesOnly else None
        )
        self.name, self.crs, legible = layer.name(), layer.crs(), _in_windows_encoding(layer)
        self.recoded, layer = legible is not None, layer if legible is None else legible
        self.fields, self.wkb_type = layer.fields(), layer.wkbType()
        self._source, provider = QgsVectorLayerFeatureSource(layer), layer.dataProvider()
        self._limit = part.featureLimit if part and part.featureLimit >= 0 else None
        self._expression = getattr(part, "filterExpression", "")
        self.count = layer.featureCount() if self._selected is None else len(self._selected)
        self.encoding = provider.encoding()
        self.whole: Location | None = None
        self.layers: list[str] = []
        altered = (
            layer.subsetString()
            or layer.isModified()
            or self.fields.count() != provider.fields().count()
        )
        partial = self._selected is not None or self._limit is not None or self._expression
        if layer.providerType() == "ogr" and not altered and not partial:
            self.whole = location_of("ogr", layer.source())
            if (
                self.whole
                and self.whole.layer is None
                and layer.isSpatial()
                and provider.subLayerCount() > 1
            ):
                listed = [
                    entry.split(provider.sublayerSeparator()) for entry in provider.subLayers()
                ]
                filled = (
                    entry[1] for entry in listed if entry[0] == listed[0][0] or entry[2] != "0"
                )
                self.layers = list(dict.fromkeys(filled))

    def features(self, request: QgsFeatureRequest | None = None) -> Iterator[QgsFeature]:
        request = request or QgsFeatureRequest()
        if self._expression:
            request.setFilterExpression(self._expression)
        elif self._selected is not None:
            request.setFilterFids(list(self._selected))
        features = iter(self._source.getFeatures(request))
        if self._expression and self._selected is not None:
            features = (feature for feature in features if feature.id() in self._selected)
        return features if self._limit is None else itertools.islice(features, self._limit)

    @cached_property
    def extent(self) -> QgsRectangle:
        box = QgsRectangle()
        (getattr(box, "setNull", None) or box.setMinimal)()
        for feature in self.features():
            if feature.hasGeometry():
                box.combineExtentWith(feature.geometry().boundingBox())
        return box


def _in_windows_encoding(layer: QgsVectorLayer) -> QgsVectorLayer | None:
    """The layer opened anew, if QGIS shows broken accents and that mends them. A table is decoded by the plugin."""
    own = (
        layer.providerType() in ("ogr", "delimitedtext")
        and layer.isSpatial()
        and not layer.isModified()
    )
    if (
        not own
        or layer.fields().count() != layer.dataProvider().fields().count()
        or not _has_broken_text(layer)
    ):
        return None
    source = layer.source()
    if layer.providerType() == "delimitedtext":
        source = (
            re.sub(r"(?<=[?&])encoding=[^&]*&?", "", source).rstrip("&") + "&encoding=windows-1252"
        )
    other = QgsVectorLayer(source, layer.name(), layer.providerType())
    if layer.providerType() == "ogr":
        other.setProviderEncoding("windows-1252")
    alike = other.isValid() and other.isSpatial() and other.subsetString() == layer.subsetString()
    return (
        other
        if alike and other.featureCount() == layer.featureCount() and not _has_broken_text(other)
        else None
    )


def _has_broken_text(layer: QgsVectorLayer) -> bool:
    rows = (
        one.attributes() for one in layer.getFeatures(QgsFeatureRequest().setLimit(_ROWS_TO_SEE))
    )
    return any(
        isinstance(cell, str) and "\ufffd" in cell
        for row in (layer.fields().names(), *rows)
        for cell in row
    )


class RasterSnapshot:
    """How QGIS shows a raster. `source` is empty unless GDAL reads it, and the lists have an entry for each band.

    `shown_band` is the one band that the layer draws, counted from 1. It is None if the layer draws several, and if it
    was given `as_file`, for then nobody has looked at it.
    """

    def __init__(self, layer: QgsRasterLayer, as_file: bool) -> None:
        self.name, self.crs, self.extent = layer.name(), layer.crs(), layer.extent()
        self.source = layer.source() if layer.providerType() == "gdal" else ""
        provider, bands, renderer = (
            layer.dataProvider(),
            range(1, layer.bandCount() + 1),
            layer.renderer(),
        )
        self.user_nodata = [
            [(one.min(), one.max()) for one in provider.userNoDataValues(band)] for band in bands
        ]
        self.ignores_nodata = [
            provider.sourceHasNoDataValue(band) and not provider.useSourceNoDataValue(band)
            for band in bands
        ]
        self.scales = [(provider.bandScale(band), provider.bandOffset(band)) for band in bands]
        drawn = (
            set()
            if renderer is None or as_file or _follows_a_slider(layer)
            else set(renderer.usesBands())
        )
        drawn.discard(None if renderer is None else renderer.alphaBand())
        self.shown_band = drawn.pop() if len(drawn) == 1 else None
        self.paletted = renderer is not None and renderer.type() == "paletted"
        classes = renderer.classes() if self.paletted else []
        self.labels = {
            int(one.value): one.label for one in classes if one.label != f"{one.value:g}"
        }


def _follows_a_slider(layer: QgsRasterLayer) -> bool:
    """From QGIS 3.38, the canvas's elevation slider picks the band of a volume, whatever its renderer names."""
    elevation = layer.elevationProperties()
    if not hasattr(elevation, "fixedRangePerBand") or not elevation.isEnabled():
        return False
    return elevation.mode() == Qgis.RasterElevationMode.FixedRangePerBand
