"""The course of a map in depth: that of any map, with layers, and with volumes for hectares.

The volume above a threshold comes from sequential simulation. A kriged map is too smooth to measure
it on, and the local probabilities give its mean but no interval, which depends on how cells vary
together.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...core import Search, tuning
from ...core.messages import tr
from ...core.models.fitted import Fitted
from ...core.reports.volume import volume_sentences
from ...core.simulation.realizations import simulate_cells
from ...core.simulation.volumes import VolumesAbove
from ..framework.run import Run
from ..parameters.distributions import SimulationSettings
from ..parameters.stages import MapSettings
from ..sites.output_grid import no_cell_near_a_sample
from ..sites.volume_grid import VolumeGrid
from ..sources.depth_survey import DepthSurvey
from ..writers.destinations import Destinations
from ..writers.rasters import RasterFile
from ..writers.voxels import check_voxels, write_voxels
from .given_models import model_file_of
from .made_volume import volume_figures
from .map_job import MapJob, ReportContent

_SIMULATED_CELLS = 100_000
_SIMULATION_NEIGHBOURS = 24
# In steps between the samples of a hole. The middle of a thicker layer does not speak for it all.
_THICK_LAYER = 2.5


class VolumeJob(MapJob):
    """One map in depth. After `write`, `numbers` holds the tool's numeric outputs by name."""

    survey: DepthSurvey
    output_grid: VolumeGrid | None

    def __init__(
        self,
        run: Run,
        destinations: Destinations,
        settings: MapSettings,
        survey: DepthSurvey,
        thresholds: Sequence[float],
        simulation: SimulationSettings,
    ) -> None:
        self._thresholds = thresholds
        self._simulation = simulation
        self.numbers: dict[str, Any] = {}
        if "OUTPUT_VOXELS" in destinations:
            check_voxels(destinations.files["OUTPUT_VOXELS"])
        super().__init__(run, destinations, settings, survey)
        if any(model.structures and not model.in_depth for model in self.fitter.given.models or ()):
            run.monitor.warn(
                tr(
                    "The model has no vertical range, so it takes a metre down for a metre "
                    "across, which blurs the layers. Add vertical= to each structure, or clear "
                    "the model."
                )
            )
        if thresholds:
            # The rest of the progress bar is the simulation's.
            self._prediction_end = 0.6

    def _make_grid(self, needed: bool) -> VolumeGrid | None:
        """Lay out the layers, if they are `needed` by an output or for the simulation."""
        if not (needed or self._thresholds):
            return None
        return VolumeGrid(self.run, self.settings.area, self.survey)

    def _further_procedure(self) -> list[str]:
        if not self._thresholds:
            return []
        return [
            tr(
                "Volumes above a limit came from {count} [realisation|realisations] of sequential "
                "simulation.",
                count=self._simulation.count,
            )
        ]

    def _derive_outputs(
        self, fitted: Fitted, files: Mapping[str, RasterFile], thresholds: Sequence[float]
    ) -> ReportContent | None:
        """Write the model and voxels, simulate volumes, and return the content of any report."""
        destinations = self.destinations
        monitor = self.run.monitor
        if "OUTPUT_MODEL" in destinations:
            self._write_model(fitted)
        if self.validation is not None and "RMSE" in self.validation.scores:
            self.numbers["RMSE"] = self.validation.scores["RMSE"]
        grid = self.output_grid
        if grid is None:
            return None

        self._warn_beyond_reach(grid)
        remarks = self._tell_of_thick_layers(grid)
        above = self._simulate_volumes(fitted, grid) if thresholds else None
        if "OUTPUT_VOXELS" in destinations:
            path = destinations.staged("OUTPUT_VOXELS")
            write_voxels(path, grid.grid, grid.levels, files, monitor)
        if "OUTPUT_REPORT" in destinations:
            return ReportContent(volume_figures(self.survey, grid, files, above, monitor), remarks)
        if above:
            for sentence in volume_sentences(above):
                monitor.summary(sentence)
        return None

    def _write_model(self, fitted: Fitted) -> None:
        """Write the model file with which another run can skip the fit."""
        of_this_run = model_file_of(self.settings.method.model, self.survey, fitted.models)
        file = fitted.as_given.file or replace(of_this_run, fitted=not fitted.spec.given.typed)
        file = replace(file, field=of_this_run.field, units=of_this_run.units)
        self.destinations.write_text("OUTPUT_MODEL", file.to_json())

    def _simulate_volumes(self, fitted: Fitted, grid: VolumeGrid) -> VolumesAbove:
        """Simulate the cubic metres above each threshold, and note those of the first one."""
        filling = grid.filling(_SIMULATED_CELLS)
        if not len(filling.sites):
            raise no_cell_near_a_sample()
        realizations = simulate_cells(
            fitted,
            grid.cells_to_simulate(filling.sites),
            realizations=self._simulation.count,
            seed=self._simulation.seed,
            pool=self.run.pool,
            monitor=self.run.monitor.part(self._prediction_end, 0.96),
            search=Search(_SIMULATION_NEIGHBOURS),
        )
        cubic_metres = filling.volumes * self.survey.reference.metres**3
        above = VolumesAbove.of(
            realizations, self._thresholds, cubic_metres, filling.layers, len(grid.levels)
        )
        # The last row is the total of all layers.
        self.numbers["VOLUME_MEAN"] = float(above.mean[-1, 0])
        self.numbers["VOLUME_Q05"] = float(above.low[-1, 0])
        self.numbers["VOLUME_Q95"] = float(above.high[-1, 0])
        return above

    def _tell_of_thick_layers(self, grid: VolumeGrid) -> list[str]:
        """Log that a thick layer is kriged only at its middle. Return that remark, or none."""
        step = self.survey.samples.in_holes.step
        if self.settings.area.blocks or grid.levels.thicknesses.max() <= _THICK_LAYER * step:
            return []
        remark = tr("A layer is thicker than the samples, and shows only the values at its middle.")
        cure = tr("For more, give thinner LEVELS; for its mean, tick BLOCK.")
        self.run.monitor.summary(f"{remark} {cure}")
        return [remark]

    def _warn_beyond_reach(self, grid: VolumeGrid) -> None:
        share = grid.share_beyond_reach()
        if share > tuning.BEYOND_THE_HOLES:
            self.run.monitor.warn(
                tr(
                    "{share:.0%} of the volume lies above or below the holes nearby, perhaps in "
                    "the air, and is mapped and counted all the same. To leave it out, set "
                    "FOOTPRINT to only near the samples.",
                    share=share,
                )
            )
