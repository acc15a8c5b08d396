"""How far down a survey speaks: the ground that its holes reach.

Kriging gives a value everywhere, also in the air and far below the deepest hole. A volume counts
only what lies within reach. Depths are measured from the ground surface, so that holes of equal
length on a slope reach a slab that follows it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, corners, seeded_subset
from ..geometry.footprint import Footprint
from ..geometry.holes import outline_places, spacing_of

# An inclined hole is elsewhere at each depth. Its place is looked up in so many bands of depth.
_BANDS = 16
_NEIGHBOURS = 8
# Ground is enclosed if this share of the neighbours are deeper, or if longer ones pass it in so
# many quadrants.
_MOST_OF_THEM = 0.75
_FEWEST_QUADRANTS = 3
# Those may lie so many of their spacings away. The far corner of a square is at 1.41.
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


class _Evidence(NamedTuple):
    """Whether some ground `is_drilled`, if only by design, and whether it `is_enclosed`."""

    is_drilled: Array
    is_enclosed: Array


class Reach:
    """The ground within reach of holes that go down from the surface.

    Each hole *drills* the ground that is nearest to it, down to its toe, and also any that is as
    near to it as the survey's ground usually lies to a hole. Where a hole stopped may be where the
    ore ends, so the ground under it is reached only on better evidence:

    - The short holes stopped by design, at the same few depths, and the others lie all among them.
    - It is *enclosed*: most holes around are deeper, or far longer ones pass on three of its sides.

    Under each place the reached ground makes one *body*, whose small voids are filled. Enclosed
    ground that would float apart from it is left out.

    The holes are given by points along their sampled lengths, ends included: the `hole` (n,) of
    each, its place in the `plan` (n, 2), and its `depth` (n,) below the surface.
    """

    def __init__(self, hole: Array, plan: Array, depth: Array) -> None:
        order = np.lexsort((depth, hole))
        self._hole = np.unique(hole[order], return_inverse=True)[1]
        self._plan = plan[order]
        self._depth = depth[order]
        self._firsts = np.searchsorted(self._hole, np.arange(self._hole[-1] + 1))
        self._tops = _with_a_common_start(self._depth[self._firsts], self._depth)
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
        evidence = self._evidence(plan, depths)
        in_doubt = np.flatnonzero(~evidence.is_drilled.all(axis=0))
        places, place = np.unique(plan[in_doubt], axis=0, return_inverse=True)
        top, bottom = self._body_under(places)[:, place.ravel()]
        depth = depths[:, in_doubt]
        # The body is known at the middles of the bands, and ends somewhere within the outer two.
        # One that is too thin to reach the first middle may lie above it.
        half = (self._bands[1] - self._bands[0]) / 2
        touches_it = (top - half <= depth) & (depth < np.maximum(bottom, self._bands[0]) + half)
        held = evidence.is_drilled
        held[:, in_doubt] |= (top <= depth) & (depth <= bottom)
        held[:, in_doubt] |= touches_it & evidence.is_enclosed[:, in_doubt]
        return held

    def _body_under(self, plan: Array) -> Array:
        """Return the top and the bottom (2, n) of the body, as the middles of its outer bands.

        It grows from the first band that is drilled, or else from the surface, for as far as that
        adds more reached bands than others. An empty body has its top below its bottom.
        """
        band = self._bands[1] - self._bands[0]
        middles = self._bands[0] + band * (np.arange(-1, _BANDS) + 0.5)
        evidence = self._evidence(plan, middles[1:, None] + np.zeros(len(plan)))
        votes = np.where(evidence.is_drilled | evidence.is_enclosed, 1, -1)
        # These are the sums of the votes above each edge of the bands. The votes between two edges
        # sum to most where the upper tally is least, and the lower one greatest.
        tallies = np.pad(np.cumsum(votes, axis=0), ((1, 0), (0, 0)))
        edges = np.arange(_BANDS + 1)[:, None]
        seed = evidence.is_drilled.argmax(axis=0)
        upper_edge = np.where(edges <= seed, tallies, _BANDS).argmin(axis=0)
        lower_edge = np.where(edges >= seed, tallies, -_BANDS).argmax(axis=0)
        return np.array([middles[upper_edge] + band, middles[lower_edge]])

    def _evidence(self, plan: Array, depths: Array) -> _Evidence:
        """Tell what speaks for each of the `depths` (k, n) under the places of the `plan`."""
        stretch = np.searchsorted(self._stretches, depths, "right")
        is_drilled = np.r_[False, self._is_whole, False][stretch]
        is_enclosed = np.zeros(depths.shape, bool)
        undecided = ~is_drilled & (depths >= self._stretches[0]) & (depths < self._stretches[-1])
        band_of = np.searchsorted(self._bands[1:-1], depths)
        for band in np.unique(band_of[undecided]):
            level, place = np.nonzero(undecided & (band_of == band))
            depth = depths[level, place]
            holes = self._holes_in_band[band]
            places, row = np.unique(place, return_inverse=True)
            nearest = holes.query(plan[places], range(1, min(_NEIGHBOURS, holes.n) + 1))[1][row]
            sampled = self._sampled_at(depth[:, None], nearest)
            is_drilled[level, place] = sampled[:, 0]
            is_enclosed[level, place] = sampled.mean(axis=1) >= _MOST_OF_THEM

            lacks = ~sampled[:, 0]
            places, row = np.unique(place[lacks], return_inverse=True)
            of_others = self._of_longer_holes(
                band, plan[places], row, depth[lacks], own=nearest[lacks, :1]
            )
            is_drilled[level[lacks], place[lacks]] = of_others.is_drilled
            is_enclosed[level[lacks], place[lacks]] |= of_others.is_enclosed
        return _Evidence(is_drilled, is_enclosed)

    def _of_longer_holes(
        self, band: int, plan: Array, place: Array, depth: Array, own: Array
    ) -> _Evidence:
        """Tell what other holes say of each `depth` that the nearest, its `own` (n, 1), lacks.

        They are sought among those that get to this `band`, so that no crowd of short holes hides
        them. A hole is far longer than another if it passes its end by twice that one's length, or
        by its distance from the place.
        """
        evidence = _Evidence(*np.zeros((2, len(depth)), bool))
        top, bottom = self._bands[band : band + 2]
        in_band = np.flatnonzero((self._tops <= bottom) & (self._toes >= top))
        if not (len(in_band) and len(depth)):
            return evidence
        tree = cKDTree(self._holes_in_band[band].data[in_band])
        widest_gap = _WIDEST_GAP * spacing_of(tree.data)
        distances, nearest = tree.query(plan, range(1, min(_NEIGHBOURS, tree.n) + 1))
        quadrant = (tree.data[nearest] > plan[:, None]) @ [1, 2]
        # Most of a deep band is far from all its holes, and needs no closer look.
        in_range = (distances <= widest_gap).sum(axis=1) >= _FEWEST_QUADRANTS
        near = np.flatnonzero((in_range | (distances[:, 0] < self._least_reach))[place])
        place, depth, own = place[near], depth[near], own[near]
        distances, quadrant, others = distances[place], quadrant[place], in_band[nearest[place]]
        sampled = self._sampled_at(depth[:, None], others)

        beyond_its_end = np.where(
            depth[:, None] < self._tops[own],
            self._tops[own] - self._tops[others],
            self._toes[others] - self._toes[own],
        )
        own_length = self._toes[own] - self._tops[own]
        passes = sampled & (beyond_its_end >= np.minimum(distances, 2 * own_length))
        # Across a gap among those holes they enclose nothing.
        passes &= distances <= widest_gap
        sides = sum((passes & (quadrant == number)).any(axis=1) for number in range(4))
        evidence.is_enclosed[near] = sides >= _FEWEST_QUADRANTS
        evidence.is_drilled[near] = (sampled & (distances < self._least_reach)).any(axis=1)
        return evidence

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
        # This is the chance that two of them share an end, which is 1 / k for k common ends.
        return bool(((counts / len(ends)) ** 2).sum() >= 1 / _DEPTHS_OF_A_DESIGN)

    def _places_at(self, depth: float) -> Array:
        """Return where (holes, 2) each hole comes closest to a `depth`."""
        closest_first = np.lexsort((np.abs(self._depth - depth), self._hole))
        return self._plan[closest_first[self._firsts]]


def _with_a_common_start(tops: Array, depths: Array) -> Array:
    """Raise to the usual top those `tops` that lie less than a sample below it.

    A profile that skipped its first few centimetres would otherwise leave a notch in the ground.
    The `depths` run down one hole after another.
    """
    steps = np.diff(depths)
    step = np.median(steps[steps > 0]) if (steps > 0).any() else 0.0
    usual = np.sort(tops)[(len(tops) - 1) // 2]
    return np.where(tops < usual + step, np.minimum(tops, usual), tops)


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
