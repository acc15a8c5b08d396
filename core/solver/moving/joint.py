"""The neighbours of a site among the samples of several variables."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...variogram.anisotropy import Directions
from .search import Finder, Search, distinct_rows


class JointFinder(Finder):
    """Carries out a `Search` for each variable by itself. `variables` says which each of `locations` is of, ascending.
    Only the first variable's samples count towards the minimum."""

    def __init__(
        self, locations: Array, variables: Array, search: Search, anisotropy: Directions
    ) -> None:
        self._search, self._anisotropy, self._origin = (
            replace(search, min_points=1),
            anisotropy,
            locations.min(axis=0),
        )
        self._count, self._fewest = len(locations), max(1, search.min_points)
        self._members = [np.flatnonzero(variables == variable) for variable in np.unique(variables)]
        self._finders = [
            Finder(locations[some], search, anisotropy, self._origin) for some in self._members
        ]
        self.takes_all = all(finder.takes_all for finder in self._finders)
        self.typical_size = sum(finder.typical_size for finder in self._finders)
        self._check_size(self.typical_size)

    def _sets(self, points: Array, left_out: Array | None) -> tuple[Array, Array]:
        if self.takes_all and left_out is None:
            return np.arange(self._count)[None], np.zeros(len(points), np.intp)
        return distinct_rows(self._nearest(points, left_out))

    def _nearest(self, points: Array, left_out: Array | None) -> Array:
        found = [
            np.r_[some, self._count][finder._nearest(points, None if number else left_out)]
            for number, (some, finder) in enumerate(zip(self._members, self._finders))
        ]
        enough = (found[0] < self._count).sum(axis=1) >= self._fewest
        return np.where(enough[:, None], np.hstack(found), self._count)
