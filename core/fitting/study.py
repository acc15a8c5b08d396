"""Variography from samples, for scripts."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from ..arrays import Array, ArrayLike
from ..data.declustering import sample_weights
from ..data.samples import Samples
from ..distribution.cutoffs import choose_cutoffs
from ..distribution.weighted import WeightedSamples
from ..errors import InputError
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..variogram.file import ModelFile
from .covariate_mean import covariate_mean_of, residuals
from .fit import Fit, FitSettings, fit_models
from .fitted_rows import FittedRows
from .variables import Classes, value_variable


def fit_variogram(
    samples: Samples,
    variable: Literal["values", "indicators", "categories"] = "values",
    settings: FitSettings = FitSettings(),
    *,
    cutoffs: ArrayLike = None,
    logarithm: bool = False,
    trend: int = 0,
    monitor: Monitor = LOGGING,
) -> Fit:
    """Measures and fits the variogram of the values, or those of their indicators at `cutoffs`, or those of each class.

    The fit is to what a `trend` and the samples' covariates leave, and for values with `logarithm` to their logs.
    """
    if variable == "values":
        rows = value_variable(samples, logarithm, trend)
    elif variable == "indicators":
        rows = fitted_rows_of(samples, trend, monitor).indicators_to_fit(
            choose_cutoffs(samples.numbers, cutoffs, None, monitor)
        )
    elif variable == "categories":
        rows = classes_to_fit(samples, trend, monitor)
    else:
        raise InputError(tr("The variable is one of: values, indicators, categories."))
    return fit_models(samples.locations, rows, settings, monitor)


def with_gaussian_model(
    file: ModelFile, fitted_rows: FittedRows, settings: FitSettings, monitor: Monitor
) -> ModelFile:
    """A `file` of indicators, completed with the Gaussian model that the automatic approach also needs."""
    scores, covariates = fitted_rows.scores(None)
    rows, locations = (
        residuals(scores.drawn[None], covariates),
        fitted_rows.weighted.samples.locations,
    )
    (model,) = fit_models(locations, rows, settings, monitor.quiet(), detailed=False).models
    monitor.info(scores.described(model))
    return replace(file, gaussian=model, transform=scores.transform.name)


def fitted_rows_of(samples: Samples, trend: int, monitor: Monitor) -> FittedRows:
    """As a run with its defaults has them."""
    return FittedRows(WeightedSamples.of(samples, True, None, monitor.quiet()), trend, monitor)


def classes_to_fit(samples: Samples, trend: int, monitor: Monitor) -> Array:
    indicators, weights = (
        Classes.of(samples).variables(samples),
        sample_weights(samples, True, monitor.quiet()),
    )
    return residuals(indicators, covariate_mean_of(samples, trend, indicators, weights, monitor))
