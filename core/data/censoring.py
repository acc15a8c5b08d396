"""Values of which only one side is known: "<0.1", ">2400", a dry well, a hole that stops short.

Each is an interval with one stated end. Statisticians call such values censored.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ArrayLike, as_floats
from ..errors import InputError
from ..messages import tr


@dataclass(frozen=True, eq=False)
class Censoring:
    """The ends of the interval of each row: its value lies `above` one and `below` the other.

    Both are (rows,). An open end is NaN, and so are both ends of a value that was measured.
    """

    above: Array
    below: Array

    @classmethod
    def of(cls, count: int, above: ArrayLike = None, below: ArrayLike = None) -> Censoring:
        """Check the ends of `count` rows. An end that is None is open in all of them."""
        ends = [np.full(count, np.nan) if end is None else as_floats(end) for end in (above, below)]
        if any(end.shape != (count,) for end in ends):
            raise InputError(
                tr("There must be one value for each of the {count} points.", count=count)
            )
        if (np.isfinite(ends[0]) & np.isfinite(ends[1])).any():
            raise InputError(tr("A sample may lie above a limit or below one, but not both."))
        return cls(*(np.where(np.isfinite(end), end, np.nan) for end in ends))

    def __getitem__(self, rows: Array) -> Censoring:
        return self.mapped(lambda end: end[rows])

    def mapped(self, function: Callable[[Array], Array]) -> Censoring:
        """Apply to both ends a `function` that picks, combines or extends rows."""
        return Censoring(function(self.above), function(self.below))

    @property
    def limits(self) -> Array:
        """Return the stated end of each interval, and NaN for a value that was measured."""
        return np.fmax(self.above, self.below)

    @property
    def censored(self) -> Array:
        """Return which rows are intervals."""
        return np.isfinite(self.limits)


def reaches_zero(measured: Array, limits: Array) -> bool:
    """Tell whether values below `limits` run down to zero, as contents do and water levels do not.

    They do not if a limit is negative, or if the `measured` values lie so far from zero that twice
    their whole range would not bridge the gap.

    >>> reaches_zero(np.array([0.2, 0.5, 3.0]), np.array([0.1]))
    True
    >>> reaches_zero(np.array([102.0, 103.5, 107.0]), np.array([101.5]))
    False
    """
    if (limits < 0).any():
        return False
    known = np.r_[measured, limits]
    return len(np.unique(measured)) < 3 or bool(known.min() <= 2 * np.ptp(known))
