"""The course that the three kriging algorithms share: a predictor onto the grid and onto the target sites."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.messages import tr
from ...core.solver.outcome import Outcome
from ...core.solver.tiles import predict_sites, run_tiles, tile_size
from ...core.validation.crossvalidation import AnyKriging
from ...core.variogram.text import models_text
from .inputs.output_grid import OutputGrid
from .inputs.predictors import Predictors
from .inputs.survey import Survey
from .inputs.targets import Targets
from .outputs.destinations import Destinations
from .outputs.layers import Column, write_layer
from .outputs.maps import Raster
from .outputs.provenance import provenance
from .outputs.rasters import Rasters
from .run import Run


class MapJob:
    """Reads and checks the inputs first, so that a mistake is found before the fit."""

    def __init__(self, run: Run, destinations: Destinations, variable: str) -> None:
        self._run, self._destinations = run, destinations
        if "OUTPUT_SITES" in destinations and not run.given("TARGETS"):
            raise InputError(tr("OUTPUT_SITES needs the sites to predict at. Give them as TARGETS."))
        if run.given("TARGETS") and "OUTPUT_SITES" not in destinations:
            run.monitor.warn(tr("TARGETS is not used, because the output OUTPUT_SITES is not asked for."))
        self.survey = Survey(run, variable, run.monitor.part(0, 0.05))
        self.predictors = Predictors(run, self.survey)
        self.output_grid = (
            OutputGrid(run, self.survey, self.predictors.soft) if set(destinations.files) - {"OUTPUT_SITES"} else None
        )
        self._start = 0.3 if self.predictors.fits else 0.08
        self.fitting = run.monitor.part(0.05, self._start)

    def targets(self, block_points: int | None = None, reach: float = np.inf) -> Targets | None:
        return Targets(self._run, self.survey, block_points, reach) if "OUTPUT_SITES" in self._destinations else None

    def write(
        self,
        predictor: AnyKriging,
        rasters: Sequence[Raster],
        targets: Targets | None,
        columns: Callable[[dict[str, Array]], list[Column]],
        block: Array | None = None,
    ) -> dict[str, str]:
        """Writes every output, and returns the model as text. `block` holds the offsets that stand for a cell."""
        run, outcome = self._run, Outcome(predictor)
        middle = self._start if self.output_grid is None else 1.0 if targets is None else 0.9
        if self.output_grid is not None:
            self._write_grid(
                predictor, self.output_grid, rasters, block, outcome, run.monitor.part(self._start, middle)
            )
        if targets is not None:
            prediction = predict_sites(predictor, targets.groups, None, run.pool, run.monitor.part(middle, 1))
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
                targets.rows(),
                columns(results),
            )
        outcome.report(run.monitor)
        return {"VARIOGRAM": models_text(predictor.models)}

    def _write_grid(
        self,
        predictor: AnyKriging,
        output_grid: OutputGrid,
        rasters: Sequence[Raster],
        block: Array | None,
        outcome: Outcome,
        monitor: Monitor,
    ) -> None:
        run, survey, grid, done = self._run, self.survey, output_grid.grid, 0
        metadata = provenance(run, survey.field, predictor.models, predictor)
        magnitudes = None if survey.variable == "categories" else survey.samples.numbers
        tiles = output_grid.tiles(
            tile_size(predictor, grid.rows * grid.columns, 1 if block is None else len(block)), block
        )
        with Rasters(
            run, self._destinations, rasters, grid, output_grid.crs, survey.field, metadata, magnitudes
        ) as written:
            for (window, chosen), prediction in run_tiles(predictor, tiles, written.results, run.pool, None, monitor):
                written.write(window, chosen, prediction.values)
                outcome.add(prediction)
                done += chosen.size
                monitor.progress(done / (grid.rows * grid.columns))
        if output_grid.unusable:
            monitor.warn(
                tr(
                    "{count} cells are left empty, because a covariate is missing there or the CRS is not defined.",
                    count=output_grid.unusable,
                )
            )
