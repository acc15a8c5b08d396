"""Kriging around a prior mean that comes from covariates and soft samples.

This is kriging with varying local means (Goovaerts, 1997), for indicators and scores alike:

    estimate(x) = prior(x) + the kriged residual (value - prior) of the measured samples
    prior(x) = the regression on covariates + trust × the kriged departures of the soft samples

The prior is a departure from the overall mean. So a soft sample that repeats the overall mean
changes nothing, however many there are. One that is sure of its value also joins the measured
samples.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from .. import tuning
from ..arrays import Array, diagonal
from ..data.samples import Samples, same_place
from ..data.sites import Sites
from ..distribution.calibration import FEWEST_LEFT_OUT
from ..distribution.soft import SoftSamples
from ..fitting.covariate_mean import CovariateMean, residuals
from ..fitting.fit import automatic_models
from ..fitting.regression import Regression
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..solver.problem import Problem, Solution
from ..solver.solver import Solver
from ..variogram.model import Structure, Variogram
from .left_out import LeftOut, predict_left_out

# With fewer soft samples, they borrow the variograms of the measured ones.
_SOFT_SAMPLES_TO_FIT = 50
# Below this trust, the user is warned of the soft samples.
_POOR_TRUST = 0.4
# An error variance, in sills, so large that what a soft sample is unsure of gets no weight.
_NOISE_OF_THE_UNSURE = 1e5


class Kriged(NamedTuple):
    """A component's `values` (rows, n), which sites lie `on_sample`, and `events` for the log."""

    values: Array
    on_sample: Array
    events: Counter[str]


@dataclass(frozen=True)
class SoftValues:
    """Soft samples, coded as the variables that are kriged: indicators or scores.

    `values` (variables, n) are what they expect at their `places` (n, d), and `sure`, of the same
    shape, marks the values of which they leave no doubt. `covariates` are (covariates, n).
    """

    places: Array
    values: Array
    sure: Array
    covariates: Array | None

    @classmethod
    def of(
        cls, measured: Samples, soft: SoftSamples, values: Array, sure: Array, monitor: Monitor
    ) -> SoftValues:
        """Merge the `soft` samples that share a place, in the geometry of the `measured` ones."""
        row_count = values.shape[1]
        sites = Sites.among(measured, soft.coordinates, soft.covariates)
        merged = Samples(sites.points, np.zeros(row_count), geometry=measured.geometry)
        if len(merged) < row_count:
            monitor.warn(
                tr(
                    "{count} soft [sample shares its|samples share their] place with another, and "
                    "[was|were] averaged.",
                    count=row_count - len(merged),
                )
            )
        monitor.info(tr("{count} soft [sample is|samples are] used.", count=len(merged)))
        return cls(
            places=merged.locations,
            values=merged.average(values),
            sure=merged.average(sure) == 1,
            covariates=sites[merged.first_rows].covariates,
        )

    @classmethod
    def of_indicators(
        cls, measured: Samples, soft: SoftSamples, probabilities: Array, monitor: Monitor
    ) -> SoftValues:
        """Take `probabilities` (indicators, rows) as the values. Those of 0 and 1 are sure."""
        sure = probabilities * (1 - probabilities) < 1e-9
        return cls.of(measured, soft, probabilities, sure, monitor)


