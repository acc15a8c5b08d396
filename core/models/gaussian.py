"""The Gaussian component of a distribution: one kriging of transformed values, with its variance."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from .. import tuning
from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites
from ..distribution.calibration import FEWEST_LEFT_OUT
from ..distribution.soft import SoftSamples
from ..distribution.weighted import Ranks
from ..fitting.covariate_mean import CovariateMean
from ..fitting.gaussian import Scores
from ..messages import tr
from ..monitor import Monitor
from ..solver.problem import Problem
from ..variogram.model import Variogram
from .prior import Expectations
from .residuals import ResidualKriging, residual_kriging
from .spec import Spec

_SLICES = 60


@dataclass(frozen=True, eq=False)
class GaussianComponent:
    """Kriges `scores` with `model`. Its deviations are multiplied by `widening`."""

    scores: Scores
    model: Variogram
    kriging: ResidualKriging
    widening: float = 1.0

    @classmethod
    def of(
        cls,
        spec: Spec,
        samples: Samples,
        scores: Scores,
        model: Variogram,
        centre: float,
        covariates: CovariateMean | None,
        soft: Expectations | None,
        monitor: Monitor,
    ) -> GaussianComponent:
        centres = np.array([centre])
        problem = Problem.of(
            samples, scores.expected[None], (model,), centres if spec.simple else None
        )
        return cls(
            scores,
            problem.models[0],
            residual_kriging(problem, centres, covariates, soft, spec.search, monitor),
        )

    def sites_per_tile(self) -> int:
        return self.kriging.solver.sites_per_tile()

    def kriged(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        """The mean and the deviation (2, n), which sites lie on a sample, and what happened on the way."""
        solution = self.kriging.solve(sites, variance=True)
        deviation = self.widening * np.sqrt(np.maximum(solution.variance, 1e-24))
        return np.vstack([solution.estimate, deviation]), solution.on_sample, solution.events

    def left_out(self, monitor: Monitor) -> tuple[Array, Array]:
        """Some samples, and the mean and deviation of each from the others."""
        return self.kriging.left_out(lambda sites: self.kriged(sites)[0], monitor)

    def without(self, unseen: Array, monitor: Monitor) -> GaussianComponent:
        return replace(self, kriging=self.kriging.without(unseen, monitor))

    def calibrated(self, chosen: Array, moments: Array, monitor: Monitor) -> GaussianComponent:
        """On what `left_out` gave."""
        mean, deviation = moments
        reduced = ((self.scores.drawn[chosen] - mean) / deviation)[np.isfinite(mean)]
        if len(reduced) < FEWEST_LEFT_OUT:
            return self
        widening = float(
            np.sqrt(
                (reduced @ reduced + tuning.MODEL_VARIANCE_WEIGHT)
                / (len(reduced) + tuning.MODEL_VARIANCE_WEIGHT)
            )
        )
        monitor.info(
            tr(
                "Calibrated on {count} left-out samples: the Gaussian model's deviations are multiplied by "
                "{factor:.2f}.",
                count=len(reduced),
                factor=widening,
            )
        )
        return replace(self, widening=widening)


def soft_scores(
    measured: Samples,
    soft: SoftSamples,
    cutoffs: tuple[float, ...],
    ranks: Ranks,
    scores: Scores,
    centre: float,
    monitor: Monitor,
) -> Expectations:
    """The score that each soft sample expects, from its probability of each thin slice of the distribution."""
    shares = (np.arange(_SLICES) + 0.5) / _SLICES
    middles = ranks.quantile(shares)
    levels = np.unique(np.r_[middles[1:] / 2 + middles[:-1] / 2, cutoffs])
    edges = np.r_[0.0, ranks.share_up_to(levels), 1.0]
    between = np.clip(edges[1:] / 2 + edges[:-1] / 2, 1e-6, 1 - 1e-6)
    by_rank = scores.transform.name == "scores"
    slices = ndtri(between) if by_rank else scores.transform.score(ranks.quantile(between))
    # So that a soft sample which repeats the overall distribution expects exactly the overall mean.
    slices += centre - np.diff(edges) @ slices
    chances = np.diff(soft.up_to(levels, cutoffs, ranks), axis=0, prepend=0, append=1)
    expected = slices @ chances
    return Expectations.of(
        measured,
        soft,
        expected[None],
        (slices**2 @ chances - expected**2 < tuning.SURE_SOFT_SAMPLE)[None],
        monitor,
    )
