"""The solver for a family of indicators, with any soft samples joined to the measured ones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, diagonal
from ..distribution.soft import SoftSamples
from ..fitting.fit import automatic_models
from ..messages import tr
from ..monitor import Monitor
from ..solver.problem import Problem
from ..solver.search import Search
from ..solver.solver import Solver
from ..survey.samples import Samples, same_place
from ..variogram.model import Variogram
from ..variogram.text import Models, one_for_each


def indicator_solver(
    samples: Samples,
    indicators: Array,
    doubt: Array,
    indirect: tuple[SoftSamples, Array] | None,
    variogram: Models | None,
    proportions: Array,
    search: Search | None,
    simple: bool,
    monitor: Monitor,
) -> Solver:
    """The solver for `indicators` and any soft samples with their probabilities. Only the former shape the models."""
    locations = samples.locations
    models = (
        automatic_models(locations, indicators, monitor)
        if variogram is None
        else one_for_each(variogram, len(indicators))
    )
    if indirect is not None:
        locations, indicators, doubt = _with_soft(samples, indicators, doubt, *indirect, monitor)
    noise = _noise(doubt, proportions, models, locations)
    return Solver(
        Problem(locations, indicators, models, proportions if simple else None, noise, indicators=True), search
    )


def _with_soft(
    samples: Samples, coded: Array, doubt: Array, soft: SoftSamples, probabilities: Array, monitor: Monitor
) -> tuple[Array, Array, Array]:
    """The places, indicators and doubts of the measured samples, followed by those of the soft ones."""
    places = Samples(soft.coordinates, np.zeros(probabilities.shape[1]))
    distance = cKDTree(samples.locations).query(places.locations)[0]
    apart = distance > same_place(samples.locations)
    if len(places) < probabilities.shape[1]:
        monitor.warn(
            tr(
                "{count} soft samples share their place with another, and were averaged.",
                count=probabilities.shape[1] - len(places),
            )
        )
    if not apart.all():
        monitor.warn(tr("{count} soft samples lie on measured ones, and were left out.", count=int((~apart).sum())))
    monitor.info(tr("{count} soft samples are used.", count=int(apart.sum())))
    return (
        np.vstack([samples.locations, places.locations[apart]]),
        np.hstack([coded, places.average(probabilities)[:, apart]]),
        np.hstack([doubt, places.average(probabilities * (1 - probabilities))[:, apart]]),
    )


def _noise(doubt: Array, proportions: Array, models: Sequence[Variogram], locations: Array) -> Array | None:
    """Error variances for kriging, in each model's own scale, or None if all samples are certain.

    A probability p misses the true indicator by p(1 - p) in the mean square. That is none for a certain sample, and
    the indicator's whole variance for one that only repeats the overall proportion.
    """
    if not doubt.any():
        return None
    sills = np.array([model.gamma(diagonal(locations) / 2) for model in models])
    return doubt * (sills / np.maximum(proportions * (1 - proportions), 0.01))[:, None]
