"""Cross-validation."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ..core import InputError, Monitor
from ..core.arrays import Array, seeded_subset
from ..core.events import report_events
from ..core.messages import tr
from ..core.models.fitted import Fitted
from ..core.reports.chart import BLUE, ORANGE
from ..core.reports.contributions import (
    advice_on_a_trend,
    barrier_sentences,
    contribution_sentences,
)
from ..core.reports.validation import validation_report
from ..core.reports.verdicts import score_names, validation_verdict
from ..core.validation.contributions import contributions, gain_of_a_trend, gain_of_barriers
from ..core.validation.crossvalidation import validate
from ..core.validation.like_the_map import MOST_CELLS
from ..core.validation.neighbours import (
    MOST_SITES,
    USUAL_COUNTS,
    checked_counts,
    compare_neighbours,
)
from ..core.validation.schemes import Scheme, Split
from ..core.variogram.text import models_text
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .jobs.fitting import Fitter
from .jobs.handing_on import validated_columns
from .parameters import area, distributions, model, neighbourhood, samples
from .parameters.area import AreaSettings
from .parameters.kinds import (
    Source,
    choice,
    field,
    integer,
    layer,
    layer_output,
    report_output,
    text,
)
from .parameters.model import VariogramSettings
from .parameters.samples import HoldoutSettings
from .parameters.stages import MethodSettings, SurveySettings
from .sites.output_grid import OutputGrid
from .sites.remote import warn_if_far
from .sources.holdout import holdout_of
from .sources.survey import Survey
from .styling.vector_styles import by_category, by_error
from .writers.destinations import Destinations
from .writers.layers import Column, Rows, write_layer

_SCHEMES: tuple[Scheme, ...] = ("leave-one-out", "k-fold", "blocks", "map")
# Enough that a few small farms in a wide extent still get some.
_OVERVIEW_CELLS = 400_000


class CrossValidateAlgorithm(Algorithm):
    ID = "crossvalidate"
    GROUP = "model"
    TAGS = (
        "validation",
        "leave one out",
        "jack-knife",
        "accuracy",
        "error",
        "validação cruzada",
        "auto-validação",
    )
    PLAIN = (
        "INPUT",
        "FIELD",
        "VARIABLE",
        "MODEL",
        "SCHEME",
        "MASK",
        "VALIDATION",
        "COMPARE_POINTS",
    )
    PAGE = "recipes/checking.md"

    def displayName(self) -> str:
        return tr("Cross-validate")

    def shortHelpString(self) -> str:
        return tr(
            "Shows how far a map can be trusted, before you make it.\n"
            "Each sample is hidden in turn and predicted from the others. The report compares the errors with those "
            "of simple methods, and checks that the error bars are honest.\n"
            "Set the options as you will in the kriging tool."
        )

    def modes(self) -> dict[str, str]:
        return model.modes()

    def definitions(self) -> list[Any]:
        schemes = [tr("Leave one out"), tr("K-fold"), tr("Spatial blocks"), tr("Like the map")]
        numbers = {
            "COUNT": tr("Sites scored"),
            "UNPREDICTED": tr("Sites not predicted"),
            **score_names(),
            "CALIBRATED": tr("Error bars hold (1), do not (-1), or too few samples to tell (0)"),
            "BEST_MAX_POINTS": tr("Recommended number of neighbours (empty for the default)"),
            "KRIGING_RMSE": tr("RMSE of plain kriging, beside that of cokriging"),
        }
        return [
            *samples.definitions(intervals=True),
            model.variable(),
            *model.definitions(),
            model.through_samples(),
            samples.edge_value(),
            choice(
                "SCHEME",
                tr("Scheme"),
                tr(
                    "What is hidden at a time: one sample, a random share, or whole blocks. Like the map hides so much "
                    "that a tested sample lies as far from the rest as the map's cells do; choose it for clustered "
                    "samples."
                ),
                schemes,
            ),
            integer(
                "FOLDS",
                tr("Number of folds"),
                tr("Into how many shares the samples are split, in all schemes but the first."),
                10,
                2,
            ),
            layer(
                "VALIDATION",
                tr("Hold-out samples"),
                tr(
                    "Separate points to test against, in place of the scheme. They take no part in the fit."
                ),
            ),
            field(
                "VALIDATION_FIELD",
                tr("Field of the hold-out samples"),
                tr("By default the one with the same name as the samples' field."),
                "VALIDATION",
            ),
            text(
                "COMPARE_POINTS",
                tr("Numbers of neighbours to compare"),
                tr(
                    "For example 4 8 12 16 24 32. The report plots the scores of each beside those of the default, "
                    "and recommends one."
                ),
            ),
            *model.second(),
            area.mask(
                tr(
                    "Polygons around the area that you will map. The scores are held against its cells."
                )
            ),
            area.footprint(),
            *neighbourhood.definitions(),
            model.mean(),
            *model.covariates(),
            model.transform(),
            samples.error_field(),
            *samples.secondary(),
            *distributions.distribution(),
            *distributions.calibration(),
            *distributions.classifier(),
            *distributions.soft(),
            layer_output(
                "OUTPUT",
                tr("Validated samples"),
                tr("Each sample place with what was observed and what was estimated."),
                Source.TypeVectorPoint,
                by_default=True,
            ),
            report_output(tr("Validation report")),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
            *(QgsProcessingOutputNumber(name, label) for name, label in numbers.items()),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        monitor = run.monitor
        counts = checked_counts(arguments.numbers("COMPARE_POINTS"))
        settings = SurveySettings.read(arguments)
        method = MethodSettings.read(arguments)
        held_out = HoldoutSettings.read_if_given(arguments)
        compared = VariogramSettings.read(arguments, "COMPARE_")
        scheme = arguments.choice("SCHEME", _SCHEMES)
        folds = arguments.integer("FOLDS") or 0
        survey = Survey(run, settings, model.read_variable(arguments), monitor.part(0, 0.05))
        holdout, xy, features, crs = (
            holdout_of(run, held_out, survey, monitor.part(0.05, 0.06))
            if held_out
            else (None, survey.xy, survey.features, survey.reference.crs)
        )
        if holdout is not None:
            warn_if_far(run, survey, holdout.locations, "VALIDATION")
        destinations.presentation.subject = survey.field
        fitter = Fitter(run, method, survey)
        second = []
        if compared.given:
            second_method = replace(method, model=replace(method.model, variogram=compared))
            second.append(Fitter(run, second_method, survey))
        plan = survey.samples, scheme, folds, holdout, _cells(run, settings.area, survey, fitter)
        split = Split.of(*plan, monitor=monitor)
        fitted = _fit(run, survey, fitter, split, monitor.part(0.06, 0.3))
        counts = counts or USUAL_COUNTS * len(second)
        validation = validate(fitted, split, run.pool, monitor.part(0.3, 0.4))
        report_events(validation.events, monitor)
        brought = contributions(
            fitted, validation, split, run.pool, monitor.part(0.4, 0.5 if counts else 0.9)
        )
        advice = advice_on_a_trend(
            gain_of_a_trend(fitted, validation, split, run.pool, monitor.part(0.5, 0.5)),
            validation.criterion,
        )
        barriers = gain_of_barriers(fitted, validation, split, run.pool, monitor.part(0.5, 0.5))
        advice += barrier_sentences(barriers, validation.criterion)
        comparisons = []
        for number, maker in enumerate([fitter, *second] if counts else []):
            quiet, share = monitor.part(0, 0).quiet(), 0.4 / (1 + len(second))
            comparisons.append(
                compare_neighbours(
                    maker.of_the_variable(quiet) if number else fitted,
                    method.neighbours.search_with,
                    counts,
                    Split.of(*plan, MOST_SITES, monitor),
                    run.pool,
                    monitor.part(0.5 + number * share, 0.5 + (number + 1) * share),
                )
            )
        helpers = contribution_sentences(brought, validation.criterion) if brought else []
        for sentence in (*validation_verdict(validation, *comparisons)[1], *helpers, *advice):
            monitor.summary(sentence)
        for warning in validation.warnings():
            monitor.warn(warning)
        if "OUTPUT_REPORT" in destinations:
            destinations.write_text(
                "OUTPUT_REPORT",
                validation_report(survey.subject, fitted, validation, comparisons, brought, advice),
            )
        if "OUTPUT" in destinations:
            places = xy[validation.rows]
            origin = [
                Column("row", features[validation.rows] + 1, int),
                Column("x", places[:, 0]),
                Column("y", places[:, 1]),
            ]
            write_layer(
                run,
                destinations,
                "OUTPUT",
                f"{survey.field}: {tr('validation')}",
                Rows.at(places, crs),
                [*origin, *validated_columns(validation)],
                by_category("correct", [(1, tr("Right"), BLUE), (0, tr("Wrong"), ORANGE)])
                if validation.labels
                else by_error("error", validation.scores["RMSE"]),
            )
        scores = {
            name: value if math.isfinite(value) else None
            for name, value in validation.scores.items()
        }
        return {
            **scores,
            "VARIOGRAM": models_text(fitted.models),
            **({"BEST_MAX_POINTS": comparisons[0].best} if comparisons else {}),
            **({"KRIGING_RMSE": brought.together.without} if brought and brought.secondary else {}),
        }


def _cells(run: Run, area: AreaSettings, survey: Survey, fitter: Fitter) -> Array | None:
    """Places that stand for the map, unless it is the whole extent of the samples."""
    if not (area.mask or area.near_samples_only):
        return None
    cells = (
        OutputGrid(run, area, survey, fitter.soft, _OVERVIEW_CELLS, quiet=True)
        .overview(_OVERVIEW_CELLS)
        .points
    )
    if not len(cells):
        raise InputError(
            tr(
                "No cell centre lies inside the mask. Check that MASK and EXTENT overlap, and that the cells are "
                "small enough."
            )
        )
    return cells[seeded_subset(len(cells), MOST_CELLS)]


def _fit(run: Run, survey: Survey, fitter: Fitter, split: Split, monitor: Monitor) -> Fitted:
    if survey.variable != "categories" or not fitter.method.classes.honours_proportions:
        return fitter.of_the_variable(monitor)
    groups = [
        sites[seeded_subset(len(sites), 1 + MOST_SITES * len(sites) // len(split.places))]
        for sites in split.groups
    ]
    return fitter.categories(monitor).honouring_proportions(groups, run.pool, monitor.part(1, 1))
