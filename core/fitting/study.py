"""Variography from samples, for scripts."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from ..arrays import ArrayLike
from ..distribution.coding import Coding
from ..distribution.cutoffs import choose_cutoffs
from ..errors import InputError
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..survey.samples import Samples
from ..variogram.file import ModelFile
from .fit import Fit, FitSettings, fit_models
from .gaussian import Scores, best_transform
from .variables import Classes, indicator_variables, value_variable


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

    For values, the fit is to their logs with `logarithm`, and to what a `trend` and the samples' covariates leave.
    """
    if variable == "values":
        rows = value_variable(samples, logarithm, trend)
    elif variable == "indicators":
        rows = indicator_variables(samples, choose_cutoffs(samples.numbers, cutoffs, None, monitor))
    elif variable == "categories":
        rows = Classes.of(samples).variables(samples)
    else:
        raise InputError(tr("The variable is one of: values, indicators, categories."))
    return fit_models(samples.locations, rows, settings, monitor)


def with_gaussian_model(file: ModelFile, samples: Samples, settings: FitSettings, monitor: Monitor) -> ModelFile:
    """A `file` of indicators, completed with the Gaussian model that the automatic approach also needs."""
    coding = Coding.of(samples, True, None, monitor.quiet())
    latent = coding.latent(monitor)
    scores = Scores.of(coding, latent, best_transform(coding, latent, monitor))
    model = scores.fitted(samples.locations, settings, monitor.quiet())
    monitor.info(scores.described(model))
    return replace(file, gaussian=model, transform=scores.transform.name)
