"""Measuring and fitting variograms."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingOutputNumber, QgsProcessingOutputString

from ..core import FitSettings, Grid, LagSettings, ModelFile, limits
from ..core.arrays import Array
from ..core.distribution.cutoffs import choose_cutoffs
from ..core.fitting.fit import fit_models
from ..core.fitting.study import with_gaussian_model
from ..core.fitting.variables import Classes, indicator_variables, value_variable
from ..core.messages import tr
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
            *shared.drift(),
            file_output(
                "OUTPUT", tr("Variogram model file"), tr("For the parameter MODEL of the other tools."), "JSON (*.json)"
            ),
            report_output(),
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
        given = given_models(run, survey)
        file, names, values = _variables(run, survey, given)
        typed = None if given.models is None else one_for_each(given.models, len(names))
        fit = fit_models(survey.samples.locations, values, settings, run.monitor.part(0.05, 0.7))
        run.monitor.info(tr("Fitted variogram: {text}", text=fit.text))
        file = replace(file, fitted=typed is None and file.variable != "values")
        if file.variable == "indicators" and typed is None:
            file = with_gaussian_model(file, survey.samples, settings, run.monitor.part(0.7, 0.9))
        numbers = (
            None
            if file.labels
            else values[0]
            if file.logarithm or file.trend or file.covariates
            else survey.samples.numbers
        )
        subject = replace(survey.subject, field=names[0]) if file.variable == "values" else survey.subject
        study = Study(subject, names, survey.samples.locations, values, numbers, fit, typed)

        if "OUTPUT" in destinations:
            destinations.write_text("OUTPUT", replace(file, models=study.models).to_json())
        if "OUTPUT_REPORT" in destinations:
            destinations.write_text("OUTPUT_REPORT", variogram_report(study, run.monitor))
        if "OUTPUT_TABLE" in destinations:
            write_layer(
                run, destinations, "OUTPUT_TABLE", f"{survey.field}: {tr('variogram')}", Rows.plain(), _table(study)
            )
        if "OUTPUT_MAP" in destinations:
            _write_map(run, destinations, study)
        middle = study.models[len(names) // 2]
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


def _variables(run: Run, survey: Survey, given: Given) -> tuple[ModelFile, list[str], Array]:
    """What the model file says of the variables, their names, and their values."""
    file, samples, field = described(run, survey, ()), survey.samples, survey.field
    if file.variable == "categories":
        classes = Classes.of(samples)
        return replace(file, labels=classes.labels), list(classes.labels), classes.variables(samples)
    if file.variable == "indicators":
        count = given.cutoff_count(run)
        levels = choose_cutoffs(samples.numbers, given.cutoffs, count, run.monitor)
        return (
            replace(file, cutoffs=tuple(levels.tolist()), automatic_cutoffs=not (given.cutoffs or count)),
            [f"{field} ≤ {level:.12g}" for level in levels],
            indicator_variables(samples, levels),
        )
    name = f"ln({field})" if file.logarithm else field
    name = tr("{field} (residuals)", field=name) if file.trend or file.covariates else name
    return file, [name], value_variable(samples, file.logarithm, file.trend)


def _table(study: Study) -> list[Column]:
    experimental = study.fit.experimental
    rows = [
        (name, lags.azimuth, *lag)
        for row, (name, model) in enumerate(zip(study.names, study.models))
        for lags in experimental.directions or [experimental.overall]
        for lag in zip(lags.distance, lags.pairs, lags.gamma[row], model.gamma(lags.distance, lags.azimuth))
    ]
    kinds = {"variable": str, "azimuth": float, "distance": float, "pairs": int, "gamma": float, "model": float}
    return [Column(name, [row[index] for row in rows], kind) for index, (name, kind) in enumerate(kinds.items())]


def _write_map(run: Run, destinations: Destinations, study: Study) -> None:
    gamma, size = study.fit.experimental.map, study.fit.experimental.map_cell_size
    side, field = gamma.shape[-1], study.subject.field
    grid = Grid(-side * size / 2, side * size / 2, size, size, side, side)
    raster = Raster("OUTPUT_MAP", "gamma", tr("variogram map"), bands=study.names)
    magnitudes = np.array([0, np.ptp(study.values)])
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
