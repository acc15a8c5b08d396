"""Writing rasters tile by tile, so that no map has to fit into memory.

`Rasters` hands each tile of a prediction to the files of all the outputs. A `RasterFile` keeps a
thinned sample of the values that pass through it, and takes the scale of its legend from those.
"""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem

from ...core import Grid, InputError
from ...core.arrays import Array
from ...core.geometry.dates import Dates, evenly_among
from ...core.geometry.grid import Window
from ...core.geometry.levels import Levels
from ...core.messages import figure, named, tr
from ...core.reports import palettes
from ...core.reports.chart import Span
from ...core.reports.log_scale import colour_levels
from ...core.reports.markup import printable
from ..framework.gdal_errors import close_dataset, gdal_errors
from ..framework.run import Run
from ..styling.maps import Raster
from ..styling.presenting import Arrival, styled
from ..styling.raster_styles import (
    HAS_ELEVATION_SLIDER,
    level_style,
    may_replace,
    palette_style,
    ramp_style,
    risk_style,
    turn_style,
    with_elevations,
)
from .datasets import shares_its_stem_with_a_raster
from .destinations import Destinations
from .provenance import METHODS_KEY
from .reading_back import check_raster_is_whole, not_written
from .safety import RASTER_DRIVERS, unfit_format

_TYPES: dict[Any, int] = {
    np.int16: gdal.GDT_Int16,
    np.int32: gdal.GDT_Int32,
    np.float32: gdal.GDT_Float32,
    np.float64: gdal.GDT_Float64,
}
_FLOAT_NODATA = float(np.finfo(np.float32).min)
_CACHED_BYTES = 16 << 20
# At most so many bands get a layer of their own.
_MOST_SHOWN = 12
# A volume opens on its first layer that has this share of the cells of its fullest.
_NEARLY_FULL = 0.9
_MOST_DATES_SHOWN = 120
# About so many values set the scale of a legend, which runs between these quantiles of them.
_VALUES_FOR_A_LEGEND = 100_000
_LEGEND_QUANTILES = (0.005, 0.995)


class Rasters:
    """The files of those `rasters` that the user asked for. They are open within a `with` block.

    `magnitudes` are values like those to come, by which the precision is chosen. With the `layers`
    of a volume or a series, each band of a raster becomes a run of bands, one for each layer.
    """

    def __init__(
        self,
        run: Run,
        destinations: Destinations,
        rasters: Sequence[Raster],
        grid: Grid,
        crs: QgsCoordinateReferenceSystem,
        subject: str,
        metadata: Mapping[str, str],
        magnitudes: Array | None = None,
        layers: Levels | Dates | None = None,
    ) -> None:
        destinations.presentation.subject = destinations.presentation.subject or subject
        destinations.expect_crs(crs, *(raster.name for raster in rasters))
        self._run = run
        self._grid = grid
        self._crs = crs
        self._metadata = metadata
        double = magnitudes is not None and _needs_double(magnitudes)
        self.files = [
            RasterFile(raster, destinations, subject, double, layers)
            for raster in rasters
            if raster.name in destinations
        ]
        self.results = [file.raster.result for file in self.files]
        if any(file.kind is np.float64 for file in self.files):
            run.monitor.warn(
                tr(
                    "The values are too large, too small or too close together for Float32, so "
                    "the rasters are Float64."
                )
            )
        self._check_room()

    def _check_room(self) -> None:
        """Refuse rasters that their disks have no room for."""
        cells = self._grid.rows * self._grid.columns
        disks = [file.path.parent.stat().st_dev for file in self.files]
        for file, disk in zip(self.files, disks):
            sharing = [other for other, its_disk in zip(self.files, disks) if its_disk == disk]
            on_this_disk = cells * sum(other.bytes_per_cell for other in sharing)
            if on_this_disk > shutil.disk_usage(file.path.parent).free:
                raise InputError(
                    tr(
                        "The rasters need {size} MB, and the disk has less room. Use larger "
                        "cells, fewer outputs or another disk.",
                        size=figure(on_this_disk / 1e6),
                    )
                )

    def __enter__(self) -> Rasters:
        for file in self.files:
            file.create(self._grid, self._crs, self._metadata)
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if not failure:
                for file in self.files:
                    file.finish(self._run)
        finally:
            for file in self.files:
                file.abandon()

    def write(
        self, window: Window, chosen: Array, results: Mapping[str, Array], first_band: int = 0
    ) -> None:
        """Write `results`, which hold a value for each `chosen` cell of a `window`.

        `chosen` is a mask of its cells, with a row for each of any layers. The other cells are
        left empty.
        """
        layers = np.atleast_2d(chosen)
        ends = np.cumsum([0, *map(np.count_nonzero, layers)])
        for file in self.files:
            if file.raster.result not in results:
                continue
            for number, chosen_in_layer in enumerate(layers):
                values = results[file.raster.result][..., ends[number] : ends[number + 1]]
                layer_window = replace(window, layer=window.layer + number)
                file.write(layer_window, chosen_in_layer, values, first_band)


