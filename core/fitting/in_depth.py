"""The automatic model of a volume, whose structures each have a vertical range of their own.

The geometry gives their shapes. They have no direction in the plan, which made real surveys worse.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .. import tuning
from ..arrays import Array, diagonal
from ..geometry.axes import Geometry
from ..monitor import Monitor
from ..variogram.model import Variogram
from .averaging import posterior_mean
from .forms import Form
from .indicator_models import each_near
from .likelihood import Likelihood, shares_of, unit_tree
from .reml import Estimate, Reml


def models_in_depth(
    locations: Array, values: Array, geometry: Geometry, monitor: Monitor
) -> tuple[list[Variogram], float]:
    """One for each of the rows of `values`, which all vary; and the deviance that they gain over a pure nugget."""
    variances, length = values.var(axis=1, dtype=float), diagonal(locations)
    standard = (values - values.mean(axis=1, keepdims=True, dtype=float)) / np.sqrt(variances)[
        :, None
    ]
    likelihood = Likelihood(unit_tree(locations), standard, tuning.EXACT_LIKELIHOOD, None, monitor)
    reml = Reml(likelihood, shares_of(standard, variances), anchored=True)
    first, second = _starts(reml, Form(geometry.starting_shapes, in_depth=True))
    best = reml.refine(first)
    monitor.progress(0.5)
    best = min(best, reml.refine(second, rival=best.deviance), key=lambda one: one.deviance)
    gain = reml.deviance(Variogram(1.0)) - best.deviance
    mean, level = posterior_mean(reml, best)
    if len(values) > 1:
        # The likelihood's own sill is a poor one for an indicator.
        models = [
            one.rescaled(1 / likelihood.implied_variance(one))
            for one in each_near(reml, mean, 2 * variances)
        ]
    else:
        models = [one.rescaled(level) for one in reml.scaled(mean)]
    return [
        _true(one.rescaled(variance, length), geometry.exaggeration)
        for one, variance in zip(models, variances)
    ], gain


def _starts(reml: Reml, form: Form) -> list[Estimate]:
    """The best for a short structure along the holes with a long one along the layers, and the best for the reverse."""
    spacing, skews = math.log(reml.likelihood.spacing), np.zeros((2, 2))
    starts = []
    for lifts in ((1.0, -1.5), (-1.0, 1.5)):
        numbers = (
            np.array([spacing + short, min(spacing + long, 0.5), sill, *lifts, noise])
            for short, long in ((1.0, 3.0), (2.5, 5.0))
            for sill in (-0.7, 1.0)
            for noise in (1.5, 4.0)
        )
        starts.append(reml.best_of(Estimate(form, one, skews) for one in numbers))
    return sorted(starts, key=lambda one: one.deviance)


def _true(model: Variogram, exaggeration: float) -> Variogram:
    terms = (
        replace(term, vertical=(term.vertical or 0) / exaggeration) for term in model.structures
    )
    return Variogram(model.nugget, tuple(terms)).rounded().in_volume(exaggeration)
