"""Several rasters read onto the grid of the first, with the true area of each cell."""

from __future__ import annotations

import json
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsUnitTypes

from ...core import Grid, InputError, LocalFrame, Monitor, limits
from ...core.arrays import Array
from ...core.messages import figure, tr
from ...core.planning.zones import Layers
from ..framework.run import Run
from ..parameters.inputs import RasterSettings
from ..spatial.georeference import Crs, ellipsoid_of, in_degrees, transformed
from .points import Points, PointSource
from .rasters import RasterReader, empty_the_voids, raster_readers

# A map whose areas are this close to the ground's is taken at its word, as everyone takes UTM.
_TRUE_ENOUGH = 0.01
_MOST_CODES = 30


@dataclass(frozen=True)
class Stack:
    """The `layers` of INPUT on their `grid`, whose cells measure `cell` metres."""

    layers: Layers
    grid: Grid
    crs: Crs
    cell: tuple[float, float]
    readers: list[RasterReader]

    @classmethod
    def read(cls, run: Run, readers: list[RasterReader], monitor: Monitor) -> Stack:
        for reader in readers:
            reader.tell_of_band(monitor)
        grid, crs = readers[0].grid, readers[0].crs
        if (
            in_degrees(crs)
            and max(abs(grid.top), abs(grid.top - grid.rows * grid.cell_height))
            > 90 + 2 * grid.cell_height
        ):
            raise InputError(
                tr(
                    "The raster {name} cannot be in longitude and latitude, as its CRS says. Assign the right CRS, or "
                    "the hectares would be wrong.",
                    name=readers[0].name,
                )
            )
        if grid.rows * grid.columns * (len(readers) + 5) > limits.ZONED_VALUES:
            raise InputError(
                tr(
                    "The first raster has {count} cells, too many to zone. Resample it to larger cells, or put a "
                    "coarser raster first.",
                    count=grid.rows * grid.columns,
                )
            )
        table = np.empty(
            (len(readers), grid.rows, grid.columns), np.float64 if len(readers) == 1 else np.float32
        )
        for number, reader in enumerate(readers):
            _fill(
                run,
                table[number],
                reader,
                readers[0],
                monitor.part(number / len(readers), (number + 1) / len(readers)),
            )
            if not (reader.labels or stored_labels(reader)):
                empty_the_voids(table[number], None, reader.name, run.doubts(monitor))
        present = np.isfinite(table)
        known = np.asarray(present.all(axis=0))
        if not known.any():
            raise InputError(
                tr(
                    "The rasters have no cell with a value in all of them. Check their extents and their CRS."
                )
            )
        if (present[0] & ~known).any():
            lost = (present[0] & ~known).sum() / present[0].sum()
            monitor.warn(
                tr(
                    "{share:.1%} of the first raster lacks a value in another, and is left out.",
                    share=lost,
                )
            )
        values = table[:, known]
        if len(readers) == 1 and readers[0].single_precision:
            values = values.astype(np.float32)
        hectares, cell = _hectares(run, grid, crs)
        return cls(
            Layers([reader.title for reader in readers], values, known, hectares),
            grid,
            crs,
            cell,
            readers,
        )

    def crs_of(self, crs: Crs, name: str) -> Crs:
        """The CRS in which to take another layer of the run."""
        return crs if crs.isValid() else self.crs

    def beside(self, source: PointSource, points: Points) -> tuple[Array, Crs]:
        return points.xy, self.crs_of(source.crs, source.name)

    def classes(self) -> dict[int, str] | None:
        """The labels of the first raster's codes, which may be none; or None if it does not hold classes."""
        reader, values = self.readers[0], self.layers.table[0]
        if (values != np.round(values)).any():
            return None
        labels = {**stored_labels(reader), **reader.labels}
        return (
            labels
            if labels or (reader.whole_numbers and len(np.unique(values)) <= _MOST_CODES)
            else None
        )


