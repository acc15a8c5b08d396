"""What covariates and a trend explain, by generalised least squares.

Each group of terms has a normal prior around zero, whose variance is the likeliest. So a covariate that tells nothing
beyond what the neighbours tell drops out, and a curve is fitted only where a line will not do.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from .. import tuning
from ..arrays import Array, diagonal
from ..data.samples import Samples
from ..data.sites import Sites
from ..messages import tr
from ..monitor import Monitor
from ..solver import blas
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..variogram.model import Variogram
from .likelihood import Likelihood, unit_tree
from .reml import plain_models
from .terms import Group, Terms

# Prior variances, as multiples of the variance that the samples alone would leave in a group's coefficients.
_WIDTHS = (0.0, *np.geomspace(2, 2e6, 13))
# The gain in deviance that a group must bring, beyond paying for its prior.
_HANDICAP = {"trend": 0.0, "line": 1.0, "classes": 1.0, "curve": 3.0}
_MOST_LEVERAGE = 0.8


class Regression:
    """Of `values` (columns, places) on those `groups` of `terms` that are worth it. `weights` (places,) centre it, so
    that it leaves the overall mean as it is. It learns nothing from the places that are `unseen`."""

    def __init__(
        self,
        samples: Samples,
        terms: Terms,
        values: Array,
        weights: Array,
        monitor: Monitor,
        unseen: Array | None = None,
    ) -> None:
        self.samples, self._terms, self._values, self._weights = samples, terms, values, weights
        self.saw_all = unseen is None
        self._model: Variogram | None = None
        self._seen = slice(None) if unseen is None else ~unseen
        own = Sites(samples.locations, samples.covariates)
        blocks = [terms.of(group, own) for group in terms.groups]
        group_of = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
        table = np.vstack([np.empty((0, len(samples))), *blocks])
        centres = (table * weights).sum(axis=1, keepdims=True) / weights.sum()
        sizes = np.array([float(np.sqrt(block.var(axis=1).sum())) or 1.0 for block in blocks])[
            group_of, None
        ]
        self._deviations = np.where(np.ptp(values, axis=1) > 0, values.std(axis=1), 1.0)[:, None]
        standard, table = (
            (values - values.mean(axis=1, keepdims=True)) / self._deviations,
            (table - centres) / sizes,
        )
        likelihood = Likelihood(
            unit_tree(samples.locations[self._seen]),
            np.vstack([standard, table])[:, self._seen],
            tuning.EXACT_LIKELIHOOD_TO_RANK,
            None,
            monitor,
        )
        # Indicators overlap, and that of a rare class knows little.
        correlations = blas.product(standard, standard.T) / len(samples)
        shares = (
            np.trace(correlations) ** 2 / max((correlations**2).sum(), 1e-300) * values.var(axis=1)
        )
        shares /= max(values.var(axis=1).sum(), 1e-300)
        rivals = [
            _Evidence(likelihood, model, shares) for model in plain_models(likelihood.spacing)
        ]
        evidence, widths = _likeliest(rivals, terms.groups, group_of)
        self.groups = [group for group, width in zip(terms.groups, widths) if width]
        kept = widths[group_of] > 0
        self._centres, self._sizes, self._table = centres[kept], sizes[kept], table[kept]
        self._standard, self._widths, self._group_of = (
            standard,
            widths[group_of][kept],
            group_of[kept],
        )
        if self.groups:
            self._settle(
                evidence.model.rescaled(1, diagonal(samples.locations[self._seen])), monitor
            )

    def under(self, model: Variogram, monitor: Monitor) -> Regression:
        """The same terms, with the coefficients and their covariance that this model of the residuals gives."""
        other = copy.copy(self)
        other._model = model
        other._settle(model, monitor)
        return other

    def without(self, unseen: Array, monitor: Monitor) -> Regression | None:
        """Chosen and fitted anew from the other places. None if nothing is then worth following."""
        other = Regression(self.samples, self._terms, self._values, self._weights, monitor, unseen)
        if not other.groups:
            return None
        return other if self._model is None else other.under(self._model, monitor)

    def beyond(self, sites: Sites) -> Array:
        """Where a covariate of one variable lies so far past the samples' that it would move it past all of them."""
        far, known = np.zeros(len(sites), bool), self.samples.covariates
        if known is None or sites.covariates is None or len(self._values) > 1:
            return far
        strength = np.ptp(self.at_samples) / self._deviations.item()
        for row in {
            group.covariate
            for group in self.groups
            if group.kind in ("line", "curve") and not group.axis
        }:
            excess = np.maximum(
                sites.covariates[row] - known[row].max(), known[row].min() - sites.covariates[row]
            )
            far |= strength * excess > tuning.BEYOND_COVARIATE * np.ptp(known[row])
        return far

    def _settle(self, model: Variogram, monitor: Monitor) -> None:
        locations, columns = self.samples.locations[self._seen], len(self._standard)
        likelihood = Likelihood(
            unit_tree(locations),
            np.vstack([self._standard, self._table])[:, self._seen],
            tuning.EXACT_LIKELIHOOD,
            None,
            monitor,
        )
        evidence = _Evidence(
            likelihood, model.rescaled(1, 1 / diagonal(locations)), np.ones(columns)
        )
        self.covariance = np.linalg.inv(
            evidence.terms + np.diag(1 / evidence.priors(self._widths, self._group_of))
        )
        self._coefficients = self._deviations * (self.covariance @ evidence.crossed).T
        self._solver = Solver(
            Problem(
                self.samples.locations,
                self._table,
                [model] * len(self._table),
                geometry=self.samples.geometry,
            )
        )
        self.at_samples = np.einsum("ct,tn->cn", self._coefficients, self._table)

    def terms(self, sites: Sites | None = None) -> Array:
        """(terms, sites), by default at the samples."""
        if sites is None:
            return self._table
        return (
            np.vstack([self._terms.of(group, sites) for group in self.groups]) - self._centres
        ) / self._sizes

    def at(self, sites: Sites) -> Array:
        """How far it moves each column from its overall mean: (columns, sites)."""
        return np.einsum("ct,tn->cn", self._coefficients, self.terms(sites))

    def added_variance(self, sites: Sites) -> Array:
        """What the error of the coefficients adds to the kriging variance. This makes it that of universal kriging."""
        holes = self.samples.holes
        if (
            holes
            and holes.count >= tuning.HOLES_TO_KNOW_A_PROFILE
            and all(group.axis for group in self.groups)
        ):
            return np.zeros(len(sites))
        return self._added_variance(sites, self._solver.solve(sites.bare()).estimate)

    def leverage(self, sites: Sites) -> Array:
        """The share of a left-out sample's error that is hidden by its own pull on the coefficients."""
        solution = self._solver.solve(sites.bare(), variance=True)
        return np.minimum(
            self._added_variance(sites, solution.estimate)
            / np.maximum(solution.variance[0], 1e-300),
            _MOST_LEVERAGE,
        )

    def _added_variance(self, sites: Sites, kriged: Array) -> Array:
        unmatched = self.terms(sites) - kriged
        return np.einsum("tn,tn->n", blas.product(self.covariance, unmatched), unmatched)

    @property
    def has_profile(self) -> bool:
        return any(group.axis for group in self.groups)

    def tell(self, monitor: Monitor) -> None:
        if self.has_profile:
            monitor.info(tr("The mean follows the depth."))
        for row, name in enumerate(self.samples.names):
            kinds = {group.kind for group in self.groups if group.covariate == row}
            if not kinds:
                monitor.warn(
                    tr(
                        "The covariate {name} adds nothing to what the rest tells, and is left out.",
                        name=name,
                    )
                )
            elif "curve" in kinds:
                monitor.info(tr("The covariate {name} is followed along a curve.", name=name))
            else:
                monitor.info(tr("The covariate {name} is followed.", name=name))


