"""Cross-validation."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ..core import CategoricalKriging, Samples
from ..core.arrays import Array, seeded_subset
from ..core.events import report_events
from ..core.messages import tr
from ..core.reports.validation import validation_report
from ..core.reports.verdicts import score_names, validation_verdict
from ..core.survey.sites import Sites
from ..core.validation.crossvalidation import AnyKriging, Validation, validate
from ..core.validation.neighbours import MOST_SITES, checked_counts, compare_neighbours, criterion_for
from ..core.validation.schemes import Scheme, Split
from ..core.variogram.text import models_text
from .support.base import Algorithm
from .support.inputs.predictors import Predictors
from .support.inputs.survey import VARIABLES, Survey
from .support.outputs.destinations import Destinations
from .support.outputs.layers import Column, Rows, labelled, write_layer
from .support.parameters import neighbourhood, shared
from .support.parameters.kinds import Source, choice, field, integer, layer, layer_output, report_output, text
from .support.run import Run

_SCHEMES: tuple[Scheme, ...] = ("leave-one-out", "k-fold", "blocks")


class CrossValidateAlgorithm(Algorithm):
    ID = "crossvalidate"
    GROUP = "model"
    TAGS = ("validation", "leave one out", "jack-knife", "accuracy", "error", "validação cruzada", "auto-validação")
    PLAIN = ("INPUT", "FIELD", "VARIABLE", "MODEL", "SCHEME", "VALIDATION", "COMPARE_POINTS")

    def displayName(self) -> str:
        return tr("Cross-validate")

    def shortHelpString(self) -> str:
        return tr(
            "Shows how far a map can be trusted, before you make it.\n"
            "Each sample is hidden in turn and predicted from the others. The report compares the errors with those "
            "of simple methods, and checks that the error bars are honest.\n"
            "Set Variable and the other options as you will in the kriging tool."
        )

    def definitions(self) -> list[Any]:
        schemes = [tr("Leave one out"), tr("K-fold"), tr("Spatial blocks")]
        numbers = {
            "COUNT": tr("Sites scored"),
            "UNPREDICTED": tr("Sites not predicted"),
            **score_names(),
            "BEST_MAX_POINTS": tr("Recommended number of neighbours (empty for the default)"),
        }
        return [
            *shared.samples(intervals=True),
            shared.variable(),
            *shared.model(),
            choice(
                "SCHEME",
                tr("Scheme"),
                tr(
                    "What is hidden at a time: one sample, a random share, or whole blocks, which "
                    "tests filling large gaps."
                ),
                schemes,
            ),
            integer(
                "FOLDS",
                tr("Number of folds"),
                tr("For k-fold and spatial blocks: into how many shares the samples are split."),
                10,
                2,
            ),
            layer(
                "VALIDATION",
                tr("Hold-out samples"),
                tr("Separate points to test against, in place of the scheme. They take no part in the fit."),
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
            *neighbourhood.definitions(),
            shared.mean(),
            *shared.drift(),
            *shared.distribution(),
            *shared.calibration(),
            *shared.classifier(),
            *shared.soft(),
            layer_output(
                "OUTPUT",
                tr("Validated samples"),
                tr("Each sample place with what was observed and what was estimated."),
                Source.TypeVectorPoint,
                by_default=True,
            ),
            report_output(),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
            *(QgsProcessingOutputNumber(name, label) for name, label in numbers.items()),
        ]

    def execute(self, run: Run, destinations: Destinations) -> dict[str, Any]:
        monitor, counts = run.monitor, checked_counts(run.numbers("COMPARE_POINTS"))
        survey = Survey(run, run.choice("VARIABLE", VARIABLES), monitor.part(0, 0.05))
        holdout, xy, features, crs = (
            survey.holdout(monitor.part(0.05, 0.06))
            if run.given("VALIDATION")
            else (None, survey.xy, survey.features, survey.space.crs)
        )
        plan = survey.samples, run.choice("SCHEME", _SCHEMES), run.integer("FOLDS") or 0, holdout
        split, predictors = Split.of(*plan), Predictors(run, survey)
        predictor = _with_classifier(run, predictors.of_the_variable(monitor.part(0.06, 0.3)), holdout)
        validation = validate(predictor, split, run.pool, monitor.part(0.3, 0.5 if counts else 0.9))
        report_events(validation.events, monitor)

        def with_neighbours(count: int | None) -> AnyKriging:
            return predictors.again(predictor, count, monitor.part(0, 0).quiet())

        comparison = (
            compare_neighbours(with_neighbours, counts, Split.of(*plan, MOST_SITES), run.pool, monitor.part(0.5, 0.9))
            if counts
            else None
        )
        for sentence in validation_verdict(validation, criterion_for(predictor), comparison)[1]:
            monitor.info(sentence)
        if "OUTPUT_REPORT" in destinations:
            destinations.write_text(
                "OUTPUT_REPORT", validation_report(survey.subject, predictor, validation, comparison, predictors.fits)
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
                [*origin, *_columns(validation)],
            )
        scores = {name: value if math.isfinite(value) else None for name, value in validation.scores.items()}
        return {
            **scores,
            "VARIOGRAM": models_text(predictor.models),
            **({"BEST_MAX_POINTS": comparison.best} if comparison else {}),
        }


def _with_classifier(run: Run, predictor: AnyKriging, holdout: Samples | None) -> AnyKriging:
    if not isinstance(predictor, CategoricalKriging) or not run.choice("CLASSIFIER", (False, True)):
        return predictor
    sites = Sites.leaving_out(predictor.samples) if holdout is None else Sites(holdout.locations)
    return predictor.honouring_proportions(
        sites[seeded_subset(len(sites), MOST_SITES)], executor=run.pool, monitor=run.monitor.part(0.3, 0.3)
    )


def _columns(validation: Validation) -> list[Column]:
    columns: dict[str, Array] = validation.columns
    if not validation.labels:
        return [Column(name, values) for name, values in columns.items()]
    return [
        *(labelled(name, columns[name], validation.labels) for name in ("observed", "estimate")),
        Column("correct", columns["correct"], int),
        *(Column(name, columns[name]) for name in ("uncertainty", "entropy")),
        *(Column(f"p_{label}", row) for label, row in zip(validation.labels, columns["probabilities"])),
    ]
