"""The mean that covariates and a trend give to scores, indicators and classes.

Kriging then takes the residuals. Scores and classes follow a `Regression` directly. The indicators
of a numeric variable all follow the one regression of its normal scores, through a probit link.

In a volume the mean may also vary with the height, or with the depth below uneven ground, without
being asked to. Such a mean is called a *profile*.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites
from ..monitor import Monitor
from ..variogram.model import Variogram
from .fit import FEWEST_SAMPLES
from .regression import CurveBasis, Regression, Terms
from .variables import require_samples_beside_mean

# A class starts and ends more abruptly along a covariate than a value rises.
_CURVES_OF_SCORES = CurveBasis(cosines=5, decay=1.5)
_CURVES_OF_CLASSES = CurveBasis(cosines=10, decay=0.75)


@dataclass(frozen=True)
class CovariateMean:
    """How far a `regression` moves each variable from its overall mean.

    With `cutoff_scores` (cut-offs, 1), the regression m is of normal scores and the variables are
    indicators. Each is then moved by Φ((cut-off score - m) / `residual_deviation`), less the
    `mean_chances` (cut-offs, 1) of that over the samples.
    """

    regression: Regression
    cutoff_scores: Array | None = None
    residual_deviation: float = 1.0
    mean_chances: Array | float = 0.0

    def at(self, sites: Sites) -> Array:
        """Return the departures from the overall means: (variables, sites)."""
        return self._through_link(self.regression.at(sites))

    @property
    def at_samples(self) -> Array:
        """Return the departures from the overall means: (variables, places)."""
        return self._through_link(self.regression.at_samples)

    def _through_link(self, departures: Array) -> Array:
        if self.cutoff_scores is None:
            return departures
        return ndtr((self.cutoff_scores - departures) / self.residual_deviation) - self.mean_chances


def residuals(values: Array, covariates: CovariateMean | None) -> Array:
    """Return `values` (variables, places) less what any `covariates` explain."""
    return values if covariates is None else values - covariates.at_samples


def covariate_mean_of(
    samples: Samples,
    trend: int,
    values: Array,
    weights: Array,
    monitor: Monitor,
    among: Collection[int | str] | None = None,
    *,
    curves: bool = True,
) -> CovariateMean | None:
    """Fit the mean of `values`: one variable's scores, or the indicators of several classes.

    Return None if nothing is worth following. `weights` (places,) are those of declustering.
    `trend` is the degree of a polynomial in the coordinates. `among` limits the choice to those
    sources: indices of covariates, names of axes, and -1 for the trend. Without `curves`, a
    numeric covariate enters only as a straight line.
    """
    terms = Terms(samples, trend, _CURVES_OF_CLASSES if len(values) > 1 else _CURVES_OF_SCORES)
    if among is not None:
        terms.groups = [group for group in terms.groups if group.source in among]
    if not curves:
        terms.groups = [group for group in terms.groups if group.kind != "curve"]
    if not terms.groups or not np.ptp(values, axis=1).any():
        return None
    require_samples_beside_mean(samples, FEWEST_SAMPLES + 3 * trend)
    regression = Regression(samples, terms, values, weights, monitor)
    regression.log_choices(monitor)
    return CovariateMean(regression) if regression.groups else None


def profile_of(samples: Samples, values: Array, monitor: Monitor) -> Regression | None:
    """Fit the mean of `values` (1, places) along the geometry's axes, if it is worth following."""
    if not samples.geometry.mean_follows:
        return None
    mean = covariate_mean_of(samples, 0, values, np.ones(len(samples)), monitor)
    return mean.regression if mean else None


def levels_of_plots(samples: Samples, values: Array, trend: int, monitor: Monitor) -> Regression:
    """Fit the plots, and any other drift, to `values` (1, places) by generalised least squares.

    Plain means would cut steps at the borders into a field that runs smoothly across them.
    """
    terms = Terms(samples, trend, CurveBasis(cosines=0, decay=0))
    terms.groups = [group for group in terms.groups if group.kind != "curve"]
    return Regression(samples, terms, values, np.ones(len(samples)), monitor, shrink=False)


def with_sill_beside(levels: Regression, model: Variogram, monitor: Monitor) -> Variogram:
    """Rescale a `model` that was fitted to the residuals from the `levels` of plots.

    Each lies nearer to its few samples than the plot's true level does, so that model is too low.
    The restricted likelihood allows for that.
    """
    refitted = levels.under(model, monitor)
    sill_factor = refitted.covariance_in_units[0, 0] / refitted.covariance[0, 0]
    return model.rescaled(float(sill_factor)).rounded()


def at_cutoffs(
    of_scores: CovariateMean, scores: Array, cutoff_scores: Array, weights: Array
) -> CovariateMean:
    """Turn the mean of normal `scores` into that of the indicators at some cut-offs.

    `cutoff_scores` are the scores of those. The result is centred with the declustering `weights`,
    so that it leaves the overall share up to each cut-off as it is.
    """
    uncentred = CovariateMean(
        of_scores.regression,
        cutoff_scores=np.clip(cutoff_scores, -40, 40)[:, None],
        residual_deviation=max(float(residuals(scores, of_scores).std()), 0.02),
    )
    mean_chances = (uncentred.at_samples * weights).sum(axis=1, keepdims=True) / weights.sum()
    return replace(uncentred, mean_chances=mean_chances)
