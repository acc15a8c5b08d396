"""Samples that each have a known error of measurement."""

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

_AROUND = 5


def with_errors(
    samples: Samples, deviations: ArrayLike, logarithm: bool, typed: bool, monitor: Monitor
) -> tuple[Samples, Array]:
    """The samples, and the error variance at each place. Rows that share one are averaged by their precision. With a
    `typed` model the errors stay as they were stated."""
    deviations, values = as_floats(deviations), samples.numbers
    if deviations.shape != values.shape:
        raise InputError(
            tr("There must be one value for each of the {count} points.", count=len(values))
        )
    wrong = deviations[~((deviations >= 0) & (deviations < 1e60))]
    if len(wrong):
        raise InputError(
            tr(
                "An error in ERROR_FIELD is a standard deviation, so it is zero or more, and {count} [is|are] not, "
                "such as {example}. Correct them.",
                count=len(wrong),
                example=figure(wrong[0]),
            )
        )
    levelled = bool(_rising_side(deviations, values))
    if levelled and typed:
        levelled = False
        monitor.warn(
            tr(
                "The errors in ERROR_FIELD follow the readings, so those that erred to one side count for more, and "
                "the map is biased. Clear the model, and that is allowed for."
            )
        )
    elif levelled:
        monitor.info(
            tr(
                "The errors follow the readings, which would bias the map. So each counts only by how it compares "
                "with the usual error at its level."
            )
        )
        deviations = _levelled(deviations / values if logarithm else deviations, values)
    tiny = (1e-9 * (deviations.max() or 1.0)) ** 2
    precisions = 1 / np.maximum(deviations**2, tiny)
    mean = samples.average(precisions)
    variances = 1 / (mean * samples.rows_per_place)
    variances[variances <= 2 * tiny] = 0.0
    means = np.where(
        samples.rows_per_place > 1,
        samples.average(precisions * values) / mean,
        samples.average(values),
    )
    if logarithm:
        # Against the level around it, for against its own value a low reading would hardly count.
        around = quick_tree(samples.locations).query(samples.locations, min(_AROUND, len(samples)))[
            1
        ]
        variances = np.log1p(
            variances / (1.0 if levelled else np.median(means[around], axis=1)) ** 2
        )
    return samples.with_values(means[samples.place_of_row]), variances


def _rising_side(deviations: Array, values: Array) -> int:
    """1 if the errors grow with the readings, -1 if they fall with them, and 0 if they do not follow them."""
    if not (np.ptp(deviations) and np.ptp(values)):
        return 0
    correlation = np.corrcoef(normal_scores(deviations), normal_scores(values))[0, 1]
    return int(
        np.sign(correlation)
        * (abs(correlation) > max(tuning.ERRORS_FOLLOW_READINGS, 2.5 / np.sqrt(len(values))))
    )


def _levelled(deviations: Array, readings: Array) -> Array:
    """Each keeps the ratio of its variance to the usual one at its reading.

    Even the level around a sample will not do: where errors are larger the ground varies more too, and a model with
    one sill would take whole hot spots for noise.
    """
    side = _rising_side(deviations, readings)
    if not side:
        return deviations
    values = side * readings - (side * readings).min()
    values, variances = values / values.max(), (deviations / deviations.max()) ** 2
    terms, sizes = values[:, None] ** np.arange(3), variances + variances.mean() / 100
    usual, floor = (
        terms @ nnls(terms / sizes[:, None], variances / sizes)[0],
        variances.mean() / 1000,
    )
    return deviations.max() * np.sqrt(usual.mean() * (variances + floor) / (usual + floor))
