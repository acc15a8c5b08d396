"""Scores of predictions against what was observed. Errors are estimate - observed."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array
from ..distribution.local import most_probable

LEVELS = np.arange(1, 20) / 20


def error_scores(observed: Array, estimate: Array) -> dict[str, float]:
    """The size of the errors, and the regression of observed on estimate."""
    error = estimate - observed
    spread, other = float(estimate.std()), float(observed.std())
    covariance = float(np.mean((estimate - estimate.mean()) * (observed - observed.mean())))
    varies = spread > 1e-12 * float(np.abs(estimate).max())
    slope = covariance / spread**2 if varies else math.nan
    return {
        "ME": float(error.mean()),
        "MAE": float(np.abs(error).mean()),
        "MSE": float((error**2).mean()),
        "RMSE": float(np.sqrt((error**2).mean())),
        "INTERCEPT": float(observed.mean() - slope * estimate.mean()),
        "SLOPE": slope,
        "R": covariance / spread / other if varies and other else math.nan,
    }


def reduced_errors(error: Array, variance: Array) -> Array:
    """Errors in standard deviations. A site on a sample has no variance, and so no reduced error."""
    return error / np.sqrt(np.where(variance > 0, variance, np.nan))


def reduced_scores(zscore: Array) -> dict[str, float]:
    known = zscore[np.isfinite(zscore)]
    if len(known) < 2:
        return dict.fromkeys(("MEAN_Z", "VARIANCE_Z", "MSSE"), math.nan)
    return {
        "MEAN_Z": float(known.mean()),
        "VARIANCE_Z": float(known.var(ddof=1)),
        "MSSE": float((known**2).mean()),
    }


def crps(observed: Array, quantiles: Array) -> Array:
    """At each site, twice the mean pinball loss of the `quantiles` at `LEVELS`."""
    miss = observed - quantiles
    return 2 * (miss * (LEVELS[:, None] - (miss < 0))).mean(axis=0)


def coverage(observed: Array, quantiles: Array) -> Array:
    """The share of sites inside the central intervals of 10%, 20% … 90%."""
    middle = len(LEVELS) // 2
    return ((observed >= quantiles[middle - 1 :: -1]) & (observed <= quantiles[middle + 1 :])).mean(
        axis=1
    )


def distribution_scores(observed: Array, quantiles: Array) -> dict[str, float]:
    inside = coverage(observed, quantiles)
    return {
        "CRPS": float(crps(observed, quantiles).mean()),
        "COVERAGE_50": float(inside[4]),
        "COVERAGE_90": float(inside[8]),
    }


def confusion(observed: Array, chosen: Array, classes: int) -> Array:
    """Counts with a row for each observed class and a column for each predicted one."""
    return np.bincount(observed * classes + chosen, minlength=classes**2).reshape(classes, classes)


def brier(happened: Array, probabilities: Array) -> Array:
    return ((probabilities - happened) ** 2).sum(axis=0)


def class_scores(
    happened: Array, probabilities: Array, chosen: Array | None = None
) -> dict[str, float]:
    """From indicators and probabilities, both (classes, n). The mode is scored unless classes were `chosen`."""
    chosen = most_probable(probabilities) if chosen is None else chosen
    shares = confusion(most_probable(happened), chosen, len(happened)) / len(chosen)
    accuracy, by_chance = float(np.trace(shares)), float(shares.sum(axis=0) @ shares.sum(axis=1))
    return {
        "ACCURACY": accuracy,
        "KAPPA": (accuracy - by_chance) / (1 - by_chance) if by_chance < 1 - 1e-12 else math.nan,
        "BRIER": float(brier(happened, probabilities).mean()),
    }
