"""What is to be kriged, what comes out, and the interface of the neighbourhoods that lead from one to the other."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Array, diagonal
from ..errors import InputError
from ..messages import tr
from ..survey.sites import Sites
from ..variogram.model import Variogram
from .drift import Drift


@dataclass(frozen=True)
class Problem:
    """Each row of `values` (columns, samples) is to be kriged with its model.

    `means` (columns,) makes it simple kriging. `noise` (columns, samples) holds the error variances of soft samples.
    `indicators` says that the values lie from 0 to 1.
    """

    locations: Array
    values: Array
    models: Sequence[Variogram]
    means: Array | None = None
    noise: Array | None = None
    drift: Drift | None = None
    indicators: bool = False

    def __post_init__(self) -> None:
        if self.means is not None and not all(model.bounded for model in self.models):
            raise InputError(
                tr("Simple kriging needs a model with a sill. Use ordinary kriging with linear and power models.")
            )
        if self.means is not None and self.drift is not None:
            raise InputError(
                tr("A trend or covariates take the place of a known mean. Use ordinary kriging with them.")
            )

    @cached_property
    def columns_by_system(self) -> list[list[int]]:
        """The columns that share a model, and so a system."""
        if self.noise is not None:
            return [[column] for column in range(len(self.models))]
        return [
            [column for column, other in enumerate(self.models) if other == model]
            for model in dict.fromkeys(self.models)
        ]

    @cached_property
    def same_place(self) -> float:
        """The distance up to which a site lies on a sample."""
        return 1e-10 * diagonal(self.locations) + 1e-15 * float(np.abs(self.locations).max())

    def without(self, hidden: Array) -> Problem:
        """`hidden` covers the measured samples. Soft ones follow them, and always stay."""
        kept = np.flatnonzero(np.r_[~hidden, np.ones(len(self.locations) - len(hidden), bool)])
        return replace(
            self,
            locations=self.locations[kept],
            values=self.values[:, kept],
            noise=None if self.noise is None else self.noise[:, kept],
            drift=None if self.drift is None else self.drift.among(kept),
        )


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

    @classmethod
    def blank(cls, columns: int, sites: int, variance: bool = False, smoothing: bool = False) -> Solution:
        estimates, variances, smoothings = (
            np.full((columns * wanted, sites), np.nan) for wanted in (True, variance or smoothing, smoothing)
        )
        return cls(estimates, variances, smoothings, np.zeros(sites, bool), Counter())

    def honour(self, problem: Problem, sites: Array, samples: Array) -> None:
        """Gives `sites` the values of the `samples` that they lie on. The nugget was solved as noise, which would
        smooth them."""
        shape = len(problem.models), len(samples)
        certain = np.ones(shape, bool) if problem.noise is None else problem.noise[:, samples] == 0
        column, hit = np.nonzero(certain)
        self.estimate[column, sites[hit]] = problem.values[column, samples[hit]]
        self.on_sample[sites[certain.all(axis=0)]] = True
        for measure in (self.variance, self.smoothing):
            if len(measure):
                measure[column, sites[hit]] = 0.0


class Neighbourhood(Protocol):
    """A way of choosing what each site of a `Problem` is kriged from."""

    def krige(self, sites: Sites, solution: Solution) -> None:
        """Fills in `solution`, and leaves NaN where a site cannot be predicted."""

    def sites_per_tile(self, block_points: int) -> int:
        """How many sites take a fraction of a second."""

    def cheap_to_leave_out(self, among: int, most: int) -> Array:
        """Up to `most` of the first `among` samples, which stand for them all."""
