"""Reading rasters a piece at a time."""

from __future__ import annotations

import copy
from pathlib import Path

import numpy as np
from osgeo import gdal

from ...core import Grid, InputError, Monitor
from ...core.arrays import Array
from ...core.geometry.grid import Window
from ...core.messages import listing, named, tr
from ...core.reading.codes import missing_codes
from ...core.reading.doubts import Doubts
from ..framework.gdal_errors import gdal_errors
from ..framework.snapshots import RasterSnapshot
from ..parameters.inputs import RasterSettings
from ..spatial.georeference import in_degrees

_BLOCK = 512


class RasterReader:
    """Reads one band of a raster as QGIS shows it: the band that its layer draws, unless `of_band` names another."""

    def __init__(self, layer: RasterSnapshot | None, parameter: str) -> None:
        if layer is None or not layer.source:
            raise InputError(
                tr(
                    "{name} must be a raster file that can be opened. Export a web layer to GeoTIFF first.",
                    name=named(parameter),
                )
            )
        self._layer, self.name, self.crs, self.labels = layer, layer.name, layer.crs, layer.labels
        self._complaint = tr("The raster {name} cannot be read.", name=self.name)
        source, *options = layer.source.split("|option:")
        with gdal_errors(self._complaint):
            self._dataset = gdal.OpenEx(
                source, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, open_options=options
            )
            self.metadata: dict[str, str] = self._dataset.GetMetadata()
            left, width, row_skew, top, column_skew, height = self._dataset.GetGeoTransform()
        if not self._dataset.RasterCount:
            raise InputError(self._complaint)
        # A temporary file is called OUTPUT, whatever it holds.
        self.title = (
            self.metadata.get("INDIKRIG_FIELD") if self.name.startswith("OUTPUT") else ""
        ) or self.name
        if row_skew or column_skew or width <= 0 or height >= 0:
            raise InputError(
                tr(
                    "The raster {name} is rotated, flipped or not georeferenced. Warp it to a north-up grid first.",
                    name=self.name,
                )
            )
        self.bands: int = self._dataset.RasterCount
        self.chosen_band = layer.shown_band or self._only_band_of_values()
        self.file = Path(source)
        # Only what is written is held to the limit on cells; a part of any raster can be read.
        self.cell = Grid(left, top, width, -height, 1, 1)
        self._rows, self._columns = self._dataset.RasterYSize, self._dataset.RasterXSize

    def _only_band_of_values(self) -> int | None:
        """Clipping a raster may add a band of transparency, which is nothing to choose."""
        kinds = [
            self._dataset.GetRasterBand(number + 1).GetColorInterpretation()
            for number in range(self.bands)
        ]
        numbers = [number for number, kind in enumerate(kinds, 1) if kind != gdal.GCI_AlphaBand]
        return numbers[0] if len(numbers) == 1 else None

    @property
    def band(self) -> int:
        """The number of the band that is read, from 1. A raster that leaves this open is refused."""
        if self.chosen_band is None:
            raise InputError(
                tr(
                    "The raster {name} has {count} bands, and nothing says which to use: {bands}. Choose a layer that "
                    "shows that band alone, as set under Layer Properties, Symbology. In a script or a model, first "
                    "take that band out with Rearrange bands.",
                    name=self.name,
                    count=self.bands,
                    bands=self.listed_bands(),
                )
            )
        return self.chosen_band

    def of_band(self, number: int) -> RasterReader:
        """Return a reader of the same raster's band `number`."""
        other = copy.copy(self)
        other.chosen_band = number
        if number != self.chosen_band:
            other.title, other.labels = f"{self.title}@{number}", {}
        return other

    def listed_bands(self) -> str:
        return listing(self._band_label(number) for number in range(1, self.bands + 1))

    def _band_label(self, number: int) -> str:
        description = self._dataset.GetRasterBand(number).GetDescription()
        return f"{number} ({description})" if description else str(number)

    def tell_of_band(self, monitor: Monitor) -> None:
        if self.bands > 1:
            monitor.info(
                tr(
                    "Of {name}, band {band} is used.",
                    name=self.name,
                    band=self._band_label(self.band),
                )
            )

    @property
    def single_precision(self) -> bool:
        return self._unscaled_type() == gdal.GDT_Float32

    @property
    def whole_numbers(self) -> bool:
        return self._layer.paletted or self._unscaled_type() not in (
            gdal.GDT_Float32,
            gdal.GDT_Float64,
        )

    def _unscaled_type(self) -> int:
        """Return GDAL's type of the values that are read. A scale or an offset makes them doubles."""
        is_scaled = self._layer.scales[self.band - 1] != (1, 0)
        return gdal.GDT_Float64 if is_scaled else self._dataset.GetRasterBand(self.band).DataType

    @property
    def grid(self) -> Grid:
        return Grid(
            self.cell.left,
            self.cell.top,
            self.cell.cell_width,
            self.cell.cell_height,
            self._rows,
            self._columns,
        )

    def read(self, window: Window, number: int | None = None) -> Array:
        """Return the values in `window` of the reader's band, or of the band `number`, with NaN where it has none."""
        number = number or self.band
        with gdal_errors(self._complaint):
            band = self._dataset.GetRasterBand(number)
            box = window.column, window.row, window.columns, window.rows
            values = np.frombuffer(band.ReadRaster(*box, buf_type=gdal.GDT_Float64), float)
            present = (
                np.frombuffer(band.GetMaskBand().ReadRaster(*box, buf_type=gdal.GDT_Byte), np.uint8)
                > 0
            )
            # Otherwise GDAL keeps every block, up to a twentieth of the computer's memory.
            self._dataset.FlushCache()
        scale, offset = self._layer.scales[number - 1]
        values, present = values * scale + offset, present | self._layer.ignores_nodata[number - 1]
        for low, high in self._layer.user_nodata[number - 1]:
            # An open end is NaN. Scaling and single precision round the value that the user typed.
            present &= (values < low - 2e-7 * abs(low)) | (values > high + 2e-7 * abs(high))
        return np.where(present & np.isfinite(values), values, np.nan).reshape(
            window.rows, window.columns
        )

    def at(self, xy: Array) -> Array:
        """Return the value of the cell that holds each point, given in the raster's CRS."""
        east = xy[:, 0] - self.cell.left
        column = np.floor((east % 360 if in_degrees(self.crs) else east) / self.cell.cell_width)
        row = np.floor((self.cell.top - xy[:, 1]) / self.cell.cell_height)
        inside = np.flatnonzero(
            (column >= 0) & (column < self._columns) & (row >= 0) & (row < self._rows)
        )
        column, row = column[inside].astype(np.intp), row[inside].astype(np.intp)
        block = row // _BLOCK * self._columns + column // _BLOCK
        order, values = np.argsort(block, kind="stable"), np.full(len(xy), np.nan)
        for some in (
            np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if len(order) else []
        ):
            top, left = int(row[some].min()), int(column[some].min())
            window = Window(
                top, left, int(row[some].max()) - top + 1, int(column[some].max()) - left + 1
            )
            values[inside[some]] = self.read(window)[row[some] - top, column[some] - left]
        return values


def empty_the_voids(values: Array, usual: Array | None, name: str, doubts: Doubts) -> None:
    """Turn the usual codes for missing data among the `values` of the raster `name` into NaN, in place."""
    for code in missing_codes(values[np.isfinite(values)], usual):
        finding = tr(
            "The raster {name} holds {code}, a usual code for missing data.",
            name=name,
            code=f"{code:.8g}",
        )
        if doubts.put_right(finding, tr("Those cells are taken as empty.")):
            values[values == code] = np.nan


def raster_readers(settings: RasterSettings) -> list[RasterReader]:
    """Open the rasters of one parameter, and refuse any that is no readable file."""
    return [RasterReader(snapshot, settings.name) for snapshot in settings.snapshots]