@dataclass(frozen=True)
class PriorMean:
    """How far covariates and soft samples move each variable from its overall mean.

    `soft` kriges the departures of the soft samples, which are then multiplied by `trust`. A prior
    with neither covariates nor soft samples is false.
    """

    covariates: CovariateMean | None = None
    soft: Solver | None = None
    trust: float = 1.0

    @classmethod
    def of(
        cls,
        measured: Problem,
        overall_means: Array,
        covariates: CovariateMean | None,
        soft: SoftValues | None,
        search: Search | None,
        monitor: Monitor,
    ) -> PriorMean:
        """Krige any soft samples, and let the `measured` samples tell how far to trust them."""
        if soft is None:
            return cls(covariates)
        departures = _soft_departures(soft, overall_means, covariates)
        if soft.sure.all() or np.abs(departures).max() < 1e-9:
            return cls(covariates)
        solver = _soft_solver(measured, soft.places, departures, monitor)
        unexplained = replace(measured, values=residuals(measured.values, covariates))
        soft_at_samples = solver.solve(Sites(measured.locations)).estimate
        return cls(covariates, solver, _fit_trust(unexplained, soft_at_samples, search, monitor))

    def __bool__(self) -> bool:
        return self.covariates is not None or self.soft is not None

    @property
    def regression(self) -> Regression | None:
        """Return the regression on the covariates, if there are any."""
        return None if self.covariates is None else self.covariates.regression

    def at(self, sites: Sites) -> Array | float:
        """Return the departures (variables, sites) from the overall means, or 0 if it has none."""
        from_covariates = 0.0 if self.covariates is None else self.covariates.at(sites)
        return from_covariates + self.from_soft_samples(sites)

    def from_soft_samples(self, sites: Sites) -> Array | float:
        """Return the part of the prior that is due to the soft samples."""
        if self.soft is None:
            return 0.0
        return self.trust * self.soft.solve(Sites(sites.points, spacing=sites.spacing)).estimate

    def beyond(self, sites: Sites) -> int:
        """Count the `sites` that a covariate would take past what a distribution can follow."""
        return 0 if self.regression is None else int(self.regression.beyond(sites).sum())


def _soft_departures(
    soft: SoftValues, overall_means: Array, covariates: CovariateMean | None
) -> Array:
    """Return the soft values less the overall means, and less what repeats the covariates."""
    departures = soft.values - overall_means[:, None]
    if covariates is None:
        return departures
    sites = Sites(soft.places, soft.covariates).like(covariates.regression.samples)
    from_covariates = covariates.at(sites)
    slope = (departures * from_covariates).sum() / max((from_covariates**2).sum(), 1e-300)
    return departures - from_covariates * np.clip(slope, 0, 1)


def _soft_solver(measured: Problem, places: Array, departures: Array, monitor: Monitor) -> Solver:
    """Set up simple kriging of the soft samples' `departures`, around zero."""
    geometry = measured.geometry
    models: Sequence[Variogram]
    if len(places) >= _SOFT_SAMPLES_TO_FIT and np.ptp(departures, axis=1).max() > 1e-6:
        samples = Samples(places, departures[0], geometry=geometry)
        models, _ = automatic_models(samples, departures.round(9), monitor.part(0, 0).quiet())
    else:
        # Simple kriging needs a sill, so a model without one gives way to one of a long range.
        half_extent = diagonal(measured.locations) / 2
        long_range = Variogram(0.1, (Structure("exponential", 1.0, half_extent),))
        models = [model if model.bounded else long_range for model in measured.models]
    models = [model.in_geometry(geometry) for model in models]
    means = np.zeros(len(models))
    return Solver(Problem(places, departures, models, means=means, geometry=geometry))


def _fit_trust(
    measured: Problem, soft_at_samples: Array, search: Search | None, monitor: Monitor
) -> float:
    """Find the factor on the soft samples' prior that best predicts left-out samples.

    Kriging is linear. If e is the left-out error of the values, and s that of the prior kriged in
    the same way, the error with a trust t is e - t s. So t is a least-squares slope, which a ridge
    draws towards 1.
    """
    variable_count = len(measured.values)
    stacked = replace(
        measured,
        values=np.vstack([measured.values, soft_at_samples]),
        models=[*measured.models] * 2,
        means=None if measured.means is None else np.r_[measured.means, np.zeros(variable_count)],
    )
    solver = Solver(stacked, search)
    places, estimates = predict_left_out(
        solver, lambda sites: solver.solve(sites).estimate, monitor.part(0, 0)
    )
    errors = (stacked.values[:, places] - estimates)[:, np.isfinite(estimates[0])]
    value_errors = errors[:variable_count]
    prior_errors = errors[variable_count:]
    if errors.shape[1] < FEWEST_LEFT_OUT or not value_errors.any():
        return 1.0
    error_variance = float((value_errors**2).sum(axis=0).mean())
    ridge = error_variance / tuning.SOFT_TRUST_PRIOR**2 / min(variable_count, 2)
    slope = ((value_errors * prior_errors).sum() + ridge) / ((prior_errors**2).sum() + ridge)
    trust = float(np.clip(slope, 0, tuning.MOST_SOFT_TRUST))
    monitor.info(
        tr("Left-out samples bear out {trust:.0%} of what the soft samples say.", trust=trust)
    )
    if trust < _POOR_TRUST:
        monitor.warn(
            tr(
                "The soft samples agree poorly with the measured ones, and count for little. "
                "Check their fields, and the order of the cut-offs or classes."
            )
        )
    return trust


