"""Samples that each have a known error of measurement."""

from __future__ import annotations

import numpy as np
from scipy.optimize import nnls

from .. import tuning
from ..arrays import Array, ArrayLike, as_floats, quick_tree
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from ..survey.samples import Samples
from ..survey.scores import normal_scores

_AROUND = 5
_AROUND_READING = 8


def with_errors(
    samples: Samples, deviations: ArrayLike, logarithm: bool, typed: bool, monitor: Monitor
) -> tuple[Samples, Array]:
    """The samples, and the error variance at each place. Rows that share one are averaged by their precision. With a
    `typed` model the errors stay as they were stated."""
    deviations, values = as_floats(deviations), samples.numbers
    if deviations.shape != values.shape:
        raise InputError(tr("There must be one value for each of the {count} points.", count=len(values)))
    wrong = deviations[~((deviations >= 0) & (deviations < 1e60))]
    if len(wrong):
        raise InputError(
            tr(
                "An error in ERROR_FIELD is a standard deviation, so it is zero or more, and {count} are not, such as "
                "{example}. Correct them.",
                count=len(wrong),
                example=figure(wrong[0]),
            )
        )
    if side := _rising_side(deviations, values):
        if typed:
            monitor.warn(
                tr(
                    "The errors in ERROR_FIELD follow the readings, so those that erred to one side count for more, "
                    "and the map is biased. Clear the model, and each error is taken from the level around it."
                )
            )
        else:
            monitor.info(tr("The errors follow the readings, so each is taken from the level around its sample."))
            deviations = _at_the_local_level(samples, deviations, side)
    tiny = (1e-9 * (deviations.max() or 1.0)) ** 2
    precisions = 1 / np.maximum(deviations**2, tiny)
    mean = samples.average(precisions)
    variances = 1 / (mean * samples.rows_per_place)
    variances[variances <= 2 * tiny] = 0.0
    means = np.where(samples.rows_per_place > 1, samples.average(precisions * values) / mean, samples.average(values))
    if logarithm:
        # Against the level around it, for against its own value a low reading would hardly count.
        variances = np.log1p(variances / np.median(means[_nearest(samples, _AROUND)], axis=1) ** 2)
    return samples.with_values(means[samples.place_of_row]), variances


def _nearest(samples: Samples, count: int) -> Array:
    return quick_tree(samples.locations).query(samples.locations, min(count, len(samples)))[1]


def _rising_side(deviations: Array, values: Array) -> int:
    """1 if the errors grow with the readings, -1 if they fall with them, and 0 if they do not follow them."""
    if not (np.ptp(deviations) and np.ptp(values)):
        return 0
    correlation = np.corrcoef(normal_scores(deviations), normal_scores(values))[0, 1]
    return int(
        np.sign(correlation) * (abs(correlation) > max(tuning.ERRORS_FOLLOW_READINGS, 2.5 / np.sqrt(len(values))))
    )


def _at_the_local_level(samples: Samples, deviations: Array, side: int) -> Array:
    """Each row keeps the ratio of its variance to the usual one at its reading."""
    values = side * samples.numbers - (side * samples.numbers).min()
    values, variances = values / values.max(), (deviations / deviations.max()) ** 2
    terms, sizes = values[:, None] ** np.arange(3), variances + variances.mean() / 100
    curve = nnls(terms / sizes[:, None], variances / sizes)[0]
    usual, floor = terms @ curve, variances.mean() / 1000
    around = samples.average(usual)[_nearest(samples, _AROUND_READING)].mean(axis=1)[samples.place_of_row]
    return deviations.max() * np.sqrt(around * (variances + floor) / (usual + floor))
