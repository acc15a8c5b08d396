"""How the samples of a volume lie in their holes.

Samples lie far closer down a hole than the holes lie to each other. So heights are multiplied by an
*exaggeration*, which gives each sample neighbours both in its own hole and in others. A *collar* is
the place where a hole starts, and the *plan* is the survey as it is seen from above. *Detours* are
the further coordinates that barriers add, as `axes` explains.

A series through time is a volume too: its days are the heights, and its sites are the holes.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, diagonal, quick_tree
from .axes import DETOURS, HEIGHT, PLAN, PLANE, Geometry
from .ground_surface import GroundSurface

# Samples lie in holes if at least this share of them is above another of the same hole.
_LEAST_SHARE_STACKED = 0.25
# Holes from one collar have no spacing. They are outlined in so many pieces of the longest.
_PIECES_OF_A_FAN = 4


@dataclass(frozen=True)
class Volume:
    """Makes the points of a volume from places in the plan and their true heights.

    The heights are multiplied by the `exaggeration`. If it is `in_time`, they are days.
    """

    exaggeration: float
    in_time: bool = False

    @property
    def geometry(self) -> Geometry:
        """Return the geometry of its points, without any detours."""
        if self.in_time:
            return Geometry.of_series(self.exaggeration)
        return Geometry.of_volume(self.exaggeration)

    def points(self, plan: Array, geometry: Geometry | None, heights: Array) -> Array:
        """Return the points (n, d) of a `plan`, raised to `heights` (n,).

        `geometry` is that of the plan, or None for a plane. The points keep their detours, since a
        barrier is a wall through every level.
        """
        exaggerated = self.exaggeration * heights
        return np.column_stack([(geometry or PLANE).plan_of(plan), exaggerated, plan[:, DETOURS]])


@dataclass(frozen=True)
class Holes:
    """The holes that sample a `volume`.

    `of_place` numbers the hole of each sample from 0. `step` is the usual true distance between
    the samples of one hole. Messages call the holes by any `names`. The `ground` is known only if
    it is uneven.
    """

    volume: Volume
    of_place: Array
    step: float
    names: tuple[str, ...] = ()
    ground: GroundSurface | None = None

    @property
    def count(self) -> int:
        """Return the number of holes."""
        return int(self.of_place.max()) + 1

    def along(self, axis: str, points: Array) -> Array:
        """Return the true "height" of `points` (n, d), or their "depth" below the `ground`."""
        heights = points[:, HEIGHT] / self.volume.exaggeration
        if axis == "depth" and self.ground is not None:
            return self.ground.at(points[:, PLAN]) - heights
        return heights


def volume_for(xyz: Array, hole: Array, in_time: bool = False) -> tuple[Volume, float]:
    """Choose the exaggeration of the heights, and return its volume and the step down a hole.

    `xyz` (n, 3) are the samples in true distances, and `hole` (n,) numbers their holes. A *step* is
    the usual height between two samples of a hole. Once exaggerated, the geometric mean of a step
    and a hole's length equals the spacing of the holes. In a series, which is `in_time`, the step
    alone does, so that the next visit is as far away as the next site.
    """
    order = np.lexsort((xyz[:, HEIGHT], hole))
    heights = xyz[order, HEIGHT]
    in_same_hole = np.diff(hole[order]) == 0
    starts = np.flatnonzero(np.r_[True, ~in_same_hole])
    steps = np.diff(heights)[in_same_hole]
    steps = steps[steps > 0]
    lengths = np.maximum.reduceat(heights, starts) - heights[starts]
    thickness = float(np.ptp(heights))
    # Samples that are mostly alone in their holes fill the thickness as a cloud does.
    in_holes = len(steps) >= _LEAST_SHARE_STACKED * len(heights)
    samples_along_a_side = len(heights) ** (1 / 3)
    step = float(np.median(steps)) if in_holes else thickness / samples_along_a_side
    length = float(np.median(lengths[lengths > 0])) if in_holes and not in_time else step
    collars = np.unique(xyz[order[starts], PLAN], axis=0)
    if len(collars) < 2 or not step:
        return Volume(1.0, in_time), step or 1.0
    spacing = spacing_of(collars) if in_holes else diagonal(collars) / samples_along_a_side
    exaggeration = spacing / np.sqrt(step * length)
    return Volume(float(f"{exaggeration:.2g}"), in_time), step


def spacing_of(collars: Array) -> float:
    """Return the median distance from each of the distinct `collars` (n, 2) to its second nearest.

    The nearest would mislead where holes are twinned.
    """
    # The tree counts a collar as its own first neighbour.
    rank = min(3, len(collars))
    return float(np.median(quick_tree(collars).query(collars, [rank])[0]))


def folds_of_holes(
    hole: Array, folds: int, most: int, fewest_holes: int
) -> Iterator[tuple[Array, Array]]:
    """Yield folds of whole holes, until about `most` samples in `fewest_holes` have been tested.

    `hole` (n,) numbers the hole of each sample, and one with -1 is never left out. Each fold gives
    the indices of the samples to test, and a mask (n,) of all those that are hidden with them.
    """
    hole_count = hole.max() + 1
    shuffled = np.random.default_rng(0).permutation(hole_count)[hole]
    fold = np.where(hole < 0, -1, shuffled % min(folds, hole_count))
    samples_so_far = holes_so_far = 0
    for number in range(fold.max() + 1):
        hidden = fold == number
        # Many holes tell more than all the samples of a few, so a large fold is thinned.
        tested = np.flatnonzero(hidden)[:: math.ceil(hidden.sum() / most)]
        yield tested, hidden
        samples_so_far += len(tested)
        holes_so_far += len(np.unique(hole[tested]))
        if samples_so_far >= most and holes_so_far >= fewest_holes:
            return


def outline_places(hole: Array, plan: Array) -> Array:
    """Choose the samples that outline the survey from above, as evenly spaced as its holes are.

    Return their indices: one sample of each vertical hole, and a few along an inclined one. With
    all the samples, the ground between the holes would seem a gap in the survey.
    """
    _, firsts, hole = np.unique(hole, return_index=True, return_inverse=True)
    collars = np.unique(plan[firsts], axis=0)
    from_collar = np.linalg.norm(plan - plan[firsts][hole], axis=1)
    piece_length = spacing_of(collars) or from_collar.max() / _PIECES_OF_A_FAN
    piece = np.rint(from_collar / piece_length)
    # The far end stands for the last piece, so that no hole pokes out of the outline.
    farthest_first = np.lexsort((-from_collar, hole))
    toes = farthest_first[np.unique(hole[farthest_first], return_index=True)[1]]
    order = np.r_[toes[piece[toes] > 0], np.arange(len(hole))]
    _, first_of_each = np.unique(np.column_stack([hole, piece])[order], axis=0, return_index=True)
    return np.sort(order[first_of_each])