class RasterFile:
    """One raster while it is written, and once it is finished.

    `kind` is the numpy type of its cells, and `nodata` marks the empty ones. `ends` are the least
    and the greatest of its values, and `scale` is the span of its legend.
    """

    def __init__(
        self,
        raster: Raster,
        destinations: Destinations,
        subject: str,
        double: bool,
        layers: Levels | Dates | None,
    ) -> None:
        self.raster = raster
        self._destinations = destinations
        self._subject = subject
        self.title = f"{subject}: {raster.title}"
        self._layers = layers
        self._layer_count = len(layers) if layers else 1
        self._band_names = list(raster.bands) or [self.title]
        if layers:
            self._band_names = [
                f"{band}, {layer}"
                for band in raster.bands or [raster.title]
                for layer in layers.names
            ]
        self.band_count = len(self._band_names)
        self.path = destinations.staged(raster.name)
        self._driver = RASTER_DRIVERS[self.path.suffix.lower()]
        # Probabilities and entropy lie near 0 to 1, and never need double precision.
        in_units = raster.holds_values or not (raster.chances or raster.result == "entropy")
        self.kind: Any = np.float64 if double and in_units else np.float32
        if raster.classes:
            self.kind = np.int16 if max(map(abs, raster.classes)) < 2**15 else np.int32
        self.nodata = float(np.iinfo(self.kind).min) if raster.classes else _FLOAT_NODATA
        self.bytes_per_cell = np.dtype(self.kind).itemsize * len(self._band_names)
        if self._driver != "GTiff" and raster.metadata:
            raise unfit_format(raster.name, self.path, [".tif"])
        is_simple = len(self._band_names) == 1 and self.kind not in (np.float64, np.int32)
        if self._driver not in ("GTiff", "HFA") and not is_simple:
            raise unfit_format(raster.name, self.path, [".tif", ".img"])
        # Several formats can only be copied into, so all start as a GeoTIFF.
        self._tiff = self.path if self._driver == "GTiff" else self.path.with_name("working.tif")
        self._complaint = not_written(raster.name)
        self._dataset: gdal.Dataset = None
        self._unflushed_bytes = 0
        # Every so many of the values are kept, from which the legend's scale is taken.
        self._stride = 1
        self._thinned_values: list[Array] = []
        self._methods = ""
        self._cells_of_layer = np.zeros(self._layer_count, int)
        self.ends = np.array([np.inf, -np.inf])
        self.scale: Span = (0.0, 1.0)

    @property
    def gdal_type(self) -> int:
        """Return GDAL's code for the type of the cells."""
        return _TYPES[self.kind]

    def create(
        self, grid: Grid, crs: QgsCoordinateReferenceSystem, metadata: Mapping[str, str]
    ) -> None:
        """Make the empty file, with its place on the ground and its `metadata`."""
        if self._driver == "AAIGrid" and not np.isclose(
            grid.cell_width, grid.cell_height, rtol=1e-9, atol=0
        ):
            raise InputError(
                tr(
                    "The format .asc needs square cells, and those of {name} are not. Save it as "
                    ".tif, or choose a projected TARGET_CRS and no TEMPLATE.",
                    name=named(self.raster.name),
                )
            )
        cell_count = grid.rows * grid.columns * self._layer_count
        # The stride is made odd, so that it does not keep to a few columns of each tile.
        self._stride = (cell_count // _VALUES_FOR_A_LEGEND) | 1
        self._methods = metadata.get(METHODS_KEY, "")
        # A sparse file is not filled up when it is abandoned, which keeps a cancel quick.
        options = ["INTERLEAVE=BAND", "BIGTIFF=IF_SAFER", "SPARSE_OK=TRUE"]
        if min(grid.rows, grid.columns) > 256:
            options.append("TILED=YES")
        with gdal_errors(self._complaint):
            self._dataset = dataset = gdal.GetDriverByName("GTiff").Create(
                str(self._tiff),
                grid.columns,
                grid.rows,
                len(self._band_names),
                self.gdal_type,
                options,
            )
            dataset.SetGeoTransform((grid.left, grid.cell_width, 0, grid.top, 0, -grid.cell_height))
            if crs.isValid():
                dataset.SetProjection(
                    crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL)
                )
            self._describe(metadata)
            # Other programs cannot read a sparse file. Opened anew, it stores every block that is
            # written, even one of NoData.
            del dataset
            self._close()
            self._dataset = gdal.Open(str(self._tiff), gdal.GA_Update)

    def _describe(self, metadata: Mapping[str, str]) -> None:
        """Store the `metadata`, the names of the bands and the labels of any classes."""
        classes = self.raster.classes
        items = {**metadata, **self.raster.metadata, **self.raster.tags}
        if classes:
            items["INDIKRIG_CLASSES"] = json.dumps(dict(classes), ensure_ascii=False)
        self._dataset.SetMetadata({key: printable(value) for key, value in items.items()})
        for number, description in enumerate(self._band_names, 1):
            self._dataset.GetRasterBand(number).SetNoDataValue(self.nodata)
            self._dataset.GetRasterBand(number).SetDescription(printable(description))
        if classes and min(classes) >= 0 and max(classes) < 1000:
            names = [printable(classes.get(code, "")) for code in range(max(classes) + 1)]
            self._dataset.GetRasterBand(1).SetCategoryNames(names)

    def write(self, window: Window, chosen: Array, values: Array, first_band: int) -> None:
        """Write `values` (bands, chosen cells) to one layer of a `window`, from `first_band` on."""
        values = np.sqrt(np.maximum(values, 0)) if self.raster.root else values
        for row, band in enumerate(np.atleast_2d(values), first_band):
            known = np.isfinite(band)
            self._cells_of_layer[window.layer] += np.count_nonzero(known)
            is_shown = row < (_MOST_SHOWN if self.raster.bands_apart else 1)
            if is_shown and known.any():
                self._thinned_values.append(band[:: self._stride][known[:: self._stride]])
                self.ends[0] = min(np.fmin.reduce(band), self.ends[0])
                self.ends[1] = max(np.fmax.reduce(band), self.ends[1])
            cells = self._stored_cells(band, known, chosen)
            number = row * self._layer_count + window.layer + 1
            with gdal_errors(self._complaint):
                self._dataset.GetRasterBand(number).WriteRaster(
                    window.column, window.row, window.columns, window.rows, cells.tobytes()
                )
                self._unflushed_bytes += cells.nbytes
                # Otherwise GDAL keeps every block, up to a twentieth of the computer's memory.
                if self._unflushed_bytes > _CACHED_BYTES:
                    self._dataset.FlushCache()
                    self._unflushed_bytes = 0

    def _stored_cells(self, values: Array, known: Array, chosen: Array) -> Array:
        """Return all the cells of a window in the file's type, with NoData where there is none."""
        if self.kind is np.float32:
            values = np.clip(values, -3e38, 3e38)
        if not known.all():
            values = np.where(known, values, self.nodata)
        if len(values) == len(chosen):
            return values.astype(self.kind)
        cells: Array = np.full(len(chosen), self.nodata, self.kind)
        cells[chosen] = values
        return cells

    def finish(self, run: Run) -> None:
        """Close the file in its final format, see that it is whole, and give it a legend."""
        is_a_copy = self._tiff != self.path
        with gdal_errors(self._complaint):
            self._dataset.FlushCache()
            if is_a_copy:
                driver = gdal.GetDriverByName(self._driver)
                close_dataset(driver.CreateCopy(str(self.path), self._dataset))
            self._close()
        check_raster_is_whole(self.path, self._complaint, self._tiff if is_a_copy else None)
        if is_a_copy:
            for working in self.path.parent.glob("working.tif*"):
                working.unlink()
        values = np.concatenate([[], *self._thinned_values])
        self._thinned_values = []
        self.style(run, self._scale_for(values) if len(values) else self.scale)

    def _scale_for(self, values: Array) -> Span:
        """Return the span of a legend that a few extreme `values` do not stretch."""
        low, high = np.quantile(values, _LEGEND_QUANTILES).tolist()
        if self.raster.log_floor is not None:
            # Logarithms leave room for the peak, which is small in area and matters most.
            high = float(self.ends[1])
        if self.raster.centred:
            high = max(-low, high)
            low = -high
        return low, high

    @property
    def levels(self) -> list[float]:
        """Return the user's limits, or levels spaced by logarithms, or none for an even ramp."""
        raster = self.raster
        if raster.legend.limits:
            return list(raster.legend.limits)
        if raster.log_floor is None:
            return []
        scale = (max(self.scale[0], raster.log_floor), self.scale[1])
        return colour_levels(scale, raster.typed_levels, raster.limits)

    def style(self, run: Run, scale: Span) -> None:
        """Give the raster a legend over `scale`. That may be done again until it is committed."""
        self.scale = scale
        raster = self.raster
        sidecar = self._destinations.files[raster.name].with_suffix(".qml")
        if not may_replace(sidecar):
            run.monitor.warn(
                tr(
                    "The style file {path} was not written by IndiKrig, and is left as it is.",
                    path=sidecar,
                )
            )
        elif shares_its_stem_with_a_raster(self._destinations.files[raster.name]):
            run.monitor.info(
                tr(
                    "The style file {path} is not written, because another raster would take it "
                    "too.",
                    path=sidecar,
                )
            )
        else:
            self.path.with_suffix(".qml").write_text(
                self._style(self._opening + 1), encoding="utf-8"
            )
        if isinstance(self._layers, Dates):
            arrival = self._by_date(run, self._layers)
        else:
            shown = self._shown()
            layers = [(name, styled(self._style(band))) for band, name in shown.items()]
            main = list(shown).index(self._opening + 1)
            arrival = Arrival(layers, covers=True, methods=self._methods, main=main)
        self._destinations.present(raster.name, arrival)

    def _by_date(self, run: Run, dates: Dates) -> Arrival:
        """Give each date a layer that the Temporal Controller shows in its turn, the last on top.

        Before QGIS 3.38 the controller can switch layers, but not bands.
        """
        quantities = self.raster.bands[: max(1, _MOST_DATES_SHOWN // len(dates))]
        shown = evenly_among(len(dates), _MOST_DATES_SHOWN)
        if len(shown) < len(dates):
            run.monitor.info(
                tr(
                    "{name} has a band for each of {count} dates, and {shown} get a layer.",
                    name=named(self.raster.name),
                    count=len(dates),
                    shown=len(shown),
                )
            )
        names = dates.names
        periods = dates.periods
        layers = []
        folders = []
        for number, quantity in enumerate(quantities or [self.raster.title]):
            for date in reversed(shown):
                look = styled(self._colours(number * len(dates) + date + 1), periods[date])
                layers.append((f"{names[date]} · {self._subject}: {quantity}", look))
                folders.append(f"{self._subject}: {quantity}")
        return Arrival(layers, covers=True, methods=self._methods, folders=folders)

    @property
    def _opening(self) -> int:
        """Return the layer of a volume that is seen first. The top one may hold just a hilltop."""
        if not isinstance(self._layers, Levels):
            return 0
        return int(np.argmax(self._cells_of_layer >= _NEARLY_FULL * self._cells_of_layer.max()))

    def _shown(self) -> dict[int, str]:
        """Return the number of each band that gets a layer, with the name of that layer."""
        if self._layers and HAS_ELEVATION_SLIDER:
            # The slider moves through a volume, so each quantity needs only one band.
            names = [f"{self._subject}: {band}" for band in self.raster.bands[:_MOST_SHOWN]]
            return {
                1 + self._opening + number * self._layer_count: name
                for number, name in enumerate(names or [self.title])
            }
        if not self.raster.bands_apart or self.band_count == 1:
            return {1 + self._opening: self.title}
        # Every layer of a volume that has any cell is shown, of at least its first limit.
        most = max(_MOST_SHOWN // self._layer_count, 1) * self._layer_count
        names = [f"{self._subject}: {band}" for band in self.raster.bands or [self.raster.title]]
        if self._layers:
            names = [f"{layer} · {name}" for name in names for layer in self._layers.names]
        shown = dict(enumerate(names[:most], 1))
        if not isinstance(self._layers, Levels) or not self._cells_of_layer.any():
            return shown
        has_cells = self._cells_of_layer > 0
        return {
            band: name for band, name in shown.items() if has_cells[(band - 1) % len(has_cells)]
        }

    def tiles(self, windows: Iterable[Window], number: int = 1) -> Iterator[tuple[Window, Array]]:
        """Yield the `windows` of a band of the finished file, with NaN where it is empty."""
        with gdal_errors(self._complaint):
            dataset = gdal.Open(str(self.path))
        for window in windows:
            box = (window.column, window.row, window.columns, window.rows)
            with gdal_errors(self._complaint):
                band = dataset.GetRasterBand(number)
                values = np.frombuffer(band.ReadRaster(*box, buf_type=gdal.GDT_Float64), float)
                mask = band.GetMaskBand().ReadRaster(*box, buf_type=gdal.GDT_Byte)
                dataset.FlushCache()
            present = np.frombuffer(mask, np.uint8) > 0
            yield window, np.where(present, values, np.nan).reshape(window.rows, window.columns)

    def abandon(self) -> None:
        """Close the file in silence, whatever state it is in."""
        with suppress(InputError), gdal_errors(self._complaint):
            self._close()

    def _close(self) -> None:
        dataset, self._dataset = self._dataset, None
        if dataset is not None:
            close_dataset(dataset)

    def _style(self, band: int) -> str:
        """Return the QML of a layer that shows this `band`."""
        if not isinstance(self._layers, Levels):
            return self._colours(band)
        first_of_quantity = band - (band - 1) % self._layer_count
        heights = self._layers.heights.tolist()
        return with_elevations(self._colours(band), first_of_quantity, heights)

    def _colours(self, band: int) -> str:
        raster = self.raster
        if raster.classes:
            colours = palettes.class_colours(len(raster.classes), raster.ordered, raster.ramp)
            return palette_style(list(raster.classes), list(raster.classes.values()), colours, band)
        if raster.turn:
            return turn_style(raster.ramp, raster.turn, band)
        if raster.chances:
            return risk_style(raster.ramp, band)
        if self.levels:
            return level_style(raster.ramp, self.levels, band, raster.legend.labels)
        return ramp_style(raster.ramp, self.scale, (self.ends[0], self.ends[1]), band)


def _needs_double(values: Array) -> bool:
    """Tell whether single precision would spoil a map of such `values`.

    Variances are squares, and must still fit. The map must keep a few hundred distinct levels.
    """
    largest = float(np.abs(values).max())
    spread = float(np.ptp(values))
    return largest > 1e17 or 0 < spread < max(1e-16, 3e-5 * largest)
