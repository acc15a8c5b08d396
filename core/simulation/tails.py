"""How far the tails run, which only the outermost few samples tell. Each realisation draws that anew."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import tuning
from ..arrays import Array, diagonal, quick_tree
from ..distribution.tails import tail_slope
from ..variogram.model import Variogram


@dataclass(frozen=True)
class Tails:
    """They start at `low` and `high`, and stay within `bounds`. `spreads` are the standard deviations of the logs of
    their lengths at each cell: none beside a sample of a smooth field, which leaves nothing open there."""

    low: float
    high: float
    bounds: tuple[float, float]
    spreads: Array

    @classmethod
    def of(
        cls,
        values: Array,
        bounds: tuple[float, float],
        model: Variogram,
        locations: Array,
        cells: Array,
    ) -> Tails:
        outer, ordered = min(tuning.SAMPLES_IN_A_TAIL, len(values) // 4), np.sort(values)
        unknown = (
            2
            * model.gamma(quick_tree(locations).query(cells)[0])
            / model.gamma(diagonal(locations))
        )
        # Ties at an extreme show a natural bound.
        floor, ceiling = (
            bound if tail_slope(values, side) else float(end)
            for bound, side, end in zip(bounds, (-1, 1), ordered[[0, -1]])
        )
        return cls(
            ordered[outer],
            ordered[-1 - outer],
            (max(floor, bounds[0]), min(ceiling, bounds[1])),
            tuning.TAIL_SPREAD * np.sqrt(np.minimum(unknown, 1)),
        )

    def stretched(self, values: Array, generator: np.random.Generator) -> Array:
        """By factors that average to 1, so that the realisations keep their mean."""
        below, above = np.exp(
            generator.standard_normal((2, 1)) * self.spreads - self.spreads**2 / 2
        )
        higher = -_lower(-values, -self.high, -self.bounds[1], above)
        lower = _lower(values, self.low, self.bounds[0], below)
        return np.clip(
            np.where(values < self.low, lower, np.where(values > self.high, higher, values)),
            *self.bounds,
        )


def _lower(values: Array, start: float, floor: float, factors: Array) -> Array:
    if not -np.inf < floor < start:
        return start + (values - start) * factors
    # As a ratio, so that values approach the floor and do not pile up on it.
    return floor + (start - floor) * np.clip((values - floor) / (start - floor), 0, 1) ** factors
