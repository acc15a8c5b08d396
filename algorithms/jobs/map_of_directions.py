"""The maps of a field of directions, for Map samples."""

from __future__ import annotations

import numpy as np

from ...core.messages import tr
from ...core.models.directions import FittedDirections
from ...core.reports import palettes
from ...core.reports.directions import DirectionFigures, page_of_directions
from ...core.solver.outcome import Outcome
from ...core.validation.of_directions import DirectionTest
from ..framework.run import Run
from ..parameters.stages import MapSettings
from ..sites.output_grid import OutputGrid
from ..sources.survey import Survey
from ..styling.maps import Raster, expected_error
from ..styling.vector_styles import as_samples
from ..writers.destinations import Destinations
from ..writers.layers import Column, Rows, write_layer
from .fitting import Fitter
from .handing_on import for_readers, methods_of, titled_page
from .made_map import MadeMap
from .map_job import write_grid


def map_directions(
    run: Run, destinations: Destinations, settings: MapSettings, survey: Survey, period: float
) -> str:
    """Write every output of a map whose values start again at the `period`, and return its methods."""
    for name in ("OUTPUT_EXCEEDANCE", "OUTPUT_CONTOURS"):
        destinations.forgo(name, tr("Directions have no levels."))
    destinations.presentation.subject = survey.field
    destinations.presentation.title = settings.deliverables.title
    grid = OutputGrid(run, settings.area, survey, None)
    fitted = Fitter(run, settings.method, survey).directions(period, run.monitor.part(0.05, 0.3))
    test = DirectionTest.of(
        fitted, "OUTPUT_SAMPLES" in destinations, run.pool, run.monitor.part(0.3, 0.35)
    )
    methods = destinations.presentation.methods = methods_of(survey, fitted, grid, None)
    sheet = page_of_directions(test, methods)
    for sentence in sheet.sentences:
        run.monitor.summary(sentence)

    for name in ("OUTPUT", "OUTPUT_ERROR") if "OUTPUT_REPORT" in destinations else ():
        destinations.need_raster(name)
    turn = (-period / 2, period / 2) if survey.samples.numbers.min() < 0 else (0.0, period)
    rasters = [
        Raster("OUTPUT", "estimate", tr("direction"), palettes.DIRECTION, turn=turn),
        expected_error(),
    ]
    outcome, progress = Outcome(fitted), run.monitor.part(0.35, 0.98)
    files = write_grid(run, destinations, survey, fitted, grid, rasters, outcome, methods, progress)
    outcome.report(run.monitor)
    if "OUTPUT_SAMPLES" in destinations:
        _write_samples(run, destinations, survey, fitted, test)
    if "OUTPUT_REPORT" in destinations:
        estimate, error = files
        figures = DirectionFigures(
            MadeMap(survey, grid, estimate, run.monitor).figures(error, []), turn
        )
        page = titled_page(settings.deliverables.title, tr("Map of {field}", field=survey.field))
        sheet.draw(page, figures, [], for_readers(run.log.warnings))
        destinations.write_text("OUTPUT_REPORT", page.html())
    return methods


def _write_samples(
    run: Run,
    destinations: Destinations,
    survey: Survey,
    fitted: FittedDirections,
    test: DirectionTest,
) -> None:
    """Write each place in the order of its row, with what the other samples would have estimated there."""
    places = np.argsort(survey.samples.first_rows)
    rows = survey.samples.first_rows[places]
    columns = [
        Column("row", survey.features[rows] + 1, int),
        *map(Column, "xy", survey.xy[rows].T),
        Column("observed", fitted.observed[places]),
        Column("estimate", test.estimates[places]),
        Column("error", test.errors[places]),
    ]
    title, look = f"{survey.field}: {tr('samples')}", as_samples(len(rows), "observed")
    write_layer(
        run,
        destinations,
        "OUTPUT_SAMPLES",
        title,
        Rows.at(survey.xy[rows], survey.crs),
        columns,
        look,
    )
