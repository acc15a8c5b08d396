"""Fields that are directions, which start again at north."""

from __future__ import annotations

import re

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset
from ..messages import tr
from .doubts import Doubts
from .names import words_of
from .numbers import with_mark
from .others import Labels, OtherColumns

_NAMES = re.compile(
    r"direction|direcao|direccion|\w*richtung|dir|drct|azimuth|azimute|aspecto?|bearing|heading|rumo|"
    r"strike|dipdir|orientation|orientacao|angle|angulo|wdir|winddir"
)
# These are as often a well's depth or decimal degrees, and so count only beside a speed.
_SHORT_NAMES = {"wd", "dd", "deg"}
_SPEEDS = re.compile(r"\w*speed|\w*spd|ws|ff|sknt|vel|velocity|velocidade?|\w*geschwindigkeit")
_RADIANS = 2 * np.pi


def speeds_among(others: OtherColumns) -> Labels | None:
    """Return the first column that is named like the speed of a wind or a current."""
    for index in others.indices:
        if any(map(_SPEEDS.fullmatch, words_of(others.names[index]))):
            return others.column(index)
    return None


def is_named_a_direction(name: str, others: OtherColumns | None = None) -> bool:
    """Tell whether the `name` of a field, beside its `others`, says that it holds directions."""
    words = set(words_of(name))
    if "ratio" in words:
        return False
    if any(map(_NAMES.fullmatch, words)) or {"wind", "deg"} <= words:
        return True
    return bool(words & _SHORT_NAMES) and others is not None and speeds_among(others) is not None


def calms(values: Array, name: str, others: OtherColumns, doubts: Doubts) -> Array:
    """Return which rows to skip because their direction is 0 only for want of any speed."""
    speeds = speeds_among(others) if is_named_a_direction(name, others) else None
    if speeds is None:
        return np.zeros(len(values), bool)
    is_nil = np.array([0 in (with_mark(text, "."), with_mark(text, ",")) for text in speeds.texts])
    calm = is_nil[speeds.codes] & (values == 0)
    finding = tr(
        "{count} [row has|rows have] 0 in both {name} and {speed}: a calm, which has no direction.",
        count=int(calm.sum()),
        name=name,
        speed=speeds.name,
    )
    return calm & bool(calm.any() and doubts.put_right(finding, tr("Those rows were skipped.")))


def period_of(
    values: Array, places: Array, name: str, others: OtherColumns | None = None
) -> float | None:
    """Return the value at which directions start again, if neighbours lie on both sides of it, and otherwise None.

    That is 360, or 180 for lines without a head, such as strikes, or 2π. Unless the name says that they are
    directions, the values must show clearly that they go round in a circle. Directions that keep away from north are
    as good as plain numbers.
    """
    if len(values) < 2:
        return None
    named = is_named_a_direction(name, others)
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
