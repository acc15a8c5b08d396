"""Reading places and attributes from a point layer, or from a table with coordinate columns."""

from __future__ import annotations

import codecs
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
    QgsFields,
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
from ....core.messages import listing, named, tr
from ....core.reading.columns import Reading
from ....core.reading.coordinates import read_coordinates
from ....core.reading.delimited import read_delimited
from ....core.reading.names import find_field
from ....core.reading.tables import Table, Wanted, find_header, no_axes, table_of
from ..run import Run
from .space import in_degrees
from .workbooks import WORKBOOK_SUFFIXES, read_workbook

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
    """The layer or table given as the parameter `name`. A table's `crs` is WGS 84 if its `coordinates` are degrees."""

    def __init__(self, run: Run, name: str) -> None:
        self._run, self._name = run, name
        self._reading = Reading(mark=run.choice("DECIMAL_MARK", (None, ".", ",")))
        self.wanted = _wanted(run, name)
        source = run.lookups.source(name)
        # A source asks its layer for these, and the user may remove the layer at any time.
        self.fields = QgsFields() if source is None else source.fields()
        self.wkb_type = QgsWkbTypes.Type.NoGeometry if source is None else source.wkbType()
        self.crs = QgsCoordinateReferenceSystem() if source is None else source.sourceCrs()
        self._opened = source is not None
        self._count = 0 if source is None else source.featureCount()
        self.table = self._table()
        self.names: list[str] = self.table.names if self.table else self.fields.names()
        self.geometry = Geometry.PointGeometry if self.table else QgsWkbTypes.geometryType(self.wkb_type)
        self.coordinates = None
        if self.table:
            table = self.table
            self._reading = replace(self._reading, shown=table.marks, untyped=table.untyped, lines=table.lines)
            typed = run.lookups.crs.get("INPUT_CRS") if name == "INPUT" else None
            degrees = in_degrees(typed) if typed is not None and typed.isValid() else None
            self.coordinates = read_coordinates(table, self._reading, bool(self.wanted.x), degrees, run.monitor)
            self.crs = QgsCoordinateReferenceSystem("EPSG:4326" if self.coordinates.degrees else "")

    def features(self, request: QgsFeatureRequest | None = None) -> QgsFeatureIterator:
        source = self._run.lookups.source(self._name)
        if source is None:
            raise InputError(
                tr(
                    "The layer given as {name} cannot be opened, or was removed from the project. Check its path "
                    "and its format.",
                    name=named(self._name),
                )
            )
        # On the desktop, QGIS's validity check would abort the run with an exception that Python cannot clean up after.
        return source.getFeatures(
            request or QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        )

    def read(self, fields: Sequence[str], monitor: Monitor) -> Points:
        aliases = self.table.header.aliases if self.table else []
        indices = [find_field(self.names, name, *aliases) for name in fields]
        for name, index in zip(fields, indices):
            if name != self.names[index]:
                self._run.monitor.info(
                    tr('The field "{name}" is the column "{column}".', name=name, column=self.names[index])
                )
        if self.table and self.coordinates:
            x, y = self.coordinates.names
            monitor.info(
                tr("The columns {x} and {y} of {name} are used as coordinates.", name=named(self._name), x=x, y=y)
            )
            for doubt in self.coordinates.doubts:
                monitor.warn(doubt)
            cells = [self.table.columns[index] for index in indices]
            return Points(self.coordinates.xy, np.arange(len(self.table.lines)), cells, self._reading)
        if self.geometry not in (Geometry.PointGeometry, Geometry.UnknownGeometry):
            if self._name == "MASK":  # It stands in for the samples of a first survey.
                corners = [(vertex.x(), vertex.y()) for one in self.features() for vertex in one.geometry().vertices()]
                return Points(np.reshape(corners, (-1, 2)), np.arange(len(corners)), [], self._reading)
            raise self._not_points()
        return self._read_features(indices, monitor)

    def _read_features(self, indices: list[int], monitor: Monitor) -> Points:
        xs, ys, repeats = array("d"), array("d"), {}
        columns: list[list[object]] = [[] for _ in indices]
        total, number, feature = max(1, self._count), 0, QgsFeature()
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
                    name=named(self._name),
                )
            )
            columns = [[column[owner] for owner in owners.tolist()] for column in columns]
        return Points(np.column_stack([xs, ys]), owners, [_without_nulls(column) for column in columns], self._reading)

    def _vertices(self, geometry: QgsGeometry) -> list[tuple[float, float]]:
        if not geometry.isEmpty() and geometry.type() != Geometry.PointGeometry:
            raise self._not_points() from None
        return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()] or [(math.nan, math.nan)]

    def _table(self) -> Table | None:
        run, (file, layer_name, encoding) = self._run, self._whole_file()
        suffix = file.suffix.lower() if file else ""
        if self.wkb_type != QgsWkbTypes.Type.NoGeometry and not self.wanted.x:
            return None
        # QGIS's own readers guess one separator and encoding, and know nothing of title rows.
        if file and suffix in WORKBOOK_SUFFIXES:
            return read_workbook(file, layer_name, self.wanted, run.monitor)
        if file and (suffix in _TEXT_SUFFIXES or not self._opened):
            return read_delimited(file.read_bytes(), run.monitor, self.wanted, encoding)
        rows: list[Sequence[object]] = [
            self.fields.names(),
            *(_without_nulls(one.attributes()) for one in self.features()),
        ]
        header = find_header(rows, self.wanted)
        if header is None:
            raise no_axes(rows, self.wanted)
        return table_of(rows, header, run.monitor, first_line=0)

    def _whole_file(self) -> tuple[Path | None, str, str]:
        """The file, if the whole of one is meant, with any layer in it and any encoding that were chosen."""
        run, value = self._run, self._run.raw(self._name)
        layer = run.lookups.layer(self._name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition) or (layer is not None and not _is_whole_file(layer)):
            return None, "", ""
        if layer is None:
            return Path(value) if is_file(value) else None, "", ""
        parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
        chosen = "layername=" in layer.source() or "layerid=" in layer.source()
        if not chosen and layer.isSpatial():
            self._tell_of_other_layers(layer)
        path, layer_name = parts.get("path"), str(parts.get("layerName") or "")
        return Path(path) if is_file(path) else None, layer_name, _python_encoding(layer.dataProvider().encoding())

    def _tell_of_other_layers(self, layer: QgsVectorLayer) -> None:
        provider = layer.dataProvider()
        listed = [entry.split(provider.sublayerSeparator()) for entry in provider.subLayers()]
        names = list(dict.fromkeys(entry[1] for entry in listed if entry[0] == listed[0][0] or entry[2] != "0"))
        if len(names) > 1:
            self._run.monitor.warn(
                tr(
                    '{name} has several layers. Only the first, "{first}", is used, and not: {others}. Load the one '
                    "that you want, or merge them.",
                    name=named(self._name),
                    first=names[0],
                    others=listing(names[1:]),
                )
            )

    def _not_points(self) -> InputError:
        return InputError(
            tr(
                "{name} must hold points. Turn lines or polygons into points first, with "
                "Centroids or Extract vertices.",
                name=named(self._name),
            )
        )


