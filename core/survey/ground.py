"""The surface that the tops of the holes trace."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array
from ..space import PLAN, flattened
from .samples import Samples

_NEAREST = 6


@dataclass(frozen=True)
class Ground:
    """Holes that start at the `heights`, and whose places are in the `tree`."""

    tree: cKDTree
    heights: Array

    @classmethod
    def of(cls, samples: Samples, tops: Array) -> Ground | None:
        """From the true height of the top of each row. None if the holes start level, or are no holes."""
        holes = samples.in_holes
        hole = holes.of_place[samples.place_of_row]
        order = np.lexsort((tops, hole))
        highest = order[np.r_[np.diff(hole[order]) != 0, True]]
        if 2 * holes.count > len(samples) or np.ptp(tops[highest]) <= holes.step:
            return None
        return cls(cKDTree(samples.locations[samples.place_of_row[highest], PLAN]), tops[highest] + holes.step / 2)

    def at(self, points: Array) -> Array:
        """By inverse distance, with weights that fade to nothing at the farthest hole used, so it has no steps."""
        distances, near = self.tree.query(flattened(points), list(range(1, min(_NEAREST, len(self.heights)) + 1)))
        distances += 1e-9 * distances[:, -1:] + 1e-100
        weights = (1.01 * distances[:, -1:] / distances - 1) ** 2
        return (weights * self.heights[near]).sum(axis=1) / weights.sum(axis=1)
