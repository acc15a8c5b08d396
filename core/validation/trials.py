"""The scores by which a model is fitted by trial and error: against the points, and in the jack-knife."""

from __future__ import annotations

import math

from ..arrays import Array
from ..fitting.ranking import left_out
from ..monitor import Monitor
from ..variogram.experimental import Lags
from ..variogram.model import Variogram
from .scores import error_scores, reduced_errors, reduced_scores

JACKKNIFE = ("INTERCEPT", "SLOPE", "R", "MEAN_Z", "VARIANCE_Z")


def curve_scores(model: Variogram, lags: Lags) -> dict[str, float]:
    """The residual sum of squares and R² of the first variable's points, which all count alike."""
    points = lags.gamma[0]
    if not len(points):
        return {"RSS": math.nan, "R2": math.nan}
    residual = float(((model.gamma(lags.distance, lags.azimuth) - points) ** 2).sum())
    total = float(((points - points.mean()) ** 2).sum())
    return {"RSS": residual, "R2": 1 - residual / total if total else math.nan}


def jackknife_scores(
    model: Variogram, locations: Array, values: Array, monitor: Monitor
) -> dict[str, float]:
    """Among them are those of `JACKKNIFE`, and the RMSE."""
    chosen, solution = left_out([model], locations, values[None], True, monitor)
    observed, estimate = values[chosen].astype(float), solution.estimate[0]
    reduced = reduced_errors(estimate - observed, solution.variance[0])
    return {**error_scores(observed, estimate), **reduced_scores(reduced)}
