"""The ground surface between holes, as far as the heights of their tops tell it."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay

from ..arrays import Array, batches

# Places whose width is under this share of their length lie on one line, and make no triangles.
_ON_ONE_LINE = 1e-6
# A triangle is a sliver if one of its corners is wider than so many degrees.
_SLIVER_ANGLE = 110
_PLACES_AT_ONCE = 2000


class GroundSurface:
    """A surface of plane triangles through `heights` (n,) at the places of a `plan` (n, 2).

    Slivers along the outside are left out, since they would join distant holes past a near one.
    Beyond the other triangles it has the height of the nearest points of their outer edges, blended
    so that it has no steps. Of several heights at one place, the highest counts.

    >>> plan = np.array([(0, 0), (10, 0), (0, 10)], float)
    >>> surface = GroundSurface(plan, np.array([5.0, 7.0, 5.0]))
    >>> surface.at(np.array([(5.0, 0.0), (11.0, 0.0), (2.5, -0.5)])).round(2).tolist()
    [6.0, 7.0, 5.5]
    """

    def __init__(self, plan: Array, heights: Array) -> None:
        highest_first = np.argsort(-heights, kind="stable")
        places, first = np.unique(plan[highest_first], axis=0, return_index=True)
        self._origin = places.mean(axis=0)
        self._places = places - self._origin
        self._heights = heights[highest_first][first]
        _, spreads, directions = np.linalg.svd(self._places, full_matrices=False)
        self._triangles = None
        if np.ptp(self._heights) and len(places) > 2 and spreads[-1] > _ON_ONE_LINE * spreads[0]:
            triangulation = Delaunay(self._places)
            self._triangles = LinearNDInterpolator(triangulation, self._heights)
            self._is_kept, self._edges = _without_slivers(triangulation)
        self._longest_axis = directions[0]

    def at(self, plan: Array) -> Array:
        """Return the height of the ground at each place of the `plan` (n, 2)."""
        places = plan - self._origin
        if self._triangles is None:
            along = self._places @ self._longest_axis
            order = np.argsort(along)
            return np.interp(places @ self._longest_axis, along[order], self._heights[order])
        heights = self._triangles(places)
        outside = np.flatnonzero(~self._is_kept[self._triangles.tri.find_simplex(places)])
        for batch in batches(len(outside), _PLACES_AT_ONCE):
            heights[outside[batch]] = self._at_the_edge(places[outside[batch]])
        return heights

    def _at_the_edge(self, places: Array) -> Array:
        """Blend the heights of the outer edges' nearest points, by a high power of nearness."""
        starts, ends = self._places[self._edges.T]
        sides = ends - starts
        offsets = places[:, None] - starts  # (places, edges, 2)
        shares = np.clip(np.einsum("ned,ed->ne", offsets, sides) / (sides**2).sum(axis=1), 0, 1)
        offsets -= shares[..., None] * sides
        squared_distances = np.einsum("ned,ned->ne", offsets, offsets) + 1e-18
        weights = (squared_distances.min(axis=1, keepdims=True) / squared_distances) ** 4
        first, last = self._heights[self._edges.T]
        return (weights * (first + shares * (last - first))).sum(axis=1) / weights.sum(axis=1)


def _without_slivers(triangulation: Delaunay) -> tuple[Array, Array]:
    """Peel off the triangles whose outer edge faces a very obtuse corner, until none does.

    Return which triangles are kept, with a last False for the outside, and the two ends (edges, 2)
    of their outer edges. One stays if that corner is already outside, so that no hole is cut off.
    """
    corners = triangulation.simplices
    points = triangulation.points[corners]
    to_next, to_last = (np.roll(points, shift, axis=1) - points for shift in (-1, 1))
    lengths = np.linalg.norm(to_next, axis=2) * np.linalg.norm(to_last, axis=2)
    is_obtuse = (to_next * to_last).sum(axis=2) < np.cos(np.radians(_SLIVER_ANGLE)) * lengths
    is_kept = np.r_[np.ones(len(corners), bool), False]
    while True:
        # scipy lists each neighbour with the corner that it lies opposite to.
        faces_outwards = is_kept[:-1, None] & ~is_kept[triangulation.neighbors]
        triangle, corner = np.nonzero(faces_outwards)
        edges = corners[triangle[:, None], (corner[:, None] + [1, 2]) % 3]
        is_sliver = (faces_outwards & is_obtuse & ~np.isin(corners, edges)).any(axis=1)
        if not is_sliver.any():
            return is_kept, edges
        is_kept[:-1] &= ~is_sliver
