"""Fields that are directions, which start again at north."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset
from .names import words_of

_NAMES = {
    *(
        "direction",
        "direcao",
        "dir",
        "azimuth",
        "azimute",
        "aspect",
        "aspecto",
        "bearing",
        "heading",
        "rumo",
    ),
    *("strike", "dipdir", "orientation", "orientacao", "angle", "angulo", "wd", "wdir", "winddir"),
}
_RADIANS = 2 * np.pi


def period_of(values: Array, places: Array, name: str) -> float | None:
    """Return the value at which directions start again, if neighbours lie on both sides of it, and otherwise None.

    That is 360, or 180 for lines without a head, such as strikes, or 2π. Unless the name says that they are
    directions, the values must show clearly that they go round in a circle. Directions that keep away from north are
    as good as plain numbers.
    """
    if len(values) < 2:
        return None
    words = set(words_of(name))
    named = bool(words & _NAMES) and "ratio" not in words
    period = 360.0
    if named and values.min() >= -6.3 and values.max() <= 180:
        period = 180.0 if values.max() > 6.3 else _RADIANS
    spread = np.ptp(values) / period
    if not 0.5 < spread <= 1.001 or values.min() < -period / 2 or values.max() > period * 1.001:
        return None
    rows = seeded_subset(len(values), 2000)
    nearest = cKDTree(places[rows]).query(places[rows], min(4, len(rows)))[1][:, 1:]
    steps = np.abs(values[rows][:, None] - values[rows][nearest]) / period
    round_the_back, halfway = (steps > 0.75).sum(), ((steps > 0.25) & (steps <= 0.75)).sum()
    if named and period == 360:
        return period if (steps > 0.5).any() else None
    if named:
        # Slopes and dips are angles too, and do not start again.
        return period if round_the_back > halfway else None
    ends_meet = spread > 0.9 and len(np.unique(values)) > 8 and round_the_back >= 6 + 4 * halfway
    return period if ends_meet else None
