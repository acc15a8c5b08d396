"""The polygons of a map of zones or rates."""

from __future__ import annotations

import struct
from dataclasses import dataclass

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtGui import QTransform

from ...core import Grid, InputError, limits
from ...core.arrays import Array
from ...core.messages import tr
from ..framework.gdal_errors import gdal_errors, monitored
from ..framework.run import Run
from ..spatial.georeference import Crs, transformed, untransformable
from ..spatial.polygons import memory_store

# Cells. A longer side gets a vertex on the way, for it is a curve in another CRS.
_LONGEST_SIDE = 100
# Cells. A mask that misses a corner by less would leave a sliver, whose sides cross once they are rounded to degrees.
_FINEST = 2.0**-14


@dataclass(frozen=True)
class Patch:
    """One valid polygon of a `zone`, that covers so many `cells`."""

    zone: int
    cells: float
    shape: QgsGeometry


def outlines(
    run: Run, zones: Array, grid: Grid, crs: Crs, target: Crs, within: QgsGeometry | None = None
) -> list[Patch]:
    """Of the `zones` above 0 of a `grid` in `crs`, perhaps cut to what lies `within` a shape. They follow the cells.
    Neighbours share all their vertices, and so leave no gap or overlap in the `target` CRS either."""
    if target.isValid() and not crs.isValid():
        raise untransformable("INPUT", target)
    junctions, patches, rings = _Junctions(zones), [], []
    if within is not None:
        within = QgsGeometry(within)
        within.get().dropZValue()
        within.get().dropMValue()
        within.translate(-grid.left, -grid.top)
        within.transform(QTransform.fromScale(1 / grid.cell_width, -1 / grid.cell_height))
        within = QgsGeometry.unaryUnion(_valid_polygons(within.snappedToGrid(_FINEST, _FINEST)))
    for zone, traced in _traced(zones, run):
        run.monitor.check()
        shape = _polygon([junctions.added_to(ring) for ring in _rings(traced)])
        for part in [shape] if within is None else _cut(shape, within):
            patches.append((zone, part.area()))
            rings.append(_rings(part))
    cells = np.vstack([np.empty((0, 2)), *(ring for own in rings for ring in own)])
    xy = cells * (grid.cell_width, -grid.cell_height) + (grid.left, grid.top)
    xy = run.waiting_for(transformed, xy, crs, target, run.context.transformContext())
    if not np.isfinite(xy).all():
        raise untransformable("INPUT", target)
    moved = iter(np.split(xy, np.cumsum([len(ring) for own in rings for ring in own])))
    finished = []
    for (zone, cell_count), own_rings in zip(patches, rings):
        pieces = _valid_polygons(_polygon([next(moved) for _ in own_rings]), least_area=0.0)
        area = sum(piece.area() for piece in pieces)
        finished += [Patch(zone, cell_count * (piece.area() / area), piece) for piece in pieces]
    return finished


def check_patches(count: int) -> None:
    if count > limits.ZONE_PATCHES:
        raise InputError(
            tr(
                "The zones have {count} patches, too many for polygons. Set or raise MIN_AREA.",
                count=count,
            )
        )


def _traced(zones: Array, run: Run) -> list[tuple[int, QgsGeometry]]:
    """In columns and rows."""
    found = []
    with gdal_errors(tr("The zones could not be turned into polygons.")):
        canvas = gdal.GetDriverByName("MEM").Create(
            "", zones.shape[1], len(zones), 1, gdal.GDT_Int16
        )
        canvas.SetGeoTransform((0, 1, 0, 0, 0, 1))
        canvas.WriteRaster(0, 0, zones.shape[1], len(zones), zones.astype(np.int16).tobytes())
        band = canvas.GetRasterBand(1)
        band.SetNoDataValue(0)
        store = memory_store()
        layer = store.CreateLayer("zones")
        layer.CreateField(ogr.FieldDefn("zone", ogr.OFTInteger))
        with monitored(run.monitor.part(0, 0)) as progress:
            gdal.Polygonize(band, band.GetMaskBand(), layer, 0, [], progress)
        for feature in layer:
            run.monitor.check()
            shape = QgsGeometry()
            shape.fromWkb(bytes(feature.GetGeometryRef().ExportToWkb()))
            # Where a patch touches itself at a corner, GDAL draws one ring through that point twice.
            pieces = (
                [shape] if shape.isGeosValid() else _polygons_in(run.waiting_for(shape.makeValid))
            )
            found += [(feature.GetField(0), piece) for piece in pieces]
    return found


