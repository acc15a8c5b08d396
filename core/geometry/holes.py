"""How the samples of a volume lie in their holes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, diagonal, quick_tree
from .axes import DETOURS, HEIGHT, PLAN, Geometry, flattened


@dataclass(frozen=True)
class Volume:
    """The way from points of the plan and true heights to the points of a volume."""

    exaggeration: float

    @property
    def geometry(self) -> Geometry:
        """Return the geometry of its points, without any detours."""
        return Geometry.of_volume(self.exaggeration)

    def points(self, plan: Array, heights: Array) -> Array:
        """Return points of the plane or the globe, raised to `heights` (n,).

        They keep their detours, since a barrier is a wall through every level.
        """
        return np.column_stack([flattened(plan), self.exaggeration * heights, plan[:, DETOURS]])


@dataclass(frozen=True)
class Holes:
    """The holes that sample a `volume`.

    `of_place` numbers the hole of each sample from 0. `step` is the usual true distance between
    the samples of one hole.
    """

    volume: Volume
    of_place: Array
    step: float

    @property
    def count(self) -> int:
        """Return the number of holes."""
        return int(self.of_place.max()) + 1


def volume_for(xyz: Array, hole: Array) -> tuple[Volume, float]:
    """Choose the exaggeration of the heights, and return its volume and the step down a hole.

    The next hole is then as far away as the geometric mean of a step and the length of a hole.
    """
    order = np.lexsort((xyz[:, HEIGHT], hole))
    heights, starts = xyz[order, HEIGHT], np.flatnonzero(np.r_[True, np.diff(hole[order]) != 0])
    steps = np.diff(heights)[np.diff(hole[order]) == 0]
    steps, lengths = steps[steps > 0], np.maximum.reduceat(heights, starts) - heights[starts]
    thickness = float(np.ptp(heights))
    # Samples that are mostly alone in their holes fill the thickness as a cloud does.
    in_holes = 4 * len(steps) >= len(heights)
    step = float(np.median(steps)) if in_holes else thickness / len(heights) ** (1 / 3)
    length = float(np.median(lengths[lengths > 0])) if in_holes else step
    collars = np.unique(xyz[order[starts], PLAN], axis=0)
    if len(collars) < 2 or not step:
        return Volume(1.0), step or 1.0
    apart = np.median(quick_tree(collars).query(collars, [min(3, len(collars))])[0])
    apart = apart if in_holes else diagonal(collars) / len(heights) ** (1 / 3)
    return Volume(float(f"{apart / np.sqrt(step * length):.2g}")), step


def folds_of_holes(hole: Array, folds: int, most: int) -> Iterator[tuple[Array, Array]]:
    """Some samples of whole holes, and all that are hidden with them. It ends once about `most` have been given."""
    rank = np.random.default_rng(0).permutation(hole.max() + 1)[hole]
    fold, given = np.where(hole < 0, -1, rank % min(folds, hole.max() + 1)), 0
    for number in range(fold.max() + 1):
        hidden = fold == number
        chosen = np.flatnonzero(hidden)
        # Many holes tell more than all the samples of a few.
        chosen = chosen[:: -(-len(chosen) // most)]
        yield chosen, hidden
        given += len(chosen)
        if given >= most:
            return
