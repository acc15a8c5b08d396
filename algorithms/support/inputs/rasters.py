"""Reading rasters a piece at a time."""

from __future__ import annotations

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterLayer

from ....core import Grid, InputError
from ....core.arrays import Array
from ....core.messages import named, tr
from ....core.survey.grid import Window
from ..gdal_errors import gdal_errors
from ..run import Run
from .space import in_degrees

_BLOCK = 512


class RasterReader:
    def __init__(self, layer: QgsRasterLayer | None, parameter: str) -> None:
        if layer is None or layer.providerType() != "gdal":
            raise InputError(
                tr(
                    "{name} must be a raster file that can be opened, and must not be removed from the project "
                    "during the run. Export a web layer to GeoTIFF first.",
                    name=named(parameter),
                )
            )
        self.name, self.crs = layer.name(), layer.crs()
        self._complaint = tr("The raster {name} cannot be read.", name=self.name)
        provider, bands = layer.dataProvider(), range(1, layer.bandCount() + 1)
        self._user_nodata = [[(one.min(), one.max()) for one in provider.userNoDataValues(band)] for band in bands]
        self._ignores_nodata = [
            provider.sourceHasNoDataValue(band) and not provider.useSourceNoDataValue(band) for band in bands
        ]
        self._scales = [(provider.bandScale(band), provider.bandOffset(band)) for band in bands]
        renderer = layer.renderer()
        paletted = renderer is not None and renderer.type() == "paletted"
        self.labels = (
            {int(one.value): one.label for one in renderer.classes() if one.label != f"{one.value:g}"}
            if paletted
            else {}
        )
        source, *options = layer.source().split("|option:")
        with gdal_errors(self._complaint):
            self._dataset = gdal.OpenEx(source, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, open_options=options)
            self.metadata: dict[str, str] = self._dataset.GetMetadata()
            left, width, row_skew, top, column_skew, height = self._dataset.GetGeoTransform()
        if not self._dataset.RasterCount:
            raise InputError(self._complaint)
        kind, plain = self._dataset.GetRasterBand(1).DataType, self._scales[0] == (1, 0)
        self.single_precision = plain and kind == gdal.GDT_Float32
        self.whole_numbers = paletted or (plain and kind not in (gdal.GDT_Float32, gdal.GDT_Float64))
        # A temporary file is called OUTPUT, whatever it holds.
        self.title = (self.metadata.get("INDIKRIG_FIELD") if self.name.startswith("OUTPUT") else "") or self.name
        if row_skew or column_skew or width <= 0 or height >= 0:
            raise InputError(
                tr(
                    "The raster {name} is rotated, flipped or not georeferenced. Warp it to a north-up grid first.",
                    name=self.name,
                )
            )
        self.bands: int = self._dataset.RasterCount
        # Only what is written is held to the limit on cells; a part of any raster can be read.
        self.cell = Grid(left, top, width, -height, 1, 1)
        self._rows, self._columns = self._dataset.RasterYSize, self._dataset.RasterXSize

    @property
    def grid(self) -> Grid:
        return Grid(
            self.cell.left, self.cell.top, self.cell.cell_width, self.cell.cell_height, self._rows, self._columns
        )

    def read(self, window: Window, number: int = 1) -> Array:
        """A band's values in `window`, as QGIS shows them, and NaN where it has none."""
        with gdal_errors(self._complaint):
            band = self._dataset.GetRasterBand(number)
            box = window.column, window.row, window.columns, window.rows
            values = np.frombuffer(band.ReadRaster(*box, buf_type=gdal.GDT_Float64), float)
            present = np.frombuffer(band.GetMaskBand().ReadRaster(*box, buf_type=gdal.GDT_Byte), np.uint8) > 0
            # Otherwise GDAL keeps every block, up to a twentieth of the computer's memory.
            self._dataset.FlushCache()
        scale, offset = self._scales[number - 1]
        values, present = values * scale + offset, present | self._ignores_nodata[number - 1]
        for low, high in self._user_nodata[number - 1]:
            # An open end is NaN. Scaling and single precision round the value that the user typed.
            present &= (values < low - 2e-7 * abs(low)) | (values > high + 2e-7 * abs(high))
        return np.where(present & np.isfinite(values), values, np.nan).reshape(window.rows, window.columns)

    def at(self, xy: Array) -> Array:
        """The first band's value in the cell that holds each point, given in the raster's CRS."""
        east = xy[:, 0] - self.cell.left
        column = np.floor((east % 360 if in_degrees(self.crs) else east) / self.cell.cell_width)
        row = np.floor((self.cell.top - xy[:, 1]) / self.cell.cell_height)
        inside = np.flatnonzero((column >= 0) & (column < self._columns) & (row >= 0) & (row < self._rows))
        column, row = column[inside].astype(np.intp), row[inside].astype(np.intp)
        block = row // _BLOCK * self._columns + column // _BLOCK
        order, values = np.argsort(block, kind="stable"), np.full(len(xy), np.nan)
        for some in np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if len(order) else []:
            top, left = int(row[some].min()), int(column[some].min())
            window = Window(top, left, int(row[some].max()) - top + 1, int(column[some].max()) - left + 1)
            values[inside[some]] = self.read(window)[row[some] - top, column[some] - left]
        return values


def raster_readers(run: Run, name: str) -> list[RasterReader]:
    """For a parameter of several rasters. QGIS would drop one that it cannot open without a word."""
    if not run.given(name):
        return []
    layers = run.lookups.layers(name)
    asked = len(run.raw(name)) if isinstance(run.raw(name), list) else 1
    return [RasterReader(layer, name) for layer in (layers if len(layers) >= asked else [None])]
