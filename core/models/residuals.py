"""Kriging of what a prior mean leaves of the measured samples. A soft sample that is sure joins them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, diagonal
from ..data.samples import same_place
from ..data.sites import Sites
from ..distribution.calibration import FEWEST_LEFT_OUT
from ..fitting.covariate_mean import CovariateMean, residuals
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..solver.problem import Problem, Solution
from ..solver.solver import Solver
from ..variogram.model import Variogram
from .left_out import left_out
from .prior import Expectations, PriorMean

# Noise, in sills, that keeps what a soft sample is unsure of out of the residuals.
_UNSURE = 1e5


@dataclass(frozen=True, eq=False)
class ResidualKriging:
    """The `solver` has the residuals from the `prior`, and the `values` themselves are at the same places. The first
    `measured` of those are samples, and any others sure soft samples."""

    prior: PriorMean
    solver: Solver
    values: Array
    measured: int

    @property
    def problem(self) -> Problem:
        return self.solver.problem

    def with_model(self, model: Variogram) -> ResidualKriging:
        """For all its variables."""
        problem = replace(self.problem, models=[model] * len(self.problem.models))
        return replace(self, solver=Solver(problem, self.solver.search))

    def without(self, unseen: Array, monitor: Monitor) -> ResidualKriging:
        """Around covariates that were chosen and fitted without the samples that are `unseen`."""
        mean = self.prior.covariates
        if mean is None:
            return self
        regression = mean.regression.without(unseen, monitor)
        other = None if regression is None else replace(mean, regression=regression)
        left = self.problem.values.astype(float)
        left[:, : self.measured] += residuals(mean.at_samples, other)
        solver = Solver(replace(self.problem, values=left), self.solver.search)
        return replace(self, prior=replace(self.prior, covariates=other), solver=solver)

    def left_out(self, predict: Callable[[Sites], Array], monitor: Monitor) -> tuple[Array, Array]:
        """Some of the measured samples, and what `predict` gives for each from the others."""
        mean = self.prior.covariates
        covariates = None if mean is None else mean.regression.samples.covariates
        return left_out(self.solver, predict, monitor, self.measured, covariates)

    def solve(self, sites: Sites, variance: bool = False) -> Solution:
        solution, covariates = self.solver.solve(sites.bare(), variance), self.prior.covariates
        if not self.prior:
            return solution
        solution.estimate[:] += self.prior.at(sites)
        if covariates is not None and sites.left_out is not None and covariates.regression.saw_all:
            own, kept = self.values[:, sites.left_out], 1 - covariates.regression.leverage(sites)
            solution.estimate[:] = own + (solution.estimate - own) / kept
            solution.variance[:] /= kept
        elif covariates is not None and variance:
            solution.variance[:] += covariates.regression.added_variance(sites)
        if sites.left_out is None and sites.hidden is None and sites.block is None:
            solution.honour(
                replace(self.problem, values=self.values), *self.problem.on_samples(sites.points)
            )
        return solution


def residual_kriging(
    measured: Problem,
    centres: Array,
    covariates: CovariateMean | None,
    soft: Expectations | None,
    search: Search | None,
    monitor: Monitor,
) -> ResidualKriging:
    """`centres` are the overall means of the variables of `measured`."""

    def given(soft: Expectations | None, monitor: Monitor) -> ResidualKriging:
        problem, joined = (
            (measured, None) if soft is None else _with_the_sure(measured, soft, monitor)
        )
        prior, count = (
            PriorMean.of(measured, centres, covariates, soft, search, monitor),
            len(measured.locations),
        )
        left = problem.values if covariates is None else residuals(measured.values, covariates)
        if covariates is not None and joined is not None:
            left = np.hstack(
                [
                    left,
                    problem.values[:, count:]
                    - covariates.at(joined.like(covariates.regression.samples)),
                ]
            )
        if prior.soft is not None:
            left = left - prior.of_soft(Sites(problem.locations))
        return ResidualKriging(
            prior, Solver(replace(problem, values=left), search), problem.values, count
        )

    kriging = given(soft, monitor)
    if (
        soft is None
        or len(kriging.problem.locations) == kriging.measured
        or not _worse(kriging, given(None, monitor), monitor)
    ):
        return kriging
    monitor.warn(
        tr(
            "The soft samples that claim to be sure contradict the measured ones, and are not taken as sure. "
            "Check their fields, their units, and the order of the cut-offs or classes."
        )
    )
    return given(replace(soft, sure=np.zeros_like(soft.sure)), monitor.quiet())


def _worse(kriging: ResidualKriging, plain: ResidualKriging, monitor: Monitor) -> bool:
    """Whether left-out samples are predicted clearly worse than they are from the measured ones alone."""

    def both(sites: Sites) -> Array:
        return np.array([kriging.solve(sites).estimate, plain.solve(sites).estimate])

    chosen, estimates = plain.left_out(both, monitor.part(0, 0))
    losses = ((estimates - plain.values[:, chosen]) ** 2).sum(axis=1)
    helped, alone = losses[:, np.isfinite(losses).all(axis=0)]
    harm = helped - alone
    return len(harm) >= FEWEST_LEFT_OUT and harm.mean() > max(
        0.1 * alone.mean(), 2 * harm.std() / np.sqrt(len(harm))
    )


def _with_the_sure(
    measured: Problem, soft: Expectations, monitor: Monitor
) -> tuple[Problem, Sites | None]:
    """The problem with the soft samples that are sure of something, and their sites."""
    telling = soft.sure.any(axis=0)
    apart = cKDTree(measured.locations).query(soft.places)[0] > same_place(measured.locations)
    if (telling & ~apart).any():
        count = int((telling & ~apart).sum())
        monitor.warn(
            tr(
                "{count} soft [sample lies on a measured one|samples lie on measured ones], which [prevails|prevail] "
                "there.",
                count=count,
            )
        )
    joining = telling & apart
    if not joining.any():
        return measured, None
    sills = np.array([model.gamma(diagonal(measured.locations) / 2) for model in measured.models])
    noise = np.hstack(
        [np.zeros(measured.values.shape), _UNSURE * sills[:, None] * ~soft.sure[:, joining]]
    )
    problem = replace(
        measured,
        locations=np.vstack([measured.locations, soft.places[joining]]),
        values=np.hstack([measured.values, soft.values[:, joining]]),
        noise=noise if noise.any() else None,
    )
    return problem, Sites(soft.places, soft.covariates)[joining]