def is_file(value: object) -> bool:
    return isinstance(value, str) and os.path.isfile(value)


def _wanted(run: Run, name: str) -> Wanted:
    x, y = (run.text(axis).strip() if name == "INPUT" else "" for axis in ("X_FIELD", "Y_FIELD"))
    if bool(x) != bool(y) or (x and x == y):
        raise InputError(tr("Give two different columns as X_FIELD and Y_FIELD, or neither."))
    field = run.text("FIELD_NAME") or run.text("FIELD") if name in ("INPUT", "VALIDATION") else ""
    field = field or "".join((run.fields("FIELD_NAMES") or run.fields("FIELDS"))[:1] * (name == "INPUT"))
    field = "".join(run.fields("SECONDARY_FIELDS")[:1]) if name == "SECONDARY" else field
    return Wanted(x, y, name == "MASK", (name == "VALIDATION" and run.text("VALIDATION_FIELD")) or field)


def _python_encoding(name: str) -> str:
    """Empty for the default, under which a file is examined."""
    try:
        found = codecs.lookup(name).name
    except LookupError:
        return ""
    return "" if found == "utf-8" else found


def _is_whole_file(layer: QgsVectorLayer) -> bool:
    plain_fields = layer.fields().count() == layer.dataProvider().fields().count()
    return layer.providerType() == "ogr" and plain_fields and not layer.subsetString() and not layer.isModified()


def _without_nulls(column: list[object]) -> list[object]:
    # NULL is a QVariant on Qt 5. A truth test would drop zeros with it.
    if QVariant not in set(map(type, column)):
        return column
    return [None if isinstance(cell, QVariant) else cell for cell in column]
