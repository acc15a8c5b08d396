"""The course of a map in depth: that of any map, with layers, and with volumes for hectares.

The volume above a limit comes from sequential simulation. A kriged map is too smooth to measure it
on, and the local probabilities give its mean but no interval, which depends on how cells vary
together.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core import Search
from ...core.data.reach import share_unknown
from ...core.data.sites import Predictor
from ...core.geometry.axes import PLAN
from ...core.messages import figure, tr
from ...core.models.cell_means import CellMeans
from ...core.models.contents import LayerContents
from ...core.models.fitted import Fitted
from ...core.reports.resources import Resources
from ...core.simulation.realizations import simulate_cells
from ...core.simulation.volumes import GradeAllowances, VolumesAbove, curve_limits
from ...core.validation.outcome import Validation
from ..framework.run import Run
from ..parameters.depth import ResourceSettings
from ..parameters.distributions import SimulationSettings
from ..parameters.stages import MapSettings
from ..sites.volume_grid import Filling, VolumeGrid
from ..sources.depth_survey import DepthSurvey
from ..writers.destinations import Destinations
from ..writers.rasters import RasterFile
from ..writers.voxels import check_voxels, write_voxels
from .handing_on import SampleTable
from .made_volume import volume_figures
from .map_job import MapJob, ReportContent
from .sections import section_lines, sections_along
from .volume_tables import with_holes, write_curve, write_holes, write_layer_table

# Volumes are sums over cells. With this many for each sample, what more cells would change is small
# beside what the samples leave open.
_CELLS_A_SAMPLE = 10
_FEWEST_CELLS = 30_000
_MOST_CELLS = 100_000
_SIMULATION_NEIGHBOURS = 24
_OUTPUTS_OF_VOLUMES = ("OUTPUT_TABLE", "OUTPUT_CURVE", "OUTPUT_VOXELS")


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
        resources: ResourceSettings,
        simulation: SimulationSettings,
    ) -> None:
        self._resources = resources
        self._simulation = simulation
        self._simulates = bool(resources.limits) or "OUTPUT_CURVE" in destinations
        self.numbers: dict[str, Any] = {}
        self._coarse_cells: Filling | None = None
        if "OUTPUT_VOXELS" in destinations:
            check_voxels(destinations.files["OUTPUT_VOXELS"])
        if resources.limits or any(name in destinations for name in _OUTPUTS_OF_VOLUMES):
            survey.require_true_volumes()
        super().__init__(run, destinations, settings, survey)

        self._section_lines = []
        if "OUTPUT_REPORT" in destinations and self.output_grid is not None:
            self._section_lines = section_lines(run, resources.sections, survey, self.output_grid)
        elif resources.sections is not None:
            run.monitor.warn(tr("SECTIONS is not used, because OUTPUT_REPORT is not made."))
        tells_tonnes = "OUTPUT_TABLE" in destinations or "OUTPUT_REPORT" in destinations
        if resources.density is not None and not (self._simulates or tells_tonnes):
            run.monitor.warn(tr("DENSITY is not used. For tonnes, ask for OUTPUT_REPORT."))
        if any(model.structures and not model.in_depth for model in self.fitter.given.models or ()):
            run.monitor.warn(
                tr(
                    "The model has no vertical range, so it takes a metre down for a metre "
                    "across, which blurs the layers. Add vertical= to each structure, or clear "
                    "the model."
                )
            )
        # The rest of the progress bar is that of the simulation, and then of the report.
        self._prediction_end = 0.55 if self._simulates else 0.88

    def _make_grid(self, needed: bool) -> VolumeGrid | None:
        """Lay out the layers, if they are `needed` by an output or for the simulation."""
        fills_the_ground = needed or self._simulates
        self.survey.settle_blanks(fills_the_ground)
        if not fills_the_ground:
            return None
        return VolumeGrid(self.run, self.settings.area, self.survey)

    def _predictor_of_cells(self, fitted: Fitted) -> Predictor:
        return CellMeans(fitted)

    def _sample_table(self, fitted: Fitted, validation: Validation | None) -> SampleTable:
        return with_holes(super()._sample_table(fitted, validation), self.survey)

    def _further_procedure(self) -> list[str]:
        survey = self.survey
        sentences = []
        if survey.drilling.is_desurveyed:
            sentences.append(tr("The holes were desurveyed by minimum curvature."))
        if survey.composite_length:
            sentences.append(
                tr(
                    "The samples are composites of {length} {unit}.",
                    length=figure(survey.composite_length),
                    unit=survey.drilling.unit,
                )
            )
        if survey.blanks_are_zero:
            sentences.append(tr("Intervals without a value counted as zero."))
        if self._simulates:
            sentences.append(
                tr(
                    "Volumes above a limit came from {count} [realisation|realisations] of "
                    "sequential simulation.",
                    count=self._simulation.count,
                )
            )
        return sentences

    def _derive_outputs(
        self, fitted: Fitted, files: Mapping[str, RasterFile], thresholds: Sequence[float]
    ) -> ReportContent | None:
        """Write what goes with the rasters, and return the content of any report."""
        run = self.run
        destinations = self.destinations
        survey = self.survey
        if "OUTPUT_MODEL" in destinations:
            self._write_model(fitted)
        if "OUTPUT_HOLES" in destinations:
            write_holes(run, destinations, survey)
        if self.validation is not None and "RMSE" in self.validation.scores:
            self.numbers["RMSE"] = self.validation.scores["RMSE"]
        grid = self.output_grid
        if grid is None:
            return None

        resources = self._simulate(fitted, grid) if self._simulates else None
        if resources is not None and "OUTPUT_CURVE" in destinations:
            write_curve(run, destinations, survey, resources)
        if "OUTPUT_VOXELS" in destinations:
            path = destinations.staged("OUTPUT_VOXELS")
            heights = grid.levels.heights * survey.reference.metres
            write_voxels(path, grid.grid, heights, files, run.monitor)
        if "OUTPUT_TABLE" in destinations or "OUTPUT_REPORT" in destinations:
            contents = self._contents(fitted, grid)
        if "OUTPUT_TABLE" in destinations:
            write_layer_table(
                run,
                destinations,
                survey,
                contents,
                levels=grid.levels,
                labels=fitted.class_labels,
                density=self._resources.density,
                resources=resources,
            )
        if "OUTPUT_REPORT" not in destinations:
            for sentence in resources.sentences() if resources else ():
                run.monitor.summary(sentence)
            return None
        sections = sections_along(
            run, self._section_lines, survey, grid, fitted, monitor=run.monitor.part(0.92, 0.98)
        )
        figures = volume_figures(
            survey,
            grid,
            files,
            run.monitor,
            contents=contents,
            sections=sections,
            resources=resources,
            density=self._resources.density,
        )
        return ReportContent(figures, remarks=[])

    def _filling(self, grid: VolumeGrid) -> Filling:
        """Return the coarse cells over which volumes are summed and simulated."""
        wanted = _CELLS_A_SAMPLE * len(self.survey.samples) if self._simulates else 0
        if self._coarse_cells is None:
            self._coarse_cells = grid.filling(int(np.clip(wanted, _FEWEST_CELLS, _MOST_CELLS)))
        return self._coarse_cells

    def _contents(self, fitted: Fitted, grid: VolumeGrid) -> LayerContents:
        """Sum up what each layer holds, over the same cells as any simulation."""
        filling = self._filling(grid)
        return LayerContents.of(
            fitted,
            *filling,
            layer_count=len(grid.levels),
            executor=self.run.pool,
            monitor=self.run.monitor.part(0.88, 0.92),
        )

    def _refuse_unknown_ground(self, fitted: Fitted, filling: Filling) -> None:
        """Refuse to add up ground that would mostly get the grades of a few drilled prospects."""
        survey = self.survey
        share = share_unknown(
            survey.samples.in_holes.of_place,
            survey.samples.locations[:, PLAN],
            cells=filling.sites.points[:, PLAN],
            sizes=filling.volumes,
            variogram_range=fitted.model.range,
        )
        if survey.within_reach and share > 0.5:
            self.run.doubts().refuse(
                tr(
                    "{share:.0%} of the mapped ground lies so far from every hole that the samples "
                    "tell nothing of it. Its volume above a limit would be a guess.",
                    share=share,
                ),
                tr("Draw a polygon around each drilled area, and give those as MASK."),
            )

    def _simulate(self, fitted: Fitted, grid: VolumeGrid) -> Resources:
        """Simulate what lies above each limit, and note the figures of the first one."""
        filling = self._filling(grid)
        self._refuse_unknown_ground(fitted, filling)
        realizations = simulate_cells(
            fitted,
            grid.cells_to_simulate(filling.sites),
            realizations=self._simulation.count,
            seed=self._simulation.seed,
            pool=self.run.pool,
            monitor=self.run.monitor.part(self._prediction_end, 0.85),
            search=Search(_SIMULATION_NEIGHBOURS),
        )
        asked = self._resources.limits
        allowances = None
        if not fitted.spec.given.typed:
            allowances = GradeAllowances(
                sampled=self.survey.samples.numbers,
                gaussian_count=fitted.simulable().gaussian_count(self._simulation.count),
                seed=self._simulation.seed,
            )
        above = VolumesAbove.of(
            realizations,
            [*asked, *curve_limits(self.survey.samples.numbers)],
            sizes=filling.volumes,
            layer=filling.layers,
            layer_count=len(grid.levels),
            monitor=self.run.monitor.part(0.85, 0.88),
            allowances=allowances,
        )
        density = self._resources.density
        if asked:
            first = above.column(asked[0])
            for name, volumes in zip(("VOLUME_MEAN", "VOLUME_Q05", "VOLUME_Q95"), above.volume):
                self.numbers[name] = float(volumes[first])
            if np.isfinite(above.grade.mean[first]):
                self.numbers["GRADE"] = float(above.grade.mean[first])
            if density is not None:
                self.numbers["TONNES"] = density * self.numbers["VOLUME_MEAN"]
        return Resources(self.survey.subject, above, asked, density, self.survey.support)
