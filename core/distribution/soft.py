"""Indirect samples: places where only an interval, or a probability for each cut-off or class, is known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ArrayLike, as_points
from ..errors import InputError
from ..messages import tr
from .local import Distributions


@dataclass(frozen=True)
class SoftSamples:
    """At `coordinates` (n, 2), either bounds `lower` and `upper` (n,), infinite for an open end, or `probabilities`
    (n, K): of a value up to each cut-off, or of each class."""

    coordinates: ArrayLike
    lower: ArrayLike = None
    upper: ArrayLike = None
    probabilities: ArrayLike = None

    def for_cutoffs(self, overall: Distributions) -> Array:
        """The probability (cut-offs, n) of a value up to each cut-off."""
        cutoffs = overall.shape.cutoffs
        if self.probabilities is None:
            return interval_probabilities(self.lower, self.upper, overall)
        table = self._table(len(cutoffs))
        if (np.diff(table, axis=0) < -1e-9).any():
            raise InputError(tr("Soft probabilities are cumulative, so they cannot fall from one cut-off to the next."))
        return table

    def for_classes(self, count: int) -> Array:
        table = self._table(count)
        if (np.abs(table.sum(axis=0) - 1) > 0.02).any():
            raise InputError(tr("The soft probabilities of the classes must sum to 1 in every row."))
        return table / table.sum(axis=0)

    def _table(self, count: int) -> Array:
        table = np.array(self.probabilities, dtype=float, ndmin=2).T
        if table.shape != (count, len(as_points(self.coordinates))) or not ((table >= 0) & (table <= 1)).all():
            raise InputError(
                tr(
                    "Each soft sample needs {count} probabilities from 0 to 1, one for each cut-off or class.",
                    count=count,
                )
            )
        return table


def interval_probabilities(lower: ArrayLike, upper: ArrayLike, overall: Distributions) -> Array:
    """The overall distribution confined to each interval, or an even spread where it has nothing there."""
    low, high = np.array(lower, dtype=float, ndmin=1), np.array(upper, dtype=float, ndmin=1)
    if not (low <= high).all():
        raise InputError(tr("Each soft interval needs a lower bound that is not above its upper bound."))
    cutoffs = np.array(overall.shape.cutoffs)[:, None]
    bounds, position = np.unique(np.r_[np.nextafter(low, -np.inf), high], return_inverse=True)
    start, stop = np.array([overall.up_to(bound)[0] for bound in bounds])[position].reshape(2, -1)
    confined = (overall.ccdf - start) / np.maximum(stop - start, 1e-12)
    finite_low, finite_high = np.maximum(low, -1e100), np.minimum(high, 1e100)
    even = (cutoffs - finite_low) / np.maximum(finite_high - finite_low, 1e-100)
    inside = np.clip(np.where(stop - start > 1e-9, confined, even), 0, 1)
    return np.where(cutoffs >= high, 1.0, np.where(cutoffs < low, 0.0, inside))
