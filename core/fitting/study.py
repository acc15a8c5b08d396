"""Variography from samples, for scripts."""

from __future__ import annotations

from typing import Literal

from ..arrays import ArrayLike
from ..distribution.cutoffs import choose_cutoffs
from ..errors import InputError
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..survey.samples import Samples
from .fit import Fit, FitSettings, fit_models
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
