"""Samples that each have a known error of measurement.

The stated standard deviations become one error variance for each place, which kriging adds to the
diagonal of its system. `fitting/known_errors.py` fits the variogram that goes with them.

Errors often grow with the reading. Taken as stated, they would favour the readings that erred low,
and bias the map. So that dependence is taken out first.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import nnls

from .. import tuning
from ..arrays import Array, ArrayLike, as_floats, quick_tree
from ..data.samples import Samples
from ..data.scores import normal_scores
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor

# The local level of the values is the median of this many of the nearest places.
_PLACES_FOR_LOCAL_LEVEL = 5


def weigh_by_errors(
    samples: Samples, deviations: ArrayLike, *, logarithm: bool, model_given: bool, monitor: Monitor
) -> tuple[Samples, Array]:
    """Return the samples and the error variance at each place, from each row's `deviations`.

    Rows that share a place are averaged by their precision. With `logarithm` the variances are
    those of the logarithms. If a model is given, the errors stay as they were stated.
    """
    values = samples.numbers
    deviations = _checked_deviations(deviations, values)
    follow_readings = _trend_with_readings(deviations, values) != 0
    detrending = follow_readings and not model_given
    if detrending:
        monitor.info(
            tr(
                "The errors follow the readings, which would bias the map. So each counts only by "
                "how it compares with the usual error at its level."
            )
        )
        deviations = _detrended(deviations / values if logarithm else deviations, values)
    elif follow_readings:
        monitor.warn(
            tr(
                "The errors in ERROR_FIELD follow the readings, so those that erred to one side "
                "count for more, and the map is biased. Clear the model, and that is allowed for."
            )
        )
    means, variances = _average_by_precision(samples, deviations)
    if logarithm:
        # Detrended errors are relative already.
        level = 1.0 if detrending else _local_level(samples, means)
        variances = np.log1p(variances / level**2)
    return samples.with_values(means[samples.place_of_row]), variances


def _checked_deviations(stated: ArrayLike, values: Array) -> Array:
    """Return the deviations as floats, unless their number is wrong or one is impossible."""
    deviations = as_floats(stated)
    if deviations.shape != values.shape:
        raise InputError(
            tr("There must be one value for each of the {count} points.", count=len(values))
        )
    wrong = deviations[~((deviations >= 0) & (deviations < 1e60))]
    if len(wrong):
        raise InputError(
            tr(
                "An error in ERROR_FIELD is a standard deviation, so it is zero or more, and "
                "{count} [is|are] not, such as {example}. Correct them.",
                count=len(wrong),
                example=figure(wrong[0]),
            )
        )
    return deviations


def _average_by_precision(samples: Samples, deviations: Array) -> tuple[Array, Array]:
    """Return the mean of each place's rows, weighted by 1/σ², and its variance 1 / Σ(1/σ²)."""
    values = samples.numbers
    # This stands in for the variance of an exact row, and is turned back into 0.
    tiny = (1e-9 * (deviations.max() or 1.0)) ** 2
    precisions = 1 / np.maximum(deviations**2, tiny)
    mean_precision = samples.average(precisions)
    variances = 1 / (mean_precision * samples.rows_per_place)
    variances[variances <= 2 * tiny] = 0.0
    means = np.where(
        samples.rows_per_place > 1,
        samples.average(precisions * values) / mean_precision,
        samples.average(values),
    )
    return means, variances


def _local_level(samples: Samples, means: Array) -> Array:
    """Return the median of the nearest `means`, against which an error is made relative.

    Against its own value, a low reading would seem so uncertain that it hardly counted.
    """
    count = min(_PLACES_FOR_LOCAL_LEVEL, len(samples))
    _, nearest = quick_tree(samples.locations).query(samples.locations, count)
    return np.median(means[nearest], axis=1)


def _trend_with_readings(deviations: Array, readings: Array) -> int:
    """Return 1 if the errors clearly grow with the readings, -1 if they fall, and otherwise 0."""
    if not (np.ptp(deviations) and np.ptp(readings)):
        return 0
    correlation = np.corrcoef(normal_scores(deviations), normal_scores(readings))[0, 1]
    threshold = max(tuning.ERRORS_FOLLOW_READINGS, 2.5 / np.sqrt(len(readings)))
    return int(np.sign(correlation)) if abs(correlation) > threshold else 0


def _detrended(deviations: Array, readings: Array) -> Array:
    """Rescale the errors so that they no longer follow the readings.

    The usual error variance is fitted as a parabola in the reading. Each error keeps its ratio to
    that, at the survey's mean of it.

    Even the level around a sample will not do in place of that mean. Where errors are larger the
    ground varies more too, and a model with one sill would take whole hot spots for noise.
    """
    direction = _trend_with_readings(deviations, readings)
    if not direction:
        return deviations
    # Levels run from 0 to 1 in the direction in which errors grow, so no coefficient is negative.
    levels = direction * readings - (direction * readings).min()
    levels = levels / levels.max()
    variances = (deviations / deviations.max()) ** 2
    powers = levels[:, None] ** np.arange(3)
    # The fit is of relative misfits, or the largest errors would decide it.
    sizes = variances + variances.mean() / 100
    coefficients, _ = nnls(powers / sizes[:, None], variances / sizes)
    usual = powers @ coefficients
    floor = variances.mean() / 1000
    return deviations.max() * np.sqrt(usual.mean() * (variances + floor) / (usual + floor))
