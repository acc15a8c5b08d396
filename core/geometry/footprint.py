"""The area that a survey speaks of: the ground between neighbouring samples, and a rim around it."""

from __future__ import annotations

import itertools

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from .. import tuning
from ..arrays import Array, diagonal, linked, seeded_subset
from .axes import flattened

_MOST_POINTS = 6000
_USUAL = 0.7
_QUANTILES = (0.45, _USUAL, 0.85)
# The rim is this share of that quantile of the triangles' lengths.
_RIM = (0.45, 0.9)
_MOST_STEPS = 100


class Footprint:
    """The Delaunay triangles of `locations` that span no gap, and all that lies within `rim` of them or of a sample.

    Survey lines and rows are filled in between, since there most triangles reach across. Concave outlines are followed,
    since there only few do. Clusters stay apart, unless they lie closer together than they are wide.

    >>> farms = np.array([(x + shift, y) for shift in (0, 100) for x in range(5) for y in range(5)], float)
    >>> Footprint(farms).holds(np.array([(2.5, 2.5), (50, 2), (104.5, 2)])).tolist()
    [True, False, True]
    """

    def __init__(self, locations: Array) -> None:
        self._origin = flattened(locations).mean(axis=0)
        points, blur = _thinned(flattened(locations) - self._origin)
        self._triangles = None
        spreads, directions = np.linalg.eigh(
            points.T @ points - len(points) * np.outer(*[points.mean(axis=0)] * 2)
        )
        if spreads[0] <= 1e-10 * spreads[1]:
            order = np.argsort(points @ directions[:, 1])
            steps = np.diff(points[order] @ directions[:, 1]) if len(points) > 1 else np.zeros(1)
            short = np.flatnonzero(steps <= 2 * tuning.FOOTPRINT_GAP * np.quantile(steps, _USUAL))
            edges, lengths = np.column_stack([order, np.roll(order, -1)])[short], steps[short]
        else:
            self._triangles = Delaunay(points)
            kept, lengths = _without_gaps(self._triangles)
            self._kept = np.r_[kept, False]
            triangle, across = np.nonzero(kept[:, None] & ~self._kept[self._triangles.neighbors])
            edges = self._triangles.simplices[triangle[:, None], (across[:, None] + [1, 2]) % 3]
        # The rim is about as wide as the places within the survey are far from a sample.
        share, level = _RIM
        self.rim = max(share * float(np.quantile(lengths, level)), blur)
        self._tree = cKDTree(np.vstack([points, _along(points[edges], self.rim / 3)]))

    def holds(self, points: Array, cell_size: float = 0.0, rims: float = 1.0) -> Array:
        """For each of `points`, within so many `rims`. With a `cell_size`, a cell that has a sample in it is always
        held."""
        flat = flattened(points) - self._origin
        held = np.isfinite(
            self._tree.query(flat, distance_upper_bound=max(rims * self.rim, 0.75 * cell_size))[0]
        )
        if self._triangles is not None and not held.all():
            held[~held] = self._kept[self._triangles.find_simplex(flat[~held])]
        return held


def _without_gaps(triangles: Delaunay) -> tuple[Array, Array]:
    """Which triangles are kept, and the lengths of the usual ones."""
    points, corners = triangles.points, triangles.simplices
    sides = np.linalg.norm(points[corners] - np.roll(points[corners], 1, axis=1), axis=2)
    longest = sides.max(axis=1)
    # Among small clusters the usual triangle is itself a gap, and the shorter ones stand out as a group.
    shorter, typical, longer = np.quantile(longest, _QUANTILES)
    usual = longest <= tuning.FOOTPRINT_GAP * (shorter if longer > 6 * shorter else typical)
    # Where a survey is sparser, the spacing at all of a triangle's corners says what a gap is. A remote sample has
    # none of its own to lend.
    spacing = cKDTree(points).query(points, min(5, len(points)))[0][:, -1]
    sparse = ~usual & (longest <= tuning.FOOTPRINT_GAP * np.min(spacing[corners], axis=1))
    kept = usual | _joined(corners, longest, sparse)
    mended = _filled(triangles, longest, kept | _between_close_parts(triangles, longest, kept))
    return mended, longest[usual]


def _joined(corners: Array, longest: Array, sparse: Array) -> Array:
    """The `sparse` triangles, and those no larger that join them to a denser part of the survey."""
    allowed = np.where(sparse, longest, 0.0)
    for _ in range(3):
        at_corner = np.zeros(corners.max() + 1)
        np.maximum.at(at_corner, corners, allowed[:, None])
        nearby = at_corner[corners].max(axis=1)
        allowed = np.where(longest <= 1.1 * nearby, nearby, 0.0)
    return allowed > 0


def _between_close_parts(triangles: Delaunay, longest: Array, kept: Array) -> Array:
    """The triangles that are no longer than the parts that they join are wide."""
    points, corners = triangles.points, triangles.simplices
    part = linked(len(points), corners[kept][:, [0, 0]], corners[kept][:, 1:])
    counts = np.bincount(part)
    centres = np.array([np.bincount(part, axis) / counts for axis in points.T]).T
    widths = np.sqrt(8 * np.bincount(part, ((points - centres[part]) ** 2).sum(axis=1)) / counts)
    own = part[corners]
    return (np.ptp(own, axis=1) > 0) & (
        longest <= tuning.FOOTPRINT_BRIDGE * widths[own].min(axis=1)
    )


def _filled(triangles: Delaunay, longest: Array, kept: Array) -> Array:
    """With the holes that are hardly larger than the triangles around them."""
    count, beside = len(kept), triangles.neighbors
    triangle, side = np.nonzero(~kept[:, None] & ~np.r_[kept, False][beside])
    # The outside is one more triangle.
    hole = linked(count + 1, triangle, beside[triangle, side] % (count + 1))
    widest, around = np.zeros((2, hole.max() + 1))
    np.maximum.at(widest, hole[:-1], longest)
    np.maximum.at(around, hole[:-1], np.r_[longest * kept, 0][beside].max(axis=1))
    return kept | ((hole[:-1] != hole[-1]) & (widest <= 2 * around)[hole[:-1]])


def _along(edges: Array, step: float) -> Array:
    """Points on the `edges` (n, 2, 2), about `step` apart."""
    counts = np.minimum(
        np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1) / (step or 1), _MOST_STEPS
    ).astype(np.intp)
    edge = np.repeat(np.arange(len(edges)), counts)
    share = (np.arange(len(edge)) - np.repeat(np.cumsum(counts) - counts, counts) + 1) / (
        counts[edge] + 1
    )
    return edges[edge, 0] + share[:, None] * (edges[edge, 1] - edges[edge, 0])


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
