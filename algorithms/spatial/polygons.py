"""Transform shapes, list their vertices, and find the cells of a grid inside polygons."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsCsException, QgsGeometry, QgsWkbTypes

from ...core import Grid
from ...core.arrays import Array
from ...core.geometry.grid import Window
from ...core.messages import tr
from ..framework.gdal_errors import gdal_errors
from .georeference import Crs, Georeference, untransformable


def in_crs(
    geometry: QgsGeometry, source: Crs, target: Crs, reference: Georeference, name: str
) -> QgsGeometry:
    """Return a copy of a shape of the input `name` in the `target` CRS, with straight segments."""
    moved = QgsGeometry(geometry)
    moved.convertToStraightSegment()
    if source.isValid() and target.isValid() and source != target:
        # A long straight edge is a curve in another CRS.
        moved = moved.densifyByDistance(moved.length() / 200 or 1.0)
        try:
            moved.transform(reference.transform(source, target))
        except QgsCsException:
            raise untransformable(name, target) from None
    return moved


class Polygons:
    """Holds polygons for GDAL to rasterise. Their `extent` is west, south, east and north."""

    def __init__(self, geometries: Iterable[QgsGeometry]) -> None:
        self._complaint = tr("The polygons cannot be used. Repair them with Fix geometries.")
        with gdal_errors(self._complaint):
            self._store = memory_store()
            self._layer = self._store.CreateLayer("polygons")
            self._layer.CreateField(ogr.FieldDefn("number", ogr.OFTInteger))
            for number, geometry in enumerate(geometries, 1):
                feature = ogr.Feature(self._layer.GetLayerDefn())
                feature.SetField(0, number)
                feature.SetGeometry(ogr.CreateGeometryFromWkb(bytes(geometry.asWkb())))
                self._layer.CreateFeature(feature)
            west, east, south, north = self._layer.GetExtent()
        self.extent = west, south, east, north

    def inside(self, grid: Grid, window: Window) -> Array:
        """Return for each cell of `window`, row by row, whether its centre is in a polygon."""
        return self.numbers(grid, window) > 0

    def numbers(self, grid: Grid, window: Window, touched: bool = False) -> Array:
        """Return for each cell of `window` the polygon that holds its centre, from 1, or else 0.

        With `touched`, any part of the cell will do.
        """
        left = grid.left + window.column * grid.cell_width
        top = grid.top - window.row * grid.cell_height
        options = ["ATTRIBUTE=number"]
        if touched:
            options.append("ALL_TOUCHED=TRUE")
        with gdal_errors(self._complaint):
            canvas = gdal.GetDriverByName("MEM").Create(
                "", window.columns, window.rows, 1, gdal.GDT_Int32
            )
            canvas.SetGeoTransform((left, grid.cell_width, 0, top, 0, -grid.cell_height))
            gdal.RasterizeLayer(canvas, [1], self._layer, options=options)
            return np.frombuffer(canvas.ReadRaster(), np.int32)


def lines_of(geometry: QgsGeometry) -> list[Array]:
    """Return the vertices (k, 3) of each line, ring or point of a shape. A missing z is NaN."""
    if geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry:
        geometry = QgsGeometry(geometry.constGet().boundary())
    parts = (part for part in geometry.asGeometryCollection() if not part.isEmpty())
    return [
        np.array([(vertex.x(), vertex.y(), vertex.z()) for vertex in part.vertices()])
        for part in parts
    ]


def memory_store() -> Any:
    """Return an OGR data source in memory, which the caller must keep as long as its layers.

    GDAL 3.11 renamed the driver.
    """
    return (ogr.GetDriverByName("Memory") or ogr.GetDriverByName("MEM")).CreateDataSource("")
