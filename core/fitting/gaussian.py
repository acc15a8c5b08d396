"""The Gaussian model of a variable: the transform that makes it normal, and the variogram of the scores."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from .. import tuning
from ..arrays import Array, seeded_subset
from ..distribution.calibration import widest_step
from ..distribution.latent import Latent
from ..distribution.transform import POWERS, Transform
from ..distribution.weighted import WeightedSamples
from ..messages import tr
from ..monitor import Monitor
from ..variogram.model import Variogram
from .fit import FEWEST_SAMPLES
from .likelihood import Likelihood, unit_tree
from .reml import plain_models

_MOST_SAMPLES = 1200
_LEVELS = np.arange(0.5, 12) / 12


@dataclass(frozen=True)
class Scores:
    """A variable under its `transform`, at each place: the `expected` scores, and `drawn` ones as in `Latent`."""

    transform: Transform
    expected: Array
    drawn: Array

    @classmethod
    def of(cls, weighted: WeightedSamples, latent: Latent, name: str) -> Scores:
        samples, values = weighted.samples, weighted.ranks.values
        transform = Transform.of(name, values, weighted.weights)
        if name == "scores":
            return cls(transform, samples.average(latent.expected), samples.average(latent.drawn))
        scores = samples.average(transform.score(values))
        return cls(transform, scores, scores)

    def meeting(self, measured: Array) -> Scores:
        """So that each gives back the value `measured` at its place, where that is not NaN. A table of ranks has only
        some of the values for its knots."""
        off = np.isfinite(measured) & (self.transform.value(self.expected) != measured)
        exact = self.transform.score(np.nan_to_num(measured))
        return Scores(
            self.transform, np.where(off, exact, self.expected), np.where(off, exact, self.drawn)
        )

    def described(self, model: Variogram) -> str:
        return tr("Gaussian model of {scale}: {model}", scale=self.transform.title, model=model)


def best_transform(
    weighted: WeightedSamples, latent: Latent, terms: Array, monitor: Monitor
) -> str:
    """The likeliest power, unless normal scores predict samples from others clearly better, by the CRPS.

    Each is judged with the likeliest of a few plain models, which costs far less than a fit of its own, and
    after what the `terms` (p, places) of any covariates explain.
    """
    samples, values = weighted.samples, weighted.ranks.values
    repeats = np.unique(values, return_counts=True)[1]
    # The samples of a line share their value by design. Any transform would stretch the steps between lines unevenly.
    if samples.lines is not None and not weighted.ranks.censored.any():
        return "none"
    if (
        weighted.ranks.censored.any()
        or repeats @ (repeats - 1.0) > tuning.TIES_FOR_RANKS * len(values) ** 2
        or repeats.max() > max(2, tuning.SPIKE_OF_TIES * len(values))
        or len(samples) < FEWEST_SAMPLES
    ):
        return "scores"
    some = seeded_subset(len(samples), _MOST_SAMPLES)
    candidates = []
    for name in (*POWERS, "scores"):
        monitor.check()
        candidates.append(Scores.of(weighted, latent, name))
    rows = np.array([one.drawn[some] for one in candidates])
    likelihood = Likelihood(
        unit_tree(samples.locations[some]), np.vstack([rows, terms[:, some]]), 0, None, monitor
    )
    errors, log_variances = map(
        np.array, zip(*likelihood.errors_of_each(plain_models(likelihood.spacing)))
    )
    errors = np.array([_unexplained(one[: len(rows)], one[len(rows) :]) for one in errors])
    scales = np.maximum((errors**2).mean(axis=2), 1e-12)
    deviances = np.log(scales) + log_variances.mean(axis=1)[:, None]
    predicted = rows[:, likelihood.predicted]
    stretches = [
        one.transform.log_slopes(scores).mean() for one, scores in zip(candidates[:-1], predicted)
    ]
    power = int(np.argmin(deviances.min(axis=0)[:-1] + 2 * np.array(stretches)))
    truth, losses = samples.average(values)[some][likelihood.predicted], []
    knots, shortened = _without_long_steps(truth)
    for row in (power, -1):
        model = deviances[:, row].argmin()
        reduced = np.sqrt(scales[model, row]) * ndtri(_LEVELS)[:, None] - errors[model, row]
        quantiles = candidates[row].transform.value(
            predicted[row] + reduced * np.exp(log_variances[model] / 2)
        )
        misses = np.interp(truth, knots, shortened) - np.interp(quantiles, knots, shortened)
        losses.append(np.mean(misses * (_LEVELS[:, None] - (misses < 0)), axis=0))
    gains = losses[0] - losses[1]
    clear = gains.mean() > max(
        (tuning.NORMAL_SCORE_HANDICAP + 2 / len(gains)) * losses[0].mean(),
        1.5 * gains.std() / np.sqrt(len(gains)),
    )
    return "scores" if clear else list(POWERS)[power]


def _unexplained(errors: Array, terms: Array) -> Array:
    return (
        errors - np.linalg.lstsq(terms.T, errors.T, rcond=1e-4)[0].T @ terms
        if len(terms)
        else errors
    )


def _without_long_steps(values: Array) -> tuple[Array, Array]:
    """The polyline to a scale on which each long step between `values` keeps its two ends, and loses its middle."""
    ordered, step = np.unique(values), widest_step(values)
    ends = np.minimum(np.diff(ordered), step) / 2
    inner = np.column_stack([ordered[:-1] + ends, ordered[1:] - ends]).ravel()
    shortened = np.r_[
        0.0, np.repeat(step + 2 * np.cumsum(ends) - ends, 2), 2 * step + 2 * ends.sum()
    ]
    return np.maximum.accumulate(np.r_[ordered[0] - step, inner, ordered[-1] + step]), shortened
