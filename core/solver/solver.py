"""Kriging of one or many variables at any sites: the engine under values, indicators, classes and validation."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..cache import Cache
from ..data.sites import Sites
from ..errors import InputError
from ..messages import tr
from ..variogram.anisotropy import Traits
from .moving.neighbourhood import MovingNeighbourhood
from .moving.search import Search
from .problem import Neighbourhood, Problem, Solution
from .seamless.neighbourhood import SeamlessNeighbourhood


@dataclass(frozen=True)
class Solver:
    """Solves a `problem` with the moving neighbourhood of `search`, or without one with the seamless one."""

    problem: Problem
    search: Search | None = None
    _cache: Cache = field(default_factory=Cache, init=False, repr=False)

    def __post_init__(self) -> None:
        self.neighbourhood  # noqa: B018 - an oversized neighbourhood is refused now, before any work

    @property
    def neighbourhood(self) -> Neighbourhood:
        def make() -> Neighbourhood:
            if self.search is None:
                return SeamlessNeighbourhood(self.problem)
            return MovingNeighbourhood(self.problem, self.search)

        return self._cache.get("neighbourhood", None, make)

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.neighbourhood.sites_per_tile(block_points)

    def solve(self, sites: Sites, variance: bool = False, smoothing: bool = False) -> Solution:
        self._check(sites)
        sites = self._among_others(sites)
        if sites.hidden is not None:
            hidden = sites.hidden
            rest = self._cache.get(
                "rest", hidden.tobytes(), lambda: Solver(self.problem.without(hidden), self.search)
            )
            return rest.solve(replace(sites, hidden=None), variance, smoothing)
        solution = Solution.blank(len(self.problem.models), len(sites), variance, smoothing)
        if len(sites):
            self.neighbourhood.krige(sites, solution)
        if self.problem.filtered and sites.block is None:
            np.maximum(solution.variance - self.problem.filtered, 0.0, out=solution.variance)
            solution.smoothing[:] -= self.problem.filtered
        return solution

    def _among_others(self, sites: Sites) -> Sites:
        """In cokriging a site has none of the other variables' means, and shares a nugget with samples at its place."""
        problem = self.problem
        if problem.traits is None or problem.drift is None:
            return sites
        places = np.full(len(sites), -1)
        if sites.block is None:
            hits, samples = problem.on_samples(sites.points)
            places[hits] = Traits(*problem.traits).place[samples]
        return replace(
            sites, covariates=np.zeros((len(problem.drift.covariates), len(sites))), places=places
        )

    def _check(self, sites: Sites) -> None:
        if sites.points.shape[1] != self.problem.locations.shape[1]:
            raise InputError(
                tr("The sites and the samples must have the same kind of coordinates.")
            )
