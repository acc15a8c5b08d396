"""Writing tables and vector layers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsProcessingException,
    QgsWkbTypes,
)

from ...core import InputError
from ...core.arrays import Array
from ...core.messages import listing, named, tr
from ..framework.fields import make_field
from ..framework.run import Run
from ..styling.presenting import Arrival, Look
from .destinations import Destinations
from .reading_back import check_layer_is_whole
from .safety import unfit_format

# What a spreadsheet would run as a formula. A plain signed number is not one.
_FORMULA = re.compile(r"\s*(?:[=@]|of:=|[+-](?![0-9.,]*(?:[eE][+-]?[0-9]+)?\s*$))")
# Points that would hide a map.
_CROWD = 3000


@dataclass(frozen=True)
class Column:
    """`values` are NaN or None where empty, and are written as `kind`."""

    name: str
    values: Array | Sequence[object]
    kind: type = float

    def cells(self) -> Iterator[object]:
        # A numpy scalar makes QGIS drop the row.
        for start in range(0, len(self.values), 4096):
            for value in np.asarray(self.values[start : start + 4096], dtype=object).tolist():
                yield None if value is None or value != value else self.kind(value)


@dataclass(frozen=True)
class Rows:
    """What each row has before the results: its geometry, and its values of `fields`. `keyed` says that any field named
    fid can be a GeoPackage's key."""

    fields: QgsFields
    wkb_type: QgsWkbTypes.Type
    crs: QgsCoordinateReferenceSystem
    rows: Iterable[tuple[QgsGeometry | None, list[object]]]
    keyed: bool = False

    @classmethod
    def plain(cls) -> Rows:
        return cls(
            QgsFields(),
            QgsWkbTypes.Type.NoGeometry,
            QgsCoordinateReferenceSystem(),
            itertools.repeat((None, [])),
        )

    @classmethod
    def at(cls, xy: Array, crs: QgsCoordinateReferenceSystem) -> Rows:
        return cls(
            QgsFields(),
            QgsWkbTypes.Type.Point,
            crs,
            ((QgsGeometry(QgsPoint(float(x), float(y))), []) for x, y in xy),
        )


def labelled(name: str, index: Array, labels: Sequence[str]) -> Column:
    """The column of the labels at `index`, which is NaN where empty. Whole numbers stay numbers."""
    whole = all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", label) for label in labels)
    return Column(
        name,
        np.array([*labels, None], dtype=object)[np.nan_to_num(index, nan=-1).astype(int)],
        int if whole else str,
    )


