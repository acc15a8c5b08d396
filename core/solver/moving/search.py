"""Which samples each site is kriged from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ... import limits
from ...arrays import Array, batches, seeded_subset
from ...cache import Cache
from ...errors import InputError
from ...messages import tr
from ...variogram.anisotropy import Directions
from .sectors import SectorSearch, rank_in_runs
from .shortcut import nearest_by_patch

_SECTOR_CANDIDATES = 512


@dataclass(frozen=True)
class Search:
    """The neighbourhood of a site. Nearness follows the model's anisotropy, and `radius` lies along its major axis.

    max_points  the nearest samples to use; 0 for all
    min_points  a site with fewer is left empty
    radius      0 for unlimited
    sectors     0, 4 or 8: each sector gives at most its share of `max_points`
    """

    max_points: int = 32
    min_points: int = 1
    radius: float = 0.0
    sectors: int = 0

    def __post_init__(self) -> None:
        if (
            min(self.max_points, self.min_points) < 0
            or not self.radius >= 0
            or self.sectors not in (0, 4, 8)
        ):
            raise InputError(
                tr("Neighbour counts and the radius cannot be negative, and sectors are 0, 4 or 8.")
            )
        if 0 < self.max_points < self.min_points:
            raise InputError(
                tr(
                    "The minimum number of neighbours is above the maximum. Lower the one or raise the other."
                )
            )


@dataclass(frozen=True)
class NeighbourSets:
    """Sites grouped by their neighbours: `members` (k, sets), and for the sites at `sites` the set of each,
    ascending."""

    members: Array
    sites: Array
    set_of_site: Array

    def stacked(self) -> tuple[Array, Array]:
        """The sites in stacks of one set each, (depth, stacks), and the set of each stack, (1, stacks).

        What a set's sites share is then fetched once a stack and not once a site. A last site is repeated to fill up.
        """
        population = np.bincount(self.set_of_site)
        depth = int(np.clip(len(self.sites) // (4 * len(population)), 1, 16))
        if depth == 1:
            return self.sites, self.set_of_site
        stacks_per_set, set_ends = -(-population // depth), np.cumsum(population)
        set_of_stack = np.repeat(np.arange(len(population)), stacks_per_set)
        first_stack_of_set = np.cumsum(stacks_per_set) - stacks_per_set
        rank_in_set = np.arange(len(set_of_stack)) - first_stack_of_set[set_of_stack]
        stack_starts = (set_ends - population)[set_of_stack] + depth * rank_in_set
        positions = np.minimum(
            stack_starts + np.arange(depth)[:, None], set_ends[set_of_stack] - 1
        )  # (depth, stacks)
        return self.sites[positions], set_of_stack[None]

    def split(self, most: float) -> Iterator[NeighbourSets]:
        for sets in batches(self.members.shape[1], most):
            first, last = np.searchsorted(self.set_of_site, [sets.start, sets.stop])
            yield NeighbourSets(
                self.members[:, sets],
                self.sites[first:last],
                self.set_of_site[first:last] - sets.start,
            )


class Finder:
    """Carries out a `Search` among `locations`."""

    def __init__(
        self, locations: Array, search: Search, anisotropy: Directions, origin: Array | None = None
    ) -> None:
        self._search, self._anisotropy = search, anisotropy
        self._origin = locations.min(axis=0) if origin is None else origin
        self._count = len(locations)
        self._tree = cKDTree(self._stretched(locations), balanced_tree=False)
        self._radius = search.radius * (1 + 1e-12) or np.inf
        self._most = min(search.max_points or self._count, self._count)
        self._sectors = search.sectors if search.max_points else 0
        self._share, self._cache = -(-search.max_points // (search.sectors or 1)), Cache()
        self.takes_all = self._most == self._count and self._radius == np.inf and not self._sectors
        self.typical_size = self._most
        if self._radius < np.inf and self._most > 64:
            self.typical_size = self._most_within_radius(
                self._tree.data[seeded_subset(self._count, 200)]
            )
        self._check_size(self.typical_size)

    def neighbourhoods(
        self, points: Array, left_out: Array | None = None
    ) -> Iterator[NeighbourSets]:
        """The sites that have enough neighbours, in one group for each number of neighbours."""
        sets, set_of_site = self._sets(self._stretched(points), left_out)
        sizes = (sets < self._count).sum(axis=1)
        # Sixteen-bit keys get numpy's radix sort.
        order = np.argsort(
            set_of_site.astype(np.uint16) if len(sets) <= 1 << 16 else set_of_site, kind="stable"
        )
        ordered = set_of_site[order]
        for size in np.unique(sizes[sizes >= max(1, self._search.min_points)]):
            chosen = sizes == size
            within = chosen[ordered]
            members = np.ascontiguousarray(sets[chosen, :size].T)
            yield NeighbourSets(members, order[within], (np.cumsum(chosen) - 1)[ordered[within]])

    def around_area(self, points: Array) -> Iterator[NeighbourSets]:
        """One neighbourhood for a whole area: those of its points together, thinned from the farthest if too many."""
        members = np.arange(self._count)
        if not self.takes_all:
            by_rank = self._nearest(self._stretched(points), None).T.ravel()
            found, first = np.unique(by_rank[by_rank < self._count], return_index=True)
            members = np.sort(found[np.argsort(first)[: limits.NEIGHBOURS]])
        if len(members) >= max(1, self._search.min_points):
            yield NeighbourSets(members[:, None], np.zeros(1, np.intp), np.zeros(1, np.intp))

    def _stretched(self, points: Array) -> Array:
        # Arithmetic along a last axis of two is slow, so the axes are kept apart in memory.
        return self._anisotropy.stretch(np.ascontiguousarray(points.T) - self._origin[:, None]).T

    def _sets(self, points: Array, left_out: Array | None) -> tuple[Array, Array]:
        """The distinct neighbour sets as sorted rows, padded with the sample count, and the set of each point."""
        if left_out is not None or self._sectors or self._most == self._count:
            if self.takes_all and left_out is None:
                return np.arange(self._count)[None], np.zeros(len(points), np.intp)
            return distinct_rows(self._nearest(points, left_out))
        rows, row_of_point = nearest_by_patch(
            self._tree, points, min(self._most, self.typical_size), self._radius
        )
        if self.typical_size < self._most:
            rows, row_of_point = rows[:0], np.full(len(points), -1)
        unsettled = np.flatnonzero(row_of_point < 0)
        row_of_point[unsettled] = len(rows) + np.arange(len(unsettled))
        queried = self._nearest(points[unsettled], None)
        sets, set_of_row = distinct_rows(np.concatenate([rows, queried]) if len(rows) else queried)
        return sets, set_of_row[row_of_point]

    def _nearest(self, points: Array, left_out: Array | None) -> Array:
        """The neighbours of each point, nearest first."""
        if self._sectors:
            return self._by_sector(points, left_out)
        most = self._most
        if self._radius < np.inf and most > 64 and len(points):
            most = self._most_within_radius(points)
            self._check_size(most)
        return self._query(points, most, left_out)

    def _query(self, points: Array, most: int, left_out: Array | None) -> Array:
        asked = most + (left_out is not None)
        found = self._tree.query(points, asked, distance_upper_bound=self._radius)[1].reshape(
            len(points), asked
        )
        return (
            found
            if left_out is None
            else first_kept(found, found != left_out[:, None], most, self._count)
        )

    def _by_sector(self, points: Array, left_out: Array | None) -> Array:
        """Ever more of the nearest samples are tried, and sectors that they do not fill are searched on their own."""
        last = min(self._count, max(_SECTOR_CANDIDATES, 4 * self._most))
        nearest = np.empty((len(points), self._most), np.intp)
        pending, asked = np.arange(len(points)), min(2 * self._most, last)
        while len(pending):
            settled = np.empty(len(pending), bool)
            for batch in batches(len(pending), 500_000 // asked):
                rows = pending[batch]
                own = None if left_out is None else left_out[rows]
                found = self._query(points[rows], asked, own)
                keep, unfilled = self._shares_of_sectors(points[rows], found)
                nearest[rows] = first_kept(found, keep, self._most, self._count)
                settled[batch] = (
                    (keep.sum(axis=1) >= self._most)
                    | (found[:, -1] == self._count)
                    | (asked == self._count)
                )
                if asked == last and not settled[batch].all():
                    unfilled[settled[batch]] = False
                    nearest[rows] = self._completed(points[rows], nearest[rows], unfilled, own)
            pending, asked = pending[~settled & (asked < last)], min(4 * asked, last)
        return nearest

    def _shares_of_sectors(self, points: Array, found: Array) -> tuple[Array, Array]:
        """Which of `found` (n, candidates) are within their sector's share, and the sectors (n, sectors) left short."""
        offset = self._tree.data.take(found, axis=0, mode="clip") - points[:, None]
        turn = np.arctan2(offset[..., 0], offset[..., 1]) / (2 * np.pi)
        sector = np.where(found < self._count, np.floor(turn * self._sectors) % self._sectors, -1)
        keep, unfilled = np.zeros(found.shape, bool), np.empty((len(found), self._sectors), bool)
        for number in range(self._sectors):
            inside = sector == number
            so_far = np.cumsum(inside, axis=1, dtype=np.int16)
            keep |= inside & (so_far <= self._share)
            unfilled[:, number] = so_far[:, -1] < self._share
        return keep, unfilled

    def _completed(
        self, points: Array, nearest: Array, unfilled: Array, left_out: Array | None
    ) -> Array:
        """`nearest` (n, most), with the farther samples of the `unfilled` sectors in its empty places."""
        search = self._cache.get(
            "sectors", None, lambda: SectorSearch(self._tree.data.T, self._sectors, self._radius)
        )
        asking, sectors = np.nonzero(unfilled)
        query, sample = search.nearest(
            points[asking].T, sectors, self._share, None if left_out is None else left_out[asking]
        )
        row = asking[query]
        new = (nearest[row] != sample[:, None]).all(axis=1)
        row, sample = row[new], sample[new]
        order = np.lexsort((((self._tree.data[sample] - points[row]) ** 2).sum(axis=1), row))
        row, sample = row[order], sample[order]
        slot = (nearest < self._count).sum(axis=1)[row] + rank_in_runs(row)
        fits = slot < self._most
        nearest[row[fits], slot[fits]] = sample[fits]
        return nearest

    def _most_within_radius(self, points: Array) -> int:
        return int(
            np.clip(
                self._tree.query_ball_point(points, self._radius, return_length=True).max(),
                1,
                self._most,
            )
        )

    def _check_size(self, size: int) -> None:
        limit = limits.GLOBAL_SAMPLES if self.takes_all else limits.NEIGHBOURS
        if size > limit:
            raise InputError(
                tr(
                    "A neighbourhood of {size} samples is past the limit of {limit}. Set MAX_POINTS to about 32: the "
                    "map will hardly differ.",
                    size=size,
                    limit=limit,
                )
            )


def first_kept(found: Array, keep: Array, most: int, padding: int) -> Array:
    """The first `most` kept entries of each row."""
    order = np.argsort(~keep, axis=1, kind="stable")[:, :most]
    return np.take_along_axis(np.where(keep, found, padding), order, axis=1)


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The distinct sets among `rows`, and the set of each row."""
    rows = np.sort(rows.astype(np.int32), axis=1)
    # Sorting one hash a row is far quicker than sorting rows. Comparing rows afterwards keeps the grouping exact.
    multipliers = np.random.default_rng(0).integers(1 << 62, size=rows.shape[1]) | 1
    order = np.argsort(np.einsum("nk,k->n", rows, multipliers))
    ordered = rows.take(order, axis=0)
    starts = np.r_[True, (ordered[1:] != ordered[:-1]).any(axis=1)]
    set_of_row = np.empty(len(rows), np.intp)
    set_of_row[order] = np.cumsum(starts) - 1
    return ordered[starts], set_of_row
