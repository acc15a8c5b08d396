"""The ground that *fans* of holes reach: those that spread out from a drive in a mine.

Such holes have no depth below a surface, as `reach` takes them to have. They stand for the rock
between them, whichever way they run.
"""

from __future__ import annotations

import itertools

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset

# Holes that mostly run flatter than 30°, as fans do underground, have no depth to speak of.
_STEEP = 0.5
# The spacing is measured at so many points, among at most so many others.
_PROBES_OF_FANS = 100
_MOST_POINTS_SEARCHED = 20_000
# So many balls are tried, and each is pushed so often.
_TRIAL_BALLS = 50_000
_PUSHES = 4
# A ball in the groove between two holes is pushed from one to the other, and never clears both.
_NEARLY_CLEAR = 0.9
# The unit vectors (26, 3) from the centre of a cube to its faces, edges and corners.
_DIRECTIONS = np.array(
    [np.divide(to, np.linalg.norm(to)) for to in itertools.product((-1, 0, 1), repeat=3) if any(to)]
)


class FanReach:
    """The ground within reach of holes that run in all directions, as those drilled underground do.

    It is the rock between the holes, and a margin around the outer ones of half the gap between
    neighbours. It is found by rolling a ball around the samples, which is too large to pass between
    two fans. What the ball sweeps is out of reach, but for that margin.

    The holes are given by points `xyz` (n, 3) along them, and the `hole` (n,) of each. Those that
    are not `of_fan` (n,) only tell how far apart the holes lie.
    """

    def __init__(self, hole: Array, xyz: Array, of_fan: Array) -> None:
        self._samples = cKDTree(xyz[of_fan])
        gap, self._radius = _spacings_of_fans(hole, xyz, of_fan)
        self._margin = gap / 2
        centres, clearances = _balls_around(self._samples, self._radius)
        self._balls = cKDTree(centres)
        # The last entry answers for a place that has no ball near it.
        self._clearances = np.r_[clearances, 0]

    def holds(self, plan: Array, heights: Array) -> Array:
        """Tell which `heights` (k, n) are reached, at each of the places of the `plan` (n, 2)."""
        xyz = np.column_stack([np.tile(plan, (len(heights), 1)), heights.ravel()])
        held = np.isfinite(self._samples.query(xyz, distance_upper_bound=self._radius)[0])
        distances, ball = self._balls.query(xyz[held], distance_upper_bound=self._radius)
        held[held] = distances >= self._clearances[ball] - self._margin
        return held.reshape(heights.shape)


def _balls_around(samples: cKDTree, radius: float) -> tuple[Array, Array]:
    """Return the centres (n, 3) of empty balls of about that `radius`, and their exact radii.

    They are tried at random beside the `samples`, and then pushed clear of any that they hold.
    """
    generator = np.random.default_rng(0)
    nearest = generator.integers(samples.n, size=_TRIAL_BALLS)
    offsets = generator.standard_normal((_TRIAL_BALLS, 3))
    for _ in range(_PUSHES):
        outwards = offsets / np.linalg.norm(offsets, axis=1, keepdims=True)
        centres = samples.data[nearest] + radius * outwards
        clearances, nearest = samples.query(centres)
        has_room = clearances > radius / 3
        centres, clearances, nearest = centres[has_room], clearances[has_room], nearest[has_room]
        offsets = centres - samples.data[nearest]
    is_clear = clearances > _NEARLY_CLEAR * radius
    return centres[is_clear], clearances[is_clear]


def _spacings_of_fans(hole: Array, xyz: Array, of_fan: Array) -> tuple[float, float]:
    """Return how far a point `of_fan` usually lies from the next hole, and from those all around.

    The holes of one fan lie much closer together than the fans do. So the second is the median,
    over the directions, of the distance to the first hole that lies that way.
    """
    marked = np.flatnonzero(of_fan)
    others = seeded_subset(len(xyz), _MOST_POINTS_SEARCHED)
    spacings = []
    for probe in marked[seeded_subset(len(marked), _PROBES_OF_FANS)]:
        offsets = xyz[others[hole[others] != hole[probe]]] - xyz[probe]
        by_direction = np.full(len(_DIRECTIONS), np.inf)
        direction = (offsets @ _DIRECTIONS.T).argmax(axis=1)
        np.minimum.at(by_direction, direction, np.linalg.norm(offsets, axis=1))
        if len(offsets):
            spacings.append((by_direction.min(), np.median(by_direction[by_direction < np.inf])))
    gap, all_around = np.median(spacings or [(0, 0)], axis=0)
    return float(gap), float(all_around)


def go_down(hole: Array, xyz: Array) -> bool:
    """Tell whether most of the drilled length is steep, given points (n, 3) along each `hole`."""
    order = np.argsort(hole, kind="stable")
    firsts = np.unique(hole[order], return_index=True)[1]
    extents = np.maximum.reduceat(xyz[order], firsts) - np.minimum.reduceat(xyz[order], firsts)
    lengths = np.linalg.norm(extents, axis=1)
    return bool(lengths[extents[:, 2] >= _STEEP * lengths].sum() >= 0.75 * lengths.sum())
