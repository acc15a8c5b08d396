"""How far down a survey speaks: the ground that its holes reach.

Kriging gives a value everywhere, also in the air and far below the deepest hole. A volume counts
only what lies within reach. Depths are measured from the ground surface, so that holes of equal
length on a slope reach a slab that follows it.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, corners, seeded_subset
from ..geometry.footprint import Footprint
from ..geometry.holes import outline_places, spacing_of

# An inclined hole is elsewhere at each depth. Its place is looked up in so many bands of depth.
_BANDS = 16
_NEIGHBOURS = 8
_MOST_OF_THEM = 0.75
_FEWEST_QUADRANTS = 3
# In spacings. The far corner of a square is 1.41 of them away.
_WIDEST_GAP = 1.5
# A depth was sampled all over the survey if at least this share of the holes get there, and nearly
# every hole has one of them among the neighbours that would hold three by chance.
_SPARSEST_DESIGN = 0.1
_NEARLY_EVERY = 0.9
# A design has holes of about so many lengths at most. Two ends are the same to within this share of
# the survey's depth.
_DEPTHS_OF_A_DESIGN = 3
_SAME_END = 0.002
_MOST_DEPTHS_TESTED = 128
_MOST_HOLES_TESTED = 500
_PROBES_A_SIDE = 60


class Reach:
    """The ground within reach of holes that go down from the surface.

    Each hole speaks for the ground that is nearest to it, down to its toe. Where a hole stopped may
    be where the ore ends, so the ground under it is reached only on better evidence:

    - Most of the holes around were sampled at that depth.
    - Far longer holes pass it on three of its four sides.
    - One that was sampled there is as near as the survey's ground usually lies to a hole.
    - The short holes stopped by design, at the same few depths, and the others lie all among them.

    The holes are given by points along their sampled lengths, ends included: the `hole` (n,) of
    each, its place in the `plan` (n, 2), and its `depth` (n,) below the surface.
    """

    def __init__(self, hole: Array, plan: Array, depth: Array) -> None:
        order = np.lexsort((depth, hole))
        self._hole = np.unique(hole[order], return_inverse=True)[1]
        self._plan = plan[order]
        self._depth = depth[order]
        self._firsts = np.searchsorted(self._hole, np.arange(self._hole[-1] + 1))
        self._tops = self._depth[self._firsts]
        self._toes = np.maximum.reduceat(self._depth, self._firsts)

        self._bands = np.linspace(depth.min(), depth.max(), _BANDS + 1)
        middles = (self._bands[1:] + self._bands[:-1]) / 2
        self._holes_in_band = [cKDTree(self._places_at(middle)) for middle in middles]
        self._least_reach = _usual_distance(self._hole, self._plan)

        ends = np.unique(np.r_[self._tops, self._toes])
        kept = np.unique(np.linspace(0, len(ends) - 1, _MOST_DEPTHS_TESTED + 1).astype(int))
        self._stretches = ends[kept]
        self._is_whole = self._sampled_all_over((ends[kept][1:] + ends[kept][:-1]) / 2)

    def holds(self, plan: Array, depths: Array) -> Array:
        """Tell which `depths` (k, n) are reached, under each of the places of the `plan` (n, 2)."""
        stretch = np.searchsorted(self._stretches, depths, "right")
        held = np.r_[False, self._is_whole, False][stretch]
        undecided = ~held & (depths >= self._stretches[0]) & (depths < self._stretches[-1])
        band_of = np.searchsorted(self._bands[1:-1], depths)
        for band in np.unique(band_of[undecided]):
            level, place = np.nonzero(undecided & (band_of == band))
            places, place_of_depth = np.unique(place, return_inverse=True)
            held[level, place] = self._near_sampled_holes(
                band, plan[places], place_of_depth, depths[level, place]
            )
        return held

    def _near_sampled_holes(self, band: int, plan: Array, place: Array, depth: Array) -> Array:
        """Tell whether the holes around reach each `depth`, under its `place` in the `plan`."""
        holes = self._holes_in_band[band]
        nearest = holes.query(plan, range(1, min(_NEIGHBOURS, holes.n) + 1))[1][place]
        sampled = self._sampled_at(depth[:, None], nearest)
        held = sampled[:, 0] | (sampled.mean(axis=1) >= _MOST_OF_THEM)
        held[~held] = self._near_longer_holes(
            band, plan, place[~held], depth[~held], own=nearest[~held, :1]
        )
        return held

    def _near_longer_holes(
        self, band: int, plan: Array, place: Array, depth: Array, own: Array
    ) -> Array:
        """Tell whether other holes reach each `depth` that the nearest, its `own` (n, 1), does not.

        They are sought among those that get to this `band`, so that no crowd of short holes hides
        them. A hole is far longer than another if it passes its end by twice that one's length, or
        by its distance from the place.
        """
        top, bottom = self._bands[band : band + 2]
        in_band = np.flatnonzero((self._tops <= bottom) & (self._toes >= top))
        if not len(in_band):
            return np.zeros(len(depth), bool)
        tree = cKDTree(self._holes_in_band[band].data[in_band])
        distances, nearest = tree.query(plan, range(1, min(_NEIGHBOURS, tree.n) + 1))
        quadrant = ((tree.data[nearest] > plan[:, None]) @ [1, 2])[place]
        distances, others = distances[place], in_band[nearest[place]]
        sampled = self._sampled_at(depth[:, None], others)

        beyond_its_end = np.where(
            depth[:, None] < self._tops[own],
            self._tops[own] - self._tops[others],
            self._toes[others] - self._toes[own],
        )
        own_length = self._toes[own] - self._tops[own]
        passes = sampled & (beyond_its_end >= np.minimum(distances, 2 * own_length))
        # Across a gap among those holes they enclose nothing.
        passes &= distances <= _WIDEST_GAP * spacing_of(tree.data)
        sides = sum((passes & (quadrant == number)).any(axis=1) for number in range(4))
        is_beside_one = (sampled & (distances < self._least_reach)).any(axis=1)
        return (sides >= _FEWEST_QUADRANTS) | is_beside_one

    def _sampled_at(self, depth: Array, holes: Array) -> Array:
        return (self._tops[holes] <= depth) & (depth < self._toes[holes])

    def _sampled_all_over(self, depths: Array) -> Array:
        """Tell for each of the `depths` whether the holes that get there lie among all the rest."""
        holes = self._holes_in_band[0]
        tested = holes.data[seeded_subset(holes.n, _MOST_HOLES_TESTED)]
        most = min(round(3 / _SPARSEST_DESIGN), holes.n)
        _, nearest = holes.query(tested, range(1, most + 1))
        is_whole = np.zeros(len(depths), bool)
        sampled_by_depth = self._sampled_at(depths[:, None], np.arange(holes.n))
        for number, sampled in enumerate(sampled_by_depth):
            # Among fewer holes, three neighbours' worth would be most of the survey.
            are_enough = sampled.sum() >= max(_SPARSEST_DESIGN * holes.n, 6)
            if sampled.all() or (are_enough and self._stopped_by_design(depths[number], ~sampled)):
                has_one_near = sampled[nearest[:, : round(3 / sampled.mean())]].any(axis=1)
                is_whole[number] = has_one_near.mean() >= _NEARLY_EVERY
        # A depth that passes by chance, under others that do not, would float as a slab.
        run = np.cumsum(~is_whole)
        return is_whole & (run == run[sampled_by_depth.sum(axis=1).argmax()])

    def _stopped_by_design(self, depth: float, lack_it: Array) -> bool:
        """Tell whether the holes that `lack_it` end, or start, at the same few depths."""
        ends = np.where(depth < self._tops, self._tops, self._toes)[lack_it]
        _, counts = np.unique(np.rint(ends / np.ptp(self._bands) / _SAME_END), return_counts=True)
        return bool(((counts / len(ends)) ** 2).sum() >= 1 / _DEPTHS_OF_A_DESIGN)

    def _places_at(self, depth: float) -> Array:
        """Return where (holes, 2) each hole comes closest to a `depth`."""
        closest_first = np.lexsort((np.abs(self._depth - depth), self._hole))
        return self._plan[closest_first[self._firsts]]


def _usual_distance(hole: Array, plan: Array) -> float:
    """Return the median distance in plan from the ground of a survey to its nearest hole."""
    if not np.ptp(plan, axis=0).any():
        return 0.0
    outline = plan[outline_places(hole, plan)]
    eastings, northings = np.linspace(*corners(plan), _PROBES_A_SIDE).T
    probes = np.stack(np.meshgrid(eastings, northings), axis=-1).reshape(-1, 2)
    inside = probes[Footprint(outline).holds(probes)]
    return float(np.median(cKDTree(outline).query(inside)[0])) if len(inside) else 0.0


def share_unknown(
    hole: Array, plan: Array, cells: Array, sizes: Array, variogram_range: float
) -> float:
    """Return the share of a volume that the holes tell nothing of.

    Its `cells` (n, 2), of those `sizes`, then lie beyond the `variogram_range` from all samples.
    They also lie in a gap of over twice the holes' spacing, since holes that are spread evenly are
    a fair sample of the ground between them, even where it has no pattern. The samples are given
    by their `hole` and their place in the `plan`.
    """
    outline = plan[outline_places(hole, plan)]
    distances = cKDTree(outline).query(cells)[0]
    is_unknown = distances > max(variogram_range, 2 * spacing_of(np.unique(outline, axis=0)))
    return float(sizes[is_unknown].sum() / sizes.sum())
