"""A coded variable as the rows that its models are fitted to, in a run and in Fit variogram alike."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..arrays import Array
from ..distribution.latent import Latent
from ..distribution.weighted import WeightedSamples
from ..monitor import Monitor
from ..solver.drift import Drift
from .covariate_mean import CovariateMean, at_cutoffs, covariate_mean_of, residuals
from .gaussian import Scores, best_transform


class FittedRows:
    """Each step is made when it is first needed, since the normal scores of a large survey take time."""

    def __init__(self, weighted: WeightedSamples, trend: int, monitor: Monitor) -> None:
        self.weighted, self._trend, self._monitor = weighted, trend, monitor
        samples = weighted.samples
        self._weights = np.bincount(weighted.samples.place_of_row, weighted.weights)
        self._has_covariates = bool(
            trend or samples.covariates is not None or samples.geometry.mean_follows
        )

    @cached_property
    def _latent(self) -> Latent:
        weighted, samples = self.weighted, self.weighted.samples
        drift = Drift.of(samples, self._trend)
        terms = (
            np.empty((0, len(samples)))
            if drift is None
            else drift.standard_terms(samples.locations)
        )
        return Latent.of(samples, weighted.ranks, weighted.weights, terms, self._monitor)

    @cached_property
    def _ranked(self) -> tuple[Array, CovariateMean | None]:
        scores = self.weighted.samples.average(self._latent.drawn)[None]
        return scores, covariate_mean_of(
            self.weighted.samples, self._trend, scores, self._weights, self._monitor
        )

    def indicators(self, cutoffs: Array) -> tuple[Array, CovariateMean | None]:
        """To krige, with their covariates."""
        draws = self._latent.draws if self.weighted.ranks.censored.any() else None
        return self.weighted.indicators(cutoffs, draws), self._at_cutoffs(cutoffs)

    def indicators_to_fit(self, cutoffs: Array) -> Array:
        draws = self._latent.draws[-1:] if self.weighted.ranks.censored.any() else None
        return residuals(self.weighted.indicators(cutoffs, draws), self._at_cutoffs(cutoffs))

    def _at_cutoffs(self, cutoffs: Array) -> CovariateMean | None:
        if not self._has_covariates:
            return None
        scores, covariates = self._ranked
        return at_cutoffs(covariates, scores, self.weighted.proportions(cutoffs), self._weights)

    def scores(self, transform: str | None) -> tuple[Scores, CovariateMean | None]:
        """Under the `transform` that is named, or else the best."""
        weighted, monitor = self.weighted, self._monitor
        covariates = self._ranked[1] if self._has_covariates else None
        terms = (
            np.empty((0, len(weighted.samples)))
            if covariates is None
            else covariates.regression.terms()
        )
        scores = Scores.of(
            weighted,
            self._latent,
            transform or best_transform(weighted, self._latent, terms, monitor),
        )
        if covariates is not None and scores.transform.name != "scores":
            used = {group.source for group in covariates.regression.groups}
            covariates = covariate_mean_of(
                weighted.samples,
                self._trend,
                scores.drawn[None],
                self._weights,
                monitor.quiet(),
                used,
            )
        return scores, covariates
