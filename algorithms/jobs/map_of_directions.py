"""The map of a field of directions, for Map samples.

Directions have no targets, contours or limits, and are validated on the circle, so they take a
shorter course than a `MapJob`.
"""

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
from ..writers.destinations import Destinations
from ..writers.layers import Column
from .fitting import Fitter
from .handing_on import SampleTable, for_readers, methods_of, titled_page, write_samples
from .made_map import MadeMap
from .map_job import write_grid


def map_directions(
    run: Run, destinations: Destinations, settings: MapSettings, survey: Survey, period: float
) -> str:
    """Map values that start again at the `period`, write every output, and return the methods."""
    for name in ("OUTPUT_EXCEEDANCE", "OUTPUT_CONTOURS"):
        destinations.forgo(name, tr("Directions have no levels."))
    destinations.presentation.subject = survey.field
    destinations.presentation.title = settings.deliverables.title
    output_grid = OutputGrid(run, settings.area, survey, soft=None)
    fitted = Fitter(run, settings.method, survey).directions(period, run.monitor.part(0.05, 0.3))

    validation = DirectionTest.of(
        fitted, "OUTPUT_SAMPLES" in destinations, run.pool, run.monitor.part(0.3, 0.35)
    )
    methods = methods_of(survey, fitted, output_grid, validation=None)
    destinations.presentation.methods = methods
    map_page = page_of_directions(validation, methods)
    for sentence in map_page.sentences:
        run.monitor.summary(sentence)

    if "OUTPUT_REPORT" in destinations:
        destinations.need_raster("OUTPUT")
        destinations.need_raster("OUTPUT_ERROR")
    # The map counts as its samples do: from -180 to 180, say, or from 0 to 360.
    turn = (-period / 2, period / 2) if survey.samples.numbers.min() < 0 else (0.0, period)
    rasters = [
        Raster("OUTPUT", "estimate", tr("direction"), palettes.DIRECTION, turn=turn),
        expected_error(),
    ]
    outcome = Outcome(fitted)
    files = write_grid(
        run,
        destinations,
        rasters,
        survey=survey,
        fitted=fitted,
        output_grid=output_grid,
        outcome=outcome,
        methods=methods,
        monitor=run.monitor.part(0.35, 0.98),
    )
    outcome.report(run.monitor)

    if "OUTPUT_SAMPLES" in destinations:
        write_samples(run, destinations, survey, _direction_table(survey, fitted, validation))
    if "OUTPUT_REPORT" in destinations:
        estimate, error = files
        figures = MadeMap(survey, output_grid, estimate, run.monitor).figures(error, lines=[])
        page = titled_page(settings.deliverables.title, tr("Map of {field}", field=survey.field))
        map_page.draw(page, DirectionFigures(figures, turn), [], for_readers(run.log.warnings))
        destinations.write_text("OUTPUT_REPORT", page.html())
    return methods


def _direction_table(
    survey: Survey, fitted: FittedDirections, validation: DirectionTest
) -> SampleTable:
    """Return the samples in the order of their rows, with what the others estimate at each."""
    order = np.argsort(survey.samples.first_rows)
    columns = [
        Column("observed", fitted.observed[order]),
        Column("estimate", validation.estimates[order]),
        Column("error", validation.errors[order]),
    ]
    return SampleTable.of_rows(survey, survey.samples.first_rows[order], columns)
