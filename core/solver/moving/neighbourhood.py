"""The classical moving neighbourhood: each site is kriged from the samples that a `Search` finds for it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, batches, middle_one, seeded_subset
from ...cache import Cache
from ...data.sites import Sites
from ...variogram.anisotropy import Traits
from ...variogram.model import Variogram
from ..factor import at_sites
from ..geometry import LARGE, SetGeometry, SiteGeometry, set_geometry
from ..problem import Problem, Solution
from ..systems import Dual, Systems
from .joint import JointFinder
from .search import Finder, NeighbourSets, Search

# Numbers in one batch of matrices, and of site distances: enough to outweigh Python's share, and still in cache.
MATRIX_NUMBERS = 1 << 20
SITE_NUMBERS = 1 << 17
_MANY_SAMPLES = 5000


@dataclass(frozen=True)
class _Solved:
    """What the sites need of the systems of one model."""

    columns: list[int]
    model: Variogram
    dual: Dual
    systems: Systems | None
    regularised: Array
    dropped: Array


class MovingNeighbourhood:
    """All columns share one search, which follows the anisotropy of the middle model."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem, self._search, self._cache = problem, search, Cache()
        anisotropy = middle_one(problem.models).anisotropy
        self._finder = (
            Finder(problem.locations, search, anisotropy)
            if problem.traits is None
            else JointFinder(
                problem.locations, Traits(*problem.traits).variable, search, anisotropy
            )
        )

    @cached_property
    def _axes(self) -> Array:
        return np.ascontiguousarray(self._problem.locations.T)

    @cached_property
    def _values(self) -> Array:
        return self._problem.values.astype(self._precision, copy=False)

    @cached_property
    def _precision(self) -> type:
        """Single where it nearly halves the time and is safe: with many samples solving dominates, indicators need
        no more digits than their Float32 raster keeps, and a nugget bounds the condition of every system."""
        conditioned = all(
            model.nugget > 0.05 * model.sill > 1e-6 and 1e-6 < model.range < 1e9
            for model in self._problem.models
        )
        small_sets = self._finder.typical_size <= 64 and self._problem.noise is None
        many = len(self._problem.locations) >= _MANY_SAMPLES
        return (
            np.float32
            if self._problem.indicators and many and conditioned and small_sets
            else np.float64
        )

    def sites_per_tile(self, block_points: int) -> int:
        size = self._finder.typical_size
        solving = size**2 / 100 if self._finder.takes_all else size**2 * (1 + size / 32)
        operations = len(self._problem.columns_by_system) * (
            solving + 4 * size * block_points
        ) + 30 * len(self._problem.models)
        return int(np.clip(3e8 / (operations + 1000 * self._search.sectors), 16, 1 << 16))

    def cheap_to_leave_out(self, among: int, most: int) -> Array:
        return seeded_subset(among, most)

    def krige(self, sites: Sites, solution: Solution) -> None:
        if sites.left_out is not None and self._finder.takes_all:
            self._leave_one_out(sites.left_out, solution)
            return
        if sites.area and sites.block is not None:
            groups = self._finder.around_area(sites.points + sites.block[..., 0].T)
        else:
            groups = self._finder.neighbourhoods(sites.points, sites.left_out)
        for group in groups:
            size = len(group.members)
            numbers = MATRIX_NUMBERS * 8 // np.dtype(self._precision).itemsize
            for part in group.split(1 if size > LARGE else numbers // size**2):
                self._krige(part, sites, solution)

    def _solved(self, members: Array, keep_systems: bool) -> tuple[SetGeometry, list[_Solved]]:
        def make() -> tuple[SetGeometry, list[_Solved]]:
            geometry = set_geometry(
                self._axes.take(members, axis=1), self._precision, self._problem.traits_of(members)
            )
            solved = []
            for columns in self._problem.columns_by_system:
                systems = self._systems(geometry, members, columns)
                kept = systems if keep_systems else None
                solved.append(
                    _Solved(
                        columns,
                        systems.model,
                        systems.dual(),
                        kept,
                        systems.regularised,
                        systems.factor.dropped,
                    )
                )
            return geometry, solved

        return self._cache.get("global", keep_systems, make) if self._finder.takes_all else make()

    def _systems(self, geometry: SetGeometry, members: Array, columns: list[int]) -> Systems:
        return Systems(
            geometry,
            self._problem.models[columns[0]],
            np.stack([self._values[column].take(members) for column in columns], axis=1),
            None if self._problem.means is None else self._problem.means[columns],
            None if self._problem.noise is None else self._problem.noise[columns[0]].take(members),
            None
            if self._problem.drift is None
            else self._problem.drift.of_neighbours(geometry.coordinates, members),
        )

    def _krige(self, group: NeighbourSets, sites: Sites, solution: Solution) -> None:
        sets, solved = self._solved(group.members, bool(len(solution.variance)))
        population = np.bincount(group.set_of_site)
        solution.events["regularised"] += int(
            population[np.any([one.regularised for one in solved], axis=0)].sum()
        )
        # A variable with no sample in reach has no mean to estimate, and that is as it should be.
        if self._problem.traits is None:
            solution.events["drift dropped"] += int(population[solved[0].dropped].sum())
        stackable = sites.block is None and sets.size <= LARGE and self._problem.drift is None
        # Stacked, `places` is (depth, stacks) and `owners` (1, stacks). Otherwise both are (sites,).
        places, owners = group.stacked() if stackable else (group.sites, group.set_of_site)
        stacks = places.shape[-1]
        distances_per_stack = sets.size * sites.block_points * (places.size // stacks)
        distances_per_batch = SITE_NUMBERS * (4 if sets.size > LARGE else 1)
        for batch in batches(stacks, distances_per_batch // distances_per_stack):
            where = places[..., batch]
            here = sites if stackable else sites[where]
            points = np.moveaxis(sites.points.take(where, axis=0), -1, 0)
            geometry = SiteGeometry(
                sets, owners[..., batch], np.ascontiguousarray(points), here.block, here.places
            )
            drift = self._drift_at(here, geometry, group.members)
            for one in solved:
                _fill(solution, where, one, geometry, drift, ordinary=self._problem.means is None)
            if here.block is None:
                self._honour_samples(solution, where, geometry, group.members)

    def _drift_at(self, sites: Sites, geometry: SiteGeometry, members: Array) -> Array | None:
        if self._problem.drift is None:
            return None
        trend = self._problem.drift.polynomial(geometry.separations.vectors[:, 0])
        trend = trend if sites.block is None else trend.mean(axis=1)
        if sites.covariates is None:
            return trend
        return np.concatenate(
            [
                trend,
                sites.covariates
                - at_sites(self._problem.drift.covariates[:, members[0]], geometry.chosen),
            ]
        )

    def _honour_samples(
        self, solution: Solution, where: Array, geometry: SiteGeometry, members: Array
    ) -> None:
        distances = geometry.separations.lengths(self._problem.models[-1].anisotropy)
        if distances.min() > self._problem.same_place:
            return
        slot, site = np.nonzero(distances.reshape(len(members), -1) <= self._problem.same_place)
        set_of_site = np.broadcast_to(geometry.chosen, where.shape).ravel()
        solution.honour(self._problem, where.ravel()[site], members[slot, set_of_site[site]])

    def _leave_one_out(self, left_out: Array, solution: Solution) -> None:
        if self._problem.measured <= max(1, self._search.min_points):
            return
        needs_gamma = bool(len(solution.smoothing)) and self._problem.means is None

        def make() -> list[tuple[Array, Array, Array | None, bool]]:
            members = np.arange(len(self._problem.locations))[:, None]
            geometry = set_geometry(self._axes[..., None], traits=self._problem.traits_of(members))
            every = (
                self._systems(geometry, members, columns)
                for columns in self._problem.columns_by_system
            )
            return [
                (*systems.leave_one_out(needs_gamma), bool(systems.regularised[0]))
                for systems in every
            ]

        results = self._cache.get("leave one out", needs_gamma, make)
        solution.events["regularised"] += len(left_out) * any(
            regularised for *_, regularised in results
        )
        for columns, (error, variance, mean_gamma, _) in zip(
            self._problem.columns_by_system, results
        ):
            solution.estimate[columns] = (self._problem.values[columns] + error)[:, left_out]
            own = variance[left_out] - self._problem.noise_of(left_out, columns)
            if len(solution.variance):
                solution.variance[columns] = own
            if len(solution.smoothing):
                nugget = self._problem.models[columns[0]].nugget
                solution.smoothing[columns] = (
                    own if mean_gamma is None else 2 * (mean_gamma[left_out] + nugget) - own
                )


def _fill(
    solution: Solution,
    where: Array,
    solved: _Solved,
    geometry: SiteGeometry,
    drift: Array | None,
    ordinary: bool,
) -> None:
    gamma = geometry.gamma(solved.model)
    for column, estimate in zip(
        solved.columns, solved.dual.estimate(gamma, drift, geometry.chosen)
    ):
        solution.estimate[column][where] = estimate
    if solved.systems is None:
        return
    whitened, between = solved.systems.whiten(gamma, drift, geometry.chosen)
    for column in solved.columns:
        solution.variance[column][where] = np.maximum(
            between + geometry.own_variance(solved.model), 0.0
        )
    if len(solution.smoothing):
        mean_gamma = (
            np.einsum("k...,k...->...", solved.systems.weights(whitened, geometry.chosen), gamma)
            if ordinary
            else between
        )
        for column in solved.columns:
            solution.smoothing[column][where] = 2 * mean_gamma - between + solved.model.nugget
