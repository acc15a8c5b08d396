"""Read places and attributes from a layer, or from a table with columns of coordinates.

Layers, workbooks and text files all come out as the same `Points`. Their cells are still as they
were written, and their coordinates have not been checked against any CRS.

A source is read as a *table* if it has no geometry, or if the user names its columns of
coordinates. The plugin then opens the file itself and finds the header, since real sheets have
titles and rows of units. Otherwise QGIS gives its *features*, and the points are those of their
geometry, or are spaced along it if they are contours. A *cell* is one value of a column, and not of
a raster.
"""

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
from ...core.geometry.lines import points_along, step_along
from ...core.messages import figure, listing, named, tr
from ...core.reading.boundaries import read_boundaries
from ...core.reading.cells import is_missing
from ...core.reading.columns import Reading
from ...core.reading.companions import may_tell_of_rows
from ...core.reading.coordinates import Coordinates, read_coordinates
from ...core.reading.delimited import read_delimited
from ...core.reading.headers import Wanted, find_header, no_axes
from ...core.reading.names import find_axes, find_field
from ...core.reading.others import OtherColumns
from ...core.reading.tables import Table, table_of
from ..framework.fields import plain_cells
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..parameters.samples import Z_FIELD
from ..spatial.georeference import in_degrees
from ..spatial.polygons import lines_of
from .text_files import decoded
from .workbooks import WORKBOOK_SUFFIXES, read_workbook

GeometryType = QgsWkbTypes.GeometryType

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
# Up to this many values, all fields of a layer are read. Of a larger layer, the wanted fields are
# read, and those whose names suggest a role such as a unit or a date.
_READ_WHOLE = 300_000
# Anything beyond this is a code for a missing coordinate.
_LARGEST_COORDINATE = 1e15


@dataclass(frozen=True)
class Points:
    """Holds the n rows that were read from a source, one for each point.

    Attributes
    ----------
    xy : array (n, 2)
        The coordinates, with NaN for a feature that has no place.
    feature : array (n,)
        The feature that each point comes from. A multipoint or a line gives several.
    cells, indices
        The chosen columns, each of n cells, and their positions among the source's fields.
    others
        The columns that may say what the values are: their units, flags, dates or analytes.
    reading
        How text in the cells is to be read as numbers.
    """

    xy: Array
    feature: Array
    cells: list[Sequence[object]]
    indices: list[int]
    others: OtherColumns
    reading: Reading

    def column(self, number: int | None) -> Points:
        """Return the points with only that column of their `cells`, or with none."""
        part = slice(0) if number is None else slice(number, number + 1)
        return replace(self, cells=self.cells[part], indices=self.indices[part])

    @property
    def lines(self) -> Array:
        """Return the number by which messages call each row: its line in a file, or its feature."""
        return np.array(self.reading.lines) if self.reading.lines else self.feature + 1

    @property
    def has_place(self) -> Array:
        """Tell for each row whether it has both coordinates."""
        return (np.abs(self.xy) < _LARGEST_COORDINATE).all(axis=1)

    @property
    def is_filled(self) -> Array:
        """Tell for each row whether its first cell holds more than a blank or a word like "NA"."""
        cells = self.cells[0]
        return np.array(
            [cell is not None and not is_missing(str(cell).strip()) for cell in cells], bool
        )

    def among(self, rows: Array, chosen_by: str = "") -> Points:
        """Return only these `rows`, which keep their `lines`. `chosen_by` is a filter's text."""
        chosen = rows.tolist()
        return Points(
            xy=self.xy[rows],
            feature=self.feature[rows],
            cells=[[column[row] for row in chosen] for column in self.cells],
            indices=self.indices,
            others=self.others.among(rows, chosen_by),
            reading=replace(self.reading, lines=self.lines[rows].tolist()),
        )


