"""The ground surface between holes, as far as the heights of their tops tell it."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay

from ..arrays import Array, batches

# Places whose width is under this share of their length lie on one line, and make no triangles.
_ON_ONE_LINE = 1e-6
_PLACES_AT_ONCE = 5000


class GroundSurface:
    """A surface of plane triangles through `heights` (n,) at the places of a `plan` (n, 2).

    Beyond the outermost triangles it has the height of the nearest point of their edge, so that it
    has no steps. Of several heights at one place, the highest counts.

    >>> plan = np.array([(0, 0), (10, 0), (0, 10)], float)
    >>> surface = GroundSurface(plan, np.array([5.0, 7.0, 5.0]))
    >>> surface.at(np.array([(5.0, 0.0), (30.0, 0.0), (2.5, -8.0)])).tolist()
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
            self._edges = triangulation.convex_hull
        self._longest_axis = directions[0]

    def at(self, plan: Array) -> Array:
        """Return the height of the ground at each place of the `plan` (n, 2)."""
        places = plan - self._origin
        if self._triangles is None:
            along = self._places @ self._longest_axis
            order = np.argsort(along)
            return np.interp(places @ self._longest_axis, along[order], self._heights[order])
        heights = self._triangles(places)
        outside = np.flatnonzero(np.isnan(heights))
        for batch in batches(len(outside), _PLACES_AT_ONCE):
            heights[outside[batch]] = self._at_the_edge(places[outside[batch]])
        return heights

    def _at_the_edge(self, places: Array) -> Array:
        """Return the height of the point of the outer edges that lies nearest to each place."""
        starts, ends = self._places[self._edges.T]
        sides = ends - starts
        offsets = places[:, None] - starts  # (places, edges, 2)
        shares = np.clip(np.einsum("ned,ed->ne", offsets, sides) / (sides**2).sum(axis=1), 0, 1)
        offsets -= shares[..., None] * sides
        nearest = np.einsum("ned,ned->ne", offsets, offsets).argmin(axis=1)
        first, last = self._heights[self._edges[nearest].T]
        return first + shares[np.arange(len(places)), nearest] * (last - first)
