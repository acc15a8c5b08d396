"""Kriging of a numeric variable."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, ArrayLike
from ..data.sites import Prediction, Sites, chosen_outputs
from ..distribution.local import ErrorBars
from ..errors import InputError
from ..fitting.covariate_mean import profile_of
from ..fitting.diagnosis import check_sill, check_transformed
from ..fitting.fit import told_models
from ..fitting.known_errors import model_without_errors
from ..fitting.regression import Regression
from ..fitting.variables import value_variable
from ..messages import figure, tr
from ..monitor import Monitor
from ..reading.quantities import may_be_negative
from ..solver.drift import Drift
from ..solver.problem import Problem, Solution
from ..solver.solver import Solver
from ..variogram.model import Variogram
from ..variogram.text import one_for_each
from . import lognormal
from .areas import area_variance
from .errors import with_errors
from .fitted import FittedNumbers, VariogramRow
from .overshoot import warn_of_negatives, warn_of_overshoot, warn_of_passing_100
from .spec import Observations, ValueSpec


@dataclass(frozen=True, eq=False)
class FittedValues(FittedNumbers):
    """An estimate and its variance from one `solver`. With the logarithm, that `share` of the lognormal correction is
    made."""

    spec: ValueSpec
    solver: Solver
    share: float

    OUTPUTS = VALIDATED = ("estimate", "variance")
    CRITERION = "RMSE"

    @staticmethod
    def solved(spec: ValueSpec, problem: Problem, monitor: Monitor) -> tuple[Solver, float]:
        solver = Solver(problem, spec.search)
        return solver, lognormal.correction_share(solver, monitor) if spec.logarithm else 1.0

    @property
    def bounds(self) -> tuple[float, float]:
        low, high = self.spec.minimum, self.spec.maximum
        return -np.inf if low is None else low, np.inf if high is None else high

    def answers(self, prediction: Prediction) -> ErrorBars:
        return ErrorBars(
            prediction["estimate"], prediction["variance"], self.spec.logarithm, self.bounds
        )

    def variogram_row(self) -> VariogramRow:
        (values,), drift = (
            value_variable(self.samples, self.spec.logarithm),
            Drift.of(self.samples, self.spec.trend),
        )
        return VariogramRow(
            "", (values if drift is None else drift.residuals(self.samples.locations, values))[None]
        )

    def main_models(self) -> list[tuple[VariogramRow, Variogram]]:
        row = self.variogram_row()._replace(
            name=tr("the logarithms") if self.spec.logarithm else tr("the values")
        )
        return [(row, self.model.direct[0])]

    def sites_per_tile(self, block_points: int = 1) -> int:
        if self.spec.logarithm:
            return max(16, self.solver.sites_per_tile() // block_points)
        return self.solver.sites_per_tile(block_points)

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        wanted = chosen_outputs(outputs, self.OUTPUTS)
        sites = Sites.of(where).as_drift(self.samples)
        solution = self._solve(sites, "variance" in wanted)
        estimate, variance = solution.estimate[0], solution.variance.ravel()
        if sites.area and len(variance):
            variance = area_variance(self.solver, sites, variance)
        if self.spec.logarithm and sites.block is not None and len(sites):
            estimate, variance = lognormal.of_blocks(self.solver, sites, variance, self.share)
        elif self.spec.logarithm and sites.block is None:
            estimate, variance = lognormal.of_points(solution, self.share)
        solution.events["empty"] += int(np.isnan(estimate).sum())
        low, high = self.bounds
        if np.isfinite([low, high]).any():
            # A bound that equals the samples is missed by rounding alone, and that is not worth a warning.
            slack = 1e-9 * np.abs(self.solver.problem.values).max()
            solution.events["clipped"] += int(
                ((estimate < low - slack) | (estimate > high + slack)).sum()
            )
            estimate = np.clip(estimate, low, high)
        results = {"estimate": estimate, "variance": variance}
        return Prediction({name: results[name] for name in wanted}, solution.events)

    def _solve(self, sites: Sites, variance: bool) -> Solution:
        return self.solver.solve(sites, variance, self.spec.logarithm and sites.block is None)

    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        warn_of_overshoot(self.samples, low, high, self._cause_of_overshoot(), monitor)
        if self.spec.minimum is None and not may_be_negative(self.data.name):
            warn_of_negatives(self.samples, low, monitor)
        if self.spec.maximum is None:
            warn_of_passing_100(self.samples, high, monitor)

    def _cause_of_overshoot(self) -> str:
        search, drifts = self.search, bool(self.spec.trend or self.samples.names)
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
        if (
            self.spec.mean is not None
            and not self.samples.numbers.min() <= self.spec.mean <= self.samples.numbers.max()
        ):
            return tr("The likely cause is MEAN, which lies outside them. Check it.")
        if self.spec.logarithm:
            return tr(
                "The likely cause is the return from logarithms, which inflates estimates where the variance is "
                "large. Map only near the samples with FOOTPRINT or MASK, or use Indicator kriging."
            )
        return tr(
            "The likely cause is a smooth variogram, which carries slopes on past the samples. Add a nugget, choose "
            "an exponential or spherical shape, or map only near the samples with FOOTPRINT or MASK."
        )


@dataclass(frozen=True, eq=False)
class FittedKriging(FittedValues):
    """Of one variable. `errors` are the variances of the samples' own, at each place. In a volume, it kriges
    what the `profile` of the mean leaves."""

    errors: Array | None
    profile: Regression | None

    @classmethod
    def of(cls, spec: ValueSpec, data: Observations, monitor: Monitor) -> FittedKriging:
        samples, logarithm, errors, pure_nugget = (
            data.for_models(spec.given).samples,
            spec.logarithm,
            None,
            False,
        )
        spec.require_enough(samples)
        if spec.mean is not None and (not spec.simple or (logarithm and spec.mean <= 0)):
            raise InputError(
                tr(
                    "A mean is used only by simple kriging, and with the logarithm it must be above zero."
                )
            )
        values = value_variable(samples, logarithm)
        if data.errors is not None and spec.through:
            raise InputError(
                tr(
                    "THROUGH_SAMPLES takes the samples as exact, and ERROR_FIELD does not. Clear one."
                )
            )
        if data.errors is not None:
            samples, errors = with_errors(
                samples, data.errors, logarithm, spec.given.models is not None, monitor
            )
            values = value_variable(samples, logarithm)
        noise = None if errors is None or not errors.any() else errors[None]

        profile = (
            None if logarithm or spec.simple or spec.trend else profile_of(samples, values, monitor)
        )

        def residuals() -> Array:
            return value_variable(samples, logarithm, spec.trend) - (
                profile.at_samples if profile else 0
            )

        if spec.given.models is not None:
            (model,) = one_for_each(spec.given.models, 1)
        elif noise is not None:
            model = model_without_errors(samples, residuals(), noise[0], monitor)
        else:
            (model,), pure_nugget = told_models(samples, residuals(), monitor, not spec.through)
        drift = Drift.of(samples, spec.trend)
        model = model.in_geometry(samples.geometry)
        if logarithm:
            check_transformed(model, samples.locations, values)
        if (
            spec.given.typed
            and errors is None
            and len(samples) > 10 + (0 if drift is None else len(drift.covariates))
        ):
            check_sill(model, samples.locations, residuals(), monitor)
        if spec.error_share and not model.nugget:
            monitor.warn(
                tr(
                    "The model has no nugget, so ERROR_SHARE filters nothing. Add a nugget, or give ERROR_FIELD."
                )
            )
        means = None
        if spec.simple:
            means = np.array([values.mean() if spec.mean is None else spec.mean], float)
            means = np.log(means) - model.sill / 2 if logarithm and spec.mean is not None else means
            monitor.info(tr("Simple kriging around a mean of {mean}.", mean=figure(means[0], 6)))
        profile = profile and profile.under(model, monitor)
        problem = Problem.of(
            samples,
            values - (profile.at_samples if profile else 0),
            (model,),
            means,
            noise,
            drift,
            filtered=spec.error_share * model.nugget,
        )
        return cls(
            spec, data, (model,), pure_nugget, *cls.solved(spec, problem, monitor), errors, profile
        )

    @property
    def method(self) -> str:
        return tr("kriging")

    @property
    def procedure(self) -> str:
        drifts = self.spec.trend or self.helpers
        kind = (
            tr("simple kriging")
            if self.spec.simple
            else tr("universal kriging")
            if drifts
            else tr("ordinary kriging")
        )
        noisy = self.errors is not None or self.spec.error_share
        return tr(
            "The method was {method}.", method=kind
        ) + f" {tr('Errors of measurement were filtered out.')}" * bool(noisy)

    @property
    def follows_depth(self) -> bool:
        return self.profile is not None

    def variogram_row(self) -> VariogramRow:
        return (
            VariogramRow("", self.solver.problem.values)
            if self.profile
            else super().variogram_row()
        )

    def _solve(self, sites: Sites, variance: bool) -> Solution:
        solution = super()._solve(sites, variance)
        if self.profile is not None:
            solution.estimate[:] += self.profile.at(sites)
            solution.variance[:] += self.profile.added_variance(sites) if variance else 0
        return solution

    def as_measured(self, prediction: Prediction, places: Array) -> Prediction:
        if self.errors is None:
            return prediction
        estimate, own = prediction["estimate"], self.errors[places]
        variance = prediction["variance"] + (
            estimate**2 * np.expm1(own) if self.spec.logarithm else own
        )
        return replace(prediction, values={"estimate": estimate, "variance": variance})
