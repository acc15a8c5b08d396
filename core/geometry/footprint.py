"""The area that a survey speaks of: the ground between neighbouring samples, and a rim around it.

It is a concave hull, like an alpha shape, but its scale is taken from the samples and may differ
from one part of the survey to another. A map can be left empty outside it.

The samples are joined in Delaunay triangles, and the *length* of each is that of its longest side.
A triangle that is much longer than its like spans a *gap*, and is left out. Four rules decide, each
for one kind of survey:

1. An even survey: triangles up to `FOOTPRINT_GAP` times the typical length are kept.
2. A dense grid within a sparse one: the longer triangles of the sparse part are kept too, with
   those that tie it to the dense part.
3. Plots of a trial, or clusters: parts that lie closer together than they are wide are joined.
4. A missing sample or two: small enclosed holes are filled.

The constants were chosen by eye on real surveys. They move only the outline, never an estimate.
"""

from __future__ import annotations

import itertools

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from .. import tuning
from ..arrays import Array, diagonal, linked, members_of, seeded_subset
from .axes import PLANE, Geometry

# A larger survey is thinned first, since its outline needs no more.
_MOST_POINTS = 6000
# The quantiles of the triangles' lengths that stand for a short, a typical and a long one. Between
# survey lines most triangles reach from one line to the next, so the typical one lies above the
# median.
_SHORT = 0.45
_TYPICAL = 0.7
_LONG = 0.85
# Where a long triangle is this many times a short one, the samples lie in small clusters.
_CLUSTERED = 6
# A sample's own spacing is the distance to this neighbour, which on a square grid is one step.
_SPACING_NEIGHBOUR = 4
# A sparse part reaches so many triangles towards a dense one, each up to this much longer than the
# last.
_TIE_STEPS = 3
_TIE_GROWTH = 1.1
# An enclosed hole is filled if its triangles are at most this many times as long as those around.
_SMALL_HOLE = 2
# The rim is _RIM_SHARE times the _RIM_QUANTILE of the lengths that rule 1 keeps. That is about as
# far as the places within the survey are from a sample.
_RIM_SHARE = 0.45
_RIM_QUANTILE = 0.9
_MOST_POINTS_ON_AN_EDGE = 100
# In sides of a square cell, rounded up.
_CELL_DIAGONAL = 1.42


class Footprint:
    """The Delaunay triangles of `locations` that span no gap, and a `rim` around them.

    The rim also lies around every sample. The ground between survey lines is filled in, since there
    the typical triangle reaches from line to line. A bay in the outline is not, since only a few
    triangles cross it. The `geometry` is that of the locations, and of all points asked about.

    Ground that is added up into tonnes takes a `fair_rim`, which is narrower. It is half the side
    of the square that each location stands for, so that an outer one counts as an inner one does.

    >>> farm = [(x, y) for x in range(5) for y in range(5)]
    >>> farms = np.array([(x + shift, y) for shift in (0, 100) for x, y in farm], float)
    >>> Footprint(farms).holds(np.array([(2.5, 2.5), (50, 2), (104.5, 2)])).tolist()
    [True, False, True]
    """

    def __init__(
        self, locations: Array, geometry: Geometry = PLANE, *, fair_rim: bool = False
    ) -> None:
        self._geometry = geometry
        plan = geometry.plan_of(locations)
        self._origin = plan.mean(axis=0)
        points, thinning_error = _thinned(plan - self._origin)
        centre = points.mean(axis=0)
        scatter = points.T @ points - len(points) * np.outer(centre, centre)
        spreads, directions = np.linalg.eigh(scatter)
        self._triangles = None
        # Points on one straight line have no triangles.
        if spreads[0] <= 1e-10 * spreads[1]:
            edges, lengths = _edges_of_a_transect(points, directions[:, 1])
        else:
            self._triangles = Delaunay(points)
            # A yield monitor logs all the ground that it works, so what lies between two of its
            # fields was never part of the survey.
            is_from_a_machine = len(plan) > _MOST_POINTS
            kept, lengths = _without_gaps(self._triangles, joins_clusters=not is_from_a_machine)
            # The last entry answers for the outside, which scipy numbers -1.
            self._kept = np.r_[kept, False]
            # The outline is made of the sides between a kept triangle and any other.
            triangle, side = np.nonzero(kept[:, None] & ~self._kept[self._triangles.neighbors])
            edges = self._triangles.simplices[triangle[:, None], (side[:, None] + [1, 2]) % 3]
        rim = _RIM_SHARE * float(np.quantile(lengths, _RIM_QUANTILE))
        if fair_rim and self._triangles is not None:
            rim = _side_per_point(points[self._triangles.simplices[kept]]) / 2
        self.rim = max(rim, thinning_error)
        self._tree = cKDTree(np.vstack([points, _points_on(points[edges], self.rim / 3)]))

    def holds(self, points: Array, cell_size: float = 0.0, rims: float = 1.0) -> Array:
        """Tell for each of the `points` whether it lies inside, or within so many `rims`.

        With a `cell_size`, a cell that has a sample in it is always held.
        """
        flat = self._geometry.plan_of(points) - self._origin
        # A sample lies at most half a diagonal, 0.71 sides, from the centre of its cell.
        reach = max(rims * self.rim, 0.75 * cell_size)
        held = np.isfinite(self._tree.query(flat, distance_upper_bound=reach)[0])
        if self._triangles is not None and not held.all():
            held[~held] = self._kept[self._triangles.find_simplex(flat[~held])]
        return held