class _Evidence:
    """The products of the columns and the terms, once `model` has made the samples independent."""

    def __init__(self, likelihood: Likelihood, model: Variogram, shares: Array) -> None:
        errors, log_variances = likelihood.errors(model)
        products, columns = blas.product(errors, errors.T), len(shares)
        self.model, self.terms, self.crossed = (
            model,
            products[columns:, columns:],
            products[columns:, :columns],
        )
        self._own, self._shares = products.diagonal()[:columns], shares
        self._count, self._volume = len(log_variances), log_variances.sum()

    def priors(self, widths: Array, group_of: Array) -> Array:
        return widths / np.maximum(np.bincount(group_of, self.terms.diagonal())[group_of], 1e-12)

    def deviance(self, widths: Array, group_of: Array) -> float:
        """For the `widths` of each term's group."""
        used = np.flatnonzero(widths)
        roots = np.sqrt(self.priors(widths, group_of)[used])[:, None]
        matrix = np.eye(len(used)) + roots * self.terms[np.ix_(used, used)] * roots.T
        crossed = roots * self.crossed[used]
        left = np.maximum(
            self._own - (crossed * np.linalg.solve(matrix, crossed)).sum(axis=0),
            1e-7 * self._own + 1e-30,
        )
        return float(
            self._shares
            @ (self._count * np.log(left) + self._volume + np.linalg.slogdet(matrix)[1])
        )


def _likeliest(
    rivals: list[_Evidence], groups: Sequence[Group], group_of: Array
) -> tuple[_Evidence, Array]:
    """The model and the width of each group's prior, each chosen in turn."""
    forced = np.array([group.kind == "trend" for group in groups], bool)
    widths = np.where(forced, _WIDTHS[-1], [200.0 * (group.kind != "curve") for group in groups])
    handicaps = np.array([_HANDICAP[group.kind] for group in groups])
    for _ in range(3):
        best = min(rivals, key=lambda rival: rival.deviance(widths[group_of], group_of))
        for group in np.flatnonzero(~forced):
            trials = np.tile(widths, (len(_WIDTHS), 1))
            trials[:, group] = _WIDTHS
            widths = trials[
                np.argmin(
                    [
                        best.deviance(one[group_of], group_of) + handicaps @ (one > 0)
                        for one in trials
                    ]
                )
            ]
    return best, widths
