"""Where each sample stands in the overall distribution, when some are known only to lie below a limit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, on_polyline

_GOLDEN = 0.6180339887


@dataclass(frozen=True)
class Ranks:
    """Each sample row lies between the shares `low` and `high` of the overall distribution.

    `values` are the measured ones, and stand-ins for those that are `censored`. The overall quantile function joins
    the points (`shares`, `levels`).
    """

    values: Array
    low: Array
    high: Array
    censored: Array
    shares: Array
    levels: Array

    @classmethod
    def of(cls, values: Array, limits: Array, weights: Array, places: Array) -> Ranks:
        """By the product-limit estimate of Kaplan and Meier, run from the top down. `limits` are NaN where measured.

        A value below a high limit is spread like the measured values below that limit. Only what lies below every
        measured value is spread evenly from zero.
        """
        censored = np.isfinite(limits)
        distinct, level = np.unique(values[~censored], return_inverse=True)
        mass = np.bincount(level, weights[~censored], len(distinct))
        hidden = np.bincount(
            np.searchsorted(distinct, limits[censored]), weights[censored], len(distinct) + 1
        )
        staying = 1 - mass / np.cumsum(mass + hidden[:-1])
        # The share below each distinct value, and then 1.
        below = np.r_[np.cumprod(staying[::-1])[::-1], 1.0]
        low, high = np.zeros(len(values)), np.zeros(len(values))
        low[~censored], high[~censored] = below[level], below[level + 1]
        shares, levels = np.repeat(below, 2)[1:-1], np.repeat(distinct, 2)
        if not censored.any():
            return cls(values, low, high, censored, shares, levels)
        high[censored] = below[np.searchsorted(distinct, limits[censored])]
        if below[0] > 0:
            least = limits[censored].min()
            shares, levels = np.r_[0.0, below[0], shares], np.r_[min(0.0, 2 * least), least, levels]
        rows = np.flatnonzero(censored)
        rows = rows[np.lexsort((limits[rows], places[rows]))]
        completed = values.copy()
        completed[rows] = np.interp(
            high[rows] * (np.arange(1, len(rows) + 1) * _GOLDEN % 1), shares, levels
        )
        return cls(completed, low, high, censored, shares, levels)

    def share_up_to(self, values: Array) -> Array:
        return on_polyline(self.levels, self.shares, values, (0.0, 1.0))
