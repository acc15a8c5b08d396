"""Kriging of a numeric variable."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..arrays import Array, ArrayLike
from ..errors import InputError
from ..fitting.diagnosis import check_sill, check_transformed
from ..fitting.fit import automatic_models
from ..fitting.known_errors import model_without_errors
from ..fitting.variables import value_variable
from ..messages import figure, tr
from ..monitor import LOGGING, Monitor
from ..solver.drift import Drift
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites, chosen_outputs
from ..variogram.text import Models, one_for_each
from . import lognormal
from .areas import area_variance
from .errors import with_errors
from .overshoot import warn_of_negatives, warn_of_overshoot


class Kriging:
    """Ordinary, simple and universal kriging, and kriging with the samples' covariates as an external drift.

    variogram  fitted automatically if None; with a drift it describes the residuals, and with `logarithm` the logs
    search     None to draw on all the samples, without seams; or a moving neighbourhood
    simple     simple kriging around `mean`, which defaults to that of the samples
    trend      1 or 2 for a linear or quadratic trend in the coordinates
    logarithm  krige the logs, and return to the original units without bias
    minimum, maximum  bounds to which estimates are clipped
    error_share  the share of the nugget that is measurement error, and is kept out of the estimate and the variance
    errors     for each sample row the standard deviation of its own error, on top of the model
    >>> samples = Samples([(0, 0), (10, 0)], [1, 3])
    >>> result = Kriging(samples, "spherical(1, 20)").predict([(5, 0)])
    >>> result["estimate"].round(6).tolist(), result["variance"].round(6).tolist()
    ([2.0], [0.390625])
    """

    OUTPUTS = ("estimate", "variance")
    errors: Array | None = None
    pure_nugget = False
    _mean: float | None = None

    def __init__(
        self,
        samples: Samples,
        variogram: Models | None = None,
        *,
        search: Search | None = None,
        simple: bool = False,
        mean: float | None = None,
        trend: int = 0,
        logarithm: bool = False,
        minimum: float | None = None,
        maximum: float | None = None,
        error_share: float = 0.0,
        errors: ArrayLike = None,
        monitor: Monitor = LOGGING,
    ) -> None:
        if mean is not None and (not simple or (logarithm and mean <= 0)):
            raise InputError(tr("A mean is used only by simple kriging, and with the logarithm it must be above zero."))
        if not 0 <= error_share <= 1:
            raise InputError(tr("ERROR_SHARE lies from 0 to 1."))
        self._keep(samples, search, logarithm, minimum, maximum)
        self._mean, values, typed = mean, value_variable(samples, logarithm), variogram is not None
        if errors is not None:
            samples, self.errors = with_errors(samples, errors, logarithm)
            values = value_variable(samples, logarithm)
        if variogram is None and self.errors is not None and self.errors.any():
            variogram = model_without_errors(
                samples.locations, value_variable(samples, logarithm, trend), self.errors, monitor
            )
        elif variogram is None:
            variogram, self.pure_nugget = automatic_models(
                samples.locations, value_variable(samples, logarithm, trend), monitor
            )
        (model,) = self.models = one_for_each(variogram, 1)
        drift = Drift.of(samples, trend)
        if logarithm:
            check_transformed(model, samples.locations, values)
        if typed and errors is None and len(samples) > 10 + (0 if drift is None else len(drift.covariates)):
            check_sill(model, samples.locations, value_variable(samples, logarithm, trend), monitor)
        if error_share and not model.nugget:
            monitor.warn(
                tr("The model has no nugget, so ERROR_SHARE filters nothing. Add a nugget, or give ERROR_FIELD.")
            )
        means = np.array([self._centre(values, mean)]) if simple else None
        if means is not None:
            monitor.info(tr("Simple kriging around a mean of {mean}.", mean=figure(means[0], 6)))
        noise = None if self.errors is None or not self.errors.any() else self.errors[None]
        problem = Problem(
            samples.locations, values, self.models, means, noise, drift, filtered=error_share * model.nugget
        )
        self._take(problem, monitor)

    def _keep(
        self, samples: Samples, search: Search | None, logarithm: bool, minimum: float | None, maximum: float | None
    ) -> None:
        samples.require(max(2, search.min_points if search else 0))
        check_bounds(minimum, maximum)
        self.samples, self.search, self._logarithm = samples, search, logarithm
        self._low, self._high = -np.inf if minimum is None else minimum, np.inf if maximum is None else maximum

    def _take(self, problem: Problem, monitor: Monitor) -> None:
        self._solver = Solver(problem, self.search)
        self._share = lognormal.correction_share(self._solver, monitor) if self._logarithm else 1.0

    def as_measured(self, estimate: Array, variance: Array, places: Array) -> Array:
        """The `variance` at some of the samples' `places`, with the errors of the samples there."""
        if self.errors is None:
            return variance
        return variance + (estimate**2 * np.expm1(self.errors[places]) if self._logarithm else self.errors[places])

    def _centre(self, values: Array, mean: float | None) -> float:
        if mean is None:
            return float(values.mean())
        return float(np.log(mean) - self.models[0].sill / 2) if self._logarithm else mean

    def sites_per_tile(self, block_points: int = 1) -> int:
        if self._logarithm:
            return max(16, self._solver.sites_per_tile() // block_points)
        return self._solver.sites_per_tile(block_points)

    def predict(
        self,
        where: Sites | ArrayLike,
        outputs: Collection[str] | None = None,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
    ) -> Prediction:
        """`estimate` and `variance` at points (n, 2), which need `covariates` (p, n) if the samples have them."""
        wanted = chosen_outputs(outputs, self.OUTPUTS)
        sites = Sites.of(where, covariates, class_covariates).as_drift(self.samples)
        solution = self._solver.solve(sites, "variance" in wanted, self._logarithm and sites.block is None)
        estimate, variance = solution.estimate[0], solution.variance.ravel()
        if sites.area and len(variance):
            variance = area_variance(self._solver, sites, variance)
        if self._logarithm and sites.block is not None and len(sites):
            estimate, variance = lognormal.of_blocks(self._solver, sites, variance, self._share)
        elif self._logarithm and sites.block is None:
            estimate, variance = lognormal.of_points(solution, self._share)
        solution.events["empty"] += int(np.isnan(estimate).sum())
        if np.isfinite([self._low, self._high]).any():
            # A bound that equals the samples is missed by rounding alone, and that is not worth a warning.
            slack = 1e-9 * np.abs(self._solver.problem.values).max()
            solution.events["clipped"] += int(((estimate < self._low - slack) | (estimate > self._high + slack)).sum())
            estimate = np.clip(estimate, self._low, self._high)
        results = {"estimate": estimate, "variance": variance}
        return Prediction({name: results[name] for name in wanted}, solution.events)

    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        """Warns if estimates from `low` to `high` go far beyond the samples."""
        warn_of_overshoot(self.samples, low, high, self._cause_of_overshoot(), monitor)
        if self._low == -np.inf:
            warn_of_negatives(self.samples, low, monitor)

    def _cause_of_overshoot(self) -> str:
        problem, search = self._solver.problem, self.search
        drifts = problem.drift is not None and problem.traits is None
        if drifts and search is not None and (search.max_points or search.radius):
            return tr(
                "The likely cause is that the trend or the covariates are fitted anew to each few neighbours. Clear "
                "MAX_POINTS, RADIUS, SECTORS and MIN_POINTS to have them fitted once to all the samples."
            )
        if drifts:
            return tr(
                "The likely cause is that the trend or a covariate is carried past what the samples cover. Unless you "
                "trust it there, map only near the samples with FOOTPRINT or MASK, or use a lower TREND."
            )
        if self._mean is not None and not self.samples.numbers.min() <= self._mean <= self.samples.numbers.max():
            return tr("The likely cause is MEAN, which lies outside them. Check it.")
        if self._logarithm:
            return tr(
                "The likely cause is the return from logarithms, which inflates estimates where the variance is "
                "large. Map only near the samples with FOOTPRINT or MASK, or use Indicator kriging."
            )
        return tr(
            "The likely cause is a smooth variogram, which carries slopes on past the samples. Add a nugget, choose "
            "an exponential or spherical shape, or map only near the samples with FOOTPRINT or MASK."
        )

    def quantiles(self, estimate: Array, variance: Array, normal_scores: Array) -> Array:
        """What `predict`'s results imply at each of `normal_scores`, if errors are normal, or lognormal with logs."""
        if not self._logarithm:
            return np.clip(estimate + normal_scores[:, None] * np.sqrt(variance), self._low, self._high)
        log_variance = np.log1p(variance / estimate**2)
        return np.clip(
            estimate * np.exp(normal_scores[:, None] * np.sqrt(log_variance) - log_variance / 2), self._low, self._high
        )


def check_bounds(minimum: float | None, maximum: float | None) -> None:
    if minimum is not None and maximum is not None and minimum > maximum:
        raise InputError(tr("MIN_VALUE is above MAX_VALUE. Swap them."))
