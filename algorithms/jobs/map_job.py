"""The course that the kriging algorithms share: a fit onto the grid and onto the target sites."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.messages import tr
from ...core.models.areas import points_a_cell_side, range_to_resolve
from ...core.models.fitted import Fitted
from ...core.reports.picture import Thumbnail
from ...core.solver.outcome import Outcome
from ...core.solver.tiles import predict_sites, run_tiles, tile_size
from ...core.survey.sites import Predictor
from ...core.variogram.text import models_text
from ..framework.run import Run
from ..sites.output_grid import OutputGrid
from ..sites.targets import Targets
from ..sources.points import Geometry, PointSource
from ..sources.survey import Survey
from ..styling.maps import Raster
from ..writers.destinations import Destinations
from ..writers.layers import Column, write_layer
from ..writers.originals import original_rows
from ..writers.provenance import provenance
from ..writers.rasters import RasterFile, Rasters
from .fitting import Fitter


class MapJob:
    """Reads and checks the inputs first, so that a mistake is found before the fit."""

    def __init__(self, run: Run, destinations: Destinations, variable: str) -> None:
        self._run, self._destinations = run, destinations
        if "OUTPUT_SITES" in destinations and not run.given("TARGETS"):
            raise InputError(tr("OUTPUT_SITES needs the sites to predict at. Give them as TARGETS."))
        if run.given("TARGETS") and "OUTPUT_SITES" not in destinations:
            run.monitor.warn(tr("TARGETS is not used, because the output OUTPUT_SITES is not asked for."))
        self.survey = Survey(run, variable, run.monitor.part(0, 0.05))
        destinations.presentation.subject = self.survey.field
        self.fitter = Fitter(run, self.survey)
        self.output_grid = (
            OutputGrid(run, self.survey, self.fitter.soft) if set(destinations.files) - {"OUTPUT_SITES"} else None
        )
        self._start = 0.3 if self.fitter.given.models is None else 0.08
        self.fitting = run.monitor.part(0.05, self._start)
        self._source = PointSource(run, "TARGETS") if "OUTPUT_SITES" in destinations else None
        self.has_blocks = bool(self.output_grid and run.flag("BLOCK")) or bool(
            self._source and self._source.geometry == Geometry.PolygonGeometry
        )

    def targets(self, fitted: Fitted | None = None) -> Targets | None:
        """Polygons are taken only once it is `fitted`: the model says how finely to cut them."""
        if self._source is None:
            return None
        if fitted is None:
            return Targets(self._run, self.survey, self._source)
        reach = range_to_resolve(fitted.model, fitted.search)
        return Targets(self._run, self.survey, self._source, self._run.integer("BLOCK_POINTS") or 1, reach)

    def write(
        self,
        fitted: Fitted,
        rasters: Sequence[Raster],
        targets: Targets | None,
        columns: Callable[[dict[str, Array]], list[Column]],
    ) -> dict[str, str]:
        """Writes every output, and returns the model as text."""
        run, outcome = self._run, Outcome(fitted)
        middle = self._start if self.output_grid is None else 1.0 if targets is None else 0.9
        if self.output_grid is not None:
            monitor = run.monitor.part(self._start, middle)
            write_grid(run, self._destinations, self.survey, fitted, self.output_grid, rasters, outcome, monitor)
        if targets is not None:
            prediction = predict_sites(fitted, targets.groups, None, run.pool, run.monitor.part(middle, 1))
            outcome.add(prediction)
            results = {
                name: np.full((*values.shape[:-1], len(targets.usable)), np.nan)
                for name, values in prediction.values.items()
            }
            for name, values in results.items():
                values[..., targets.usable] = prediction[name]
            write_layer(
                run,
                self._destinations,
                "OUTPUT_SITES",
                f"{self.survey.field}: {tr('sites')}",
                original_rows(targets.source, targets.xy, targets.owner, targets.crs, targets.features),
                columns(results),
            )
        self.survey.covariates.warn_of_partial_blocks()
        run.monitor.summary(
            tr("{field} was estimated from {count} samples.", field=self.survey.field, count=len(self.survey.samples))
        )
        outcome.report(run.monitor)
        return {"VARIOGRAM": models_text(fitted.models)}


def write_grid(
    run: Run,
    destinations: Destinations,
    survey: Survey,
    fitted: Fitted,
    output_grid: OutputGrid,
    rasters: Sequence[Raster],
    outcome: Outcome,
    monitor: Monitor,
    picture: Thumbnail | None = None,
    predictor: Predictor | None = None,
) -> list[RasterFile]:
    """The estimates also go into any `picture`. A `predictor` answers in place of what was `fitted`."""
    grid, block, done = output_grid.grid, _block(run, fitted, output_grid), 0
    metadata = provenance(run, survey.field, fitted.models, fitted.facts())
    magnitudes = None if survey.variable == "categories" else survey.samples.numbers
    tiles = output_grid.tiles(tile_size(fitted, grid.rows * grid.columns, 1 if block is None else len(block)), block)
    with Rasters(
        run, destinations, rasters, grid, output_grid.crs, survey.subject.field, metadata, magnitudes
    ) as written:
        for (window, chosen), prediction in run_tiles(
            predictor or fitted, tiles, written.results, run.pool, None, monitor
        ):
            written.write(window, chosen, prediction.values)
            outcome.add(prediction)
            if picture is not None:
                estimates = np.full(len(chosen), np.nan)
                estimates[chosen] = prediction["estimate"]
                picture.put(window.row, window.column, estimates.reshape(window.rows, window.columns))
            done += chosen.size
            monitor.progress(done / (grid.rows * grid.columns))
    output_grid.warn_of_empty_cells()
    return written.files


def _block(run: Run, fitted: Fitted, output_grid: OutputGrid) -> Array | None:
    """The offsets of the points that stand for a cell, if its mean is wanted."""
    if not run.flag("BLOCK"):
        return None
    grid, least, holding = output_grid.grid, run.integer("BLOCK_POINTS") or 1, output_grid.cells_of_samples()
    return grid.block_offsets(points_a_cell_side(least, holding, grid.rows * grid.columns, fitted.search, run.monitor))
