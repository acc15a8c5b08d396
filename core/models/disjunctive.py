"""Disjunctive kriging: each Hermite polynomial of the normal scores is kriged by itself.

If pairs of scores are normal with the correlation ρ, the polynomials of order n have the correlation ρⁿ, and none with
those of another order. Any function of the scores, an indicator included, is a sum of them.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..data.sites import Sites
from ..distribution.calibration import Calibration
from ..distribution.local import corrected_order
from ..errors import InputError
from ..fitting.covariate_mean import residuals
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..variogram.anisotropy import Separations
from ..variogram.model import Structure, Variogram
from .gaussian import GaussianComponent
from .indicators import Probabilities

MOST_ORDERS = 24
# An order whose correlation is below this at any distance has nothing left to krige.
_FAINT = 1e-3
_NOISE = Variogram(1.0)


@dataclass(frozen=True)
class Powered(Structure):
    """The correlation of the structures of `base`, raised to the power `parameter`."""

    base: Variogram = _NOISE

    def gamma(self, separations: Separations) -> Array:
        return self.sill - self.covariance(separations)

    def covariance(self, separations: Separations) -> Array:
        correlation = 1 - self.base.structured(separations) / (self.base.sill - self.base.nugget)
        # Powers of a faint correlation would underflow, which is slow.
        correlation[np.abs(correlation) < 1e-12 ** (1 / self.parameter)] = 0.0
        return self.sill * correlation ** int(self.parameter)


def hermite(scores: Array, orders: int) -> Iterator[Array]:
    """The polynomials of the orders from 0 to `orders`, each with a variance of 1."""
    before, this = np.zeros_like(scores), np.ones_like(scores)
    for order in range(orders + 1):
        yield this
        before, this = this, (scores * this - math.sqrt(order) * before) / math.sqrt(order + 1)


@dataclass(frozen=True, eq=False)
class DisjunctiveComponent(Probabilities):
    """The probabilities from the model and the normal scores of a `gaussian` component, whose `kriging` it shares.
    `polynomials` kriges those of the scores, or with covariates of their residuals divided by their `spread`."""

    polynomials: Solver
    spread: float
    gaussian: GaussianComponent

    @classmethod
    def of(
        cls, gaussian: GaussianComponent, coded: Array, proportions: Array, search: Search | None
    ) -> DisjunctiveComponent:
        if not gaussian.model.bounded:
            raise InputError(
                tr(
                    "Disjunctive kriging needs a variogram with a sill. Linear and power models have none."
                )
            )
        return cls(
            coded,
            proportions,
            True,
            gaussian.kriging,
            Calibration(proportions),
            *_expanded(gaussian, search),
            gaussian,
        )

    def without(self, unseen: Array, monitor: Monitor) -> DisjunctiveComponent:
        gaussian = self.gaussian.without(unseen, monitor)
        polynomials, spread = _expanded(gaussian, self.polynomials.search)
        return replace(
            self,
            kriging=gaussian.kriging,
            polynomials=polynomials,
            spread=spread,
            gaussian=gaussian,
        )

    def sites_per_tile(self) -> int:
        return max(16, self.polynomials.sites_per_tile() // 4)

    def raw(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        solution, covariates = self.polynomials.solve(sites.bare()), self.kriging.prior.covariates
        moves = 0.0 if covariates is None else covariates.at(sites)
        limits = np.clip((ndtri(self.proportions)[:, None] - moves) / self.spread, -9, 9)
        series = np.zeros((len(limits), len(sites)))
        for order, (factor, below) in enumerate(
            zip(solution.estimate, hermite(limits, MOST_ORDERS)), 1
        ):
            series += below / math.sqrt(order) * factor
        chances = ndtr(limits) - np.exp(-(limits**2) / 2) / math.sqrt(2 * math.pi) * series
        if solution.on_sample.any():
            hits, places = self.polynomials.problem.on_samples(sites.points)
            chances[:, hits] = self.coded[:, places]
        return corrected_order(chances, solution.events), solution.on_sample, solution.events


def _expanded(gaussian: GaussianComponent, search: Search | None) -> tuple[Solver, float]:
    kriging, models = gaussian.kriging, _powers(gaussian.model)
    (left,) = residuals(gaussian.scores.drawn[None], kriging.prior.covariates)
    spread = 1.0 if kriging.prior.covariates is None else max(float(left.std()), 0.02)
    factors = np.array(list(hermite(left / spread, len(models)))[1:])
    return Solver(
        Problem(
            kriging.problem.locations,
            factors,
            models,
            np.zeros(len(models)),
            geometry=kriging.problem.geometry,
            together=kriging.problem.together,
            testing=kriging.problem.testing,
        ),
        search,
    ), spread


def _powers(model: Variogram) -> list[Variogram]:
    """The model of each order, with a sill of 1."""
    shared, ratio, azimuth = (
        1 - model.nugget / model.sill,
        model.anisotropy.ratio,
        model.anisotropy.azimuth,
    )
    if shared < _FAINT:
        return [_NOISE]
    shares = [shared**order for order in range(1, MOST_ORDERS + 1) if shared**order >= _FAINT]
    return [
        Variogram(
            1 - share,
            (
                Powered(
                    "powered", share, model.range, model.range * ratio, azimuth, order, base=model
                ),
            ),
        )
        for order, share in enumerate(shares, 1)
    ]
