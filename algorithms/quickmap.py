"""From samples to a finished map, with no question about methods."""

from __future__ import annotations

from typing import Any

from ..core import InputError
from ..core.messages import named, tr
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .jobs.map_job import MapJob
from .jobs.map_of_classes import map_classes
from .jobs.map_of_directions import map_directions
from .jobs.map_of_distributions import map_distributions, settle_exceedance
from .parameters import area, deliverables, distributions, model, samples
from .parameters.kinds import Parameter, raster_output
from .parameters.stages import MapSettings
from .sources.survey import survey_of_either_kind
from .writers.destinations import Destinations


class QuickMapAlgorithm(Algorithm):
    ID = "quickmap"
    GROUP = "start"
    TAGS = (
        "start",
        "contours",
        "isolines",
        "water table",
        "report",
        "risk",
        "mapa",
        "isolinhas",
        "curvas de nível",
        "relatório",
        "potenciométrico",
    )
    PLAIN = ("INPUT", "FIELD", "MASK", "THRESHOLDS", "COVARIATES", "PIXEL_SIZE")
    PAGE = "tutorial.md"

    def displayName(self) -> str:
        return tr("Map samples")

    def shortHelpString(self) -> str:
        return tr(
            "Makes a finished map of numbers, labels or directions: with its error, contours, the samples, and a "
            "report to print.\n"
            "Choose the samples and the field, and run. Add a boundary as the mask, or a limit to get the risk of "
            "passing it and the hectares above it.\n"
            "For a water table, tick Pass through the samples, under Advanced parameters. The title and the contour "
            "interval are there too."
        )

    def modes(self) -> dict[str, str]:
        return {"indicators": tr("values"), "categories": tr("categories")}

    def implied(self) -> list[Parameter]:
        return [*distributions.distribution(), *distributions.calibration()]

    def definitions(self) -> list[Any]:
        return [
            *samples.definitions(intervals=True, censored=samples.CENSORED.index("interval")),
            model.numbers_or_labels(),
            deliverables.limits(),
            model.through_samples(),
            samples.edge_value(),
            *model.covariates(trend=False),
            *distributions.bounds(),
            *area.grid(),
            raster_output(
                "OUTPUT",
                tr("Map"),
                tr("The expected value, or the most probable class."),
                by_default=True,
            ),
            raster_output(
                "OUTPUT_ERROR",
                tr("Expected error"),
                tr(
                    "A standard deviation, in the field's units. For labels, the chance that the class is wrong."
                ),
                by_default=True,
            ),
            deliverables.exceedance(),
            *deliverables.definitions(self.displayName(), by_default=True),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        settings = MapSettings.read(arguments)
        variable = model.read_numbers_or_labels(arguments)
        survey = survey_of_either_kind(
            run, settings.survey, variable, run.monitor.part(0, 0.05), takes_directions=True
        )
        if survey.period is not None:
            _refuse_limits_of_directions(arguments)
            return {"METHODS": map_directions(run, destinations, settings, survey, survey.period)}
        if survey.variable == "indicators":
            thresholds = arguments.numbers("THRESHOLDS")
            settle_exceedance(run, destinations, thresholds)
            job = MapJob(run, destinations, settings, survey)
            return {"METHODS": map_distributions(job, thresholds, [])["METHODS"]}
        run.monitor.summary(tr("{field} is mapped as classes.", field=survey.field))
        for name in ("OUTPUT_EXCEEDANCE", "OUTPUT_CONTOURS"):
            destinations.forgo(name, tr("Classes have no levels."))
        if arguments.given("THRESHOLDS"):
            run.monitor.warn(tr("THRESHOLDS is not used, because the field holds classes."))
        return {"METHODS": map_classes(MapJob(run, destinations, settings, survey))["METHODS"]}


def _refuse_limits_of_directions(arguments: Arguments) -> None:
    for name in filter(arguments.given, ("THRESHOLDS", "MIN_VALUE", "MAX_VALUE")):
        raise InputError(
            tr(
                "Directions go round in a circle, so {name} has no meaning. Clear it.",
                name=named(name),
            )
        )
