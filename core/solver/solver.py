"""Kriging of one or many variables at any sites: the engine under values, indicators, classes and validation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, batches, diagonal
from ..errors import InputError
from ..messages import tr
from ..survey.sites import Sites
from ..variogram.model import Variogram
from .cache import Cache
from .drift import Drift
from .factor import LARGE, at_sites
from .geometry import SetGeometry, SiteGeometry
from .search import Finder, Neighbourhoods, Search
from .systems import Dual, Systems

# Numbers in one batch of matrices, and of site distances: enough to outweigh Python's share, few enough to stay in
# cache.
MATRIX_NUMBERS = 1 << 20
SITE_NUMBERS = 1 << 17
_MANY_SAMPLES = 5000


@dataclass(frozen=True)
class Solution:
    """Arrays of shape (columns, sites), with no rows if they were not asked for.

    `smoothing` is the variance of a point value less that of the estimate.
    """

    estimate: Array
    variance: Array
    smoothing: Array
    on_sample: Array
    events: Counter[str]


@dataclass(frozen=True)
class _Solved:
    """What the sites need of the systems of one model."""

    columns: list[int]
    model: Variogram
    dual: Dual
    systems: Systems | None
    steadied: Array
    dropped: Array


@dataclass(frozen=True)
class Solver:
    """Kriges each row of `values` (columns, samples) with its model. All rows share one neighbour search.

    `means` (columns,) makes it simple kriging. `noise` (columns, samples) holds the error variances of soft samples.
    `indicators` says that the values lie from 0 to 1.
    """

    locations: Array
    values: Array
    models: Sequence[Variogram]
    search: Search
    means: Array | None = None
    noise: Array | None = None
    drift: Drift | None = None
    indicators: bool = False
    _cache: Cache = field(default_factory=Cache, init=False, repr=False)

    def __post_init__(self) -> None:
        if self.means is not None and not all(model.bounded for model in self.models):
            raise InputError(
                tr("Simple kriging needs a model with a sill. Use ordinary kriging with linear and power models.")
            )
        if self.means is not None and self.drift is not None:
            raise InputError(
                tr("A trend or covariates take the place of a known mean. Use ordinary kriging with them.")
            )
        self.finder  # noqa: B018 - an oversized neighbourhood is refused now, before any work

    @property
    def finder(self) -> Finder:
        middle = self.models[len(self.models) // 2]
        return self._cache.get("finder", None, lambda: Finder(self.locations, self.search, middle.anisotropy))

    @cached_property
    def _axes(self) -> Array:
        return np.ascontiguousarray(self.locations.T)

    @cached_property
    def _values(self) -> Array:
        return self.values.astype(self._precision, copy=False)

    @cached_property
    def _same_place(self) -> float:
        return 1e-10 * diagonal(self.locations) + 1e-15 * float(np.abs(self.locations).max())

    @cached_property
    def _precision(self) -> type:
        """Single where it nearly halves the time and is safe: with many samples solving dominates, indicators need
        no more digits than their Float32 raster keeps, and a nugget bounds the condition of every system."""
        conditioned = all(model.nugget > 0.05 * model.sill > 1e-6 and 1e-6 < model.range < 1e9 for model in self.models)
        small_sets = self.finder.typical_size <= 64 and self.noise is None
        many = len(self.locations) >= _MANY_SAMPLES
        return np.float32 if self.indicators and many and conditioned and small_sets else np.float64

    @cached_property
    def columns_by_system(self) -> list[list[int]]:
        if self.noise is not None:
            return [[column] for column in range(len(self.models))]
        return [
            [column for column, other in enumerate(self.models) if other == model]
            for model in dict.fromkeys(self.models)
        ]

    def sites_per_tile(self, block_points: int = 1) -> int:
        size = self.finder.typical_size
        solving = size**2 / 100 if self.finder.takes_all else size**2 * (1 + size / 32)
        operations = len(self.columns_by_system) * (solving + 4 * size * block_points) + 30 * len(self.models)
        return int(np.clip(3e8 / (operations + 1000 * self.search.sectors), 16, 1 << 16))

    def solve(self, sites: Sites, variance: bool = False, smoothing: bool = False) -> Solution:
        self._check(sites)
        if sites.hidden is not None:
            hidden = sites.hidden
            among = self._cache.get("among", hidden.tobytes(), lambda: self._without(hidden))
            return among.solve(replace(sites, hidden=None), variance, smoothing)
        estimates, variances, smoothings = (
            np.full((len(self.models) * wanted, len(sites)), np.nan)
            for wanted in (True, variance or smoothing, smoothing)
        )
        solution = Solution(estimates, variances, smoothings, np.zeros(len(sites), bool), Counter())
        if not len(sites):
            return solution
        if sites.left_out is not None and self.finder.takes_all:
            self._leave_one_out(sites.left_out, solution)
            return solution
        if sites.area and sites.block is not None:
            groups = self.finder.around_area(sites.points + sites.block[..., 0].T)
        else:
            groups = self.finder.neighbourhoods(sites.points, sites.left_out)
        for group in groups:
            size = len(group.members)
            for part in group.split(
                1 if size > LARGE else MATRIX_NUMBERS * 8 // np.dtype(self._precision).itemsize // size**2
            ):
                self._krige(part, sites, solution)
        return solution

    def _check(self, sites: Sites) -> None:
        expected = 0 if self.drift is None else len(self.drift.covariates)
        if (0 if sites.covariates is None else len(sites.covariates)) != expected:
            raise InputError(
                tr("The samples have {count} covariates. Give the same ones for the sites.", count=expected)
            )
        if sites.points.shape[1] != self.locations.shape[1]:
            raise InputError(tr("The sites and the samples must have the same kind of coordinates."))

    def _without(self, hidden: Array) -> Solver:
        kept = np.flatnonzero(np.r_[~hidden, np.ones(len(self.locations) - len(hidden), bool)])
        return replace(
            self,
            locations=self.locations[kept],
            values=self.values[:, kept],
            noise=None if self.noise is None else self.noise[:, kept],
            drift=None if self.drift is None else self.drift.among(kept),
        )

    def _solved(self, members: Array, keep_systems: bool) -> tuple[SetGeometry, list[_Solved]]:
        def make() -> tuple[SetGeometry, list[_Solved]]:
            geometry = SetGeometry(self._axes.take(members, axis=1), self._precision)
            solved = []
            for columns in self.columns_by_system:
                systems = self._systems(geometry, members, columns)
                kept = systems if keep_systems else None
                solved.append(
                    _Solved(columns, systems.model, systems.dual(), kept, systems.steadied, systems.factor.dropped)
                )
            return geometry, solved

        return self._cache.get("global", keep_systems, make) if self.finder.takes_all else make()

    def _systems(self, geometry: SetGeometry, members: Array, columns: list[int]) -> Systems:
        return Systems(
            geometry,
            self.models[columns[0]],
            np.stack([self._values[column].take(members) for column in columns], axis=1),
            None if self.means is None else self.means[columns],
            None if self.noise is None else self.noise[columns[0]].take(members),
            None if self.drift is None else self.drift.of_neighbours(geometry.coordinates, members),
        )

    def _krige(self, group: Neighbourhoods, sites: Sites, solution: Solution) -> None:
        sets, solved = self._solved(group.members, bool(len(solution.variance)))
        population = np.bincount(group.set_of_site)
        solution.events["steadied"] += int(population[np.any([one.steadied for one in solved], axis=0)].sum())
        solution.events["drift dropped"] += int(population[solved[0].dropped].sum())
        per_site = sets.size * (1 if sites.block is None else sites.block.shape[1])
        stackable = sites.block is None and sets.size <= LARGE and self.drift is None
        places, owners = group.stacked() if stackable else (group.sites, group.set_of_site)
        per_site *= places.size // places.shape[-1]
        for batch in batches(places.shape[-1], SITE_NUMBERS * (4 if sets.size > LARGE else 1) // per_site):
            where, here = places[..., batch], sites if stackable else sites[places[batch]]
            points = np.moveaxis(sites.points.take(where, axis=0), -1, 0)
            geometry = SiteGeometry(sets, owners[..., batch], np.ascontiguousarray(points), here.block)
            drift = self._drift_at(here, geometry, group.members)
            for one in solved:
                _fill(solution, where, one, geometry, drift, ordinary=self.means is None)
            if here.block is None:
                self._honour_samples(solution, where, geometry, group.members)

    def _drift_at(self, sites: Sites, geometry: SiteGeometry, members: Array) -> Array | None:
        if self.drift is None:
            return None
        trend = self.drift.polynomial(geometry.separations.vectors[:, 0])
        trend = trend if sites.block is None else trend.mean(axis=1)
        if sites.covariates is None:
            return trend
        return np.concatenate(
            [trend, sites.covariates - at_sites(self.drift.covariates[:, members[0]], geometry.chosen)]
        )

    def _honour_samples(self, solution: Solution, where: Array, geometry: SiteGeometry, members: Array) -> None:
        """The nugget was solved as noise, which would smooth the samples. At a sample, kriging returns the sample."""
        distances = geometry.separations.lengths(self.models[-1].anisotropy)
        if distances.min() > self._same_place:
            return
        slot, site = np.nonzero(distances.reshape(len(members), -1) <= self._same_place)
        sample, where = members[slot, np.broadcast_to(geometry.chosen, where.shape).ravel()[site]], where.ravel()[site]
        certain = np.ones((len(self.models), len(sample)), bool) if self.noise is None else self.noise[:, sample] == 0
        column, hit = np.nonzero(certain)
        solution.estimate[column, where[hit]] = self.values[column, sample[hit]]
        solution.on_sample[where[certain.all(axis=0)]] = True
        for spread_measure in (solution.variance, solution.smoothing):
            if len(spread_measure):
                spread_measure[column, where[hit]] = 0.0

    def _leave_one_out(self, left_out: Array, solution: Solution) -> None:
        if len(self.locations) <= max(1, self.search.min_points):
            return
        needs_gamma = bool(len(solution.smoothing)) and self.means is None

        def make() -> list[tuple[Array, Array, Array | None, bool]]:
            members = np.arange(len(self.locations))[:, None]
            geometry = SetGeometry(self._axes[..., None])
            every = (self._systems(geometry, members, columns) for columns in self.columns_by_system)
            return [(*systems.leave_one_out(needs_gamma), bool(systems.steadied[0])) for systems in every]

        results = self._cache.get("leave one out", needs_gamma, make)
        solution.events["steadied"] += len(left_out) * any(steadied for *_, steadied in results)
        for columns, (error, variance, mean_gamma, _) in zip(self.columns_by_system, results):
            solution.estimate[columns] = (self.values[columns] + error)[:, left_out]
            if len(solution.variance):
                solution.variance[columns] = variance[left_out]
            if len(solution.smoothing):
                nugget = self.models[columns[0]].nugget
                solution.smoothing[columns] = (
                    variance if mean_gamma is None else 2 * (mean_gamma + nugget) - variance
                )[left_out]


def _fill(
    solution: Solution, where: Array, solved: _Solved, geometry: SiteGeometry, drift: Array | None, ordinary: bool
) -> None:
    gamma = geometry.gamma(solved.model)
    for column, estimate in zip(solved.columns, solved.dual.estimate(gamma, drift, geometry.chosen)):
        solution.estimate[column][where] = estimate
    if solved.systems is None:
        return
    whitened, between = solved.systems.whiten(gamma, drift, geometry.chosen)
    for column in solved.columns:
        solution.variance[column][where] = np.maximum(between + geometry.own_variance(solved.model), 0.0)
    if len(solution.smoothing):
        mean_gamma = (
            np.einsum("k...,k...->...", solved.systems.weights(whitened, geometry.chosen), gamma)
            if ordinary
            else between
        )
        for column in solved.columns:
            solution.smoothing[column][where] = 2 * mean_gamma - between + solved.model.nugget
