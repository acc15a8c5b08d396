"""What lies past the last cut-off, and past the last sample."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtri

from ..arrays import Array

_MOST_CUTOFFS = 6
_OUTER = 0.15


def tail_cutoffs(values: Array, cutoff: float, side: int) -> Array:
    """Ascending cut-offs below (`side` -1) or above (1) the outermost one, the last of which leaves a single sample.

    They are spaced half by the logarithm of how many samples they leave, and half by value, so that neither a crowd
    of samples nor a long stretch of values falls into one class.
    """
    tail = np.sort(side * values[values > cutoff if side > 0 else values <= cutoff])[::-1]
    if len(tail) < 2 or tail[0] == tail[-1]:
        return np.empty(0)
    by_rank = np.log(np.arange(1, len(tail))) / math.log(len(tail))
    middles = tail[1:] / 2 + tail[:-1] / 2
    depth = (by_rank + (middles[0] - middles) / (middles[0] - tail[-1] or 1)) / 2
    steps = min(_MOST_CUTOFFS, math.ceil(math.log2(len(tail))) + 1)
    left = 1 + np.rint(np.interp(np.arange(steps) / steps, depth, np.arange(len(depth)))).astype(
        int
    )
    distinct = np.unique(tail)
    outer = np.unique(np.maximum(np.searchsorted(distinct, tail[left - 1]), 1))
    outer = outer[outer < len(distinct)]
    levels = np.unique(side * (distinct[outer] / 2 + distinct[outer - 1] / 2))
    return levels[side * levels > side * cutoff]


def tail_slope(values: Array, side: int) -> float:
    """How much the values grow for each unit of normal score, over their outer 15% on one side. It is zero where
    several samples tie at the extreme, which is then taken for a natural bound."""
    outward = side * values
    extreme = outward.max()
    if np.count_nonzero(outward == extreme) >= max(3, 0.01 * len(values)):
        return 0.0
    scores = max(float(ndtri(1 - 0.5 / len(values)) - ndtri(1 - _OUTER)), 0.5)
    return float(extreme - np.quantile(outward, 1 - _OUTER)) / scores


def widest_step(values: Array) -> float:
    """The most that a step from one sample to the next may count in a score. One wild value would otherwise decide
    which model is best, whatever it does to the rest of the map."""
    distinct = np.unique(values)
    outer = len(distinct) // 20 + (len(distinct) > 5)
    return float(distinct[-1 - outer] - distinct[outer]) / 2
