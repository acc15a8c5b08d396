"""Places that cannot belong to the survey: a dropped digit, a GPS without a fix, a row of totals."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, seeded_subset

# In diagonals of the box that holds nine tenths of the survey.
_FAR = 4.0


def stray_places(xy: Array, degrees: bool) -> Array:
    """Which of `xy` lie so far from the rest, and are so few, that they are no part of the survey."""
    at_zero = ~xy.any(axis=1)
    rest = xy[~at_zero]
    if len(rest) < 8 or at_zero.mean() > 0.5:
        return np.zeros(len(xy), bool)
    gaps, size = _gaps(xy, rest)
    if degrees:
        # A survey across the antimeridian is compact only when counted from 0 to 360.
        others, smaller = _gaps(
            *(np.column_stack([one[:, 0] % 360, one[:, 1]]) for one in (xy, rest))
        )
        nearer = (
            others
            if smaller < 0.9 * size
            else np.minimum(others, gaps)
            if smaller < 1.1 * size
            else gaps
        )
        gaps = np.where(np.abs(xy[:, 0]) <= 360, nearer, gaps)
    far = gaps > _FAR
    if len(np.unique(xy[far & ~at_zero], axis=0)) >= max(6, 0.02 * len(xy)):
        # So many are an outlying part of the survey.
        far[:] = False
    if not degrees:
        # However many rows have lost or gained a digit, they lie a factor of ten from a survey that is far from zero.
        low, middle, high = np.quantile(np.abs(rest), (0.35, 0.5, 0.65), axis=0)
        compact = (high - low < 0.02 * middle) & (middle > 10_000)
        far |= (compact & ((np.abs(xy) < middle / 8) | (np.abs(xy) > 8 * middle))).any(
            axis=1
        ) & compact.all()
    return far | (at_zero & (gaps > 1))


def _gaps(xy: Array, rest: Array) -> tuple[Array, float]:
    """How far each of `xy` lies from the box of most of `rest`, in its diagonals; and that diagonal."""
    ordered = np.sort(rest[seeded_subset(len(rest), 20_000)], axis=0)
    outer = max(1 + (len(ordered) >= 20), len(ordered) // 20)
    low, high = ordered[outer], ordered[-1 - outer]
    size = float(np.hypot(*(high - low)))
    return np.hypot(*(xy - np.clip(xy, low, high)).T) / size if size else np.zeros(len(xy)), size