def _side_per_point(triangles: Array) -> float:
    """Return the side of the square that one corner of the `triangles` (n, 3, 2) stands for.

    A triangulation has about two triangles for each point.
    """
    doubled_areas = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1]))
    return float(np.sqrt(doubled_areas.mean()))


def _edges_of_a_transect(points: Array, direction: Array) -> tuple[Array, Array]:
    """Return the pairs of neighbours on a straight line that span no gap, and their distances."""
    order = np.argsort(points @ direction)
    steps = np.diff(points[order] @ direction) if len(points) > 1 else np.zeros(1)
    # Steps along a line vary more than the longest sides of triangles do, so a gap takes twice as
    # much.
    short = np.flatnonzero(steps <= 2 * tuning.FOOTPRINT_GAP * np.quantile(steps, _TYPICAL))
    return np.column_stack([order, np.roll(order, -1)])[short], steps[short]


def _without_gaps(triangles: Delaunay, joins_clusters: bool) -> tuple[Array, Array]:
    """Apply the four rules. Return which triangles are kept, and the lengths of those of rule 1."""
    points = triangles.points
    corners = triangles.simplices
    sides = np.linalg.norm(points[corners] - np.roll(points[corners], 1, axis=1), axis=2)
    lengths = sides.max(axis=1)
    short, typical, long = np.quantile(lengths, (_SHORT, _TYPICAL, _LONG))
    if long > _CLUSTERED * short:
        # With five samples on each of ten farms, a third of the triangles run from farm to farm.
        # Only the short ones then show the spacing within a farm.
        typical = short
    is_typical = lengths <= tuning.FOOTPRINT_GAP * typical

    # In a sparse part, a triangle is measured against the spacing at its corners. The least of the
    # three counts, so that one remote sample cannot keep the long triangles that lead to it.
    spacing = cKDTree(points).query(points, min(_SPACING_NEIGHBOUR + 1, len(points)))[0][:, -1]
    is_sparse = ~is_typical & (lengths <= tuning.FOOTPRINT_GAP * np.min(spacing[corners], axis=1))
    kept = is_typical | _with_links_to_denser_ground(corners, lengths, is_sparse)
    if joins_clusters:
        kept |= _between_close_parts(triangles, lengths, kept)
    return _with_small_holes_filled(triangles, lengths, kept), lengths[is_typical]