@dataclass(frozen=True, eq=False)
class ResidualKriging:
    """Kriges the residuals from a prior mean, and adds the prior back.

    The `solver` holds the residuals, and `values` (variables, places) are the data themselves. The
    first `measured` places are those of samples, and any others those of sure soft samples.
    """

    prior: PriorMean
    solver: Solver
    values: Array
    measured: int

    @classmethod
    def of(
        cls,
        measured: Problem,
        overall_means: Array,
        *,
        covariates: CovariateMean | None,
        soft: SoftValues | None,
        search: Search | None,
        monitor: Monitor,
    ) -> ResidualKriging:
        """Set up the kriging of `measured`, whose variables have the `overall_means`.

        Soft samples that claim to be sure lose that standing if they clearly harm the predictions.
        """

        def build(soft: SoftValues | None, monitor: Monitor) -> ResidualKriging:
            problem, sure_sites = _join_sure_samples(measured, soft, monitor)
            prior = PriorMean.of(measured, overall_means, covariates, soft, search, monitor)
            count = len(measured.locations)
            remainder = _subtract_prior(prior, problem, count, sure_sites)
            solver = Solver(replace(problem, values=remainder), search)
            return cls(prior, solver, values=problem.values, measured=count)

        kriging = build(soft, monitor)
        if soft is None or len(kriging.problem.locations) == kriging.measured:
            return kriging
        if not _predicts_worse(kriging, build(None, monitor), monitor):
            return kriging
        monitor.warn(
            tr(
                "The soft samples that claim to be sure contradict the measured ones, and are not "
                "taken as sure. Check their fields, their units, and the order of the cut-offs or "
                "classes."
            )
        )
        return build(replace(soft, sure=np.zeros_like(soft.sure)), monitor.quiet())

    @property
    def problem(self) -> Problem:
        """Return the kriging problem of the residuals."""
        return self.solver.problem

    def with_model(self, model: Variogram) -> ResidualKriging:
        """Return a copy that kriges all its variables with one `model`."""
        problem = replace(self.problem, models=[model] * len(self.problem.models))
        return replace(self, solver=Solver(problem, self.solver.search))

    def without(self, unseen: Array, monitor: Monitor) -> ResidualKriging:
        """Return a copy whose covariates were chosen and fitted without the `unseen` samples."""
        mean = self.prior.covariates
        if mean is None:
            return self
        regression = mean.regression.without(unseen, monitor)
        refitted = None if regression is None else replace(mean, regression=regression)
        # Put the old regression back, and take the new one away.
        remainder = self.problem.values.astype(float)
        remainder[:, : self.measured] += residuals(mean.at_samples, refitted)
        solver = Solver(replace(self.problem, values=remainder), self.solver.search)
        return replace(self, prior=replace(self.prior, covariates=refitted), solver=solver)

    def left_out(self, predict: Callable[[Sites], Array], monitor: Monitor) -> LeftOut:
        """Leave out some of the measured samples, and `predict` each from the others."""
        regression = self.prior.regression
        covariates = None if regression is None else regression.samples.covariates
        return predict_left_out(
            self.solver, predict, monitor, among=self.measured, covariates=covariates
        )

    def solve(self, sites: Sites, variance: bool = False) -> Solution:
        """Krige the variables at `sites`. Any variance includes that of the regression."""
        solution = self.solver.solve(sites.bare(), variance)
        if not self.prior:
            return solution
        solution.estimate[:] += self.prior.at(sites)
        regression = self.prior.regression
        if regression is not None and sites.left_out is not None and regression.saw_all:
            # The regression has seen the sample. Dividing its error by 1 - leverage undoes that,
            # as in the leave-one-out residuals of least squares.
            observed = self.values[:, sites.left_out]
            shrinkage = 1 - regression.leverage(sites)
            solution.estimate[:] = observed + (solution.estimate - observed) / shrinkage
            solution.variance[:] /= shrinkage
        elif regression is not None and variance:
            solution.variance[:] += regression.added_variance(sites)
        if sites.left_out is None and sites.hidden is None and sites.block is None:
            hits, places = self.problem.on_samples(sites.points)
            solution.honour(replace(self.problem, values=self.values), hits, places)
        return solution


