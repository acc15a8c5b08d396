"""Indirect samples: places where only an interval, or a probability for each cut-off or class, is known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, ArrayLike, as_points, diagonal
from ..errors import InputError
from ..kriging.search import Search
from ..kriging.solver import Solver
from ..messages import tr
from ..monitor import Monitor
from ..samples import Samples, same_place
from ..variogram.fitting import automatic_models
from ..variogram.model import Variogram
from ..variogram.text import Models, one_for_each
from .distribution import Distributions


@dataclass(frozen=True)
class SoftSamples:
    """At `coordinates` (n, 2), either bounds `lower` and `upper` (n,), infinite for an open end, or `probabilities`
    (n, K): of a value up to each cut-off, or of each class."""

    coordinates: ArrayLike
    lower: ArrayLike = None
    upper: ArrayLike = None
    probabilities: ArrayLike = None

    def for_cutoffs(self, overall: Distributions) -> Array:
        """The probability (cut-offs, n) of a value up to each cut-off."""
        cutoffs = overall.shape.cutoffs
        if self.probabilities is None:
            return interval_probabilities(self.lower, self.upper, overall)
        table = self._table(len(cutoffs))
        if (np.diff(table, axis=0) < -1e-9).any():
            raise InputError(tr("Soft probabilities are cumulative, so they cannot fall from one cut-off to the next."))
        return table

    def for_classes(self, count: int) -> Array:
        table = self._table(count)
        if (np.abs(table.sum(axis=0) - 1) > 0.02).any():
            raise InputError(tr("The soft probabilities of the classes must sum to 1 in every row."))
        return table / table.sum(axis=0)

    def _table(self, count: int) -> Array:
        table = np.array(self.probabilities, dtype=float, ndmin=2).T
        if table.shape != (count, len(as_points(self.coordinates))) or not ((table >= 0) & (table <= 1)).all():
            raise InputError(
                tr(
                    "Each soft sample needs {count} probabilities from 0 to 1, one for each cut-off or class.",
                    count=count,
                )
            )
        return table


def interval_probabilities(lower: ArrayLike, upper: ArrayLike, overall: Distributions) -> Array:
    """The overall distribution confined to each interval, or an even spread where it has nothing there."""
    low, high = np.array(lower, dtype=float, ndmin=1), np.array(upper, dtype=float, ndmin=1)
    if not (low <= high).all():
        raise InputError(tr("Each soft interval needs a lower bound that is not above its upper bound."))
    cutoffs = np.array(overall.shape.cutoffs)[:, None]
    bounds, position = np.unique(np.r_[np.nextafter(low, -np.inf), high], return_inverse=True)
    start, stop = np.array([overall.up_to(bound)[0] for bound in bounds])[position].reshape(2, -1)
    confined = (overall.ccdf - start) / np.maximum(stop - start, 1e-12)
    finite_low, finite_high = np.maximum(low, -1e100), np.minimum(high, 1e100)
    even = (cutoffs - finite_low) / np.maximum(finite_high - finite_low, 1e-100)
    inside = np.clip(np.where(stop - start > 1e-9, confined, even), 0, 1)
    return np.where(cutoffs >= high, 1.0, np.where(cutoffs < low, 0.0, inside))


def indicator_solver(
    samples: Samples,
    indicators: Array,
    doubt: Array,
    indirect: tuple[SoftSamples, Array] | None,
    variogram: Models | None,
    proportions: Array,
    search: Search,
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
    return Solver(locations, indicators, models, search, proportions if simple else None, noise, indicators=True)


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
