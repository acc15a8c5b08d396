"""Fitting by restricted maximum likelihood."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..arrays import Array
from ..variogram.anisotropy import ISOTROPIC, Separations
from ..variogram.model import Variogram
from .conditionals import Errors
from .forms import MOST_SKEW, Form, anisotropy_of
from .least_squares import Curve
from .likelihood import Likelihood
from .scoring import Misfit, minimise

_NOISE_UNIT, _MOST_NOISE, _MOST_LIFT = 0.02, 11.0, 7.0


@dataclass(frozen=True)
class Estimate:
    """A model of `form` up to its scale, and its deviance. `skews` (structures, 2) are the anisotropies.

    `numbers` holds each structure's scale, the logs of the later structures' sills over the first one's, any lifts, and
    the nugget relative to the structures' semivariance at the sample spacing, on a log scale that starts at zero.
    Measured there, where the data speak most clearly, the nugget hardly trades off against the range.
    """

    form: Form
    numbers: Array
    skews: Array
    deviance: float = math.inf

    def model(self, spacing: float) -> Variogram:
        count, numbers = len(self.form.shapes), self.numbers.tolist()
        scales, sills = numbers[:count], [1.0, *map(math.exp, numbers[count : 2 * count - 1])]
        plain = self.form.model(scales, sills, 0.0, [ISOTROPIC] * count)
        unit = float(plain.structured(_apart(spacing))[0])
        anisotropies = [anisotropy_of(skew) for skew in self.skews.tolist()]
        sills = [sill / unit for sill in sills]
        return self.form.model(
            scales, sills, self.nugget, anisotropies, numbers[2 * count - 1 : -1]
        )

    @property
    def nugget(self) -> float:
        return _NOISE_UNIT * math.expm1(self.numbers[-1])

    def with_nugget(self, nugget: float) -> Estimate:
        return replace(self, numbers=np.r_[self.numbers[:-1], math.log1p(nugget / _NOISE_UNIT)])


class Judged(NamedTuple):
    """A model's `deviance`, which is -2 log likelihood up to a constant, and the `deviances` of its variables. They
    multiply it by `scale` on average. The `gaps` lie between their variances and those that it implies."""

    deviance: float
    deviances: Array
    scale: float
    errors: Array
    log_variances: Array
    gaps: Array


class Reml:
    """Fits one model to all the variables of `likelihood`, counting each as much as its entry of `shares`.

    The likelihood looks mostly at short distances, and is often content with a sill many times the variance.
    `anchored` adds a penalty on the gap between the variance of the samples and the one that the model implies, so
    that the curve also follows the experimental points at long lags. Without a `nugget`, it is held at zero.
    """

    def __init__(
        self, likelihood: Likelihood, shares: Array, anchored: bool, nugget: bool = True
    ) -> None:
        self.likelihood, self._shares, self._anchored, self.nugget = (
            likelihood,
            shares,
            anchored,
            nugget,
        )
        self._enough = 0.3 if anchored else 1e-3

    def deviance(self, model: Variogram) -> float:
        return self._judged(model, self.likelihood.errors(model)).deviance

    def of_each(self, estimates: Iterable[Estimate]) -> list[Judged]:
        models = [one.model(self.likelihood.spacing) for one in estimates]
        return list(map(self._judged, models, self.likelihood.errors_of_each(models)))

    def _judged(self, model: Variogram, found: Errors) -> Judged:
        errors, log_variances = found
        scales = _scales(errors)
        gaps = (
            self._anchored
            * np.log(scales * self.likelihood.implied_variance(model))
            / tuning.VARIANCE_PRIOR
        )
        deviances = len(log_variances) * np.log(scales) + log_variances.sum() + gaps**2
        scale = float(self._shares @ scales / self._shares.sum())
        return Judged(
            float(self._shares @ deviances), deviances, scale, errors, log_variances, gaps
        )

    def fit(self, form: Form, skew: Array, curve: Curve | None = None) -> Estimate:
        """The best estimate with a given anisotropy, from a least-squares `curve` or else from a coarse grid."""
        starts: Iterable[Sequence[float] | Array]
        if curve is None:
            low, high = self.bounds(form)[:, 0]
            starts = itertools.product(np.linspace(low, high, 7)[1::2], (1.5, 4.0, 6.5))
        else:
            sills = np.log(curve.sills[1:] + 1e-3)
            starts = [np.r_[curve.scales, sills[1:] - sills[0], noise] for noise in (0.5, 2.5, 5.0)]
        skews = np.tile(skew, (len(form.shapes), 1))
        return self.refine(self.best_of(Estimate(form, np.array(start), skews) for start in starts))

    def best_of(self, starts: Iterable[Estimate]) -> Estimate:
        within = [
            replace(start, numbers=np.clip(start.numbers, *self.bounds(start.form)))
            for start in starts
        ]
        scored = (
            replace(one, deviance=judged.deviance)
            for one, judged in zip(within, self.of_each(within))
        )
        return min(scored, key=lambda estimate: estimate.deviance)

    def refine(
        self, start: Estimate, free_skews: Sequence[int] = (), rival: float = math.inf
    ) -> Estimate:
        """The best estimate near `start`. The structures `free_skews` may change their anisotropy. The search ends
        early if it cannot reach the deviance of a `rival`."""
        count, free = len(start.numbers), list(free_skews)

        def moved(numbers: Array) -> Estimate:
            skews = start.skews.copy()
            skews[free] = numbers[count:].reshape(-1, 2)
            return Estimate(start.form, numbers[:count], skews)

        def misfit(estimate: Estimate, judged: Judged) -> Misfit:
            pulls = _pulls(estimate.skews[free])
            penalties = np.concatenate([judged.gaps * np.sqrt(self._shares), pulls])
            cost = judged.deviance + float(pulls @ pulls)
            return Misfit(cost, judged.errors, judged.log_variances, self._shares, penalties)

        def misfits(trials: Array) -> list[Misfit]:
            estimates = list(map(moved, trials))
            return list(map(misfit, estimates, self.of_each(estimates)))

        bounds = np.hstack(
            [self.bounds(start.form), np.tile([[-MOST_SKEW], [MOST_SKEW]], 2 * len(free))]
        )
        numbers, least = minimise(
            misfits, np.r_[start.numbers, start.skews[free].ravel()], bounds, self._enough, rival
        )
        best = moved(numbers)
        return replace(best, deviance=least.cost - float((_pulls(best.skews[free]) ** 2).sum()))

    def scaled(self, estimate: Estimate) -> list[Variogram]:
        """The estimate's model with the sill of each variable."""
        model = estimate.model(self.likelihood.spacing)
        return [model.rescaled(float(scale)) for scale in _scales(self.likelihood.errors(model)[0])]

    def bounds(self, form: Form) -> Array:
        """The least and the most of each of an estimate's numbers: (2, numbers)."""
        later_sills = [(-7.0, 7.0)] * (len(form.shapes) - 1)
        lifts = [(-_MOST_LIFT, _MOST_LIFT)] * len(form.shapes) * form.in_depth
        return np.array(
            [
                *form.scale_bounds(self.likelihood.spacing),
                *later_sills,
                *lifts,
                (0.0, _MOST_NOISE * self.nugget),
            ]
        ).T


