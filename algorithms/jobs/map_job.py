"""The course that the kriging algorithms share: a fit onto the grid and onto the target sites."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.data.sites import Predictor
from ...core.messages import tr
from ...core.models.areas import range_to_resolve
from ...core.models.fitted import Fitted
from ...core.reports.chart import span
from ...core.reports.map_report import Figures, MapPage, finish_report
from ...core.reports.methods import neighbourhood_sentence
from ...core.solver.outcome import Outcome
from ...core.solver.tiles import predict_sites, run_tiles, tile_size
from ...core.validation.of_a_map import smoothing
from ...core.validation.outcome import Validation
from ...core.variogram.text import models_text
from ..framework.run import Run
from ..parameters.stages import MapSettings
from ..sites.output_grid import OutputGrid
from ..sites.targets import Targets
from ..sources.points import Geometry, PointSource
from ..sources.survey import Survey
from ..styling.maps import Raster
from ..styling.vector_styles import as_samples
from ..writers.contours import contours, levels_between, write_contours
from ..writers.destinations import Destinations
from ..writers.layers import Column, Rows, write_layer
from ..writers.originals import original_rows
from ..writers.provenance import provenance
from ..writers.rasters import RasterFile, Rasters
from .fitting import Fitter
from .handing_on import for_readers, methods_of, sample_columns, tests_of, titled_page
from .made_map import Lines, MadeMap


class MapJob:
    """Reads and checks the inputs first, so that a mistake is found before the fit."""

    def __init__(
        self, run: Run, destinations: Destinations, settings: MapSettings, survey: Survey
    ) -> None:
        self.run = run
        self.destinations = destinations
        self.settings = settings
        self.survey = survey
        area = settings.area
        _settle_sites(run, destinations, has_targets=area.targets is not None)
        destinations.presentation.subject = survey.field
        destinations.presentation.title = settings.deliverables.title
        self.fitter = Fitter(run, settings.method, survey)
        self.output_grid = self._grid(
            bool(set(destinations.texts) - {"OUTPUT_SITES", "OUTPUT_SAMPLES", "OUTPUT_MODEL"})
        )
        self.test: Validation | None = None
        interval = settings.deliverables.contour_interval
        if "OUTPUT_CONTOURS" in destinations and interval is not None:
            levels_between(span(survey.samples.numbers, margin=0), interval)
        self._start, self._end = 0.3 if self.fitter.given.models is None else 0.08, 0.98
        self.fitting = run.monitor.part(0.05, self._start - 0.02)
        self._source = (
            PointSource(run, area.targets)
            if area.targets and "OUTPUT_SITES" in destinations
            else None
        )
        self.has_blocks = bool(self.output_grid and area.blocks) or bool(
            self._source and self._source.geometry == Geometry.PolygonGeometry
        )

    def _grid(self, mapped: bool) -> OutputGrid | None:
        return (
            OutputGrid(self.run, self.settings.area, self.survey, self.fitter.soft)
            if mapped
            else None
        )

    def targets(self, fitted: Fitted | None = None) -> Targets | None:
        """Polygons are taken only once it is `fitted`: the model says how finely to cut them."""
        if self._source is None:
            return None
        if fitted is None:
            return Targets(self.run, self.survey, self._source)
        reach = range_to_resolve(fitted.model, fitted.search)
        return Targets(self.run, self.survey, self._source, self.settings.area.block_points, reach)

    def write(
        self,
        fitted: Fitted,
        rasters: Sequence[Raster],
        targets: Targets | None,
        columns: Callable[[dict[str, Array]], list[Column]],
        limits: Sequence[float] = (),
    ) -> dict[str, str]:
        """Writes every output, and returns the model and the methods as text."""
        run, destinations, survey, outcome = (
            self.run,
            self.destinations,
            self.survey,
            Outcome(fitted),
        )
        singly, self.test = tests_of(
            run,
            destinations,
            fitted,
            self.output_grid,
            run.monitor.part(self._start - 0.02, self._start),
        )
        procedure = [
            fitted.procedure,
            neighbourhood_sentence(survey.subject, fitted),
            *self._procedure(),
        ]
        methods = methods_of(survey, fitted, self.output_grid, self.test, procedure)
        destinations.presentation.methods = methods
        middle = (
            self._start if self.output_grid is None else self._end - 0.08 * (targets is not None)
        )
        files = self._write_rasters(
            fitted, rasters, outcome, methods, bool(limits), run.monitor.part(self._start, middle)
        )
        if targets is not None:
            self._write_sites(
                fitted, targets, columns, outcome, run.monitor.part(middle, self._end)
            )
        survey.covariates.warn_of_partial_blocks()
        run.monitor.summary(
            tr(
                "{field} was estimated from {count} samples.",
                field=survey.field,
                count=len(survey.samples),
            )
        )
        outcome.report(run.monitor)
        if "OUTPUT_SAMPLES" in destinations:
            xy, known = sample_columns(survey, fitted, singly)
            look = as_samples(len(xy), "observed")
            write_layer(
                run,
                destinations,
                "OUTPUT_SAMPLES",
                f"{survey.field}: {tr('samples')}",
                Rows.at(xy, survey.reference.crs),
                known,
                look,
            )
        figures, remarks = self._hand_on(fitted, files, limits)
        if figures is not None:
            sheet = MapPage.of(survey.subject, fitted, self.test, methods, run.monitor)
            page = titled_page(
                self.settings.deliverables.title, tr("Map of {field}", field=survey.field)
            )
            sheet.draw(page, figures, remarks, for_readers(run.log.warnings))
            destinations.write_text(
                "OUTPUT_REPORT", finish_report(page, survey.subject, sheet, fitted, self.test)
            )
            for sentence in (*sheet.sentences, *figures.sentences()):
                run.monitor.summary(sentence)
        return {"VARIOGRAM": models_text(fitted.models), "METHODS": methods}

    def _procedure(self) -> list[str]:
        """What the paragraph on methods should say beside the kriging."""
        return []

    def _hand_on(
        self, fitted: Fitted, files: Mapping[str, RasterFile], limits: Sequence[float]
    ) -> tuple[Figures | None, list[str]]:
        """Makes what is drawn from the finished rasters. Gives the figures and the remarks of any report."""
        if self.output_grid is None or "OUTPUT" not in files:
            return None, []
        made = MadeMap(self.survey, self.output_grid, files["OUTPUT"], self.run.monitor)
        remarks, lines = self._smoothing(fitted, made), self._write_contours(made, self.output_grid)
        if "OUTPUT_REPORT" not in self.destinations:
            return None, []
        return made.figures(
            files["OUTPUT_ERROR"], lines, files.get("OUTPUT_EXCEEDANCE"), limits
        ), remarks

    def _write_rasters(
        self,
        fitted: Fitted,
        rasters: Sequence[Raster],
        outcome: Outcome,
        methods: str,
        limits: bool,
        monitor: Monitor,
    ) -> dict[str, RasterFile]:
        if self.output_grid is None:
            return {}
        needs = {
            "OUTPUT_CONTOURS": ["OUTPUT"],
            "OUTPUT_VOXELS": ["OUTPUT"],
            "OUTPUT_REPORT": ["OUTPUT", "OUTPUT_ERROR", *["OUTPUT_EXCEEDANCE"] * limits],
        }
        for name in [
            name for output, names in needs.items() if output in self.destinations for name in names
        ]:
            self.destinations.need_raster(name)
        if not any(raster.name in self.destinations for raster in rasters):
            return {}
        files = write_grid(
            self.run,
            self.destinations,
            self.survey,
            fitted,
            self.output_grid,
            rasters,
            outcome,
            methods,
            monitor,
        )
        return {file.raster.name: file for file in files}

    def _write_sites(
        self,
        fitted: Fitted,
        targets: Targets,
        columns: Callable[[dict[str, Array]], list[Column]],
        outcome: Outcome,
        monitor: Monitor,
    ) -> None:
        prediction = predict_sites(fitted, targets.groups, None, self.run.pool, monitor)
        outcome.add(prediction)
        results = {
            name: np.full((*values.shape[:-1], len(targets.usable)), np.nan)
            for name, values in prediction.values.items()
        }
        for name, values in results.items():
            values[..., targets.usable] = prediction[name]
        rows = original_rows(
            targets.source, targets.xy, targets.owner, targets.crs, targets.features
        )
        write_layer(
            self.run,
            self.destinations,
            "OUTPUT_SITES",
            f"{self.survey.field}: {tr('sites')}",
            rows,
            columns(results),
        )

    def _smoothing(self, fitted: Fitted, made: MadeMap) -> list[str]:
        """Tells the log, and gives what a report should say."""
        run = self.run
        remarks, by_nugget = (
            ([], False) if fitted.class_labels else smoothing(fitted, made.at_samples())
        )
        chosen = (
            fitted.spec.given.models
            or fitted.data.errors is not None
            or self.settings.method.model.error_share
            or self.settings.area.blocks
        )
        cure = tr("If they are exact, as water levels are, tick THROUGH_SAMPLES.") * (
            by_nugget and not chosen
        )
        cure += tr("Smaller cells would bring it closer.") * (fitted.spec.through and not chosen)
        for remark in remarks:
            run.monitor.summary(f"{remark} {cure}".strip())
        return remarks

    def _write_contours(self, made: MadeMap, output_grid: OutputGrid) -> Lines:
        if "OUTPUT_CONTOURS" not in self.destinations:
            return []
        lines = contours(
            made.estimate,
            self.settings.deliverables.contour_interval,
            output_grid.barriers(),
            self.run.monitor,
        )
        write_contours(self.run, self.destinations, self.survey.field, lines, output_grid.crs)
        return lines


def _settle_sites(run: Run, destinations: Destinations, has_targets: bool) -> None:
    """Add or drop the output at the target sites, so that it agrees with whether there are any."""
    if "OUTPUT_SITES" in destinations and not has_targets:
        if not destinations.is_temporary("OUTPUT_SITES") or len(destinations.texts) == 1:
            raise InputError(
                tr("OUTPUT_SITES needs the sites to predict at. Give them as TARGETS.")
            )
        destinations.drop("OUTPUT_SITES")
    if has_targets and "OUTPUT_SITES" not in destinations:
        # Without a project, as in qgis_process, a temporary layer would be gone before anyone saw it.
        if run.context.project() is None:
            run.monitor.warn(
                tr("TARGETS is not used, because the output OUTPUT_SITES is not asked for.")
            )
        else:
            destinations.texts["OUTPUT_SITES"] = "memory:"


def write_grid(
    run: Run,
    destinations: Destinations,
    survey: Survey,
    fitted: Fitted,
    output_grid: OutputGrid,
    rasters: Sequence[Raster],
    outcome: Outcome,
    methods: str,
    monitor: Monitor,
    predictor: Predictor | None = None,
    parts: Sequence[Survey] = (),
) -> list[RasterFile]:
    """A `predictor` answers in place of what was `fitted`, and may draw on the other `parts` of a whole."""
    grid, block, done = output_grid.grid, output_grid.block(fitted), 0
    metadata = provenance(
        destinations.tool, survey.field, fitted.models, {**fitted.facts(), "METHODS": methods}
    )
    magnitudes = None if survey.variable == "categories" else survey.samples.numbers
    tiles = output_grid.tiles(
        tile_size(fitted, output_grid.cell_count, 1 if block is None else len(block)), block, parts
    )
    with Rasters(
        run,
        destinations,
        rasters,
        grid,
        output_grid.crs,
        survey.subject.field,
        metadata,
        magnitudes,
        output_grid.layers,
    ) as written:
        for (window, chosen), prediction in run_tiles(
            predictor or fitted, tiles, written.results, run.pool, None, monitor
        ):
            written.write(window, chosen, prediction.values)
            outcome.add(prediction)
            done += chosen.size
            monitor.progress(done / output_grid.cell_count)
    output_grid.warn_of_empty_cells()
    return written.files
