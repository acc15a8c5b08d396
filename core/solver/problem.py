"""What is to be kriged, what comes out, and the interface of the neighbourhoods that lead from one to the other."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ..arrays import Array, diagonal
from ..cache import Cache
from ..data.samples import Samples
from ..data.sites import Sites
from ..errors import InputError
from ..geometry.axes import PLANE, Geometry
from ..messages import tr
from ..variogram.anisotropy import Traits
from ..variogram.model import Variogram
from .coincidence import SampleLookup
from .drift import Drift


@dataclass(frozen=True)
class Problem:
    """Each row of `values` (columns, samples) is to be kriged with its model.

    `means` (columns,) makes it simple kriging. `noise` (columns, samples) holds error variances beyond the nugget, and
    `filtered` is the part of the nugget that is such an error too. `indicators` says that the values lie from 0 to 1.

    For cokriging there is one row, with the samples of each variable in turn, the field's first. Their `Traits`
    then tell them apart. The `geometry` says what the columns of `locations` mean. Samples that are left out
    `together` share a number, and only those that are `testing` ever are.
    """

    locations: Array
    values: Array
    models: Sequence[Variogram]
    means: Array | None = None
    noise: Array | None = None
    drift: Drift | None = None
    indicators: bool = False
    filtered: float = 0.0
    traits: Array | None = None
    geometry: Geometry = PLANE
    together: Array | None = None
    testing: Array | None = None
    holes: Geometry | None = None
    _cache: Cache = field(default_factory=Cache, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.holes is not None:
            object.__setattr__(self, "geometry", self.holes)
        elif self.geometry.in_depth:
            object.__setattr__(self, "holes", self.geometry)
        if self.means is not None and not all(model.bounded for model in self.models):
            raise InputError(
                tr(
                    "Simple kriging needs a model with a sill. Use ordinary kriging with linear and power models."
                )
            )
        if self.means is not None and self.drift is not None:
            raise InputError(
                tr(
                    "A trend or covariates take the place of a known mean. Use ordinary kriging with them."
                )
            )

    @classmethod
    def of(
        cls, samples: Samples, values: Array, models: Sequence[Variogram], *more: Any, **named: Any
    ) -> Problem:
        """At the places of `samples`. The other arguments are its later fields."""
        models = [model.in_geometry(samples.geometry) for model in models]
        named.update(geometry=samples.geometry, together=samples.together)
        named.update(testing=None if samples.lines is None else samples.measured)
        return cls(samples.locations, values, models, *more, **named)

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
    def measured(self) -> int:
        """How many of the samples are of the variable that is kriged."""
        return (
            len(self.locations)
            if self.traits is None
            else int(np.count_nonzero(Traits(*self.traits).variable == 0))
        )

    def noise_of(self, samples: Array | None, columns: list[int]) -> Array | float:
        """Closed forms predict a left-out sample with its own error, which is no part of the truth there."""
        return 0.0 if self.noise is None or samples is None else self.noise[columns][:, samples]

    def traits_of(self, samples: Array) -> Array | None:
        return None if self.traits is None else self.traits.take(samples, axis=1)

    @cached_property
    def same_place(self) -> float:
        """The distance up to which a site lies on a sample."""
        return 1e-10 * diagonal(self.locations) + 1e-15 * float(np.abs(self.locations).max())

    def on_samples(self, points: Array, among: int | None = None) -> tuple[Array, Array]:
        """Those of `points` that lie on one of the first `among` samples, by default on any; and the sample of each."""
        count = among or len(self.locations)
        lookup = self._cache.get(
            str(count), None, lambda: SampleLookup(self.locations[:count], self.same_place)
        )
        return lookup.hits(points)

    def without(self, hidden: Array) -> Problem:
        """`hidden` covers the measured samples. Any others follow them, and stay."""
        kept = np.flatnonzero(np.r_[~hidden, np.ones(len(self.locations) - len(hidden), bool)])
        return replace(
            self,
            locations=self.locations[kept],
            values=self.values[:, kept],
            noise=None if self.noise is None else self.noise[:, kept],
            drift=None if self.drift is None else self.drift.among(kept),
            traits=self.traits_of(kept),
            together=None,
            testing=None,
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
    def blank(
        cls, columns: int, sites: int, variance: bool = False, smoothing: bool = False
    ) -> Solution:
        estimates, variances, smoothings = (
            np.full((columns * wanted, sites), np.nan)
            for wanted in (True, variance or smoothing, smoothing)
        )
        return cls(estimates, variances, smoothings, np.zeros(sites, bool), Counter())

    def honour(self, problem: Problem, sites: Array, samples: Array) -> None:
        """Gives `sites` the values of the `samples` that they lie on, as far as those are free of error. The whole
        nugget was solved as noise, which would smooth them."""
        sites, samples = sites[samples < problem.measured], samples[samples < problem.measured]
        values = problem.values[:, samples]
        errors = np.full(values.shape, problem.filtered) + (
            0 if problem.noise is None else problem.noise[:, samples]
        )
        real = np.array([[model.nugget - problem.filtered] for model in problem.models])
        # The share of the nugget at each sample that is error.
        noisy = errors / np.where(errors > 0, errors + real, 1.0)
        self.estimate[:, sites] = np.where(
            errors > 0, values + noisy * (self.estimate[:, sites] - values), values
        )
        self.on_sample[sites[~errors.any(axis=0)]] = True
        if len(self.variance):
            before = np.nan_to_num(self.variance[:, sites])
            self.variance[:, sites] = (
                noisy * (noisy * (before - real - problem.filtered) + real) + problem.filtered
            )
            if len(self.smoothing):
                gaps = np.nan_to_num(self.smoothing[:, sites]) - before
                self.smoothing[:, sites] = self.variance[:, sites] + noisy * gaps


class Neighbourhood(Protocol):
    """A way of choosing what each site of a `Problem` is kriged from."""

    def krige(self, sites: Sites, solution: Solution) -> None:
        """Fills in `solution`, and leaves NaN where a site cannot be predicted."""

    def sites_per_tile(self, block_points: int) -> int:
        """How many sites take a fraction of a second."""

    def cheap_to_leave_out(self, among: int, most: int) -> Array:
        """Up to `most` of the first `among` samples, which stand for them all."""
