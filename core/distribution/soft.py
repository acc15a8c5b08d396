"""Soft samples: places where only an interval, or a probability for each indicator, is known.

This module checks them and codes them as probabilities. `models/residuals.py` kriges those.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ArrayLike, as_floats, as_points
from ..errors import InputError
from ..messages import tr
from .weighted import Ranks


@dataclass(frozen=True)
class SoftSamples:
    """Holds indirect knowledge at n places, as either intervals or probabilities.

    Soft samples inform the map, but take no part in the fit, the cut-offs or the overall
    distribution.

    Parameters
    ----------
    coordinates : array_like of shape (n, 2)
        The places, in the coordinates of the measured samples.
    lower, upper : array_like of shape (n,), optional
        Bounds on the value at each place. An open end is infinite.
    probabilities : array_like of shape (n, K), optional
        In place of bounds, the probability of a value up to each cut-off, or of each class.
    covariates : array_like of shape (p, n), optional
        Needed if the measured samples have covariates. Those of classes come last.

    Examples
    --------
    The value is at least 500 at one place, and from 100 to 200 at another:

    >>> places = [(10, 20), (30, 40)]
    >>> intervals = SoftSamples(places, lower=[500, 100], upper=[float("inf"), 200])

    The first of two classes is likely at one place, and ruled out at the other:

    >>> classes = SoftSamples(places, probabilities=[(0.8, 0.2), (0, 1)])
    """

    coordinates: ArrayLike
    lower: ArrayLike = None
    upper: ArrayLike = None
    probabilities: ArrayLike = None
    covariates: ArrayLike = None

    def up_to(self, thresholds: Array, cutoffs: Sequence[float], ranks: Ranks) -> Array:
        """Return the probability (thresholds, n) of a value at or below each of `thresholds`.

        Within an interval, or between the `cutoffs` that the probabilities are given for, values
        are spread like the overall distribution in `ranks`.
        """
        if self.probabilities is None:
            return self._from_intervals(thresholds, ranks)
        return self._from_probabilities(thresholds, cutoffs, ranks)

    def for_classes(self, count: int) -> Array:
        """Return the probabilities (`count`, n) of the classes, scaled to sum to exactly 1."""
        probabilities = self._checked_probabilities(count)
        totals = probabilities.sum(axis=0)
        if (np.abs(totals - 1) > 0.02).any():
            raise InputError(
                tr("The soft probabilities of the classes must sum to 1 in every row.")
            )
        return probabilities / totals

    def _from_intervals(self, thresholds: Array, ranks: Ranks) -> Array:
        """Confine the overall distribution to each interval, or spread evenly where it is empty."""
        lower = np.atleast_1d(as_floats(self.lower))
        upper = np.atleast_1d(as_floats(self.upper))
        if not (lower <= upper).all():
            raise InputError(
                tr("Each soft interval needs a lower bound that is not above its upper bound.")
            )
        thresholds = thresholds[:, None]
        finite_lower = np.maximum(lower, -1e100)
        finite_upper = np.minimum(upper, 1e100)
        # Samples that equal the lower bound lie inside the interval.
        share_below = ranks.share_up_to(np.nextafter(finite_lower, -np.inf))
        share_inside = ranks.share_up_to(finite_upper) - share_below
        confined = (ranks.share_up_to(thresholds) - share_below) / np.maximum(share_inside, 1e-12)
        even = (thresholds - finite_lower) / np.maximum(finite_upper - finite_lower, 1e-100)
        inside = np.clip(np.where(share_inside > 1e-9, confined, even), 0, 1)
        return np.where(thresholds >= upper, 1.0, np.where(thresholds < lower, 0.0, inside))

    def _from_probabilities(
        self, thresholds: Array, cutoffs: Sequence[float], ranks: Ranks
    ) -> Array:
        """Interpolate between the cut-offs, linearly in the shares of the overall distribution."""
        cumulative = self._checked_probabilities(len(cutoffs))
        if (np.diff(cumulative, axis=0) < -1e-9).any():
            raise InputError(
                tr(
                    "Soft probabilities are cumulative, so they cannot fall from one cut-off to "
                    "the next."
                )
            )
        cumulative = np.pad(cumulative, ((1, 1), (0, 0)), constant_values=((0, 1), (0, 0)))
        overall = np.r_[0, ranks.share_up_to(np.array(cutoffs)), 1]
        index = np.searchsorted(cutoffs, thresholds)
        class_shares = np.maximum(np.diff(overall)[index], 1e-12)
        part_above = (overall[index + 1] - ranks.share_up_to(thresholds)) / class_shares
        in_class = cumulative[index + 1] - cumulative[index]
        return cumulative[index + 1] - part_above[:, None] * in_class

    def _checked_probabilities(self, count: int) -> Array:
        """Return the probabilities as (`count`, n), or refuse them."""
        table = np.atleast_2d(as_floats(self.probabilities)).T
        complete = table.shape == (count, len(as_points(self.coordinates)))
        if not (complete and ((table >= 0) & (table <= 1)).all()):
            raise InputError(
                tr(
                    "Each soft sample needs {count} probabilities from 0 to 1, one for each "
                    "cut-off or class.",
                    count=count,
                )
            )
        return table
