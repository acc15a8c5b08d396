"""Measuring and fitting variograms."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingOutputNumber, QgsProcessingOutputString

from ..core import FitSettings, Grid, InputError, LagSettings, ModelFile, limits
from ..core.arrays import Array
from ..core.distribution.cutoffs import choose_cutoffs
from ..core.fitting.fit import fit_models
from ..core.fitting.joint import fit_coregionalisation
from ..core.fitting.scales import Scales
from ..core.fitting.study import classes_to_fit, scales_of, with_gaussian_model
from ..core.fitting.variables import Classes, joint_variables, value_variable
from ..core.messages import tr
from ..core.reports.coregionalisation import JointStudy, joint_report
from ..core.reports.variogram import Study, variogram_report
from ..core.variogram.text import models_text, one_for_each
from .support.base import Algorithm
from .support.inputs.models import Given, described, given_models
from .support.inputs.survey import VARIABLES, Survey
from .support.outputs.destinations import Destinations
from .support.outputs.layers import Column, Rows, write_layer
from .support.outputs.maps import Raster
from .support.outputs.provenance import provenance
from .support.outputs.rasters import Rasters
from .support.parameters import distributions, shared
from .support.parameters.kinds import (
    choice,
    file_output,
    integer,
    layer_output,
    number,
    raster_output,
    report_output,
    text,
)
from .support.run import Run


class FitVariogramAlgorithm(Algorithm):
    ID = "fitvariogram"
    GROUP = "model"
    TAGS = ("semivariogram", "anisotropy", "range", "sill", "nugget", "semivariograma", "alcance", "patamar", "pepita")
    PLAIN = ("INPUT", "FIELD", "VARIABLE", "SHAPE", "ANISOTROPY", "LAG_SIZE", "LAG_COUNT", "VARIOGRAM")

    def displayName(self) -> str:
        return tr("Fit variogram")

    def shortHelpString(self) -> str:
        return tr(
            "Measures how samples differ more as they lie farther apart, and fits the curve that kriging needs.\n"
            "The kriging tools do this by themselves. Run it to see the result in a report, to control it, or to save "
            "the model. Set Variable to match the tool that will use the model.\n"
            "To try your own model, type it: it is then drawn, scored beside the fitted one, and saved."
        )

    def definitions(self) -> list[Any]:
        shapes = [
            tr("Automatic"),
            tr("Spherical"),
            tr("Exponential"),
            tr("Gaussian"),
            tr("Hole effect"),
            tr("Matérn"),
            tr("Linear"),
            tr("Power"),
        ]
        fits = [
            tr("Automatic"),
            tr("Weights N/h²"),
            tr("Weights N/γ²"),
            tr("Weights from each lag's standard deviation"),
            tr("Unweighted"),
            "REML",
        ]
        return [
            *shared.samples(),
            shared.variable(),
            shared.typed_model(),
            choice(
                "SHAPE",
                tr("Shape"),
                tr(
                    "The curve to fit. Automatic compares exponential and spherical, for values also Matérn and "
                    "Gaussian, and tries a hole effect."
                ),
                shapes,
            ),
            choice(
                "ANISOTROPY",
                tr("Anisotropy"),
                tr(
                    "Whether the range depends on direction. Automatic allows it only where the data show it clearly, "
                    "and takes stripes along the rows of a harvester as noise."
                ),
                [tr("Automatic"), tr("None"), tr("Fitted")],
            ),
            number(
                "LAG_SIZE",
                tr("Lag size"),
                tr("The width of each distance class, in layer units (metres for longitude and latitude)."),
                minimum=0,
            ),
            integer(
                "LAG_COUNT",
                tr("Number of lags"),
                tr("By default 15, reaching a third of the diagonal of the samples' extent."),
                None,
                1,
                limits.LAGS,
            ),
            choice(
                "FIT",
                tr("Fitting method"),
                tr(
                    "Automatic and REML fit the samples themselves, whatever the lags. The others fit the "
                    "experimental points by least squares."
                ),
                fits,
            ),
            integer(
                "STRUCTURES",
                tr("Number of structures"),
                tr(
                    "Nested curves above the nugget, for patterns at several scales. If empty it is one, and a wholly "
                    "automatic fit adds a second where the data support it."
                ),
                None,
                1,
                limits.STRUCTURES,
            ),
            choice(
                "ESTIMATOR",
                tr("Estimator"),
                tr("Cressie-Hawkins gives experimental points that outliers move less."),
                ["Matheron", "Cressie-Hawkins"],
            ),
            text(
                "DIRECTIONS",
                tr("Directions"),
                tr("Azimuths in degrees clockwise from north, such as 0 45 90 135, for the table and the report."),
            ),
            number(
                "ANGLE_TOLERANCE",
                tr("Angle tolerance"),
                tr("How many degrees a pair may lie to either side of a direction."),
                22.5,
                minimum=0,
            ),
            number(
                "BANDWIDTH",
                tr("Bandwidth"),
                tr(
                    "How far a pair may lie to either side of a direction's axis, in the units of the lags. By "
                    "default unlimited."
                ),
                minimum=0,
            ),
            *distributions.cutoffs(),
            *shared.covariates(),
            shared.transform(),
            *shared.secondary(),
            file_output(
                "OUTPUT", tr("Variogram model file"), tr("For the parameter MODEL of the other tools."), "JSON (*.json)"
            ),
            report_output(tr("Variogram report")),
            layer_output(
                "OUTPUT_TABLE",
                tr("Experimental variogram"),
                tr("A row for each lag: its distance, pairs, semivariance and the model's value."),
            ),
            raster_output(
                "OUTPUT_MAP",
                tr("Variogram map"),
                tr("The semivariance for each separation east and north, centred on zero."),
            ),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
            QgsProcessingOutputString("CUTOFFS", tr("Cut-offs")),
            QgsProcessingOutputNumber("NUGGET", tr("Nugget")),
            QgsProcessingOutputNumber("SILL", tr("Sill")),
            QgsProcessingOutputNumber("RANGE", tr("Range")),
        ]

    def execute(self, run: Run, destinations: Destinations) -> dict[str, Any]:
        settings = _settings(run)
        survey = Survey(run, run.choice("VARIABLE", VARIABLES), run.monitor.part(0, 0.05))
        destinations.presentation.subject = survey.field
        given = given_models(run, survey)
        study: Study | JointStudy
        if survey.secondary:
            file, study = _joint_study(run, survey, given, settings)
        else:
            file, study = _study(run, survey, given, settings)
        if "OUTPUT" in destinations:
            destinations.write_text("OUTPUT", file.to_json())
        if "OUTPUT_REPORT" in destinations:
            report = variogram_report(study, run.monitor) if isinstance(study, Study) else joint_report(study)
            destinations.write_text("OUTPUT_REPORT", report)
        if "OUTPUT_TABLE" in destinations:
            write_layer(
                run, destinations, "OUTPUT_TABLE", f"{survey.field}: {tr('variogram')}", Rows.plain(), _table(study)
            )
        if "OUTPUT_MAP" in destinations:
            _write_map(run, destinations, study)
        middle = study.models[len(study.models) // 2]
        figures = {"NUGGET": middle.nugget, "SILL": middle.sill, "RANGE": middle.range}
        finite = {name: value if math.isfinite(value) else None for name, value in figures.items()}
        return {"VARIOGRAM": models_text(study.models), "CUTOFFS": " ".join(map(repr, file.cutoffs)), **finite}


def _settings(run: Run) -> FitSettings:
    lags = LagSettings(
        run.number("LAG_SIZE"),
        run.integer("LAG_COUNT"),
        run.numbers("DIRECTIONS"),
        run.number("ANGLE_TOLERANCE") or 0.0,
        run.number("BANDWIDTH") or None,
        run.choice("ESTIMATOR", ("matheron", "cressie")),
    )
    return FitSettings(
        run.choice("SHAPE", (None, "spherical", "exponential", "gaussian", "hole", "matern", "linear", "power")),
        run.integer("STRUCTURES"),
        run.choice("FIT", ("auto", "distance", "gamma", "deviation", "unweighted", "reml")),
        run.choice("ANISOTROPY", (None, False, True)),
        lags,
    )


def _study(run: Run, survey: Survey, given: Given, settings: FitSettings) -> tuple[ModelFile, Study]:
    file, samples, monitor = described(run, survey, ()), survey.samples, run.monitor
    scales = scales_of(samples, file.trend, monitor.part(0.05, 0.05)) if file.variable == "indicators" else None
    file, names, values = _variables(run, survey, given, file, scales)
    typed = None if given.models is None else one_for_each(given.models, len(names))
    fit = fit_models(samples.locations, values, settings, monitor.part(0.05, 0.7))
    monitor.info(tr("Fitted variogram: {text}", text=fit.text))
    file = replace(file, models=typed or fit.models, fitted=typed is None and file.variable != "values")
    if scales and typed is None:
        file = with_gaussian_model(file, scales, settings, monitor.part(0.7, 0.9))
    if file.variable != "values":
        return file, Study(
            survey.subject, names, samples.locations, values, None if file.labels else samples.numbers, fit, typed
        )
    numbers = values[0] if file.logarithm or file.trend or file.covariates else samples.numbers
    return file, Study(replace(survey.subject, field=names[0]), names, samples.locations, values, numbers, fit, typed)


def _joint_study(run: Run, survey: Survey, given: Given, settings: FitSettings) -> tuple[ModelFile, JointStudy]:
    file, monitor = described(run, survey, ()), run.monitor
    if file.trend or file.covariates:
        raise InputError(tr("Cokriging takes no trend or covariates. Clear them, or clear SECONDARY_FIELDS."))
    if settings.lags.directions:
        monitor.warn(tr("Cross-variograms are drawn over all directions, so DIRECTIONS is not used."))
    variables = joint_variables(survey.field, survey.samples, survey.secondary, file.logarithm, monitor)
    model = given.joint or fit_coregionalisation(variables, settings, monitor.part(0.05, 0.7))
    study = JointStudy.of(survey.subject, variables, model, settings.lags, file.logarithm, monitor.part(0.7, 0.95))
    return replace(file, models=model.direct[:1], coregionalisation=model), study


def _variables(
    run: Run, survey: Survey, given: Given, file: ModelFile, scales: Scales | None
) -> tuple[ModelFile, list[str], Array]:
    """`file` with what it says of the variables, their names, and their values."""
    samples, field = survey.samples, survey.field
    if file.variable == "categories":
        labels = Classes.of(samples).labels
        return (
            replace(file, labels=labels),
            list(labels),
            classes_to_fit(samples, file.trend, run.monitor.part(0.05, 0.05)),
        )
    if scales:
        count = given.cutoff_count(run)
        levels = choose_cutoffs(samples.numbers, given.cutoffs, count, run.monitor)
        return (
            replace(file, cutoffs=tuple(levels.tolist()), automatic_cutoffs=not (given.cutoffs or count)),
            [f"{field} ≤ {level:.12g}" for level in levels],
            scales.indicators_to_fit(levels),
        )
    name = f"ln({field})" if file.logarithm else field
    name = tr("{field} (residuals)", field=name) if file.trend or file.covariates else name
    return file, [name], value_variable(samples, file.logarithm, file.trend)


def _table(study: Study | JointStudy) -> list[Column]:
    rows = study.rows()
    kinds = {"variable": str, "azimuth": float, "distance": float, "pairs": int, "gamma": float, "model": float}
    return [Column(name, [row[index] for row in rows], kind) for index, (name, kind) in enumerate(kinds.items())]


def _write_map(run: Run, destinations: Destinations, study: Study | JointStudy) -> None:
    gamma, size = study.experimental.map, study.experimental.map_cell_size
    side, field = gamma.shape[-1], study.subject.field
    grid = Grid(-side * size / 2, side * size / 2, size, size, side, side)
    raster = Raster("OUTPUT_MAP", "gamma", tr("variogram map"), bands=study.names[: len(gamma)], bands_apart=False)
    magnitudes = np.array([0, np.sqrt(np.nanmax(gamma, initial=0))])
    with Rasters(
        run,
        destinations,
        [raster],
        grid,
        QgsCoordinateReferenceSystem(),
        field,
        provenance(run, field, study.models),
        magnitudes,
    ) as written:
        written.write(grid.whole, np.ones(side * side, bool), {"gamma": gamma.reshape(len(gamma), -1)})
