"""Planning the next samples."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ..core import InputError, limits
from ..core.arrays import Array
from ..core.messages import tr
from ..core.planning.design import cells_wanted, design, model_and_limits, pairs_wanted
from ..core.reports.design import design_report, design_sentences
from ..core.variogram.text import one_for_each
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .jobs.given_models import given_models
from .parameters import area, model, samples
from .parameters.kinds import Source, integer, layer_output, number, report_output, text
from .parameters.model import VariogramSettings
from .parameters.stages import MethodSettings, SurveySettings
from .sites.output_grid import OutputGrid
from .sources.points import PointSource
from .sources.sheet import Sheet
from .sources.survey import Survey
from .spatial.georeference import Crs
from .styling.vector_styles import numbered
from .writers.destinations import Destinations
from .writers.layers import Column, Rows, write_layer

_FINEST = 1_000_000


class PlanSamplesAlgorithm(Algorithm):
    ID = "plansamples"
    GROUP = "decide"
    TAGS = (
        "sampling design",
        "densify",
        "monitoring network",
        "gps",
        "plano amostral",
        "amostragem",
        "adensamento",
    )
    PLAIN = (
        "INPUT",
        "FIELD",
        "COUNT",
        "MASK",
        "FOOTPRINT",
        "THRESHOLDS",
        "MIN_DISTANCE",
        "VARIOGRAM",
    )
    PAGE = "recipes/next-samples.md"

    def displayName(self) -> str:
        return tr("Plan samples")

    def shortHelpString(self) -> str:
        return tr(
            "Finds where the next samples do the most good, for the whole map or for the uncertainty about a limit. "
            "They "
            "come in order of merit, and the report shows when to stop.\n"
            "With a typed model no field is needed. For a first survey, leave the samples empty, and give a mask and "
            "a model.\n"
            "Save the points as GPX or KML for a GPS."
        )

    def definitions(self) -> list[Any]:
        return [
            *samples.definitions(needed=False, ground=False),
            integer(
                "COUNT",
                tr("Number of new samples"),
                tr("Ask for more than you can afford: up to 160, the first ones stay the same."),
                20,
                1,
                limits.PLANNED_SAMPLES,
            ),
            area.mask(tr("Polygons around the area to map. The new samples lie inside them.")),
            area.footprint(),
            area.extent(),
            text(
                "THRESHOLDS",
                tr("Limits to decide on"),
                tr(
                    "Values in the field's units. The samples then go where it is uncertain whether these are passed."
                ),
            ),
            number(
                "MIN_DISTANCE",
                tr("Least distance"),
                tr(
                    "Between a new sample and any other, in layer units (metres for longitude and latitude)."
                ),
                minimum=0,
            ),
            *model.definitions(),
            layer_output(
                "OUTPUT",
                tr("Planned samples"),
                tr(
                    "In order of merit. The gain is the share of the present uncertainty that each removes."
                ),
                Source.TypeVectorPoint,
                by_default=True,
            ),
            report_output(tr("Report on the plan")),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
            QgsProcessingOutputNumber("GAIN", tr("Share of the uncertainty that the plan removes")),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        monitor = run.monitor
        count = arguments.integer("COUNT") or 1
        thresholds = arguments.numbers("THRESHOLDS")
        least_distance = arguments.number("MIN_DISTANCE") or 0.0
        settings = SurveySettings.read(arguments)
        method = MethodSettings.read(arguments)
        survey = _survey(run, settings, method.model.variogram, bool(thresholds))
        destinations.presentation.subject = survey.field
        given = given_models(run, method, survey).models
        grid = OutputGrid(run, settings.area, survey, None, _FINEST, quiet=True)
        xy, cells = _candidates(grid, cells_wanted(count))
        model, reduced = one_for_each(given, 1)[0] if given else None, None
        if survey.variable == "values" or model is None:
            model, reduced = model_and_limits(
                survey.samples, model, thresholds, cells, monitor.part(0.05, 0.3)
            )
        existing = survey.samples.locations[: None if settings.samples.given else 0]
        pairs = 0 if given else pairs_wanted(model, existing, count)
        plan = design(
            model,
            existing,
            cells,
            count,
            reduced,
            least_distance,
            monitor.part(0.3, 0.95),
            pairs,
        )
        if len(plan.chosen) < count:
            monitor.warn(
                tr(
                    "Only {count} [place is|places are] far enough from each other and from the samples. Lower "
                    "MIN_DISTANCE for more.",
                    count=len(plan.chosen),
                )
            )
        for sentence in design_sentences(plan, bool(thresholds)):
            monitor.summary(sentence)
        places = xy[plan.chosen]
        degrees = (
            survey.reference.transformed(places, grid.crs, Crs("EPSG:4326"))
            if grid.crs.isValid()
            else np.nan * places
        )
        if "OUTPUT" in destinations:
            columns = [
                Column("rank", np.arange(len(places)) + 1, int),
                Column("gain", plan.gains),
                *map(Column, ("longitude", "latitude"), degrees.T),
            ]
            write_layer(
                run,
                destinations,
                "OUTPUT",
                tr("Planned samples"),
                Rows.at(places, grid.crs),
                columns,
                numbered("rank"),
            )
        if "OUTPUT_REPORT" in destinations:
            destinations.write_text(
                "OUTPUT_REPORT",
                design_report(
                    survey.subject, plan, existing, cells, model, degrees, bool(thresholds)
                ),
            )
        return {"VARIOGRAM": str(model), "GAIN": float(plan.gains.sum())}


def _survey(
    run: Run, settings: SurveySettings, variogram: VariogramSettings, for_limits: bool
) -> Survey:
    """Without samples, the corners of the mask say where the survey lies."""
    monitor = run.monitor.part(0, 0.05)
    if settings.samples.given and settings.samples.field:
        return Survey(run, settings, "values", monitor)
    if for_limits or not variogram.given:
        raise InputError(
            tr(
                "Give INPUT and FIELD. Without values, a plan needs a model in VARIOGRAM, and takes no THRESHOLDS."
            )
        )
    if settings.samples.given:
        return Survey(run, settings, "places", monitor, Sheet(run, settings, monitor, []))
    if settings.area.mask is None:
        raise InputError(tr("A first survey needs its area. Give it as MASK."))
    return Survey(
        run,
        settings,
        "places",
        monitor.quiet(),
        Sheet(run, settings, monitor, [], PointSource(run, settings.area.mask)),
    )


def _candidates(grid: OutputGrid, wanted: int) -> tuple[Array, Array]:
    """About `wanted` places spread over the area, in the grid's CRS and in the samples' space."""
    found = len(grid.lattice(_FINEST // 4)[0])
    xy, sites = grid.lattice(round(wanted * _FINEST / 4 / max(found, 1)))
    if not len(xy):
        raise InputError(
            tr(
                "No cell centre lies inside the mask. Check that MASK and EXTENT overlap, and that the cells are "
                "small enough."
            )
        )
    return xy, sites.points