def _join_sure_samples(
    measured: Problem, soft: SoftValues | None, monitor: Monitor
) -> tuple[Problem, Sites | None]:
    """Append the soft samples that are sure of any variable, and return their sites too."""
    if soft is None:
        return measured, None
    sure_of_any = soft.sure.any(axis=0)
    distances = cKDTree(measured.locations).query(soft.places)[0]
    apart = distances > same_place(measured.locations)
    overruled = int((sure_of_any & ~apart).sum())
    if overruled:
        monitor.warn(
            tr(
                "{count} soft [sample lies on a measured one|samples lie on measured ones], which "
                "[prevails|prevail] there.",
                count=overruled,
            )
        )
    joining = sure_of_any & apart
    if not joining.any():
        return measured, None
    half_extent = diagonal(measured.locations) / 2
    sills = np.array([model.gamma(half_extent) for model in measured.models])
    soft_noise = _NOISE_OF_THE_UNSURE * sills[:, None] * ~soft.sure[:, joining]
    measured_noise = np.zeros(measured.values.shape) if measured.noise is None else measured.noise
    noise = np.hstack([measured_noise, soft_noise])
    problem = replace(
        measured,
        locations=np.vstack([measured.locations, soft.places[joining]]),
        values=np.hstack([measured.values, soft.values[:, joining]]),
        noise=noise if noise.any() else None,
    )
    return problem, Sites(soft.places, soft.covariates)[joining]


def _subtract_prior(
    prior: PriorMean, problem: Problem, measured_count: int, sure_sites: Sites | None
) -> Array:
    """Return the residuals (variables, places) of the measured samples and the sure soft ones."""
    remainder = problem.values
    covariates = prior.covariates
    if covariates is not None:
        remainder = residuals(problem.values[:, :measured_count], covariates)
        if sure_sites is not None:
            at_sure_sites = covariates.at(sure_sites.like(covariates.regression.samples))
            remainder = np.hstack([remainder, problem.values[:, measured_count:] - at_sure_sites])
    if prior.soft is not None:
        remainder = remainder - prior.from_soft_samples(Sites(problem.locations))
    return remainder


def _predicts_worse(
    with_soft: ResidualKriging, without_soft: ResidualKriging, monitor: Monitor
) -> bool:
    """Tell whether soft samples raise the left-out squared error by 10% and two standard errors."""

    def both_estimates(sites: Sites) -> Array:
        return np.array([with_soft.solve(sites).estimate, without_soft.solve(sites).estimate])

    places, estimates = without_soft.left_out(both_estimates, monitor.part(0, 0))
    losses = ((estimates - without_soft.values[:, places]) ** 2).sum(axis=1)
    loss_with, loss_without = losses[:, np.isfinite(losses).all(axis=0)]
    harm = loss_with - loss_without
    if len(harm) < FEWEST_LEFT_OUT:
        return False
    standard_error = harm.std() / np.sqrt(len(harm))
    return bool(harm.mean() > max(0.1 * loss_without.mean(), 2 * standard_error))
