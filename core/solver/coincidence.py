"""Finding the few sites that lie on a sample, without a search from each of the many that do not."""

from __future__ import annotations

import itertools
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, quick_tree


class SampleLookup:
    """A table marks the hashed cells that hold a sample, and only the sites in marked cells are searched for."""

    def __init__(self, locations: Array, tolerance: float) -> None:
        self._locations, self._tolerance = locations, tolerance or 1e-300
        self._origin = locations[0]
        self._marked = np.zeros(1 << min(25, len(locations).bit_length() + 8), bool)
        for step in itertools.product((-1.1 * tolerance, 1.1 * tolerance), repeat=2):
            self._marked[self._hashes(locations, step)] = True

    def _hashes(self, points: Array, step: tuple[float, ...] = (0.0, 0.0)) -> Array:
        x, y = (
            np.clip(
                (points[:, axis] - self._origin[axis] + step[axis]) / (100 * self._tolerance)
                + 2**30,
                0,
                2**31,
            )
            for axis in (0, 1)
        )
        return (x.astype(np.int64) * 1_000_003 + y.astype(np.int64) * 998_244_353 >> 7) & (
            len(self._marked) - 1
        )

    @cached_property
    def _tree(self) -> cKDTree:
        return quick_tree(self._locations)

    def hits(self, points: Array) -> tuple[Array, Array]:
        """Those of `points` that lie on a sample, and the sample of each."""
        candidates = np.flatnonzero(self._marked[self._hashes(points)])
        sample = self._tree.query(points[candidates], distance_upper_bound=self._tolerance)[1]
        found = sample < len(self._locations)
        return candidates[found], sample[found]
