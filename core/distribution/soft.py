"""Indirect samples: places where only an interval, or a probability for each cut-off or class, is known."""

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
    """At `coordinates` (n, 2), either bounds `lower` and `upper` (n,), infinite for an open end, or `probabilities`
    (n, K): of a value up to each cut-off, or of each class. If the measured samples have `covariates`, so must these:
    (p, n), with those of classes last."""

    coordinates: ArrayLike
    lower: ArrayLike = None
    upper: ArrayLike = None
    probabilities: ArrayLike = None
    covariates: ArrayLike = None

    def up_to(self, levels: Array, cutoffs: Sequence[float], ranks: Ranks) -> Array:
        """The probability (levels, n) of a value up to each of `levels`. Within an interval, or between the `cutoffs`
        that the probabilities are given for, values are spread like all the samples."""
        if self.probabilities is None:
            return _confined(self.lower, self.upper, levels, ranks)
        table = self._table(len(cutoffs))
        if (np.diff(table, axis=0) < -1e-9).any():
            raise InputError(
                tr(
                    "Soft probabilities are cumulative, so they cannot fall from one cut-off to the next."
                )
            )
        table = np.pad(table, ((1, 1), (0, 0)), constant_values=((0, 1), (0, 0)))
        edges, index = (
            np.r_[0, ranks.share_up_to(np.array(cutoffs)), 1],
            np.searchsorted(cutoffs, levels),
        )
        above = (edges[index + 1] - ranks.share_up_to(levels)) / np.maximum(
            np.diff(edges)[index], 1e-12
        )
        return table[index + 1] - above[:, None] * (table[index + 1] - table[index])

    def for_classes(self, count: int) -> Array:
        table = self._table(count)
        if (np.abs(table.sum(axis=0) - 1) > 0.02).any():
            raise InputError(
                tr("The soft probabilities of the classes must sum to 1 in every row.")
            )
        return table / table.sum(axis=0)

    def _table(self, count: int) -> Array:
        table = np.atleast_2d(as_floats(self.probabilities)).T
        if (
            table.shape != (count, len(as_points(self.coordinates)))
            or not ((table >= 0) & (table <= 1)).all()
        ):
            raise InputError(
                tr(
                    "Each soft sample needs {count} probabilities from 0 to 1, one for each cut-off or class.",
                    count=count,
                )
            )
        return table


def _confined(lower: ArrayLike, upper: ArrayLike, levels: Array, ranks: Ranks) -> Array:
    """The overall distribution confined to each interval, or an even spread where it has nothing there."""
    low, high = np.atleast_1d(as_floats(lower)), np.atleast_1d(as_floats(upper))
    if not (low <= high).all():
        raise InputError(
            tr("Each soft interval needs a lower bound that is not above its upper bound.")
        )
    finite_low, finite_high, column = (
        np.maximum(low, -1e100),
        np.minimum(high, 1e100),
        levels[:, None],
    )
    start, stop = (
        ranks.share_up_to(np.nextafter(finite_low, -np.inf)),
        ranks.share_up_to(finite_high),
    )
    confined = (ranks.share_up_to(column) - start) / np.maximum(stop - start, 1e-12)
    even = (column - finite_low) / np.maximum(finite_high - finite_low, 1e-100)
    inside = np.clip(np.where(stop - start > 1e-9, confined, even), 0, 1)
    return np.where(column >= high, 1.0, np.where(column < low, 0.0, inside))
