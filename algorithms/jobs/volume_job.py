"""The course of a map in depth: that of any map, with layers, and with volumes in place of hectares."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...core import InputError, Search, tuning
from ...core.messages import tr
from ...core.models.fitted import Fitted
from ...core.reports.map_report import Figures
from ...core.reports.volume import volume_sentences
from ...core.simulation.realizations import simulate_cells
from ...core.simulation.volumes import VolumesAbove
from ..framework.run import Run
from ..parameters.distributions import SimulationSettings
from ..parameters.stages import MapSettings
from ..sites.volume_grid import VolumeGrid
from ..sources.depth_survey import DepthSurvey
from ..writers.destinations import Destinations
from ..writers.rasters import RasterFile
from ..writers.voxels import check_voxels, write_voxels
from .given_models import described
from .made_volume import volume_figures
from .map_job import MapJob

_SIMULATED_CELLS, _NEIGHBOURS = 100_000, 24


class VolumeJob(MapJob):
    """Once it has written, `numbers` holds what it found."""

    survey: DepthSurvey
    output_grid: VolumeGrid | None

    def __init__(
        self,
        run: Run,
        destinations: Destinations,
        settings: MapSettings,
        survey: DepthSurvey,
        limits: Sequence[float],
        simulation: SimulationSettings,
    ) -> None:
        self._simulation = simulation
        self._limits, self.numbers = limits, dict[str, Any]()
        if "OUTPUT_VOXELS" in destinations:
            check_voxels(destinations.files["OUTPUT_VOXELS"])
        super().__init__(run, destinations, settings, survey)
        if any(one.structures and not one.in_depth for one in self.fitter.given.models or ()):
            run.monitor.warn(
                tr(
                    "The model has no vertical range, so it takes a metre down for a metre across, which blurs the "
                    "layers. Add vertical= to each structure, or clear the model."
                )
            )
        self._end = 0.6 if limits else self._end

    def _grid(self, mapped: bool) -> VolumeGrid | None:
        return (
            VolumeGrid(self.run, self.settings.area, self.survey)
            if mapped or self._limits
            else None
        )

    def _procedure(self) -> list[str]:
        simulated = tr(
            "Volumes above a limit came from {count} [realisation|realisations] of sequential simulation.",
            count=self._simulation.count,
        )
        return [simulated] * bool(self._limits)

    def _hand_on(
        self, fitted: Fitted, files: Mapping[str, RasterFile], limits: Sequence[float]
    ) -> tuple[Figures | None, list[str]]:
        destinations, cells = self.destinations, self.output_grid
        if "OUTPUT_MODEL" in destinations:
            own = described(self.settings.method.model, self.survey, fitted.models)
            file = fitted.as_given.file or replace(own, fitted=not fitted.spec.given.typed)
            destinations.write_text(
                "OUTPUT_MODEL", replace(file, field=own.field, units=own.units).to_json()
            )
        if self.test is not None and "RMSE" in self.test.scores:
            self.numbers["RMSE"] = self.test.scores["RMSE"]
        if cells is None:
            return None, []
        self._warn_beyond_reach(cells)
        thick = (
            cells.levels.thicknesses.max() > 2.5 * self.survey.samples.in_holes.step
            and not self.settings.area.blocks
        )
        remarks = [
            tr("A layer is thicker than the samples, and shows only the values at its middle.")
        ] * bool(thick)
        for remark in remarks:
            self.run.monitor.summary(
                f"{remark} {tr('For more, give thinner LEVELS; for its mean, tick BLOCK.')}"
            )
        above = self._simulate(fitted, cells) if limits else None
        if "OUTPUT_VOXELS" in destinations:
            write_voxels(
                destinations.staged("OUTPUT_VOXELS"),
                cells.grid,
                cells.levels,
                files,
                self.run.monitor,
            )
        if "OUTPUT_REPORT" in destinations:
            return volume_figures(self.survey, cells, files, above, self.run.monitor), remarks
        for sentence in volume_sentences(above) if above else ():
            self.run.monitor.summary(sentence)
        return None, []

    def _simulate(self, fitted: Fitted, grid: VolumeGrid) -> VolumesAbove:
        run, (cells, sizes, layers) = self.run, grid.lattice_of_cells(_SIMULATED_CELLS)
        if not len(sizes):
            raise InputError(
                tr(
                    "No cell lies near a sample. Check EXTENT, or set FOOTPRINT to the whole extent."
                )
            )
        drawn = simulate_cells(
            fitted,
            cells,
            self._simulation.count,
            self._simulation.seed,
            run.pool,
            run.monitor.part(self._end, 0.96),
            Search(_NEIGHBOURS),
        )
        above = VolumesAbove.of(
            drawn, self._limits, sizes * self.survey.reference.metres**3, layers, len(grid.levels)
        )
        found = {"VOLUME_MEAN": above.mean, "VOLUME_Q05": above.low, "VOLUME_Q95": above.high}
        self.numbers.update({name: float(volumes[-1, 0]) for name, volumes in found.items()})
        return above

    def _warn_beyond_reach(self, grid: VolumeGrid) -> None:
        share = grid.share_beyond_reach()
        if share > tuning.BEYOND_THE_HOLES:
            self.run.monitor.warn(
                tr(
                    "{share:.0%} of the volume lies above or below the holes nearby, perhaps in the air, and is mapped "
                    "and counted all the same. To leave it out, set FOOTPRINT to only near the samples.",
                    share=share,
                )
            )
