"""Reading places and attributes from a point layer, or from a table with coordinate columns."""

from __future__ import annotations

import math
import os
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.messages import listing, named, tr
from ...core.reading.boundaries import read_boundaries
from ...core.reading.columns import Reading
from ...core.reading.coordinates import Coordinates, read_coordinates
from ...core.reading.delimited import read_delimited
from ...core.reading.headers import Wanted, find_header, no_axes
from ...core.reading.names import find_axes, find_field
from ...core.reading.others import OtherColumns, role_of
from ...core.reading.tables import Table, table_of
from ..framework.fields import plain_cells
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..parameters.samples import Z_FIELD
from ..spatial.georeference import in_degrees
from .shapes import along_shapes
from .text_files import decoded
from .workbooks import WORKBOOK_SUFFIXES, read_workbook

Geometry = QgsWkbTypes.GeometryType

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
# Up to this many values, all fields of a layer are read. Of a larger one, only those whose names suggest a role.
_READ_WHOLE = 300_000


@dataclass(frozen=True)
class Points:
    """`xy` (n, 2), NaN for a feature with no place, and the feature that each comes from: a multipoint gives several.

    `cells` holds the chosen columns, with a value for each point, and `indices` says which of the `others` they are.
    """

    xy: Array
    feature: Array
    cells: list[Sequence[object]]
    indices: list[int]
    others: OtherColumns
    reading: Reading

    def column(self, number: int | None) -> Points:
        """With that one of the `cells` alone, or with none."""
        part = slice(0) if number is None else slice(number, number + 1)
        return replace(self, cells=self.cells[part], indices=self.indices[part])

    @property
    def lines(self) -> Array:
        """The numbers by which messages call them."""
        return np.array(self.reading.lines) if self.reading.lines else self.feature + 1

    def among(self, rows: Array, chosen_by: str = "") -> Points:
        """They keep their `lines`."""
        chosen, reading = rows.tolist(), replace(self.reading, lines=self.lines[rows].tolist())
        cells: list[Sequence[object]] = [[column[row] for row in chosen] for column in self.cells]
        return Points(
            self.xy[rows],
            self.feature[rows],
            cells,
            self.indices,
            self.others.among(rows, chosen_by),
            reading,
        )


