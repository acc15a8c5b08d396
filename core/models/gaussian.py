"""Multi-Gaussian kriging (Verly, 1983): the Gaussian component of a local distribution.

The values are transformed to scores: normal scores, or a standardised power or logarithm. These are
kriged once, and the score at a site is taken as normal, with the kriged mean and variance.

The score of a non-detect, or of one of many tied values, is uncertain. Its `expected` value is
kriged, while a `drawn` one, which scatters as the true score would, serves to calibrate.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from .. import tuning
from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites
from ..distribution.calibration import FEWEST_LEFT_OUT, without_wild_errors
from ..distribution.soft import SoftSamples
from ..distribution.weighted import WeightedSamples
from ..fitting.gaussian import Scores
from ..messages import tr
from ..monitor import Monitor
from ..solver.problem import Problem
from ..variogram.model import Variogram
from .left_out import LeftOut
from .prior import PriorInformation, SoftValues
from .residuals import Kriged, ResidualKriging
from .spec import Spec

# A soft sample's distribution is integrated over this many slices of equal overall probability.
_SLICES = 60


@dataclass(frozen=True, eq=False)
class GaussianComponent:
    """Kriges the samples' `scores` with the variogram `model`.

    Calibration multiplies the kriging standard deviations by the factor `widening`.
    """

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
        *,
        model: Variogram,
        prior: PriorInformation,
        noise: Array | None,
        monitor: Monitor,
    ) -> GaussianComponent:
        """Set up the kriging of the `scores`, as yet without calibration.

        `noise` (1, places) holds any error variances beyond the nugget.
        """
        problem = Problem.of(
            samples,
            scores.expected[None],
            (model,),
            means=prior.overall_means if spec.takes_overall_mean(samples) else None,
            noise=noise,
        )
        kriging = ResidualKriging.of(problem, prior, spec.search, monitor)
        return cls(scores, problem.models[0], kriging)

    def sites_per_tile(self) -> int:
        """Return how many sites to krige at once."""
        return self.kriging.solver.sites_per_tile()

    def kriged(self, sites: Sites) -> Kriged:
        """Krige the score at each site. The `values` (2, sites) are its mean and deviation."""
        solution = self.kriging.solve(sites, variance=True)
        deviation = self.widening * np.sqrt(np.maximum(solution.variance, 1e-24))
        moments = np.vstack([solution.estimate, deviation])
        return Kriged(moments, solution.on_sample, solution.events)

    def left_out(self, monitor: Monitor) -> LeftOut:
        """Predict the mean and the standard deviation of some samples, each from the others."""
        return self.kriging.left_out(lambda sites: self.kriged(sites).values, monitor)

    def without(self, unseen: Array, monitor: Monitor) -> GaussianComponent:
        """Return a copy whose regression on any covariates has not seen the `unseen` samples."""
        return replace(self, kriging=self.kriging.without(unseen, monitor))

    def calibrated(self, left_out: LeftOut, monitor: Monitor) -> GaussianComponent:
        """Return a copy whose standard deviations match the errors of the `left_out` samples.

        The widening is the root mean square of the standardised errors. The model's own value of 1
        counts as `MODEL_VARIANCE_WEIGHT` more samples. It is below 1 where the model was too wide.
        Any known error of a sample is part of its standardised error, and is not itself widened,
        so there the correction falls a little short.
        """
        mean, deviation = left_out.predicted
        noise = self.kriging.problem.noise
        if noise is not None:
            deviation = np.sqrt(deviation**2 + noise[0, left_out.places])
        errors = ((self.scores.drawn[left_out.places] - mean) / deviation)[np.isfinite(mean)]
        if len(errors) < FEWEST_LEFT_OUT:
            return self
        if self.kriging.problem.geometry.in_time:
            errors = without_wild_errors(errors)
        model_weight = tuning.MODEL_VARIANCE_WEIGHT
        widening = float(np.sqrt((errors @ errors + model_weight) / (len(errors) + model_weight)))
        monitor.info(
            tr(
                "Calibrated on {count} left-out samples: the Gaussian model's deviations are "
                "multiplied by {factor:.2f}.",
                count=len(errors),
                factor=widening,
            )
        )
        return replace(self, widening=widening)


def soft_scores(
    soft: SoftSamples,
    weighted: WeightedSamples,
    scores: Scores,
    *,
    cutoffs: tuple[float, ...],
    mean_score: float,
    monitor: Monitor,
) -> SoftValues:
    """Return the expected score of each soft sample, which gives an interval or probabilities.

    The overall distribution is cut into thin slices, and the score of each is weighted by the soft
    sample's probability of it. A soft sample whose scores hardly vary is marked as sure.
    """
    ranks = weighted.ranks
    quantiles = ranks.quantile((np.arange(_SLICES) + 0.5) / _SLICES)
    edges = np.unique(np.r_[quantiles[1:] / 2 + quantiles[:-1] / 2, cutoffs])
    edge_shares = np.r_[0.0, ranks.share_up_to(edges), 1.0]
    middle_shares = np.clip(edge_shares[1:] / 2 + edge_shares[:-1] / 2, 1e-6, 1 - 1e-6)
    # That is the name under which model files store the normal-score transform.
    if scores.transform.name == "scores":
        slice_scores = ndtri(middle_shares)
    else:
        slice_scores = scores.transform.score(ranks.quantile(middle_shares))
    # So that a soft sample which repeats the overall distribution expects exactly the overall mean.
    slice_scores += mean_score - np.diff(edge_shares) @ slice_scores
    probabilities = np.diff(soft.up_to(edges, cutoffs, ranks), axis=0, prepend=0, append=1)
    expected = slice_scores @ probabilities
    variance = slice_scores**2 @ probabilities - expected**2
    sure = variance < tuning.SURE_SOFT_SAMPLE
    return SoftValues.of(weighted.samples, soft, expected[None], sure[None], monitor)
