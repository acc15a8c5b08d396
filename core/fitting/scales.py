"""A coded variable as the rows that its models are fitted to, in a run and in Fit variogram alike."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..arrays import Array
from ..distribution.coding import Coding
from ..distribution.latent import Latent
from ..monitor import Monitor
from ..solver.drift import Drift
from .gaussian import Scores, best_transform
from .guides import Guide, at_cutoffs, guide_of, residuals


class Scales:
    """Each step is made when it is first needed, since the normal scores of a large survey take time."""

    def __init__(self, coding: Coding, trend: int, monitor: Monitor) -> None:
        self.coding, self._trend, self._monitor = coding, trend, monitor
        self._weights = np.bincount(coding.samples.place_of_row, coding.weights)
        self._guided = bool(trend or coding.samples.covariates is not None)

    @cached_property
    def _latent(self) -> Latent:
        coding, samples = self.coding, self.coding.samples
        drift = Drift.of(samples, self._trend)
        terms = np.empty((0, len(samples))) if drift is None else drift.standard_terms(samples.locations)
        return Latent.of(samples, coding.ranks, coding.weights, terms, self._monitor)

    @cached_property
    def _ranked(self) -> tuple[Array, Guide | None]:
        scores = self.coding.samples.average(self._latent.drawn)[None]
        return scores, guide_of(self.coding.samples, self._trend, scores, self._weights, self._monitor)

    def indicators(self, cutoffs: Array) -> tuple[Array, Guide | None]:
        """To krige, with their guide."""
        draws = self._latent.draws if self.coding.ranks.censored.any() else None
        return self.coding.indicators(cutoffs, draws), self._at_cutoffs(cutoffs)

    def indicators_to_fit(self, cutoffs: Array) -> Array:
        draws = self._latent.draws[-1:] if self.coding.ranks.censored.any() else None
        return residuals(self.coding.indicators(cutoffs, draws), self._at_cutoffs(cutoffs))

    def _at_cutoffs(self, cutoffs: Array) -> Guide | None:
        if not self._guided:
            return None
        scores, guide = self._ranked
        return at_cutoffs(guide, scores, self.coding.proportions(cutoffs), self._weights)

    def scores(self, transform: str | None) -> tuple[Scores, Guide | None]:
        """Under the `transform` that is named, or else the best."""
        coding, monitor = self.coding, self._monitor
        guide = self._ranked[1] if self._guided else None
        terms = np.empty((0, len(coding.samples))) if guide is None else guide.regression.terms()
        scores = Scores.of(coding, self._latent, transform or best_transform(coding, self._latent, terms, monitor))
        if guide is not None and scores.transform.name != "scores":
            used = {group.covariate for group in guide.regression.groups}
            guide = guide_of(coding.samples, self._trend, scores.drawn[None], self._weights, monitor.quiet(), used)
        return scores, guide
