"""The formulas that score predictions against what was observed.

An error is the estimate less the observed value. A predicted distribution is given by its
`quantiles` at `LEVELS`, as an array (levels, sites).
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array
from ..distribution.local import most_probable

# By the names that the `crossvalidate` algorithm returns.
Scores = dict[str, float]

# 0.05, 0.10 … 0.95
LEVELS = np.arange(1, 20) / 20


def error_scores(observed: Array, estimate: Array) -> Scores:
    """Return the bias and size of the errors, and the regression of observed on estimate.

    A slope of 1 and an intercept of 0 mean no conditional bias. Constant estimates have neither.
    """
    error = estimate - observed
    estimate_deviation = float(estimate.std())
    observed_deviation = float(observed.std())
    covariance = float(np.mean((estimate - estimate.mean()) * (observed - observed.mean())))
    slope = correlation = math.nan
    if estimate_deviation > 1e-12 * float(np.abs(estimate).max()):
        slope = covariance / estimate_deviation**2
        if observed_deviation:
            correlation = covariance / estimate_deviation / observed_deviation
    return {
        "ME": float(error.mean()),
        "MAE": float(np.abs(error).mean()),
        "MSE": float((error**2).mean()),
        "RMSE": float(np.sqrt((error**2).mean())),
        "INTERCEPT": float(observed.mean() - slope * estimate.mean()),
        "SLOPE": slope,
        "R": correlation,
    }


def reduced_errors(error: Array, variance: Array) -> Array:
    """Return error / √variance, or NaN for a site on a sample, which has no variance."""
    return error / np.sqrt(np.where(variance > 0, variance, np.nan))


def reduced_scores(zscore: Array) -> Scores:
    """Return the mean, variance and mean square of reduced errors: ideally 0, 1 and 1."""
    finite = zscore[np.isfinite(zscore)]
    if len(finite) < 2:
        return dict.fromkeys(("MEAN_Z", "VARIANCE_Z", "MSSE"), math.nan)
    return {
        "MEAN_Z": float(finite.mean()),
        "VARIANCE_Z": float(finite.var(ddof=1)),
        "MSSE": float((finite**2).mean()),
    }


def quantile_at(quantiles: Array, level: float) -> Array:
    """Return the row of `quantiles` for `level`, which must be one of `LEVELS`."""
    return quantiles[np.abs(LEVELS - level).argmin()]


def crps(observed: Array, quantiles: Array) -> Array:
    """Return the continuous ranked probability score (Matheson and Winkler, 1976) at each site.

    It is twice the mean, over the levels p, of the pinball loss (z - q) (p - [z < q]).
    """
    excess = observed - quantiles
    return 2 * (excess * (LEVELS[:, None] - (excess < 0))).mean(axis=0)


def coverage(observed: Array, quantiles: Array) -> Array:
    """Return the share of sites inside the central intervals of 10%, 20% … 90%.

    These are the points of an accuracy plot (Deutsch, 1997).
    """
    median = len(LEVELS) // 2
    lower_ends = quantiles[median - 1 :: -1]
    upper_ends = quantiles[median + 1 :]
    return ((observed >= lower_ends) & (observed <= upper_ends)).mean(axis=1)


def distribution_scores(observed: Array, quantiles: Array) -> Scores:
    """Return the mean CRPS, and the coverage of the 50% and 90% intervals."""
    by_percent = dict(zip(range(10, 100, 10), coverage(observed, quantiles)))
    return {
        "CRPS": float(crps(observed, quantiles).mean()),
        "COVERAGE_50": float(by_percent[50]),
        "COVERAGE_90": float(by_percent[90]),
    }


def confusion(observed: Array, chosen: Array, classes: int) -> Array:
    """Count the sites, with a row for each observed class and a column for each predicted one."""
    return np.bincount(observed * classes + chosen, minlength=classes**2).reshape(classes, classes)


def brier(indicators: Array, probabilities: Array) -> Array:
    """Return the score of Brier (1950) at each site: Σ (p - indicator)² over the classes."""
    return ((probabilities - indicators) ** 2).sum(axis=0)


def class_scores(indicators: Array, probabilities: Array, chosen: Array | None = None) -> Scores:
    """Return the accuracy, the kappa of Cohen (1960) and the mean Brier score.

    The observed `indicators` and the `probabilities` are (classes, sites). The most probable class
    is taken as the prediction, unless others were `chosen`.
    """
    if chosen is None:
        chosen = most_probable(probabilities)
    shares = confusion(most_probable(indicators), chosen, len(indicators)) / len(chosen)
    accuracy = float(np.trace(shares))
    by_chance = float(shares.sum(axis=0) @ shares.sum(axis=1))
    return {
        "ACCURACY": accuracy,
        "KAPPA": (accuracy - by_chance) / (1 - by_chance) if by_chance < 1 - 1e-12 else math.nan,
        "BRIER": float(brier(indicators, probabilities).mean()),
    }
