"""Kriging of measured samples around what covariates and soft samples lead one to expect.

Both make a prior, which the measured samples correct by their residuals. Soft samples are kriged into it, so one that
repeats the overall mean changes nothing, however many there are. One that is sure also joins the measured ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, diagonal
from ..distribution.calibration import FEWEST
from ..distribution.soft import SoftSamples
from ..fitting.covariate_mean import CovariateMean, residuals
from ..fitting.fit import automatic_models
from ..messages import tr
from ..monitor import Monitor
from ..solver.coincidence import SampleLookup
from ..solver.moving.search import Search
from ..solver.problem import Problem, Solution
from ..solver.solver import Solver
from ..survey.samples import Samples, same_place
from ..survey.sites import Sites
from ..variogram.model import Structure, Variogram
from .left_out import left_out

_ENOUGH_TO_FIT = 50
# Soft samples are believed unless the measured ones speak against them: this is the prior's standard deviation.
_TRUST_PRIOR, _MOST_TRUST = 0.35, 1.3
# Noise, in sills, that keeps what a soft sample is unsure of out of the residuals.
_UNSURE = 1e5


@dataclass(frozen=True)
class Expectations:
    """What soft samples at `places` expect of each variable, and whether they are `sure` of it: (variables, places)."""

    places: Array
    values: Array
    sure: Array
    covariates: Array | None

    @classmethod
    def of(cls, soft: SoftSamples, values: Array, sure: Array, monitor: Monitor) -> Expectations:
        places = Samples(soft.coordinates, np.zeros(values.shape[1]))
        if len(places) < values.shape[1]:
            monitor.warn(
                tr(
                    "{count} soft samples share their place with another, and were averaged.",
                    count=values.shape[1] - len(places),
                )
            )
        monitor.info(tr("{count} soft samples are used.", count=len(places)))
        covariates = Sites.of(soft.coordinates, soft.covariates)[places.first_rows].covariates
        return cls(places.locations, places.average(values), places.average(sure) == 1, covariates)

    @classmethod
    def of_indicators(cls, soft: SoftSamples, probabilities: Array, monitor: Monitor) -> Expectations:
        return cls.of(soft, probabilities, probabilities * (1 - probabilities) < 1e-9, monitor)


class InformedSolver:
    """Solves `measured` with the help of any `guide` and `soft` samples. `centres` are the variables' overall means.

    `problem` holds the residuals from the `prior`, and the `values` themselves are at the same places.
    """

    def __init__(
        self,
        measured: Problem,
        centres: Array,
        guide: CovariateMean | None,
        soft: Expectations | None,
        search: Search | None,
        monitor: Monitor,
    ) -> None:
        self.guide, self._measured = guide, len(measured.locations)
        self._prior: Solver | None = None
        self._set_up(measured, centres, soft, search, monitor)
        if (
            soft is not None
            and len(self.problem.locations) > len(measured.locations)
            and self._worse(measured, monitor)
        ):
            monitor.warn(
                tr(
                    "The soft samples that claim to be sure contradict the measured ones, and are not taken as sure. "
                    "Check their fields, their units, and the order of the cut-offs or classes."
                )
            )
            self._set_up(measured, centres, replace(soft, sure=np.zeros_like(soft.sure)), search, monitor.quiet())

    def _set_up(
        self, measured: Problem, centres: Array, soft: Expectations | None, search: Search | None, monitor: Monitor
    ) -> None:
        self.problem, joined = (measured, None) if soft is None else _with_the_sure(measured, soft, monitor)
        self.values, self._trust, left = self.problem.values, 1.0, self._unguided(measured)
        values = self.values if self.guide is None else left.values
        if self.guide is not None and joined is not None:
            moves = self.guide.at(joined.like(self.guide.regression.samples))
            values = np.hstack([values, self.values[:, self._measured :] - moves])
        self._prior = None if soft is None else _prior(measured, self._departures(soft, centres), soft, monitor)
        if self._prior is not None:
            expected = self._prior.solve(Sites(self.problem.locations)).estimate
            self._trust = _trust(left, expected[:, : self._measured], search, monitor)
            values = values - self._trust * expected
        self.problem = replace(self.problem, values=values)
        if self.has_prior:
            self._lookup = SampleLookup(self.problem.locations, self.problem.same_place)
        self.solver = Solver(self.problem, search)

    def _departures(self, soft: Expectations, centres: Array) -> Array:
        """From the overall means, less what merely repeats the guide."""
        departures = soft.values - centres[:, None]
        if self.guide is None:
            return departures
        moves = self.guide.at(Sites(soft.places, soft.covariates).like(self.guide.regression.samples))
        return departures - moves * np.clip((departures * moves).sum() / max((moves**2).sum(), 1e-300), 0, 1)

    def _unguided(self, measured: Problem) -> Problem:
        return replace(measured, values=residuals(measured.values, self.guide))

    def left_out(self, predict: Callable[[Sites], Array], monitor: Monitor) -> tuple[Array, Array]:
        """Some of the measured samples, and what `predict` gives for each from the others."""
        covariates = None if self.guide is None else self.guide.regression.samples.covariates
        return left_out(self.solver, predict, monitor, self._measured, covariates)

    def _worse(self, measured: Problem, monitor: Monitor) -> bool:
        """Whether left-out samples are predicted clearly worse than they are from the measured ones alone."""
        plain = InformedSolver(measured, np.empty(0), self.guide, None, self.solver.search, monitor)

        def both(sites: Sites) -> Array:
            return np.array([self.solve(sites).estimate, plain.solve(sites).estimate])

        chosen, estimates = plain.left_out(both, monitor.part(0, 0))
        losses = ((estimates - measured.values[:, chosen]) ** 2).sum(axis=1)
        helped, alone = losses[:, np.isfinite(losses).all(axis=0)]
        harm = helped - alone
        return len(harm) >= FEWEST and harm.mean() > max(0.1 * alone.mean(), 2 * harm.std() / np.sqrt(len(harm)))

    def use_for_all(self, model: Variogram) -> None:
        self.problem = replace(self.problem, models=[model] * len(self.problem.models))
        self.solver = Solver(self.problem, self.solver.search)

    @property
    def has_prior(self) -> bool:
        return self._prior is not None or self.guide is not None

    def prior(self, sites: Sites) -> Array:
        """How far the guide and the soft samples move each variable from its overall mean: (variables, sites)."""
        moves = np.zeros((len(self.values), len(sites))) if self.guide is None else self.guide.at(sites)
        if self._prior is not None:
            moves += self._trust * self._prior.solve(Sites(sites.points, spacing=sites.spacing)).estimate
        return moves

    def solve(self, sites: Sites, variance: bool = False) -> Solution:
        solution = self.solver.solve(sites.bare(), variance)
        if not self.has_prior:
            return solution
        solution.estimate[:] += self.prior(sites)
        if self.guide is not None and sites.left_out is not None:
            own, kept = self.values[:, sites.left_out], 1 - self.guide.regression.leverage(sites)
            solution.estimate[:] = own + (solution.estimate - own) / kept
            solution.variance[:] /= kept
        elif self.guide is not None and variance:
            solution.variance[:] += self.guide.regression.doubt(sites)
        if sites.left_out is None and sites.hidden is None and sites.block is None:
            solution.honour(replace(self.problem, values=self.values), *self._lookup.hits(sites.points))
        return solution


def _with_the_sure(measured: Problem, soft: Expectations, monitor: Monitor) -> tuple[Problem, Sites | None]:
    """The problem with the soft samples that are sure of something, and their sites."""
    telling = soft.sure.any(axis=0)
    apart = cKDTree(measured.locations).query(soft.places)[0] > same_place(measured.locations)
    if (telling & ~apart).any():
        count = int((telling & ~apart).sum())
        monitor.warn(tr("{count} soft samples lie on measured ones, which prevail there.", count=count))
    joining = telling & apart
    if not joining.any():
        return measured, None
    sills = np.array([model.gamma(diagonal(measured.locations) / 2) for model in measured.models])
    noise = np.hstack([np.zeros(measured.values.shape), _UNSURE * sills[:, None] * ~soft.sure[:, joining]])
    problem = replace(
        measured,
        locations=np.vstack([measured.locations, soft.places[joining]]),
        values=np.hstack([measured.values, soft.values[:, joining]]),
        noise=noise if noise.any() else None,
    )
    return problem, Sites(soft.places, soft.covariates)[joining]


def _prior(measured: Problem, departures: Array, soft: Expectations, monitor: Monitor) -> Solver | None:
    """Simple kriging of the soft samples' `departures`, or None if all of them are sure."""
    if soft.sure.all() or np.abs(departures).max() < 1e-9:
        return None
    models: Sequence[Variogram]
    if len(soft.places) >= _ENOUGH_TO_FIT and np.ptp(departures, axis=1).max() > 1e-6:
        models, _ = automatic_models(soft.places, departures.round(9), monitor.part(0, 0).quiet())
    else:
        far_reaching = Variogram(0.1, (Structure("exponential", 1.0, diagonal(measured.locations) / 2),))
        models = [model if model.bounded else far_reaching for model in measured.models]
    return Solver(Problem(soft.places, departures, models, np.zeros(len(models))))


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
    chosen, estimates = left_out(solver, lambda sites: solver.solve(sites).estimate, monitor.part(0, 0))
    errors = (both.values[:, chosen] - estimates)[:, np.isfinite(estimates[0])]
    own, explained = errors[:count], errors[count:]
    if errors.shape[1] < FEWEST or not own.any():
        return 1.0
    weight = float((own**2).sum(axis=0).mean()) / _TRUST_PRIOR**2 / min(count, 2)
    trust = float(np.clip(((own * explained).sum() + weight) / ((explained**2).sum() + weight), 0, _MOST_TRUST))
    monitor.info(tr("Left-out samples bear out {trust:.0%} of what the soft samples say.", trust=trust))
    if trust < 0.4:
        monitor.warn(
            tr(
                "The soft samples agree poorly with the measured ones, and count for little. Check their fields, and "
                "the order of the cut-offs or classes."
            )
        )
    return trust
