"""The neighbours of a point among those that come before it in a random order.

Sequential simulation conditions each cell on such neighbours, and the likelihood of Vecchia (1988)
does so for each sample. A k-d tree cannot grow point by point. So a point is looked up in a tree
of somewhat more than its predecessors, and the later points are dropped from the answer.
"""

from __future__ import annotations

import threading

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from .search import first_kept


class Predecessors:
    """Finds the nearest points among those that come before a point.

    Parameters
    ----------
    points
        (n, d), in random order.
    most
        How many neighbours to find.
    radius
        How far to look, or 0 for no limit.
    growth
        How many times larger each tree is than the last. A high one builds fewer trees, and so
        suits few searches.
    """

    def __init__(self, points: Array, most: int, radius: float = 0.0, growth: float = 1.25) -> None:
        self._points = points
        self._most = most
        self._radius = radius or np.inf
        self._growth = growth
        # At least 1 / growth of a tree's points come early enough, so these nearly always suffice.
        self._candidate_count = int(1.2 * growth * most + 6.01)
        self._lock = threading.Lock()
        self._trees: dict[int, cKDTree] = {}

    def of(self, chosen: Array) -> Array:
        """Return the neighbours (m, most) of ascending indices `chosen` (m,), padded with -1."""
        powers = np.ceil(np.log(chosen + 1.0) / np.log(self._growth))
        tree_sizes = np.minimum(np.ceil(self._growth**powers), len(self._points)).astype(int)
        neighbours = []
        for size in np.unique(tree_sizes):
            asking = chosen[tree_sizes == size]
            candidates = self._tree(int(size)).query(
                self._points[asking], self._candidate_count, distance_upper_bound=self._radius
            )[1]
            earlier = candidates < asking[:, None]
            neighbours.append(first_kept(candidates, earlier, self._most, padding=-1))
        return np.vstack(neighbours)

    def _tree(self, size: int) -> cKDTree:
        """Return the tree of the first `size` points."""
        with self._lock:
            if size not in self._trees:
                # Searches move on through the points, so of the smaller trees only one is kept.
                outgrown = size / self._growth - 2
                self._trees = {kept: tree for kept, tree in self._trees.items() if kept > outgrown}
                self._trees[size] = cKDTree(self._points[:size], balanced_tree=False)
            return self._trees[size]
