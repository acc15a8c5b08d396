"""What covariates and soft samples lead one to expect, before the measured samples are kriged.

Soft samples are kriged into this prior, so one that repeats the overall mean changes nothing, however many there are.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import tuning
from ..arrays import Array, diagonal
from ..data.samples import Samples
from ..data.sites import Sites
from ..distribution.calibration import FEWEST_LEFT_OUT
from ..distribution.soft import SoftSamples
from ..fitting.covariate_mean import CovariateMean, residuals
from ..fitting.fit import automatic_models
from ..fitting.regression import Regression
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..variogram.model import Structure, Variogram
from .left_out import left_out

_ENOUGH_TO_FIT = 50


@dataclass(frozen=True)
class Expectations:
    """What soft samples at `places` expect of each variable, and whether they are `sure` of it: (variables, places)."""

    places: Array
    values: Array
    sure: Array
    covariates: Array | None

    @classmethod
    def of(
        cls, measured: Samples, soft: SoftSamples, values: Array, sure: Array, monitor: Monitor
    ) -> Expectations:
        """Merge the `soft` samples that share a place, in the geometry of the `measured` ones."""
        sites = Sites.among(measured, soft.coordinates, soft.covariates)
        places = Samples(sites.points, np.zeros(values.shape[1]), geometry=measured.geometry)
        if len(places) < values.shape[1]:
            monitor.warn(
                tr(
                    "{count} soft [sample shares its|samples share their] place with another, and [was|were] averaged.",
                    count=values.shape[1] - len(places),
                )
            )
        monitor.info(tr("{count} soft [sample is|samples are] used.", count=len(places)))
        covariates = sites[places.first_rows].covariates
        return cls(places.locations, places.average(values), places.average(sure) == 1, covariates)

    @classmethod
    def of_indicators(
        cls, measured: Samples, soft: SoftSamples, probabilities: Array, monitor: Monitor
    ) -> Expectations:
        return cls.of(
            measured, soft, probabilities, probabilities * (1 - probabilities) < 1e-9, monitor
        )


@dataclass(frozen=True)
class PriorMean:
    """How far the `covariates` and the `soft` samples move each variable from its overall mean. The latter count for
    their `trust`. It is false if it has neither."""

    covariates: CovariateMean | None = None
    soft: Solver | None = None
    trust: float = 1.0

    @classmethod
    def of(
        cls,
        measured: Problem,
        centres: Array,
        covariates: CovariateMean | None,
        soft: Expectations | None,
        search: Search | None,
        monitor: Monitor,
    ) -> PriorMean:
        """`centres` are the overall means of the variables of `measured`."""
        solver = (
            None
            if soft is None
            else _soft_kriging(measured, _departures(soft, centres, covariates), soft, monitor)
        )
        if solver is None:
            return cls(covariates)
        left = replace(measured, values=residuals(measured.values, covariates))
        return cls(
            covariates,
            solver,
            _trust(left, solver.solve(Sites(measured.locations)).estimate, search, monitor),
        )

    def __bool__(self) -> bool:
        return self.covariates is not None or self.soft is not None

    def at(self, sites: Sites) -> Array | float:
        """(variables, sites)."""
        return (0.0 if self.covariates is None else self.covariates.at(sites)) + self.of_soft(sites)

    @property
    def regression(self) -> Regression | None:
        return None if self.covariates is None else self.covariates.regression

    def beyond(self, sites: Sites) -> int:
        """How many of `sites` a covariate would take past what a distribution can follow."""
        return 0 if self.regression is None else int(self.regression.beyond(sites).sum())

    def of_soft(self, sites: Sites) -> Array | float:
        if self.soft is None:
            return 0.0
        return self.trust * self.soft.solve(Sites(sites.points, spacing=sites.spacing)).estimate


def _departures(soft: Expectations, centres: Array, covariates: CovariateMean | None) -> Array:
    """From the overall means, less what merely repeats the covariates."""
    departures = soft.values - centres[:, None]
    if covariates is None:
        return departures
    moves = covariates.at(Sites(soft.places, soft.covariates).like(covariates.regression.samples))
    return departures - moves * np.clip(
        (departures * moves).sum() / max((moves**2).sum(), 1e-300), 0, 1
    )


def _soft_kriging(
    measured: Problem, departures: Array, soft: Expectations, monitor: Monitor
) -> Solver | None:
    """Simple kriging of the soft samples' `departures`, or None if all of them are sure."""
    if soft.sure.all() or np.abs(departures).max() < 1e-9:
        return None
    models: Sequence[Variogram]
    if len(soft.places) >= _ENOUGH_TO_FIT and np.ptp(departures, axis=1).max() > 1e-6:
        models, _ = automatic_models(
            Samples(soft.places, departures[0], geometry=measured.geometry),
            departures.round(9),
            monitor.part(0, 0).quiet(),
        )
    else:
        far_reaching = Variogram(
            0.1, (Structure("exponential", 1.0, diagonal(measured.locations) / 2),)
        )
        models = [model if model.bounded else far_reaching for model in measured.models]
    models = [model.in_geometry(measured.geometry) for model in models]
    means = np.zeros(len(models))
    return Solver(Problem(soft.places, departures, models, means, geometry=measured.geometry))


def _trust(measured: Problem, expected: Array, search: Search | None, monitor: Monitor) -> float:
    """The share of the prior that best predicts left-out samples. Their errors are linear in it."""
    count = len(measured.values)
    both = replace(
        measured,
        values=np.vstack([measured.values, expected]),
        models=[*measured.models] * 2,
        means=None if measured.means is None else np.r_[measured.means, np.zeros(count)],
    )
    solver = Solver(both, search)
    chosen, estimates = left_out(
        solver, lambda sites: solver.solve(sites).estimate, monitor.part(0, 0)
    )
    errors = (both.values[:, chosen] - estimates)[:, np.isfinite(estimates[0])]
    own, explained = errors[:count], errors[count:]
    if errors.shape[1] < FEWEST_LEFT_OUT or not own.any():
        return 1.0
    weight = float((own**2).sum(axis=0).mean()) / tuning.SOFT_TRUST_PRIOR**2 / min(count, 2)
    trust = float(
        np.clip(
            ((own * explained).sum() + weight) / ((explained**2).sum() + weight),
            0,
            tuning.MOST_SOFT_TRUST,
        )
    )
    monitor.info(
        tr("Left-out samples bear out {trust:.0%} of what the soft samples say.", trust=trust)
    )
    if trust < 0.4:
        monitor.warn(
            tr(
                "The soft samples agree poorly with the measured ones, and count for little. Check their fields, and "
                "the order of the cut-offs or classes."
            )
        )
    return trust