class PointSource:
    """Opens one layer or table of a run, and reads its points.

    Attributes
    ----------
    name
        The parameter that it was given in, such as INPUT or MASK.
    names
        The names of its fields. With USE_Z, the Z is one more.
    table, coordinates
        Its rows and its columns of coordinates, if it is read as a table. Otherwise None.
    crs
        The CRS that it claims. That of a table is WGS 84 for degrees, and otherwise invalid.
    wanted
        The columns that are looked for in a table, by which its header is found.
    has_lines, step
        Whether its samples are lines, and after `read` the distance between points along them.
    """

    def __init__(self, run: Run, settings: LayerSettings) -> None:
        self._run = run
        self._settings = settings
        self.name = name = settings.name
        self._layer = layer = settings.snapshot
        self._reading = Reading(mark=settings.decimal_mark, as_given=run.as_given)
        self.wanted = Wanted(
            x=settings.x_field,
            y=settings.y_field,
            without_names=name == "MASK",
            fields=settings.fields,
            key=settings.key_field,
            as_given=run.as_given,
            column_words=settings.column_words,
            is_list=settings.is_list,
            name=name,
        )
        self.fields = QgsFields() if layer is None else layer.fields
        self.wkb_type = QgsWkbTypes.Type.NoGeometry if layer is None else layer.wkb_type
        self.crs = QgsCoordinateReferenceSystem() if layer is None else layer.crs
        # The columns that came with the points, so that a large layer is seldom read twice.
        self._cells_read: dict[int, Sequence[object]] = {}
        self._respelled_fields: set[str] = set()
        self._warn_of_unused_layers()
        self.table = table = self._open_table()
        self.names: list[str] = table.names if table else self.fields.names()
        self.geometry = (
            GeometryType.PointGeometry if table else QgsWkbTypes.geometryType(self.wkb_type)
        )
        self.coordinates = None
        self.has_lines = settings.takes_lines and self.geometry == GeometryType.LineGeometry
        self.step = 0.0
        self._uses_z = settings.uses_z
        if self._uses_z and (table or not QgsWkbTypes.hasZ(self.wkb_type)):
            raise InputError(
                tr("The geometry of the samples has no Z. Untick USE_Z, and choose a field.")
            )
        if self._uses_z:
            self.names = [*self.names, Z_FIELD]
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
            self.coordinates = self._find_coordinates(table)
            self.crs = QgsCoordinateReferenceSystem(
                "EPSG:4326" if self.coordinates and self.coordinates.degrees else ""
            )

    @property
    def easting(self) -> str:
        """Return the name of a table's column of x, or an empty text for a layer."""
        return self.coordinates.names[0] if self.coordinates else ""

    def features(self, request: QgsFeatureRequest | None = None) -> Iterator[QgsFeature]:
        """Return the features of the layer, or refuse a layer that could not be opened."""
        if self._layer is None:
            raise InputError(
                tr(
                    "The layer given as {name} cannot be opened. Check its path and its format.",
                    name=named(self.name),
                )
            )
        return self._layer.features(request)

    @property
    def file(self) -> Path | None:
        """Return the file that holds the source, if all of its rows are used."""
        return self._settings.file

    def index_of(self, field: str) -> int:
        """Return the position of `field` among the `names`, or refuse an unknown field."""
        if self._uses_z and field == Z_FIELD:
            return len(self.names) - 1
        return find_field(self.names, field, *(self.table.header.aliases if self.table else []))

    def spelled(self, field: str) -> str:
        """Return the name of `field`, with any accents restored that QGIS has broken."""
        if "\ufffd" in field and not self.lacks(field):
            return self.names[self.index_of(field)]
        return field

    def lacks(self, field: str) -> InputError | None:
        """Return the reason why `field` cannot be read, or None if it can."""
        try:
            self.index_of(field)
        except InputError as error:
            return error
        return None

    def columns(self, indices: list[int]) -> list[Sequence[object]]:
        """Return the columns at `indices`, with one cell for each feature or row."""
        if self.table:
            return [self.table.columns[index] for index in indices]
        unread = [index for index in indices if index not in self._cells_read]
        cells = dict(self._cells_read)
        if unread:
            request = QgsFeatureRequest().setSubsetOfAttributes(unread)
            rows = [
                [feature.attribute(index) for index in unread] for feature in self.features(request)
            ]
            for number, index in enumerate(unread):
                cells[index] = plain_cells([row[number] for row in rows])
        return [cells[index] for index in indices]

    def read(self, fields: Sequence[str], monitor: Monitor, to_choose_from: bool = False) -> Points:
        """Read all points, with the cells of the `fields`, and refuse a mistyped coordinate.

        If the points are only `to_choose_from`, such a row just has no place. The caller must then
        pass the rows that it chooses to `refuse_mistyped`.
        """
        indices = list(map(self.index_of, fields))
        for name, index in zip(fields, indices):
            if name != self.names[index] and name not in self._respelled_fields:
                self._respelled_fields.add(name)
                self._run.monitor.info(
                    tr(
                        'The field "{name}" is the column "{column}".',
                        name=name,
                        column=self.names[index],
                    )
                )
        if self.table:
            if not to_choose_from:
                self.refuse_mistyped(np.arange(len(self.table.lines)), monitor)
            return self._read_table(self.table, indices, monitor)
        if self.has_lines or self._uses_z:
            return self._read_shapes(indices, monitor)
        if self.geometry in (GeometryType.PointGeometry, GeometryType.UnknownGeometry):
            return self._read_features(indices, monitor)
        if self.name == "MASK":
            return self._read_outline()
        raise self._not_points()

    def refuse_mistyped(self, used: Array, monitor: Monitor) -> None:
        """Refuse a mistyped coordinate in the `used` rows of a table, and log any in the others."""
        if not self.table or not self.coordinates or not self.coordinates.mistyped:
            return
        self.coordinates.refuse_mistyped(used, self.table.lines)
        monitor.info(
            tr(
                "These lines of {name} are not used, and have a coordinate that cannot be read: "
                "{lines}.",
                name=named(self.name),
                lines=listing(self.table.lines[row] for row in sorted(self.coordinates.mistyped)),
            )
        )

    def _read_outline(self) -> Points:
        """Return the vertices of a mask, which stand in for the samples of a first survey."""
        corners = [
            (vertex.x(), vertex.y())
            for feature in self.features()
            for vertex in feature.geometry().vertices()
        ]
        return Points(
            xy=np.reshape(corners, (-1, 2)),
            feature=np.arange(len(corners)),
            cells=[],
            indices=[],
            others=OtherColumns([], {}),
            reading=self._reading,
        )

    def _find_coordinates(self, table: Table) -> Coordinates | None:
        """Read the coordinates of a table. One that takes its places from PLACES may have none."""
        monitor = self._run.monitor
        if not self.wanted.key:
            degrees = None if self._settings.crs is None else in_degrees(self._settings.crs)
            return read_coordinates(table, self._reading, bool(self.wanted.x), degrees, monitor)
        axes = find_axes(table.names)
        if not axes:
            return None
        with_axes = replace(table, header=replace(table.header, axes=axes))
        try:
            found = read_coordinates(
                with_axes, self._reading, typed=False, degrees=None, monitor=monitor
            )
        except InputError:
            return None
        if not found.mistyped:
            return found
        warning = tr(
            "These lines have a coordinate that cannot be read, so their place is looked up in "
            "PLACES: {lines}.",
            lines=listing(table.lines[row] for row in sorted(found.mistyped)),
        )
        return replace(found, mistyped={}, warnings=(*found.warnings, warning))

    def _read_table(self, table: Table, indices: list[int], monitor: Monitor) -> Points:
        """Return one point for each row of the `table`."""
        xy = np.full((len(table.lines), 2), np.nan)
        columns = dict(enumerate(table.columns))
        if self.coordinates:
            xy = self.coordinates.xy
            x, y = self.coordinates.names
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
        """Return the points of a layer of points or multipoints."""
        total = max(1, self._layer.count if self._layer else 0)
        is_small = total * len(self.names) <= _READ_WHOLE
        telling = [
            index
            for index, name in enumerate(self.names)
            if indices and (is_small or may_tell_of_rows(name))
        ]
        columns: dict[int, list[object]] = {index: [] for index in sorted({*indices, *telling})}
        xy, points_per_feature = self._scan_features(columns, total, monitor)
        feature_of_point = np.repeat(np.arange(len(points_per_feature)), points_per_feature)
        if multipoints := int((points_per_feature > 1).sum()):
            monitor.warn(
                tr(
                    "{count} [feature|features] of {name} [has|have] several points. Each point "
                    "counts on its own, with the feature's attributes.",
                    count=multipoints,
                    name=named(self.name),
                )
            )
            columns = {
                index: [column[number] for number in feature_of_point.tolist()]
                for index, column in columns.items()
            }
        cells = {index: plain_cells(column) for index, column in columns.items()}
        if not multipoints:
            self._cells_read.update(cells)
        return Points(
            xy=xy,
            feature=feature_of_point,
            cells=[cells[index] for index in indices],
            indices=indices,
            others=OtherColumns(self.names, cells),
            reading=self._reading,
        )

    def _scan_features(
        self, columns: dict[int, list[object]], total: int, monitor: Monitor
    ) -> tuple[Array, Array]:
        """Fill the `columns`, and return all points (n, 2) and how many each feature has."""
        xs = array("d")
        ys = array("d")
        # The number of points of each feature that is no single point.
        unusual_counts = {}
        appenders = [(column.append, index) for index, column in columns.items()]
        number = 0
        # This loop runs a million times for a harvester's file, and each call into QGIS takes a
        # microsecond.
        for feature in self.features(QgsFeatureRequest().setSubsetOfAttributes(list(columns))):
            if number % 4096 == 0:
                monitor.progress(min(1.0, number / total))
            try:
                point = feature.geometry().asPoint()
                xs.append(point.x())
                ys.append(point.y())
            except (TypeError, ValueError):  # It is a multipoint, or empty.
                x, y = zip(*self._vertices(feature.geometry()))
                xs.extend(x)
                ys.extend(y)
                unusual_counts[number] = len(x)
            for append, index in appenders:
                append(feature.attribute(index))
            number += 1
        counts = np.ones(number, np.intp)
        counts[list(unusual_counts)] = list(unusual_counts.values())
        return np.column_stack([xs, ys]), counts

    def _read_shapes(self, indices: list[int], monitor: Monitor) -> Points:
        """Return points along any lines, or else the vertices, with the Z as one more column."""
        if self.geometry == GeometryType.PolygonGeometry:
            raise self._not_points()
        parts: list[Array] = []
        feature_of_part: list[int] = []
        attributes = []
        for number, feature in enumerate(self.features()):
            monitor.check()
            shape = feature.geometry()
            shape.convertToStraightSegment()
            for part in lines_of(shape) or [np.full((1, 3), np.nan)]:
                parts.append(part)
                feature_of_part.append(number)
            attributes.append(feature.attributes())
        if self.has_lines:
            parts = self._sampled_evenly(parts, monitor)
        xyz = np.vstack([np.empty((0, 3)), *parts])
        feature_of_point = np.repeat(np.array(feature_of_part, int), list(map(len, parts)))
        cells: dict[int, Sequence[object]] = {
            index: plain_cells([attributes[number][index] for number in feature_of_point.tolist()])
            for index in range(len(self.fields))
        }
        if self._uses_z:
            cells[len(self.fields)] = xyz[:, 2].tolist()
        return Points(
            xy=xyz[:, :2],
            feature=feature_of_point,
            cells=[cells[index] for index in indices],
            indices=indices,
            others=OtherColumns(self.names, cells),
            reading=self._reading,
        )

    def _sampled_evenly(self, lines: list[Array], monitor: Monitor) -> list[Array]:
        """Choose the `step`, and replace the vertices of each line by points that far apart."""
        drawn = [line for line in lines if np.isfinite(line[0, 0])]
        if not drawn:
            return lines
        self.step = step_along(drawn)
        monitor.info(tr("The lines are sampled every {step} map units.", step=figure(self.step, 3)))
        return [
            points_along(line, self.step) if np.isfinite(line[0, 0]) else line for line in lines
        ]

    def _vertices(self, geometry: QgsGeometry) -> list[tuple[float, float]]:
        """Return the points of a multipoint, or one of NaN for an empty geometry."""
        if not geometry.isEmpty() and geometry.type() != GeometryType.PointGeometry:
            raise self._not_points() from None
        return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()] or [
            (math.nan, math.nan)
        ]

    def _warn_of_unused_layers(self) -> None:
        layer = self._layer
        if layer is not None and len(layer.layers) > 1:
            self._run.monitor.warn(
                tr(
                    '{name} has several layers. Only the first, "{first}", is used, and not: '
                    "{others}. Load the one that you want, or merge them.",
                    name=named(self.name),
                    first=layer.layers[0],
                    others=listing(layer.layers[1:]),
                )
            )

    def _open_table(self) -> Table | None:
        """Return the source as a table, or None if its places are those of its geometry."""
        run = self._run
        layer = self._layer
        if self.wkb_type != QgsWkbTypes.Type.NoGeometry and not self.wanted.x:
            return None
        # QGIS's own readers guess one separator and encoding, and know nothing of title rows.
        file = self.file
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
            *(plain_cells(feature.attributes()) for feature in self.features()),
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
    """Tell whether `value` is the path of a file that exists."""
    return isinstance(value, str) and os.path.isfile(value)
