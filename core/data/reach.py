"""How far up and down a survey speaks: neither of the air above its holes, nor of the ground beneath them."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array
from ..geometry.axes import HEIGHT, PLAN, flattened
from ..geometry.footprint import Footprint
from .samples import Samples


class Reach:
    """At each height, the footprint of the holes that pass through it, and all that is nearest to one of those. So a
    layer that was sampled in every fifth hole is still whole."""

    def __init__(self, samples: Samples) -> None:
        holes = samples.in_holes
        order = np.argsort(holes.of_place, kind="stable")
        self._xy, self._hole = samples.locations[order, PLAN], holes.of_place[order]
        self._heights = samples.geometry.true_coordinates(samples.locations)[order, HEIGHT]
        self._starts = np.searchsorted(self._hole, np.arange(holes.count))
        self._bottoms = np.minimum.reduceat(self._heights, self._starts) - holes.step / 2
        self._tops = np.maximum.reduceat(self._heights, self._starts) + holes.step / 2
        # Samples that are alone in their holes fill the volume as a cloud does.
        self._in_holes = 4 * holes.count <= 3 * len(samples)
        self._at = lru_cache(maxsize=None)(self._outline)

    def holds(self, points: Array, height: float) -> Array:
        """For `points` of the plan, at a true `height`."""
        found = self._at(height) if self._in_holes and len(points) else None
        if found is None:
            return np.ones(len(points), bool)
        tree, passing, footprint = found
        held = passing[tree.query(flattened(points))[1]]
        held[~held] = footprint.holds(points[~held])
        return held

    def _outline(self, height: float) -> tuple[cKDTree, Array, Footprint] | None:
        gaps = np.maximum(np.maximum(self._bottoms - height, height - self._tops), 0)
        passing = gaps <= gaps.min()
        if passing.all():
            return None
        # An inclined hole is elsewhere at each height.
        apart = np.abs(self._heights - height)
        nearest = np.flatnonzero(apart == np.minimum.reduceat(apart, self._starts)[self._hole])
        xy = self._xy[nearest[np.unique(self._hole[nearest], return_index=True)[1]]]
        return cKDTree(xy), passing, Footprint(np.unique(xy[passing], axis=0))