class PointSource:
    """The layer or table that a run reads.

    A table's `crs` is WGS 84 if its `coordinates` are degrees.
    """

    def __init__(self, run: Run, settings: LayerSettings) -> None:
        self._run = run
        self._settings = settings
        self.name = name = settings.name
        self._layer = layer = settings.snapshot
        self._reading = Reading(mark=settings.decimal_mark, as_given=run.as_given)
        self.wanted = Wanted(
            settings.x_field,
            settings.y_field,
            name == "MASK",
            settings.fields,
            settings.key_field,
            run.as_given,
        )
        self.fields = QgsFields() if layer is None else layer.fields
        self.wkb_type = QgsWkbTypes.Type.NoGeometry if layer is None else layer.wkb_type
        self.crs = QgsCoordinateReferenceSystem() if layer is None else layer.crs
        self.table = table = self._table()
        self.names: list[str] = table.names if table else self.fields.names()
        self.geometry = Geometry.PointGeometry if table else QgsWkbTypes.geometryType(self.wkb_type)
        self.coordinates = None
        self.has_lines = settings.takes_lines and self.geometry == Geometry.LineGeometry
        # Between the points along them.
        self.step = 0.0
        self._uses_z = settings.uses_z
        if self._uses_z and (table or not QgsWkbTypes.hasZ(self.wkb_type)):
            raise InputError(
                tr("The geometry of the samples has no Z. Untick USE_Z, and choose a field.")
            )
        self.names = [*self.names, *[Z_FIELD] * self._uses_z]
        if layer is not None and layer.recoded:
            run.monitor.info(
                tr(
                    "QGIS shows broken accents in {name}, so it is read as Windows-1252.",
                    name=named(name),
                )
            )
        if table:
            self._reading = replace(
                self._reading, shown=table.marks, untyped=table.untyped, lines=table.lines
            )
            self.coordinates = self._coordinates(table)
            self.crs = QgsCoordinateReferenceSystem(
                "EPSG:4326" if self.coordinates and self.coordinates.degrees else ""
            )

    def features(self, request: QgsFeatureRequest | None = None) -> Iterator[QgsFeature]:
        if self._layer is None:
            raise InputError(
                tr(
                    "The layer given as {name} cannot be opened. Check its path and its format.",
                    name=named(self.name),
                )
            )
        return self._layer.features(request)

    def index_of(self, field: str) -> int:
        if self._uses_z and field == Z_FIELD:
            return len(self.names) - 1
        return find_field(self.names, field, *(self.table.header.aliases if self.table else []))

    def spelled(self, field: str) -> str:
        """With the accents that QGIS has broken in a field's name."""
        return (
            self.names[self.index_of(field)]
            if "\ufffd" in field and not self.lacks(field)
            else field
        )

    def lacks(self, field: str) -> InputError | None:
        """Why the `field` cannot be read, if it cannot."""
        try:
            self.index_of(field)
        except InputError as error:
            return error
        return None

    def columns(self, indices: list[int]) -> list[Sequence[object]]:
        """With a value for each feature or row."""
        if self.table:
            return [self.table.columns[index] for index in indices]
        rows = [
            [one.attribute(index) for index in indices]
            for one in self.features(QgsFeatureRequest().setSubsetOfAttributes(indices))
        ]
        return [plain_cells([row[number] for row in rows]) for number in range(len(indices))]

    def read(self, fields: Sequence[str], monitor: Monitor) -> Points:
        indices = list(map(self.index_of, fields))
        for name, index in zip(fields, indices):
            if name != self.names[index]:
                self._run.monitor.info(
                    tr(
                        'The field "{name}" is the column "{column}".',
                        name=name,
                        column=self.names[index],
                    )
                )
        if self.table:
            return self._read_table(self.table, indices, monitor)
        if self.has_lines or self._uses_z:
            return self._read_shapes(indices, monitor)
        if self.geometry not in (Geometry.PointGeometry, Geometry.UnknownGeometry):
            if self.name == "MASK":  # It stands in for the samples of a first survey.
                corners = [
                    (vertex.x(), vertex.y())
                    for one in self.features()
                    for vertex in one.geometry().vertices()
                ]
                return Points(
                    np.reshape(corners, (-1, 2)),
                    np.arange(len(corners)),
                    [],
                    [],
                    OtherColumns([], {}),
                    self._reading,
                )
            raise self._not_points()
        return self._read_features(indices, monitor)

    def _coordinates(self, table: Table) -> Coordinates | None:
        """A table whose places are elsewhere may have none."""
        run = self._run
        if self.wanted.key:
            axes = find_axes(table.names)
            try:
                own = replace(table, header=replace(table.header, axes=axes))
                return (
                    read_coordinates(own, self._reading, False, None, run.monitor) if axes else None
                )
            except InputError:
                return None
        degrees = None if self._settings.crs is None else in_degrees(self._settings.crs)
        return read_coordinates(table, self._reading, bool(self.wanted.x), degrees, run.monitor)

    def _read_table(self, table: Table, indices: list[int], monitor: Monitor) -> Points:
        xy, columns = np.full((len(table.lines), 2), np.nan), dict(enumerate(table.columns))
        if self.coordinates:
            xy, (x, y) = self.coordinates.xy, self.coordinates.names
            del columns[self.coordinates.axes.x], columns[self.coordinates.axes.y]
            monitor.info(
                tr(
                    "The columns {x} and {y} of {name} are used as coordinates.",
                    name=named(self.name),
                    x=x,
                    y=y,
                )
            )
            for warning in self.coordinates.warnings:
                monitor.warn(warning)
        others = OtherColumns(self.names, columns)
        return Points(xy, np.arange(len(xy)), self.columns(indices), indices, others, self._reading)

    def _read_features(self, indices: list[int], monitor: Monitor) -> Points:
        xs, ys, repeats = array("d"), array("d"), {}
        total, number = max(1, self._layer.count if self._layer else 0), 0
        small = total * len(self.names) <= _READ_WHOLE
        others = [
            index for index, name in enumerate(self.names) if indices and (small or role_of(name))
        ]
        columns: dict[int, list[object]] = {index: [] for index in sorted({*indices, *others})}
        wanted = [(column.append, index) for index, column in columns.items()]
        # This loop runs a million times for a harvester's file, and each call into QGIS takes a microsecond.
        for feature in self.features(QgsFeatureRequest().setSubsetOfAttributes(list(columns))):
            if not number & 4095:
                monitor.progress(min(1.0, number / total))
            try:
                point = feature.geometry().asPoint()
                xs.append(point.x())
                ys.append(point.y())
            except (TypeError, ValueError):
                x, y = zip(*self._vertices(feature.geometry()))
                xs.extend(x)
                ys.extend(y)
                repeats[number] = len(x)
            for append, index in wanted:
                append(feature.attribute(index))
            number += 1
        counts = np.ones(number, np.intp)
        counts[list(repeats)] = list(repeats.values())
        owners, multipoints = np.repeat(np.arange(number), counts), int((counts > 1).sum())
        if multipoints:
            monitor.warn(
                tr(
                    "{count} [feature|features] of {name} [has|have] several points. Each point counts on its own, "
                    "with the feature's attributes.",
                    count=multipoints,
                    name=named(self.name),
                )
            )
            columns = {
                index: [column[owner] for owner in owners.tolist()]
                for index, column in columns.items()
            }
        cells = {index: plain_cells(column) for index, column in columns.items()}
        chosen: list[Sequence[object]] = [cells[index] for index in indices]
        return Points(
            np.column_stack([xs, ys]),
            owners,
            chosen,
            indices,
            OtherColumns(self.names, cells),
            self._reading,
        )

    def _read_shapes(self, indices: list[int], monitor: Monitor) -> Points:
        """Lines become points along them. The Z is one more column."""
        if self.geometry == Geometry.PolygonGeometry:
            raise self._not_points()
        xyz, owner, rows, self.step = along_shapes(self.features(), self.has_lines, monitor)
        cells: dict[int, Sequence[object]] = {
            index: plain_cells([rows[number][index] for number in owner.tolist()])
            for index in range(len(self.fields))
        }
        cells[len(self.fields)] = xyz[:, 2].tolist()
        others = OtherColumns(self.names, {index: cells[index] for index in range(len(self.names))})
        return Points(
            xyz[:, :2], owner, [cells[index] for index in indices], indices, others, self._reading
        )

    def _vertices(self, geometry: QgsGeometry) -> list[tuple[float, float]]:
        if not geometry.isEmpty() and geometry.type() != Geometry.PointGeometry:
            raise self._not_points() from None
        return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()] or [
            (math.nan, math.nan)
        ]

    def _table(self) -> Table | None:
        run, layer = self._run, self._layer
        if layer is not None and len(layer.layers) > 1:
            run.monitor.warn(
                tr(
                    '{name} has several layers. Only the first, "{first}", is used, and not: {others}. Load the one '
                    "that you want, or merge them.",
                    name=named(self.name),
                    first=layer.layers[0],
                    others=listing(layer.layers[1:]),
                )
            )
        if self.wkb_type != QgsWkbTypes.Type.NoGeometry and not self.wanted.x:
            return None
        # QGIS's own readers guess one separator and encoding, and know nothing of title rows.
        whole = self._settings.path if layer is None else layer.whole and layer.whole.store
        file = Path(str(whole)) if is_file(whole) else None
        suffix = file.suffix.lower() if file else ""
        if file and suffix in WORKBOOK_SUFFIXES:
            sheet = layer.whole.layer if layer and layer.whole else None
            return read_workbook(file, sheet, self.wanted, run.monitor)
        if file and suffix == ".bln" and self.name == "MASK":
            return read_boundaries(file.read_bytes())
        if file and (suffix in _TEXT_SUFFIXES or layer is None):
            text = decoded(file.read_bytes(), layer.encoding if layer else "", run.monitor)
            return read_delimited(text, run.monitor, self.wanted)
        rows: list[Sequence[object]] = [
            self.fields.names(),
            *(plain_cells(one.attributes()) for one in self.features()),
        ]
        header = find_header(rows, self.wanted)
        if header is None:
            raise no_axes(rows, self.wanted)
        return table_of(rows, header, self.wanted, run.monitor, first_line=0)

    def _not_points(self) -> InputError:
        return InputError(
            tr(
                "{name} must hold points. Turn lines or polygons into points first, with "
                "Centroids or Extract vertices.",
                name=named(self.name),
            )
        )


def is_file(value: object) -> bool:
    return isinstance(value, str) and os.path.isfile(value)