def input_maps(settings: RasterSettings) -> list[RasterReader]:
    """Open the maps that a tool works on, of which there must be at least one."""
    readers = raster_readers(settings)
    if not readers:
        raise InputError(tr("Choose at least one raster in INPUT."))
    return readers


def stored_labels(reader: RasterReader) -> dict[int, str]:
    try:
        return {
            int(code): str(label)
            for code, label in json.loads(reader.metadata.get("INDIKRIG_CLASSES", "{}")).items()
        }
    except (ValueError, AttributeError):
        return {}


def _fill(
    run: Run, into: Array, reader: RasterReader, first: RasterReader, monitor: Monitor
) -> None:
    grid = first.grid
    alike = reader.crs == first.crs and reader.grid == grid
    if not alike:
        monitor.warn(
            tr(
                "{name} is on another grid, and was aligned to {first} by its nearest cells.",
                name=reader.name,
                first=first.name,
            )
        )
    if reader.crs.isValid() != first.crs.isValid():
        monitor.warn(
            tr(
                "Only one of {name} and {first} has a CRS. Their coordinates are taken to be alike.",
                name=reader.name,
                first=first.name,
            )
        )
    for window in grid.windows(1 << 18):
        monitor.progress(window.row / grid.rows)
        if alike:
            values = reader.read(window)
        else:
            values = reader.at(
                transformed(
                    grid.centres(window), first.crs, reader.crs, run.context.transformContext()
                )
            )
        into[window.slices] = np.clip(values, -3e38, 3e38).reshape(window.rows, window.columns)


def _hectares(run: Run, grid: Grid, crs: Crs) -> tuple[Array, tuple[float, float]]:
    """Of each cell, and the sides of a typical one in metres."""
    shape, sides = (grid.rows, grid.columns), np.array([grid.cell_width, grid.cell_height])
    if not crs.isValid():
        run.monitor.warn(
            tr(
                "The raster has no CRS, so its units are taken as metres. If they are not, the hectares are wrong."
            )
        )
    metre = (
        QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters)
        if crs.isValid()
        else 1.0
    )
    flat = (
        np.broadcast_to(sides.prod() * metre**2 / 1e4, shape),
        (float(sides[0] * metre), float(sides[1] * metre)),
    )
    if not crs.isValid():
        return flat
    rows, columns = (
        np.unique(np.linspace(0, count - 1, most).round()) for count, most in zip(shape, (500, 17))
    )
    centres, frame = (
        grid.centres_of(rows[:, None], columns),
        LocalFrame(0.0, 0.0, False, ellipsoid_of(crs)),
    )

    def on_the_ground(xy: Array) -> Array:
        return frame.metres(
            xy
            if in_degrees(crs)
            else transformed(xy, crs, Crs("EPSG:4326"), run.context.transformContext())
        )

    across, up = (
        (on_the_ground(centres + step) - on_the_ground(centres - step)) * 5
        for step in np.diag(sides) / 10
    )
    coarse = np.linalg.norm(np.cross(across, up), axis=1).reshape(len(rows), -1) / 1e4
    if not np.isfinite(coarse).all() or (
        not in_degrees(crs) and np.abs(coarse / flat[0][0, 0] - 1).max() < _TRUE_ENOUGH
    ):
        return flat
    if not in_degrees(crs):
        run.monitor.info(
            tr(
                "The CRS distorts areas here, by a factor of {factor}. The hectares are those on the ground.",
                factor=figure(flat[0][0, 0] / coarse.mean(), 3),
            )
        )
    wide = np.array([np.interp(np.arange(grid.columns), columns, line) for line in coarse])
    areas = np.array([np.interp(np.arange(grid.rows), rows, line) for line in wide.T]).T
    return areas, (
        float(np.median(np.linalg.norm(across, axis=1))),
        float(np.median(np.linalg.norm(up, axis=1))),
    )