class _Junctions:
    """The corners at which three zones meet. A side that runs straight past one needs a vertex there."""

    def __init__(self, zones: Array) -> None:
        cells = np.pad(zones, 1)
        down, across = cells[1:] != cells[:-1], cells[:, 1:] != cells[:, :-1]
        borders = down[:, 1:].astype(np.int8) + down[:, :-1] + across[1:] + across[:-1]
        borders[::_LONGEST_SIDE] += across[:-1:_LONGEST_SIDE] & across[1::_LONGEST_SIDE]
        borders[:, ::_LONGEST_SIDE] += down[:, :-1:_LONGEST_SIDE] & down[:, 1::_LONGEST_SIDE]
        rows, columns = np.nonzero(borders > 2)
        self._keys = np.r_[rows << 30 | columns, np.sort(1 << 60 | columns << 30 | rows)]

    def added_to(self, ring: Array) -> Array:
        corners = np.rint(ring).astype(np.int64)
        upright = corners[1:, 0] == corners[:-1, 0]
        first, last = (
            np.where(upright, 1 << 60 | x << 30 | y, y << 30 | x)
            for x, y in (corners[:-1].T, corners[1:].T)
        )
        start = np.searchsorted(self._keys, np.minimum(first, last), "right")
        counts = np.maximum(np.searchsorted(self._keys, np.maximum(first, last)) - start, 0)
        side = np.repeat(np.arange(len(counts)), counts)
        along = np.arange(len(side)) - np.repeat(np.cumsum(counts) - counts, counts)
        keys = self._keys[
            start[side] + np.where((first < last)[side], along, counts[side] - 1 - along)
        ]
        places = np.column_stack([keys, keys >> 30]) & (1 << 30) - 1
        return np.insert(
            ring, side + 1, np.where(upright[side, None], places[:, ::-1], places), axis=0
        )


def _cut(shape: QgsGeometry, within: QgsGeometry) -> list[QgsGeometry]:
    """Return the valid polygons of the part of `shape` that lies `within` another."""
    parts = _polygons_in(shape.intersection(within))
    return [
        piece for part in parts for piece in _valid_polygons(part.snappedToGrid(_FINEST, _FINEST))
    ]


def _valid_polygons(shape: QgsGeometry, least_area: float = 1e-6) -> list[QgsGeometry]:
    return _polygons_in(shape if shape.isGeosValid() else shape.makeValid(), least_area)


def _polygons_in(shape: QgsGeometry, least_area: float = 1e-6) -> list[QgsGeometry]:
    parts = [
        part for member in shape.asGeometryCollection() for part in member.asGeometryCollection()
    ]
    is_polygon = QgsWkbTypes.GeometryType.PolygonGeometry
    return [part for part in parts if part.type() == is_polygon and part.area() > least_area]


def _rings(polygon: QgsGeometry) -> list[Array]:
    content, offset, rings = bytes(polygon.asWkb()), 9, []
    while offset < len(content):
        (count,) = struct.unpack_from("=I", content, offset)
        rings.append(np.frombuffer(content, float, 2 * count, offset + 4).reshape(-1, 2))
        offset += 4 + 16 * count
    return rings


def _polygon(rings: list[Array]) -> QgsGeometry:
    shape, parts = (
        QgsGeometry(),
        (struct.pack("<I", len(ring)) + ring.astype("<f8").tobytes() for ring in rings),
    )
    shape.fromWkb(struct.pack("<BII", 1, 3, len(rings)) + b"".join(parts))
    return shape