@lru_cache(maxsize=8)
def _apart(distance: float) -> Separations:
    return Separations(np.array([[0.0], [distance]]))


def _scales(errors: Array) -> Array:
    return np.maximum(np.einsum("vn,vn->v", errors, errors) / errors.shape[1], 1e-12)


def _pulls(skews: Array) -> Array:
    """Penalties that pull towards isotropy, for few samples tend to exaggerate the ratio."""
    squares = np.maximum((skews**2).sum(axis=1, keepdims=True), 1e-12)
    return (
        skews
        * np.sqrt(
            tuning.ANISOTROPY_FREEDOM
            * np.log1p(squares / tuning.ANISOTROPY_PRIOR**2 / tuning.ANISOTROPY_FREEDOM)
            / squares
        )
    ).ravel()


def plain_models(spacing: float) -> list[Variogram]:
    """A few that span the usual ones, for choices that cannot afford a fit for each option."""
    forms = {Form(("exponential",)): (0.5, 3.0, 5.0), Form(("matern",), 1.5): (2.0, 4.5)}
    return [
        Estimate(form, np.array([np.log(reach), noise]), np.zeros((1, 2))).model(spacing)
        for form, noises in forms.items()
        for reach, noise in itertools.product(np.geomspace(3 * spacing, 1.5, 3), noises)
    ]
