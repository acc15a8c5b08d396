"""Fitting by restricted maximum likelihood."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from ..arrays import Array
from ..variogram.anisotropy import ISOTROPIC, Separations
from ..variogram.model import Variogram
from .forms import MOST_SKEW, Form, anisotropy_of
from .least_squares import Curve
from .likelihood import Likelihood

_NOISE_UNIT, _MOST_NOISE = 0.02, 11.0
# Standard deviations of the priors, all on log scales: of the anisotropy ratio around 1, of the variance that a model
# implies around that of the samples, and of one indicator's range and nugget around the pooled ones.
_SKEW_PRIOR = 0.35
_VARIANCE_PRIOR = 0.25
_POOLED_PRIOR = (0.6, 1.0)


@dataclass(frozen=True)
class Estimate:
    """A model of `form` up to its scale, and its deviance.

    `numbers` holds each structure's scale, the logs of the later structures' sills over the first one's, and the
    nugget relative to the structures' semivariance at the sample spacing, on a log scale that starts at zero.
    Measured there, where the data speak most clearly, the nugget hardly trades off against the range.
    """

    form: Form
    numbers: Array
    skew: Array
    deviance: float = math.inf

    def model(self, spacing: float) -> Variogram:
        count = len(self.form.shapes)
        scales, sills, noise = self.numbers[:count], np.exp(np.r_[0.0, self.numbers[count:-1]]), self.numbers[-1]
        plain = Variogram(0.0, self.form.model(scales, sills, 0.0, ISOTROPIC).structures)
        unit = float(plain.structured(Separations(np.array([[0.0], [spacing]])))[0])
        nugget = _NOISE_UNIT * math.expm1(noise)
        return self.form.model(scales, sills / unit, nugget, anisotropy_of(self.skew))


class Reml:
    """Fits one model to all the variables of `likelihood`, counting each as much as its entry of `shares`.

    The likelihood looks almost only at short distances, and is often content with a sill many times the variance.
    `anchored` adds a penalty on the gap between the variance of the samples and the one that the model implies, so
    that the curve also follows the experimental points at long lags.
    """

    def __init__(self, likelihood: Likelihood, shares: Array, anchored: bool) -> None:
        self._likelihood, self._shares, self._anchored = likelihood, shares, anchored

    def deviance(self, model: Variogram) -> float:
        return float(self._shares @ self._deviances(model))

    def _deviances(self, model: Variogram) -> Array:
        deviances, scales = self._likelihood.deviance(model)
        if not self._anchored:
            return deviances
        return deviances + (np.log(scales * self._likelihood.implied_variance(model)) / _VARIANCE_PRIOR) ** 2

    def fit(self, form: Form, skew: Array, curve: Curve | None = None) -> Estimate:
        """The best estimate with a given anisotropy, from a least-squares `curve` or else from a coarse grid."""
        low, high = np.array(self._bounds(form)).T
        if curve is None:
            starts = [
                np.array(start) for start in itertools.product(np.linspace(low[0], high[0], 7)[1:-1], (1.5, 4.0, 6.5))
            ]
        else:
            sills = np.log(curve.sills[1:] + 1e-3)
            starts = [
                np.clip(np.r_[curve.scales, sills[1:] - sills[0], noise], low, high) for noise in (0.5, 2.0, 4.0, 6.0)
            ]
        scored = (self._scored(Estimate(form, start, skew)) for start in starts)
        return self.refine(min(scored, key=lambda estimate: estimate.deviance))

    def refine(self, start: Estimate, free_skew: bool = False) -> Estimate:
        count = len(start.numbers)

        def moved(numbers: Array) -> Estimate:
            return self._scored(
                replace(start, numbers=numbers[:count], skew=numbers[count:] if free_skew else start.skew)
            )

        def cost(numbers: Array) -> float:
            # A pull towards isotropy tempers the ratio, which few samples tend to exaggerate.
            pull = float(numbers[count:] @ numbers[count:]) / _SKEW_PRIOR**2
            return (moved(numbers).deviance + pull - offset) / weight

        offset, weight = self._scored(start).deviance, 0.05 * self._likelihood.count * float(self._shares.sum())
        bounds = self._bounds(start.form) + [(-MOST_SKEW, MOST_SKEW)] * (2 * free_skew)
        numbers = np.r_[start.numbers, start.skew] if free_skew else start.numbers
        options = {"eps": 1e-5, "ftol": 1e-5, "gtol": 2e-3, "maxfun": 40 * len(numbers)}
        return moved(optimize.minimize(cost, numbers, method="L-BFGS-B", bounds=bounds, options=options).x)

    def scaled(self, estimate: Estimate) -> list[Variogram]:
        """The estimate's model with the sill of each variable."""
        model = estimate.model(self._likelihood.spacing)
        return [model.rescaled(float(scale)) for scale in self._likelihood.deviance(model)[1]]

    def each_near(self, pooled: Estimate, evidence: Array) -> list[Variogram]:
        """A model for each variable: its range and nugget leave the pooled ones as far as its own data support.

        They are posterior means under a normal prior around the pooled values. `evidence` discounts each variable's
        likelihood, which overstates what an indicator with few ones or few zeros knows.
        """
        steps = np.array(list(itertools.product((-2.0, -1.0, 0.0, 1.0, 2.0), repeat=2)))
        low, high = np.array(self._bounds(pooled.form)).T
        trials = np.clip(pooled.numbers + steps * _POOLED_PRIOR, low, high)
        spacing = self._likelihood.spacing
        deviances = np.array([self._deviances(replace(pooled, numbers=trial).model(spacing)) for trial in trials])
        costs = deviances * evidence + (steps**2).sum(axis=1)[:, None]
        posterior = np.exp(np.maximum((costs.min(axis=0) - costs) / 2, -100))
        means = np.round(posterior.T @ trials / posterior.sum(axis=0)[:, None], 2)
        return [self.scaled(replace(pooled, numbers=numbers))[variable] for variable, numbers in enumerate(means)]

    def _scored(self, estimate: Estimate) -> Estimate:
        return replace(estimate, deviance=self.deviance(estimate.model(self._likelihood.spacing)))

    def _bounds(self, form: Form) -> list[tuple[float, float]]:
        later_sills = [(-7.0, 7.0)] * (len(form.shapes) - 1)
        return [*form.scale_bounds(self._likelihood.spacing), *later_sills, (0.0, _MOST_NOISE)]
