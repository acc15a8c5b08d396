"""Kriging of one or many variables at any sites: the engine under values, indicators, classes and validation."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ..errors import InputError
from ..messages import tr
from ..survey.sites import Sites
from .cache import Cache
from .moving import MovingNeighbourhood
from .problem import Neighbourhood, Problem, Solution
from .seamless import SeamlessNeighbourhood
from .search import Search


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
        if sites.hidden is not None:
            hidden = sites.hidden
            rest = self._cache.get("rest", hidden.tobytes(), lambda: Solver(self.problem.without(hidden), self.search))
            return rest.solve(replace(sites, hidden=None), variance, smoothing)
        solution = Solution.blank(len(self.problem.models), len(sites), variance, smoothing)
        if len(sites):
            self.neighbourhood.krige(sites, solution)
        return solution

    def _check(self, sites: Sites) -> None:
        expected = 0 if self.problem.drift is None else len(self.problem.drift.covariates)
        if (0 if sites.covariates is None else len(sites.covariates)) != expected:
            raise InputError(
                tr("The samples have {count} covariates. Give the same ones for the sites.", count=expected)
            )
        if sites.points.shape[1] != self.problem.locations.shape[1]:
            raise InputError(tr("The sites and the samples must have the same kind of coordinates."))
