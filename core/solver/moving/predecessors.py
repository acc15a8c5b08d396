"""Neighbours for sequential methods: the likelihood and simulation."""

from __future__ import annotations

import threading

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from .search import first_kept


class Predecessors:
    """The nearest `most` points that come before a point, for sequential methods whose points are in random order.

    They are looked for in trees of the first points, each `growth` times as large as the last. A high one suits few
    searches.
    """

    def __init__(self, points: Array, most: int, radius: float = 0.0, growth: float = 1.25) -> None:
        self._growth, self._candidates = growth, int(1.2 * growth * most + 6.01)
        self._points, self._most, self._radius = points, most, radius or np.inf
        self._lock = threading.Lock()
        self._trees: dict[int, cKDTree] = {}

    def of(self, chosen: Array) -> Array:
        """A row of indices, padded with -1, for each of the ascending indices `chosen`."""
        # At least 1 / growth of the points in each tree come early enough, so the candidates nearly always suffice.
        powers = np.ceil(np.log(chosen + 1.0) / np.log(self._growth))
        sizes = np.minimum(np.ceil(self._growth**powers), len(self._points)).astype(int)
        rows = []
        for size in np.unique(sizes):
            some = chosen[sizes == size]
            found = self._tree(int(size)).query(
                self._points[some], self._candidates, distance_upper_bound=self._radius
            )[1]
            rows.append(first_kept(found, found < some[:, None], self._most, -1))
        return np.vstack(rows)

    def _tree(self, size: int) -> cKDTree:
        with self._lock:
            if size not in self._trees:
                self._trees = {
                    kept: tree
                    for kept, tree in self._trees.items()
                    if kept > size / self._growth - 2
                }
                self._trees[size] = cKDTree(self._points[:size], balanced_tree=False)
            return self._trees[size]
