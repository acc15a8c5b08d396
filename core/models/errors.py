"""Samples that each have a known error of measurement."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, ArrayLike, as_floats, quick_tree
from ..errors import InputError
from ..messages import figure, tr
from ..survey.samples import Samples

_AROUND = 5


def with_errors(samples: Samples, deviations: ArrayLike, logarithm: bool) -> tuple[Samples, Array]:
    """The samples, and the error variance at each place. Rows that share one are averaged by their precision."""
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
    tiny = (1e-9 * (deviations.max() or 1.0)) ** 2
    precisions = 1 / np.maximum(deviations**2, tiny)
    mean = samples.average(precisions)
    variances = 1 / (mean * samples.rows_per_place)
    variances[variances <= 2 * tiny] = 0.0
    means = np.where(samples.rows_per_place > 1, samples.average(precisions * values) / mean, samples.average(values))
    if logarithm:
        # Against the level around it, for against its own value a low reading would hardly count.
        nearest = quick_tree(samples.locations).query(samples.locations, min(_AROUND, len(samples)))[1]
        variances = np.log1p(variances / np.median(means[nearest], axis=1) ** 2)
    return samples.with_values(means[samples.place_of_row]), variances
