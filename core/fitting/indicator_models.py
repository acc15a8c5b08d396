"""A model for each of several indicators, kept near the one that fits them all."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np

from .. import limits, tuning
from ..arrays import Array
from ..variogram.model import Structure, Variogram
from .reml import Estimate, Reml

_STEPS = (-2.0, -1.0, 0.0, 1.0, 2.0)


def each_near(reml: Reml, pooled: Estimate, evidence: Array) -> list[Variogram]:
    """A model for each variable, up to its scale: its ranges and nugget leave the pooled ones as far as its own data
    support.

    They are posterior means under a normal prior around the pooled values. `evidence` discounts each variable's
    likelihood, which overstates what an indicator with few ones or few zeros knows. In a survey that is solved in
    patches every distinct model costs a system a patch, so there the ranges are shared, and so are a few nuggets.
    """
    likelihood, shapes = reml.likelihood, pooled.form.shapes
    patched = likelihood.samples > tuning.SAMPLES_TO_SHARE_RANGES
    steps = np.array(list(itertools.product([0.0] if patched else _STEPS, _STEPS)))
    moves = np.zeros((2, len(pooled.numbers)))
    # The period of a wave is the same at every cut-off.
    moves[0, : len(shapes)] = [tuning.INDICATOR_RANGE_PRIOR * (shape != "hole") for shape in shapes]
    moves[1, -1] = tuning.INDICATOR_NUGGET_PRIOR
    trials = np.clip(pooled.numbers + steps @ moves, *reml.bounds(pooled.form))
    deviances = np.array(
        [one.deviances for one in reml.of_each(replace(pooled, numbers=one) for one in trials)]
    )
    costs = deviances * evidence + (steps**2).sum(axis=1)[:, None]
    posterior = np.exp(np.maximum((costs.min(axis=0) - costs) / 2, -100))
    means = pooled.numbers + np.round(
        posterior.T @ (trials - pooled.numbers) / posterior.sum(axis=0)[:, None], 2
    )
    # Ranges that differ by less than a fifth are made equal, so that their covariances are computed once.
    ranges = slice(len(shapes))
    means[:, ranges] = pooled.numbers[ranges] + 0.2 * np.rint(
        (means - pooled.numbers)[:, ranges] / 0.2
    )
    if patched:
        most = min(
            count for size, count in tuning.MOST_NUGGETS.items() if likelihood.samples > size
        )
        means[:, -1] = _in_few_levels(means[:, -1], most)
    # Rounding can take a nugget of nothing below that.
    means[:, -1] = np.maximum(means[:, -1], 0.0)
    return [replace(pooled, numbers=numbers).model(likelihood.spacing) for numbers in means]


def with_other_scales(reml: Reml, models: list[Variogram]) -> list[Variogram]:
    """The models of classes, with a little of a short and of a long structure if the samples are few.

    Classes form patches of every size. A fit to few samples settles on one, and is then too sure between and beyond
    them.
    """
    spacing = reml.likelihood.spacing
    if reml.likelihood.samples > tuning.SAMPLES_TO_TRUST_ONE_SCALE:
        return models

    def with_more(model: Variogram) -> Variogram:
        near, far = tuning.OTHER_SCALES * model.gamma([spacing, 1 / 3])
        more = (
            Structure("exponential", float(near), 3 * spacing),
            Structure("exponential", float(far), 1.0),
        )
        terms = (*model.structures, *more)[: limits.STRUCTURES]
        return Variogram(model.nugget, tuple(sorted(terms, key=lambda term: term.range)))

    return list(map(with_more, models))


def _in_few_levels(numbers: Array, most: int) -> Array:
    """Each number as the mean of its group. The groups that are most alike are joined until `most` remain."""
    groups = [[index] for index in np.argsort(numbers, kind="stable")]
    while len(groups) > most:
        means, sizes = np.array([(numbers[group].mean(), len(group)) for group in groups]).T
        first = int(np.argmin(np.diff(means) ** 2 / (1 / sizes[1:] + 1 / sizes[:-1])))
        groups[first] += groups.pop(first + 1)
    levels = numbers.copy()
    for group in groups:
        levels[group] = numbers[group].mean()
    return levels
