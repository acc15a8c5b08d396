"""A map whose rasters are written, and what is read back from them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from qgis.core import QgsGeometry

from ...core import Monitor
from ...core.arrays import Array
from ...core.geometry.grid import Window
from ...core.reports.map_figures import DOUBT, Band, MapFigures, thirds
from ...core.reports.picture import Thumbnail
from ..sites.output_grid import OutputGrid
from ..sources.survey import Survey
from ..writers.rasters import RasterFile

Lines = Sequence[tuple[float, QgsGeometry]]
_TILE = 1 << 20


class MadeMap:
    def __init__(
        self, survey: Survey, output_grid: OutputGrid, estimate: RasterFile, monitor: Monitor
    ) -> None:
        self._survey, self._output_grid, self.estimate, self._monitor = (
            survey,
            output_grid,
            estimate,
            monitor,
        )
        self._grid, self._sides = output_grid.grid, output_grid.cell_sides()
        self._height = Thumbnail.of(self._grid.rows, self._grid.columns, self._sides).size[1]

    def barriers(self) -> QgsGeometry | None:
        return self._output_grid.barriers()

    def at_samples(self) -> Array:
        """The value of the cell that holds each place, or NaN."""
        cells = self._output_grid.cells_of_samples()
        (rows, columns), values = np.divmod(cells, self._grid.columns), np.full(len(cells), np.nan)

        def within(window: Window) -> Array:
            down, across = rows - window.row, columns - window.column
            return (
                (cells >= 0)
                & (down >= 0)
                & (down < window.rows)
                & (across >= 0)
                & (across < window.columns)
            )

        for window, tile in self.estimate.tiles(
            one for one in self._grid.windows(_TILE) if within(one).any()
        ):
            self._monitor.check()
            some = within(window)
            values[some] = tile[rows[some] - window.row, columns[some] - window.column]
        return values

    def figures(
        self,
        error: RasterFile,
        lines: Lines,
        risk: RasterFile | None = None,
        limits: Sequence[float] = (),
    ) -> MapFigures:
        """`risk` has a band for each of the `limits`."""
        classes = self.estimate.raster.classes
        estimate = self.band(
            self.estimate, sorted(classes)[:-1] if classes else thirds(self.estimate.scale)
        )
        spread = self.band(error, [])
        if error.raster.result == "variance" and not error.raster.root:
            picture = replace(spread.picture, values=np.sqrt(np.abs(spread.picture.values)))
            spread = replace(
                spread, picture=picture, scale=(abs(spread.scale[0]) ** 0.5, spread.scale[1] ** 0.5)
            )
        samples = self._output_grid.sample_xy()[self._survey.samples.first_rows]
        return MapFigures(
            self._survey.subject,
            estimate,
            spread,
            self.on_the_picture(samples[np.isfinite(samples).all(axis=1)]),
            {
                limit: self.band(risk, DOUBT, number)
                for number, limit in enumerate(limits, 1)
                if risk
            },
            [(level, self.on_the_picture(_vertices(line))) for level, line in lines],
            classes,
            error.raster.result == "iqr",
        )

    def on_the_picture(self, xy: Array) -> Array:
        """From the grid's CRS."""
        grid, (across, up), height = self._grid, self._sides, self._height
        return (xy - (grid.left, grid.top)) * (across / grid.cell_width, up / grid.cell_height) + (
            0,
            height,
        )

    def band(self, file: RasterFile, breaks: Sequence[float], number: int = 1) -> Band:
        grid = self._grid

        def tiles() -> Iterator[tuple[Window, Array, Array]]:
            for window, values in file.tiles(grid.windows(_TILE), number):
                self._monitor.check()
                rows, columns = np.nonzero(np.isfinite(values))
                index = (window.row + rows) * grid.columns + window.column + columns
                yield window, values, self._output_grid.cell_areas(index)

        return Band.of(
            tiles(), Thumbnail.of(grid.rows, grid.columns, self._sides), file.scale, breaks
        )


def _vertices(line: QgsGeometry) -> Array:
    # They follow the byte order, the type and the count.
    return np.frombuffer(bytes(line.asWkb()), float, offset=9).reshape(-1, 2)
