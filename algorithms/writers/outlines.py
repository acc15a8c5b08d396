"""The polygons of a map of zones."""

from __future__ import annotations

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsGeometry, QgsWkbTypes

from ...core import Grid, Monitor
from ...core.arrays import Array
from ...core.messages import tr
from ..framework.gdal_errors import gdal_errors


def outlines(zones: Array, grid: Grid, monitor: Monitor) -> dict[int, QgsGeometry]:
    """A valid multipolygon for each zone above 0. They follow the cells, and so leave no gap or overlap."""
    parts: dict[int, list[QgsGeometry]] = {}
    with gdal_errors(tr("The zones could not be turned into polygons.")):
        canvas = gdal.GetDriverByName("MEM").Create("", grid.columns, grid.rows, 1, gdal.GDT_Int16)
        canvas.SetGeoTransform((grid.left, grid.cell_width, 0, grid.top, 0, -grid.cell_height))
        canvas.WriteRaster(0, 0, grid.columns, grid.rows, zones.astype(np.int16).tobytes())
        band, store = (
            canvas.GetRasterBand(1),
            (ogr.GetDriverByName("Memory") or ogr.GetDriverByName("MEM")).CreateDataSource(""),
        )
        band.SetNoDataValue(0)
        layer = store.CreateLayer("zones")
        layer.CreateField(ogr.FieldDefn("zone", ogr.OFTInteger))
        gdal.Polygonize(band, band.GetMaskBand(), layer, 0)
        for feature in layer:
            monitor.check()
            shape = QgsGeometry()
            shape.fromWkb(bytes(feature.GetGeometryRef().ExportToWkb()))
            # Where a patch touches itself at a corner, GDAL draws one ring through that point twice.
            pieces = [shape] if shape.isGeosValid() else shape.makeValid().asGeometryCollection()
            parts.setdefault(feature.GetField(0), []).extend(
                one for one in pieces if one.type() == QgsWkbTypes.GeometryType.PolygonGeometry
            )
    joined = {zone: QgsGeometry.collectGeometry(pieces) for zone, pieces in parts.items()}
    for shape in joined.values():
        shape.convertToMultiType()
    return joined
