"""What covariates and a trend lead one to expect of scores, of indicators and of classes. Kriging takes the rest."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites
from ..errors import InputError
from ..messages import tr
from ..monitor import Monitor
from .fit import FEWEST_SAMPLES
from .regression import Regression
from .terms import Terms

# A class starts and ends more abruptly along a covariate than a value rises.
_FOR_SCORES, _FOR_CLASSES = (5, 1.5), (10, 0.75)


@dataclass(frozen=True)
class CovariateMean:
    """How far a `regression` moves each variable from its overall mean.

    With `limits` (cut-offs, 1) the variables are the chances that a normal score stays below each, when it lies around
    the regression with the deviation `spread`. They average `centres`.
    """

    regression: Regression
    limits: Array | None = None
    spread: float = 1.0
    centres: Array | float = 0.0

    def at(self, sites: Sites) -> Array:
        return self._linked(self.regression.at(sites))

    @property
    def at_samples(self) -> Array:
        return self._linked(self.regression.at_samples)

    def _linked(self, moves: Array) -> Array:
        return (
            moves
            if self.limits is None
            else ndtr((self.limits - moves) / self.spread) - self.centres
        )


def residuals(values: Array, covariates: CovariateMean | None) -> Array:
    return values if covariates is None else values - covariates.at_samples


def covariate_mean_of(
    samples: Samples,
    trend: int,
    values: Array,
    weights: Array,
    monitor: Monitor,
    among: Collection[int | str] | None = None,
) -> CovariateMean | None:
    """For one row of scores, or the indicators of classes. None if there is nothing worth following, `among`
    some of the covariates or all."""
    terms = Terms(samples, trend, *(_FOR_CLASSES if len(values) > 1 else _FOR_SCORES))
    terms.groups = [group for group in terms.groups if among is None or group.source in among]
    if not terms.groups or not np.ptp(values, axis=1).any():
        return None
    if len(samples) < FEWEST_SAMPLES + 3 * trend:
        raise InputError(
            tr(
                "The trend and the covariates use up nearly all of the {count} samples, which leaves nothing to fit a "
                "variogram to. Use fewer COVARIATES, lower any TREND, or add samples.",
                count=len(samples),
            )
        )
    regression = Regression(samples, terms, values, weights, monitor)
    regression.tell(monitor)
    return CovariateMean(regression) if regression.groups else None


def profile_of(samples: Samples, values: Array, monitor: Monitor) -> Regression | None:
    """Fit the mean of one row of `values` along the geometry's axes, if it is worth following."""
    if not samples.geometry.mean_follows:
        return None
    mean = covariate_mean_of(samples, 0, values, np.ones(len(samples)), monitor)
    return mean.regression if mean else None


def at_cutoffs(
    covariates: CovariateMean | None, scores: Array, proportions: Array, weights: Array
) -> CovariateMean | None:
    """The `covariates` of normal `scores`, for the indicators that hold `proportions`."""
    if covariates is None:
        return None
    limits = np.clip(ndtri(proportions), -40, 40)[:, None]
    spread = max(float(residuals(scores, covariates).std()), 0.02)
    chances = CovariateMean(covariates.regression, limits, spread).at_samples
    return CovariateMean(
        covariates.regression,
        limits,
        spread,
        (chances * weights).sum(axis=1, keepdims=True) / weights.sum(),
    )