def write_layer(
    run: Run,
    destinations: Destinations,
    name: str,
    title: str,
    rows: Rows,
    columns: Sequence[Column],
    look: Look | None = None,
) -> None:
    path = destinations.staged(name) if name in destinations.files else None
    suffix = path.suffix.lower() if path else ""
    if (
        suffix in (".gpx", ".kml")
        and rows.wkb_type != QgsWkbTypes.Type.NoGeometry
        and not rows.crs.isValid()
    ):
        raise InputError(
            tr(
                "A GPS file needs a CRS, and {name} has none. Give it in INPUT_CRS.",
                name=named(name),
            )
        )
    if suffix == ".gpx":
        rows, columns = _as_waypoints(rows, columns, name)
    elif suffix == ".kml" and columns and not len(rows.fields):
        # What a GPS shows beside each point.
        columns = [Column("Name", list(columns[0].cells()), str), *columns]
    in_geopackage = suffix == ".gpkg" or (not path and ".gpkg" in destinations.texts[name].lower())
    reserved = (
        {"geom", *["fid"] * (not rows.keyed)}
        if in_geopackage
        else {"ogc_fid", "geometry"}
        if suffix == ".sqlite"
        else set()
    )
    fields = _joined_fields(run, rows.fields, columns, suffix, reserved)
    flags = (
        QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        if _may_repeat_keys(rows)
        else QgsFeatureSink.SinkFlags()
    )
    complaint = tr("{name} could not be written. Check that the disk has room.", name=named(name))
    try:
        sink, identifier = destinations.open_sink(name, fields, rows.wkb_type, rows.crs, flags)
    except QgsProcessingException as error:
        raise InputError(f"{complaint} ({error})" if path else str(error)) from None
    count = shapes = quoted = 0
    try:
        for count, ((geometry, attributes), results) in enumerate(
            zip(rows.rows, _results(columns)), 1
        ):
            values = [*attributes, *results]
            if suffix in (".csv", ".ods"):
                inert = [as_text(value) if isinstance(value, str) else value for value in values]
                quoted += sum(
                    isinstance(new, str) and new != old for new, old in zip(inert, values)
                )
                values = inert
            feature = QgsFeature(fields)
            feature.setAttributes(values)
            if geometry is not None:
                feature.setGeometry(geometry)
                shapes += not geometry.isEmpty()
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise InputError(complaint)
            if not count % 4096:
                run.monitor.check()
        if not sink.flushBuffer():
            raise InputError(complaint)
    finally:
        del sink
    if path and count:
        check_layer_is_whole(path, count, shapes, complaint, run.monitor)
    if quoted:
        run.monitor.warn(
            tr(
                "{count} [text|texts] in {name} would run as [a formula|formulas] in a spreadsheet, and now "
                "[starts|start] with an apostrophe.",
                count=quoted,
                name=named(name),
            )
        )
    if not path:
        # QGIS gives a temporary layer without a CRS that of longitude and latitude.
        if (
            not rows.crs.isValid()
            and (temporary := run.context.temporaryLayerStore().mapLayer(identifier)) is not None
        ):
            temporary.setCrs(rows.crs)
        destinations.written_directly(name, identifier)
    kind = QgsWkbTypes.geometryType(rows.wkb_type)
    arrival = Arrival(
        [(title, None if suffix in (".gpx", ".kml") else look)],
        covers=kind == QgsWkbTypes.GeometryType.PolygonGeometry,
        crowded=kind == QgsWkbTypes.GeometryType.PointGeometry and count > _CROWD,
    )
    destinations.present(name, arrival)


def _results(columns: Sequence[Column]) -> Iterator[tuple[object, ...]]:
    return zip(*(column.cells() for column in columns)) if columns else itertools.repeat(())


def _as_waypoints(rows: Rows, columns: Sequence[Column], name: str) -> tuple[Rows, list[Column]]:
    """GPX has no fields of one's own. The first column names each point, and all of them describe it."""
    if not columns:
        raise unfit_format(name, Path("points.gpx"), [".gpkg", ".shp", ".kml", ".csv"])
    table = list(_results(columns))
    described = [
        "; ".join(f"{column.name}={cell}" for column, cell in zip(columns, row)) for row in table
    ]
    places = replace(rows, fields=QgsFields(), rows=((geometry, []) for geometry, _ in rows.rows))
    return places, [Column("name", [row[0] for row in table], str), Column("desc", described, str)]


def as_text(cell: str) -> str:
    """So that a spreadsheet does not run it."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def _may_repeat_keys(rows: Rows) -> bool:
    return QgsWkbTypes.flatType(rows.wkb_type) == QgsWkbTypes.Type.MultiPoint


def _joined_fields(
    run: Run, existing: QgsFields, columns: Sequence[Column], suffix: str, reserved: set[str]
) -> QgsFields:
    fields, renamed = QgsFields(), []
    wanted = [
        *(QgsField(field) for field in existing),
        *(make_field(column.name, column.kind) for column in columns),
    ]
    for field in wanted:
        original, taken = field.name(), {name.casefold() for name in fields.names()} | reserved
        base = as_text(original) if suffix in (".csv", ".ods") else original
        endings = itertools.chain([""], (f"_{number}" for number in itertools.count(2)))
        # A shapefile keeps ten bytes of a name.
        names = (
            (base.encode()[: 10 - len(end)].decode(errors="ignore") if suffix == ".shp" else base)
            + end
            for end in endings
        )
        field.setName(next(name for name in names if name.casefold() not in taken))
        fields.append(field)
        if field.name() != original:
            renamed.append(f"{original} → {field.name()}")
    if renamed:
        run.monitor.warn(
            tr(
                "These fields were renamed, because the name was taken or does not suit the format: {names}.",
                names=listing(renamed, 30),
            )
        )
    return fields