def _with_links_to_denser_ground(corners: Array, lengths: Array, is_sparse: Array) -> Array:
    """Mark the triangles of a sparsely sampled part, and those that tie it to a denser one.

    Beside the dense part's spacing, such a tie would pass for a gap. So a triangle that shares a
    corner with a marked one, and is no longer than that, is marked too. This is done a few times.
    """
    allowed_length = np.where(is_sparse, lengths, 0.0)
    for _ in range(_TIE_STEPS):
        at_corner = np.zeros(corners.max() + 1)
        np.maximum.at(at_corner, corners, allowed_length[:, None])
        nearby = at_corner[corners].max(axis=1)
        allowed_length = np.where(lengths <= _TIE_GROWTH * nearby, nearby, 0.0)
    return allowed_length > 0


def _between_close_parts(triangles: Delaunay, lengths: Array, kept: Array) -> Array:
    """Return the triangles that are no longer than the separate parts that they join are wide."""
    points = triangles.points
    corners = triangles.simplices
    # The parts are the connected components of the kept triangles: each joins its first corner to
    # its other two.
    part = linked(len(points), corners[kept][:, [0, 0]], corners[kept][:, 1:])
    counts = np.bincount(part)
    centres = np.array([np.bincount(part, axis) / counts for axis in points.T]).T
    # This is the diameter of a disc with the same root mean square radius.
    widths = np.sqrt(8 * np.bincount(part, ((points - centres[part]) ** 2).sum(axis=1)) / counts)
    part_of_corner = part[corners]
    joins_parts = np.ptp(part_of_corner, axis=1) > 0
    return joins_parts & (lengths <= tuning.FOOTPRINT_BRIDGE * widths[part_of_corner].min(axis=1))


def _with_small_holes_filled(triangles: Delaunay, lengths: Array, kept: Array) -> Array:
    """Add to the `kept` triangles those of the small holes that they enclose."""
    count = len(kept)
    neighbours = triangles.neighbors
    triangle, side = np.nonzero(~kept[:, None] & ~np.r_[kept, False][neighbours])
    # The outside counts as one more triangle, the last.
    holes = linked(count + 1, triangle, neighbours[triangle, side] % (count + 1))
    hole = holes[:-1]
    longest_within, longest_around = np.zeros((2, holes.max() + 1))
    np.maximum.at(longest_within, hole, lengths)
    np.maximum.at(longest_around, hole, np.r_[lengths * kept, 0][neighbours].max(axis=1))
    is_enclosed = hole != holes[-1]
    return kept | (is_enclosed & (longest_within <= _SMALL_HOLE * longest_around)[hole])


def _points_on(edges: Array, step: float) -> Array:
    """Return points about `step` apart between the two ends of each of the `edges` (n, 2, 2)."""
    lengths = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
    counts = np.minimum(lengths / (step or 1), _MOST_POINTS_ON_AN_EDGE).astype(np.intp)
    edge, rank = members_of(counts)
    share = (rank + 1) / (counts[edge] + 1)
    return edges[edge, 0] + share[:, None] * (edges[edge, 1] - edges[edge, 0])


def _thinned(points: Array) -> tuple[Array, float]:
    """Keep one point in each cell of the finest lattice that leaves few enough.

    Also return how far a point that was dropped may lie from one that was kept.
    """
    if len(points) <= _MOST_POINTS:
        return points, 0.0
    trial_points = points[seeded_subset(len(points), 10 * _MOST_POINTS)]
    low = points.min(axis=0)

    def first_in_each_cell(among: Array, size: float) -> Array:
        column, row = ((among - low) / size).astype(np.int64).T
        return np.unique(column << 32 | row, return_index=True)[1]

    def leaves_few_enough(size: float) -> bool:
        return len(first_in_each_cell(trial_points, size)) <= _MOST_POINTS

    shrinking_sizes = diagonal(points) * 0.75 ** np.arange(60)
    size = min(itertools.takewhile(leaves_few_enough, shrinking_sizes))
    return points[first_in_each_cell(points, size)], _CELL_DIAGONAL * float(size)
