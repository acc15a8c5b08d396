"""The area that a survey speaks of: the ground between neighbouring samples, and a rim around it."""

from __future__ import annotations

import itertools

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from .. import tuning
from ..arrays import Array, diagonal, seeded_subset
from ..space import flattened

_MOST_POINTS = 6000
_USUAL = 0.7
_QUANTILES = (0.45, _USUAL, 0.85)
_RIM = 0.65


class Footprint:
    """The Delaunay triangles of `locations` that span no gap, and all that lies within `rim` of a sample.

    Survey lines and rows are filled in between, since there most triangles reach across. Clusters stay apart, and
    concave outlines are followed, since there only few do.

    >>> farms = np.array([(x + shift, y) for shift in (0, 100) for x in range(5) for y in range(5)], float)
    >>> Footprint(farms).holds(np.array([(2.5, 2.5), (50, 2), (104.5, 2)])).tolist()
    [True, False, True]
    """

    def __init__(self, locations: Array) -> None:
        self._origin = flattened(locations).mean(axis=0)
        points, blur = _thinned(flattened(locations) - self._origin)
        self._tree, self._triangles = cKDTree(points), None
        spreads, directions = np.linalg.eigh(points.T @ points - len(points) * np.outer(*[points.mean(axis=0)] * 2))
        if spreads[0] <= 1e-10 * spreads[1]:
            steps = np.diff(np.sort(points @ directions[:, 1]))
            lengths = (
                steps[steps <= 2 * tuning.FOOTPRINT_GAP * np.quantile(steps, _USUAL)] if len(steps) else np.zeros(1)
            )
        else:
            self._triangles = Delaunay(points)
            corners = points[self._triangles.simplices]
            longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
            # Among small clusters the usual triangle is itself a gap, and the shorter ones stand out as a group.
            shorter, typical, longer = np.quantile(longest, _QUANTILES)
            usual = longest <= tuning.FOOTPRINT_GAP * (shorter if longer > 6 * shorter else typical)
            # Where a survey is sparser, the spacing of a triangle's own corners says what a gap is.
            spacing = self._tree.query(points, min(5, len(points)))[0][:, -1]
            sparse = ~usual & (longest <= tuning.FOOTPRINT_GAP * np.median(spacing[self._triangles.simplices], axis=1))
            self._kept = np.r_[usual | _joined(self._triangles.simplices, longest, sparse), False]
            lengths = longest[usual]
        # The rim is about as wide as the places within the survey are far from a sample at the most.
        self.rim = max(_RIM * float(np.quantile(lengths, 0.98)), blur)

    def holds(self, points: Array, cell_size: float = 0.0) -> Array:
        """For each of `points`. With a `cell_size`, a cell that has a sample in it is always held."""
        flat = flattened(points) - self._origin
        held = np.isfinite(self._tree.query(flat, distance_upper_bound=max(self.rim, 0.75 * cell_size))[0])
        if self._triangles is not None and not held.all():
            held[~held] = self._kept[self._triangles.find_simplex(flat[~held])]
        return held


def _joined(corners: Array, longest: Array, sparse: Array) -> Array:
    """The `sparse` triangles, and those no larger that join them to a denser part of the survey."""
    allowed = np.where(sparse, longest, 0.0)
    for _ in range(3):
        at_corner = np.zeros(corners.max() + 1)
        np.maximum.at(at_corner, corners, allowed[:, None])
        nearby = at_corner[corners].max(axis=1)
        allowed = np.where(longest <= 1.1 * nearby, nearby, 0.0)
    return allowed > 0


def _thinned(points: Array) -> tuple[Array, float]:
    """One of `points` for each cell of a lattice that leaves few enough, and how far the others may lie from it."""
    if len(points) <= _MOST_POINTS:
        return points, 0.0
    some, low = points[seeded_subset(len(points), 10 * _MOST_POINTS)], points.min(axis=0)

    def one_a_cell(among: Array, size: float) -> Array:
        column, row = ((among - low) / size).astype(np.int64).T
        return np.unique(column << 32 | row, return_index=True)[1]

    sizes = diagonal(points) * 0.75 ** np.arange(60)
    size = min(itertools.takewhile(lambda size: len(one_a_cell(some, size)) <= _MOST_POINTS, sizes))
    return points[one_a_cell(points, size)], 1.42 * float(size)
