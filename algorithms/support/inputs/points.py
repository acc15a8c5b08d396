"""Reading places and attributes from a point layer, or from a table with coordinate columns."""

from __future__ import annotations

import math
import os
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ....core import InputError, Monitor
from ....core.arrays import Array
from ....core.messages import tr
from ....core.reading.columns import Reading, read_numbers
from ....core.reading.tables import Table, find_axes, find_field, no_axes, read_delimited
from ..run import Run

Geometry = QgsWkbTypes.GeometryType
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Points:
    """`xy` (n, 2), NaN for a feature with no place, and the feature that each comes from: a multipoint gives several.

    `cells` holds the chosen columns, with a value for each point.
    """

    xy: Array
    feature: Array
    cells: list[Sequence[object]]
    reading: Reading


class PointSource:
    """The layer or table given as the parameter `name`."""

    def __init__(self, run: Run, name: str) -> None:
        self._run, self._name = run, name
        self._reading = Reading(mark=run.choice("DECIMAL_MARK", (None, ".", ",")))
        self.source = run.algorithm.parameterAsSource(run.parameters, name, run.context)
        self.table = self._table()
        self.names: list[str] = self.table.names if self.table else self.source.fields().names()
        self.crs = QgsCoordinateReferenceSystem() if self.table else self.source.sourceCrs()
        self.geometry = Geometry.PointGeometry if self.table else QgsWkbTypes.geometryType(self.source.wkbType())
        self._axes = find_axes(self.names) if self.table else None
        if self.table and not self._axes:
            raise no_axes(self.names)
        if self._axes and self._axes.named_degrees:
            self.crs = QgsCoordinateReferenceSystem("EPSG:4326")

    def features(self, request: QgsFeatureRequest | None = None) -> QgsFeatureIterator:
        # On the desktop, QGIS's validity check would abort the run with an exception that Python cannot clean up after.
        return self.source.getFeatures(
            request or QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        )

    def read(self, fields: Sequence[str], monitor: Monitor) -> Points:
        indices = [find_field(self.names, name) for name in fields]
        if self.table and self._axes:
            x, y = self.names[self._axes.x], self.names[self._axes.y]
            assumed = " " + tr("They are taken as WGS 84 degrees.") if self._axes.named_degrees else ""
            monitor.info(
                tr(
                    "{name} has no geometry. Its columns {x} and {y} are used as coordinates.",
                    name=self._name,
                    x=x,
                    y=y,
                )
                + assumed
            )
            reading = replace(self._reading, shown=self.table.marks, untyped=self.table.untyped)
            axes = [
                read_numbers(self.table.columns[axis], self.names[axis], reading, monitor)[0]
                for axis in (self._axes.x, self._axes.y)
            ]
            return Points(
                np.column_stack(axes),
                np.arange(len(axes[0])),
                [self.table.columns[index] for index in indices],
                reading,
            )
        if self.geometry not in (Geometry.PointGeometry, Geometry.UnknownGeometry):
            raise self._not_points()
        return self._read_features(indices, monitor)

    def _read_features(self, indices: list[int], monitor: Monitor) -> Points:
        xs, ys, repeats = array("d"), array("d"), {}
        columns: list[list[object]] = [[] for _ in indices]
        total, number, feature = max(1, self.source.featureCount()), 0, QgsFeature()
        # This loop runs a million times for a harvester's file, and each call into QGIS takes a microsecond.
        advance = self.features(QgsFeatureRequest().setSubsetOfAttributes(indices)).nextFeature
        geometry, attribute, wanted = feature.geometry, feature.attribute, list(zip(columns, indices))
        while advance(feature):
            if not number & 4095:
                monitor.progress(min(1.0, number / total))
            try:
                point = geometry().asPoint()
                xs.append(point.x())
                ys.append(point.y())
            except (TypeError, ValueError):
                x, y = zip(*self._vertices(geometry()))
                xs.extend(x)
                ys.extend(y)
                repeats[number] = len(x)
            for column, index in wanted:
                column.append(attribute(index))
            number += 1
        counts = np.ones(number, np.intp)
        counts[list(repeats)] = list(repeats.values())
        owners, multipoints = np.repeat(np.arange(number), counts), int((counts > 1).sum())
        if multipoints:
            monitor.warn(
                tr(
                    "{count} features of {name} have several points. Each point counts on its own, with "
                    "the feature's attributes.",
                    count=multipoints,
                    name=self._name,
                )
            )
            columns = [[column[owner] for owner in owners.tolist()] for column in columns]
        return Points(np.column_stack([xs, ys]), owners, [_without_nulls(column) for column in columns], self._reading)

    def _vertices(self, geometry: QgsGeometry) -> list[tuple[float, float]]:
        if not geometry.isEmpty() and geometry.type() != Geometry.PointGeometry:
            raise self._not_points() from None
        return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()] or [(math.nan, math.nan)]

    def _table(self) -> Table | None:
        if self.source is not None and self.source.wkbType() != QgsWkbTypes.Type.NoGeometry:
            return None
        # QGIS's own reader guesses one separator and encoding, and knows nothing of title rows.
        file = self._text_file()
        if file is not None:
            return read_delimited(file.read_bytes(), self._run.monitor)
        if self.source is None:
            raise InputError(
                tr("The layer given as {name} cannot be opened. Check its path and its format.", name=self._name)
            )
        names, rows = self.source.fields().names(), [feature.attributes() for feature in self.features()]
        return Table(names, [_without_nulls([row[index] for row in rows]) for index in range(len(names))], frozenset())

    def _text_file(self) -> Path | None:
        """The file, if the whole of a plain text file is meant."""
        value = self._run.raw(self._name)
        layer = self._run.algorithm.parameterAsVectorLayer(self._run.parameters, self._name, self._run.context)
        if isinstance(value, QgsProcessingFeatureSourceDefinition) or (layer is not None and not _is_whole_file(layer)):
            return None
        path = value if layer is None else QgsProviderRegistry.instance().decodeUri("ogr", layer.source()).get("path")
        return Path(path) if is_text_table(path) else None

    def _not_points(self) -> InputError:
        return InputError(
            tr(
                "{name} must hold points. Turn lines or polygons into points first, with "
                "Centroids or Extract vertices.",
                name=self._name,
            )
        )


def is_text_table(value: object) -> bool:
    return isinstance(value, str) and value.lower().endswith(_TEXT_SUFFIXES) and os.path.isfile(value)


def _is_whole_file(layer: QgsVectorLayer) -> bool:
    plain_fields = layer.fields().count() == layer.dataProvider().fields().count()
    return layer.providerType() == "ogr" and plain_fields and not layer.subsetString() and not layer.isModified()


def _without_nulls(column: list[object]) -> list[object]:
    # NULL is a QVariant on Qt 5. A truth test would drop zeros with it.
    if QVariant not in set(map(type, column)):
        return column
    return [None if isinstance(cell, QVariant) else cell for cell in column]
