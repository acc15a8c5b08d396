"""The normal-score transform, which maps values to standard normal quantiles."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ..arrays import Array


def normal_scores(values: Array, weights: Array | None = None) -> Array:
    """Return the standard normal quantile at the weighted rank of each value.

    Equal values share the middle of their ranks.
    """
    level = np.unique(values, return_inverse=True)[1]
    mass = np.bincount(level, weights)
    return ndtri((np.cumsum(mass) - mass / 2) / mass.sum())[level]
