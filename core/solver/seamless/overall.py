"""The mean, the trend and the coefficients of the covariates, estimated once from the whole survey."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, batches, seeded_subset
from ...data.sites import Sites
from ...geometry.axes import PLAN
from ..drift import Drift
from ..factor import Factor
from ..moving.neighbourhood import MovingNeighbourhood
from ..moving.search import Search
from ..problem import Problem, Solution
from .members import Members, ModelGroup

_DEPENDENT = 1e-9
_MOST_CONTRASTS = 20_000


class Terms:
    """The constant and the drift's terms, each of about unit size. Simple kriging has none.

    The first `smooth` of them follow from the coordinates, and the others are covariates.
    """

    def __init__(self, problem: Problem) -> None:
        self._drift, self._constant = problem.drift, problem.means is None
        self._centre, reach = np.array(
            [(axis.mean(), np.ptp(axis)) for axis in problem.locations.T[PLAN]]
        ).T
        # What varies by rounding alone is made zero, so that it is left out and not magnified.
        self._per_length = (reach > 1e-4 * reach.max()) / (reach.max() or 1.0)
        if self._drift is not None:
            covariates, spans = self._drift.covariates, self._drift.spans
            self._covariate_centres = covariates.mean(axis=1, keepdims=True)
            self._per_span = (
                (np.ptp(covariates, axis=1) > 1e-6 * spans) / np.where(spans > 0, spans, 1.0)
            )[:, None]
        self.smooth = len(self.at(Sites(problem.locations[:1])))
        self.of_samples = self.at(
            Sites(problem.locations, None if self._drift is None else self._drift.covariates)
        )

    def at(self, sites: Sites) -> Array:
        """(terms, sites); for blocks, the means over them."""
        constant = np.ones((int(self._constant), len(sites)))
        if self._drift is None:
            return constant
        offsets = (sites.points[:, PLAN] - self._centre).T[:, None] + (
            0.0 if sites.block is None else sites.block[PLAN]
        )
        rows = [
            constant,
            self._drift.polynomial(offsets * self._per_length[:, None, None]).mean(axis=1),
        ]
        if sites.covariates is not None:
            rows.append((sites.covariates - self._covariate_centres) * self._per_span)
        return np.vstack(rows)


@dataclass(frozen=True)
class Coefficients:
    """Generalised least-squares `estimates` (columns, terms) for a group, and their `covariance` in its model's
    units. A term that follows from earlier ones is `dropped`, and is zero in both."""

    estimates: Array
    covariance: Array
    dropped: bool

    @classmethod
    def none(cls, group: ModelGroup) -> Coefficients:
        return cls(np.empty((len(group.columns), 0)), np.empty((0, 0)), False)

    @classmethod
    def of(cls, members: Members, factor: Factor, contrasts: Array | None) -> Coefficients:
        """From `members` that hold every sample, the `factor` of their system, and any `contrasts` hidden in pools."""
        count = len(members.terms)
        whitened = np.hstack([factor.forward(members.terms.T.copy()), factor.whitened[..., 0]])
        if contrasts is not None:
            whitened = np.vstack([whitened, contrasts])
        products = np.einsum("ki,kj->ij", whitened[:, :count], whitened)
        kept = _independent(products[:, :count])
        covariance = np.zeros((count, count))
        covariance[np.ix_(kept, kept)] = np.linalg.inv(products[np.ix_(kept, kept)])
        return cls((covariance @ products[:, count:]).T, covariance, len(kept) < count)


def _independent(products: Array) -> list[int]:
    remaining, kept = products.copy(), []
    for term in range(len(products)):
        if remaining[term, term] > _DEPENDENT * products[term, term]:
            kept.append(term)
            remaining -= np.outer(remaining[term], remaining[term]) / remaining[term, term]
    return kept


def local_contrasts(
    problem: Problem, group: ModelGroup, terms: Array, values: Array, hidden_share: float
) -> Array:
    """How each sample stands out from its neighbours, in `terms` and then in `values`: (samples, rows), whitened.

    A pool's mean hides the fine pattern of a covariate, which is where most of the evidence on its coefficient lies.
    A local trend takes out the broad pattern, which the pools have already told.
    """
    covariates = 0 if problem.drift is None else len(problem.drift.covariates)
    rows = np.vstack([terms[len(terms) - covariates :], values])
    trend = Drift(
        max(1, problem.drift.trend if problem.drift else 1),
        np.empty((0, rows.shape[1])),
        np.empty(0),
    )
    local = MovingNeighbourhood(
        Problem(
            problem.locations,
            rows,
            [group.model] * len(rows),
            drift=trend,
            geometry=problem.geometry,
        ),
        Search(20),
    )
    chosen = seeded_subset(rows.shape[1], _MOST_CONTRASTS)
    contrasts = np.zeros((len(chosen), len(terms) + len(values)))
    for batch in batches(len(chosen), 4096):
        some = chosen[batch]
        solution = Solution.blank(len(rows), len(some), variance=True)
        local.krige(Sites(problem.locations[some], left_out=some), solution)
        reduced = (rows[:, some] - solution.estimate) / np.sqrt(
            np.maximum(solution.variance, 1e-12)
        )
        contrasts[batch, len(terms) - covariates :] = reduced.T
    return contrasts * np.sqrt(hidden_share)
